//! Queue keys for labels: by cost, and among equal costs roughly by delay.

use super::bucket_queue::BUCKETS_PER_TYPICAL_STEP;
use crate::graph::{Graph, Totals, Weight};

/// Packs a cost, and below it as many leading bits of a delay as fit, into one key. Taking the
/// fastest of equally cheap labels first spares extending the others.
#[derive(Clone, Copy)]
pub struct Order {
    cost_shift: u32,
    delay_shift: u32,
}

impl Order {
    /// For totals up to these, each below 2^63.
    pub fn new(most_cost: Weight, most_delay: Weight) -> Self {
        let delay_bits = Weight::BITS - most_delay.leading_zeros();
        let cost_shift = delay_bits.min(most_cost.leading_zeros() - 1);
        Self { cost_shift, delay_shift: delay_bits - cost_shift }
    }

    #[inline]
    pub fn key(self, totals: Totals) -> Weight {
        totals.cost << self.cost_shift | totals.delay >> self.delay_shift
    }

    /// What to reset a queue with, so that no bucket is narrower than one unit of cost.
    pub fn typical_step(self, graph: &Graph) -> Weight {
        let cost = graph.typical_arc().cost.max(BUCKETS_PER_TYPICAL_STEP);
        cost.saturating_mul(1 << self.cost_shift)
    }
}
