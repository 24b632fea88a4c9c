//! The best paths known, and what a path must be like to join them.

use std::collections::{BTreeMap, HashSet};

use crate::graph::{Edge, INFINITE, Route, TieRule, Totals, Weight};
use crate::problem::bound_that_proves;

/// A gap from this on stands for an infinite one.
pub(super) const ANY_GAP: f64 = 1e100;

pub(super) struct Shortlist {
    count: usize,
    gap: f64,
    ties: TieRule,
    /// The weight that stands for a cost of zero.
    bias: Weight,
    /// By rank and then by age. Costs that tie within rounding have one cost in their ranks.
    routes: BTreeMap<(Totals, u64), Route>,
    listed: HashSet<Vec<Edge>>,
    added: u64,
    /// A wanted path comes before this, or is faster and costs less than `too_dear`.
    to_beat: Totals,
    too_dear: Weight,
    /// No wanted path that is not listed costs less.
    pub lower_bound: Weight,
}

impl Shortlist {
    pub fn new(count: usize, gap: f64, ties: TieRule, bias: Weight) -> Self {
        Self {
            count,
            gap,
            ties: ties.under(gap),
            bias,
            routes: BTreeMap::new(),
            listed: HashSet::new(),
            added: 0,
            to_beat: Totals::UNBEATEN,
            too_dear: INFINITE,
            lower_bound: 0,
        }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// Whether the gap is so wide that the first path ends the search.
    pub fn takes_any(&self) -> bool {
        self.gap >= ANY_GAP
    }

    pub fn is_full(&self) -> bool {
        self.routes.len() == self.count
    }

    /// The least cost at which no path is wanted.
    #[inline]
    pub fn too_dear(&self) -> Weight {
        self.too_dear
    }

    /// Whether a path with these totals or greater ones could join.
    #[inline]
    pub fn wants(&self, totals: Totals) -> bool {
        totals.cost < self.too_dear
            && (totals.cost < self.to_beat.cost || totals.delay < self.to_beat.delay)
    }

    /// Records that every wanted path which costs less than `bound` has been offered.
    pub fn prove(&mut self, bound: Weight) {
        self.lower_bound = self.lower_bound.max(bound.min(self.too_dear));
    }

    pub fn is_proven(&self) -> bool {
        self.lower_bound >= self.too_dear
    }

    fn tolerance(&self, cost: Weight) -> Weight {
        self.ties.tolerance(cost.abs_diff(self.bias))
    }

    pub fn offer(&mut self, route: Route) {
        if !self.wants(route.totals) || !self.listed.insert(route.edges.clone()) {
            return;
        }
        let Totals { cost, delay } = route.totals;
        let tolerance = self.tolerance(cost);
        let from = Totals { cost: cost.saturating_sub(tolerance), delay: 0 };
        let tied = self.routes.range((from, 0)..).next().map(|((rank, _), _)| rank.cost);
        let cost = tied.filter(|&tied| tied <= cost + tolerance).unwrap_or(cost);
        self.added += 1;
        self.routes.insert((Totals { cost, delay }, self.added), route);
        if self.routes.len() > self.count
            && let Some((_, dropped)) = self.routes.pop_last()
        {
            self.listed.remove(&dropped.edges);
        }
        if self.is_full()
            && let Some((&(last, _), _)) = self.routes.last_key_value()
        {
            let tolerance = self.tolerance(last.cost);
            (self.to_beat, self.too_dear) = if self.gap == 0.0 {
                (Totals { cost: last.cost - tolerance, ..last }, last.cost + tolerance + 1)
            } else if self.takes_any() {
                (Totals::UNBEATEN, 0)
            } else {
                (Totals::UNBEATEN, bound_that_proves(last.cost, self.gap))
            };
        }
    }

    pub fn into_routes(self) -> Vec<Route> {
        self.routes.into_values().collect()
    }
}
