//! The two ways in which step 1 finds a shortest path, and the corridor around it, without
//! visiting the whole graph.

use crate::budget::{Budget, Stop};
use crate::graph::{Arc, Direction, Weight};
use crate::lanes::{Lanes, blend};
use crate::region::{Corridor, Narrowed, Region, Stage};
use crate::search::shortest_walk;
use crate::weighting::Weighting;
use crate::workspace::Workspace;

pub(super) trait Scout {
    /// Whether [`Self::corridor`] may be called more than once.
    const CUTS_AGAIN: bool;

    /// The slack below which copying out the corridor beats another search.
    fn thin() -> f64;

    /// A shortest walk that weighs at most `limit`.
    fn shortest(
        &mut self,
        stage: Stage<'_>,
        weighting: Weighting,
        limit: Weight,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Arc>>, Stop>;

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

    fn thin() -> f64 {
        super::knob("THIN1", 0.05)
    }

    fn shortest(
        &mut self,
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

    fn covered(workspace: &Workspace) -> usize {
        workspace.forward.reached().len() + workspace.backward.reached().len()
    }

    /// Carries the backward search on, only where the forward one leaves room for such a path.
    fn corridor(
        &mut self,
        stage: Stage<'_>,
        weighting: Weighting,
        ceiling: Weight,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<Narrowed, Stop> {
        let Workspace { forward, backward, numbers, .. } = workspace;
        let length = weighting.length();
        let has_room = |node, to_go: Weight| {
            let so_far = forward.tree().distance(node).min(forward.radius());
            (to_go.saturating_add(so_far) <= ceiling).then_some(to_go)
        };
        while backward.step(stage.view, length, has_room, budget)?.is_some() {}
        let corridor = Corridor { length, ceiling, to_go: |node| backward.tree().distance(node) };
        Region::narrow(
            stage,
            corridor,
            stage.view.graph.node_count() / 2,
            (forward, numbers),
            budget,
        )
    }
}

/// A* from the source, under bounds from lanes that lead to the target.
pub(super) struct Guided<'a, L>(pub &'a mut L);

impl<L: Lanes> Scout for Guided<'_, L> {
    const CUTS_AGAIN: bool = true;

    fn thin() -> f64 {
        super::knob("THIN3", 0.0)
    }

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
