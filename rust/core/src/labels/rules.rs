//! What a problem tells the general label search.

use crate::graph::{Arc, Node, Totals, Weight};

/// How labels grow and compare.
///
/// A label's *state* is a row of numbers. The first is its cost, and the others mean whatever the
/// rules want: totals of resources, a time of arrival, a count of waypoints, or a set of nodes.
pub(crate) trait Rules {
    /// The state of the empty path. All states are as long as this one.
    fn start(&self) -> Vec<Weight>;

    /// The resource extension function: carries `state` along `arc`. False if it may not go there.
    fn extend(&self, state: &mut [Weight], arc: &Arc) -> bool;

    /// The least cost and delay with which a label at `node` can end. None if it leads to no wanted
    /// path. The cost must not fall along an arc, nor depend on more than the node and the cost so
    /// far, unless [`Self::dominates`] keeps apart the states for which it differs.
    fn estimate(&self, node: Node, state: &[Weight]) -> Option<Totals>;

    /// Whether a path that ends with these totals, or with later ones by the tie rule, is wanted.
    fn wants(&self, totals: Totals) -> bool;

    /// Whether a label that is no dearer than `other` can go on in every way that `other` can, and
    /// end no worse. Both states come without their cost.
    #[inline]
    fn dominates(&self, state: &[Weight], other: &[Weight]) -> bool {
        state.iter().zip(other).all(|(mine, theirs)| mine <= theirs)
    }
}
