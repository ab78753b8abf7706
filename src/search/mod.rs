//! The search for proofs and counterexamples. Nothing here is trusted: `decision.rs` has all that it finds checked.
//!
//! Imports run one way. `strategy.rs` orders the techniques. A technique works on a [`problem::Problem`], with the tools
//! that lie beside it, and asks the solver through the [`Context`].

mod context;
pub(crate) mod family;
mod gap;
mod hunt;
mod infer;
mod largest_input;
mod lemmas;
pub(crate) mod limits;
mod log;
mod options;
mod outcome;
mod precisions;
mod predicates;
mod problem;
mod reach;
#[cfg(test)]
mod sabotage;
mod silence;
pub(crate) mod speed;
mod stages;
mod strategy;
mod techniques;
mod termination;

pub(crate) use context::Context;
pub use context::{Phase, Progress};
pub(crate) use infer::infer;
pub(crate) use log::{Entry, Log, Stop};
pub use options::Engine;
pub(crate) use options::{Options, Scope};
pub(crate) use outcome::{Candidate, Findings, Gap, NearMiss, Outcome, Slip, Standing};
pub use outcome::{Check, Checks, Failure, Reason, Witness};
pub(crate) use strategy::run;
pub(crate) use techniques::small_inputs::fails_on_small_inputs;
pub(crate) use termination::layers::has_layers;
