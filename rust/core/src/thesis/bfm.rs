//! BFM-BDMCP (Figure 2-14), synchronous: sweeps that keep one label at each node.
//!
//! A label gives way only to a strictly cheaper one, so the answer can differ from that of K-BFM
//! with k = 1, which prefers less delay at equal cost. A sweep takes O(m + n log n) time at most.
//! Space is O(n), and 8 bytes for each label that was ever kept.

use super::label_set::LabelSet;
use super::sweep::{Trimming, sweep_to_end};
use crate::graph::{Totals, Weight};
use crate::problem::Answer;
use crate::search::Task;

struct FirstCheapest;

impl Trimming for FirstCheapest {
    #[inline]
    fn k(&self) -> usize {
        1
    }

    #[inline]
    fn admits(&self, set: &LabelSet, totals: Totals) -> bool {
        set.least_cost().is_none_or(|least| totals.cost < least)
    }
}

pub fn solve(task: &mut Task, max_delay: Weight) -> Answer {
    let answer = sweep_to_end(task, max_delay, FirstCheapest);
    // The sweeps' bound does not cover the labels that were not admitted.
    Answer { lower_bound: 0, ..answer }
}
