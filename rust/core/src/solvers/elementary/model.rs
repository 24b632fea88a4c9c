//! What stays the same from one set of costs to the next: the arcs that some path within the
//! limits could take, and how much of each resource a path must have used at each node.
//!
//! Both directions count upwards from zero. Forwards, the delay is the time of arrival. Backwards,
//! it is the limit less the latest time at which the rest of the path can begin. So two halves fit
//! together if their amounts add up to no more than the limit, with windows or without.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use crate::graph::{Direction, Edge, Node, View, WEIGHT_CEILING, Weight};
use crate::runtime::{Budget, Stop};
use crate::search::bellman_ford::{CLOSED, Signed};

pub(super) type Amount = i64;
/// A position in [`Model::links`].
pub(super) type LinkId = u32;

/// The first resource. The others follow in the order given.
pub(super) const DELAY: usize = 0;
/// More than any limit.
const BEYOND: Amount = WEIGHT_CEILING as Amount;
/// With fewer links than one pair of nodes in this many, tables by pair are large and mostly empty.
const SPARSEST: usize = 16;
/// On paths of fewer links, Lagrangian bounds cost more than they save.
const LONG: usize = 16;

/// What a path must meet.
pub struct Limits<'a> {
    pub max_delay: Weight,
    /// A weight for each edge, and the most that a path may total.
    pub resources: &'a [(&'a [Weight], Weight)],
    /// A node, and when it opens and closes.
    pub windows: &'a [(Node, Weight, Weight)],
}

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub tail: Node,
    pub head: Node,
    pub edge: Edge,
}

impl Link {
    /// Where a search in `direction` enters it, and where it leaves.
    #[inline]
    pub fn ends(&self, direction: Direction) -> (Node, Node) {
        if direction == Direction::Forward {
            (self.tail, self.head)
        } else {
            (self.head, self.tail)
        }
    }
}

pub(super) fn opposite(direction: Direction) -> Direction {
    if direction == Direction::Forward { Direction::Backward } else { Direction::Forward }
}

pub(super) struct Resource {
    /// For each link.
    pub amounts: Vec<Amount>,
    pub limit: Amount,
    /// Whether a loop-free path could break the limit, or miss a window.
    pub binds: bool,
    /// About the median of the positive amounts.
    pub typical: Amount,
    /// By direction, the least amount at each node. A label that has less waits.
    least: [Vec<Amount>; 2],
}

impl Resource {
    pub fn least(&self, direction: Direction) -> &[Amount] {
        &self.least[direction as usize]
    }

    fn admits(&self, id: usize, link: &Link) -> bool {
        let (before, after) =
            (self.least[0][link.tail as usize], self.least[1][link.head as usize]);
        before.saturating_add(after).saturating_add(self.amounts[id]) <= self.limit
    }
}

/// The end of a tour is a node of its own here, after the graph's. So the two ends always differ.
pub struct Model {
    pub(super) node_count: usize,
    pub(super) source: Node,
    pub(super) target: Node,
    is_tour: bool,
    pub(super) has_windows: bool,
    /// In the order of their tails. None enters the source or leaves the target.
    pub(super) links: Vec<Link>,
    pub(super) resources: Vec<Resource>,
    /// For each resource, the path that uses least of it.
    pub(super) frugal_paths: Vec<Vec<LinkId>>,
}

impl Model {
    /// With equal `ends`, a path is a tour through at least one other node.
    pub fn new(
        view: View<'_>,
        ends: (Node, Node),
        limits: &Limits<'_>,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let (is_tour, nodes) = (ends.0 == ends.1, view.graph.node_count());
        let (source, target) = (ends.0, if is_tour { nodes as Node } else { ends.1 });
        let capped = |weight: Weight| weight.min(WEIGHT_CEILING) as Amount;
        budget.reserve(view.graph.arc_count() * (20 + 8 * limits.resources.len()))?;
        let (mut links, mut delays) = (Vec::new(), Vec::new());
        for tail in (0..nodes as Node).filter(|&v| v == source || (v != target && view.passes(v))) {
            for (_, arc) in view.arcs(Direction::Forward, tail) {
                budget.spend(1)?;
                let head = if arc.head == ends.1 { target } else { arc.head };
                let fits = |(weights, most): &(&[Weight], Weight)| {
                    weights[arc.edge as usize] <= (*most).min(WEIGHT_CEILING - 1)
                };
                if head != source && limits.resources.iter().all(fits) {
                    links.push(Link { tail, head, edge: arc.edge });
                    delays.push(capped(arc.delay));
                }
            }
        }
        let node_count = nodes + usize::from(is_tour);
        let (resources, frugal_paths) = (Vec::new(), Vec::new());
        let mut model = Self {
            node_count,
            source,
            target,
            is_tour,
            has_windows: !limits.windows.is_empty(),
            links,
            resources,
            frugal_paths,
        };

        let mut windows = Vec::new();
        for &(node, opens, closes) in limits.windows {
            windows.push((node, capped(opens), capped(closes)));
            if is_tour && node == source {
                windows.push((target, capped(opens), capped(closes)));
            }
        }
        model.add(delays, capped(limits.max_delay), &windows, budget)?;
        for &(weights, most) in limits.resources {
            let amounts = model.links.iter().map(|link| capped(weights[link.edge as usize]));
            model.add(budget.collect(amounts)?, capped(most), &[], budget)?;
        }
        model.drop_useless_links(budget)?;
        Ok(model)
    }

    pub fn is_tour(&self) -> bool {
        self.is_tour
    }

    /// No loop-free path within the limits has more of this resource. The first is the delay.
    pub fn most(&self, resource: usize) -> Weight {
        self.resources[resource].limit as Weight
    }

    /// Whether a fair share of all pairs of nodes have a link.
    pub fn is_dense(node_count: usize, link_count: usize) -> bool {
        node_count.saturating_pow(2) <= SPARSEST * link_count
    }

    /// Whether even the path that uses least of some resource has many links.
    pub(super) fn has_long_paths(&self) -> bool {
        self.frugal_paths.iter().any(|path| path.len() >= LONG)
    }

    /// The most of a resource that the links of a path may add up to.
    pub(super) fn span(&self, resource: usize) -> Amount {
        let Resource { limit, least, .. } = &self.resources[resource];
        limit - least[1][self.target as usize] - least[0][self.source as usize]
    }

    /// A bound on the magnitude of any loop-free path's cost, given one for each link.
    pub(super) fn size(&self, costs: impl Iterator<Item = Signed>) -> Signed {
        let mut largest = vec![0; self.node_count];
        for (link, cost) in self.links.iter().zip(costs).filter(|&(_, cost)| cost != CLOSED) {
            largest[link.head as usize] = cost.abs().max(largest[link.head as usize]);
        }
        largest.into_iter().fold(0, Signed::saturating_add).min(BEYOND - 1)
    }

    pub(super) fn without_loops(&self, walk: &[LinkId]) -> Vec<LinkId> {
        let link = |id: LinkId| self.links[id as usize];
        let last_exits: HashMap<Node, LinkId> =
            walk.iter().map(|&id| (link(id).tail, id)).collect();
        let after = |&id: &LinkId| last_exits.get(&link(id).head).copied();
        std::iter::successors(walk.first().copied(), after).collect()
    }

    /// The resources whose limits a loop-free path could break.
    pub(super) fn binding(&self) -> impl Iterator<Item = usize> {
        (0..self.resources.len()).filter(|&at| self.resources[at].binds)
    }

    pub(super) fn start(&self, direction: Direction) -> Node {
        if direction == Direction::Forward { self.source } else { self.target }
    }

    /// The graph's own number for a node.
    pub(super) fn original(&self, node: Node) -> Node {
        if self.is_tour && node == self.target { self.source } else { node }
    }

    /// The total of a resource along a walk from the source, unless it breaks a limit on the way.
    pub(super) fn total(&self, resource: usize, walk: &[LinkId]) -> Option<Amount> {
        let Resource { amounts, limit, least, .. } = &self.resources[resource];
        walk.iter().try_fold(least[0][self.source as usize], |used, &id| {
            let head = self.links[id as usize].head as usize;
            let used = (used + amounts[id as usize]).max(least[0][head]);
            (used <= limit - least[1][head]).then_some(used)
        })
    }

    /// Where the row of each node starts, and `ids` in rows by the node that they are entered at.
    pub(super) fn rows(
        &self,
        ids: impl Iterator<Item = LinkId> + Clone,
        direction: Direction,
        budget: &mut Budget,
    ) -> Result<(Vec<u32>, Vec<LinkId>), Stop> {
        let from = |id: LinkId| self.links[id as usize].ends(direction).0 as usize;
        let mut first = vec![0; self.node_count + 2];
        budget.each(ids.clone(), |id| first[from(id) + 2] += 1)?;
        for node in 2..first.len() {
            first[node] += first[node - 1];
        }
        let mut rows = vec![0; first[self.node_count + 1] as usize];
        budget.each(ids, |id| {
            rows[first[from(id) + 1] as usize] = id;
            first[from(id) + 1] += 1;
        })?;
        Ok((first, rows))
    }

    fn add(
        &mut self,
        amounts: Vec<Amount>,
        most: Amount,
        windows: &[(Node, Amount, Amount)],
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let mut largest = vec![0; self.node_count];
        for (link, &amount) in self.links.iter().zip(&amounts) {
            largest[link.tail as usize] = amount.max(largest[link.tail as usize]);
        }
        let last_opening = windows.iter().map(|window| window.1).max().unwrap_or(0);
        let longest = largest.into_iter().fold(last_opening, Amount::saturating_add);
        let limit = most.min(longest).min(BEYOND - 1);
        let binds = limit < longest || windows.iter().any(|window| window.2 < longest);

        let mut floors = [vec![0; self.node_count], vec![0; self.node_count]];
        for &(node, opens, closes) in windows {
            (floors[0][node as usize], floors[1][node as usize]) = (opens, (limit - closes).max(0));
        }
        let (earliest, _) = self.spread(Direction::Forward, &amounts, limit, &floors, budget)?;
        floors[0] = earliest;
        let (latest, next) = self.spread(Direction::Backward, &amounts, limit, &floors, budget)?;
        floors[1] = latest;
        let after = |id: &LinkId| next[self.links[*id as usize].head as usize];
        self.frugal_paths.push(std::iter::successors(next[self.source as usize], after).collect());
        let spaced = amounts.iter().step_by(amounts.len() / 61 + 1);
        let mut sample: Vec<Amount> = spaced.copied().filter(|&amount| amount > 0).collect();
        sample.sort_unstable();
        let typical = sample.get(sample.len() / 2).copied().unwrap_or(0);
        self.resources.push(Resource { amounts, limit, binds, typical, least: floors });
        Ok(())
    }

    /// Dijkstra's algorithm with waiting: the least amount at each node, and the link to it.
    fn spread(
        &self,
        direction: Direction,
        amounts: &[Amount],
        limit: Amount,
        floors: &[Vec<Amount>; 2],
        budget: &mut Budget,
    ) -> Result<(Vec<Amount>, Vec<Option<LinkId>>), Stop> {
        let (first, rows) = self.rows(0..self.links.len() as LinkId, direction, budget)?;
        let (floor, opposite) = (&floors[direction as usize], &floors[1 - direction as usize]);
        let (mut least, mut via) = (vec![BEYOND; self.node_count], vec![None; self.node_count]);
        let (start, mut heap) = (self.start(direction) as usize, BinaryHeap::new());
        if floor[start] <= limit - opposite[start] {
            least[start] = floor[start];
            heap.push(Reverse((floor[start], start)));
        }
        while let Some(Reverse((used, node))) = heap.pop() {
            if used > least[node] {
                continue;
            }
            let row = &rows[first[node] as usize..first[node + 1] as usize];
            budget.spend(1 + row.len())?;
            for &id in row {
                let next = self.links[id as usize].ends(direction).1 as usize;
                let used = (used + amounts[id as usize]).max(floor[next]);
                if used < least[next] && used <= limit - opposite[next] {
                    (least[next], via[next]) = (used, Some(id));
                    heap.push(Reverse((used, next)));
                }
            }
        }
        Ok((least, via))
    }

    fn drop_useless_links(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let useful = |(id, link)| self.resources.iter().all(|resource| resource.admits(id, link));
        let mut kept = 0;
        let renumbered = self.links.iter().enumerate().map(useful).map(|useful| {
            kept += LinkId::from(useful);
            useful.then(|| kept - 1)
        });
        let renumbered = budget.collect(renumbered)?;
        keep(&mut self.links, &renumbered);
        self.resources.iter_mut().for_each(|resource| keep(&mut resource.amounts, &renumbered));
        let renumber =
            |path: &Vec<LinkId>| path.iter().map(|&id| renumbered[id as usize]).collect();
        self.frugal_paths = self.frugal_paths.iter().filter_map(renumber).collect();
        self.frugal_paths.retain(|path| !path.is_empty());
        Ok(())
    }
}

fn keep<T>(items: &mut Vec<T>, renumbered: &[Option<LinkId>]) {
    let mut places = renumbered.iter();
    items.retain(|_| places.next().is_some_and(Option::is_some));
}
