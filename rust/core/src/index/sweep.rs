//! Labels from both ends of a query, up the hierarchy to their common ancestors.
//!
//! An optimal path leads up from the source and down to the target, so only the ancestors of the
//! two matter. Each end's form a chain, kept in arrays by depth and swept in order, without a
//! queue. An arc, an entry or a label is dropped once it cannot stay within a *ceiling* on the
//! weights, given the distances that remain.
//!
//! After a sweep, every Pareto-optimal path within the ceiling is the sum of two labels at one
//! ancestor. Time is that of three passes over the ancestors' arcs, and of the labels.

use super::eliminate::{DOWN, UP};
use super::entries::{Entries, Entry};
use super::hierarchy::{Hierarchy, Rows};
use super::scalarisations::{
    DELAY_ALONE, FAR, Weights, fits, floats, lesser, minus, relax, rounded_down, vectorised,
    with_margin,
};
use super::staircase::{Meeting, Staircase, Step};
use crate::graph::{Node, Route, Totals, Weight};
use crate::problem::Answer;
use crate::runtime::{Budget, Stop};
use crate::search::{Distances, SCALARISATIONS};

/// How a label came about: from the label `index` at `depth`, along `entry`.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    depth: u32,
    index: u32,
    entry: Entry,
}

/// One end of the query. Its arrays go by depth, so the root is first and the end is last.
struct Side {
    ranks: Vec<Node>,
    /// Lower bounds on the rest of a path that has come up from this end.
    to_go: Vec<Distances>,
    labels: Vec<Staircase<Origin>>,
}

impl Side {
    fn new(hierarchy: &Hierarchy, end: Node) -> Self {
        let mut ranks = Vec::with_capacity(512);
        ranks.extend(hierarchy.ancestors(end));
        ranks.reverse();
        let to_go = vec![[FAR; SCALARISATIONS]; ranks.len()];
        Self { labels: vec![Staircase::default(); ranks.len()], to_go, ranks }
    }

    /// From the bounds of the paths that turn down at each common ancestor, those of all.
    #[inline(always)]
    fn settle(&mut self, rows: &Rows, from_depth: usize) -> usize {
        let mut work = 0;
        for (depth, &rank) in self.ranks.iter().enumerate().skip(from_depth) {
            let mut least = self.to_go[depth];
            for (higher, length) in rows.by_depth(rank) {
                relax(&mut least, length, &self.to_go[higher]);
            }
            self.to_go[depth] = least;
            work += rows.of(rank).len() + 1;
        }
        work
    }
}

pub(super) struct Sweeps<'a> {
    hierarchy: &'a Hierarchy,
    entries: &'a Entries,
    /// The source's, which goes along [`UP`] arcs, and the target's.
    sides: [Side; 2],
    /// The number of common ancestors.
    common: usize,
    weights: Vec<Weights>,
    label_count: u64,
    run_count: u64,
    /// A sweep gives up once the budget has spent this much.
    pub give_up: u64,
}

impl<'a> Sweeps<'a> {
    /// For paths within `max_delay`. None if the hierarchy has a core, or no entries.
    pub fn new(
        hierarchy: &'a Hierarchy,
        (source, target): (Node, Node),
        max_delay: Weight,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Stop> {
        let Some(entries) = hierarchy.entries.as_ref().filter(|_| hierarchy.core.is_empty()) else {
            return Ok(None);
        };
        let [mut up, mut down] = [source, target].map(|end| Side::new(hierarchy, end));
        let common = up.ranks.iter().zip(&down.ranks).take_while(|(x, y)| x == y).count();
        let slowest = hierarchy.scalarisations.slowest(max_delay);
        let work = vectorised(
            #[inline(always)]
            || {
                let (to_target, rows, mut work) = (&mut down.to_go[..], &hierarchy.rows[DOWN], 0);
                to_target[down.ranks.len() - 1] = [0; SCALARISATIONS];
                for (depth, &rank) in down.ranks.iter().enumerate().rev() {
                    let rest = to_target[depth];
                    if rest[DELAY_ALONE] as f32 <= slowest {
                        for (higher, length) in rows.by_depth(rank) {
                            relax(&mut to_target[higher], length, &rest);
                        }
                        work += rows.of(rank).len() + 1;
                    }
                }
                up.to_go[..common].copy_from_slice(&to_target[..common]);
                let is_reached = |to_go: &Distances| to_go[DELAY_ALONE] as f32 <= slowest;
                let highest = up.to_go[..common].iter().position(is_reached);
                work + highest.map_or(0, |highest| up.settle(&hierarchy.rows[UP], highest))
            },
        );
        budget.spend(work / 4)?;
        let (sides, weights) = ([up, down], Vec::new());
        Ok(Some(Self {
            hierarchy,
            entries,
            sides,
            common,
            weights,
            label_count: 0,
            run_count: 0,
            give_up: u64::MAX,
        }))
    }

    /// Lower bounds on the paths within the delay bound.
    pub fn distances(&self) -> Distances {
        self.sides[UP].to_go[self.sides[UP].ranks.len() - 1]
    }

    /// Labels the paths within `most`, which is at most 2^62, that fit `ceiling` in every
    /// scalarisation, or with `ANY` in at least one. False if it gave up.
    pub fn run<const ANY: bool>(
        &mut self,
        ceiling: Weights,
        most: Totals,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        let ceiling = with_margin(ceiling);
        self.run_count += 1;
        for side in &mut self.sides {
            side.labels.iter_mut().for_each(|labels| labels.0.clear());
        }
        self.sides[DOWN].to_go.fill([FAR; SCALARISATIONS]);
        vectorised(
            #[inline(always)]
            || {
                for way in [UP, DOWN] {
                    if way == DOWN {
                        let met = &self.sides[UP].labels[..self.common];
                        let Some(highest) = met.iter().position(|at| !at.0.is_empty()) else {
                            break;
                        };
                        budget.spend(
                            self.sides[DOWN].settle(&self.hierarchy.rows[DOWN], highest) / 4,
                        )?;
                    }
                    let end = self.sides[way].ranks.len() - 1;
                    let origin = Origin { depth: 0, index: 0, entry: 0 };
                    self.sides[way].labels[end].offer(Step {
                        totals: Totals::default(),
                        hops: 0,
                        origin,
                    });
                    for depth in (0..=end).rev() {
                        if !self.sides[way].labels[depth].0.is_empty() {
                            self.extend::<ANY>(way, depth, (&ceiling, most), budget)?;
                            if budget.work() > self.give_up {
                                return Ok(false);
                            }
                        }
                    }
                }
                Ok(true)
            },
        )
    }

    /// Carries the labels at `depth` along each arc to a higher node.
    #[inline(always)]
    fn extend<const ANY: bool>(
        &mut self,
        way: usize,
        depth: usize,
        (ceiling, most): (&Weights, Totals),
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let Self { hierarchy, entries, weights, .. } = self;
        let (rows, scalarisations) = (&hierarchy.rows[way], &hierarchy.scalarisations);
        weights.clear();
        let mut least = [f32::INFINITY; SCALARISATIONS];
        for label in &self.sides[way].labels[depth].0 {
            let weight = scalarisations.weigh(label.totals);
            least = lesser(&least, &weight);
            weights.push(weight);
        }
        self.label_count += weights.len() as u64;
        if way == UP && depth < self.common {
            self.sides[DOWN].to_go[depth] = rounded_down(&least);
        }
        let Side { ranks, to_go, labels } = &mut self.sides[way];
        if depth + 1 < ranks.len() && !hierarchy.passes(ranks[depth]) {
            return Ok(());
        }
        let (above, here) = labels.split_at_mut(depth);
        let (here, row) = (&here[0].0, rows.of(ranks[depth]));
        budget.spend(row.len() / 2 + here.len())?;
        for (arc, (higher, length)) in row.zip(rows.by_depth(ranks[depth])) {
            let room = minus(ceiling, &floats(&to_go[higher]));
            let room_for_entry = minus(&room, &least);
            if !fits::<ANY>(&floats(length), &room_for_entry) {
                continue;
            }
            let (there, span) = (&mut above[higher], rows.spans[arc].range());
            let mut work = span.len();
            for (entry, &added) in span.clone().zip(&entries.totals[span]) {
                let weight = scalarisations.weigh(added);
                if !fits::<ANY>(&weight, &room_for_entry) {
                    continue;
                }
                let (room_for_label, mut position) = (minus(&room, &weight), None);
                for (index, (label, weight)) in (0..).zip(here.iter().zip(weights.iter())) {
                    if !fits::<ANY>(weight, &room_for_label) {
                        continue;
                    }
                    let totals = label.totals + added;
                    let mut at = there.position_after(position, totals);
                    if !there.dominates(at, totals)
                        && totals.cost <= most.cost
                        && totals.delay <= most.delay
                    {
                        let hops = label.hops.saturating_add(entries.parts[entry].hops);
                        let origin = Origin { depth: depth as u32, index, entry: entry as Entry };
                        at = there.insert(at, Step { totals, hops, origin });
                        work += 4 + there.0.len() / 16;
                    }
                    position = Some(at);
                }
                work += here.len();
            }
            budget.spend(work)?;
        }
        Ok(())
    }

    /// Each ancestor at which labels from both ends may be joined, with those labels.
    pub fn meetings(&self) -> impl Iterator<Item = (u32, [&[Step<Origin>]; 2])> + Clone {
        let may_join = |&(depth, labels): &(u32, [&[Step<Origin>]; 2])| {
            let is_an_end = self.sides.iter().any(|side| side.ranks.len() == depth as usize + 1);
            labels.iter().all(|labels| !labels.is_empty())
                && (is_an_end || self.hierarchy.passes(self.sides[UP].ranks[depth as usize]))
        };
        let at =
            |depth: usize| (depth as u32, self.sides.each_ref().map(|s| &s.labels[depth].0[..]));
        (0..self.common).map(at).filter(may_join)
    }

    pub fn answer(&self, routes: Vec<Route>) -> Answer {
        Answer { routes, labels: self.label_count, sweeps: self.run_count, ..Answer::default() }
    }

    /// For a path that is Pareto-optimal and has the fewest hops, and so has no loop.
    pub fn route(&self, joined: &Step<Meeting>) -> Route {
        let mut chain = Vec::with_capacity(32);
        for (way, side) in self.sides.iter().enumerate() {
            let (mut depth, mut index) = (joined.origin.place, joined.origin.labels[way]);
            while depth as usize + 1 < side.ranks.len() {
                let origin = side.labels[depth as usize].0[index as usize].origin;
                chain.push(origin.entry);
                (depth, index) = (origin.depth, origin.index);
            }
            if way == UP {
                chain.reverse();
            }
        }
        let source = self.sides[UP].ranks[self.sides[UP].ranks.len() - 1];
        self.entries.route(self.hierarchy.by_rank[source as usize], &chain, joined.totals)
    }
}
