//! The entry points of the constrained shortest path, and of the plain one.

use boundpath_core::graph::{Node, Weight};
use boundpath_core::solvers::csp::solve_prepared;
use boundpath_core::solvers::shortest;
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::call::Allowance;
use crate::graph::{Column, Graph};

#[pyfunction]
pub fn csp(
    py: Python<'_>,
    graph: &Graph,
    query: (Node, Node, Weight),
    gap: f64,
    allowance: Allowance,
) -> PyResult<Answer> {
    let query = graph.query(query)?;
    graph.answer(py, allowance, |view, workspace, budget| {
        solve_prepared(view, graph.hierarchy.as_deref(), query, gap, workspace, budget)
    })
}

#[pyfunction]
pub fn least(
    py: Python<'_>,
    graph: &Graph,
    source: Node,
    target: Node,
    weights: Column<'_, Weight>,
    allowance: Allowance,
) -> PyResult<Answer> {
    let (ends, weights) = ((graph.node(source)?, graph.node(target)?), graph.per_edge(&weights)?);
    graph.answer(py, allowance, |view, workspace, budget| {
        shortest::solve(view, ends, weights, workspace, budget)
    })
}
