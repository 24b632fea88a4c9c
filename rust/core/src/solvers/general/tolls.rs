//! Tolls that make the bounds know of a spur: a way to a waypoint that the next leg takes back.
//!
//! Each node of the spur must be avoided by one of the two legs. Both search outwards from the
//! waypoint under reduced lengths, on one clock. Whenever either finds a way around the nearest
//! node still in dispute, that node's toll is the time which has passed. Where both directions of
//! an edge are alike, these are the duals of Suurballe's algorithm (1974) for two disjoint paths.
//! Any tolls give valid bounds. Time is that of one search for each waypoint at most.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::layered::Layered;
use crate::graph::{Arc, BitSet, Direction, INFINITE, Node, Weight};
use crate::runtime::{Budget, Stop};

const SIDES: [Direction; 2] = [Direction::Backward, Direction::Forward];

/// The tolls by identity, in units of `length`. None if no path is free of loops.
///
/// `walk` is the lightest, and `distances` are those from the source and to the target.
pub(super) fn levy(
    layered: &Layered,
    (walk, terminals): (&[Arc], &[Node]),
    length: impl Fn(&Arc) -> Weight,
    distances: [&[Weight]; 2],
    budget: &mut Budget,
) -> Result<Option<HashMap<Node, Weight>>, Stop> {
    let identity = |node: Node| layered.identities[node as usize];
    let nodes: Vec<Node> =
        [layered.ends.0].into_iter().chain(walk.iter().map(|arc| arc.head)).collect();
    let mut stops = Vec::new();
    for (at, &node) in nodes.iter().enumerate() {
        if terminals.get(stops.len()) == Some(&identity(node)) {
            stops.push(at);
        }
    }
    let mut tolls = HashMap::new();
    for stops in stops.windows(3) {
        let way_in: HashMap<Node, Node> =
            nodes[stops[0]..=stops[1]].iter().map(|&node| (identity(node), node)).collect();
        // From the waypoint outwards, each node as the two legs have it.
        let spur: Vec<[Node; 2]> = nodes[stops[1]..stops[2]]
            .iter()
            .filter_map(|&node| Some([*way_in.get(&identity(node))?, node]))
            .collect();
        let far_ends = [nodes[stops[0]], nodes[stops[2]]].map(|node| (node, spur.len()));
        let along = spur.iter().zip(0..).flat_map(|(pair, at)| pair.map(|node| (node, at)));
        let positions: HashMap<Node, usize> = along.chain(far_ends).collect();
        let (mut done, mut queue) = (BitSet::default(), BinaryHeap::new());
        let (mut freed, mut disputed, mut clock): (_, _, Weight) = (0, 1, 0);
        while disputed < spur.len() {
            for pair in &spur[freed..disputed] {
                queue.extend([0, 1].map(|side| Reverse((clock, side, pair[side]))));
            }
            freed = disputed;
            let Some(Reverse((key, side, node))) = queue.pop() else { return Ok(None) };
            match positions.get(&node) {
                Some(&at) if at > disputed => {
                    *tolls.entry(identity(spur[disputed][0])).or_insert(0) += key - clock;
                    (disputed, clock) = (at, key);
                }
                Some(&at) if at == disputed => {}
                // Both legs start from the waypoint.
                at if at == Some(&0) || done.insert(node) => {
                    for arc in layered.graph.adjacency(SIDES[side]).of(node) {
                        budget.spend(4)?;
                        let rest = distances[side][arc.head as usize];
                        if rest != INFINITE && !done.contains(arc.head) {
                            let reduced =
                                (length(arc) + rest).saturating_sub(distances[side][node as usize]);
                            queue.push(Reverse((key.saturating_add(reduced), side, arc.head)));
                        }
                    }
                }
                _ => {}
            }
        }
    }
    Ok(Some(tolls))
}
