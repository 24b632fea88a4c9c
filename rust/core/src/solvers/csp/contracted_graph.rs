//! The graph as the label search sees it, built only where labels go.
//!
//! An arc's *reduced cost* is what it adds to the weight of the primary potential's path. Arcs
//! whose reduced cost no wanted path can afford are left out, and most nodes then have one way on.
//! So labels live only at *branch nodes*, and cross the *chain* of arcs between two in one step.
//! Time and space are linear in the arcs that labels reach.

use std::ops::Range;

use crate::graph::{Arc, Direction, Node, Totals, Weight};
use crate::potentials::ReverseTree;
use crate::runtime::{Budget, Stop};
use crate::search::Instance;

/// A chain ends after this many nodes that were crossed before. Otherwise each way that joins a
/// long chain would follow it to its end, and a cycle of zero reduced cost would have none.
const MOST_RETRACED: usize = 16;
/// In place of a branch node, at a node that a chain has crossed.
const CROSSED: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Chain {
    pub totals: Totals,
    pub reduced_cost: Weight,
    pub branch: u32,
    /// Where its arcs start among [`ContractedGraph::chain_arcs`]. They end at its branch node.
    first_arc: u32,
}

struct BranchNode {
    node: Node,
    /// In order of reduced cost. None until a label is extended here.
    chains: Option<Range<u32>>,
}

pub(super) struct ContractedGraph<'a> {
    instance: Instance<'a>,
    potentials: &'a mut [ReverseTree],
    primary: usize,
    /// Each node's branch node plus one, or [`CROSSED`], or zero.
    branch_of: Vec<u32>,
    branches: Vec<BranchNode>,
    /// A row for each branch node: the totals to the target along each potential.
    to_go: Vec<Totals>,
    pub chains: Vec<Chain>,
    /// Indices of forward arcs.
    chain_arcs: Vec<u32>,
}

impl<'a> ContractedGraph<'a> {
    pub fn new(instance: Instance<'a>, potentials: &'a mut [ReverseTree], primary: usize) -> Self {
        let branch_of = vec![0; instance.view.graph.node_count()];
        Self {
            instance,
            potentials,
            primary,
            branch_of,
            branches: Vec::new(),
            to_go: Vec::new(),
            chains: Vec::new(),
            chain_arcs: Vec::new(),
        }
    }

    /// The branch node at `node`. None if some potential found it too far from the target.
    pub fn at(&mut self, node: Node) -> Option<u32> {
        if matches!(self.branch_of[node as usize], 0 | CROSSED) {
            if !self.potentials.iter().all(|potential| potential.tree.reaches(node)) {
                return None;
            }
            let graph = self.instance.view.graph;
            self.to_go.extend(
                self.potentials
                    .iter_mut()
                    .filter_map(|potential| potential.totals_from(graph, node)),
            );
            self.branches.push(BranchNode { node, chains: None });
            self.branch_of[node as usize] = self.branches.len() as u32;
        }
        Some(self.branch_of[node as usize] - 1)
    }

    pub fn count(&self) -> usize {
        self.branches.len()
    }

    #[inline]
    pub fn to_go(&self, branch: u32) -> &[Totals] {
        &self.to_go[branch as usize * self.potentials.len()..][..self.potentials.len()]
    }

    /// The chains of `branch`. The first call settles them, with the most reduced cost that any
    /// label there can `afford`.
    #[inline]
    pub fn chains_of(
        &mut self,
        branch: u32,
        afford: Weight,
        budget: &mut Budget,
    ) -> Result<Range<u32>, Stop> {
        match &self.branches[branch as usize].chains {
            Some(chains) => Ok(chains.clone()),
            None => self.chain(branch, afford, budget),
        }
    }

    fn chain(
        &mut self,
        branch: u32,
        afford: Weight,
        budget: &mut Budget,
    ) -> Result<Range<u32>, Stop> {
        let (start, from) = (self.chains.len(), self.branches[branch as usize].node);
        budget.spend(self.work_at(from))?;
        let firsts: Vec<_> = self.affordable(from, from, afford).collect();
        for first in firsts {
            let first_arc = self.chain_arcs.len();
            match self
                .follow(from, first, afford, budget)?
                .and_then(|(end, totals, reduced_cost)| Some((self.at(end)?, totals, reduced_cost)))
            {
                Some((branch, totals, reduced_cost)) => self.chains.push(Chain {
                    totals,
                    reduced_cost,
                    branch,
                    first_arc: first_arc as u32,
                }),
                None => self.chain_arcs.truncate(first_arc),
            }
        }
        self.chains[start..].sort_by_key(|chain| chain.reduced_cost);
        let chains = start as u32..self.chains.len() as u32;
        self.branches[branch as usize].chains = Some(chains.clone());
        if self.chain_arcs.len() > u32::MAX as usize { Err(Stop::Memory) } else { Ok(chains) }
    }

    /// Goes on from a first arc while there is no choice. None at a dead end.
    fn follow(
        &mut self,
        from: Node,
        first: (u32, &'a Arc, Weight),
        afford: Weight,
        budget: &mut Budget,
    ) -> Result<Option<(Node, Totals, Weight)>, Stop> {
        let (mut here, mut next, mut totals, mut reduced_cost) =
            (from, first, Totals::default(), 0);
        let mut retraced = 0;
        loop {
            let (before, (index, arc, more)) = (here, next);
            self.chain_arcs.push(index);
            (here, totals, reduced_cost) = (arc.head, totals + arc.totals(), reduced_cost + more);
            match self.branch_of[here as usize] {
                _ if here == self.instance.target => break,
                0 => self.branch_of[here as usize] = CROSSED,
                CROSSED if retraced < MOST_RETRACED => retraced += 1,
                _ => break,
            }
            budget.spend(self.work_at(here))?;
            let mut choices = self.affordable(here, before, afford - reduced_cost);
            match (choices.next(), choices.next()) {
                (None, _) => return Ok(None),
                (Some(only), None) => next = only,
                _ => break,
            }
        }
        Ok((here != from).then_some((here, totals, reduced_cost)))
    }

    /// What [`Self::affordable`] costs. Callers spend it, since an iterator in a `Result` is copied
    /// slowly.
    #[inline]
    fn work_at(&self, node: Node) -> usize {
        self.instance.view.graph.adjacency(Direction::Forward).range(node).len() + 1
    }

    /// The arcs on from `node`, each with its index and its reduced cost, but none back to
    /// `before`.
    #[inline]
    fn affordable(
        &self,
        node: Node,
        before: Node,
        afford: Weight,
    ) -> impl Iterator<Item = (u32, &'a Arc, Weight)> + use<'a, '_> {
        let Instance { view, target, .. } = self.instance;
        let ReverseTree { multiplier, tree, .. } = &self.potentials[self.primary];
        let to_go = tree.distance(node);
        view.arcs(Direction::Forward, node).filter_map(move |(index, arc)| {
            let enters = node != target
                && arc.head != before
                && (view.passes(arc.head) || arc.head == target);
            let reduced_cost = tree
                .distance(arc.head)
                .saturating_add(multiplier.of(arc.totals()))
                .checked_sub(to_go)?;
            (enters && reduced_cost <= afford).then_some((index, arc, reduced_cost))
        })
    }

    /// The arcs of `chains` from the source, and then those of `potential` to the target.
    pub fn walk(&self, chains: impl Iterator<Item = u32>, potential: usize) -> Vec<Arc> {
        let graph = self.instance.view.graph;
        let mut walk: Vec<Arc> = Vec::new();
        for chain in chains.map(|chain| self.chains[chain as usize]) {
            let end = self.branches[chain.branch as usize].node;
            let first_arc = self.chain_arcs[chain.first_arc as usize..]
                .iter()
                .map(|&arc| graph.adjacency(Direction::Forward).arcs()[arc as usize]);
            let length =
                first_arc.clone().position(|arc| arc.head == end).map_or(0, |last| last + 1);
            walk.extend(first_arc.take(length));
        }
        let end = walk.last().map_or(self.instance.source, |arc| arc.head);
        walk.extend(self.potentials[potential].tree.walk(graph, end));
        walk
    }
}
