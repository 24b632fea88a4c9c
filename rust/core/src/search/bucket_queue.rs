//! A priority queue for keys that mostly rise by about one arc's length at a time.
//!
//! A ring of narrow buckets holds the keys a few arcs ahead, and one bucket at a time is sorted.
//! Keys behind or far ahead go to a binary heap. So the order is exact whatever the keys are, and
//! usual ones cost constant time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::graph::{INFINITE, Weight};

/// More buckets send fewer keys to the heap, and take more of the cache.
const BUCKETS: usize = 4096;
const WORDS: usize = BUCKETS / 64;
/// Narrower buckets have fewer keys to sort, and the ring then looks less far ahead.
pub(crate) const BUCKETS_PER_TYPICAL_STEP: Weight = 256;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Entry {
    key: Weight,
    item: u32,
    next: u32,
}

pub struct BucketQueue {
    shift: u32,
    /// The bucket that `ready` came from. The ring holds the ones after it.
    current: u64,
    /// In descending order.
    ready: Vec<(Weight, u32)>,
    /// The first entry of each bucket, meaningful only where `filled` has its bit.
    firsts: Box<[u32; BUCKETS]>,
    filled: [u64; WORDS],
    filled_words: u64,
    entries: Vec<Entry>,
    free: u32,
    outliers: BinaryHeap<Reverse<(Weight, u32)>>,
}

impl Default for BucketQueue {
    fn default() -> Self {
        Self {
            shift: 0,
            current: 0,
            ready: Vec::new(),
            firsts: Box::new([0; BUCKETS]),
            filled: [0; WORDS],
            filled_words: 0,
            entries: Vec::new(),
            free: NONE,
            outliers: BinaryHeap::new(),
        }
    }
}

impl BucketQueue {
    /// Empties the queue, and fits its buckets to keys that rise by about `typical_step`.
    pub fn reset(&mut self, typical_step: Weight) {
        self.shift = (typical_step / BUCKETS_PER_TYPICAL_STEP).max(1).ilog2();
        self.current = 0;
        self.ready.clear();
        self.filled = [0; WORDS];
        self.filled_words = 0;
        self.entries.clear();
        self.free = NONE;
        self.outliers.clear();
    }

    #[inline]
    pub fn push(&mut self, key: Weight, item: u32) {
        let bucket = key >> self.shift;
        if bucket.wrapping_sub(self.current).wrapping_sub(1) >= BUCKETS as u64 - 1 {
            return self.push_outside_ring(key, item);
        }
        let bucket = bucket as usize % BUCKETS;
        let (word, bit) = (bucket / 64, 1 << (bucket % 64));
        let next = if self.filled[word] & bit == 0 { NONE } else { self.firsts[bucket] };
        self.filled[word] |= bit;
        self.filled_words |= 1 << word;
        let entry = Entry { key, item, next };
        if let Some(vacant) = self.entries.get_mut(self.free as usize) {
            self.firsts[bucket] = self.free;
            self.free = std::mem::replace(vacant, entry).next;
        } else {
            self.firsts[bucket] = self.entries.len() as u32;
            self.entries.push(entry);
        }
    }

    fn push_outside_ring(&mut self, key: Weight, item: u32) {
        if key >> self.shift <= self.current
            && self.ready.last().is_none_or(|&(least, _)| key <= least)
        {
            self.ready.push((key, item));
        } else {
            self.outliers.push(Reverse((key, item)));
        }
    }

    /// Removes the least key and its item.
    #[inline]
    pub fn pop(&mut self) -> Option<(Weight, u32)> {
        if self.ready.is_empty() {
            self.advance();
        }
        match (self.ready.last(), self.outliers.peek()) {
            (Some(&(ready, _)), Some(&Reverse((outlier, _)))) if ready <= outlier => {
                self.ready.pop()
            }
            (_, None) => self.ready.pop(),
            _ => self.outliers.pop().map(|Reverse(least)| least),
        }
    }

    /// Moves on to the next bucket that holds a key.
    #[inline]
    fn advance(&mut self) {
        let outlier = self.outliers.peek().map_or(INFINITE, |&Reverse((key, _))| key >> self.shift);
        match self.next_in_ring() {
            Some(bucket) if bucket <= outlier => self.open(bucket),
            _ if self.outliers.is_empty() => {}
            _ => self.current = self.current.max(outlier),
        }
    }

    #[inline]
    fn next_in_ring(&self) -> Option<u64> {
        if self.filled_words == 0 {
            return None;
        }
        let here = self.current as usize % BUCKETS;
        let rest_of_word = self.filled[here / 64] >> (here % 64);
        let ahead = if rest_of_word != 0 {
            rest_of_word.trailing_zeros() as usize
        } else {
            let words =
                self.filled_words.rotate_right(here as u32 / 64 + 1).trailing_zeros() as usize + 1;
            let bit = self.filled[(here / 64 + words) % WORDS].trailing_zeros() as usize;
            words * 64 + bit - here % 64
        };
        Some(self.current + ahead as u64)
    }

    #[inline]
    fn open(&mut self, bucket: u64) {
        self.current = bucket;
        let bucket = bucket as usize % BUCKETS;
        let word = &mut self.filled[bucket / 64];
        *word &= !(1 << (bucket % 64));
        self.filled_words &= !(u64::from(*word == 0) << (bucket / 64));
        let mut at = self.firsts[bucket];
        while let Some(entry) = self.entries.get_mut(at as usize) {
            self.ready.push((entry.key, entry.item));
            at = std::mem::replace(&mut entry.next, std::mem::replace(&mut self.free, at));
        }
        if self.ready.len() > 1 && self.shift > 0 {
            self.ready.sort_unstable_by_key(|&(key, _)| Reverse(key));
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn pops_in_order_whatever_the_keys(
            typical in 0u64..5000,
            steps in prop::collection::vec((0u32..18, 0u64..1 << 17, 0u8..3), 0..400),
        ) {
            let mut queue = BucketQueue::default();
            queue.reset(typical);
            let (mut waiting, mut last) = (Vec::new(), 0u64);
            for (item, (bits, rise, pops)) in (0..).zip(steps) {
                let key = (last + (rise >> bits)).saturating_sub(3);
                queue.push(key, item);
                waiting.push((key, item));
                for _ in 0..pops * u8::from(item % 64 > 20) {
                    let popped = queue.pop();
                    prop_assert_eq!(popped.map(|(key, _)| key), waiting.iter().map(|&(key, _)| key).min());
                    prop_assert!(popped.is_none_or(|popped| waiting.contains(&popped)));
                    waiting.retain(|&entry| Some(entry) != popped);
                    last = popped.map_or(last, |(key, _)| key);
                }
            }
        }
    }
}
