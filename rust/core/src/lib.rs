//! Cheapest paths within a delay bound, on graphs with whole-number weights.
//!
//! The modules come in two layers. The first is what every solver shares: the graph and its
//! views, budgets, one Dijkstra search, and routes. The second has one module for each algorithm.

pub mod budget;
mod corridor;
pub mod graph;
mod guides;
pub mod lanes;
pub mod lattice;
pub mod limits;
pub mod memory;
pub mod order;
pub mod parallel;
pub mod query;
pub mod queue;
pub mod region;
mod relaxation;
pub mod route;
mod rows;
pub mod search;
pub mod ties;
pub mod tree;
pub mod view;
pub mod weighting;
pub mod workspace;

pub mod batch;
pub mod exact;
pub mod fan;
pub mod front;
pub mod hierarchy;
pub mod least;
pub mod limited;
pub mod pair;
pub mod ranking;
pub mod thesis;

#[cfg(test)]
#[global_allocator]
static ALLOCATOR: memory::Counting = memory::Counting;
