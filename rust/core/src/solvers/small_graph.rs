//! The constrained shortest path on a small graph, where setting up the default solver takes longer
//! than the search.
//!
//! This is bi-objective A* (BOA*; Hernández and others, 2020) under the least cost and the least
//! delay to the target. Labels leave the queue by cost and then by delay, so one is dominated
//! exactly when its node has had a faster one, and the first at the target is the answer. Those
//! distances are kept for the next query to that target. They are the same whether kept or
//! new, so an answer does not depend on earlier queries.
//!
//! The search gives up after work in proportion to the arcs, so time is O(m log m). The kept
//! distances take O(n²) space.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::{self, Mutex};

use crate::graph::{Direction, INFINITE, Node, Totals, WEIGHT_CEILING, Weight};
use crate::labels::{Arena, Step};
use crate::problem::Answer;
use crate::runtime::Stop;
use crate::search::Task;

/// A graph is small up to these sizes. Larger ones would keep more than 4 MiB of distances, and
/// whole trees would cost a first query more than the default solver's partial searches do.
const MOST_NODES: usize = 512;
const MOST_ARCS: usize = 8192;
/// The arcs that the labels may look at, for each arc of the graph. More finishes more queries
/// here, and wastes more on those that need the default solver's Lagrangian bounds.
const WORK_FOR_AN_ARC: usize = 2;
/// The same for label correcting, which needs about two passes as a rule and `n` at worst.
const MOST_PASSES: usize = 8;

/// For each node, its least cost and its least delay to one target.
type ToGo = sync::Arc<[Totals]>;

/// What earlier queries on one view have worked out, by target.
#[derive(Default)]
// Never waited for: in a forked child, the thread that held the lock is gone.
pub struct KeptPotentials(Mutex<Vec<Option<ToGo>>>);

impl KeptPotentials {
    fn towards_target(&self, task: &mut Task) -> Result<ToGo, Stop> {
        let (count, target) = (task.view.graph.node_count(), task.ends.1 as usize);
        if let Some(to_go) = self.0.try_lock().ok().and_then(|kept| kept.get(target)?.clone()) {
            return Ok(to_go);
        }
        let to_go = match by_label_correcting(task)? {
            Some(to_go) => to_go,
            None => by_dijkstra(task)?,
        };
        if let Ok(mut kept) = self.0.try_lock() {
            kept.resize(count, None);
            kept[target] = Some(to_go.clone());
        }
        Ok(to_go)
    }
}

/// Both distances at once by Bellman, Ford and Moore's queue, with no branch to mispredict. That is
/// several times as fast as two runs of Dijkstra's algorithm. None after too many passes.
fn by_label_correcting(task: &mut Task) -> Result<Option<ToGo>, Stop> {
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
    Ok((first == end).then(|| to_go.into()))
}

fn by_dijkstra(
    Task { view, ends: (_, target), workspace, budget }: &mut Task,
) -> Result<ToGo, Stop> {
    let (back, limit) = (Direction::Backward, WEIGHT_CEILING);
    let cost = workspace.forward.grow(*view, *target, back, |arc| arc.cost, limit, budget)?;
    let delay = workspace.backward.grow(*view, *target, back, |arc| arc.delay, limit, budget)?;
    let totals = |node| Totals { cost: cost.distance(node), delay: delay.distance(node) };
    Ok((0..view.graph.node_count() as Node).map(totals).collect())
}

/// The cheapest path within the bound, and the fastest such. None if the graph is not small, or the
/// query not easy. `kept` must belong to the task's view.
pub fn solve(task: &mut Task, kept: &KeptPotentials, max_delay: Weight) -> Option<Answer> {
    let graph = task.view.graph;
    if graph.node_count() > MOST_NODES || graph.arc_count() > MOST_ARCS {
        return None;
    }
    // A spent budget fails again in the default solver, which knows what to return then.
    let to_go = kept.towards_target(task).ok()?;
    search(task, &to_go, max_delay).ok()?
}

fn search(task: &mut Task, to_go: &[Totals], max_delay: Weight) -> Result<Option<Answer>, Stop> {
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
        if work > WORK_FOR_AN_ARC * graph.arc_count() {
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
