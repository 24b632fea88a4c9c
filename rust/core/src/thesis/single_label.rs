//! One label at each node, replaced at once by modified-relax (Figure 2-11).

use super::problem::{Problem, attempt, conclude};
use crate::graph::{Direction, INFINITE, Node, Totals, Weight};
use crate::labels::{Arena, LabelId, Step};
use crate::problem::Answer;
use crate::runtime::{Budget, Stop};
use crate::search::Task;

/// The cost with its bits flipped, the delay and the id. All zeros means a cost of infinity, so
/// the table costs only the pages that are touched.
type Slot = (Weight, Weight, LabelId);

pub struct SingleLabels<'a> {
    problem: Problem<'a>,
    slots: Vec<Slot>,
    arena: Arena,
}

impl SingleLabels<'_> {
    /// Runs `algorithm`, with the source labelled (0, 0), and answers with the target's label.
    pub fn run(
        task: &mut Task,
        max_delay: Weight,
        algorithm: impl FnOnce(&mut SingleLabels, &mut Budget) -> Result<(), Stop>,
    ) -> Answer {
        attempt(task, max_delay, |problem, answer, budget| {
            let (graph, query) = (problem.view.graph, problem.query);
            budget.reserve(graph.node_count() * size_of::<Slot>())?;
            let slots = vec![(0, 0, 0); graph.node_count()];
            let mut labels = SingleLabels { problem, slots, arena: Arena::default() };
            labels.set(query.source, Totals::default(), Step::start(query.source))?;
            let outcome = algorithm(&mut labels, budget);
            let (cost, _, label) = labels.slots[query.target as usize];
            let found = (!cost != INFINITE).then(|| labels.arena.route(graph, label));
            conclude(answer, found, outcome);
            answer.labels = labels.arena.count().into();
            budget.discard((labels.slots, labels.arena));
            outcome
        })
    }

    #[inline]
    pub fn cost(&self, node: Node) -> Weight {
        !self.slots[node as usize].0
    }

    #[inline]
    fn set(&mut self, node: Node, totals: Totals, step: Step) -> Result<(), Stop> {
        self.slots[node as usize] = (!totals.cost, totals.delay, self.arena.push(step)?);
        Ok(())
    }

    /// Relaxes the arcs of a labelled node, and tells `relabelled` of each new label's node and
    /// cost.
    #[inline]
    pub fn scan(
        &mut self,
        node: Node,
        mut relabelled: impl FnMut(Node, Weight),
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let (cost, delay, before) = self.slots[node as usize];
        for (index, arc) in self.problem.view.arcs(Direction::Forward, node) {
            budget.spend(1)?;
            let totals = Totals { cost: !cost, delay } + arc.totals();
            if totals.cost < self.cost(arc.head)
                && self.problem.room(arc.head).is_some_and(|room| totals.delay <= room)
            {
                self.set(arc.head, totals, Step { before, arc: index })?;
                relabelled(arc.head, totals.cost);
            }
        }
        budget.spend(1)
    }
}
