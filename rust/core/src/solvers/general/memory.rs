//! What labels remember of the nodes that they have passed.
//!
//! Only *critical* nodes are remembered, which are those that an earlier best walk repeated. Each
//! is forgotten again outside the stretch where that happened, as with ng-routes (Baldacci,
//! Mingozzi and Roberti, 2011), so that labels which differ only far behind can be compared.

use std::collections::HashMap;

use super::bounds::Bounds;
use crate::graph::{Arc, Node, Weight};
use crate::problem::COST;

const NONE: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Memory {
    /// The bit of each critical identity.
    critical: HashMap<Node, u32>,
    /// The same for each node of the layered graph. Empty while none is critical.
    bits: Vec<u32>,
    /// For each bit, the least and the most cost to go of the nodes where it is kept.
    stretches: Vec<(Weight, Weight)>,
}

impl Memory {
    /// The size of a set of critical nodes.
    pub fn words(&self) -> usize {
        self.stretches.len().div_ceil(64)
    }

    /// Adds `node` to `set`. False if it was there.
    #[inline]
    pub fn visit(&self, set: &mut [u64], node: Node) -> bool {
        let Some(&bit) = self.bits.get(node as usize).filter(|&&bit| bit != NONE) else {
            return true;
        };
        let (word, mask) = (&mut set[bit as usize / 64], 1 << (bit % 64));
        std::mem::replace(word, *word | mask) & mask == 0
    }

    /// Takes from `set` what is not kept at a node with this cost `to_go`.
    #[inline]
    pub fn forget(&self, set: &mut [u64], to_go: Weight) {
        for (word, stretches) in set.iter_mut().zip(self.stretches.chunks(64)) {
            let mut rest = *word;
            while rest != 0 {
                let bit = rest.trailing_zeros();
                rest &= rest - 1;
                let (least, most) = stretches[bit as usize];
                if !(least..=most).contains(&to_go) {
                    *word &= !(1 << bit);
                }
            }
        }
    }

    /// Learns enough to rule out each loop of `walk`. False if it has none.
    pub fn learn(&mut self, bounds: &Bounds<'_>, walk: &[Arc]) -> bool {
        let identities = &bounds.layered.identities;
        let (mut last_visits, mut has_loop) = (HashMap::new(), false);
        for (at, arc) in walk.iter().enumerate() {
            let identity = identities[arc.head as usize];
            let Some(before) = last_visits.insert(identity, at) else { continue };
            has_loop = true;
            let (least, most) = walk[before..=at].iter().fold((Weight::MAX, 0), |span, arc| {
                let to_go = bounds.to_go(arc.head)[COST];
                (to_go.min(span.0), to_go.max(span.1))
            });
            // The next best walk is likely to make a slightly wider loop.
            let margin = most - least;
            let (least, most) = (least.saturating_sub(margin), most.saturating_add(margin));
            let bit = *self.critical.entry(identity).or_insert_with(|| {
                self.stretches.push((least, most));
                self.stretches.len() as u32 - 1
            });
            let known = &mut self.stretches[bit as usize];
            *known = (least.min(known.0), most.max(known.1));
        }
        if has_loop {
            self.bits = vec![NONE; identities.len()];
            let most = identities.iter().max().map_or(0, |&most| most as usize + 1);
            let mut by_identity = vec![0; most];
            self.critical.iter().for_each(|(&node, bit)| by_identity[node as usize] = bit + 1);
            for (bit, &identity) in self.bits.iter_mut().zip(identities) {
                *bit = by_identity[identity as usize].wrapping_sub(1);
            }
        }
        has_loop
    }
}
