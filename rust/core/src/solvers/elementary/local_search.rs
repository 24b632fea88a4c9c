//! Local search for good paths, where most pairs of nodes have a link.
//!
//! It reorders a path, and inserts, exchanges and drops nodes, while that lowers the cost. Floats
//! choose the moves, and a move is made only if the exact cost falls, so a descent ends.

use super::model::{Amount, LinkId, Model};
use crate::graph::Node;
use crate::runtime::{Budget, Stop};
use crate::search::bellman_ford::{CLOSED, Signed};

const NO_LINK: LinkId = LinkId::MAX;

/// A cost, and an amount of the first resource.
#[derive(Clone, Copy)]
struct Change(f32, f32);

pub(super) struct LocalSearch<'a> {
    model: &'a Model,
    /// By tail and head, the cheapest link and its figures. The cost is infinite if there is none.
    links: Vec<LinkId>,
    figures: Vec<Change>,
    first_resource: Option<usize>,
    /// The path at hand, and what is left of the first resource if it never waited.
    nodes: Vec<Node>,
    path: Vec<LinkId>,
    cost: Signed,
    spare: f32,
    /// The nodes that may not be inserted.
    is_taken: Vec<bool>,
    trial: Vec<Node>,
    random: u64,
}

impl<'a> LocalSearch<'a> {
    pub fn suits(model: &Model) -> bool {
        Model::is_dense(model.node_count, model.links.len())
    }

    pub fn new(
        model: &'a Model,
        costs: &[Signed],
        first_resource: Option<usize>,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let (count, none) = (model.node_count, Change(f32::INFINITY, 0.0));
        let mut links = budget.collect(std::iter::repeat_n(NO_LINK, count * count))?;
        let mut figures = budget.collect(std::iter::repeat_n(none, count * count))?;
        budget.each(model.links.iter().zip(costs).enumerate(), |(id, (link, &cost))| {
            let pair = link.tail as usize * count + link.head as usize;
            if cost != CLOSED && (cost as f32) < figures[pair].0 {
                let amount = first_resource.map_or(0, |at| model.resources[at].amounts[id]);
                (links[pair], figures[pair]) = (id as LinkId, Change(cost as f32, amount as f32));
            }
        })?;
        let (nodes, path, trial, is_taken) = (vec![], vec![], vec![], vec![false; count]);
        let (cost, spare, random) = (0, 0.0, 0);
        Ok(Self {
            model,
            links,
            figures,
            first_resource,
            nodes,
            path,
            cost,
            spare,
            is_taken,
            trial,
            random,
        })
    }

    /// A local optimum near `walk`, which may repeat nodes. With `shake`, some of its nodes are
    /// first left out for a while.
    pub fn improve(
        &mut self,
        (walk, costs): (&[LinkId], &[Signed]),
        shake: bool,
        budget: &mut Budget,
    ) -> Result<Option<Vec<LinkId>>, Stop> {
        let (start, length) = (self.below(walk.len()), 1 + self.below(walk.len() / 2 + 1));
        let (scattered, mut kept) = (self.below(2) == 0, vec![self.model.source]);
        self.is_taken.fill(false);
        self.is_taken[self.model.source as usize] = true;
        for (at, &id) in walk.iter().enumerate() {
            let node = self.model.links[id as usize].head;
            let is_hit = if scattered {
                self.below(walk.len()) < length
            } else {
                at >= start && at < start + length
            };
            let is_new = !std::mem::replace(&mut self.is_taken[node as usize], true);
            if is_new && !(shake && is_hit && node != self.model.target) {
                kept.push(node);
            }
        }
        (self.trial, self.cost) = (kept, Signed::MAX);
        self.nodes.clear();
        budget.spend(8 + self.model.node_count / 8)?;
        if !self.adopt_trial(costs, budget)? {
            return Ok(None);
        }
        for _ in 0..=usize::from(shake) {
            while self.reorder(costs, budget)? || self.change_nodes(costs, budget)? {}
            self.is_taken.fill(false);
            self.nodes.iter().for_each(|&node| self.is_taken[node as usize] = true);
        }
        Ok(Some(self.path.clone()))
    }

    fn below(&mut self, count: usize) -> usize {
        self.random = self.random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.random >> 33) as usize % count
    }

    #[inline(always)]
    fn between(&self, tail: Node, head: Node) -> Change {
        self.figures[tail as usize * self.model.node_count + head as usize]
    }

    /// What it adds to go from `tail` to `head` by way of `node`.
    #[inline(always)]
    fn detour(&self, tail: Node, node: Node, head: Node) -> Change {
        let (one, two, direct) =
            (self.between(tail, node), self.between(node, head), self.between(tail, head));
        Change(one.0 + two.0 - direct.0, one.1 + two.1 - direct.1)
    }

    /// Makes `trial` the path at hand, if it is within the limits and cheaper.
    fn adopt_trial(&mut self, costs: &[Signed], budget: &mut Budget) -> Result<bool, Stop> {
        budget.spend(self.trial.len())?;
        let (model, count) = (self.model, self.model.node_count);
        let link = |pair: &[Node]| self.links[pair[0] as usize * count + pair[1] as usize];
        let path: Vec<LinkId> = self.trial.windows(2).map(link).collect();
        let fits = |at: usize| !model.resources[at].binds || model.total(at, &path).is_some();
        if path.contains(&NO_LINK) || !(0..model.resources.len()).all(fits) {
            return Ok(false);
        }
        let cost = path.iter().map(|&id| costs[id as usize]).sum();
        if cost >= self.cost {
            return Ok(false);
        }
        self.spare = self.first_resource.map_or(0.0, |at| {
            let resource = &model.resources[at];
            let used: Amount = path.iter().map(|&id| resource.amounts[id as usize]).sum();
            (resource.limit - used) as f32
        });
        (self.path, self.cost) = (path, cost);
        self.nodes.iter().for_each(|&node| self.is_taken[node as usize] = false);
        std::mem::swap(&mut self.nodes, &mut self.trial);
        self.nodes.iter().for_each(|&node| self.is_taken[node as usize] = true);
        Ok(true)
    }

    fn attempt(
        &mut self,
        edit: impl FnOnce(&mut Vec<Node>),
        costs: &[Signed],
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        self.trial.clone_from(&self.nodes);
        edit(&mut self.trial);
        self.adopt_trial(costs, budget)
    }

    /// Drops a node, moves one, or reverses a stretch. Returns whether any of that helped.
    fn reorder(&mut self, costs: &[Signed], budget: &mut Budget) -> Result<bool, Stop> {
        let last = self.nodes.len() - 1;
        for at in 1..last {
            budget.spend(last)?;
            let (before, node) = (self.nodes[at - 1], self.nodes[at]);
            let saved = self.detour(before, node, self.nodes[at + 1]).0;
            if saved > 0.0 && self.attempt(|nodes| _ = nodes.remove(at), costs, budget)? {
                return Ok(true);
            }
            for gap in (0..last).filter(|&gap| gap != at && gap != at - 1) {
                let edit = |nodes: &mut Vec<Node>| shift(nodes, Some(at), node, gap);
                let added = self.detour(self.nodes[gap], node, self.nodes[gap + 1]).0;
                if added < saved && self.attempt(edit, costs, budget)? {
                    return Ok(true);
                }
            }
            let mut inside = -self.between(before, node).0;
            for end in at + 1..last {
                let [previous, turn, after] = [end - 1, end, end + 1].map(|at| self.nodes[at]);
                inside += self.between(turn, previous).0 - self.between(previous, turn).0;
                let outside = self.between(before, turn).0 + self.between(node, after).0;
                if inside + outside < self.between(turn, after).0
                    && self.attempt(|nodes| nodes[at..=end].reverse(), costs, budget)?
                {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Inserts a node, perhaps in exchange for another. Returns whether that helped.
    fn change_nodes(&mut self, costs: &[Signed], budget: &mut Budget) -> Result<bool, Stop> {
        let (nodes, last) = (&self.nodes, self.nodes.len() - 1);
        let saved: Vec<Change> = nodes.windows(3).map(|n| self.detour(n[0], n[1], n[2])).collect();
        // Each is a rank, the position to drop, the node to insert, and the gap to put it in.
        let (mut inserts, mut exchanges) = (Vec::new(), Vec::new());
        for node in (0..self.model.node_count as Node).filter(|&node| !self.is_taken[node as usize])
        {
            budget.spend(last)?;
            let mut best = (Change(f32::INFINITY, 0.0), 0);
            for gap in 0..last {
                let added = self.detour(nodes[gap], node, nodes[gap + 1]);
                if added.0 < 0.0 && added.1 <= self.spare {
                    inserts.push((added.0 / added.1.max(0.5), None, node, gap));
                }
                if added.0 < best.0.0 {
                    best = (added, gap);
                }
            }
            for (at, saved) in (1..last).zip(&saved) {
                let mut consider = |added: Change, gap: usize| {
                    if added.0 < saved.0 && added.1 - saved.1 <= self.spare {
                        exchanges.push((added.0 - saved.0, Some(at), node, gap));
                    }
                };
                consider(self.detour(nodes[at - 1], node, nodes[at + 1]), at);
                if best.1 != at && best.1 != at - 1 {
                    consider(best.0, best.1);
                }
            }
        }
        for mut moves in [inserts, exchanges] {
            moves.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
            for (_, out, node, gap) in moves {
                if self.attempt(|nodes| shift(nodes, out, node, gap), costs, budget)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

/// Puts `node` after the position `gap`, and drops what was at the position `out`.
fn shift(nodes: &mut Vec<Node>, out: Option<usize>, node: Node, gap: usize) {
    nodes.insert(gap + 1, node);
    if let Some(at) = out {
        nodes.remove(at + usize::from(at > gap));
    }
}
