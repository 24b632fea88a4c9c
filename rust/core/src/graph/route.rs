//! A path without loops. Every solver builds its paths here.

use super::types::{Arc, Edge, Node, Totals};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Route {
    /// From the source to the target: one more than there are edges.
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    pub totals: Totals,
}

impl Route {
    /// Follows the forward arcs of `walk` from `source`, and cuts out each loop as it closes.
    pub fn from_walk(source: Node, walk: impl IntoIterator<Item = Arc>) -> Self {
        let mut arcs: Vec<Arc> = walk.into_iter().collect();
        let mut nodes = Vec::with_capacity(arcs.len() + 1);
        nodes.push(source);
        // An open-addressed table of positions in `nodes`, plus one. An entry that a cut has left
        // behind names another node or none, and is probed past like any other.
        let bits = (2 * arcs.len() + 2).next_power_of_two().trailing_zeros();
        let mut positions = vec![0u32; 1 << bits];
        let home = |node: Node| {
            (u64::from(node).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - bits)) as usize
        };
        positions[home(source)] = 1;
        for step in 0..arcs.len() {
            let arc = arcs[step];
            let mut slot = home(arc.head);
            while positions[slot] != 0 && nodes.get(positions[slot] as usize - 1) != Some(&arc.head)
            {
                slot = (slot + 1) % positions.len();
            }
            if positions[slot] == 0 {
                arcs[nodes.len() - 1] = arc;
                nodes.push(arc.head);
                positions[slot] = nodes.len() as u32;
            } else {
                nodes.truncate(positions[slot] as usize);
            }
        }
        arcs.truncate(nodes.len() - 1);
        let totals = Totals::along(&arcs);
        Self { nodes, edges: arcs.iter().map(|arc| arc.edge).collect(), totals }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn loops_are_cut_as_they_close(heads in prop::collection::vec(0u32..12, 0..40)) {
            let (mut nodes, mut edges) = (vec![0], vec![]);
            for (edge, head) in (0..).zip(&heads) {
                if let Some(at) = nodes.iter().position(|node| node == head) {
                    nodes.truncate(at + 1);
                    edges.truncate(at);
                } else {
                    nodes.push(*head);
                    edges.push(edge);
                }
            }
            let totals = Totals { cost: edges.iter().map(|&edge| u64::from(edge)).sum(), delay: edges.len() as u64 };
            let walk = (0..).zip(heads).map(|(edge, head)| Arc { head, edge, cost: edge.into(), delay: 1 });
            prop_assert_eq!(Route::from_walk(0, walk), Route { nodes, edges, totals });
        }
    }
}
