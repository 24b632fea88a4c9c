//! What the passes of one search share.

use super::found::{Found, Goal, Path, Prices};
use super::label::EXTREME;
use super::local_search::LocalSearch;
use super::memory::Memory;
use super::model::{Amount, DELAY, LinkId, Model};
use super::settled::Settled;
use super::weighting::Weighting;
use crate::graph::Node;
use crate::search::bellman_ford::{CLOSED, Signed};

pub(super) struct Solver<'a> {
    pub model: &'a Model,
    pub prices: Prices<'a>,
    pub goal: Goal,
    /// For each link, less the prize of its head, and of its tail if that is the source.
    pub costs: Vec<Signed>,
    /// Those that a path within the ceiling may still take.
    pub links: Vec<LinkId>,
    /// The resources that labels carry.
    pub active: Vec<usize>,
    pub memory: Memory,
    /// No loop-free path's cost is larger in magnitude.
    pub size: Signed,
    pub weightings: Vec<Weighting>,
    /// A guess at the least cost, which serves as the ceiling until it is proven too low.
    pub trial: Signed,
    pub deadline: Amount,
    pub local: Option<LocalSearch<'a>>,
    /// Walks of the last pass for local search to start from, the best last.
    pub starts: Vec<Vec<LinkId>>,
    pub descents: usize,
    pub last: Option<Settled>,
    pub found: Found,
    pub lower_bound: Signed,
    pub labels: u64,
    pub passes: u64,
}

impl<'a> Solver<'a> {
    pub fn new(model: &'a Model, prices: Prices<'a>, goal: Goal) -> Self {
        let prize = |node: Node| prices.prizes.get(node as usize).copied().unwrap_or(0);
        let (mut links, mut least) = (Vec::new(), vec![0; model.node_count]);
        let costs = model.links.iter().zip(0..).map(|(link, id)| {
            let cost = prices.costs[link.edge as usize];
            if cost == CLOSED {
                return CLOSED;
            }
            let at_start = if link.tail == model.source { prize(link.tail) } else { 0 };
            let cost = cost - at_start - prize(link.head);
            least[link.head as usize] = cost.min(least[link.head as usize]);
            links.push(id);
            cost
        });
        let costs: Vec<Signed> = costs.collect();
        // Labels start with the delay if there are windows, or else the resource that ends soonest.
        let hops = |&at: &usize| {
            let resource = &model.resources[at];
            if at == DELAY && model.has_windows {
                0
            } else {
                resource.limit / resource.typical.max(1)
            }
        };
        Self {
            model,
            prices,
            goal,
            size: model.size(costs.iter().copied()),
            weightings: Vec::new(),
            trial: EXTREME,
            costs,
            links,
            active: model.binding().min_by_key(hops).into_iter().collect(),
            memory: Memory::new(model.node_count),
            deadline: model.resources[DELAY].limit,
            local: None,
            starts: Vec::new(),
            descents: 0,
            last: None,
            found: Found::new(goal),
            lower_bound: least.into_iter().fold(0, Signed::saturating_add).max(1 - EXTREME),
            labels: 0,
            passes: 0,
        }
    }

    pub fn is_done(&self) -> bool {
        self.lower_bound >= self.found.least
            || self.lower_bound > self.ceiling()
            || (!self.goal.prove && self.found.best.is_some())
    }

    pub fn ceiling(&self) -> Signed {
        self.found.ceiling().min(self.trial)
    }

    /// Takes a loop-free path, if it meets the limits.
    pub fn offer(&mut self, links: Vec<LinkId>) {
        let (model, costs, prices) = (self.model, &self.costs, self.prices);
        let Some(delay) = model.total(DELAY, &links) else { return };
        if model.binding().all(|at| model.total(at, &links).is_some()) {
            let cost = links.iter().map(|&id| costs[id as usize]).sum();
            let size = |&id: &LinkId| {
                let own = prices.costs[model.links[id as usize].edge as usize];
                own.abs() + (own - costs[id as usize]).abs()
            };
            let size = if prices.are_rounded { links.iter().map(size).sum() } else { 0 };
            self.found.offer(Path { cost, delay, links }, size);
        }
    }
}
