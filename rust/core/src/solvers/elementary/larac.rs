//! Lagrangian bounds, for networks whose paths are long.
//!
//! There the first pass would make a whole Pareto front at every node. So the first resource is
//! moved into the cost, by the multipliers of LARAC, for passes that carry no resource and make few
//! labels. Those drop most links, and leave at each node a bound on the rest of a path. Floats only
//! choose the multipliers: any that are not negative give true bounds, since weights are rounded down.

use super::label::EXTREME;
use super::memory::Memory;
use super::model::LinkId;
use super::neighbours::Neighbours;
use super::pass;
use super::pass_state::Plan;
use super::settled::Settled;
use super::state::Solver;
use super::weighting::Weighting;
use crate::graph::Direction;
use crate::runtime::{Budget, Stop};
use crate::search::bellman_ford::Signed;

/// The most multipliers to try, and the last so many that prune labels. More cost time for each
/// link and each label, and prune a little more.
const MOST_TRIED: usize = 12;
const MOST_KEPT: usize = 3;
/// The work for each link after which a pass is given up. Under too small a multiplier, cycles pay
/// so well that only the resource itself would end them.
const PATIENCE: u64 = 100;
/// Multipliers that differ by less than this share give much the same bounds.
const ALIKE: f64 = 0.01;

/// What one multiplier showed.
enum Outcome {
    TooHard,
    NoPath,
    /// The cost and the amount of the lightest walk.
    Lightest(f64, f64),
}

impl Solver<'_> {
    /// Fills `weightings`, and improves the links, the lower bound and the paths.
    pub(super) fn weigh(&mut self, resource: usize, budget: &mut Budget) -> Result<(), Stop> {
        let amounts = &self.model.resources[resource].amounts;
        let sizes = self.links.iter().map(|&id| (self.costs[id as usize], amounts[id as usize]));
        let (cost, amount) =
            sizes.fold((1.0, 1.0), |sum, one| (sum.0 + one.0.abs() as f64, sum.1 + one.1 as f64));
        let (first, span) = (cost / amount, self.model.span(resource) as f64);
        let (mut multiplier, mut within, mut beyond) = (first, None, None);
        let (mut too_small, mut last_good) = (None, None);
        for _ in 0..MOST_TRIED {
            match self.try_multiplier(resource, multiplier, budget)? {
                Outcome::TooHard if too_small.is_some() => break,
                Outcome::TooHard => too_small = Some(multiplier),
                Outcome::NoPath => break,
                Outcome::Lightest(cost, amount) => {
                    *(if amount <= span { &mut within } else { &mut beyond }) =
                        Some((cost, amount));
                    last_good = Some(multiplier);
                }
            }
            let next = match (within, beyond) {
                (Some(within), Some(beyond)) => (within.0 - beyond.0) / (beyond.1 - within.1),
                (Some(_), None) if multiplier < first / 8.0 => 0.0,
                (Some(_), None) => multiplier / 2.0,
                (None, _) => multiplier * 4.0,
            };
            let halfway = too_small.zip(last_good).map(|(low, high)| f64::midpoint(low, high));
            let next = halfway.map_or(next, |halfway| next.max(halfway));
            let is_new = (next - multiplier).abs() > ALIKE * multiplier;
            if self.is_done() || !is_new || !(0.0..1e18).contains(&next) {
                break;
            }
            multiplier = next;
        }
        Ok(())
    }

    fn try_multiplier(
        &mut self,
        resource: usize,
        multiplier: f64,
        budget: &mut Budget,
    ) -> Result<Outcome, Stop> {
        let (model, span) = (self.model, self.model.span(resource));
        let limited = &model.resources[resource];
        let roof = limited.least(Direction::Forward)[model.source as usize] + span;
        let mut weighting = Weighting::new(multiplier, self.size, roof);
        let mut weights = budget.collect(std::iter::repeat_n(0, self.costs.len()))?;
        budget.each(self.links.iter().map(|&id| id as usize), |id| {
            weights[id] = weighting.weigh(self.costs[id], limited.amounts[id]);
        })?;
        let mut memory = Memory::new(model.node_count);
        Neighbours::new(model, (&self.links, &weights), budget)?
            .forbid_short_cycles(&mut memory, budget)?;

        let (mut last, mut lightest) = (None, Vec::new());
        for _ in [Direction::Forward, Direction::Backward] {
            let ceiling = weighting.weigh(self.found.ceiling(), span);
            let Some(mut settled) =
                self.weighted_pass((&weights, ceiling), last.as_ref(), &mut memory, budget)?
            else {
                return Ok(Outcome::TooHard);
            };
            if settled.rank(1) == 0 {
                self.lower_bound = self.lower_bound.max(self.found.ceiling() + 1);
                return Ok(Outcome::NoPath);
            }
            let bound = weighting.least_cost(settled.arrivals[0].cost, span);
            self.lower_bound = self.lower_bound.max(bound.min(self.found.ceiling() + 1));
            lightest = settled.walk(&settled.arrivals[0]);
            self.offer(model.without_loops(&lightest));
            self.links = std::mem::take(&mut settled.used_links);
            last = Some(settled);
        }
        weighting.rests = vec![EXTREME; model.node_count];
        if let Some(backward) = &last {
            weighting.rests[model.source as usize] = backward.arrivals[0].cost;
            budget.each(backward.trails.iter().zip(0..), |(trail, id)| {
                let rest = &mut weighting.rests[trail.node as usize];
                *rest = backward.label(id).0.min(*rest);
            })?;
        }
        self.weightings.insert(0, weighting);
        self.weightings.truncate(MOST_KEPT);
        let total = |of: &[i64]| lightest.iter().map(|&id: &LinkId| of[id as usize] as f64).sum();
        Ok(Outcome::Lightest(total(&self.costs), total(&limited.amounts)))
    }

    /// None if it takes too long.
    fn weighted_pass(
        &mut self,
        (costs, ceiling): (&[Signed], Signed),
        last: Option<&Settled>,
        memory: &mut Memory,
        budget: &mut Budget,
    ) -> Result<Option<Settled>, Stop> {
        let until = budget.work() + PATIENCE * (self.links.len() + self.model.node_count) as u64;
        let plan = Plan { until, ..Plan::new(self.model, (&self.links, costs), last, ceiling) };
        while budget.work() <= until {
            let (settled, outcome) = pass::run(&plan, memory, budget);
            self.labels += settled.trails.len() as u64;
            self.passes += 1;
            if outcome? {
                return Ok(Some(settled));
            }
        }
        Ok(None)
    }
}
