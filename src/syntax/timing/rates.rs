//! Rules with `@ rate`, and the line `volume`.

use super::probabilities::SILENT;
use super::{Pace, TOO_FINE, Timing, Written};
use crate::model::{Chances, Fraction, Kinetics};
use crate::syntax::text::diagnostic::{Parsed, Span};
use num_traits::Signed;

#[derive(Default)]
pub(super) struct Rates {
    /// The line of the first rule with a rate.
    first_with: Option<u32>,
    /// The first rule without one: its place, and whether it states a probability.
    first_without: Option<(Span, bool)>,
    volume: Option<(Fraction, Span)>,
}

impl Rates {
    pub fn check_are_not_mixed(&mut self, written: Written, has_initiators: bool) -> Parsed<()> {
        let Written { rule, pace, pace_span, .. } = written;
        let is_rate = matches!(pace, Pace::Rate(_));
        if is_rate && has_initiators {
            return Err(pace_span.error(
                "A reaction with a rate has no initiator, so rates do not go with `ordered` or `meet`. Write \
                 probabilities here, or rules with rates throughout.",
            ));
        }
        let own = (pace_span, pace != Pace::Unstated);
        let clash = match is_rate {
            true if self.first_with.is_some() => None,
            true => {
                self.first_with = Some(rule.line);
                self.first_without
            }
            false => {
                self.first_without.get_or_insert(own);
                Some(own)
            }
        };
        match clash.zip(self.first_with) {
            Some(((span, true), line)) => Err(span.error(format!(
                "Rates and probabilities do not mix: this is a probability, and line {line} has a rate. Write `@ rate` \
                 in every rule, or in none."
            ))),
            Some(((span, false), line)) => Err(span.error(format!(
                "Rates and probabilities do not mix: line {line} has a rate, so this rule needs one too, such as \
                 `@ rate 1`."
            ))),
            None => Ok(()),
        }
    }

    pub fn kinetics(&self) -> Parsed<Option<Kinetics>> {
        match (self.first_with, self.volume) {
            (None, Some((_, span))) if self.first_without.is_some() => {
                Err(span.error("A volume matters only to rates, and no rule has `@ rate`."))
            }
            (first, volume) => Ok(first.map(|_| Kinetics { volume: volume.map(|it| it.0) })),
        }
    }
}

impl Timing {
    pub fn set_volume(&mut self, volume: Fraction, span: Span) -> Parsed<()> {
        if !volume.is_positive() {
            return Err(span.error(format!("A volume must be above 0, and this is {volume}.")));
        }
        match self.rates.volume.replace((volume, span)) {
            Some(_) => Err(span.error("There is a `volume` line already.")),
            None => Ok(()),
        }
    }
}

/// Each reaction that is written is a way for it to happen, so the rates of duplicates add up.
pub(super) fn note(chances: &mut Chances, written: Written, rate: Fraction) -> Parsed<Option<String>> {
    let Written { rule, is_generated, .. } = written;
    if rule.pre == rule.post {
        return Ok((!is_generated).then(|| SILENT.into()));
    }
    chances.add(rule, rate).ok_or_else(|| written.pace_span.error(TOO_FINE))?;
    Ok(match written.earlier {
        Some(earlier) if !is_generated || earlier.line != rule.line => {
            Some(format!("This reaction also stands on line {}, and the rates add up.", earlier.line))
        }
        Some(earlier) if earlier.left != rule.left => Some(
            "This loop gives one reaction in both orders, and the rates add up. To have it once, add a filter such as \
             `if i <= j`."
                .into(),
        ),
        _ => None,
    })
}
