//! Potentials: lower bounds on the rest of a path, from each node to the target.

mod fixed;
mod resource_trees;
mod reverse_tree;

pub(crate) use fixed::{FixedPotentials, Rate, SharedTrees, interpolate};
pub(crate) use resource_trees::ResourcePotentials;
pub(crate) use reverse_tree::ReverseTree;
