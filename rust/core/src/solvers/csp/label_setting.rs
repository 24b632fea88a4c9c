//! Step 3: label setting, pruned and completed by every potential.
//!
//! Labels are made in order of their reduced cost under the *primary* potential, the one with the
//! best bound. That is the order of their Lagrangian bound, so every path of less reduced cost has
//! been seen, and no label is made that the optimum would have ruled out. A label waits in the
//! queue for its next chain, and so has one entry at a time. With `L` labels, time is O(L log L)
//! for each chain of a branch node, and space is O(L).

use super::contracted_graph::ContractedGraph;
use super::incumbent::Incumbent;
use super::pareto_set::ParetoSet;
use crate::graph::{Totals, Weight};
use crate::lagrange::Multiplier;
use crate::potentials::ReverseTree;
use crate::runtime::{Budget, Stop};
use crate::search::{BucketQueue, Instance};

/// What trying a chain costs, in the work of scanning an arc.
const WORK_PER_CHAIN: usize = 3;

#[derive(Clone, Copy)]
struct Label {
    totals: Totals,
    parent: u32,
    /// The chain from the parent. The source's label, number 0, has none.
    via: u32,
    /// The chains that it has yet to try.
    next_chain: u32,
    end_of_chains: u32,
}

/// Searches under `potentials`, of which `primary` weighs both cost and delay, and adds the labels
/// made to `count`. True when no wanted path is left, and false when `effort` was not enough to
/// tell.
pub(super) fn label(
    instance: Instance<'_>,
    potentials: &mut [ReverseTree],
    primary: usize,
    incumbent: &mut Incumbent,
    effort: u64,
    count: &mut u64,
    budget: &mut Budget,
) -> Result<bool, Stop> {
    let (multiplier, distance) =
        (potentials[primary].multiplier, potentials[primary].tree.distance(instance.source));
    let mut search = LabelSetting {
        bounds: potentials.iter().map(|potential| (potential.multiplier, 0)).collect(),
        primary,
        distance,
        contracted: ContractedGraph::new(instance, potentials, primary),
        pareto_sets: Vec::new(),
        labels: Vec::new(),
        queue: BucketQueue::default(),
        reduced_cost: 0,
        best: incumbent.to_beat,
        most_cost: 0,
        completion: None,
    };
    let ended = search.run(instance, incumbent, effort, budget);
    if let Some((label, potential)) = search.completion {
        let before =
            |label: &Label| (label.parent != 0).then(|| search.labels[label.parent as usize]);
        let chains: Vec<u32> =
            std::iter::successors(Some(label), before).map(|label| label.via).collect();
        incumbent
            .offer(instance.route(search.contracted.walk(chains.into_iter().rev(), potential)));
    }
    incumbent.prove(multiplier.cost_bound(distance + search.reduced_cost, incumbent.max_delay));
    *count += search.labels.len() as u64;
    if ended != Ok(false) {
        budget.discard((search.labels, search.pareto_sets, search.queue));
    }
    ended
}

struct LabelSetting<'a> {
    /// Each potential's multiplier, and the most that a wanted path weighs under it.
    bounds: Vec<(Multiplier, Weight)>,
    primary: usize,
    /// The weight of the primary potential's path.
    distance: Weight,
    contracted: ContractedGraph<'a>,
    pareto_sets: Vec<ParetoSet>,
    labels: Vec<Label>,
    queue: BucketQueue,
    /// Every path of less reduced cost has been seen.
    reduced_cost: Weight,
    best: Totals,
    /// The dearest cost that ties with `best`.
    most_cost: Weight,
    /// The path of `best`, if it is new: a label, then one potential's way on.
    completion: Option<(Label, usize)>,
}

impl LabelSetting<'_> {
    fn run(
        &mut self,
        instance: Instance<'_>,
        incumbent: &Incumbent,
        effort: u64,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        let give_up = budget.work().saturating_add(effort);
        // A search that is past halfway is likely to end sooner than a new one would.
        let last_chance = give_up.saturating_add(effort.saturating_mul(2));
        let (Some(mut slack), Some(source)) =
            (self.aim_past(self.best, incumbent), self.contracted.at(instance.source))
        else {
            return Ok(true);
        };
        self.queue.reset(
            (slack / 8).min(instance.view.graph.typical(self.bounds[self.primary].0.length())),
        );
        let start =
            Label { totals: Totals::default(), parent: 0, via: 0, next_chain: 0, end_of_chains: 0 };
        self.keep(start, source, slack, budget)?;
        while let Some((reduced_cost, parent)) =
            self.queue.pop().filter(|&(reduced_cost, _)| reduced_cost <= slack)
        {
            self.reduced_cost = reduced_cost;
            budget.spend(WORK_PER_CHAIN)?;
            if budget.work() > give_up && (reduced_cost < slack / 2 || budget.work() > last_chance)
            {
                return Ok(false);
            }
            let from = &mut self.labels[parent as usize];
            let (via, chain) = (from.next_chain, self.contracted.chains[from.next_chain as usize]);
            from.next_chain += 1;
            if from.next_chain < from.end_of_chains {
                let next = reduced_cost - chain.reduced_cost
                    + self.contracted.chains[from.next_chain as usize].reduced_cost;
                if next <= slack {
                    self.queue.push(next, parent);
                }
            }
            let label = Label { totals: from.totals + chain.totals, parent, via, ..start };
            let Some(fits) = self.assess(label.totals, chain.branch, incumbent.max_delay) else {
                continue;
            };
            if let Some(&to_go) = self.contracted.to_go(chain.branch).get(fits)
                && label.totals.cost + to_go.cost <= self.most_cost
                && let Some(best) = incumbent.ties.improve(self.best, label.totals + to_go)
            {
                self.completion = Some((label, fits));
                match self.aim_past(best, incumbent) {
                    Some(less) if less >= reduced_cost => slack = less,
                    _ => break,
                }
            }
            self.keep(label, chain.branch, slack, budget)?;
        }
        Ok(true)
    }

    /// Stores `label` unless it is dominated, and queues it for its first chain.
    #[inline]
    fn keep(
        &mut self,
        label: Label,
        branch: u32,
        slack: Weight,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        if branch as usize >= self.pareto_sets.len() {
            self.pareto_sets.resize_with(self.contracted.count(), ParetoSet::new);
        }
        if !self.pareto_sets[branch as usize].insert(label.totals) {
            return Ok(());
        }
        let chains = self.contracted.chains_of(branch, slack - self.reduced_cost, budget)?;
        if !chains.is_empty() {
            let id = u32::try_from(self.labels.len() + 1).map_err(|_| Stop::Memory)? - 1;
            self.queue.push(
                self.reduced_cost + self.contracted.chains[chains.start as usize].reduced_cost,
                id,
            );
            self.labels.push(Label {
                next_chain: chains.start,
                end_of_chains: chains.end,
                ..label
            });
        }
        Ok(())
    }

    /// The first potential whose tree completes a label within the bound, or one past the last if
    /// none does. None if the label leads to no wanted path.
    #[inline]
    fn assess(&self, totals: Totals, branch: u32, max_delay: Weight) -> Option<usize> {
        let spare =
            max_delay.checked_sub(totals.delay).filter(|_| totals.cost <= self.most_cost)?;
        let to_go = self.contracted.to_go(branch);
        let fits = to_go.iter().position(|to_go| to_go.delay <= spare).unwrap_or(to_go.len());
        // The bound is concave in the multiplier, and peaks where the potentials begin to fit.
        let admits = |potential: usize| {
            self.bounds[potential].0.of(totals + to_go[potential]) <= self.bounds[potential].1
        };
        (admits(fits.min(to_go.len() - 1)) && admits(fits.saturating_sub(1))).then_some(fits)
    }

    /// Makes `best` the totals to beat, and returns the most reduced cost that a wanted path has.
    fn aim_past(&mut self, best: Totals, incumbent: &Incumbent) -> Option<Weight> {
        (self.best, self.most_cost) = (best, incumbent.ties.dearest(best.cost));
        let wanted = incumbent.wanted_after(best);
        for (multiplier, ceiling) in &mut self.bounds {
            *ceiling = wanted.ceiling(*multiplier)?;
        }
        self.bounds[self.primary].1.checked_sub(self.distance)
    }
}
