//! The legs between one terminal and the next, each on its own view of the whole graph.

use super::constraints::Problem;
use super::cut_nodes::cut_nodes;
use super::times::Timetable;
use crate::graph::{BitSet, Filter, Graph, Node, View, Weight};
use crate::problem::{COST, NO_BOUND};
use crate::runtime::{Budget, Stop};
use crate::search::{Instance, Workspace, corridor};

/// Each round closes more nodes to other legs, and later ones seldom do.
const MOST_ROUNDS: usize = 8;

pub(super) struct Legs<'a> {
    graph: &'a Graph,
    terminals: &'a [Node],
    filters: Vec<Filter>,
}

impl<'a> Legs<'a> {
    /// None if the terminals alone rule out a path.
    pub fn new(
        view: View<'a>,
        problem: &'a Problem<'_>,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Stop> {
        let (terminals, mut filter) = (&problem.terminals[..], view.filter.clone());
        if !terminals[1..terminals.len() - 1].iter().all(|&waypoint| view.passes(waypoint)) {
            return Ok(None);
        }
        if problem.legs_compete() {
            let mut distinct = BitSet::default();
            for &terminal in terminals {
                filter.no_transit.insert(terminal);
                if !distinct.insert(terminal) {
                    return Ok(None);
                }
            }
        }
        let mut filters = Vec::new();
        for _ in 2..terminals.len() {
            budget.spend(view.graph.node_count() / 64 + 1)?;
            filters.push(filter.clone());
        }
        filters.push(filter);
        Ok(Some(Self { graph: view.graph, terminals, filters }))
    }

    fn instance(&self, leg: usize) -> Instance<'_> {
        let view = View { graph: self.graph, filter: &self.filters[leg] };
        Instance::whole(view, (self.terminals[leg], self.terminals[leg + 1]))
    }

    pub fn instances(&self) -> Vec<Instance<'_>> {
        (0..self.filters.len()).map(|leg| self.instance(leg)).collect()
    }

    /// Closes to all other legs each node that one leg cannot avoid. False if a leg is then cut
    /// off, as behind a waypoint in a dead end.
    pub fn separate(
        &mut self,
        problem: &Problem<'_>,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        let mut paths: Vec<Vec<Node>> = vec![Vec::new(); self.filters.len()];
        let length = problem.resources.length(COST);
        for _ in 0..MOST_ROUNDS {
            let mut changed = false;
            for (leg, path) in paths.iter_mut().enumerate() {
                let instance = self.instance(leg);
                let inner = path.get(1..path.len().max(1) - 1);
                if !inner.is_some_and(|nodes| nodes.iter().all(|&node| instance.view.passes(node)))
                {
                    match corridor::shortest(instance, length, NO_BOUND, workspace, budget)? {
                        Some(walk) => *path = instance.route(walk).nodes,
                        None => return Ok(false),
                    }
                }
                for node in cut_nodes(instance.view, path, budget)? {
                    budget.spend(self.filters.len())?;
                    for (other, filter) in self.filters.iter_mut().enumerate() {
                        changed |= other != leg && filter.no_transit.insert(node);
                    }
                }
            }
            if !changed {
                break;
            }
        }
        Ok(true)
    }

    /// Closes to each leg the nodes that it cannot pass in time.
    pub fn keep_to(&mut self, timetables: &[Timetable], budget: &mut Budget) -> Result<(), Stop> {
        for (filter, timetable) in self.filters.iter_mut().zip(timetables) {
            let closed = |node| filter.no_transit.contains(node) || timetable.span(node).is_none();
            let flags = budget.collect((0..self.graph.node_count() as Node).map(closed))?;
            filter.no_transit = BitSet::from_flags(&flags);
        }
        Ok(())
    }
}

/// What each leg may weigh if all together weigh at most `ceiling`, given the `least` of each.
pub(super) fn shares(least: &[Weight], ceiling: Weight) -> Option<impl Iterator<Item = Weight>> {
    let slack = ceiling.checked_sub(least.iter().sum())?;
    Some(least.iter().map(move |weight| weight + slack))
}
