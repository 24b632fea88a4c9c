//! The rising ceilings on the cost of threshold deepening.
//!
//! The work of a round grows steeply with its ceiling. Each step is chosen so that, by the growth so
//! far, its round takes a few times the work of the last. Then the rounds that fail cost little
//! beside the last, and that one overshoots little. No step is less than a fixed share of those
//! before it together, so the rounds that are finished end.

use crate::graph::{Graph, INFINITE, Weight};
use crate::problem::NO_BOUND;

/// The work of a round over that of the one before. More makes fewer rounds, and overshoots more.
const GROWTH: f64 = 3.0;

pub(crate) struct Thresholds {
    floor: Weight,
    /// This round's ceiling is `lead` above the floor, and `step` above the last round's.
    lead: Weight,
    step: Weight,
    /// Beyond this lead a ceiling prunes little, and only adds rounds.
    far: Weight,
    /// The most by which one step exceeds the last.
    stride: f64,
    last_work: Option<f64>,
    last_most: Weight,
}

impl Thresholds {
    /// For an optimum that is likely just above `floor`, and no more than `known`.
    pub fn above(floor: Weight, known: Weight, graph: &Graph) -> Self {
        let typical = graph.typical(|arc| arc.cost);
        let step = (floor / 1024).max(typical / 8).min(known.saturating_sub(floor) / 8).max(1);
        let far = (floor / 2).max(typical.saturating_mul(4));
        Self { floor, lead: step, step, far, stride: 3.0, last_work: None, last_most: 0 }
    }

    /// For the way from `floor` up to a `ceiling` that is known to take much work.
    pub fn between(floor: Weight, ceiling: Weight) -> Self {
        let step = (ceiling.saturating_sub(floor) / 6).max(1);
        Self { floor, lead: step, step, far: INFINITE, stride: 1.5, last_work: None, last_most: 0 }
    }

    /// The ceiling for this round, if no cost above `most` is wanted.
    pub fn next(&mut self, most: Weight) -> Weight {
        let threshold = self.floor.saturating_add(self.lead - 1);
        // What a round finds just above its ceiling is likely the optimum, so it is worth a longer step.
        let has_fallen = most < std::mem::replace(&mut self.last_most, most);
        let reach = if has_fallen { self.step } else { self.step / 2 };
        let is_near_most = threshold.saturating_add(reach) >= most;
        if is_near_most || self.lead > self.far { most } else { threshold }
    }

    /// After a round at the ceiling `tried` that was given up: goes half as far instead.
    pub fn retreat(&mut self, tried: Weight) {
        let before = self.lead.saturating_sub(self.step);
        self.step = ((tried + 1).saturating_sub(self.floor + before) / 2).max(1);
        self.lead = before + self.step;
    }

    /// After a round that found nothing. It took the `fixed` work that any round takes, and `work`.
    pub fn record(&mut self, fixed: u64, work: u64) {
        let work = work.max(1) as f64;
        let growth = self.last_work.replace(work).map_or(0.0, |last| (work / last).log2());
        let times = (GROWTH + fixed as f64 / work).log2() / growth.max(0.01);
        let step = self.step as f64 * times.clamp(0.25, self.stride);
        self.step = (step.ceil() as Weight).clamp(self.lead / 32 + 1, NO_BOUND);
        self.lead = (self.lead + self.step).min(NO_BOUND + 1);
    }
}
