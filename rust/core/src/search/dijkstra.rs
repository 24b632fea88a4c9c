//! Dijkstra's algorithm (1959), and A* when given an estimate. Every solver's trees come from here.
//!
//! A search takes one step at a time, so that callers can run two against each other or stop
//! early. It is reused, and starting again costs only what the last run touched. Time is
//! O(m log n) at worst and about O(m) as a rule; space is O(n).

use super::bucket_queue::BucketQueue;
use super::tree::Tree;
use crate::graph::{Arc, Direction, INFINITE, Node, View, Weight};
use crate::runtime::{Budget, Stop};

pub struct Dijkstra {
    tree: Tree,
    queue: BucketQueue,
    reached: Vec<Node>,
    radius: Weight,
}

impl Dijkstra {
    /// For graphs of at most `node_count` nodes.
    pub fn new(node_count: usize) -> Self {
        Self {
            tree: Tree::new(node_count),
            queue: BucketQueue::default(),
            reached: Vec::new(),
            radius: 0,
        }
    }

    /// Forgets the last run. `typical_length` comes from [`crate::graph::Graph::typical`].
    pub fn start(&mut self, root: Node, direction: Direction, typical_length: Weight) {
        self.tree.forget(&self.reached);
        (self.tree.root, self.tree.direction) = (root, direction);
        self.tree.attach(root, 0, root, 0);
        self.reached.clear();
        self.reached.push(root);
        self.queue.reset(typical_length);
        self.queue.push(0, root);
        self.radius = 0;
    }

    /// Before the first step, adds a start that is `distance` behind the root. The tree then gives
    /// distances but no walks, and the new start is subject to the view's transit rule.
    pub fn add_start(&mut self, node: Node, distance: Weight) {
        if distance < self.tree.distance(node) {
            self.reached.push(node);
            self.tree.attach(node, distance, node, 0);
            self.queue.push(distance, node);
        }
    }

    /// Settles the node of least key and scans its arcs. None when no node is left.
    ///
    /// `key(node, distance)` places a node in the queue, or leaves it out with None. It is the
    /// distance itself for Dijkstra, and for A* that plus a lower bound on the rest of the way.
    /// It must leave out any distance of 2^63 or more, and each length must be less than that.
    #[inline]
    pub fn step(
        &mut self,
        view: View<'_>,
        length: impl Fn(&Arc) -> Weight,
        mut key: impl FnMut(Node, Weight) -> Option<Weight>,
        budget: &mut Budget,
    ) -> Result<Option<Node>, Stop> {
        let node = loop {
            let Some((least, node)) = self.queue.pop() else {
                self.radius = INFINITE;
                return Ok(None);
            };
            if self.tree.mark_scanned(node) {
                self.radius = least;
                break node;
            }
        };
        let mut work = 1;
        if view.passes(node) || node == self.tree.root {
            let here = self.tree.distance(node);
            for (index, arc) in view.arcs(self.tree.direction, node) {
                work += 1;
                let (distance, known) = (here + length(arc), self.tree.distance(arc.head));
                if distance < known
                    && let Some(key) = key(arc.head, distance)
                {
                    if known == INFINITE {
                        self.reached.push(arc.head);
                        view.graph.adjacency(self.tree.direction).prefetch(arc.head);
                    }
                    self.tree.attach(arc.head, distance, node, index);
                    self.queue.push(key, arc.head);
                }
            }
        }
        budget.spend(work)?;
        Ok(Some(node))
    }

    /// Finds the distance of every node within `limit` of `root`, and reaches no other.
    pub fn grow(
        &mut self,
        view: View<'_>,
        root: Node,
        direction: Direction,
        length: impl Fn(&Arc) -> Weight,
        limit: Weight,
        budget: &mut Budget,
    ) -> Result<&Tree, Stop> {
        self.start(root, direction, view.graph.typical(&length));
        let within = |_, distance| (distance <= limit).then_some(distance);
        while self.step(view, &length, within, budget)?.is_some() {}
        Ok(&self.tree)
    }

    #[inline]
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// The nodes that have a distance, final or not.
    pub fn reached(&self) -> &[Node] {
        &self.reached
    }

    /// The key of the node settled last: no waiting node has less. [`INFINITE`] once none waits.
    #[inline]
    pub fn radius(&self) -> Weight {
        self.radius
    }
}

/// [`Dijkstra::grow`] backwards from `target`, into a tree that the caller keeps.
pub fn reverse_tree(
    view: View<'_>,
    target: Node,
    length: impl Fn(&Arc) -> Weight,
    limit: Weight,
    budget: &mut Budget,
) -> Result<Tree, Stop> {
    budget.reserve(view.graph.node_count() * Tree::BYTES_PER_NODE)?;
    let mut search = Dijkstra::new(view.graph.node_count());
    search.grow(view, target, Direction::Backward, length, limit, budget)?;
    Ok(search.tree)
}

/// The walk that a search found, if any.
pub type Found = Result<Option<Vec<Arc>>, Stop>;

/// Searches from both ends at once for a shortest walk of length at most `limit` (below 2^63).
/// Both searches are left as they stand, and can go on.
pub fn shortest_walk(
    view: View<'_>,
    (source, target): (Node, Node),
    length: impl Fn(&Arc) -> Weight,
    limit: Weight,
    [forward, backward]: [&mut Dijkstra; 2],
    budget: &mut Budget,
) -> Found {
    /// Steps in a row on one side: the two sides' memory then competes less for the cache.
    const TURN: usize = 32;
    let typical = view.graph.typical(&length);
    forward.start(source, Direction::Forward, typical);
    backward.start(target, Direction::Backward, typical);
    let within = |_, distance| (distance <= limit).then_some(distance);
    let (mut shortest, mut meeting) = (limit + 1, None);
    let (mut this, mut other) = (&mut *forward, &mut *backward);
    'search: loop {
        for _ in 0..TURN {
            let Some(node) = this.step(view, &length, within, budget)? else { break 'search };
            let through = this.radius.saturating_add(other.tree.distance(node));
            if through < shortest && (view.passes(node) || node == source || node == target) {
                (shortest, meeting) = (through, Some(node));
            }
            if this.radius + other.radius >= shortest {
                break 'search;
            }
        }
        std::mem::swap(&mut this, &mut other);
    }
    Ok(meeting
        .map(|node| [forward, backward].map(|side| side.tree.walk(view.graph, node)).concat()))
}
