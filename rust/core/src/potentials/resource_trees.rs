//! Backward trees that tell what the rest of a path must add, under any number of resources.

use crate::graph::{Direction, Node, Totals, Weight};
use crate::lagrange::MultiplierVector;
use crate::problem::{COST, DELAY, Resources};
use crate::runtime::{Budget, Stop};
use crate::search::{Dijkstra, Instance, Tree};

/// The lightest paths to the target under one set of multipliers.
pub(crate) struct ResourceTree {
    pub multipliers: MultiplierVector,
    search: Dijkstra,
    /// A row for each node: every metric's total along the tree.
    totals: Vec<Weight>,
}

impl ResourceTree {
    fn grow(
        instance: Instance<'_>,
        resources: &Resources<'_>,
        multipliers: MultiplierVector,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let (graph, width) = (instance.view.graph, resources.width());
        budget
            .reserve(graph.node_count() * (Tree::BYTES_PER_NODE + width * size_of::<Weight>()))?;
        let mut search = Dijkstra::new(graph.node_count());
        let mut totals = vec![0; graph.node_count() * width];
        {
            let (length, ceiling) = (multipliers.length(resources), multipliers.ceiling(resources));
            let within = |_, distance| (distance <= ceiling).then_some(distance);
            search.start(instance.target, Direction::Backward, graph.typical(length));
            while let Some(node) = search.step(instance.view, length, within, budget)? {
                if let Some((parent, arc)) = search.tree().parent(graph, node) {
                    let (from, to) = (parent as usize * width, node as usize * width);
                    totals.copy_within(from..from + width, to);
                    resources.add(&mut totals[to..to + width], arc);
                }
            }
        }
        Ok(Self { multipliers, search, totals })
    }

    pub fn tree(&self) -> &Tree {
        self.search.tree()
    }

    /// The totals of a path that reaches `node` having `spent` so much and goes on along the tree,
    /// if they are within `resources`.
    #[inline]
    pub fn complete(&self, node: Node, spent: &[Weight], resources: &Resources) -> Option<Totals> {
        sum_within(spent, &self.totals[node as usize * spent.len()..], resources)
    }

    /// The least weight of a path that reaches `node` with the totals `spent`.
    #[inline]
    pub fn weight(&self, node: Node, spent: &[Weight]) -> Weight {
        self.tree().distance(node).saturating_add(self.multipliers.of(spent))
    }
}

pub(crate) struct ResourcePotentials {
    /// A row for each node: the least of each metric to the target.
    least: Vec<Weight>,
    pub lagrangian: Vec<ResourceTree>,
}

impl ResourcePotentials {
    /// `search` is scratch.
    pub fn grow(
        instance: Instance<'_>,
        resources: &Resources<'_>,
        multiplier_sets: impl IntoIterator<Item = MultiplierVector>,
        search: &mut Dijkstra,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let Instance { view, target, .. } = instance;
        let size = view.graph.node_count() * resources.width();
        budget.reserve(size * size_of::<Weight>())?;
        let mut least = vec![0; size];
        for (metric, &most) in resources.most.iter().enumerate() {
            let length = |arc: &_| resources.amount(arc, metric);
            let tree = search.grow(view, target, Direction::Backward, length, most, budget)?;
            for (node, row) in (0..).zip(least.chunks_exact_mut(resources.width())) {
                row[metric] = tree.distance(node);
            }
        }
        let lagrangian = multiplier_sets
            .into_iter()
            .map(|multipliers| ResourceTree::grow(instance, resources, multipliers, budget));
        Ok(Self { least, lagrangian: lagrangian.collect::<Result<_, _>>()? })
    }

    /// The least cost and the least delay of a path that reaches `node` with the totals `spent`.
    /// None if it must break one of the constraints.
    #[inline]
    pub fn least(&self, node: Node, spent: &[Weight], resources: &Resources<'_>) -> Option<Totals> {
        sum_within(spent, &self.least[node as usize * spent.len()..], resources)
    }
}

#[inline]
fn sum_within(spent: &[Weight], to_go: &[Weight], resources: &Resources<'_>) -> Option<Totals> {
    let total = |metric: usize| spent[metric].saturating_add(to_go[metric]);
    (0..spent.len())
        .all(|metric| total(metric) <= resources.most[metric])
        .then(|| Totals { cost: total(COST), delay: total(DELAY) })
}
