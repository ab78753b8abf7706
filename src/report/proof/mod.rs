//! A checked certificate, written as a paper would: a claim, numbered lemmas with their reasons, and a conclusion.

mod argument;
mod book;
pub(crate) mod claim;
mod deduction;
mod direct;
mod ends;
mod facts;
mod family;
mod invariants;
mod latex;
mod layers;
mod reasons;
mod shapes;
mod stages;
mod terms;

pub(crate) use argument::of_protocol;
pub(crate) use family::of_family;

use super::Note;
use super::explanation::{Passage, Topic};
use super::markup::{self, Markup};
use crate::model::{RuleId, State};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Proof {
    pub claim: Vec<Markup>,
    /// The plan of the argument, and how to read its formulas.
    pub outline: Vec<Markup>,
    /// They are numbered from 1. Each cites only earlier ones, and the conclusion needs them all.
    pub lemmas: Vec<Lemma>,
    pub conclusion: Vec<Paragraph>,
    /// All of it as plain text, and as a LaTeX document.
    pub text: String,
    pub latex: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Lemma {
    pub topic: Topic,
    pub statement: Vec<Markup>,
    pub reason: Vec<Paragraph>,
    pub gauges: Vec<Gauge>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Paragraph {
    pub parts: Vec<Markup>,
    /// Whether it is an item of a list.
    pub is_item: bool,
}

/// A weighted count of the agents, by which a lemma can be watched in a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Gauge {
    pub behaviour: Behaviour,
    pub label: Vec<Markup>,
    pub weights: Vec<(State, i32)>,
    /// If it is not 0, only the remainder counts.
    pub modulus: i32,
    /// The lemma holds until an agent enters one of these.
    pub until: Vec<State>,
    /// Those with which it falls or rises, unless an earlier gauge of theirs does.
    pub rules: Vec<RuleId>,
    /// The value of the predicate, if the lemma supposes one.
    pub predicate: Option<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Behaviour {
    Steady,
    Falls,
    Rises,
    /// The states with a weight are a trap, or a siphon.
    StaysOccupied,
    StaysEmpty,
    /// The lemma is about the step by which the first agent gets into those states.
    IsEntered,
}

impl Proof {
    fn as_text(&self) -> String {
        let text = |parts: &[Markup]| markup::plain(parts, "");
        let body = |paragraphs: &[Paragraph]| -> String {
            paragraphs
                .iter()
                .map(|it| format!("  {}{}\n", if it.is_item { "- " } else { "" }, text(&it.parts)))
                .collect()
        };
        let lemmas = (1..)
            .zip(&self.lemmas)
            .map(|(number, it)| format!("Lemma {number}. {}\n{}\n", text(&it.statement), body(&it.reason)));
        let lemmas: String = lemmas.collect();
        format!(
            "Claim. {}\n\nIn short. {}\n\n{lemmas}Conclusion.\n{}",
            text(&self.claim),
            text(&self.outline),
            body(&self.conclusion)
        )
    }

    /// The same as passages: the outline, each lemma, and the conclusion.
    pub(crate) fn passages(&self) -> Vec<Passage> {
        let notes = |paragraphs: &[Paragraph]| Vec::from_iter(paragraphs.iter().map(|it| Note::of(&it.parts)));
        let lemma = |(number, lemma): (usize, &Lemma)| {
            Passage::new(
                lemma.topic,
                &format!("Lemma {number}"),
                [vec![Note::of(&lemma.statement)], notes(&lemma.reason)].concat(),
            )
        };
        let conclusion = Passage::new(Topic::Conclusion, "Conclusion", notes(&self.conclusion));
        let lemmas = (1..).zip(&self.lemmas).map(lemma);
        [Passage::in_short(vec![Note::of(&self.outline)])].into_iter().chain(lemmas).chain([conclusion]).collect()
    }
}
