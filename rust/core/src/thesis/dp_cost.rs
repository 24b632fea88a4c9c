//! Dynamic program B (Figure 2-20): `g_j(c)`, the least delay to node j within a cost of c. Exact.
//!
//! The optimum OPT is the first c at which the target meets the bound. It takes O(m·OPT) time and
//! O(n·OPT) space, with OPT in whole units of cost. LARAC goes first: its path sizes the table, and
//! it notices an infeasible query, on which the figure would never end.

use super::larac;
use super::table::{Table, TableSize};
use crate::graph::{Arc, Weight};
use crate::problem::Answer;
use crate::search::Task;

pub fn solve(task: &mut Task, max_delay: Weight) -> Result<Answer, TableSize> {
    let mut answer = larac::solve(task, max_delay);
    let (Some(known), None) = (answer.routes.first(), answer.stopped) else { return Ok(answer) };
    let last = known.totals.cost;
    let mut table = Table::new(task, |arc: &Arc| (arc.cost, arc.delay), last)?;
    for cost in 0..=last {
        answer.lower_bound = answer.lower_bound.max(cost);
        answer.stopped = table.add_row(task.budget).err();
        if answer.stopped.is_some() {
            break;
        }
        if table.at_target(cost) <= max_delay {
            answer.routes = vec![table.route(cost)];
            break;
        }
    }
    table.finish(&mut answer, task.budget);
    Ok(answer)
}
