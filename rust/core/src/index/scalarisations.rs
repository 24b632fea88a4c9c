//! Eight weighted sums of cost and delay, worked on as one vector.
//!
//! Lengths are 32-bit integers, rounded down. What is compared with them is in floats, and every
//! such comparison has a margin far above their rounding, so it drops no path that it should keep.

use crate::graph::{Arc, Direction, Node, Totals, View, WEIGHT_CEILING};
use crate::potentials::Rate;
use crate::runtime::{Budget, Stop};
use crate::search::{Dijkstra, Distances, SCALARISATIONS};

/// Stands for any distance of this much or more, which is still a lower bound. Two can be added.
pub(super) const FAR: i32 = i32::MAX / 2;
/// How many times a usual distance fits below [`FAR`]. More bounds longer paths, and rounds short
/// arcs more coarsely.
pub(super) const HEADROOM: f64 = 16.0;
/// The share that covers rounding. A test makes ten roundings at most, each of one part in 2^24.
pub(super) const MARGIN: f32 = 1.0 / (1 << 19) as f32;

pub(super) const COST_ALONE: usize = 0;
pub(super) const DELAY_ALONE: usize = SCALARISATIONS - 1;

/// A path's weight in each scalarisation.
pub(super) type Weights = [f32; SCALARISATIONS];
/// The share of a usual distance's weight that is due to its delay, rising from 0 to 1.
pub(super) type Shares = [f64; SCALARISATIONS];

/// The cost and the delay of a usual distance.
#[derive(Clone, Copy)]
pub(super) struct Usual {
    pub cost: f64,
    pub delay: f64,
}

impl Usual {
    /// The median distances from `sample`, but no less than those of a few typical arcs.
    pub fn around(view: View<'_>, sample: Node, budget: &mut Budget) -> Result<Self, Stop> {
        let (graph, mut search) = (view.graph, Dijkstra::new(view.graph.node_count()));
        let mut usual = |length: fn(&Arc) -> u64| {
            search.grow(view, sample, Direction::Forward, length, WEIGHT_CEILING, budget)?;
            let middle = search.reached()[search.reached().len() / 2];
            let few_arcs = graph.typical(length).max(1) as f64 * (graph.node_count() as f64).sqrt();
            Ok((search.tree().distance(middle) as f64).max(few_arcs))
        };
        Ok(Self { cost: usual(|arc| arc.cost)?, delay: usual(|arc| arc.delay)? })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Scalarisations {
    pub rates: [Rate; SCALARISATIONS],
    per_cost: Weights,
    per_delay: Weights,
}

impl Scalarisations {
    pub fn new(shares: Shares, usual: Usual) -> Self {
        let scale = f64::from(FAR) / HEADROOM;
        let rates =
            shares.map(|share| (scale * (1.0 - share) / usual.cost, scale * share / usual.delay));
        let (per_cost, per_delay) = (rates.map(|r| r.0 as f32), rates.map(|r| r.1 as f32));
        Self { rates, per_cost, per_delay }
    }

    #[inline(always)]
    pub fn length(&self, arc: &Arc) -> Distances {
        let (cost, delay) = (arc.cost as f64, arc.delay as f64);
        each(|k| (self.rates[k].0 * cost + self.rates[k].1 * delay).min(FAR.into()) as i32)
    }

    /// For totals below 2^63.
    #[inline(always)]
    pub fn weigh(&self, totals: Totals) -> Weights {
        let (cost, delay) = (totals.cost as i64 as f32, totals.delay as i64 as f32);
        each(|k| self.per_cost[k] * cost + self.per_delay[k] * delay)
    }

    /// Whether no path is within `max_delay`, given that none is shorter than `distances`.
    pub fn is_too_slow(&self, distances: &Distances, max_delay: u64) -> bool {
        distances[DELAY_ALONE] as f32 > self.slowest(max_delay)
    }

    /// The greatest distance by delay alone that may be within `max_delay`.
    pub fn slowest(&self, max_delay: u64) -> f32 {
        with_margin(self.weigh(Totals { cost: 0, delay: max_delay }))[DELAY_ALONE]
    }

    /// About the least cost of a path within `max_delay`, if none is shorter than `distances`.
    pub fn least_cost(&self, distances: &Distances, max_delay: u64) -> f64 {
        let bound = |k: usize| {
            (f64::from(distances[k]) - self.rates[k].1 * max_delay as f64) / self.rates[k].0
        };
        (COST_ALONE..DELAY_ALONE).map(bound).fold(0.0, f64::max)
    }
}

/// As `std::array::from_fn`, which the compiler does not always inline into [`vectorised`] code.
#[inline(always)]
pub(super) fn each<T: Copy + Default>(item: impl Fn(usize) -> T) -> [T; SCALARISATIONS] {
    let mut items = [T::default(); SCALARISATIONS];
    let mut k = 0;
    while k < SCALARISATIONS {
        items[k] = item(k);
        k += 1;
    }
    items
}

#[inline(always)]
pub(super) fn lesser(left: &Weights, right: &Weights) -> Weights {
    each(|k| if right[k] < left[k] { right[k] } else { left[k] })
}

#[inline(always)]
pub(super) fn relax(least: &mut Distances, first: &Distances, second: &Distances) {
    *least = each(|k| least[k].min(first[k] + second[k]));
}

#[inline(always)]
pub(super) fn with_margin(ceiling: Weights) -> Weights {
    each(|k| ceiling[k] * (1.0 + MARGIN))
}

#[inline(always)]
pub(super) fn rounded_down(weights: &Weights) -> Distances {
    each(|k| ((weights[k] * (1.0 - MARGIN)) as i32).min(FAR))
}

#[inline(always)]
pub(super) fn floats(distances: &Distances) -> Weights {
    each(|k| distances[k] as f32)
}

#[inline(always)]
pub(super) fn minus(left: &Weights, right: &Weights) -> Weights {
    each(|k| left[k] - right[k])
}

/// Whether `weights` fit `room` in every scalarisation, or with `ANY` in at least one.
#[inline(always)]
pub(super) fn fits<const ANY: bool>(weights: &Weights, room: &Weights) -> bool {
    let (mut so_far, mut k) = (!ANY, 0);
    while k < SCALARISATIONS {
        let fits = weights[k] <= room[k];
        so_far = if ANY { so_far | fits } else { so_far & fits };
        k += 1;
    }
    so_far
}

/// Runs `work`, which must be inlined, with AVX2 where the processor has it. That takes the least
/// of all scalarisations in one instruction, where plain x86-64 needs eight. The results are the
/// same.
#[inline(always)]
pub(super) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has just been found to have the feature.
        return unsafe { with_avx2(work) };
    }
    work()
}
