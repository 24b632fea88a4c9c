//! The cheapest loop-free paths within the constraints, by Yen's deviations (1971) as Lawler (1972)
//! arranged them.
//!
//! The paths not yet listed fall into classes: those that follow a listed path up to some node and
//! leave it there. A class waits in a queue under a lower bound, and is solved exactly only if it
//! comes first. On a large graph all this happens in a corridor of paths that cost little more
//! than the best, which is widened until it holds enough. For `k` paths of `h` edges there are at
//! most `k·h` exact solves in a corridor, and as a rule about `2·k`. The classes
//! partition the unlisted paths, so the least solved one holds the next path.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::rcsp;
use crate::graph::{Arc, BitSet, Direction, Edge, Filter, Node, Route, Totals, View, Weight};
use crate::index::Hierarchy;
use crate::lagrange::{Cut, MultiplierVector, maximise_bound};
use crate::potentials::ResourcePotentials;
use crate::problem::{Answer, COST, NO_BOUND, Resources};
use crate::runtime::{Budget, Stop};
use crate::search::{Instance, ReducedGraph, Task, Workspace, corridor};

/// With no more arcs than this, several narrow corridors cost more than one wide one.
const FEW_ARCS: usize = 4096;

/// Up to `count` routes in order of cost and then delay. If the answer is stopped, it has only
/// the first of them.
pub fn solve(
    task: &mut Task,
    hierarchy: Option<&Hierarchy>,
    resources: &Resources<'_>,
    count: usize,
) -> Answer {
    let mut answer = rcsp::solve(task, hierarchy, resources, 0.0);
    if answer.stopped.is_some() {
        answer.routes.clear();
    } else if (1..count).contains(&answer.routes.len()) {
        answer.stopped = widen(task, hierarchy, resources, count, &mut answer).err();
    }
    answer
}

/// `answer` holds the cheapest route, and gets the others. The corridor grows fourfold each turn,
/// until it holds every path within the constraints.
fn widen(
    task: &mut Task,
    hierarchy: Option<&Hierarchy>,
    resources: &Resources<'_>,
    count: usize,
    answer: &mut Answer,
) -> Result<(), Stop> {
    let (whole, Task { workspace, budget, .. }) = (task.instance(), task);
    let (graph, least) = (whole.view.graph, answer.routes[0].totals.cost);
    let mut tightest = None;
    let typical = graph.typical(|arc| arc.cost);
    let mut step = (least / 512).max(typical / 4).max(1);
    loop {
        budget.spend(1)?;
        let near = graph.arc_count() > FEW_ARCS && step / 4 <= least.max(typical);
        let trial =
            resources.capped(COST, if near { least.saturating_add(step) } else { NO_BOUND });
        let indexed = rcsp::indexed::corridor(whole, hierarchy, &trial, workspace, budget)?;
        let wide = indexed.as_ref().map_or(whole, ReducedGraph::instance);
        let multipliers = match &mut tightest {
            Some(known) => known,
            none => none.insert(best_multipliers(wide, resources, least, workspace, budget)?),
        };
        let (length, ceiling) = (multipliers.length(&trial), multipliers.ceiling(&trial));
        let reduced = corridor::within(wide, length, ceiling, workspace, budget)?;
        let reduced = reduced.expect("the corridor holds the cheapest path");
        let instance = reduced.instance();
        let multiplier_sets = multipliers.priced().next().map(|_| multipliers.clone());
        let scratch = &mut workspace.backward;
        let potentials =
            ResourcePotentials::grow(instance, &trial, multiplier_sets, scratch, budget)?;
        let mut yen = Yen {
            instance,
            resources: &trial,
            potentials,
            members: Vec::new(),
            arcs: Vec::new(),
            queue: BinaryHeap::new(),
            costs: BTreeSet::new(),
            filter: Filter::default(),
            labels: 0,
        };
        let ended = yen.run(count, &mut answer.routes, workspace, budget);
        answer.labels += yen.labels;
        let last = answer.routes.get(count - 1).map(|last| graph.ties().dearest(last.totals.cost));
        let is_full = last.is_some_and(|dearest| dearest <= trial.most[COST]);
        if ended.is_err() || is_full || trial.most == resources.most {
            budget.discard((yen.members, yen.arcs, yen.queue));
            return ended;
        }
        step = step.saturating_mul(4);
    }
}

/// `instance` holds a path within the constraints, which costs `least`.
fn best_multipliers(
    instance: Instance<'_>,
    resources: &Resources<'_>,
    least: Weight,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Result<MultiplierVector, Stop> {
    let tightest = maximise_bound(instance.view.graph, resources, 1, |multipliers| {
        let (length, ceiling) = (multipliers.length(resources), multipliers.ceiling(resources));
        Ok(corridor::shortest(instance, length, ceiling, workspace, budget)?.map(|walk| {
            let weight = walk.iter().map(length).sum();
            Cut { weight, totals: resources.totals(&instance.route(walk)), known_cost: Some(least) }
        }))
    })?;
    Ok(tightest.expect("a path is within the constraints"))
}

/// The paths that share the first `shared` arcs of a listed member and go on by an edge that no
/// member with that start has taken.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Class {
    member: usize,
    shared: usize,
}

/// The best path of a class. The first member is the best of all paths, and has no class.
struct Member {
    arcs: std::ops::Range<usize>,
    class: Option<Class>,
}

/// Of two with equal totals, the solved one comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Waiting {
    Solved(usize),
    Unsolved(Option<Class>),
}

struct Yen<'a> {
    /// A reduced graph, which has no filter.
    instance: Instance<'a>,
    resources: &'a Resources<'a>,
    potentials: ResourcePotentials,
    members: Vec<Member>,
    /// Those of all members, one after another.
    arcs: Vec<Arc>,
    queue: BinaryHeap<Reverse<(Totals, Waiting)>>,
    /// The costs of the members, with one standing for all that tie with it.
    costs: BTreeSet<Weight>,
    /// Empty between uses.
    filter: Filter,
    labels: u64,
}

impl Yen<'_> {
    /// Replaces `routes` with the best of this instance.
    fn run(
        &mut self,
        count: usize,
        routes: &mut Vec<Route>,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        routes.clear();
        self.queue.push(Reverse((Totals::default(), Waiting::Unsolved(None))));
        while routes.len() < count
            && let Some(Reverse((_, waiting))) = self.queue.pop()
        {
            match waiting {
                Waiting::Unsolved(class) => self.solve(class, workspace, budget)?,
                Waiting::Solved(member) => {
                    routes.push(self.instance.route(self.walk(member).iter().copied()));
                    self.divide(member, budget)?;
                }
            }
        }
        Ok(())
    }

    fn walk(&self, member: usize) -> &[Arc] {
        &self.arcs[self.members[member].arcs.clone()]
    }

    /// The edges that the paths of `class` may not take where they leave its member.
    fn taken(&self, class: Class) -> Vec<Edge> {
        let earlier = |class: &Class| {
            self.members[class.member].class.filter(|earlier| earlier.shared == class.shared)
        };
        let classes = std::iter::successors(Some(class), earlier);
        classes.map(|class| self.walk(class.member)[class.shared].edge).collect()
    }

    /// Queues the classes into which the rest of the class of `member` falls.
    fn divide(&mut self, member: usize, budget: &mut Budget) -> Result<(), Stop> {
        let fork = self.members[member].class.map_or(0, |class| class.shared);
        let (mut node, mut visited) = (self.instance.source, BitSet::default());
        let mut spent = vec![0; self.resources.width()];
        let mut draft = spent.clone();
        for shared in 0..self.walk(member).len() {
            visited.insert(node);
            if shared >= fork {
                let class = Class { member, shared };
                let taken = self.taken(class);
                let mut least = None;
                for (_, arc) in self.instance.view.arcs(Direction::Forward, node) {
                    budget.spend(1 + taken.len() / 8)?;
                    if !visited.contains(arc.head) && !taken.contains(&arc.edge) {
                        draft.copy_from_slice(&spent);
                        self.resources.add(&mut draft, arc);
                        least = least.into_iter().chain(self.bound(arc.head, &draft)).min();
                    }
                }
                let waiting = Waiting::Unsolved(Some(class));
                self.queue.extend(least.map(|least| Reverse((least, waiting))));
            }
            let arc = self.walk(member)[shared];
            self.resources.add(&mut spent, &arc);
            node = arc.head;
        }
        budget.spend(self.walk(member).len())
    }

    /// No path within the constraints that reaches `node` with the totals `spent` comes before
    /// this.
    fn bound(&self, node: Node, spent: &[Weight]) -> Option<Totals> {
        let mut least = self.potentials.least(node, spent, self.resources)?;
        for potential in &self.potentials.lagrangian {
            let cost =
                potential.multipliers.cost_bound(potential.weight(node, spent), 1, self.resources);
            least.cost = least.cost.max(cost.ceil() as Weight);
        }
        // Under rounding, this comes before every member whose cost it may tie with.
        let cost = least.cost - 2 * self.instance.view.graph.ties().tolerance(least.cost);
        (least.cost <= self.resources.most[COST]).then_some(Totals { cost, ..least })
    }

    fn solve(
        &mut self,
        class: Option<Class>,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let mut walk =
            class.map_or(Vec::new(), |class| self.walk(class.member)[..class.shared].into());
        let taken = class.map_or(Vec::new(), |class| self.taken(class));
        let mut spent = vec![0; self.resources.width()];
        walk.iter().for_each(|arc| self.resources.add(&mut spent, arc));
        let fork = walk.last().map_or(self.instance.source, |arc| arc.head);
        let left = self.resources.after(&spent);

        // A reduced graph has no arc into its source, so that needs no barring.
        walk.iter().for_each(|arc| _ = self.filter.no_transit.insert(arc.head));
        taken.iter().for_each(|&edge| _ = self.filter.closed_edges.insert(edge));
        let view = View { filter: &self.filter, ..self.instance.view };
        let ends = (fork, self.instance.target);
        let answer = rcsp::solve(&mut Task { view, ends, workspace, budget }, None, &left, 0.0);
        walk.iter().for_each(|arc| self.filter.no_transit.remove(arc.head));
        taken.iter().for_each(|&edge| self.filter.closed_edges.remove(edge));
        self.labels += answer.labels;
        answer.stopped.map_or(budget.spend(64 + walk.len()), Err)?;

        let Some(rest) = answer.routes.first().filter(|rest| left.admit(rest)) else {
            return Ok(());
        };
        walk.extend(corridor::arcs_along(self.instance.view, rest));
        let (mut totals, ties) = (Totals::along(&walk), self.instance.view.graph.ties());
        let tied = self.costs.range(ties.cheapest(totals.cost)..=ties.dearest(totals.cost)).next();
        totals.cost = tied.copied().unwrap_or(totals.cost);
        self.costs.insert(totals.cost);
        self.queue.push(Reverse((totals, Waiting::Solved(self.members.len()))));
        self.members.push(Member { arcs: self.arcs.len()..self.arcs.len() + walk.len(), class });
        self.arcs.append(&mut walk);
        Ok(())
    }
}
