//! What solvers are asked, and what they answer.

mod query;
mod resources;

pub use query::{Answer, Query, bound_that_proves};
pub use resources::{COST, DELAY, NO_BOUND, Resources};
