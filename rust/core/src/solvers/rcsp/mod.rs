//! The resource-constrained shortest path (RCSP): the cheapest path under any number of upper
//! bounds, by Lagrangian relaxation and labelling (after Beasley and Christofides, 1989).
//!
//! 1. The other constraints often do not bind, so the solver for delay alone is tried first.
//! 2. Cutting planes find Lagrange multipliers, a lower bound, and often a path. On a prepared
//!    graph they start from the corridor that the index leaves (`indexed.rs`).
//! 3. Under those multipliers, every path that costs little more than the bound lies in a thin
//!    corridor. A label search there finds the optimum, or raises the bound for a wider corridor
//!    (`thresholds.rs`).
//! 4. Where labels abound, the corridor is contracted (`links.rs`) and reduced under many more
//!    multipliers (`surrogates.rs`, `reduction.rs`), and labelled from both ends (`bidirectional.rs`).
//!
//! It is exact because each corridor holds every feasible path up to its threshold. The problem is
//! NP-hard: time and space are those of the labels, exponential at worst.

pub(crate) mod best;
mod bidirectional;
pub(super) mod indexed;
mod kd_tree;
pub(super) mod links;
pub(super) mod reduction;
mod splice;
mod surrogates;
mod thresholds;

use self::best::Best;
use self::links::LinkGraph;
use self::splice::Splicer;
pub(super) use self::thresholds::Thresholds;
use crate::graph::{Direction, Route, Totals, WEIGHT_CEILING, Weight};
use crate::index::Hierarchy;
use crate::labels::{LabelSearch, ResourceRules};
use crate::lagrange::{Cut, MultiplierVector, maximise_bound};
use crate::potentials::ResourcePotentials;
use crate::problem::{Answer, COST, DELAY, NO_BOUND, Resources, bound_that_proves};
use crate::runtime::{Budget, Stop};
use crate::search::{Instance, ReducedGraph, Task, Workspace, corridor};
use crate::solvers::csp;

/// Proving the optimum for delay alone can take all the time there is, so a path this close to it
/// is asked first whether the other constraints bind.
const PROBING_GAP: f64 = 0.02;
/// A corridor is copied out when wanted paths exceed the lightest by at most this share. More makes
/// later searches smaller sooner, for the price of copying a wider corridor.
const THIN: f64 = 0.04;
/// With this many labels more than arcs, the search from both ends is worth its longer set-up.
const FEW_LABELS: u64 = 1000;
/// More surrogate constraints prune more labels, and take longer for each link.
const LANES: usize = 64;

/// As [`csp::solve`], within all of `resources`.
pub fn solve(
    task: &mut Task,
    hierarchy: Option<&Hierarchy>,
    resources: &Resources<'_>,
    gap: f64,
) -> Answer {
    let max_delay = Some(resources.most[DELAY]).filter(|&most| most < NO_BOUND);
    let (whole, max_delay) = (task.instance(), max_delay.unwrap_or(WEIGHT_CEILING));
    if !resources.has_columns() {
        return csp::solve(task, hierarchy, max_delay, gap);
    }
    let mut solver = Solver::new(resources, gap, task.workspace, task.budget);
    let stopped = solver.run(whole, hierarchy, max_delay).err();
    let Solver { best, mut lower_bound, labels, .. } = solver;
    if let Some(Route { totals: Totals { cost, .. }, .. }) = best {
        let proven = if stopped.is_none() { bound_that_proves(cost, gap) } else { 0 };
        lower_bound = lower_bound.clamp(proven, cost);
    }
    Answer { routes: Vec::from_iter(best), lower_bound, stopped, labels, ..Answer::default() }
}

/// Its methods return `Ok` once no wanted path is left on the instance that they were given.
struct Solver<'a, 'b> {
    resources: &'a Resources<'a>,
    gap: f64,
    best: Option<Route>,
    lower_bound: Weight,
    labels: u64,
    /// For [`reduction::search`].
    hardest: u64,
    workspace: &'a mut Workspace,
    budget: &'a mut Budget<'b>,
}

impl<'a, 'b> Solver<'a, 'b> {
    fn new(
        resources: &'a Resources<'a>,
        gap: f64,
        workspace: &'a mut Workspace,
        budget: &'a mut Budget<'b>,
    ) -> Self {
        Self {
            resources,
            gap,
            best: None,
            lower_bound: 0,
            labels: 0,
            hardest: 0,
            workspace,
            budget,
        }
    }

    fn to_beat(&self) -> Totals {
        self.best.as_ref().map_or(Totals::UNBEATEN, |best| best.totals)
    }

    fn known_cost(&self) -> Option<Weight> {
        self.best.as_ref().map(|best| best.totals.cost)
    }

    /// The constraints, with the most that a path may cost to be of use. None if no path is.
    fn wanted(&self) -> Option<Resources<'a>> {
        let most = match self.known_cost() {
            None => self.resources.most[COST],
            Some(cost) if self.gap == 0.0 => cost,
            Some(cost) => bound_that_proves(cost, self.gap).checked_sub(1)?,
        };
        (self.lower_bound <= most).then(|| self.resources.capped(COST, most))
    }

    /// Returns whether `route` is within the constraints.
    fn offer(&mut self, route: Route) -> bool {
        let admitted = self.resources.admit(&route);
        if admitted && route.totals < self.to_beat() {
            self.best = Some(route);
        }
        admitted
    }

    fn run(
        &mut self,
        whole: Instance<'_>,
        hierarchy: Option<&Hierarchy>,
        max_delay: Weight,
    ) -> Result<(), Stop> {
        let mut splicer = Splicer::new(whole.view, self.resources);
        for gap in [self.gap.max(PROBING_GAP), self.gap] {
            let task = &mut Task::on(whole, self.workspace, self.budget);
            let answer = csp::solve(task, hierarchy, max_delay, gap);
            self.labels += answer.labels;
            self.lower_bound = self.lower_bound.max(answer.lower_bound);
            if gap == 0.0 && answer.stopped.is_none() {
                // A route that ties with the probe's may be dearer by a rounding error.
                self.best
                    .take_if(|_| answer.routes.iter().any(|route| self.resources.admit(route)));
            }
            let admitted = answer.routes.first().map(|route| self.offer(route.clone()));
            match (answer.stopped, admitted) {
                (Some(stop), _) => return Err(stop),
                (None, None) => return Ok(()),
                (None, Some(true)) if gap == self.gap => return Ok(()),
                (None, Some(true)) => {}
                (None, Some(false)) => {
                    splicer.add(&answer.routes[0], self.to_beat());
                    break;
                }
            }
        }
        self.relax(whole, hierarchy, splicer)?;
        self.break_rounded_ties(whole, hierarchy)
    }

    /// Takes the fastest of the paths whose cost ties with the optimum's only within rounding.
    /// Each turn finds a faster one, or ends.
    fn break_rounded_ties(
        &mut self,
        whole: Instance<'_>,
        hierarchy: Option<&Hierarchy>,
    ) -> Result<(), Stop> {
        let Totals { cost, .. } = self.to_beat();
        let dearest = whole.view.graph.ties().under(self.gap).dearest(cost);
        while dearest > cost
            && let Some(faster) = self.to_beat().delay.checked_sub(1)
        {
            self.lower_bound = cost;
            let resources = &self.resources.capped(COST, dearest).capped(DELAY, faster);
            let mut tied = Solver::new(resources, 0.0, self.workspace, self.budget);
            tied.lower_bound = cost;
            tied.relax(whole, hierarchy, Splicer::new(whole.view, resources))?;
            let Some(route) = tied.best else { break };
            self.best = Some(route);
        }
        Ok(())
    }

    /// Step 2, on an instance that shrinks as the bounds close.
    fn relax(
        &mut self,
        whole: Instance<'_>,
        hierarchy: Option<&Hierarchy>,
        mut splicer: Splicer<'_>,
    ) -> Result<(), Stop> {
        let resources = self.resources;
        let Some(wanted) = self.wanted() else { return Ok(()) };
        let mut reduced =
            indexed::corridor(whole, hierarchy, &wanted, self.workspace, self.budget)?;
        let mut thin = THIN;
        let tightest = maximise_bound(whole.view.graph, resources, 1, |multipliers| {
            let instance = reduced.as_ref().map_or(whole, ReducedGraph::instance);
            let Some(wanted) = self.wanted() else { return Ok(None) };
            let (length, ceiling) = (multipliers.length(resources), multipliers.ceiling(&wanted));
            let walk = corridor::shortest(instance, length, ceiling, self.workspace, self.budget)?;
            let Some(walk) = walk else { return Ok(None) };
            let weight = walk.iter().map(length).sum();
            let route = instance.route(walk);
            // The instance holds only the wanted paths, so it proves nothing beyond those.
            let bound = multipliers.cost_bound(weight, 1, resources).ceil() as Weight;
            self.lower_bound = self.lower_bound.max(bound.min(wanted.most[COST] + 1));
            self.offer(route.clone());
            if let Some(spliced) = splicer.add(&route, self.to_beat()) {
                self.offer(spliced);
            }
            self.budget.spend(16 * route.nodes.len())?;

            let Some(wanted) = self.wanted() else { return Ok(None) };
            let ceiling = multipliers.ceiling(&wanted);
            let slack = ceiling as f64 / weight.max(1) as f64 - 1.0;
            if slack < thin {
                let Self { workspace, budget, .. } = self;
                thin = slack / 4.0;
                reduced = corridor::around_shortest(instance, length, ceiling, workspace, budget)?;
                if reduced.is_none() {
                    return Ok(None);
                }
            }
            let (totals, known_cost) = (resources.totals(&route), self.known_cost());
            Ok(Some(Cut { weight, totals, known_cost }))
        })?;
        let instance = reduced.as_ref().map_or(whole, ReducedGraph::instance);
        tightest.map_or(Ok(()), |multipliers| self.deepen(instance, &multipliers))
    }

    /// Step 3, by threshold deepening: under rising ceilings on the cost.
    fn deepen(
        &mut self,
        instance: Instance<'_>,
        multipliers: &MultiplierVector,
    ) -> Result<(), Stop> {
        let mut thresholds =
            Thresholds::above(self.lower_bound, self.to_beat().cost, instance.view.graph);
        let mut labels_abound = false;
        while let Some(wanted) = self.wanted() {
            self.budget.spend(1)?;
            let trial = wanted.capped(COST, thresholds.next(wanted.most[COST]));
            let (length, ceiling) = (multipliers.length(&trial), multipliers.ceiling(&trial));
            let start = self.budget.work();
            let reduced = corridor::within(instance, length, ceiling, self.workspace, self.budget)?;
            let cut = self.budget.work();
            if let Some(reduced) = reduced {
                labels_abound = labels_abound
                    || !self.label_forward(reduced.instance(), &trial, multipliers)?;
                if labels_abound {
                    self.label_both_ways(reduced.instance(), &trial, multipliers)?;
                }
            }
            if self.wanted().is_none_or(|wanted| wanted.most[COST] <= trial.most[COST]) {
                break;
            }
            self.lower_bound = trial.most[COST] + 1;
            thresholds.record(cut - start, self.budget.work() - cut);
        }
        Ok(())
    }

    /// Step 4.
    fn label_both_ways(
        &mut self,
        instance: Instance<'_>,
        trial: &Resources<'_>,
        multipliers: &MultiplierVector,
    ) -> Result<(), Stop> {
        let (length, ceiling) = (multipliers.length(trial), multipliers.ceiling(trial));
        let metrics = (|arc: &_, metric| trial.amount(arc, metric), trial.most.clone());
        let graph = LinkGraph::of(instance, metrics, (length, ceiling), self.budget)?;
        let dearest = Totals { cost: self.resources.most[COST], ..Totals::UNBEATEN };
        let mut best = Best::new(self.to_beat().min(dearest), self.lower_bound, self.gap);
        let (factors, hardest) = (multipliers.factors(), &mut self.hardest);
        let ended = reduction::search::<LANES>(graph, factors, &mut best, hardest, self.budget);
        self.labels += best.labels;
        self.lower_bound = best.lower_bound;
        if let Some(parts) = best.parts {
            let arcs = instance.view.graph.adjacency(Direction::Forward).arcs();
            self.offer(instance.route(parts.into_iter().map(|part| arcs[part as usize])));
        }
        ended
    }

    /// Labels from the source alone, which takes little to set up. False if it gave up.
    fn label_forward(
        &mut self,
        instance: Instance<'_>,
        trial: &Resources<'_>,
        multipliers: &MultiplierVector,
    ) -> Result<bool, Stop> {
        let most_labels = FEW_LABELS + instance.view.graph.arc_count() as u64;
        let (sets, scratch) = ([multipliers.clone()], &mut self.workspace.backward);
        let potentials = ResourcePotentials::grow(instance, trial, sets, scratch, self.budget)?;
        let rules = ResourceRules::new(&potentials, trial.clone(), self.to_beat());
        let mut search = LabelSearch::new(instance, rules)?;
        let mut run = || {
            while let Some((label, node)) = search.next(self.budget)? {
                for potential in &potentials.lagrangian {
                    let completed = potential.complete(node, search.state(label), self.resources);
                    if completed.is_some_and(|totals| totals < self.to_beat()) {
                        let rest = potential.tree().walk(instance.view.graph, node);
                        self.budget.spend(rest.len())?;
                        self.offer(instance.route([search.walk(label), rest].concat()));
                        let Some(wanted) = self.wanted() else { return Ok(true) };
                        search.rules.to_beat = self.to_beat();
                        search.rules.cap(COST, wanted.most[COST]);
                    }
                }
                if search.label_count() > most_labels {
                    return Ok(false);
                }
            }
            Ok(true)
        };
        let ended = run();
        self.labels += search.label_count();
        if ended.is_err() {
            self.budget.discard(search.into_memory());
        }
        ended
    }
}
