//! Every node's arcs in one direction, as compressed sparse rows.

use std::ops::Range;

use super::rows;
use super::types::{Arc, Node, Weight};
use crate::runtime::{Budget, Stop};

/// Every node's arcs in one direction, in the order of their edges.
#[derive(Debug)]
pub struct Adjacency {
    pub(super) first: Vec<u32>,
    pub(super) arcs: Vec<Arc>,
}

impl Adjacency {
    pub(super) fn gather<I: Iterator<Item = (Node, Arc)>>(
        node_count: usize,
        pairs: impl Fn() -> I,
    ) -> Self {
        let (first, arcs) =
            rows::by_tail(node_count, pairs, &mut Budget::unlimited()).expect("there is no limit");
        Self { first, arcs }
    }

    pub(super) fn reversed(&self, budget: &mut Budget) -> Result<Self, Stop> {
        let node_count = self.first.len() - 1;
        let turned =
            |tail| self.of(tail).iter().map(move |arc| (arc.head, Arc { head: tail, ..*arc }));
        let pairs = || (0..node_count as Node).flat_map(turned);
        rows::by_tail(node_count, pairs, budget).map(|(first, arcs)| Self { first, arcs })
    }

    /// Of the positive lengths among evenly spaced arcs.
    pub(super) fn median<const SAMPLES: usize>(&self, length: impl Fn(&Arc) -> Weight) -> Weight {
        let mut sample = [0; SAMPLES];
        let spaced = self.arcs.iter().step_by(self.arcs.len() / SAMPLES + 1);
        sample.iter_mut().zip(spaced).for_each(|(slot, arc)| *slot = length(arc));
        let zeros = sample.iter().filter(|&&length| length == 0).count();
        *sample.select_nth_unstable((zeros + SAMPLES - 1) / 2).1
    }

    /// Where the arcs of `node` lie in [`Self::arcs`].
    #[inline]
    pub fn range(&self, node: Node) -> Range<usize> {
        self.first[node as usize] as usize..self.first[node as usize + 1] as usize
    }

    /// Starts loading the arcs of `node`, which a search will scan some hundreds of steps later.
    /// On graphs larger than the cache, that hides most of the wait for memory.
    #[inline]
    pub fn prefetch(&self, node: Node) {
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
            let arcs =
                self.arcs.as_ptr().wrapping_add(self.first[node as usize] as usize).cast::<i8>();
            // SAFETY: every x86-64 has SSE, and a prefetch reads nothing and never faults.
            unsafe {
                _mm_prefetch::<_MM_HINT_T1>(arcs);
                _mm_prefetch::<_MM_HINT_T1>(arcs.wrapping_add(64));
            }
        }
        #[cfg(not(target_arch = "x86_64"))]
        let _ = node;
    }

    #[inline]
    pub fn of(&self, node: Node) -> &[Arc] {
        &self.arcs[self.range(node)]
    }

    #[inline]
    pub fn arcs(&self) -> &[Arc] {
        &self.arcs
    }
}
