//! The order of asynchronous sweeps (section 2.3, version 1), without the nodes that are unchanged.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::graph::Node;

pub struct Agenda {
    /// Each as a sweep and a node. A node may be in one sweep several times.
    waiting: BinaryHeap<Reverse<(u64, Node)>>,
    current: (u64, Node),
}

impl Agenda {
    pub fn starting_at(node: Node) -> Self {
        Self { waiting: BinaryHeap::from([Reverse((1, node))]), current: (0, 0) }
    }

    /// A changed node is scanned in this sweep if its turn is still to come, or else in the next.
    #[inline]
    pub fn push(&mut self, node: Node) {
        let (sweep, scanning) = self.current;
        self.waiting.push(Reverse((sweep + u64::from(node <= scanning), node)));
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Node> {
        let scanned = self.current;
        while self.current == scanned {
            self.current = self.waiting.pop()?.0;
        }
        Some(self.current.1)
    }

    pub fn sweeps(&self) -> u64 {
        self.current.0
    }
}
