//! Graph reduction by surrogate constraints (after Dumitrescu and Boland, 2003), and the rounds of
//! labelling on what is left.
//!
//! A link goes if, under any one surrogate, the shortest path through it is too long. That lengthens
//! the paths under the others, so reduction and contraction take turns while a sixth or more of
//! the links go. No path within the bounds is lost. Often no link is left, at a cost well above the
//! Lagrangian bound.
//!
//! Just above that cost the labels multiply fast. So where they turn out too many, the cost is
//! approached from below, on copies of the reduced graph.

use super::best::Best;
use super::bidirectional::{Trees, label};
use super::links::LinkGraph;
use super::surrogates::Surrogates;
use super::thresholds::Thresholds;
use crate::graph::{Direction, Node};
use crate::problem::COST;
use crate::runtime::{Budget, Stop};

/// Labels may at first take this much work, and that of the reduction, before a lower cost is tried.
/// More wastes more on a ceiling that is too high, and less on rounds that find nothing.
const PATIENCE: u64 = 200_000;
/// Later they may take this many times the work of any round that ended, which trades off the same.
const MORE_PATIENCE: u64 = 8;

/// Leaves in `best` the best path within all the bounds of `graph`, if one beats it. Otherwise it
/// may leave one that breaks only the bounds on cost and weight. The weights are by `multipliers`.
///
/// `hardest` is the most work that labels took in a round that ended, and is kept for the next search:
/// a round under a higher ceiling will take no less.
pub(crate) fn search<const LANES: usize>(
    mut graph: LinkGraph,
    multipliers: &[f64],
    best: &mut Best,
    hardest: &mut u64,
    budget: &mut Budget,
) -> Result<(), Stop> {
    let mut patience = hardest.saturating_mul(MORE_PATIENCE).max(PATIENCE);
    if let Some(work) = round::<LANES>(&mut graph, multipliers, patience, best, budget)? {
        *hardest = work.max(*hardest);
        return Ok(());
    }
    let mut thresholds = Thresholds::between(best.lower_bound, graph.most[COST]);
    // Each turn raises the lower bound or triples the patience.
    while let Some(most) = best.wanted(graph.most[COST]) {
        let (start, threshold) = (budget.work(), thresholds.next(most));
        let mut capped = graph.capped(threshold, multipliers[COST], budget)?;
        if let Some(work) = round::<LANES>(&mut capped, multipliers, patience, best, budget)? {
            thresholds.record(budget.work() - start - work, work);
            *hardest = work.max(*hardest);
            patience = patience.max(work.saturating_mul(MORE_PATIENCE));
        } else {
            thresholds.retreat(threshold);
            patience = (budget.work() - start).max(patience).saturating_mul(3);
        }
    }
    Ok(())
}

/// Returns the work of the labels, or None if it passed that of the reduction by `patience`.
fn round<const LANES: usize>(
    graph: &mut LinkGraph,
    multipliers: &[f64],
    patience: u64,
    best: &mut Best,
    budget: &mut Budget,
) -> Result<Option<u64>, Stop> {
    let (start, surrogates) =
        (budget.work(), Surrogates::<LANES>::around(multipliers, &graph.most));
    let (trees, _) = reduce(graph, &surrogates, false, budget)?;
    let reduced = budget.work();
    let most_work = patience.saturating_add(reduced - start);
    let ended = label(graph, &surrogates, trees, most_work, best, budget)?;
    if ended {
        best.lower_bound = best.lower_bound.max(graph.most[COST] + 1);
    }
    Ok(ended.then(|| budget.work() - reduced))
}

/// Reduces `graph` without labelling it, and contracts only its chains.
pub(crate) fn narrow<const LANES: usize>(
    graph: &mut LinkGraph,
    multipliers: &[f64],
    budget: &mut Budget,
) -> Result<(), Stop> {
    let surrogates = Surrogates::<LANES>::around(multipliers, &graph.most);
    let (_, kept) = reduce(graph, &surrogates, true, budget)?;
    graph.retain(&kept, budget)?;
    graph.contract(true, budget)
}

/// One quick turn of reduction, for a graph whose nodes are numbered roughly from the source on.
pub(crate) fn sift<const LANES: usize>(
    graph: &mut LinkGraph,
    multipliers: &[f64],
    budget: &mut Budget,
) -> Result<(), Stop> {
    let surrogates = Surrogates::<LANES>::around(multipliers, &graph.most);
    let mut grow = |direction, to_go: Option<&[[f32; LANES]]>| {
        let (star, root) = (graph.star(direction, budget)?, graph.root(direction));
        let mut order: Vec<Node> = (0..graph.node_count as Node).filter(|&at| at != root).collect();
        if direction == Direction::Backward {
            order.reverse();
        }
        order.insert(0, root);
        surrogates.distances(graph, (&star, direction), &order, to_go, budget)
    };
    let ahead = grow(Direction::Forward, None)?;
    let behind = grow(Direction::Backward, Some(&ahead))?;
    let kept = surrogates.usable(graph, [&ahead, &behind], budget)?;
    graph.retain(&kept, budget)
}

/// Returns the distances from the source and those to the target, on what is left, and which of
/// its links would stay.
fn reduce<const LANES: usize>(
    graph: &mut LinkGraph,
    surrogates: &Surrogates<LANES>,
    chains_only: bool,
    budget: &mut Budget,
) -> Result<([Trees<LANES>; 2], Vec<bool>), Stop> {
    loop {
        graph.contract(chains_only, budget)?;
        let mut grow = |direction, to_go: Option<&[[f32; LANES]]>| {
            let star = graph.star(direction, budget)?;
            let (weights, order) = graph.distances((&star, direction), budget)?;
            let lanes = surrogates.distances(graph, (&star, direction), &order, to_go, budget)?;
            Ok(Trees { star, weights, lanes })
        };
        let ahead = grow(Direction::Forward, None)?;
        let behind = grow(Direction::Backward, Some(&ahead.lanes))?;
        let mut kept = surrogates.usable(graph, [&ahead.lanes, &behind.lanes], budget)?;
        budget.each(kept.iter_mut().zip(&graph.links), |(kept, link)| {
            let (to, on) = (ahead.weights[link.tail as usize], behind.weights[link.head as usize]);
            *kept &= to.saturating_add(on) <= graph.ceiling - link.weight;
        })?;
        if kept.iter().filter(|&&kept| !kept).count() <= kept.len() / 6 {
            return Ok(([ahead, behind], kept));
        }
        graph.retain(&kept, budget)?;
    }
}
