//! The shortest path under one metric alone, which says how far a failed query was from an answer.
//!
//! It is one bidirectional Dijkstra search: O(m log n) time and O(n) space.

use crate::graph::{Arc, Route, WEIGHT_CEILING, Weight};
use crate::problem::Answer;
use crate::search::Task;

/// A shortest path by `weights`, one for each edge. An infinite one closes its edge.
pub fn solve(task: &mut Task, weights: &[Weight]) -> Answer {
    let length = |arc: &Arc| weights[arc.edge as usize].min(WEIGHT_CEILING);
    match task.shortest(length, WEIGHT_CEILING - 1) {
        Ok(walk) => Answer {
            routes: walk.map(|walk| Route::from_walk(task.ends.0, walk)).into_iter().collect(),
            ..Answer::default()
        },
        Err(stop) => Answer { stopped: Some(stop), ..Answer::default() },
    }
}
