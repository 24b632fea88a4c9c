//! The exact solver: a label-setting search under Lagrangian bounds.
//!
//! Trees cost more than labels on most queries, so the solver shrinks the graph before it labels.
//!
//! 1. It follows LARAC's weightings with searches that visit little (`scout`). Each gives a
//!    path, perhaps a better incumbent, and a lower bound.
//! 2. Once the bound is close, every better path lies in a thin corridor around the shortest
//!    one. The corridor is copied out, and LARAC goes on there with whole trees (`refine`).
//! 3. A label search over what is left settles the answer (`labels`).
//!
//! The problem is NP-hard: time and space are those of the labels, exponential at worst.

mod hull;
mod incumbent;
mod labels;
mod refine;
mod scout;

use self::hull::Hull;
use self::incumbent::Incumbent;
use self::scout::{BothEnds, Guided, Scout};
use crate::budget::{Budget, Stop};
use crate::graph::{Arc, INFINITE, Weight};
use crate::hierarchy::Hierarchy;
use crate::lanes::Lanes;
use crate::query::{Answer, Query};
use crate::region::{Narrowed, Stage};
use crate::view::View;
use crate::weighting::Weighting;
use crate::workspace::Workspace;

pub(crate) fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}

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
    solve_by(BothEnds, view, query, gap, workspace, budget)
}

/// As [`solve`], with `lanes` that lead to the query's target.
pub fn solve_guided(
    view: View<'_>,
    lanes: &mut impl Lanes,
    query: Query,
    gap: f64,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Answer {
    solve_by(Guided(lanes), view, query, gap, workspace, budget)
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
    let near = view.graph.typical(|arc| arc.delay).saturating_mul(NEAR).min(query.max_delay);
    let fastest = BothEnds.shortest(stage(view, query), Weighting::DELAY, near, workspace, budget);
    if fastest != Ok(None) || near == query.max_delay {
        return solve_after(fastest, BothEnds, view, query, gap, workspace, budget);
    }
    let mut cache = std::mem::take(&mut workspace.lanes);
    let lanes = &mut hierarchy.towards(query.target, &mut cache);
    let answer = solve_guided(view, lanes, query, gap, workspace, budget);
    workspace.lanes = cache;
    answer
}

fn stage(view: View<'_>, query: Query) -> Stage<'_> {
    Stage { view, source: query.source, target: query.target, originals: None }
}

fn solve_by(
    mut scout: impl Scout,
    view: View<'_>,
    query: Query,
    gap: f64,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Answer {
    let fastest =
        scout.shortest(stage(view, query), Weighting::DELAY, query.max_delay, workspace, budget);
    solve_after(fastest, scout, view, query, gap, workspace, budget)
}

/// `fastest` is what `scout` has just found under the delay alone.
fn solve_after(
    fastest: Result<Option<Vec<Arc>>, Stop>,
    scout: impl Scout,
    view: View<'_>,
    query: Query,
    gap: f64,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Answer {
    let stage = stage(view, query);
    let Ok(Some(walk)) = fastest else {
        return Answer { stopped: fastest.err(), ..Answer::default() };
    };
    let best = Incumbent::new(stage.route(walk), query.max_delay, gap);
    let hull = Hull::new(best.route.totals, query.max_delay);
    let mut solver = Solver { best, hull, labels: 0, workspace, budget };
    let stopped = solver.close_in(scout, stage).err();
    if stopped.is_none() {
        solver.best.prove(INFINITE);
    }
    let Incumbent { route, lower_bound, .. } = solver.best;
    Answer { routes: vec![route], lower_bound, stopped, labels: solver.labels, sweeps: 0 }
}

/// Its methods return `Ok` once no wanted path is left on the stage that they were given.
struct Solver<'a, 'b> {
    best: Incumbent,
    hull: Hull,
    labels: u64,
    workspace: &'a mut Workspace,
    budget: &'a mut Budget<'b>,
}

/// By what share of the shortest distance a wanted path may be longer.
fn slack(ceiling: Weight, distance: Weight) -> f64 {
    (ceiling - distance) as f64 / distance.max(1) as f64
}

impl Solver<'_, '_> {
    /// Step 1.
    fn close_in<S: Scout>(&mut self, mut scout: S, stage: Stage<'_>) -> Result<(), Stop> {
        let graph = stage.view.graph;
        let mut distance = self.best.route.totals.delay;
        loop {
            let weighting = self.hull.latest;
            let Some(ceiling) = self.best.ceiling(weighting).filter(|&ceiling| ceiling >= distance)
            else {
                return Ok(());
            };
            let covered = S::covered(self.workspace);
            if knob("TRACE", 0.0) > 0.0 {
                eprintln!(
                    "both {weighting:?} slack {:.5} covered {covered} work {}",
                    slack(ceiling, distance),
                    self.budget.work()
                );
            }
            // A search that covers the graph costs as much as a tree, which is worth more.
            if covered as f64 > knob("COVER", 0.75) * graph.node_count() as f64 {
                return self.refine(stage);
            }
            if self.hull.is_closed() || slack(ceiling, distance) <= S::thin() {
                return match scout.corridor(
                    stage,
                    weighting,
                    ceiling,
                    self.workspace,
                    self.budget,
                )? {
                    Narrowed::Empty => Ok(()),
                    Narrowed::TooWide => self.refine(stage),
                    Narrowed::Region(region) => self.refine(region.stage()),
                };
            }
            let weighting = self.hull.next(graph).expect("the hull is not closed");
            let Some(ceiling) = self.best.ceiling(weighting) else { return Ok(()) };
            let Some(walk) =
                scout.shortest(stage, weighting, ceiling, self.workspace, self.budget)?
            else {
                return Ok(());
            };
            let route = stage.route(walk);
            distance = weighting.of(route.totals);
            self.hull.record(weighting, route.totals);
            self.best.offer(route);
            self.best.prove(weighting.cost_bound(distance, self.best.max_delay));
        }
    }
}
