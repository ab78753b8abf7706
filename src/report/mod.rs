//! Results in plain words and in the user's own names, as data for the page and the terminal.

mod fault;
mod proof;
mod stages;
mod unknown;

pub use fault::{Failing, Step};
pub use stages::StageView;

use crate::model::{Protocol, RuleId, State};
use crate::syntax::print;
use crate::verify::{Checks, Report, Verdict};
use serde::{Deserialize, Serialize};

pub(crate) const VACUOUS: &str = "The precondition admits no input, so the claim holds of nothing.";

/// Lists longer than this end in "and so many more".
const SHOWN: usize = 12;

/// One remark, with what it is about, so that the page can point at it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Note {
    pub text: String,
    /// Formulas or rules that follow the text.
    pub lines: Vec<String>,
    pub states: Vec<State>,
    pub rules: Vec<RuleId>,
}

impl Note {
    fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    fn with_rules(mut self, protocol: &Protocol, rules: &[RuleId]) -> Self {
        self.lines.extend(listed(rules, &|&id| print::rule(protocol, protocol.rule(id))));
        self.rules.extend(rules.iter().take(1_000));
        self
    }

    fn with_states(mut self, states: impl Iterator<Item = State>) -> Self {
        self.states.extend(states.take(1_000));
        self
    }

    fn with_line(mut self, line: String) -> Self {
        self.lines.push(line);
        self
    }
}

fn listed<T>(items: &[T], show: &dyn Fn(&T) -> String) -> Vec<String> {
    let rest = (items.len() > SHOWN).then(|| format!("… and {} more", crate::syntax::grouped(items.len() - SHOWN)));
    items.iter().take(SHOWN).map(show).chain(rest).collect()
}

fn set_of(protocol: &Protocol, states: &[State]) -> String {
    format!("{{{}}}", listed(states, &|&state| protocol.name(state).into()).join(", "))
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
    let (checks, correct_up_to, effort) = (report.checks, report.correct_up_to, report.effort);
    let mut told = Told {
        checks,
        correct_up_to,
        solver_calls: effort.solver_calls,
        refinements: effort.refinements,
        ..Told::default()
    };
    if report.is_vacuous {
        told.warnings.push(VACUOUS.into());
    }
    match &report.verdict {
        Verdict::Verified(found) => {
            told.verdict = Answer::Verified;
            told.summary = proof::summary(protocol);
            told.stages = stages::views(protocol, found);
            told.explanation = proof::explain(protocol, &found.certificate, &told.stages);
            told.certificate = Some(found.certificate.to_json());
        }
        Verdict::Refuted(found) => {
            let failing = Failing::of(protocol, found);
            (told.verdict, told.summary, told.counterexample) = (Answer::Refuted, failing.text.clone(), Some(failing));
        }
        Verdict::Unknown(reasons) => (told.summary, told.explanation) = unknown::explain(protocol, report, reasons),
    }
    told
}
