//! Labelling where only cost and time count: BOA* (Hernández et al., 2020), with windows.
//!
//! Labels leave the queue in order of their cost plus the least cost to go, so those of one node
//! come in order of cost. One is therefore dominated if and only if it is no sooner than the last
//! one there. That also drops every loop, and it is exact because to come sooner is never worse.
//! With `L` labels, time is O(L log L) at worst and space O(L), and `L` can be exponential.

use super::bounds::Bounds;
use super::state::Solver;
use crate::graph::{Arc, INFINITE, Node, Weight};
use crate::problem::{COST, DELAY};
use crate::runtime::Stop;
use crate::search::BucketQueue;

/// The first ceiling is this share above the lower bound. Less makes more passes, and more makes
/// labels that a lower ceiling would have spared.
const FIRST_STEP: f64 = 0.004;

#[derive(Clone, Copy)]
struct Label {
    time: Weight,
    node: Node,
    before: u32,
    /// Its position among the arcs of the node before.
    arc: u32,
}

impl Solver<'_, '_> {
    /// Whether a cheaper and sooner label is always as good.
    pub(super) fn has_two_metrics(&self) -> bool {
        self.shortlist.count() == 1
            && self.problem.resources.width() == 2
            && !(self.problem.legs_compete() || self.pulses_suit())
    }

    /// Whether it finishes within `work`. The Lagrangian bounds do not order these labels, so they
    /// prune by ceilings that rise to `ceiling`, fast enough for each pass to outweigh the last.
    pub(super) fn label_by_cost(
        &mut self,
        bounds: &Bounds<'_>,
        ceiling: Weight,
        work: u64,
    ) -> Result<bool, Stop> {
        let (end, mut floor) =
            (self.budget.work().saturating_add(work), self.shortlist.lower_bound);
        let source = bounds.layered.ends.0;
        let bound = bounds.estimate(source, source, &[0; 3]).map_or(floor, |least| least.cost);
        let mut step = ((floor as f64 * FIRST_STEP) as Weight).max(floor.saturating_sub(bound) / 2);
        (step, floor) =
            (if bounds.has_multipliers() { step + 1 } else { INFINITE }, floor.max(bound));
        let mut labels = Vec::new();
        while floor < ceiling.min(self.shortlist.too_dear()) {
            let (trial, before) = (floor.saturating_add(step).min(ceiling), labels.len());
            let ended = self.pass_by_cost(bounds, &mut labels, (trial, end));
            self.labels += labels.len() as u64;
            let Some(beyond) = ended? else { return Ok(false) };
            floor = beyond;
            self.shortlist.prove(floor.min(ceiling));
            let is_small = labels.len() < bounds.layered.graph.node_count() / 2;
            step = step.saturating_mul(match labels.len() / before.max(1) {
                _ if is_small => 2,
                0..2 => 4,
                2..4 => 2,
                _ => 1,
            });
        }
        Ok(true)
    }

    /// Offers every wanted path that costs less than `ceiling`, and returns the least that any other
    /// can cost. None if the budget's work passes `end` first.
    fn pass_by_cost(
        &mut self,
        bounds: &Bounds<'_>,
        labels: &mut Vec<Label>,
        (ceiling, end): (Weight, u64),
    ) -> Result<Option<Weight>, Stop> {
        let (layered, (source, target)) = (bounds.layered, bounds.layered.ends);
        let mut soonest =
            self.budget.collect(std::iter::repeat_n(INFINITE, layered.graph.node_count()))?;
        let (mut queue, mut beyond) = (BucketQueue::default(), INFINITE);
        labels.clear();
        if bounds.to_go(source)[COST] < INFINITE {
            queue.reset(layered.graph.typical_arc().cost);
            queue.push(bounds.to_go(source)[COST], 0);
            labels.push(Label { time: 0, node: source, before: 0, arc: 0 });
        }
        while let Some((key, id)) = queue.pop()
            && key < self.shortlist.too_dear()
        {
            let Label { time, node, .. } = labels[id as usize];
            self.budget.spend(2 + 2 * layered.arcs(node).len())?;
            if self.budget.work() > end {
                return Ok(None);
            }
            if time >= soonest[node as usize] {
                continue;
            }
            soonest[node as usize] = time;
            if node == target {
                let walk = walk(bounds, labels, id);
                self.budget.spend(8 * walk.len())?;
                self.offer(&layered.unlayered(walk));
                continue;
            }
            let cost = key - bounds.to_go(node)[COST];
            for (index, arc) in (0..).zip(layered.arcs(node)) {
                let mut state = [cost, time, 0];
                if time + arc.delay < soonest[arc.head as usize]
                    && layered.extend(&bounds.resources, &mut state, arc)
                    && state[DELAY] < soonest[arc.head as usize]
                    && let Some(least) = bounds.estimate(node, arc.head, &state)
                    && self.shortlist.wants(least)
                {
                    if least.cost >= ceiling {
                        beyond = beyond.min(least.cost);
                        continue;
                    }
                    let child = u32::try_from(labels.len()).map_err(|_| Stop::Memory)?;
                    queue.push(state[COST] + bounds.to_go(arc.head)[COST], child);
                    labels.push(Label {
                        time: state[DELAY],
                        node: arc.head,
                        before: id,
                        arc: index,
                    });
                }
            }
        }
        Ok(Some(beyond))
    }
}

fn walk(bounds: &Bounds<'_>, labels: &[Label], mut id: u32) -> Vec<Arc> {
    let mut walk = Vec::new();
    while id != 0 {
        let Label { before, arc, .. } = labels[id as usize];
        walk.push(bounds.layered.arcs(labels[before as usize].node)[arc as usize]);
        id = before;
    }
    walk.reverse();
    walk
}
