//! Surrogate constraints (Glover, 1968): weighted sums of the limits, which every path within the
//! limits meets too. The limit on the cost is one of them, so each is a Lagrangian bound.
//!
//! The best multipliers for the whole path are not the best for its rest, once a label has spent
//! more of one resource than of another. So many are tried, scattered about the best, and one
//! label-correcting search finds the distances under all of them, in the lanes of a vector.
//!
//! Lengths are whole numbers held in floats, rounded down, so their sums are exact and the bounds
//! are valid. A search scans each link once or twice as a rule, and O(nm) time at worst.

use super::links::{LinkGraph, Star};
use crate::graph::{Direction, Node, Weight};
use crate::problem::{COST, NO_BOUND};
use crate::runtime::{Budget, Stop};

/// No path within the limits is longer in any lane. Floats add exactly up to four times this.
const LIMIT: f32 = (1 << 22) as f32;
/// Adding this to a float that is no larger rounds it to a whole number.
const WHOLE: f32 = (1 << 23) as f32;

/// The share by which the first lane's multipliers stray from the best at most, and the last's.
/// Near ones prune labels that are close to the optimum, and far ones those that are lopsided.
const REACH: [f64; 2] = [0.3, 1.5];
/// A limit strays as if it had this much more of the whole weight, so that one without any gets some.
const LEAST_SHARE: f64 = 0.1;

pub(super) struct Surrogates<const LANES: usize> {
    /// For each metric, what a unit of it adds to each lane.
    factors: Vec<[f32; LANES]>,
}

impl<const LANES: usize> Surrogates<LANES> {
    /// About the Lagrange `multipliers`, for paths within `most`.
    pub fn around(multipliers: &[f64], most: &[Weight]) -> Self {
        let limit = |metric: usize| most[metric].max(1) as f64;
        let bounded: Vec<usize> = (0..most.len()).filter(|&at| most[at] < NO_BOUND).collect();
        let whole: f64 = bounded.iter().map(|&at| multipliers[at] * limit(at)).sum();
        let share = |metric: usize| multipliers[metric] * limit(metric) / whole.max(1e-300);
        let mut state = 0u64;
        // From -1 to 1, and the same on every run.
        let mut random = || {
            state = state.wrapping_mul(0x5851_F42D_4C95_7F2D).wrapping_add(0x1405_7B7E_F767_814F);
            (state >> 40) as f64 / f64::from(1 << 23) - 1.0
        };
        let mut factors = vec![[0.0; LANES]; most.len()];
        for lane in 0..LANES {
            let reach = REACH[0] + (REACH[1] - REACH[0]) * lane as f64 / LANES as f64;
            let mut shares = vec![0.0; most.len()];
            // The first lanes have one limit each, and every eighth leaves out the cost.
            for (alone, &metric) in bounded.iter().enumerate() {
                let tilt = reach * random();
                shares[metric] = if lane < bounded.len().min(LANES / 2) {
                    f64::from(lane == alone)
                } else if metric == COST && lane % 8 == 7 {
                    0.0
                } else {
                    (share(metric) + (share(metric) + LEAST_SHARE) * tilt).max(0.0)
                };
            }
            // The margin covers the rounding of the floats here and in `lengths`.
            let margin = 1.0 + (most.len() + 4) as f64 * f64::from(f32::EPSILON);
            let scale = f64::from(LIMIT) / (shares.iter().sum::<f64>().max(1e-9) * margin);
            for (metric, factors) in factors.iter_mut().enumerate() {
                factors[lane] = (shares[metric] * scale / limit(metric)) as f32;
            }
        }
        Self { factors }
    }

    /// Of totals within the limits. Inlining keeps the lanes in registers.
    #[inline(always)]
    fn lengths(&self, totals: &[Weight]) -> [f32; LANES] {
        let mut sums = [0.0; LANES];
        for (factors, &total) in self.factors.iter().zip(totals) {
            let total = total as i64 as f32;
            (0..LANES).for_each(|lane| sums[lane] += factors[lane] * total);
        }
        for sum in &mut sums {
            *sum = (if *sum > 0.5 { *sum - 0.5 } else { 0.0 } + WHOLE) - WHOLE;
        }
        sums
    }

    /// Whether a path can have a part with these `totals`, and a rest of these lengths.
    #[inline]
    pub fn allow(&self, totals: &[Weight], rest: &[f32; LANES]) -> bool {
        within_limit(&self.lengths(totals), rest)
    }

    /// Which links a path within the limits can use, by the distances from the source and to the
    /// target.
    pub fn usable(
        &self,
        graph: &LinkGraph,
        [ahead, behind]: [&[[f32; LANES]]; 2],
        budget: &mut Budget,
    ) -> Result<Vec<bool>, Stop> {
        budget.spend(graph.links.len() * LANES / 16)?;
        budget.collect(graph.links.iter().enumerate().map(|(index, link)| {
            let (mut rest, on) = (ahead[link.tail as usize], &behind[link.head as usize]);
            within_limit(&rest, on) && {
                (0..LANES).for_each(|lane| rest[lane] += on[lane]);
                self.allow(graph.row(index as u32), &rest)
            }
        }))
    }

    /// Each node's distances from the first node of `order`, by the links that a path within the
    /// limits can use. `to_go` has the distances from the other end, if they are known.
    ///
    /// Only the nodes of `order` are visited. The nearer that is to the order of the distances, the
    /// fewer are visited twice.
    pub fn distances(
        &self,
        graph: &LinkGraph,
        (star, direction): (&Star, Direction),
        order: &[Node],
        to_go: Option<&[[f32; LANES]]>,
        budget: &mut Budget,
    ) -> Result<Vec<[f32; LANES]>, Stop> {
        let mut distances = budget.collect((0..graph.node_count).map(|_| [LIMIT + 1.0; LANES]))?;
        let mut ranks = vec![u32::MAX; graph.node_count];
        budget.each((0..).zip(order), |(rank, &node)| ranks[node as usize] = rank)?;
        distances[order[0] as usize] = [0.0; LANES];
        let mut changed = Agenda::new(order.len());
        while let Some(rank) = changed.pop() {
            let (node, mut work) = (order[rank], 1);
            let here = distances[node as usize];
            for &link in star.of(node) {
                let next = graph.links[link as usize].ends(direction).1 as usize;
                let mut through = self.lengths(graph.row(link));
                (0..LANES).for_each(|lane| through[lane] += here[lane]);
                work += LANES / 8;
                if ranks[next] == u32::MAX
                    || !within_limit(&through, to_go.map_or(&[0.0; LANES], |to_go| &to_go[next]))
                {
                    continue;
                }
                let (known, mut shorter) = (&mut distances[next], false);
                for (known, through) in known.iter_mut().zip(through) {
                    shorter |= through < *known;
                    *known = if through < *known { through } else { *known };
                }
                if shorter {
                    changed.push(ranks[next] as usize);
                }
            }
            budget.spend(work)?;
        }
        Ok(distances)
    }
}

#[inline]
fn within_limit<const LANES: usize>(one: &[f32; LANES], other: &[f32; LANES]) -> bool {
    (0..LANES).fold(true, |all, lane| all & (one[lane] + other[lane] <= LIMIT))
}

/// The ranks of the nodes to scan, at first only rank 0.
///
/// Taking the least settles each short cycle before going on, but could take exponential time. So
/// after some returns to an earlier rank it makes whole passes, as Bellman-Ford does.
struct Agenda {
    words: Vec<u64>,
    /// The word being emptied.
    at: usize,
    returns_left: usize,
}

impl Agenda {
    fn new(count: usize) -> Self {
        let mut words = vec![0; count.div_ceil(64)];
        words[0] = 1;
        Self { words, at: 0, returns_left: 16 * count }
    }

    #[inline]
    fn push(&mut self, rank: usize) {
        self.words[rank / 64] |= 1 << (rank % 64);
        if rank / 64 < self.at && self.returns_left > 0 {
            self.returns_left = self.returns_left.saturating_sub(1 + (self.at - rank / 64) / 16);
            self.at = rank / 64;
        }
    }

    #[inline]
    fn pop(&mut self) -> Option<usize> {
        self.at = (self.at..self.words.len()).chain(0..self.at).find(|&at| self.words[at] != 0)?;
        let word = self.words[self.at];
        self.words[self.at] = word & (word - 1);
        Some(64 * self.at + word.trailing_zeros() as usize)
    }
}
