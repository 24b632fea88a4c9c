//! The incumbent and the lower bound, which the reduction and the labelling share.

use crate::graph::{Totals, Weight};
use crate::problem::bound_that_proves;

/// What a search knows.
pub(crate) struct Best {
    /// A path must come before this by cost and then delay.
    pub to_beat: Totals,
    /// Those of the path that has set `to_beat`, if one has. It may hold a loop.
    pub parts: Option<Vec<u32>>,
    /// No path that beats `to_beat` costs less.
    pub lower_bound: Weight,
    gap: f64,
    pub labels: u64,
}

impl Best {
    pub fn new(to_beat: Totals, lower_bound: Weight, gap: f64) -> Self {
        Self { to_beat, parts: None, lower_bound, gap, labels: 0 }
    }

    /// The highest cost up to `most` that is still in question.
    pub fn wanted(&self, most: Weight) -> Option<Weight> {
        let dearest = match self.parts {
            Some(_) if self.gap == 0.0 => self.to_beat.cost,
            Some(_) => bound_that_proves(self.to_beat.cost, self.gap).checked_sub(1)?,
            None => most,
        };
        Some(dearest.min(most)).filter(|&most| self.lower_bound <= most)
    }
}
