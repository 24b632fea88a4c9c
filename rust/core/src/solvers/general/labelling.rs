//! Labelling in the order of A*, with decremental state-space relaxation (Boland, Dethridge and
//! Dumitrescu, 2006; Righini and Salani, 2008).
//!
//! A pass finds the best walks that repeat no node which they remember. If one has a loop, the
//! [`Memory`] learns to rule that out, and the pass starts again. Every loop-free path is such a
//! walk, so each pass gives a lower bound, and a pass whose best walks have no loop is exact.
//!
//! A label is dropped only if as many others dominate it as there are paths wanted. One dominates
//! another if it is no greater in any metric, has paid no more tolls, and remembers no other node.
//! In a metric whose lower limit is still in doubt, the two must be equal. With `L` labels, a pass
//! takes O(L²) time at worst and O(L) space, and `L` can be exponential.

use std::collections::BinaryHeap;

use super::bounds::Bounds;
use super::fronts::Fronts;
use super::memory::Memory;
use super::shortlist::Shortlist;
use crate::graph::{Arc, Direction, Node, Totals, Weight};
use crate::problem::COST;
use crate::runtime::{Budget, Stop};

#[derive(Clone, Copy)]
struct Label {
    before: u32,
    /// The position of its first arc among those of the node before. It then follows the chain.
    arc: u32,
    node: Node,
    previous: Node,
}

/// One number that is the greater, the sooner `totals` come by the tie rule.
#[inline]
fn priority(totals: Totals) -> u128 {
    !(u128::from(totals.cost) << 64 | u128::from(totals.delay))
}

pub(super) enum Pass {
    /// Every wanted path below the ceiling has been offered.
    Finished,
    /// The memory has grown.
    Looped,
    OutOfWork,
}

pub(super) struct Labelling<'a> {
    bounds: &'a Bounds<'a>,
    /// Whether each node has just one way on for each way in, and so needs no labels.
    in_chain: Vec<bool>,
    /// Whether walks may not turn straight back, which is worth more labels where loops can pay.
    no_turns: bool,
    labels: Vec<Label>,
    /// A row for each label: its state, and then its set of critical nodes.
    rows: Vec<Weight>,
    width: usize,
    queue: BinaryHeap<(u128, u32)>,
    fronts: Fronts,
    pub made: u64,
}

impl<'a> Labelling<'a> {
    pub fn new(bounds: &'a Bounds<'a>, count: usize, budget: &mut Budget) -> Result<Self, Stop> {
        let layered = bounds.layered;
        let backward = layered.graph.adjacency(Direction::Backward);
        let in_chain = |node: Node| match (backward.of(node), layered.arcs(node)) {
            ([_], [_]) => true,
            ([a, b], [c, d]) => {
                a.head != b.head && [[c.head, d.head], [d.head, c.head]].contains(&[a.head, b.head])
            }
            _ => false,
        };
        Ok(Self {
            bounds,
            in_chain: budget.collect((0..layered.graph.node_count() as Node).map(in_chain))?,
            no_turns: count > 1 || bounds.problem.has_lower_limits(),
            labels: Vec::new(),
            rows: Vec::new(),
            width: 0,
            queue: BinaryHeap::new(),
            fronts: Fronts::new(0),
            made: 0,
        })
    }

    /// Looks for the wanted paths that cost less than `ceiling`, until the budget's work is `end`.
    pub fn pass(
        &mut self,
        memory: &mut Memory,
        (ceiling, end): (Weight, u64),
        shortlist: &mut Shortlist,
        budget: &mut Budget,
    ) -> Result<Pass, Stop> {
        let Bounds { layered, problem, resources, .. } = self.bounds;
        let (source, target) = layered.ends;
        budget.spend(layered.graph.node_count())?;
        self.width = resources.width() + 1 + memory.words();
        self.fronts = Fronts::new(layered.graph.node_count());
        self.labels = vec![Label { before: 0, arc: 0, node: source, previous: source }];
        self.rows = vec![0; self.width];
        self.queue = BinaryHeap::from([(priority(Totals::default()), 0)]);
        let mut draft = vec![0; self.width];
        while let Some((key, id)) = self.queue.pop()
            && let least = (Totals { cost: (!key >> 64) as Weight, delay: !key as Weight })
            && least.cost < shortlist.too_dear()
        {
            shortlist.prove(least.cost);
            if budget.work() > end {
                return Ok(Pass::OutOfWork);
            }
            let label = self.labels[id as usize];
            if !shortlist.wants(least) {
                continue;
            }
            if label.node == target {
                let walk = self.walk(id);
                budget.spend(16 * walk.len())?;
                if memory.learn(self.bounds, &walk) {
                    return Ok(Pass::Looped);
                }
                problem
                    .route(&layered.unlayered(walk))
                    .into_iter()
                    .for_each(|route| shortlist.offer(route));
                continue;
            }
            draft.copy_from_slice(self.row(id));
            if self.is_dominated(label, &draft, shortlist.count(), budget)? {
                continue;
            }
            let class = self.class(label, &draft);
            budget.spend(self.fronts.entry(label.node, class).add(id, &draft))?;
            for (index, arc) in (0..).zip(layered.arcs(label.node)) {
                if self.no_turns && arc.head == label.previous {
                    continue;
                }
                draft.copy_from_slice(self.row(id));
                let mut child = Label { before: id, arc: index, ..label };
                if self.follow(&mut child, &mut draft, memory, budget)?
                    && let Some(least) = self.bounds.estimate(child.previous, child.node, &draft)
                    && least.cost < ceiling
                    && shortlist.wants(least)
                    && !self.is_dominated(child, &draft, shortlist.count(), budget)?
                {
                    let id = u32::try_from(self.labels.len()).map_err(|_| Stop::Memory)?;
                    self.labels.push(child);
                    self.rows.extend_from_slice(&draft);
                    self.queue.push((priority(least), id));
                    self.made += 1;
                }
            }
        }
        Ok(Pass::Finished)
    }

    #[inline]
    fn row(&self, label: u32) -> &[Weight] {
        &self.rows[label as usize * self.width..][..self.width]
    }

    /// The arcs from `tail`, by the one at position `first`, to the next node outside a chain.
    fn chain(&self, mut tail: Node, first: u32) -> impl Iterator<Item = &'a Arc> {
        let layered = self.bounds.layered;
        std::iter::successors(layered.arcs(tail).get(first as usize), move |arc| {
            let previous = std::mem::replace(&mut tail, arc.head);
            let onward = if self.in_chain[tail as usize] { layered.arcs(tail) } else { &[] };
            onward.iter().find(|next| next.head != previous)
        })
    }

    /// Carries a new label, which is still at the node before, and its row along its chain.
    #[inline]
    fn follow(
        &self,
        label: &mut Label,
        row: &mut [Weight],
        memory: &Memory,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        let Bounds { layered, resources, .. } = self.bounds;
        let (state, set) = row.split_at_mut(resources.width() + 1);
        let start = label.node;
        for arc in self.chain(start, label.arc) {
            budget.spend(self.width)?;
            if arc.head == start
                || !layered.extend(resources, state, arc)
                || !memory.visit(set, arc.head)
            {
                return Ok(false);
            }
            (label.previous, label.node) = (label.node, arc.head);
        }
        memory.forget(set, self.bounds.to_go(label.node)[COST]);
        Ok(!self.in_chain[label.node as usize])
    }

    /// A hash of what two labels at one node must have in common to be compared.
    #[inline]
    fn class(&self, label: Label, row: &[Weight]) -> u64 {
        if !self.no_turns {
            return 0;
        }
        let missing =
            self.bounds.problem.lower_limited().map(|at| self.bounds.missing(label.node, row, at));
        missing.fold(u64::from(label.previous), |hash, amount| {
            hash.wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_add(amount)
        })
    }

    #[inline]
    fn is_dominated(
        &self,
        label: Label,
        row: &[Weight],
        count: usize,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        let Some(front) = self.fronts.get(label.node, self.class(label, row)) else {
            return Ok(false);
        };
        let (bounds, paid) = (self.bounds, self.bounds.resources.width());
        let dominates = |&rival: &u32| {
            let theirs = self.row(rival);
            // A toll is part of the tolled cost, so who has paid less must be cheaper by as much.
            theirs[COST] + row[paid] <= row[COST] + theirs[paid]
                && (0..=paid).all(|at| theirs[at] <= row[at])
                && (paid + 1..self.width).all(|at| theirs[at] & !row[at] == 0)
                && (!self.no_turns
                    || self.labels[rival as usize].previous == label.previous
                        && bounds.problem.lower_limited().all(|at| {
                            theirs[at] == row[at] || bounds.missing(label.node, theirs, at) == 0
                        }))
        };
        let mut work = 1;
        let rivals = front.rivals(row).inspect(|_| work += 1);
        let dominated = rivals.filter(dominates).nth(count - 1).is_some();
        budget.spend(work)?;
        Ok(dominated)
    }

    fn walk(&self, mut id: u32) -> Vec<Arc> {
        let mut chains = Vec::new();
        while id != 0 {
            let Label { before, arc, .. } = self.labels[id as usize];
            chains.push((self.labels[before as usize].node, arc));
            id = before;
        }
        chains.into_iter().rev().flat_map(|(tail, arc)| self.chain(tail, arc)).copied().collect()
    }

    pub fn into_memory(self) -> impl Send + 'static {
        (self.labels, self.rows, self.queue, self.fronts)
    }
}
