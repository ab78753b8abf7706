//! Sets, sums and lists of rules, as short as their regularity allows.

use super::markup;
use super::notation::{Letters, Notation};
use super::phrase::{Phrase, math, phrase};
use super::progression::nested_progressions;
use crate::certificate::Weights;
use crate::model::{Protocol, RuleId, State};
use crate::syntax::grouped;
use rustc_hash::FxHashMap;

/// Past so many items, a list says how many more there are. Only the certificate has them all.
const MOST_ITEMS: usize = 2_000;

/// A phrase for each item, and the words for those that are left out.
fn spelt<T>(items: &[T], show: impl Fn(&T) -> Phrase) -> (Vec<Phrase>, Option<Phrase>) {
    let rest =
        (items.len() > MOST_ITEMS).then(|| phrase![&*grouped(items.len() - MOST_ITEMS), " more, too many to show"]);
    (items.iter().take(MOST_ITEMS).map(show).collect(), rest)
}

pub(super) fn lines<T>(items: &[T], show: impl Fn(&T) -> Phrase) -> Vec<String> {
    let (phrases, rest) = spelt(items, show);
    nested_progressions(&phrases).into_iter().chain(rest.map(|rest| rest.to_string())).collect()
}

pub(super) fn rules(protocol: &Protocol, rules: &[RuleId]) -> Vec<String> {
    // Most states stand in many rules.
    let mut names = FxHashMap::default();
    for rule in rules.iter().take(MOST_ITEMS).map(|&id| protocol.rule(id)) {
        for &state in rule.left.iter().chain(&rule.right) {
            names.entry(state).or_insert_with(|| Phrase::name(protocol.name(state)));
        }
    }
    let side = |states: &[State]| Phrase::joined(states.iter().map(|state| names[state].clone()), ", ");
    lines(rules, |&id| phrase![side(&protocol.rule(id).left), " → ", side(&protocol.rule(id).right)])
}

pub(super) fn set(protocol: &Protocol, members: &[State]) -> String {
    as_text(Notation::of_states(protocol, &Letters::default(), &[]).set(members))
}

pub(super) fn weighted_sum(protocol: &Protocol, weights: &Weights) -> String {
    let weights = weights.dense(protocol).unwrap_or_else(|_| vec![0; protocol.states.len()]);
    as_text(Notation::of_states(protocol, &Letters::default(), &[]).sum(&weights))
}

pub(super) fn as_text(formula: Phrase) -> String {
    markup::plain(&markup::tree(&math![formula], &|draft| draft), "")
}

/// Like [`and`], for phrases.
pub(super) fn all_of(mut parts: Vec<Phrase>) -> Phrase {
    match parts.pop() {
        Some(last) if !parts.is_empty() => phrase![Phrase::joined(parts, ", "), " and ", last],
        last => last.unwrap_or_default(),
    }
}

/// `a`, `a and b`, `a, b and c`.
pub(super) fn and(parts: &[String]) -> String {
    all_of(parts.iter().map(|part| part.as_str().into()).collect()).to_string()
}

pub(super) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().map(|first| first.to_uppercase().chain(letters).collect()).unwrap_or_default()
}
