//! Completion bounds: the labels of the last pass, as the rests of paths for the opposite one.
//!
//! A label is of use only if one of them fits its resources, shares no remembered node with it, and
//! keeps the total within the ceiling.

use super::label::{Label, Words};
use super::model::Amount;
use super::settled::Settled;
use crate::graph::Node;
use crate::runtime::{Budget, Stop};
use crate::search::bellman_ford::Signed;

/// A scan that passes this many rests that can never fit again takes them out. Fewer move the
/// others more often.
const WORTH_REMOVING: usize = 8;

pub(super) struct Completions<R, M> {
    /// By node and then by cost. Their `used` is the most that a label may have used to fit.
    rests: Vec<Label<R, M>>,
    /// Where the rests of each node start and end. Empty if there was no pass before.
    rows: Vec<(u32, u32)>,
}

impl<R: Words, M: Words> Completions<R, M> {
    pub fn new(
        last: Option<&Settled>,
        node_count: usize,
        (limits, words): (&R, usize),
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let Some(last) = last else { return Ok(Self { rests: Vec::new(), rows: Vec::new() }) };
        let mut rows = vec![(0, 0); node_count];
        budget.each(last.trails.iter(), |trail| rows[trail.node as usize].1 += 1)?;
        let mut start = 0;
        for row in &mut rows {
            (*row, start) = ((start, start), start + row.1);
        }
        let mut rests = budget.collect(std::iter::repeat_n(Label::worst(), last.trails.len()))?;
        budget.each(last.trails.iter().zip(0..), |(trail, id)| {
            let (cost, used, memory) = last.label(id);
            let room = limits.mapped(|at, limit| limit - used.get(at).unwrap_or(&0));
            let end = &mut rows[trail.node as usize].1;
            rests[*end as usize] = Label { cost, used: room, memory: M::padded(memory, words) };
            *end += 1;
        })?;
        for &(start, end) in &rows {
            budget.spend(1 + 8 * (end - start) as usize)?;
            rests[start as usize..end as usize].sort_unstable_by_key(|rest| rest.cost);
        }
        Ok(Self { rests, rows })
    }

    /// In order of cost. `None` if there was no pass before.
    pub fn at(&self, node: Node) -> Option<&[Label<R, M>]> {
        self.rows.get(node as usize).map(|&(start, end)| &self.rests[start as usize..end as usize])
    }

    /// Whether a rest that fits `label` costs at most `most`. No label from now on has less than
    /// `floor` of the first resource. Adds the rests that it looks at to `work`.
    #[inline]
    pub fn exist(
        &mut self,
        (node, label): (Node, &Label<R, M>),
        most: Signed,
        floor: Amount,
        work: &mut usize,
    ) -> bool {
        let Some((start, end)) = self.rows.get_mut(node as usize) else { return true };
        let row = &mut self.rests[*start as usize..*end as usize];
        let mut spent = 0;
        let stop = row.iter().position(|rest| {
            spent += usize::from(rest.first() < floor);
            let shared = rest.memory.any(|at, kept| kept & label.memory.word(at));
            let short = rest.used.any(|at, room| room - label.used.word(at)) >> 63;
            (rest.cost > most) | (shared | short == 0)
        });
        let found = stop.is_some_and(|at| row[at].cost <= most);
        let passed = stop.unwrap_or(row.len());
        *work += passed;
        if spent >= WORTH_REMOVING.max(passed / 16) {
            let mut kept = passed;
            for at in (0..passed).rev() {
                if row[at].first() >= floor {
                    kept -= 1;
                    row.swap(at, kept);
                }
            }
            *start += kept as u32;
        }
        found
    }
}
