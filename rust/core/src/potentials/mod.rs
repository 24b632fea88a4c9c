//! Potentials: lower bounds on the rest of a path, from each node to the target.

mod fixed;
mod resource_trees;
mod reverse_tree;

pub(crate) use fixed::{Lanes, Rate, SharedTrees, blend, lane_weightings};
pub(crate) use resource_trees::{Guides, ResourceGuide};
pub(crate) use reverse_tree::Guide;
