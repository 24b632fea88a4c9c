//! The two ways in which step 1 finds a shortest path, and the corridor around it, without
//! visiting the whole graph.

use crate::graph::{Arc, Direction, Weight};
use crate::lagrange::Weighting;
use crate::potentials::{Lanes, blend};
use crate::runtime::{Budget, Stop};
use crate::search::{Corridor, Narrowed, Region, Stage, Workspace, corridor, shortest_walk};

pub(super) trait Scout {
    /// Whether [`Self::corridor`] may be called more than once.
    const CUTS_AGAIN: bool;

    /// The slack below which copying out the corridor beats another search.
    const THIN: f64;

    /// A shortest walk that weighs at most `limit`.
    fn shortest(
        &mut self,
        stage: Stage<'_>,
        weighting: Weighting,
        limit: Weight,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Arc>>, Stop>;

    /// As `shortest` under delay alone, but leaving the last search as it is for `corridor`.
    fn fastest_aside(
        &mut self,
        stage: Stage<'_>,
        max_delay: Weight,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Arc>>, Stop> {
        self.shortest(stage, Weighting::DELAY, max_delay, workspace, budget)
    }

    /// The nodes that the last call of `shortest` reached.
    fn covered(workspace: &Workspace) -> usize;

    /// The paths that weigh at most `ceiling`, under the weighting of the last call of `shortest`.
    fn corridor(
        &mut self,
        stage: Stage<'_>,
        weighting: Weighting,
        ceiling: Weight,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<Narrowed, Stop>;
}

/// Dijkstra from both ends.
pub(super) struct BothEnds;

impl Scout for BothEnds {
    const CUTS_AGAIN: bool = false;
    const THIN: f64 = 0.08;

    fn shortest(
        &mut self,
        stage: Stage<'_>,
        weighting: Weighting,
        limit: Weight,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Arc>>, Stop> {
        corridor::shortest(stage, weighting.length(), limit, workspace, budget)
    }

    fn fastest_aside(
        &mut self,
        stage: Stage<'_>,
        max_delay: Weight,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Arc>>, Stop> {
        let (ends, length) = ((stage.source, stage.target), Weighting::DELAY.length());
        shortest_walk(stage.view, ends, length, max_delay, workspace.spare.each_mut(), budget)
    }

    fn covered(workspace: &Workspace) -> usize {
        workspace.forward.reached().len() + workspace.backward.reached().len()
    }

    fn corridor(
        &mut self,
        stage: Stage<'_>,
        weighting: Weighting,
        ceiling: Weight,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<Narrowed, Stop> {
        let most_nodes = stage.view.graph.node_count() / 2;
        corridor::between_searches(
            stage,
            weighting.length(),
            ceiling,
            most_nodes,
            workspace,
            budget,
        )
    }
}

/// A* from the source, under bounds from lanes that lead to the target.
pub(super) struct Guided<'a, L>(pub &'a mut L);

impl<L: Lanes> Scout for Guided<'_, L> {
    const CUTS_AGAIN: bool = true;
    /// A guided search visits little more than the path.
    const THIN: f64 = 0.0;

    fn shortest(
        &mut self,
        stage: Stage<'_>,
        weighting: Weighting,
        limit: Weight,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Arc>>, Stop> {
        let (search, length) = (&mut workspace.forward, weighting.length());
        let mut to_go = blend(self.0, weighting, budget)?;
        let mut key = |node, so_far: Weight| {
            Some(so_far.saturating_add(to_go(node))).filter(|&key| key <= limit)
        };
        search.start(stage.source, Direction::Forward, stage.view.graph.typical(length));
        while let Some(node) = search.step(stage.view, length, &mut key, budget)? {
            if node == stage.target {
                return Ok(Some(search.tree().walk(stage.view.graph, node)));
            }
        }
        Ok(None)
    }

    fn covered(workspace: &Workspace) -> usize {
        workspace.forward.reached().len()
    }

    fn corridor(
        &mut self,
        stage: Stage<'_>,
        weighting: Weighting,
        ceiling: Weight,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<Narrowed, Stop> {
        let corridor = Corridor {
            length: weighting.length(),
            ceiling,
            to_go: blend(self.0, weighting, budget)?,
        };
        let scratch = (&mut workspace.forward, &mut workspace.numbers[..]);
        Region::narrow(stage, corridor, stage.view.graph.node_count() / 2, scratch, budget)
    }
}
