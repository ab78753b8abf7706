//! Takes one `always eventually` goal out of a claim, so that it can have an argument of its own.
//!
//! A fair run ends in a bottom component, and visits all of it for ever. So a formula recurs if each bottom component has a
//! configuration that meets it. No run leaves such a component, so it is also enough to find a configuration there from which
//! some rules lead to the formula.

use super::format::check_rules;
use super::{Checked, LONGEST_SEQUENCE, Rejection, require};
use crate::model::{Condition, Formula, Linear, Protocol, Relation, Rule, RuleId, State, TooLarge};

/// The first protocol claims only that the first recurring goal of the given one, or the start of a sequence that leads to
/// it, recurs. The second claims all else.
pub(crate) fn split_off(protocol: &Protocol, sequences: &[Vec<RuleId>]) -> Checked<[Protocol; 2]> {
    let [goal, others @ ..] = protocol.recurring() else {
        return Err(Rejection::Invalid(
            "It has an argument for an `always eventually` goal that the protocol lacks.".into(),
        ));
    };
    let mut ways = vec![goal.plain().clone()];
    for sequence in sequences {
        check_rules(protocol, sequence)?;
        require(sequence.len() <= LONGEST_SEQUENCE, || "A sequence of rules is too long.".into())?;
        let whole = sequence.iter().map(|&id| protocol.rule(id).clone()).reduce(|first, second| first.then(&second));
        ways.extend(whole.map(|whole| leads_to(&whole, goal.plain())).transpose()?);
    }

    let near = Condition::new(Formula::or(ways))?;
    let own = Some(Condition::of_endings(None, vec![near]));
    let rest = Some(Condition::of_endings(protocol.lasting(), others.to_vec()));
    Ok([
        Protocol { predicate: None, always: None, eventually: own, ..protocol.clone() },
        Protocol { eventually: rest, ..protocol.clone() },
    ])
}

/// The rule is enabled, and the goal holds once it has fired. Both formulas are over the states and then the inputs.
pub(crate) fn leads_to(rule: &Rule, goal: &Formula) -> Result<Formula, TooLarge> {
    let at_least = |(state, count): (State, u64)| {
        Ok(Formula::compare(Linear::variable(state.0).shifted(-(count as i64))?, Relation::AtLeast))
    };
    let effect = rule.effect();
    let later = goal.map(&|linear| {
        effect.iter().try_fold(linear.clone(), |sum, &(state, by)| {
            sum.shifted(linear.coefficient(state.0).checked_mul(by.into()).ok_or(TooLarge)?)
        })
    })?;
    Ok(Formula::and(rule.pre.counts().map(at_least).chain([Ok(later)]).collect::<Result<Vec<_>, _>>()?))
}
