//! Cheapest paths within a delay bound, on graphs with whole-number weights.
//!
//! The folders are listed from the ground up, and each uses only those before it.
//!
//! | folder | what it holds |
//! |---|---|
//! | `runtime` | Budgets of time and memory, and threads |
//! | `graph` | The graph, its views, routes and the tie rule |
//! | `problem` | Queries, resource constraints and answers |
//! | `search` | Dijkstra's algorithm, its trees, and reduced graphs |
//! | `lagrange` | Lagrange multipliers, and the ways to choose them |
//! | `potentials` | Lower bounds on the rest of a path |
//! | `labels` | The general label search, and its rules |
//! | `index` | What `prepare()` builds |
//! | `solvers` | One module for each kind of query. The default solver is [`solvers::csp`] |
//! | `thesis` | The algorithms of Du's thesis |

pub mod graph;
pub mod index;
mod labels;
mod lagrange;
mod potentials;
pub mod problem;
pub mod runtime;
pub mod search;
pub mod solvers;
pub mod thesis;

#[cfg(test)]
#[global_allocator]
static ALLOCATOR: runtime::Counting = runtime::Counting;
