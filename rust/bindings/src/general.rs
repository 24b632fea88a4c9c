//! The entry point for lower limits, waypoints and windows.

use boundpath_core::graph::{Node, Weight};
use boundpath_core::problem::{Query, Resources};
use boundpath_core::solvers::general::{self, Constraints, Window};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyList, PyTuple};

use crate::call::{Allowance, input_error};
use crate::graph::{Column, Graph, slice};
use crate::listing::Listing;
use crate::signed::summable;

/// Each metric besides the delay that has a limit: its weights, and its upper bound.
type Metrics<'py> = Vec<(Column<'py, Weight>, Weight)>;
/// Nodes, and when each opens and closes.
type Windows<'py> = (Column<'py, Node>, Column<'py, Weight>, Column<'py, Weight>);
/// The least delay, the least of some metrics by their position, the waypoints, whether nodes may
/// recur, the windows, and signed costs.
type Further<'py> =
    (Weight, Vec<(usize, Weight)>, Vec<Node>, bool, Option<Windows<'py>>, Option<Column<'py, i64>>);

/// `search` is the number of paths, the gap, and whether pulses may go first.
#[pyfunction]
pub fn general_paths(
    graph: &Bound<'_, Graph>,
    query: (Node, Node, Weight),
    metrics: Metrics<'_>,
    further: Further<'_>,
    search: (usize, f64, bool),
    allowance: Allowance,
) -> PyResult<Listing> {
    let (py, graph) = (graph.py(), graph.get());
    let Query { source, target, max_delay } = graph.query(query)?;
    let (min_delay, lower_limits, via, revisit, windows, signed) = further;
    let (count, gap, pulses_first) = search;
    let columns = metrics.iter().map(|(weights, _)| graph.per_edge(weights));
    let columns = columns.collect::<PyResult<Vec<_>>>()?;
    let bounds: Vec<Weight> = metrics.iter().map(|&(_, bound)| bound).collect();
    let mut least = vec![0; columns.len()];
    for (at, limit) in lower_limits {
        *least.get_mut(at).ok_or_else(|| input_error("a lower limit needs its metric"))? = limit;
    }
    via.iter().try_for_each(|&node| graph.node(node).map(drop))?;
    let constraints = Constraints {
        resources: Resources::new(graph.view().graph, max_delay, &columns, &bounds),
        least: [&[0, min_delay][..], &least].concat(),
        via: &via,
        revisit,
        windows: windows.map_or(Ok(Vec::new()), |windows| checked_windows(graph, &windows))?,
        signed: signed.as_ref().map(|costs| summable(graph.per_edge(costs)?)).transpose()?,
    };
    graph.run(py, (source, target), allowance, |task| {
        Listing(general::solve(task, &constraints, (count.max(1), gap), pulses_first))
    })
}

/// When each window opens and closes, in turn. None unless each is a tuple or a list of two floats,
/// integers or Nones.
#[pyfunction]
pub fn window_times<'py>(pairs: &Bound<'py, PyList>) -> Option<Bound<'py, PyArray1<f64>>> {
    let number = |time: &Bound<'_, PyAny>, absent: f64| {
        if time.is_exact_instance_of::<PyInt>() {
            time.extract::<i64>().ok().map(|whole| whole as f64)
        } else if time.is_none() {
            Some(absent)
        } else {
            time.cast::<PyFloat>().ok().map(|float| float.value())
        }
    };
    let mut times = Vec::new();
    for pair in pairs {
        let pair = match pair.cast_exact::<PyList>() {
            Ok(list) => list.to_tuple(),
            Err(_) => pair.cast_into_exact::<PyTuple>().ok()?,
        };
        let (opens, closes): (Bound<'_, PyAny>, Bound<'_, PyAny>) = pair.extract().ok()?;
        times.extend([number(&opens, 0.0)?, number(&closes, f64::INFINITY)?]);
    }
    Some(times.into_pyarray(pairs.py()))
}

fn checked_windows(graph: &Graph, windows: &Windows<'_>) -> PyResult<Vec<(Node, Window)>> {
    let (nodes, opens, closes) = (slice(&windows.0)?, slice(&windows.1)?, slice(&windows.2)?);
    if [opens.len(), closes.len()] != [nodes.len(); 2] || !nodes.is_sorted_by(|a, b| a < b) {
        return Err(input_error("each window needs a node of its own, in order, and two times"));
    }
    let window = |at: usize| Window { opens: opens[at], closes: closes[at] };
    (0..nodes.len()).map(|at| Ok((graph.node(nodes[at])?, window(at)))).collect()
}
