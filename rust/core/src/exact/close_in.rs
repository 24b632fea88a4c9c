//! Step 1 of the exact solver: as few searches of the whole graph as will do.

use super::Solver;
use super::hull::Hull;
use super::scout::Scout;
use crate::budget::{Budget, Stop};
use crate::graph::{Graph, Totals, WEIGHT_CEILING, Weight};
use crate::region::Stage;
use crate::route::Route;
use crate::weighting::Weighting;
use crate::workspace::Workspace;

/// In the first guess, a typical arc's cost counts this many times its delay.
const LEAN: Weight = 3;
/// The first guess gives up at this many times the cost of typical arcs that use up the bound.
const REACH: f64 = 3.0;
/// A search that reaches this share of the nodes costs as much as a tree, which is worth more.
const MOST_COVERED: f64 = 0.75;

/// The search whose corridor the scout can cut.
#[derive(Clone, Copy)]
pub(super) struct Sighting {
    weighting: Weighting,
    distance: Weight,
    /// How far it was allowed to look.
    limit: Weight,
}

/// A first feasible path, if there is any.
///
/// LARAC opens with delay alone and cost alone, and neither corridor is thin as a rule. A guess
/// between them often gives a feasible path and a thin corridor in one search.
pub(super) fn open(
    scout: &mut impl Scout,
    stage: Stage<'_>,
    max_delay: Weight,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Result<Option<(Route, Hull, Sighting)>, Stop> {
    let (weighting, limit) = first_guess(stage.view.graph, max_delay);
    let Some(walk) = scout.shortest(stage, weighting, limit, workspace, budget)? else {
        let Some(walk) = scout.shortest(stage, Weighting::DELAY, max_delay, workspace, budget)?
        else {
            return Ok(None);
        };
        let fastest = stage.route(walk);
        let sighting = Sighting {
            weighting: Weighting::DELAY,
            distance: fastest.totals.delay,
            limit: max_delay,
        };
        let hull = Hull::new(fastest.totals, max_delay);
        return Ok(Some((fastest, hull, sighting)));
    };
    let mut route = stage.route(walk);
    let found = route.totals;
    if found.delay > max_delay {
        let Some(walk) = scout.fastest_aside(stage, max_delay, workspace, budget)? else {
            return Ok(None);
        };
        route = stage.route(walk);
    }
    let mut hull = Hull::new(route.totals, max_delay);
    hull.record(weighting, found);
    Ok(Some((route, hull, Sighting { weighting, distance: weighting.of(found), limit })))
}

/// A weighting that leans towards cost, and a weight beyond which a feasible path is unlikely.
fn first_guess(graph: &Graph, max_delay: Weight) -> (Weighting, Weight) {
    let (typical, longest) = (graph.typical_arc(), graph.longest());
    if max_delay >= longest.delay {
        return (Weighting::COST, WEIGHT_CEILING);
    }
    let per_cost = typical.delay.saturating_mul(LEAN);
    let weighting = Weighting::fitted(per_cost, typical.cost, longest, graph);
    let cost = (REACH * max_delay as f64 * typical.cost as f64 / typical.delay as f64) as Weight;
    (weighting, weighting.of(Totals { cost: cost.min(longest.cost), delay: max_delay }))
}

impl Solver<'_, '_> {
    pub(super) fn close_in<S: Scout>(
        &mut self,
        mut scout: S,
        stage: Stage<'_>,
        mut sighting: Sighting,
    ) -> Result<(), Stop> {
        let graph = stage.view.graph;
        loop {
            let Sighting { weighting, distance, limit } = sighting;
            self.best.prove(weighting.cost_bound(distance, self.best.max_delay));
            let Some(slack) = self.slack(weighting, distance, graph) else { return Ok(()) };
            if S::covered(self.workspace) as f64 > MOST_COVERED * graph.node_count() as f64 {
                return self.refine(stage, f64::INFINITY);
            }
            let next = self.hull.next(self.best.route.totals.cost, graph);
            let can_cut = slack.ceiling <= limit;
            if can_cut && (next.is_none() || slack.is_thin(S::THIN)) {
                let mut cut = |solver: &mut Self, ceiling, _| {
                    scout.corridor(stage, weighting, ceiling, solver.workspace, solver.budget)
                };
                let ended = (S::CUTS_AGAIN && self.aspire(weighting, distance, graph, &mut cut)?)
                    || self.cut_and_refine(weighting, distance, graph, &mut cut)?;
                return if ended { Ok(()) } else { self.refine(stage, slack.share) };
            }
            let searched = next.unwrap_or(weighting);
            let Some(limit) = self.best.ceiling(searched) else { return Ok(()) };
            let Some(walk) = scout.shortest(stage, searched, limit, self.workspace, self.budget)?
            else {
                return Ok(());
            };
            let route = stage.route(walk);
            sighting = Sighting { weighting: searched, distance: searched.of(route.totals), limit };
            self.hull.record(searched, route.totals);
            self.best.offer(route);
        }
    }
}
