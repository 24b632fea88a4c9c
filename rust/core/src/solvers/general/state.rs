//! What the steps of one query share.

use super::constraints::Problem;
use super::shortlist::Shortlist;
use crate::graph::Arc;
use crate::runtime::Budget;

pub(super) struct Solver<'a, 'b> {
    pub problem: &'a Problem<'a>,
    pub shortlist: Shortlist,
    /// The work of the first pulses in a layered graph, and of the next turn after those.
    pub patience: u64,
    pub turn: u64,
    pub labels: u64,
    pub budget: &'a mut Budget<'b>,
}

impl Solver<'_, '_> {
    /// Takes a walk in the whole graph.
    pub(super) fn offer(&mut self, walk: &[Arc]) {
        self.problem.route(walk).into_iter().for_each(|route| self.shortlist.offer(route));
    }
}
