//! Step 2: LARAC with whole reverse trees, on an instance that keeps shrinking.
//!
//! A tree makes the labels fewer, and labels improve the incumbent and so shrink the instance. No
//! one can tell beforehand which pays, so the two take turns of about equal work. Beside the
//! *primary* potential, whose multiplier gives the best bound, *auxiliary* ones have multipliers to
//! either side of it. Each tree takes one run of Dijkstra's algorithm and O(n) space, and reaches
//! every node of every wanted path.

use super::label_setting::label;
use super::reduce::Lightest;
use super::state::{Solver, Steps};
use crate::graph::{Graph, Totals, Weight};
use crate::lagrange::Multiplier;
use crate::potentials::ReverseTree;
use crate::runtime::Stop;
use crate::search::{Corridor, Instance, ReducedGraph, Reduction, Workspace};

/// The labels' first turn, in units of work for each node and arc of the instance. More spares
/// trees on easy queries, and wastes labels on hard ones.
const FIRST_EFFORT: u64 = 6;
/// The slack below which a corridor is cut before LARAC has ended. More makes the later trees
/// smaller sooner, for the price of copying a wider corridor.
const THIN: f64 = 0.02;
/// An instance is reduced again only once its slack is this many times smaller. Less keeps the
/// trees smaller, and copies and regrows them more often.
const SHRINK: f64 = 3.0;
/// The auxiliary multipliers in the order of use, as factors on the primary's two weights. Far ones
/// prune the most labels for a tree, and near ones finish the job.
const TILTS: [(Weight, Weight); 8] =
    [(1, 4), (4, 1), (1, 0), (0, 1), (8, 9), (9, 8), (1, 2), (2, 1)];

impl Solver<'_, '_> {
    /// `reduced_at` is the slack at which the instance was cut out, and `potentials` were grown on
    /// it.
    ///
    /// Each turn either uses up one of LARAC's searches, or gives the labels four times the
    /// effort. After 32 turns of the second kind the effort has no limit, and the labels finish.
    pub(super) fn refine(
        &mut self,
        instance: Instance<'_>,
        mut reduced_at: f64,
        mut potentials: Vec<ReverseTree>,
    ) -> Result<(), Stop> {
        let graph = instance.view.graph;
        let size = (graph.node_count() + graph.arc_count()) as u64;
        let (mut effort, mut steps) = (FIRST_EFFORT * size, Steps::Coarse);
        loop {
            self.budget.spend(1)?;
            let best = self.best.cost();
            let next = self.larac.next(best, graph);
            let tied = self.larac.least_cost.is_some_and(|least| best <= least);
            let Some(multiplier) = next.or(self.larac.tightest()).filter(|_| !tied) else {
                return self.break_tie(instance, &mut potentials);
            };
            let Some(at) = self.potential(instance, multiplier, &mut potentials)? else {
                return Ok(());
            };
            if next.is_some() {
                let found = potentials[at]
                    .totals_from(graph, instance.source)
                    .expect("a potential reaches the source");
                self.larac.record(multiplier, found);
            }
            let distance = potentials[at].tree.distance(instance.source);
            let lightest = Lightest { multiplier, distance, graph };
            if next.is_none()
                && self.deepen(steps, lightest, &mut cut_by(&potentials[at], instance))?
            {
                return Ok(());
            }
            let Some(slack) = self.slack(lightest) else { return Ok(()) };
            if (slack.is_thin(THIN) || next.is_none()) && slack.share < reduced_at / SHRINK {
                reduced_at = slack.share;
                // Reducing the graph discards the potentials, so first try labelling with them, for
                // as long as one tree would take.
                if (potentials.len() > 1 && self.label(instance, &mut potentials, size)?)
                    || self.cut_and_refine(lightest, &mut cut_by(&potentials[at], instance))?
                {
                    return Ok(());
                }
            }
            if next.is_none() {
                let again = steps == Steps::Fine;
                if self.extend_and_label(instance, multiplier, &mut potentials, effort, again)? {
                    return Ok(());
                }
                (effort, steps) = (effort.saturating_mul(4), Steps::Fine);
            }
        }
    }

    /// Grows two auxiliary potentials, unless one on each side is there and untried, and labels.
    /// False if `effort` was not enough and there are potentials left to grow.
    fn extend_and_label(
        &mut self,
        instance: Instance<'_>,
        primary: Multiplier,
        potentials: &mut Vec<ReverseTree>,
        effort: u64,
        again: bool,
    ) -> Result<bool, Stop> {
        let graph = instance.view.graph;
        let is_primary = |potential: &ReverseTree| potential.multiplier == primary;
        if again
            || potentials.first().is_some_and(is_primary)
            || potentials.last().is_some_and(is_primary)
        {
            for _ in 0..2 {
                if let Some(auxiliary) = self.missing_auxiliary(primary, potentials, graph)
                    && self.potential(instance, auxiliary, potentials)?.is_none()
                {
                    return Ok(true);
                }
            }
        }
        let effort =
            self.missing_auxiliary(primary, potentials, graph).map_or(u64::MAX, |_| effort);
        self.label(instance, potentials, effort)
    }

    /// Labels with the tightest potential as the primary. False if `effort` was not enough, or the
    /// instance has no such potential.
    fn label(
        &mut self,
        instance: Instance<'_>,
        potentials: &mut [ReverseTree],
        effort: u64,
    ) -> Result<bool, Stop> {
        let tightest = self.larac.tightest();
        let Some(primary) =
            potentials.iter().position(|potential| Some(potential.multiplier) == tightest)
        else {
            return Ok(false);
        };
        let effort = effort.min(self.give_up.saturating_sub(self.budget.work()));
        let Self { best, labels, budget, .. } = self;
        let ended = label(instance, potentials, primary, best, effort, labels, budget)?;
        self.gave_up = !ended && self.budget.work() >= self.give_up;
        if self.gave_up { Err(Stop::Time) } else { Ok(ended) }
    }

    /// With the cost proven least of all, takes the fastest among the cheapest paths.
    fn break_tie(
        &mut self,
        instance: Instance<'_>,
        potentials: &mut Vec<ReverseTree>,
    ) -> Result<(), Stop> {
        let Some(at) = self.potential(instance, Multiplier::COST, potentials)? else {
            return Ok(());
        };
        let least = self.best.ties.dearest(potentials[at].tree.distance(instance.source));
        if let Reduction::Graph(cheapest) =
            cut_by(&potentials[at], instance)(self, least, usize::MAX)?
        {
            self.potential(cheapest.instance(), Multiplier::DELAY, &mut Vec::new())?;
        }
        Ok(())
    }

    /// The next auxiliary multiplier beside `tightest`. They prune the labels that have strayed too
    /// far to one side to make up for it.
    fn missing_auxiliary(
        &self,
        tightest: Multiplier,
        potentials: &[ReverseTree],
        graph: &Graph,
    ) -> Option<Multiplier> {
        let most = Totals { cost: self.best.to_beat.cost, delay: self.best.max_delay };
        let tilted = |(per_cost, per_delay): (Weight, Weight)| {
            Multiplier::fitted(
                tightest.per_cost.saturating_mul(per_cost),
                tightest.per_delay.saturating_mul(per_delay),
                most,
                graph,
            )
        };
        let is_missing = |auxiliary: &Multiplier| {
            potentials.iter().all(|potential| potential.multiplier.compare(*auxiliary).is_ne())
        };
        let multiplier = |tilt| match tilt {
            (1, 0) => Multiplier::COST,
            (0, 1) => Multiplier::DELAY,
            _ => tilted(tilt),
        };
        TILTS.into_iter().map(multiplier).find(is_missing)
    }

    /// The position of the potential for `multiplier`, grown if it is new. None if no wanted path
    /// is left. The potentials stay in order, from cost alone to delay alone.
    fn potential(
        &mut self,
        instance: Instance<'_>,
        multiplier: Multiplier,
        potentials: &mut Vec<ReverseTree>,
    ) -> Result<Option<usize>, Stop> {
        if let Some(at) = potentials.iter().position(|potential| potential.multiplier == multiplier)
        {
            return Ok(Some(at));
        }
        let Some(ceiling) = self.best.ceiling(multiplier) else { return Ok(None) };
        let Some(mut new) = ReverseTree::grow(instance, multiplier, ceiling, self.budget)? else {
            return Ok(None);
        };
        let distance = new.tree.distance(instance.source);
        let at = potentials
            .partition_point(|potential| potential.multiplier.compare(multiplier).is_lt());
        self.best.offer_tree_path(instance, &mut new);
        for neighbour in potentials.iter_mut().take(at + 1).skip(at.saturating_sub(1)) {
            self.best.offer_splice(instance, neighbour, &mut new);
            self.best.offer_splice(instance, &new, neighbour);
        }
        self.best.prove(multiplier.cost_bound(distance, self.best.max_delay));
        potentials.insert(at, new);
        let lightest = Lightest { multiplier, distance, graph: instance.view.graph };
        Ok(self.slack(lightest).map(|_| at))
    }
}

/// Cuts out the corridor around `potential`'s path, for a ceiling and the most nodes.
fn cut_by(
    potential: &ReverseTree,
    instance: Instance<'_>,
) -> impl FnMut(&mut Solver, Weight, usize) -> Result<Reduction, Stop> {
    move |solver, ceiling, most_nodes| {
        let Workspace { forward, numbers, .. } = &mut *solver.workspace;
        let to_go = |node| potential.tree.distance(node);
        let corridor = Corridor { length: potential.multiplier.length(), ceiling, to_go };
        ReducedGraph::cut(instance, corridor, most_nodes, (forward, numbers), solver.budget)
    }
}
