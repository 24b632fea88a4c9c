//! The exact solver: a label-setting search under Lagrangian bounds.
//!
//! Trees cost more than labels on most queries, so the solver shrinks the graph before it labels.
//!
//! 1. It follows LARAC's weightings with searches that visit little (`scout`). Each gives a
//!    path, perhaps a better incumbent, and a lower bound.
//! 2. Once the bound is close, every better path lies in a thin corridor around the shortest
//!    one. The corridor is copied out, and LARAC goes on there with whole trees (`refine`).
//! 3. A label search over what is left settles the answer (`labels`).
//!
//! The problem is NP-hard: time and space are those of the labels, exponential at worst.

mod front;
mod guide;
mod hull;
mod incumbent;
mod labels;
mod refine;
mod scout;
mod sites;

use self::hull::Hull;
use self::incumbent::Incumbent;
use self::scout::{BothEnds, Guided, Scout};
use crate::budget::{Budget, Stop};
use crate::graph::{Arc, Graph, INFINITE, Weight};
use crate::hierarchy::Hierarchy;
use crate::lanes::Lanes;
use crate::query::{Answer, Query};
use crate::region::{Narrowed, Stage};
use crate::view::View;
use crate::weighting::Weighting;
use crate::workspace::Workspace;

pub(crate) fn knob(name: &str, default: f64) -> f64 {
    static ALL: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| {
        std::env::vars()
            .filter_map(|(k, v)| Some((k.strip_prefix("K_")?.to_string(), v.parse().ok()?)))
            .collect()
    });
    ALL.iter().find(|(k, _)| k == name).map_or(default, |&(_, v)| v)
}

/// Ends within this many typical arcs are solved sooner without a hierarchy than it starts up.
const NEAR: Weight = 24;

/// The cheapest path within the bound, and the fastest such. With a positive `gap`, any path
/// proven to cost at most `1 + gap` times the optimum.
pub fn solve(
    view: View<'_>,
    query: Query,
    gap: f64,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Answer {
    solve_by(BothEnds, view, query, gap, workspace, budget)
}

/// As [`solve`], with `lanes` that lead to the query's target.
pub fn solve_guided(
    view: View<'_>,
    lanes: &mut impl Lanes,
    query: Query,
    gap: f64,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Answer {
    solve_by(Guided(lanes), view, query, gap, workspace, budget)
}

/// As [`solve`], with the graph's hierarchy if it has one.
pub fn solve_prepared(
    view: View<'_>,
    hierarchy: Option<&Hierarchy>,
    query: Query,
    gap: f64,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Answer {
    let Some(hierarchy) = hierarchy else { return solve(view, query, gap, workspace, budget) };
    let near = view.graph.typical(|arc| arc.delay).saturating_mul(NEAR).min(query.max_delay);
    let fastest = BothEnds.shortest(stage(view, query), Weighting::DELAY, near, workspace, budget);
    if fastest != Ok(None) || near == query.max_delay {
        return solve_after(fastest, BothEnds, view, query, gap, workspace, budget);
    }
    let mut cache = std::mem::take(&mut workspace.lanes);
    let lanes = &mut hierarchy.towards(query.target, &mut cache);
    let answer = solve_guided(view, lanes, query, gap, workspace, budget);
    workspace.lanes = cache;
    answer
}

fn stage(view: View<'_>, query: Query) -> Stage<'_> {
    Stage { view, source: query.source, target: query.target, originals: None }
}

fn solve_by(
    mut scout: impl Scout,
    view: View<'_>,
    query: Query,
    gap: f64,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Answer {
    let fastest =
        scout.shortest(stage(view, query), Weighting::DELAY, query.max_delay, workspace, budget);
    solve_after(fastest, scout, view, query, gap, workspace, budget)
}

/// `fastest` is what `scout` has just found under the delay alone.
fn solve_after(
    fastest: Result<Option<Vec<Arc>>, Stop>,
    scout: impl Scout,
    view: View<'_>,
    query: Query,
    gap: f64,
    workspace: &mut Workspace,
    budget: &mut Budget,
) -> Answer {
    let stage = stage(view, query);
    let Ok(Some(walk)) = fastest else {
        return Answer { stopped: fastest.err(), ..Answer::default() };
    };
    let best = Incumbent::new(stage.route(walk), query.max_delay, gap, view.graph.lattice());
    let hull = Hull::new(best.route.totals, query.max_delay);
    let mut solver = Solver { best, hull, labels: 0, workspace, budget };
    let stopped = solver.close_in(scout, stage).err();
    if stopped.is_none() {
        solver.best.prove(INFINITE);
    }
    let Incumbent { route, lower_bound, .. } = solver.best;
    Answer { routes: vec![route], lower_bound, stopped, labels: solver.labels, sweeps: 0 }
}

/// Its methods return `Ok` once no wanted path is left on the stage that they were given.
struct Solver<'a, 'b> {
    best: Incumbent,
    hull: Hull,
    labels: u64,
    workspace: &'a mut Workspace,
    budget: &'a mut Budget<'b>,
}

/// How much longer than the shortest path a wanted one may be.
#[derive(Clone, Copy, Debug)]
struct Slack {
    /// The most that it weighs.
    ceiling: Weight,
    /// As a share of the shortest.
    share: f64,
    /// In typical arcs.
    arcs: f64,
}

impl Slack {
    /// Whether the corridor is likely to have few of the nodes, or few of their arcs.
    fn is_thin(self, share: f64) -> bool {
        self.share <= share || self.arcs <= knob("ARCS", 1.0)
    }

    /// The most nodes at which the corridor is still worth copying.
    fn most_nodes(self, graph: &Graph) -> usize {
        let with_few_arcs_each = (graph.node_count() + graph.arc_count()) / 7;
        (graph.node_count() / 2).max(if self.arcs <= 2.0 * knob("ARCS", 1.0) {
            with_few_arcs_each
        } else {
            0
        })
    }
}

impl Solver<'_, '_> {
    /// None if no path that weighs `distance` or more is wanted.
    fn slack(&self, weighting: Weighting, distance: Weight, graph: &Graph) -> Option<Slack> {
        let ceiling = self.best.ceiling(weighting)?;
        let slack = ceiling.checked_sub(distance)? as f64;
        let typical = graph.typical(weighting.length());
        Some(Slack {
            ceiling,
            share: slack / distance.max(1) as f64,
            arcs: slack / typical.max(1) as f64,
        })
    }

    /// Refines the corridor that `cut` gives for a ceiling and a number of nodes. False if it is
    /// too wide.
    fn cut_and_refine(
        &mut self,
        weighting: Weighting,
        distance: Weight,
        graph: &Graph,
        cut: &mut impl FnMut(&mut Self, Weight, usize) -> Result<Narrowed, Stop>,
    ) -> Result<bool, Stop> {
        let Some(slack) = self.slack(weighting, distance, graph) else { return Ok(true) };
        match cut(self, slack.ceiling, slack.most_nodes(graph))? {
            Narrowed::Empty => Ok(true),
            Narrowed::TooWide => Ok(false),
            Narrowed::Region(region) => self.refine(region.stage(), slack.share).map(|()| true),
        }
    }

    /// Tries ever wider corridors that are thinner than the incumbent allows. False if none of
    /// them had the optimum.
    fn aspire(
        &mut self,
        weighting: Weighting,
        distance: Weight,
        graph: &Graph,
        cut: &mut impl FnMut(&mut Self, Weight, usize) -> Result<Narrowed, Stop>,
    ) -> Result<bool, Stop> {
        if self.best.aspiration != INFINITE || self.hull.sharpest().is_none() {
            return Ok(false);
        }
        let mut step = (graph.typical(|arc| arc.cost) as f64 * knob("ASP", 3.0)).max(1.0) as Weight;
        while (self.best.route.totals.cost - self.best.lower_bound) / 2 > step {
            let aspiration = self.best.lower_bound + step;
            self.best.aspiration = aspiration;
            let searched = self.cut_and_refine(weighting, distance, graph, cut)?;
            if searched {
                self.best.prove(INFINITE);
            }
            self.best.aspiration = INFINITE;
            if !searched || self.best.route.totals.cost <= aspiration {
                return Ok(searched);
            }
            step *= 2;
        }
        Ok(false)
    }

    /// Step 1.
    fn close_in<S: Scout>(&mut self, mut scout: S, stage: Stage<'_>) -> Result<(), Stop> {
        let graph = stage.view.graph;
        let (mut weighting, mut distance) = (Weighting::DELAY, self.best.route.totals.delay);
        while let Some(slack) = self.slack(weighting, distance, graph) {
            let covered = S::covered(self.workspace);
            if knob("TRACE", 0.0) > 0.0 {
                eprintln!(
                    "both {:.4} {slack:.5?} covered {covered} work {}",
                    weighting.per_delay as f64 / weighting.per_cost as f64,
                    self.budget.work()
                );
            }
            // A search that covers the graph costs as much as a tree, which is worth more.
            if covered as f64 > knob("COVER", 0.75) * graph.node_count() as f64 {
                return self.refine(stage, f64::INFINITY);
            }
            let next = self
                .hull
                .next(self.best.route.totals.cost, graph)
                .filter(|_| !slack.is_thin(S::thin()));
            let Some(next) = next else {
                let mut cut = |solver: &mut Self, ceiling, _| {
                    scout.corridor(stage, weighting, ceiling, solver.workspace, solver.budget)
                };
                let ended = (S::CUTS_AGAIN && self.aspire(weighting, distance, graph, &mut cut)?)
                    || self.cut_and_refine(weighting, distance, graph, &mut cut)?;
                return if ended { Ok(()) } else { self.refine(stage, slack.share) };
            };
            let Some(ceiling) = self.best.ceiling(next) else { break };
            let Some(walk) = scout.shortest(stage, next, ceiling, self.workspace, self.budget)?
            else {
                break;
            };
            let route = stage.route(walk);
            (weighting, distance) = (next, next.of(route.totals));
            self.hull.record(weighting, route.totals);
            self.best.offer(route);
            self.best.prove(weighting.cost_bound(distance, self.best.max_delay));
        }
        Ok(())
    }
}
