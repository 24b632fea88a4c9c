//! Maximises the Lagrangian bound for any number of resources, by Kelley's cutting planes (1960).
//!
//! Each lightest answer found so far caps the bound that any multipliers could give. The master
//! linear program finds the multipliers with the highest cap, and the subproblem is solved under
//! those next. With one resource this is LARAC. Any multipliers give a valid bound, so only the
//! speed of a solver depends on the floats here. Time is that of [`MOST_SEARCHES`] subproblems at
//! most.

use super::master::solve_master;
use super::multiplier_vector::MultiplierVector;
use crate::graph::{Graph, Weight};
use crate::problem::{COST, DELAY, Resources};
use crate::runtime::Stop;

/// Multipliers are in units of a path's cost for a whole limit. They are held within a reach that
/// grows up to this, since the first few paths leave them unbounded.
const FURTHEST_REACH: f64 = 1e7;
/// This count is what ends every loop over multipliers, whatever the floats do.
const MOST_SEARCHES: usize = 60;

/// What the subproblem found under some multipliers: its lightest answer.
pub(crate) struct Cut {
    pub weight: Weight,
    /// Each metric's sum over the answer's paths.
    pub totals: Vec<Weight>,
    /// The cost of the best feasible answer known by now.
    pub known_cost: Option<Weight>,
}

/// Maximises the Lagrangian bound on answers of so many `paths`, and returns the multipliers that
/// gave the best. `subproblem` ends it early with None, when no answer is wanted any more.
pub(crate) fn maximise_bound(
    graph: &Graph,
    resources: &Resources<'_>,
    paths: u8,
    mut subproblem: impl FnMut(&MultiplierVector) -> Result<Option<Cut>, Stop>,
) -> Result<Option<MultiplierVector>, Stop> {
    let mut factors = vec![0.0; resources.width()];
    factors[COST] = 1.0;
    let mut multipliers = MultiplierVector::fitted(&factors, resources);
    let mut tightest = multipliers.clone();
    let typical = graph.typical(|arc| arc.cost);
    let least_unit = if typical > 0 { typical } else { graph.heaviest().cost.max(1) } as f64;
    let mut planes = Planes { resources, paths, found: vec![], least_unit, reach: 1.0, bound: 0.0 };
    for _ in 0..MOST_SEARCHES {
        let Some(cut) = subproblem(&multipliers)? else { return Ok(None) };
        let bound = multipliers.cost_bound(cut.weight, paths, resources);
        if bound > planes.bound {
            (planes.bound, tightest) = (bound, multipliers);
        }
        planes.found.push(cut.totals.iter().map(|&sum| sum as f64 / f64::from(paths)).collect());
        let Some(next) = planes.next(cut.known_cost) else { break };
        multipliers = next;
    }
    Ok(Some(tightest))
}

struct Planes<'a> {
    resources: &'a Resources<'a>,
    paths: u8,
    /// The mean totals of each answer so far.
    found: Vec<Vec<f64>>,
    /// Stands for a path's cost while all those found are next to free.
    least_unit: f64,
    reach: f64,
    bound: f64,
}

impl Planes<'_> {
    /// The set of multipliers to search under next. None when no other would close much of the gap
    /// between the bound and `known`, the cost of an answer.
    fn next(&mut self, known: Option<Weight>) -> Option<MultiplierVector> {
        if known.is_some_and(|cost| self.bound.ceil() >= cost as f64) {
            return None;
        }
        let most = |metric: usize| self.resources.most[metric].max(1) as f64;
        let broken: Vec<usize> = (DELAY..self.resources.width())
            .filter(|&metric| self.found.iter().any(|totals| totals[metric] > most(metric)))
            .collect();
        let unit = self.found.iter().fold(self.least_unit, |unit, totals| totals[COST].max(unit));
        let plane = |totals: &Vec<f64>| {
            let slopes = broken.iter().map(|&metric| totals[metric] / most(metric) - 1.0);
            (totals[COST] / unit, slopes.collect())
        };
        let planes: Vec<_> = self.found.iter().map(plane).collect();
        let (height, multipliers) = solve_master(&planes, broken.len(), self.reach);

        let hope = height * unit * f64::from(self.paths) - self.bound;
        let gap = known.map_or(0.0, |cost| cost as f64 - self.bound);
        if self.reach < FURTHEST_REACH && multipliers.iter().any(|&m| m > 0.99 * self.reach) {
            self.reach *= 4.0;
        } else if broken.is_empty() || hope <= (1e-5 * self.bound).max(0.01 * gap).max(0.01) {
            return None;
        }
        let mut factors = vec![0.0; self.resources.width()];
        factors[COST] = 1.0 / unit;
        for (&metric, multiplier) in broken.iter().zip(multipliers) {
            factors[metric] = multiplier / most(metric);
        }
        Some(MultiplierVector::fitted(&factors, self.resources))
    }
}
