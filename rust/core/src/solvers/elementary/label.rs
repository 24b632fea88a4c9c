//! A label, in as few words as its resources and its memory need.

use super::model::Amount;
use crate::graph::WEIGHT_CEILING;
use crate::search::bellman_ford::Signed;

/// No loop-free path costs this much, or as little as its negation. A walk's cost stops there.
pub(super) const EXTREME: Signed = WEIGHT_CEILING as Signed;

/// An array where the length is one of the usual few, which keeps a label in registers.
pub(super) trait Words: Clone + AsRef<[i64]> + AsMut<[i64]> + Send + 'static {
    /// At least `count` of them, or all that the type holds.
    fn zeros(count: usize) -> Self;

    #[inline(always)]
    fn word(&self, at: usize) -> i64 {
        self.as_ref()[at]
    }

    /// With each word changed by its position and its value.
    #[inline(always)]
    fn mapped(&self, change: impl Fn(usize, i64) -> i64) -> Self {
        let mut changed = self.clone();
        for at in 0..self.as_ref().len() {
            changed.as_mut()[at] = change(at, self.word(at));
        }
        changed
    }

    /// The bits that are in any changed word. Testing those takes one branch for all the words.
    #[inline(always)]
    fn any(&self, change: impl Fn(usize, i64) -> i64) -> i64 {
        let mut bits = 0;
        for at in 0..self.as_ref().len() {
            bits |= change(at, self.word(at));
        }
        bits
    }

    /// `words`, and zeros for the rest.
    #[inline(always)]
    fn padded(words: &[i64], count: usize) -> Self {
        Self::zeros(count).mapped(|at, _| words.get(at).copied().unwrap_or(0))
    }
}

impl<const N: usize> Words for [i64; N] {
    #[inline]
    fn zeros(_: usize) -> Self {
        [0; N]
    }
}

impl Words for Vec<i64> {
    fn zeros(count: usize) -> Self {
        vec![0; count]
    }
}

#[derive(Clone)]
pub(super) struct Label<R, M> {
    pub cost: Signed,
    /// Of each active resource. Labels are made in about the order of the first.
    pub used: R,
    /// A bit for each visited node that it remembers, other than the one that it is at.
    pub memory: M,
}

impl<R: Words, M: Words> Label<R, M> {
    /// One that dominates nothing.
    pub fn worst() -> Self {
        Self { cost: Signed::MAX, used: R::zeros(0), memory: M::zeros(0) }
    }

    #[inline]
    pub fn first(&self) -> Amount {
        self.used.as_ref()[0]
    }

    #[inline]
    pub fn dominates(&self, other: &Self) -> bool {
        self.cost <= other.cost && self.is_as_free(other, 0)
    }

    /// Whether it can go wherever `other` can, judging by the resources from `first_resource` on.
    #[inline]
    pub fn is_as_free(&self, other: &Self, first_resource: usize) -> bool {
        let extra = self.memory.any(|at, kept| kept & !other.memory.word(at));
        let spare = |at, used| if at < first_resource { 0 } else { other.used.word(at) - used };
        extra | (self.used.any(spare) >> 63) == 0
    }
}
