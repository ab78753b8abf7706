//! Proves the file's lemmas in their order. All later queries may assume those that are proved.

use crate::certificate::reductions::holding;
use crate::certificate::{Lemma, Test};
use crate::model::Conjecture;
use crate::search::context::{Context, Phase};
use crate::search::lemmas::{Induction, try_guess};
use crate::search::limits;
use crate::search::outcome::{Attempt, Halt, Outcome, Standing};
use crate::search::problem::Problem;

pub fn prove(problem: &mut Problem, context: &mut Context) -> Attempt<Outcome> {
    if problem.conjectures.is_empty() {
        return Ok(Outcome::Skipped("the file has no `lemma` line"));
    }
    if !problem.allows_version_2() {
        return Ok(Outcome::NEEDS_VERSION_2);
    }
    context.enter(Phase::Safety);
    let count = problem.conjectures.len();
    for at in 0..count {
        let lemma = problem.conjectures[at].0;
        // One lemma that is out of reach must leave some effort for the others.
        let share = context.effort_left().map(|left| left / (count - at + 1).min(limits::SHARES_FOR_LEMMAS) as u64);
        problem.conjectures[at].1 = Standing::Unproved(None);
        match context.within(share, |context| settle(problem, context, lemma, at)) {
            Err(Halt::OutOfEffort) => context.has_run_out = true,
            other => other?,
        }
    }
    prove_together(problem, context)?;
    Ok(Outcome::Done(match problem.conjectures.iter().all(|entry| matches!(entry.1, Standing::Proved)) {
        true => "all lemmas are proved",
        false => "it goes on without a lemma that is not proved",
    }))
}

/// By induction if that is enough, and else as the `always` formula of a protocol of its own.
fn settle(problem: &mut Problem, context: &mut Context, lemma: &Conjecture, at: usize) -> Attempt<()> {
    let protocol = problem.protocol;
    let Ok(test) = Test::of_goal(protocol, lemma.formula.plain()) else { return Ok(()) };
    match try_guess(context, &mut problem.reach, test.clone(), false, problem.budget)? {
        Induction::Holds => {
            problem.conjectures[at].1 = Standing::Proved;
            return Ok(());
        }
        Induction::FailsInAStep(slip) => problem.conjectures[at].1 = Standing::Unproved(Some(slip)),
        Induction::FailsAtTheStart(_) | Induction::Undecided => {}
    }
    match problem.try_other(&holding(protocol, lemma.formula.clone()), 1, context)? {
        Outcome::Proof(candidate) => {
            let formula = test.formula(protocol)?;
            problem.reach.assume(Lemma::Holds { test, argument: candidate.argument.into() }, formula);
            problem.conjectures[at].1 = Standing::Proved;
        }
        Outcome::Counterexample(found) => problem.conjectures[at].1 = Standing::False(found),
        _ => {}
    }
    Ok(())
}

/// Lemmas that are left may each need a later one, or be inductive only together.
fn prove_together(problem: &mut Problem, context: &mut Context) -> Attempt<()> {
    let protocol = problem.protocol;
    let mut left = Vec::new();
    for (at, (lemma, standing)) in problem.conjectures.iter().enumerate() {
        let test = Test::of_goal(protocol, lemma.formula.plain()).ok();
        left.extend(test.filter(|_| matches!(standing, Standing::Unproved(_))).map(|test| (at, test)));
    }
    while !left.is_empty() {
        let all = Test::All(left.iter().map(|entry| entry.1.clone()).collect());
        match try_guess(context, &mut problem.reach, all, false, problem.budget)? {
            Induction::Holds => left.drain(..).for_each(|(at, _)| problem.conjectures[at].1 = Standing::Proved),
            Induction::FailsInAStep(slip) => left.retain(|&(at, _)| {
                let (lemma, standing) = &mut problem.conjectures[at];
                let is_broken = slip.breaks(protocol, lemma.formula.plain(), &slip.before);
                if is_broken {
                    *standing = Standing::Unproved(Some(slip.clone()));
                }
                !is_broken
            }),
            Induction::FailsAtTheStart(_) | Induction::Undecided => break,
        }
    }
    Ok(())
}
