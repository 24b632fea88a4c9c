//! Which nodes remember which: the neighbourhoods of the ng-route relaxation.
//!
//! A label remembers a visited node only while it stays among nodes that remember it, and may not
//! enter a node that it remembers. Neighbourhoods only grow, and a node keeps its bit, so labels
//! that were made earlier still hold: they remember less than they might.

use crate::graph::Node;

const NO_BIT: u32 = u32::MAX;

pub(super) struct Memory {
    /// For each node, if any other remembers it.
    bits: Vec<u32>,
    remembered: usize,
    /// For each node, `words` words with the bits of those that it remembers.
    masks: Vec<i64>,
    words: usize,
    /// For each node, one more than its last position in the walk at hand.
    seen: Vec<u32>,
}

impl Memory {
    pub fn new(node_count: usize) -> Self {
        let (bits, masks) = (vec![NO_BIT; node_count], vec![0; node_count]);
        Self { bits, remembered: 0, masks, words: 1, seen: vec![0; node_count] }
    }

    pub fn remembered(&self) -> usize {
        self.remembered
    }

    pub fn words(&self) -> usize {
        self.words
    }

    /// The word that holds the bit of `node`, and that bit. It is zero if there is none.
    #[inline]
    pub fn bit(&self, node: Node) -> (usize, i64) {
        let bit = self.bits[node as usize];
        if bit == NO_BIT { (0, 0) } else { (bit as usize / 64, 1 << (bit % 64)) }
    }

    #[inline]
    pub fn mask(&self, node: Node) -> &[i64] {
        &self.masks[node as usize * self.words..][..self.words]
    }

    /// Each pair of positions between which `walk` returns to a node for the first time.
    pub fn cycles(&mut self, walk: &[Node]) -> Vec<(usize, usize)> {
        let mut cycles = Vec::new();
        for (end, &node) in walk.iter().enumerate() {
            let before = std::mem::replace(&mut self.seen[node as usize], end as u32 + 1);
            if before > 0 {
                cycles.push((before as usize - 1, end));
            }
        }
        walk.iter().for_each(|&node| self.seen[node as usize] = 0);
        cycles
    }

    /// Rules out `cycle`, which starts and ends at one node. Returns whether that is news.
    pub fn forbid(&mut self, cycle: &[Node]) -> bool {
        if self.bits[cycle[0] as usize] == NO_BIT {
            if self.remembered == 64 * self.words {
                let wider = |mask: &[i64]| [mask, &vec![0; mask.len()]].concat();
                self.masks = self.masks.chunks(self.words).flat_map(wider).collect();
                self.words *= 2;
            }
            self.bits[cycle[0] as usize] = self.remembered as u32;
            self.remembered += 1;
        }
        let ((word, bit), mut news) = (self.bit(cycle[0]), false);
        for &node in &cycle[1..cycle.len() - 1] {
            let mask = &mut self.masks[node as usize * self.words + word];
            news |= *mask & bit == 0;
            *mask |= bit;
        }
        news
    }
}
