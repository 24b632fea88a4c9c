//! For each link, the cost and delay of the lightest path between its ends in each of eight
//! scalarisations. A shortcut that one of these *witnesses* dominates is on no optimal path.
//!
//! Totals are rounded up to 30 bits, so some real path is at least as good as each witness. Which
//! paths they are affects only the size of the index.

use super::customise::{Measure, customise};
use super::eliminate::Elimination;
use super::scalarisations::{FAR, HEADROOM, Shares, Usual, Weights, each};
use crate::graph::{Arc, Totals, View, Weight};
use crate::runtime::{Budget, Stop};
use crate::search::{Distances, SCALARISATIONS};

/// Before anything is known of the fronts: by threes through the ratio at which cost and delay
/// count alike.
pub(super) const FIRST_SHARES: Shares = [0.0, 0.06, 0.16, 0.36, 0.64, 0.84, 0.94, 1.0];
/// The share of the other metric at either end, which breaks ties.
const TIE_BREAK: f64 = 1e-4;
/// Where the inner shares cut the pieces of the fronts. Outer cuts nearer the ends serve very tight
/// and very loose bounds better, and the others worse.
const CUTS: [f64; SCALARISATIONS - 2] = [0.06, 0.236, 0.412, 0.588, 0.764, 0.94];
/// The links whose fronts choose the shares. More choose better, and take longer to sort.
const SAMPLED_LINKS: usize = 50_000;

/// A plain array, of which a vector of zeros costs nothing to make.
type Witness = [Distances; 2];
const COSTS: usize = 0;
const DELAYS: usize = 1;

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
        links: (View<'_>, &Elimination),
        shares: Shares,
        usual: Usual,
        threads: usize,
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
        Ok(Self { measure, by_link: customise(links, &measure, threads, budget)?.best })
    }

    /// As a rule the cheapest comes first. Many are alike.
    #[inline]
    pub fn of(&self, link: usize, way: usize) -> impl Iterator<Item = Totals> {
        let ([costs, delays], measure) = (&self.by_link[link][way], &self.measure);
        let is_new = |k: usize| k == 0 || (costs[k], delays[k]) != (costs[k - 1], delays[k - 1]);
        (0..SCALARISATIONS).filter(move |&k| costs[k].max(delays[k]) < FAR && is_new(k)).map(|k| {
            Totals {
                cost: (costs[k] as Weight) << measure.cost_shift,
                delay: (delays[k] as Weight) << measure.delay_shift,
            }
        })
    }

    /// Shares that bound this network's fronts more closely than [`FIRST_SHARES`].
    ///
    /// Two neighbouring witnesses are a piece of a front, whose slope is the share under which they
    /// weigh the same. The new shares cut the pieces into runs by size, where a piece's size
    /// is the geometric mean of its sides, and so does not depend on the units.
    pub fn better_shares(&self, usual: Usual) -> Shares {
        let Lightest { cost_shift, delay_shift, .. } = self.measure;
        let per_cost = (1u64 << cost_shift) as f64 / usual.cost;
        let per_delay = (1u64 << delay_shift) as f64 / usual.delay;
        let mut pieces = Vec::new();
        let sample = self.by_link.iter().step_by(self.by_link.len() / SAMPLED_LINKS + 1);
        for [costs, delays] in sample.flatten().filter(|one| !one[COSTS].contains(&FAR)) {
            for k in 1..SCALARISATIONS {
                let dearer = f64::from(costs[k] - costs[k - 1]) * per_cost;
                let faster = f64::from(delays[k - 1] - delays[k]) * per_delay;
                if dearer > 0.0 && faster > 0.0 {
                    pieces.push((dearer / (dearer + faster), (dearer * faster).sqrt()));
                }
            }
        }
        pieces.sort_by(|x, y| x.0.total_cmp(&y.0));
        let mut total = 0.0;
        for (_, size) in &mut pieces {
            total += *size;
            *size = total;
        }
        let mut shares = FIRST_SHARES;
        for (share, cut) in shares[1..].iter_mut().zip(CUTS) {
            let piece = pieces.get(pieces.partition_point(|piece| piece.1 < cut * total));
            *share = piece.map_or(*share, |piece| piece.0.min(1.0 - TIE_BREAK));
        }
        shares
    }
}

impl Measure for Lightest {
    type Best = Witness;
    const NO_PATH: Witness = [[FAR; SCALARISATIONS]; 2];
    const EMPTY_PATH: Witness = [[0; SCALARISATIONS]; 2];
    const MINDS_TRANSIT: bool = true;

    #[inline(always)]
    fn of(&self, arc: &Arc) -> Witness {
        let up = |weight: Weight, shift: u32| weight.div_ceil(1 << shift).min(FAR as Weight) as i32;
        let (cost, delay) = (up(arc.cost, self.cost_shift), up(arc.delay, self.delay_shift));
        [[cost; SCALARISATIONS], [delay; SCALARISATIONS]]
    }

    #[inline(always)]
    fn relax(&self, best: &mut Witness, first: &Witness, second: &Witness) {
        let costs: Distances = each(|k| first[COSTS][k] + second[COSTS][k]);
        let delays: Distances = each(|k| first[DELAYS][k] + second[DELAYS][k]);
        let gains: Weights = each(|k| {
            self.per_cost[k] * (best[COSTS][k] - costs[k]) as f32
                + self.per_delay[k] * (best[DELAYS][k] - delays[k]) as f32
        });
        // All ones where the sum wins. Masks compile to vector instructions, and branches do not.
        let wins: Distances =
            each(|k| -i32::from(gains[k] > 0.0) & ((costs[k].max(delays[k]) - FAR) >> 31));
        *best = [
            each(|k| costs[k] & wins[k] | best[COSTS][k] & !wins[k]),
            each(|k| delays[k] & wins[k] | best[DELAYS][k] & !wins[k]),
        ];
    }
}
