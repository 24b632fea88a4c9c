//! Shortest paths under one length, and the reduced graphs that they cut out.

pub mod bellman_ford;
mod bucket_queue;
pub(crate) mod corridor;
mod dijkstra;
mod order;
mod subgraph;
mod task;
mod tree;
mod workspace;

pub(crate) use bucket_queue::BucketQueue;
pub(crate) use corridor::arcs_along;
pub(crate) use dijkstra::{Dijkstra, Found, reverse_tree, shortest_walk};
pub(crate) use order::Order;
pub(crate) use subgraph::{Corridor, Instance, ReducedGraph, Reduction};
pub use task::Task;
pub(crate) use tree::{Tree, TreeTotals};
pub use workspace::{Distances, Lease, Pool, PotentialCache, SCALARISATIONS, Workspace};
