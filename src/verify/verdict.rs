//! What a verification found, as plain data.

use super::context::{Failure, Progress};
use super::reach::Witness;
use crate::certificate::{Certificate, Goal};
use crate::explore::Counterexample;
use crate::model::{Configuration, RuleId};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Check {
    Holds,
    Fails,
    Unknown,
    #[default]
    Skipped,
}

/// The first two hold or fail only as the paper defines them, whatever way led to the verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Checks {
    pub layered_termination: Check,
    pub strong_consensus: Check,
    /// Whether the predicate and the goals are met.
    pub correctness: Check,
}

#[derive(Clone, Debug)]
pub struct Proof {
    pub certificate: Certificate,
    /// For a stage graph, a configuration of each stage.
    pub examples: Vec<Option<Configuration>>,
}

#[derive(Clone, Debug)]
pub enum Reason {
    /// No layers were found. The rules seem able to fire in a cycle.
    Cycle {
        rules: Vec<RuleId>,
    },
    /// The solver offers a wrong end, and no run to it was found.
    NotExcluded {
        goal: Goal,
        witness: Witness,
    },
    /// The solver decided nothing about this.
    Undecided {
        goal: Goal,
    },
    Failed(Failure),
}

#[derive(Clone, Debug)]
pub enum Verdict {
    Verified(Box<Proof>),
    Refuted(Counterexample),
    /// Everything that stood in the way.
    Unknown(Vec<Reason>),
}

#[derive(Clone, Debug)]
pub struct Report {
    pub verdict: Verdict,
    pub checks: Checks,
    /// Every input with at most so many agents was explored, and is right.
    pub correct_up_to: u64,
    /// Whether the precondition admits no input, so that any claim holds.
    pub is_vacuous: bool,
    pub effort: Progress,
}
