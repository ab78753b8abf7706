//! What a verdict claims, in words.

use crate::model::{Condition, Protocol};
use crate::report::notation::written;
use crate::report::phrase::{Phrase, math, phrase};
use crate::syntax::print::{self, Dialect};

/// Of goals that recur, and of parameters, no more are named.
const MOST_GOALS: usize = 8;

/// The formulas of a claim, as they were written.
pub(crate) struct Claim {
    pub has_consensus: bool,
    pub predicate: Option<String>,
    pub precondition: Option<String>,
    pub always: Option<String>,
    pub lasting: Option<String>,
    pub recurring: Vec<String>,
}

fn clipped(text: String) -> String {
    if text.chars().nth(300).is_some() { text.chars().take(280).chain(" …".chars()).collect() } else { text }
}

impl Claim {
    pub fn of(protocol: &Protocol) -> Self {
        let inputs = |it: &Condition| print::stated(it, || print::over_inputs(protocol, it.written(), Dialect::Flock));
        let states = |it: &Condition| print::stated_goal(protocol, it);
        Self {
            has_consensus: protocol.claims_consensus(),
            predicate: protocol.predicate.as_ref().map(inputs),
            precondition: protocol.precondition.as_ref().map(inputs),
            always: protocol.always.as_ref().map(states),
            lasting: protocol.lasting().map(states),
            recurring: protocol.recurring().iter().map(states).collect(),
        }
    }

    /// The words that follow "For".
    fn told(&self, show: &dyn Fn(&String) -> Phrase) -> Phrase {
        let mut claims = Vec::new();
        if self.has_consensus {
            let computes = self.predicate.as_ref().map(|it| phrase!["the protocol computes ", show(it)]);
            claims.push(
                computes.unwrap_or("the protocol is well-specified: all fair runs settle on the same output".into()),
            );
        }
        claims.extend(self.always.iter().map(|it| phrase![show(it), " always holds"]));
        claims.extend(self.lasting.iter().map(|it| phrase!["every fair run comes to keep ", show(it), " for good"]));
        if !self.recurring.is_empty() {
            let each = if self.recurring.len() > 1 { "each of " } else { "" };
            let goals = self
                .recurring
                .iter()
                .take(MOST_GOALS)
                .map(show)
                .chain((self.recurring.len() > MOST_GOALS).then(|| "…".into()));
            claims.push(phrase!["every fair run meets ", each, Phrase::joined(goals, "; "), " again and again"]);
        }
        let scope = self.precondition.as_ref().map_or_else(Phrase::default, |it| phrase![" with ", show(it)]);
        phrase!["every input", scope, ", ", Phrase::joined(claims, ", and ")]
    }

    pub fn as_text(&self) -> String {
        self.told(&|formula| clipped(formula.clone()).as_str().into()).to_string()
    }

    pub(super) fn as_phrase(&self) -> Phrase {
        self.told(&|formula| math![written(formula)])
    }
}

pub fn summary(protocol: &Protocol) -> String {
    format!("For {}{}.", Claim::of(protocol).as_text(), clipped(print::parameter_values(protocol)))
}

pub(super) fn statement(protocol: &Protocol) -> Phrase {
    let values = print::claim_params(protocol).iter().map(|(name, value)| math![written(&format!("{name} = {value}"))]);
    let values = crate::report::words::all_of(values.take(MOST_GOALS).collect());
    phrase!["For ", Claim::of(protocol).as_phrase(), if values.is_empty() { "" } else { ", where " }, values, "."]
}
