//! Gives each link the Pareto set of the paths between its ends through lower nodes, as in the
//! multi-criteria hierarchies of Storandt (2012) and of Zhang and others (2023).
//!
//! A link's set is the best of its own edges and of the sums over its lower triangles, less what a
//! witness dominates. So every Pareto-optimal path of the graph has an equal made of entries that
//! lead up the hierarchy and then down.
//!
//! Where cost pulls against delay, the sets near the top grow to thousands. So the nodes with small
//! sets are contracted first, and the rest only if that fits a limit on the work. Otherwise they
//! stay as a *core*, whose links hold only the paths through contracted nodes. Time and space are
//! in proportion to that limit.
//!
//! Nodes of one height in the elimination tree share no link, so threads share out each height.
//! All choices go by counted work, and the result does not depend on the threads.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::eliminate::{DOWN, Elimination, UP};
use super::entries::{Entries, Entry, Parts, Span};
use super::staircase::{Staircase, Step};
use super::witnesses::Witnesses;
use crate::graph::{Direction, Node, Totals, View, WEIGHT_CEILING};
use crate::runtime::{Budget, Stop, parallel};

/// When to stop contracting, and when a query turns to another search.
#[derive(Clone, Copy)]
pub struct Effort {
    /// A node is small if its entries in, times its entries out, come to no more. More leaves a
    /// smaller core, with more entries on each link.
    pub small: u64,
    /// The work for each node and arc that the small nodes may take, and then the others. More
    /// finishes harder networks, and wastes longer on those that keep a core.
    pub work: u64,
    /// Scales the work that a query gives to one search before it turns to the next. More spares
    /// the next one's start-up on easy queries, and wastes labels on hard ones.
    pub patience: u64,
}

impl Default for Effort {
    fn default() -> Self {
        Self { small: 4000, work: 400, patience: 6 }
    }
}

/// The triangles in one task. Fewer even out the threads, and more spare starting them.
const TASK_SIZE: usize = 10_000;
/// The hops of a witness, which so gives way to an entry with the same totals.
const WITNESS: u32 = u32::MAX;

pub(super) struct Shortcuts {
    pub entries: Entries,
    /// For each link and way.
    pub spans: Vec<[Span; 2]>,
    /// The ranks that were not contracted, ascending. Their ancestors are among them.
    pub core: Vec<Node>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Waiting,
    /// Its links have their sets.
    Filled,
    Contracted,
}

/// A lower neighbour's links: the first leads to the node in question, and the rest above it.
type Below = Range<u32>;

pub(super) struct Builder<'a> {
    view: View<'a>,
    elimination: &'a Elimination,
    witnesses: &'a Witnesses,
    threads: usize,
    /// For each rank, `below[first_below[rank]..first_below[rank + 1]]`, each with its own rank.
    first_below: Vec<usize>,
    below: Vec<(Node, Below)>,
    states: Vec<State>,
    spans: Vec<[Span; 2]>,
    entries: Entries,
}

/// Some of one node's links.
type Piece = (Node, Range<usize>);

/// The sets of some pieces, link by link and way by way.
#[derive(Default)]
struct Sets {
    sizes: Vec<u32>,
    steps: Vec<Step<[u32; 2]>>,
}

impl<'a> Builder<'a> {
    pub fn new(
        (view, elimination): (View<'a>, &'a Elimination),
        witnesses: &'a Witnesses,
        threads: usize,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let (count, links) = (elimination.ranks.len(), &elimination.links);
        u32::try_from(links.len()).map_err(|_| Stop::Memory)?;
        let mut first_below = vec![0; count + 2];
        budget.each(links.iter(), |&higher| first_below[higher as usize + 2] += 1)?;
        budget.each(2..count + 2, |rank| first_below[rank] += first_below[rank - 1])?;
        let mut below = budget.collect(links.iter().map(|_| (0, 0..0)))?;
        for rank in 0..count {
            let row = elimination.row(rank);
            budget.spend(row.len() + 1)?;
            for link in row.clone() {
                let next = &mut first_below[links[link] as usize + 1];
                below[*next] = (rank as Node, link as u32..row.end as u32);
                *next += 1;
            }
        }
        let spans = budget.collect(links.iter().map(|_| Default::default()))?;
        let (states, entries) = (vec![State::Waiting; count], Entries::default());
        Ok(Self {
            view,
            elimination,
            witnesses,
            threads,
            first_below,
            below,
            states,
            spans,
            entries,
        })
    }

    pub fn build(mut self, effort: Effort, budget: &mut Budget) -> Result<Shortcuts, Stop> {
        if let Err(stop) = self.contract_all(effort, budget) {
            budget.discard((self.entries, self.spans, self.below));
            return Err(stop);
        }
        let Self { mut entries, spans, states, .. } = self;
        entries.totals.shrink_to_fit();
        entries.parts.shrink_to_fit();
        let core = (0..).zip(states).filter(|&(_, state)| state != State::Contracted);
        Ok(Shortcuts { entries, spans, core: core.map(|(rank, _)| rank).collect() })
    }

    fn contract_all(&mut self, effort: Effort, budget: &mut Budget) -> Result<(), Stop> {
        let graph = self.view.graph;
        let most_work = effort.work.saturating_mul((graph.node_count() + graph.arc_count()) as u64);
        let levels = self.levels(budget)?;
        if self.contract(&levels, effort.small, most_work, budget)? {
            let (states, count) = (self.states.clone(), self.entries.totals.len());
            if self.contract(&levels, u64::MAX, most_work, budget)? {
                return Ok(());
            }
            self.states = states;
            self.entries.totals.truncate(count);
            self.entries.parts.truncate(count);
        }
        // This sums no more than the entries in and out of each small node.
        let core = (0..).zip(&self.states).filter(|&(_, &state)| state == State::Waiting);
        self.fill(&core.map(|(rank, _)| rank).collect::<Vec<_>>(), u64::MAX, budget).map(drop)
    }

    /// The ranks by their height in the elimination tree.
    fn levels(&self, budget: &mut Budget) -> Result<Vec<Vec<Node>>, Stop> {
        let (mut heights, mut levels) = (vec![0; self.states.len()], Vec::<Vec<Node>>::new());
        budget.each(0..heights.len(), |rank| {
            if let Some(parent) = self.elimination.parent(rank) {
                heights[parent] = heights[parent].max(heights[rank] + 1);
            }
            levels.resize(levels.len().max(heights[rank] + 1), Vec::new());
            levels[heights[rank]].push(rank as Node);
        })?;
        Ok(levels)
    }

    /// Contracts each node that is `small` and has only such below it. False if the work ran out.
    fn contract(
        &mut self,
        levels: &[Vec<Node>],
        small: u64,
        mut work_left: u64,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        let mut blocked = vec![false; self.states.len()];
        for level in levels {
            let ready = |&rank: &Node| {
                self.states[rank as usize] == State::Waiting && !blocked[rank as usize]
            };
            let ready: Vec<Node> = level.iter().copied().filter(ready).collect();
            let Some(work) = self.fill(&ready, work_left, budget)? else { return Ok(false) };
            work_left -= work;
            for rank in level.iter().map(|&rank| rank as usize) {
                budget.spend(1)?;
                let spans = &self.spans[self.elimination.row(rank)];
                let entries = |way: usize| spans.iter().map(|s| u64::from(s[way].len)).sum::<u64>();
                if self.states[rank] == State::Filled && entries(UP) * entries(DOWN) <= small {
                    self.states[rank] = State::Contracted;
                }
                if let Some(parent) = self.elimination.parent(rank) {
                    blocked[parent] |= self.states[rank] != State::Contracted;
                }
            }
        }
        Ok(true)
    }

    fn below(&self, rank: Node) -> &[(Node, Below)] {
        &self.below[self.first_below[rank as usize]..self.first_below[rank as usize + 1]]
    }

    /// Gives the links of `ranks` their sets, and returns the work. None if that is over `most`.
    fn fill(
        &mut self,
        ranks: &[Node],
        most: u64,
        budget: &mut Budget,
    ) -> Result<Option<u64>, Stop> {
        let tasks = self.tasks(ranks, budget)?;
        let (work, others) = (AtomicU64::new(0), budget.held() as usize);
        let others = others.saturating_sub(self.entries.bytes());
        let task = |task: usize, scratch: &mut Scratch, budget: &mut Budget| {
            let mut sets = Sets::default();
            for piece in &tasks[task] {
                if work.load(Relaxed) <= most {
                    work.fetch_add(self.sum(piece, scratch, &mut sets, most, budget)?, Relaxed);
                }
            }
            Ok(sets)
        };
        let all = parallel::map(tasks.len(), self.threads, budget, Scratch::default, task)?;
        let fits = work.load(Relaxed) <= most;
        if fits {
            self.store(&tasks, &all, budget)?;
        }
        drop(all);
        // What other threads allocated was freed here, which the count takes for a saving.
        budget.recount(others + self.entries.bytes());
        Ok(fits.then(|| work.into_inner()))
    }

    fn tasks(&self, ranks: &[Node], budget: &mut Budget) -> Result<Vec<Vec<Piece>>, Stop> {
        let (mut tasks, mut task, mut size) = (Vec::new(), Vec::new(), 0);
        for &rank in ranks {
            let (row, below) = (self.elimination.row(rank as usize), self.below(rank));
            budget.spend(below.len() + 1)?;
            let triangles = row.len() + below.iter().map(|(_, links)| links.len()).sum::<usize>();
            let links_in_a_piece = row.len().div_ceil(triangles / TASK_SIZE + 1).max(1);
            for start in (row.start..row.end.max(row.start + 1)).step_by(links_in_a_piece) {
                task.push((rank, start..row.end.min(start + links_in_a_piece)));
                size += triangles;
                if size >= TASK_SIZE {
                    tasks.push(std::mem::take(&mut task));
                    size = 0;
                }
            }
        }
        tasks.extend((!task.is_empty()).then_some(task));
        Ok(tasks)
    }

    fn store(
        &mut self,
        tasks: &[Vec<Piece>],
        all: &[Sets],
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let Entries { totals, parts } = &mut self.entries;
        let count = totals.len() + all.iter().map(|sets| sets.steps.len()).sum::<usize>();
        Entry::try_from(count).map_err(|_| Stop::Memory)?;
        if count > totals.capacity() {
            let room = count + count / 4;
            budget.reserve((room - totals.capacity()) * Entries::BYTES_EACH)?;
            totals.reserve_exact(room - totals.len());
            parts.reserve_exact(room - parts.len());
        }
        for (pieces, Sets { sizes, steps }) in tasks.iter().zip(all) {
            budget.spend(steps.len())?;
            let (mut start, mut sizes) = (totals.len() as Entry, sizes.iter());
            for (rank, links) in pieces {
                self.states[*rank as usize] = State::Filled;
                for (span, &len) in self.spans[links.clone()].iter_mut().flatten().zip(&mut sizes) {
                    *span = Span { start, len };
                    start += len;
                }
            }
            totals.extend(steps.iter().map(|step| step.totals));
            parts.extend(steps.iter().map(|step| Parts { hops: step.hops, halves: step.origin }));
        }
        Ok(())
    }

    /// Adds the sets of `piece` to `sets`, and returns the work. It gives up beyond `most`.
    fn sum(
        &self,
        (rank, links): &Piece,
        Scratch(staircases): &mut Scratch,
        sets: &mut Sets,
        most: u64,
        budget: &mut Budget,
    ) -> Result<u64, Stop> {
        let Self { view, elimination, .. } = *self;
        let (start, node) = (budget.work(), elimination.by_rank[*rank as usize]);
        let tops = &elimination.links[links.clone()];
        staircases.resize_with(staircases.len().max(links.len()), Default::default);
        for (link, both) in links.clone().zip(staircases.iter_mut()) {
            for (way, staircase) in both.iter_mut().enumerate() {
                staircase.0.clear();
                for totals in self.witnesses.of(link, way) {
                    staircase.offer(Step { totals, hops: WITNESS, origin: [0; 2] });
                }
            }
        }
        for (way, direction) in [(UP, Direction::Forward), (DOWN, Direction::Backward)] {
            for (_, arc) in view.arcs(direction, node) {
                budget.spend(1)?;
                if let Ok(slot) = tops.binary_search(&elimination.ranks[arc.head as usize]) {
                    let origin = [arc.edge, if way == UP { arc.head } else { node }];
                    staircases[slot][way].offer(Step { totals: arc.totals(), hops: 1, origin });
                }
            }
        }
        for (lower, row) in self.below(*rank) {
            let to_middle = self.spans[row.start as usize];
            if to_middle[UP].len + to_middle[DOWN].len == 0
                || self.states[*lower as usize] != State::Contracted
                || !view.passes(elimination.by_rank[*lower as usize])
            {
                continue;
            }
            let (mut slot, mut work) = (0, row.len());
            for link in row.start as usize + 1..row.end as usize {
                let (top, to_top) = (elimination.links[link], self.spans[link]);
                while tops.get(slot).is_some_and(|&other| other < top) {
                    slot += 1;
                }
                if tops.get(slot) == Some(&top) {
                    let [up, down] = &mut staircases[slot];
                    work += self.add_sums(to_middle[DOWN], to_top[UP], up);
                    work += self.add_sums(to_top[DOWN], to_middle[UP], down);
                    budget.spend(std::mem::take(&mut work))?;
                }
            }
            if budget.work() - start > most {
                break;
            }
        }
        for staircase in staircases[..links.len()].iter().flatten() {
            let before = sets.steps.len();
            sets.steps.extend(staircase.0.iter().filter(|step| step.hops != WITNESS));
            sets.sizes.push((sets.steps.len() - before) as u32);
        }
        Ok(budget.work() - start)
    }

    /// Offers each entry of `first` followed by each of `second`, and returns the work.
    #[inline]
    fn add_sums(&self, first: Span, second: Span, best: &mut Staircase<[u32; 2]>) -> usize {
        if first.len == 0 || second.len == 0 {
            return 0;
        }
        let Entries { totals, parts } = &self.entries;
        let is_turned = first.len > second.len;
        let (few, many) = if is_turned { (second, first) } else { (first, second) };
        let ideal = |span: Span| {
            let set = &totals[span.range()];
            Totals { cost: set[0].cost, delay: set[set.len() - 1].delay }
        };
        let (ideal_of_many, mut work) = (ideal(many), 1);
        let corner = ideal(few) + ideal_of_many;
        let mut row_start = best.position(corner);
        if best.dominates(row_start, corner) {
            return work;
        }
        for one in few.range() {
            let corner = totals[one] + ideal_of_many;
            row_start = best.position_from(row_start, corner);
            work += 1;
            if best.dominates(row_start, corner) {
                continue;
            }
            let mut position = row_start;
            for (other, &rest) in many.range().zip(&totals[many.range()]) {
                let sum = totals[one] + rest;
                position = best.position_from(position, sum);
                if !best.dominates(position, sum) {
                    // Beyond these it has a loop.
                    let hops = parts[one].hops + parts[other].hops;
                    if (hops as usize) < self.states.len()
                        && sum.cost.max(sum.delay) < WEIGHT_CEILING
                    {
                        let origin = if is_turned { [other, one] } else { [one, other] };
                        let origin = origin.map(|entry| entry as Entry);
                        position = best.insert(position, Step { totals: sum, hops, origin });
                        work += 4 + best.0.len() / 16;
                    }
                }
            }
            work += many.len as usize + position.saturating_sub(row_start);
        }
        work
    }
}

/// A staircase for each link of a piece, and each way.
#[derive(Default)]
struct Scratch(Vec<[Staircase<[u32; 2]>; 2]>);
