//! The shortest paths to the target under one weighting: a bound on each label, and a way to
//! complete it.

use crate::graph::{Arc, Direction, Graph, Node, Route, Totals, Weight};
use crate::lagrange::Weighting;
use crate::runtime::{Budget, Stop};
use crate::search::{Stage, Tree, TreeTotals, shortest_tree};

pub(crate) struct Guide {
    pub weighting: Weighting,
    pub tree: Tree,
    pub totals: TreeTotals,
    /// The source's path.
    pub walk: Vec<Arc>,
}

impl Guide {
    /// None if the source is farther than `ceiling` from the target.
    pub fn grow(
        stage: Stage<'_>,
        weighting: Weighting,
        ceiling: Weight,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Stop> {
        let Stage { view, source, target, .. } = stage;
        let tree =
            shortest_tree(view, target, Direction::Backward, weighting.length(), ceiling, budget)?;
        Ok(tree.reaches(source).then(|| {
            let walk = tree.walk(view.graph, source);
            Self { weighting, tree, totals: TreeTotals::new(view.graph), walk }
        }))
    }

    /// The cost and delay from `node` to the target, if the tree reaches it.
    #[inline]
    pub fn totals_from(&mut self, graph: &Graph, node: Node) -> Option<Totals> {
        self.tree.reaches(node).then(|| self.totals.at(&self.tree, graph, node))
    }

    pub fn route(&self, stage: Stage<'_>) -> Route {
        stage.route(self.walk.iter().copied())
    }
}
