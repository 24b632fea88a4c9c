//! `boundpath._native`: converts arguments, releases the GIL, polls for Ctrl-C and maps errors.

mod answer;
mod batch;
mod call;
mod exact;
mod graph;
mod limited;
mod listing;
mod partitioned;
mod thesis;

use boundpath_core::runtime::{self, Counting};
use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[pyfunction]
fn forget_running_queries() {
    runtime::forget_running();
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("DEBUG_BUILD", cfg!(debug_assertions))?;
    module.add_class::<answer::Answer>()?;
    module.add_class::<graph::Graph>()?;
    module.add_function(wrap_pyfunction!(forget_running_queries, module)?)?;
    batch::register(module)?;
    exact::register(module)?;
    partitioned::register(module)?;
    thesis::register(module)?;
    limited::register(module)?;
    Ok(())
}
