//! The shortest path under one metric alone, which says how far a failed query was from an answer.
//!
//! It is one bidirectional Dijkstra search: O(m log n) time and O(n) space.

use crate::graph::{Arc, Node, Route, View, WEIGHT_CEILING, Weight};
use crate::problem::Answer;
use crate::runtime::Budget;
use crate::search::{Workspace, shortest_walk};

/// A shortest path by `weights`, one for each edge. An infinite one closes its edge.
pub fn solve(
    view: View<'_>,
    ends: (Node, Node),
    weights: &[Weight],
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Answer {
    let length = |arc: &Arc| weights[arc.edge as usize].min(WEIGHT_CEILING);
    let sides = [&mut workspace.forward, &mut workspace.backward];
    match shortest_walk(view, ends, length, WEIGHT_CEILING - 1, sides, budget) {
        Ok(walk) => Answer {
            routes: walk.map(|walk| Route::from_walk(ends.0, walk)).into_iter().collect(),
            ..Answer::default()
        },
        Err(stop) => Answer { stopped: Some(stop), ..Answer::default() },
    }
}
