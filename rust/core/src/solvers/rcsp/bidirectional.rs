//! Bounded bidirectional labelling (Righini and Salani, 2006), with a dynamic half-way point (Tilk,
//! Rothenbächer, Gschwind and Irnich, 2017), for the queries on which labels abound.
//!
//! Labels grow from both ends in order of their Lagrangian weight, and the side with fewer goes
//! next, until the two radii sum to more than any path within the limits weighs. Each such path,
//! or one that dominates it, then starts with a label that waits in the forward queue and ends with
//! one that the backward search has settled. Joining those finds the best.
//!
//! Labels multiply with the length of a path, so two halves make far fewer than one whole. Time and
//! space are still exponential at worst.

use super::best::Best;
use super::kd_tree::{KdTree, Sketch};
use super::links::{LinkGraph, Marks, Star, compatible};
use super::surrogates::Surrogates;
use crate::graph::{Direction, INFINITE, Node, Totals, Weight};
use crate::problem::{COST, DELAY};
use crate::runtime::{Budget, Stop};
use crate::search::BucketQueue;

const NONE: u32 = u32::MAX;

/// The distances from one end.
pub(super) struct Trees<const LANES: usize> {
    pub star: Star,
    pub weights: Vec<Weight>,
    pub lanes: Vec<[f32; LANES]>,
}

/// Labels a reduced graph, given the trees from its source and to its target, and offers `best` the
/// joins. False if that would take more than `most_work`.
pub(super) fn label<const LANES: usize>(
    graph: &LinkGraph,
    surrogates: &Surrogates<LANES>,
    [ahead, behind]: [Trees<LANES>; 2],
    most_work: u64,
    best: &mut Best,
    budget: &mut Budget,
) -> Result<bool, Stop> {
    let scale = |metric: usize| {
        let amounts = (0..graph.links.len() as u32).map(|link| graph.row(link)[metric]);
        Sketch::scale(amounts.fold(0, Weight::saturating_add).min(graph.most[metric]))
    };
    let scales: Vec<f32> = (0..graph.most.len()).map(scale).collect();
    let shared = Shared { graph, surrogates, scales: &scales };
    let mut sides = [
        Side::new(graph, Direction::Forward, ahead.star, (behind.weights, behind.lanes)),
        Side::new(graph, Direction::Backward, behind.star, (ahead.weights, ahead.lanes)),
    ];
    let ended = match meet(shared, &mut sides, budget.work().saturating_add(most_work), budget) {
        Ok(true) => join(shared, &mut sides, best, budget).map(|()| true),
        ended => ended,
    };
    best.labels += sides.iter().map(|side| side.steps.len() as u64).sum::<u64>();
    if ended.is_err() {
        budget.discard(sides);
    }
    ended
}

#[derive(Clone, Copy)]
struct Shared<'a, const LANES: usize> {
    graph: &'a LinkGraph,
    surrogates: &'a Surrogates<LANES>,
    scales: &'a [f32],
}

/// False if the budget's work reaches `last_work` before the two sides meet.
fn meet<const LANES: usize>(
    shared: Shared<'_, LANES>,
    [forward, backward]: &mut [Side<LANES>; 2],
    last_work: u64,
    budget: &mut Budget,
) -> Result<bool, Stop> {
    /// Labels in a row on one side: the two sides' memory then competes less for the cache.
    const TURN: usize = 256;
    // The backward root is settled first, so that a forward label at the target finds it.
    backward.advance(shared, budget)?;
    while forward.radius().saturating_add(backward.radius()) <= shared.graph.ceiling {
        if budget.work() > last_work {
            return Ok(false);
        }
        let is_forward = forward.steps.len() <= backward.steps.len();
        let side = if is_forward { &mut *forward } else { &mut *backward };
        for _ in 0..TURN.min(1 + side.steps.len() / 16) {
            side.advance(shared, budget)?;
        }
    }
    Ok(true)
}

fn join<const LANES: usize>(
    shared: Shared<'_, LANES>,
    [forward, backward]: &mut [Side<LANES>; 2],
    best: &mut Best,
    budget: &mut Budget,
) -> Result<(), Stop> {
    let (graph, mut room) = (shared.graph, shared.graph.most.clone());
    while let Some(step) = forward.arrived.pop().or_else(|| forward.pop().map(|next| next.1)) {
        let (node, marks) = forward.draw(graph, step);
        let spent = &forward.draft;
        let Some(cost) = best.to_beat.cost.checked_sub(spent[COST]) else { continue };
        (DELAY..room.len()).for_each(|metric| room[metric] = graph.most[metric] - spent[metric]);
        room[COST] = cost.min(INFINITE / 2);
        let (corner, mut partner) = (Sketch::of(&room, shared.scales), None);
        let Side { fronts, pending, rows, settled, .. } = &mut *backward;
        let (_, work) = fronts[node as usize].any_under(corner, pending, |label| {
            let rest = &rows[label as usize * room.len()..][..room.len()];
            let totals =
                Totals { cost: spent[COST] + rest[COST], delay: spent[DELAY] + rest[DELAY] };
            let (rest_step, rest_marks) = settled[label as usize];
            if totals < best.to_beat && covers((rest, rest_marks), (&room, compatible(marks))) {
                (best.to_beat, partner) = (totals, Some(rest_step));
            }
            false
        });
        if let Some(partner) = partner {
            let mut links = forward.links_back_from(step);
            links.reverse();
            links.extend(backward.links_back_from(partner));
            best.parts = Some(graph.parts(&links));
        }
        budget.spend(4 + work)?;
    }
    Ok(())
}

/// Whether the first has no more of any metric, and no other marks.
#[inline]
fn covers(one: (&[Weight], Marks), other: (&[Weight], Marks)) -> bool {
    one.1 & !other.1 == 0 && one.0.iter().zip(other.0).all(|(one, other)| one <= other)
}

/// The search from one end.
struct Side<const LANES: usize> {
    direction: Direction,
    star: Star,
    /// The least weight from each node to the other end, and the least of each surrogate.
    to_go: (Vec<Weight>, Vec<[f32; LANES]>),
    /// Every label made: the settled one that it extends, and the link.
    steps: Vec<(u32, u32)>,
    /// The lightest step that waits, with its weight, and the others.
    next: Option<(Weight, u32)>,
    queue: BucketQueue,
    /// The steps that were taken from the queue at the other end.
    arrived: Vec<u32>,
    /// The step and the marks of each settled label, and its totals.
    settled: Vec<(u32, Marks)>,
    rows: Vec<Weight>,
    fronts: Vec<KdTree>,
    draft: Vec<Weight>,
    pending: Vec<usize>,
}

impl<const LANES: usize> Side<LANES> {
    fn new(
        graph: &LinkGraph,
        direction: Direction,
        star: Star,
        to_go: (Vec<Weight>, Vec<[f32; LANES]>),
    ) -> Self {
        Self {
            direction,
            star,
            to_go,
            steps: vec![(NONE, NONE)],
            next: Some((0, 0)),
            queue: graph.queue(),
            arrived: Vec::new(),
            settled: Vec::new(),
            rows: Vec::new(),
            fronts: (0..graph.node_count).map(|_| KdTree::default()).collect(),
            draft: vec![0; graph.most.len()],
            pending: Vec::new(),
        }
    }

    /// Every label that weighs less is settled, or dominated.
    fn radius(&self) -> Weight {
        self.next.map_or(INFINITE, |next| next.0)
    }

    fn pop(&mut self) -> Option<(Weight, u32)> {
        self.next.take().or_else(|| self.queue.pop())
    }

    /// Puts the totals of `step` in the draft, and returns its node and marks.
    #[inline]
    fn draw(&mut self, graph: &LinkGraph, step: u32) -> (Node, Marks) {
        let (label, link) = self.steps[step as usize];
        if link == NONE {
            self.draft.fill(0);
            return (graph.root(self.direction), 0);
        }
        self.extend(graph, label, link)
    }

    #[inline]
    fn extend(&mut self, graph: &LinkGraph, label: u32, link: u32) -> (Node, Marks) {
        let before = &self.rows[label as usize * self.draft.len()..];
        for ((total, before), amount) in self.draft.iter_mut().zip(before).zip(graph.row(link)) {
            *total = before + amount;
        }
        let link = &graph.links[link as usize];
        (link.ends(self.direction).1, self.settled[label as usize].1 | link.marks)
    }

    /// Settles and extends the lightest label that waits, unless it is dominated.
    fn advance(&mut self, shared: Shared<'_, LANES>, budget: &mut Budget) -> Result<(), Stop> {
        let Some((weight, step)) = self.pop() else { return Ok(()) };
        let (graph, width) = (shared.graph, self.draft.len());
        let (node, marks) = self.draw(graph, step);
        let (sketch, front) =
            (Sketch::of(&self.draft, shared.scales), &mut self.fronts[node as usize]);
        let (is_dominated, mut work) = front.any_under(sketch, &mut self.pending, |label| {
            let row = &self.rows[label as usize * width..][..width];
            covers((row, self.settled[label as usize].1), (&self.draft, marks))
        });
        if !is_dominated {
            let label = self.settled.len() as u32;
            front.insert(sketch, label);
            self.settled.push((step, marks));
            self.rows.extend_from_slice(&self.draft);
            if node == graph.target && self.direction == Direction::Forward {
                self.arrived.push(step);
            }
            for at in 0..self.star.of(node).len() {
                let index = self.star.of(node)[at];
                let link = &graph.links[index as usize];
                let (next, through) = (link.ends(self.direction).1 as usize, weight + link.weight);
                work += 1;
                if through.saturating_add(self.to_go.0[next]) > graph.ceiling {
                    continue;
                }
                work += LANES / 8;
                let marks = self.extend(graph, label, index).1;
                if covers((&self.draft, marks), (&graph.most, compatible(marks)))
                    && shared.surrogates.allow(&self.draft, &self.to_go.1[next])
                {
                    let step = u32::try_from(self.steps.len()).map_err(|_| Stop::Memory)?;
                    self.queue.push(through, step);
                    self.steps.push((label, index));
                }
            }
        }
        self.next = self.queue.pop();
        budget.spend(8 + work)
    }

    /// The links of `step`, from its node to this side's end.
    fn links_back_from(&self, mut step: u32) -> Vec<u32> {
        let mut links = Vec::new();
        while let (label, link) = self.steps[step as usize]
            && link != NONE
        {
            links.push(link);
            step = self.settled[label as usize].0;
        }
        links
    }
}
