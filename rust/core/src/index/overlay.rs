//! Small graphs of shortcuts, on which any solver can answer one query where a core is left.
//!
//! An optimal path leads up from the source, through the core, and down to the target. An *overlay*
//! has those nodes, and an arc for each of their entries that a path within a ceiling could use.
//! The distances that tell are worked out from the top down, and only in the subtrees that the
//! corridor of such paths enters.

use super::cheapest::Thresholds;
use super::eliminate::{DOWN, UP};
use super::entries::Entries;
use super::hierarchy::Hierarchy;
use super::scalarisations::{FAR, Weights, fits, floats, minus, relax, vectorised, with_margin};
use crate::graph::{Arc, Graph, Node, Route, Totals, WEIGHT_CEILING};
use crate::problem::Query;
use crate::runtime::{Budget, Stop};
use crate::search::{Distances, SCALARISATIONS};

/// How far above the bound the first threshold lies. More takes fewer overlays, each larger.
const FIRST_STEP: f64 = 0.02;
/// See [`Thresholds::above`]. An overlay costs more to make than a sweep, and suffers less from a
/// threshold that is too high.
const GROWTH: [f64; 2] = [3.0, 3.0];

pub(crate) struct Overlays<'a> {
    hierarchy: &'a Hierarchy,
    entries: &'a Entries,
    query: Query,
    /// The core and the ancestors of both ends, ascending. A node's number is its position.
    ranks: Vec<Node>,
    /// By number: the distances from the source, and those to the target.
    distances: [Vec<Distances>; 2],
    ends: [usize; 2],
    /// By number: whether its distances are final, which they are for all its ancestors too.
    is_settled: Vec<bool>,
    /// By rank.
    numbers: &'a [Node],
}

pub(crate) struct Overlay {
    /// Its edges are entries.
    pub graph: Graph,
    pub ends: (Node, Node),
}

impl<'a> Overlays<'a> {
    /// None if the hierarchy has no entries. `numbers` is scratch with room for every node.
    pub fn new(
        hierarchy: &'a Hierarchy,
        query: Query,
        numbers: &'a mut [Node],
        budget: &mut Budget,
    ) -> Result<Option<Self>, Stop> {
        let Some(entries) = &hierarchy.entries else { return Ok(None) };
        let ends = [query.source, query.target];
        let mut ranks: Vec<Node> = hierarchy.core.iter().map(|&(rank, _)| rank).collect();
        ranks.extend(ends.into_iter().flat_map(|end| hierarchy.ancestors(end)));
        ranks.sort();
        ranks.dedup();
        budget.each((0..).zip(&ranks), |(number, &rank)| numbers[rank as usize] = number)?;
        let ends = ends.map(|end| numbers[hierarchy.ranks[end as usize] as usize] as usize);
        let mut distances = [UP, DOWN].map(|_| vec![[FAR; SCALARISATIONS]; ranks.len()]);
        let chains =
            [query.source, query.target].map(|end| hierarchy.ancestors(end).collect::<Vec<_>>());
        vectorised(
            #[inline(always)]
            || {
                for (way, distances) in distances.iter_mut().enumerate() {
                    distances[ends[way]] = [0; SCALARISATIONS];
                    for &rank in &chains[way] {
                        let here = distances[numbers[rank as usize] as usize];
                        for (higher, length) in hierarchy.rows[way].by_rank(rank) {
                            relax(&mut distances[numbers[higher] as usize], length, &here);
                        }
                    }
                }
            },
        );
        let is_settled = vec![false; ranks.len()];
        let mut overlays =
            Self { hierarchy, entries, query, ranks, distances, ends, is_settled, numbers };
        for &rank in chains.iter().flat_map(|chain| chain.iter().rev()) {
            overlays.settle(overlays.numbers[rank as usize] as usize, budget)?;
        }
        Ok(Some(overlays))
    }

    /// For a node whose ancestors are settled.
    fn settle(&mut self, number: usize, budget: &mut Budget) -> Result<(), Stop> {
        if std::mem::replace(&mut self.is_settled[number], true) {
            return Ok(());
        }
        let (rank, rows) = (self.ranks[number], &self.hierarchy.rows);
        vectorised(
            #[inline(always)]
            || {
                for (way, distances) in self.distances.iter_mut().enumerate() {
                    let mut least = distances[number];
                    for (higher, length) in rows[1 - way].by_rank(rank) {
                        relax(&mut least, length, &distances[self.numbers[higher] as usize]);
                    }
                    distances[number] = least;
                }
            },
        );
        budget.spend(rows[UP].of(rank).len() / 2 + 1)
    }

    /// What `ceiling` leaves for the part of a path between two settled nodes.
    #[inline(always)]
    fn room(&self, ceiling: &Weights, tail: usize, head: usize) -> Weights {
        minus(
            &minus(ceiling, &floats(&self.distances[UP][tail])),
            &floats(&self.distances[DOWN][head]),
        )
    }

    /// By number, whether a path within `ceiling` could pass through the node.
    ///
    /// A path enters and leaves a subtree that holds neither end by its root's higher neighbours.
    fn corridor(&mut self, ceiling: &Weights, budget: &mut Budget) -> Result<Vec<bool>, Stop> {
        let (hierarchy, numbers) = (self.hierarchy, self.numbers);
        let (mut is_near, mut position) = (vec![false; self.ranks.len()], hierarchy.core.len());
        for number in (0..self.ranks.len()).rev() {
            let rank = self.ranks[number];
            if position > 0 && hierarchy.core[position - 1].0 == rank {
                position -= 1;
                let mut around =
                    hierarchy.core[position].1.iter().map(|&rank| numbers[rank as usize] as usize);
                if !self.is_settled[number]
                    && let Some(parent) = around.next().filter(|&parent| self.is_settled[parent])
                    && (is_near[parent] || around.any(|higher| is_near[higher]))
                {
                    self.settle(number, budget)?;
                }
            }
            is_near[number] = self.is_settled[number]
                && fits::<false>(&[0.0; SCALARISATIONS], &self.room(ceiling, number, number));
        }
        budget.spend(self.ranks.len()).map(|()| is_near)
    }

    /// None if every path is too slow.
    pub fn thresholds(&self, graph: &Graph) -> Option<Thresholds> {
        let (distances, max_delay) = (&self.distances[UP][self.ends[DOWN]], self.query.max_delay);
        let scalarisations = &self.hierarchy.scalarisations;
        let least = scalarisations.least_cost(distances, max_delay);
        (!scalarisations.is_too_slow(distances, max_delay))
            .then(|| Thresholds::above(least, FIRST_STEP, GROWTH, graph))
    }

    /// It holds every Pareto-optimal path of `whole` within `most`, which is at most 2^62. None if
    /// the totals of its other paths could overflow.
    pub fn within(
        &mut self,
        whole: &Graph,
        most: Totals,
        budget: &mut Budget,
    ) -> Result<Option<Overlay>, Stop> {
        let ceiling = with_margin(self.hierarchy.scalarisations.weigh(most));
        let is_near = self.corridor(&ceiling, budget)?;
        let Self { hierarchy, entries, ends, .. } = *self;
        let scalarisations = &hierarchy.scalarisations;
        let (mut kept, mut count) = (vec![None; self.ranks.len()], 0);
        for (number, &rank) in self.ranks.iter().enumerate() {
            if ends.contains(&number) || (is_near[number] && hierarchy.passes(rank)) {
                (kept[number], count) = (Some(count), count + 1);
            }
        }
        let (mut first, mut arcs) = (Vec::with_capacity(count as usize + 1), Vec::new());
        // For each node, the links down from it. They are met at their lower ends, before it.
        let mut from_above = vec![Vec::new(); count as usize];
        let mut found = Vec::new();
        vectorised(
            #[inline(always)]
            || {
                for (lower, &rank) in self.ranks.iter().enumerate() {
                    let Some(here) = kept[lower] else { continue };
                    found.clear();
                    found.append(&mut from_above[here as usize]);
                    for (way, rows) in hierarchy.rows.iter().enumerate() {
                        budget.spend(rows.of(rank).len())?;
                        for (arc, (higher, length)) in rows.of(rank).zip(rows.by_rank(rank)) {
                            let higher = self.numbers[higher] as usize;
                            let (tail, head) =
                                if way == UP { (lower, higher) } else { (higher, lower) };
                            if let Some(there) = kept[higher]
                                && rows.spans[arc].len > 0
                                && fits::<false>(&floats(length), &self.room(&ceiling, tail, head))
                                && tail != ends[DOWN]
                                && head != ends[UP]
                            {
                                let (links, to) = if way == UP {
                                    (&mut found, there)
                                } else {
                                    (&mut from_above[there as usize], here)
                                };
                                links.push((rows.spans[arc], head as Node, to));
                            }
                        }
                    }
                    first.push(arcs.len() as u32);
                    for &(span, head, to) in &found {
                        budget.spend(span.len as usize)?;
                        let room = self.room(&ceiling, lower, head as usize);
                        for (edge, &totals) in (span.start..).zip(&entries.totals[span.range()]) {
                            if fits::<false>(&scalarisations.weigh(totals), &room) {
                                arcs.push(Arc {
                                    head: to,
                                    edge,
                                    cost: totals.cost,
                                    delay: totals.delay,
                                });
                            }
                        }
                    }
                }
                Ok(())
            },
        )?;
        first.push(arcs.len() as u32);
        let graph = Graph::part_of(whole, first, arcs, budget)?;
        let (longest, [source, target]) = (graph.longest(), ends.map(|end| kept[end].unwrap_or(0)));
        Ok((longest.cost.max(longest.delay) < WEIGHT_CEILING)
            .then_some(Overlay { graph, ends: (source, target) }))
    }

    /// The route in the whole graph of one on an overlay.
    pub fn unpack(&self, route: &Route) -> Route {
        Route::from_walk(self.query.source, self.entries.walk(&route.edges))
    }
}
