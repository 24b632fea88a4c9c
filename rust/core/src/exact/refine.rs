//! Step 2 of the exact solver: whole backward trees, on a stage that keeps shrinking.

use super::labels::LabelSearch;
use super::{Solver, knob, slack};
use crate::budget::Stop;
use crate::graph::{Arc, Direction, INFINITE, Totals, Weight};
use crate::region::{Corridor, Narrowed, Region, Stage};
use crate::search::shortest_tree;
use crate::tree::{Tree, TreeTotals};
use crate::weighting::Weighting;
use crate::workspace::Workspace;

/// The shortest paths to the target under one weighting.
pub(super) struct Guide {
    pub weighting: Weighting,
    pub tree: Tree,
    pub totals: TreeTotals,
    /// The source's path.
    walk: Vec<Arc>,
}

impl Solver<'_, '_> {
    pub(super) fn refine(&mut self, stage: Stage<'_>) -> Result<(), Stop> {
        if knob("TRACE", 0.0) > 0.0 {
            eprintln!(
                "stage {} nodes {} arcs work {}",
                stage.view.graph.node_count(),
                stage.view.graph.arc_count(),
                self.budget.work()
            );
        }
        let mut guides = Vec::new();
        let mut thin = knob("THIN2", 0.02);
        while let Some(weighting) = self.hull.next(stage.view.graph) {
            let Some(at) = self.guide(stage, weighting, &mut guides)? else { return Ok(()) };
            let guide = &mut guides[at];
            self.hull
                .record(weighting, guide.totals.at(&guide.tree, stage.view.graph, stage.source));
            let Some(slack) = self.slack_of(stage, guide) else { return Ok(()) };
            if slack <= thin || self.hull.is_closed() {
                match self.narrow(stage, guide)? {
                    Narrowed::Empty => return Ok(()),
                    Narrowed::TooWide => thin = slack / 8.0,
                    Narrowed::Region(region) => {
                        drop(guides);
                        return self.refine(region.stage());
                    }
                }
            }
        }
        self.settle(stage, guides)
    }

    /// Labels the stage under rising aspirations, the last of which is none.
    fn settle(&mut self, stage: Stage<'_>, mut guides: Vec<Guide>) -> Result<(), Stop> {
        let sharpest = self.hull.latest;
        if !self.equip(stage, &mut guides)? {
            return Ok(());
        }
        let effort = knob("EFFORT", 2.0) as u64 * stage.view.graph.arc_count() as u64 + 2000;
        if self.label(stage, &mut guides, effort)? {
            return Ok(());
        }
        let mut step = ((self.best.route.totals.cost - self.best.lower_bound) as f64
            / knob("ASP", 8.0))
        .max(1.0);
        while self.best.aspiration == INFINITE {
            let aspiration = self.best.lower_bound.saturating_add(step as Weight - 1);
            let last = aspiration >= self.best.route.totals.cost;
            self.best.aspiration = aspiration;
            let Some(at) = self.guide(stage, sharpest, &mut guides)? else { unreachable!() };
            match self.narrow(stage, &guides[at])? {
                Narrowed::Empty => {}
                Narrowed::TooWide => drop(self.label(stage, &mut guides, u64::MAX)?),
                Narrowed::Region(region) => {
                    let mut guides = Vec::new();
                    if self.equip(region.stage(), &mut guides)? {
                        self.label(region.stage(), &mut guides, u64::MAX)?;
                    }
                }
            }
            self.best.prove(INFINITE);
            self.best.aspiration = INFINITE;
            if last || self.best.route.totals.cost <= aspiration {
                break;
            }
            step *= knob("GROW", 1.5);
        }
        Ok(())
    }

    /// Adds the guides that a label search needs. False if no wanted path is left.
    fn equip(&mut self, stage: Stage<'_>, guides: &mut Vec<Guide>) -> Result<bool, Stop> {
        for weighting in [self.hull.latest, Weighting::COST, Weighting::DELAY] {
            if self.guide(stage, weighting, guides)?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn label(&mut self, stage: Stage<'_>, guides: &mut [Guide], effort: u64) -> Result<bool, Stop> {
        let mut search = LabelSearch::new(stage, guides, self.budget)?;
        let ended = search.run(&mut self.best, effort, self.budget);
        search.hand_in(guides, &mut self.best);
        if knob("TRACE", 0.0) > 0.0 {
            eprintln!(
                "labels {} on {} nodes, ended {ended:?} best {:?} lb {} asp {} work {}",
                search.label_count(),
                stage.view.graph.node_count(),
                self.best.route.totals,
                self.best.lower_bound,
                self.best.aspiration,
                self.budget.work()
            );
        }
        self.labels += search.label_count();
        if ended.is_err() {
            self.budget.discard(search.into_memory());
        }
        ended
    }

    fn slack_of(&self, stage: Stage<'_>, guide: &Guide) -> Option<f64> {
        let distance = guide.tree.distance(stage.source);
        let ceiling = self.best.ceiling(guide.weighting).filter(|&ceiling| ceiling >= distance)?;
        Some(slack(ceiling, distance))
    }

    fn narrow(&mut self, stage: Stage<'_>, guide: &Guide) -> Result<Narrowed, Stop> {
        let Some(ceiling) = self.best.ceiling(guide.weighting) else { return Ok(Narrowed::Empty) };
        let Workspace { forward, numbers, .. } = &mut *self.workspace;
        let to_go = |node| guide.tree.distance(node);
        let corridor = Corridor { length: guide.weighting.length(), ceiling, to_go };
        Region::narrow(
            stage,
            corridor,
            stage.view.graph.node_count() / 2,
            (forward, numbers),
            self.budget,
        )
    }

    /// The position of the guide for `weighting`, grown if it is new. None if no wanted path is
    /// left. The guides stay in order, from cost alone to delay alone.
    fn guide(
        &mut self,
        stage: Stage<'_>,
        weighting: Weighting,
        guides: &mut Vec<Guide>,
    ) -> Result<Option<usize>, Stop> {
        let at = guides.partition_point(|guide| guide.weighting.compare(weighting).is_lt());
        if guides.get(at).is_some_and(|guide| guide.weighting == weighting) {
            return Ok(Some(at));
        }
        let Stage { view, source, target, .. } = stage;
        let Some(ceiling) = self.best.ceiling(weighting) else { return Ok(None) };
        let tree = shortest_tree(
            view,
            target,
            Direction::Backward,
            weighting.length(),
            ceiling,
            self.budget,
        )?;
        if !tree.reaches(source) {
            return Ok(None);
        }
        self.best.prove(weighting.cost_bound(tree.distance(source), self.best.max_delay));
        let walk = tree.walk(view.graph, source);
        self.best.offer(stage.route(walk.iter().copied()));
        guides.insert(at, Guide { weighting, tree, totals: TreeTotals::new(view.graph), walk });
        for neighbours in [at.wrapping_sub(1), at + 1].map(|other| [at, other]) {
            if let Ok([new, old]) = guides.get_disjoint_mut(neighbours) {
                self.splice(stage, &new.walk, old);
                self.splice(stage, &old.walk, new);
            }
        }
        if knob("TRACE", 0.0) > 0.0 {
            eprintln!(
                "tree {weighting:?} slack {:?} best {:?} lb {} work {}",
                self.slack_of(stage, &guides[at]),
                self.best.route.totals,
                self.best.lower_bound,
                self.budget.work()
            );
        }
        Ok(self.slack_of(stage, &guides[at]).map(|_| at))
    }

    /// Tries each start of `walk` with the rest taken from `guide`. Between a path that is too
    /// slow and one with delay to spare, some such splice comes close to the bound.
    fn splice(&mut self, stage: Stage<'_>, walk: &[Arc], guide: &mut Guide) {
        let graph = stage.view.graph;
        let mut so_far = Totals::default();
        let splices = walk.iter().enumerate().filter_map(|(step, arc)| {
            so_far = so_far + arc.totals();
            guide
                .tree
                .reaches(arc.head)
                .then(|| (so_far + guide.totals.at(&guide.tree, graph, arc.head), step))
        });
        if let Some((_, step)) = splices.filter(|&(totals, _)| self.best.is_beaten_by(totals)).min()
        {
            let rest = guide.tree.walk(graph, walk[step].head);
            self.best.offer(stage.route(walk[..=step].iter().copied().chain(rest)));
        }
    }
}
