//! The CSP on a prepared graph, by the quickest way that the index allows.
//!
//! 1. Ends that are a few arcs apart are solved without it.
//! 2. Its shortcuts give the answer on its own view, which stands on any view that admits it.
//! 3. Where it has a core, the default solver runs on overlays, under rising thresholds. If
//!    its labels grow too many, labelling by halves finishes the overlay.
//! 4. Otherwise the default solver runs on the graph, with the index's lower bounds.

use super::bounding_search::{AStar, Bidirectional};
use super::steps::{Goal, solve_by, try_by};
use crate::graph::{Totals, View, WEIGHT_CEILING, Weight};
use crate::index::{Hierarchy, Overlays};
use crate::problem::{Answer, bound_that_proves};
use crate::runtime::Stop;
use crate::search::Task;

/// Ends are near if their delay is within so many typical arcs: the square root of the index's
/// start-up, divided by this. Less spares that start-up on more queries, and wastes a longer probe
/// on the others.
const NEAR: Weight = 12;
/// The same where the shortcuts alone may not give the answer.
const NEAR_WITHOUT_SHORTCUTS: Weight = 6;
/// Labelling by halves takes over an overlay after the index's patience for each arc, and for this
/// many besides. More spares its start-up on small overlays, and wastes labels on hard ones.
const START_UP_IN_ARCS: u64 = 1700;

/// Unless `unpack`, the route may lack its nodes and edges.
pub(super) fn solve(
    task: &mut Task,
    hierarchy: &Hierarchy,
    mut goal: Goal,
    unpack: bool,
) -> Answer {
    let (view, query) = (task.view, task.query(goal.max_delay));
    let is_own_view = hierarchy.filter().includes(view.filter);
    if is_near(task, hierarchy, goal.max_delay) {
        return solve_by(Bidirectional, task, goal);
    }
    let mut cramped = None;
    match hierarchy.cheapest(view.graph, query, unpack || !is_own_view, task.budget) {
        Err(stop) => return Answer { stopped: Some(stop), ..Answer::default() },
        Ok(Some(answer)) if is_own_view || answer.routes.iter().all(|route| view.admits(route)) => {
            return answer;
        }
        Ok(Some(answer)) => goal.least = view.graph.ties().cheapest(answer.lower_bound),
        Ok(None) if is_own_view => {
            let (mut numbers, mut answer) =
                (std::mem::take(&mut task.workspace.ranks), Answer::default());
            numbers.resize(view.graph.node_count(), 0);
            let ended = on_overlays(task, (hierarchy, &mut numbers), goal, &mut answer);
            task.workspace.ranks = numbers;
            answer.stopped = ended.err();
            match ended {
                // The default solver completes its labels as it goes, so it makes more of the room.
                Err(Stop::Memory) => cramped = Some(answer),
                Ok(false) => {}
                _ => return answer,
            }
        }
        Ok(None) => {}
    }
    let mut cache = std::mem::take(&mut task.workspace.potentials);
    let fixed = &mut hierarchy.towards(query.target, &mut cache);
    let answer = solve_by(AStar(fixed), task, goal);
    task.workspace.potentials = cache;
    let cost = |answer: &Answer| answer.routes.first().map_or(Weight::MAX, |at| at.totals.cost);
    let is_cut_short = answer.stopped.is_some_and(|stop| stop != Stop::Cancelled);
    cramped.filter(|first| is_cut_short && cost(first) < cost(&answer)).unwrap_or(answer)
}

/// Whether the task is quicker without the index.
pub(crate) fn is_near(task: &mut Task, hierarchy: &Hierarchy, max_delay: Weight) -> bool {
    let has_shortcuts = hierarchy.core_size() == 0;
    let arcs =
        hierarchy.start_up().isqrt() / if has_shortcuts { NEAR } else { NEAR_WITHOUT_SHORTCUTS };
    let near = task.view.graph.typical_arc().delay.saturating_mul(arcs);
    max_delay <= near || task.shortest(|arc| arc.delay, near) != Ok(None)
}

/// Keeps `answer` up to date. False if an overlay could not be made.
///
/// It ends with the thresholds, or as soon as one reaches the cost of a known path.
fn on_overlays(
    task: &mut Task,
    (hierarchy, numbers): (&Hierarchy, &mut [u32]),
    goal: Goal,
    answer: &mut Answer,
) -> Result<bool, Stop> {
    let (query, Task { view: View { graph, .. }, workspace, budget, .. }) =
        (task.query(goal.max_delay), task);
    let Some(mut overlays) = Overlays::new(hierarchy, query, numbers, budget)? else {
        return Ok(false);
    };
    let Some(mut thresholds) = overlays.thresholds(graph) else { return Ok(true) };
    loop {
        let known = answer.routes.first().map_or(WEIGHT_CEILING, |route| route.totals.cost);
        let threshold = thresholds.next().min(known);
        let cost = graph.ties().dearest(threshold).min(WEIGHT_CEILING);
        let most = Totals { cost, delay: goal.max_delay };
        let Some(overlay) = overlays.within(graph, most, budget)? else { return Ok(false) };
        let view = View::whole(&overlay.graph);
        let task = &mut Task { view, ends: overlay.ends, workspace, budget };
        let effort =
            hierarchy.patience.saturating_mul(overlay.graph.arc_count() as u64 + START_UP_IN_ARCS);
        let (mut found, gave_up) = try_by(
            Bidirectional,
            task,
            Goal { least: answer.lower_bound, threshold, ..goal },
            effort,
        );
        if let Some(multiplier) = gave_up {
            let most = Totals { cost: threshold.min(found.routes[0].totals.cost), ..most };
            found.stopped = overlay.label_by_halves(multiplier, most, &mut found, budget).err();
        }
        (answer.labels, answer.sweeps) = (answer.labels + found.labels, answer.sweeps + 1);
        let is_empty = found.routes.is_empty() && found.stopped.is_none();
        let proven = if is_empty { threshold + 1 } else { found.lower_bound };
        answer.lower_bound = answer.lower_bound.max(proven);
        let route = found.routes.first().map(|route| overlays.unpack(route));
        let is_final = threshold == known
            || route.as_ref().is_some_and(|route| route.totals.cost <= threshold);
        if route
            .as_ref()
            .is_some_and(|route| route.totals.cost < known || (is_final && found.stopped.is_none()))
        {
            answer.routes = route.into_iter().collect();
        }
        let cost = answer.routes.first().map(|route| route.totals.cost);
        answer.lower_bound =
            answer.lower_bound.min(cost.unwrap_or(if is_final { 0 } else { WEIGHT_CEILING }));
        found.stopped.map_or(Ok(()), Err)?;
        let enough = cost.map(|cost| bound_that_proves(cost, goal.gap));
        if is_final {
            answer.lower_bound = answer.lower_bound.max(enough.unwrap_or(0));
        }
        if is_final || (goal.gap > 0.0 && enough.is_some_and(|enough| enough <= answer.lower_bound))
        {
            return Ok(true);
        }
    }
}
