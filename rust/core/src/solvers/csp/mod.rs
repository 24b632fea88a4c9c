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
//! It is exact because no step drops a wanted path, and it ends only when none is left. Every test
//! of that is in whole numbers. It ends because steps 1 and 2 are limited by counts, and then step
//! 3 runs to its end. The problem is NP-hard: time and space are those of a few searches as a rule,
//! and exponential at worst.

mod bound;
mod bounding_search;
mod contracted_graph;
mod incumbent;
mod label_setting;
mod larac;
mod pareto_set;
mod reduce;
mod refine;
mod state;

use self::bound::{Opening, open};
use self::bounding_search::{AStar, Bidirectional, BoundingSearch};
use self::incumbent::Incumbent;
use self::state::Solver;
use crate::graph::{INFINITE, Weight};
use crate::index::Hierarchy;
use crate::potentials::FixedPotentials;
use crate::problem::Answer;
use crate::search::Task;

/// Ends within this many typical arcs are solved without the hierarchy. More spares its start-up on
/// short queries, and wastes a longer probe on the others.
const NEAR: Weight = 24;

/// The cheapest path within the bound, and the fastest such. With a positive `gap`, any path
/// proven to cost at most `1 + gap` times the optimum.
///
/// `hierarchy` is the graph's, if it has one.
pub fn solve(
    task: &mut Task,
    hierarchy: Option<&Hierarchy>,
    max_delay: Weight,
    gap: f64,
) -> Answer {
    let Some(hierarchy) = hierarchy else { return solve_by(Bidirectional, task, max_delay, gap) };
    let near = task.view.graph.typical_arc().delay.saturating_mul(NEAR).min(max_delay);
    if near == max_delay || task.shortest(|arc| arc.delay, near) != Ok(None) {
        return solve_by(Bidirectional, task, max_delay, gap);
    }
    let mut cache = std::mem::take(&mut task.workspace.potentials);
    let fixed = &mut hierarchy.towards(task.ends.1, &mut cache);
    let answer = solve_with_potentials(task, fixed, max_delay, gap);
    task.workspace.potentials = cache;
    answer
}

/// As [`solve`], with `fixed` potentials to the target.
pub(crate) fn solve_with_potentials(
    task: &mut Task,
    fixed: &mut impl FixedPotentials,
    max_delay: Weight,
    gap: f64,
) -> Answer {
    solve_by(AStar(fixed), task, max_delay, gap)
}

fn solve_by(
    mut bounding: impl BoundingSearch,
    task: &mut Task,
    max_delay: Weight,
    gap: f64,
) -> Answer {
    let Opening { feasible, larac, last_search, potentials } =
        match open(&mut bounding, task, max_delay) {
            Ok(Some(opening)) => opening,
            ended => return Answer { stopped: ended.err(), ..Answer::default() },
        };
    let (instance, Task { view, workspace, budget, .. }) = (task.instance(), task);
    let best = Incumbent::new(feasible, max_delay, gap, view.graph);
    let mut solver = Solver { best, larac, deepened: None, cuts: 0, labels: 0, workspace, budget };
    let stopped = solver.bound(bounding, instance, last_search, potentials).err();
    if stopped.is_none() {
        solver.best.prove(INFINITE);
    }
    let Incumbent { route, lower_bound, .. } = solver.best;
    Answer { routes: vec![route], lower_bound, stopped, labels: solver.labels, sweeps: 0 }
}
