//! The entry point of segment lists.

use boundpath_core::graph::{Edge, Node, Weight};
use boundpath_core::solvers::segments::{self, Metric};
use pyo3::prelude::*;

use crate::call::{self, Allowance, input_error};
use crate::graph::{Column, Graph};

/// The edges that each segment covers, with 0 for an adjacency segment, or else what ran out.
/// `floats` take the place of `weights` where those are rounded.
#[pyfunction]
pub fn segment_spans(
    py: Python<'_>,
    graph: &Graph,
    path: (Vec<Node>, Vec<Edge>),
    weights: Column<'_, Weight>,
    floats: Option<Column<'_, f64>>,
    allowance: Allowance,
) -> PyResult<(Vec<usize>, Option<&'static str>)> {
    let ((nodes, edges), weights) = (path, graph.per_edge(&weights)?);
    if nodes.len() != edges.len() + 1 || edges.iter().any(|&edge| edge as usize >= weights.len()) {
        return Err(input_error("a path has edges of the graph, and one node more"));
    }
    nodes.iter().try_for_each(|&node| graph.node(node).map(drop))?;
    let floats = floats.as_ref().map(|floats| graph.per_edge(floats)).transpose()?;
    let metric = floats.map_or(Metric::Whole(weights), Metric::Floats);
    let ends = (nodes[0], nodes[edges.len()]);
    let spans =
        graph.run(py, ends, allowance, |task| segments::solve(task, metric, &nodes, &edges))?;
    Ok(spans.map_or_else(|stop| (Vec::new(), Some(call::resource(stop))), |spans| (spans, None)))
}
