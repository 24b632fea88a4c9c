//! The best path known, and what a path must beat to replace it.

use crate::graph::{INFINITE, Totals, Weight};
use crate::lattice::Lattice;
use crate::query::bound_that_proves;
use crate::route::Route;
use crate::weighting::Weighting;

pub(super) struct Incumbent {
    pub route: Route,
    pub lower_bound: Weight,
    pub max_delay: Weight,
    gap: f64,
    lattice: Lattice,
    /// A trial ceiling on the cost, or [`INFINITE`]. A search under it is small, and either finds
    /// the optimum or raises the lower bound above it.
    pub aspiration: Weight,
}

/// The totals that would be an improvement, by the corners of their convex hull.
pub(super) struct Wanted(Vec<Totals>);

impl Wanted {
    /// The most that a wanted path weighs. None when no path is wanted any more.
    pub fn ceiling(&self, weighting: Weighting) -> Option<Weight> {
        self.0.iter().map(|&corner| weighting.of(corner)).max()
    }
}

impl Incumbent {
    pub fn new(route: Route, max_delay: Weight, gap: f64, lattice: Lattice) -> Self {
        Self { route, lower_bound: 0, max_delay, gap, lattice, aspiration: INFINITE }
    }

    #[inline]
    pub fn is_beaten_by(&self, totals: Totals) -> bool {
        totals.delay <= self.max_delay && totals < self.route.totals
    }

    pub fn offer(&mut self, route: Route) {
        if self.is_beaten_by(route.totals) {
            self.route = route;
        }
    }

    /// The lower bound that would end the search, were `best` the incumbent's totals.
    fn enough(&self, best: Totals) -> Weight {
        bound_that_proves(best.cost, self.gap).min(self.aspiration.saturating_add(1))
    }

    /// Were `best` the incumbent's totals: paths cheaper by more than the gap and, for the tie
    /// rule, paths as cheap and faster.
    pub fn wanted_after(&self, best: Totals) -> Wanted {
        let cheaper = self.enough(best).checked_sub(1);
        let faster =
            best.delay.checked_sub(1).filter(|_| self.gap == 0.0 && best.cost <= self.aspiration);
        let mut corners = cheaper.map_or(Vec::new(), |cost| {
            self.lattice.corners(Totals { cost, delay: self.max_delay }, self.lower_bound)
        });
        if let Some(delay) = faster {
            corners.extend(self.lattice.corners(Totals { delay, ..best }, best.cost));
        }
        Wanted(corners)
    }

    pub fn ceiling(&self, weighting: Weighting) -> Option<Weight> {
        self.wanted_after(self.route.totals).ceiling(weighting)
    }

    /// Records that no wanted path costs less than `cost`. Searches see only the wanted paths, so
    /// they prove nothing beyond those.
    pub fn prove(&mut self, cost: Weight) {
        self.lower_bound = self.lower_bound.max(cost.min(self.enough(self.route.totals)));
    }
}
