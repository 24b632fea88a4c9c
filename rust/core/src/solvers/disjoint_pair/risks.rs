//! What two disjoint paths may not share.

use crate::graph::{Edge, Filter, Node, Route};

/// Shared-risk groups: which edges fail together.
pub struct Groups {
    /// Sorted pairs of an edge and a group, and of a group and an edge.
    by_edge: Vec<(Edge, u32)>,
    by_group: Vec<(u32, Edge)>,
}

impl Groups {
    /// From pairs of an edge and a group that it is in.
    pub fn new(mut by_edge: Vec<(Edge, u32)>) -> Self {
        let mut by_group: Vec<_> = by_edge.iter().map(|&(edge, group)| (group, edge)).collect();
        by_edge.sort_unstable();
        by_group.sort_unstable();
        Self { by_edge, by_group }
    }
}

fn paired_with(pairs: &[(u32, u32)], key: u32) -> impl Iterator<Item = u32> {
    let from = pairs.partition_point(|pair| pair.0 < key);
    pairs[from..].iter().take_while(move |pair| pair.0 == key).map(|pair| pair.1)
}

/// Paths never share an edge. This says what else they may not.
#[derive(Clone, Copy)]
pub struct Disjoint<'a> {
    /// Any node that is not an end of both.
    pub nodes: bool,
    pub groups: Option<&'a Groups>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Risk {
    Group(u32),
    Node(Node),
    Edge(Edge),
}

impl Disjoint<'_> {
    /// Adds the risks of a step along `edge` to `head`, on the way to `target`. The edge itself is
    /// left out where a wider risk stands for it.
    pub(super) fn risks_of(self, edge: Edge, head: Node, target: Node, risks: &mut Vec<Risk>) {
        let before = risks.len();
        risks.extend((self.nodes && head != target).then_some(Risk::Node(head)));
        if let Some(groups) = self.groups {
            risks.extend(paired_with(&groups.by_edge, edge).map(Risk::Group));
        }
        risks.extend((risks.len() == before).then_some(Risk::Edge(edge)));
    }

    /// The sorted risks of `route`.
    pub(super) fn risks(self, route: &Route) -> Vec<Risk> {
        let (mut risks, target) = (Vec::new(), route.nodes[route.edges.len()]);
        for (&edge, &head) in route.edges.iter().zip(&route.nodes[1..]) {
            self.risks_of(edge, head, target, &mut risks);
        }
        risks.sort_unstable();
        risks.dedup();
        risks
    }

    pub(super) fn shared(self, [one, other]: [&Route; 2]) -> Vec<Risk> {
        let (mut shared, theirs) = (self.risks(one), self.risks(other));
        shared.retain(|risk| theirs.binary_search(risk).is_ok());
        shared
    }

    /// Calls `action` while `filter` keeps paths from `risks` as well.
    pub(super) fn avoiding<T>(
        self,
        risks: &[Risk],
        filter: &mut Filter,
        action: impl FnOnce(&Filter) -> T,
    ) -> T {
        let (mut edges, mut nodes) = (Vec::new(), Vec::new());
        for &risk in risks {
            match (risk, self.groups) {
                (Risk::Edge(edge), _) => edges.push(edge),
                (Risk::Node(node), _) => nodes.push(node),
                (Risk::Group(group), Some(groups)) => {
                    edges.extend(paired_with(&groups.by_group, group));
                }
                (Risk::Group(_), None) => unreachable!("only groups give this risk"),
            }
        }
        edges.retain(|&edge| filter.closed_edges.insert(edge));
        nodes.retain(|&node| filter.no_transit.insert(node));
        let result = action(filter);
        edges.into_iter().for_each(|edge| filter.closed_edges.remove(edge));
        nodes.into_iter().for_each(|node| filter.no_transit.remove(node));
        result
    }
}
