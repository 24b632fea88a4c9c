//! Finds an edge near either end that every path takes, as at the mouth of a dead-end street.
//!
//! By Menger's theorem there is a second path with no edge in common only if the residual graph of
//! the first still joins the ends. So a search of it that runs out of nodes proves that there is no
//! pair. It is given up after a fixed number, so its time does not grow with the graph.

use crate::graph::{BitSet, Direction, Route, View};
use crate::runtime::{Budget, Stop};

/// More finds bridges further from the ends, and wastes more where there is none.
const MOST_NODES: usize = 2048;

/// True only if every path between the ends of `route` takes one and the same edge.
pub(super) fn is_near_an_end(
    view: View<'_>,
    route: &Route,
    budget: &mut Budget,
) -> Result<bool, Stop> {
    let mut taken = BitSet::default();
    budget.each(route.edges.iter(), |&edge| _ = taken.insert(edge))?;
    'ends: for direction in [Direction::Forward, Direction::Backward] {
        let mut along = route.nodes.clone();
        if direction == Direction::Backward {
            along.reverse();
        }
        let mut places: Vec<_> = along.iter().copied().zip(0usize..).collect();
        places.sort_unstable();
        let (mut seen, mut reached, mut scanned) = (BitSet::default(), vec![along[0]], 0);
        seen.insert(along[0]);
        while let Some(&node) = reached.get(scanned) {
            scanned += 1;
            if node == along[route.edges.len()] || scanned > MOST_NODES {
                continue 'ends;
            }
            if let Ok(at) = places.binary_search_by_key(&node, |place| place.0) {
                let before = along[places[at].1.saturating_sub(1)];
                reached.extend(seen.insert(before).then_some(before));
            }
            for (_, arc) in view.arcs(direction, node) {
                budget.spend(1)?;
                if !taken.contains(arc.edge) && seen.insert(arc.head) {
                    reached.push(arc.head);
                }
            }
        }
        return Ok(true);
    }
    Ok(false)
}
