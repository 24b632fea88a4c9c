//! Customisation (Dibbelt, Strasser and Wagner, 2016): gives each link of the elimination the best
//! path between its ends, by whatever measure.
//!
//! Upwards, a link learns the best way through lower nodes. Downwards, it learns the best of all.
//! Each pass visits every triangle once.

use super::eliminate::{DOWN, Elimination, UP};
use super::scalarisations::vectorised;
use crate::graph::{Arc, Direction, Node, View};
use crate::runtime::{Budget, Stop};

/// What is kept of the best paths along one link, one way.
pub(super) trait Measure {
    type Best: Copy;
    const NO_PATH: Self::Best;
    const EMPTY_PATH: Self::Best;
    /// Whether paths keep out of the nodes that may not be passed. Lower bounds need not.
    const MINDS_TRANSIT: bool;

    fn of(&self, arc: &Arc) -> Self::Best;

    /// Takes in the paths that follow `first` and then `second`.
    fn relax(&self, best: &mut Self::Best, first: &Self::Best, second: &Self::Best);
}

/// Fills `best`, which has an item for each link. `finished` is told of each link, with what it
/// had from the lower nodes alone and what it has in the end.
pub(super) fn customise<M: Measure>(
    (view, elimination): (View<'_>, &Elimination),
    measure: &M,
    best: &mut Vec<[M::Best; 2]>,
    mut finished: impl FnMut(usize, &[M::Best; 2], &[M::Best; 2]),
    budget: &mut Budget,
) -> Result<(), Stop> {
    best.clear();
    budget.each(elimination.links.iter(), |_| best.push([M::NO_PATH; 2]))?;
    let best = &mut best[..];
    let passes = |rank: usize| !M::MINDS_TRANSIT || view.passes(elimination.by_rank[rank]);
    vectorised(
        #[inline(always)]
        || {
            for tail in 0..view.graph.node_count() as Node {
                for (_, arc) in view.arcs(Direction::Forward, tail) {
                    budget.spend(4)?;
                    let (link, way) = elimination.link_of(tail, arc.head);
                    measure.relax(&mut best[link][way], &measure.of(arc), &M::EMPTY_PATH);
                }
            }
            for rank in (0..elimination.ranks.len()).filter(|&rank| passes(rank)) {
                let (row, above) = best.split_at_mut(elimination.first[rank + 1]);
                triangles(
                    elimination,
                    rank,
                    budget,
                    #[inline(always)]
                    |to_middle, to_top, across| {
                        let (middle, top) = (&row[to_middle], &row[to_top]);
                        let across = &mut above[across - row.len()];
                        measure.relax(&mut across[UP], &middle[DOWN], &top[UP]);
                        measure.relax(&mut across[DOWN], &top[DOWN], &middle[UP]);
                    },
                )?;
            }
            let mut before = Vec::new();
            for rank in (0..elimination.ranks.len()).rev() {
                before.clear();
                before.extend_from_slice(&best[elimination.row(rank)]);
                let (row, above) = best.split_at_mut(elimination.first[rank + 1]);
                triangles(
                    elimination,
                    rank,
                    budget,
                    #[inline(always)]
                    |to_middle, to_top, across| {
                        let across = &above[across - row.len()];
                        let (lower, higher) = row.split_at_mut(to_top);
                        let (middle, top) = (&mut lower[to_middle], &mut higher[0]);
                        if passes(elimination.links[to_middle] as usize) {
                            measure.relax(&mut top[UP], &middle[UP], &across[UP]);
                            measure.relax(&mut top[DOWN], &across[DOWN], &middle[DOWN]);
                        }
                        if passes(elimination.links[to_top] as usize) {
                            measure.relax(&mut middle[UP], &top[UP], &across[DOWN]);
                            measure.relax(&mut middle[DOWN], &across[UP], &top[DOWN]);
                        }
                    },
                )?;
                for (link, before) in elimination.row(rank).zip(&before) {
                    finished(link, before, &best[link]);
                }
            }
            Ok(())
        },
    )
}

/// Visits each triangle whose lowest node is `rank`, as the links from it to the middle node and
/// to the top one, and the link between those two.
#[inline(always)]
fn triangles(
    elimination: &Elimination,
    rank: usize,
    budget: &mut Budget,
    mut visit: impl FnMut(usize, usize, usize),
) -> Result<(), Stop> {
    let Elimination { first, links, .. } = elimination;
    budget.spend(1)?;
    for to_middle in first[rank]..first[rank + 1] {
        let start = first[links[to_middle] as usize];
        let mut across = start;
        for to_top in to_middle + 1..first[rank + 1] {
            while links[across] != links[to_top] {
                across += 1;
            }
            visit(to_middle, to_top, across);
        }
        budget.spend(across - start + 1)?;
    }
    Ok(())
}
