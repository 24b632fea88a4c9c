//! Small graphs of shortcuts, on which any solver can answer one query where a core is left.
//!
//! An optimal path leads up from the source, through the core, and down to the target. An *overlay*
//! has those nodes, and an arc for each of their entries that a path within a ceiling could use.
//! Finding the distances that tell takes two passes each way over the core's links.

use super::cheapest::Thresholds;
use super::eliminate::{DOWN, UP};
use super::entries::Entries;
use super::hierarchy::Hierarchy;
use super::scalarisations::{FAR, fits, floats, minus, relax, vectorised, with_margin};
use crate::graph::{Arc, Graph, Node, Route, Totals, WEIGHT_CEILING};
use crate::problem::Query;
use crate::runtime::{Budget, Stop};
use crate::search::{Distances, SCALARISATIONS};

/// How far above the bound the first threshold lies. More takes fewer overlays, each larger.
const FIRST_STEP: f64 = 0.01;

pub(crate) struct Overlays<'a> {
    hierarchy: &'a Hierarchy,
    entries: &'a Entries,
    query: Query,
    /// The core and the ancestors of both ends, ascending. A node's number is its position.
    ranks: Vec<Node>,
    /// By number: the distances from the source, and those to the target.
    distances: [Vec<Distances>; 2],
    ends: [usize; 2],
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
        let mut ranks = hierarchy.core.clone();
        ranks.extend(ends.into_iter().flat_map(|end| hierarchy.ancestors(end)));
        ranks.sort();
        ranks.dedup();
        budget.each((0..).zip(&ranks), |(number, &rank)| numbers[rank as usize] = number)?;
        let ends = ends.map(|end| numbers[hierarchy.ranks[end as usize] as usize] as usize);
        let mut distances = [UP, DOWN].map(|_| vec![[FAR; SCALARISATIONS]; ranks.len()]);
        vectorised(
            #[inline(always)]
            || {
                for (way, distances) in distances.iter_mut().enumerate() {
                    distances[ends[way]] = [0; SCALARISATIONS];
                    for rank in hierarchy.ancestors([query.source, query.target][way]) {
                        let here = distances[numbers[rank as usize] as usize];
                        for (higher, length) in hierarchy.rows[way].by_rank(rank) {
                            relax(&mut distances[numbers[higher] as usize], length, &here);
                        }
                    }
                    let rows = &hierarchy.rows[1 - way];
                    for (number, &rank) in ranks.iter().enumerate().rev() {
                        budget.spend(rows.of(rank).len() / 4 + 1)?;
                        let mut least = distances[number];
                        for (higher, length) in rows.by_rank(rank) {
                            relax(&mut least, length, &distances[numbers[higher] as usize]);
                        }
                        distances[number] = least;
                    }
                }
                Ok(())
            },
        )?;
        Ok(Some(Self { hierarchy, entries, query, ranks, distances, ends, numbers }))
    }

    /// None if every path is too slow.
    pub fn thresholds(&self, graph: &Graph) -> Option<Thresholds> {
        let (distances, max_delay) = (&self.distances[UP][self.ends[DOWN]], self.query.max_delay);
        let scalarisations = &self.hierarchy.scalarisations;
        let least = scalarisations.least_cost(distances, max_delay);
        (!scalarisations.is_too_slow(distances, max_delay))
            .then(|| Thresholds::above(least, FIRST_STEP, graph))
    }

    /// It holds every Pareto-optimal path of `whole` within `most`, which is at most 2^62. None if
    /// the totals of its other paths could overflow.
    pub fn within(
        &self,
        whole: &Graph,
        most: Totals,
        budget: &mut Budget,
    ) -> Result<Option<Overlay>, Stop> {
        let Self { hierarchy, entries, distances: [from_source, to_target], ends, .. } = self;
        let scalarisations = &hierarchy.scalarisations;
        let ceiling = with_margin(scalarisations.weigh(most));
        let room = |tail: usize, head: usize| {
            minus(&minus(&ceiling, &floats(&from_source[tail])), &floats(&to_target[head]))
        };
        let (mut kept, mut count) = (vec![None; self.ranks.len()], 0);
        for (number, &rank) in self.ranks.iter().enumerate() {
            let is_near = fits::<false>(&[0.0; SCALARISATIONS], &room(number, number));
            if ends.contains(&number) || (is_near && hierarchy.passes(rank)) {
                (kept[number], count) = (Some(count), count + 1);
            }
        }
        let mut links = Vec::new();
        for (lower, &rank) in self.ranks.iter().enumerate().filter(|&(at, _)| kept[at].is_some()) {
            for (way, rows) in hierarchy.rows.iter().enumerate() {
                budget.spend(rows.of(rank).len())?;
                for (arc, (higher, length)) in rows.of(rank).zip(rows.by_rank(rank)) {
                    let higher = self.numbers[higher] as usize;
                    let (tail, head) = if way == UP { (lower, higher) } else { (higher, lower) };
                    if let (Some(from), Some(to)) = (kept[tail], kept[head])
                        && fits::<false>(&floats(length), &room(tail, head))
                        && tail != ends[DOWN]
                        && head != ends[UP]
                    {
                        links.push((from, to, rows.spans[arc], tail as Node, head as Node));
                    }
                }
            }
        }
        links.sort_unstable_by_key(|&(from, to, ..)| (from, to));
        let (mut first, mut arcs) = (Vec::with_capacity(count as usize + 1), Vec::new());
        for (from, to, span, tail, head) in links {
            budget.spend(span.len as usize)?;
            first.resize(from as usize + 1, arcs.len() as u32);
            let room = room(tail as usize, head as usize);
            for (edge, &totals) in (span.start..).zip(&entries.totals[span.range()]) {
                if fits::<false>(&scalarisations.weigh(totals), &room) {
                    arcs.push(Arc { head: to, edge, cost: totals.cost, delay: totals.delay });
                }
            }
        }
        first.resize(count as usize + 1, arcs.len() as u32);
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
