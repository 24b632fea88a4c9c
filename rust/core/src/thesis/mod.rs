//! The algorithms that the thesis gives or surveys, and LARAC, each in a file under its own name.
//!
//! The thesis's `T` is `max_delay` here, its `D(v)` is `least_delay`, and its `LABEL(v)` is a
//! [`label_set::LabelSet`]. Where it leaves an order open, nodes are scanned in ascending order
//! and a node's edges in input order, and the first of two equal labels stays.

mod agenda;
mod label_set;
mod problem;
mod single_label;
mod staircase;
mod sweep;
mod table;

pub mod bfm;
pub mod bfm_async;
pub mod cbf;
pub mod dp_cost;
pub mod dp_delay;
pub mod full_bfm;
pub mod guided_kbfm;
pub mod hassin;
pub mod kbfm;
pub mod larac;
pub mod least_delays;
pub mod lhwhm;
pub mod partitioned;

pub use table::TableSize;
