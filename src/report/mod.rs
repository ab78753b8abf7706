//! Results in plain words and in the user's own names, as data for the page and the terminal.

pub(crate) mod all_values;
pub(crate) mod explanation;
mod fault;
pub(crate) mod markup;
mod next_step;
pub(crate) mod notation;
mod phrase;
mod progression;
pub(crate) mod proof;
pub(crate) mod speed;
mod stages;
pub(crate) mod task;
pub(crate) mod techniques;
mod unknown;
pub(crate) mod verification;
mod words;

pub use crate::released::report::*;
pub use explanation::Note;
pub use fault::{Failing, Step};
pub use markup::{Markup, Script};
pub use next_step::{BreakingStep, Candidate, LemmaStatus, NextStep, StatedLemma};
pub use proof::{Behaviour, Gauge, Lemma, Paragraph, Proof};
pub use speed::{Costliest, Growth};
pub use stages::StageView;

pub(crate) const VACUOUS: &str = "The precondition admits no input, so the claim holds of nothing.";
