//! Where each label came from.
//!
//! The thesis keeps `PRED` for each node, which traces another path once that node's label is
//! replaced. Here each label owns its predecessor, for 8 bytes, and none is ever removed.

use crate::graph::{Arc, Direction, Graph, Node, Route};
use crate::runtime::Stop;

pub type LabelId = u32;

/// The arc of a label that starts a walk.
const NO_ARC: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct Step {
    pub before: LabelId,
    /// An index into the forward arcs.
    pub arc: u32,
}

impl Step {
    /// Starts a walk. [`Arena::walk`] hands `origin` back.
    pub fn start(origin: u32) -> Self {
        Self { before: origin, arc: NO_ARC }
    }
}

#[derive(Default)]
pub struct Arena(Vec<Step>);

impl Arena {
    /// Also the id that the next label gets.
    #[inline]
    pub fn count(&self) -> LabelId {
        self.0.len() as LabelId
    }

    #[inline]
    pub fn push(&mut self, step: Step) -> Result<LabelId, Stop> {
        let id = self.count();
        if id == LabelId::MAX {
            return Err(Stop::Memory);
        }
        self.0.push(step);
        Ok(id)
    }

    /// The node of a label whose origin is its source node.
    #[inline]
    pub fn node(&self, graph: &Graph, label: LabelId) -> Node {
        let Step { before, arc } = self.0[label as usize];
        graph.adjacency(Direction::Forward).arcs().get(arc as usize).map_or(before, |arc| arc.head)
    }

    /// The origin of the label's walk, and its arcs. After trimming, a walk can hold a loop.
    pub fn walk(&self, graph: &Graph, label: LabelId) -> (u32, Vec<Arc>) {
        let arcs = graph.adjacency(Direction::Forward).arcs();
        let (mut step, mut walk) = (self.0[label as usize], Vec::new());
        while step.arc != NO_ARC {
            walk.push(arcs[step.arc as usize]);
            step = self.0[step.before as usize];
        }
        walk.reverse();
        (step.before, walk)
    }

    /// The path of a label whose origin is its source node.
    pub fn route(&self, graph: &Graph, label: LabelId) -> Route {
        let (source, walk) = self.walk(graph, label);
        Route::from_walk(source, walk)
    }
}
