//! A shortest-path tree: each node's distance from or to a root, and the way there.

use crate::graph::{Arc, Direction, Graph, INFINITE, Node, Totals, Weight};

const SCANNED: u32 = 1 << 31;

/// The distance, the parent with the [`SCANNED`] flag, and the index of the parent's arc. A tuple,
/// since a vector of zeroed tuples costs only the pages that are touched.
type Slot = (Weight, u32, u32);

#[derive(Clone)]
pub struct Tree {
    /// A bit for each node, which says whether its slot means anything. These fit in the cache
    /// when the slots do not.
    reached: Vec<u64>,
    slots: Vec<Slot>,
    pub(crate) root: Node,
    pub(crate) direction: Direction,
}

impl Tree {
    pub const BYTES_PER_NODE: usize = size_of::<Slot>();

    pub(crate) fn new(node_count: usize) -> Self {
        Self {
            reached: vec![0; node_count.div_ceil(64)],
            slots: vec![(0, 0, 0); node_count],
            root: 0,
            direction: Direction::Forward,
        }
    }

    /// [`INFINITE`] for a node that the search did not reach.
    #[inline]
    pub fn distance(&self, node: Node) -> Weight {
        if self.reaches(node) { self.slots[node as usize].0 } else { INFINITE }
    }

    #[inline]
    pub fn reaches(&self, node: Node) -> bool {
        self.reached[node as usize / 64] >> (node % 64) & 1 == 1
    }

    #[inline]
    pub(crate) fn attach(&mut self, node: Node, distance: Weight, parent: Node, arc: u32) {
        self.reached[node as usize / 64] |= 1 << (node % 64);
        self.slots[node as usize] = (distance, parent, arc);
    }

    /// Marks `node` as scanned at its present distance. False if it was already.
    #[inline]
    pub(crate) fn mark_scanned(&mut self, node: Node) -> bool {
        let parent = &mut self.slots[node as usize].1;
        std::mem::replace(parent, *parent | SCANNED) & SCANNED == 0
    }

    /// Empties the tree, given all the `nodes` that it reaches.
    pub(crate) fn forget(&mut self, nodes: &[Node]) {
        if nodes.len() > self.reached.len() / 4 {
            self.reached.fill(0);
        } else {
            nodes.iter().for_each(|&node| self.reached[node as usize / 64] = 0);
        }
    }

    /// All the `nodes` that the tree reaches, in ascending order.
    pub(crate) fn ascending(&self, nodes: &[Node]) -> Vec<Node> {
        let mut sorted = Vec::with_capacity(nodes.len());
        if nodes.len() < self.reached.len() / 16 {
            sorted.extend(nodes);
            sorted.sort_unstable();
            return sorted;
        }
        for (first, &(mut word)) in (0..).step_by(64).zip(&self.reached) {
            while word != 0 {
                sorted.push(first + word.trailing_zeros());
                word &= word - 1;
            }
        }
        sorted
    }

    /// The next node towards the root from a reached `node`, and that node's arc to this one.
    #[inline]
    pub fn parent<'g>(&self, graph: &'g Graph, node: Node) -> Option<(Node, &'g Arc)> {
        let (_, parent, arc) = self.slots[node as usize];
        let arcs = graph.adjacency(self.direction).arcs();
        (node != self.root).then(|| (parent & !SCANNED, &arcs[arc as usize]))
    }

    /// The forward arcs between the root and a reached `node`: from the root in a forward tree,
    /// and to the root in a backward one.
    pub fn walk(&self, graph: &Graph, mut node: Node) -> Vec<Arc> {
        let mut walk = Vec::new();
        while let Some((parent, arc)) = self.parent(graph, node) {
            let head = if self.direction == Direction::Forward { node } else { parent };
            walk.push(Arc { head, ..*arc });
            node = parent;
        }
        if self.direction == Direction::Forward {
            walk.reverse();
        }
        walk
    }
}

/// The cost and delay along one tree between its root and each node, worked out when first asked.
pub struct TreeTotals {
    /// The cost plus one, so that zero means not yet known, and the delay.
    known: Vec<(Weight, Weight)>,
    pending: Vec<(Node, Totals)>,
}

impl TreeTotals {
    pub fn new(graph: &Graph) -> Self {
        Self { known: vec![(0, 0); graph.node_count()], pending: Vec::new() }
    }

    /// `node` must be reached, and `tree` the same on every call.
    #[inline]
    pub fn at(&mut self, tree: &Tree, graph: &Graph, mut node: Node) -> Totals {
        while self.known[node as usize].0 == 0
            && let Some((parent, arc)) = tree.parent(graph, node)
        {
            self.pending.push((node, arc.totals()));
            node = parent;
        }
        let (cost, delay) = self.known[node as usize];
        let mut totals = Totals { cost: cost.saturating_sub(1), delay };
        while let Some((node, step)) = self.pending.pop() {
            totals = totals + step;
            self.known[node as usize] = (totals.cost + 1, totals.delay);
        }
        totals
    }
}
