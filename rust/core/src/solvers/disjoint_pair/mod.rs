//! Two disjoint paths, each within the constraints, of least total cost.
//!
//! 1. The best path and the best that avoids it give a first pair, unless the graph is a trap.
//! 2. A flow of two units (Suurballe, 1974) finds the cheapest pair when the constraints do not
//!    bind, and shows at once when a bridge or a cut node forbids any. Otherwise it gives a
//!    Lagrangian bound (`flow.rs`).
//! 3. Branch and bound settles the rest (`branching.rs`). Every better pair lies in an open branch.
//!
//! The problem is NP-hard, as is finding any such pair. Step 3 takes exponential time and space at
//! worst.

mod branching;
mod flow;
mod pairing;
mod risks;

use self::branching::Branches;
use self::pairing::{HEURISTIC_GAP, Pairing};
pub use self::risks::{Disjoint, Groups};
use crate::graph::{Filter, Route, Totals, Weight};
use crate::lagrange::{Cut, maximise_bound};
use crate::problem::{Answer, COST, Resources, bound_that_proves};
use crate::runtime::Stop;
use crate::search::{Instance, Task, corridor};

/// Two routes, the cheaper first, or none. Of the cheapest pairs it has the least total delay.
/// The lower bound is on the total cost, and `gap` is as for [`crate::solvers::csp::solve`].
pub fn solve(
    task: &mut Task,
    resources: &Resources<'_>,
    disjoint: Disjoint<'_>,
    gap: f64,
) -> Answer {
    let (whole, Task { view, workspace, budget, .. }) = (task.instance(), task);
    let mut pairing = Pairing {
        resources,
        disjoint,
        gap,
        ties: view.graph.ties().under(gap),
        best: None,
        to_beat: Totals::UNBEATEN,
        lower_bound: Totals::default(),
        filter: view.filter.clone(),
        labels: 0,
        workspace,
        budget,
    };
    let stopped = pairing.run(whole).err();
    let Pairing { best, lower_bound, labels, .. } = pairing;
    let cost = best.iter().flatten().map(|route| route.totals.cost).sum();
    let proven = if stopped.is_none() && best.is_some() { bound_that_proves(cost, gap) } else { 0 };
    let (routes, lower_bound) = (best.map_or(Vec::new(), Vec::from), lower_bound.cost.max(proven));
    Answer { routes, lower_bound, stopped, labels, ..Answer::default() }
}

impl Pairing<'_, '_> {
    fn run(&mut self, whole: Instance<'_>) -> Result<(), Stop> {
        let Answer { routes, lower_bound: least, stopped, .. } =
            self.search(whole, &[], HEURISTIC_GAP);
        stopped.map_or(Ok(()), Err)?;
        let Some(first) = routes.first() else { return Ok(()) };
        self.prove(Totals { cost: 2 * least, delay: 0 });
        self.find_partner(whole, first)?;
        if !self.wants(Totals::default()) {
            return Ok(());
        }
        let resources = self.resources.capped(COST, self.ties.dearest(self.to_beat.cost) - least);
        let tightest = resources.bounded().next().filter(|_| self.best.is_none()).unwrap_or(COST);
        let reduced =
            corridor::within_each(whole, &resources, tightest, self.workspace, self.budget)?;
        let reduced = reduced.expect("the corridor holds the first path");
        self.filter = Filter::default();
        if self.relax(reduced.instance())? {
            let mut branches = Branches::default();
            let ended = branches.run(self, reduced.instance());
            self.budget.discard(branches);
            ended?;
        }
        Ok(())
    }

    /// Step 2. False if no wanted pair is left.
    fn relax(&mut self, instance: Instance<'_>) -> Result<bool, Stop> {
        let resources = self.resources;
        let (split_nodes, mut first) = (matches!(self.disjoint, Disjoint::Nodes), true);
        let tightest = maximise_bound(instance.view.graph, resources, 2, |multipliers| {
            let length = multipliers.length(resources);
            let found = if first {
                flow::cheapest_pair(instance, self.ties, split_nodes, self.budget)?
            } else {
                flow::lightest_pair(
                    instance,
                    |_, arc| length(arc).into(),
                    split_nodes,
                    self.budget,
                )?
            };
            let Some(mut walks) = found.map(|flow| flow.walks) else { return Ok(None) };
            let weight = walks.iter().flatten().map(length).fold(0, Weight::saturating_add);
            flow::balance(&mut walks);
            let routes = walks.map(|walk| Route::from_walk(instance.source, walk));
            let [one, other] = routes.each_ref().map(|route| resources.totals(route));
            let totals = one.iter().zip(other).map(|(one, other)| one.saturating_add(other));
            if std::mem::take(&mut first) {
                self.prove(routes[0].totals + routes[1].totals);
            }
            let bound = multipliers.cost_bound(weight, 2, resources).ceil() as Weight;
            self.prove(Totals { cost: bound, delay: 0 });

            let admitted: Vec<_> = routes.iter().filter(|route| resources.admit(route)).collect();
            if admitted.len() == 2 && self.disjoint.shared(routes.each_ref()).is_empty() {
                self.offer(instance, routes.each_ref());
            }
            for route in admitted {
                if self.wants(Totals::default()) {
                    self.find_partner(instance, route)?;
                }
            }
            let known_cost = self.best.as_ref().map(|_| self.to_beat.cost);
            let cut = Cut { weight, totals: totals.collect(), known_cost };
            Ok(self.wants(Totals::default()).then_some(cut))
        })?;
        Ok(tightest.is_some())
    }
}
