//! Explores all small inputs, which refutes most wrong protocols without the solver.

use crate::certificate::{Goal, Query};
use crate::explore::{Allowance, Moves, Sweep, sweep};
use crate::model::{Formula, Protocol};
use crate::search::context::{Context, Phase};
use crate::search::limits;
use crate::search::outcome::{Attempt, Outcome};
use crate::search::precisions::WITHOUT_FLOW;
use crate::search::problem::Problem;

/// Whether the first look refutes the protocol, so that its verification will not ask the solver.
pub fn fails_on_small_inputs(protocol: &Protocol) -> bool {
    let mut done = Sweep::default();
    let (agents, work) = limits::FIRST_LOOK;
    sweep(&Moves::new(protocol), &mut done, agents, &mut Allowance::of_work(work), &mut |_, _| {});
    done.counterexample.is_some()
}

pub fn first_look(problem: &mut Problem, context: &mut Context) -> Attempt<Outcome> {
    Ok(look(problem, context, limits::FIRST_LOOK))
}

/// With many input symbols, the first look may not get past two agents. A longer search waits for a few more.
pub fn wider_look(problem: &mut Problem, context: &mut Context) -> Attempt<Outcome> {
    Ok(match problem.sweep.correct_up_to < limits::WIDER_LOOK.0 {
        true => look(problem, context, limits::WIDER_LOOK),
        false => Outcome::Skipped("the first look has covered the smallest populations"),
    })
}

pub fn second_look(problem: &mut Problem, context: &mut Context) -> Attempt<Outcome> {
    Ok(look(problem, context, limits::SECOND_LOOK))
}

/// Goes on from the size that earlier looks have got to.
fn look(problem: &mut Problem, context: &mut Context, (agents, work): (u64, u64)) -> Outcome {
    context.enter(Phase::SmallInputs);
    sweep(problem.moves, &mut problem.sweep, agents, &mut Allowance::of_work(work), &mut |_, _| {});
    context.progress.correct_up_to = problem.sweep.correct_up_to;
    problem
        .sweep
        .counterexample
        .clone()
        .map_or(Outcome::Inconclusive("no small input is wrong"), Outcome::Counterexample)
}

/// Where no input has been seen, notes whether the precondition admits none at all.
pub fn note_vacuity(problem: &mut Problem, context: &mut Context) -> Attempt<Outcome> {
    if problem.protocol.precondition.is_none() {
        return Ok(Outcome::Skipped("the protocol has no precondition"));
    }
    if problem.sweep.inputs > 0 {
        return Ok(Outcome::Skipped("the first look has met an admitted input"));
    }
    let any_input = Query { goal: Goal::Probe, ends: 0, terminal: false, formula: Formula::Constant(true) };
    problem.is_vacuous = problem.first_open(context, &[any_input], &WITHOUT_FLOW[1..], problem.budget)?.is_none();
    Ok(Outcome::Done(if problem.is_vacuous {
        "the precondition admits no input"
    } else {
        "some input may be admitted"
    }))
}
