//! Puts a guessed predicate in the place of well-specification.

use super::quick::guess;
use crate::certificate::Test;
use crate::certificate::reductions::computing;
use crate::explore::Moves;
use crate::model::Net;
use crate::search::context::{Context, Phase};
use crate::search::limits;
use crate::search::outcome::Attempt;
use crate::search::problem::{Problem, Termination};

/// Hands on the same protocol with a guessed predicate, if it has none and there is a guess.
pub fn with_guess<T>(
    problem: &mut Problem,
    context: &mut Context,
    work: impl FnOnce(&mut Problem, &mut Context, Test) -> Attempt<Option<T>>,
) -> Attempt<Option<T>> {
    let protocol = problem.protocol;
    if protocol.predicate.is_some()
        || !protocol.claims_consensus()
        || protocol.rules.len() < limits::LEAST_RULES_FOR_A_GUESS
    {
        return Ok(None);
    }
    let Termination::Layers(layers) = problem.termination(context)?.clone() else { return Ok(None) };
    context.enter(Phase::Consensus);
    let Some(test) = guess(problem.net, problem.moves, &problem.reach.live, &layers) else { return Ok(None) };
    let Ok(claimed) = computing(protocol, &test) else { return Ok(None) };

    let net = Net::new(&claimed);
    let moves = Moves::new(&claimed);
    let mut other = Problem::new(&net, &moves, problem.options, problem.techniques);
    other.adopt_termination(problem);
    other.reach.inherit(&problem.reach);
    other.reach.reasoning = problem.reach.reasoning;
    work(&mut other, context, test)
}
