//! Backward trees that tell what the rest of a path must add, under any number of limits.

use crate::graph::{Direction, Node, Totals, Weight};
use crate::lagrange::Blend;
use crate::problem::{COST, DELAY, Limits};
use crate::runtime::{Budget, Stop};
use crate::search::{Search, Stage, Tree};

/// The lightest paths to the target under one blend.
pub(crate) struct ResourceGuide {
    pub blend: Blend,
    search: Search,
    /// A row for each node: every metric's total along the tree.
    totals: Vec<Weight>,
}

impl ResourceGuide {
    fn grow(
        stage: Stage<'_>,
        limits: &Limits<'_>,
        blend: Blend,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let (graph, width) = (stage.view.graph, limits.width());
        budget
            .reserve(graph.node_count() * (Tree::BYTES_PER_NODE + width * size_of::<Weight>()))?;
        let mut search = Search::new(graph.node_count());
        let mut totals = vec![0; graph.node_count() * width];
        {
            let (length, ceiling) = (blend.length(limits), blend.ceiling(limits));
            let within = |_, distance| (distance <= ceiling).then_some(distance);
            search.start(stage.target, Direction::Backward, graph.typical(length));
            while let Some(node) = search.step(stage.view, length, within, budget)? {
                if let Some((parent, arc)) = search.tree().parent(graph, node) {
                    let (from, to) = (parent as usize * width, node as usize * width);
                    totals.copy_within(from..from + width, to);
                    limits.add(&mut totals[to..to + width], arc);
                }
            }
        }
        Ok(Self { blend, search, totals })
    }

    pub fn tree(&self) -> &Tree {
        self.search.tree()
    }

    /// The totals from a reached `node` to the target, of `width` metrics.
    #[inline]
    pub fn to_go(&self, node: Node, width: usize) -> &[Weight] {
        &self.totals[node as usize * width..][..width]
    }

    /// The least weight of a path that reaches `node` with the totals `spent`.
    #[inline]
    pub fn weight(&self, node: Node, spent: &[Weight]) -> Weight {
        self.tree().distance(node).saturating_add(self.blend.of(spent))
    }
}

pub(crate) struct Guides {
    /// A row for each node: the least of each metric to the target.
    least: Vec<Weight>,
    pub blended: Vec<ResourceGuide>,
}

impl Guides {
    /// `search` is scratch.
    pub fn grow(
        stage: Stage<'_>,
        limits: &Limits<'_>,
        blends: impl IntoIterator<Item = Blend>,
        search: &mut Search,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let Stage { view, target, .. } = stage;
        let size = view.graph.node_count() * limits.width();
        budget.reserve(size * size_of::<Weight>())?;
        let mut least = vec![0; size];
        for (metric, &most) in limits.most.iter().enumerate() {
            let length = |arc: &_| limits.amount(arc, metric);
            let tree = search.grow(view, target, Direction::Backward, length, most, budget)?;
            for (node, row) in (0..).zip(least.chunks_exact_mut(limits.width())) {
                row[metric] = tree.distance(node);
            }
        }
        let blended =
            blends.into_iter().map(|blend| ResourceGuide::grow(stage, limits, blend, budget));
        Ok(Self { least, blended: blended.collect::<Result<_, _>>()? })
    }

    /// The least cost and the least delay of a path that reaches `node` with the totals `spent`.
    /// None if it must break one of the limits.
    #[inline]
    pub fn least(&self, node: Node, spent: &[Weight], limits: &Limits<'_>) -> Option<Totals> {
        let least = &self.least[node as usize * spent.len()..][..spent.len()];
        let total = |metric: usize| spent[metric].saturating_add(least[metric]);
        (0..spent.len())
            .all(|metric| total(metric) <= limits.most[metric])
            .then(|| Totals { cost: total(COST), delay: total(DELAY) })
    }
}
