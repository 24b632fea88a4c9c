//! The tie rule: of two paths the cheaper wins, and of two equally cheap ones the faster.
//!
//! Float costs are rounded down edge by edge, so two paths of one true cost can differ by a unit
//! for each edge. On such a graph, costs that close count as equal.

use super::types::{Totals, Weight};

/// Costs that tie differ by one part in 2^32 at most, well inside the precision promised for
/// floats.
const WIDEST: u32 = 32;
/// Adding floats is itself off by a few parts in 2^53.
const FLOAT_NOISE: u32 = 50;

#[derive(Clone, Copy, Debug)]
pub struct TieRule {
    /// The most units that rounding hides on one path.
    hidden: Weight,
}

impl TieRule {
    pub const EXACT: Self = Self { hidden: 0 };

    pub fn for_rounded_costs(node_count: usize) -> Self {
        Self { hidden: node_count as Weight }
    }

    /// The rule for a query with this `gap`. One that accepts a dearer path need not look for ties.
    pub fn under(self, gap: f64) -> Self {
        if gap == 0.0 { self } else { Self::EXACT }
    }

    /// By how much a cost may differ from `cost` and still tie with it.
    #[inline]
    pub fn tolerance(self, cost: Weight) -> Weight {
        if self.hidden == 0 { 0 } else { (self.hidden + (cost >> FLOAT_NOISE)).min(cost >> WIDEST) }
    }

    /// The greatest cost that ties with `cost`.
    #[inline]
    pub fn dearest(self, cost: Weight) -> Weight {
        cost.saturating_add(self.tolerance(cost))
    }

    /// The least cost that ties with `cost`.
    #[inline]
    pub fn cheapest(self, cost: Weight) -> Weight {
        cost - self.tolerance(cost)
    }

    /// If a path with the totals `new` wins against `to_beat`, what the next one must beat.
    ///
    /// That keeps the lesser cost, so a run of ties cannot drift upwards, and it comes before
    /// `to_beat` in the plain order, so a run of wins must end.
    #[inline]
    pub fn improve(self, to_beat: Totals, new: Totals) -> Option<Totals> {
        let wins = new.cost <= self.dearest(to_beat.cost)
            && (new.cost < self.cheapest(to_beat.cost) || new.delay < to_beat.delay);
        wins.then(|| Totals { cost: new.cost.min(to_beat.cost), ..new })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_rounded_costs_tie_when_they_differ() {
        let totals = |more: Weight, delay| Totals { cost: (1 << 40) + more, delay };
        let rounded = TieRule::for_rounded_costs(3);
        assert_eq!(TieRule::EXACT.improve(totals(0, 9), totals(1, 1)), None);
        assert_eq!(rounded.improve(totals(0, 9), totals(3, 1)), Some(totals(0, 1)));
        assert_eq!(rounded.improve(totals(0, 9), totals(4, 1)), None);
        assert_eq!(rounded.improve(totals(3, 1), totals(0, 9)), None);
        assert_eq!(rounded.improve(totals(4, 1), totals(0, 9)), Some(totals(0, 9)));
    }
}
