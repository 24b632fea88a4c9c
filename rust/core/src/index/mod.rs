//! The index that `prepare()` builds.

mod customise;
mod eliminate;
mod hierarchy;

pub use hierarchy::Hierarchy;
