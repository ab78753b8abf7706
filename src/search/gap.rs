//! After a search without a verdict, works out what the author could help with.

use super::context::Context;
use super::lemmas::{Induction, try_guess};
use super::limits;
use super::log::Stop;
use super::outcome::{Attempt, Gap, NearMiss, Outcome, Reason};
use super::problem::Problem;
use crate::certificate::{Goal, Test};
use crate::explore::{Allowance, Counterexample, Graph};
use crate::model::{Configuration, RuleId};

/// If the configuration turns out to be reached, and to be wrong, the outcome becomes a counterexample.
pub fn find(problem: &mut Problem, context: &mut Context, outcome: &mut Outcome) -> Option<Gap> {
    let Outcome::Open(reasons) = outcome else { return None };
    let (goal, witness) = reasons.iter().find_map(|reason| match reason {
        Reason::NotExcluded { goal, witness } => Some((*goal, witness.clone())),
        _ => None,
    })?;
    let work = |context: &mut Context| {
        let judged: Vec<_> = witness.ends.iter().map(|end| (way_to(problem, &witness.input, end), end)).collect();
        let runs = judged.iter().map(|entry| entry.0.clone().flatten()).collect::<Option<Vec<_>>>();
        let mut allowance = Allowance::of_work(limits::WORK_FOR_A_GAP);
        if let Some(found) =
            runs.and_then(|runs| Counterexample::replay(problem.moves, &witness.input, runs, &mut allowance))
        {
            *outcome = Outcome::Counterexample(found);
            return None;
        }

        // Of two ends that disagree, the one that does not occur is the one to rule out.
        let judged = judged.into_iter().map(|(way, end)| (way.map(|run| run.is_some()), end));
        let (is_reached, end) = judged.min_by_key(|entry| entry.0.map_or(1, |is_reached| 2 * u8::from(is_reached)))?;
        let guess = |context: &mut Context| near_miss(problem, context, goal, &witness.input, end).ok().flatten();
        let near_miss =
            (is_reached != Some(true)).then(|| context.within(Some(limits::EFFORT_FOR_A_GAP), guess)).flatten();
        Some(Gap { input: witness.input.clone(), configuration: end.clone(), is_reached, near_miss })
    };
    context.logged("next-step", work, |_| Stop::Done("it looked at what could not be ruled out"))
}

/// A run to the configuration, if there is one. The outer `None` means that the input reaches too much to tell.
fn way_to(problem: &Problem, input: &[u64], configuration: &Configuration) -> Option<Option<Vec<RuleId>>> {
    let start = problem.protocol.initial(input);
    let mut graph = Graph::new(start.0.len(), start.agents());
    graph.add(&start);
    let closed = graph.close(problem.moves, &mut Allowance::of_work(limits::WORK_FOR_A_GAP), &mut |_| {});
    let known = graph.nodes();
    match graph.add(configuration) {
        node if (node as usize) < known => {
            graph.rules(problem.moves, &graph.path(0, &|other| other == node)?).map(Some)
        }
        _ => closed.ok().map(|()| None),
    }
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
