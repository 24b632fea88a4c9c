//! Two disjoint paths, each within the constraints, of least total cost.
//!
//! 1. The best path and the best that avoids it give a first pair, unless the graph is a trap.
//!    Without one, a bridge near an end (`bridge.rs`) often shows that there is none.
//! 2. A flow of two units (Suurballe, 1974) finds the cheapest pair when the constraints do not
//!    bind, and shows at once when a bridge or a cut node forbids any. Otherwise it gives a
//!    Lagrangian bound (`flow.rs`).
//! 3. Branch and bound settles the rest (`branching.rs`). Every better pair lies in an open branch.
//! 4. On long paths it has too many ways to branch. So on a large graph, or after a little work on a
//!    small one, both paths are sought at once, in a corridor about the flow (`joint.rs`). Step 3
//!    goes on only if that corridor is too wide, or the paths have different ends.
//!
//! The problem is NP-hard, as is finding any such pair. Steps 3 and 4 take exponential time and
//! space at worst.

mod branching;
mod bridge;
mod flow;
mod joint;
mod narrowing;
mod pairing;
mod product;
mod risks;

use self::branching::Branches;
use self::joint::Joint;
use self::pairing::{HEURISTIC_GAP, Pairing};
pub use self::risks::{Disjoint, Groups};
use crate::graph::{Arc, Filter, Node, Route, Totals, View, Weight};
use crate::index::Hierarchy;
use crate::lagrange::{Cut, MultiplierVector, maximise_bound};
use crate::problem::{Answer, COST, Resources, bound_that_proves};
use crate::runtime::Stop;
use crate::search::{Instance, ReducedGraph, Task, corridor};
use crate::solvers::rcsp::indexed;

/// On a graph with no more arcs than this, searches for single paths are cheap.
const FEW_ARCS: usize = 4096;
/// The work that branch and bound gets before step 4. More spares small graphs that step's set-up.
const BRANCHING_WORK: u64 = 100_000;

/// Two routes, the cheaper first, or none. Of the cheapest pairs it has the least total delay.
/// The lower bound is on the total cost, and `gap` is as for [`crate::solvers::csp::solve`].
///
/// `second` has the second route's own ends, and it then comes second.
pub fn solve(
    task: &mut Task,
    hierarchy: Option<&Hierarchy>,
    resources: &Resources<'_>,
    disjoint: Disjoint<'_>,
    second: Option<(Node, Node)>,
    gap: f64,
) -> Answer {
    let (whole, Task { view, ends, workspace, budget }) = (task.instance(), task);
    let (second, mut filter) = (second.filter(|second| second != ends), view.filter.clone());
    if let Some(second) = second.filter(|_| disjoint.nodes) {
        for end in [ends.0, ends.1, second.0, second.1] {
            filter.no_transit.insert(end);
        }
    }
    let mut pairing = Pairing {
        resources,
        disjoint,
        second,
        hierarchy,
        gap,
        ties: view.graph.ties().under(gap),
        best: None,
        to_beat: Totals::UNBEATEN,
        lower_bound: Totals::default(),
        filter,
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
        self.prove(Totals {
            cost: if self.second.is_some() { least } else { 2 * least },
            delay: 0,
        });
        self.find_partner(whole, first)?;
        if !self.wants(Totals::default()) {
            return Ok(());
        }
        if self.second.is_some() {
            let filter = &self.filter.clone();
            return self.settle(Instance { view: View { filter, ..whole.view }, ..whole });
        }
        if self.best.is_none() && bridge::is_near_an_end(whole.view, first, self.budget)? {
            return Ok(());
        }
        let resources = self.resources.capped(COST, self.ties.dearest(self.to_beat.cost) - least);
        let tightest = resources.bounded().next().filter(|_| self.best.is_none()).unwrap_or(COST);
        let Self { hierarchy, workspace, budget, .. } = self;
        let indexed = indexed::corridor(whole, *hierarchy, &resources, workspace, budget)?;
        let wide = indexed.as_ref().map_or(whole, ReducedGraph::instance);
        let reduced = corridor::within_each(wide, &resources, tightest, workspace, budget)?;
        let reduced = reduced.expect("the corridor holds the first path");
        self.filter = Filter::default();
        self.settle(reduced.instance())
    }

    /// Steps 2 to 4.
    fn settle(&mut self, instance: Instance<'_>) -> Result<(), Stop> {
        let Some(multipliers) = self.relax(instance)? else { return Ok(()) };
        let is_small = instance.view.graph.arc_count() <= FEW_ARCS;
        // A shared-risk group can leave no pair at all, which branching is the quicker to show.
        let branch_first = is_small || (self.best.is_none() && self.disjoint.groups.is_some());
        let mut branches = None;
        let mut run = || {
            if self.second.is_none() {
                if branch_first {
                    let pause = BRANCHING_WORK + 2 * self.budget.work();
                    if branches
                        .insert(Branches::start(self, instance)?)
                        .run(self, instance, pause)?
                    {
                        return Ok(());
                    }
                }
                if Joint::solve(self, instance, &multipliers)? {
                    return Ok(());
                }
            }
            let branches = match &mut branches {
                Some(paused) => paused,
                none => none.insert(Branches::start(self, instance)?),
            };
            branches.run(self, instance, u64::MAX).map(drop)
        };
        let ended = run();
        self.budget.discard(branches);
        ended
    }

    /// Step 2. The best multipliers, or None if no wanted pair is left.
    fn relax(&mut self, instance: Instance<'_>) -> Result<Option<MultiplierVector>, Stop> {
        let (resources, view, own) =
            (self.resources, instance.view, (instance.source, instance.target));
        let (ends, mut first) = ([own, self.second.unwrap_or(own)], true);
        let network = flow::Network { view, ends, split_nodes: self.disjoint.nodes };
        let is_small = view.graph.arc_count() <= FEW_ARCS;
        // On a large graph only the first and the last flows are worth a search for a partner.
        let mut unpartnered = None;
        let tightest = maximise_bound(view.graph, resources, 2, |multipliers| {
            let (length, scratch) = (multipliers.length(resources), &mut self.workspace.backward);
            let found = if first {
                flow::cheapest_pair(network, self.ties, scratch, self.budget)?
            } else {
                flow::lightest_pair(network, length, scratch, self.budget)?
            };
            let Some(mut walks) = found.map(|flow| flow.walks) else { return Ok(None) };
            // The first flow may use an arc that alone breaks a limit, which `length` forbids.
            let weigh = |arc: &Arc| if first { multipliers.of(&[arc.cost]) } else { length(arc) };
            let weight = walks.iter().flatten().map(weigh).fold(0, Weight::saturating_add);
            if ends[0].1 == ends[1].1 {
                flow::balance(&mut walks);
            }
            let routes = [0, 1].map(|at| Route::from_walk(ends[at].0, walks[at].iter().copied()));
            let [one, other] = routes.each_ref().map(|route| resources.totals(route));
            let totals = one.iter().zip(other).map(|(one, other)| one.saturating_add(other));
            if std::mem::take(&mut first) {
                self.prove(routes[0].totals + routes[1].totals);
            }
            let bound = multipliers.cost_bound(weight, 2, resources).ceil() as Weight;
            self.prove(Totals { cost: bound, delay: 0 });

            let is_path = |route: &Route, target: Node| {
                route.nodes.last() == Some(&target)
                    && route.nodes.iter().take(route.edges.len()).skip(1).all(|&at| view.passes(at))
            };
            let admitted = routes
                .iter()
                .zip(ends)
                .filter(|(route, end)| is_path(route, end.1) && resources.admit(route));
            let admitted: Vec<_> = admitted.map(|(route, _)| route).collect();
            if admitted.len() == 2 && self.disjoint.shared(routes.each_ref()).is_empty() {
                self.offer(instance, routes.each_ref());
            }
            for route in admitted {
                if !is_small && self.best.is_some() {
                    unpartnered = Some(route.clone());
                } else if self.wants(Totals::default()) {
                    self.find_partner(instance, route)?;
                }
            }
            let known_cost = self.best.as_ref().map(|_| self.to_beat.cost);
            let cut = Cut { weight, totals: totals.collect(), known_cost };
            Ok(self.wants(Totals::default()).then_some(cut))
        })?;
        if let Some(route) = unpartnered.filter(|_| tightest.is_some()) {
            self.find_partner(instance, &route)?;
        }
        Ok(tightest)
    }
}
