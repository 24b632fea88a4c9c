//! Branch and bound over the paths of a few demands, which proves the optimum of a small problem.
//!
//! Demands are decided largest first. A branch is cut if it is no better than the best placement
//! even when each undecided demand gets the cheapest path that still fits, as if it were alone. Time
//! is exponential, so it gives up after a fixed amount of work. Space is that of the paths.

use super::candidates::{Choice, Score};
use super::loading::Loading;
use crate::runtime::{Budget, Stop};

/// More of either proves more problems, and wastes longer on those that it cannot.
const PATHS_OF_A_DEMAND: usize = 48;
const WORK: u64 = 1_000_000;

/// Improves on `best`, from an empty `loading`. Returns whether no placement is better.
pub fn solve(
    loading: &mut Loading,
    order: &[usize],
    best: &mut (Score, Vec<Choice>),
    budget: &mut Budget,
) -> Result<bool, Stop> {
    let give_up = budget.work().saturating_add(WORK);
    let listed_all = list_paths(loading, order, PATHS_OF_A_DEMAND, budget)?;
    let pathless = (0..loading.choices.len()).filter(|demand| !order.contains(demand));
    let score = loading.candidates.score(pathless.map(|demand| (demand, None)));
    Ok(branch(loading, order, score, best, give_up, budget)? && listed_all)
}

/// Makes each demand's `count` cheapest paths known. Returns whether there are no others.
pub fn list_paths(
    loading: &mut Loading,
    order: &[usize],
    count: usize,
    budget: &mut Budget,
) -> Result<bool, Stop> {
    let (give_up, mut listed_all) = (budget.work().saturating_add(WORK), true);
    for &demand in order {
        if budget.work() >= give_up {
            return Ok(false);
        }
        let wanted = loading.candidates.demands[demand];
        let routes = loading.links.few_cheapest(wanted.query, wanted.volume, count, budget)?;
        listed_all &= routes.len() < count;
        for route in routes {
            loading.candidates.add(demand, &route.edges, loading.links);
        }
    }
    Ok(listed_all)
}

/// False if it gave up.
fn branch(
    loading: &mut Loading,
    undecided: &[usize],
    score: Score,
    best: &mut (Score, Vec<Choice>),
    give_up: u64,
    budget: &mut Budget,
) -> Result<bool, Stop> {
    let mut hope = score;
    for &demand in undecided {
        budget.spend(loading.candidates.of(demand).len())?;
        hope = loading.candidates.plus(hope, demand, loading.known_fit(demand));
    }
    if hope >= best.0 {
        return Ok(true);
    }
    let Some((&demand, rest)) = undecided.split_first() else {
        *best = (score, loading.choices.clone());
        return Ok(true);
    };
    let paths = loading.candidates.of(demand).iter().copied();
    let fitting: Vec<Choice> = paths.filter(|&path| loading.fits(demand, path)).map(Some).collect();
    // A demand of no volume is in nobody's way, so its first path is as good as any choice.
    let choices = if loading.candidates.volume(demand) == 0 { 1 } else { usize::MAX };
    for choice in fitting.into_iter().chain([None]).take(choices) {
        loading.assign(demand, choice);
        let score = loading.candidates.plus(score, demand, choice);
        if budget.work() >= give_up || !branch(loading, rest, score, best, give_up, budget)? {
            return Ok(false);
        }
    }
    Ok(true)
}
