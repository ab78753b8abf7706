//! After a search without a verdict, works out what the author could help with.

use super::context::Context;
use super::lemmas::{Induction, try_guess};
use super::limits;
use super::log::Stop;
use super::outcome::{Attempt, Gap, NearMiss, Reason};
use super::problem::Problem;
use crate::certificate::{Goal, Test};
use crate::explore::{Allowance, Graph};
use crate::model::Configuration;

pub fn find(problem: &mut Problem, context: &mut Context, reasons: &[Reason]) -> Option<Gap> {
    let (goal, witness) = reasons.iter().find_map(|reason| match reason {
        Reason::NotExcluded { goal, witness } => Some((*goal, witness)),
        _ => None,
    })?;
    let work = |context: &mut Context| {
        let judged = witness.ends.iter().map(|end| (is_reached(problem, &witness.input, end), end));
        // Of two ends that disagree, the one that does not occur is the one to rule out.
        let (is_reached, end) = judged.min_by_key(|entry| entry.0.map_or(1, |is_reached| 2 * u8::from(is_reached)))?;
        let guess = |context: &mut Context| near_miss(problem, context, goal, &witness.input, end).ok().flatten();
        let near_miss =
            (is_reached != Some(true)).then(|| context.within(Some(limits::EFFORT_FOR_A_GAP), guess)).flatten();
        Some(Gap { input: witness.input.clone(), configuration: end.clone(), is_reached, near_miss })
    };
    context.logged("next-step", work, |_| Stop::Done("it looked at what could not be ruled out"))
}

/// `None` if the input reaches too many configurations to tell.
fn is_reached(problem: &Problem, input: &[u64], configuration: &Configuration) -> Option<bool> {
    let start = problem.protocol.initial(input);
    let mut graph = Graph::new(start.0.len(), start.agents());
    graph.add(&start);
    let closed = graph.close(problem.moves, &mut Allowance::of_work(limits::WORK_FOR_A_GAP), &mut |_| {});
    let known = graph.nodes();
    let is_known = (graph.add(configuration) as usize) < known;
    (is_known || closed.is_ok()).then_some(is_known)
}

fn near_miss(
    problem: &mut Problem,
    context: &mut Context,
    goal: Goal,
    input: &[u64],
    end: &Configuration,
) -> Attempt<Option<NearMiss>> {
    let (test, agents) = match goal {
        Goal::Unsafe => (None, problem.sweep.correct_up_to),
        _ => {
            let Some((test, agents)) = problem.guesser.separating(context, input, end)? else { return Ok(None) };
            (Some(test), agents)
        }
    };
    let guess = test.clone().unwrap_or(Test::All(Vec::new()));
    Ok(match try_guess(context, &mut problem.reach, guess, test.is_none(), problem.budget)? {
        Induction::FailsInAStep(slip) => Some(NearMiss { test, agents, slip }),
        _ => None,
    })
}
