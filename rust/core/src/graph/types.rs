//! Nodes, edges, weights and arcs: the words that every other file uses.

use std::ops::Add;

pub type Node = u32;
/// An edge's position in the input. Both arcs of an undirected edge bear the same one.
pub type Edge = u32;
pub type Weight = u64;

/// The weight of a closed edge, and the distance of a node that was not reached.
pub const INFINITE: Weight = Weight::MAX;
/// Each metric sums to less than this over all open edges, so adding path totals cannot wrap.
pub const WEIGHT_CEILING: Weight = 1 << 62;
/// The most nodes, and the most edges.
pub const MAX_COUNT: usize = (1 << 31) - 1;

/// A cost and a delay. The order is that of the tie rule: by cost, then by delay.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Totals {
    pub cost: Weight,
    pub delay: Weight,
}

impl Totals {
    /// Worse than any path.
    pub const UNBEATEN: Self = Self { cost: INFINITE, delay: INFINITE };

    pub fn along(walk: &[Arc]) -> Self {
        walk.iter().fold(Self::default(), |sum, arc| sum + arc.totals())
    }
}

impl Add for Totals {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { cost: self.cost + other.cost, delay: self.delay + other.delay }
    }
}

/// An edge as seen from one end. `head` is the other end, whichever way the edge points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Arc {
    pub head: Node,
    pub edge: Edge,
    pub cost: Weight,
    pub delay: Weight,
}

impl Arc {
    #[inline]
    pub fn totals(&self) -> Totals {
        Totals { cost: self.cost, delay: self.delay }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}
