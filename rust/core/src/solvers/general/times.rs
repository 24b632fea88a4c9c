//! The earliest and the latest time at which a path can be at each node (after Desrochers,
//! Desrosiers and Solomon, 1992).
//!
//! Coming later never lets a path leave sooner, so Dijkstra's algorithm finds both, waits and all.
//! A node whose earliest time is after its latest is on no path. Time and space are those of two
//! searches for each leg.

use super::constraints::Window;
use crate::graph::{Arc, Direction, Node, Weight};
use crate::runtime::{Budget, Stop};
use crate::search::{BucketQueue, Found, Instance};

/// The times of one leg.
pub(super) struct Timetable {
    earliest: Sweep,
    /// Counted back from the deadline.
    latest: Sweep,
    deadline: Weight,
}

impl Timetable {
    /// None for a node that no path passes in time.
    #[inline]
    pub fn span(&self, node: Node) -> Option<Window> {
        let closes = self.deadline.checked_sub(self.latest.key(node))?;
        Some(Window { opens: self.earliest.key(node), closes }).filter(|span| span.opens <= closes)
    }

    /// The arcs of a walk that ends the leg soonest.
    pub fn fastest(&self, leg: Instance<'_>) -> Vec<Arc> {
        self.earliest.walk(leg)
    }
}

/// A walk that ends the last of `legs` soonest, with no more search than that takes.
pub(super) fn fastest_walk(
    legs: &[Instance<'_>],
    window: impl Fn(Node) -> Window + Copy,
    deadline: Weight,
    budget: &mut Budget,
) -> Found {
    let in_time = |node| Some(Window { closes: window(node).closes.min(deadline), ..window(node) });
    let (mut walk, mut start) = (Vec::new(), 0);
    for &leg in legs {
        let mut earliest = Sweep::new(leg, Direction::Forward, budget)?;
        earliest.start(leg.source, start);
        earliest.run(leg, in_time, |sweep| sweep.key(leg.target), budget)?;
        start = earliest.key(leg.target);
        if start > deadline {
            return Ok(None);
        }
        walk.extend(earliest.walk(leg));
    }
    Ok(Some(walk))
}

/// One for each of `legs`, which follow each other from time zero. None if no walk is in time.
pub(super) fn timetables(
    legs: &[Instance<'_>],
    window: impl Fn(Node) -> Window + Copy,
    deadline: Weight,
    budget: &mut Budget,
) -> Result<Option<Vec<Timetable>>, Stop> {
    let mirrored = |node| {
        let Window { opens, closes } = window(node);
        let opens = deadline.checked_sub(opens)?;
        Some(Window { opens: deadline.saturating_sub(closes), closes: opens })
    };
    let (mut tables, mut start) = (Vec::new(), 0);
    for (at, &leg) in legs.iter().enumerate() {
        let mut earliest = Sweep::new(leg, Direction::Forward, budget)?;
        let mut latest = Sweep::new(leg, Direction::Backward, budget)?;
        // Half a search from the end keeps the other from spreading away from it.
        let mut radius = 0;
        if at + 1 == legs.len() {
            radius = (deadline - start) / 2;
            latest.start(leg.target, 0);
            latest.run(leg, mirrored, |_| radius, budget)?;
        }
        let in_time = |node| {
            let Window { opens, closes } = window(node);
            Some(Window { opens, closes: closes.min(deadline - latest.key(node).min(radius)) })
        };
        earliest.start(leg.source, start);
        earliest.run(leg, in_time, |_| deadline, budget)?;
        start = earliest.key(leg.target);
        if start > deadline {
            return Ok(None);
        }
        tables.push(Timetable { earliest, latest, deadline });
    }
    let mut end = 0;
    for (&leg, Timetable { earliest, latest, .. }) in legs.iter().zip(&mut tables).rev() {
        let in_time = |node| {
            let closes = deadline.checked_sub(earliest.key(node))?;
            mirrored(node).map(|window| Window { closes: closes.min(window.closes), ..window })
        };
        latest.start(leg.target, end);
        latest.run(leg, in_time, |_| deadline, budget)?;
        end = latest.key(leg.source);
        if end > deadline {
            return Ok(None);
        }
    }
    Ok(Some(tables))
}

/// Dijkstra's algorithm with a window at each node. It can be paused.
struct Sweep {
    direction: Direction,
    /// The complement of the key, so that untouched memory means unreached, and the parent and its
    /// arc.
    slots: Vec<(Weight, Node, u32)>,
    queue: BucketQueue,
}

impl Sweep {
    fn new(leg: Instance<'_>, direction: Direction, budget: &mut Budget) -> Result<Self, Stop> {
        let (graph, mut queue) = (leg.view.graph, BucketQueue::default());
        budget.reserve(graph.node_count() * size_of::<(Weight, Node, u32)>())?;
        queue.reset(graph.typical_arc().delay);
        Ok(Self { direction, slots: vec![(0, 0, 0); graph.node_count()], queue })
    }

    #[inline]
    fn key(&self, node: Node) -> Weight {
        !self.slots[node as usize].0
    }

    /// The arcs by which a forward sweep has reached the target.
    fn walk(&self, leg: Instance<'_>) -> Vec<Arc> {
        let (arcs, mut walk) = (leg.view.graph.adjacency(Direction::Forward).arcs(), Vec::new());
        let mut node = leg.target;
        while node != leg.source {
            let (_, tail, arc) = self.slots[node as usize];
            walk.push(arcs[arc as usize]);
            node = tail;
        }
        walk.reverse();
        walk
    }

    fn start(&mut self, root: Node, key: Weight) {
        if key < self.key(root) {
            self.slots[root as usize].0 = !key;
            self.queue.push(key, root);
        }
    }

    /// Settles every node whose key is at most `radius`. A node without a window is closed.
    fn run(
        &mut self,
        leg: Instance<'_>,
        window: impl Fn(Node) -> Option<Window>,
        radius: impl Fn(&Self) -> Weight,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let root = if self.direction == Direction::Forward { leg.source } else { leg.target };
        while let Some((key, node)) = self.queue.pop() {
            if key > radius(self) {
                self.queue.push(key, node);
                break;
            }
            let is_end = node == leg.source || node == leg.target;
            if key > self.key(node) || (node != root && (is_end || !leg.view.passes(node))) {
                continue;
            }
            let mut work = 1;
            for (index, arc) in leg.view.arcs(self.direction, node) {
                work += 1;
                let (reached, known) = (key + arc.delay, self.key(arc.head));
                if reached < known
                    && let Some(reached) = window(arc.head).and_then(|open| open.admit(reached))
                    && reached < known
                {
                    self.slots[arc.head as usize] = (!reached, node, index);
                    self.queue.push(reached, arc.head);
                    leg.view.graph.adjacency(self.direction).prefetch(arc.head);
                }
            }
            budget.spend(work)?;
        }
        Ok(())
    }
}
