//! The constrained shortest path on a small graph, where setting up the default solver takes longer
//! than the search.
//!
//! This is bi-objective A* (BOA*; Hernández and others, 2020) under the least cost and the least
//! delay to the target. Labels leave the queue by cost and then by delay, so one is dominated
//! exactly when its node has had a faster one, and the first at the target is the answer. Those
//! distances are kept for the next query to that target. They are the same whether kept or
//! new, so an answer does not depend on earlier queries.
//!
//! Both steps give up after counted work, so time is O(m). The kept
//! distances take O(n²) space.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::{self, Mutex};

use crate::graph::{BitSet, Direction, Graph, INFINITE, Totals, View, Weight};
use crate::labels::{Arena, Step};
use crate::problem::Answer;
use crate::runtime::Stop;
use crate::search::Task;

/// A graph is small up to these sizes. Larger ones would keep more than 4 MiB of distances, and
/// whole trees would cost a first query more than the default solver's partial searches do.
const MOST_NODES: usize = 512;
const MOST_ARCS: usize = 8192;
/// And if no node is more arcs than this from the first. On longer paths the default solver's
/// Lagrangian bounds pay for themselves.
const MOST_HOPS: usize = 14;
/// Label correcting gives up after this many passes over the arcs. It needs two as a rule, and `n`
/// at worst.
const MOST_PASSES: usize = 4;
/// The labels give up after looking at this many arcs. More finishes more queries here, and wastes
/// more on the hard ones.
const MOST_WORK: usize = 768;

/// For each node, its least cost and its least delay to one target. Empty if that took too long.
type ToGo = sync::Arc<[Totals]>;

/// What earlier queries on one view have worked out, by target.
#[derive(Default)]
pub struct KeptPotentials {
    is_small: bool,
    // Never waited for: in a forked child, the thread that held the lock is gone.
    by_target: Mutex<Vec<Option<ToGo>>>,
}

impl KeptPotentials {
    pub fn new(graph: &Graph) -> Self {
        Self { is_small: is_small(graph), ..Self::default() }
    }

    /// For another view of the same graph.
    pub fn afresh(&self) -> Self {
        Self { is_small: self.is_small, ..Self::default() }
    }

    pub(crate) fn is_small(&self) -> bool {
        self.is_small
    }

    fn towards_target(&self, task: &mut Task) -> Result<ToGo, Stop> {
        let target = task.ends.1 as usize;
        if let Some(to_go) =
            self.by_target.try_lock().ok().and_then(|kept| kept.get(target)?.clone())
        {
            return Ok(to_go);
        }
        let to_go = by_label_correcting(task)?;
        if let Ok(mut kept) = self.by_target.try_lock() {
            kept.resize(task.view.graph.node_count(), None);
            kept[target] = Some(to_go.clone());
        }
        Ok(to_go)
    }
}

fn is_small(graph: &Graph) -> bool {
    if !(1..=MOST_NODES).contains(&graph.node_count()) || graph.arc_count() > MOST_ARCS {
        return false;
    }
    let (mut seen, mut level) = (BitSet::from_flags(&[true]), vec![0]);
    for _ in 0..=MOST_HOPS {
        let arcs = level.iter().flat_map(|&node| graph.adjacency(Direction::Forward).of(node));
        level = arcs.map(|arc| arc.head).filter(|&head| seen.insert(head)).collect();
    }
    level.is_empty()
}

/// Both distances at once by Bellman, Ford and Moore's queue, with no branch to mispredict. That is
/// several times as fast as two runs of Dijkstra's algorithm.
fn by_label_correcting(task: &mut Task) -> Result<ToGo, Stop> {
    const RING: usize = 2 * MOST_NODES;
    let (view, target) = (task.view, task.ends.1);
    let mut to_go = vec![Totals::UNBEATEN; view.graph.node_count()];
    let (mut queue, mut waits) = ([target; RING], [false; MOST_NODES]);
    let (mut first, mut end, mut work) = (0, 1, 0);
    to_go[target as usize] = Totals::default();
    while first < end && work <= MOST_PASSES * view.graph.arc_count() {
        let node = queue[first % RING];
        (first, waits[node as usize % MOST_NODES]) = (first + 1, false);
        if !view.passes(node) && node != target {
            continue;
        }
        let here = to_go[node as usize];
        for (_, arc) in view.arcs(Direction::Backward, node) {
            let (via, known) = (here + arc.totals(), &mut to_go[arc.head as usize]);
            let is_better = (via.cost < known.cost) | (via.delay < known.delay);
            *known = Totals { cost: via.cost.min(known.cost), delay: via.delay.min(known.delay) };
            let waits = &mut waits[arc.head as usize % MOST_NODES];
            queue[end % RING] = arc.head;
            end += usize::from(is_better & !*waits);
            *waits |= is_better;
            work += 1;
        }
    }
    task.budget.spend(work)?;
    Ok(if first == end { to_go.into() } else { ToGo::default() })
}

/// The cheapest path within the bound, and the fastest such. None if the graph is not small, or the
/// query not easy. `kept` must belong to the task's view.
pub fn solve(task: &mut Task, kept: &KeptPotentials, max_delay: Weight) -> Option<Answer> {
    if !kept.is_small {
        return None;
    }
    // A spent budget fails again in the default solver, which knows what to return then.
    let to_go = kept.towards_target(task).ok().filter(|to_go| !to_go.is_empty())?;
    search(task, &to_go, max_delay, MOST_WORK).ok()?
}

/// As [`solve`], where `kept` belongs to a `wider` view of the graph. Its distances are then lower
/// bounds, which guide less well, so the labels may look at as many arcs as a few trees would.
pub(crate) fn solve_within<'a>(
    task: &mut Task<'a, '_>,
    (wider, kept): (View<'a>, &KeptPotentials),
    max_delay: Weight,
) -> Option<Answer> {
    let narrower = std::mem::replace(&mut task.view, wider);
    let to_go = kept.is_small.then(|| kept.towards_target(task));
    task.view = narrower;
    let to_go = to_go?.ok().filter(|to_go| !to_go.is_empty())?;
    search(task, &to_go, max_delay, MOST_WORK + MOST_PASSES * wider.graph.arc_count()).ok()?
}

fn search(
    task: &mut Task,
    to_go: &[Totals],
    max_delay: Weight,
    most_work: usize,
) -> Result<Option<Answer>, Stop> {
    let (view, (source, target)) = (task.view, task.ends);
    let (graph, ties) = (view.graph, view.graph.ties());
    // Each key is the least totals with which a label can end.
    let mut queue = BinaryHeap::with_capacity(64);
    let mut arena = Arena::default();
    if to_go[source as usize].delay <= max_delay {
        queue.push(Reverse((to_go[source as usize], arena.push(Step::start(source))?, source)));
    }
    let mut fastest = vec![INFINITE; graph.node_count()];
    let (mut best, mut dearest, mut work) = (None, INFINITE, 0);
    while let Some(Reverse((least, label, node))) = queue.pop()
        && least.cost <= dearest
    {
        if least.delay >= fastest[node as usize].min(fastest[target as usize]) {
            continue;
        }
        fastest[node as usize] = least.delay;
        if node == target {
            // Rounded costs may tie with this one's though they are a little more.
            (best, dearest) = (Some(label), dearest.min(ties.dearest(least.cost)));
            continue;
        }
        let (ahead, degree) =
            (to_go[node as usize], graph.adjacency(Direction::Forward).range(node).len());
        let so_far = Totals { cost: least.cost - ahead.cost, delay: least.delay - ahead.delay };
        work += degree;
        task.budget.spend(degree + 1)?;
        if work > most_work {
            return Ok(None);
        }
        for (index, arc) in view.arcs(Direction::Forward, node) {
            let (there, ahead) = (so_far + arc.totals(), to_go[arc.head as usize]);
            let delay = there.delay.saturating_add(ahead.delay);
            if delay <= max_delay
                && delay < fastest[arc.head as usize]
                && (view.passes(arc.head) || arc.head == target)
            {
                let child = arena.push(Step { before: label, arc: index })?;
                queue.push(Reverse((there + ahead, child, arc.head)));
            }
        }
    }
    let routes: Vec<_> = best.map(|label| arena.route(graph, label)).into_iter().collect();
    let lower_bound = routes.first().map_or(0, |route| route.totals.cost);
    Ok(Some(Answer { routes, lower_bound, labels: arena.count().into(), ..Answer::default() }))
}
