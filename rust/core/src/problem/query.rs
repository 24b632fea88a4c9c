//! What solvers are asked, and what they answer.

use crate::graph::{Node, Route, Weight};
use crate::runtime::Stop;

#[derive(Clone, Copy, Debug)]
pub struct Query {
    pub source: Node,
    pub target: Node,
    /// Inclusive, and at most [`crate::graph::WEIGHT_CEILING`], which means no bound.
    pub max_delay: Weight,
}

#[derive(Clone, Debug, Default)]
pub struct Answer {
    /// Empty when there is no path, or when the solver stopped before it knew one.
    pub routes: Vec<Route>,
    /// No feasible answer costs less. An answer that costs this much is proven cheapest.
    pub lower_bound: Weight,
    /// Why the solver ended early, if it did.
    pub stopped: Option<Stop>,
    pub labels: u64,
    pub sweeps: u64,
}

/// The least lower bound that proves `cost` to be within the share `gap` of the optimum.
pub fn bound_that_proves(cost: Weight, gap: f64) -> Weight {
    // The allowed excess is rounded down, by more than the error of the floats.
    let excess = cost as f64 * (1.0 - 1.0 / (1.0 + gap) - 1e-15).max(0.0);
    cost - (excess as Weight).min(cost)
}
