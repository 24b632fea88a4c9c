//! Many queries at once, on several threads, sharing work where they share an end.
//!
//! A group with one end in common is answered in the cheapest of three ways: by one label search
//! (`one_to_many`), one by one under trees that all of them share (`SharedTrees`), or just one by
//! one. The first few are solved alone to see what one costs. Every choice goes by counted work and
//! not by the clock, so the paths do not depend on the threads.

use super::one_to_many::Goal;
use super::{csp, one_to_many};
use crate::graph::{Edge, Graph, Node, Totals, View, Weight};
use crate::index::Hierarchy;
use crate::potentials::SharedTrees;
use crate::problem::{Answer, Query};
use crate::runtime::{Budget, Stop, parallel};
use crate::search::{Lease, Pool, Task};

/// The queries of a group that are solved alone first. More judge its work better, and share less.
const PROBES: usize = 2;
/// Smaller groups share nothing, since the probes are most of them.
const SMALLEST_GROUP: usize = 2 * PROBES;
/// For fewer queries, one label search is not tried.
const SMALLEST_SEARCHED: usize = 16;
/// In units of work, what any query costs beyond the arcs that it scans.
const OVERHEAD: u64 = 1000;
/// How many trees a group tends to use. More makes sharing them look dearer.
const TREES: u64 = 6;
/// How much faster shared trees make a query. More makes sharing them look cheaper.
const SPEED_UP: u64 = 8;
/// Queries in one chunk. Fewer even out the threads, and more spare handing them out.
const CHUNK_ALONE: usize = 4;
/// The same with shared trees, which each chunk grows again.
const CHUNK_SHARING: usize = 1024;

/// The work for each node and arc that an index must save. It is about twice what building one
/// takes, since some networks turn out not to suit one.
const INDEX: u64 = 250;
/// The work of a query on an index, as a multiple of the square root of the arcs.
const INDEXED: u64 = 8;
/// No query counts for more than this work for each arc, so that a few hard ones do not decide.
const HARD: u64 = 4;
/// The queries that are solved to decide on an index. More judge better, and are solved twice.
const INDEX_PROBES: usize = 6;
/// The least queries and nodes for which an index is considered. With fewer, the probes would be
/// felt, or the queries are as quick without.
const FEWEST_FOR_AN_INDEX: usize = 200;
const SMALLEST_FOR_AN_INDEX: usize = 5000;

#[derive(Clone, Default)]
pub struct Outcome {
    /// None when there is no path, or none was known when the query `stopped`.
    pub totals: Option<Totals>,
    pub edges: Vec<Edge>,
    pub lower_bound: Weight,
    pub labels: u64,
    pub stopped: Option<Stop>,
}

#[derive(Clone, Copy)]
pub struct Batch<'a> {
    pub view: View<'a>,
    pub hierarchy: Option<&'a Hierarchy>,
    pub pool: &'a Pool,
    pub queries: &'a [Query],
    /// For each query, whether it joins the others of its target, and not those of its source.
    pub by_target: &'a [bool],
    pub gap: f64,
    pub keep_edges: bool,
}

/// Queries by position. When `sharing`, they are all of one group.
#[derive(Clone, Copy)]
struct Chunk<'a> {
    members: &'a [usize],
    sharing: bool,
}

type Solved = Vec<(usize, Outcome)>;

impl<'a> Batch<'a> {
    /// An outcome for each query. One that runs out of time or memory says so, and only
    /// cancellation fails the batch.
    pub fn solve(self, threads: usize, budget: &mut Budget) -> Result<Vec<Outcome>, Stop> {
        let order = self.by_group();
        let (groups, small): (Vec<_>, Vec<_>) =
            self.groups(&order).partition(|group| group.len() >= SMALLEST_GROUP);
        let reversed = self.view.graph.reversed();
        let worker =
            || Worker { batch: self, reversed: &reversed, lease: self.pool.lease(), kept: 0 };
        let begun =
            parallel::map(groups.len(), threads, budget, worker, |group, worker, budget| {
                worker.begin(groups[group], budget)
            })?;
        let small = small.concat();
        let rests =
            begun.iter().map(|&(_, rest)| rest).chain([Chunk { members: &small, sharing: false }]);
        let chunks: Vec<Chunk> = rests
            .flat_map(|Chunk { members, sharing }| {
                members
                    .chunks(if sharing { CHUNK_SHARING } else { CHUNK_ALONE })
                    .map(move |members| Chunk { members, sharing })
            })
            .collect();
        let finished =
            parallel::map(chunks.len(), threads, budget, worker, |chunk, worker, budget| {
                worker.finish(chunks[chunk], budget)
            })?;
        let mut outcomes = vec![Outcome::default(); self.queries.len()];
        for (query, outcome) in
            begun.into_iter().map(|(solved, _)| solved).chain(finished).flatten()
        {
            outcomes[query] = outcome;
        }
        Ok(outcomes)
    }

    /// Whether building an index first would save work, judging by a few queries spread over the
    /// batch. None is tried unless even hard ones could make it pay.
    pub fn pays_for_an_index(self, budget: &mut Budget) -> Result<bool, Stop> {
        let (graph, count) = (self.view.graph, self.queries.len());
        let arcs = graph.arc_count() as u64;
        if count < FEWEST_FOR_AN_INDEX || graph.node_count() < SMALLEST_FOR_AN_INDEX {
            return Ok(false);
        }
        let order = self.by_group();
        let saves_enough = |each: u64| {
            let indexed = (INDEXED * arcs.isqrt()).max(each / SPEED_UP);
            let saving = |group: &[usize]| {
                let size = group.len() as u64;
                (size * each).min(TREES * arcs + size * (each / SPEED_UP)) as f64
                    - (size * indexed) as f64
            };
            // One search may answer a larger group for less than the index would.
            let (large, small): (Vec<_>, Vec<_>) =
                self.groups(&order).partition(|group| group.len() >= PROBES + SMALLEST_SEARCHED);
            let lost = large.iter().map(|group| group.len() as u64 * indexed).sum::<u64>();
            let saved = small.into_iter().map(saving).sum::<f64>() - lost as f64;
            saved > (INDEX * (arcs + graph.node_count() as u64)) as f64
        };
        if !saves_enough(HARD * arcs) {
            return Ok(false);
        }
        let (mut lease, mut works) = (self.pool.lease(), [0; INDEX_PROBES]);
        for (probe, work) in works.iter_mut().enumerate() {
            let query = self.queries[(2 * probe + 1) * count / (2 * INDEX_PROBES)];
            let (start, ends) = (budget.work(), (query.source, query.target));
            let task = &mut Task { view: self.view, ends, workspace: lease.workspace(), budget };
            csp::solve(task, self.hierarchy, query.max_delay, self.gap)
                .stopped
                .map_or(Ok(()), Err)?;
            *work = (budget.work() - start).min(HARD * arcs);
        }
        Ok(saves_enough(works.iter().sum::<u64>() / INDEX_PROBES as u64))
    }

    fn group_of(self, query: usize) -> (bool, Node) {
        let Query { source, target, .. } = self.queries[query];
        if self.by_target[query] { (true, target) } else { (false, source) }
    }

    fn by_group(self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.queries.len()).collect();
        order.sort_by_key(|&query| self.group_of(query));
        order
    }

    fn groups(self, order: &[usize]) -> impl Iterator<Item = &[usize]> {
        order.chunk_by(move |&x, &y| self.group_of(x) == self.group_of(y))
    }
}

struct Worker<'a> {
    batch: Batch<'a>,
    reversed: &'a Graph,
    lease: Lease<'a>,
    /// The bytes of the paths that this worker has found.
    kept: usize,
}

impl<'a> Worker<'a> {
    /// Probes a group and tries one search for the rest. Returns what is left to do.
    fn begin<'g>(
        &mut self,
        group: &'g [usize],
        budget: &mut Budget,
    ) -> Result<(Solved, Chunk<'g>), Stop> {
        let (probes, rest) = group.split_at(PROBES);
        let start = budget.work();
        let mut solved = self.finish(Chunk { members: probes, sharing: false }, budget)?;
        let (each, count) = ((budget.work() - start) / PROBES as u64, rest.len() as u64);
        let (alone, with_trees) = (count * (each + OVERHEAD), count * (each / SPEED_UP + OVERHEAD));
        let trees = TREES
            * self.batch.view.graph.arc_count() as u64
            * rest.len().div_ceil(CHUNK_SHARING) as u64;
        let sharing = self.batch.hierarchy.is_none() && trees + with_trees < alone;
        // If the search fails, it has cost half of what the other way will.
        let effort = if sharing { with_trees } else { alone } / 2;
        if rest.len() >= SMALLEST_SEARCHED
            && let Some(searched) = self.one_to_many(rest, effort, budget)?
        {
            solved.extend(searched);
            return Ok((solved, Chunk { members: &[], sharing }));
        }
        Ok((solved, Chunk { members: rest, sharing }))
    }

    /// The view and the query, with every edge turned round if `turn`.
    fn turned(&self, query: usize, turn: bool) -> (View<'a>, Query) {
        let (view, query) = (self.batch.view, self.batch.queries[query]);
        let back = Query { source: query.target, target: query.source, ..query };
        if turn { (View { graph: self.reversed, ..view }, back) } else { (view, query) }
    }

    fn one_to_many(
        &mut self,
        members: &[usize],
        effort: u64,
        budget: &mut Budget,
    ) -> Result<Option<Solved>, Stop> {
        let turn = self.batch.by_target[members[0]];
        let (view, Query { source, .. }) = self.turned(members[0], turn);
        let goal = |member: usize| {
            let (_, query) = self.turned(member, turn);
            (query.target, query.max_delay)
        };
        let mut members = members.to_vec();
        members.sort_by_key(|&member| goal(member).0);
        let goals: Vec<Goal> = members.iter().map(|&member| goal(member)).collect();
        budget.recount(self.kept);
        let (keep_edges, mut bytes) = (self.batch.keep_edges, 0);
        let searched = budget.check().and_then(|()| {
            one_to_many::solve(view, source, &goals, effort, self.lease.workspace(), budget)
        });
        let solved = searched.and_then(|tree| {
            let Some(tree) = tree else { return Ok(None) };
            let mut solved = Vec::with_capacity(members.len());
            for (&member, &end) in members.iter().zip(&tree.ends) {
                let mut edges = Vec::new();
                if let Some((step, _)) = end.filter(|_| keep_edges) {
                    edges.extend(tree.edges_back(step));
                }
                if !turn {
                    edges.reverse();
                }
                budget.spend(edges.len())?;
                bytes += size_of_val(&edges[..]);
                let totals = end.map(|(_, totals)| totals);
                let lower_bound = totals.unwrap_or_default().cost;
                solved.push((
                    member,
                    Outcome {
                        totals,
                        edges,
                        lower_bound,
                        labels: tree.steps.len() as u64,
                        stopped: None,
                    },
                ));
            }
            self.kept += bytes;
            Ok(Some(solved))
        });
        // One by one, the queries may fit where the search did not, or else say why not.
        solved.or_else(|stop| if stop == Stop::Cancelled { Err(stop) } else { Ok(None) })
    }

    fn finish(&mut self, chunk: Chunk<'_>, budget: &mut Budget) -> Result<Solved, Stop> {
        let Batch { hierarchy, by_target, gap, keep_edges, .. } = self.batch;
        let mut trees = None;
        let mut solve = |member: usize| {
            let turn = chunk.sharing && !by_target[member];
            let (view, query) = self.turned(member, turn);
            budget.recount(self.kept + trees.as_ref().map_or(0, SharedTrees::bytes));
            let (ends, workspace) = ((query.source, query.target), self.lease.workspace());
            let task = &mut Task { view, ends, workspace, budget };
            let Answer { mut routes, lower_bound, stopped, labels, .. } = match task.budget.check()
            {
                Err(stop) => Answer { stopped: Some(stop), ..Answer::default() },
                Ok(()) if chunk.sharing => {
                    let trees = trees.get_or_insert_with(|| SharedTrees::new(view, query.target));
                    csp::solve_with_potentials(task, trees, query.max_delay, gap)
                }
                Ok(()) => match hierarchy.filter(|_| !keep_edges) {
                    Some(hierarchy) => csp::solve_for_totals(task, hierarchy, query.max_delay, gap),
                    None => csp::solve(task, hierarchy, query.max_delay, gap),
                },
            };
            if stopped == Some(Stop::Cancelled) {
                return Err(Stop::Cancelled);
            }
            let totals = routes.first().map(|route| route.totals);
            let mut edges = routes.pop().filter(|_| keep_edges).unwrap_or_default().edges;
            if turn {
                edges.reverse();
            }
            self.kept += size_of_val(&edges[..]);
            Ok((member, Outcome { totals, edges, lower_bound, labels, stopped }))
        };
        chunk.members.iter().map(|&member| solve(member)).collect()
    }
}
