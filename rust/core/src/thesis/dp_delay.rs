//! Dynamic program A (Figure 2-19): `f_j(x)`, the least cost to node j within a delay of x. Exact.
//!
//! It takes O(m·T) time and O(n·T) space, with T in whole units of delay. LARAC goes first, to
//! notice an infeasible query, to cap a T that does not bind, and to leave a path in case of a
//! stop.

use super::larac;
use super::problem::offer;
use super::table::{Table, TableSize};
use crate::graph::{Arc, View};
use crate::problem::{Answer, Query};
use crate::runtime::Budget;
use crate::search::Workspace;

pub fn solve(
    view: View<'_>,
    query: Query,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Result<Answer, TableSize> {
    let mut answer = larac::solve(view, query, workspace, budget);
    let (Some(known), None) = (answer.routes.first(), answer.stopped) else { return Ok(answer) };
    // Where a cheapest path is known already, only a faster one could be the answer.
    let proven = known.totals.cost == answer.lower_bound;
    let last = if proven { known.totals.delay } else { query.max_delay };
    let mut table = Table::new(view, query, |arc: &Arc| (arc.delay, arc.cost), last, budget)?;
    answer.stopped = (0..=last).try_for_each(|_| table.add_row(budget)).err();
    // The first row with the least cost has the fastest of the cheapest paths.
    if let Some(mut row) = table.rows().checked_sub(1)
        && table.at_target(row) <= known.totals.cost
    {
        let dearest = view.graph.ties().dearest(table.at_target(row));
        let mut low = 0;
        while low < row {
            let middle = low.midpoint(row);
            if table.at_target(middle) <= dearest { row = middle } else { low = middle + 1 }
        }
        let route = table.route(row);
        if answer.stopped.is_none() {
            (answer.lower_bound, answer.routes) = (route.totals.cost, Vec::new());
        }
        offer(&mut answer, route);
    }
    table.finish(&mut answer, budget);
    Ok(answer)
}
