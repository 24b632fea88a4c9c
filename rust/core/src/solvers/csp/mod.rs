//! The exact solver: a label-setting search under Lagrangian bounds.
//!
//! Trees cost more than labels on most queries, so the solver shrinks the graph before it labels.
//!
//! 1. It follows LARAC's multipliers (`bound`, `larac`) with searches that visit little (`bounding`).
//!    Each gives a path, perhaps a better incumbent, and a lower bound.
//! 2. Once the bound is close, every better path lies in a thin corridor around the shortest
//!    one. That is copied out (`reduce`), and LARAC goes on there with whole trees (`refine`).
//! 3. A label search over what is left settles the answer (`labels`).
//!
//! The problem is NP-hard: time and space are those of the labels, exponential at worst.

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
use crate::graph::{INFINITE, View, Weight};
use crate::index::Hierarchy;
use crate::potentials::FixedPotentials;
use crate::problem::{Answer, Query};
use crate::runtime::Budget;
use crate::search::{Instance, Workspace, shortest_walk};

/// Ends within this many typical arcs are solved sooner without a hierarchy than it starts up.
const NEAR: Weight = 24;

/// The cheapest path within the bound, and the fastest such. With a positive `gap`, any path
/// proven to cost at most `1 + gap` times the optimum.
pub fn solve(
    view: View<'_>,
    query: Query,
    gap: f64,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Answer {
    solve_by(Bidirectional, view, query, gap, workspace, budget)
}

/// As [`solve`], with `fixed` that primary to the query's target.
pub(crate) fn solve_with_potentials(
    view: View<'_>,
    fixed: &mut impl FixedPotentials,
    query: Query,
    gap: f64,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Answer {
    solve_by(AStar(fixed), view, query, gap, workspace, budget)
}

/// As [`solve`], with the graph's hierarchy if it has one.
pub fn solve_prepared(
    view: View<'_>,
    hierarchy: Option<&Hierarchy>,
    query: Query,
    gap: f64,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Answer {
    let Some(hierarchy) = hierarchy else { return solve(view, query, gap, workspace, budget) };
    let near = view.graph.typical_arc().delay.saturating_mul(NEAR).min(query.max_delay);
    let sides = [&mut workspace.forward, &mut workspace.backward];
    let ends = (query.source, query.target);
    if near == query.max_delay
        || shortest_walk(view, ends, |arc| arc.delay, near, sides, budget) != Ok(None)
    {
        return solve(view, query, gap, workspace, budget);
    }
    let mut cache = std::mem::take(&mut workspace.potentials);
    let fixed = &mut hierarchy.towards(query.target, &mut cache);
    let answer = solve_with_potentials(view, fixed, query, gap, workspace, budget);
    workspace.potentials = cache;
    answer
}

fn solve_by(
    mut bounding: impl BoundingSearch,
    view: View<'_>,
    query: Query,
    gap: f64,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Answer {
    let instance = Instance::whole(view, (query.source, query.target));
    let Opening { feasible, larac, last_search, potentials } =
        match open(&mut bounding, instance, query.max_delay, workspace, budget) {
            Ok(Some(opening)) => opening,
            ended => return Answer { stopped: ended.err(), ..Answer::default() },
        };
    let best = Incumbent::new(feasible, query.max_delay, gap, view.graph);
    let mut solver = Solver { best, larac, deepened: None, cuts: 0, labels: 0, workspace, budget };
    let stopped = solver.bound(bounding, instance, last_search, potentials).err();
    if stopped.is_none() {
        solver.best.prove(INFINITE);
    }
    let Incumbent { route, lower_bound, .. } = solver.best;
    Answer { routes: vec![route], lower_bound, stopped, labels: solver.labels, sweeps: 0 }
}
