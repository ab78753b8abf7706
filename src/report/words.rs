//! Sets, sums and lists of rules, as short as their regularity allows.

use super::fields::Table;
use super::phrase::{Phrase, Setting, phrase};
use super::progression::{Progression, nested_progressions, progressions};
use crate::certificate::Weights;
use crate::model::{Protocol, RuleId, State};
use crate::syntax::grouped;
use crate::syntax::print::{self, Dialect};
use rustc_hash::FxHashMap;

/// Past so many items, a list says how many more there are. Only the certificate has them all.
const MOST_ITEMS: usize = 2_000;
/// A list with no more items is written out.
const FEW_ITEMS: usize = 4;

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

pub(super) fn rule(protocol: &Protocol, id: RuleId) -> Phrase {
    let side = |states: &[State]| Phrase::joined(states.iter().map(|&state| Phrase::name(protocol.name(state))), ", ");
    phrase![side(&protocol.rule(id).left), " → ", side(&protocol.rule(id).right)]
}

/// `a, b, q[i] for each i from 1 to 9`.
pub(super) fn states(protocol: &Protocol, states: &[State]) -> Phrase {
    if let Some(condition) = Table::of(protocol).filter(|_| states.len() > 1).and_then(|table| table.condition(states))
    {
        return phrase!["agents with ", Phrase::name(&condition)];
    }
    let (names, rest) = spelt(states, |&state| Phrase::name(protocol.name(state)));
    if names.len() <= FEW_ITEMS {
        return Phrase::joined(names, ", ");
    }
    let mut found = progressions(&names);
    // A range at the end cannot be taken to go on over what follows.
    found.sort_by_key(|progression| progression.range.is_some());
    Phrase::joined(found.iter().map(Progression::whole).chain(rest), ", ")
}

pub(super) fn set(protocol: &Protocol, members: &[State]) -> Phrase {
    phrase!["{", states(protocol, members), "}"]
}

/// `2*a + sum(i*q[i] for each i from 1 to 9) - b`.
pub(super) fn sum(terms: &[(String, i64)]) -> Phrase {
    let mut whole = Phrase::default();
    for (sign, first_sign, operator) in [(1, "", " + "), (-1, "-", " - ")] {
        let signed: Vec<_> = terms.iter().filter(|term| term.1.signum() == sign).collect();
        let (mut parts, rest) = spelt(&signed, |(name, by)| {
            phrase![Phrase::number(by.saturating_abs(), Setting::Factor), Phrase::name(name)]
        });
        if parts.len() > FEW_ITEMS {
            let summed =
                |it: Progression| if it.range.is_some() { phrase!["sum(", it.whole(), ")"] } else { it.phrase };
            parts = progressions(&parts).into_iter().map(summed).chain(rest).collect();
        }
        for part in parts {
            let lead = if whole.pieces.is_empty() { first_sign } else { operator };
            whole.append(phrase![lead, part]);
        }
    }
    if whole.pieces.is_empty() { "0".into() } else { whole }
}

pub(super) fn weighted_sum(protocol: &Protocol, weights: &Weights) -> Phrase {
    if let Some(terms) = Table::of(protocol).and_then(|table| table.sum(&weights.dense(protocol).ok()?)) {
        return sum(&terms);
    }
    let term = |&(state, by): &(State, i64)| (print::count(protocol.name(state), Dialect::Flock), by);
    sum(&weights.0.iter().map(term).collect::<Vec<_>>())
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

/// `(1) and (3)` for the facts at the positions 0 and 2.
pub(super) fn citations(facts: &[usize]) -> String {
    and(&facts.iter().map(|at| format!("({})", at + 1)).collect::<Vec<_>>())
}

pub(super) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().map(|first| first.to_uppercase().chain(letters).collect()).unwrap_or_default()
}
