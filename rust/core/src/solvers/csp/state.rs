//! What the steps of the solver share.

use super::incumbent::Incumbent;
use super::larac::Larac;
use crate::runtime::Budget;
use crate::search::Workspace;

/// Its methods return `Ok` once no wanted path is left on the instance that they were given.
pub(super) struct Solver<'a, 'b> {
    pub best: Incumbent,
    pub larac: Larac,
    pub deepened: Option<Steps>,
    pub cuts: usize,
    pub labels: u64,
    /// Once the budget has spent this much, the labels give up as if the time had run out.
    pub give_up: u64,
    pub gave_up: bool,
    pub workspace: &'a mut Workspace,
    pub budget: &'a mut Budget<'b>,
}

/// How far above the lower bound the first threshold lies.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Steps {
    /// An arc or two, which is where the optimum usually is.
    Coarse,
    /// Part of an arc, for when so many paths nearly tie that the labels have already failed.
    Fine,
}
