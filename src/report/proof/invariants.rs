//! Lemmas that say that a formula holds throughout every run.

use super::book::{Draft, cite, items, sentence};
use super::terms::Terms;
use crate::certificate::{Test, Weights};
use crate::model::{Condition, Conjecture, Protocol, State};
use crate::report::explanation::Topic;
use crate::report::notation::{Letters, Notation, written};
use crate::report::phrase::{Phrase, math, phrase};
use crate::syntax::{counted, print};

/// Of an inductive invariant, no more parts are written out.
const MOST_PARTS: usize = 8;
/// More input symbols are written as one sum.
const MOST_SYMBOLS: usize = 4;

/// The lemmas of the file. Where a certificate has just such a test, it is told in the author's words.
pub(super) struct Wordings(Vec<(Test, Condition)>);

impl Wordings {
    pub fn of(protocol: &Protocol, lemmas: &[&Conjecture]) -> Self {
        let entry = |it: &&Conjecture| Some((Test::of_goal(protocol, it.formula.plain()).ok()?, it.formula.clone()));
        Self(lemmas.iter().filter_map(entry).collect())
    }

    pub fn condition(&self, test: &Test) -> Option<Condition> {
        self.0.iter().find(|entry| entry.0 == *test).map(|entry| entry.1.clone())
    }
}

/// The last line of its reason says that it is inductive, given the `assumed` lemmas.
pub(super) fn invariant(
    terms: &Terms,
    letters: &Letters,
    wordings: &Wordings,
    test: &Test,
    with_always: bool,
    assumed: &[usize],
) -> Draft {
    let protocol = terms.net.protocol;
    let own = match test {
        Test::All(parts) if wordings.condition(test).is_none() => &parts[..],
        _ => std::slice::from_ref(test),
    };
    let as_written = |goal: &Condition| math![written(&print::stated_goal(protocol, goal))];
    let part = |part: &Test| {
        wordings.condition(part).map_or_else(|| math![stated(terms, letters, part, true)], |it| as_written(&it))
    };
    let always = protocol.always.iter().filter(|_| with_always).map(as_written);
    let mut parts: Vec<_> = always.chain(own.iter().take(MOST_PARTS).map(part)).collect();
    parts.extend(
        (own.len() > MOST_PARTS)
            .then(|| phrase![&*counted(own.len() - MOST_PARTS, "more formula"), " of the certificate"]),
    );
    let given = if assumed.is_empty() { Phrase::default() } else { phrase![". It may use ", cite(assumed)] };
    let reason = sentence(phrase![
        "that is so at the start, and the solver confirms that no step from where it is so changes that",
        given,
        "."
    ]);
    let (statement, reason) = match &parts[..] {
        [only] => (phrase![only.clone(), " holds throughout every run."], vec![reason]),
        _ => ("every run keeps all of the following formulas true.".into(), [items(parts), vec![reason]].concat()),
    };
    Draft { topic: Topic::Lemmas, statement, reason, gauges: Vec::new() }
}

pub(super) fn idle(terms: &Terms, states: &[State]) -> Draft {
    let protocol = terms.net.protocol;
    let goal = protocol.always.as_ref().map_or(String::new(), |goal| print::stated_goal(protocol, goal));
    let reason = phrase![
        "suppose that there are always as many agents in ",
        terms.set(states),
        " as a rule needs, which can only add runs. The other agents then reach finitely many configurations. The checker has \
         explored them all, and the formula holds in each."
    ];
    Draft::new(Topic::Lemmas, phrase![math![written(&goal)], " holds throughout every run."], reason)
}

/// The terms of a test that have the sign, without it. Empty if there are none.
fn side(terms: &Terms, letters: &Letters, weights: &Weights, inputs: &[(String, i64)], sign: i64) -> Vec<Phrase> {
    let protocol = terms.net.protocol;
    let kept = |weight: i64| (sign * weight).max(0);
    let of_states: Vec<_> = weights.dense(protocol).unwrap_or_default().into_iter().map(kept).collect();
    let given = |name: &str| inputs.iter().find(|entry| entry.0 == name).map_or(0, |entry| kept(entry.1));
    let of_inputs: Vec<_> = protocol.inputs.iter().map(|symbol| given(&symbol.name)).collect();
    let mut parts = Vec::from_iter(of_states.iter().any(|&weight| weight != 0).then(|| terms.states.sum(&of_states)));
    let notation = Notation::of_inputs(protocol, letters);
    let input = |weights: &[i64]| phrase![Phrase::word("input"), "(", notation.sum(weights), ")"];
    let symbols: Vec<_> = (0..of_inputs.len()).filter(|&symbol| of_inputs[symbol] != 0).collect();
    if symbols.len() > MOST_SYMBOLS {
        parts.push(input(&of_inputs));
        return parts;
    }
    for symbol in symbols {
        let alone = input(&Vec::from_iter((0..of_inputs.len()).map(|other| i64::from(other == symbol))));
        parts.push(if of_inputs[symbol] == 1 { alone } else { phrase![of_inputs[symbol], "·", alone] });
    }
    parts
}

/// The test if `holds`, and else its negation.
pub(super) fn stated(terms: &Terms, letters: &Letters, test: &Test, holds: bool) -> Phrase {
    let sides =
        |weights: &Weights, inputs: &[(String, i64)]| [1, -1].map(|sign| side(terms, letters, weights, inputs, sign));
    let plus = |mut parts: Vec<Phrase>, constant: i64| {
        parts.extend((constant > 0 || parts.is_empty()).then(|| phrase![constant.max(0)]));
        Phrase::joined(parts, "+")
    };
    match test {
        Test::AtLeast { weights, inputs, bound } => {
            let [more, less] = sides(weights, inputs);
            let is_mirrored = more.is_empty();
            let [more, less] = [plus(more, bound.saturating_neg()), plus(less, *bound)];
            match is_mirrored {
                true => phrase![less, if holds { "≤" } else { ">" }, more],
                false => phrase![more, if holds { "≥" } else { "<" }, less],
            }
        }
        Test::Congruent { weights, inputs, residue, modulus } => {
            let [more, less] = sides(weights, inputs);
            let sum = Phrase::joined(
                [plus(more, 0)].into_iter().chain(less.into_iter().map(|it| phrase!["(", it, ")"])),
                "−",
            );
            phrase!["(", sum, ")", " mod ", *modulus, if holds { "=" } else { "≠" }, *residue]
        }
        Test::Not(inner) => stated(terms, letters, inner, !holds),
        Test::All(parts) | Test::Any(parts) => {
            let is_conjunction = matches!(test, Test::All(_)) == holds;
            let part = |part: &Test| match stated(terms, letters, part, holds) {
                phrase if is_conjunction && is_disjunction(part, holds) => phrase!["(", phrase, ")"],
                phrase => phrase,
            };
            match parts.is_empty() {
                true => is_conjunction.to_string().as_str().into(),
                false => Phrase::joined(parts.iter().map(part), if is_conjunction { "∧" } else { "∨" }),
            }
        }
    }
}

/// Whether the outermost operator of what [`stated`] writes is `∨`.
fn is_disjunction(test: &Test, holds: bool) -> bool {
    match test {
        Test::AtLeast { .. } | Test::Congruent { .. } => false,
        Test::Not(inner) => is_disjunction(inner, !holds),
        Test::All(parts) | Test::Any(parts) => match &parts[..] {
            [only] => is_disjunction(only, holds),
            _ => !parts.is_empty() && matches!(test, Test::Any(_)) == holds,
        },
    }
}
