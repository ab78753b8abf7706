//! Each technique looks at a [`Case`](super::case::Case), and returns its [`Outcome`]. `strategy.rs` has their order.

pub(super) mod last_resort;
pub(super) mod paper;
pub(super) mod silent;
pub(super) mod small_inputs;
pub(super) mod staged;
pub(super) mod ws3;

use super::{Proof, Reason};
use crate::explore::Counterexample;

pub(super) enum Outcome {
    Proved(Box<Proof>),
    Refuted(Counterexample),
    /// The technique was tried, and this stood in its way.
    Open(Vec<Reason>),
    /// The technique does not apply, or has nothing to add.
    Passed,
}
