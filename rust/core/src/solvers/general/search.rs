//! Step 3: finds the wanted paths in one layered graph.
//!
//! No one can tell beforehand whether labels or pulses will finish first, so they take turns with
//! growing shares of work, and the bounds are strengthened between turns.

use std::collections::HashMap;

use super::bounds::{Bounds, distances};
use super::labelling::{Labelling, Pass};
use super::layered::Layered;
use super::memory::Memory;
use super::pulse::{Prefer, Pulse};
use super::relaxation::relax;
use super::state::Solver;
use super::times::timetables;
use super::tolls::levy;
use crate::graph::{Arc, Direction, INFINITE, Node, Weight};
use crate::lagrange::MultiplierVector;
use crate::problem::{COST, DELAY, NO_BOUND};
use crate::runtime::Stop;
use crate::search::{Workspace, corridor};

/// The multipliers are good enough once the bound is within this share of a walk's cost.
const CLOSE: f64 = 0.001;
/// By how much the work of a turn grows. More wastes less on turns that are cut short, and more on
/// the search that is not going to finish.
const GROWTH: u64 = 4;
/// Labels finish as a rule where no lower limit stops dominance, so there they get this many times
/// the work.
const TRUST_IN_LABELS: u64 = 64;

impl Solver<'_, '_> {
    /// `layered` has every wanted path that costs less than `ceiling`. Proves that those have been
    /// offered, unless it finds no path for long and a wider graph may be of more use.
    pub(super) fn search(
        &mut self,
        mut layered: Layered,
        ceiling: Weight,
        workspace: &mut Workspace,
    ) -> Result<(), Stop> {
        let mut larger = None;
        let count = layered.graph.node_count();
        if count > workspace.numbers.len() {
            self.budget.reserve(count * 16 * size_of::<Weight>())?;
        }
        let workspace = if count > workspace.numbers.len() {
            larger.insert(Workspace::new(count))
        } else {
            workspace
        };
        if let Some(signed) = self.problem.signed {
            layered.lift(signed, self.budget)?;
        }
        let is_open = self.keep_in_time(&mut layered)?;
        if is_open
            && !self.try_pulses(&layered, ceiling, workspace)?
            && let Some(multipliers) = self.price(&mut layered, ceiling, workspace)?
        {
            let mut bounds =
                Bounds::new(&layered, self.problem, &mut workspace.backward, self.budget)?;
            bounds.add_multipliers(multipliers.clone(), &mut workspace.backward, self.budget)?;
            if !bounds.is_out_of_reach()
                && !self.take_turns(bounds, &multipliers, ceiling, workspace)?
            {
                return Ok(());
            }
        }
        self.shortlist.prove(ceiling);
        Ok(())
    }

    /// Whether pulses finish at once, under the plainest bounds.
    pub(super) fn try_pulses(
        &mut self,
        layered: &Layered,
        ceiling: Weight,
        workspace: &mut Workspace,
    ) -> Result<bool, Stop> {
        if !self.pulses_suit() || self.patience == 0 {
            return Ok(false);
        }
        let bounds = Bounds::new(layered, self.problem, &mut workspace.backward, self.budget)?;
        self.deepen_pulses(&bounds, ceiling, self.patience)
    }

    /// Whether loops can pay, which is when labels have most trouble with them.
    pub(super) fn pulses_suit(&self) -> bool {
        self.problem.has_lower_limits() || self.problem.signed.is_some()
    }

    /// Narrows the windows, and drops the arcs that no path takes in time. False if all go.
    fn keep_in_time(&mut self, layered: &mut Layered) -> Result<bool, Stop> {
        if layered.windows.is_empty() {
            return Ok(true);
        }
        let (whole, deadline) = (layered.instance(), self.problem.resources.most[DELAY]);
        let window = |node: Node| layered.windows[node as usize];
        let Some(tables) = timetables(&[whole], window, deadline, self.budget)? else {
            return Ok(false);
        };
        self.offer(&layered.unlayered(tables[0].fastest(whole)));
        let in_time = |_: &Layered, tail, arc: &Arc| {
            (tables[0].span(tail)?.opens + arc.delay <= tables[0].span(arc.head)?.closes)
                .then_some(arc.cost)
        };
        layered.rewrite(in_time, self.budget)?;
        for (node, window) in (0..).zip(&mut layered.windows) {
            window.closes = tables[0].span(node).map_or(0, |span| span.closes);
        }
        Ok(true)
    }

    /// Chooses the multipliers and the tolls. None if no path below `ceiling` is wanted.
    fn price(
        &mut self,
        layered: &mut Layered,
        ceiling: Weight,
        workspace: &mut Workspace,
    ) -> Result<Option<MultiplierVector>, Stop> {
        let (problem, resources) = (self.problem, layered.resources(self.problem));
        let Self { shortlist, budget, .. } = self;
        let offer = |walk: &[Arc]| {
            let route = problem.route(&layered.unlayered(walk.iter().copied()));
            route.into_iter().for_each(|route| shortlist.offer(route));
        };
        let whole = layered.instance();
        let Some(relaxed) = relax(&[whole], &resources, CLOSE, offer, (workspace, budget))? else {
            return Ok(None);
        };
        let bound = relaxed.bound.saturating_add(problem.bias()).saturating_sub(layered.all_tolls);
        shortlist.prove(bound.min(ceiling));
        let multipliers = relaxed.multipliers;
        if bound >= ceiling || shortlist.is_proven() {
            return Ok(None);
        }
        if !problem.legs_compete() || problem.signed.is_some() {
            return Ok(Some(multipliers));
        }
        let (length, limit) = (multipliers.length(&resources), multipliers.ceiling(&resources));
        let walk = corridor::shortest(whole, length, limit, workspace, budget)?.unwrap_or_default();
        let mut tree =
            |way| distances(layered, way, (length, NO_BOUND), &mut workspace.backward, budget);
        let (behind, ahead) = (tree(Direction::Forward)?, tree(Direction::Backward)?);
        // The trees must reach every node for the search to prove that there is no way around.
        let Some(tolls) =
            levy(layered, (&walk, &problem.terminals), length, [&behind, &ahead], budget)?
        else {
            return Ok(None);
        };
        let in_cost = |weight| {
            let [with, without] = [weight, 0].map(|at| multipliers.cost_bound(at, 1, &resources));
            (with - without) as Weight
        };
        let tolls: HashMap<_, _> =
            tolls.into_iter().map(|(node, toll)| (node, in_cost(toll))).collect();
        let sum = tolls.values().fold(0, |sum: Weight, &toll| sum.saturating_add(toll));
        let arcs = layered.graph.adjacency(Direction::Forward).arcs();
        let dearest = arcs.iter().fold(sum, |sum, arc| sum.saturating_add(arc.cost));
        if sum > 0 && dearest.min(resources.most[COST].saturating_add(sum)) < NO_BOUND {
            layered.charge(&tolls, |arc| arc.cost as i64, budget)?;
        }
        Ok(Some(multipliers.tilted(COST, 1.0, &layered.resources(problem))))
    }

    /// False if it gives up. It ends: the work grows until the pulses can try every path.
    fn take_turns(
        &mut self,
        mut bounds: Bounds<'_>,
        multipliers: &MultiplierVector,
        ceiling: Weight,
        workspace: &mut Workspace,
    ) -> Result<bool, Stop> {
        let (mut memory, graph) = (Memory::default(), &bounds.layered.graph);
        let size = (graph.arc_count() + graph.node_count()) as u64;
        let trust = if self.pulses_suit() { 1 } else { TRUST_IN_LABELS };
        for turn in 0.. {
            self.turn = self.turn.max(8 * size);
            let work = self.turn;
            bounds.add_detours(work, self.budget)?;
            let pulses_first = self.pulses_suit() && self.patience > 0;
            if (pulses_first && self.deepen_pulses(&bounds, ceiling, work)?)
                || self.label(&bounds, &mut memory, ceiling, work.saturating_mul(trust))?
                || self.dive(&bounds, ceiling, work)?
            {
                break;
            }
            self.turn = work.saturating_mul(GROWTH);
            if !self.shortlist.is_full() && ceiling < INFINITE {
                return Ok(false);
            }
            for metric in multipliers.priced().take(if turn == 0 { 3 } else { 0 }) {
                for times in [0.6, 1.6] {
                    let tilted = multipliers.tilted(metric, times, &bounds.resources);
                    bounds.add_multipliers(tilted, &mut workspace.backward, self.budget)?;
                }
            }
        }
        Ok(true)
    }

    /// Whether the labels finish within `work`.
    fn label(
        &mut self,
        bounds: &Bounds<'_>,
        memory: &mut Memory,
        ceiling: Weight,
        work: u64,
    ) -> Result<bool, Stop> {
        if self.has_two_metrics() {
            return self.label_by_cost(bounds, ceiling, work);
        }
        let end = self.budget.work().saturating_add(work);
        let mut search = Labelling::new(bounds, self.shortlist.count(), self.budget)?;
        let mut pass = Ok(Pass::Looped);
        while matches!(pass, Ok(Pass::Looped)) {
            pass = search.pass(memory, (ceiling, end), &mut self.shortlist, self.budget);
        }
        self.labels += search.made;
        if pass.is_err() {
            self.budget.discard(search.into_memory());
        }
        Ok(matches!(pass?, Pass::Finished))
    }

    /// Whether pulses finish within `work`, under ceilings that rise to `ceiling`.
    fn deepen_pulses(
        &mut self,
        bounds: &Bounds<'_>,
        ceiling: Weight,
        work: u64,
    ) -> Result<bool, Stop> {
        let (end, mut pulse) = (self.budget.work().saturating_add(work), Pulse::new(bounds));
        let (mut floor, mut step) = (0, bounds.layered.graph.typical_arc().cost / 2 + 1);
        let mut trial = self.shortlist.lower_bound;
        while floor < ceiling.min(self.shortlist.too_dear()) {
            let left = end.saturating_sub(self.budget.work());
            let ended = pulse.run(trial, Prefer::Cheap, left, &mut self.shortlist, self.budget);
            self.labels += std::mem::take(&mut pulse.steps);
            let Some(beyond) = ended? else { return Ok(false) };
            floor = beyond;
            self.shortlist.prove(floor.min(ceiling));
            trial = floor.saturating_add(step).min(ceiling);
            step = step.saturating_add(step / 2 + 1);
        }
        Ok(true)
    }

    /// Looks for better paths at any cost. Whether that tried them all within `work`.
    fn dive(&mut self, bounds: &Bounds<'_>, ceiling: Weight, work: u64) -> Result<bool, Stop> {
        let mut pulse = Pulse::new(bounds);
        let mut finished = false;
        for prefer in [Prefer::Cheap, Prefer::Fast] {
            if !finished && (prefer == Prefer::Cheap || !self.shortlist.is_full()) {
                let most = if self.shortlist.is_full() { ceiling } else { INFINITE };
                finished =
                    pulse.run(most, prefer, work, &mut self.shortlist, self.budget)?.is_some();
            }
        }
        self.labels += pulse.steps;
        Ok(finished)
    }
}
