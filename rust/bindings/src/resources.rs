//! The entry points of the queries that take any number of resources.

use boundpath_core::graph::{Edge, Node, Weight};
use boundpath_core::problem::{self, Resources};
use boundpath_core::search::Task;
use boundpath_core::solvers::disjoint_pair::Disjoint;
use boundpath_core::solvers::{self, k_shortest, pareto};
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::call::Allowance;
use crate::graph::{Column, Graph, slice};
use crate::listing::Listing;

type Query = (Node, Node, Weight);
/// Each metric besides the delay that has a bound: its weights, and its bound.
type Columns<'py> = Vec<(Column<'py, Weight>, Weight)>;

#[pyclass(frozen, module = "boundpath._native")]
pub struct Groups(solvers::disjoint_pair::Groups);

#[pymethods]
impl Groups {
    #[new]
    fn new(edges: Column<'_, Edge>, groups: Column<'_, u32>) -> PyResult<Self> {
        let pairs = slice(&edges)?.iter().copied().zip(slice(&groups)?.iter().copied());
        Ok(Self(solvers::disjoint_pair::Groups::new(pairs.collect())))
    }
}

/// Checks the arguments, and runs `solver` with a workspace and without the GIL.
fn run<T: Send>(
    graph: &Bound<'_, Graph>,
    (query, metrics, allowance): (Query, Columns<'_>, Allowance),
    solver: impl FnOnce(&mut Task, &Resources<'_>) -> T + Send,
) -> PyResult<T> {
    let (py, graph) = (graph.py(), graph.get());
    let problem::Query { source, target, max_delay } = graph.query(query)?;
    let columns = metrics.iter().map(|(weights, _)| graph.per_edge(weights));
    let columns = columns.collect::<PyResult<Vec<_>>>()?;
    let bounds: Vec<Weight> = metrics.iter().map(|&(_, bound)| bound).collect();
    let resources = Resources::new(graph.view().graph, max_delay, &columns, &bounds);
    graph.run(py, (source, target), allowance, |task| solver(task, &resources))
}

#[pyfunction]
pub fn rcsp(
    graph: &Bound<'_, Graph>,
    query: Query,
    metrics: Columns<'_>,
    gap: f64,
    allowance: Allowance,
) -> PyResult<Answer> {
    let hierarchy = graph.get().hierarchy.as_deref();
    let answer = run(graph, (query, metrics, allowance), |task, resources| {
        solvers::rcsp::solve(task, hierarchy, resources, gap)
    })?;
    Answer::new(graph.py(), answer)
}

#[pyfunction]
pub fn pareto_front(
    graph: &Bound<'_, Graph>,
    query: Query,
    metrics: Columns<'_>,
    allowance: Allowance,
) -> PyResult<Listing> {
    let hierarchy = graph.get().hierarchy.as_deref();
    run(graph, (query, metrics, allowance), |task, resources| {
        Listing(pareto::solve(task, hierarchy, resources))
    })
}

#[pyfunction]
pub fn best_paths(
    graph: &Bound<'_, Graph>,
    query: Query,
    metrics: Columns<'_>,
    count: usize,
    allowance: Allowance,
) -> PyResult<Listing> {
    let hierarchy = graph.get().hierarchy.as_deref();
    run(graph, (query, metrics, allowance), |task, resources| {
        Listing(k_shortest::solve(task, hierarchy, resources, count))
    })
}

#[pyfunction]
pub fn disjoint_pair(
    graph: &Bound<'_, Graph>,
    query: Query,
    metrics: Columns<'_>,
    unshared: (bool, Option<Bound<'_, Groups>>),
    second: Option<(Node, Node)>,
    gap: f64,
    allowance: Allowance,
) -> PyResult<Answer> {
    if let Some((source, target)) = second {
        graph.get().query((source, target, query.2))?;
    }
    let groups = unshared.1.as_ref().map(|groups| &groups.get().0);
    let (disjoint, hierarchy) =
        (Disjoint { nodes: unshared.0, groups }, graph.get().hierarchy.as_deref());
    let answer = run(graph, (query, metrics, allowance), |task, resources| {
        solvers::disjoint_pair::solve(task, hierarchy, resources, disjoint, second, gap)
    })?;
    Answer::new(graph.py(), answer)
}
