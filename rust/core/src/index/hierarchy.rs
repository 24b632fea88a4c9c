//! The index of `prepare()`: a customisable contraction hierarchy (Dibbelt, Strasser and Wagner,
//! 2016) that hands out distances to a target node by node (CH-potentials: Strasser and Zeitz).
//!
//! It holds every scalarisation at once, in 32-bit units rounded down. The distances are only ever
//! used as lower bounds, so they stay valid on any view and cannot change an answer.
//!
//! Building takes time in proportion to the triangles of the elimination, which is few on roads
//! and very many on grids and power-law graphs. There it gives up, after work in proportion to
//! the arcs.

use super::customise::{FAR, Rows, relax};
use super::{customise, eliminate};
use crate::graph::{Graph, Node};
use crate::potentials::{FixedPotentials, Rate};
use crate::runtime::{Budget, Stop};
use crate::search::{Distances, PotentialCache, SCALARISATIONS};

/// A root of the elimination tree has this for its parent.
const NO_PARENT: Node = Node::MAX;

/// Nodes go by rank here, and a node's higher neighbours are all its ancestors.
pub struct Hierarchy {
    rates: [Rate; SCALARISATIONS],
    ranks: Vec<Node>,
    parents: Vec<Node>,
    /// The arcs from each node to higher ones.
    up: Rows,
    /// The arcs from higher nodes to each.
    down: Rows,
}

impl Hierarchy {
    /// None if the graph does not suit a hierarchy.
    pub fn build(graph: &Graph, budget: &mut Budget) -> Result<Option<Self>, Stop> {
        let Some(elimination) = eliminate::by_least_degree(graph, budget)? else { return Ok(None) };
        let rates = customise::rates(graph, elimination.in_largest_tree, budget)?;
        let (up, down) = customise::customise(graph, &elimination, rates, budget)?;
        let lowest_above = |rank| elimination.higher(rank).first().copied().unwrap_or(NO_PARENT);
        let parents = (0..graph.node_count()).map(lowest_above).collect();
        Ok(Some(Self { rates, ranks: elimination.ranks, parents, up, down }))
    }

    /// The potentials towards `target`, which live in `cache`.
    pub fn towards<'a>(
        &'a self,
        target: Node,
        cache: &'a mut PotentialCache,
    ) -> HierarchyPotentials<'a> {
        if cache.distances.len() < self.ranks.len() {
            cache.distances = vec![[0; SCALARISATIONS]; self.ranks.len()];
        }
        cache.listed.drain(..).for_each(|rank| cache.known.remove(rank));
        let mut potentials = HierarchyPotentials { hierarchy: self, cache };
        let target = self.ranks[target as usize];
        potentials.list_unknown_ancestors(target);
        let PotentialCache { distances, listed, .. } = &mut *potentials.cache;
        distances[target as usize] = [0; SCALARISATIONS];
        for &rank in listed.iter() {
            let rest = distances[rank as usize];
            for (higher, length) in self.down.of(rank) {
                relax(&mut distances[higher as usize], length, &rest);
            }
        }
        potentials.settle_listed_since(0);
        potentials
    }
}

pub struct HierarchyPotentials<'a> {
    hierarchy: &'a Hierarchy,
    cache: &'a mut PotentialCache,
}

impl HierarchyPotentials<'_> {
    fn list_unknown_ancestors(&mut self, mut rank: Node) {
        while rank != NO_PARENT && self.cache.known.insert(rank) {
            self.cache.listed.push(rank);
            self.cache.distances[rank as usize] = [FAR; SCALARISATIONS];
            rank = self.hierarchy.parents[rank as usize];
        }
    }

    /// AVX2 takes the least of all scalarisations in one instruction, where plain x86-64 needs
    /// eight.
    #[inline]
    fn settle_listed_since(&mut self, start: usize) {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            #[target_feature(enable = "avx2")]
            fn with_avx2(potentials: &mut HierarchyPotentials<'_>, start: usize) {
                potentials.settle(start);
            }
            // SAFETY: the processor has just been found to have the feature.
            return unsafe { with_avx2(self, start) };
        }
        self.settle(start);
    }

    /// From the top down, since a shortest path goes up the hierarchy before it goes down.
    #[inline(always)]
    fn settle(&mut self, start: usize) {
        let PotentialCache { distances, listed, .. } = &mut *self.cache;
        for &rank in listed[start..].iter().rev() {
            let mut least: Distances = distances[rank as usize];
            for (higher, length) in self.hierarchy.up.of(rank) {
                relax(&mut least, length, &distances[higher as usize]);
            }
            distances[rank as usize] = least;
        }
    }
}

impl FixedPotentials for HierarchyPotentials<'_> {
    fn rates(&self) -> [Rate; SCALARISATIONS] {
        self.hierarchy.rates
    }

    #[inline]
    fn to_go(&mut self, node: Node, pair: [usize; 2]) -> [f64; 2] {
        let rank = self.hierarchy.ranks[node as usize];
        if !self.cache.known.contains(rank) {
            let start = self.cache.listed.len();
            self.list_unknown_ancestors(rank);
            self.settle_listed_since(start);
        }
        let distances = &self.cache.distances[rank as usize];
        pair.map(|which| f64::from(distances[which % SCALARISATIONS]))
    }
}
