//! K-BFM-BDMCP (Figure 3-8): sweeps that keep the `k` cheapest labels at each node.
//!
//! It finds a feasible path whenever there is one (Theorem 3.1), but not always the cheapest. As
//! the thesis ran it, a label is extended once, and the sweeps go on until one adds nothing. A
//! sweep takes O(k·m·log(k·n)) time at most, and there are about as many as a path has edges. The
//! sets take O(k·n) space, and each label that was ever in one takes 8 bytes more.

use super::sweep::{Trimming, sweep_to_end};
use crate::graph::Weight;
use crate::problem::Answer;
use crate::search::Task;

pub(super) struct Cheapest(pub usize);

impl Trimming for Cheapest {
    #[inline]
    fn k(&self) -> usize {
        self.0
    }
}

/// `k` is one or more.
pub fn solve(task: &mut Task, max_delay: Weight, k: usize) -> Answer {
    let mut answer = sweep_to_end(task, max_delay, Cheapest(k));
    keep_only_a_proof(&mut answer);
    answer
}

/// The cost of a trimmed label says nothing of the way on, so short of a proof it is no useful
/// bound.
pub fn keep_only_a_proof(answer: &mut Answer) {
    if answer.routes.iter().any(|route| route.totals.cost > answer.lower_bound) {
        answer.lower_bound = 0;
    }
}
