//! The label search of CBF and of Hassin's scheme.
//!
//! It computes what `table.rs` does: for each node, the least *value* of a path that *spends* at
//! most x. But it keeps only the steps at which that falls, so its size does not depend on the
//! magnitude of the weights. Labels leave the queue in order of what they spend, and so one is a
//! step exactly if its value is less than that of its node's last step. A loop never lowers the
//! value, not even one of zero weights, so the search ends.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::problem::Problem;
use crate::graph::{Arc, Direction, INFINITE, Node, Route, Totals, Weight};
use crate::labels::{Arena, LabelId, Step};
use crate::runtime::{Budget, Stop};

/// Its order is that of the queue. Of two that spend and are worth the same, the cheaper is first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Label {
    pub spent: Weight,
    value: Weight,
    pub totals: Totals,
    before: LabelId,
    arc: u32,
}

/// `split` gives what an arc spends, and what it adds to the value.
pub struct Staircase<'a, F> {
    problem: Problem<'a>,
    split: F,
    most_spent: Weight,
    /// The value of each node's last step.
    least: Vec<Weight>,
    waiting: BinaryHeap<Reverse<Label>>,
    arena: Arena,
}

impl<'a, F: Fn(&Arc) -> (Weight, Weight)> Staircase<'a, F> {
    /// Over the paths that meet the delay bound, and spend no more than `most_spent`.
    pub fn new(
        problem: Problem<'a>,
        split: F,
        most_spent: Weight,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let least = budget.collect((0..problem.view.graph.node_count()).map(|_| INFINITE))?;
        let Step { before, arc } = Step::start(problem.query.source);
        let waiting = BinaryHeap::from([Reverse(Label { before, arc, ..Label::default() })]);
        Ok(Self { problem, split, most_spent, least, waiting, arena: Arena::default() })
    }

    /// The target's next step, which spends more than the last and has a lower value.
    pub fn next_step(&mut self, budget: &mut Budget) -> Result<Option<(Label, LabelId)>, Stop> {
        let Problem { view, query, .. } = self.problem;
        let arcs = view.graph.adjacency(Direction::Forward).arcs();
        while let Some(Reverse(label)) = self.waiting.pop() {
            budget.spend(1)?;
            let node = arcs.get(label.arc as usize).map_or(query.source, |arc| arc.head);
            if !self.improves(node, label.value) {
                continue;
            }
            self.least[node as usize] = label.value;
            let id = self.arena.push(Step { before: label.before, arc: label.arc })?;
            if node == query.target {
                return Ok(Some((label, id)));
            }
            for (index, arc) in view.arcs(Direction::Forward, node) {
                budget.spend(1)?;
                let (spent, value) = (self.split)(arc);
                let (spent, value) = (label.spent + spent, label.value + value);
                let totals = label.totals + arc.totals();
                if spent <= self.most_spent
                    && self.improves(arc.head, value)
                    && self.problem.room(arc.head).is_some_and(|room| totals.delay <= room)
                {
                    let label = Label { spent, value, totals, before: id, arc: index };
                    self.waiting.push(Reverse(label));
                }
            }
        }
        Ok(None)
    }

    /// Whether a path of this value could be a step at `node`, and lead to one at the target.
    #[inline]
    fn improves(&self, node: Node, value: Weight) -> bool {
        value < self.least[node as usize].min(self.least[self.problem.query.target as usize])
    }

    pub fn route(&self, label: LabelId) -> Route {
        self.arena.route(self.problem.view.graph, label)
    }

    /// The number of steps so far, over all nodes.
    pub fn steps(&self) -> u64 {
        self.arena.count().into()
    }

    /// For when the query ends: see [`Budget::discard`].
    pub fn discard(self, budget: &Budget) {
        budget.discard((self.waiting, self.arena));
    }
}
