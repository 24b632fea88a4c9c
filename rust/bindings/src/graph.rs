//! The graph as Python holds it. Its views share the arcs and the workspaces.

use std::sync::Arc;

use boundpath_core::graph::{self, BitSet, Edges, Filter, Node, View, WEIGHT_CEILING, Weight};
use boundpath_core::index::{Effort, Hierarchy};
use boundpath_core::problem::{self, Query};
use boundpath_core::search::{Pool, Task};
use boundpath_core::solvers::small_graph::KeptPotentials;
use numpy::{Element, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::call::{self, Allowance, input_error};

pub type Column<'py, T> = PyReadonlyArray1<'py, T>;

type Flags<'py> = Bound<'py, PyArray1<bool>>;

pub fn slice<'a, T: Element>(column: &'a Column<'_, T>) -> PyResult<&'a [T]> {
    column.as_slice().map_err(input_error)
}

/// Tails, heads, costs and delays.
pub type EdgeColumns<'py> =
    (Column<'py, Node>, Column<'py, Node>, Column<'py, Weight>, Column<'py, Weight>);

pub fn edges_in<'a>(columns: &'a EdgeColumns<'_>) -> PyResult<Edges<'a>> {
    let (tails, heads) = (slice(&columns.0)?, slice(&columns.1)?);
    Ok(Edges { tails, heads, cost: slice(&columns.2)?, delay: slice(&columns.3)? })
}

#[pyclass(frozen, module = "boundpath._native")]
pub struct Graph {
    graph: Arc<graph::Graph>,
    filter: Filter,
    pub pool: Arc<Pool>,
    pub hierarchy: Option<Arc<Hierarchy>>,
    pub kept: KeptPotentials,
}

#[pymethods]
impl Graph {
    #[new]
    fn new(
        py: Python<'_>,
        node_count: usize,
        edges: EdgeColumns<'_>,
        directed: bool,
        rounded_costs: bool,
    ) -> PyResult<Self> {
        let edges = edges_in(&edges)?;
        let graph =
            py.detach(|| graph::Graph::new(node_count, edges, directed)).map_err(input_error)?;
        Ok(Self {
            kept: KeptPotentials::new(&graph),
            graph: Arc::new(if rounded_costs { graph.with_rounded_costs() } else { graph }),
            filter: Filter::default(),
            pool: Arc::new(Pool::new(node_count)),
            hierarchy: None,
        })
    }

    /// The same graph under another filter, which takes the place of this one's.
    fn filtered(
        &self,
        closed_edges: Option<Column<'_, bool>>,
        no_transit: Option<Column<'_, bool>>,
    ) -> PyResult<Self> {
        let set = |flags: Option<Column<'_, bool>>| match flags {
            Some(flags) => slice(&flags).map(BitSet::from_flags),
            None => Ok(BitSet::default()),
        };
        let filter = Filter { closed_edges: set(closed_edges)?, no_transit: set(no_transit)? };
        let hierarchy = self.hierarchy.clone().filter(|index| filter.includes(index.filter()));
        Ok(self.with(filter, hierarchy))
    }

    /// The same view with a hierarchy of its own, if it suits one, and what ran out if anything did.
    /// Otherwise it keeps the one that it has. A small `effort` leaves a core on any graph.
    #[pyo3(signature = (allowance, threads = 1, effort = None))]
    fn prepared(
        &self,
        py: Python<'_>,
        allowance: Allowance,
        threads: usize,
        effort: Option<(u64, u64, u64)>,
    ) -> PyResult<(Self, Option<&'static str>)> {
        let effort = effort.map_or_else(Effort::default, |(small, work, patience)| Effort {
            small,
            work,
            patience,
        });
        let built = call::run(py, allowance, |budget| {
            Hierarchy::build(self.view(), effort, threads, budget)
        })?;
        let stopped = built.as_ref().err().copied().map(call::resource);
        let hierarchy = built.ok().flatten().map(Arc::new).or_else(|| self.hierarchy.clone());
        Ok((self.with(self.filter.clone(), hierarchy), stopped))
    }

    /// Whether it has a hierarchy with shortcuts that was built on this very view.
    #[getter]
    fn has_own_index(&self) -> bool {
        self.hierarchy
            .as_ref()
            .is_some_and(|index| index.has_shortcuts() && index.filter().includes(&self.filter))
    }

    /// The arguments of `filtered` for the view of its hierarchy, if that is a wider one.
    fn inherited_filter<'py>(&self, py: Python<'py>) -> Option<[Option<Flags<'py>>; 2]> {
        let filter = self.hierarchy.as_ref()?.filter();
        let flags = |set: &BitSet, count: usize| {
            let flags = (0..count as u32).map(|number| set.contains(number));
            (!set.is_subset_of(&BitSet::default())).then(|| PyArray1::from_iter(py, flags))
        };
        (!filter.includes(&self.filter)).then(|| {
            [
                flags(&filter.closed_edges, self.graph.edge_count()),
                flags(&filter.no_transit, self.graph.node_count()),
            ]
        })
    }

    /// The bytes of its hierarchy, and the nodes of that one's core.
    #[getter]
    fn index_size(&self) -> Option<(usize, usize)> {
        self.hierarchy.as_ref().map(|index| (index.bytes(), index.core_size()))
    }

    #[getter]
    fn is_prepared(&self) -> bool {
        self.hierarchy.is_some()
    }
}

impl Graph {
    fn with(&self, filter: Filter, hierarchy: Option<Arc<Hierarchy>>) -> Self {
        Self {
            graph: self.graph.clone(),
            filter,
            pool: self.pool.clone(),
            hierarchy,
            kept: self.kept.afresh(),
        }
    }

    pub fn view(&self) -> View<'_> {
        View { graph: &self.graph, filter: &self.filter }
    }

    pub fn node(&self, node: Node) -> PyResult<Node> {
        if (node as usize) < self.graph.node_count() {
            Ok(node)
        } else {
            Err(input_error(format!("there is no node {node}")))
        }
    }

    /// Checks a source, a target and a delay bound.
    pub fn query(&self, (source, target, max_delay): (Node, Node, Weight)) -> PyResult<Query> {
        Ok(Query {
            source: self.node(source)?,
            target: self.node(target)?,
            max_delay: max_delay.min(WEIGHT_CEILING),
        })
    }

    /// Checks that `weights` has one for each edge.
    pub fn per_edge<'a, T: Element>(&self, weights: &'a Column<'_, T>) -> PyResult<&'a [T]> {
        if slice(weights)?.len() != self.graph.edge_count() {
            return Err(input_error("a metric needs one weight for each edge"));
        }
        slice(weights)
    }

    /// Runs `solver` between two nodes, with a workspace and without the GIL.
    pub fn run<T: Send>(
        &self,
        py: Python<'_>,
        (source, target): (Node, Node),
        allowance: Allowance,
        solver: impl FnOnce(&mut Task) -> T + Send,
    ) -> PyResult<T> {
        let (view, ends) = (self.view(), (self.node(source)?, self.node(target)?));
        // Leased first, since the workspace belongs to the graph and not to the query's budget.
        let mut lease = self.pool.lease();
        let workspace = lease.workspace();
        call::run(py, allowance, |budget| solver(&mut Task { view, ends, workspace, budget }))
    }

    /// As [`Self::run`], for a `solver` that takes the delay bound and gives an answer.
    pub fn answer(
        &self,
        py: Python<'_>,
        query: (Node, Node, Weight),
        allowance: Allowance,
        solver: impl FnOnce(&mut Task, Weight) -> problem::Answer + Send,
    ) -> PyResult<Answer> {
        let Query { source, target, max_delay } = self.query(query)?;
        Answer::new(py, self.run(py, (source, target), allowance, |task| solver(task, max_delay))?)
    }
}
