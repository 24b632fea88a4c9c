//! The inner loop of a pass: from settled labels, along their node's arcs, into the queue.

use super::label::{EXTREME, Label, Words};
use super::model::{Amount, DELAY, LinkId};
use super::pass_state::{MOST_BUCKETS, Pass};
use super::settled::{Arrival, Trail};
use crate::graph::Node;
use crate::runtime::{Budget, Stop};
use crate::search::bellman_ford::Signed;

/// Labels at one node, in order of cost.
#[derive(Clone, Copy)]
pub(super) struct Group<'a, R, M> {
    pub node: Node,
    pub labels: &'a [Label<R, M>],
    /// The number of the first. The others follow.
    pub first_id: u32,
    pub bucket: usize,
    /// No label from now on has less of the first resource.
    pub floor: Amount,
}

impl<R: Words, M: Words> Pass<'_, R, M> {
    pub(super) fn extend(
        &mut self,
        group: Group<'_, R, M>,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        if self.plan.beam.is_none() {
            return self.scan(&group, budget);
        }
        for (labels, id) in group.labels.chunks(1).zip(group.first_id..) {
            budget.spend(self.settled.trails[id as usize].hops as usize)?;
            self.settled.lineage(id).for_each(|(_, at)| self.visited_by[at.node as usize] = id);
            self.scan(&Group { labels, first_id: id, ..group }, budget)?;
        }
        Ok(())
    }

    fn scan(&mut self, group: &Group<'_, R, M>, budget: &mut Budget) -> Result<(), Stop> {
        let node = group.node as usize;
        let (start, end) = (self.first[node] as usize, self.first[node + 1] as usize);
        let cheapest = group.labels[0].cost;
        let least_used = group.labels.iter().map(Label::first).min().unwrap_or(0);
        // Without a branch, since which arcs pass cannot be predicted.
        let (mut open, mut count) = (std::mem::take(&mut self.open), 0);
        if open.len() < end - start {
            open.resize(end - start, (0, 0));
        }
        for (at, step) in (start..end).zip(&self.steps[start..end]) {
            let most = self.table.most(step.next, least_used + step.amounts.word(0), step.is_used);
            open[count] = (at, most);
            count += usize::from(cheapest + step.cost <= most);
        }
        budget.spend((end - start) / 4)?;
        for &(at, most) in &open[..count] {
            if self.visited_by.get(self.steps[at].next as usize) != Some(&group.first_id) {
                budget.spend(self.take(at, most, group))?;
            }
        }
        self.open = open;
        Ok(())
    }

    /// Queues what follows from `group` by one step and costs at most `most`. Returns the work.
    #[inline]
    fn take(&mut self, at: usize, most: Signed, group: &Group<'_, R, M>) -> usize {
        let (step, link): (_, LinkId) = (&mut self.steps[at], self.links[at]);
        let (node, (floor, roof)) = (step.next, &self.ranges[step.next as usize]);
        let ((own_word, own_bit), (word, bit)) =
            (self.memory.bit(group.node), self.memory.bit(node));
        let (mask, mut work) = (M::padded(self.memory.mask(node), self.memory.words()), 1);
        for (label, parent) in group.labels.iter().zip(group.first_id..) {
            let cost = (label.cost + step.cost).max(-EXTREME);
            if cost > most {
                break;
            }
            work += 1;
            let used =
                label.used.mapped(|at, used| (used + step.amounts.word(at)).max(floor.word(at)));
            if label.memory.word(word) & bit != 0 || used.any(|at, used| roof.word(at) - used) < 0 {
                continue;
            }
            if node == self.goal {
                let slot = self.plan.active.iter().position(|&resource| resource == DELAY);
                let delay = slot.map_or(0, |slot| used.word(slot));
                self.settled.arrivals.push(Arrival { cost, delay, parent, link });
                step.is_used = true;
                continue;
            }
            let own = |at: usize| if at == own_word { own_bit } else { 0 };
            let memory = label.memory.mapped(|at, kept| (kept | own(at)) & mask.word(at));
            let next = Label { cost, used, memory };
            if !step.is_used {
                let spare = self.plan.ceiling - cost;
                let mut looks = 0;
                step.is_used =
                    self.completions.exist((node, &next), spare, group.floor, &mut looks);
                work += looks / 4;
                if !step.is_used {
                    continue;
                }
            }
            let cell = self.table.grid.cell(next.first());
            let champion = &mut self.champions[cell * self.ranges.len() + node as usize];
            if champion.dominates(&next) || cost > self.table.most(node, next.first(), true) {
                continue;
            }
            if cost < champion.cost {
                *champion = next.clone();
            }
            if self.plan.active.len() <= 1 && next.memory.any(|_, kept| kept) == 0 {
                self.table.bar(node, next.first(), cost);
            } else if self.fronts[node as usize].first().is_some_and(|best| best.dominates(&next)) {
                continue;
            }
            let bucket = self.cost_shift.map_or(self.buckets.cell(next.first()), |shift| {
                (cost >> shift).clamp(group.bucket as Signed, MOST_BUCKETS as Signed) as usize
            });
            if bucket >= self.queue.len() {
                self.queue.resize_with(bucket + 1, Vec::new);
            }
            let hops = self.settled.trails[parent as usize].hops.wrapping_add(1);
            self.queue[bucket].push((Trail { node, parent, link, hops }, next));
        }
        work
    }
}
