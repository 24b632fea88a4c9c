//! The entry points of the constrained shortest path, and of the plain one.

use boundpath_core::graph::{Node, Weight};
use boundpath_core::solvers::{self, shortest, small_graph};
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
    graph.answer(py, query, allowance, |task, max_delay| {
        if gap == 0.0
            && graph.hierarchy.is_none()
            && let Some(answer) = small_graph::solve(task, &graph.kept, max_delay)
        {
            return answer;
        }
        solvers::csp::solve(task, graph.hierarchy.as_deref(), max_delay, gap)
    })
}

#[pyfunction]
pub fn least(
    py: Python<'_>,
    graph: &Graph,
    ends: (Node, Node),
    weights: Column<'_, Weight>,
    allowance: Allowance,
) -> PyResult<Answer> {
    let weights = graph.per_edge(&weights)?;
    Answer::new(py, graph.run(py, ends, allowance, |task| shortest::solve(task, weights))?)
}
