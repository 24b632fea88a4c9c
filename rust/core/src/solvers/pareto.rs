//! The Pareto front of cost and delay, by BOA* (Hernández Ulloa and others, 2020).
//!
//! The cheapest and the fastest path bound the whole front, so the graph is first cut down to
//! what lies within both. Labels then leave the queue in order of their cost plus the least cost
//! to go. Each is dominated unless it is faster than all before it at its node, and could be faster
//! than all at the target. Time and space are those of the labels, exponential at worst.

use super::csp;
use crate::graph::{Arc, Direction, INFINITE, Node, Route, Totals, WEIGHT_CEILING, Weight};
use crate::index::Hierarchy;
use crate::labels::{LabelSearch, ResourceRules};
use crate::potentials::ResourcePotentials;
use crate::problem::{Answer, COST, DELAY, Resources};
use crate::runtime::{Budget, Stop};
use crate::search::{BucketQueue, Instance, ReducedGraph, Task, Workspace, corridor};

/// One route for each pair of cost and delay that no path within `resources` dominates, cheapest
/// first. If the answer is stopped, it has only the cheaper part.
///
/// The front that the shortcuts of `hierarchy` give stands if the view and the resources admit it.
pub fn solve(task: &mut Task, hierarchy: Option<&Hierarchy>, resources: &Resources<'_>) -> Answer {
    let (view, query) = (task.view, task.query(resources.most[DELAY]));
    if let Some(hierarchy) =
        hierarchy.filter(|hierarchy| !csp::is_near(task, hierarchy, query.max_delay))
    {
        let is_own_view = hierarchy.filter().includes(view.filter);
        let stands = |route: &Route| (is_own_view || view.admits(route)) && resources.admit(route);
        match hierarchy.front(query, task.budget) {
            Ok(Some(answer)) if answer.routes.iter().all(stands) => return answer,
            Err(stop) => return Answer { stopped: Some(stop), ..Answer::default() },
            Ok(_) => {}
        }
    }
    let (whole, Task { workspace, budget, .. }) = (task.instance(), task);
    let mut search = ParetoSearch { resources, answer: Answer::default(), workspace, budget };
    let stopped = search.run(whole).err();
    Answer { stopped, ..search.answer }
}

struct ParetoSearch<'a, 'b> {
    resources: &'a Resources<'a>,
    answer: Answer,
    workspace: &'a mut Workspace,
    budget: &'a mut Budget<'b>,
}

/// A few arcs in a row with what they add to a label's two estimates, so that labelling reads no
/// tree.
#[derive(Clone, Copy)]
struct Chain {
    key: Weight,
    delay: Weight,
    head: Node,
    /// Where its arcs start in [`Chains::arcs`]. They end with the first that enters `head`.
    arcs: u32,
}

/// The chains that may lie on the front: those of node `v` are `chains[first[v]..first[v + 1]]`.
struct Chains {
    first: Vec<u32>,
    chains: Vec<Chain>,
    /// Indices into the forward adjacency.
    arcs: Vec<u32>,
    /// What the estimates start from, and the most that they may come to.
    start: (Weight, Weight),
    most: (Weight, Weight),
    typical_key: Weight,
}

impl Chains {
    fn of(&self, node: Node) -> &[Chain] {
        &self.chains[self.first[node as usize] as usize..self.first[node as usize + 1] as usize]
    }

    /// From chains of one arc each: carries each on while it has one way to go, and drops it if it
    /// has none. On roads that spares many of the labels.
    fn joined(&self, target: Node, budget: &mut Budget) -> Result<Self, Stop> {
        /// Longer chains spare labels, and repeat their arcs for each way into them.
        const MOST_ARCS: usize = 8;
        let mut joined = Self { first: vec![0], chains: Vec::new(), arcs: Vec::new(), ..*self };
        for node in 0..self.first.len() as Node - 1 {
            for single in self.of(node) {
                budget.spend(2)?;
                let start = joined.arcs.len();
                let arcs = u32::try_from(start).map_err(|_| Stop::Memory)?;
                let (mut chain, mut before) = (Chain { arcs, ..*single }, node);
                joined.arcs.push(self.arcs[single.arcs as usize]);
                let useful = loop {
                    if chain.key > self.most.0 || chain.delay > self.most.1 {
                        break false;
                    }
                    if chain.head == target || joined.arcs.len() - start == MOST_ARCS {
                        break true;
                    }
                    let mut onward = self.of(chain.head).iter().filter(|next| next.head != before);
                    let Some(next) = onward.next() else { break false };
                    if onward.next().is_some() {
                        break true;
                    }
                    before = std::mem::replace(&mut chain.head, next.head);
                    (chain.key, chain.delay) = (chain.key + next.key, chain.delay + next.delay);
                    joined.arcs.push(self.arcs[next.arcs as usize]);
                };
                if useful { joined.chains.push(chain) } else { joined.arcs.truncate(start) }
            }
            joined.first.push(joined.chains.len() as u32);
        }
        Ok(joined)
    }

    /// The arcs from the source to the label `id`.
    fn walk(&self, labels: &[Label], id: u32, arcs: &[Arc]) -> Vec<Arc> {
        let back = std::iter::successors(Some(id), |&id| Some(labels[id as usize].parent));
        let taken: Vec<u32> = back.take_while(|&id| id != 0).collect();
        let mut walk = Vec::new();
        for id in taken.into_iter().rev() {
            let chain = self.chains[labels[id as usize].chain as usize];
            for &index in &self.arcs[chain.arcs as usize..] {
                walk.push(arcs[index as usize]);
                if arcs[index as usize].head == chain.head {
                    break;
                }
            }
        }
        walk
    }
}

#[derive(Clone, Copy)]
struct Label {
    /// The delay so far, plus the least to go.
    delay: Weight,
    parent: u32,
    chain: u32,
}

impl ParetoSearch<'_, '_> {
    fn run(&mut self, whole: Instance<'_>) -> Result<(), Stop> {
        let Some((reduced, corner)) = self.reduce(whole)? else { return Ok(()) };
        let chains = self.chains(reduced.instance(), corner)?;
        let (mut labels, mut queue) = (Vec::new(), BucketQueue::default());
        let ended = self.label(reduced.instance(), &chains, &mut labels, &mut queue);
        self.answer.labels += labels.len() as u64;
        if ended != Ok(false) {
            self.budget.discard((labels, queue));
            return ended.map(drop);
        }
        drop((reduced, chains, labels, queue));
        self.label_every_resource(whole)
    }

    /// The reduced graph that holds the front, and the most cost and delay on it.
    fn reduce(&mut self, whole: Instance<'_>) -> Result<Option<(ReducedGraph, Totals)>, Stop> {
        let Self { resources, workspace, budget, .. } = self;
        let (by_cost, by_delay) = (|arc: &Arc| arc.cost, |arc: &Arc| arc.delay);
        let fastest =
            corridor::shortest(whole, by_delay, resources.most[DELAY], workspace, budget)?;
        let Some(fastest) = fastest else { return Ok(None) };
        let cost = whole.route(fastest).totals.cost;
        let cheapest = corridor::shortest(whole, by_cost, cost, workspace, budget)?;
        let cheapest = whole.route(cheapest.expect("the fastest path is within its own cost"));
        let delay = cheapest.totals.delay.min(resources.most[DELAY]);
        let reduced = corridor::around_shortest(whole, by_cost, cost, workspace, budget)?;
        Ok(reduced.map(|reduced| (reduced, Totals { cost, delay })))
    }

    fn chains(&mut self, instance: Instance<'_>, corner: Totals) -> Result<Chains, Stop> {
        let Instance { view, source, target, .. } = instance;
        // A key is a cost, and below it as many leading bits of a delay as fit. Taking the fastest
        // of equally cheap labels first spares extending the others.
        let delay_bits = Weight::BITS - corner.delay.leading_zeros();
        let cost_shift = delay_bits.min(corner.cost.leading_zeros() - 2);
        let key = |arc: &Arc| (arc.cost << cost_shift) + (arc.delay >> (delay_bits - cost_shift));
        let most_key = ((corner.cost + 1) << cost_shift) - 1;

        let Workspace { forward, backward, .. } = &mut *self.workspace;
        let (back, by_delay) = (Direction::Backward, |arc: &Arc| arc.delay);
        let delays = forward.grow(view, target, back, by_delay, corner.delay, self.budget)?;
        let by_key = |arc: &Arc| {
            let usable = arc.delay <= corner.delay && delays.reaches(arc.head);
            if usable { key(arc) } else { WEIGHT_CEILING }
        };
        let keys = backward.grow(view, target, back, by_key, most_key, self.budget)?;

        let start = (keys.distance(source), delays.distance(source));
        let (mut first, mut chains, mut arcs) = (vec![0], Vec::new(), Vec::new());
        for node in 0..view.graph.node_count() as Node {
            for (index, arc) in view.arcs(Direction::Forward, node) {
                self.budget.spend(1)?;
                let delay = delays.distance(arc.head).saturating_add(arc.delay);
                if keys.reaches(node) && keys.reaches(arc.head) && delay <= corner.delay {
                    chains.push(Chain {
                        key: key(arc) + keys.distance(arc.head) - keys.distance(node),
                        delay: delay - delays.distance(node),
                        head: arc.head,
                        arcs: arcs.len() as u32,
                    });
                    arcs.push(index);
                }
            }
            first.push(chains.len() as u32);
        }
        let typical_key = view.graph.typical(|arc| arc.cost).max(1) << cost_shift;
        let most = (most_key, corner.delay);
        Chains { first, chains, arcs, start, most, typical_key }.joined(target, self.budget)
    }

    /// Follows the front that ignores the resource constraints. False at the first route to break
    /// one.
    fn label(
        &mut self,
        instance: Instance<'_>,
        network: &Chains,
        labels: &mut Vec<Label>,
        queue: &mut BucketQueue,
    ) -> Result<bool, Stop> {
        let Chains { first, chains, start, most, typical_key, .. } = network;
        let arcs = instance.view.graph.adjacency(Direction::Forward).arcs();
        let mut least_delay = vec![INFINITE; first.len() - 1];
        let mut delay_to_beat = most.1 + 1;
        queue.reset(*typical_key);
        labels.push(Label { delay: start.1, parent: 0, chain: 0 });
        queue.push(start.0, 0);
        while let Some((key, mut id)) = queue.pop() {
            let mut label = labels[id as usize];
            let mut node =
                if id == 0 { instance.source } else { chains[label.chain as usize].head };
            // A chain along the tree leaves the key as it is, so its label skips the queue.
            while label.delay < least_delay[node as usize].min(delay_to_beat) {
                least_delay[node as usize] = label.delay;
                if node == instance.target {
                    delay_to_beat = label.delay;
                    let route = instance.route(network.walk(labels, id, arcs));
                    if !self.resources.admit(&route) {
                        return Ok(false);
                    }
                    self.accept(route)?;
                    break;
                }
                let (parent, so_far) = (id, label.delay);
                for index in first[node as usize]..first[node as usize + 1] {
                    let chain = &chains[index as usize];
                    let (key, delay) = (key + chain.key, so_far + chain.delay);
                    if delay < least_delay[chain.head as usize].min(delay_to_beat) && key <= most.0
                    {
                        let new = u32::try_from(labels.len()).map_err(|_| Stop::Memory)?;
                        let child = Label { delay, parent, chain: index };
                        labels.push(child);
                        if chain.key == 0 && id == parent {
                            (id, label, node) = (new, child, chain.head);
                        } else {
                            queue.push(key, new);
                        }
                    }
                }
                self.budget.spend(4)?;
            }
            self.budget.spend(1)?;
        }
        Ok(true)
    }

    /// Finds the rest of the front, where the resource constraints bind.
    fn label_every_resource(&mut self, whole: Instance<'_>) -> Result<(), Stop> {
        let last = self.answer.routes.last();
        let wanted =
            self.resources.capped(DELAY, last.map_or(INFINITE, |last| last.totals.delay - 1));
        let first = wanted.bounded().next().unwrap_or(COST);
        let reduced = corridor::within_each(whole, &wanted, first, self.workspace, self.budget)?;
        let Some(instance) = reduced.as_ref().map(ReducedGraph::instance) else { return Ok(()) };
        let scratch = &mut self.workspace.backward;
        let potentials = ResourcePotentials::grow(instance, &wanted, [], scratch, self.budget)?;
        let rules = ResourceRules::new(&potentials, wanted, Totals::UNBEATEN);
        let mut search = LabelSearch::new(instance, rules)?;
        let mut run = || {
            while let Some((label, node)) = search.next(self.budget)? {
                if node == instance.target {
                    let route = instance.route(search.walk(label));
                    let faster = route.totals.delay.checked_sub(1);
                    self.accept(route)?;
                    let Some(faster) = faster else { break };
                    search.rules.cap(DELAY, faster);
                }
            }
            Ok(())
        };
        let ended = run();
        self.answer.labels += search.label_count();
        self.budget.discard(search.into_memory());
        ended
    }

    /// `route` is faster than the last one, and no cheaper.
    fn accept(&mut self, route: Route) -> Result<(), Stop> {
        let work = 4 * route.nodes.len();
        self.answer.routes.pop_if(|last| last.totals.cost == route.totals.cost);
        self.answer.routes.push(route);
        self.budget.spend(work)
    }
}
