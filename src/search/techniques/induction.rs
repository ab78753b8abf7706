//! Adds invariants that are proved by induction over the steps of a run, and then tries the paper's argument again.

use crate::search::context::{Context, Phase};
use crate::search::lemmas::inductive_safety;
use crate::search::limits;
use crate::search::outcome::{Attempt, Outcome, Reason};
use crate::search::precisions::ALL_PRECISIONS;
use crate::search::problem::Problem;
use crate::search::silence;

/// For an `always` formula that does not follow from the facts.
pub fn of_safety(problem: &mut Problem, context: &mut Context) -> Attempt<Outcome> {
    strengthen(problem, context, limits::STRENGTHENINGS)
}

/// A short induction makes a plainer proof than exploring does.
pub fn of_safety_quickly(problem: &mut Problem, context: &mut Context) -> Attempt<Outcome> {
    strengthen(problem, context, limits::QUICK_STRENGTHENINGS)
}

fn strengthen(problem: &mut Problem, context: &mut Context, guesses: usize) -> Attempt<Outcome> {
    if !problem.allows_version_2() {
        return Ok(Outcome::NEEDS_VERSION_2);
    }
    if !problem.has_open_safety(context)? {
        return Ok(Outcome::NEEDS_OPEN_SAFETY);
    }
    context.enter(Phase::Safety);
    match inductive_safety(context, &mut problem.reach, guesses, problem.budget)? {
        true => silence::prove(problem, context, ALL_PRECISIONS, problem.budget),
        false => Ok(Outcome::Inconclusive("the `always` formula could not be made inductive")),
    }
}

/// For a protocol that falls silent, where the facts leave a wrong end open.
pub fn against_wrong_ends(problem: &mut Problem, context: &mut Context) -> Attempt<Outcome> {
    if !problem.allows_version_2() {
        return Ok(Outcome::NEEDS_VERSION_2);
    }
    let Some(endings) = problem.termination(context)?.endings() else { return Ok(Outcome::NEEDS_LAYERS) };
    let queries = problem.silent_queries()?;
    let mut guesses = 0;
    while let Some(reason) = problem.first_open(context, &queries, ALL_PRECISIONS, problem.budget)? {
        guesses += 1;
        let Problem { guesser, reach, budget, .. } = problem;
        match &reason {
            Reason::NotExcluded { witness, .. }
                if guesses <= limits::LEMMAS_AGAINST_WRONG_ENDS
                    && guesser.rule_out(context, reach, witness, *budget)? => {}
            _ => return Ok(Outcome::Open(vec![reason])),
        }
    }
    problem.conclude(context, endings)
}
