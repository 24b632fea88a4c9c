//! The lightest two disjoint paths, whatever their constraints: Suurballe's algorithm (1974).
//!
//! The second search runs on the residual graph of the first path, under reduced lengths. Lengths
//! have 128 bits, so that one can hold a cost and a delay. Time is O(m log n), and space O(n).
//!
//! Where the paths have different ends, a flow cannot say which source is joined to which target,
//! and may pass through a source. It is then only a bound.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::risks::Risk;
use crate::graph::{Arc, BitSet, Direction, Node, TieRule, Totals, View, WEIGHT_CEILING, Weight};
use crate::runtime::{Budget, Stop};
use crate::search::Dijkstra;

const UNREACHED: u128 = u128::MAX;
const NONE: u32 = u32::MAX;

/// Twice a node, plus one for having entered a node of the first path that may not be shared.
type State = u32;

/// For each state, its distance, the state before it, and the arc between them. A step back along
/// the first path has no arc.
type Reached = Vec<(u128, State, u32)>;

/// The source and the target of each path.
pub(super) type Ends = [(Node, Node); 2];

/// A walk from each source, with no edge in common, and the potential of each state that proves
/// them lightest.
pub(super) struct Flow {
    pub walks: [Vec<Arc>; 2],
    potentials: Vec<u128>,
}

/// The dual prices of a flow: what it would save if both paths could use an edge or a node.
#[derive(Default)]
pub(super) struct Prices {
    by_risk: HashMap<Risk, Weight>,
    /// The edges and the nodes that have a price, which are quicker to ask.
    edges: BitSet,
    nodes: BitSet,
    pub total: Weight,
}

impl Prices {
    #[inline]
    pub fn of(&self, arc: &Arc) -> impl Iterator<Item = (Risk, Weight)> {
        let edge = self.edges.contains(arc.edge).then_some(Risk::Edge(arc.edge));
        let node = self.nodes.contains(arc.head).then_some(Risk::Node(arc.head));
        edge.into_iter().chain(node).map(|risk| (risk, self.by_risk[&risk]))
    }
}

impl Flow {
    /// Of a flow between the same two `ends`. None if they sum to 2^62 or more.
    pub fn prices(
        &self,
        (source, target): (Node, Node),
        length: impl Fn(&Arc) -> Weight,
        split_nodes: bool,
    ) -> Option<Prices> {
        let mut prices = Prices::default();
        for walk in &self.walks {
            let mut tail = source;
            for arc in walk {
                let [from, to] = [tail, arc.head].map(|node| self.potentials[2 * node as usize]);
                let price =
                    Weight::try_from(to.saturating_sub(from + u128::from(length(arc)))).ok()?;
                prices.total =
                    prices.total.checked_add(price).filter(|&sum| sum < WEIGHT_CEILING)?;
                if price > 0 && split_nodes && arc.head != target {
                    prices.nodes.insert(arc.head);
                    prices.by_risk.insert(Risk::Node(arc.head), price);
                } else if price > 0 {
                    prices.edges.insert(arc.edge);
                    prices.by_risk.insert(Risk::Edge(arc.edge), price);
                }
                tail = arc.head;
            }
        }
        Some(prices)
    }
}

/// Where a flow is sought. With `split_nodes`, its walks have no inner node in common either.
#[derive(Clone, Copy)]
pub(super) struct Network<'a> {
    pub view: View<'a>,
    pub ends: Ends,
    pub split_nodes: bool,
}

impl Network<'_> {
    /// First potentials, which make both searches A*: the distances to the target, turned round and
    /// shifted left by `shift`. They are zero unless the ends are the same, on a reduced graph.
    fn potentials(
        self,
        (length, shift): (impl Fn(&Arc) -> Weight, u32),
        search: &mut Dijkstra,
        budget: &mut Budget,
    ) -> Result<Vec<u128>, Stop> {
        let (Self { view, ends: [(source, target), second], .. }, mut radius) = (self, 0);
        search.start(target, Direction::Backward, view.graph.typical(&length));
        let within = |_, distance| (distance < WEIGHT_CEILING).then_some(distance);
        while second == (source, target)
            && let Some(node) = search.step(view, &length, within, budget)?
        {
            radius = search.radius();
            if node == source {
                break;
            }
        }
        let rise = |node: usize| radius.saturating_sub(search.tree().distance(node as Node));
        budget.collect((0..2 * view.graph.node_count()).map(|at| u128::from(rise(at / 2)) << shift))
    }
}

/// `search` is scratch.
pub(super) fn lightest_pair(
    network: Network<'_>,
    length: impl Fn(&Arc) -> Weight,
    search: &mut Dijkstra,
    budget: &mut Budget,
) -> Result<Option<Flow>, Stop> {
    let potentials = network.potentials((&length, 0), search, budget)?;
    augment_twice(network, |_, arc| length(arc).into(), potentials, budget)
}

/// [`lightest_pair`] by the tie rule.
pub(super) fn cheapest_pair(
    network: Network<'_>,
    ties: TieRule,
    search: &mut Dijkstra,
    budget: &mut Budget,
) -> Result<Option<Flow>, Stop> {
    let in_order = |cost: Weight, arc: &Arc| u128::from(cost) << 63 | u128::from(arc.delay);
    let potentials = network.potentials((|arc: &Arc| arc.cost, 63), search, budget)?;
    let found = augment_twice(network, |_, arc| in_order(arc.cost, arc), potentials, budget)?;
    let sum = |flow: &Flow| Totals::along(&flow.walks.concat());
    let tolerance = found.as_ref().map_or(0, |flow| ties.tolerance(sum(flow).cost));
    let Some(flow) = found.as_ref().filter(|_| tolerance > 0) else { return Ok(found) };

    // The cheapest pairs differ only in arcs whose reduced cost is zero. Give each arc where it is
    // zero but for rounding the cost that makes it exactly so, and search again.
    let mut potentials: Vec<Weight> = flow.potentials.iter().map(|p| (p >> 63) as Weight).collect();
    let mut ascending: Vec<&mut Weight> = potentials.iter_mut().collect();
    ascending.sort_unstable();
    ascending.into_iter().fold(0, |level, potential| {
        *potential = if *potential - level > tolerance { *potential } else { level };
        *potential
    });
    let snapped = |tail: Node, arc: &Arc| {
        let (from, to) = (potentials[2 * tail as usize], potentials[2 * arc.head as usize + 1]);
        let rise = to.checked_sub(from).filter(|rise| rise.abs_diff(arc.cost) <= tolerance);
        in_order(rise.unwrap_or(arc.cost), arc)
    };
    let tied = augment_twice(network, snapped, vec![0; potentials.len()], budget)?;
    Ok(tied.filter(|tied| ties.improve(sum(flow), sum(tied)).is_some()).or(found))
}

/// `length` takes an arc with its tail, and is no less than the rise in `potentials` along it.
fn augment_twice(
    Network { view, ends, split_nodes }: Network<'_>,
    length: impl Fn(Node, &Arc) -> u128,
    potentials: Vec<u128>,
    budget: &mut Budget,
) -> Result<Option<Flow>, Stop> {
    let graph = view.graph;
    let arcs = graph.adjacency(Direction::Forward).arcs();
    let mut residual = Residual {
        view,
        ends,
        split_nodes,
        before: vec![NONE; graph.node_count()],
        used: BitSet::default(),
        potentials,
    };
    let mut flow: Vec<(Node, Arc)> = Vec::new();
    for (source, target) in ends {
        let Some(reached) = residual.search((source, target), &length, budget)? else {
            return Ok(None);
        };
        let mut state = 2 * target;
        let furthest = reached[state as usize].0;
        for node in 0..graph.node_count() {
            let entered = 2 * node + usize::from(residual.is_split(node as Node));
            residual.potentials[2 * node] += reached[2 * node].0.min(furthest);
            residual.potentials[2 * node + 1] += reached[entered].0.min(furthest);
        }
        let (mut cancelled, earlier) = (BitSet::default(), std::mem::take(&mut flow));
        while state != 2 * source {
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
    let walks = ends.map(|(mut node, target)| {
        let mut walk = Vec::new();
        while node != target {
            let mut leaving = flow.partition_point(|&(tail, _)| tail < node)
                ..flow.partition_point(|&(tail, _)| tail <= node);
            // With no arc left, the walk has come to the other's target.
            let Some(at) = leaving.find(|&at| !followed[at]) else { break };
            followed[at] = true;
            walk.push(flow[at].1);
            node = flow[at].1.head;
        }
        walk
    });
    Ok(Some(Flow { walks, potentials: residual.potentials }))
}

struct Residual<'a> {
    view: View<'a>,
    ends: Ends,
    split_nodes: bool,
    /// The node before each on the first path, and that path's edges.
    before: Vec<Node>,
    used: BitSet,
    potentials: Vec<u128>,
}

impl Residual<'_> {
    fn is_split(&self, node: Node) -> bool {
        self.split_nodes
            && self.before[node as usize] != NONE
            && node != self.ends[0].1
            && self.view.passes(node)
    }

    fn search(
        &self,
        (source, target): (Node, Node),
        length: impl Fn(Node, &Arc) -> u128,
        budget: &mut Budget,
    ) -> Result<Option<Reached>, Stop> {
        let view = self.view;
        let states = 2 * view.graph.node_count();
        budget.reserve(states * size_of::<(u128, State, u32)>())?;
        let mut reached: Reached = Vec::with_capacity(states);
        while reached.len() < states {
            budget.spend(1024)?;
            reached.resize(states.min(reached.len() + 4096), (UNREACHED, NONE, NONE));
        }
        reached[2 * source as usize].0 = 0;
        let mut queue = BinaryHeap::from([Reverse((0, 2 * source))]);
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
            if self.is_split(node) && !entered {
                relax(state + 1, distance, NONE);
            } else if self.before[node as usize] != NONE {
                relax(2 * self.before[node as usize], distance, NONE);
            }
            let leaves =
                !entered && (view.passes(node) || self.ends.iter().any(|end| end.0 == node));
            for (index, arc) in view.arcs(Direction::Forward, node).filter(|_| leaves) {
                budget.spend(2)?;
                if !self.used.contains(arc.edge) {
                    let through = distance + length(node, arc) + self.potentials[state as usize];
                    let next = 2 * arc.head + State::from(self.is_split(arc.head));
                    relax(next, through - self.potentials[next as usize], index);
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
