//! Chooses Lagrangian multipliers for any number of resources, by Kelley's cutting planes (1960).
//!
//! Each shortest path found so far caps the bound that any multipliers could give. A small linear
//! program finds the multipliers with the highest cap, and the caller searches under those next.
//! With one limit this is LARAC. Only the speed of a solver depends on the floats here.

use super::master::solve_master;
use super::multiplier_vector::MultiplierVector;
use crate::graph::{Graph, Weight};
use crate::problem::{COST, DELAY, Resources};

/// Multipliers are in units of a path's cost for a whole limit. They are held within a reach that
/// grows up to this, since the first few paths leave them unbounded.
const FURTHEST_REACH: f64 = 1e7;
/// This count is what ends every loop over multipliers, whatever the floats do.
const MOST_SEARCHES: usize = 60;

pub(crate) struct CuttingPlanes<'a> {
    resources: &'a Resources<'a>,
    /// How many paths make one answer.
    paths: u8,
    /// The mean totals of each answer recorded.
    found: Vec<Vec<f64>>,
    /// Stands for a path's cost while all those found are next to free.
    least_unit: f64,
    reach: f64,
    bound: f64,
    /// The set of multipliers that gave the best bound.
    pub tightest: MultiplierVector,
}

impl<'a> CuttingPlanes<'a> {
    pub fn new(graph: &Graph, resources: &'a Resources<'a>, paths: u8) -> Self {
        let mut factors = vec![0.0; resources.width()];
        factors[COST] = 1.0;
        let tightest = MultiplierVector::fitted(&factors, resources);
        let typical = graph.typical(|arc| arc.cost);
        let least_unit = if typical > 0 { typical } else { graph.heaviest().cost.max(1) } as f64;
        Self { resources, paths, found: Vec::new(), least_unit, reach: 1.0, bound: 0.0, tightest }
    }

    /// No answer within the constraints costs less.
    pub fn bound(&self) -> Weight {
        self.bound.ceil() as Weight
    }

    /// Takes in the lightest answer under `multipliers`: its weight, and the sum of its paths' totals.
    pub fn record(&mut self, multipliers: MultiplierVector, weight: Weight, totals: &[Weight]) {
        let bound = multipliers.cost_bound(weight, self.paths, self.resources);
        if bound > self.bound {
            (self.bound, self.tightest) = (bound, multipliers);
        }
        self.found.push(totals.iter().map(|&sum| sum as f64 / f64::from(self.paths)).collect());
    }

    /// The set of multipliers to search under next. None when no other would close much of the gap between the
    /// bound and `known`, the cost of an answer.
    pub fn next(&mut self, known: Option<Weight>) -> Option<MultiplierVector> {
        if self.found.is_empty() {
            return Some(self.tightest.clone());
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
        (self.found.len() < MOST_SEARCHES)
            .then(|| MultiplierVector::fitted(&factors, self.resources))
    }
}
