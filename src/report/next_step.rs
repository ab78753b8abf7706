//! What the author can do next: how the file's lemmas have fared, and what a proof could not rule out.

use super::{Failing, Step};
use crate::certificate::reductions::holding;
use crate::model::{Configuration, Conjecture, Protocol};
use crate::search::{Gap, NearMiss, Slip, Standing};
use crate::syntax::print;
use serde::{Deserialize, Serialize};

/// A longer formula is no help to a reader.
const MOST_CHARACTERS: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum LemmaStatus {
    Proved,
    False,
    Unproved,
    /// The verdict came first.
    Untried,
}

/// What has become of a `lemma` line.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct StatedLemma {
    pub line: u32,
    pub formula: String,
    pub status: LemmaStatus,
    pub summary: String,
    /// If it is false, a run that breaks it.
    pub counterexample: Option<Failing>,
    /// If it is unproved, why induction fails.
    pub step: Option<BreakingStep>,
}

/// A step from a configuration in which a formula holds to one in which it does not. No run need take it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct BreakingStep {
    pub before: Vec<(String, u64)>,
    pub rule: Step,
    pub after: Vec<(String, u64)>,
}

/// The configuration that stands between a protocol and its proof.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct NextStep {
    pub input: Vec<(String, u64)>,
    /// Its occupied states.
    pub configuration: Vec<(String, u64)>,
    /// Whether the input reaches it. It has no value if the input is too large to explore.
    pub is_reached: Option<bool>,
    /// What the author is asked.
    pub question: String,
    pub candidate: Option<Candidate>,
}

/// A formula that would rule the configuration out and held on all that was explored, but is not inductive.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Candidate {
    pub formula: String,
    pub summary: String,
    pub step: BreakingStep,
}

fn counts(protocol: &Protocol, configuration: &Configuration) -> Vec<(String, u64)> {
    configuration.occupied().map(|(state, count)| (protocol.name(state).into(), count)).collect()
}

/// The step, and the same in words.
fn breaking_step(protocol: &Protocol, slip: &Slip) -> (BreakingStep, String) {
    let rule = protocol.rule(slip.rule);
    let mut after = slip.before.clone();
    let _ = after.fire(rule);
    let place = if rule.line > 0 { format!(" on line {}", rule.line) } else { String::new() };
    let words = format!(
        "It holds in {}, but not once `{}`{place} has fired. Can that first configuration occur? If not, a lemma must say why.",
        print::configuration(protocol, &slip.before),
        print::rule(protocol, rule),
    );
    let before = counts(protocol, &slip.before);
    (BreakingStep { before, rule: Step::of(protocol, slip.rule), after: counts(protocol, &after) }, words)
}

impl StatedLemma {
    pub(crate) fn of(protocol: &Protocol, lemma: &Conjecture, standing: &Standing) -> Self {
        let mut counterexample = None;
        let mut step = None;
        let (status, rest) = match standing {
            Standing::Proved => (LemmaStatus::Proved, "is proved.".into()),
            Standing::Untried => (LemmaStatus::Untried, "was not tried.".into()),
            Standing::Unproved(slip) => {
                let (found, words) = slip.as_ref().map(|slip| breaking_step(protocol, slip)).unzip();
                step = found;
                let why = words.map_or(String::new(), |words| format!(" {words}"));
                (LemmaStatus::Unproved, format!("could not be proved, and is not used.{why}"))
            }
            Standing::False(found) => {
                let ends = found.ends(protocol);
                let end = ends.first().map_or(String::new(), |end| print::configuration(protocol, end));
                let text = format!("On the input {}, a run reaches {end}.", print::input(protocol, found.input()));
                let rest = format!("is false, and is not used. {text}");
                counterexample =
                    Some(Failing { text, ..Failing::of(&holding(protocol, lemma.formula.clone()), found) });
                (LemmaStatus::False, rest)
            }
        };
        let summary = format!("The lemma on line {} {rest}", lemma.line);
        Self {
            line: lemma.line,
            formula: print::stated_goal(protocol, &lemma.formula),
            status,
            summary,
            counterexample,
            step,
        }
    }

    /// Whether the author should hear of it, whatever the verdict.
    pub(crate) fn has_failed(&self) -> bool {
        matches!(self.status, LemmaStatus::False | LemmaStatus::Unproved)
    }
}

impl NextStep {
    pub(crate) fn of(protocol: &Protocol, gap: &Gap) -> Self {
        let shown = print::configuration(protocol, &gap.configuration);
        let input = print::input(protocol, &gap.input);
        let advice = "Say that in a `lemma` line, as a formula that holds in every reachable configuration.";
        let question = match gap.is_reached {
            Some(false) => format!("No run of the input {input} reaches {shown}. Why can it not occur? {advice}"),
            None => format!("Can {shown} occur on the input {input}? If not, why not? {advice}"),
            Some(true) => format!(
                "A run of the input {input} does reach {shown}, so no lemma can rule it out. Why do fair runs leave it for good? A `lemma` line may \
                 still help, if it says what else must be there for a run to get on."
            ),
        };
        Self {
            input: protocol.inputs.iter().map(|symbol| symbol.name.clone()).zip(gap.input.iter().copied()).collect(),
            configuration: counts(protocol, &gap.configuration),
            is_reached: gap.is_reached,
            question,
            candidate: gap.near_miss.as_ref().and_then(|near_miss| Candidate::of(protocol, near_miss)),
        }
    }
}

impl Candidate {
    fn of(protocol: &Protocol, NearMiss { test, agents, slip }: &NearMiss) -> Option<Self> {
        let formula = match test {
            Some(test) => Some(print::over_states(protocol, &test.goal(protocol).ok()?))
                .filter(|it| it.len() <= MOST_CHARACTERS)?,
            None => print::stated_goal(protocol, protocol.always.as_ref()?),
        };
        let subject =
            if test.is_some() { format!("`{formula}` would rule it out, and") } else { "The `always` formula".into() };
        let (step, words) = breaking_step(protocol, slip);
        let summary =
            format!("{subject} holds on all inputs with up to {agents} agents, but is not inductive. {words}");
        (*agents >= 2).then_some(Self { formula, summary, step })
    }
}
