//! The index as it is kept: a customisable contraction hierarchy (Dibbelt, Strasser and Wagner,
//! 2016), with each arc's lengths in eight scalarisations and its Pareto set.
//!
//! The lengths are lower bounds, so they hold on any view that bars more than the index's own. The
//! sets hold on that one view, but an answer from them holds on any such view that admits it.
//!
//! Building takes time in proportion to the triangles of the elimination, which is few on roads
//! and very many on grids and power-law graphs. There it gives up, after work in proportion to
//! the arcs.

use std::ops::Range;

use super::customise::customise;
use super::eliminate::{self, DOWN, Elimination, UP};
use super::entries::{Entries, Span};
use super::lengths::Lengths;
use super::scalarisations::{Scalarisations, Usual};
use super::shortcuts::{Builder, Effort, Shortcuts};
use super::witnesses::{FIRST_SHARES, Witnesses};
use crate::graph::{Filter, Node, View};
use crate::runtime::{Budget, Stop};
use crate::search::Distances;

/// A root of the elimination tree has this for its parent.
pub(super) const NO_PARENT: Node = Node::MAX;

/// Each rank's arcs to higher ranks, or from them, in columns.
#[derive(Default)]
pub(super) struct Rows {
    first: Vec<usize>,
    pub higher: Vec<Node>,
    /// The depth of `higher` in the elimination tree.
    pub depths: Vec<u32>,
    pub lengths: Vec<Distances>,
    pub spans: Vec<Span>,
}

impl Rows {
    const BYTES_FOR_AN_ARC: usize = 2 * size_of::<u32>() + size_of::<(Distances, Span)>();

    #[inline(always)]
    pub fn of(&self, rank: Node) -> Range<usize> {
        self.first[rank as usize]..self.first[rank as usize + 1]
    }

    /// Each arc's higher end, and its lengths.
    #[inline(always)]
    pub fn by_rank(&self, rank: Node) -> impl Iterator<Item = (usize, &Distances)> {
        let higher = self.higher[self.of(rank)].iter().map(|&rank| rank as usize);
        higher.zip(&self.lengths[self.of(rank)])
    }

    /// The same, with the depth of the higher end.
    #[inline(always)]
    pub fn by_depth(&self, rank: Node) -> impl Iterator<Item = (usize, &Distances)> {
        let depths = self.depths[self.of(rank)].iter().map(|&depth| depth as usize);
        depths.zip(&self.lengths[self.of(rank)])
    }

    /// The links that a shortest path needs, or that have entries.
    fn gather(
        elimination: &Elimination,
        (lengths, spans): (&Lengths, &[[Span; 2]]),
        depths: &[u32],
        way: usize,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let span = |link: usize| spans.get(link).map_or(Span::default(), |both| both[way]);
        let is_kept = |&link: &usize| lengths.needed[link][way] || span(link).len > 0;
        let mut count = 0;
        budget.each(0..elimination.links.len(), |link| count += usize::from(is_kept(&link)))?;
        budget.reserve(count * Self::BYTES_FOR_AN_ARC)?;
        let mut rows = Self {
            first: Vec::with_capacity(depths.len() + 1),
            higher: Vec::with_capacity(count),
            depths: Vec::with_capacity(count),
            lengths: Vec::with_capacity(count),
            spans: Vec::with_capacity(count),
        };
        rows.first.push(0);
        for rank in 0..depths.len() {
            budget.spend(elimination.row(rank).len() + 1)?;
            for link in elimination.row(rank).filter(is_kept) {
                rows.higher.push(elimination.links[link]);
                rows.depths.push(depths[elimination.links[link] as usize]);
                rows.lengths.push(lengths.best[link][way]);
                rows.spans.push(span(link));
            }
            rows.first.push(rows.higher.len());
        }
        Ok(rows)
    }
}

/// Nodes go by rank here, and a node's higher neighbours are all its ancestors.
pub struct Hierarchy {
    /// Of the view that it was built on.
    pub(super) filter: Filter,
    pub(super) scalarisations: Scalarisations,
    pub(super) ranks: Vec<Node>,
    pub(super) by_rank: Vec<Node>,
    pub(super) parents: Vec<Node>,
    /// The arcs from each node to higher ones, and those from higher ones to each.
    pub(super) rows: [Rows; 2],
    /// None if a limit ran out before they were built.
    pub(super) entries: Option<Entries>,
    /// The ranks that were not contracted, ascending, each with all its higher neighbours.
    pub(super) core: Vec<(Node, Box<[Node]>)>,
    start_up: u64,
    /// See [`Effort::patience`].
    pub(crate) patience: u64,
}

impl Hierarchy {
    /// None if the view does not suit a hierarchy. If a limit leaves room for the lengths and not
    /// for the Pareto sets, it has only the lengths.
    pub fn build(
        view: View<'_>,
        effort: Effort,
        threads: usize,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Stop> {
        let Some(elimination) = eliminate::by_least_degree(view, budget)? else { return Ok(None) };
        let links = (view, &elimination);
        let usual = Usual::around(view, elimination.in_largest_tree, budget)?;
        let lengths_only = |budget: &mut Budget| {
            Self::assemble(links, Scalarisations::new(FIRST_SHARES, usual), None, threads, budget)
        };
        // Memory that ran out can be freed for a second try, and time cannot.
        let spare = budget.allowance().deadline.map(|_| lengths_only(budget)).transpose()?;
        let held = budget.held() as usize;
        let whole = Self::with_shortcuts(links, usual, (effort, threads), budget);
        let built = match (whole, spare) {
            (Err(Stop::Time | Stop::Memory), Some(spare)) => Ok(spare),
            (Err(Stop::Memory), None) => {
                budget.recount(held);
                lengths_only(budget)
            }
            (whole, _) => whole,
        };
        Ok(Some(Self { patience: effort.patience, ..built? }))
    }

    fn with_shortcuts(
        links: (View<'_>, &Elimination),
        usual: Usual,
        (effort, threads): (Effort, usize),
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let mut witnesses = Witnesses::find(links, FIRST_SHARES, usual, threads, budget)?;
        let shares = witnesses.better_shares(usual);
        drop(witnesses);
        witnesses = Witnesses::find(links, shares, usual, threads, budget)?;
        let shortcuts = Builder::new(links, &witnesses, threads, budget)
            .and_then(|builder| builder.build(effort, budget));
        if shortcuts.is_err() {
            budget.discard(witnesses);
        } else {
            drop(witnesses);
        }
        Self::assemble(links, Scalarisations::new(shares, usual), Some(shortcuts?), threads, budget)
    }

    fn assemble(
        (view, elimination): (View<'_>, &Elimination),
        scalarisations: Scalarisations,
        shortcuts: Option<Shortcuts>,
        threads: usize,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let lengths = customise((view, elimination), &scalarisations, threads, budget)?;
        let count = elimination.ranks.len();
        let (mut parents, mut depths) = (vec![NO_PARENT; count], vec![0; count]);
        budget.each((0..count).rev(), |rank| {
            if let Some(parent) = elimination.parent(rank) {
                (parents[rank], depths[rank]) = (parent as Node, depths[parent] + 1);
            }
        })?;
        let (entries, spans, core) = match shortcuts {
            Some(Shortcuts { entries, spans, core }) => (Some(entries), spans, core),
            None => Default::default(),
        };
        let with_higher = |rank: Node| (rank, elimination.higher(rank as usize).into());
        let core = budget.collect(core.into_iter().map(with_higher))?;
        let mut rows = |way| Rows::gather(elimination, (&lengths, &spans), &depths, way, budget);
        let rows = [rows(UP)?, rows(DOWN)?];
        let (ranks, by_rank) = (elimination.ranks.clone(), elimination.by_rank.clone());
        let filter = view.filter.clone();
        let mut arcs_above = vec![0u64; count];
        budget.each((0..count).rev(), |rank| {
            let above = elimination.parent(rank).map_or(0, |parent| arcs_above[parent]);
            arcs_above[rank] = above + rows[UP].of(rank as Node).len() as u64;
        })?;
        let start_up = arcs_above.iter().sum::<u64>() / count as u64;
        Ok(Self {
            filter,
            scalarisations,
            ranks,
            by_rank,
            parents,
            rows,
            entries,
            core,
            start_up,
            patience: 0,
        })
    }

    /// The mean number of arcs from a node and its ancestors, which any query looks at.
    pub(crate) fn start_up(&self) -> u64 {
        self.start_up
    }

    pub fn has_shortcuts(&self) -> bool {
        self.entries.is_some()
    }

    /// It serves the views whose filter includes this one.
    pub fn filter(&self) -> &Filter {
        &self.filter
    }

    /// The nodes that were not contracted.
    pub fn core_size(&self) -> usize {
        if self.entries.is_some() { self.core.len() } else { self.ranks.len() }
    }

    pub fn bytes(&self) -> usize {
        let arcs: usize = self.rows.iter().map(|rows| rows.higher.len()).sum();
        self.ranks.len() * (3 * size_of::<Node>() + 2 * size_of::<usize>())
            + self.core.iter().map(|node| size_of_val(node) + size_of_val(&*node.1)).sum::<usize>()
            + arcs * Rows::BYTES_FOR_AN_ARC
            + self.entries.as_ref().map_or(0, Entries::bytes)
    }

    /// The rank of `node`, and those above it in the elimination tree.
    pub(super) fn ancestors(&self, node: Node) -> impl Iterator<Item = Node> {
        let parent = |&rank: &Node| Some(self.parents[rank as usize]).filter(|&p| p != NO_PARENT);
        std::iter::successors(Some(self.ranks[node as usize]), parent)
    }

    /// Whether a path may go on from `rank` after entering it.
    #[inline]
    pub(super) fn passes(&self, rank: Node) -> bool {
        !self.filter.no_transit.contains(self.by_rank[rank as usize])
    }
}
