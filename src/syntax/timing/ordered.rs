//! Rules under the line `ordered`, where `p, q` and `q, p` are different meetings.
//!
//! Agents that are drawn come in each of their orders equally often. So the chance of a rule for the agents as a multiset is
//! the average over their orders, and all that follows needs to know only that.

use super::probabilities::{OTHER_PROBABILITY, duplicate, starved, too_likely};
use super::{Pace, TOO_FINE, Written};
use crate::model::{Chances, Fraction, Multiset, Protocol, Rule, States};
use crate::syntax::text::diagnostic::{Lines, Parsed};
use num_traits::{CheckedAdd, CheckedMul, One, Zero};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Meetings {
    /// In the order of the text.
    all: Vec<Meeting>,
    positions: FxHashMap<States, usize>,
}

struct Meeting {
    left: States,
    outcomes: Vec<Outcome>,
    /// The sum of the probabilities that are stated.
    total: Fraction,
}

struct Outcome {
    right: States,
    pace: Pace,
    line: u32,
}

impl Meetings {
    /// Returns the words of a warning, if the rule draws one.
    pub fn note(&mut self, protocol: &Protocol, written: Written) -> Parsed<Option<String>> {
        let Written { rule, pace, pace_span: span, is_generated, .. } = written;
        if rule.pre == rule.post && pace == Pace::Unstated {
            return Ok(None);
        }
        let position = *self.positions.entry(rule.left.clone()).or_insert_with(|| {
            self.all.push(Meeting { left: rule.left.clone(), outcomes: Vec::new(), total: Fraction::zero() });
            self.all.len() - 1
        });
        let meeting = &mut self.all[position];
        match meeting.outcomes.iter().find(|outcome| outcome.right == rule.right) {
            Some(earlier) if earlier.pace != pace => return Err(span.error(OTHER_PROBABILITY)),
            Some(earlier) => return Ok((!is_generated || earlier.line != rule.line).then(|| duplicate(earlier.line))),
            None => meeting.outcomes.push(Outcome { right: rule.right.clone(), pace, line: rule.line }),
        }
        if let Pace::Probability(chance) = pace {
            meeting.total = meeting.total.checked_add(&chance).ok_or_else(|| span.error(TOO_FINE))?;
        }
        if meeting.total > Fraction::one() {
            return Err(span.error(too_likely(protocol, &rule.left, meeting.total)));
        }
        Ok(None)
    }

    /// States the chance of each rule, whatever the order of its agents.
    pub fn average(self, protocol: &Protocol, lines: &Lines, chances: &mut Chances) -> Parsed<()> {
        for Meeting { left, outcomes, total } in self.all {
            let sharing = outcomes.iter().filter(|outcome| outcome.pace == Pace::Unstated).count();
            for Outcome { right, pace, line } in outcomes {
                let chance = match pace {
                    Pace::Probability(chance) => Some(chance),
                    _ if total.is_one() => return Err(starved(protocol, &left, lines.span(line))),
                    _ => (Fraction::one() - total).checked_mul(&Fraction::new(1, sharing as i128)),
                };
                let rule = Rule::new(left.clone(), right);
                if rule.pre != rule.post {
                    let chance = chance.zip(chance_of_one_order(&rule.pre)).and_then(|(a, b)| a.checked_mul(&b));
                    chance.and_then(|it| chances.add(&rule, it)).ok_or_else(|| lines.span(line).error(TOO_FINE))?;
                }
            }
        }
        Ok(())
    }
}

/// One over the multinomial coefficient.
fn chance_of_one_order(agents: &Multiset) -> Option<Fraction> {
    let copies = agents.counts().flat_map(|(_, count)| 1..=i128::from(count));
    copies.zip(1..).try_fold(Fraction::one(), |chance, (copy, drawn)| chance.checked_mul(&Fraction::new(copy, drawn)))
}
