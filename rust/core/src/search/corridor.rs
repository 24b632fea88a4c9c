//! Cuts a stage down to the paths that are short enough, by searching from both ends.

use super::dijkstra::shortest_walk;
use super::subgraph::{Corridor, Narrowed, Region, Stage};
use super::workspace::Workspace;
use crate::graph::{Arc, Direction, Route, View, Weight};
use crate::problem::Limits;
use crate::runtime::{Budget, Stop};

/// The arcs of a route in `view`.
pub(crate) fn arcs_along(view: View<'_>, route: &Route) -> impl Iterator<Item = Arc> {
    route.nodes.iter().zip(&route.edges).flat_map(move |(&tail, &edge)| {
        view.arcs(Direction::Forward, tail).map(|(_, arc)| *arc).find(|arc| arc.edge == edge)
    })
}

/// A shortest walk between the ends of `stage`, if it is no longer than `ceiling`.
pub(crate) fn shortest(
    stage: Stage<'_>,
    length: impl Fn(&Arc) -> Weight,
    ceiling: Weight,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Result<Option<Vec<Arc>>, Stop> {
    let sides = [&mut workspace.forward, &mut workspace.backward];
    shortest_walk(stage.view, (stage.source, stage.target), length, ceiling, sides, budget)
}

/// The region of all walks no longer than `ceiling`, unless it has over `most_nodes`. The workspace
/// must be as [`shortest`] left it, with the same lengths and no lower ceiling. The backward search
/// goes on, only where the forward one leaves room for such a walk.
pub(crate) fn between_searches(
    stage: Stage<'_>,
    length: impl Fn(&Arc) -> Weight + Copy,
    ceiling: Weight,
    most_nodes: usize,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Result<Narrowed, Stop> {
    let Workspace { forward, backward, numbers, .. } = workspace;
    let (ahead, radius) = (forward.tree(), forward.radius());
    let fits = |node, to_go: Weight| {
        Some(to_go).filter(|_| ahead.distance(node).min(radius).saturating_add(to_go) <= ceiling)
    };
    while backward.step(stage.view, length, fits, budget)?.is_some() {}
    let corridor = Corridor { length, ceiling, to_go: |node| backward.tree().distance(node) };
    Region::narrow(stage, corridor, most_nodes, (forward, numbers), budget)
}

/// [`between_searches`], however wide. None if there is no such walk.
pub(crate) fn around_shortest(
    stage: Stage<'_>,
    length: impl Fn(&Arc) -> Weight + Copy,
    ceiling: Weight,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Result<Option<Region>, Stop> {
    Ok(match between_searches(stage, length, ceiling, usize::MAX, workspace, budget)? {
        Narrowed::Region(region) => Some(region),
        Narrowed::Empty | Narrowed::TooWide => None,
    })
}

/// The region of all walks no longer than `ceiling`, if there are any.
pub(crate) fn within(
    stage: Stage<'_>,
    length: impl Fn(&Arc) -> Weight + Copy,
    ceiling: Weight,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Result<Option<Region>, Stop> {
    match shortest(stage, length, ceiling, workspace, budget)? {
        Some(_) => around_shortest(stage, length, ceiling, workspace, budget),
        None => Ok(None),
    }
}

/// Narrows by the limit on `first`, and then by each bounded metric in turn.
pub(crate) fn within_each(
    stage: Stage<'_>,
    limits: &Limits<'_>,
    first: usize,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Result<Option<Region>, Stop> {
    let mut narrow = |stage: Stage<'_>, metric: usize| {
        within(stage, limits.length(metric), limits.most[metric], workspace, budget)
    };
    let mut region = narrow(stage, first)?;
    for metric in limits.bounded().filter(|&metric| metric != first) {
        let Some(wider) = region else { break };
        region = narrow(wider.stage(), metric)?;
    }
    Ok(region)
}
