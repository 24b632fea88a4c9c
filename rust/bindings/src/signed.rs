//! The entry points for costs that may be negative.

use boundpath_core::graph::{Node, WEIGHT_CEILING};
use boundpath_core::search::bellman_ford::{CLOSED, Signed, feasible_potentials};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::call::{self, Allowance, input_error};
use crate::graph::{Column, slice};

/// Checks that no sum of `costs` can overflow.
pub fn summable(costs: &[Signed]) -> PyResult<&[Signed]> {
    let magnitudes = costs.iter().filter(|&&cost| cost != CLOSED).map(|cost| cost.unsigned_abs());
    if magnitudes.fold(0, u64::saturating_add) >= WEIGHT_CEILING {
        return Err(input_error("a metric sums to 2**62 or more, which could overflow"));
    }
    Ok(costs)
}

/// None if there is a negative cycle.
#[pyfunction]
pub fn potentials<'py>(
    py: Python<'py>,
    node_count: Node,
    edges: (Column<'_, Node>, Column<'_, Node>, Column<'_, Signed>),
    allowance: Allowance,
) -> PyResult<Option<Bound<'py, PyArray1<Signed>>>> {
    let (tails, heads, costs) = (slice(&edges.0)?, slice(&edges.1)?, summable(slice(&edges.2)?)?);
    if [tails.len(), heads.len()] != [costs.len(); 2]
        || tails.iter().chain(heads).any(|&node| node >= node_count)
    {
        return Err(input_error("the edges do not fit the nodes"));
    }
    let found = call::run(py, allowance, |budget| {
        feasible_potentials(node_count as usize, (tails, heads, costs), budget)
    })?;
    let found = found.map_err(|_| pyo3::exceptions::PyMemoryError::new_err(()))?;
    Ok(found.map(|potentials| potentials.into_pyarray(py)))
}
