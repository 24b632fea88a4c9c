//! The synchronous sweep of Figures 3-6 and 3-8, which the whole K-BFM family shares.
//!
//! A sweep extends each label that survived the last sweep and has not been extended before, and
//! then trims the sets that grew. Only the [`Trimming`] varies. A sweep takes time in proportion
//! to the arcs that leave its new labels, times a logarithm, whatever the size of the network.
//!
//! Two short cuts change no answer. A label that cannot beat the target's best is not made, since
//! it could displace only labels that cannot either. And a label that ranks behind a full set
//! waits for the end of the sweep, when it is seldom worth inserting.

use std::mem::{replace, take};

use super::label_set::LabelSet;
use super::problem::{Problem, attempt, conclude};
use crate::graph::{Direction, INFINITE, Node, Totals, View, Weight};
use crate::labels::{Arena, LabelId, Step};
use crate::problem::Answer;
use crate::runtime::{Budget, Stop};
use crate::search::Task;

const NO_LABEL: LabelId = LabelId::MAX;

/// Which labels a node keeps. The defaults are the thesis's: the `k` cheapest.
pub trait Trimming {
    fn k(&self) -> usize;

    /// A lower bound on the cost at which the label ends, where lower is better. A label ranks no
    /// worse than one that it dominates.
    #[inline]
    fn rank(&self, _node: Node, totals: Totals) -> Weight {
        totals.cost
    }

    #[inline]
    fn admits(&self, _set: &LabelSet, _totals: Totals) -> bool {
        true
    }

    /// Sees each label that enters a set, and may improve on the `best` path known.
    #[inline]
    fn inspect(&mut self, _label: Fresh, _best: &mut Totals) {}

    /// Cuts a set of `k` or more labels to the `k` of best rank, and gives the worst rank left.
    /// The rank and the id of each other label go to `cut`.
    #[inline]
    fn trim(
        &mut self,
        _node: Node,
        set: &mut LabelSet,
        mut cut: impl FnMut(Weight, LabelId),
        budget: &mut Budget,
    ) -> Result<Weight, Stop> {
        while let Some((cost, id)) = set.pop_beyond(self.k()) {
            cut(cost, id);
            budget.spend(1)?;
        }
        Ok(set.greatest_cost().unwrap_or(INFINITE))
    }
}

/// A label that has yet to be extended.
#[derive(Clone, Copy)]
pub struct Fresh {
    pub totals: Totals,
    pub id: LabelId,
    pub node: Node,
}

/// A node that labels have reached.
struct NodeLabels {
    set: LabelSet,
    /// The worst rank in the set when the sweep began, if the set was full.
    threshold: Weight,
    node: Node,
    /// The last label that entered in this sweep.
    newest: LabelId,
}

/// A label that entered a set in this sweep.
struct Newcomer {
    totals: Totals,
    rank: Weight,
    /// The one before it at its node.
    previous: LabelId,
    alive: bool,
}

#[derive(Clone, Copy)]
struct Candidate {
    totals: Totals,
    rank: Weight,
    step: Step,
}

#[derive(Default)]
pub struct Sweeper {
    pub arena: Arena,
    /// In ascending order of node, which decides between equal labels.
    pub fresh: Vec<Fresh>,
    /// The totals of the best path known.
    pub best: Totals,
    /// The best label that reached the target.
    pub arrival: Option<LabelId>,
    pub sweeps: u64,
    target: Option<Node>,
    /// For each node, its index in `reached` plus one. Zeros cost only the pages that are touched.
    places: Vec<u32>,
    reached: Vec<NodeLabels>,
    /// The nodes whose sets grew in this sweep.
    touched: Vec<Node>,
    /// By id, from `first_newcomer` on.
    newcomers: Vec<Newcomer>,
    first_newcomer: LabelId,
    waiting: Vec<(usize, Candidate)>,
    least_fresh_rank: Weight,
    least_trimmed_rank: Weight,
}

impl Sweeper {
    pub fn new(node_count: usize, target: Option<Node>) -> Self {
        Self {
            best: Totals::UNBEATEN,
            target,
            places: vec![0; node_count],
            least_trimmed_rank: INFINITE,
            ..Self::default()
        }
    }

    /// Gives `source` the label (0, 0), with the source for its origin.
    pub fn start(
        &mut self,
        source: Node,
        rule: &mut impl Trimming,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let empty = Candidate { totals: Totals::default(), rank: 0, step: Step::start(source) };
        let place = self.place_of(source);
        self.insert(place, empty, rule)?;
        self.trim(rule, budget)
    }

    /// No feasible path costs less: a cheaper one would pass a label that was trimmed, or one that
    /// is still fresh. That needs a rule that admits every label.
    pub fn lower_bound(&self) -> Weight {
        self.best.cost.min(self.least_fresh_rank).min(self.least_trimmed_rank)
    }

    /// `room` is as in [`Problem::room`], under the bound `max_delay`.
    pub fn sweep(
        &mut self,
        view: View<'_>,
        (room, max_delay): (impl Fn(Node) -> Option<Weight>, Weight),
        rule: &mut impl Trimming,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        self.sweeps += 1;
        self.first_newcomer = self.arena.count();
        let fresh = take(&mut self.fresh);
        for labels in fresh.chunk_by(|one, next| one.node == next.node) {
            for (index, arc) in view.arcs(Direction::Forward, labels[0].node) {
                let Some(room) = room(arc.head) else { continue };
                let place = self.place_of(arc.head);
                let threshold = self.reached[place].threshold;
                for label in labels {
                    budget.spend(1)?;
                    // Only a walk with loops can cost so much, and its path is summed afresh.
                    let cost = label.totals.cost.saturating_add(arc.cost);
                    let totals = Totals { cost, delay: label.totals.delay + arc.delay };
                    if totals.delay > room || cost > self.best.cost {
                        continue;
                    }
                    let rank = rule.rank(arc.head, totals);
                    if (Totals { cost: rank, delay: totals.delay + max_delay - room }) >= self.best
                    {
                        continue;
                    }
                    let step = Step { before: label.id, arc: index };
                    if rank > threshold {
                        self.waiting.push((place, Candidate { totals, rank, step }));
                    } else {
                        self.insert(place, Candidate { totals, rank, step }, rule)?;
                    }
                }
            }
        }
        self.fresh = fresh;
        self.admit_waiting(rule, budget)?;
        self.trim(rule, budget)
    }

    #[inline]
    fn place_of(&mut self, node: Node) -> usize {
        let place = &mut self.places[node as usize];
        if *place == 0 {
            let set = LabelSet::default();
            self.reached.push(NodeLabels { set, threshold: INFINITE, node, newest: NO_LABEL });
            *place = self.reached.len() as u32;
        }
        *place as usize - 1
    }

    #[inline]
    fn insert(
        &mut self,
        place: usize,
        Candidate { totals, rank, step }: Candidate,
        rule: &mut impl Trimming,
    ) -> Result<(), Stop> {
        let NodeLabels { set, node, newest, .. } = &mut self.reached[place];
        let dominated = |id| retire(&mut self.newcomers, self.first_newcomer, id);
        if !(rule.admits(set, totals) && set.insert(totals, self.arena.count(), dominated)) {
            return Ok(());
        }
        let id = self.arena.push(step)?;
        let previous = replace(newest, id);
        if previous == NO_LABEL {
            self.touched.push(*node);
        }
        self.newcomers.push(Newcomer { totals, rank, previous, alive: true });
        rule.inspect(Fresh { totals, id, node: *node }, &mut self.best);
        if Some(*node) == self.target && totals < self.best {
            (self.best, self.arrival) = (totals, Some(id));
        }
        Ok(())
    }

    /// A set has room again only where one new label has dominated several.
    fn admit_waiting(&mut self, rule: &mut impl Trimming, budget: &mut Budget) -> Result<(), Stop> {
        for at in 0..self.waiting.len() {
            budget.spend(1)?;
            let (place, candidate) = self.waiting[at];
            let NodeLabels { set, threshold, .. } = &mut self.reached[place];
            if *threshold == INFINITE || set.len() < rule.k() {
                *threshold = INFINITE;
                self.insert(place, candidate, rule)?;
            } else {
                self.least_trimmed_rank = self.least_trimmed_rank.min(candidate.rank);
            }
        }
        self.waiting.clear();
        Ok(())
    }

    /// Trims the sets that grew. The newcomers that are left become the fresh labels.
    fn trim(&mut self, rule: &mut impl Trimming, budget: &mut Budget) -> Result<(), Stop> {
        let mut least_rank = INFINITE;
        self.fresh.clear();
        self.touched.sort_unstable();
        for node in self.touched.drain(..) {
            let place = &mut self.reached[self.places[node as usize] as usize - 1];
            let cut = |rank: Weight, id| {
                self.least_trimmed_rank = self.least_trimmed_rank.min(rank);
                retire(&mut self.newcomers, self.first_newcomer, id);
            };
            let full = place.set.len() >= rule.k();
            place.threshold =
                if full { rule.trim(node, &mut place.set, cut, budget)? } else { INFINITE };
            let mut id = replace(&mut place.newest, NO_LABEL);
            while id != NO_LABEL {
                budget.spend(1)?;
                let newcomer = &self.newcomers[(id - self.first_newcomer) as usize];
                if newcomer.alive {
                    self.fresh.push(Fresh { totals: newcomer.totals, id, node });
                    least_rank = least_rank.min(newcomer.rank);
                }
                id = newcomer.previous;
            }
        }
        self.newcomers.clear();
        self.least_fresh_rank = least_rank;
        Ok(())
    }

    /// Sweeps from the source until no label is fresh, or until `enough` says so.
    pub fn run(
        &mut self,
        problem: Problem<'_>,
        rule: &mut impl Trimming,
        enough: impl Fn(&Self) -> bool,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        self.start(problem.query.source, rule, budget)?;
        while !self.fresh.is_empty() && !enough(self) {
            let room = (|node| problem.room(node), problem.query.max_delay);
            self.sweep(problem.view, room, rule, budget)?;
        }
        Ok(())
    }

    pub fn count_work(&self, answer: &mut Answer) {
        answer.labels += u64::from(self.arena.count());
        answer.sweeps += self.sweeps;
    }

    /// Frees the sets one at a time, for a query that goes on and must still heed its budget.
    pub fn clear(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        while let Some(place) = self.reached.last_mut() {
            while place.set.pop_beyond(0).is_some() {
                budget.spend(1)?;
            }
            self.reached.pop();
        }
        Ok(())
    }
}

#[inline]
fn retire(newcomers: &mut [Newcomer], first: LabelId, id: LabelId) {
    if let Some(at) = id.checked_sub(first) {
        newcomers[at as usize].alive = false;
    }
}

/// Sweeps to the end, and answers with the target's cheapest label and [`Sweeper::lower_bound`].
pub fn sweep_to_end(task: &mut Task, max_delay: Weight, mut rule: impl Trimming) -> Answer {
    attempt(task, max_delay, |problem, answer, budget| {
        let graph = problem.view.graph;
        let mut sweeper = Sweeper::new(graph.node_count(), Some(problem.query.target));
        let outcome = sweeper.run(problem, &mut rule, |_| false, budget);
        conclude(answer, sweeper.arrival.map(|label| sweeper.arena.route(graph, label)), outcome);
        answer.lower_bound = sweeper.lower_bound();
        sweeper.count_work(answer);
        budget.discard(sweeper);
        outcome
    })
}
