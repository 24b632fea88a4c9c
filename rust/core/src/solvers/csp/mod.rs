//! The constrained shortest path (CSP): the cheapest path whose delay is within one bound.
//!
//! This is the default solver. It joins LARAC (Jüttner, Szviatovszki, Mécs and Rajkó, 2001) to
//! label setting under Lagrangian bounds, with the graph reduction of Beasley and Christofides
//! (1989). Under a multiplier, a path *weighs* `per_cost·cost + per_delay·delay`. A path is
//! *wanted* if it would beat the incumbent, the best path known. No wanted path weighs more than a
//! *ceiling*, and the nodes and arcs of the paths within it form a *corridor*. The *slack* is the
//! ceiling's lead over the lightest path.
//!
//! Shortest-path trees cost more than labels on most queries, so the graph is reduced first.
//!
//! 1. **Bound** (`bound.rs`). LARAC (`larac.rs`) picks multipliers, and for each a search that
//!    visits little of the graph (`bounding_search.rs`) finds the lightest path. That gives a lower
//!    bound, and perhaps a better incumbent (`incumbent.rs`).
//! 2. **Reduce** (`reduce.rs`, `refine.rs`). Once the slack is small, the corridor is copied out.
//!    LARAC goes on there with whole reverse trees, each of which may reduce it again. Where the
//!    incumbent is poor, threshold deepening first tries corridors for a cost nearer the bound.
//! 3. **Label** (`label_setting.rs`). Labels are made in order of their Lagrangian bound, only at
//!    branch nodes (`contracted_graph.rs`). The trees prune them, and complete them into
//!    incumbents.
//!
//! On a prepared graph, `indexed.rs` comes first.
//!
//! It is exact because no step drops a wanted path, and it ends only when none is left. Every test
//! of that is in whole numbers. It ends because steps 1 and 2 are limited by counts, and then step
//! 3 runs to its end. The problem is NP-hard: time and space are those of a few searches as a rule,
//! and exponential at worst.

mod bound;
mod bounding_search;
mod contracted_graph;
mod incumbent;
mod indexed;
mod label_setting;
mod larac;
mod pareto_set;
mod reduce;
mod refine;
mod state;
mod steps;

use self::bounding_search::{AStar, Bidirectional};
pub(crate) use self::indexed::is_near;
use self::steps::{Goal, solve_by};
use crate::graph::Weight;
use crate::index::Hierarchy;
use crate::potentials::FixedPotentials;
use crate::problem::Answer;
use crate::search::Task;

/// The cheapest path within the bound, and the fastest such. With a positive `gap`, any path
/// proven to cost at most `1 + gap` times the optimum.
///
/// `hierarchy` is the graph's, if it has one, and the task's view bars all that its own does.
pub fn solve(
    task: &mut Task,
    hierarchy: Option<&Hierarchy>,
    max_delay: Weight,
    gap: f64,
) -> Answer {
    match hierarchy {
        Some(hierarchy) => indexed::solve(task, hierarchy, Goal::new(max_delay, gap), true),
        None => solve_by(Bidirectional, task, Goal::new(max_delay, gap)),
    }
}

/// As [`solve`], but the route may have only its totals.
pub(crate) fn solve_for_totals(
    task: &mut Task,
    hierarchy: &Hierarchy,
    max_delay: Weight,
    gap: f64,
) -> Answer {
    indexed::solve(task, hierarchy, Goal::new(max_delay, gap), false)
}

/// As [`solve`], with `fixed` potentials to the target.
pub(crate) fn solve_with_potentials(
    task: &mut Task,
    fixed: &mut impl FixedPotentials,
    max_delay: Weight,
    gap: f64,
) -> Answer {
    solve_by(AStar(fixed), task, Goal::new(max_delay, gap))
}
