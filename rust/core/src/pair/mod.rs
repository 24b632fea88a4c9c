//! Two disjoint paths, each within the limits, of least total cost.
//!
//! 1. The best path and the best that avoids it give a first pair, unless the graph is a trap.
//! 2. A flow of two units finds the cheapest pair when the limits do not bind, and shows at once
//!    when a bridge or a cut node forbids any. Otherwise it gives a Lagrangian bound (`flow`).
//! 3. Branch and bound settles the rest (`branching`).
//!
//! The problem is NP-hard, as is finding any such pair. Step 3 is exponential at worst.

mod branching;
mod flow;
mod risks;

use self::branching::Branches;
use self::risks::Risk;
pub use self::risks::{Disjoint, Groups};
use crate::budget::{Budget, Stop};
use crate::corridor;
use crate::graph::{Node, Totals, Weight};
use crate::limited::{self, labels::UNBEATEN};
use crate::limits::{COST, Limits};
use crate::query::{Answer, bound_that_proves};
use crate::region::Stage;
use crate::relaxation::Relaxation;
use crate::route::Route;
use crate::ties::TieRule;
use crate::view::{Filter, View};
use crate::workspace::Workspace;

/// A route that only serves to make a first pair need not be proven best, which can take long.
const HEURISTIC_GAP: f64 = 1e-3;

/// Two routes, the cheaper first, or none. Of the cheapest pairs it has the least total delay.
/// The lower bound is on the total cost, and `gap` is as for [`crate::exact::solve`].
pub fn disjoint_pair(
    view: View<'_>,
    (source, target): (Node, Node),
    limits: &Limits<'_>,
    disjoint: Disjoint<'_>,
    gap: f64,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Answer {
    let mut pairing = Pairing {
        limits,
        disjoint,
        gap,
        ties: view.graph.ties().under(gap),
        best: None,
        to_beat: UNBEATEN,
        lower_bound: Totals::default(),
        filter: view.filter.clone(),
        labels: 0,
        workspace,
        budget,
    };
    let stopped = pairing.run(Stage { view, source, target, originals: None }).err();
    let Pairing { best, lower_bound, labels, .. } = pairing;
    let cost = best.iter().flatten().map(|route| route.totals.cost).sum();
    let proven = if stopped.is_none() && best.is_some() { bound_that_proves(cost, gap) } else { 0 };
    let (routes, lower_bound) = (best.map_or(Vec::new(), Vec::from), lower_bound.cost.max(proven));
    Answer { routes, lower_bound, stopped, labels, ..Answer::default() }
}

struct Pairing<'a, 'b> {
    limits: &'a Limits<'a>,
    disjoint: Disjoint<'a>,
    gap: f64,
    ties: TieRule,
    /// In the numbering of the whole graph. Other routes are in that of their stage.
    best: Option<[Route; 2]>,
    /// The totals of `best`, as [`TieRule::improve`] keeps them.
    to_beat: Totals,
    lower_bound: Totals,
    /// That of the stage being searched.
    filter: Filter,
    labels: u64,
    workspace: &'a mut Workspace,
    budget: &'a mut Budget<'b>,
}

impl Pairing<'_, '_> {
    /// Whether a pair that comes no sooner than `bound` could still be of use.
    fn wants(&self, bound: Totals) -> bool {
        [bound, self.lower_bound].into_iter().all(|bound| match self.best {
            None => bound.cost <= 2 * self.limits.most[COST],
            Some(_) if self.gap == 0.0 => self.ties.improve(self.to_beat, bound).is_some(),
            Some(_) => bound.cost < bound_that_proves(self.to_beat.cost, self.gap),
        })
    }

    /// Records that no pair better than the best known comes before `bound`.
    fn prove(&mut self, bound: Totals) {
        // Branches that could not beat the gap are dropped unseen, so nothing beyond it is proven.
        let enough = bound_that_proves(self.to_beat.cost, self.gap);
        let ties = bound.cost <= self.ties.dearest(self.to_beat.cost);
        let delay = if ties { bound.delay } else { self.to_beat.delay };
        self.lower_bound = self.lower_bound.max(Totals { cost: bound.cost.min(enough), delay });
    }

    /// `routes` are disjoint, and within the limits.
    fn offer(&mut self, stage: Stage<'_>, routes: [&Route; 2]) {
        if let Some(to_beat) = self.ties.improve(self.to_beat, routes[0].totals + routes[1].totals)
        {
            self.to_beat = to_beat;
            let mut pair = routes.map(Route::clone);
            pair.sort_by_key(|route| route.totals);
            if let Some(originals) = stage.originals {
                let nodes = pair.iter_mut().flat_map(|route| &mut route.nodes);
                nodes.for_each(|node| *node = originals[*node as usize]);
            }
            self.best = Some(pair);
        }
    }

    /// The best route that avoids `risks`, or the best known when the solver stopped.
    fn search(&mut self, stage: Stage<'_>, risks: &[Risk], gap: f64) -> Answer {
        let Self { limits, filter, workspace, budget, .. } = self;
        let answer = self.disjoint.avoiding(risks, filter, |filter| {
            let view = View { filter, ..stage.view };
            limited::solve(view, None, (stage.source, stage.target), limits, gap, workspace, budget)
        });
        self.labels += answer.labels;
        answer
    }

    fn best_avoiding(&mut self, stage: Stage<'_>, risks: &[Risk]) -> Result<Option<Route>, Stop> {
        let mut answer = self.search(stage, risks, 0.0);
        answer.stopped.map_or(Ok(answer.routes.pop()), Err)
    }

    /// Offers `route` with a good one that avoids it.
    fn find_partner(&mut self, stage: Stage<'_>, route: &Route) -> Result<(), Stop> {
        let answer = self.search(stage, &self.disjoint.risks(route), HEURISTIC_GAP);
        if let Some(partner) = answer.routes.first() {
            self.offer(stage, [route, partner]);
        }
        answer.stopped.map_or(Ok(()), Err)
    }

    fn run(&mut self, whole: Stage<'_>) -> Result<(), Stop> {
        let Answer { routes, lower_bound: least, stopped, .. } =
            self.search(whole, &[], HEURISTIC_GAP);
        stopped.map_or(Ok(()), Err)?;
        let Some(first) = routes.first() else { return Ok(()) };
        self.prove(Totals { cost: 2 * least, delay: 0 });
        self.find_partner(whole, first)?;
        if !self.wants(Totals::default()) {
            return Ok(());
        }
        let limits = self.limits.capped(COST, self.ties.dearest(self.to_beat.cost) - least);
        let tightest = limits.bounded().next().filter(|_| self.best.is_none()).unwrap_or(COST);
        let region = corridor::within_each(whole, &limits, tightest, self.workspace, self.budget)?;
        let region = region.expect("the corridor holds the first path");
        self.filter = Filter::default();
        if self.relax(region.stage())? {
            let mut branches = Branches::default();
            let ended = branches.run(self, region.stage());
            self.budget.discard(branches);
            ended?;
        }
        Ok(())
    }

    /// Step 2. False if no wanted pair is left.
    fn relax(&mut self, stage: Stage<'_>) -> Result<bool, Stop> {
        let limits = self.limits;
        let mut relaxation = Relaxation::new(stage.view.graph, limits, 2);
        let mut first = true;
        while let Some(blend) = relaxation.next(self.best.as_ref().map(|_| self.to_beat.cost)) {
            let blended = blend.length(limits);
            let split_nodes = matches!(self.disjoint, Disjoint::Nodes);
            let walks = if first {
                flow::cheapest_pair(stage, self.ties, split_nodes, self.budget)?
            } else {
                flow::lightest_pair(stage, &|arc| blended(arc).into(), split_nodes, self.budget)?
            };
            let Some(mut walks) = walks else { return Ok(false) };
            let weight = walks.iter().flatten().map(blended).fold(0, Weight::saturating_add);
            flow::balance(&mut walks);
            let routes = walks.map(|walk| Route::from_walk(stage.source, walk));
            let [one, other] = routes.each_ref().map(|route| limits.totals(route));
            let totals = one.iter().zip(other).map(|(one, other)| one.saturating_add(other));
            relaxation.record(blend.clone(), weight, &totals.collect::<Vec<_>>());
            if std::mem::take(&mut first) {
                self.prove(routes[0].totals + routes[1].totals);
            }
            self.prove(Totals { cost: relaxation.bound(), delay: 0 });

            let admitted: Vec<_> = routes.iter().filter(|route| limits.admit(route)).collect();
            if admitted.len() == 2 && self.disjoint.shared(routes.each_ref()).is_empty() {
                self.offer(stage, routes.each_ref());
            }
            for route in admitted {
                if self.wants(Totals::default()) {
                    self.find_partner(stage, route)?;
                }
            }
            if !self.wants(Totals::default()) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
