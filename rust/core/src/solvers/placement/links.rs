//! The network as directed links with capacities, and exact searches on it under any weights.

use crate::graph::{Direction, Edge, Edges, Filter, Graph, INFINITE, Node, Route, View, Weight};
use crate::problem::{Query, Resources};
use crate::runtime::{Budget, Stop};
use crate::search::{Pool, Task};
use crate::solvers::batch::Batch;
use crate::solvers::small_graph::{self, KeptPotentials};
use crate::solvers::{k_shortest, rcsp};

/// A directed edge, or one direction of an undirected one: `2e` from its tail, and `2e + 1` back.
pub type Link = u32;
/// Wide enough to hold floats of very different sizes exactly. Signed, for an overloaded link.
pub type Volume = i128;
/// All volumes together, and each capacity, are less than this.
pub const VOLUME_CEILING: Volume = 1 << 94;
/// A batch gets a thread for each so many queries. Fewer start threads that have little to do.
const QUERIES_FOR_A_THREAD: usize = 2000;

#[derive(Clone, Copy)]
pub struct Demand {
    pub query: Query,
    pub volume: Volume,
    /// Whether it shares searches with the others of its target, and not of its source.
    pub by_target: bool,
}

/// A graph whose edges are the links, and the distances that searches in it have worked out.
pub(super) struct Weighted {
    pub graph: Graph,
    kept: KeptPotentials,
}

impl Weighted {
    fn new(node_count: usize, edges: Edges<'_>) -> Result<Self, String> {
        let graph = Graph::new(node_count, edges, true)?;
        Ok(Self { kept: KeptPotentials::new(&graph), graph })
    }
}

pub struct Links {
    pub(super) capacity: Vec<Volume>,
    pub(super) cost: Vec<Weight>,
    /// Under the true costs.
    pub(super) plain: Weighted,
    per_edge: u32,
    tails: Vec<Node>,
    heads: Vec<Node>,
    delay: Vec<Weight>,
    /// Closes no link, and bars the nodes that the view does.
    open: Filter,
    /// The weight of each link in each limited metric, and the limits.
    columns: Vec<Vec<Weight>>,
    bounds: Vec<Weight>,
    pool: Pool,
}

impl Links {
    /// `edge_tails` is given for an undirected graph. `limits` has a weight for each edge, and
    /// `capacity` a volume for each link.
    pub fn new(
        view: View<'_>,
        edge_tails: Option<&[Node]>,
        limits: &[(&[Weight], Weight)],
        capacity: Vec<Volume>,
    ) -> Result<Self, String> {
        let (per_edge, nodes) = (1 + usize::from(edge_tails.is_some()), view.graph.node_count());
        let count = per_edge * view.graph.edge_count();
        if capacity.len() != count || !capacity.iter().all(|c| (0..VOLUME_CEILING).contains(c)) {
            return Err("each link needs a capacity from 0 to 2**94".into());
        }
        let (mut tails, mut heads) = (vec![0; count], vec![0; count]);
        let (mut cost, mut delay) = (vec![INFINITE; count], vec![INFINITE; count]);
        for tail in 0..nodes as Node {
            for (_, arc) in view.arcs(Direction::Forward, tail) {
                let back = edge_tails.is_some_and(|tails| tails[arc.edge as usize] != tail);
                let link = per_edge * arc.edge as usize + usize::from(back);
                (tails[link], heads[link]) = (tail, arc.head);
                (cost[link], delay[link]) = (arc.cost, arc.delay);
            }
        }
        let edges = Edges { tails: &tails, heads: &heads, cost: &cost, delay: &delay };
        let by_link = |weights: &[Weight]| (0..count).map(|at| weights[at / per_edge]).collect();
        Ok(Self {
            plain: Weighted::new(nodes, edges)?,
            columns: limits.iter().map(|(weights, _)| by_link(weights)).collect(),
            bounds: limits.iter().map(|&(_, bound)| bound).collect(),
            open: Filter { no_transit: view.filter.no_transit.clone(), ..Filter::default() },
            pool: Pool::new(nodes),
            per_edge: per_edge as u32,
            capacity,
            cost,
            tails,
            heads,
            delay,
        })
    }

    pub fn count(&self) -> usize {
        self.capacity.len()
    }

    /// The links of the path that takes `edges` between the ends of `query`, if there is one.
    pub(super) fn along(&self, query: Query, edges: &[Edge]) -> Option<Vec<Link>> {
        let (mut node, mut path) = (query.source, Vec::with_capacity(edges.len()));
        for &edge in edges {
            let first = edge as usize * self.per_edge as usize;
            let link = (first..self.count().min(first + self.per_edge as usize))
                .find(|&link| self.tails[link] == node && self.cost[link] != INFINITE)?;
            node = self.heads[link];
            path.push(link as Link);
        }
        (node == query.target).then_some(path)
    }

    /// The same graph with other costs, each of 2^33 at most. It is too large for them beyond 2^29
    /// links, as if memory had run out.
    pub(super) fn weighted(&self, weights: &[Weight]) -> Result<Weighted, Stop> {
        let edges =
            Edges { tails: &self.tails, heads: &self.heads, cost: weights, delay: &self.delay };
        Weighted::new(self.plain.graph.node_count(), edges).map_err(|_| Stop::Memory)
    }

    pub(super) fn within_limits(&self, path: &[Link]) -> bool {
        self.columns.iter().zip(&self.bounds).all(|(column, &bound)| total(column, path) <= bound)
    }

    /// The cheapest path in `graph` within the limits, over links that have `needed` of `room`.
    pub(super) fn cheapest(
        &self,
        Weighted { graph, kept }: &Weighted,
        query: Query,
        (room, needed): (&[Volume], Volume),
        budget: &mut Budget,
    ) -> Result<Option<Vec<Link>>, Stop> {
        let mut answer = self.search(graph, query, (room, needed), budget, |task, resources| {
            let (view, ends) = (task.view, task.ends);
            let task = &mut Task { view, ends, workspace: task.workspace, budget: task.budget };
            let wider = View { graph, filter: &self.open };
            small_graph::solve_within(task, (wider, kept), query.max_delay)
                .filter(|answer| answer.routes.iter().all(|route| self.within_limits(&route.edges)))
                .unwrap_or_else(|| rcsp::solve(task, None, resources, 0.0))
        })?;
        answer.stopped.map_or(Ok(answer.routes.pop().map(|route| route.edges)), Err)
    }

    /// Likewise the `count` cheapest under the true costs, or all if there are fewer.
    pub(super) fn few_cheapest(
        &self,
        query: Query,
        needed: Volume,
        count: usize,
        budget: &mut Budget,
    ) -> Result<Vec<Route>, Stop> {
        let solver = |task: &mut Task, resources: &Resources| {
            k_shortest::solve(task, None, resources, count)
        };
        let answer =
            self.search(&self.plain.graph, query, (&self.capacity, needed), budget, solver)?;
        answer.stopped.map_or(Ok(answer.routes), Err)
    }

    fn search<T>(
        &self,
        graph: &Graph,
        query: Query,
        (room, needed): (&[Volume], Volume),
        budget: &mut Budget,
        solver: impl FnOnce(&mut Task, &Resources) -> T,
    ) -> Result<T, Stop> {
        budget.spend(32 + room.len() / 16)?;
        let mut filter = self.open.clone();
        for (link, _) in (0..).zip(room).filter(|&(_, &room)| room < needed) {
            filter.closed_edges.insert(link);
        }
        let columns: Vec<&[Weight]> = self.columns.iter().map(Vec::as_slice).collect();
        let resources = Resources::new(graph, query.max_delay, &columns, &self.bounds);
        let (view, ends) = (View { graph, filter: &filter }, (query.source, query.target));
        let mut lease = self.pool.lease();
        Ok(solver(&mut Task { view, ends, workspace: lease.workspace(), budget }, &resources))
    }

    /// The cheapest path in `graph` for each demand, which may break the limits other than delay.
    pub(super) fn all_cheapest(
        &self,
        graph: &Weighted,
        demands: impl Iterator<Item = Demand>,
        threads: usize,
        budget: &mut Budget,
    ) -> Result<Vec<Option<Vec<Link>>>, Stop> {
        if graph.kept.is_small() {
            return demands.map(|one| self.cheapest(graph, one.query, (&[], 0), budget)).collect();
        }
        let (queries, by_target): (Vec<_>, Vec<_>) =
            demands.map(|demand| (demand.query, demand.by_target)).unzip();
        let batch = Batch {
            view: View { graph: &graph.graph, filter: &self.open },
            hierarchy: None,
            pool: &self.pool,
            queries: &queries,
            by_target: &by_target,
            gap: 0.0,
            keep_edges: true,
        };
        let threads = threads.min(queries.len() / QUERIES_FOR_A_THREAD).max(1);
        let outcomes = batch.solve(threads, budget)?.into_iter();
        outcomes.map(|one| one.stopped.map_or(Ok(one.totals.map(|_| one.edges)), Err)).collect()
    }
}

pub(super) fn total(weights: &[Weight], path: &[Link]) -> Weight {
    path.iter().fold(0, |sum, &link| sum.saturating_add(weights[link as usize]))
}
