//! One pass: all the labels from one end to the other, in order of the first active resource.
//!
//! An exact pass keeps this invariant. For each loop-free path within the limits and the ceiling,
//! and each of its nodes, some label there costs no more than the path so far, has used no more, and
//! remembers only nodes that the path has visited. A beam pass keeps only a few labels, and those
//! loop-free, to find good paths early.

use std::iter::once;

use super::completions::Completions;
use super::extension::Group;
use super::label::{EXTREME, Label, Words};
use super::memory::Memory;
use super::model::{Amount, DELAY, opposite};
use super::pass_state::{MOST_BUCKETS, Pass, Plan, Step};
use super::settled::{NO_LABEL, Settled, Trail};
use super::table::{Grid, Table};
use crate::graph::{Direction, Node};
use crate::runtime::{Budget, Stop};

/// The buckets of the queue, of which there are more where arcs are short beside the limit. More
/// keep labels in better order, and share less work between those at one node.
const FEWEST_BUCKETS: usize = 256;
/// The table's size, for each link and each label of the last pass. A finer one prunes more, and
/// takes longer to fill.
const CELLS_FOR_EACH_ITEM: usize = 4;
/// A cycle that fits in the limit this often is forbidden at once. Others wait until a best walk has
/// them, which keeps the memory small.
const MOST_LAPS: Amount = 64;
/// A walk is searched for cycles at every multiple of this many hops. Fewer take longer, and more
/// let a cycle spin for longer.
const HOPS_BETWEEN_LOOKS: u32 = 16;

/// What the pass made, and whether it is whole. It is not if it gave up, or the memory outgrew its
/// labels.
pub(super) fn run(
    plan: &Plan<'_>,
    memory: &mut Memory,
    budget: &mut Budget,
) -> (Settled, Result<bool, Stop>) {
    let (resources, words) = (plan.active.len().max(1), memory.words());
    let mut settled = Settled::new(plan.direction, resources, words);
    let search = match (resources, words) {
        (1, 1) => search::<[i64; 1], [i64; 1]>,
        (1, 2) => search::<[i64; 1], [i64; 2]>,
        (1, 4) => search::<[i64; 1], [i64; 4]>,
        (2, 1) => search::<[i64; 2], [i64; 1]>,
        (2, 2) => search::<[i64; 2], [i64; 2]>,
        (..=4, ..=4) => search::<[i64; 4], [i64; 4]>,
        (..=2, ..=16) => search::<[i64; 2], [i64; 16]>,
        _ => search::<Vec<i64>, Vec<i64>>,
    };
    let outcome = search(plan, memory, &mut settled, budget);
    (settled, outcome)
}

fn search<R: Words, M: Words>(
    plan: &Plan<'_>,
    memory: &mut Memory,
    settled: &mut Settled,
    budget: &mut Budget,
) -> Result<bool, Stop> {
    let mut pass = Pass::<R, M>::new(plan, memory, settled, budget)?;
    let outcome = pass.drain(budget);
    if outcome.is_err() {
        budget.discard((pass.queue, pass.fronts, pass.completions, pass.champions, pass.steps));
        return outcome;
    }
    let used = pass.steps.iter().zip(&pass.links).filter(|(step, _)| step.is_used);
    pass.settled.used_links = used.map(|(_, &link)| link).collect();
    outcome
}

impl<'a, R: Words, M: Words> Pass<'a, R, M> {
    fn new(
        plan: &'a Plan<'a>,
        memory: &'a mut Memory,
        settled: &'a mut Settled,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let Plan { model, direction, active, .. } = *plan;
        let (nodes, opposite) = (model.node_count, opposite(direction));
        let each = |figure: &dyn Fn(usize) -> Amount| {
            let mut figures = R::zeros(active.len().max(1));
            figures.as_mut().iter_mut().zip(active).for_each(|(slot, &at)| *slot = figure(at));
            figures
        };
        let least = |at: usize, direction: Direction, node: Node| {
            let resource = &model.resources[at];
            let hurried = at == DELAY && direction == Direction::Backward;
            let spare = if hurried { resource.limit - plan.deadline } else { 0 };
            resource.least(direction)[node as usize].max(spare)
        };
        let limits = each(&|at| model.resources[at].limit);
        let range_at = |node: Node| {
            let roof = each(&|at| model.resources[at].limit - least(at, opposite, node));
            (each(&|at| least(at, direction, node)), roof)
        };
        let ranges = budget.collect((0..nodes as Node).map(range_at))?;
        let (first, links) = model.rows(plan.links.iter().copied(), direction, budget)?;
        let (zeros, is_used) = (each(&|_| 0), plan.beam.is_some() || plan.last.is_none());
        let steps = budget.collect(links.iter().map(|&link| {
            let amount = |at: &usize| model.resources[*at].amounts[link as usize];
            let amounts = zeros.mapped(|slot, _| active.get(slot).map_or(0, amount));
            let next = model.links[link as usize].ends(direction).1;
            Step { cost: plan.costs[link as usize], amounts, next, is_used }
        }))?;

        let (start, goal) = (model.start(direction), model.start(opposite));
        let used = ranges[start as usize].0.clone();
        let base = used.as_ref()[0];
        let range = (ranges[goal as usize].1.as_ref()[0] - base).max(0);
        let typical = active.first().map_or(0, |&at| model.resources[at].typical).max(1);
        let wanted = (2 * (range / typical).min(MOST_BUCKETS as Amount)) as usize;
        let buckets = Grid::new(base, range, wanted.clamp(FEWEST_BUCKETS, MOST_BUCKETS));
        let expected = plan.last.map_or(links.len(), |last| last.trails.len());
        let cells =
            (CELLS_FOR_EACH_ITEM * (links.len() + expected) / nodes).clamp(1, FEWEST_BUCKETS);
        let grid = Grid::new(base, range, cells);
        let completions = Completions::new(plan.last, nodes, (&limits, memory.words()), budget)?;
        let mut table = Table::new(grid, nodes, budget)?;
        for (node, (_, roof)) in (0..).zip(&ranges) {
            budget.spend(1 + grid.cells / 4)?;
            let room = |rest: &Label<R, M>| (rest.first(), plan.ceiling - rest.cost);
            match completions.at(node) {
                _ if node == goal => table.admit(node, once((roof.word(0), plan.ceiling))),
                Some(rests) => table.admit(node, rests.iter().map(room)),
                None => table.admit(node, once((roof.word(0), EXTREME))),
            }
        }
        let label = Label { cost: 0, used, memory: M::zeros(memory.words()) };
        let trail = Trail { node: start, parent: NO_LABEL, link: 0, hops: 0 };
        let for_beam = if plan.beam.is_some() { nodes } else { 0 };
        budget.spend(nodes + steps.len())?;
        let cost_shift = (active.is_empty() && plan.beam.is_none()).then(|| {
            let sum: i128 = steps.iter().map(|step| i128::from(step.cost.abs())).sum();
            (sum / steps.len().max(1) as i128).max(1).ilog2()
        });
        Ok(Self {
            cost_shift,
            open: Vec::new(),
            queue: vec![vec![(trail, label)]],
            champions: budget.collect(std::iter::repeat_n(Label::worst(), nodes * grid.cells))?,
            fronts: budget.collect(std::iter::repeat_n(Vec::new(), nodes))?,
            crowds: vec![(0, 0); for_beam],
            visited_by: vec![NO_LABEL; for_beam],
            plan,
            memory,
            settled,
            goal,
            first,
            steps,
            completions,
            buckets,
            table,
            links,
            ranges,
        })
    }

    /// No label in `bucket` or a later one has less of the first resource.
    fn floor(&self, bucket: usize) -> Amount {
        if self.cost_shift.is_some() { 0 } else { self.buckets.floor(bucket) }
    }

    fn drain(&mut self, budget: &mut Budget) -> Result<bool, Stop> {
        let (mut bucket, mut fresh, words) = (0, Vec::new(), self.memory.words());
        while bucket < self.queue.len() {
            let mut batch = std::mem::take(&mut self.queue[bucket]);
            if batch.is_empty() {
                bucket += 1;
            }
            budget.spend(1 + 8 * batch.len())?;
            batch.sort_unstable_by_key(|(trail, label)| (trail.node, label.cost));
            for group in batch.chunk_by(|one, other| one.0.node == other.0.node) {
                let (node, first_id) = (group[0].0.node, self.settled.trails.len());
                if first_id + group.len() >= NO_LABEL as usize {
                    return Err(Stop::Memory);
                }
                self.settle(group, bucket, &mut fresh, budget)?;
                if self.memory.words() != words || budget.work() > self.plan.until {
                    return Ok(false);
                }
                if !fresh.is_empty() {
                    let (first_id, floor) = (first_id as u32, self.floor(bucket));
                    self.extend(Group { node, labels: &fresh, first_id, bucket, floor }, budget)?;
                    self.merge(node, &mut fresh, bucket, budget)?;
                }
            }
        }
        Ok(true)
    }

    /// Puts in `fresh` those of `group`, which are at one node and in order of cost, that are of use.
    fn settle(
        &mut self,
        group: &[(Trail, Label<R, M>)],
        bucket: usize,
        fresh: &mut Vec<Label<R, M>>,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let (node, floor) = (group[0].0.node, self.floor(bucket));
        let mut room = usize::MAX;
        if let Some(beam) = self.plan.beam {
            let crowd = &mut self.crowds[node as usize];
            *crowd = (bucket, if crowd.0 == bucket { crowd.1 } else { 0 });
            room = beam - crowd.1;
        }
        let words = self.memory.words();
        for (trail, label) in group {
            if fresh.len() == room || self.memory.words() != words {
                break;
            }
            let (mut work, most) = (1, self.plan.ceiling.saturating_sub(label.cost));
            let is_useful =
                self.plan.weightings.iter().all(|one| one.admits(node, label.first(), most))
                    && !is_dominated(&self.fronts[node as usize], label, &mut work)
                    && !is_dominated(fresh, label, &mut work)
                    && (trail.parent == NO_LABEL
                        || self.completions.exist((node, label), most, floor, &mut work));
            budget.spend(1 + work / 4)?;
            if is_useful {
                self.settled.push(*trail, label);
                fresh.push(label.clone());
                if trail.hops % HOPS_BETWEEN_LOOKS == 0 && self.plan.beam.is_none() {
                    self.forbid_spinning(trail.hops, budget)?;
                }
            }
        }
        if self.plan.beam.is_some() {
            self.crowds[node as usize].1 += fresh.len();
        }
        Ok(())
    }

    /// Forbids the cycles behind the newest label that use so little that they could go on and on.
    /// This is why a pass ends: a long enough walk has such a cycle, and the look back grows with it.
    #[cold]
    fn forbid_spinning(&mut self, hops: u32, budget: &mut Budget) -> Result<(), Stop> {
        let lineage = self.settled.lineage(self.settled.trails.len() as u32 - 1);
        let recent = lineage.take(2 << hops.trailing_zeros().min(30));
        let (nodes, used): (Vec<Node>, Vec<Amount>) =
            recent.map(|(id, trail)| (trail.node, self.settled.label(id).1[0])).unzip();
        let little = (self.buckets.floor(self.buckets.cells - 1) - self.buckets.base) / MOST_LAPS;
        for (start, end) in self.memory.cycles(&nodes) {
            if used[start] - used[end] <= little {
                budget.spend(end - start)?;
                self.memory.forbid(&nodes[start..=end]);
            }
        }
        budget.spend(nodes.len())
    }

    /// Moves `fresh` into the front. Labels of earlier buckets no longer gain by their first
    /// resource, so one that is otherwise no better than a fresh one leaves.
    fn merge(
        &mut self,
        node: Node,
        fresh: &mut Vec<Label<R, M>>,
        bucket: usize,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let (floor, front) = (self.floor(bucket), &mut self.fronts[node as usize]);
        let mut outcome = Ok(());
        front.retain(|old| {
            let mut cheaper = fresh.iter().take_while(|new| new.cost <= old.cost);
            outcome = outcome.and_then(|()| budget.spend(1 + fresh.len() / 8));
            let is_earlier = old.first() < floor;
            outcome.is_err()
                || !cheaper
                    .any(|new| new.is_as_free(old, 1) && (is_earlier || new.first() <= old.first()))
        });
        front.append(fresh);
        front.sort_by_key(|label| label.cost);
        outcome
    }
}

/// Whether one of `labels`, which are in order of cost, dominates `label`.
#[inline]
fn is_dominated<R: Words, M: Words>(
    labels: &[Label<R, M>],
    label: &Label<R, M>,
    work: &mut usize,
) -> bool {
    let stop =
        labels.iter().position(|other| (other.cost > label.cost) | other.is_as_free(label, 0));
    *work += stop.unwrap_or(labels.len());
    stop.is_some_and(|at| labels[at].cost <= label.cost)
}
