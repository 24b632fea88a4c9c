//! Hassin's approximation scheme (1992; chapter 1 of the thesis): within `1 + ε` of the optimum.
//!
//! Dynamic program B is quick once costs are rounded down to multiples of a large step. A path has
//! at most h = n − 1 edges, so rounding hides at most h·(step − 1) of its cost. The least rounded
//! cost of a feasible path is thus a lower bound, and that path costs at most so much more.
//!
//! 1. Bracket the optimum: `L ≤ OPT ≤ U`. The fastest path gives U. L is 1, unless a path is free.
//! 2. While U > 4·L, test their geometric mean V with a step that hides at most V/2. Either no
//!    rounded cost is within V, and L passes V; or U falls to 1.5·V. As Lorenz and Raz (2001)
//!    noticed, these tests need not be as fine as ε.
//! 3. Solve with a step that hides at most ε·L.
//!
//! A test has O(n) rows and the last solve O(n/ε), so the time is O(m·n·(log log U + 1/ε)) queue
//! operations, whatever the weights. The space is O(m·n/ε) at worst, and as a rule far less, since
//! only the cells that improve on the row before are kept.

use super::problem::{Problem, attempt, offer};
use super::staircase::Staircase;
use crate::graph::{Arc, INFINITE, Weight};
use crate::problem::Answer;
use crate::runtime::{Budget, Stop};
use crate::search::Task;

/// The ratio U/L at which testing ends. A test takes a ratio r to 1.5·√r, so it must be above
/// 2.25. More saves a test, and makes the last solve finer than it need be.
const NARROW_ENOUGH: Weight = 4;

pub fn solve(task: &mut Task, max_delay: Weight, gap: f64) -> Answer {
    attempt(task, max_delay, |problem, answer, budget| {
        let hops = (problem.view.graph.node_count() as Weight - 1).max(1);
        let step_that_hides = |cost: Weight| (cost / hops).saturating_add(1);
        let bracket = |answer: &Answer| (answer.lower_bound, answer.routes[0].totals.cost);

        // With every cost rounded to nothing, this finds the cheapest of the fastest paths.
        solve_rounded(problem, INFINITE, 0, answer, budget)?;
        solve_rounded(problem, 1, 0, answer, budget)?;
        while let (lower, upper) = bracket(answer)
            && upper > lower.saturating_mul(NARROW_ENOUGH)
        {
            let mean = (u128::from(lower) * u128::from(upper)).isqrt() as Weight;
            solve_rounded(problem, step_that_hides(mean / 2), mean, answer, budget)?;
        }
        let (lower, upper) = bracket(answer);
        if lower < upper {
            // Rounded down, by more than the error of the floats.
            let allowed = (lower as f64 * gap * (1.0 - 1e-15)) as Weight;
            solve_rounded(problem, step_that_hides(allowed), upper, answer, budget)?;
        }
        Ok(())
    })
}

/// Dynamic program B on costs rounded down to multiples of `step`, up to a cost of `most`. It
/// either finds a path, or raises the lower bound above `most`.
fn solve_rounded(
    problem: Problem<'_>,
    step: Weight,
    most: Weight,
    answer: &mut Answer,
    budget: &mut Budget,
) -> Result<(), Stop> {
    let (split, last_row) = (|arc: &Arc| (arc.cost / step, arc.delay), most / step);
    let mut search = Staircase::new(problem, split, last_row, budget)?;
    let outcome = search.next_step(budget);
    answer.labels += search.steps();
    answer.sweeps += 1;
    let row = match outcome {
        Ok(Some((label, id))) => {
            offer(answer, search.route(id));
            label.spent
        }
        Ok(None) => last_row + 1,
        Err(stop) => {
            search.discard(budget);
            return Err(stop);
        }
    };
    answer.lower_bound = answer.lower_bound.max(row.saturating_mul(step));
    Ok(())
}
