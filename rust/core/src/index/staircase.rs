//! A Pareto set that paths are offered to one by one, cheapest first.

use crate::graph::Totals;

#[derive(Clone, Copy)]
pub(super) struct Step<T> {
    pub totals: Totals,
    /// Of two paths with the same totals, the one with fewer edges stays. So the best path between
    /// two nodes has no loop, even of zero weight.
    pub hops: u32,
    pub origin: T,
}

/// Costs rise along it, and delays fall.
#[derive(Clone)]
pub(super) struct Staircase<T>(pub Vec<Step<T>>);

impl<T> Default for Staircase<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Copy> Staircase<T> {
    /// The number of steps that cost no more than `totals`.
    #[inline(always)]
    pub fn position(&self, totals: Totals) -> usize {
        self.0.partition_point(|step| step.totals.cost <= totals.cost)
    }

    /// The same, where it is known to be at least `from`.
    #[inline(always)]
    pub fn position_from(&self, mut from: usize, totals: Totals) -> usize {
        while self.0.get(from).is_some_and(|step| step.totals.cost <= totals.cost) {
            from += 1;
        }
        from
    }

    /// Whether a step is as good as `totals` in both and better in one, given their `position`.
    #[inline(always)]
    pub fn dominates(&self, position: usize, totals: Totals) -> bool {
        let before = self.0.get(position.wrapping_sub(1));
        before.is_some_and(|step| step.totals.delay <= totals.delay && step.totals != totals)
    }

    /// Takes in a step that none dominates, given its `position`. Returns the new position.
    #[inline]
    pub fn insert(&mut self, position: usize, new: Step<T>) -> usize {
        let steps = &mut self.0;
        let mut start = position;
        if let Some(before) = steps.get(position.wrapping_sub(1)) {
            if before.totals == new.totals && before.hops <= new.hops {
                return position;
            }
            start -= usize::from(before.totals.cost == new.totals.cost);
        }
        let beaten = steps[position..].iter().take_while(|s| s.totals.delay >= new.totals.delay);
        let end = position + beaten.count();
        if start == end {
            steps.insert(start, new);
        } else {
            steps[start] = new;
            if start + 1 < end {
                steps.drain(start + 1..end);
            }
        }
        start + 1
    }

    #[inline]
    pub fn offer(&mut self, new: Step<T>) {
        let position = self.position(new.totals);
        if !self.dominates(position, new.totals) {
            self.insert(position, new);
        }
    }
}
