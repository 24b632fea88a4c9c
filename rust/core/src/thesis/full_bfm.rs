//! OPTIMAL-BFM-BDMCP (Figure 3-6): the sweeps with nothing trimmed, which is exact.
//!
//! The figure keeps dominated labels too; dropping them changes no answer. With L labels on the
//! fronts of all nodes it takes O(L) space and O(L·degree·log L) time. L can be exponential in n.

use super::kbfm::Cheapest;
use super::problem::attempt;
use super::sweep::sweep_to_end;
use crate::graph::View;
use crate::problem::{Answer, Query};
use crate::runtime::Budget;
use crate::search::Workspace;

pub fn solve(
    view: View<'_>,
    query: Query,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Answer {
    let mut within = |max_delay| {
        let query = Query { max_delay, ..query };
        attempt(view, query, &mut workspace.backward, budget, |problem, answer, budget| {
            sweep_to_end(problem, Cheapest(usize::MAX), answer, budget)
        })
    };
    let mut answer = within(query.max_delay);
    // A faster path may tie in cost though rounding made it dearer. Each turn finds one, or ends.
    let cost = answer.routes.first().map_or(0, |route| route.totals.cost);
    let dearest = view.graph.ties().dearest(cost);
    while dearest > cost
        && answer.stopped.is_none()
        && let Some(faster) = answer.routes[0].totals.delay.checked_sub(1).map(&mut within)
        && faster.routes.first().is_some_and(|route| route.totals.cost <= dearest)
    {
        answer = faster;
    }
    answer
}
