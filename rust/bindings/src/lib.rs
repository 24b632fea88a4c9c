//! `boundpath._native`: converts arguments, releases the GIL, polls for Ctrl-C and maps errors.

mod answer;
mod batch;
mod call;
mod csp;
mod general;
mod graph;
mod listing;
mod partitioned;
mod path;
mod placement;
mod resources;
mod segments;
mod signed;
mod thesis;

use boundpath_core::runtime::Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        answer::Answer,
        batch::{batch, one_to_many, pays_for_an_index},
        csp::{csp, least},
        general::general_paths,
        general::window_times,
        graph::Graph,
        listing::Listing,
        partitioned::{Part, answer_from_walk},
        placement::Placement,
        resources::{Groups, best_paths, disjoint_pair, pareto_front, rcsp},
        segments::segment_spans,
        signed::{Elementary, potentials},
        thesis::{dynamic_program, guided_kbfm, hassin, kbfm, least_delays, plain_method},
    };

    #[pymodule_export]
    #[allow(non_upper_case_globals)]
    const __version__: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const DEBUG_BUILD: bool = cfg!(debug_assertions);

    #[pyo3::pyfunction]
    fn forget_running_queries() {
        boundpath_core::runtime::forget_running();
    }
}
