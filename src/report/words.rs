//! Sets, sums and lists of rules, as short as their regularity allows.

use super::family::{Family, families, nested_families};
use crate::certificate::Weights;
use crate::model::{Protocol, RuleId, State};
use crate::syntax::grouped;
use crate::syntax::print::{self, Dialect};

/// Past so many items, a list says how many more there are. Only the certificate has them all.
const MOST_ITEMS: usize = 2_000;

fn spelt<T>(items: &[T], show: impl Fn(&T) -> String) -> (Vec<String>, Option<String>) {
    let rest =
        (items.len() > MOST_ITEMS).then(|| format!("{} more, too many to show", grouped(items.len() - MOST_ITEMS)));
    (items.iter().take(MOST_ITEMS).map(show).collect(), rest)
}

pub(super) fn lines<T>(items: &[T], show: impl Fn(&T) -> String) -> Vec<String> {
    let (lines, rest) = spelt(items, show);
    nested_families(&lines).into_iter().chain(rest).collect()
}

pub(super) fn rules(protocol: &Protocol, rules: &[RuleId]) -> Vec<String> {
    lines(rules, |&id| print::rule(protocol, protocol.rule(id)))
}

/// `a, b, q[i] for each i from 1 to 9`.
pub(super) fn states(protocol: &Protocol, states: &[State]) -> String {
    let (names, rest) = spelt(states, |&state| protocol.name(state).into());
    if names.len() <= 4 {
        return names.join(", ");
    }
    let mut found = families(&names);
    // A range at the end cannot be taken to go on over what follows.
    found.sort_by_key(|family| family.range.is_some());
    found.iter().map(Family::whole).chain(rest).collect::<Vec<_>>().join(", ")
}

pub(super) fn set(protocol: &Protocol, members: &[State]) -> String {
    format!("{{{}}}", states(protocol, members))
}

/// `2*a + sum(i*q[i] for each i from 1 to 9) - b`.
pub(super) fn sum(terms: &[(String, i64)]) -> String {
    let mut text = String::new();
    for (sign, operator) in [(1, " + "), (-1, " - ")] {
        let signed: Vec<_> = terms.iter().filter(|term| term.1.signum() == sign).collect();
        let (lines, rest) = spelt(&signed, |(name, by)| format!("{}*{name}", by.unsigned_abs()));
        let alone = |line: &str| line.strip_prefix("1*").unwrap_or(line).to_owned();
        let part = |family: &Family| match family.range {
            Some(_) => format!("sum({})", alone(&family.whole())),
            None => alone(&family.text),
        };
        let parts: Vec<_> = match lines.len() {
            0..=4 => lines.iter().map(|line| alone(line)).collect(),
            _ => families(&lines).iter().map(part).chain(rest).collect(),
        };
        for part in parts {
            let lead = if !text.is_empty() {
                operator
            } else if sign < 0 {
                "-"
            } else {
                ""
            };
            text.extend([lead, &part]);
        }
    }
    if text.is_empty() { "0".into() } else { text }
}

pub(super) fn weighted_sum(protocol: &Protocol, weights: &Weights) -> String {
    let term = |&(state, by): &(State, i64)| (print::count(protocol.name(state), Dialect::Flock), by);
    sum(&weights.0.iter().map(term).collect::<Vec<_>>())
}

/// `a`, `a and b`, `a, b and c`.
pub(super) fn and(parts: &[String]) -> String {
    match parts {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => parts.concat(),
    }
}

/// `(1) and (3)` for the facts at the positions 0 and 2.
pub(super) fn citations(facts: &[usize]) -> String {
    and(&facts.iter().map(|at| format!("({})", at + 1)).collect::<Vec<_>>())
}

pub(super) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().map(|first| first.to_uppercase().chain(letters).collect()).unwrap_or_default()
}
