//! K-BFM-BDMCP that keeps the `k` labels with the best lower bound: the new trimming rule that
//! chapter 5 leaves as future work, with the adaptive `k` of section 3.4.
//!
//! Each of LARAC's trees to the target is a potential. A label ranks by the largest of their bounds
//! on its final cost (see [`Multiplier`]), and is completed along each of them. The least rank that
//! was ever trimmed bounds the optimum, so a large enough `k` proves its answer. With g potentials,
//! about ten, time is that of g trees and g times K-BFM's, and space is O((g + k)·n).

use super::label_set::LabelSet;
use super::larac;
use super::problem::{Problem, attempt, offer};
use super::sweep::{Fresh, Sweeper, Trimming};
use crate::graph::{INFINITE, Node, Route, Totals, Weight};
use crate::labels::LabelId;
use crate::potentials::ReverseTree;
use crate::problem::{Answer, bound_that_proves};
use crate::runtime::{Budget, Stop};
use crate::search::{Instance, Task, TreeTotals};

/// `k` is one or more. With a `gap`, it doubles until the path is proven to cost at most `1 + gap`
/// times the optimum.
pub fn solve(task: &mut Task, max_delay: Weight, k: usize, gap: Option<f64>) -> Answer {
    attempt(task, max_delay, |problem, answer, budget| {
        let mut potentials = Vec::new();
        let outcome = grow_potentials(problem, &mut potentials, answer, budget).and_then(|()| {
            let fastest = TreeTotals::new(problem.view.graph);
            let potentials = &mut potentials;
            let rule =
                BestBound { problem, k, potentials, fastest, completion: None, ranks: vec![] };
            widen(rule, gap, answer, budget)
        });
        budget.discard(potentials);
        outcome
    })
}

fn grow_potentials(
    Problem { view, query, .. }: Problem<'_>,
    potentials: &mut Vec<ReverseTree>,
    answer: &mut Answer,
    budget: &mut Budget,
) -> Result<(), Stop> {
    larac::relax(view.graph, query, answer, |multiplier, limit| {
        let instance = Instance::whole(view, (query.source, query.target));
        potentials.extend(ReverseTree::grow(instance, multiplier, limit, budget)?);
        Ok(potentials.last().map(|potential| potential.walk.clone()))
    })
}

/// Runs the sweeps once without a `gap`, and otherwise with a doubling `k` until it is proven.
fn widen(
    mut rule: BestBound<'_>,
    gap: Option<f64>,
    answer: &mut Answer,
    budget: &mut Budget,
) -> Result<(), Stop> {
    let problem = rule.problem;
    let proves = |bound, best: Totals| bound >= bound_that_proves(best.cost, gap.unwrap_or(0.0));
    loop {
        // The rule completes the target's labels like any others, so the sweeps need no target.
        let mut sweeper = Sweeper::new(problem.view.graph.node_count(), None);
        sweeper.best = answer.routes[0].totals;
        let known = answer.lower_bound;
        let enough = |sweeper: &Sweeper| proves(known.max(sweeper.lower_bound()), sweeper.best);
        let mut outcome = sweeper.run(problem, &mut rule, enough, budget);
        if let Some(route) = rule.take_route(&sweeper) {
            offer(answer, route);
        }
        answer.lower_bound = known.max(sweeper.lower_bound());
        sweeper.count_work(answer);
        let done = gap.is_none() || proves(answer.lower_bound, answer.routes[0].totals);
        if !done {
            outcome = outcome.and_then(|()| sweeper.clear(budget));
        }
        if done || outcome.is_err() {
            budget.discard((sweeper, rule.ranks, rule.fastest));
            return outcome;
        }
        rule.k = rule.k.saturating_mul(2);
    }
}

struct BestBound<'a> {
    problem: Problem<'a>,
    k: usize,
    potentials: &'a mut [ReverseTree],
    /// Along the fastest ways, which bound nothing but always complete a label.
    fastest: TreeTotals,
    /// The best path that the sweeps found: a label, and the potential that leads on from it. The
    /// index after the last potential's stands for the fastest way.
    completion: Option<(Fresh, usize)>,
    ranks: Vec<(Weight, Weight)>,
}

impl BestBound<'_> {
    fn take_route(&mut self, sweeper: &Sweeper) -> Option<Route> {
        let (label, potential) = self.completion.take()?;
        let graph = self.problem.view.graph;
        let tree = self
            .potentials
            .get(potential)
            .map_or(self.problem.fastest, |potential| &potential.tree);
        let (source, walk) = sweeper.arena.walk(graph, label.id);
        Some(Route::from_walk(source, walk.into_iter().chain(tree.walk(graph, label.node))))
    }
}

impl Trimming for BestBound<'_> {
    #[inline]
    fn k(&self) -> usize {
        self.k
    }

    /// No label is costlier than the best path or over the bound, so each weighs less than 2^63.
    #[inline]
    fn rank(&self, node: Node, totals: Totals) -> Weight {
        let mut rank = totals.cost;
        for ReverseTree { multiplier, tree, .. } in self.potentials.iter().rev() {
            if !tree.reaches(node) {
                return INFINITE;
            }
            let weight = multiplier.of(totals) + tree.distance(node);
            // Spares the division for a potential that would not raise the rank.
            let corner = Totals { cost: rank, delay: self.problem.query.max_delay };
            if u128::from(weight) > multiplier.of_any(corner) {
                rank = multiplier.cost_bound(weight, corner.delay);
            }
        }
        rank
    }

    #[inline]
    fn inspect(&mut self, label: Fresh, best: &mut Totals) {
        let Problem { view, query, fastest } = self.problem;
        let guided =
            self.potentials.iter_mut().map(|potential| (&potential.tree, &mut potential.totals));
        for (potential, (tree, totals)) in guided.chain([(fastest, &mut self.fastest)]).enumerate()
        {
            let completed = label.totals + totals.at(tree, view.graph, label.node);
            if completed.delay <= query.max_delay && completed < *best {
                (*best, self.completion) = (completed, Some((label, potential)));
            }
        }
    }

    fn trim(
        &mut self,
        node: Node,
        set: &mut LabelSet,
        mut cut: impl FnMut(Weight, LabelId),
        budget: &mut Budget,
    ) -> Result<Weight, Stop> {
        self.ranks.clear();
        for (totals, _) in set.iter() {
            budget.spend(1)?;
            self.ranks.push((self.rank(node, totals), totals.cost));
        }
        let (_, &mut (worst_kept, _), behind) = self.ranks.select_nth_unstable(self.k - 1);
        for &mut (rank, cost) in behind {
            budget.spend(1)?;
            set.remove(cost).into_iter().for_each(|id| cut(rank, id));
        }
        Ok(worst_kept)
    }
}
