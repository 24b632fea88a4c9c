//! The paths that shortcuts stand for. An *entry* is one edge, or two entries end to end.

use std::ops::Range;

use crate::graph::{Arc, Node, Route, Totals};

/// An entry's position.
pub(super) type Entry = u32;

/// The entries of one link, one way: a Pareto set, cheapest first.
#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    pub start: Entry,
    pub len: u32,
}

impl Span {
    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.len as usize
    }
}

#[derive(Clone, Copy)]
pub(super) struct Parts {
    pub hops: u32,
    /// The two entries. For one hop, the edge and its head.
    pub halves: [u32; 2],
}

/// Two columns, since searches read the totals of many and the parts of few.
#[derive(Default)]
pub(super) struct Entries {
    pub totals: Vec<Totals>,
    pub parts: Vec<Parts>,
}

impl Entries {
    pub const BYTES_EACH: usize = size_of::<Totals>() + size_of::<Parts>();

    pub fn bytes(&self) -> usize {
        self.totals.capacity() * Self::BYTES_EACH
    }

    /// Visits each edge of the entries of `chain`, as its position on the path and its own entry.
    ///
    /// It goes breadth first, so that the waits for memory overlap.
    #[inline]
    fn unpack(&self, chain: &[Entry], hops: usize, mut visit: impl FnMut(usize, Entry)) {
        let mut queue = Vec::with_capacity(2 * hops);
        let mut position = 0;
        for &entry in chain {
            queue.push((entry, position));
            position += self.parts[entry as usize].hops;
        }
        let mut next = 0;
        while let Some(&(entry, position)) = queue.get(next) {
            next += 1;
            let Parts { hops, halves: [first, second] } = self.parts[entry as usize];
            if hops == 1 {
                visit(position as usize, entry);
            } else {
                queue.extend([
                    (first, position),
                    (second, position + self.parts[first as usize].hops),
                ]);
            }
        }
    }

    fn hops(&self, chain: &[Entry]) -> usize {
        chain.iter().map(|&entry| self.parts[entry as usize].hops as usize).sum()
    }

    /// For a `chain` that is known to have no loop.
    pub fn route(&self, source: Node, chain: &[Entry], totals: Totals) -> Route {
        let hops = self.hops(chain);
        let (mut nodes, mut edges) = (vec![source; hops + 1], vec![0; hops]);
        self.unpack(chain, hops, |position, entry| {
            [edges[position], nodes[position + 1]] = self.parts[entry as usize].halves;
        });
        Route { nodes, edges, totals }
    }

    pub fn walk(&self, chain: &[Entry]) -> Vec<Arc> {
        let mut walk = vec![Arc::default(); self.hops(chain)];
        self.unpack(chain, walk.len(), |position, entry| {
            let [edge, head] = self.parts[entry as usize].halves;
            let Totals { cost, delay } = self.totals[entry as usize];
            walk[position] = Arc { head, edge, cost, delay };
        });
        walk
    }
}
