//! The best path known, and what a path must beat to replace it.

use crate::graph::{INFINITE, Totals, Weight};
use crate::query::bound_that_proves;
use crate::route::Route;
use crate::weighting::Weighting;

pub(super) struct Incumbent {
    pub route: Route,
    pub lower_bound: Weight,
    pub max_delay: Weight,
    gap: f64,
    /// A trial ceiling on the cost. A search under it is small, and either finds the optimum or
    /// raises the lower bound above it.
    pub aspiration: Weight,
}

/// A path is wanted if it is within either corner in both cost and delay.
#[derive(Clone, Copy)]
pub(super) struct Wanted {
    cheaper: Option<Totals>,
    /// As cheap as the incumbent and faster, for the tie rule.
    faster: Option<Totals>,
}

impl Wanted {
    /// The most that a wanted path weighs. None when no path is wanted any more.
    pub fn ceiling(self, weighting: Weighting) -> Option<Weight> {
        self.cheaper.into_iter().chain(self.faster).map(|corner| weighting.of(corner)).max()
    }
}

impl Incumbent {
    pub fn new(route: Route, max_delay: Weight, gap: f64) -> Self {
        Self { route, lower_bound: 0, max_delay, gap, aspiration: INFINITE }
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

    pub fn wanted_after(&self, best: Totals) -> Wanted {
        let enough = self.enough(best);
        let ties_matter = self.gap == 0.0 && best.cost <= self.aspiration && best.delay > 0;
        Wanted {
            cheaper: (self.lower_bound < enough)
                .then(|| Totals { cost: enough - 1, delay: self.max_delay }),
            faster: ties_matter.then(|| Totals { cost: best.cost, delay: best.delay - 1 }),
        }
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
