//! Proves the claim once for the inputs that pass a test, and once for the others.
//!
//! A rule can be dead, or a formula invariant, on one side alone.

use crate::certificate::induction::at_the_start;
use crate::certificate::reductions::in_case;
use crate::certificate::{Argument, Goal, Query, Rest, Test, Weights};
use crate::model::{Formula, Linear};
use crate::search::context::Context;
use crate::search::limits;
use crate::search::outcome::{Attempt, Outcome};
use crate::search::precisions::WITHOUT_FLOW;
use crate::search::problem::Problem;
use crate::search::reach::Exclusion;

pub fn of_predicate(problem: &mut Problem, context: &mut Context) -> Attempt<Outcome> {
    match obstacle(problem) {
        Some(skipped) => Ok(skipped),
        None if problem.protocol.predicate.is_none() => Ok(Outcome::Skipped("the protocol has no predicate")),
        None => split(problem, context, None),
    }
}

/// Splits on something that no rule changes.
pub fn of_constants(problem: &mut Problem, context: &mut Context) -> Attempt<Outcome> {
    if let Some(skipped) = obstacle(problem) {
        return Ok(skipped);
    }
    let mut outcome = Outcome::Skipped("nothing that the rules keep tells the inputs apart");
    let mut tried = 0;
    for test in constants(problem).into_iter().take(limits::CONSTANTS_LOOKED_AT) {
        if tried < limits::CONSTANTS_SPLIT_ON && divides_inputs(problem, context, &test)? {
            tried += 1;
            outcome = split(problem, context, Some(test))?;
        }
        if matches!(outcome, Outcome::Proof(_) | Outcome::Counterexample(_)) {
            break;
        }
    }
    Ok(outcome)
}

fn obstacle(problem: &Problem) -> Option<Outcome> {
    match problem.allows_version_2() {
        true => (problem.depth > 0).then_some(Outcome::Skipped("the protocol has been reduced already")),
        false => Some(Outcome::NEEDS_VERSION_2),
    }
}

/// The atoms of the goals that no rule changes, and then whether a state with a fixed count is occupied.
fn constants(problem: &Problem) -> Vec<Test> {
    let protocol = problem.protocol;
    let live = problem.net.flagged(&problem.reach.live.active);
    let is_kept = |sum: &Linear| {
        let weights: Vec<_> = protocol.state_ids().map(|state| sum.coefficient(state.0)).collect();
        live.iter().all(|&id| protocol.rule(id).change(&weights) == 0)
    };
    let mut tests = Vec::new();
    for goal in protocol.always.iter().chain(protocol.lasting()).chain(protocol.recurring()) {
        goal.plain().for_each_atom(&mut |sum, atom| {
            if tests.len() < limits::CONSTANTS_LOOKED_AT && is_kept(sum) {
                tests.extend(Test::of_goal(protocol, atom).ok().filter(|test| !tests.contains(test)));
            }
        });
    }
    let catalysts = protocol.inputs.iter().map(|it| it.state).filter(|&it| !problem.net.consumers(it).is_empty());
    let fixed = catalysts.filter(|state| is_kept(&Linear::variable(state.0)));
    tests.extend(fixed.map(|state| Test::at_least(Weights(vec![(state, 1)]), 1)));
    tests
}

fn divides_inputs(problem: &mut Problem, context: &mut Context, test: &Test) -> Attempt<bool> {
    let passes = at_the_start(problem.protocol, &test.formula(problem.protocol)?)?;
    let mut is_possible = |formula: Formula| -> Attempt<bool> {
        let query = Query { goal: Goal::Probe, ends: 0, terminal: false, formula };
        Ok(!matches!(problem.reach.exclude(context, &query, WITHOUT_FLOW, problem.budget)?, Exclusion::Excluded))
    };
    Ok(is_possible(passes.clone())? && is_possible(!passes)?)
}

/// Without a test, on the predicate.
fn split(problem: &mut Problem, context: &mut Context, test: Option<Test>) -> Attempt<Outcome> {
    let mut arguments = Vec::new();
    for value in [true, false] {
        match problem.try_reduced(&in_case(problem.protocol, test.as_ref(), value)?, context)? {
            Outcome::Proof(candidate) => arguments.push(candidate.argument),
            // The runs of one case are runs of the whole, but the other case may fail with fewer agents.
            Outcome::Counterexample(mut found) => {
                found.is_smallest = false;
                return Ok(Outcome::Counterexample(found));
            }
            _ => break,
        }
    }
    Ok(match <Box<[Argument; 2]>>::try_from(arguments) {
        Ok(cases) => Outcome::proof(Argument { lemmas: Vec::new(), rest: Rest::Cases(test, cases) }),
        Err(_) => Outcome::Inconclusive("one of the two cases got no verdict"),
    })
}
