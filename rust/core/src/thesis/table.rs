//! The table of both dynamic programs (section 2.5).
//!
//! Row x holds, for each node, the least of one metric over the paths from the source that spend
//! at most x of the other. The thesis needs every arc to spend something. One that spends nothing
//! reads the row that it writes, so each row is closed over those by Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::graph::{Arc, Direction, INFINITE, Node, Route, View, Weight};
use crate::problem::Answer;
use crate::runtime::{Budget, Stop};
use crate::search::Task;

/// A table that would not fit in the memory allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TableSize {
    pub rows: u64,
    pub bytes: u128,
}

/// The value, and the tail and the index of the last arc on the way to it.
type Cell = (Weight, Node, u32);

/// `split` gives what an arc spends, and what it adds to the value.
pub struct Table<'a, F> {
    view: View<'a>,
    source: Node,
    target: Node,
    split: F,
    cells: Vec<Cell>,
    rows: Weight,
    improved: u64,
}

impl<'a, F: Fn(&Arc) -> (Weight, Weight)> Table<'a, F> {
    /// With room for the rows up to `last`, and none of them filled.
    pub fn new(task: &mut Task<'a, '_>, split: F, last: Weight) -> Result<Self, TableSize> {
        let Task { view, ends: (source, target), .. } = *task;
        let count = u128::from(last + 1) * view.graph.node_count() as u128;
        let size = TableSize { rows: last + 1, bytes: count * size_of::<Cell>() as u128 };
        task.budget.reserve(usize::try_from(size.bytes).map_err(|_| size)?).map_err(|_| size)?;
        let mut cells = Vec::new();
        cells.try_reserve_exact(count as usize).map_err(|_| size)?;
        Ok(Self { view, source, target, split, cells, rows: 0, improved: 0 })
    }

    /// The number of rows that are complete.
    pub fn rows(&self) -> Weight {
        self.rows
    }

    #[inline]
    fn index(&self, row: Weight, node: Node) -> usize {
        row as usize * self.view.graph.node_count() + node as usize
    }

    /// The target's value in a complete row.
    pub fn at_target(&self, row: Weight) -> Weight {
        self.cells[self.index(row, self.target)].0
    }

    pub fn add_row(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let (row, nodes) = (self.rows, 0..self.view.graph.node_count() as Node);
        let mut changed = BinaryHeap::new();
        for node in nodes.clone() {
            budget.spend(1)?;
            let above = row.checked_sub(1).map(|above| self.cells[self.index(above, node)]);
            self.cells.push(above.unwrap_or((INFINITE, 0, 0)));
        }
        if row == 0 {
            self.cells[self.source as usize].0 = 0;
            changed.push(Reverse((0, self.source)));
        } else {
            for node in nodes {
                self.scan(node, |spent| (1..=row).contains(&spent), &mut changed, budget)?;
            }
        }
        while let Some(Reverse((value, node))) = changed.pop() {
            if value == self.cells[self.index(row, node)].0 {
                self.scan(node, |spent| spent == 0, &mut changed, budget)?;
            }
        }
        self.rows += 1;
        Ok(())
    }

    /// Relaxes into the new row those arcs of `tail` whose spending is `wanted`.
    #[inline]
    fn scan(
        &mut self,
        tail: Node,
        wanted: impl Fn(Weight) -> bool,
        changed: &mut BinaryHeap<Reverse<(Weight, Node)>>,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let reached = self.cells[self.index(self.rows, tail)].0 != INFINITE;
        if reached && (self.view.passes(tail) || tail == self.source) {
            for (index, arc) in self.view.arcs(Direction::Forward, tail) {
                budget.spend(1)?;
                let (spent, added) = (self.split)(arc);
                if !wanted(spent) {
                    continue;
                }
                let value = self.cells[self.index(self.rows - spent, tail)].0.saturating_add(added);
                let at = self.index(self.rows, arc.head);
                if value < self.cells[at].0 {
                    self.cells[at] = (value, tail, index);
                    self.improved += 1;
                    changed.push(Reverse((value, arc.head)));
                }
            }
        }
        budget.spend(1)
    }

    /// The path behind a finite value of the target.
    pub fn route(&self, mut row: Weight) -> Route {
        let arcs = self.view.graph.adjacency(Direction::Forward).arcs();
        let (mut node, mut walk) = (self.target, Vec::new());
        while node != self.source {
            let (_, tail, index) = self.cells[self.index(row, node)];
            let arc = arcs[index as usize];
            (node, row) = (tail, row - (self.split)(&arc).0);
            walk.push(arc);
        }
        Route::from_walk(node, walk.into_iter().rev())
    }

    /// Reports each row as a sweep, and each improvement of a cell as a label.
    pub fn finish(self, answer: &mut Answer, budget: &Budget) {
        (answer.labels, answer.sweeps) = (self.improved + 1, self.rows);
        budget.discard(self.cells);
    }
}
