//! `D(v)`, the least delay from every node to the target, by Dijkstra's algorithm (Figure 2-2) or
//! by Bellman-Ford-Moore (Figure 2-13) in either version.
//!
//! All three relax the same arcs, in different orders. Dijkstra takes O(m log n) time. BFM takes
//! O(m·n) at worst, and scans only the nodes that changed. Space is O(m).
//!
//! Unlike [`crate::search`], this can add delays as floats, and can go on from distances that were
//! lowered from outside, as a part of a network must.

use std::mem::take;

use super::agenda::Agenda;
use crate::graph::{Arc, Direction, INFINITE, Node, View, Weight};
use crate::runtime::{Budget, Stop};
use crate::search::BucketQueue;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    Dijkstra,
    Bfm,
    BfmAsync,
}

/// In units, and [`INFINITE`] where there is no path.
///
/// With `floats`, one delay for each edge, those are added instead and the results are the bits of
/// floats, which have the same order. Units would blur a delay that is tiny beside the others.
pub fn least_delays(
    view: View<'_>,
    target: Node,
    algorithm: Algorithm,
    floats: Option<&[f64]>,
    budget: &mut Budget,
) -> Result<Vec<Weight>, Stop> {
    budget.reserve(view.graph.node_count() * size_of::<Weight>())?;
    let mut delays = vec![INFINITE; view.graph.node_count()];
    delays[target as usize] = 0;
    let add = |delay: Weight, arc: &Arc| match floats {
        None => delay + arc.delay,
        Some(floats) => (f64::from_bits(delay) + floats[arc.edge as usize]).to_bits(),
    };
    let mut labels = DelayLabels { view, target: Some(target), add, delays: &mut delays };
    match algorithm {
        Algorithm::Dijkstra => labels.dijkstra(&[target], |_, _| (), budget),
        Algorithm::Bfm => labels.bfm(target, budget),
        Algorithm::BfmAsync => labels.bfm_async(target, budget),
    }?;
    Ok(delays)
}

/// The thesis's `DLABEL`, and how an arc adds to it.
pub(super) struct DelayLabels<'a, F> {
    pub view: View<'a>,
    pub target: Option<Node>,
    pub add: F,
    pub delays: &'a mut [Weight],
}

impl<F: Fn(Weight, &Arc) -> Weight> DelayLabels<'_, F> {
    /// Relaxes (Figure 2-1) the arcs into `node`, as if its label were `delay`.
    #[inline]
    fn scan(
        &mut self,
        (node, delay): (Node, Weight),
        mut lowered: impl FnMut(Node, Weight),
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        if self.view.passes(node) || Some(node) == self.target {
            for (_, arc) in self.view.arcs(Direction::Backward, node) {
                budget.spend(1)?;
                let through = (self.add)(delay, arc);
                if through < self.delays[arc.head as usize] {
                    self.delays[arc.head as usize] = through;
                    lowered(arc.head, through);
                }
            }
        }
        budget.spend(1)
    }

    /// Spreads the labels of the `lowered` nodes, and tells `settled` of each node that it settles.
    pub fn dijkstra(
        &mut self,
        lowered: &[Node],
        mut settled: impl FnMut(Node, Weight),
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let mut queue = BucketQueue::default();
        queue.reset(self.view.graph.typical(|arc| arc.delay));
        lowered.iter().for_each(|&node| queue.push(self.delays[node as usize], node));
        while let Some((delay, node)) = queue.pop() {
            if delay == self.delays[node as usize] {
                settled(node, delay);
                self.scan((node, delay), |tail, delay| queue.push(delay, tail), budget)?;
            }
        }
        Ok(())
    }

    fn bfm(&mut self, target: Node, budget: &mut Budget) -> Result<(), Stop> {
        let mut lowered = vec![(target, 0)];
        while !lowered.is_empty() {
            // What is left is each changed node, once, with its label at the end of the last sweep.
            lowered.retain(|&(node, delay)| delay == self.delays[node as usize]);
            for label in take(&mut lowered) {
                self.scan(label, |tail, delay| lowered.push((tail, delay)), budget)?;
            }
        }
        Ok(())
    }

    fn bfm_async(&mut self, target: Node, budget: &mut Budget) -> Result<(), Stop> {
        let mut agenda = Agenda::starting_at(target);
        while let Some(node) = agenda.pop() {
            self.scan((node, self.delays[node as usize]), |tail, _| agenda.push(tail), budget)?;
        }
        Ok(())
    }
}
