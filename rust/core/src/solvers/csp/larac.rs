//! Chooses each next multiplier by LARAC's rule, for as long as a better bound is worth a search.
//!
//! Any multiplier gives a valid bound, so the choice affects only the speed. Time and space are
//! O(1).

use crate::graph::{Graph, Totals, Weight};
use crate::lagrange::{Bracket, Multiplier};

/// Another search must be able to close more than this share of the gap. Less buys a tighter bound,
/// and so fewer labels, with more searches.
const LEAST_GAIN: f64 = 0.25;
/// After this many searches the labels take over, with whatever bound there is. Queries need about
/// ten. This count is what ends the Lagrangian loops; the floats below only choose their steps.
pub(super) const MOST_SEARCHES: usize = 48;

/// What is known of the lower convex hull of all paths' totals, near the bound.
#[derive(Clone, Copy)]
pub(super) struct Larac {
    /// Its `cheap` path is the `fast` one until one that is too slow is known.
    bracket: Bracket,
    /// The multipliers that found the bracket's cheap path and its fast one.
    found_by: [Multiplier; 2],
    pub least_cost: Option<Weight>,
    /// Of the multipliers with both cost and delay, the one with the best bound, and that bound.
    tightest: Option<(Multiplier, f64)>,
    /// The last multiplier, if it found no new path.
    fruitless: Option<Multiplier>,
    searches: usize,
}

impl Larac {
    pub fn new(fast: Totals, max_delay: Weight) -> Self {
        Self {
            bracket: Bracket { cheap: fast, fast, max_delay },
            found_by: [Multiplier::COST, Multiplier::DELAY],
            least_cost: None,
            tightest: None,
            fruitless: None,
            searches: 0,
        }
    }

    /// None only while [`Self::next`] has a multiplier, or if `least_cost` is within the bound.
    pub fn tightest(&self) -> Option<Multiplier> {
        self.tightest.map(|(multiplier, _)| multiplier)
    }

    /// None if no multiplier could close much of the gap below an incumbent that costs `best`, and
    /// always from [`MOST_SEARCHES`] on, once there is a [`Self::tightest`].
    pub fn next(&self, best: Weight, graph: &Graph) -> Option<Multiplier> {
        let Bracket { cheap, fast, max_delay } = self.bracket;
        if self.least_cost.is_some_and(|least| best <= least) {
            return None;
        }
        if self.searches >= MOST_SEARCHES && self.tightest.is_some() {
            return None;
        }
        if cheap.delay <= max_delay {
            return Some(Multiplier::COST);
        }
        let chord = self.bracket.multiplier(graph);
        let Some((_, bound)) = self.tightest else { return Some(chord) };
        // How far the bound lies from the cheap path's delay towards the fast one's.
        let along = (cheap.delay - max_delay) as f64 / (cheap.delay - fast.delay) as f64;
        let best_possible_bound =
            cheap.cost as f64 + along * fast.cost.saturating_sub(cheap.cost) as f64;
        // The optimum tends to lie within an arc's cost of the bound, however poor the incumbent.
        let gap = (best as f64 - bound).min(graph.typical_arc().cost as f64);
        if self.fruitless == Some(chord) || best_possible_bound - bound <= LEAST_GAIN * gap {
            return None;
        }
        Some(
            self.interpolated(chord, along, graph)
                .filter(|_| self.fruitless.is_none())
                .unwrap_or(chord),
        )
    }

    /// The chord's multiplier finds a path about midway between the bracket's two. When the bound
    /// is much nearer to one, this aims just past the bound instead, which saves halvings.
    fn interpolated(&self, chord: Multiplier, along: f64, graph: &Graph) -> Option<Multiplier> {
        let near = self.found_by[usize::from(along > 0.5)];
        let step = 2.0 * along.min(1.0 - along);
        if step > 0.5 || near.per_cost == 0 || near.per_delay == 0 {
            return None;
        }
        let slope =
            |multiplier: Multiplier| multiplier.per_delay as f64 / multiplier.per_cost as f64;
        let aimed = slope(near) * (slope(chord) / slope(near)).powf(2.0 * step);
        Some(Multiplier::sloped(aimed, self.bracket.corner(), graph))
    }

    /// Forgets what holds only in a corridor, on the way back to the wider `graph`, where this was
    /// `before`. The cheapest path may be another there, and the arcs may be too heavy for a
    /// multiplier that was fitted to the corridor's.
    pub fn leave_corridor(&mut self, before: Self, graph: &Graph) {
        self.least_cost = before.least_cost;
        if self.tightest().is_some_and(|multiplier| !multiplier.fits(graph.heaviest())) {
            *self = before;
        }
    }

    /// Takes in the totals of a shortest path under a multiplier in which cost counts.
    pub fn record(&mut self, multiplier: Multiplier, found: Totals) {
        let Bracket { cheap, max_delay, .. } = self.bracket;
        self.searches += 1;
        if multiplier == Multiplier::COST {
            self.least_cost = Some(found.cost);
        } else {
            let over = found.delay as f64 - max_delay as f64;
            let bound =
                found.cost as f64 + over * multiplier.per_delay as f64 / multiplier.per_cost as f64;
            if self.tightest.is_none_or(|(_, best)| bound >= best) {
                self.tightest = Some((multiplier, bound));
            }
        }
        if cheap.delay <= max_delay {
            self.bracket.cheap = found;
        } else if !self.bracket.tighten(multiplier, found) {
            self.fruitless = Some(multiplier);
            return;
        }
        self.fruitless = None;
        self.found_by[usize::from(found.delay <= max_delay)] = multiplier;
    }
}
