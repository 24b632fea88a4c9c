//! Graph reduction: how thin a corridor to cut, whether cutting one pays, and threshold deepening.
//!
//! A corridor holds every wanted path, so solving it solves the instance. Under a threshold, only
//! paths up to that cost are wanted: the search finds the optimum, or proves that it costs more.

use super::state::{Solver, Steps};
use crate::graph::{Graph, INFINITE, Weight};
use crate::lagrange::Multiplier;
use crate::runtime::Stop;
use crate::search::Reduction;

/// Each threshold is this many times as far above the lower bound as the last. More takes fewer
/// rounds, and overshoots the optimum further in the last.
const GROWTH: Weight = 3;
/// A query cuts out no more corridors than this, which bounds how deeply they nest.
const MOST_CUTS: usize = 128;

/// The lightest path in `graph` weighs `distance` under `multiplier`.
#[derive(Clone, Copy)]
pub(super) struct Lightest<'a> {
    pub multiplier: Multiplier,
    pub distance: Weight,
    pub graph: &'a Graph,
}

/// How much longer than the shortest path a wanted one may be.
#[derive(Clone, Copy)]
pub(super) struct Slack {
    /// The most that it weighs.
    pub ceiling: Weight,
    /// As a share of the shortest.
    pub share: f64,
    /// In typical arcs.
    arcs: f64,
}

impl Slack {
    /// Whether the corridor is likely to have few of the nodes, or few of their arcs.
    pub(super) fn is_thin(self, share: f64) -> bool {
        self.share <= share || self.arcs <= 1.0
    }

    /// The most nodes at which the corridor is still worth copying.
    pub(super) fn most_nodes(self, graph: &Graph) -> usize {
        let with_few_arcs_each = (graph.node_count() + graph.arc_count()) / 7;
        (graph.node_count() / 2).max(if self.arcs <= 2.0 { with_few_arcs_each } else { 0 })
    }
}

impl Solver<'_, '_> {
    /// None if even the lightest path is too heavy to be wanted.
    pub(super) fn slack(&self, lightest: Lightest<'_>) -> Option<Slack> {
        let Lightest { multiplier, distance, graph } = lightest;
        let ceiling = self.best.ceiling(multiplier)?;
        let slack = ceiling.checked_sub(distance)? as f64;
        let typical = multiplier.of_any(graph.typical_arc());
        Some(Slack { ceiling, share: slack / distance.max(1) as f64, arcs: slack / typical as f64 })
    }

    /// Refines the corridor that `cut` gives for a ceiling and a number of nodes. False if it is
    /// too wide.
    pub(super) fn cut_and_refine(
        &mut self,
        lightest: Lightest<'_>,
        cut: &mut impl FnMut(&mut Self, Weight, usize) -> Result<Reduction, Stop>,
    ) -> Result<bool, Stop> {
        let Some(slack) = self.slack(lightest) else { return Ok(true) };
        self.cuts += 1;
        if self.cuts > MOST_CUTS {
            return Ok(false);
        }
        match cut(self, slack.ceiling, slack.most_nodes(lightest.graph))? {
            Reduction::Empty => Ok(true),
            Reduction::TooWide => Ok(false),
            Reduction::Graph(reduced) => {
                self.refine(reduced.instance(), slack.share, Vec::new()).map(|()| true)
            }
        }
    }

    /// Tries ever wider corridors that are thinner than the incumbent allows. False if none of
    /// them had the optimum. Each tries again what the last one did, so a query does this once
    /// for each size of `steps`. The step triples each time, so there are 40 rounds at most.
    pub(super) fn deepen(
        &mut self,
        steps: Steps,
        lightest: Lightest<'_>,
        cut: &mut impl FnMut(&mut Self, Weight, usize) -> Result<Reduction, Stop>,
    ) -> Result<bool, Stop> {
        if self.larac.tightest().is_none() || self.deepened >= Some(steps) {
            return Ok(false);
        }
        self.deepened = Some(steps);
        let (typical, outer) = (lightest.graph.typical_arc().cost, self.best.threshold);
        let mut step = match steps {
            Steps::Coarse => typical + typical / 2,
            Steps::Fine => typical.div_ceil(8),
        };
        while self.best.cost().min(outer).saturating_sub(self.best.lower_bound) / 2 > step {
            self.budget.spend(1)?;
            let (threshold, larac) = (self.best.lower_bound + step, self.larac);
            self.best.threshold = threshold;
            let searched = self.cut_and_refine(lightest, cut)?;
            if searched {
                self.best.prove(INFINITE);
            }
            self.best.threshold = outer;
            self.larac.leave_corridor(larac, lightest.graph);
            if !searched || self.best.to_beat.cost <= threshold {
                return Ok(searched);
            }
            step = step.saturating_mul(GROWTH);
        }
        Ok(false)
    }
}
