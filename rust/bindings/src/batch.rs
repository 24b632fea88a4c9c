//! Many answers at once, as arrays.

use boundpath_core::graph::{Edge, Node, Weight};
use boundpath_core::problem::Query;
use boundpath_core::runtime::Stop;
use boundpath_core::solvers::{self, batch::Batch};
use numpy::{IntoPyArray, PyArray1};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::call::{self, Allowance, input_error, resource};
use crate::graph::{Column, Graph, slice};

type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// The sources, targets, bounds and `by_target`.
type Queries<'py> = (Column<'py, Node>, Column<'py, Node>, Column<'py, Weight>, Column<'py, bool>);

fn checked(graph: &Graph, queries: &Queries<'_>) -> PyResult<Vec<Query>> {
    let (sources, targets, bounds) = (slice(&queries.0)?, slice(&queries.1)?, slice(&queries.2)?);
    if [targets.len(), bounds.len(), slice(&queries.3)?.len()] != [sources.len(); 3] {
        return Err(input_error("the columns of the queries differ in length"));
    }
    (0..sources.len()).map(|at| graph.query((sources[at], targets[at], bounds[at]))).collect()
}

fn batch_of<'a>(
    graph: &'a Graph,
    queries: &'a [Query],
    by_target: &'a [bool],
    gap: f64,
) -> Batch<'a> {
    let (view, hierarchy, pool) = (graph.view(), graph.hierarchy.as_deref(), &*graph.pool);
    Batch { view, hierarchy, pool, queries, by_target, gap, keep_edges: false }
}

/// Whether the batch would be quicker after `prepare()`. False if a limit ran out.
#[pyfunction]
pub fn pays_for_an_index(
    py: Python<'_>,
    graph: &Graph,
    queries: Queries<'_>,
    gap: f64,
    allowance: Allowance,
) -> PyResult<bool> {
    let checked = checked(graph, &queries)?;
    let batch = batch_of(graph, &checked, slice(&queries.3)?, gap);
    call::run(py, allowance, |budget| batch.pays_for_an_index(budget) == Ok(true))
}

/// Returns the rows of `COUNTS` in
/// `_batch/local.py` end to end, and all the paths' edges likewise.
#[pyfunction]
pub fn batch<'py>(
    py: Python<'py>,
    graph: &Graph,
    queries: Queries<'_>,
    gap: f64,
    keep_edges: bool,
    threads: usize,
    allowance: Allowance,
) -> PyResult<(Array<'py, u64>, Array<'py, Edge>)> {
    let checked = checked(graph, &queries)?;
    let batch = Batch { keep_edges, ..batch_of(graph, &checked, slice(&queries.3)?, gap) };
    let (counts, edges) = call::run(py, allowance, |budget| {
        let outcomes = batch.solve(threads, budget).unwrap_or_default();
        let mut edges =
            Vec::with_capacity(outcomes.iter().map(|outcome| outcome.edges.len()).sum());
        let counts = outcomes.into_iter().flat_map(|outcome| {
            edges.extend_from_slice(&outcome.edges);
            let (found, totals) = (outcome.totals.is_some(), outcome.totals.unwrap_or_default());
            let stopped = outcome.stopped.map_or(0, |stop| 1 + u64::from(stop == Stop::Memory));
            let hops = outcome.edges.len() as u64;
            [
                found.into(),
                stopped,
                totals.cost,
                totals.delay,
                outcome.lower_bound,
                outcome.labels,
                hops,
            ]
        });
        (counts.collect::<Vec<_>>(), edges)
    })?;
    Ok((counts.into_pyarray(py), edges.into_pyarray(py)))
}

/// Rows of target, last step, cost and delay, and rows of each step's forerunner and edge. Or
/// what ran out.
#[pyfunction]
pub fn one_to_many(
    py: Python<'_>,
    graph: &Graph,
    source: Node,
    max_delay: Weight,
    allowance: Allowance,
) -> PyResult<Py<PyAny>> {
    let (view, query) = (graph.view(), graph.query((source, source, max_delay))?);
    let mut lease = graph.pool.lease();
    let outcome = call::run(py, allowance, |budget| {
        let nodes = 0..view.graph.node_count() as Node;
        let goals = budget.collect(nodes.map(|node| (node, query.max_delay)))?;
        let paths =
            solvers::one_to_many::solve(view, source, &goals, u64::MAX, lease.workspace(), budget)?;
        let paths = paths.expect("the effort has no limit").pruned(budget)?;
        let ends = (0..).zip(paths.ends).filter_map(|(node, end)| {
            end.map(|(step, totals)| [node, step.into(), totals.cost, totals.delay])
        });
        let steps = paths.steps.iter().flat_map(|step| [step.before, step.edge]);
        Ok((ends.flatten().collect::<Vec<u64>>(), steps.collect::<Vec<u32>>()))
    })?;
    match outcome {
        Ok((ends, steps)) => (ends.into_pyarray(py), steps.into_pyarray(py)).into_py_any(py),
        Err(stop) => resource(stop).into_py_any(py),
    }
}
