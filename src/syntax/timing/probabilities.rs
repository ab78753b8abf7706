//! Rules whose agents come in no order: their probabilities, their duplicates, and signs that an order was meant.

use super::{Pace, TOO_FINE, Timing, Written};
use crate::model::{Chances, Fraction, Protocol, Rule, State};
use crate::syntax::print;
use crate::syntax::text::advice::{Advice, Remedy};
use crate::syntax::text::diagnostic::{Lines, Parsed, Problem, Span, shown};
use num_traits::{One, Zero};

const ORDERED: &str = "If the first agent is the initiator and the second the responder, add the line `ordered`.";
pub(super) const SILENT: &str = "This rule is silent: order does not matter, so it changes nothing.";
pub(super) const OTHER_PROBABILITY: &str =
    "This rule has come before with another probability. A duplicate counts once, so write it once.";

pub(super) fn duplicate(line: u32) -> String {
    format!("This is a duplicate of a rule on line {line}, and counts once.")
}

pub(super) fn too_likely(protocol: &Protocol, agents: &[State], total: Fraction) -> String {
    format!(
        "The probabilities of the rules for {} add up to {total} here, which is more than 1. If they are rates, write \
         `@ rate` before each.",
        shown(&print::states(protocol, agents))
    )
}

/// A rule that could never fire would still count in a verdict.
pub(super) fn starved(protocol: &Protocol, agents: &[State], span: Span) -> Box<Problem> {
    span.error(format!(
        "The other rules for {} have probabilities that add up to 1, which leaves nothing for this one. Lower them.",
        shown(&print::states(protocol, agents))
    ))
}

impl Timing {
    /// Returns the words of a warning, if the rule draws one.
    pub(super) fn note_unordered(&mut self, protocol: &Protocol, written: Written) -> Parsed<Option<Advice>> {
        let with_ordered = |lead: &str| Advice::from(format!("{lead} {ORDERED}")).with(Remedy::AddLine("ordered"));
        let Written { rule, pace, earlier, is_generated, .. } = written;
        let is_turned = earlier.is_some_and(|earlier| earlier.left != rule.left);
        let other_order = self.line_of_other_order(written).or(earlier.filter(|_| is_turned).map(|it| it.line));
        if pace != Pace::Unstated || !self.chances.is_empty() {
            self.add_probability(protocol, written).map_err(|mut problem| {
                problem.advise(other_order.map_or(Advice::default(), |_| with_ordered("")));
                problem
            })?;
        }

        // A loop often gives both orders, and means one rule. With `@ 1/2` it may well mean two halves.
        let is_by_the_way = is_generated && (pace == Pace::Unstated || !is_turned);
        Ok(match (earlier, other_order) {
            (Some(earlier), _) if is_by_the_way && earlier.line == rule.line => None,
            (Some(earlier), None) => Some(duplicate(earlier.line).into()),
            (Some(earlier), Some(_)) => Some(with_ordered(&duplicate(earlier.line))),
            (None, Some(_)) if rule.pre == rule.post && pace == Pace::Unstated => Some(with_ordered(SILENT)),
            (None, Some(line)) => Some(with_ordered(&format!(
                "A rule on line {line} has these agents in another order, and both apply to every meeting."
            ))),
            (None, None) => (rule.pre == rule.post && pace == Pace::Unstated && !is_generated).then(|| SILENT.into()),
        })
    }

    fn line_of_other_order(&mut self, Written { rule, is_generated, .. }: Written) -> Option<u32> {
        match rule.left[..] {
            [first, second] if first != second && !is_generated => {
                self.left_sides.entry(rule.left.clone()).or_insert(rule.line);
                self.left_sides.get(&[second, first][..]).copied()
            }
            _ => None,
        }
    }

    fn add_probability(&mut self, protocol: &Protocol, written: Written) -> Parsed<()> {
        let Written { rule, pace_span: span, .. } = written;
        let chance = if let Pace::Probability(chance) = written.pace { Some(chance) } else { None };
        let earlier = self.chances.stated(rule);
        if written.earlier.is_some() || earlier.is_some() {
            let is_bare_silence = chance.is_none() && rule.pre == rule.post;
            return if earlier == chance || is_bare_silence { Ok(()) } else { Err(span.error(OTHER_PROBABILITY)) };
        }
        match chance.map(|chance| self.chances.add(rule, chance)) {
            Some(None) => Err(span.error(TOO_FINE)),
            Some(Some(total)) if total > Fraction::one() => Err(span.error(too_likely(protocol, &rule.left, total))),
            _ => Ok(()),
        }
    }
}

pub(super) fn check_none_starves(chances: &Chances, protocol: &Protocol, lines: &Lines) -> Parsed<()> {
    let is_starved = |rule: &&Rule| chances.left_over(&rule.pre).is_zero() && chances.stated(rule).is_none();
    match protocol.rules.iter().filter(|_| !chances.is_empty()).find(is_starved) {
        Some(rule) => Err(starved(protocol, &rule.left, lines.span(rule.line))),
        None => Ok(()),
    }
}
