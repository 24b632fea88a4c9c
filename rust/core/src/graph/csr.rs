//! The immutable graph: compressed rows of arcs, in both directions.

use std::sync::Arc as Shared;

use super::adjacency::Adjacency;
use super::lattice::Lattice;
use super::ties::TieRule;
use super::types::{
    Arc, Direction, Edge, INFINITE, MAX_COUNT, Node, Totals, WEIGHT_CEILING, Weight,
};
use crate::runtime::{Budget, Stop, parallel};

/// From this many edges on, the two directions are built side by side.
const WORTH_A_THREAD: usize = 1 << 18;

/// The edges of a graph as columns of equal length.
#[derive(Clone, Copy)]
pub struct Edges<'a> {
    pub tails: &'a [Node],
    pub heads: &'a [Node],
    pub cost: &'a [Weight],
    pub delay: &'a [Weight],
}

/// Whether the finite `weights` sum to less than [`WEIGHT_CEILING`].
fn fits(weights: &[Weight]) -> bool {
    let finite = weights.iter().filter(|&&weight| weight != INFINITE);
    finite.fold(0, |sum: Weight, &weight| sum.saturating_add(weight)) < WEIGHT_CEILING
}

/// Loops and edges of infinite weight have no arcs, since no path uses them.
#[derive(Debug)]
pub struct Graph {
    forward: Shared<Adjacency>,
    /// The same as `forward` when undirected.
    backward: Shared<Adjacency>,
    edge_count: usize,
    heaviest: Totals,
    typical: Totals,
    lattice: Lattice,
    ties: TieRule,
}

impl Graph {
    pub fn new(node_count: usize, edges: Edges<'_>, directed: bool) -> Result<Self, String> {
        let Edges { tails, heads, cost, delay } = edges;
        let count = tails.len();
        if [heads.len(), cost.len(), delay.len()] != [count; 3] {
            return Err("the edge columns differ in length".into());
        }
        if node_count.max(count) > MAX_COUNT {
            return Err(format!("there are more than {MAX_COUNT} nodes or edges"));
        }
        if let Some(edge) = (0..count).find(|&e| tails[e].max(heads[e]) as usize >= node_count) {
            return Err(format!("edge {edge} has an end that is no node"));
        }
        if !(fits(cost) && fits(delay)) {
            return Err("a metric sums to 2**62 or more, which could overflow".into());
        }
        let open =
            || (0..count).filter(|&e| tails[e] != heads[e] && cost[e].max(delay[e]) != INFINITE);
        let arc = |e: usize, head| Arc { head, edge: e as Edge, cost: cost[e], delay: delay[e] };
        let along = |e: usize| (tails[e], arc(e, heads[e]));
        let against = |e: usize| (heads[e], arc(e, tails[e]));
        let lattice = Lattice::spanned_by(open().map(|e| arc(e, 0).totals()));
        Ok(if directed {
            let forward = || Adjacency::gather(node_count, || open().map(along));
            let backward = || Adjacency::gather(node_count, || open().map(against));
            let (forward, backward) = if count < WORTH_A_THREAD {
                (forward(), backward())
            } else {
                parallel::join(forward, backward)
            };
            Self::assemble(forward, Some(backward), count, lattice)
        } else {
            let both = || open().flat_map(|e| [along(e), against(e)]);
            Self::assemble(Adjacency::gather(node_count, both), None, count, lattice)
        })
    }

    /// A directed graph whose node `v` has the arcs `arcs[first[v]..first[v + 1]]`, taken from
    /// `whole`. They keep the edges that they have there.
    pub(crate) fn part_of(
        whole: &Self,
        first: Vec<u32>,
        arcs: Vec<Arc>,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let forward = Adjacency { first, arcs };
        let backward = forward.reversed(budget)?;
        let part = Self::assemble(forward, Some(backward), whole.edge_count, whole.lattice);
        Ok(Self { ties: whole.ties, ..part })
    }

    fn assemble(
        forward: Adjacency,
        backward: Option<Adjacency>,
        edge_count: usize,
        lattice: Lattice,
    ) -> Self {
        let heaviest = forward.arcs.iter().fold(Totals::default(), |most, arc| Totals {
            cost: most.cost.max(arc.cost),
            delay: most.delay.max(arc.delay),
        });
        let median = |weight: fn(&Arc) -> Weight| forward.median::<127>(weight).max(1);
        let typical = Totals { cost: median(|arc| arc.cost), delay: median(|arc| arc.delay) };
        let forward = Shared::new(forward);
        let backward = backward.map_or_else(|| forward.clone(), Shared::new);
        Self { forward, backward, edge_count, heaviest, typical, lattice, ties: TieRule::EXACT }
    }

    /// The same graph, whose costs stand for floats that were rounded down.
    pub fn with_rounded_costs(self) -> Self {
        Self { ties: TieRule::for_rounded_costs(self.node_count()), ..self }
    }

    pub fn ties(&self) -> TieRule {
        self.ties
    }

    /// With every edge turned round. It shares this graph's memory.
    pub fn reversed(&self) -> Self {
        Self { forward: self.backward.clone(), backward: self.forward.clone(), ..*self }
    }

    pub fn node_count(&self) -> usize {
        self.forward.first.len() - 1
    }

    /// The edges of the input, with the loops and the closed ones.
    pub fn edge_count(&self) -> usize {
        self.edge_count
    }

    pub fn arc_count(&self) -> usize {
        self.forward.arcs.len()
    }

    /// The largest cost and the largest delay of any arc.
    pub fn heaviest(&self) -> Totals {
        self.heaviest
    }

    /// A lattice on which every path's totals lie.
    pub fn lattice(&self) -> Lattice {
        self.lattice
    }

    #[inline]
    pub fn adjacency(&self, direction: Direction) -> &Adjacency {
        match direction {
            Direction::Forward => &self.forward,
            Direction::Backward => &self.backward,
        }
    }

    /// No path has more cost, or more delay.
    pub fn longest(&self) -> Totals {
        let most = |heaviest: Weight| {
            heaviest.saturating_mul(self.node_count() as Weight).min(WEIGHT_CEILING)
        };
        Totals { cost: most(self.heaviest.cost), delay: most(self.heaviest.delay) }
    }

    /// About the median cost and the median delay of an arc, neither of them zero.
    pub fn typical_arc(&self) -> Totals {
        self.typical
    }

    /// Roughly the median of the arcs' positive lengths, which sizes a queue's buckets.
    pub fn typical(&self, length: impl Fn(&Arc) -> Weight) -> Weight {
        self.forward.median::<7>(length)
    }
}
