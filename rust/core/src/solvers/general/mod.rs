//! The cheapest loop-free paths under any mixture of upper and lower limits, waypoints, time
//! windows and negative costs.
//!
//! 1. **Prune** (`legs.rs`). Each leg loses the nodes that another cannot avoid (`cut_nodes.rs`),
//!    and those that it cannot pass in time (`times.rs`).
//! 2. **Reduce** (`relaxation.rs`). Lagrangian relaxation of the upper limits gives a lower bound.
//!    The paths that cost little more lie in a corridor along each leg, and those are joined into a
//!    layered graph (`layered.rs`). The ceiling on the cost rises until a path is found below it.
//! 3. **Search** (`search.rs`). Reverse trees (`bounds.rs`), tolls on contested nodes (`tolls.rs`)
//!    and tables for lower limits (`detours.rs`) prune two searches. Labels (`labelling.rs`, or
//!    `two_metrics.rs` if that suffices) do best where dominance holds, and pulses (`pulse.rs`)
//!    where loops would pay.
//!
//! It is exact because no step drops a wanted path below the ceiling, and the last ceiling is above
//! every wanted path. Even to find any path is NP-hard: time and space are those of some searches
//! as a rule, and exponential at worst.

mod bounds;
mod constraints;
mod cut_nodes;
mod detours;
mod fronts;
mod labelling;
mod layered;
mod legs;
mod memory;
mod negative_cycles;
mod pulse;
mod relaxation;
mod search;
mod shortlist;
mod state;
mod times;
mod tolls;
mod two_metrics;

use self::constraints::Problem;
pub use self::constraints::{Constraints, Window};
use self::layered::Layered;
use self::legs::{Legs, shares};
use self::relaxation::{Relaxation, relax};
use self::shortlist::{ANY_GAP, Shortlist};
use self::state::Solver;
use self::times::{fastest_walk, timetables};
use crate::graph::{Arc, INFINITE, View, Weight};
use crate::problem::{Answer, COST, DELAY, NO_BOUND};
use crate::runtime::Stop;
use crate::search::{ReducedGraph, Task, Workspace, corridor};

/// The work that pulses get before anything is done to help them, for each arc of the graph. It is
/// about what the help would cost.
const PATIENCE_PER_ARC: u64 = 64;
/// Up to this many arcs, pulses start on the whole graph, since corridors would cost more.
const SMALL: usize = 50_000;
/// Searches of the whole graph end once the bound is within this share of a walk's cost.
const CLOSE: f64 = 0.04;
/// The first ceiling is this share above that cost. More makes a wider corridor, and less often
/// needs a second.
const FIRST_MARGIN: f64 = 0.02;

/// Once a path is known within this factor of the bound, the corridors are narrow without timetables.
const FAIR: f64 = 1.3;

/// The `count` best paths, in the order of the tie rule. A positive `gap` is for one path.
///
/// Without `pulses_first`, small problems take the way of large ones. The answer is as good.
pub fn solve(
    task: &mut Task,
    constraints: &Constraints<'_>,
    (count, gap): (usize, f64),
    pulses_first: bool,
) -> Answer {
    let graph = task.view.graph;
    let Some(problem) = &Problem::new(graph, task.ends, constraints) else {
        return Answer::default();
    };
    // A share of a biased cost means nothing, unless any path will do.
    let gap = if problem.signed.is_some() && gap < ANY_GAP { 0.0 } else { gap };
    let mut shortlist = Shortlist::new(count, gap, graph.ties(), problem.bias());
    if let Some(signed) = problem.signed {
        let gains = signed
            .iter()
            .fold(0, |sum: Weight, &cost| sum.saturating_add(cost.min(0).unsigned_abs()));
        let legs = if problem.revisit { problem.terminals.len() - 1 } else { 1 };
        shortlist.prove(problem.bias().saturating_sub(gains.saturating_mul(legs as Weight)));
    }
    let patience = if pulses_first {
        PATIENCE_PER_ARC * (graph.arc_count().min(SMALL) as u64 + 64)
    } else {
        0
    };
    let mut solver =
        Solver { problem, shortlist, patience, turn: patience, labels: 0, budget: task.budget };
    let stopped = solver.run(task.view, task.workspace).err();
    let Solver { mut shortlist, labels, .. } = solver;
    if stopped.is_none() && shortlist.is_full() {
        shortlist.prove(INFINITE);
    }
    let (bound, mut routes) = (shortlist.lower_bound, shortlist.into_routes());
    routes.iter_mut().for_each(|route| route.totals.delay += problem.departure);
    let lower_bound = routes.first().map_or(bound, |best| best.totals.cost.min(bound));
    Answer { routes, lower_bound, stopped, labels, ..Answer::default() }
}

impl Solver<'_, '_> {
    fn run(&mut self, view: View<'_>, workspace: &mut Workspace) -> Result<(), Stop> {
        let problem = self.problem;
        if problem.terminals.len() == 1 {
            self.offer(&[]);
            return Ok(());
        }
        let is_small = self.patience > 0 && view.graph.arc_count() <= SMALL;
        if is_small
            && let Some(whole) = Layered::borrow(view, problem)
            && self.try_pulses(&whole, INFINITE, workspace)?
        {
            return Ok(());
        }
        let Some(mut legs) = Legs::new(view, problem, self.budget)? else { return Ok(()) };
        if problem.legs_compete() && !legs.separate(problem, workspace, self.budget)? {
            return Ok(());
        }
        if let Some(costs) = problem.signed {
            if self.patience > 0 && self.try_enumeration(view, costs)? {
                return Ok(());
            }
            let whole = Layered::join(&legs.instances(), problem, self.budget)?;
            return self.search(whole, INFINITE, workspace);
        }
        if problem.has_windows() {
            // Without a deadline the timetables cover the whole graph, so they come last.
            let is_timeless = problem.resources.most[DELAY] >= NO_BOUND - 1;
            if is_timeless && !self.shortlist.takes_any() {
                let Some(relaxed) = self.relax_legs(&legs, workspace)? else { return Ok(()) };
                if !self.shortlist.is_full() && !self.offer_fastest(&legs)? {
                    return Ok(());
                }
                if self.shortlist.too_dear() as f64 <= relaxed.bound as f64 * FAIR {
                    return self.deepen(&legs, &relaxed, workspace);
                }
            }
            let is_settled = self.shortlist.takes_any()
                && (!self.offer_fastest(&legs)? || self.shortlist.is_proven());
            if is_settled || !self.keep_legs_in_time(&mut legs)? {
                return Ok(());
            }
        }
        match self.relax_legs(&legs, workspace)? {
            Some(relaxed) => self.deepen(&legs, &relaxed, workspace),
            None => Ok(()),
        }
    }

    fn relax_legs(
        &mut self,
        legs: &Legs<'_>,
        workspace: &mut Workspace,
    ) -> Result<Option<Relaxation>, Stop> {
        let Self { problem, shortlist, budget, .. } = self;
        let offer =
            |walk: &[Arc]| problem.route(walk).into_iter().for_each(|route| shortlist.offer(route));
        relax(&legs.instances(), &problem.resources, CLOSE, offer, (workspace, budget))
    }

    /// False if no walk is in time.
    fn offer_fastest(&mut self, legs: &Legs<'_>) -> Result<bool, Stop> {
        let (problem, deadline) = (self.problem, self.problem.resources.most[DELAY]);
        let window = |node| problem.window(node);
        let walk = fastest_walk(&legs.instances(), window, deadline, self.budget)?;
        Ok(walk.map(|walk| self.offer(&walk)).is_some())
    }

    /// False if no walk is in time.
    fn keep_legs_in_time(&mut self, legs: &mut Legs<'_>) -> Result<bool, Stop> {
        let (problem, instances) = (self.problem, legs.instances());
        let deadline = problem.resources.most[DELAY];
        let Some(tables) =
            timetables(&instances, |node| problem.window(node), deadline, self.budget)?
        else {
            return Ok(false);
        };
        let fastest = tables.iter().zip(instances).flat_map(|(table, leg)| table.fastest(leg));
        self.offer(&fastest.collect::<Vec<_>>());
        legs.keep_to(&tables, self.budget)?;
        Ok(true)
    }

    /// Step 2. It ends: the step triples until there is no ceiling, and that search is complete.
    fn deepen(
        &mut self,
        legs: &Legs<'_>,
        relaxed: &Relaxation,
        workspace: &mut Workspace,
    ) -> Result<(), Stop> {
        let (legs, resources) = (legs.instances(), &self.problem.resources);
        let typical = legs[0].view.graph.typical_arc().cost;
        self.shortlist.prove(relaxed.bound);
        let near = (relaxed.bound as f64 * (1.0 + CLOSE)) as Weight;
        let mut floor = relaxed.within.map_or(relaxed.bound, |cost| cost.min(near));
        let mut step = ((floor as f64 * FIRST_MARGIN) as Weight).max(typical);
        while !self.shortlist.is_proven() {
            self.budget.spend(1)?;
            // Far above the bound a ceiling prunes little, and only adds rounds.
            let is_near = step / 8 <= relaxed.bound.max(typical) && floor < NO_BOUND;
            let trial = if is_near { floor.saturating_add(step) } else { INFINITE };
            let ceiling = trial.min(self.shortlist.too_dear());
            let multipliers = &relaxed.multipliers;
            let heaviest = multipliers.ceiling(&resources.capped(COST, ceiling - 1));
            let (length, mut corridors) = (multipliers.length(resources), Vec::new());
            for (&leg, share) in
                legs.iter().zip(shares(&relaxed.weights, heaviest).into_iter().flatten())
            {
                corridors.extend(corridor::within(leg, length, share, workspace, self.budget)?);
            }
            if corridors.len() == legs.len() {
                let reduced: Vec<_> = corridors.iter().map(ReducedGraph::instance).collect();
                let layered = Layered::join(&reduced, self.problem, self.budget)?;
                drop(corridors);
                self.search(layered, ceiling, workspace)?;
            } else {
                self.shortlist.prove(ceiling);
            }
            (floor, step) = (ceiling, step.saturating_mul(3));
        }
        Ok(())
    }
}
