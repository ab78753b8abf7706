//! A solver's witness often has too few agents for the run that it hints at. So this tries multiples of its input.

use crate::explore::refute_input;
use crate::search::context::{Context, Phase};
use crate::search::limits;
use crate::search::outcome::{Attempt, Outcome};
use crate::search::problem::Problem;

pub fn attempt(problem: &mut Problem, context: &mut Context) -> Attempt<Outcome> {
    let protocol = problem.protocol;
    let Some(suspect) = &problem.suspect else { return Ok(Outcome::Skipped("the solver has named no input")) };
    context.enter(Phase::Counterexample);
    for doublings in 0..=limits::DOUBLINGS_OF_A_WITNESS {
        let input: Vec<_> = suspect.iter().map(|count| count.saturating_mul(1 << doublings)).collect();
        let is_new =
            (problem.sweep.correct_up_to + 1..=limits::AGENTS_OF_A_WITNESS).contains(&protocol.population(&input));
        if is_new && protocol.admits(&input)? {
            if let Some(found) = refute_input(problem.moves, &input, &[], limits::WORK_PER_DOUBLED_WITNESS) {
                return Ok(Outcome::Counterexample(found));
            }
            context.spend(limits::WORK_PER_DOUBLED_WITNESS)?;
        }
    }
    Ok(Outcome::Inconclusive("no run of a larger input went wrong"))
}
