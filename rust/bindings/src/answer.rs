//! A solver's answer, as Python reads it.

use boundpath_core::graph::{Edge, Node, Weight};
use boundpath_core::problem;
use pyo3::prelude::*;

use crate::call::resource;

#[pyclass(frozen, get_all, module = "boundpath._native")]
pub struct Answer {
    /// Each as nodes, edges, cost and delay.
    routes: Py<PyAny>,
    lower_bound: Weight,
    stopped: Option<&'static str>,
    labels: u64,
    sweeps: u64,
}

impl Answer {
    pub fn new(py: Python<'_>, answer: problem::Answer) -> PyResult<Self> {
        let problem::Answer { routes, lower_bound, stopped, labels, sweeps } = answer;
        let routes: Vec<(Vec<Node>, Vec<Edge>, Weight, Weight)> = routes
            .into_iter()
            .map(|route| (route.nodes, route.edges, route.totals.cost, route.totals.delay))
            .collect();
        let routes = routes.into_pyobject(py)?.unbind();
        Ok(Self { routes, lower_bound, stopped: stopped.map(resource), labels, sweeps })
    }
}
