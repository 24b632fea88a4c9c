//! The lightest two disjoint paths, whatever their constraints: Suurballe's algorithm (1974).
//!
//! The second search runs on the residual graph of the first path, under reduced lengths. Lengths
//! have 128 bits, so that one can hold a cost and a delay. Time is O(m log n), and space O(n).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::graph::{Arc, BitSet, Direction, Node, TieRule, Totals};
use crate::runtime::{Budget, Stop};
use crate::search::Instance;

const UNREACHED: u128 = u128::MAX;
const NONE: u32 = u32::MAX;

/// Twice a node, plus one for having entered a node of the first path that may not be shared.
type State = u32;

/// For each state, its distance, the state before it, and the arc between them. A step back along
/// the first path has no arc.
type Reached = Vec<(u128, State, u32)>;

/// [`lightest_pair`] by the tie rule.
pub(super) fn cheapest_pair(
    instance: Instance<'_>,
    ties: TieRule,
    split_nodes: bool,
    budget: &mut Budget,
) -> Result<Option<[Vec<Arc>; 2]>, Stop> {
    let in_order = |arc: &Arc| u128::from(arc.cost) << 63 | u128::from(arc.delay);
    let Some(walks) = lightest_pair(instance, &in_order, split_nodes, budget)? else {
        return Ok(None);
    };
    let sum = |walks: &[Vec<Arc>; 2]| {
        walks.iter().flatten().fold(Totals::default(), |sum, arc| sum + arc.totals())
    };
    let least = sum(&walks);
    if ties.tolerance(least.cost) == 0 || least.delay == 0 {
        return Ok(Some(walks));
    }
    // Where rounding hides ties, the whole delay counts for a share of the cost: enough to outweigh
    // the rounding, and less each time that it outweighs a true difference too.
    for share in [20, 26, 32] {
        let per_delay = (u128::from(least.cost) << (48 - share)) / u128::from(least.delay);
        let tilted = |arc: &Arc| {
            (u128::from(arc.cost) << 48) + per_delay * u128::from(arc.delay.min(2 * least.delay))
        };
        let found = lightest_pair(instance, &tilted, split_nodes, budget)?;
        if let Some(found) = found.filter(|found| sum(found).cost <= ties.dearest(least.cost)) {
            return Ok(Some(if sum(&found).delay < least.delay { found } else { walks }));
        }
    }
    Ok(Some(walks))
}

/// Two walks with no edge in common, nor any inner node if `split_nodes`. `instance` is a reduced
/// graph.
pub(super) fn lightest_pair(
    instance: Instance<'_>,
    length: &impl Fn(&Arc) -> u128,
    split_nodes: bool,
    budget: &mut Budget,
) -> Result<Option<[Vec<Arc>; 2]>, Stop> {
    let graph = instance.view.graph;
    let arcs = graph.adjacency(Direction::Forward).arcs();
    let mut residual = Residual {
        instance,
        split_nodes,
        before: vec![NONE; graph.node_count()],
        used: BitSet::default(),
        potential: vec![0; graph.node_count()],
    };
    let mut flow: Vec<(Node, Arc)> = Vec::new();
    for _ in 0..2 {
        let Some(reached) = residual.search(length, budget)? else { return Ok(None) };
        let mut state = 2 * instance.target;
        let furthest = reached[state as usize].0;
        for (potential, states) in residual.potential.iter_mut().zip(reached.chunks_exact(2)) {
            *potential = states[0].0.min(furthest);
        }
        let (mut cancelled, earlier) = (BitSet::default(), std::mem::take(&mut flow));
        while state != 2 * instance.source {
            let (_, previous, index) = reached[state as usize];
            if let Some(arc) = arcs.get(index as usize) {
                flow.push((previous / 2, *arc));
                residual.before[arc.head as usize] = previous / 2;
                residual.used.insert(arc.edge);
            } else if previous / 2 != state / 2 {
                cancelled.insert(previous / 2);
            }
            state = previous;
        }
        flow.extend(earlier.into_iter().filter(|(_, arc)| !cancelled.contains(arc.head)));
    }
    flow.sort_by_key(|&(tail, _)| tail);
    let mut followed = vec![false; flow.len()];
    Ok(Some([(); 2].map(|()| {
        let (mut walk, mut node) = (Vec::new(), instance.source);
        while node != instance.target {
            let mut at = flow.partition_point(|&(tail, _)| tail < node);
            while std::mem::replace(&mut followed[at], true) {
                at += 1;
            }
            walk.push(flow[at].1);
            node = flow[at].1.head;
        }
        walk
    })))
}

struct Residual<'a> {
    instance: Instance<'a>,
    split_nodes: bool,
    /// The node before each on the first path, and that path's edges.
    before: Vec<Node>,
    used: BitSet,
    potential: Vec<u128>,
}

impl Residual<'_> {
    fn search(
        &self,
        length: impl Fn(&Arc) -> u128,
        budget: &mut Budget,
    ) -> Result<Option<Reached>, Stop> {
        let Instance { view, source, target, .. } = self.instance;
        let states = 2 * view.graph.node_count();
        budget.reserve(states * size_of::<(u128, State, u32)>())?;
        let mut reached: Reached = Vec::with_capacity(states);
        while reached.len() < states {
            budget.spend(1024)?;
            reached.resize(states.min(reached.len() + 4096), (UNREACHED, NONE, NONE));
        }
        reached[2 * source as usize].0 = 0;
        let mut queue = BinaryHeap::from([Reverse((0, 2 * source))]);
        let is_split =
            |node: Node| self.split_nodes && node != target && self.before[node as usize] != NONE;
        while let Some(Reverse((distance, state))) = queue.pop() {
            budget.spend(1)?;
            let node = state / 2;
            if node == target {
                return Ok(Some(reached));
            }
            if distance > reached[state as usize].0 {
                continue;
            }
            let mut relax = |next: State, distance, arc| {
                if distance < reached[next as usize].0 {
                    reached[next as usize] = (distance, state, arc);
                    queue.push(Reverse((distance, next)));
                }
            };
            let entered = state % 2 == 1;
            if is_split(node) && !entered {
                relax(state + 1, distance, NONE);
            } else if self.before[node as usize] != NONE {
                relax(2 * self.before[node as usize], distance, NONE);
            }
            for (index, arc) in view.arcs(Direction::Forward, node).filter(|_| !entered) {
                budget.spend(2)?;
                if !self.used.contains(arc.edge) {
                    let through = distance + length(arc) + self.potential[node as usize];
                    let next = 2 * arc.head + State::from(is_split(arc.head));
                    relax(next, through - self.potential[arc.head as usize], index);
                }
            }
        }
        Ok(None)
    }
}

/// Evens out the delays of two walks, by swapping their rests at nodes where they meet.
pub(super) fn balance(walks: &mut [Vec<Arc>; 2]) {
    /// More swaps even the delays out further, for a sort each.
    const MOST_SWAPS: usize = 16;
    for _ in 0..MOST_SWAPS {
        let [ours, mut theirs] = [&walks[0], &walks[1]].map(|walk| {
            let arrivals = walk.iter().zip(1usize..).scan(0, |delay, (arc, arcs)| {
                *delay += i128::from(arc.delay);
                Some((arc.head, arcs, *delay))
            });
            arrivals.collect::<Vec<_>>()
        });
        let (Some(our_end), Some(their_end)) = (ours.last(), theirs.last()) else { return };
        let lead = our_end.2 - their_end.2;
        theirs.sort_unstable();
        let swaps = ours.iter().filter_map(|&(node, our_arcs, our_delay)| {
            let met = theirs.binary_search_by_key(&node, |arrival| arrival.0).ok()?;
            let (_, their_arcs, their_delay) = theirs[met];
            Some(((2 * (our_delay - their_delay) - lead).abs(), our_arcs, their_arcs))
        });
        let Some((_, our_arcs, their_arcs)) = swaps.filter(|swap| swap.0 < lead.abs()).min() else {
            return;
        };
        let rests = [walks[1].split_off(their_arcs), walks[0].split_off(our_arcs)];
        walks.iter_mut().zip(rests).for_each(|(walk, rest)| walk.extend(rest));
    }
}
