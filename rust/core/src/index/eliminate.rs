//! Orders the nodes by least degree, joining each one's neighbours as it is taken out.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use crate::graph::{Direction, Node, View};
use crate::runtime::{Budget, Stop};

/// The work and the links, for each node and arc, at which the build gives up. Roads need a
/// fraction of these. More admits denser networks, and wastes longer on unsuited ones.
const MOST_WORK: u64 = 400;
const MOST_LINKS: usize = 4;

/// The two ways along a link: from its lower end to its higher, and back.
pub(super) const UP: usize = 0;
pub(super) const DOWN: usize = 1;

/// The graph with its shortcuts, undirected, and numbered by rank.
pub(super) struct Elimination {
    pub ranks: Vec<Node>,
    pub by_rank: Vec<Node>,
    /// Where each rank's links start in `links`.
    pub first: Vec<usize>,
    pub links: Vec<Node>,
    /// A node of the largest connected part.
    pub in_largest_tree: Node,
}

impl Elimination {
    /// The neighbours of higher rank, ascending. They are all neighbours of each other.
    pub fn higher(&self, rank: usize) -> &[Node] {
        &self.links[self.row(rank)]
    }

    /// The links from `rank` to its higher neighbours.
    pub fn row(&self, rank: usize) -> Range<usize> {
        self.first[rank]..self.first[rank + 1]
    }

    /// In the elimination tree, where a node's higher neighbours are all its ancestors.
    pub fn parent(&self, rank: usize) -> Option<usize> {
        self.higher(rank).first().map(|&parent| parent as usize)
    }
}

/// None if it takes too much work, or too many shortcuts.
pub(super) fn by_least_degree(
    view: View<'_>,
    budget: &mut Budget,
) -> Result<Option<Elimination>, Stop> {
    let mut neighbours = Vec::with_capacity(view.graph.node_count());
    let elimination = eliminate(view, &mut neighbours, budget);
    if matches!(elimination, Ok(Some(_))) {
        while neighbours.pop().is_some() && budget.spend(4).is_ok() {}
    }
    budget.discard(neighbours);
    elimination
}

fn eliminate(
    view: View<'_>,
    neighbours: &mut Vec<Vec<Node>>,
    budget: &mut Budget,
) -> Result<Option<Elimination>, Stop> {
    let graph = view.graph;
    let size = graph.arc_count() + graph.node_count();
    let give_up = budget.work() + MOST_WORK * size as u64;
    // The nodes already taken out below each. Preferring few keeps the elimination tree shallow.
    let mut below = vec![0u32; graph.node_count()];
    let priority = |degree: usize, below: u32| {
        (2 * degree as u64 + u64::from((below + 1).ilog2())).min(u32::MAX.into()) as u32
    };
    let mut waiting = BinaryHeap::with_capacity(graph.node_count());
    for node in 0..graph.node_count() as Node {
        let arcs = [Direction::Forward, Direction::Backward].map(|way| view.arcs(way, node));
        let mut around: Vec<Node> = arcs.into_iter().flatten().map(|(_, arc)| arc.head).collect();
        budget.spend(around.len() + 1)?;
        around.sort_unstable();
        around.dedup();
        waiting.push(Reverse((priority(around.len(), 0), node)));
        neighbours.push(around);
    }
    let (mut order, mut gone) =
        (Vec::with_capacity(graph.node_count()), vec![false; graph.node_count()]);
    let (mut links, mut merged) = (0, Vec::new());
    while let Some(Reverse((queued_at, node))) = waiting.pop() {
        budget.spend(4)?;
        let v = node as usize;
        if gone[v] || queued_at != priority(neighbours[v].len(), below[v]) {
            continue;
        }
        gone[v] = true;
        order.push(node);
        let around = std::mem::take(&mut neighbours[v]);
        for &other in &around {
            let u = other as usize;
            budget.spend(neighbours[u].len() + around.len())?;
            merge_without(&neighbours[u], &around, [node, other], &mut merged);
            neighbours[u].clone_from(&merged);
            below[u] = (below[u] + below[v] / around.len() as u32 + 1).min(i32::MAX as u32);
            waiting.push(Reverse((priority(merged.len(), below[u]), other)));
        }
        links += around.len();
        // The neighbours now form a clique, which alone takes this much work to take out.
        let ahead = (around.len() as u64).saturating_pow(3) / 2;
        if links > MOST_LINKS * size || budget.work().saturating_add(ahead) > give_up {
            return Ok(None);
        }
        neighbours[v] = around;
    }
    renumber(&order, neighbours, budget)
}

/// The union of two ascending lists, less the two nodes of `omit`.
fn merge_without(left: &[Node], right: &[Node], omit: [Node; 2], merged: &mut Vec<Node>) {
    merged.clear();
    let (mut l, mut r) = (0, 0);
    while l < left.len() || r < right.len() {
        let (x, y) = (*left.get(l).unwrap_or(&Node::MAX), *right.get(r).unwrap_or(&Node::MAX));
        (l, r) = (l + usize::from(x <= y), r + usize::from(y <= x));
        if !omit.contains(&x.min(y)) {
            merged.push(x.min(y));
        }
    }
}

/// Ranks the nodes so that each subtree of the elimination tree is one run, which keeps what a
/// query reads close together. The shortcuts are the same as under `order`.
fn renumber(
    order: &[Node],
    higher: &[Vec<Node>],
    budget: &mut Budget,
) -> Result<Option<Elimination>, Stop> {
    let count = order.len();
    let mut ranks = vec![0; count];
    for (turn, &node) in (0..).zip(order) {
        budget.spend(1)?;
        ranks[node as usize] = turn;
    }
    let (mut parents, mut sizes) = (vec![None; count], vec![1u32; count]);
    for &node in order {
        budget.spend(higher[node as usize].len() + 1)?;
        parents[node as usize] =
            higher[node as usize].iter().copied().min_by_key(|&other| ranks[other as usize]);
        if let Some(parent) = parents[node as usize] {
            sizes[parent as usize] += sizes[node as usize];
        }
    }
    let Some(in_largest_tree) = (0..count as Node).max_by_key(|&node| sizes[node as usize]) else {
        return Ok(None);
    };
    // From the top down, each node takes the end of the run that its parent has left.
    let (mut ends, mut end_of_roots, mut by_rank) = (vec![0; count], count as Node, vec![0; count]);
    for &node in order.iter().rev() {
        budget.spend(1)?;
        let end =
            parents[node as usize].map_or(&mut end_of_roots, |parent| &mut ends[parent as usize]);
        let rank = *end - 1;
        *end -= sizes[node as usize];
        (ranks[node as usize], ends[node as usize], by_rank[rank as usize]) = (rank, rank, node);
    }
    let (mut first, mut links) = (vec![0], Vec::new());
    for &node in &by_rank {
        let start = links.len();
        budget.spend(higher[node as usize].len() + 1)?;
        links.extend(higher[node as usize].iter().map(|&other| ranks[other as usize]));
        links[start..].sort_unstable();
        first.push(links.len());
    }
    Ok(Some(Elimination { ranks, by_rank, first, links, in_largest_tree }))
}
