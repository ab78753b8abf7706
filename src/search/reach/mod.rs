//! Rules out a query by refinement: solve, find what the solution violates, add that, and solve again.

mod exclude;
mod facts;
pub(super) mod futures;
pub(super) mod invariants;
pub(super) mod lattice;
mod model;
mod origins;
mod potential;
mod prune;
mod refine;
pub(super) mod sets;
mod stock;

pub use exclude::Exclusion;
pub use prune::prune;
pub use stock::{Reach, Reasoning};
