//! What a technique, or the whole search, comes to.

use crate::certificate::{Argument, Goal, Lemma, Rejection, Test};
use crate::explore::Counterexample;
use crate::model::{Configuration, RuleId, TooLarge};
use crate::smt::SolverError;
use serde::{Deserialize, Serialize};

pub(crate) enum Outcome {
    /// The checker has yet to accept it.
    Proof(Box<Candidate>),
    /// It has yet to be replayed on the user's protocol.
    Counterexample(Counterexample),
    /// The technique was tried, and this stood in its way.
    Open(Vec<Reason>),
    /// The technique ran out of effort while it worked on this.
    CutShort(Vec<Reason>),
    /// The technique was tried, and has nothing to add. The words say why, for the log.
    Inconclusive(&'static str),
    /// The technique has noted something in the problem. The words say what, for the log.
    Done(&'static str),
    /// The technique does not apply. The words say why, for the log.
    Skipped(&'static str),
}

pub(crate) struct Candidate {
    pub argument: Argument,
    /// For a stage graph, a configuration of each stage.
    pub examples: Vec<Option<Configuration>>,
}

impl Outcome {
    pub const NEEDS_VERSION_2: Self = Self::Skipped("its proof needs version 2 of the certificate");
    pub const NEEDS_LAYERS: Self = Self::Inconclusive("no termination layers were found");
    pub const NEEDS_FEW_INPUTS: Self = Self::Skipped("no precondition is known to bound the number of agents");
    pub const NEEDS_OPEN_SAFETY: Self = Self::Skipped("no `always` formula is open");
    pub const TOO_MANY_RULES: Self = Self::Skipped("the protocol has too many rules");

    pub fn proof(argument: Argument) -> Self {
        Outcome::Proof(Box::new(Candidate { argument, examples: Vec::new() }))
    }
}

/// The outcome of the whole search, with what it has noted on the way.
pub(crate) struct Findings {
    pub outcome: Outcome,
    pub checks: Checks,
    /// Every input with at most so many agents was explored, and is right.
    pub correct_up_to: u64,
    /// Whether the precondition admits no input, so that any claim holds.
    pub is_vacuous: bool,
    /// The effort that was allowed, if a technique was stopped for lack of more.
    pub stopped_at_effort: Option<u32>,
    /// One for each lemma of the file.
    pub standings: Vec<Standing>,
    /// The lemmas that were proved on the way, those of the file among them.
    pub lemmas: Vec<Lemma>,
    /// Without a verdict, what the author could help with.
    pub gap: Option<Gap>,
}

/// What has become of a lemma of the file.
#[derive(Clone, Debug)]
pub(crate) enum Standing {
    /// The search ended before it came to the lemma.
    Untried,
    Proved,
    False(Counterexample),
    Unproved(Option<Slip>),
}

/// A configuration that meets a formula, and a rule that leads to one which does not.
#[derive(Clone, Debug)]
pub(crate) struct Slip {
    pub input: Vec<u64>,
    pub before: Configuration,
    pub rule: RuleId,
}

/// A configuration that the proof could not rule out.
#[derive(Clone, Debug)]
pub(crate) struct Gap {
    pub input: Vec<u64>,
    pub configuration: Configuration,
    /// Whether the input reaches it, if that could be explored.
    pub is_reached: Option<bool>,
    pub near_miss: Option<NearMiss>,
}

/// A formula that rules the configuration out and held on all that was explored, but is not inductive.
#[derive(Clone, Debug)]
pub(crate) struct NearMiss {
    /// `None` stands for the `always` formula itself.
    pub test: Option<Test>,
    /// It holds on all inputs with up to so many agents.
    pub agents: u64,
    pub slip: Slip,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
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
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Checks {
    pub layered_termination: Check,
    pub strong_consensus: Check,
    /// Whether the predicate and the goals are met.
    pub correctness: Check,
}

/// What stood in the way of a verdict.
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

/// An input and configurations that the solver could not tell from reachable ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    pub input: Vec<u64>,
    pub ends: Vec<Configuration>,
    /// For each end, how often each rule fires. Empty unless the ends are potentially reachable in the paper's sense.
    pub flows: Vec<Vec<u64>>,
}

impl Witness {
    pub fn is_potentially_reachable(&self) -> bool {
        !self.flows.is_empty()
    }
}

/// What ends a verification before it has tried everything.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    Solver(SolverError),
    Overflow,
    /// The checker refused what the search found. That is a bug, and must never become a verdict.
    Refused(String),
}

impl From<SolverError> for Failure {
    fn from(error: SolverError) -> Self {
        Failure::Solver(error)
    }
}

impl From<TooLarge> for Failure {
    fn from(_: TooLarge) -> Self {
        Failure::Overflow
    }
}

impl From<Rejection> for Failure {
    fn from(rejection: Rejection) -> Self {
        match rejection {
            Rejection::Invalid(why) => Failure::Refused(why),
            Rejection::Solver(error) => Failure::Solver(error),
        }
    }
}

/// Why a technique stopped before it had an outcome.
pub(crate) enum Halt {
    Failed(Failure),
    OutOfEffort,
}

impl<T: Into<Failure>> From<T> for Halt {
    fn from(failure: T) -> Self {
        Halt::Failed(failure.into())
    }
}

pub(crate) type Attempt<T> = Result<T, Halt>;
