//! The parts in which a proof, or the lack of one, is explained.

use super::markup::{self, Markup};
use super::words;
use crate::model::{Protocol, RuleId, State};
use serde::{Deserialize, Serialize};

/// One remark, with what it is about, so that the page can point at it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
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

    pub(super) fn with_states(mut self, states: impl Iterator<Item = State>) -> Self {
        self.states.extend(states.take(1_000));
        self
    }

    pub(super) fn of(parts: &[Markup]) -> Self {
        let mut targets = Default::default();
        markup::targets(parts, &mut targets);
        Self { text: markup::plain(parts, "`"), lines: Vec::new(), states: targets.0, rules: targets.1 }
    }
}

/// What a passage is about. Its title is for people, and this is for programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Topic {
    /// Sums up the other passages of a proof.
    InShort,
    /// Dead rules, an inductive invariant, or the predicate that is computed.
    Lemmas,
    /// Why every fair run falls silent.
    Layers,
    /// Which rules die in every fair run.
    Stages,
    Facts,
    Conclusion,
    /// The whole proof for one value of the predicate.
    Case,
    /// That the text of a family can be read for all values of its parameters.
    WellFormedness,
    /// Where the fair runs of a family end.
    FamilyStages,
    /// Why there is no verdict.
    Obstacles,
    /// The whole proof of one `always eventually` goal.
    Recurrence,
}

/// One part of an explanation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Passage {
    pub topic: Topic,
    pub title: String,
    pub notes: Vec<Note>,
}

impl Passage {
    pub(crate) fn new(topic: Topic, title: &str, notes: Vec<Note>) -> Self {
        Self { topic, title: title.into(), notes }
    }

    pub(crate) fn in_short(notes: Vec<Note>) -> Self {
        Self::new(Topic::InShort, "In short", notes)
    }

    pub(crate) fn obstacles(notes: Vec<Note>) -> Self {
        Self::new(Topic::Obstacles, "What stands in the way", notes)
    }
}
