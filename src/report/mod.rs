//! Results in plain words and in the user's own names, as data for the page and the terminal.

pub(crate) mod all_values;
mod argument;
mod cases;
mod deduction;
mod facts;
mod family;
mod fault;
mod proof;
mod reasons;
mod shapes;
pub(crate) mod speed;
mod stages;
mod unknown;
mod words;

pub use fault::{Failing, Step};
pub use speed::Costliest;
pub use stages::StageView;

use crate::model::{Protocol, RuleId, State};
use crate::smt::Solver;
use crate::verify::{Checks, Conclusion, Findings, Report};
use serde::{Deserialize, Serialize};

pub(crate) const VACUOUS: &str = "The precondition admits no input, so the claim holds of nothing.";

/// The title of a proof's first section, which sums up the others.
pub(crate) const IN_SHORT: &str = "In short";
/// The title of the section that lists the stages.
pub(crate) const STAGES: &str = "Every fair run reaches a final stage";
/// The title of the section whose notes are the rows of a table: a shape, with its outcome and its reason as lines.
pub(crate) const CASES: &str = "How a run can end";

/// One remark, with what it is about, so that the page can point at it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Note {
    /// Names and formulas in it stand between backticks.
    pub text: String,
    /// Formulas or rules that follow the text.
    pub lines: Vec<String>,
    pub states: Vec<State>,
    pub rules: Vec<RuleId>,
}

impl Note {
    pub(crate) fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    pub(crate) fn with_rules(mut self, protocol: &Protocol, rules: &[RuleId]) -> Self {
        self.lines.extend(words::rules(protocol, rules));
        self.rules.extend(rules.iter().take(1_000));
        self
    }

    fn with_states(mut self, states: impl Iterator<Item = State>) -> Self {
        self.states.extend(states.take(1_000));
        self
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Section {
    pub title: String,
    pub notes: Vec<Note>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Answer {
    Verified,
    Refuted,
    #[default]
    Unknown,
}

/// A verification, told.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Told {
    pub verdict: Answer,
    /// What was proved, what goes wrong, or why neither is known.
    pub summary: String,
    pub checks: Checks,
    pub correct_up_to: u64,
    pub solver_calls: u32,
    pub refinements: u32,
    pub warnings: Vec<String>,
    pub explanation: Vec<Section>,
    pub stages: Vec<StageView>,
    pub counterexample: Option<Failing>,
    /// As JSON text, which keeps numbers past 2^53 exact.
    pub certificate: Option<String>,
}

pub fn tell(protocol: &Protocol, report: &Report) -> Told {
    tell_with(protocol, &report.clone().into(), None)
}

/// With a solver, the steps of a small proof also say which facts they need.
pub(crate) fn tell_with(protocol: &Protocol, findings: &Findings, solver: Option<&mut dyn Solver>) -> Told {
    let (checks, correct_up_to, effort) = (findings.checks, findings.correct_up_to, findings.progress);
    let mut told = Told {
        checks,
        correct_up_to,
        solver_calls: effort.solver_calls,
        refinements: effort.refinements,
        ..Told::default()
    };
    if findings.is_vacuous {
        told.warnings.push(VACUOUS.into());
    }
    match &findings.conclusion {
        Conclusion::Verified { certificate, examples } => {
            told.verdict = Answer::Verified;
            told.summary = proof::summary(protocol);
            (told.explanation, told.stages) = argument::explain(protocol, &certificate.argument, examples, solver);
            told.certificate = Some(certificate.to_json());
        }
        Conclusion::Refuted(found) => {
            let failing = Failing::of(protocol, found);
            (told.verdict, told.summary, told.counterexample) = (Answer::Refuted, failing.text.clone(), Some(failing));
        }
        Conclusion::Unknown(reasons) => {
            (told.summary, told.explanation) = unknown::explain(protocol, findings, reasons)
        }
    }
    told
}
