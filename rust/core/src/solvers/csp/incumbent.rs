//! The best path known, and what a path must beat to replace it.

use crate::graph::{Graph, INFINITE, Lattice, Route, TieRule, Totals, Weight};
use crate::lagrange::Multiplier;
use crate::potentials::ReverseTree;
use crate::problem::bound_that_proves;
use crate::search::Instance;

pub(super) struct Incumbent {
    pub route: Route,
    /// The route's totals, or a cost that ties with its own. See [`TieRule::improve`].
    pub to_beat: Totals,
    pub lower_bound: Weight,
    pub max_delay: Weight,
    pub ties: TieRule,
    gap: f64,
    lattice: Lattice,
    /// A trial ceiling on the cost, or [`INFINITE`]. A search under it is small, and either finds
    /// the optimum or raises the lower bound above it.
    pub threshold: Weight,
}

/// The totals that would be an improvement, by the corners of their convex hull.
pub(super) struct Wanted(Vec<Totals>);

impl Wanted {
    /// The most that a wanted path weighs. None when no path is wanted any more.
    pub fn ceiling(&self, multiplier: Multiplier) -> Option<Weight> {
        // The multiplier was fitted to the incumbent's cost, which a tie may exceed by a hair.
        self.0.iter().map(|&corner| multiplier.of(corner).min(INFINITE / 2)).max()
    }
}

impl Incumbent {
    pub fn new(route: Route, max_delay: Weight, gap: f64, graph: &Graph) -> Self {
        let (to_beat, ties, lattice) = (route.totals, graph.ties().under(gap), graph.lattice());
        Self { route, to_beat, lower_bound: 0, max_delay, ties, gap, lattice, threshold: INFINITE }
    }

    #[inline]
    pub fn is_beaten_by(&self, totals: Totals) -> bool {
        totals.delay <= self.max_delay && self.ties.improve(self.to_beat, totals).is_some()
    }

    pub fn offer(&mut self, route: Route) {
        if route.totals.delay <= self.max_delay
            && let Some(to_beat) = self.ties.improve(self.to_beat, route.totals)
        {
            (self.route, self.to_beat) = (route, to_beat);
        }
    }

    pub fn offer_tree_path(&mut self, instance: Instance<'_>, potential: &mut ReverseTree) {
        let totals = potential.totals_from(instance.view.graph, instance.source);
        if totals.is_some_and(|totals| self.is_beaten_by(totals)) {
            self.offer(potential.route(instance));
        }
    }

    /// Offers the best path that starts as the path of `start` does and ends along the tree of
    /// `end`. Between one that is too slow and one with delay to spare, some such splice comes near
    /// the bound.
    pub fn offer_splice(
        &mut self,
        instance: Instance<'_>,
        start: &ReverseTree,
        end: &mut ReverseTree,
    ) {
        let (graph, mut so_far) = (instance.view.graph, Totals::default());
        let splices = start.walk.iter().enumerate().filter_map(|(step, arc)| {
            so_far = so_far + arc.totals();
            Some((so_far + end.totals_from(graph, arc.head)?, step))
        });
        if let Some((_, step)) = splices.filter(|&(totals, _)| self.is_beaten_by(totals)).min() {
            let rest = end.tree.walk(graph, start.walk[step].head);
            self.offer(instance.route(start.walk[..=step].iter().copied().chain(rest)));
        }
    }

    /// Only a path that costs less than this is cheaper.
    pub fn cost(&self) -> Weight {
        self.ties.cheapest(self.to_beat.cost)
    }

    /// Were `to_beat` the incumbent's: paths cheaper by more than the gap and, for the tie rule,
    /// paths as cheap and faster.
    pub fn wanted_after(&self, to_beat: Totals) -> Wanted {
        let (least, trial) = (self.ties.cheapest(to_beat.cost), self.ties.dearest(self.threshold));
        let cheaper = bound_that_proves(least, self.gap).checked_sub(1);
        let faster = to_beat.delay.checked_sub(1).filter(|_| self.gap == 0.0 && least <= trial);
        let mut corners = cheaper.map_or(Vec::new(), |cost| {
            let most = Totals { cost: cost.min(trial), delay: self.max_delay };
            self.lattice.corners(most, self.lower_bound)
        });
        if let Some(delay) = faster {
            let most = Totals { cost: self.ties.dearest(to_beat.cost), delay };
            corners.extend(self.lattice.corners(most, least));
        }
        Wanted(corners)
    }

    pub fn ceiling(&self, multiplier: Multiplier) -> Option<Weight> {
        self.wanted_after(self.to_beat).ceiling(multiplier)
    }

    /// Records that no wanted path costs less than `cost`. Searches see only the wanted paths, so
    /// they prove nothing beyond those.
    pub fn prove(&mut self, cost: Weight) {
        let enough = bound_that_proves(self.route.totals.cost, self.gap);
        let proven = cost.min(enough).min(self.threshold.saturating_add(1));
        self.lower_bound = self.lower_bound.max(proven);
    }
}
