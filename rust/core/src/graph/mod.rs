//! The graph, its views, the routes in it, and how routes compare.

mod adjacency;
mod csr;
mod lattice;
mod route;
mod rows;
mod ties;
mod types;
mod view;

pub use csr::{Edges, Graph};
pub(crate) use lattice::Lattice;
pub use route::Route;
pub(crate) use rows::by_tail;
pub(crate) use ties::TieRule;
pub use types::{Arc, Direction, Edge, INFINITE, Node, Totals, WEIGHT_CEILING, Weight};
pub use view::{BitSet, Filter, View};
