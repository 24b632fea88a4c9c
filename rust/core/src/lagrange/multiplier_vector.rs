//! Lagrange multipliers for any number of resources.

use crate::graph::{Arc, WEIGHT_CEILING, Weight};
use crate::problem::{COST, DELAY, Resources};

/// A weighted sum of all the metrics: [`crate::lagrange::Multiplier`] for any number of them.
///
/// The factors are floats. Lengths are rounded down and ceilings up, so every bound stays valid.
#[derive(Clone, Debug)]
pub(crate) struct MultiplierVector(Vec<f64>);

impl MultiplierVector {
    /// In proportion to `factors`, of which the cost's is positive, and scaled so that a path
    /// within `resources` weighs about 2^60 at most.
    pub fn fitted(factors: &[f64], resources: &Resources<'_>) -> Self {
        let corner: f64 =
            factors.iter().zip(&resources.most).map(|(f, &m)| f * m.max(1) as f64).sum();
        Self(factors.iter().map(|factor| factor * (2f64.powi(60) / corner)).collect())
    }

    /// The same with `metric` counting `times` as much.
    pub fn tilted(&self, metric: usize, times: f64, resources: &Resources<'_>) -> Self {
        let mut factors = self.0.clone();
        factors[metric] *= times;
        Self::fitted(&factors, resources)
    }

    /// What a unit of each metric weighs.
    pub fn factors(&self) -> &[f64] {
        &self.0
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

    /// The weight of totals within the constraints.
    #[inline]
    pub fn of(&self, totals: &[Weight]) -> Weight {
        self.sum(totals.iter().copied()) as i64 as Weight
    }

    /// As [`Resources::length`].
    pub fn length(&self, resources: &Resources<'_>) -> impl Fn(&Arc) -> Weight + Copy {
        move |arc| {
            if !resources.allow(arc) {
                return WEIGHT_CEILING;
            }
            self.sum((0..).map(|metric| resources.amount(arc, metric))) as i64 as Weight
        }
    }

    /// No path within `resources` weighs more.
    pub fn ceiling(&self, resources: &Resources<'_>) -> Weight {
        (self.sum(resources.most.iter().copied()) * (1.0 + self.error())) as Weight + 1
    }

    /// The least total cost of some `paths`, each within `resources`, that together weigh `weight`.
    pub fn cost_bound(&self, weight: Weight, paths: u8, resources: &Resources<'_>) -> f64 {
        let allowed = self.sum([0].into_iter().chain(resources.most[DELAY..].iter().copied()));
        let error = self.error();
        (weight as f64 * (1.0 - error) - f64::from(paths) * allowed * (1.0 + error)) / self.0[COST]
    }
}
