//! Steps that turn a protocol into another, whose claim implies its own.

use super::format::check_rules;
use super::induction::at_the_start;
use super::{Checked, Goal, Query, Rejection, Space, Test, require};
use crate::model::{Condition, Formula, Protocol, RuleId};

/// A protocol that computes any predicate at all is well-specified.
pub(crate) fn computing(protocol: &Protocol, test: &Test) -> Checked<Protocol> {
    require(protocol.predicate.is_none(), || "It names a predicate, but the protocol has one of its own.".into())?;
    let predicate = Condition::new(at_the_start(protocol, &test.formula(protocol)?)?)?;
    Ok(Protocol { predicate: Some(predicate), ..protocol.clone() })
}

/// The protocol without the rules, and what must be unreachable *in it* for both to have the same runs.
///
/// A run that fires one of the rules gets to a first configuration that enables one, and up to there it has fired only
/// the others.
pub(crate) fn without_rules(protocol: &Protocol, dead: &[RuleId]) -> Checked<(Protocol, Query)> {
    check_rules(protocol, dead)?;
    require(dead.is_sorted_by(|a, b| a < b), || "A list of dead rules is not ascending.".into())?;
    let space = Space::of(protocol);
    let formula = Formula::or(dead.iter().map(|&id| space.covers(0, &protocol.rule(id).pre)));
    let kept = protocol.rule_ids().filter(|id| dead.binary_search(id).is_err()).map(|id| protocol.rule(id).clone());
    let rest = Protocol { rules: kept.collect(), ..protocol.clone() };
    Ok((rest, Query { goal: Goal::Enabled, ends: 1, terminal: false, formula }))
}

/// The protocol with no other claim than that the formula always holds.
pub(crate) fn holding(protocol: &Protocol, goal: Condition) -> Protocol {
    Protocol { predicate: None, eventually: None, always: Some(goal), ..protocol.clone() }
}

/// The protocol on just the inputs on which the test has the value at the start. Without a test, its predicate decides.
pub(crate) fn in_case(protocol: &Protocol, test: Option<&Test>, value: bool) -> Checked<Protocol> {
    let (case, predicate) = match (test, &protocol.predicate) {
        (Some(test), predicate) => (at_the_start(protocol, &test.formula(protocol)?)?, predicate.clone()),
        (None, Some(predicate)) => (predicate.plain().clone(), Some(Condition::new(Formula::Constant(value))?)),
        (None, None) => {
            let why = "It has a case for each value of the predicate, but the protocol has none.";
            return Err(Rejection::Invalid(why.into()));
        }
    };
    let admitted = protocol.precondition.iter().map(|it| it.plain().clone());
    let precondition = Condition::new(Formula::and(admitted.chain([if value { case } else { !case }])))?;
    Ok(Protocol { precondition: Some(precondition), predicate, ..protocol.clone() })
}
