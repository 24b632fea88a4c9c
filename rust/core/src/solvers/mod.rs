//! The exact solvers: one module for each kind of query.

pub mod batch;
pub mod csp;
pub mod disjoint_pair;
pub mod elementary;
pub mod general;
pub mod k_shortest;
pub mod one_to_many;
pub mod pareto;
pub mod placement;
pub mod rcsp;
pub mod segments;
pub mod shortest;
pub mod small_graph;
