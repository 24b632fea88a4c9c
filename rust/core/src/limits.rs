//! Bounds on any number of additive metrics, and weighted sums of those metrics.
//!
//! Metrics are numbered: the cost, the delay, and then one for each further column of weights.

use crate::graph::{Arc, Graph, WEIGHT_CEILING, Weight};
use crate::route::Route;

pub const COST: usize = 0;
pub const DELAY: usize = 1;
const FURTHER: usize = 2;

/// No bound is larger, so an edge of infinite weight breaks every limit on its metric.
pub const NO_BOUND: Weight = WEIGHT_CEILING - 1;

#[derive(Clone)]
pub struct Limits<'a> {
    columns: &'a [&'a [Weight]],
    /// The inclusive bound on each metric.
    pub(crate) most: Vec<Weight>,
}

impl<'a> Limits<'a> {
    /// Each of `columns` has a weight for every edge of `graph`, and its bound in `bounds`.
    pub fn new(
        graph: &Graph,
        max_delay: Weight,
        columns: &'a [&'a [Weight]],
        bounds: &[Weight],
    ) -> Self {
        assert_eq!(columns.len(), bounds.len());
        let dearest = graph.heaviest().cost.saturating_mul(graph.node_count() as Weight);
        let most = [dearest, max_delay].into_iter().chain(bounds.iter().copied());
        Self { columns, most: most.map(|most| most.min(NO_BOUND)).collect() }
    }

    /// The number of metrics.
    pub(crate) fn width(&self) -> usize {
        self.most.len()
    }

    pub(crate) fn has_further(&self) -> bool {
        !self.columns.is_empty()
    }

    /// The metrics besides the cost that have a bound.
    pub(crate) fn bounded(&self) -> impl Iterator<Item = usize> {
        (DELAY..self.width()).filter(|&metric| self.most[metric] < NO_BOUND)
    }

    pub(crate) fn capped(&self, metric: usize, most: Weight) -> Self {
        let mut capped = self.clone();
        capped.most[metric] = most.min(self.most[metric]);
        capped
    }

    /// What is left for the rest of a path that has `spent` so much, within the limits.
    pub(crate) fn after(&self, spent: &[Weight]) -> Self {
        let most = self.most.iter().zip(spent).map(|(most, spent)| most - spent).collect();
        Self { most, ..*self }
    }

    /// At most [`WEIGHT_CEILING`], so that adding it to a total within the limits cannot wrap.
    #[inline]
    pub(crate) fn amount(&self, arc: &Arc, metric: usize) -> Weight {
        match metric {
            COST => arc.cost,
            DELAY => arc.delay,
            _ => self.columns[metric - FURTHER][arc.edge as usize].min(WEIGHT_CEILING),
        }
    }

    /// Adds `arc` to `totals`, which stop growing once they are beyond every bound.
    #[inline]
    pub(crate) fn add(&self, totals: &mut [Weight], arc: &Arc) {
        for (metric, total) in totals.iter_mut().enumerate() {
            *total = (*total + self.amount(arc, metric)).min(WEIGHT_CEILING);
        }
    }

    /// An arc's length by one metric, or one too great for any search if it alone breaks a limit.
    pub(crate) fn length(&self, metric: usize) -> impl Fn(&Arc) -> Weight + Copy {
        move |arc| if self.allow(arc) { self.amount(arc, metric) } else { WEIGHT_CEILING }
    }

    #[inline]
    fn allow(&self, arc: &Arc) -> bool {
        self.most.iter().enumerate().all(|(metric, &most)| self.amount(arc, metric) <= most)
    }

    pub(crate) fn totals(&self, route: &Route) -> Vec<Weight> {
        let sum = |column: &&[Weight]| {
            let weights = route.edges.iter().map(|&edge| column[edge as usize]);
            weights.fold(0, Weight::saturating_add)
        };
        let further = self.columns.iter().map(sum);
        [route.totals.cost, route.totals.delay].into_iter().chain(further).collect()
    }

    pub(crate) fn admit(&self, route: &Route) -> bool {
        self.totals(route).iter().zip(&self.most).all(|(total, most)| total <= most)
    }
}

/// A weighted sum of all the metrics: [`crate::weighting::Weighting`] for any number of them.
///
/// The factors are floats. Lengths are rounded down and ceilings up, so every bound stays valid.
#[derive(Clone, Debug)]
pub(crate) struct Blend(Vec<f64>);

impl Blend {
    /// In proportion to `factors`, of which the cost's is positive, and scaled so that a path
    /// within `limits` weighs about 2^60 at most.
    pub fn fitted(factors: &[f64], limits: &Limits<'_>) -> Self {
        let corner: f64 = factors.iter().zip(&limits.most).map(|(f, &m)| f * m.max(1) as f64).sum();
        Self(factors.iter().map(|factor| factor * (2f64.powi(60) / corner)).collect())
    }

    /// The same with `metric` counting `times` as much.
    pub fn tilted(&self, metric: usize, times: f64, limits: &Limits<'_>) -> Self {
        let mut factors = self.0.clone();
        factors[metric] *= times;
        Self::fitted(&factors, limits)
    }

    /// The metrics besides the cost that count at all.
    pub fn priced(&self) -> impl Iterator<Item = usize> {
        (DELAY..self.0.len()).filter(|&metric| self.0[metric] > 0.0)
    }

    /// More than the share by which rounding can change a weighted sum.
    fn error(&self) -> f64 {
        4.0 * (self.0.len() + 4) as f64 * f64::EPSILON
    }

    #[inline]
    fn sum(&self, amounts: impl Iterator<Item = Weight>) -> f64 {
        self.0.iter().zip(amounts).map(|(factor, amount)| factor * amount as i64 as f64).sum()
    }

    /// The weight of totals within the limits.
    #[inline]
    pub fn of(&self, totals: &[Weight]) -> Weight {
        self.sum(totals.iter().copied()) as i64 as Weight
    }

    /// As [`Limits::length`].
    pub fn length(&self, limits: &Limits<'_>) -> impl Fn(&Arc) -> Weight + Copy {
        move |arc| {
            if !limits.allow(arc) {
                return WEIGHT_CEILING;
            }
            self.sum((0..).map(|metric| limits.amount(arc, metric))) as i64 as Weight
        }
    }

    /// No path within `limits` weighs more.
    pub fn ceiling(&self, limits: &Limits<'_>) -> Weight {
        (self.sum(limits.most.iter().copied()) * (1.0 + self.error())) as Weight + 1
    }

    /// The least total cost of some `paths`, each within `limits`, that together weigh `weight`.
    pub fn cost_bound(&self, weight: Weight, paths: u8, limits: &Limits<'_>) -> f64 {
        let allowed = self.sum([0].into_iter().chain(limits.most[DELAY..].iter().copied()));
        let error = self.error();
        (weight as f64 * (1.0 - error) - f64::from(paths) * allowed * (1.0 + error)) / self.0[COST]
    }
}
