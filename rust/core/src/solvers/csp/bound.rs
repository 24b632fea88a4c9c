//! Step 1: a first incumbent and a lower bound, from as few searches of the whole graph as will do.
//!
//! Each turn is one of LARAC's, at the price of one bounding search. The lightest path's weight
//! bounds the cost of every feasible one. Space is O(n).

use super::bounding_search::BoundingSearch;
use super::larac::{Larac, MOST_SEARCHES};
use super::reduce::Lightest;
use super::state::{Solver, Steps};
use crate::graph::{Graph, Route, Totals, WEIGHT_CEILING, Weight};
use crate::lagrange::Multiplier;
use crate::potentials::ReverseTree;
use crate::runtime::Stop;
use crate::search::{Instance, Task, Workspace};

/// How much a typical arc's cost and its delay count in each guessed multiplier. More on the cost
/// gives a thinner corridor under a loose bound, and a feasible path less often.
const FIRST_GUESS: (Weight, Weight) = (3, 1);
/// The same for the second guess, which follows a path that was too slow.
const SECOND_GUESS: (Weight, Weight) = (3, 4);
/// A guess gives up at this many times the cost of typical arcs that use up the bound. More finds a
/// path more often, and wastes more on a query that has none.
const REACH: f64 = 3.0;
/// Once a search reaches this share of the nodes, whole trees take over. They cost more than a
/// search, and are worth more.
const MOST_COVERED: f64 = 0.75;

/// The last bounding search, whose corridor can be cut.
#[derive(Clone, Copy)]
pub(super) struct SearchResult {
    multiplier: Multiplier,
    distance: Weight,
    /// How far it was allowed to look.
    limit: Weight,
}

/// What the first searches found.
pub(super) struct Opening {
    pub feasible: Route,
    pub larac: Larac,
    pub last_search: SearchResult,
    pub potentials: Vec<ReverseTree>,
}

/// None if no path is feasible.
///
/// LARAC opens with delay alone and cost alone, and neither corridor is thin as a rule. A guess
/// between them often gives a feasible path and a thin corridor in one search.
pub(super) fn open<S: BoundingSearch>(
    bounding: &mut S,
    task: &mut Task,
    max_delay: Weight,
) -> Result<Option<Opening>, Stop> {
    let (instance, graph) = (task.instance(), task.view.graph);
    let (multiplier, limit) = guess(graph, max_delay, FIRST_GUESS);
    let Some(walk) = bounding.shortest(task, multiplier, limit)? else {
        let fastest = bounding.shortest(task, Multiplier::DELAY, max_delay)?;
        return Ok(fastest.map(|walk| {
            let feasible = instance.route(walk);
            let distance = feasible.totals.delay;
            let last_search =
                SearchResult { multiplier: Multiplier::DELAY, distance, limit: max_delay };
            Opening {
                larac: Larac::new(feasible.totals, max_delay),
                feasible,
                last_search,
                potentials: Vec::new(),
            }
        }));
    };
    let mut route = instance.route(walk);
    let last_search = SearchResult { multiplier, distance: multiplier.of(route.totals), limit };
    let (mut found, mut potentials) = (vec![(multiplier, route.totals)], Vec::new());
    if route.totals.delay > max_delay && is_covered::<S>(graph, task.workspace) {
        // A potential must reach every node of a wanted path, and there is no incumbent to limit it
        // by.
        let (multiplier, _) = guess(graph, max_delay, SECOND_GUESS);
        let limit = multiplier.of(graph.longest());
        if let Some(potential) = ReverseTree::grow(instance, multiplier, limit, task.budget)? {
            route = potential.route(instance);
            found.push((multiplier, route.totals));
            potentials.push(potential);
        }
    }
    if route.totals.delay > max_delay {
        let Some(walk) = bounding.fastest_aside(task, max_delay)? else {
            return Ok(None);
        };
        route = instance.route(walk);
    } else {
        // LARAC learns which multiplier found its fast path only before it knows a slow one.
        found.reverse();
    }
    let mut larac = Larac::new(route.totals, max_delay);
    found.into_iter().for_each(|(multiplier, totals)| larac.record(multiplier, totals));
    Ok(Some(Opening { feasible: route, larac, last_search, potentials }))
}

fn is_covered<S: BoundingSearch>(graph: &Graph, workspace: &Workspace) -> bool {
    S::covered(workspace) as f64 > MOST_COVERED * graph.node_count() as f64
}

/// The multiplier under which a typical arc's cost and delay count as in `ratio`, and a weight
/// beyond which a feasible path is unlikely.
fn guess(graph: &Graph, max_delay: Weight, ratio: (Weight, Weight)) -> (Multiplier, Weight) {
    let (typical, longest) = (graph.typical_arc(), graph.longest());
    if max_delay >= longest.delay {
        return (Multiplier::COST, WEIGHT_CEILING);
    }
    let per_cost = typical.delay.saturating_mul(ratio.0);
    let multiplier =
        Multiplier::fitted(per_cost, typical.cost.saturating_mul(ratio.1), longest, graph);
    let cost = (REACH * max_delay as f64 * typical.cost as f64 / typical.delay as f64) as Weight;
    (multiplier, multiplier.of(Totals { cost: cost.min(longest.cost), delay: max_delay }))
}

impl Solver<'_, '_> {
    pub(super) fn bound<S: BoundingSearch>(
        &mut self,
        mut bounding: S,
        instance: Instance<'_>,
        mut last_search: SearchResult,
        potentials: Vec<ReverseTree>,
    ) -> Result<(), Stop> {
        let graph = instance.view.graph;
        for _ in 0..MOST_SEARCHES {
            self.budget.spend(1)?;
            let SearchResult { multiplier, distance, limit } = last_search;
            self.best.prove(multiplier.cost_bound(distance, self.best.max_delay));
            let lightest = Lightest { multiplier, distance, graph };
            let Some(slack) = self.slack(lightest) else { return Ok(()) };
            if is_covered::<S>(graph, self.workspace) {
                break;
            }
            let next = self.larac.next(self.best.cost(), graph);
            let can_cut = slack.ceiling <= limit;
            if can_cut && (next.is_none() || slack.is_thin(S::THIN)) {
                let mut cut = |solver: &mut Self, ceiling, _| {
                    let task = &mut Task::on(instance, solver.workspace, solver.budget);
                    bounding.corridor(task, multiplier, ceiling)
                };
                let ended = (S::CUTS_AGAIN && self.deepen(Steps::Coarse, lightest, &mut cut)?)
                    || self.cut_and_refine(lightest, &mut cut)?;
                return if ended { Ok(()) } else { self.refine(instance, slack.share, potentials) };
            }
            let searched = next.unwrap_or(multiplier);
            let Some(limit) = self.best.ceiling(searched) else { return Ok(()) };
            let task = &mut Task::on(instance, self.workspace, self.budget);
            let Some(walk) = bounding.shortest(task, searched, limit)? else {
                return Ok(());
            };
            let route = instance.route(walk);
            last_search =
                SearchResult { multiplier: searched, distance: searched.of(route.totals), limit };
            self.larac.record(searched, route.totals);
            self.best.offer(route);
        }
        self.refine(instance, f64::INFINITY, potentials)
    }
}
