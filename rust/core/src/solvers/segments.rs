//! The shortest segment list that pins a path, for segment routing (RFC 8402).
//!
//! A node segment stands for the only shortest path to a node, and an adjacency segment for one
//! edge. Any piece of an only shortest path is one too. So taking the longest node segment at each
//! step gives the fewest segments (Giorgetti and others, 2015), and an edge gets an adjacency
//! segment only if no node segment could cover it.
//!
//! Each segment takes one Dijkstra search, which goes no further than the edge after the segment:
//! O(m log n) time at worst, and O(n) space. Where weights are zero, each edge of the path may also
//! take a search of the nodes that are as far away as its head. Floats are scaled to the length of
//! the segment, so its search starts again when that has grown too far.

use crate::graph::{Arc, Direction, Edge, Node, View, WEIGHT_CEILING, Weight};
use crate::runtime::{Budget, Stop};
use crate::search::{Task, Workspace};

/// The units that a path of floats gets when it is scaled. It may grow by 2^15 before the next time.
const FLOAT_UNITS: f64 = (1u64 << 46) as f64;
/// Floats may be equal if their sums differ by less than their own size shifted by this.
const FLOAT_NOISE_BITS: u32 = 44;

/// The lengths of the edges, of which an infinite one is closed.
#[derive(Clone, Copy)]
pub enum Metric<'a> {
    Whole(&'a [Weight]),
    /// Paths whose lengths differ by no more than rounding could explain count as equal.
    Floats(&'a [f64]),
}

impl Metric<'_> {
    /// Floats are multiplied by `scale` and rounded down. Zero stays zero on an infinite scale.
    fn of(&self, edge: Edge, scale: f64) -> Weight {
        let units = match self {
            Self::Whole(weights) => weights[edge as usize],
            Self::Floats(values) => (values[edge as usize] * scale) as Weight,
        };
        units.min(WEIGHT_CEILING)
    }

    /// The longest that a path may be and still tie with one of `length` and `hops` edges.
    fn tie(&self, length: Weight, hops: usize) -> Weight {
        let slack = match self {
            Self::Whole(_) => 0,
            Self::Floats(_) => hops as Weight + (length >> FLOAT_NOISE_BITS),
        };
        (length + slack).min(WEIGHT_CEILING - 1)
    }
}

/// For each segment of the path with these `nodes` and `edges`, the edges that it covers if it is a
/// node segment, or 0 if it is an adjacency segment. The view's filter plays no part.
pub fn solve(
    task: &mut Task,
    metric: Metric<'_>,
    nodes: &[Node],
    edges: &[Edge],
) -> Result<Vec<usize>, Stop> {
    let (view, mut spans, mut at) = (View::whole(task.view.graph), Vec::new(), 0);
    while at < edges.len() {
        let rest = (&nodes[at..], &edges[at..]);
        let span = longest_span(view, metric, rest, task.workspace, task.budget)?;
        spans.push(span);
        at += span.max(1);
    }
    Ok(spans)
}

/// The most edges from the start of a path that are the only shortest way to where they end.
fn longest_span(
    view: View<'_>,
    metric: Metric<'_>,
    (nodes, edges): (&[Node], &[Edge]),
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Result<usize, Stop> {
    let Workspace { forward, backward, .. } = workspace;
    let finite = |_, distance| (distance < WEIGHT_CEILING).then_some(distance);
    let (mut along, mut scale, mut typical) = (0, f64::INFINITY, 0);
    for (span, (&edge, &end)) in edges.iter().zip(&nodes[1..]).enumerate() {
        along += metric.of(edge, scale);
        let mut restart = span == 0;
        if let Metric::Floats(values) = metric
            && along >= WEIGHT_CEILING / 2
        {
            let total: f64 = edges[..=span].iter().map(|&edge| values[edge as usize]).sum();
            if !total.is_finite() {
                return Ok(span);
            }
            (scale, restart) = (FLOAT_UNITS / total, true);
            along =
                edges[..=span].iter().fold(0, |sum, &e| metric.of(e, scale).saturating_add(sum));
        }
        if along >= WEIGHT_CEILING || end == nodes[0] {
            return Ok(span);
        }
        let length = |arc: &Arc| metric.of(arc.edge, scale);
        if restart {
            typical = view.graph.typical(length);
            forward.start(nodes[0], Direction::Forward, typical);
        }
        let tie = metric.tie(along, span + 1);
        while forward.radius() <= tie && forward.tree().distance(end) >= along {
            forward.step(view, length, finite, budget)?;
        }
        let tree = forward.tree();
        if tree.distance(end) != along {
            return Ok(span);
        }
        // The path is the only one up to `edge`, so a rival must reach `end` by another edge. Look
        // back along the arcs that could tie, for a node that can be reached without passing `end`.
        let other = |arc: &Arc| if arc.edge == edge { WEIGHT_CEILING } else { length(arc) };
        let excess = |node, distance: Weight| {
            let through = distance.saturating_add(tree.distance(node));
            (through <= tie).then(|| through.saturating_sub(along))
        };
        backward.start(end, Direction::Backward, typical);
        while let Some(node) = backward.step(view, other, excess, budget)? {
            if node != end && (node == nodes[0] || tree.distance(node) < along) {
                return Ok(span);
            }
        }
    }
    Ok(edges.len())
}
