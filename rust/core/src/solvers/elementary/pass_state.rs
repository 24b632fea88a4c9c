//! What one pass is to do, and what it holds while it runs.

use super::completions::Completions;
use super::label::Label;
use super::memory::Memory;
use super::model::{Amount, DELAY, LinkId, Model, opposite};
use super::settled::{Settled, Trail};
use super::table::{Grid, Table};
use super::weighting::Weighting;
use crate::graph::{Direction, Node};
use crate::search::bellman_ford::Signed;

/// The most buckets in the queue. `FEWEST_BUCKETS` in `pass.rs` says what their number trades off.
pub(super) const MOST_BUCKETS: usize = 1 << 16;

/// What a pass is to do.
pub(super) struct Plan<'a> {
    pub model: &'a Model,
    /// For each link of the model.
    pub costs: &'a [Signed],
    pub links: &'a [LinkId],
    /// The resources that labels carry. Those of `last` are a prefix of them.
    pub active: &'a [usize],
    pub direction: Direction,
    /// No path that costs more is of interest, nor one that arrives after `deadline`.
    pub ceiling: Signed,
    pub deadline: Amount,
    /// The latest exact pass, which went the other way.
    pub last: Option<&'a Settled>,
    /// For a beam pass, the most labels at a node in one bucket.
    pub beam: Option<usize>,
    /// Bounds on the rest of a path, for a forward pass.
    pub weightings: &'a [Weighting],
    /// The count of work at which to give up.
    pub until: u64,
}

impl<'a> Plan<'a> {
    /// An exact pass that carries no resource, and goes the other way than `last`.
    pub fn new(
        model: &'a Model,
        (links, costs): (&'a [LinkId], &'a [Signed]),
        last: Option<&'a Settled>,
        ceiling: Signed,
    ) -> Self {
        Self {
            model,
            costs,
            links,
            active: &[],
            direction: last.map_or(Direction::Forward, |last| opposite(last.direction)),
            ceiling,
            deadline: model.resources[DELAY].limit,
            last,
            beam: None,
            weightings: &[],
            until: u64::MAX,
        }
    }
}

/// A link as one pass takes it.
pub(super) struct Step<R> {
    pub cost: Signed,
    pub amounts: R,
    pub next: Node,
    /// Whether it has been seen to lie on a walk within the ceiling.
    pub is_used: bool,
}

pub(super) struct Pass<'a, R, M> {
    pub plan: &'a Plan<'a>,
    pub memory: &'a mut Memory,
    pub settled: &'a mut Settled,
    pub goal: Node,
    /// Where the steps of each node start, the steps, and their links.
    pub first: Vec<u32>,
    pub steps: Vec<Step<R>>,
    pub links: Vec<LinkId>,
    /// The least and the most that a label may have used at each node.
    pub ranges: Vec<(R, R)>,
    pub completions: Completions<R, M>,
    pub table: Table,
    pub buckets: Grid,
    /// With no resource to go by, a label's bucket is its cost shifted by this, as in delta-stepping.
    pub cost_shift: Option<u32>,
    pub queue: Vec<Vec<(Trail, Label<R, M>)>>,
    /// By the table's cell and node, the cheapest label that was queued. It turns many others away.
    pub champions: Vec<Label<R, M>>,
    /// At each node, the settled labels that may still dominate another, cheapest first.
    pub fronts: Vec<Vec<Label<R, M>>>,
    /// Room for the steps of one node that pass the table.
    pub open: Vec<(usize, Signed)>,
    /// For a beam pass: each node's last bucket and its labels in that, and the last label whose
    /// path was seen to hold it.
    pub crowds: Vec<(usize, usize)>,
    pub visited_by: Vec<u32>,
}
