//! The entry points for costs that may be negative.

use boundpath_core::graph::{Node, WEIGHT_CEILING, Weight};
use boundpath_core::problem;
use boundpath_core::runtime::Stop;
use boundpath_core::search::bellman_ford::{CLOSED, Signed, feasible_potentials};
use boundpath_core::solvers::elementary::{self, Goal, Limits, Model, Prices};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::call::{self, Allowance, input_error};
use crate::graph::{Column, Graph, slice};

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

/// Nodes, and when each opens and closes.
type Windows<'py> = (Column<'py, Node>, Column<'py, Weight>, Column<'py, Weight>);

/// A query for loop-free paths, ready for any costs.
#[pyclass(frozen, module = "boundpath._native")]
pub struct Elementary {
    /// Or what ran out while it was built.
    model: Result<Model, Stop>,
    node_count: usize,
    edge_count: usize,
}

#[pymethods]
impl Elementary {
    #[new]
    fn new(
        py: Python<'_>,
        graph: &Graph,
        query: (Node, Node, Weight),
        metrics: Vec<(Column<'_, Weight>, Weight)>,
        windows: Option<Windows<'_>>,
        allowance: Allowance,
    ) -> PyResult<Self> {
        let (query, view) = (graph.query(query)?, graph.view());
        let resources = metrics.iter().map(|(weights, most)| Ok((graph.per_edge(weights)?, *most)));
        let resources = resources.collect::<PyResult<Vec<_>>>()?;
        let mut times = Vec::new();
        if let Some((nodes, opens, closes)) = &windows {
            for ((&node, &opens), &closes) in
                slice(nodes)?.iter().zip(slice(opens)?).zip(slice(closes)?)
            {
                times.push((graph.node(node)?, opens, closes));
            }
        }
        let limits = Limits { max_delay: query.max_delay, resources: &resources, windows: &times };
        let ends = (query.source, query.target);
        let model = call::run(py, allowance, |budget| Model::new(view, ends, &limits, budget))?;
        Ok(Self { model, node_count: view.graph.node_count(), edge_count: view.graph.edge_count() })
    }

    /// `goal` is the most that a path may cost, the most paths, whether to prove, and the gap.
    fn solve(
        &self,
        py: Python<'_>,
        prices: (Column<'_, Signed>, Option<Column<'_, Signed>>, bool),
        goal: (Signed, usize, bool, f64),
        allowance: Allowance,
    ) -> PyResult<Answer> {
        let (costs, prizes) = (slice(&prices.0)?, prices.1.as_ref().map_or(Ok(&[][..]), slice)?);
        if costs.len() != self.edge_count || ![0, self.node_count].contains(&prizes.len()) {
            return Err(input_error(
                "there must be a cost for each edge, and a prize for each node",
            ));
        }
        let open = costs.iter().filter(|&&cost| cost != CLOSED).map(|cost| cost.unsigned_abs());
        let (sum, most) =
            open.fold((0, 0), |(sum, most), size| (size.saturating_add(sum), size.max(most)));
        // A tour may take an undirected edge both ways.
        let twice = if self.model.as_ref().is_ok_and(Model::is_tour) { most } else { 0 };
        let longest = sum.saturating_add(twice).min(most.saturating_mul(self.node_count as u64));
        if prizes.iter().map(|prize| prize.unsigned_abs()).fold(longest, u64::saturating_add)
            >= WEIGHT_CEILING
        {
            return Err(input_error("a path's cost could reach 2**62, and overflow"));
        }
        let prices = Prices { costs, prizes, are_rounded: prices.2 };
        let goal = Goal { most: goal.0, count: goal.1.max(1), prove: goal.2, gap: goal.3 };
        let answer = match &self.model {
            Ok(model) => {
                call::run(py, allowance, |budget| elementary::solve(model, prices, goal, budget))?
            }
            Err(stop) => problem::Answer { stopped: Some(*stop), ..problem::Answer::default() },
        };
        Answer::new(py, answer)
    }
}
