//! LHWHM (Figure 2-12), by Luo, Huang, Wang, Hobbs and Munter: Dijkstra's algorithm on costs, over
//! the arcs after which the bound can still be met.
//!
//! The lowest-numbered of equally cheap nodes is settled first. It finds a feasible path whenever
//! there is one, but not always the cheapest. Time is O(m log n), and space O(m).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::single_label::SingleLabels;
use crate::graph::{Node, Weight};
use crate::problem::Answer;
use crate::runtime::{Budget, Stop};
use crate::search::Task;

pub fn solve(task: &mut Task, max_delay: Weight) -> Answer {
    let ends = task.ends;
    SingleLabels::run(task, max_delay, |labels, budget| settle(labels, ends, budget))
}

/// No later label is cheaper than a settled one, so `PERM` needs no table.
fn settle(labels: &mut SingleLabels, ends: (Node, Node), budget: &mut Budget) -> Result<(), Stop> {
    let (source, target) = ends;
    let mut temporary = BinaryHeap::from([Reverse((0, source))]);
    while let Some(Reverse((cost, node))) = temporary.pop()
        && node != target
    {
        if cost == labels.cost(node) {
            labels.scan(node, |head, cost| temporary.push(Reverse((cost, head))), budget)?;
        }
    }
    Ok(())
}
