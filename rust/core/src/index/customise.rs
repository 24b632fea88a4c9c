//! Gives each link of the elimination its length in every scalarisation, and drops those that no
//! shortest path needs.

use super::eliminate::Elimination;
use crate::graph::{Arc, Direction, Graph, Node, View, WEIGHT_CEILING};
use crate::potentials::{Rate, fixed_scalarisations};
use crate::runtime::{Budget, Stop};
use crate::search::{Dijkstra, Distances, SCALARISATIONS};

/// Stands for any distance of this much or more, which is still a lower bound. Two can be added.
pub(super) const FAR: i32 = i32::MAX / 2;
/// How many times the median distance from one node fits below [`FAR`]. More bounds longer paths,
/// and rounds short arcs more coarsely.
const HEADROOM: f64 = 16.0;

#[inline]
pub(super) fn relax(least: &mut Distances, first: &Distances, second: &Distances) {
    for which in 0..SCALARISATIONS {
        least[which] = least[which].min(first[which] + second[which]);
    }
}

/// Each rank's arcs to or from higher ranks.
pub(super) struct Rows {
    first: Vec<usize>,
    higher: Vec<Node>,
    lengths: Vec<Distances>,
}

impl Rows {
    #[inline]
    pub fn of(&self, rank: Node) -> impl Iterator<Item = (Node, &Distances)> {
        let range = self.first[rank as usize]..self.first[rank as usize + 1];
        self.higher[range.clone()].iter().copied().zip(&self.lengths[range])
    }
}

/// The scalarisations, scaled so that usual distances use most of 30 bits.
pub(super) fn rates(
    graph: &Graph,
    sample: Node,
    budget: &mut Budget,
) -> Result<[Rate; SCALARISATIONS], Stop> {
    let mut search = Dijkstra::new(graph.node_count());
    let mut usual = |length: fn(&Arc) -> u64| {
        search.grow(
            View::whole(graph),
            sample,
            Direction::Forward,
            length,
            WEIGHT_CEILING,
            budget,
        )?;
        let middle = search.reached()[search.reached().len() / 2];
        let few_arcs = graph.typical(length).max(1) as f64 * (graph.node_count() as f64).sqrt();
        Ok((search.tree().distance(middle) as f64).max(few_arcs))
    };
    let (cost, delay) = (usual(|arc| arc.cost)?, usual(|arc| arc.delay)?);
    Ok(fixed_scalarisations(graph).map(|multiplier| {
        let (per_cost, per_delay) = (multiplier.per_cost as f64, multiplier.per_delay as f64);
        let scale = f64::from(FAR) / HEADROOM / (per_cost * cost + per_delay * delay);
        (per_cost * scale, per_delay * scale)
    }))
}

const UP: usize = 0;
const DOWN: usize = 1;

/// The arcs upwards and downwards.
pub(super) fn customise(
    graph: &Graph,
    elimination: &Elimination,
    rates: [Rate; SCALARISATIONS],
    budget: &mut Budget,
) -> Result<(Rows, Rows), Stop> {
    let Elimination { ranks, first, links, .. } = elimination;
    budget.reserve(links.len() * size_of::<[Distances; 2]>())?;
    let mut lengths = Vec::with_capacity(links.len());
    for _ in links {
        budget.spend(1)?;
        lengths.push([[FAR; SCALARISATIONS]; 2]);
    }
    for tail in 0..graph.node_count() as Node {
        for arc in graph.adjacency(Direction::Forward).of(tail) {
            budget.spend(4)?;
            let (from, to) = (ranks[tail as usize], ranks[arc.head as usize]);
            let low = from.min(to) as usize;
            let link =
                first[low] + elimination.higher(low).partition_point(|&rank| rank < from.max(to));
            let length = rates.map(|rate| {
                (rate.0 * arc.cost as f64 + rate.1 * arc.delay as f64).min(FAR.into()) as i32
            });
            relax(
                &mut lengths[link][if from < to { UP } else { DOWN }],
                &length,
                &[0; SCALARISATIONS],
            );
        }
    }
    // Upwards, a link learns the shortest way between its ends through lower nodes.
    for rank in 0..ranks.len() {
        triangles(elimination, rank, budget, |to_middle, to_top, across| {
            let (to_middle, to_top) = (lengths[to_middle], lengths[to_top]);
            relax(&mut lengths[across][UP], &to_middle[DOWN], &to_top[UP]);
            relax(&mut lengths[across][DOWN], &to_top[DOWN], &to_middle[UP]);
        })?;
    }
    // Downwards, it learns the shortest way of all. Where that is shorter in every scalarisation,
    // it goes.
    let mut needed = vec![[false; 2]; links.len()];
    let mut before = Vec::new();
    for rank in (0..ranks.len()).rev() {
        let range = first[rank]..first[rank + 1];
        before.clear();
        before.extend_from_slice(&lengths[range.clone()]);
        triangles(elimination, rank, budget, |to_middle, to_top, across| {
            let (middle, top, across) = (lengths[to_middle], lengths[to_top], lengths[across]);
            relax(&mut lengths[to_top][UP], &middle[UP], &across[UP]);
            relax(&mut lengths[to_top][DOWN], &across[DOWN], &middle[DOWN]);
            relax(&mut lengths[to_middle][UP], &top[UP], &across[DOWN]);
            relax(&mut lengths[to_middle][DOWN], &across[UP], &top[DOWN]);
        })?;
        for (link, before) in range.zip(&before) {
            needed[link] = [UP, DOWN].map(|way| {
                before[way]
                    .iter()
                    .zip(lengths[link][way])
                    .any(|(&old, new)| old == new && new < FAR)
            });
        }
    }
    let mut rows = |way: usize| {
        let mut rows = Rows { first: vec![0], higher: Vec::new(), lengths: Vec::new() };
        for rank in 0..ranks.len() {
            budget.spend(first[rank + 1] - first[rank] + 1)?;
            for link in (first[rank]..first[rank + 1]).filter(|&link| needed[link][way]) {
                rows.higher.push(links[link]);
                rows.lengths.push(lengths[link][way]);
            }
            rows.first.push(rows.higher.len());
        }
        rows.lengths.shrink_to_fit();
        Ok(rows)
    };
    let both = rows(UP).and_then(|up| Ok((up, rows(DOWN)?)));
    budget.discard(lengths);
    both
}

/// Visits each triangle whose lowest node is `rank`, as the links from it to the middle node and
/// to the top one, and the link between those two.
#[inline]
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
