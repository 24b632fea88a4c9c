//! The exact solver's entry points.

use boundpath_core::graph::{Node, Weight};
use boundpath_core::solvers::{csp, shortest};
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::call::Allowance;
use crate::graph::{Column, Graph};

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(exact, module)?)?;
    module.add_function(wrap_pyfunction!(least, module)?)
}

#[pyfunction]
fn exact(
    py: Python<'_>,
    graph: &Graph,
    query: (Node, Node, Weight),
    gap: f64,
    allowance: Allowance,
) -> PyResult<Answer> {
    let query = graph.query(query)?;
    graph.answer(py, allowance, |view, workspace, budget| {
        csp::solve_prepared(view, graph.hierarchy.as_deref(), query, gap, workspace, budget)
    })
}

#[pyfunction]
fn least(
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
