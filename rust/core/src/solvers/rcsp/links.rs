//! A small graph whose *links* each stand for a run of arcs, and carry every metric's total.
//!
//! Labels cost the same at every node, whether or not paths branch there. So nodes are bypassed
//! where that adds no links, as in a contraction hierarchy (Geisberger, Sanders, Schultes and
//! Delling, 2008). Every loop-free path within the limits survives, as a path of links. A pass takes
//! O(m) time, and the passes end when one gains little.

use crate::graph::{Arc, Direction, INFINITE, Node, Weight};
use crate::problem::COST;
use crate::runtime::{Budget, Stop};
use crate::search::{BucketQueue, Instance};

/// Two bits for each of some things that two paths may not share, which say who has used it.
pub(crate) type Marks = u64;
const FIRST_USER: Marks = Marks::MAX / 3;

/// The marks that can join `marks` without both paths having used one thing.
#[inline]
pub(super) fn compatible(marks: Marks) -> Marks {
    !((marks & FIRST_USER) << 1 | (marks >> 1) & FIRST_USER)
}

#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub tail: Node,
    pub head: Node,
    /// Under the Lagrange multipliers.
    pub weight: Weight,
    pub marks: Marks,
    /// The caller's name for it, or [`JOINED`] plus an index into the joins.
    pub part: u32,
}

const JOINED: u32 = 1 << 31;

impl Link {
    /// The end that a search in `direction` comes from, and the one that it goes to.
    #[inline]
    pub fn ends(&self, direction: Direction) -> (Node, Node) {
        match direction {
            Direction::Forward => (self.tail, self.head),
            Direction::Backward => (self.head, self.tail),
        }
    }
}

/// The indices of the links that a search in one direction follows from each node.
pub(crate) struct Star {
    first: Vec<u32>,
    links: Vec<u32>,
}

impl Star {
    #[inline]
    pub fn of(&self, node: Node) -> &[u32] {
        &self.links[self.first[node as usize] as usize..self.first[node as usize + 1] as usize]
    }
}

#[derive(Clone)]
pub(crate) struct LinkGraph {
    pub node_count: usize,
    pub source: Node,
    pub target: Node,
    pub links: Vec<Link>,
    /// The inclusive bound on each metric, and on the weight. Every link is within them.
    pub most: Vec<Weight>,
    pub ceiling: Weight,
    /// The totals of each link.
    rows: Vec<Weight>,
    joins: Vec<[u32; 2]>,
}

impl LinkGraph {
    /// Without links. The bounds are below 2^63, and the two ends differ.
    pub fn new(node_count: usize, ends: (Node, Node), most: Vec<Weight>, ceiling: Weight) -> Self {
        let (links, rows, joins) = Default::default();
        Self { node_count, source: ends.0, target: ends.1, links, most, ceiling, rows, joins }
    }

    /// Of a reduced graph, with each arc's `amount` of each metric. The parts are the indices of its
    /// forward arcs.
    pub fn of(
        instance: Instance<'_>,
        (amount, most): (impl Fn(&Arc, usize) -> Weight, Vec<Weight>),
        (length, ceiling): (impl Fn(&Arc) -> Weight, Weight),
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let (count, ends) = (instance.view.graph.node_count(), (instance.source, instance.target));
        let (width, mut graph) = (most.len(), Self::new(count, ends, most, ceiling));
        for tail in 0..count as Node {
            for (part, arc) in instance.view.arcs(Direction::Forward, tail) {
                budget.spend(2)?;
                let link = Link { tail, head: arc.head, weight: length(arc), marks: 0, part };
                graph.push(link, (0..width).map(|metric| amount(arc, metric)))?;
            }
        }
        Ok(graph)
    }

    /// Adds `link` with its totals, unless it breaks a bound.
    pub fn push(&mut self, link: Link, row: impl Iterator<Item = Weight>) -> Result<(), Stop> {
        if self.links.len().max(self.joins.len()) >= JOINED as usize - 1 {
            return Err(Stop::Memory);
        }
        let start = self.rows.len();
        self.rows.extend(row);
        if link.weight <= self.ceiling
            && link.marks & !compatible(link.marks) == 0
            && self.rows[start..].iter().zip(&self.most).all(|(total, most)| total <= most)
        {
            self.links.push(link);
        } else {
            self.rows.truncate(start);
        }
        Ok(())
    }

    #[inline]
    pub fn row(&self, link: u32) -> &[Weight] {
        &self.rows[link as usize * self.most.len()..][..self.most.len()]
    }

    pub fn root(&self, direction: Direction) -> Node {
        if direction == Direction::Forward { self.source } else { self.target }
    }

    /// The caller's parts along some links.
    pub fn parts(&self, links: &[u32]) -> Vec<u32> {
        let mut pending: Vec<u32> =
            links.iter().rev().map(|&link| self.links[link as usize].part).collect();
        let mut parts = Vec::new();
        while let Some(part) = pending.pop() {
            match part.checked_sub(JOINED) {
                Some(join) => pending.extend(self.joins[join as usize].iter().rev()),
                None => parts.push(part),
            }
        }
        parts
    }

    pub fn star(&self, direction: Direction, budget: &mut Budget) -> Result<Star, Stop> {
        let from = |link: &Link| link.ends(direction).0 as usize;
        let mut first = vec![0; self.node_count + 2];
        budget.each(self.links.iter(), |link| first[from(link) + 2] += 1)?;
        (2..first.len()).for_each(|node| first[node] += first[node - 1]);
        let mut links = vec![0; self.links.len()];
        budget.each((0..).zip(&self.links), |(index, link)| {
            links[first[from(link) + 1] as usize] = index;
            first[from(link) + 1] += 1;
        })?;
        Ok(Star { first, links })
    }

    /// A queue for keys that rise by the links' weights.
    pub fn queue(&self) -> BucketQueue {
        let sample = self.links.iter().step_by(self.links.len() / 15 + 1);
        let mut weights: Vec<Weight> = sample.map(|link| link.weight).collect();
        weights.sort_unstable();
        let mut queue = BucketQueue::default();
        queue.reset(weights.get(weights.len() / 2).copied().unwrap_or(1));
        queue
    }

    /// Each node's least weight from the root of `direction`, and the nodes in that order.
    pub fn distances(
        &self,
        (star, direction): (&Star, Direction),
        budget: &mut Budget,
    ) -> Result<(Vec<Weight>, Vec<Node>), Stop> {
        let (mut distances, mut order) = (vec![INFINITE; self.node_count], Vec::new());
        let mut queue = self.queue();
        distances[self.root(direction) as usize] = 0;
        queue.push(0, self.root(direction));
        while let Some((distance, node)) = queue.pop() {
            if distance > distances[node as usize] {
                continue;
            }
            order.push(node);
            budget.spend(1 + star.of(node).len())?;
            for link in star.of(node).iter().map(|&link| &self.links[link as usize]) {
                let (next, through) = (link.ends(direction).1, distance + link.weight);
                if through < distances[next as usize] && through <= self.ceiling {
                    distances[next as usize] = through;
                    queue.push(through, next);
                }
            }
        }
        Ok((distances, order))
    }

    /// Keeps the links with a flag in `kept`, and numbers the nodes that are left in their order.
    pub fn retain(&mut self, kept: &[bool], budget: &mut Budget) -> Result<(), Stop> {
        let (width, mut count) = (self.most.len(), 0);
        let mut numbers = vec![0; self.node_count];
        (numbers[self.source as usize], numbers[self.target as usize]) = (1, 1);
        budget.each((0..kept.len()).filter(|&at| kept[at]), |at| {
            let link = self.links[at];
            (numbers[link.tail as usize], numbers[link.head as usize]) = (1, 1);
            self.links[count] = link;
            self.rows.copy_within(at * width..(at + 1) * width, count * width);
            count += 1;
        })?;
        self.links.truncate(count);
        self.rows.truncate(count * width);
        let number = |next: Node, used: &mut Node| next + std::mem::replace(used, next);
        self.node_count = numbers.iter_mut().fold(0, number) as usize;
        let ends = self.links.iter_mut().flat_map(|link| [&mut link.tail, &mut link.head]);
        let ends = ends.chain([&mut self.source, &mut self.target]);
        budget.each(ends, |node| *node = numbers[*node as usize])?;
        budget.spend(kept.len())
    }

    /// With the cost held to `most`, which is no more than before, and of which a unit weighs `factor`.
    pub fn capped(&self, most: Weight, factor: f64, budget: &mut Budget) -> Result<Self, Stop> {
        budget.reserve(self.links.len() * (size_of::<Link>() + size_of_val(&self.most[..])))?;
        let mut graph = self.clone();
        let saved = (self.most[COST] - most) as f64 * factor * (1.0 - 1e-12);
        (graph.most[COST], graph.ceiling) = (most, self.ceiling.saturating_sub(saved as Weight));
        let fits = |(at, link): (usize, &Link)| {
            link.weight <= graph.ceiling && self.row(at as u32)[COST] <= most
        };
        let kept = budget.collect(self.links.iter().enumerate().map(fits))?;
        graph.retain(&kept, budget).map(|()| graph)
    }

    /// Bypasses nodes. With `chains_only`, no part comes to lie in two links.
    pub fn contract(&mut self, chains_only: bool, budget: &mut Budget) -> Result<(), Stop> {
        /// More links at a node make it slow to count the ways through, and seldom few enough.
        const MOST_LINKS: usize = 8;
        let mut row = Vec::new();
        loop {
            let before = self.node_count;
            let ins = self.star(Direction::Backward, budget)?;
            let outs = self.star(Direction::Forward, budget)?;
            let (mut kept, mut ways) = (vec![true; self.links.len()], Vec::new());
            for node in 0..before as Node {
                let (ins, outs) = (ins.of(node), outs.of(node));
                budget.spend(2)?;
                if [self.source, self.target].contains(&node)
                    || ins.len() + outs.len() > MOST_LINKS
                    || ins.iter().chain(outs).any(|&link| !kept[link as usize])
                {
                    continue;
                }
                ways.clear();
                ways.extend(ins.iter().flat_map(|&one| outs.iter().map(move |&next| [one, next])));
                ways.retain(|way| {
                    self.links[way[0] as usize].tail != self.links[way[1] as usize].head
                });
                let forks = |at: usize| {
                    ways[..at].iter().any(|way| way[0] == ways[at][0] || way[1] == ways[at][1])
                };
                if ways.len() > ins.len() + outs.len() || chains_only && (0..ways.len()).any(forks)
                {
                    continue;
                }
                ins.iter().chain(outs).for_each(|&link| kept[link as usize] = false);
                for &way in &ways {
                    let [one, next] = way.map(|link| self.links[link as usize]);
                    let (weight, marks) = (one.weight + next.weight, one.marks | next.marks);
                    let part = JOINED + self.joins.len() as u32;
                    self.joins.push([one.part, next.part]);
                    row.extend(self.row(way[0]).iter().zip(self.row(way[1])).map(|(x, y)| x + y));
                    self.push(Link { head: next.head, weight, marks, part, ..one }, row.drain(..))?;
                }
            }
            kept.resize(self.links.len(), true);
            self.retain(&kept, budget)?;
            if self.node_count + before / 16 >= before {
                return Ok(());
            }
        }
    }
}
