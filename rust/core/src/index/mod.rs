//! The index that `prepare()` builds: a contraction hierarchy whose shortcuts hold Pareto sets.
//!
//! | step | file | what it gives |
//! |---|---|---|
//! | build | `eliminate` | An order of the nodes, and the *links* that taking them out leaves |
//! | | `customise` | The best path along each link, for the next two |
//! | | `witnesses` | A few real paths between the ends of each link |
//! | | `lengths` | Each link's least length in eight scalarisations |
//! | | `shortcuts` | Each link's Pareto set, as far up as that is affordable |
//! | query | `potentials` | Lower bounds for a search of the graph itself |
//! | | `sweep` | Labels from both ends, for `cheapest` and `front` |
//! | | `overlay` | A small graph of shortcuts, where a core is left |
//! | | `halves` | Labels from both ends of an overlay, for its hardest queries |

mod cheapest;
mod customise;
mod eliminate;
mod entries;
mod front;
mod halves;
mod hierarchy;
mod lengths;
mod overlay;
mod potentials;
mod scalarisations;
mod shortcuts;
mod staircase;
mod sweep;
#[cfg(test)]
mod tests;
mod witnesses;

pub use hierarchy::Hierarchy;
pub(crate) use overlay::Overlays;
pub use shortcuts::Effort;
