//! Every loop-free path under a rising ceiling, for lists and for rules that labels cannot carry.
//!
//! The passes run as usual, but keep all that costs up to a margin more than the best path. The
//! labels of the last one then bound a depth-first search, which therefore misses no path within the
//! margin and seldom goes astray. Waypoints get a prize, so that the bounds know of them. All wanted
//! paths win the same prizes, so any size is right.

use super::completions::Completions;
use super::found::{Goal, Prices};
use super::label::{EXTREME, Label};
use super::model::{Amount, DELAY, LinkId, Model};
use super::state::Solver;
use crate::graph::{Arc, Direction, Node, Weight};
use crate::runtime::{Budget, Stop};
use crate::search::bellman_ford::Signed;

/// The first margin is a typical link's cost over this, and each next one is so many times larger.
/// A margin that is too wide costs labels, and one that is too narrow another round.
const FIRST_MARGIN: Signed = 16;
const GROWTH: Signed = 3;
/// The most paths that the passes themselves offer, to fill the list early.
const MOST_OFFERED: usize = 300;

/// Where the paths go.
pub trait List {
    fn count(&self) -> usize;
    /// The most that a wanted path may cost, if its delay is at least this.
    fn ceiling(&self, delay: Weight) -> Signed;
    /// A path that passes the waypoints and meets the model's limits. Its arcs have no costs.
    fn offer(&mut self, path: &[Arc]);
    /// Every wanted path that costs less has been offered.
    fn prove(&mut self, bound: Signed);
}

/// Offers all wanted paths through `via`, in that order. False if the depth-first searches gave up,
/// after `patience` work. It adds those that it makes to `labels`.
pub fn enumerate(
    model: &Model,
    (costs, via): (&[Signed], &[Node]),
    mut patience: u64,
    (list, labels): (&mut impl List, &mut u64),
    budget: &mut Budget,
) -> Result<bool, Stop> {
    let size = model.size(model.links.iter().map(|link| costs[link.edge as usize]));
    let prize = (2 * size + 1).min((EXTREME - 1 - size) / (via.len() as Signed + 1));
    let mut prizes = vec![0; model.node_count];
    via.iter().for_each(|&node| prizes[node as usize] = prize);
    let (prices, bonus) =
        (Prices { costs, prizes: &prizes, are_rounded: false }, prizes.iter().sum());
    let mut margin = (size / model.node_count as Signed / FIRST_MARGIN).max(1);
    loop {
        let most = list.ceiling(0).clamp(-size - 1, size) - bonus;
        let goal = Goal { most, count: list.count().min(MOST_OFFERED), prove: true, gap: 0.0 };
        let mut solver = Solver::new(model, prices, goal);
        solver.found.margin = margin;
        let outcome = solver.bound_every_path(via, budget);
        *labels += solver.labels;
        let mut search = Search { model, via, bonus, list };
        solver.found.paths().for_each(|path| search.offer(&path.links));
        search.list.prove(solver.lower_bound.min(solver.found.least) + bonus);
        let ceiling = solver.found.ceiling();
        let outcome = outcome.and_then(|()| search.run(&solver, ceiling, &mut patience, budget));
        budget.discard(solver.last);
        if !outcome? {
            return Ok(false);
        }
        list.prove(ceiling + bonus + 1);
        if ceiling + bonus >= list.ceiling(0).min(size) {
            return Ok(true);
        }
        margin = margin.saturating_mul(GROWTH);
    }
}

struct Search<'a, L> {
    model: &'a Model,
    via: &'a [Node],
    /// The prizes of all the waypoints.
    bonus: Signed,
    list: &'a mut L,
}

/// A node of the path at hand.
struct Frame {
    node: Node,
    /// The position in the rows of the next link to try.
    next: usize,
    cost: Signed,
    passed: usize,
}

impl<L: List> Search<'_, L> {
    fn offer(&mut self, path: &[LinkId]) {
        let arc = |&id: &LinkId| {
            let (link, delays) =
                (self.model.links[id as usize], &self.model.resources[DELAY].amounts);
            Arc { head: link.head, edge: link.edge, cost: 0, delay: delays[id as usize] as Weight }
        };
        let arcs: Vec<Arc> = path.iter().map(arc).collect();
        let mut heads = arcs.iter().map(|arc| arc.head);
        if self.via.iter().all(|&node| heads.any(|head| head == node)) {
            self.list.offer(&arcs);
        }
    }

    fn run(
        &mut self,
        solver: &Solver<'_>,
        ceiling: Signed,
        patience: &mut u64,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        let (model, Solver { costs, memory, last, .. }) = (self.model, solver);
        if solver.found.best.is_none() {
            return Ok(true);
        }
        let mut order = solver.active.clone();
        order.extend((0..model.resources.len()).filter(|at| !solver.active.contains(at)));
        let resources: Vec<_> = order.iter().map(|&at| &model.resources[at]).collect();
        let delay = order.iter().position(|&at| at == DELAY).unwrap_or(0);
        let limits: Vec<Amount> = resources.iter().map(|resource| resource.limit).collect();
        let mut rests: Completions<Vec<i64>, Vec<i64>> =
            Completions::new(last.as_ref(), model.node_count, (&limits, memory.words()), budget)?;
        let mut links = solver.links.clone();
        links.sort_unstable_by_key(|&id| costs[id as usize]);
        let (first, rows) = model.rows(links.into_iter(), Direction::Forward, budget)?;

        let start = |node: Node| first[node as usize] as usize;
        let mut stack =
            vec![Frame { node: model.source, next: start(model.source), cost: 0, passed: 0 }];
        // The amounts at each node of the path, one node after another.
        let mut used: Vec<Amount> = resources
            .iter()
            .map(|one| one.least(Direction::Forward)[model.source as usize])
            .collect();
        let mut label = Label { cost: 0, used: used.clone(), memory: vec![0; memory.words()] };
        let (mut path, mut is_visited) = (Vec::new(), vec![false; model.node_count]);
        while let Some(frame) = stack.last_mut() {
            if frame.next == start(frame.node + 1) {
                let (word, bit) = memory.bit(frame.node);
                label.memory[word] &= !bit;
                is_visited[frame.node as usize] = false;
                used.truncate(used.len() - order.len());
                path.pop();
                stack.pop();
                continue;
            }
            let id = rows[frame.next] as usize;
            frame.next += 1;
            let (node, mut work) = (model.links[id].head, 1);
            let is_next = self.via.get(frame.passed) == Some(&node);
            let mut fits = !is_visited[node as usize] && (is_next || !self.via.contains(&node));
            for (at, resource) in resources.iter().enumerate() {
                let amount = used[used.len() - order.len() + at] + resource.amounts[id];
                label.used[at] = amount.max(resource.least(Direction::Forward)[node as usize]);
                fits &= label.used[at]
                    <= resource.limit - resource.least(Direction::Backward)[node as usize];
            }
            if fits {
                let (cost, passed) = (frame.cost + costs[id], frame.passed + usize::from(is_next));
                let onward = resources[delay].least(Direction::Backward)[node as usize];
                let soonest = label.used[delay] + if model.has_windows { 0 } else { onward };
                let wanted = self.list.ceiling(soonest as Weight).saturating_sub(self.bonus);
                let spare = wanted.min(ceiling).saturating_sub(cost);
                path.push(id as LinkId);
                if node != model.target && rests.exist((node, &label), spare, 0, &mut work) {
                    let (word, bit) = memory.bit(node);
                    label.memory[word] |= bit;
                    is_visited[node as usize] = true;
                    used.extend(&label.used);
                    stack.push(Frame { node, next: start(node), cost, passed });
                } else {
                    if node == model.target && spare >= 0 {
                        work += 4 * path.len();
                        self.offer(&path);
                    }
                    path.pop();
                }
            }
            budget.spend(work)?;
            let Some(left) = patience.checked_sub(work as u64) else { return Ok(false) };
            *patience = left;
        }
        Ok(true)
    }
}
