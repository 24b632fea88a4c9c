//! Step 3 of the exact solver: label setting, pruned and completed by every guide.
//!
//! Labels leave the queue in order of their cost plus the least cost to go. So each is no cheaper
//! than those before it at its node, and is dominated unless it is faster than all of them.

use super::incumbent::Incumbent;
use super::refine::Guide;
use crate::budget::{Budget, Stop};
use crate::graph::{Arc, Direction, INFINITE, Node, Totals, Weight};
use crate::order::Order;
use crate::queue::Queue;
use crate::region::Stage;
use crate::weighting::Weighting;

#[derive(Clone, Copy)]
struct Label {
    totals: Totals,
    node: Node,
    parent: u32,
    arc: u32,
}

/// A path better than the incumbent, not yet traced: a label, then one guide's way on.
#[derive(Clone, Copy)]
struct Completion {
    label: Label,
    guide: usize,
}

pub(super) struct LabelSearch<'a> {
    stage: Stage<'a>,
    weightings: Vec<Weighting>,
    /// A row for each node: the totals to the target along each guide, cheapest first.
    to_go: Vec<Totals>,
    /// The least delay of the labels extended at each node. Zero where no label may go.
    least_delay: Vec<Weight>,
    labels: Vec<Label>,
    queue: Queue,
    /// For each guide, the most that a wanted path weighs.
    ceilings: Vec<Weight>,
    best: Totals,
    completion: Option<Completion>,
}

impl<'a> LabelSearch<'a> {
    /// The first guide is that of cost alone, and the last that of delay alone.
    pub fn new(stage: Stage<'a>, guides: &mut [Guide], budget: &mut Budget) -> Result<Self, Stop> {
        let (graph, width) = (stage.view.graph, guides.len());
        budget.reserve(graph.node_count() * width * size_of::<Totals>())?;
        let mut to_go = Vec::with_capacity(graph.node_count() * width);
        let mut least_delay = Vec::with_capacity(graph.node_count());
        for node in 0..graph.node_count() as Node {
            budget.spend(width)?;
            let usable = (stage.view.passes(node) || node == stage.source || node == stage.target)
                && guides.iter().all(|guide| guide.tree.reaches(node));
            least_delay.push(if usable { INFINITE } else { 0 });
            to_go.extend(guides.iter_mut().map(|guide| {
                if usable { guide.totals.at(&guide.tree, graph, node) } else { Totals::default() }
            }));
        }
        Ok(Self {
            stage,
            weightings: guides.iter().map(|guide| guide.weighting).collect(),
            to_go,
            least_delay,
            labels: Vec::new(),
            queue: Queue::default(),
            ceilings: Vec::new(),
            best: Totals::default(),
            completion: None,
        })
    }

    /// True when no wanted path is left, and false when `effort` was not enough to tell.
    pub fn run(
        &mut self,
        incumbent: &mut Incumbent,
        effort: u64,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        let Stage { view, source, .. } = self.stage;
        if !self.aim_past(incumbent.route.totals, incumbent) {
            return Ok(true);
        }
        let order = Order::new(self.ceilings[0], self.ceilings[self.ceilings.len() - 1]);
        self.queue.reset(order.typical_step(view.graph));
        self.labels.push(Label { totals: Totals::default(), node: source, parent: 0, arc: 0 });
        self.queue.push(0, 0);
        let give_up = budget.work().saturating_add(effort);
        while let Some((key, id)) = self.queue.pop() {
            let Label { totals, node, .. } = self.labels[id as usize];
            budget.spend(1)?;
            if totals.delay >= self.least_delay[node as usize] {
                continue;
            }
            if order.cost(key) > self.ceilings[0] {
                break;
            }
            if budget.work() > give_up {
                return Ok(false);
            }
            self.least_delay[node as usize] = totals.delay;
            for (index, arc) in view.arcs(Direction::Forward, node) {
                budget.spend(1)?;
                let label =
                    Label { totals: totals + arc.totals(), node: arc.head, parent: id, arc: index };
                if label.totals.delay >= self.least_delay[arc.head as usize] {
                    continue;
                }
                let Some((guide, completed)) = self.assess(label, incumbent.max_delay) else {
                    continue;
                };
                if completed < self.best {
                    self.completion = Some(Completion { label, guide });
                    if !self.aim_past(completed, incumbent) {
                        return Ok(true);
                    }
                }
                let id = u32::try_from(self.labels.len())
                    .ok()
                    .filter(|&id| id < u32::MAX)
                    .ok_or(Stop::Memory)?;
                let row = self.row(arc.head);
                let least = Totals { cost: row[0].cost, delay: row[row.len() - 1].delay };
                self.queue.push(order.key(label.totals + least), id);
                self.labels.push(label);
            }
        }
        Ok(true)
    }

    #[inline]
    fn row(&self, node: Node) -> &[Totals] {
        &self.to_go[node as usize * self.weightings.len()..][..self.weightings.len()]
    }

    /// The cheapest guide that completes `label` within the bound, and the totals that way. None
    /// if the label leads to no wanted path.
    #[inline]
    fn assess(&self, label: Label, max_delay: Weight) -> Option<(usize, Totals)> {
        let row = self.row(label.node);
        let spare = max_delay.checked_sub(label.totals.delay)?;
        let last = row.len() - 1;
        if label.totals.cost + row[0].cost > self.ceilings[0]
            || label.totals.delay + row[last].delay > self.ceilings[last]
        {
            return None;
        }
        // The bound is concave in the weighting, and peaks where the guides begin to fit.
        let fits = row.iter().position(|to_go| to_go.delay <= spare)?;
        let admits = |guide: usize| {
            self.weightings[guide].of(label.totals + row[guide]) <= self.ceilings[guide]
        };
        (admits(fits) && admits(fits.saturating_sub(1))).then(|| (fits, label.totals + row[fits]))
    }

    /// Makes `best` the totals to beat. False if no path is wanted any more.
    fn aim_past(&mut self, best: Totals, incumbent: &Incumbent) -> bool {
        let wanted = incumbent.wanted_after(best);
        self.best = best;
        self.ceilings.clear();
        self.ceilings
            .extend(self.weightings.iter().filter_map(|&weighting| wanted.ceiling(weighting)));
        !self.ceilings.is_empty()
    }

    /// Traces the best path found, if any, and offers it.
    pub fn hand_in(&self, guides: &[Guide], incumbent: &mut Incumbent) {
        let Some(Completion { label, guide }) = self.completion else { return };
        let graph = self.stage.view.graph;
        let arcs = graph.adjacency(Direction::Forward).arcs();
        let before =
            |label: &Label| (label.parent != 0).then(|| self.labels[label.parent as usize]);
        let mut walk: Vec<Arc> = std::iter::successors(Some(label), before)
            .map(|label| arcs[label.arc as usize])
            .collect();
        walk.reverse();
        walk.extend(guides[guide].tree.walk(graph, label.node));
        incumbent.offer(self.stage.route(walk));
    }

    pub fn label_count(&self) -> u64 {
        self.labels.len() as u64
    }

    pub fn into_memory(self) -> impl Send + 'static {
        (self.labels, self.queue, self.to_go)
    }
}
