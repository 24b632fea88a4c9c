//! The two ways in which step 1 finds a shortest path, and the corridor around it, without
//! visiting the whole graph.

use crate::graph::{Direction, Weight};
use crate::lagrange::Multiplier;
use crate::potentials::{FixedPotentials, interpolate};
use crate::runtime::Stop;
use crate::search::{
    Corridor, Found, ReducedGraph, Reduction, Task, Workspace, corridor, shortest_walk,
};

pub(super) trait BoundingSearch {
    /// Whether [`Self::corridor`] may be called more than once.
    const CUTS_AGAIN: bool;

    /// The slack below which copying out the corridor beats another search.
    const THIN: f64;

    /// A shortest walk that weighs at most `limit`.
    fn shortest(&mut self, task: &mut Task, multiplier: Multiplier, limit: Weight) -> Found;

    /// As `shortest` under delay alone, but leaving the last search as it is for `corridor`.
    fn fastest_aside(&mut self, task: &mut Task, max_delay: Weight) -> Found {
        self.shortest(task, Multiplier::DELAY, max_delay)
    }

    /// The nodes that the last call of `shortest` reached.
    fn covered(workspace: &Workspace) -> usize;

    /// The paths that weigh at most `ceiling`, under the multiplier of the last call of `shortest`.
    fn corridor(
        &mut self,
        task: &mut Task,
        multiplier: Multiplier,
        ceiling: Weight,
    ) -> Result<Reduction, Stop>;
}

/// Dijkstra from both ends.
pub(super) struct Bidirectional;

impl BoundingSearch for Bidirectional {
    const CUTS_AGAIN: bool = false;
    /// More spares searches of the whole graph, for the price of copying a wider corridor.
    const THIN: f64 = 0.08;

    fn shortest(&mut self, task: &mut Task, multiplier: Multiplier, limit: Weight) -> Found {
        task.shortest(multiplier.length(), limit)
    }

    fn fastest_aside(&mut self, task: &mut Task, max_delay: Weight) -> Found {
        let (length, sides) = (Multiplier::DELAY.length(), task.workspace.spare.each_mut());
        shortest_walk(task.view, task.ends, length, max_delay, sides, task.budget)
    }

    fn covered(workspace: &Workspace) -> usize {
        workspace.forward.reached().len() + workspace.backward.reached().len()
    }

    fn corridor(
        &mut self,
        task: &mut Task,
        multiplier: Multiplier,
        ceiling: Weight,
    ) -> Result<Reduction, Stop> {
        let (whole, length) = (task.instance(), multiplier.length());
        let most_nodes = task.view.graph.node_count() / 2;
        corridor::between_searches(whole, length, ceiling, most_nodes, task.workspace, task.budget)
    }
}

/// A* from the source, under fixed potentials to the target.
pub(super) struct AStar<'a, L>(pub &'a mut L);

impl<L: FixedPotentials> BoundingSearch for AStar<'_, L> {
    const CUTS_AGAIN: bool = true;
    /// A* under good potentials visits little more than the path.
    const THIN: f64 = 0.0;

    fn shortest(&mut self, task: &mut Task, multiplier: Multiplier, limit: Weight) -> Found {
        let Task { view, ends: (source, target), .. } = *task;
        let (search, length) = (&mut task.workspace.forward, multiplier.length());
        let mut to_go = interpolate(self.0, multiplier, task.budget)?;
        let mut key = |node, so_far: Weight| {
            Some(so_far.saturating_add(to_go(node))).filter(|&key| key <= limit)
        };
        search.start(source, Direction::Forward, view.graph.typical(length));
        while let Some(node) = search.step(view, length, &mut key, task.budget)? {
            if node == target {
                return Ok(Some(search.tree().walk(view.graph, node)));
            }
        }
        Ok(None)
    }

    fn covered(workspace: &Workspace) -> usize {
        workspace.forward.reached().len()
    }

    fn corridor(
        &mut self,
        task: &mut Task,
        multiplier: Multiplier,
        ceiling: Weight,
    ) -> Result<Reduction, Stop> {
        let to_go = interpolate(self.0, multiplier, task.budget)?;
        let corridor = Corridor { length: multiplier.length(), ceiling, to_go };
        let (whole, most_nodes) = (task.instance(), task.view.graph.node_count() / 2);
        let scratch = (&mut task.workspace.forward, &mut task.workspace.numbers[..]);
        ReducedGraph::cut(whole, corridor, most_nodes, scratch, task.budget)
    }
}
