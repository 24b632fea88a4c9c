//! The one filter behind bandwidth floors, exclusions and nodes that may not be passed through.

use super::csr::Graph;
use super::route::Route;
use super::types::{Arc, Direction, Edge, Node};

/// A set of small numbers. It grows on insertion, and an empty one takes no memory.
#[derive(Clone, Debug, Default)]
pub struct BitSet(Vec<u64>);

impl BitSet {
    pub fn from_flags(flags: &[bool]) -> Self {
        let word =
            |flags: &[bool]| flags.iter().rfold(0, |word, &flag| word << 1 | u64::from(flag));
        Self(flags.chunks(64).map(word).collect())
    }

    #[inline]
    pub fn contains(&self, number: u32) -> bool {
        self.0.get(number as usize / 64).is_some_and(|word| word >> (number % 64) & 1 == 1)
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    /// Returns whether `number` is new.
    pub fn insert(&mut self, number: u32) -> bool {
        let (word, new) = (number as usize / 64, !self.contains(number));
        if word >= self.0.len() {
            self.0.resize(word + 1, 0);
        }
        self.0[word] |= 1 << (number % 64);
        new
    }

    pub fn is_subset_of(&self, other: &Self) -> bool {
        let others = other.0.iter().chain(std::iter::repeat(&0));
        self.0.iter().zip(others).all(|(word, other)| word & !other == 0)
    }

    pub fn remove(&mut self, number: u32) {
        if let Some(word) = self.0.get_mut(number as usize / 64) {
            *word &= !(1 << (number % 64));
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Filter {
    pub closed_edges: BitSet,
    /// Nodes that may start or end a path but not lie inside one.
    pub no_transit: BitSet,
}

impl Filter {
    /// Whether it bars all that `other` does.
    pub fn includes(&self, other: &Self) -> bool {
        other.closed_edges.is_subset_of(&self.closed_edges)
            && other.no_transit.is_subset_of(&self.no_transit)
    }
}

static NO_FILTER: Filter =
    Filter { closed_edges: BitSet(Vec::new()), no_transit: BitSet(Vec::new()) };

/// A graph as a query sees it.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub graph: &'a Graph,
    pub filter: &'a Filter,
}

impl<'a> View<'a> {
    pub fn whole(graph: &'a Graph) -> Self {
        Self { graph, filter: &NO_FILTER }
    }

    #[inline]
    pub fn is_open(&self, edge: Edge) -> bool {
        !self.filter.closed_edges.contains(edge)
    }

    /// Whether a path may go on from `node` after entering it.
    #[inline]
    pub fn passes(&self, node: Node) -> bool {
        !self.filter.no_transit.contains(node)
    }

    /// Whether `route` keeps to this view.
    pub fn admits(&self, route: &Route) -> bool {
        let mut inner = route.nodes.iter().take(route.edges.len()).skip(1);
        route.edges.iter().all(|&edge| self.is_open(edge)) && inner.all(|&node| self.passes(node))
    }

    /// The open arcs of `node`, each with its index in the adjacency. See also [`Self::passes`].
    #[inline]
    pub fn arcs(self, direction: Direction, node: Node) -> impl Iterator<Item = (u32, &'a Arc)> {
        let adjacency = self.graph.adjacency(direction);
        let range = adjacency.range(node);
        let indexed = (range.start as u32..).zip(&adjacency.arcs()[range]);
        indexed.filter(move |(_, arc)| self.is_open(arc.edge))
    }
}
