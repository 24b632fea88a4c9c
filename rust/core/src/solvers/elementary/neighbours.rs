//! What is known of each node's cheapest links before any pass.

use super::memory::Memory;
use super::model::{LinkId, Model};
use crate::graph::{Direction, Node};
use crate::runtime::{Budget, Stop};
use crate::search::bellman_ford::Signed;

/// The links that the first beam pass takes into each node, and out of it. More find better paths,
/// more slowly.
const PROMISING: usize = 6;
/// The nodes that each one remembers from the start. More save passes, and make each one longer.
const FIRST_MEMORY: usize = 3;
/// Beyond this many remembered nodes labels are slow, so only those that prove needed are added.
const MOST_FIRST_MEMORY: usize = 256;
/// The same where paths are long, and a cycle that spins makes new labels all the way down.
const MOST_ON_LONG_PATHS: usize = 4096;

pub(super) struct Neighbours<'a> {
    model: &'a Model,
    costs: &'a [Signed],
    /// By direction, as [`Model::rows`] gives them.
    rows: [(Vec<u32>, Vec<LinkId>); 2],
}

impl<'a> Neighbours<'a> {
    pub fn new(
        model: &'a Model,
        (links, costs): (&[LinkId], &'a [Signed]),
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let mut rows = |direction| model.rows(links.iter().copied(), direction, budget);
        Ok(Self { model, costs, rows: [rows(Direction::Forward)?, rows(Direction::Backward)?] })
    }

    fn of(&self, node: Node, direction: Direction) -> impl Iterator<Item = (Signed, Node, LinkId)> {
        let (first, links) = &self.rows[direction as usize];
        let row = &links[first[node as usize] as usize..first[node as usize + 1] as usize];
        let far_end = move |id: LinkId| self.model.links[id as usize].ends(direction).1;
        row.iter().map(move |&id| (self.costs[id as usize], far_end(id), id))
    }

    /// The few cheapest links into each node and out of it, and all those at the two ends.
    pub fn promising(&self, budget: &mut Budget) -> Result<Vec<LinkId>, Stop> {
        let (mut is_kept, mut row) = (vec![false; self.costs.len()], Vec::new());
        for direction in [Direction::Forward, Direction::Backward] {
            for node in 0..self.model.node_count as Node {
                row.extend(self.of(node, direction).map(|(cost, _, id)| (cost, id)));
                budget.spend(1 + row.len())?;
                if node != self.model.start(direction) {
                    keep_least(&mut row, PROMISING);
                }
                row.drain(..).for_each(|(_, id)| is_kept[id as usize] = true);
            }
        }
        Ok((0..self.costs.len() as LinkId).filter(|&id| is_kept[id as usize]).collect())
    }

    /// Tells each node to remember those with which it makes the most negative cycles of two links.
    pub fn forbid_short_cycles(
        &self,
        memory: &mut Memory,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let most = if self.model.has_long_paths() { MOST_ON_LONG_PATHS } else { MOST_FIRST_MEMORY };
        let (mut back, mut cycles) = (vec![(Node::MAX, 0); self.model.node_count], Vec::new());
        for node in 0..self.model.node_count as Node {
            for (cost, other, _) in self.of(node, Direction::Backward) {
                let known = &mut back[other as usize];
                *known = (node, if known.0 == node { cost.min(known.1) } else { cost });
            }
            for (cost, other, _) in self.of(node, Direction::Forward) {
                budget.spend(1)?;
                let (to, cost_back) = back[other as usize];
                if to == node && cost < -cost_back {
                    cycles.push((cost + cost_back, other));
                }
            }
            keep_least(&mut cycles, FIRST_MEMORY);
            for (_, other) in cycles.drain(..) {
                if memory.remembered() < most || memory.bit(other).1 != 0 {
                    memory.forbid(&[other, node, other]);
                }
            }
        }
        Ok(())
    }
}

fn keep_least<T: Ord>(items: &mut Vec<T>, count: usize) {
    if items.len() > count {
        items.select_nth_unstable(count);
        items.truncate(count);
    }
}
