//! A weighted sum of the cost and one resource, and the bound that it gives on the rest of a path.

use super::label::EXTREME;
use super::model::Amount;
use crate::graph::Node;
use crate::search::bellman_ford::Signed;

/// A weight is `(per_cost * cost + per_amount * amount) >> shift`.
pub(super) struct Weighting {
    per_cost: i128,
    per_amount: i128,
    shift: u32,
    /// The most of the resource at the target.
    roof: Amount,
    /// For each node, the least weight from there on, or `EXTREME` if no path of interest goes there.
    pub rests: Vec<Signed>,
}

impl Weighting {
    /// No path's costs add up to more than `size`, and so no path's weights to much over 2^60.
    pub fn new(multiplier: f64, size: Signed, roof: Amount) -> Self {
        let scale = 2f64.powi(60) / multiplier.max(1.0);
        let (per_cost, per_amount) = ((scale as i128).max(1), (scale * multiplier) as i128);
        let largest = per_cost * i128::from(size) + per_amount * i128::from(roof);
        let shift = (128 - largest.leading_zeros()).saturating_sub(60);
        Self { per_cost, per_amount, shift, roof, rests: Vec::new() }
    }

    pub fn weigh(&self, cost: Signed, amount: Amount) -> Signed {
        let exact = self.per_cost * i128::from(cost) + self.per_amount * i128::from(amount);
        (exact >> self.shift).clamp((1 - EXTREME).into(), (EXTREME - 1).into()) as Signed
    }

    /// The least cost of a path that has this weight or more, and uses no more than `amount`.
    pub fn least_cost(&self, weight: Signed, amount: Amount) -> Signed {
        let spare = self.per_amount * i128::from(amount) - (i128::from(weight) << self.shift);
        (-spare.div_euclid(self.per_cost)).clamp((1 - EXTREME).into(), EXTREME.into()) as Signed
    }

    /// Whether a forward label that has `used` so much could go on for at most `spare`.
    #[inline]
    pub fn admits(&self, node: Node, used: Amount, spare: Signed) -> bool {
        let rest = self.rests[node as usize];
        rest < EXTREME && rest <= self.weigh(spare, self.roof - used)
    }
}
