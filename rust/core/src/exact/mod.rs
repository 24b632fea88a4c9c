//! The exact solver: a label-setting search under Lagrangian bounds.
//!
//! Trees cost more than labels on most queries, so the solver shrinks the graph before it labels.
//!
//! 1. It follows LARAC's weightings with searches from both ends. Each gives a path, perhaps a
//!    better incumbent, and a lower bound.
//! 2. Once the bound is close, every better path lies in a thin corridor around the shortest
//!    one. The corridor is copied out, and LARAC goes on there with whole trees (`refine`).
//! 3. A label search over what is left settles the answer (`labels`).
//!
//! The problem is NP-hard: time and space are those of the labels, exponential at worst.

mod hull;
mod incumbent;
mod labels;
mod refine;

use self::hull::Hull;
use self::incumbent::Incumbent;
use crate::budget::{Budget, Stop};
use crate::graph::{Arc, INFINITE, Weight};
use crate::query::{Answer, Query};
use crate::region::{Corridor, Narrowed, Region, Stage};
use crate::search::shortest_walk;
use crate::view::View;
use crate::weighting::Weighting;
use crate::workspace::Workspace;

pub(crate) fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}

/// The cheapest path within the bound, and the fastest such. With a positive `gap`, any path
/// proven to cost at most `1 + gap` times the optimum.
pub fn solve(
    view: View<'_>,
    query: Query,
    gap: f64,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Answer {
    let Query { source, target, max_delay } = query;
    let stage = Stage { view, source, target, originals: None };
    let fastest = match from_both_ends(stage, Weighting::DELAY, max_delay, workspace, budget) {
        Ok(Some(walk)) => stage.route(walk),
        Ok(None) => return Answer::default(),
        Err(stop) => return Answer { stopped: Some(stop), ..Answer::default() },
    };
    let hull = Hull::new(fastest.totals, max_delay);
    let best = Incumbent::new(fastest, max_delay, gap);
    let mut solver = Solver { best, hull, labels: 0, workspace, budget };
    let stopped = solver.close_in(stage).err();
    solver.into_answer(stopped)
}

fn from_both_ends(
    stage: Stage<'_>,
    weighting: Weighting,
    limit: Weight,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Result<Option<Vec<Arc>>, Stop> {
    let sides = [&mut workspace.forward, &mut workspace.backward];
    shortest_walk(
        stage.view,
        (stage.source, stage.target),
        weighting.length(),
        limit,
        sides,
        budget,
    )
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
    fn into_answer(mut self, stopped: Option<Stop>) -> Answer {
        if stopped.is_none() {
            self.best.prove(INFINITE);
        }
        let Incumbent { route, lower_bound, .. } = self.best;
        Answer { routes: vec![route], lower_bound, stopped, labels: self.labels, sweeps: 0 }
    }

    /// Step 1. The workspace holds the two searches that found the incumbent.
    fn close_in(&mut self, stage: Stage<'_>) -> Result<(), Stop> {
        let graph = stage.view.graph;
        let mut distance = self.best.route.totals.delay;
        loop {
            let weighting = self.hull.latest;
            let Some(ceiling) = self.best.ceiling(weighting).filter(|&ceiling| ceiling >= distance)
            else {
                return Ok(());
            };
            let covered =
                self.workspace.forward.reached().len() + self.workspace.backward.reached().len();
            if knob("TRACE", 0.0) > 0.0 {
                eprintln!(
                    "both {weighting:?} slack {:.5} covered {covered} work {}",
                    slack(ceiling, distance),
                    self.budget.work()
                );
            }
            // Two searches that cover the graph cost as much as a tree, which is worth more.
            if covered as f64 > knob("COVER", 0.75) * graph.node_count() as f64 {
                return self.refine(stage);
            }
            if self.hull.is_closed() || slack(ceiling, distance) <= knob("THIN1", 0.05) {
                return match self.corridor_between_searches(stage, ceiling)? {
                    Narrowed::Empty => Ok(()),
                    Narrowed::TooWide => self.refine(stage),
                    Narrowed::Region(region) => self.refine(region.stage()),
                };
            }
            let weighting = self.hull.next(graph).expect("the hull is not closed");
            let Some(ceiling) = self.best.ceiling(weighting) else { return Ok(()) };
            let Some(walk) =
                from_both_ends(stage, weighting, ceiling, self.workspace, self.budget)?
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

    /// Carries the backward search on, only where the forward one leaves room for a wanted path.
    fn corridor_between_searches(
        &mut self,
        stage: Stage<'_>,
        ceiling: Weight,
    ) -> Result<Narrowed, Stop> {
        let Workspace { forward, backward, numbers } = &mut *self.workspace;
        let length = self.hull.latest.length();
        let has_room = |node, to_go: Weight| {
            let so_far = forward.tree().distance(node).min(forward.radius());
            (to_go.saturating_add(so_far) <= ceiling).then_some(to_go)
        };
        while backward.step(stage.view, length, has_room, self.budget)?.is_some() {}
        let corridor = Corridor { length, ceiling, to_go: |node| backward.tree().distance(node) };
        let most_nodes = stage.view.graph.node_count() / 2;
        Region::narrow(stage, corridor, most_nodes, (forward, numbers), self.budget)
    }
}
