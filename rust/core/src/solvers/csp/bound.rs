//! Step 1 of the exact solver: as few searches of the whole graph as will do.

use super::bounding_search::Scout;
use super::larac::{Hull, MOST_SEARCHES};
use super::state::{Solver, Steps};
use crate::graph::{Graph, Route, Totals, WEIGHT_CEILING, Weight};
use crate::lagrange::Weighting;
use crate::potentials::Guide;
use crate::runtime::{Budget, Stop};
use crate::search::{Stage, Workspace};

/// How much a typical arc's cost and its delay count in each guessed weighting.
const FIRST_GUESS: (Weight, Weight) = (3, 1);
const SECOND_GUESS: (Weight, Weight) = (3, 4);
/// A guess gives up at this many times the cost of typical arcs that use up the bound.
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

/// What the first searches found.
pub(super) struct Opening {
    pub feasible: Route,
    pub hull: Hull,
    pub sighting: Sighting,
    pub guides: Vec<Guide>,
}

/// None if no path is feasible.
///
/// LARAC opens with delay alone and cost alone, and neither corridor is thin as a rule. A guess
/// between them often gives a feasible path and a thin corridor in one search.
pub(super) fn open<S: Scout>(
    scout: &mut S,
    stage: Stage<'_>,
    max_delay: Weight,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Result<Option<Opening>, Stop> {
    let graph = stage.view.graph;
    let (weighting, limit) = guess(graph, max_delay, FIRST_GUESS);
    let Some(walk) = scout.shortest(stage, weighting, limit, workspace, budget)? else {
        let fastest = scout.shortest(stage, Weighting::DELAY, max_delay, workspace, budget)?;
        return Ok(fastest.map(|walk| {
            let feasible = stage.route(walk);
            let distance = feasible.totals.delay;
            let sighting = Sighting { weighting: Weighting::DELAY, distance, limit: max_delay };
            Opening {
                hull: Hull::new(feasible.totals, max_delay),
                feasible,
                sighting,
                guides: Vec::new(),
            }
        }));
    };
    let mut route = stage.route(walk);
    let sighting = Sighting { weighting, distance: weighting.of(route.totals), limit };
    let (mut found, mut guides) = (vec![(weighting, route.totals)], Vec::new());
    if route.totals.delay > max_delay && is_covered::<S>(graph, workspace) {
        // A guide must reach every node of a wanted path, and there is no incumbent to limit it by.
        let (weighting, _) = guess(graph, max_delay, SECOND_GUESS);
        let limit = weighting.of(graph.longest());
        if let Some(guide) = Guide::grow(stage, weighting, limit, budget)? {
            route = guide.route(stage);
            found.push((weighting, route.totals));
            guides.push(guide);
        }
    }
    if route.totals.delay > max_delay {
        let Some(walk) = scout.fastest_aside(stage, max_delay, workspace, budget)? else {
            return Ok(None);
        };
        route = stage.route(walk);
    } else {
        // The hull learns which weighting found its fast path only before it knows a slow one.
        found.reverse();
    }
    let mut hull = Hull::new(route.totals, max_delay);
    found.into_iter().for_each(|(weighting, totals)| hull.record(weighting, totals));
    Ok(Some(Opening { feasible: route, hull, sighting, guides }))
}

fn is_covered<S: Scout>(graph: &Graph, workspace: &Workspace) -> bool {
    S::covered(workspace) as f64 > MOST_COVERED * graph.node_count() as f64
}

/// The weighting under which a typical arc's cost and delay count as in `ratio`, and a weight
/// beyond which a feasible path is unlikely.
fn guess(graph: &Graph, max_delay: Weight, ratio: (Weight, Weight)) -> (Weighting, Weight) {
    let (typical, longest) = (graph.typical_arc(), graph.longest());
    if max_delay >= longest.delay {
        return (Weighting::COST, WEIGHT_CEILING);
    }
    let per_cost = typical.delay.saturating_mul(ratio.0);
    let weighting =
        Weighting::fitted(per_cost, typical.cost.saturating_mul(ratio.1), longest, graph);
    let cost = (REACH * max_delay as f64 * typical.cost as f64 / typical.delay as f64) as Weight;
    (weighting, weighting.of(Totals { cost: cost.min(longest.cost), delay: max_delay }))
}

impl Solver<'_, '_> {
    pub(super) fn close_in<S: Scout>(
        &mut self,
        mut scout: S,
        stage: Stage<'_>,
        mut sighting: Sighting,
        guides: Vec<Guide>,
    ) -> Result<(), Stop> {
        let graph = stage.view.graph;
        for _ in 0..MOST_SEARCHES {
            self.budget.spend(1)?;
            let Sighting { weighting, distance, limit } = sighting;
            self.best.prove(weighting.cost_bound(distance, self.best.max_delay));
            let Some(slack) = self.slack(weighting, distance, graph) else { return Ok(()) };
            if is_covered::<S>(graph, self.workspace) {
                break;
            }
            let next = self.hull.next(self.best.cost(), graph);
            let can_cut = slack.ceiling <= limit;
            if can_cut && (next.is_none() || slack.is_thin(S::THIN)) {
                let mut cut = |solver: &mut Self, ceiling, _| {
                    scout.corridor(stage, weighting, ceiling, solver.workspace, solver.budget)
                };
                let ended = (S::CUTS_AGAIN
                    && self.aspire(Steps::Coarse, weighting, distance, graph, &mut cut)?)
                    || self.cut_and_refine(weighting, distance, graph, &mut cut)?;
                return if ended { Ok(()) } else { self.refine(stage, slack.share, guides) };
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
        self.refine(stage, f64::INFINITY, guides)
    }
}
