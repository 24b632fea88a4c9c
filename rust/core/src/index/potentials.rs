//! Distances to a target, handed out node by node (CH-potentials: Strasser and Zeitz, 2021).
//!
//! They are only ever used as lower bounds, so they cannot change an answer. Each node costs one
//! look at its arcs, the first time that it or a node below it is asked for.

use super::eliminate::{DOWN, UP};
use super::hierarchy::{Hierarchy, NO_PARENT};
use super::scalarisations::{FAR, relax, vectorised};
use crate::graph::Node;
use crate::potentials::{FixedPotentials, Rate};
use crate::search::{Distances, PotentialCache, SCALARISATIONS};

impl Hierarchy {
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
        vectorised(
            #[inline(always)]
            || {
                for &rank in listed.iter() {
                    let rest = distances[rank as usize];
                    for (higher, length) in self.rows[DOWN].by_rank(rank) {
                        relax(&mut distances[higher], length, &rest);
                    }
                }
            },
        );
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

    /// From the top down, since a shortest path goes up the hierarchy before it goes down.
    #[inline]
    fn settle_listed_since(&mut self, start: usize) {
        let PotentialCache { distances, listed, .. } = &mut *self.cache;
        vectorised(
            #[inline(always)]
            || {
                for &rank in listed[start..].iter().rev() {
                    let mut least: Distances = distances[rank as usize];
                    for (higher, length) in self.hierarchy.rows[UP].by_rank(rank) {
                        relax(&mut least, length, &distances[higher]);
                    }
                    distances[rank as usize] = least;
                }
            },
        );
    }
}

impl FixedPotentials for HierarchyPotentials<'_> {
    fn rates(&self) -> [Rate; SCALARISATIONS] {
        self.hierarchy.scalarisations.rates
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
        [distances[pair[0] % SCALARISATIONS].into(), distances[pair[1] % SCALARISATIONS].into()]
    }
}
