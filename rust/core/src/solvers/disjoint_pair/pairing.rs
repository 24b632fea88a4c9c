//! The best pair known, the bound on any other, and the searches for single paths.

use super::risks::{Disjoint, Risk};
use crate::graph::{Filter, Node, Route, TieRule, Totals, View};
use crate::index::Hierarchy;
use crate::problem::{Answer, COST, Resources, bound_that_proves};
use crate::runtime::{Budget, Stop};
use crate::search::{Instance, Task, Workspace};
use crate::solvers::rcsp;

/// A route that only serves to make a first pair need not be proven best, which can take long.
pub(super) const HEURISTIC_GAP: f64 = 1e-3;

pub(super) struct Pairing<'a, 'b> {
    pub resources: &'a Resources<'a>,
    pub disjoint: Disjoint<'a>,
    /// The second path's ends, where they differ from the first's. The graph is then not reduced.
    pub second: Option<(Node, Node)>,
    /// For searches of the whole graph.
    pub hierarchy: Option<&'a Hierarchy>,
    pub gap: f64,
    pub ties: TieRule,
    /// In the numbering of the whole graph. Other routes are in that of their instance.
    pub best: Option<[Route; 2]>,
    /// The totals of `best`, as [`TieRule::improve`] keeps them.
    pub to_beat: Totals,
    pub lower_bound: Totals,
    /// That of the instance being searched.
    pub filter: Filter,
    pub labels: u64,
    pub workspace: &'a mut Workspace,
    pub budget: &'a mut Budget<'b>,
}

impl Pairing<'_, '_> {
    /// Whether a pair that comes no sooner than `bound` could still be of use.
    pub fn wants(&self, bound: Totals) -> bool {
        [bound, self.lower_bound].into_iter().all(|bound| match self.best {
            None => bound.cost <= 2 * self.resources.most[COST],
            Some(_) if self.gap == 0.0 => self.ties.improve(self.to_beat, bound).is_some(),
            Some(_) => bound.cost < bound_that_proves(self.to_beat.cost, self.gap),
        })
    }

    /// Records that no pair better than the best known comes before `bound`.
    pub fn prove(&mut self, bound: Totals) {
        // Branches that could not beat the gap are dropped unseen, so nothing beyond it is proven.
        let enough = bound_that_proves(self.to_beat.cost, self.gap);
        let ties = bound.cost <= self.ties.dearest(self.to_beat.cost);
        let delay = if ties { bound.delay } else { self.to_beat.delay };
        self.lower_bound = self.lower_bound.max(Totals { cost: bound.cost.min(enough), delay });
    }

    /// `routes` are disjoint, and within the constraints.
    pub fn offer(&mut self, instance: Instance<'_>, routes: [&Route; 2]) {
        if let Some(to_beat) = self.ties.improve(self.to_beat, routes[0].totals + routes[1].totals)
        {
            self.to_beat = to_beat;
            let mut pair = routes.map(Route::clone);
            pair.sort_by_key(|route| (self.is_second(route), route.totals));
            if let Some(originals) = instance.originals {
                let nodes = pair.iter_mut().flat_map(|route| &mut route.nodes);
                nodes.for_each(|node| *node = originals[*node as usize]);
            }
            self.best = Some(pair);
        }
    }

    fn is_second(&self, route: &Route) -> bool {
        self.second == Some((route.nodes[0], route.nodes[route.edges.len()]))
    }

    /// `instance`, which has the first path's ends, with those of `route` or else of its partner.
    pub fn between<'i>(
        &self,
        instance: Instance<'i>,
        route: &Route,
        partner: bool,
    ) -> Instance<'i> {
        let second = self.second.filter(|_| self.is_second(route) != partner);
        second.map_or(instance, |(source, target)| Instance { source, target, ..instance })
    }

    /// The best route that avoids `risks`, or the best known when the solver stopped.
    pub fn search(&mut self, instance: Instance<'_>, risks: &[Risk], gap: f64) -> Answer {
        let hierarchy = self.hierarchy.filter(|_| instance.originals.is_none());
        let Self { resources, filter, workspace, budget, .. } = self;
        let answer = self.disjoint.avoiding(risks, filter, |filter| {
            let view = View { filter, ..instance.view };
            let task = &mut Task::on(Instance { view, ..instance }, workspace, budget);
            rcsp::solve(task, hierarchy, resources, gap)
        });
        self.labels += answer.labels;
        answer
    }

    pub fn best_avoiding(
        &mut self,
        instance: Instance<'_>,
        risks: &[Risk],
    ) -> Result<Option<Route>, Stop> {
        let mut answer = self.search(instance, risks, 0.0);
        answer.stopped.map_or(Ok(answer.routes.pop()), Err)
    }

    /// Offers `route` with a good one that avoids it.
    pub fn find_partner(&mut self, instance: Instance<'_>, route: &Route) -> Result<(), Stop> {
        let other = self.between(instance, route, true);
        let answer = self.search(other, &self.disjoint.risks(route), HEURISTIC_GAP);
        if let Some(partner) = answer.routes.first() {
            self.offer(instance, [route, partner]);
        }
        answer.stopped.map_or(Ok(()), Err)
    }
}
