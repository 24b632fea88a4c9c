//! The labels that a pass has made, and its walks from end to end.

use super::label::{Label, Words};
use super::model::{Amount, LinkId};
use crate::graph::{Direction, Node};
use crate::search::bellman_ford::Signed;

/// The parent of the first label.
pub(super) const NO_LABEL: u32 = u32::MAX;

/// How a label came about.
#[derive(Clone, Copy)]
pub(super) struct Trail {
    pub node: Node,
    pub parent: u32,
    pub link: LinkId,
    pub hops: u32,
}

/// A walk that has reached the far end. The order is that of the tie rule.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Arrival {
    pub cost: Signed,
    /// Zero unless the delay is active.
    pub delay: Amount,
    pub parent: u32,
    pub link: LinkId,
}

pub(super) struct Settled {
    pub direction: Direction,
    pub trails: Vec<Trail>,
    pub arrivals: Vec<Arrival>,
    /// Those by which some label went on and could be completed.
    pub used_links: Vec<LinkId>,
    /// For each label its cost, its resources and its memory, whatever type they had.
    figures: Vec<i64>,
    resources: usize,
    words: usize,
}

impl Settled {
    pub fn new(direction: Direction, resources: usize, words: usize) -> Self {
        let (trails, arrivals, used_links, figures) = Default::default();
        Self { direction, trails, arrivals, used_links, figures, resources, words }
    }

    #[inline]
    pub fn push<R: Words, M: Words>(&mut self, trail: Trail, label: &Label<R, M>) {
        self.trails.push(trail);
        self.figures.push(label.cost);
        self.figures.extend_from_slice(&label.used.as_ref()[..self.resources]);
        self.figures.extend_from_slice(&label.memory.as_ref()[..self.words]);
    }

    /// The cost of a label, its resources and its memory.
    #[inline]
    pub fn label(&self, id: u32) -> (Signed, &[Amount], &[i64]) {
        let width = 1 + self.resources + self.words;
        let figures = &self.figures[id as usize * width..][..width];
        (figures[0], &figures[1..=self.resources], &figures[1 + self.resources..])
    }

    /// A label and those before it, back to the first.
    #[inline]
    pub fn lineage(&self, id: u32) -> impl Iterator<Item = (u32, &Trail)> {
        let at = |id: u32| self.trails.get(id as usize).map(|trail| (id, trail));
        std::iter::successors(at(id), move |(_, trail)| at(trail.parent))
    }

    /// From the source to the target.
    pub fn walk(&self, arrival: &Arrival) -> Vec<LinkId> {
        let before = self.lineage(arrival.parent).filter(|(_, trail)| trail.parent != NO_LABEL);
        let mut walk = vec![arrival.link];
        walk.extend(before.map(|(_, trail)| trail.link));
        if self.direction == Direction::Forward {
            walk.reverse();
        }
        walk
    }

    /// Puts the best `count` arrivals first, in order, and returns how many there are.
    pub fn rank(&mut self, count: usize) -> usize {
        if count < self.arrivals.len() {
            self.arrivals.select_nth_unstable(count);
        }
        let count = count.min(self.arrivals.len());
        self.arrivals[..count].sort_unstable();
        count
    }
}
