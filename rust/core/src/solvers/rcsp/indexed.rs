//! The corridor that a prepared graph's index leaves to the paths within a cost and a delay.
//!
//! Of the index's scalarisations it takes the one under which the lightest path comes nearest to the
//! ceiling. The potentials are lower bounds on any view, so no such path is lost. They are also
//! nearly exact, so the time is in proportion to the corridor, and not to the graph.

use crate::graph::{Totals, WEIGHT_CEILING};
use crate::index::Hierarchy;
use crate::lagrange::Multiplier;
use crate::potentials::{FixedPotentials, interpolate};
use crate::problem::{COST, DELAY, Resources};
use crate::runtime::{Budget, Stop};
use crate::search::{Corridor, Instance, ReducedGraph, Reduction, Task, Workspace};
use crate::solvers::csp::is_near;

/// The lightest path must weigh this share of the ceiling. Less copies out wider corridors, which
/// spare later searches little.
const TIGHT: f64 = 0.6;

/// A reduced graph with every path of `whole` that is within `resources`. None if the index is of
/// no help, or there is no such path.
pub(crate) fn corridor(
    whole: Instance<'_>,
    hierarchy: Option<&Hierarchy>,
    resources: &Resources<'_>,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Result<Option<ReducedGraph>, Stop> {
    let [cost, delay] = [COST, DELAY].map(|metric| resources.most[metric].min(WEIGHT_CEILING));
    let (most, graph) = (Totals { cost, delay }, whole.view.graph);
    let task = &mut Task::on(whole, workspace, budget);
    let Some(hierarchy) = hierarchy.filter(|hierarchy| !is_near(task, hierarchy, delay)) else {
        return Ok(None);
    };
    let Workspace { forward, numbers, potentials, .. } = workspace;
    let fixed = &mut hierarchy.towards(whole.target, potentials);
    let shares = fixed.rates().into_iter().enumerate().map(|(which, rate)| {
        let ceiling = rate.0 * cost as f64 + rate.1 * delay as f64;
        (fixed.to_go(whole.source, [which; 2])[0] / ceiling, rate)
    });
    let tightest = shares.filter(|share| share.0 >= TIGHT).max_by(|x, y| x.0.total_cmp(&y.0));
    let multiplier = match tightest {
        None => return Ok(None),
        Some((_, (_, 0.0))) => Multiplier::COST,
        Some((_, (0.0, _))) => Multiplier::DELAY,
        Some((_, (per_cost, per_delay))) => Multiplier::sloped(per_delay / per_cost, most, graph),
    };
    if !multiplier.fits(most) {
        return Ok(None);
    }
    let to_go = interpolate(fixed, multiplier, budget)?;
    let corridor = Corridor { length: multiplier.length(), ceiling: multiplier.of(most), to_go };
    Ok(match ReducedGraph::cut(whole, corridor, usize::MAX, (forward, numbers), budget)? {
        Reduction::Graph(reduced) => Some(reduced),
        Reduction::Empty | Reduction::TooWide => None,
    })
}
