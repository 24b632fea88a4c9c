//! What a running solver may use: time, memory and threads.

mod budget;
mod memory;
pub(crate) mod parallel;

pub use budget::{Allowance, Budget, Stop, forget_running};
pub use memory::{Counting, held};
