//! Line 1 of each heuristic, the least delay from every node, and the answer that it builds up.

use crate::graph::{Direction, INFINITE, Node, Route, View, Weight};
use crate::lagrange::Multiplier;
use crate::problem::{Answer, Query};
use crate::runtime::{Budget, Stop};
use crate::search::{Task, Tree};

/// A query that has a feasible path.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub view: View<'a>,
    pub query: Query,
    /// The fastest ways to the target, from the nodes that have one within the bound.
    pub fastest: &'a Tree,
}

impl Problem<'_> {
    /// The most delay that a label may have on entering `node`: the thesis's `T - D(v)`.
    #[inline]
    pub fn room(&self, node: Node) -> Option<Weight> {
        let enterable = self.view.passes(node) || node == self.query.target;
        let least_delay = if enterable { self.fastest.distance(node) } else { INFINITE };
        self.query.max_delay.checked_sub(least_delay)
    }
}

/// Runs `algorithm` if the query is feasible. Its answer starts as the fastest path, so that there
/// is one whenever it is stopped.
pub fn attempt(
    task: &mut Task,
    max_delay: Weight,
    algorithm: impl FnOnce(Problem<'_>, &mut Answer, &mut Budget) -> Result<(), Stop>,
) -> Answer {
    let (view, (source, target), query) = (task.view, task.ends, task.query(max_delay));
    let (search, budget) = (&mut task.workspace.backward, &mut *task.budget);
    let delay = Multiplier::DELAY.length();
    let stopped = search.grow(view, target, Direction::Backward, delay, max_delay, budget).err();
    let (fastest, mut answer) = (search.tree(), Answer { stopped, ..Answer::default() });
    if fastest.reaches(source) {
        answer.routes.push(Route::from_walk(source, fastest.walk(view.graph, source)));
        if stopped.is_none() {
            answer.stopped = algorithm(Problem { view, query, fastest }, &mut answer, budget).err();
        }
    }
    answer
}

/// Takes a feasible `route` if it is better than the answer's.
pub fn offer(answer: &mut Answer, route: Route) {
    if answer.routes.first().is_none_or(|known| route.totals < known.totals) {
        answer.routes = vec![route];
    }
}

/// Takes what a heuristic found. One that ran to its end answers with its own path, as in the
/// thesis, even where the fastest path is cheaper.
pub fn conclude(answer: &mut Answer, found: Option<Route>, outcome: Result<(), Stop>) {
    match found {
        Some(route) if outcome.is_ok() => answer.routes = vec![route],
        Some(route) => offer(answer, route),
        None => {}
    }
}
