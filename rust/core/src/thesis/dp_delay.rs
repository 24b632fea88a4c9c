//! Dynamic program A (Figure 2-19): `f_j(x)`, the least cost to node j within a delay of x. Exact.
//!
//! It takes O(m·T) time and O(n·T) space, with T in whole units of delay. LARAC goes first, to
//! notice an infeasible query, to cap a T that does not bind, and to leave a path in case of a
//! stop.

use super::larac;
use super::problem::offer;
use super::table::{Table, TableSize};
use crate::graph::{Arc, Weight};
use crate::problem::Answer;
use crate::search::Task;

pub fn solve(task: &mut Task, max_delay: Weight) -> Result<Answer, TableSize> {
    let mut answer = larac::solve(task, max_delay);
    let (Some(known), None) = (answer.routes.first(), answer.stopped) else { return Ok(answer) };
    // Where a cheapest path is known already, only a faster one could be the answer.
    let proven = known.totals.cost == answer.lower_bound;
    let last = if proven { known.totals.delay } else { max_delay };
    let mut table = Table::new(task, |arc: &Arc| (arc.delay, arc.cost), last)?;
    answer.stopped = (0..=last).try_for_each(|_| table.add_row(task.budget)).err();
    // The first row with the least cost has the fastest of the cheapest paths.
    if let Some(mut row) = table.rows().checked_sub(1)
        && table.at_target(row) <= known.totals.cost
    {
        let dearest = task.view.graph.ties().dearest(table.at_target(row));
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
    table.finish(&mut answer, task.budget);
    Ok(answer)
}
