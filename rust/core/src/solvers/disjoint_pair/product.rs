//! The graph in which one path stands for a pair (Perl and Shiloach, 1978).
//!
//! A state has the place of each of two walkers. The *follower*, who is further from the target,
//! always moves next, and may not take the link that the *leader* came by. On a graph without cycles
//! that keeps their paths disjoint. Here a follower can dodge the rule by walking away from the
//! target first. So every disjoint pair is a path of the product, and a few others are too.
//!
//! Only the states of pairs within a ceiling on their weight are made. They are found by Dijkstra's
//! algorithm, under a bound from the dual prices of the lightest flow: each path pays the price of
//! what it uses, and the pair gets back the prices of all that it can still use, once each. Any
//! prices give a valid bound. With `n` nodes there are O(n·m) states at worst, and as a rule `n`
//! times the width of the corridor.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use super::risks::Risk;
use crate::graph::{Direction, INFINITE, Node, Weight};
use crate::runtime::{Budget, Stop};
use crate::solvers::rcsp::links::{Link, LinkGraph, Star};

const NONE: u32 = u32::MAX;
/// The states in which both walkers are at the source, and at the target.
pub(super) const ENDS: (Node, Node) = (0, 1);

/// The graph that both walk on, and the bound on what the rest of a pair weighs.
pub(super) struct Ground {
    pub graph: LinkGraph,
    star: Star,
    /// Each node's least weight to the target, prices included.
    levels: Vec<Weight>,
    /// The most that a pair can get back once its follower is at each node.
    refunds: Vec<Weight>,
}

impl Ground {
    /// `priced` has each risk with a price, and a link that bears it. No link weighs over 2^62 with
    /// its prices, nor does a path that matters over the graph's ceiling.
    pub fn new(
        graph: LinkGraph,
        priced: &[(Risk, Weight, u32)],
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let mut dearer = graph.clone();
        for &(_, price, link) in priced {
            dearer.links[link as usize].weight += price;
        }
        let backward = dearer.star(Direction::Backward, budget)?;
        let (levels, order) = dearer.distances((&backward, Direction::Backward), budget)?;
        // A path that pays a price has at least this weight still to go, at some point.
        let height = |link: &Link| levels[link.head as usize].saturating_add(link.weight);
        let mut prices: Vec<_> = priced
            .iter()
            .map(|&(risk, price, link)| (risk, height(&dearer.links[link as usize]), price))
            .collect();
        prices.sort_unstable();
        prices.dedup_by_key(|price| price.0);
        prices.sort_unstable_by_key(|price| price.1);
        // To get back a price that lies above it, a walker must climb there, which costs as much.
        let mut below: Weight = prices.iter().map(|price| price.2).sum();
        let (mut refunds, mut best_climb) = (vec![0; graph.node_count], i128::MIN / 2);
        for &node in order.iter().rev() {
            let level = levels[node as usize];
            while let Some((_, height, price)) = prices.pop_if(|price| price.1 > level) {
                best_climb = best_climb.max(i128::from(below) - i128::from(height));
                below -= price;
            }
            refunds[node as usize] =
                i128::from(below).max(best_climb + i128::from(level)) as Weight;
        }
        Ok(Self { star: graph.star(Direction::Forward, budget)?, graph, levels, refunds })
    }

    fn to_go(&self, nodes: [Node; 2]) -> Weight {
        let [levels, refunds] =
            [&self.levels, &self.refunds].map(|of| nodes.map(|node| of[node as usize]));
        levels[0].saturating_add(levels[1]).saturating_sub(refunds[0].max(refunds[1]))
    }

    /// The moves of all pairs that weigh at most `ceiling`, and sum to at most `most`. A move's part
    /// is twice the link taken, plus one if the walker then leads. None beyond `most_moves`.
    ///
    /// With `split_nodes`, the follower may not step to the leader's node either.
    pub fn moves(
        &self,
        (ceiling, most): (Weight, Vec<Weight>),
        split_nodes: bool,
        most_moves: usize,
        budget: &mut Budget,
    ) -> Result<Option<LinkGraph>, Stop> {
        let LinkGraph { source, target, ref links, .. } = self.graph;
        let mut moves = LinkGraph::new(0, ENDS, most, ceiling);
        // The link that the leader came by, the follower's node, and the least weight so far.
        let mut states = vec![(NONE, source, 0), (NONE, target, INFINITE)];
        let mut numbers = HashMap::<u64, Node, BuildHasherDefault<Multiplying>>::default();
        let mut queue = self.graph.queue();
        queue.push(0, ENDS.0);
        while let Some((weight, state)) = queue.pop() {
            let (came_by, follower, least) = states[state as usize];
            if weight > least || state == ENDS.1 {
                continue;
            } else if moves.links.len() > most_moves {
                return Ok(None);
            }
            let last = links.get(came_by as usize);
            let leader = last.map_or(source, |link| link.head);
            // Either walker may start, so let it be the one with the earlier link.
            let is_start = follower == source && last.is_some_and(|link| link.tail == source);
            for &index in self.star.of(follower) {
                budget.spend(4)?;
                let Link { head, weight: step, .. } = links[index as usize];
                let through = weight + step;
                if (index == came_by && (is_start || !split_nodes))
                    || (is_start && index < came_by)
                    || (split_nodes && head == leader && head != target)
                    || through.saturating_add(self.to_go([head, leader])) > ceiling
                {
                    continue;
                }
                let is_ahead = self.levels[head as usize] <= self.levels[leader as usize];
                let leads = head == target || (is_ahead && leader != target);
                let (came_by, follower) = if leads { (index, leader) } else { (came_by, head) };
                // Where nodes may not be shared, it matters only where the leader is.
                let place = match links.get(came_by as usize) {
                    Some(link) if split_nodes && link.tail != source => !link.head - 1,
                    _ => came_by,
                };
                let next = if follower == target {
                    ENDS.1
                } else {
                    let key = u64::from(place) << 32 | u64::from(follower);
                    *numbers.entry(key).or_insert_with(|| {
                        states.push((came_by, follower, INFINITE));
                        states.len() as Node - 1
                    })
                };
                if through < states[next as usize].2 {
                    states[next as usize].2 = through;
                    queue.push(through, next);
                }
                let part = 2 * index + u32::from(leads);
                let link = Link { tail: state, head: next, weight: step, marks: 0, part };
                moves.push(link, self.graph.row(index).iter().copied())?;
            }
        }
        moves.node_count = states.len();
        let backward = moves.star(Direction::Backward, budget)?;
        let (to_go, _) = moves.distances((&backward, Direction::Backward), budget)?;
        let kept = budget.collect(moves.links.iter().map(|link| {
            let so_far = states[link.tail as usize].2 + link.weight;
            so_far.saturating_add(to_go[link.head as usize]) <= ceiling
        }))?;
        moves.retain(&kept, budget)?;
        Ok(Some(moves))
    }
}

/// Hashes one number, several times as fast as the default.
#[derive(Default)]
struct Multiplying(u64);

impl Hasher for Multiplying {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_u64(&mut self, number: u64) {
        let product = u128::from(self.0 ^ number) * 0x9E37_79B9_7F4A_7C15;
        self.0 = (product >> 64) as u64 ^ product as u64;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
