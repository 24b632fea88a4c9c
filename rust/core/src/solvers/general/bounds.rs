//! Lower bounds on how a path in the layered graph can end, from reverse shortest-path trees.

use super::constraints::Problem;
use super::detours::Detours;
use super::layered::Layered;
use crate::graph::{Arc, Direction, INFINITE, Node, Totals, Weight};
use crate::lagrange::MultiplierVector;
use crate::problem::{COST, DELAY, Resources};
use crate::runtime::{Budget, Stop};
use crate::search::Dijkstra;

pub(super) struct Bounds<'a> {
    pub layered: &'a Layered,
    pub problem: &'a Problem<'a>,
    /// The upper limits, with the cost's on the tolled cost.
    pub resources: Resources<'a>,
    /// A row for each node: the least of each metric to the target.
    to_go: Vec<Weight>,
    /// No path ends sooner.
    soonest: Weight,
    /// Multipliers, and each node's weight to the target under them.
    lagrangian: Vec<(MultiplierVector, Vec<Weight>)>,
    detours: Vec<(usize, Detours)>,
}

/// Each node's distance from the source, going forward, or else to the target.
pub(super) fn distances(
    layered: &Layered,
    direction: Direction,
    (length, limit): (impl Fn(&Arc) -> Weight, Weight),
    search: &mut Dijkstra,
    budget: &mut Budget,
) -> Result<Vec<Weight>, Stop> {
    let root = if direction == Direction::Forward { layered.ends.0 } else { layered.ends.1 };
    let tree = search.grow(layered.instance().view, root, direction, length, limit, budget)?;
    budget.collect((0..layered.graph.node_count() as Node).map(|node| tree.distance(node)))
}

impl<'a> Bounds<'a> {
    /// `search` is scratch.
    pub fn new(
        layered: &'a Layered,
        problem: &'a Problem<'a>,
        search: &mut Dijkstra,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let resources = layered.resources(problem);
        let size = layered.graph.node_count() * resources.width();
        let mut to_go = budget.collect(std::iter::repeat_n(INFINITE, size))?;
        let (view, target) = (layered.instance().view, layered.ends.1);
        let width = resources.width();
        for metric in [DELAY, COST].into_iter().chain(DELAY + 1..width) {
            // No path passes a node that is too far from the target in time.
            let is_in_time =
                |node: Node| metric == DELAY || to_go[node as usize * width + DELAY] < INFINITE;
            let most = resources.most[metric];
            let within =
                |node, distance| (distance <= most && is_in_time(node)).then_some(distance);
            let length = |arc: &Arc| resources.amount(arc, metric);
            search.start(target, Direction::Backward, layered.graph.typical(length));
            while search.step(view, length, within, budget)?.is_some() {}
            for &node in search.reached() {
                to_go[node as usize * width + metric] = search.tree().distance(node);
            }
        }
        let opens = layered.windows.get(target as usize).map_or(0, |window| window.opens);
        let soonest = problem.least[DELAY].max(opens);
        let (lagrangian, detours) = (Vec::new(), Vec::new());
        Ok(Self { layered, problem, resources, to_go, soonest, lagrangian, detours })
    }

    pub fn add_multipliers(
        &mut self,
        multipliers: MultiplierVector,
        search: &mut Dijkstra,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        if multipliers.priced().next().is_some() {
            let length =
                (multipliers.length(&self.resources), multipliers.ceiling(&self.resources));
            let to_go = distances(self.layered, Direction::Backward, length, search, budget)?;
            self.lagrangian.push((multipliers, to_go));
        }
        Ok(())
    }

    pub fn has_multipliers(&self) -> bool {
        !self.lagrangian.is_empty()
    }

    /// Whether the metric's total is just the sum over the arcs, as time is unless a path waits.
    fn is_additive(&self, metric: usize) -> bool {
        metric != DELAY || self.layered.windows.iter().all(|window| window.opens == 0)
    }

    /// Whether a lower limit is more than the largest arc out of every node would add up to.
    pub fn is_out_of_reach(&self) -> bool {
        self.problem.lower_limited().filter(|&metric| self.is_additive(metric)).any(|metric| {
            let largest = |node| {
                self.layered.arcs(node).iter().map(|arc| self.resources.amount(arc, metric)).max()
            };
            let nodes = 0..self.layered.graph.node_count() as Node;
            nodes.filter_map(largest).fold(0, Weight::saturating_add) < self.problem.least[metric]
        })
    }

    /// Tabulates what each lower limit adds to the cost, in about so much `work`.
    pub fn add_detours(&mut self, work: u64, budget: &mut Budget) -> Result<(), Stop> {
        for metric in self.problem.lower_limited() {
            let missing =
                self.problem.least[metric].saturating_sub(self.to_go(self.layered.ends.0)[metric]);
            let known = self.detours.iter().position(|(known, _)| *known == metric);
            let rows = known.map_or(0, |at| self.detours[at].1.rows());
            let to_go = |node, metric: usize| self.to_go(node)[metric];
            if self.is_additive(metric)
                && let Some(table) = Detours::new(
                    (self.layered, &self.resources),
                    to_go,
                    metric,
                    missing,
                    (rows, work),
                    budget,
                )?
            {
                self.detours.retain(|(known, _)| *known != metric);
                self.detours.push((metric, table));
            }
        }
        Ok(())
    }

    #[inline]
    pub fn to_go(&self, node: Node) -> &[Weight] {
        &self.to_go[node as usize * self.resources.width()..][..self.resources.width()]
    }

    /// By how much the least way on from `node` would leave a lower limit unmet.
    #[inline]
    pub fn missing(&self, node: Node, state: &[Weight], metric: usize) -> Weight {
        self.problem.least[metric]
            .saturating_sub(state[metric].saturating_add(self.to_go(node)[metric]))
    }

    /// The least cost and time with which a loop-free path can end that has come from `previous` to
    /// `node` in this `state`. At the target they are its own. None if it must break a constraint.
    #[inline]
    pub fn estimate(&self, previous: Node, node: Node, state: &[Weight]) -> Option<Totals> {
        let (to_go, width) = (self.to_go(node), self.resources.width());
        let total = |metric: usize| state[metric].saturating_add(to_go[metric]);
        if (0..width).any(|metric| total(metric) > self.resources.most[metric]) {
            return None;
        }
        if node == self.layered.ends.1 {
            let cost = state[COST] + self.problem.bias() - state[width];
            let enough = (DELAY..width).all(|metric| state[metric] >= self.problem.least[metric]);
            return enough.then_some(Totals { cost, delay: state[DELAY] });
        }
        let mut cost = total(COST);
        for (multipliers, to_go) in &self.lagrangian {
            let weight = to_go[node as usize].saturating_add(multipliers.of(&state[..width]));
            cost = cost.max(multipliers.cost_bound(weight, 1, &self.resources).ceil() as Weight);
        }
        for (metric, table) in &self.detours {
            let rest = table.cost(previous, node, self.missing(node, state, *metric));
            cost = cost.max(state[COST].saturating_add(rest));
        }
        (cost <= self.resources.most[COST]).then(|| Totals {
            cost: (cost + self.problem.bias()).saturating_sub(self.layered.all_tolls),
            delay: total(DELAY).max(self.soonest),
        })
    }
}
