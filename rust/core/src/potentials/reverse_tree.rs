//! The shortest paths to the target under one multiplier: a bound on each label, and a way to
//! complete it.

use crate::graph::{Arc, Graph, Node, Route, Totals, Weight};
use crate::lagrange::Multiplier;
use crate::runtime::{Budget, Stop};
use crate::search::{Instance, Tree, TreeTotals, reverse_tree};

pub(crate) struct ReverseTree {
    pub multiplier: Multiplier,
    pub tree: Tree,
    pub totals: TreeTotals,
    /// The source's path.
    pub walk: Vec<Arc>,
}

impl ReverseTree {
    /// None if the source is farther than `ceiling` from the target.
    pub fn grow(
        instance: Instance<'_>,
        multiplier: Multiplier,
        ceiling: Weight,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Stop> {
        let Instance { view, source, target, .. } = instance;
        assert!(multiplier.fits(view.graph.heaviest()), "a length that wraps would close a cycle");
        let tree = reverse_tree(view, target, multiplier.length(), ceiling, budget)?;
        Ok(tree.reaches(source).then(|| {
            let walk = tree.walk(view.graph, source);
            Self { multiplier, tree, totals: TreeTotals::new(view.graph), walk }
        }))
    }

    /// The cost and delay from `node` to the target, if the tree reaches it.
    #[inline]
    pub fn totals_from(&mut self, graph: &Graph, node: Node) -> Option<Totals> {
        self.tree.reaches(node).then(|| self.totals.at(&self.tree, graph, node))
    }

    pub fn route(&self, instance: Instance<'_>) -> Route {
        instance.route(self.walk.iter().copied())
    }
}
