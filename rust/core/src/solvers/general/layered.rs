//! The layered graph: a copy of each leg's nodes, with one leg's end as the next one's start.
//!
//! Every path from its source to its target passes the waypoints in order. Nodes may bear *tolls*,
//! which are added to the cost of the arcs into them. A loop-free path pays each toll once at most,
//! so its cost is at least its tolled cost less the sum of all tolls. Tolls are the Lagrange
//! multipliers of "no node twice", and they also lift negative costs to zero.

use std::collections::HashMap;

use super::constraints::{Problem, Window};
use crate::graph::{Arc, Direction, Graph, Node, View, Weight};
use crate::problem::{COST, DELAY, NO_BOUND, Resources};
use crate::runtime::{Budget, Stop};
use crate::search::Instance;

pub(super) struct Layered {
    pub graph: Graph,
    pub ends: (Node, Node),
    /// Each node's number in the whole graph.
    pub originals: Vec<Node>,
    /// A path passes no two nodes that are equal in this.
    pub identities: Vec<Node>,
    /// For each node, or empty without windows.
    pub windows: Vec<Window>,
    /// For each node, or empty without tolls.
    tolls: Vec<Weight>,
    /// The sum of the tolls, with each identity counted once.
    pub all_tolls: Weight,
}

impl Layered {
    pub fn join(
        legs: &[Instance<'_>],
        problem: &Problem<'_>,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let (mut first, mut arcs, mut originals) = (Vec::new(), Vec::new(), Vec::new());
        let (nodes, most_arcs) = legs.iter().fold((0, 0), |(nodes, arcs), leg| {
            (nodes + leg.view.graph.node_count(), arcs + leg.view.graph.arc_count())
        });
        if nodes.max(most_arcs) >= i32::MAX as usize {
            return Err(Stop::Memory);
        }
        budget.reserve(2 * most_arcs * size_of::<Arc>())?;
        arcs.reserve(most_arcs);
        let mut target = 0;
        for (at, leg) in legs.iter().enumerate() {
            let (offset, count) = (originals.len() as Node, leg.view.graph.node_count() as Node);
            target =
                legs.get(at + 1).map_or(offset + leg.target, |next| offset + count + next.source);
            let enters = |node| node == leg.target || (node != leg.source && leg.view.passes(node));
            for node in 0..count {
                first.push(arcs.len() as u32);
                originals.push(leg.originals.map_or(node, |originals| originals[node as usize]));
                if node == leg.source || (node != leg.target && leg.view.passes(node)) {
                    let usable = leg.view.arcs(Direction::Forward, node).map(|(_, arc)| arc);
                    for arc in usable.filter(|arc| enters(arc.head) && problem.resources.allow(arc))
                    {
                        let head = if arc.head == leg.target { target } else { offset + arc.head };
                        arcs.push(Arc { head, ..*arc });
                    }
                }
                budget.spend(1 + leg.view.graph.adjacency(Direction::Forward).range(node).len())?;
            }
        }
        first.push(arcs.len() as u32);
        let windowed = if problem.has_windows() { &originals[..] } else { &[] };
        Ok(Self {
            graph: Graph::part_of(legs[0].view.graph, first, arcs, budget)?,
            ends: (legs[0].source, target),
            identities: if problem.legs_compete() {
                originals.clone()
            } else {
                (0..originals.len() as Node).collect()
            },
            windows: windowed.iter().map(|&node| problem.window(node)).collect(),
            originals,
            tolls: Vec::new(),
            all_tolls: 0,
        })
    }

    /// The graph itself, without a copy, if there is just one leg and nothing to leave out. It is
    /// only for pulses, since it keeps the arcs into the source and out of the target.
    pub fn borrow(view: View<'_>, problem: &Problem<'_>) -> Option<Self> {
        let &[source, target] = &problem.terminals[..] else { return None };
        let is_whole = view.filter.closed_edges.is_empty() && view.filter.no_transit.is_empty();
        (is_whole && !problem.has_windows() && problem.signed.is_none()).then(|| {
            let nodes: Vec<Node> = (0..view.graph.node_count() as Node).collect();
            Self {
                graph: view.graph.reversed().reversed(),
                ends: (source, target),
                originals: nodes.clone(),
                identities: nodes,
                windows: Vec::new(),
                tolls: Vec::new(),
                all_tolls: 0,
            }
        })
    }

    pub fn instance(&self) -> Instance<'_> {
        Instance::whole(View::whole(&self.graph), self.ends)
    }

    #[inline]
    pub fn arcs(&self, node: Node) -> &[Arc] {
        self.graph.adjacency(Direction::Forward).of(node)
    }

    #[inline]
    pub fn toll(&self, node: Node) -> Weight {
        self.tolls.get(node as usize).copied().unwrap_or(0)
    }

    /// The same graph with only some arcs, each with the cost that `change` gives it.
    pub fn rewrite(
        &mut self,
        change: impl Fn(&Self, Node, &Arc) -> Option<Weight>,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let (mut first, mut arcs) = (vec![0], Vec::with_capacity(self.graph.arc_count()));
        for node in 0..self.graph.node_count() as Node {
            budget.spend(1 + self.arcs(node).len())?;
            let changed = |arc: &Arc| Some(Arc { cost: change(self, node, arc)?, ..*arc });
            arcs.extend(self.arcs(node).iter().filter_map(changed));
            first.push(arcs.len() as u32);
        }
        self.graph = Graph::part_of(&self.graph, first, arcs, budget)?;
        Ok(())
    }

    /// Sets the `tolls`, which are by identity, and adds them to the costs that `cost` gives.
    pub fn charge(
        &mut self,
        tolls: &HashMap<Node, Weight>,
        cost: impl Fn(&Arc) -> i64,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let toll = |identity| tolls.get(identity).copied().unwrap_or(0);
        self.tolls = budget.collect(self.identities.iter().map(toll))?;
        self.all_tolls = tolls.values().sum();
        self.rewrite(|this, _, arc| this.toll(arc.head).checked_add_signed(cost(arc)), budget)
    }

    /// Takes on `signed` costs, with the least tolls that leave none negative.
    pub fn lift(&mut self, signed: &[i64], budget: &mut Budget) -> Result<(), Stop> {
        let mut tolls = HashMap::new();
        budget.each(self.graph.adjacency(Direction::Forward).arcs().iter(), |arc| {
            let toll = tolls.entry(self.identities[arc.head as usize]).or_insert(0);
            *toll = signed[arc.edge as usize].min(0).unsigned_abs().max(*toll);
        })?;
        self.charge(&tolls, |arc| signed[arc.edge as usize], budget)
    }

    /// The constraints, with a bound on the tolled cost that no path here exceeds.
    pub fn resources<'a>(&self, problem: &Problem<'a>) -> Resources<'a> {
        let mut resources = problem.resources.clone();
        resources.most[COST] = self.graph.longest().cost.min(NO_BOUND);
        resources
    }

    /// The resource extension function. A *state* has the total of each metric, with the tolled
    /// cost and the time in the first two places, and then the tolls paid. False if it is late.
    #[inline]
    pub fn extend(&self, resources: &Resources<'_>, state: &mut [Weight], arc: &Arc) -> bool {
        let paid = resources.width();
        resources.add(&mut state[..paid], arc);
        state[paid] += self.toll(arc.head);
        if let Some(window) = self.windows.get(arc.head as usize) {
            let Some(time) = window.admit(state[DELAY]) else { return false };
            state[DELAY] = time;
        }
        state[paid] <= self.all_tolls
    }

    /// A walk's arcs as the whole graph has them, but for signed costs.
    pub fn unlayered(&self, walk: impl IntoIterator<Item = Arc>) -> Vec<Arc> {
        let original = |arc: Arc| Arc {
            head: self.originals[arc.head as usize],
            cost: arc.cost.saturating_sub(self.toll(arc.head)),
            ..arc
        };
        walk.into_iter().map(original).collect()
    }
}
