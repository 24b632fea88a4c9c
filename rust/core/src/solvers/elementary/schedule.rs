//! The order of the passes, and what each one teaches the next.

use std::iter::once;

use super::label::EXTREME;
use super::local_search::LocalSearch;
use super::memory::Memory;
use super::model::{DELAY, LinkId};
use super::neighbours::Neighbours;
use super::pass;
use super::pass_state::Plan;
use super::settled::Settled;
use super::state::Solver;
use crate::graph::{Direction, Node};
use crate::runtime::{Budget, Stop};
use crate::search::bellman_ford::{CLOSED, Signed};

/// After a pass, the cycles of this many walks are forbidden, among the best so many. More save
/// passes, and make labels that were not needed.
const LESSONS: usize = 30;
const WALKS_LOOKED_AT: usize = 300;
/// Local search and beam passes each get one part of the work for this many in exact passes. A
/// better path shortens every later pass, but the best is often known early.
const EXACT_FOR_EACH_HEURISTIC: u64 = 12;
/// The work for each link that local search gets before the first exact pass, which is the widest.
const HEAD_START: u64 = 1;
/// The first trial ceiling is one part in this many of the way from a Lagrangian bound to the best
/// path, and each next step is twice as long. Labels grow fast with the ceiling, and a miss is cheap.
const FIRST_TRIAL: Signed = 32;
/// With more links, and long paths, the first beam pass costs more than the exact one after it.
const MOST_FOR_LONG_BEAM: usize = 10_000;

impl Solver<'_> {
    pub fn run(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        self.open(budget)?;
        if !self.weightings.is_empty() {
            self.try_low_ceilings(budget)?;
        }
        self.converge(budget)?;
        if self.goal.gap == 0.0 && self.goal.prove { self.break_ties(budget) } else { Ok(()) }
    }

    /// Finds the best path, and leaves in `last` a backward pass, unless there is no path.
    pub fn bound_every_path(&mut self, via: &[Node], budget: &mut Budget) -> Result<(), Stop> {
        self.open(budget)?;
        for &waypoint in via {
            let others = (0..self.model.node_count as Node).filter(|&node| node != waypoint);
            let everywhere: Vec<Node> = once(waypoint).chain(others).chain([waypoint]).collect();
            budget.spend(everywhere.len())?;
            self.memory.forbid(&everywhere);
        }
        self.converge(budget)?;
        let is_backward = |last: &Settled| last.direction == Direction::Backward;
        while self.found.best.is_some() && !self.last.as_ref().is_some_and(is_backward) {
            self.exact_pass(budget)?;
        }
        Ok(())
    }

    fn try_low_ceilings(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let width = self.found.ceiling().min(self.size).saturating_sub(self.lower_bound);
        let mut step = (width / FIRST_TRIAL).max(1);
        while !self.is_done() && self.lower_bound.saturating_add(step) < self.found.ceiling() {
            let links = self.links.clone();
            self.trial = self.lower_bound + step;
            self.converge(budget)?;
            if std::mem::replace(&mut self.trial, EXTREME) < self.found.ceiling() {
                (self.links, self.last) = (links, None);
            }
            step = step.saturating_mul(2);
        }
        Ok(())
    }

    fn converge(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let (mut beam_work, mut local_work) = (0, 0);
        let mut exact_work = EXACT_FOR_EACH_HEURISTIC * HEAD_START * self.links.len() as u64;
        let is_due = |work: u64, exact_work: u64| work * EXACT_FOR_EACH_HEURISTIC <= exact_work;
        let mut is_beam_stale = false;
        while !self.is_done() {
            let before = budget.work();
            if is_due(local_work, exact_work) && self.search_locally(budget)? {
                local_work += budget.work() - before;
            } else if std::mem::take(&mut is_beam_stale) && is_due(beam_work, exact_work) {
                self.beam_pass(&self.links.clone(), (self.ceiling(), 2), budget)?;
                beam_work += budget.work() - before;
            } else {
                self.lower_bound = self.exact_pass(budget)?.max(self.lower_bound);
                exact_work += budget.work() - before;
                is_beam_stale = true;
            }
        }
        Ok(())
    }

    /// Finds the first paths, and the first memory.
    fn open(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        for path in &self.model.frugal_paths {
            if path.iter().all(|&id| self.costs[id as usize] != CLOSED) {
                self.offer(path.clone());
            }
        }
        let is_long = self.model.has_long_paths();
        if let Some(&resource) = self.active.first().filter(|_| is_long && !self.is_done()) {
            self.weigh(resource, budget)?;
        }
        let neighbours = Neighbours::new(self.model, (&self.links, &self.costs), budget)?;
        let mut memory = Memory::new(self.model.node_count);
        neighbours.forbid_short_cycles(&mut memory, budget)?;
        // A beam pass looks back along the whole path of each label.
        if !is_long || (self.weightings.is_empty() && self.links.len() < MOST_FOR_LONG_BEAM) {
            let promising = neighbours.promising(budget)?;
            self.beam_pass(&promising, (self.found.worth_listing(), 1), budget)?;
        }
        self.memory = memory;
        Ok(())
    }

    /// Looks for a path as cheap as the best and faster, until there is none.
    fn break_ties(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let earliest = self.model.resources[DELAY].least(Direction::Forward);
        let soonest = earliest[self.model.target as usize];
        while let Some(best) = self.found.best.as_ref().filter(|best| best.delay > soonest) {
            self.deadline = best.delay - 1;
            if !self.active.contains(&DELAY) {
                self.active.push(DELAY);
            }
            if self.exact_pass(budget)? > self.found.ceiling() {
                break;
            }
        }
        Ok(())
    }

    /// One descent, by turns from a walk of the last pass and from the best path shaken. Returns
    /// whether there was anything to do.
    fn search_locally(&mut self, budget: &mut Budget) -> Result<bool, Stop> {
        if !LocalSearch::suits(self.model) {
            return Ok(false);
        }
        self.descents += 1;
        let best = self.found.best.as_ref().map(|best| &best.links);
        let start = if self.descents % 2 == 1 || best.is_none() { self.starts.pop() } else { None };
        let Some(walk) = start.as_ref().or(best) else { return Ok(false) };
        let first = self.active.first().copied();
        let local = match &mut self.local {
            Some(local) => local,
            none => none.insert(LocalSearch::new(self.model, &self.costs, first, budget)?),
        };
        let shake = start.is_none() && self.descents > 1;
        if let Some(path) = local.improve((walk, &self.costs), shake, budget)? {
            self.offer(path);
        }
        Ok(true)
    }

    fn pass(
        &mut self,
        (links, active): (&[LinkId], &[usize]),
        (ceiling, beam): (Signed, Option<usize>),
        budget: &mut Budget,
    ) -> (Settled, Result<bool, Stop>) {
        let weightings = if self.last.is_none() { &self.weightings[..] } else { &[] };
        let plain = Plan::new(self.model, (links, &self.costs), self.last.as_ref(), ceiling);
        let plan = Plan { active, deadline: self.deadline, beam, weightings, ..plain };
        let (settled, outcome) = pass::run(&plan, &mut self.memory, budget);
        self.labels += settled.trails.len() as u64;
        self.passes += 1;
        (settled, outcome)
    }

    fn beam_pass(
        &mut self,
        links: &[LinkId],
        (ceiling, beam): (Signed, usize),
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let mut active = self.active.clone();
        active.extend(self.model.binding().filter(|at| !self.active.contains(at)));
        let (mut settled, outcome) = self.pass((links, &active), (ceiling, Some(beam)), budget);
        let count = settled.rank(self.goal.count);
        for arrival in &settled.arrivals[..count] {
            let walk = settled.walk(arrival);
            let spent = budget.spend(4 * walk.len());
            self.offer(walk);
            spent?;
        }
        outcome.map(drop)
    }

    /// Returns a bound on the cost of any loop-free path that meets the deadline.
    fn exact_pass(&mut self, budget: &mut Budget) -> Result<Signed, Stop> {
        let (links, active, ceiling) = (self.links.clone(), self.active.clone(), self.ceiling());
        let (mut settled, outcome) = self.pass((&links, &active), (ceiling, None), budget);
        match outcome {
            Ok(true) => self.learn(&mut settled, budget)?,
            Ok(false) => return Ok(-EXTREME),
            Err(stop) => {
                budget.discard(settled);
                return Err(stop);
            }
        }
        let least = settled.arrivals.first().map_or(ceiling + 1, |arrival| arrival.cost);
        self.links = std::mem::take(&mut settled.used_links);
        self.last = Some(settled);
        Ok(least)
    }

    /// Takes the best walks that are paths within the limits, and rules out the others.
    fn learn(&mut self, settled: &mut Settled, budget: &mut Budget) -> Result<(), Stop> {
        let (model, count) = (self.model, settled.rank(WALKS_LOOKED_AT.max(self.goal.count)));
        let mut lessons = 0;
        self.starts.clear();
        for (rank, arrival) in settled.arrivals[..count].iter().enumerate() {
            if lessons >= LESSONS && rank >= self.goal.count {
                break;
            }
            let walk = settled.walk(arrival);
            budget.spend(4 * walk.len())?;
            // Walks that are next in rank are much alike.
            if rank % 4 == 0 && rank < WALKS_LOOKED_AT {
                self.starts.insert(0, walk.clone());
            }
            let nodes: Vec<Node> = walk.iter().map(|&id| model.links[id as usize].head).collect();
            let cycles = self.memory.cycles(&nodes);
            if cycles.is_empty() {
                let broken =
                    model.binding().find(|&at| rank == 0 && model.total(at, &walk).is_none());
                self.active.extend(broken);
                self.offer(walk);
            } else if arrival.cost <= self.found.ceiling() && lessons < LESSONS {
                let mut is_news = false;
                for (start, end) in cycles {
                    budget.spend(end - start)?;
                    is_news |= self.memory.forbid(&nodes[start..=end]);
                }
                lessons += usize::from(is_news);
            }
        }
        Ok(())
    }
}
