//! Runs the three steps on one graph.

use super::bound::{Opening, open};
use super::bounding_search::BoundingSearch;
use super::incumbent::Incumbent;
use super::state::Solver;
use crate::graph::{INFINITE, Weight};
use crate::lagrange::Multiplier;
use crate::problem::Answer;
use crate::search::Task;

/// What is asked of the solver, and what is known beforehand.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub max_delay: Weight,
    pub gap: f64,
    /// No feasible path costs less.
    pub least: Weight,
    /// A dearer path may be returned, but is not looked for or proven.
    pub threshold: Weight,
}

impl Goal {
    pub fn new(max_delay: Weight, gap: f64) -> Self {
        Self { max_delay, gap, least: 0, threshold: INFINITE }
    }
}

pub(super) fn solve_by(bounding: impl BoundingSearch, task: &mut Task, goal: Goal) -> Answer {
    try_by(bounding, task, goal, u64::MAX).0
}

/// If the labels give up after `effort`, the answer so far comes with the best multiplier.
pub(super) fn try_by(
    mut bounding: impl BoundingSearch,
    task: &mut Task,
    Goal { max_delay, gap, least, threshold }: Goal,
    effort: u64,
) -> (Answer, Option<Multiplier>) {
    let Opening { feasible, larac, last_search, potentials } =
        match open(&mut bounding, task, max_delay) {
            Ok(Some(opening)) => opening,
            ended => return (Answer { stopped: ended.err(), ..Answer::default() }, None),
        };
    let (instance, Task { view, workspace, budget, .. }) = (task.instance(), task);
    let mut best = Incumbent::new(feasible, max_delay, gap, view.graph);
    best.threshold = threshold;
    best.prove(least);
    let mut solver = Solver {
        best,
        larac,
        deepened: None,
        cuts: 0,
        labels: 0,
        give_up: budget.work().saturating_add(effort),
        gave_up: false,
        workspace,
        budget,
    };
    let stopped = solver.bound(bounding, instance, last_search, potentials).err();
    if stopped.is_none() {
        solver.best.prove(INFINITE);
    }
    let Incumbent { route, lower_bound, .. } = solver.best;
    let answer =
        Answer { routes: vec![route], lower_bound, stopped, labels: solver.labels, sweeps: 0 };
    (answer, solver.larac.tightest().filter(|_| solver.gave_up))
}
