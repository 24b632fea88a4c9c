//! LARAC (Jüttner, Szviatovszki, Mécs and Rajkó, 2001): Lagrangian relaxation alone.
//!
//! It finds shortest paths under weighted sums of cost and delay, until the two neighbours of the
//! bound on the lower convex hull are known. The feasible one is the answer, and each multiplier
//! proves a lower bound. It is not in the thesis. Time is that of about ten searches as a rule,
//! and space is O(n).

use super::problem::offer;
use crate::graph::{Graph, Route, Totals, Weight};
use crate::lagrange::{Bracket, Multiplier};
use crate::problem::{Answer, Query};
use crate::runtime::Stop;
use crate::search::{Found, Task, Workspace};

pub fn solve(task: &mut Task, max_delay: Weight) -> Answer {
    let (graph, query, mut answer) = (task.view.graph, task.query(max_delay), Answer::default());
    let (mut labels, mut sweeps) = (0, 0);
    let mut shortest = |multiplier: Multiplier, limit| {
        let walk = task.shortest(multiplier.length(), limit);
        let Workspace { forward, backward, .. } = &task.workspace;
        labels += (forward.reached().len() + backward.reached().len()) as u64;
        sweeps += 1;
        walk
    };
    let outcome = shortest(Multiplier::DELAY, max_delay).and_then(|fastest| {
        let Some(walk) = fastest else { return Ok(()) };
        offer(&mut answer, Route::from_walk(query.source, walk));
        relax(graph, query, &mut answer, shortest)
    });
    Answer { stopped: outcome.err(), labels, sweeps, ..answer }
}

/// Improves the path and the lower bound of an `answer` that has the fastest path.
///
/// `shortest` finds a shortest walk under a multiplier, among those that weigh at most a limit. No
/// feasible path that is as cheap as the answer's weighs more than that limit. Each turn narrows
/// the bracket or is the last.
pub(super) fn relax(
    graph: &Graph,
    query: Query,
    answer: &mut Answer,
    mut shortest: impl FnMut(Multiplier, Weight) -> Found,
) -> Result<(), Stop> {
    let (fast, max_delay) = (answer.routes[0].totals, query.max_delay);
    let mut try_out = |multiplier: Multiplier, corner: Totals| {
        let walk = shortest(multiplier, multiplier.of(corner))?;
        let route = Route::from_walk(query.source, walk.expect("a feasible path is within it"));
        let totals = route.totals;
        let bound = multiplier.cost_bound(multiplier.of(totals), max_delay);
        answer.lower_bound = answer.lower_bound.max(bound);
        if totals.delay <= max_delay {
            offer(answer, route);
        }
        Ok(totals)
    };
    let cheap = try_out(Multiplier::COST, fast)?;
    let mut bracket = Bracket { cheap, fast, max_delay };
    while cheap.delay > max_delay && bracket.cheap.cost < bracket.fast.cost {
        let multiplier = bracket.multiplier(graph);
        let found = try_out(multiplier, bracket.corner())?;
        if !bracket.tighten(multiplier, found) {
            break;
        }
    }
    Ok(())
}
