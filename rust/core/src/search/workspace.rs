//! The memory that one query leaves for the next, so that a short query on a huge graph is quick.

use std::sync::Mutex;

use super::dijkstra::Dijkstra;
use crate::graph::{BitSet, Node};

/// The fixed scalarisations of cost and delay. More give tighter bounds; eight fill one vector
/// register.
pub const SCALARISATIONS: usize = 8;

/// One distance for each scalarisation, in the hierarchy's units.
pub type Distances = [i32; SCALARISATIONS];

/// The distances that a hierarchy has worked out for the present target.
#[derive(Default)]
pub struct PotentialCache {
    pub distances: Vec<Distances>,
    pub known: BitSet,
    /// The members of `known`.
    pub listed: Vec<Node>,
}

/// Scratch space for one thread. It starts as untouched pages, and holds nothing between uses.
pub struct Workspace {
    pub forward: Dijkstra,
    pub backward: Dijkstra,
    /// For a search from both ends while those two are kept.
    pub(crate) spare: [Dijkstra; 2],
    /// A number for each node. Write before reading.
    pub numbers: Vec<Node>,
    /// For a prepared graph, and empty until one needs it.
    pub(crate) potentials: PotentialCache,
    /// Likewise: a number for each rank of the hierarchy.
    pub(crate) ranks: Vec<Node>,
}

impl Workspace {
    pub fn new(node_count: usize) -> Self {
        Self {
            forward: Dijkstra::new(node_count),
            backward: Dijkstra::new(node_count),
            spare: [Dijkstra::new(node_count), Dijkstra::new(node_count)],
            numbers: vec![0; node_count],
            potentials: PotentialCache::default(),
            ranks: Vec::new(),
        }
    }
}

/// The idle workspaces of one graph.
pub struct Pool {
    node_count: usize,
    // Never waited for: in a forked child, the thread that held the lock is gone.
    idle: Mutex<Vec<Workspace>>,
}

impl Pool {
    pub fn new(node_count: usize) -> Self {
        Self { node_count, idle: Mutex::default() }
    }

    pub fn lease(&self) -> Lease<'_> {
        let idle = self.idle.try_lock().ok().and_then(|mut idle| idle.pop());
        Lease { pool: self, workspace: idle.or_else(|| Some(Workspace::new(self.node_count))) }
    }
}

/// A workspace that goes back to its pool when dropped.
pub struct Lease<'a> {
    pool: &'a Pool,
    workspace: Option<Workspace>,
}

impl Lease<'_> {
    pub fn workspace(&mut self) -> &mut Workspace {
        self.workspace.as_mut().expect("taken only on drop")
    }
}

impl Drop for Lease<'_> {
    fn drop(&mut self) {
        if let Ok(mut idle) = self.pool.idle.try_lock() {
            idle.extend(self.workspace.take());
        }
    }
}
