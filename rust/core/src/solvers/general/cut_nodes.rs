//! The nodes that every path between two ends must pass, also called their dominators.
//!
//! They all lie on any one path. A node of that path is avoidable if and only if a way leads off
//! the path before it and comes back after it. One flood looks for such a way around each node in
//! turn, nearest first, so on roads it stays close to the path. It visits no node twice, so time is
//! O(m log n) at worst, and space O(n).

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use crate::graph::{BitSet, Direction, Node, View};
use crate::runtime::{Budget, Stop};

/// Those between the first and the last node of `path`, which has no loop.
pub(super) fn cut_nodes(
    view: View<'_>,
    path: &[Node],
    budget: &mut Budget,
) -> Result<Vec<Node>, Stop> {
    // A flood must dry up to prove a cut node, which it does soonest from inside the dead end.
    let half = path.len() / 2;
    let backwards: Vec<Node> = path.iter().rev().copied().collect();
    let mut found = among_first(view, path, half, Direction::Forward, budget)?;
    found.extend(among_first(view, &backwards, path.len() - half, Direction::Backward, budget)?);
    Ok(found)
}

fn among_first(
    view: View<'_>,
    path: &[Node],
    count: usize,
    direction: Direction,
    budget: &mut Budget,
) -> Result<Vec<Node>, Stop> {
    let positions: HashMap<Node, usize> = path.iter().copied().zip(0..).collect();
    let (mut seen, mut flood) = (BitSet::default(), BinaryHeap::new());
    let (mut found, mut furthest) = (Vec::new(), 0);
    for at in 1..count {
        flood.push(Reverse((count - at, path[at - 1])));
        while furthest <= at
            && let Some(Reverse((hops, node))) = flood.pop()
        {
            for (_, arc) in view.arcs(direction, node) {
                budget.spend(1)?;
                if !seen.insert(arc.head) {
                    continue;
                }
                if let Some(&position) = positions.get(&arc.head) {
                    furthest = furthest.max(position);
                } else if view.passes(arc.head) {
                    flood.push(Reverse((hops + 1, arc.head)));
                }
            }
        }
        if furthest <= at {
            found.push(path[at]);
        }
    }
    Ok(found)
}
