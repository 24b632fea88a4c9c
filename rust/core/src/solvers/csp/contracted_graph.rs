//! The graph as the label search sees it, built only where labels go.
//!
//! An arc's *excess* is how much longer it makes a path than the lead guide's way on. Arcs whose
//! excess no wanted path can afford are left out, and what remains is mostly chains with no choice
//! on them. So labels live only at *sites*, where paths branch, and cross a chain in one *link*.

use std::ops::Range;

use crate::graph::{Arc, Direction, Node, Totals, Weight};
use crate::potentials::Guide;
use crate::runtime::{Budget, Stop};
use crate::search::Stage;

/// A chain ends after this many nodes that were crossed before. Otherwise each branch that joins a
/// long chain would follow it to its end, and a cycle of zero excess would have none.
const MOST_RETRACED: usize = 16;
/// In place of a site, at a node that a chain has crossed.
const CROSSED: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub totals: Totals,
    pub excess: Weight,
    pub site: u32,
    /// Where its arcs start among [`Sites::chains`]. They end at the site's node.
    chain: u32,
}

struct Site {
    node: Node,
    /// In order of excess. None until a label is extended here.
    links: Option<Range<u32>>,
}

pub(super) struct Sites<'a> {
    stage: Stage<'a>,
    guides: &'a mut [Guide],
    lead: usize,
    /// Each node's site plus one, or [`CROSSED`], or zero.
    site_of: Vec<u32>,
    sites: Vec<Site>,
    /// A row for each site: the totals to the target along each guide.
    to_go: Vec<Totals>,
    pub links: Vec<Link>,
    /// Indices of forward arcs.
    chains: Vec<u32>,
}

impl<'a> Sites<'a> {
    pub fn new(stage: Stage<'a>, guides: &'a mut [Guide], lead: usize) -> Self {
        let site_of = vec![0; stage.view.graph.node_count()];
        Self {
            stage,
            guides,
            lead,
            site_of,
            sites: Vec::new(),
            to_go: Vec::new(),
            links: Vec::new(),
            chains: Vec::new(),
        }
    }

    /// The site at `node`. None if some guide found it too far from the target.
    pub fn at(&mut self, node: Node) -> Option<u32> {
        if matches!(self.site_of[node as usize], 0 | CROSSED) {
            if !self.guides.iter().all(|guide| guide.tree.reaches(node)) {
                return None;
            }
            let graph = self.stage.view.graph;
            self.to_go
                .extend(self.guides.iter_mut().filter_map(|guide| guide.totals_from(graph, node)));
            self.sites.push(Site { node, links: None });
            self.site_of[node as usize] = self.sites.len() as u32;
        }
        Some(self.site_of[node as usize] - 1)
    }

    pub fn count(&self) -> usize {
        self.sites.len()
    }

    #[inline]
    pub fn to_go(&self, site: u32) -> &[Totals] {
        &self.to_go[site as usize * self.guides.len()..][..self.guides.len()]
    }

    /// The links of `site`. The first call settles them, with the most excess that any label there
    /// can `afford`.
    #[inline]
    pub fn links_of(
        &mut self,
        site: u32,
        afford: Weight,
        budget: &mut Budget,
    ) -> Result<Range<u32>, Stop> {
        match &self.sites[site as usize].links {
            Some(links) => Ok(links.clone()),
            None => self.link(site, afford, budget),
        }
    }

    fn link(&mut self, site: u32, afford: Weight, budget: &mut Budget) -> Result<Range<u32>, Stop> {
        let (start, from) = (self.links.len(), self.sites[site as usize].node);
        budget.spend(self.work_at(from))?;
        let firsts: Vec<_> = self.affordable(from, from, afford).collect();
        for first in firsts {
            let chain = self.chains.len();
            match self
                .follow(from, first, afford, budget)?
                .and_then(|(end, totals, excess)| Some((self.at(end)?, totals, excess)))
            {
                Some((site, totals, excess)) => {
                    self.links.push(Link { totals, excess, site, chain: chain as u32 })
                }
                None => self.chains.truncate(chain),
            }
        }
        self.links[start..].sort_by_key(|link| link.excess);
        let links = start as u32..self.links.len() as u32;
        self.sites[site as usize].links = Some(links.clone());
        if self.chains.len() > u32::MAX as usize { Err(Stop::Memory) } else { Ok(links) }
    }

    /// Goes on from a first arc while there is no choice. None at a dead end.
    fn follow(
        &mut self,
        from: Node,
        first: (u32, &'a Arc, Weight),
        afford: Weight,
        budget: &mut Budget,
    ) -> Result<Option<(Node, Totals, Weight)>, Stop> {
        let (mut here, mut next, mut totals, mut excess) = (from, first, Totals::default(), 0);
        let mut retraced = 0;
        loop {
            let (before, (index, arc, more)) = (here, next);
            self.chains.push(index);
            (here, totals, excess) = (arc.head, totals + arc.totals(), excess + more);
            match self.site_of[here as usize] {
                _ if here == self.stage.target => break,
                0 => self.site_of[here as usize] = CROSSED,
                CROSSED if retraced < MOST_RETRACED => retraced += 1,
                _ => break,
            }
            budget.spend(self.work_at(here))?;
            let mut choices = self.affordable(here, before, afford - excess);
            match (choices.next(), choices.next()) {
                (None, _) => return Ok(None),
                (Some(only), None) => next = only,
                _ => break,
            }
        }
        Ok((here != from).then_some((here, totals, excess)))
    }

    /// What [`Self::affordable`] costs. Callers spend it, since an iterator in a `Result` is copied
    /// slowly.
    #[inline]
    fn work_at(&self, node: Node) -> usize {
        self.stage.view.graph.adjacency(Direction::Forward).range(node).len() + 1
    }

    /// The arcs on from `node`, each with its index and its excess, but none back to `before`.
    #[inline]
    fn affordable(
        &self,
        node: Node,
        before: Node,
        afford: Weight,
    ) -> impl Iterator<Item = (u32, &'a Arc, Weight)> + use<'a, '_> {
        let Stage { view, target, .. } = self.stage;
        let Guide { weighting, tree, .. } = &self.guides[self.lead];
        let to_go = tree.distance(node);
        view.arcs(Direction::Forward, node).filter_map(move |(index, arc)| {
            let enters = node != target
                && arc.head != before
                && (view.passes(arc.head) || arc.head == target);
            let excess = tree
                .distance(arc.head)
                .saturating_add(weighting.of(arc.totals()))
                .checked_sub(to_go)?;
            (enters && excess <= afford).then_some((index, arc, excess))
        })
    }

    /// The arcs of `links` from the source, and then those of `guide` to the target.
    pub fn walk(&self, links: impl Iterator<Item = u32>, guide: usize) -> Vec<Arc> {
        let graph = self.stage.view.graph;
        let mut walk: Vec<Arc> = Vec::new();
        for link in links.map(|link| self.links[link as usize]) {
            let end = self.sites[link.site as usize].node;
            let chain = self.chains[link.chain as usize..]
                .iter()
                .map(|&arc| graph.adjacency(Direction::Forward).arcs()[arc as usize]);
            let length = chain.clone().position(|arc| arc.head == end).map_or(0, |last| last + 1);
            walk.extend(chain.take(length));
        }
        let end = walk.last().map_or(self.stage.source, |arc| arc.head);
        walk.extend(self.guides[guide].tree.walk(graph, end));
        walk
    }
}
