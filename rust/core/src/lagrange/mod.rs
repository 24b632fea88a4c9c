//! Lagrangian relaxation: multipliers, and the ways to choose them.

mod cutting_planes;
mod master;
mod multiplier;
mod multiplier_vector;

pub(crate) use cutting_planes::{Cut, maximise_bound};
pub(crate) use multiplier::{Bracket, Multiplier};
pub(crate) use multiplier_vector::MultiplierVector;
