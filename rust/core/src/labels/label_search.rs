//! Label setting under any [`Rules`]: the labelling algorithm for resource constraints (Irnich and
//! Desaulniers, 2005), in the order of A*.
//!
//! Labels leave the queue in order of their cost plus the least cost to go. So each is no cheaper
//! than those before it at its node, and dominance need not look at the cost. A label is dropped
//! only if it is dominated or can reach no wanted path, so the first at the target is the best.
//! With `L` labels, time is O(L²) at worst and space O(L). `L` can be exponential.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::arena::{Arena, LabelId, Step};
use super::rules::Rules;
use crate::graph::{Arc, Direction, Node, Totals, Weight};
use crate::runtime::{Budget, Stop};
use crate::search::Instance;

pub(crate) struct LabelSearch<'a, R> {
    /// A reduced graph, which has no filter.
    instance: Instance<'a>,
    /// They may grow stricter between two labels.
    pub rules: R,
    arena: Arena,
    /// A row for each label.
    states: Vec<Weight>,
    queue: BinaryHeap<Reverse<(Totals, LabelId)>>,
    /// For each node, the states without their cost of the extended labels that no other dominates.
    fronts: Vec<Vec<Weight>>,
    /// The state of the label being made.
    draft: Vec<Weight>,
}

impl<'a, R: Rules> LabelSearch<'a, R> {
    pub fn new(instance: Instance<'a>, rules: R) -> Result<Self, Stop> {
        let (mut arena, draft) = (Arena::default(), rules.start());
        let root = arena.push(Step::start(instance.source))?;
        let queue = BinaryHeap::from([Reverse((Totals::default(), root))]);
        let fronts = vec![Vec::new(); instance.view.graph.node_count()];
        Ok(Self { instance, rules, arena, states: draft.clone(), queue, fronts, draft })
    }

    /// Extends the next label that may lead to a wanted path, and returns it with its node.
    pub fn next(&mut self, budget: &mut Budget) -> Result<Option<(LabelId, Node)>, Stop> {
        let (view, width) = (self.instance.view, self.draft.len());
        while let Some(Reverse((least, label))) = self.queue.pop()
            && self.rules.wants(least)
        {
            let (node, row) = (self.arena.node(view.graph, label), label as usize * width);
            self.draft.copy_from_slice(&self.states[row..row + width]);
            if self.assess(node, budget)?.is_none() {
                continue;
            }
            self.join_front(node);
            for (index, arc) in view.arcs(Direction::Forward, node) {
                self.draft.copy_from_slice(&self.states[row..row + width]);
                if self.rules.extend(&mut self.draft, arc)
                    && let Some(least) = self.assess(arc.head, budget)?
                {
                    let child = self.arena.push(Step { before: label, arc: index })?;
                    self.states.extend_from_slice(&self.draft);
                    self.queue.push(Reverse((least, child)));
                }
            }
            return Ok(Some((label, node)));
        }
        Ok(None)
    }

    /// The least totals that the draft at `node` can end with. None if it is of no use.
    #[inline]
    fn assess(&self, node: Node, budget: &mut Budget) -> Result<Option<Totals>, Stop> {
        budget.spend(self.draft.len())?;
        let Some(least) = self.rules.estimate(node, &self.draft) else { return Ok(None) };
        let (front, row) = (&self.fronts[node as usize], &self.draft[1..]);
        budget.spend(front.len() / 8)?;
        let dominated = front.rchunks_exact(row.len()).any(|kept| self.rules.dominates(kept, row));
        Ok((!dominated).then_some(least))
    }

    fn join_front(&mut self, node: Node) {
        let (front, row) = (&mut self.fronts[node as usize], &self.draft[1..]);
        let mut kept = 0;
        for at in (0..front.len()).step_by(row.len()) {
            if !self.rules.dominates(row, &front[at..at + row.len()]) {
                if kept < at {
                    front.copy_within(at..at + row.len(), kept);
                }
                kept += row.len();
            }
        }
        front.truncate(kept);
        front.extend_from_slice(row);
    }

    pub fn state(&self, label: LabelId) -> &[Weight] {
        &self.states[label as usize * self.draft.len()..][..self.draft.len()]
    }

    /// The arcs from the source to `label`.
    pub fn walk(&self, label: LabelId) -> Vec<Arc> {
        self.arena.walk(self.instance.view.graph, label).1
    }

    pub fn label_count(&self) -> u64 {
        self.arena.count().into()
    }

    pub fn into_memory(self) -> impl Send + 'static {
        (self.arena, self.states, self.queue, self.fronts)
    }
}
