//! The lemmas as they are drafted. Those that the conclusion comes to rest on get their numbers in the end.

use super::{Behaviour, Gauge, Lemma, Paragraph, Proof, latex};
use crate::model::{Order, State};
use crate::report::explanation::Topic;
use crate::report::markup::{self, Markup};
use crate::report::phrase::{Phrase, Piece, math, phrase};
use crate::report::words::all_of;

/// A longer list says how many more there are.
const MOST_ITEMS: usize = 40;

#[derive(Clone, PartialEq)]
pub(super) struct Line {
    pub phrase: Phrase,
    is_item: bool,
}

pub(super) fn sentence(phrase: Phrase) -> Line {
    Line { phrase: phrase.capitalised(), is_item: false }
}

/// A list, unless there is just one.
pub(super) fn items(mut phrases: Vec<Phrase>) -> Vec<Line> {
    let more = phrases.len().saturating_sub(MOST_ITEMS);
    phrases.truncate(MOST_ITEMS);
    phrases.extend((more > 0).then(|| phrase!["the certificate has ", more as i64, " more."]));
    let is_item = phrases.len() > 1;
    phrases.into_iter().map(|phrase| Line { is_item, ..sentence(phrase) }).collect()
}

/// `Lemma 1 and Lemma 3`.
pub(super) fn cite(drafts: &[usize]) -> Phrase {
    let mut drafts = drafts.to_vec();
    drafts.order();
    drafts.dedup();
    all_of(drafts.into_iter().map(|draft| Piece::Cite(draft).into()).collect())
}

/// `by Lemma 1, `, or nothing.
pub(super) fn by(drafts: &[usize]) -> Phrase {
    if drafts.is_empty() { Phrase::default() } else { phrase!["by ", cite(drafts), ", "] }
}

/// `None` if a weight is too large to be shown.
pub(super) fn gauge(behaviour: Behaviour, label: Phrase, weights: &[i64]) -> Option<Gauge> {
    let weights =
        (0..).map(State).zip(weights).filter(|it| *it.1 != 0).map(|(state, &it)| Some((state, it.try_into().ok()?)));
    let label = markup::tree(&math![label], &|draft| draft);
    Some(Gauge {
        behaviour,
        label,
        weights: weights.collect::<Option<_>>()?,
        modulus: 0,
        until: Vec::new(),
        rules: Vec::new(),
        predicate: None,
    })
}

pub(super) struct Draft {
    pub topic: Topic,
    pub statement: Phrase,
    pub reason: Vec<Line>,
    pub gauges: Vec<Gauge>,
}

impl Draft {
    pub fn new(topic: Topic, statement: Phrase, reason: Phrase) -> Self {
        Self { topic, statement, reason: vec![sentence(reason)], gauges: Vec::new() }
    }
}

#[derive(Default)]
pub(super) struct Book {
    /// Each cites only earlier ones.
    drafts: Vec<Draft>,
    /// Which inputs the lemmas that are added now are about, if not all.
    pub scope: Phrase,
}

impl Book {
    /// Returns what to cite it by. What has been said before is not said again.
    pub fn add(&mut self, mut draft: Draft) -> usize {
        draft.statement = phrase![self.scope.clone(), draft.statement].capitalised();
        let is_same = |other: &Draft| other.statement == draft.statement && other.reason == draft.reason;
        self.drafts.iter().position(is_same).unwrap_or_else(|| {
            self.drafts.push(draft);
            self.drafts.len() - 1
        })
    }

    /// For each draft, its number if the conclusion needs it.
    fn numbers(&self, conclusion: &[Line]) -> Vec<Option<usize>> {
        let mut is_needed = vec![false; self.drafts.len()];
        let mut waiting: Vec<_> = conclusion.iter().map(|line| &line.phrase).collect();
        while let Some(phrase) = waiting.pop() {
            for piece in &phrase.pieces {
                if let Piece::Cite(at) = *piece
                    && !std::mem::replace(&mut is_needed[at], true)
                {
                    waiting.push(&self.drafts[at].statement);
                    waiting.extend(self.drafts[at].reason.iter().map(|line| &line.phrase));
                }
            }
        }
        let mut next = 1..;
        is_needed.into_iter().map(|is_needed| is_needed.then(|| next.next()).flatten()).collect()
    }

    /// Also returns the means to set any other phrase that cites the drafts.
    pub fn finish(
        self,
        title: &str,
        claim: Phrase,
        outline: Phrase,
        conclusion: &[Line],
    ) -> (Proof, impl Fn(&Phrase) -> Vec<Markup>) {
        let numbers = self.numbers(conclusion);
        let needed: Vec<_> = self.drafts.into_iter().zip(&numbers).filter(|it| it.1.is_some()).map(|it| it.0).collect();
        let set = move |phrase: &Phrase| markup::tree(phrase, &|draft| numbers[draft].unwrap_or(0));
        let paragraphs = |lines: &[Line]| {
            Vec::from_iter(lines.iter().map(|it| Paragraph { parts: set(&it.phrase), is_item: it.is_item }))
        };
        let lemma = |Draft { topic, statement, reason, gauges }| Lemma {
            topic,
            statement: set(&statement),
            reason: paragraphs(&reason),
            gauges,
        };
        let mut proof = Proof {
            claim: set(&claim),
            outline: set(&outline),
            lemmas: needed.into_iter().map(lemma).collect(),
            conclusion: paragraphs(conclusion),
            ..Proof::default()
        };
        proof.text = proof.as_text();
        proof.latex = latex::document(title, &proof);
        (proof, set)
    }
}
