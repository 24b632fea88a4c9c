//! The cheapest path within a delay bound, from the shortcuts alone, by threshold deepening.
//!
//! A sweep looks only for paths that cost no more than a threshold, a little above the Lagrangian
//! bound. It finds the optimum if that is within the threshold. Otherwise the threshold rises, and
//! after a fixed number of steps there is none.

use super::hierarchy::Hierarchy;
use super::staircase::best_join;
use super::sweep::Sweeps;
use crate::graph::{Graph, Route, Totals, WEIGHT_CEILING, Weight};
use crate::problem::{Answer, Query};
use crate::runtime::{Budget, Stop};

/// How far above the bound the first threshold lies. More takes fewer sweeps, of more labels.
const FIRST_STEP: f64 = 0.002;
/// See [`Thresholds::above`].
const GROWTH: [f64; 2] = [2.0, 8.0];
/// The work, for each unit of patience, after which the sweeps give up. Beyond it, a search under
/// the query's own multiplier is as a rule quicker.
const MOST_WORK: u64 = 500_000;

/// Trial ceilings on the cost, each further above a lower bound than the last.
pub(crate) struct Thresholds {
    least: f64,
    step: f64,
    growth: [f64; 2],
    taken: u32,
}

impl Thresholds {
    /// The first lies `share` above `least`, or a part of an arc's cost if that is more. That step
    /// grows five times by the first factor of `growth`, and then by the second. Larger factors
    /// take fewer rounds, and overshoot the optimum further in the last.
    pub(super) fn above(least: f64, share: f64, growth: [f64; 2], graph: &Graph) -> Self {
        let step = (least * share).max(graph.typical_arc().cost as f64 / 4.0);
        Self { least, step, growth, taken: 0 }
    }

    /// From the twelfth on it is [`WEIGHT_CEILING`], which is above every path.
    pub fn next(&mut self) -> Weight {
        let threshold = ((self.least + self.step) as Weight).min(WEIGHT_CEILING);
        self.taken += 1;
        self.step *= self.growth[usize::from(self.taken > 5)];
        if self.taken < 12 { threshold } else { WEIGHT_CEILING }
    }
}

impl Hierarchy {
    /// The answer on the hierarchy's own view, whose route has only its totals unless `unpack`. None
    /// if the hierarchy has a core, or the labels grew too many.
    pub(crate) fn cheapest(
        &self,
        graph: &Graph,
        Query { source, target, max_delay }: Query,
        unpack: bool,
        budget: &mut Budget,
    ) -> Result<Option<Answer>, Stop> {
        let Some(mut sweeps) = Sweeps::new(self, (source, target), max_delay, budget)? else {
            return Ok(None);
        };
        sweeps.give_up = budget.work().saturating_add(self.patience.saturating_mul(MOST_WORK));
        if self.scalarisations.is_too_slow(&sweeps.distances(), max_delay) {
            return Ok(Some(Answer::default()));
        }
        let least = self.scalarisations.least_cost(&sweeps.distances(), max_delay);
        let mut thresholds = Thresholds::above(least, FIRST_STEP, GROWTH, graph);
        let (ties, mut known) = (graph.ties(), WEIGHT_CEILING);
        let found = loop {
            let threshold = thresholds.next().min(known);
            let most =
                Totals { cost: ties.dearest(threshold).min(WEIGHT_CEILING), delay: max_delay };
            if !sweeps.run::<false>(self.scalarisations.weigh(most), most, budget)? {
                return Ok(None);
            }
            match best_join(sweeps.meetings(), max_delay, ties) {
                Some((cost, best)) if cost <= threshold => {
                    let bare = || Route { totals: best.totals, ..Route::default() };
                    break Some(if unpack { sweeps.route(&best) } else { bare() });
                }
                _ if threshold == WEIGHT_CEILING => break None,
                Some((cost, _)) => known = known.min(cost),
                None => {}
            }
        };
        let lower_bound = found.as_ref().map_or(0, |route| route.totals.cost);
        Ok(Some(Answer { lower_bound, ..sweeps.answer(found.into_iter().collect()) }))
    }
}
