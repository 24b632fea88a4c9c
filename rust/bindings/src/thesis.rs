//! The entry points of the thesis's algorithms, and of LARAC.

use boundpath_core::graph::{Node, Weight};
use boundpath_core::thesis::least_delays::Algorithm;
use boundpath_core::thesis::{self, TableSize};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::call::{self, Allowance, input_error, resource};
use crate::graph::{Column, Graph};

fn unknown<T>(name: &str) -> PyResult<T> {
    Err(input_error(format!("there is no method {name:?}")))
}

pub fn checked_k(k: usize) -> PyResult<usize> {
    if k > 0 { Ok(k) } else { Err(input_error("k must be one or more")) }
}

/// The methods that take no option.
#[pyfunction]
pub fn plain_method(
    py: Python<'_>,
    graph: &Graph,
    query: (Node, Node, Weight),
    name: &str,
    allowance: Allowance,
) -> PyResult<Answer> {
    let solve = match name {
        "bfm" => thesis::bfm::solve,
        "bfm-async" => thesis::bfm_async::solve,
        "cbf" => thesis::cbf::solve,
        "full-bfm" => thesis::full_bfm::solve,
        "larac" => thesis::larac::solve,
        "lhwhm" => thesis::lhwhm::solve,
        _ => return unknown(name),
    };
    graph.answer(py, query, allowance, solve)
}

#[pyfunction]
pub fn kbfm(
    py: Python<'_>,
    graph: &Graph,
    query: (Node, Node, Weight),
    k: usize,
    allowance: Allowance,
) -> PyResult<Answer> {
    let k = checked_k(k)?;
    graph.answer(py, query, allowance, |task, max_delay| thesis::kbfm::solve(task, max_delay, k))
}

#[pyfunction]
pub fn guided_kbfm(
    py: Python<'_>,
    graph: &Graph,
    query: (Node, Node, Weight),
    k: usize,
    gap: Option<f64>,
    allowance: Allowance,
) -> PyResult<Answer> {
    let k = checked_k(k)?;
    graph.answer(py, query, allowance, |task, max_delay| {
        thesis::guided_kbfm::solve(task, max_delay, k, gap)
    })
}

#[pyfunction]
pub fn hassin(
    py: Python<'_>,
    graph: &Graph,
    query: (Node, Node, Weight),
    gap: f64,
    allowance: Allowance,
) -> PyResult<Answer> {
    graph.answer(py, query, allowance, |task, bound| thesis::hassin::solve(task, bound, gap))
}

/// The answer, and the rows and bytes of the table if it was refused.
#[pyfunction]
pub fn dynamic_program(
    py: Python<'_>,
    graph: &Graph,
    query: (Node, Node, Weight),
    name: &str,
    allowance: Allowance,
) -> PyResult<(Answer, Option<(u64, u128)>)> {
    let solve = match name {
        "dp-cost" => thesis::dp_cost::solve,
        "dp-delay" => thesis::dp_delay::solve,
        _ => return unknown(name),
    };
    let mut refused = None;
    let answer = graph.answer(py, query, allowance, |task, max_delay| {
        solve(task, max_delay).unwrap_or_else(|TableSize { rows, bytes }| {
            refused = Some((rows, bytes));
            Default::default()
        })
    })?;
    Ok((answer, refused))
}

/// The delays, or none and what ran out.
#[pyfunction]
pub fn least_delays<'py>(
    py: Python<'py>,
    graph: &Graph,
    target: Node,
    name: &str,
    floats: Option<Column<'py, f64>>,
    allowance: Allowance,
) -> PyResult<(Bound<'py, PyArray1<Weight>>, Option<&'static str>)> {
    let algorithm = match name {
        "bfm" => Algorithm::Bfm,
        "bfm-async" => Algorithm::BfmAsync,
        "dijkstra" => Algorithm::Dijkstra,
        _ => return unknown(name),
    };
    let (view, target) = (graph.view(), graph.node(target)?);
    let floats = floats.as_ref().map(|floats| graph.per_edge(floats)).transpose()?;
    let outcome = call::run(py, allowance, |budget| {
        thesis::least_delays::least_delays(view, target, algorithm, floats, budget)
    })?;
    let stopped = outcome.as_ref().err().copied().map(resource);
    Ok((outcome.unwrap_or_default().into_pyarray(py), stopped))
}
