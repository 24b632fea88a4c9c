//! The one-to-many search: Martins's label setting (1984) from one source, for many targets, each
//! under its own delay bound.
//!
//! Labels leave the queue cheapest first, so the first that meets a target's bound is its answer. A
//! first pass keeps only the cheapest labels, and settles the targets whose bounds do not bind. A
//! second keeps whole Pareto sets, but only where an open target can still be reached in time. Time
//! and space are those of the labels, exponential at worst.

use crate::graph::{BitSet, Direction, Edge, INFINITE, Node, Totals, View, WEIGHT_CEILING, Weight};
use crate::runtime::{Budget, Stop};
use crate::search::{BucketQueue, Dijkstra, Order, Workspace};

/// A node, and the most delay with which to reach it.
pub type Goal = (Node, Weight);

/// The last edge of a path, and the step before it. Step 0 is the empty path.
#[derive(Clone, Copy)]
pub struct TreeEdge {
    pub before: u32,
    pub edge: Edge,
}

/// Paths from one source, which share their beginnings.
pub struct PathTree {
    pub steps: Vec<TreeEdge>,
    /// For each goal that has a path, its last step and its totals.
    pub ends: Vec<Option<(u32, Totals)>>,
}

impl PathTree {
    /// Without the steps that no goal's path takes.
    pub fn pruned(mut self, budget: &mut Budget) -> Result<Self, Stop> {
        let (mut new_ids, mut steps, mut pending) =
            (vec![0; self.steps.len()], vec![self.steps[0]], Vec::new());
        for (end, _) in self.ends.iter_mut().flatten() {
            let mut step = *end as usize;
            while step != 0 && new_ids[step] == 0 {
                pending.push(step);
                step = self.steps[step].before as usize;
            }
            budget.spend(pending.len() + 1)?;
            *end = new_ids[step];
            while let Some(step) = pending.pop() {
                new_ids[step] = push(&mut steps, TreeEdge { before: *end, ..self.steps[step] })?;
                *end = new_ids[step];
            }
        }
        budget.discard((self.steps, new_ids));
        Ok(Self { steps, ends: self.ends })
    }

    /// The edges of the path that ends with `step`, last first.
    pub fn edges_back(&self, step: u32) -> impl Iterator<Item = Edge> {
        let before = |&step: &u32| Some(self.steps[step as usize].before);
        std::iter::successors(Some(step), before)
            .take_while(|&step| step != 0)
            .map(|step| self.steps[step as usize].edge)
    }
}

/// The answers to `goals`, which are in the order of their nodes. None if `effort` is not enough.
pub fn solve(
    view: View<'_>,
    source: Node,
    goals: &[Goal],
    effort: u64,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Result<Option<PathTree>, Stop> {
    let Workspace { forward, backward, numbers, .. } = workspace;
    let ends = budget.collect(std::iter::repeat_n(None, goals.len()))?;
    let mut search = OneToMany {
        view,
        source,
        goals,
        give_up: budget.work().saturating_add(effort),
        first_goal: numbers,
        tree: PathTree { steps: vec![TreeEdge { before: 0, edge: 0 }], ends },
        dearest: vec![0; goals.len()],
        waiting: Vec::new(),
        vacant: Vec::new(),
        queue: BucketQueue::default(),
    };
    match search.run(forward, backward, budget) {
        Ok(done) => Ok(done.then_some(search.tree)),
        Err(stop) => {
            budget.discard((search.tree, search.waiting, search.queue));
            Err(stop)
        }
    }
}

#[derive(Clone, Copy)]
struct Label {
    totals: Totals,
    node: Node,
    step: TreeEdge,
}

struct OneToMany<'a> {
    view: View<'a>,
    source: Node,
    goals: &'a [Goal],
    give_up: u64,
    /// Where a node's goals start. For a node without any, whatever was there before.
    first_goal: &'a mut [u32],
    tree: PathTree,
    /// For each goal, the dearest cost that ties with its first answer's, with the bits flipped.
    dearest: Vec<Weight>,
    /// The labels in the queue, and the places among them that are free again.
    waiting: Vec<Label>,
    vacant: Vec<u32>,
    queue: BucketQueue,
}

impl OneToMany<'_> {
    /// False if the effort ran out, as for the other methods.
    fn run(
        &mut self,
        forward: &mut Dijkstra,
        backward: &mut Dijkstra,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        for (at, &(node, _)) in self.goals.iter().enumerate().rev() {
            self.first_goal[node as usize] = at as u32;
        }
        let typical = self.view.graph.typical(|arc| arc.delay);
        let latest = self.goals.iter().map(|&(_, bound)| bound).max().unwrap_or(0);
        forward.start(self.source, Direction::Forward, typical);
        if !self.spread(forward, self.view, latest, budget)? {
            return Ok(false);
        }
        let mut open: Vec<usize> = (0..self.goals.len()).collect();
        open.retain(|&goal| forward.tree().distance(self.goals[goal].0) <= self.goals[goal].1);
        // No bound prunes the first pass, since a cheapest path that is too slow must hide no
        // other.
        if !self.pass(true, &open, WEIGHT_CEILING, |_| 0, budget)? {
            return Ok(false);
        }
        open.retain(|&goal| self.tree.ends[goal].is_none());
        let Some((root, latest)) =
            open.iter().map(|&goal| self.goals[goal]).max_by_key(|&(_, bound)| bound)
        else {
            return Ok(true);
        };
        backward.start(root, Direction::Backward, typical);
        open.iter()
            .map(|&goal| self.goals[goal])
            .for_each(|(node, bound)| backward.add_start(node, latest - bound));
        Ok(self.spread(backward, View::whole(self.view.graph), latest, budget)?
            && self.pass(false, &open, latest, |node| backward.tree().distance(node), budget)?)
    }

    fn spread(
        &self,
        search: &mut Dijkstra,
        view: View<'_>,
        limit: Weight,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        let within = |_, delay| (delay <= limit).then_some(delay);
        while search.step(view, |arc| arc.delay, within, budget)?.is_some() {
            if budget.work() > self.give_up {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Extends labels whose delay plus `to_go` is at most `latest`, until the `open` goals are
    /// met or, if `cheapest_only`, reached.
    fn pass(
        &mut self,
        cheapest_only: bool,
        open: &[usize],
        latest: Weight,
        to_go: impl Fn(Node) -> Weight,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        let graph = self.view.graph;
        let order = Order::new(graph.longest().cost, graph.longest().delay.min(latest));
        let ties = graph.ties();
        // At each node, the dearest cost that ties with its first label's, and its last label's
        // delay. The bits are flipped, so that zeros mean none.
        budget.reserve(graph.node_count() * size_of::<Totals>())?;
        let mut last = vec![(0, 0); graph.node_count()];
        let loses = |totals: Totals, (cost, delay): (Weight, Weight)| {
            totals.delay >= !delay || (cheapest_only && totals.cost > !cost)
        };
        self.waiting.clear();
        self.vacant.clear();
        self.waiting.push(Label {
            totals: Totals::default(),
            node: self.source,
            step: self.tree.steps[0],
        });
        self.queue.reset(order.typical_step(graph));
        self.queue.push(0, 0);
        let mut awaited = BitSet::default();
        let mut open = open.iter().filter(|&&goal| awaited.insert(goal as u32)).count();
        // Labels as cheap as the last answer may still be faster.
        let mut enough = if open == 0 { 0 } else { INFINITE };
        while let Some((_, place)) = self.queue.pop() {
            budget.spend(1)?;
            let Label { totals, node, step } = self.waiting[place as usize];
            self.vacant.push(place);
            if loses(totals, last[node as usize]) {
                continue;
            }
            if totals.cost > enough || budget.work() > self.give_up {
                return Ok(totals.cost > enough);
            }
            let dearest = ties.dearest(totals.cost);
            last[node as usize] = (last[node as usize].0.max(!dearest), !totals.delay);
            let before = if node == self.source { 0 } else { push(&mut self.tree.steps, step)? };
            for goal in self.first_goal[node as usize] as usize..self.goals.len() {
                let ((at, bound), end) = (self.goals[goal], &mut self.tree.ends[goal]);
                if at != node {
                    break;
                }
                budget.spend(1)?;
                let faster =
                    end.map_or(totals.delay <= bound, |(_, best)| totals.delay < best.delay);
                if faster && totals.cost <= !self.dearest[goal] {
                    *end = Some((before, totals));
                    self.dearest[goal] = self.dearest[goal].max(!dearest);
                }
                if (cheapest_only || end.is_some()) && awaited.contains(goal as u32) {
                    awaited.remove(goal as u32);
                    open -= 1;
                    enough = if open == 0 { dearest } else { INFINITE };
                }
            }
            if !self.view.passes(node) && node != self.source {
                continue;
            }
            for (_, arc) in self.view.arcs(Direction::Forward, node) {
                budget.spend(1)?;
                let totals = totals + arc.totals();
                if loses(totals, last[arc.head as usize])
                    || totals.delay.saturating_add(to_go(arc.head)) > latest
                {
                    continue;
                }
                let label =
                    Label { totals, node: arc.head, step: TreeEdge { before, edge: arc.edge } };
                let place = match self.vacant.pop() {
                    Some(place) => {
                        self.waiting[place as usize] = label;
                        place
                    }
                    None => push(&mut self.waiting, label)?,
                };
                self.queue.push(order.key(totals), place);
            }
        }
        Ok(true)
    }
}

/// Returns the new item's place, which must fit the queue's 32 bits.
fn push<T>(items: &mut Vec<T>, item: T) -> Result<u32, Stop> {
    items.push(item);
    u32::try_from(items.len()).map(|count| count - 1).map_err(|_| Stop::Memory)
}
