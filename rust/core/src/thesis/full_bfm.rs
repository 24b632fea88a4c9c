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
    attempt(view, query, &mut workspace.backward, budget, |problem, answer, budget| {
        sweep_to_end(problem, Cheapest(usize::MAX), answer, budget)
    })
}
