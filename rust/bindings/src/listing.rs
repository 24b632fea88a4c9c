//! An answer of many routes. They stay here, so that Python can take a few at a time and mind its
//! budget in between.

use boundpath_core::problem;
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::call::resource;
use crate::path::{self, NamedRoute};

/// Freeing more routes than this takes too long for a caller who set a deadline.
const SLOW_TO_FREE: usize = 20_000;

#[pyclass(frozen, module = "boundpath._native")]
pub struct Listing(pub problem::Answer);

#[pymethods]
impl Listing {
    #[getter]
    fn stopped(&self) -> Option<&'static str> {
        self.0.stopped.map(resource)
    }

    /// The number of routes, and of the nodes on all of them.
    fn size(&self) -> (usize, usize) {
        (self.0.routes.len(), self.0.routes.iter().map(|route| route.nodes.len()).sum())
    }

    /// The answer with only `count` routes, from the position `first` on.
    fn part(&self, py: Python<'_>, first: usize, count: usize) -> PyResult<Answer> {
        let routes = self.0.routes.iter().skip(first).take(count).cloned().collect();
        Answer::new(py, problem::Answer { routes, ..self.0 })
    }

    /// The same routes alone, with their nodes by name.
    fn named<'py>(
        &self,
        first: usize,
        count: usize,
        names: &Bound<'py, PyAny>,
    ) -> PyResult<Vec<NamedRoute<'py>>> {
        let routes = self.0.routes.get(first..).unwrap_or_default();
        path::named(&routes[..count.min(routes.len())], names)
    }
}

impl Drop for Listing {
    fn drop(&mut self) {
        if self.0.routes.len() > SLOW_TO_FREE {
            let routes = std::mem::take(&mut self.0.routes);
            // If no thread can start, the closure and its routes are dropped here.
            let _ = std::thread::Builder::new().spawn(move || drop(routes));
        }
    }
}
