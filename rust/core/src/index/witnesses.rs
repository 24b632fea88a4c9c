//! For each link, the cost and delay of the lightest path between its ends in each of eight
//! scalarisations. A shortcut that one of these *witnesses* dominates is on no optimal path.
//!
//! Totals are rounded up to 30 bits, so some real path is at least as good as each witness. Which
//! paths they are affects only the size of the index.

use std::array::from_fn;

use super::customise::{Measure, customise};
use super::eliminate::Elimination;
use super::scalarisations::{FAR, HEADROOM, Shares, Usual, Weights};
use crate::graph::{Arc, Totals, View, Weight};
use crate::runtime::{Budget, Stop};
use crate::search::{Distances, SCALARISATIONS};

/// Before anything is known of the fronts: by threes through the ratio at which cost and delay
/// count alike.
pub(super) const FIRST_SHARES: Shares = [0.0, 0.06, 0.16, 0.36, 0.64, 0.84, 0.94, 1.0];
/// The share of the other metric at either end, which breaks ties.
const TIE_BREAK: f64 = 1e-3;

#[derive(Clone, Copy)]
pub(super) struct Witness {
    costs: Distances,
    delays: Distances,
}

/// The measure under which witnesses are chosen.
#[derive(Clone, Copy)]
struct Lightest {
    /// The low bits that are rounded away.
    cost_shift: u32,
    delay_shift: u32,
    per_cost: Weights,
    per_delay: Weights,
}

pub(super) struct Witnesses {
    measure: Lightest,
    by_link: Vec<[Witness; 2]>,
}

impl Witnesses {
    pub fn find(
        (view, elimination): (View<'_>, &Elimination),
        shares: Shares,
        usual: Usual,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let shift = |usual: f64| {
            let most = (usual * HEADROOM / f64::from(FAR)) as Weight;
            (Weight::BITS - most.leading_zeros()).min(32)
        };
        let (cost_shift, delay_shift) = (shift(usual.cost), shift(usual.delay));
        let shares = shares.map(|share| share.clamp(TIE_BREAK, 1.0 - TIE_BREAK));
        let rate =
            |share: f64, shift: u32, usual: f64| (share * (1u64 << shift) as f64 / usual) as f32;
        let measure = Lightest {
            cost_shift,
            delay_shift,
            per_cost: shares.map(|share| rate(1.0 - share, cost_shift, usual.cost)),
            per_delay: shares.map(|share| rate(share, delay_shift, usual.delay)),
        };
        budget.reserve(elimination.links.len() * size_of::<[Witness; 2]>())?;
        let mut by_link = Vec::with_capacity(elimination.links.len());
        match customise((view, elimination), &measure, &mut by_link, |_, _, _| {}, budget) {
            Ok(()) => Ok(Self { measure, by_link }),
            Err(stop) => {
                budget.discard(by_link);
                Err(stop)
            }
        }
    }

    /// As a rule the cheapest comes first. Many are alike.
    #[inline]
    pub fn of(&self, link: usize, way: usize) -> impl Iterator<Item = Totals> {
        let (Witness { costs, delays }, measure) = (&self.by_link[link][way], &self.measure);
        let is_new = |k: usize| k == 0 || (costs[k], delays[k]) != (costs[k - 1], delays[k - 1]);
        (0..SCALARISATIONS).filter(move |&k| costs[k].max(delays[k]) < FAR && is_new(k)).map(|k| {
            Totals {
                cost: (costs[k] as Weight) << measure.cost_shift,
                delay: (delays[k] as Weight) << measure.delay_shift,
            }
        })
    }

    /// Shares that bound this network's fronts more closely than `shares`, under which these
    /// witnesses were found.
    ///
    /// Between two scalarisations, the bound is off by about the length of that piece of the front
    /// times the angle that it turns through, and queries fall there in proportion to its length.
    /// The mean error is least when the new ones are spread by the cube root of that product.
    pub fn better_shares(&self, shares: Shares, usual: Usual) -> Shares {
        /// The part of the spread that stays as it was, for fronts unlike the links'.
        const KEPT: f64 = 0.1;
        const PIECES: usize = SCALARISATIONS - 1;
        let Lightest { cost_shift, delay_shift, .. } = self.measure;
        let per_cost = (1u64 << cost_shift) as f64 / usual.cost;
        let per_delay = (1u64 << delay_shift) as f64 / usual.delay;
        let mut squares = [0.0; PIECES];
        let sample = self.by_link.iter().step_by(self.by_link.len() / 50_000 + 1).flatten();
        for Witness { costs, delays } in sample.filter(|w| !w.costs.contains(&FAR)) {
            for (k, square) in squares.iter_mut().enumerate() {
                let length = f64::from(costs[k + 1].abs_diff(costs[k])) * per_cost
                    + f64::from(delays[k + 1].abs_diff(delays[k])) * per_delay;
                *square += length * length;
            }
        }
        let needs: [f64; PIECES] = from_fn(|k| cube_root(squares[k] * (shares[k + 1] - shares[k])));
        let total: f64 = needs.iter().sum();
        if total == 0.0 {
            return shares;
        }
        let counts = needs.map(|need| KEPT + (1.0 - KEPT) * PIECES as f64 * need / total);
        from_fn(|new| {
            let (mut piece, mut left) = (0, new as f64);
            while piece + 1 < PIECES && left > counts[piece] {
                (left, piece) = (left - counts[piece], piece + 1);
            }
            let share = shares[piece] + (shares[piece + 1] - shares[piece]) * left / counts[piece];
            if new == PIECES { 1.0 } else { share }
        })
    }
}

/// Nearly: the power 5/16. Square roots are the same on every platform, unlike `cbrt`.
fn cube_root(value: f64) -> f64 {
    let fourth_root = value.sqrt().sqrt();
    fourth_root * fourth_root.sqrt().sqrt()
}

impl Measure for Lightest {
    type Best = Witness;
    const NO_PATH: Witness =
        Witness { costs: [FAR; SCALARISATIONS], delays: [FAR; SCALARISATIONS] };
    const EMPTY_PATH: Witness = Witness { costs: [0; SCALARISATIONS], delays: [0; SCALARISATIONS] };
    const MINDS_TRANSIT: bool = true;

    #[inline(always)]
    fn of(&self, arc: &Arc) -> Witness {
        let up = |weight: Weight, shift: u32| weight.div_ceil(1 << shift).min(FAR as Weight) as i32;
        let (cost, delay) = (up(arc.cost, self.cost_shift), up(arc.delay, self.delay_shift));
        Witness { costs: [cost; SCALARISATIONS], delays: [delay; SCALARISATIONS] }
    }

    #[inline(always)]
    fn relax(&self, best: &mut Witness, first: &Witness, second: &Witness) {
        let mut new = *best;
        for k in 0..SCALARISATIONS {
            let cost = first.costs[k] + second.costs[k];
            let delay = first.delays[k] + second.delays[k];
            let gain = self.per_cost[k] * (new.costs[k] - cost) as f32
                + self.per_delay[k] * (new.delays[k] - delay) as f32;
            let wins = (gain > 0.0) & (cost.max(delay) < FAR);
            new.costs[k] = if wins { cost } else { new.costs[k] };
            new.delays[k] = if wins { delay } else { new.delays[k] };
        }
        *best = new;
    }
}
