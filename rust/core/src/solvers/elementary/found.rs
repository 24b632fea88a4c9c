//! The loop-free paths found so far, and the ceiling that they set.

use std::collections::BTreeSet;

use super::label::EXTREME;
use super::model::{Amount, LinkId};
use crate::search::bellman_ford::Signed;

/// Rounded costs tie when they differ by one part in 2^36 of their magnitudes. That covers the
/// rounding, and is well inside the precision promised for floats.
const TIE: u32 = 36;

/// The magnitudes along any loop-free path must sum to less than 2^62.
#[derive(Clone, Copy)]
pub struct Prices<'a> {
    /// For each edge. The greatest number forbids it.
    pub costs: &'a [Signed],
    /// For each node, what a path gains by being there. Empty if there are none.
    pub prizes: &'a [Signed],
    /// Whether they stand for floats, so that sums which nearly agree are ties.
    pub are_rounded: bool,
}

#[derive(Clone, Copy)]
pub struct Goal {
    /// No path that costs more is wanted.
    pub most: Signed,
    /// The most paths to return. Only the first is proven.
    pub count: usize,
    /// Whether to go on, once there are paths, until the first is proven to be within `gap`.
    pub prove: bool,
    pub gap: f64,
}

/// The order is that of the tie rule.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Path {
    pub cost: Signed,
    pub delay: Amount,
    pub links: Vec<LinkId>,
}

pub(super) struct Found {
    goal: Goal,
    /// The least by the tie rule.
    pub best: Option<Path>,
    /// The least cost, and the greatest that ties with it.
    pub least: Signed,
    dearest_tie: Signed,
    /// If positive, paths that cost this much more than the least matter too.
    pub margin: Signed,
    /// The `goal.count` cheapest.
    cheapest: BTreeSet<Path>,
}

impl Found {
    pub fn new(goal: Goal) -> Self {
        let goal = Goal { most: goal.most.clamp(-EXTREME, EXTREME - 1), ..goal };
        let (least, dearest_tie) = (goal.most + 1, goal.most);
        Self { goal, best: None, least, dearest_tie, margin: 0, cheapest: BTreeSet::new() }
    }

    /// The most that a path may cost and still be among those returned.
    pub fn worth_listing(&self) -> Signed {
        let last = self.cheapest.last().filter(|_| self.cheapest.len() >= self.goal.count);
        last.map_or(self.goal.most, |path| path.cost.max(self.dearest_tie))
    }

    /// The most that a path may cost and still matter to the proof.
    pub fn ceiling(&self) -> Signed {
        let (gap, cost) = (self.goal.gap, self.least);
        if self.margin > 0 {
            return cost.saturating_add(self.margin).min(self.goal.most);
        }
        if self.best.is_none() || gap <= 0.0 || gap.is_nan() {
            return self.dearest_tie;
        }
        // The share of the cost by which a bound may lie below it, less the error of the floats.
        let share = match cost {
            1.. if gap < 1e299 => 1.0 - 1.0 / (1.0 + gap),
            ..=0 if gap < 1.0 => gap / (1.0 - gap),
            _ => return -EXTREME,
        };
        let excess = cost.abs() as f64 * (share * (1.0 - 1e-15) - 1e-15).max(0.0);
        // Rounding takes its part of that, which near a cost of zero is all.
        let rounding = 4 * (self.dearest_tie - cost);
        ((cost + rounding).saturating_sub(excess as Signed).max(1 - EXTREME) - 1)
            .min(self.dearest_tie)
    }

    /// `size` is the sum of the rounded magnitudes that make up its cost.
    pub fn offer(&mut self, path: Path, size: Signed) {
        if path.cost > self.worth_listing() {
            return;
        }
        if path.cost < self.least {
            let tolerance = (2 * path.links.len() as Signed).min(size >> 32) + (size >> TIE);
            self.least = path.cost;
            self.dearest_tie = self.dearest_tie.min(path.cost + tolerance);
        }
        let loses = |best: &Path| {
            best.cost > self.dearest_tie || (path.delay, path.cost) < (best.delay, best.cost)
        };
        if path.cost <= self.dearest_tie && self.best.as_ref().is_none_or(loses) {
            self.best = Some(path.clone());
        }
        self.cheapest.insert(path);
        if self.cheapest.len() > self.goal.count {
            self.cheapest.pop_last();
        }
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.cheapest.iter()
    }

    /// The best first.
    pub fn into_paths(self) -> Vec<Path> {
        let others = self.cheapest.into_iter().filter(|path| Some(path) != self.best.as_ref());
        self.best.clone().into_iter().chain(others).take(self.goal.count).collect()
    }
}
