//! The shortest path under one metric alone, which says how far a failed query was from an answer.

use crate::budget::Budget;
use crate::graph::{Arc, Node, WEIGHT_CEILING, Weight};
use crate::query::Answer;
use crate::route::Route;
use crate::search::shortest_walk;
use crate::view::View;
use crate::workspace::Workspace;

/// A shortest path by `weights`, one for each edge. An infinite one closes its edge.
pub fn least(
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
