//! The shortest paths to the target under one weighting: a bound on each label, and a way to
//! complete it.

use super::incumbent::Incumbent;
use crate::budget::{Budget, Stop};
use crate::graph::{Arc, Direction, Graph, Node, Totals, Weight};
use crate::region::Stage;
use crate::route::Route;
use crate::search::shortest_tree;
use crate::tree::{Tree, TreeTotals};
use crate::weighting::Weighting;

pub(super) struct Guide {
    pub weighting: Weighting,
    pub tree: Tree,
    totals: TreeTotals,
    /// The source's path.
    walk: Vec<Arc>,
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

    pub fn offer_own_path(&mut self, stage: Stage<'_>, best: &mut Incumbent) {
        if self
            .totals_from(stage.view.graph, stage.source)
            .is_some_and(|totals| best.is_beaten_by(totals))
        {
            best.offer(self.route(stage));
        }
    }

    /// Offers the best path that starts as `other`'s does and ends along this guide. Between a
    /// path that is too slow and one with delay to spare, some such splice comes near the bound.
    pub fn splice(&mut self, other: &Self, stage: Stage<'_>, best: &mut Incumbent) {
        let (graph, mut so_far) = (stage.view.graph, Totals::default());
        let splices = other.walk.iter().enumerate().filter_map(|(step, arc)| {
            so_far = so_far + arc.totals();
            Some((so_far + self.totals_from(graph, arc.head)?, step))
        });
        if let Some((_, step)) = splices.filter(|&(totals, _)| best.is_beaten_by(totals)).min() {
            let rest = self.tree.walk(graph, other.walk[step].head);
            best.offer(stage.route(other.walk[..=step].iter().copied().chain(rest)));
        }
    }
}
