//! The constrained Bellman-Ford algorithm, CBF (Widyono, 1994; chapter 1 of the thesis). Exact.
//!
//! It discovers paths in order of rising delay, and each node records those that are cheaper than
//! all before. It stops when no path is left within the bound. A path that is not recorded is no
//! faster and no cheaper than one that is, so the target's last record is the optimum. With L
//! records, which can be exponential in n, it takes O(L·degree) space and O(L·degree·log L) time.

use super::problem::{attempt, conclude};
use super::staircase::Staircase;
use crate::graph::{Arc, Weight};
use crate::problem::Answer;
use crate::search::Task;

pub fn solve(task: &mut Task, max_delay: Weight) -> Answer {
    attempt(task, max_delay, |problem, answer, budget| {
        let split = |arc: &Arc| (arc.delay, arc.cost);
        let mut search = Staircase::new(problem, split, max_delay, budget)?;
        let mut records = Vec::new();
        let outcome = loop {
            match search.next_step(budget) {
                Ok(Some((label, id))) => records.push((label.totals.cost, id)),
                ended => break ended.map(drop),
            }
        };
        // An earlier record is faster, and may tie in cost though rounding made it dearer.
        let dearest =
            records.last().map_or(0, |&(cost, _)| problem.view.graph.ties().dearest(cost));
        let best = records.get(records.partition_point(|&(cost, _)| cost > dearest));
        conclude(answer, best.map(|&(_, id)| search.route(id)), outcome);
        if outcome.is_ok() {
            answer.lower_bound = answer.routes[0].totals.cost;
        }
        answer.labels = search.steps();
        search.discard(budget);
        outcome
    })
}
