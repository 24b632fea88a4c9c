//! OPTIMAL-BFM-BDMCP (Figure 3-6): the sweeps with nothing trimmed, which is exact.
//!
//! The figure keeps dominated labels too; dropping them changes no answer. With L labels on the
//! fronts of all nodes it takes O(L) space and O(L·degree·log L) time. L can be exponential in n.

use super::kbfm::Cheapest;
use super::sweep::sweep_to_end;
use crate::graph::Weight;
use crate::problem::Answer;
use crate::search::Task;

pub fn solve(task: &mut Task, max_delay: Weight) -> Answer {
    let ties = task.view.graph.ties();
    let mut within = |max_delay| sweep_to_end(task, max_delay, Cheapest(usize::MAX));
    let mut answer = within(max_delay);
    // A faster path may tie in cost though rounding made it dearer. Each turn finds one, or ends.
    let cost = answer.routes.first().map_or(0, |route| route.totals.cost);
    let dearest = ties.dearest(cost);
    while dearest > cost
        && answer.stopped.is_none()
        && let Some(faster) = answer.routes[0].totals.delay.checked_sub(1).map(&mut within)
        && faster.routes.first().is_some_and(|route| route.totals.cost <= dearest)
    {
        answer = faster;
    }
    answer
}
