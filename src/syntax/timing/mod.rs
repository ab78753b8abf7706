//! Collects what a text says of how often its rules fire: by probabilities, by ordered meetings, or by rates.

mod ordered;
mod probabilities;
mod rates;

use super::text::diagnostic::{Lines, Parsed, Problem, Span};
use crate::model::{Chances, Fraction, Protocol, Rule, States};
use num_traits::{Signed, Zero};
use ordered::Meetings;
use rates::Rates;
use rustc_hash::{FxHashMap, FxHashSet};

/// What follows a rule's `@`.
#[derive(Clone, Copy, PartialEq)]
pub enum Pace {
    Unstated,
    Probability(Fraction),
    Rate(Fraction),
}

impl Pace {
    /// Such a rule is no part of the protocol.
    pub fn never_fires(self) -> bool {
        matches!(self, Pace::Probability(number) | Pace::Rate(number) if number.is_zero())
    }
}

/// A rule as its text gives it.
#[derive(Clone, Copy)]
pub struct Written<'r> {
    pub rule: &'r Rule,
    pub pace: Pace,
    /// Of what follows `@`, and of the whole statement.
    pub pace_span: Span,
    pub span: Span,
    /// Whether a loop made it. It may then be silent, or repeat another of its loop, without a warning.
    pub is_generated: bool,
    /// The same rule with its agents in any order, if it has come before.
    pub earlier: Option<&'r Rule>,
}

#[derive(Default)]
pub struct Timing {
    pub chances: Chances,
    /// Present with the line `ordered`.
    meetings: Option<Meetings>,
    /// Whether `meet` says what two agents do.
    pub has_pseudocode: bool,
    rates: Rates,
    /// The left sides of written-out rules, each with its line.
    left_sides: FxHashMap<States, u32>,
    lines_with_warnings: FxHashSet<u32>,
}

const TOO_FINE: &str = "The sum of the numbers after `@` for these agents does not fit into 128 bits.";

impl Timing {
    /// Must come before the rules.
    pub fn set_ordered(&mut self) {
        self.meetings.get_or_insert_default();
    }

    /// Notes the rule, and returns a warning if it draws one. A line draws only one.
    pub fn note(&mut self, protocol: &Protocol, written: Written) -> Parsed<Option<Box<Problem>>> {
        let Written { pace, pace_span, rule, .. } = written;
        self.rates.check_are_not_mixed(written, self.meetings.is_some() || self.has_pseudocode)?;
        if self.has_pseudocode && rule.pre.len() == 2 {
            return Err(written.span.error("`meet` says all that two agents do, so write this rule there."));
        }
        let warning = match (pace, &mut self.meetings) {
            (Pace::Probability(number) | Pace::Rate(number), _) if number.is_negative() => {
                let what = if matches!(pace, Pace::Rate(_)) { "rate" } else { "probability" };
                return Err(pace_span.error(format!("A {what} cannot be below 0, and this is {number}.")));
            }
            _ if pace.never_fires() => None,
            (Pace::Rate(rate), _) => rates::note(&mut self.chances, written, rate)?.map(Into::into),
            (_, Some(meetings)) => meetings.note(protocol, written)?.map(Into::into),
            (_, None) => self.note_unordered(protocol, written)?,
        };
        Ok(warning.filter(|_| self.lines_with_warnings.insert(rule.line)).map(|it| written.span.warning(it)))
    }

    /// Notes the probability of an outcome of `meet`.
    pub fn add_outcome(&mut self, rule: &Rule, chance: Fraction, span: Span) -> Parsed<()> {
        self.chances.add(rule, chance).map(drop).ok_or_else(|| span.error(TOO_FINE))
    }

    /// Completes the chances, once the protocol has all its rules.
    pub fn finish(&mut self, protocol: &Protocol, lines: &Lines) -> Parsed<()> {
        self.chances.kinetics = self.rates.kinetics()?;
        match self.meetings.take() {
            Some(meetings) => meetings.average(protocol, lines, &mut self.chances),
            None if self.chances.are_rates() => Ok(()),
            None => probabilities::check_none_starves(&self.chances, protocol, lines),
        }
    }
}
