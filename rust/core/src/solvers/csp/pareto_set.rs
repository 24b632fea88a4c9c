//! The totals of the labels kept at one branch node.

use std::collections::BTreeMap;

use crate::graph::{Totals, Weight};

/// Up to here, moving entries aside is quicker than a tree.
const LONGEST_LIST: usize = 512;
/// Room for the first entries. More spares regrowing, and wastes memory at nodes with few labels.
const FIRST_ROOM: usize = 16;

/// Labels come in order of a weighted sum of cost and delay, so none dominates an earlier one.
pub(super) enum ParetoSet {
    /// By cost.
    List(Vec<Totals>),
    /// From cost to delay.
    Tree(BTreeMap<Weight, Weight>),
}

impl ParetoSet {
    pub const fn new() -> Self {
        Self::List(Vec::new())
    }

    /// Adds `totals` unless an entry is as cheap and as fast. Returns whether it did.
    #[inline]
    pub fn insert(&mut self, totals: Totals) -> bool {
        match self {
            Self::List(list) => {
                let at = list.partition_point(|entry| entry.cost <= totals.cost);
                if list[..at].last().is_some_and(|cheaper| cheaper.delay <= totals.delay) {
                    return false;
                }
                list.reserve(if list.is_empty() { FIRST_ROOM } else { 1 });
                list.insert(at, totals);
                if list.len() == LONGEST_LIST {
                    *self =
                        Self::Tree(list.iter().map(|entry| (entry.cost, entry.delay)).collect());
                }
            }
            Self::Tree(tree) => {
                if tree
                    .range(..=totals.cost)
                    .next_back()
                    .is_some_and(|(_, &delay)| delay <= totals.delay)
                {
                    return false;
                }
                tree.insert(totals.cost, totals.delay);
            }
        }
        true
    }
}
