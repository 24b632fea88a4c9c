//! Step 2 of the exact solver: whole backward trees, on a stage that keeps shrinking.
//!
//! A tree makes the labels fewer, and labels improve the incumbent and so shrink the stage. No one
//! can tell beforehand which pays, so the two take turns of about equal work.

use super::label_setting::label;
use super::state::{Solver, Steps};
use crate::graph::{Graph, Totals, Weight};
use crate::lagrange::Weighting;
use crate::potentials::Guide;
use crate::runtime::Stop;
use crate::search::{Corridor, Narrowed, Region, Stage, Workspace};

/// The labels' first turn, in units of work for each node and arc of the stage.
const FIRST_EFFORT: u64 = 6;
/// The slack below which a corridor is cut before LARAC has ended.
const THIN: f64 = 0.02;
/// A stage is cut again only once its slack is this many times smaller.
const SHRINK: f64 = 3.0;
/// The flanks in the order of buying, as factors on the lead's weights of cost and delay.
const TILTS: [(Weight, Weight); 8] =
    [(1, 4), (4, 1), (1, 0), (0, 1), (8, 9), (9, 8), (1, 2), (2, 1)];

impl Solver<'_, '_> {
    /// `narrowed_at` is the slack at which the stage was cut out, and `guides` were grown on it.
    ///
    /// Each turn either uses up one of the hull's searches, or gives the labels four times the
    /// effort. After 32 turns of the second kind the effort has no limit, and the labels finish.
    pub(super) fn refine(
        &mut self,
        stage: Stage<'_>,
        mut narrowed_at: f64,
        mut guides: Vec<Guide>,
    ) -> Result<(), Stop> {
        let graph = stage.view.graph;
        let size = (graph.node_count() + graph.arc_count()) as u64;
        let (mut effort, mut steps) = (FIRST_EFFORT * size, Steps::Coarse);
        loop {
            self.budget.spend(1)?;
            let best = self.best.cost();
            let next = self.hull.next(best, graph);
            let tied = self.hull.least_cost.is_some_and(|least| best <= least);
            let Some(weighting) = next.or(self.hull.sharpest()).filter(|_| !tied) else {
                return self.break_tie(stage, &mut guides);
            };
            let Some(at) = self.guide(stage, weighting, &mut guides)? else { return Ok(()) };
            if next.is_some() {
                let found = guides[at]
                    .totals_from(graph, stage.source)
                    .expect("a guide reaches the source");
                self.hull.record(weighting, found);
            }
            let distance = guides[at].tree.distance(stage.source);
            if next.is_none()
                && self.aspire(
                    steps,
                    weighting,
                    distance,
                    graph,
                    &mut cut_by(&guides[at], stage),
                )?
            {
                return Ok(());
            }
            let Some(slack) = self.slack(weighting, distance, graph) else { return Ok(()) };
            if (slack.is_thin(THIN) || next.is_none()) && slack.share < narrowed_at / SHRINK {
                narrowed_at = slack.share;
                // A cut needs new guides, so those at hand first get the work of one tree.
                if (guides.len() > 1 && self.label(stage, &mut guides, size)?)
                    || self.cut_and_refine(
                        weighting,
                        distance,
                        graph,
                        &mut cut_by(&guides[at], stage),
                    )?
                {
                    return Ok(());
                }
            }
            if next.is_none() {
                let again = steps == Steps::Fine;
                if self.flank_and_label(stage, weighting, &mut guides, effort, again)? {
                    return Ok(());
                }
                (effort, steps) = (effort.saturating_mul(4), Steps::Fine);
            }
        }
    }

    /// Buys two more guides, unless the lead has one on each side and that may do, and labels.
    /// False if `effort` was not enough and there are guides left to buy.
    fn flank_and_label(
        &mut self,
        stage: Stage<'_>,
        lead: Weighting,
        guides: &mut Vec<Guide>,
        effort: u64,
        again: bool,
    ) -> Result<bool, Stop> {
        let graph = stage.view.graph;
        let is_lead = |guide: &Guide| guide.weighting == lead;
        if again || guides.first().is_some_and(is_lead) || guides.last().is_some_and(is_lead) {
            for _ in 0..2 {
                if let Some(flank) = self.missing_flank(lead, guides, graph)
                    && self.guide(stage, flank, guides)?.is_none()
                {
                    return Ok(true);
                }
            }
        }
        let effort = self.missing_flank(lead, guides, graph).map_or(u64::MAX, |_| effort);
        self.label(stage, guides, effort)
    }

    /// Labels with the sharpest guide in the lead. False if `effort` was not enough, or the stage
    /// has no such guide.
    fn label(&mut self, stage: Stage<'_>, guides: &mut [Guide], effort: u64) -> Result<bool, Stop> {
        let sharpest = self.hull.sharpest();
        let Some(lead) = guides.iter().position(|guide| Some(guide.weighting) == sharpest) else {
            return Ok(false);
        };
        label(stage, guides, lead, &mut self.best, effort, &mut self.labels, self.budget)
    }

    /// With the cost proven least of all, takes the fastest among the cheapest paths.
    fn break_tie(&mut self, stage: Stage<'_>, guides: &mut Vec<Guide>) -> Result<(), Stop> {
        let Some(at) = self.guide(stage, Weighting::COST, guides)? else { return Ok(()) };
        let least = self.best.ties.dearest(guides[at].tree.distance(stage.source));
        if let Narrowed::Region(cheapest) = cut_by(&guides[at], stage)(self, least, usize::MAX)? {
            self.guide(cheapest.stage(), Weighting::DELAY, &mut Vec::new())?;
        }
        Ok(())
    }

    /// The next weighting to buy beside `sharpest`. They prune the labels that have strayed too far
    /// to one side to make up for it.
    fn missing_flank(
        &self,
        sharpest: Weighting,
        guides: &[Guide],
        graph: &Graph,
    ) -> Option<Weighting> {
        let most = Totals { cost: self.best.to_beat.cost, delay: self.best.max_delay };
        let tilted = |(per_cost, per_delay): (Weight, Weight)| {
            Weighting::fitted(
                sharpest.per_cost.saturating_mul(per_cost),
                sharpest.per_delay.saturating_mul(per_delay),
                most,
                graph,
            )
        };
        let is_missing =
            |flank: &Weighting| guides.iter().all(|guide| guide.weighting.compare(*flank).is_ne());
        let weighting = |tilt| match tilt {
            (1, 0) => Weighting::COST,
            (0, 1) => Weighting::DELAY,
            _ => tilted(tilt),
        };
        TILTS.into_iter().map(weighting).find(is_missing)
    }

    /// The position of the guide for `weighting`, grown if it is new. None if no wanted path is
    /// left. The guides stay in order, from cost alone to delay alone.
    fn guide(
        &mut self,
        stage: Stage<'_>,
        weighting: Weighting,
        guides: &mut Vec<Guide>,
    ) -> Result<Option<usize>, Stop> {
        if let Some(at) = guides.iter().position(|guide| guide.weighting == weighting) {
            return Ok(Some(at));
        }
        let Some(ceiling) = self.best.ceiling(weighting) else { return Ok(None) };
        let Some(mut new) = Guide::grow(stage, weighting, ceiling, self.budget)? else {
            return Ok(None);
        };
        let distance = new.tree.distance(stage.source);
        let at = guides.partition_point(|guide| guide.weighting.compare(weighting).is_lt());
        self.best.offer_tree_path(stage, &mut new);
        for neighbour in guides.iter_mut().take(at + 1).skip(at.saturating_sub(1)) {
            self.best.offer_splice(stage, neighbour, &mut new);
            self.best.offer_splice(stage, &new, neighbour);
        }
        self.best.prove(weighting.cost_bound(distance, self.best.max_delay));
        guides.insert(at, new);
        Ok(self.slack(weighting, distance, stage.view.graph).map(|_| at))
    }
}

/// Cuts out the corridor around `guide`'s path, for a ceiling and the most nodes.
fn cut_by(
    guide: &Guide,
    stage: Stage<'_>,
) -> impl FnMut(&mut Solver, Weight, usize) -> Result<Narrowed, Stop> {
    move |solver, ceiling, most_nodes| {
        let Workspace { forward, numbers, .. } = &mut *solver.workspace;
        let to_go = |node| guide.tree.distance(node);
        let corridor = Corridor { length: guide.weighting.length(), ceiling, to_go };
        Region::narrow(stage, corridor, most_nodes, (forward, numbers), solver.budget)
    }
}
