//! The nodes and edges of many routes, as the tuples that a `Path` holds.
//!
//! The paths of a front or a list share most of their nodes. Making one Python object for each
//! number, and sharing it, takes a fraction of the time and memory of making it for each path.

use boundpath_core::graph::{Route, Weight};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// More slots make fewer objects twice, and take longer to set up.
const MOST_SLOTS: usize = 1 << 14;

/// The names of the nodes, the edges, the cost and the delay.
pub type NamedRoute<'py> = (Bound<'py, PyTuple>, Bound<'py, PyTuple>, Weight, Weight);

/// `names` is a sequence with the name of each node.
pub fn named<'py>(routes: &[Route], names: &Bound<'py, PyAny>) -> PyResult<Vec<NamedRoute<'py>>> {
    let (py, size) = (names.py(), routes.iter().map(|route| route.nodes.len()).sum());
    let (mut nodes, mut edges) = (SharedObjects::new(size), SharedObjects::new(size));
    let name = |node: u32| names.get_item(node);
    let number = |edge: u32| Ok(edge.into_pyobject(py)?.into_any());
    let named = routes.iter().map(|Route { nodes: on, edges: along, totals }| {
        Ok((nodes.tuple(py, on, name)?, edges.tuple(py, along, number)?, totals.cost, totals.delay))
    });
    named.collect()
}

/// The object last made for each number, in a slot that the number's low bits choose.
struct SharedObjects<'py>(Vec<Option<(u32, Bound<'py, PyAny>)>>);

impl<'py> SharedObjects<'py> {
    fn new(most_numbers: usize) -> Self {
        Self(vec![None; most_numbers.next_power_of_two().min(MOST_SLOTS)])
    }

    fn tuple(
        &mut self,
        py: Python<'py>,
        numbers: &[u32],
        make: impl Fn(u32) -> PyResult<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let (mut items, low_bits) = (Vec::with_capacity(numbers.len()), self.0.len() - 1);
        for &number in numbers {
            items.push(match &mut self.0[number as usize & low_bits] {
                Some((held, object)) if *held == number => object.clone(),
                slot => slot.insert((number, make(number)?)).1.clone(),
            });
        }
        PyTuple::new(py, items)
    }
}
