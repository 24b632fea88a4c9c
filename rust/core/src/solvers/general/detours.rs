//! What a lower limit adds to the cost: a table of the cheapest walk from each node that gathers so
//! much more of a metric than the least that it could.
//!
//! This is the state-space relaxation of Christofides, Mingozzi and Toth (1981). Walks may have
//! loops, but never turn straight back, for which each cell keeps its two best first steps. Amounts
//! are rounded up to whole rows, so the walks include every path that gathers enough, and the costs
//! are lower bounds. With `R` rows, time is O(R·m) and space O(R·n).

use super::layered::Layered;
use crate::graph::{INFINITE, Node, Weight};
use crate::problem::{COST, Resources};
use crate::runtime::{Budget, Stop};

/// More rows lose less to rounding. This many cells take 48 MB.
const MOST_CELLS: usize = 1 << 21;

#[derive(Clone, Copy)]
struct Cell {
    best: Weight,
    /// Where the best walk goes first, and the cost of the best that goes elsewhere.
    next: Node,
    second: Weight,
}

impl Cell {
    const NO_WALK: Self = Self { best: INFINITE, next: Node::MAX, second: INFINITE };

    #[inline]
    fn coming_from(self, previous: Node) -> Weight {
        if self.next == previous { self.second } else { self.best }
    }

    #[inline]
    fn offer(&mut self, next: Node, cost: Weight) {
        if cost < self.best {
            let second = if next == self.next { self.second } else { self.best };
            *self = Self { best: cost, next, second };
        } else if next != self.next {
            self.second = self.second.min(cost);
        }
    }
}

pub(super) struct Detours {
    /// The amount that one row stands for.
    unit: Weight,
    node_count: usize,
    cells: Vec<Cell>,
}

impl Detours {
    /// For amounts up to `most`. None unless `work` and memory allow more rows than `known`.
    /// `to_go` gives the least of a metric from a node to the target.
    pub fn new(
        (layered, resources): (&Layered, &Resources<'_>),
        to_go: impl Fn(Node, usize) -> Weight,
        metric: usize,
        most: Weight,
        (known, work): (usize, u64),
        budget: &mut Budget,
    ) -> Result<Option<Self>, Stop> {
        let node_count = layered.graph.node_count();
        let affordable = work / (layered.graph.arc_count() + node_count) as u64;
        let unit = most.div_ceil(affordable.min((MOST_CELLS / node_count) as u64).max(1)).max(1);
        let rows = most.div_ceil(unit) as usize;
        if rows <= known || budget.reserve(2 * (rows + 1) * node_count * size_of::<Cell>()).is_err()
        {
            return Ok(None);
        }
        // An arc that gathers nothing stays in its row, so its head must be filled in first. Where
        // that fails, as on a cycle, it counts as one row.
        let rank = |node: Node| (to_go(node, metric), node);
        let mut order: Vec<Node> = (0..node_count as Node).collect();
        order.retain(|&node| rank(node).0 != INFINITE);
        order.sort_unstable_by_key(|&node| rank(node));
        let steps = |node: Node| {
            let onward = layered.arcs(node).iter().filter(|arc| rank(arc.head).0 != INFINITE);
            onward.map(move |arc| {
                let through = resources.amount(arc, metric) + rank(arc.head).0;
                let gathered = through.saturating_sub(rank(node).0).div_ceil(unit) as usize;
                (arc.head, gathered.max(usize::from(rank(arc.head) > rank(node))), arc.cost)
            })
        };
        let steps: Vec<Vec<_>> = budget.collect(order.iter().map(|&node| steps(node).collect()))?;
        let mut cells =
            budget.collect(std::iter::repeat_n(Cell::NO_WALK, (rows + 1) * node_count))?;
        for &node in &order {
            let least = to_go(node, COST);
            cells[node as usize] = Cell { best: least, next: Node::MAX, second: least };
        }
        for row in 1..=rows {
            for (&node, steps) in order.iter().zip(&steps) {
                budget.spend(1 + steps.len())?;
                let mut cell = Cell::NO_WALK;
                for &(head, gathered, cost) in steps {
                    let rest = cells[row.saturating_sub(gathered) * node_count + head as usize];
                    cell.offer(head, rest.coming_from(node).saturating_add(cost));
                }
                cells[row * node_count + node as usize] = cell;
            }
        }
        Ok(Some(Self { unit, node_count, cells }))
    }

    pub fn rows(&self) -> usize {
        self.cells.len() / self.node_count - 1
    }

    /// The least cost from `node`, not by way of `previous`, of gathering `missing` more than the
    /// least. Along a path from the source that never grows, so it is within the table.
    #[inline]
    pub fn cost(&self, previous: Node, node: Node, missing: Weight) -> Weight {
        let cell = missing.div_ceil(self.unit) as usize * self.node_count + node as usize;
        self.cells.get(cell).map_or(0, |cell| cell.coming_from(previous))
    }
}
