//! What stands behind a verdict: the proof, the counterexample, and hints.

pub mod hints;
pub mod listing;
mod next_step;
pub mod notes;
mod paper;
pub mod player;
pub mod result;
pub mod stages;
pub mod strip;
mod techniques;
pub mod typeset;
