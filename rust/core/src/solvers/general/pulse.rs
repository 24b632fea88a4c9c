//! The pulse algorithm (Lozano and Medaglia, 2013): depth-first search over loop-free paths, pruned
//! by lower bounds.
//!
//! It uses no dominance, so it is exact under any constraints and any costs. Time is exponential at
//! worst, and space is O(m).

use super::bounds::Bounds;
use super::shortlist::Shortlist;
use crate::graph::{Arc, Direction, INFINITE, Node, Totals, Weight};
use crate::runtime::{Budget, Stop};

/// A path can wall itself in. It is checked for that after this many times a check's own work.
const STEPS_PER_CHECK: u64 = 4;

/// Which arc to try first.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Prefer {
    Cheap,
    /// Likelier to find some path when time is short.
    Fast,
}

pub(super) struct Pulse<'a> {
    bounds: &'a Bounds<'a>,
    /// By identity.
    visited: Vec<bool>,
    /// The arcs of the present path, after one that stands for the source.
    path: Vec<Arc>,
    /// A row for each of those, and one to spare.
    states: Vec<Weight>,
    /// The arcs still to try, each with its estimate and the length of the path that it extends.
    pending: Vec<(Totals, usize, &'a Arc)>,
    pub steps: u64,
}

impl<'a> Pulse<'a> {
    pub fn new(bounds: &'a Bounds<'a>) -> Self {
        let count = bounds.layered.identities.iter().max().map_or(0, |&most| most as usize + 1);
        let visited = vec![false; count];
        Self { bounds, visited, path: vec![], states: vec![], pending: vec![], steps: 0 }
    }

    /// Offers every wanted path that costs less than `ceiling`, and returns the least that any other
    /// can cost. None if that takes more than `work`.
    pub fn run(
        &mut self,
        ceiling: Weight,
        prefer: Prefer,
        work: u64,
        shortlist: &mut Shortlist,
        budget: &mut Budget,
    ) -> Result<Option<Weight>, Stop> {
        let Bounds { layered, resources, problem, .. } = self.bounds;
        let (width, (source, target)) = (resources.width() + 1, layered.ends);
        let size = (layered.graph.arc_count() + layered.graph.node_count()) as u64;
        let (end, mut next_check) =
            (budget.work().saturating_add(work), self.steps + STEPS_PER_CHECK * size);
        self.back_to(0);
        self.pending.clear();
        self.states.clear();
        self.enter(Arc { head: source, ..Arc::default() });
        let mut beyond = INFINITE;
        loop {
            let (depth, node) = (self.path.len(), self.path[self.path.len() - 1].head);
            let first = self.pending.len();
            budget.spend(width * layered.arcs(node).len() + 1)?;
            for arc in layered.arcs(node) {
                self.steps += 1;
                if self.is_visited(arc.head) {
                    continue;
                }
                let Some(state) = self.extended(arc) else { continue };
                let state = &self.states[state..][..width];
                match self.bounds.estimate(node, arc.head, state) {
                    Some(least) if !shortlist.wants(least) => {}
                    Some(_) if arc.head == target => {
                        budget.spend(8 * depth)?;
                        let walk = layered.unlayered(self.path[1..].iter().chain([arc]).copied());
                        problem.route(&walk).into_iter().for_each(|route| shortlist.offer(route));
                    }
                    Some(least) if least.cost >= ceiling => beyond = beyond.min(least.cost),
                    Some(least) => self.pending.push((least, depth, arc)),
                    None => {}
                }
            }
            self.pending[first..].sort_unstable_by(|(a, ..), (b, ..)| match prefer {
                Prefer::Cheap => b.cmp(a),
                Prefer::Fast => (b.delay, b.cost).cmp(&(a.delay, a.cost)),
            });
            if self.steps >= next_check {
                next_check = self.steps + STEPS_PER_CHECK * size;
                self.leave_dead_end(budget)?;
            }
            let (depth, arc) = loop {
                match self.pending.pop() {
                    Some((least, depth, arc)) if shortlist.wants(least) => break (depth, arc),
                    Some(_) => {}
                    None => return Ok(Some(beyond)),
                }
            };
            if budget.work() > end {
                return Ok(None);
            }
            self.back_to(depth);
            self.extended(arc);
            self.enter(*arc);
        }
    }

    #[inline]
    fn is_visited(&self, node: Node) -> bool {
        self.visited[self.bounds.layered.identities[node as usize] as usize]
    }

    /// Puts the state after `arc` in the spare row, and tells where that is.
    #[inline]
    fn extended(&mut self, arc: &Arc) -> Option<usize> {
        let Bounds { layered, resources, .. } = self.bounds;
        let width = resources.width() + 1;
        let spare = self.path.len() * width;
        self.states.copy_within(spare - width..spare, spare);
        layered.extend(resources, &mut self.states[spare..spare + width], arc).then_some(spare)
    }

    #[inline]
    fn enter(&mut self, arc: Arc) {
        self.visited[self.bounds.layered.identities[arc.head as usize] as usize] = true;
        self.path.push(arc);
        let size = (self.path.len() + 1) * (self.bounds.resources.width() + 1);
        self.states.resize(size.max(self.states.len()), 0);
    }

    #[inline]
    fn back_to(&mut self, depth: usize) {
        for arc in self.path.drain(depth..) {
            self.visited[self.bounds.layered.identities[arc.head as usize] as usize] = false;
        }
    }

    /// Drops the latest pending arcs for as long as their own path cuts them off from the target.
    fn leave_dead_end(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let layered = self.bounds.layered;
        let backward = layered.graph.adjacency(Direction::Backward);
        let mut reached = vec![false; layered.graph.node_count()];
        let (mut flood, mut blocked) = (vec![layered.ends.1], Vec::new());
        while let Some(&(_, depth, arc)) = self.pending.last() {
            self.back_to(depth);
            budget.spend(blocked.len() + 1)?;
            flood.append(&mut blocked);
            while let Some(node) = flood.pop() {
                if self.is_visited(node) {
                    blocked.push(node);
                    continue;
                }
                budget.spend(backward.of(node).len())?;
                for tail in backward.of(node).iter().map(|arc| arc.head) {
                    if !std::mem::replace(&mut reached[tail as usize], true) {
                        flood.push(tail);
                    }
                }
            }
            if reached[arc.head as usize] {
                break;
            }
            self.pending.pop();
        }
        Ok(())
    }
}
