//! The steps of a placement, which Python runs between its linear programs.

use boundpath_core::graph::{Edge, Node, Weight};
use boundpath_core::runtime::{Budget, Stop};
use boundpath_core::solvers::placement::{
    self, Demand, Effort, Held, Link, Links, Round, Split, Volume,
};
use numpy::{IntoPyArray, PyArray1};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::call::{self, Allowance, input_error, resource};
use crate::graph::{Column, Graph, slice};

type Array<'py, T> = Bound<'py, PyArray1<T>>;

#[pyclass(module = "boundpath._native")]
pub struct Placement(placement::Placement);

#[pymethods]
impl Placement {
    /// `queries` are as for `batch`. `cheapest` has the number of edges of each one's cheapest
    /// path, and those edges end to end. `volumes` has the demands', the links' and the slack.
    #[new]
    fn new(
        graph: &Graph,
        edge_tails: Option<Column<'_, Node>>,
        metrics: Vec<(Column<'_, Weight>, Weight)>,
        queries: (Column<'_, Node>, Column<'_, Node>, Column<'_, Weight>, Column<'_, bool>),
        cheapest: (Column<'_, u32>, Column<'_, Edge>),
        volumes: (Vec<Volume>, Vec<Volume>, Volume),
    ) -> PyResult<Self> {
        let (sources, targets, bounds, by_target) =
            (slice(&queries.0)?, slice(&queries.1)?, slice(&queries.2)?, slice(&queries.3)?);
        let (hops, mut edges) = (slice(&cheapest.0)?, slice(&cheapest.1)?);
        let (volumes, capacities, slack) = volumes;
        let lengths = [sources.len(), targets.len(), bounds.len(), by_target.len(), hops.len()];
        if lengths != [volumes.len(); 5] {
            return Err(input_error("the columns of the demands differ in length"));
        }
        let demands = (0..volumes.len()).map(|at| {
            let query = graph.query((sources[at], targets[at], bounds[at]))?;
            let path = edges.split_off(..hops[at] as usize);
            let path = path.ok_or_else(|| input_error("the paths have too few edges"))?;
            Ok((Demand { query, volume: volumes[at], by_target: by_target[at] }, path))
        });
        let demands = demands.collect::<PyResult<Vec<_>>>()?;
        let tails = edge_tails.as_ref().map(|tails| graph.per_edge(tails)).transpose()?;
        let limits = metrics.iter().map(|(weights, bound)| Ok((graph.per_edge(weights)?, *bound)));
        let limits = limits.collect::<PyResult<Vec<_>>>()?;
        Links::new(graph.view(), tails, &limits, capacities)
            .and_then(|links| placement::Placement::new(links, demands.into_iter(), slack))
            .map(Self)
            .map_err(input_error)
    }

    fn one_at_a_time(&mut self, py: Python<'_>, allowance: Allowance) -> PyResult<Stopped> {
        let outcome = call::run(py, allowance, |budget| self.0.one_at_a_time(budget))?;
        Ok(outcome.err().map(resource))
    }

    fn exhaust(
        &mut self,
        py: Python<'_>,
        most_demands: usize,
        allowance: Allowance,
    ) -> PyResult<Py<PyAny>> {
        match self
            .run(py, allowance, |placement, budget| placement.exhaust(most_demands, budget))?
        {
            Ok(proven) => proven.into_py_any(py),
            Err(stop) => stop.into_py_any(py),
        }
    }

    fn new_program<'py>(&mut self, py: Python<'py>) -> Array<'py, f64> {
        self.0.new_program().into_pyarray(py)
    }

    /// The gain and the columns of a `Round`, or what ran out.
    fn price(
        &mut self,
        prices: Column<'_, f64>,
        with_costs: bool,
        most: usize,
        threads: usize,
        allowance: Allowance,
    ) -> PyResult<Py<PyAny>> {
        let (py, prices) = (prices.py(), slice(&prices)?);
        if !matches!(self.0.sizes(), (links, Some(_)) if links == prices.len()) {
            return Err(input_error("pricing needs a program, and a price for each link"));
        }
        match self.run(py, allowance, |placement, budget| {
            placement.price((prices, with_costs), (most, threads), budget)
        })? {
            Ok(round) => (round.gain, columns(py, round)).into_py_any(py),
            Err(stop) => stop.into_py_any(py),
        }
    }

    fn splits<'py>(&mut self, shares: Column<'py, f64>) -> PyResult<(Vec<Split>, Columns<'py>)> {
        let (splits, round) = self.0.splits(self.per_column(&shares)?);
        Ok((splits, columns(shares.py(), round)))
    }

    fn fix_whole(&mut self, shares: Column<'_, f64>) -> PyResult<Vec<Held>> {
        Ok(self.0.fix_whole(self.per_column(&shares)?))
    }

    fn fix(&mut self, demand: usize, column: Option<u32>) -> bool {
        self.0.fix(demand, column)
    }

    fn improve(
        &mut self,
        py: Python<'_>,
        shares: Option<Column<'_, f64>>,
        efforts: (Effort, Effort),
        allowance: Allowance,
    ) -> PyResult<Stopped> {
        let shares = shares.as_ref().map(|shares| self.per_column(shares)).transpose()?;
        let outcome = self.run(py, allowance, |placement, budget| {
            placement.improve(shares, efforts.into(), budget)
        });
        Ok(outcome?.err())
    }

    fn list_paths(
        &mut self,
        py: Python<'_>,
        count: usize,
        allowance: Allowance,
    ) -> PyResult<Stopped> {
        Ok(self.run(py, allowance, |placement, budget| placement.list_paths(count, budget))?.err())
    }

    /// The demand of each path found so far, whether it is in use, and its links. None if there are
    /// more than `most`.
    fn known_paths(&self, most: usize) -> Option<Vec<(usize, bool, Vec<Link>)>> {
        let owned = |(demand, used, links): (_, _, &[Link])| (demand, used, links.to_vec());
        self.0.known_paths().nth(most).is_none().then(|| self.0.known_paths().map(owned).collect())
    }

    fn offer(&mut self, chosen: Vec<bool>) {
        self.0.offer(&chosen);
    }

    fn rejected(&self) -> (Volume, Volume) {
        self.0.rejected()
    }

    fn is_full(&self) -> bool {
        self.0.is_full()
    }

    fn is_ideal(&self) -> bool {
        self.0.is_ideal()
    }

    /// The number of links of each demand's path, which is -1 for want of room and -2 if it is too
    /// large for any, and those links end to end.
    fn paths<'py>(&self, py: Python<'py>) -> (Array<'py, i64>, Array<'py, Link>) {
        let hops = self.0.paths().enumerate().map(|(demand, path)| {
            path.map_or(-1 - i64::from(self.0.is_too_large(demand)), |path| path.len() as i64)
        });
        let links: Vec<Link> = self.0.paths().flatten().flatten().copied().collect();
        (hops.collect::<Vec<_>>().into_pyarray(py), links.into_pyarray(py))
    }
}

type Columns<'py> = (Array<'py, u32>, Array<'py, f64>, Array<'py, i64>);

fn columns(py: Python<'_>, Round { demands, objectives, entries, .. }: Round) -> Columns<'_> {
    (demands.into_pyarray(py), objectives.into_pyarray(py), entries.into_pyarray(py))
}

/// What ran out, if anything did.
type Stopped = Option<&'static str>;

impl Placement {
    /// Runs a step, in the memory that the placement itself leaves.
    fn run<T: Send>(
        &mut self,
        py: Python<'_>,
        mut allowance: Allowance,
        step: impl FnOnce(&mut placement::Placement, &mut Budget) -> Result<T, Stop> + Send,
    ) -> PyResult<Result<T, &'static str>> {
        let Some(left) = allowance.1.checked_sub(self.0.bytes()) else {
            return Ok(Err(resource(Stop::Memory)));
        };
        allowance.1 = left;
        let checked = |budget: &mut Budget| budget.check().and_then(|()| step(&mut self.0, budget));
        Ok(call::run(py, allowance, checked)?.map_err(resource))
    }

    fn per_column<'a>(&self, shares: &'a Column<'_, f64>) -> PyResult<&'a [f64]> {
        if self.0.sizes().1 != Some(slice(shares)?.len()) {
            return Err(input_error("this needs a program, and a share for each of its columns"));
        }
        slice(shares)
    }
}
