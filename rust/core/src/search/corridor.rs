//! Cuts an instance down to the paths that are short enough, by searching from both ends.

use super::dijkstra::{Found, shortest_walk};
use super::subgraph::{Corridor, Instance, ReducedGraph, Reduction};
use super::workspace::Workspace;
use crate::graph::{Arc, Direction, Route, View, Weight};
use crate::problem::Resources;
use crate::runtime::{Budget, Stop};

/// The arcs of a route in `view`.
pub(crate) fn arcs_along(view: View<'_>, route: &Route) -> impl Iterator<Item = Arc> {
    route.nodes.iter().zip(&route.edges).flat_map(move |(&tail, &edge)| {
        view.arcs(Direction::Forward, tail).map(|(_, arc)| *arc).find(|arc| arc.edge == edge)
    })
}

/// A shortest walk between the ends of `instance`, if it is no longer than `ceiling`.
pub(crate) fn shortest(
    instance: Instance<'_>,
    length: impl Fn(&Arc) -> Weight,
    ceiling: Weight,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Found {
    let sides = [&mut workspace.forward, &mut workspace.backward];
    shortest_walk(instance.view, (instance.source, instance.target), length, ceiling, sides, budget)
}

/// The reduced graph of all walks no longer than `ceiling`, unless it has over `most_nodes`. The
/// workspace must be as [`shortest`] left it, with the same lengths and no lower ceiling. The
/// backward search goes on, only where the forward one leaves room for such a walk.
pub(crate) fn between_searches(
    instance: Instance<'_>,
    length: impl Fn(&Arc) -> Weight + Copy,
    ceiling: Weight,
    most_nodes: usize,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Result<Reduction, Stop> {
    let Workspace { forward, backward, numbers, .. } = workspace;
    let (ahead, radius) = (forward.tree(), forward.radius());
    let fits = |node, to_go: Weight| {
        Some(to_go).filter(|_| ahead.distance(node).min(radius).saturating_add(to_go) <= ceiling)
    };
    while backward.step(instance.view, length, fits, budget)?.is_some() {}
    let corridor = Corridor { length, ceiling, to_go: |node| backward.tree().distance(node) };
    ReducedGraph::cut(instance, corridor, most_nodes, (forward, numbers), budget)
}

/// [`between_searches`], however wide. None if there is no such walk.
pub(crate) fn around_shortest(
    instance: Instance<'_>,
    length: impl Fn(&Arc) -> Weight + Copy,
    ceiling: Weight,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Result<Option<ReducedGraph>, Stop> {
    Ok(match between_searches(instance, length, ceiling, usize::MAX, workspace, budget)? {
        Reduction::Graph(reduced) => Some(reduced),
        Reduction::Empty | Reduction::TooWide => None,
    })
}

/// The reduced graph of all walks no longer than `ceiling`, if there are any.
pub(crate) fn within(
    instance: Instance<'_>,
    length: impl Fn(&Arc) -> Weight + Copy,
    ceiling: Weight,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Result<Option<ReducedGraph>, Stop> {
    match shortest(instance, length, ceiling, workspace, budget)? {
        Some(_) => around_shortest(instance, length, ceiling, workspace, budget),
        None => Ok(None),
    }
}

/// Narrows by the limit on `first`, and then by each bounded metric in turn.
pub(crate) fn within_each(
    instance: Instance<'_>,
    resources: &Resources<'_>,
    first: usize,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Result<Option<ReducedGraph>, Stop> {
    let mut cut = |instance: Instance<'_>, metric: usize| {
        within(instance, resources.length(metric), resources.most[metric], workspace, budget)
    };
    let mut reduced = cut(instance, first)?;
    for metric in resources.bounded().filter(|&metric| metric != first) {
        let Some(wider) = reduced else { break };
        reduced = cut(wider.instance(), metric)?;
    }
    Ok(reduced)
}
