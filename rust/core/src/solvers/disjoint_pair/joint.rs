//! Searches for both paths at once, as one resource-constrained path in their product graph.
//!
//! That path has each resource twice, once for each walker, so labels settle how the delay is split
//! between them. Under rising ceilings on the cost, only a corridor about the lightest flow
//! (`narrowing.rs`) is multiplied out (`product.rs`). Where the best path of the product is no
//! disjoint pair, labels from then on record who has used the risks that it shares: decremental
//! state-space relaxation (Righini and Salani, 2008). Every pair is a path of the product, so a best
//! path that is a pair is the best pair. Each turn raises the ceiling or records another risk, of
//! which there is room for few. Time and space are those of the labels, exponential at worst.

use super::flow::{self, Prices};
use super::narrowing::{Narrowed, narrow, pair_ceiling};
use super::pairing::Pairing;
use super::product::Ground;
use super::risks::Risk;
use crate::graph::{Arc, Route, Totals, Weight};
use crate::lagrange::MultiplierVector;
use crate::problem::{COST, DELAY, NO_BOUND, bound_that_proves};
use crate::runtime::Stop;
use crate::search::Instance;
use crate::solvers::rcsp::Thresholds;
use crate::solvers::rcsp::best::Best;
use crate::solvers::rcsp::links::{Link, LinkGraph, Marks};
use crate::solvers::rcsp::reduction;

/// More surrogate constraints prune more, and take longer for each link.
const LANES: usize = 16;
/// A larger product is left to branch and bound, which takes less memory.
const MOST_MOVES: usize = 1 << 23;

pub(super) struct Joint<'a> {
    instance: Instance<'a>,
    multipliers: &'a MultiplierVector,
    prices: Prices,
    /// The risks whose use labels record.
    recorded: Vec<Risk>,
    /// For [`reduction::search`].
    hardest: u64,
}

/// The moves of the pairs up to some cost, and the arcs of each link that they take.
struct Product {
    ground: Ground,
    arcs: Vec<Vec<Arc>>,
    moves: LinkGraph,
}

impl<'a> Joint<'a> {
    /// False if it gave up. `instance` is a reduced graph.
    pub fn solve(
        pairing: &mut Pairing<'_, '_>,
        instance: Instance<'a>,
        multipliers: &'a MultiplierVector,
    ) -> Result<bool, Stop> {
        let (length, nodes) = (multipliers.length(pairing.resources), pairing.disjoint.nodes);
        let ends = [(instance.source, instance.target); 2];
        let network = flow::Network { view: instance.view, ends, split_nodes: nodes };
        let flow =
            flow::lightest_pair(network, length, &mut pairing.workspace.backward, pairing.budget)?;
        let Some(flow) = flow else { return Ok(true) };
        let Some(prices) = flow.prices(ends[0], length, nodes) else { return Ok(false) };
        let mut joint = Self { instance, multipliers, prices, recorded: Vec::new(), hardest: 0 };
        let graph = instance.view.graph;
        let mut thresholds =
            Thresholds::above(pairing.lower_bound.cost, pairing.to_beat.cost, graph);
        while let Some(most) = dearest_wanted(pairing) {
            let (start, threshold) = (pairing.budget.work(), thresholds.next(most));
            if !joint.settle(pairing, Totals { cost: threshold, delay: NO_BOUND })? {
                return Ok(false);
            }
            if dearest_wanted(pairing).is_none_or(|most| most <= threshold) {
                break;
            }
            pairing.prove(Totals { cost: threshold + 1, delay: 0 });
            thresholds.record(graph.arc_count() as u64, pairing.budget.work() - start);
        }
        // Each turn finds a faster pair whose cost ties within rounding, or ends.
        while pairing.best.is_some() && pairing.ties.tolerance(pairing.to_beat.cost) > 0 {
            let Totals { cost, delay } = pairing.to_beat;
            let Some(faster) = delay.checked_sub(1) else { break };
            if !joint.settle(pairing, Totals { cost: pairing.ties.dearest(cost), delay: faster })? {
                return Ok(false);
            } else if pairing.to_beat.delay == delay {
                break;
            }
        }
        Ok(true)
    }

    /// Offers the best pair whose totals are within `most`. False if it gave up.
    fn settle(&mut self, pairing: &mut Pairing<'_, '_>, most: Totals) -> Result<bool, Stop> {
        let priced = (self.multipliers, &self.prices);
        let (ground, arcs) = match narrow(pairing, self.instance, priced, most.cost)? {
            Narrowed::To(ground, arcs) => (*ground, arcs),
            Narrowed::Empty => return Ok(true),
            Narrowed::TooHeavy => return Ok(false),
        };
        let Some(moves) = self.moves(pairing, &ground, most.cost)? else { return Ok(false) };
        let product = Product { ground, arcs, moves };
        let each = self.multipliers.factors()[DELAY..].iter().flat_map(|&factor| [factor; 2]);
        let factors: Vec<f64> =
            [self.multipliers.factors()[COST], 0.0].into_iter().chain(each).collect();
        let breaks_ties = most.delay < pairing.to_beat.delay && pairing.best.is_some();
        let mut floor = pairing.lower_bound.cost.min(most.cost);
        loop {
            let mut graph = self.with_walkers(pairing, &product, most)?;
            reduction::sift::<LANES>(&mut graph, &factors, pairing.budget)?;
            let to_beat = if breaks_ties { Totals::UNBEATEN } else { pairing.to_beat };
            let mut best = Best::new(to_beat, floor, pairing.gap);
            let (hardest, budget) = (&mut self.hardest, &mut *pairing.budget);
            let ended = reduction::search::<LANES>(graph, &factors, &mut best, hardest, budget);
            pairing.labels += best.labels;
            floor = best.lower_bound.min(best.to_beat.cost).min(most.cost);
            if !breaks_ties {
                pairing.prove(Totals { cost: floor, delay: 0 });
            }
            let Some(parts) = best.parts else { return ended.map(|()| true) };
            let routes = [0, 1].map(|walker| {
                let own = parts.iter().filter(|&&part| part % 2 == walker);
                let walk = own.flat_map(|&part| &product.arcs[part as usize / 2]).copied();
                Route::from_walk(self.instance.source, walk)
            });
            let shared = pairing.disjoint.shared(routes.each_ref());
            if shared.is_empty() {
                pairing.offer(self.instance, routes.each_ref());
                return ended.map(|()| true);
            }
            ended?;
            // One risk stands for the others on its links.
            let mut new: Vec<Risk> = Vec::new();
            for arcs in parts.iter().map(|&part| &product.arcs[part as usize / 2]) {
                let mut risks = self.risks(pairing, arcs);
                risks.retain(|risk| shared.binary_search(risk).is_ok());
                if !risks.iter().any(|risk| new.contains(risk)) {
                    new.extend(risks.first());
                }
            }
            self.recorded.extend(new);
            if self.recorded.len() > Marks::BITS as usize / 2 {
                return Ok(false);
            } else if best.to_beat.cost > most.cost && best.lower_bound > most.cost {
                return Ok(true);
            }
        }
    }

    fn risks(&self, pairing: &Pairing<'_, '_>, arcs: &[Arc]) -> Vec<Risk> {
        let mut risks = Vec::new();
        for arc in arcs {
            pairing.disjoint.risks_of(arc.edge, arc.head, self.instance.target, &mut risks);
        }
        risks
    }

    /// The moves on `ground` of the pairs that cost at most `most`. None if there are too many.
    fn moves(
        &self,
        pairing: &mut Pairing<'_, '_>,
        ground: &Ground,
        most: Weight,
    ) -> Result<Option<LinkGraph>, Stop> {
        let Pairing { resources, budget, disjoint, .. } = pairing;
        let mut sums: Vec<_> = resources.most.iter().map(|most| (2 * most).min(NO_BOUND)).collect();
        sums[COST] = most;
        let ceiling = pair_ceiling(self.multipliers, resources, most);
        let mut moves = ground.moves((ceiling, sums), disjoint.nodes, MOST_MOVES, budget)?;
        if let Some(moves) = &mut moves {
            reduction::sift::<{ LANES / 2 }>(moves, self.multipliers.factors(), budget)?;
        }
        Ok(moves)
    }

    /// The product with each state twice, for either walker as the follower. Its metrics are the
    /// pair's cost and delay, and then each resource for each walker. A part is twice a link, plus
    /// the walker.
    fn with_walkers(
        &self,
        pairing: &mut Pairing<'_, '_>,
        Product { ground, arcs, moves }: &Product,
        most: Totals,
    ) -> Result<LinkGraph, Stop> {
        let marks_of = |arcs: &Vec<Arc>| {
            let risks = if self.recorded.is_empty() { vec![] } else { self.risks(pairing, arcs) };
            let used = self.recorded.iter().enumerate().filter(|(_, risk)| risks.contains(risk));
            used.fold(0, |marks: Marks, (at, _)| marks | 1 << (2 * at))
        };
        let marks: Vec<Marks> = arcs.iter().map(marks_of).collect();
        let each = pairing.resources.most[DELAY..].iter().flat_map(|&most| [most; 2]);
        let limits = [most.cost, most.delay].into_iter().chain(each).collect();
        let ends = (2 * moves.source, 2 * moves.target);
        let mut graph = LinkGraph::new(2 * moves.node_count, ends, limits, moves.ceiling);
        pairing
            .budget
            .reserve(2 * moves.links.len() * (size_of::<Link>() + size_of_val(&graph.most[..])))?;
        for &Link { tail, head, weight, part, .. } in &moves.links {
            pairing.budget.spend(4)?;
            let (link, leads, row) = (part / 2, part % 2, ground.graph.row(part / 2));
            for walker in 0..if tail == moves.source { 1 } else { 2 } {
                let follower = if head == moves.target { 0 } else { walker ^ leads };
                let own = |&amount: &Weight| if walker == 0 { [amount, 0] } else { [0, amount] };
                let totals = row[..=DELAY].iter().copied().chain(row[DELAY..].iter().flat_map(own));
                let (tail, head) = (2 * tail + walker, 2 * head + follower);
                let (marks, part) = (marks[link as usize] << walker, 2 * link + walker);
                graph.push(Link { tail, head, weight, marks, part }, totals)?;
            }
        }
        Ok(graph)
    }
}

/// The most that a pair may cost to be of use, ties by rounding aside. None if no pair is.
fn dearest_wanted(pairing: &Pairing<'_, '_>) -> Option<Weight> {
    let most = match pairing.best {
        None => (2 * pairing.resources.most[COST]).min(NO_BOUND),
        Some(_) if pairing.gap == 0.0 => pairing.to_beat.cost,
        Some(_) => bound_that_proves(pairing.to_beat.cost, pairing.gap).checked_sub(1)?,
    };
    (pairing.lower_bound.cost <= most).then_some(most)
}
