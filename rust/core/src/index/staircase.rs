//! A Pareto set that paths are offered to one by one, cheapest first, and the joining of two.

use crate::graph::{TieRule, Totals, Weight};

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

    /// The same for the next of a row of rising costs, given the position of the last, if any.
    #[inline(always)]
    pub fn position_after(&self, last: Option<usize>, totals: Totals) -> usize {
        match last {
            Some(from) => self.position_from(from, totals),
            None => self.position(totals),
        }
    }

    /// Whether a step is as good as `totals` in both, given their `position`.
    #[inline(always)]
    pub fn covers(&self, position: usize, totals: Totals) -> bool {
        self.0.get(position.wrapping_sub(1)).is_some_and(|step| step.totals.delay <= totals.delay)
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

    /// Takes in and empties `new`, a staircase of which no step is covered here. Many steps take one
    /// pass, where inserting each would move the others again and again.
    pub fn merge(&mut self, new: &mut Vec<Step<T>>) {
        /// Fewer are inserted one by one, since moving steps is quicker than comparing them.
        const MANY: usize = 8;
        if new.len() < MANY {
            return new.drain(..).for_each(|step| self.offer(step));
        }
        let start = self.0.partition_point(|step| step.totals.cost < new[0].totals.cost);
        let (mut old, mut new) =
            (self.0.split_off(start).into_iter().peekable(), new.drain(..).peekable());
        while let Some(step) = old
            .next_if(|step| new.peek().is_none_or(|other| step.totals < other.totals))
            .or_else(|| new.next())
        {
            if self.0.last().is_none_or(|last| step.totals.delay < last.totals.delay) {
                self.0.push(step);
            }
        }
    }

    #[inline]
    pub fn offer(&mut self, new: Step<T>) {
        let position = self.position(new.totals);
        if !self.dominates(position, new.totals) {
            self.insert(position, new);
        }
    }
}

/// A place, and the position of a label there from each end.
#[derive(Clone, Copy)]
pub(super) struct Meeting {
    pub place: u32,
    pub labels: [u32; 2],
}

/// The path of the labels `indices` of `labels`, which meet at `place`.
#[inline]
pub(super) fn join<T>(place: u32, labels: [&[Step<T>]; 2], indices: [usize; 2]) -> Step<Meeting> {
    let (first, second) = (&labels[0][indices[0]], &labels[1][indices[1]]);
    Step {
        totals: first.totals + second.totals,
        hops: first.hops.saturating_add(second.hops),
        origin: Meeting { place, labels: indices.map(|index| index as u32) },
    }
}

/// The least cost of a joined path within `max_delay`, and the fastest path that ties with it.
/// `meetings` has the labels from the source and from the target at each place.
pub(super) fn best_join<'a, T: 'a>(
    meetings: impl Iterator<Item = (u32, [&'a [Step<T>]; 2])> + Clone,
    max_delay: Weight,
    ties: TieRule,
) -> Option<(Weight, Step<Meeting>)> {
    // For each label from the source, the cheapest from the target that is fast enough.
    let cheapest = meetings.clone().flat_map(|(place, labels)| {
        let mut second = labels[1].len();
        (0..labels[0].len()).filter_map(move |first| {
            while second > 0 && join(place, labels, [first, second - 1]).totals.delay <= max_delay {
                second -= 1;
            }
            (second < labels[1].len()).then(|| join(place, labels, [first, second]))
        })
    });
    let cheapest = cheapest.min_by_key(|path| (path.totals, path.hops))?;
    let (cost, dearest) = (cheapest.totals.cost, ties.dearest(cheapest.totals.cost));
    if dearest == cost {
        return Some((cost, cheapest));
    }
    // Likewise, the fastest that is cheap enough.
    let tied = meetings.flat_map(|(place, labels)| {
        let mut end = labels[1].len();
        (0..labels[0].len()).filter_map(move |first| {
            while end > 0 && join(place, labels, [first, end - 1]).totals.cost > dearest {
                end -= 1;
            }
            (end > 0).then(|| join(place, labels, [first, end - 1]))
        })
    });
    tied.min_by_key(|path| (path.totals.delay, path.totals.cost, path.hops))
        .map(|best| (cost, best))
}
