//! Label setting with a total for every metric.
//!
//! Labels leave the queue in order of their cost plus the least cost to go. So each is no cheaper
//! than those before it at its node, and dominance compares only the other metrics.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::graph::{Arc, Direction, Node, Totals, Weight};
use crate::potentials::{ResourcePotentials, ResourceTree};
use crate::problem::{COST, DELAY, Resources};
use crate::runtime::{Budget, Stop};
use crate::search::Instance;

pub(crate) type Label = u32;
const ROOT: Label = 0;

pub(crate) struct LabelSearch<'a> {
    /// A reduced graph, which has no filter.
    instance: Instance<'a>,
    potentials: &'a ResourcePotentials,
    wanted: Resources<'a>,
    to_beat: Totals,
    /// For each Lagrangian potential, the most that a wanted path weighs.
    ceilings: Vec<Weight>,
    /// Each label's parent and last arc.
    links: Vec<(Label, u32)>,
    /// A row for each label.
    totals: Vec<Weight>,
    queue: BinaryHeap<Reverse<(Totals, Label)>>,
    /// For each node, rows without the cost: those of its extended labels that no other beats.
    fronts: Vec<Vec<Weight>>,
    /// The row of the label being made.
    draft: Vec<Weight>,
}

impl<'a> LabelSearch<'a> {
    pub fn new(
        instance: Instance<'a>,
        potentials: &'a ResourcePotentials,
        wanted: Resources<'a>,
    ) -> Self {
        Self {
            instance,
            potentials,
            to_beat: Totals::UNBEATEN,
            ceilings: potentials
                .lagrangian
                .iter()
                .map(|potential| potential.multipliers.ceiling(&wanted))
                .collect(),
            links: vec![(ROOT, 0)],
            totals: vec![0; wanted.width()],
            queue: BinaryHeap::from([Reverse((Totals::default(), ROOT))]),
            fronts: vec![Vec::new(); instance.view.graph.node_count()],
            draft: vec![0; wanted.width()],
            wanted,
        }
    }

    /// From now on a path must be within `most` of `metric`.
    pub fn cap(&mut self, metric: usize, most: Weight) {
        self.wanted = self.wanted.capped(metric, most);
        for (ceiling, potential) in self.ceilings.iter_mut().zip(&self.potentials.lagrangian) {
            *ceiling = potential.multipliers.ceiling(&self.wanted);
        }
    }

    /// From now on a path must come before `totals` by the tie rule.
    pub fn beat(&mut self, totals: Totals) {
        self.to_beat = totals;
    }

    /// Extends the next label that may lead to a wanted path, and returns it.
    pub fn next(&mut self, budget: &mut Budget) -> Result<Option<Label>, Stop> {
        let width = self.wanted.width();
        while let Some(Reverse((least, label))) = self.queue.pop() {
            if least >= self.to_beat || least.cost > self.wanted.most[COST] {
                break;
            }
            let (node, row) = (self.node(label), label as usize * width);
            self.draft.copy_from_slice(&self.totals[row..row + width]);
            if self.assess(node, budget)?.is_none() {
                continue;
            }
            self.join_front(node);
            for (index, arc) in self.instance.view.arcs(Direction::Forward, node) {
                self.draft.copy_from_slice(&self.totals[row..row + width]);
                self.wanted.add(&mut self.draft, arc);
                if let Some(least) = self.assess(arc.head, budget)? {
                    let child = Label::try_from(self.links.len()).map_err(|_| Stop::Memory)?;
                    self.links.push((label, index));
                    self.totals.extend_from_slice(&self.draft);
                    self.queue.push(Reverse((least, child)));
                }
            }
            return Ok(Some(label));
        }
        Ok(None)
    }

    /// The least totals that the draft at `node` can end with. None if it is of no use.
    #[inline]
    fn assess(&self, node: Node, budget: &mut Budget) -> Result<Option<Totals>, Stop> {
        budget.spend(self.draft.len())?;
        let least = self.potentials.least(node, &self.draft, &self.wanted);
        let mut potentials = self.potentials.lagrangian.iter().zip(&self.ceilings);
        if least.is_none_or(|least| least >= self.to_beat)
            || potentials.any(|(potential, &ceiling)| potential.weight(node, &self.draft) > ceiling)
        {
            return Ok(None);
        }
        let (front, row) = (&self.fronts[node as usize], &self.draft[DELAY..]);
        budget.spend(front.len() / 8)?;
        Ok(least.filter(|_| !front.rchunks_exact(row.len()).any(|other| covers(other, row))))
    }

    fn join_front(&mut self, node: Node) {
        let (front, row) = (&mut self.fronts[node as usize], &self.draft[DELAY..]);
        let mut kept = 0;
        for at in (0..front.len()).step_by(row.len()) {
            if !covers(row, &front[at..at + row.len()]) {
                if kept < at {
                    front.copy_within(at..at + row.len(), kept);
                }
                kept += row.len();
            }
        }
        front.truncate(kept);
        front.extend_from_slice(row);
    }

    /// The totals of `label` carried on along `potential`, if they are within `resources`.
    #[inline]
    pub fn completed(
        &self,
        label: Label,
        potential: &ResourceTree,
        resources: &Resources<'_>,
    ) -> Option<Totals> {
        let width = resources.width();
        let (spent, to_go) =
            (&self.totals[label as usize * width..], potential.to_go(self.node(label), width));
        let total = |metric: usize| spent[metric] + to_go[metric];
        (0..width)
            .all(|metric| total(metric) <= resources.most[metric])
            .then(|| Totals { cost: total(COST), delay: total(DELAY) })
    }

    fn arc(&self, label: Label) -> Arc {
        let arcs = self.instance.view.graph.adjacency(Direction::Forward).arcs();
        arcs[self.links[label as usize].1 as usize]
    }

    pub fn node(&self, label: Label) -> Node {
        if label == ROOT { self.instance.source } else { self.arc(label).head }
    }

    /// The arcs from the source to `label`.
    pub fn walk(&self, mut label: Label) -> Vec<Arc> {
        let mut walk = Vec::new();
        while label != ROOT {
            walk.push(self.arc(label));
            label = self.links[label as usize].0;
        }
        walk.reverse();
        walk
    }

    pub fn label_count(&self) -> u64 {
        self.links.len() as u64
    }

    pub fn into_memory(self) -> impl Send + 'static {
        (self.links, self.totals, self.queue, self.fronts)
    }
}

#[inline]
fn covers(row: &[Weight], other: &[Weight]) -> bool {
    row.iter().zip(other).all(|(mine, theirs)| mine <= theirs)
}
