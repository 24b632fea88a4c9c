//! What every solver is given, whatever its constraints and options.

use super::corridor;
use super::dijkstra::Found;
use super::subgraph::Instance;
use super::workspace::Workspace;
use crate::graph::{Arc, Node, View, Weight};
use crate::problem::Query;
use crate::runtime::Budget;

/// Where to look for paths, and the means to do it.
pub struct Task<'a, 'b> {
    pub view: View<'a>,
    /// The source and the target.
    pub ends: (Node, Node),
    pub workspace: &'a mut Workspace,
    pub budget: &'a mut Budget<'b>,
}

impl<'a, 'b> Task<'a, 'b> {
    /// The routes that a solver finds for it bear the instance's own node numbers.
    pub(crate) fn on(
        instance: Instance<'a>,
        workspace: &'a mut Workspace,
        budget: &'a mut Budget<'b>,
    ) -> Self {
        Self { view: instance.view, ends: (instance.source, instance.target), workspace, budget }
    }

    pub(crate) fn instance(&self) -> Instance<'a> {
        Instance::whole(self.view, self.ends)
    }

    pub(crate) fn query(&self, max_delay: Weight) -> Query {
        Query { source: self.ends.0, target: self.ends.1, max_delay }
    }

    /// A shortest walk between the ends, if it is no longer than `limit`.
    pub(crate) fn shortest(&mut self, length: impl Fn(&Arc) -> Weight, limit: Weight) -> Found {
        corridor::shortest(self.instance(), length, limit, self.workspace, self.budget)
    }
}
