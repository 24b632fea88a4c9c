//! Lagrangian relaxation: weighted sums of cost and delay, and LARAC's rule for the next one.
//!
//! If every path from `v` to the target has `a·cost + b·delay >= H`, then a label `(c, d)` at `v`
//! ends within the bound `T` at a cost of at least `c + (H - b·(T - d)) / a`. That holds for any
//! `a, b >= 0`, so they are rounded freely to keep the products in range.

use std::cmp::Ordering;

use crate::graph::{Arc, Graph, Totals, Weight};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Multiplier {
    pub per_cost: Weight,
    pub per_delay: Weight,
}

impl Multiplier {
    pub const COST: Self = Self { per_cost: 1, per_delay: 0 };
    pub const DELAY: Self = Self { per_cost: 0, per_delay: 1 };

    /// Near the ratio `per_cost : per_delay`, neither of them zero, and small enough that `most`
    /// and each arc of `graph` weigh less than 2^63.
    pub fn fitted(per_cost: Weight, per_delay: Weight, most: Totals, graph: &Graph) -> Self {
        let heaviest = graph.heaviest();
        let most =
            Totals { cost: most.cost.max(heaviest.cost), delay: most.delay.max(heaviest.delay) };
        let common = greatest_common_divisor(per_cost, per_delay).max(1);
        let shrunk = |shift: u32| Self {
            per_cost: ((per_cost / common) >> shift).max(1),
            per_delay: ((per_delay / common) >> shift).max(1),
        };
        (0..63).map(shrunk).find(|multiplier| multiplier.fits(most)).unwrap_or(shrunk(63))
    }

    pub fn fits(self, most: Totals) -> bool {
        self.of_any(most) < 1 << 63
    }

    /// As [`Self::fitted`], near a `slope` of delay's weight over cost's, of any size.
    pub fn sloped(slope: f64, most: Totals, graph: &Graph) -> Self {
        let per_cost = (1u64 << 62) as f64 / slope.max(1.0);
        Self::fitted(per_cost as Weight, (slope * per_cost) as Weight, most, graph)
    }

    /// The weight of totals within those that the multiplier was fitted to.
    #[inline]
    pub fn of(self, totals: Totals) -> Weight {
        self.per_cost * totals.cost + self.per_delay * totals.delay
    }

    pub fn of_any(self, totals: Totals) -> u128 {
        u128::from(self.per_cost) * u128::from(totals.cost)
            + u128::from(self.per_delay) * u128::from(totals.delay)
    }

    /// An arc's length, for a search.
    #[inline]
    pub fn length(self) -> impl Fn(&Arc) -> Weight + Copy {
        move |arc| self.of(arc.totals())
    }

    /// The least cost of a path within `max_delay`, given that none weighs less than `distance`.
    pub fn cost_bound(self, distance: Weight, max_delay: Weight) -> Weight {
        let excess = distance.saturating_sub(self.per_delay.saturating_mul(max_delay));
        if self.per_cost == 0 { 0 } else { excess.div_ceil(self.per_cost) }
    }

    /// Orders multipliers from cost alone to delay alone.
    pub fn compare(self, other: Self) -> Ordering {
        let cross = |x: Self, y: Self| u128::from(x.per_delay) * u128::from(y.per_cost);
        cross(self, other).cmp(&cross(other, self))
    }
}

fn greatest_common_divisor(mut x: u64, mut y: u64) -> u64 {
    while y != 0 {
        (x, y) = (y, x % y);
    }
    x
}

/// LARAC's state (Jüttner, Szviatovszki, Mécs and Rajkó, 2001): the totals of two paths on the
/// lower convex hull, one on each side of the bound.
#[derive(Clone, Copy, Debug)]
pub struct Bracket {
    /// Too slow.
    pub cheap: Totals,
    /// Within the bound.
    pub fast: Totals,
    pub max_delay: Weight,
}

impl Bracket {
    /// The multiplier under which both paths weigh the same. A shortest path under it weighs at
    /// most [`Self::corner`], which like every arc of `graph` weighs less than 2^63.
    pub fn multiplier(&self, graph: &Graph) -> Multiplier {
        let per_delay = self.fast.cost.saturating_sub(self.cheap.cost);
        Multiplier::fitted(self.cheap.delay - self.fast.delay, per_delay, self.corner(), graph)
    }

    /// The feasible path's cost, with the bound.
    pub fn corner(&self) -> Totals {
        Totals { cost: self.fast.cost, delay: self.max_delay }
    }

    /// Takes in a shortest path under `multiplier`. False unless it is shorter than both of the
    /// bracket's and lies between them, when no multiplier that fits gives a better bound.
    ///
    /// So each success lowers `fast.cost + cheap.delay`, however the multiplier was rounded.
    pub fn tighten(&mut self, multiplier: Multiplier, found: Totals) -> bool {
        let shorter = multiplier.of_any(found)
            < multiplier.of_any(self.cheap).min(multiplier.of_any(self.fast));
        if shorter && found.delay <= self.max_delay && found.cost < self.fast.cost {
            self.fast = found;
        } else if shorter && found.delay > self.max_delay && found.delay < self.cheap.delay {
            self.cheap = found;
        } else {
            return false;
        }
        true
    }
}
