//! The Pareto front between two nodes, from the shortcuts alone.
//!
//! A front lies close to its convex hull, so each of its paths is nearly the lightest in some
//! scalarisation. A sweep keeps the paths that are within a ceiling in at least one. What it finds
//! is a staircase, and a path that it missed would lie below one of that staircase's inner corners.
//! So if every corner is within a ceiling, the front is complete. Otherwise the ceilings rise
//! towards the corners, and after a fixed number of steps they reach them.

use super::eliminate::{DOWN, UP};
use super::hierarchy::Hierarchy;
use super::scalarisations::{DELAY_ALONE, Weights, each, fits, floats};
use super::staircase::{Meeting, Staircase, join};
use super::sweep::Sweeps;
use crate::graph::{Totals, WEIGHT_CEILING, Weight};
use crate::problem::{Answer, Query};
use crate::runtime::{Budget, Stop};
use crate::search::SCALARISATIONS;

/// How far above the least weights the first ceilings may lie, as a share of them, and the factor
/// from one sweep to the next. More takes fewer sweeps, of more labels.
const FIRST_SLACK: f32 = 0.001;
const GROWTH: f32 = 4.0;
/// After this many sweeps, the slack has no limit.
const LIMITED_SWEEPS: usize = 6;

impl Hierarchy {
    /// The front on the hierarchy's own view, cheapest first. None if it has a core.
    pub(crate) fn front(
        &self,
        Query { source, target, max_delay }: Query,
        budget: &mut Budget,
    ) -> Result<Option<Answer>, Stop> {
        let Some(mut sweeps) = Sweeps::new(self, (source, target), max_delay, budget)? else {
            return Ok(None);
        };
        if self.scalarisations.is_too_slow(&sweeps.distances(), max_delay) {
            return Ok(Some(Answer::default()));
        }
        let least = floats(&sweeps.distances());
        let mut slack = FIRST_SLACK * least.into_iter().fold(1.0, f32::max);
        let (mut wanted, mut front) = ([f32::INFINITY; SCALARISATIONS], Staircase::default());
        let most = Totals { cost: WEIGHT_CEILING, delay: max_delay };
        // Without a limit, one sweep finds a path if there is one, and the next reaches the corners.
        for round in 0..LIMITED_SWEEPS + 3 {
            slack = if round < LIMITED_SWEEPS { slack } else { f32::INFINITY };
            let ceiling: Weights = each(|k| wanted[k].min(least[k] + slack));
            sweeps.run::<true>(ceiling, most, budget)?;
            self.join_all(&sweeps, max_delay, &mut front, budget)?;
            let corners = || corners(&front, max_delay).map(|at| self.scalarisations.weigh(at));
            if corners().all(|corner| fits::<true>(&corner, &ceiling)) {
                let mut routes = Vec::with_capacity(front.0.len());
                for path in &front.0 {
                    budget.spend(path.hops as usize)?;
                    routes.push(sweeps.route(path));
                }
                return Ok(Some(sweeps.answer(routes)));
            }
            wanted = [f32::NEG_INFINITY; SCALARISATIONS];
            for corner in corners() {
                let excess = |k: usize| corner[k] - least[k];
                let nearest = (0..SCALARISATIONS).min_by(|&x, &y| excess(x).total_cmp(&excess(y)));
                let nearest = nearest.unwrap_or(DELAY_ALONE);
                wanted[nearest] = wanted[nearest].max(corner[nearest]);
            }
            slack *= GROWTH;
        }
        Ok(None)
    }

    fn join_all(
        &self,
        sweeps: &Sweeps,
        max_delay: Weight,
        front: &mut Staircase<Meeting>,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        // Earlier paths stay, to turn most others away. The last sweep finds them again or beats them.
        front.0.iter_mut().for_each(|path| path.hops = u32::MAX);
        for (depth, labels) in sweeps.meetings() {
            for (first, from_source) in labels[UP].iter().enumerate() {
                budget.spend(labels[DOWN].len())?;
                let mut position = front.position(from_source.totals + labels[DOWN][0].totals);
                for (second, from_target) in labels[DOWN].iter().enumerate() {
                    let totals = from_source.totals + from_target.totals;
                    position = front.position_from(position, totals);
                    if !front.dominates(position, totals)
                        && totals.delay <= max_delay
                        && totals.cost < WEIGHT_CEILING
                    {
                        position = front.insert(position, join(depth, labels, [first, second]));
                    }
                }
            }
        }
        Ok(())
    }
}

/// Each path within `max_delay` that `front` does not dominate is as good as one of these.
fn corners(front: &Staircase<Meeting>, max_delay: Weight) -> impl Iterator<Item = Totals> {
    let costs = front.0.iter().map(|path| path.totals.cost).chain([WEIGHT_CEILING]);
    let delays = [max_delay].into_iter().chain(front.0.iter().map(|path| path.totals.delay));
    costs.zip(delays).map(|(cost, delay)| Totals { cost, delay })
}
