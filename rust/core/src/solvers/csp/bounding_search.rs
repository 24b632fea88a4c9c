//! The two ways in which step 1 finds a shortest path, and the corridor around it, without
//! visiting the whole graph.

use crate::graph::{Arc, Direction, Weight};
use crate::lagrange::Multiplier;
use crate::potentials::{FixedPotentials, interpolate};
use crate::runtime::{Budget, Stop};
use crate::search::{
    Corridor, Instance, ReducedGraph, Reduction, Workspace, corridor, shortest_walk,
};

pub(super) trait BoundingSearch {
    /// Whether [`Self::corridor`] may be called more than once.
    const CUTS_AGAIN: bool;

    /// The slack below which copying out the corridor beats another search.
    const THIN: f64;

    /// A shortest walk that weighs at most `limit`.
    fn shortest(
        &mut self,
        instance: Instance<'_>,
        multiplier: Multiplier,
        limit: Weight,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Arc>>, Stop>;

    /// As `shortest` under delay alone, but leaving the last search as it is for `corridor`.
    fn fastest_aside(
        &mut self,
        instance: Instance<'_>,
        max_delay: Weight,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Arc>>, Stop> {
        self.shortest(instance, Multiplier::DELAY, max_delay, workspace, budget)
    }

    /// The nodes that the last call of `shortest` reached.
    fn covered(workspace: &Workspace) -> usize;

    /// The paths that weigh at most `ceiling`, under the multiplier of the last call of `shortest`.
    fn corridor(
        &mut self,
        instance: Instance<'_>,
        multiplier: Multiplier,
        ceiling: Weight,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<Reduction, Stop>;
}

/// Dijkstra from both ends.
pub(super) struct Bidirectional;

impl BoundingSearch for Bidirectional {
    const CUTS_AGAIN: bool = false;
    /// More spares searches of the whole graph, for the price of copying a wider corridor.
    const THIN: f64 = 0.08;

    fn shortest(
        &mut self,
        instance: Instance<'_>,
        multiplier: Multiplier,
        limit: Weight,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Arc>>, Stop> {
        corridor::shortest(instance, multiplier.length(), limit, workspace, budget)
    }

    fn fastest_aside(
        &mut self,
        instance: Instance<'_>,
        max_delay: Weight,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Arc>>, Stop> {
        let (ends, length) = ((instance.source, instance.target), Multiplier::DELAY.length());
        shortest_walk(instance.view, ends, length, max_delay, workspace.spare.each_mut(), budget)
    }

    fn covered(workspace: &Workspace) -> usize {
        workspace.forward.reached().len() + workspace.backward.reached().len()
    }

    fn corridor(
        &mut self,
        instance: Instance<'_>,
        multiplier: Multiplier,
        ceiling: Weight,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<Reduction, Stop> {
        let most_nodes = instance.view.graph.node_count() / 2;
        corridor::between_searches(
            instance,
            multiplier.length(),
            ceiling,
            most_nodes,
            workspace,
            budget,
        )
    }
}

/// A* from the source, under fixed potentials to the target.
pub(super) struct AStar<'a, L>(pub &'a mut L);

impl<L: FixedPotentials> BoundingSearch for AStar<'_, L> {
    const CUTS_AGAIN: bool = true;
    /// A* under good potentials visits little more than the path.
    const THIN: f64 = 0.0;

    fn shortest(
        &mut self,
        instance: Instance<'_>,
        multiplier: Multiplier,
        limit: Weight,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Arc>>, Stop> {
        let (search, length) = (&mut workspace.forward, multiplier.length());
        let mut to_go = interpolate(self.0, multiplier, budget)?;
        let mut key = |node, so_far: Weight| {
            Some(so_far.saturating_add(to_go(node))).filter(|&key| key <= limit)
        };
        search.start(instance.source, Direction::Forward, instance.view.graph.typical(length));
        while let Some(node) = search.step(instance.view, length, &mut key, budget)? {
            if node == instance.target {
                return Ok(Some(search.tree().walk(instance.view.graph, node)));
            }
        }
        Ok(None)
    }

    fn covered(workspace: &Workspace) -> usize {
        workspace.forward.reached().len()
    }

    fn corridor(
        &mut self,
        instance: Instance<'_>,
        multiplier: Multiplier,
        ceiling: Weight,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<Reduction, Stop> {
        let corridor = Corridor {
            length: multiplier.length(),
            ceiling,
            to_go: interpolate(self.0, multiplier, budget)?,
        };
        let scratch = (&mut workspace.forward, &mut workspace.numbers[..]);
        ReducedGraph::cut(instance, corridor, instance.view.graph.node_count() / 2, scratch, budget)
    }
}
