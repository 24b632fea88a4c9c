//! Bidirectional labelling (Righini and Salani, 2006) on an overlay, for the few queries on which
//! so many paths nearly tie that label setting drowns in them.
//!
//! Labels from the source are extended while they have used no more than half of the delay, and
//! those from the target are kept while they have used no more than the other half. So each path
//! within the ceiling is matched by two labels at one node. Whole sets are carried along a link at
//! once, under bounds for the query's own multiplier, and nodes are visited again until no label is
//! new. Each new label improves a finite Pareto set, so that ends. Time is that of the sums tried.

use super::overlay::Overlay;
use super::scalarisations::{
    FAR, Scalarisations, Usual, Weights, each, fits, floats, lesser, minus, relax, vectorised,
    with_margin,
};
use super::staircase::{Staircase, Step, best_join};
use crate::graph::{Arc, Direction, Node, Route, Totals, WEIGHT_CEILING, Weight};
use crate::lagrange::Multiplier;
use crate::problem::Answer;
use crate::runtime::{Budget, Stop};
use crate::search::{Distances, SCALARISATIONS};

/// The scalarisations between cost alone and delay alone, as factors on the best multiplier. Near
/// ones prune the labels that stay close to the bound, and far ones those that stray.
const TILTS: [f64; SCALARISATIONS - 2] = [0.3, 0.6, 0.85, 1.0, 1.3, 2.5];
const PRIMARY: usize = 4;
/// How far each threshold lies from the lower bound towards the upper. More of them overshoot the
/// optimum less, and repeat more.
const THRESHOLDS: [f64; 3] = [0.2, 0.5, 1.0];

/// The parallel arcs to one neighbour, cheapest first, and their least lengths.
type Link<'a> = (&'a [Arc], Distances);

/// The search from one end.
struct Half<'a> {
    start: Node,
    links: Vec<Vec<Link<'a>>>,
    /// From `start`.
    distances: Vec<Distances>,
    labels: Vec<Staircase<u32>>,
    /// For each label ever kept, the one before it and the entry between. The first is the start's.
    arena: Vec<(u32, u32)>,
}

impl<'a> Half<'a> {
    fn new(
        overlay: &'a Overlay,
        (start, direction): (Node, Direction),
        scalarisations: &Scalarisations,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let count = overlay.graph.node_count();
        let link = |arcs: &'a [Arc]| {
            let mut least = [FAR; SCALARISATIONS];
            arcs.iter().for_each(|arc| {
                relax(&mut least, &scalarisations.length(arc), &[0; SCALARISATIONS])
            });
            (arcs, least)
        };
        let mut links: Vec<Vec<Link>> = Vec::with_capacity(count);
        for node in 0..count as Node {
            let arcs = overlay.graph.adjacency(direction).of(node);
            budget.spend(arcs.len() + 1)?;
            links.push(arcs.chunk_by(|x, y| x.head == y.head).map(link).collect());
        }
        // Bellman and Ford's passes, of which there are no more than nodes.
        let (mut distances, mut changed) = (vec![[FAR; SCALARISATIONS]; count], vec![false; count]);
        (distances[start as usize], changed[start as usize]) = ([0; SCALARISATIONS], true);
        while changed.contains(&true) {
            budget.spend(count / 8)?;
            for node in 0..count {
                if std::mem::take(&mut changed[node]) {
                    budget.spend(links[node].len())?;
                    for (arcs, length) in &links[node] {
                        let (head, here) = (arcs[0].head as usize, distances[node]);
                        let before = distances[head];
                        relax(&mut distances[head], &here, length);
                        changed[head] |= distances[head] != before;
                    }
                }
            }
        }
        Ok(Self {
            start,
            links,
            distances,
            labels: vec![Staircase::default(); count],
            arena: Vec::new(),
        })
    }

    /// Keeps the labels that fit `ceiling` and `most`, and extends those within the delay `reach`.
    #[inline(always)]
    fn label(
        &mut self,
        (scalarisations, to_go): (&Scalarisations, &[Distances]),
        (ceiling, most, reach): (Weights, Totals, Weight),
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let Self { links, labels, arena, .. } = self;
        labels.iter_mut().for_each(|labels| labels.0.clear());
        labels[self.start as usize].offer(Step { totals: Totals::default(), hops: 0, origin: 0 });
        *arena = vec![(0, 0)];
        let mut order: Vec<usize> = (0..labels.len()).collect();
        order.sort_by_key(|&node| self.distances[node][PRIMARY]);
        // For each node, the labels from this number on have not been extended.
        let (mut fresh_from, mut is_fresh) = (vec![0; labels.len()], vec![false; labels.len()]);
        is_fresh[self.start as usize] = true;
        let mut fresh: Vec<(Weights, Totals, u32)> = Vec::new();
        let mut new = Vec::new();
        while is_fresh.contains(&true) {
            budget.spend(order.len() / 8)?;
            for &node in &order {
                if !std::mem::take(&mut is_fresh[node]) {
                    continue;
                }
                let first = std::mem::replace(&mut fresh_from[node], arena.len());
                let mut least = [f32::INFINITY; SCALARISATIONS];
                fresh.clear();
                for &Step { totals, origin, .. } in &labels[node].0 {
                    if origin as usize >= first && totals.delay <= reach {
                        let weights = scalarisations.weigh(totals);
                        least = lesser(&least, &weights);
                        fresh.push((weights, totals, origin));
                    }
                }
                budget.spend(labels[node].0.len() / 4 + links[node].len())?;
                for (arcs, length) in &links[node] {
                    let head = arcs[0].head as usize;
                    let (room, there) = (minus(&ceiling, &floats(&to_go[head])), &mut labels[head]);
                    let (room_for_arc, kept) = (minus(&room, &least), arena.len());
                    if !fits::<false>(&floats(length), &room_for_arc) {
                        continue;
                    }
                    for arc in *arcs {
                        let weights = scalarisations.weigh(arc.totals());
                        if !fits::<false>(&weights, &room_for_arc) {
                            continue;
                        }
                        budget.spend(fresh.len() / 4 + 1)?;
                        u32::try_from(arena.len() + fresh.len()).map_err(|_| Stop::Memory)?;
                        let (room, mut position) = (minus(&room, &weights), None);
                        for (weights, so_far, parent) in &fresh {
                            if !fits::<false>(weights, &room) {
                                continue;
                            }
                            let totals = *so_far + arc.totals();
                            let at = there.position_after(position, totals);
                            if !there.covers(at, totals)
                                && totals.cost <= most.cost
                                && totals.delay <= most.delay
                            {
                                new.push(Step { totals, hops: 0, origin: arena.len() as u32 });
                                arena.push((*parent, arc.edge));
                            }
                            position = Some(at);
                        }
                        if !new.is_empty() {
                            budget.spend(new.len() + there.0.len() / 8)?;
                            there.merge(&mut new);
                        }
                    }
                    is_fresh[head] |= arena.len() > kept;
                }
            }
        }
        Ok(())
    }

    /// From the label `index` of `node` back to the start.
    fn entries(&self, node: u32, index: u32) -> impl Iterator<Item = u32> {
        let label = self.labels[node as usize].0[index as usize].origin;
        let back = std::iter::successors(Some(label), |&label| Some(self.arena[label as usize].0));
        back.take_while(|&label| label != 0).map(|label| self.arena[label as usize].1)
    }
}

impl Overlay {
    /// Finishes `answer`, which has a lower bound, for the paths within `most`. If the optimum is
    /// among those it becomes the route, with only its edges and totals. Otherwise the bound rises
    /// above them.
    pub fn label_by_halves(
        &self,
        multiplier: Multiplier,
        most: Totals,
        answer: &mut Answer,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let usual = Usual { cost: most.cost.max(1) as f64, delay: most.delay.max(1) as f64 };
        let odds = multiplier.per_delay as f64 * usual.delay
            / (multiplier.per_cost.max(1) as f64 * usual.cost);
        let mut shares = each(|k| k.min(1) as f64);
        for (share, tilt) in shares[1..].iter_mut().zip(TILTS) {
            *share = odds * tilt / (1.0 + odds * tilt);
        }
        let scalarisations = &Scalarisations::new(shares, usual);
        let mut forward =
            Half::new(self, (self.ends.0, Direction::Forward), scalarisations, budget)?;
        let mut backward =
            Half::new(self, (self.ends.1, Direction::Backward), scalarisations, budget)?;
        let (ties, least) = (self.graph.ties(), answer.lower_bound.min(most.cost));
        let (half, mut upper) = (most.delay / 2, most.cost);
        for share in THRESHOLDS {
            let threshold = most
                .cost
                .saturating_sub(((most.cost - least) as f64 * (1.0 - share)) as Weight)
                .min(upper);
            let within = Totals { cost: ties.dearest(threshold).min(WEIGHT_CEILING), ..most };
            let ceiling = with_margin(scalarisations.weigh(within));
            let rest = Totals { delay: most.delay - half, ..within };
            vectorised(
                #[inline(always)]
                || {
                    forward.label(
                        (scalarisations, &backward.distances),
                        (ceiling, within, half),
                        budget,
                    )?;
                    backward.label(
                        (scalarisations, &forward.distances),
                        (ceiling, rest, rest.delay),
                        budget,
                    )
                },
            )?;
            answer.labels += (forward.arena.len() + backward.arena.len()) as u64;
            let sets = forward.labels.iter().zip(&backward.labels);
            let meetings = (0..).zip(sets.map(|(first, second)| [&first.0[..], &second.0[..]]));
            if let Some((cost, best)) =
                best_join(meetings, most.delay, ties).filter(|best| best.0 <= upper)
            {
                let (node, [first, second]) = (best.origin.place, best.origin.labels);
                let mut edges: Vec<u32> = forward.entries(node, first).collect();
                edges.reverse();
                edges.extend(backward.entries(node, second));
                (answer.routes, upper) =
                    (vec![Route { edges, totals: best.totals, nodes: Vec::new() }], cost);
                if cost <= threshold {
                    answer.lower_bound = best.totals.cost;
                    return Ok(());
                }
            }
            answer.lower_bound = answer.lower_bound.max(threshold + 1);
        }
        Ok(())
    }
}
