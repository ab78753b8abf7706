//! Checks the probabilities of a text as its rules come.

use super::print;
use super::text::diagnostic::{Parsed, Problem, Span, shown};
use crate::model::{Chances, Fraction, Protocol, Rule};
use num_traits::{One, Zero};

/// Notes what a rule says of its probability. `is_repeated` tells whether the same rule has come before.
pub fn note(
    chances: &mut Chances,
    protocol: &Protocol,
    rule: &Rule,
    is_repeated: bool,
    (chance, span): (Option<Fraction>, Span),
) -> Parsed<()> {
    let earlier = chances.stated(rule);
    if is_repeated || earlier.is_some() {
        let message = "This rule has come before with another probability. A duplicate counts once, so write it once.";
        let is_bare_silence = chance.is_none() && rule.pre == rule.post;
        return if earlier == chance || is_bare_silence { Ok(()) } else { Err(span.error(message)) };
    }
    let Some(chance) = chance else { return Ok(()) };
    if chance <= Fraction::zero() {
        let message =
            format!("A probability must be above 0, and this is {chance}. Leave out a rule that never fires.");
        return Err(span.error(message));
    }
    match chances.state(rule, chance) {
        None => Err(span.error("The sum of the probabilities on these agents does not fit into 128 bits.")),
        Some(total) if total > Fraction::one() => Err(span.error(format!(
            "The probabilities of the rules for {} add up to {total} here, which is more than 1. If they are rates, divide \
             those of all rules by the largest total for any agents, which is {total} or more. That slows every run by \
             the same factor.",
            shown(&print::states(protocol, &rule.left))
        ))),
        Some(_) => Ok(()),
    }
}

/// A rule that could never fire would still count in a verdict.
pub fn starved(chances: &Chances, protocol: &Protocol, span_of_line: impl Fn(u32) -> Span) -> Option<Box<Problem>> {
    let is_starved = |rule: &&Rule| chances.left_over(&rule.pre).is_zero() && chances.stated(rule).is_none();
    let rule = protocol.rules.iter().filter(|_| !chances.is_empty()).find(is_starved)?;
    Some(span_of_line(rule.line).error(format!(
        "The other rules for {} have probabilities that add up to 1, which leaves nothing for this one. Lower them.",
        shown(&print::states(protocol, &rule.left))
    )))
}
