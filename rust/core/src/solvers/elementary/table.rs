//! By node and amount of the first resource, the most that a new label may cost.
//!
//! Most arcs of a dense network lead nowhere useful, and one look at this table says so.

use super::label::EXTREME;
use super::model::Amount;
use crate::graph::Node;
use crate::runtime::{Budget, Stop};
use crate::search::bellman_ford::Signed;

/// Less than any label costs.
const NO_LABEL_FITS: Signed = Signed::MIN;

/// Cuts the range of the first resource into equal cells.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub base: Amount,
    pub shift: u32,
    pub cells: usize,
}

impl Grid {
    /// With at most `most` cells for the amounts from `base` to `base + range`.
    pub fn new(base: Amount, range: Amount, most: usize) -> Self {
        let shift = (0..63).find(|shift| range >> shift < most as Amount).unwrap_or(63);
        Self { base, shift, cells: (range >> shift) as usize + 1 }
    }

    #[inline(always)]
    pub fn cell(&self, amount: Amount) -> usize {
        ((amount - self.base) >> self.shift) as usize
    }

    #[inline]
    pub fn floor(&self, cell: usize) -> Amount {
        self.base + ((cell as Amount) << self.shift)
    }
}

pub(super) struct Table {
    pub grid: Grid,
    node_count: usize,
    /// By cell and then node, with a last cell for all larger amounts. The first of each pair is
    /// the most that can still be completed. The second also rules out what is dominated.
    most: Vec<[Signed; 2]>,
}

impl Table {
    /// One that no label passes.
    pub fn new(grid: Grid, node_count: usize, budget: &mut Budget) -> Result<Self, Stop> {
        let entries = std::iter::repeat_n([NO_LABEL_FITS; 2], node_count * (grid.cells + 1));
        Ok(Self { grid, node_count, most: budget.collect(entries)? })
    }

    /// Opens it at `node`. Each of `rooms` is an amount and a cost that a label may have together,
    /// in falling order of cost.
    pub fn admit(&mut self, node: Node, rooms: impl Iterator<Item = (Amount, Signed)>) {
        let (grid, mut filled) = (self.grid, 0);
        for (amount, cost) in rooms.filter(|&(amount, _)| amount >= grid.base) {
            while filled <= grid.cell(amount).min(grid.cells - 1) {
                self.most[filled * self.node_count + node as usize] = [cost.min(EXTREME); 2];
                filled += 1;
            }
        }
    }

    #[inline(always)]
    pub fn most(&self, node: Node, amount: Amount, undominated: bool) -> Signed {
        let cell = self.grid.cell(amount).min(self.grid.cells);
        self.most[cell * self.node_count + node as usize][usize::from(undominated)]
    }

    /// Notes a label that dominates all at `node` that have no less of this amount and this cost.
    #[inline]
    pub fn bar(&mut self, node: Node, amount: Amount, cost: Signed) {
        let cell = self.grid.cell(amount);
        let mut at =
            (cell + usize::from(self.grid.floor(cell) < amount)) * self.node_count + node as usize;
        // The last cell ends it.
        while self.most[at][1] >= cost {
            self.most[at][1] = cost - 1;
            at += self.node_count;
        }
    }
}
