//! Each technique looks at a [`Case`](super::case::Case), and returns its [`Outcome`]. `strategy.rs` has their order.

pub(super) mod by_cases;
pub(super) mod dead_rules;
pub(super) mod exhaustion;
pub(super) mod induction;
pub(super) mod last_resort;
pub(super) mod paper;
pub(super) mod predicate_first;
pub(super) mod silent;
pub(super) mod small_inputs;
pub(super) mod staged;
pub(super) mod ws3;

use super::Reason;
use crate::certificate::Argument;
use crate::explore::Counterexample;
use crate::model::Configuration;

pub(super) struct Shown {
    pub argument: Argument,
    /// For a stage graph, a configuration of each stage.
    pub examples: Vec<Option<Configuration>>,
}

pub(super) enum Outcome {
    Proved(Box<Shown>),
    Refuted(Counterexample),
    /// The technique was tried, and this stood in its way.
    Open(Vec<Reason>),
    /// The technique does not apply, or has nothing to add.
    Passed,
}
