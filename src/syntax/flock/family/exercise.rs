//! Gives a family the claim of its exercise, and notes each way in which it may not fit.

use super::Parts;
use crate::family::{Flaw, Names, Place, Rounds, Term, Test, Tree};
use crate::syntax::meaning::symbolic::{Cause, Obstacle, Read, Tables};

pub(super) const EXERCISE: Place = Place::Other("exercise");

pub(super) fn impose(task: Parts, parts: &mut Parts, tables: &mut Tables) -> Read<()> {
    let mut flaw = |what, when: Test| tables.flaws.push(Flaw { place: EXERCISE, what, when });
    let lacks = |whole: &Names, part: &Names| {
        Test::any(part.listed.iter().map(|(rounds, name)| rounds.guard().and(!whole.test.of(name))))
    };

    flaw(
        "inputs other than those of the task",
        lacks(&task.inputs, &parts.inputs).or(lacks(&parts.inputs, &task.inputs)),
    );

    // A goal counts states, so moving an input to another state would change the task.
    let has_goal = task.claim.has_goals();
    let is_moved = task.placed.clone().or(Test::Constant(has_goal)).and(!task.start.same(&parts.start));
    flaw(
        "an input in another state than the task's",
        Test::any(task.inputs.listed.iter().map(|(rounds, name)| rounds.guard().and(is_moved.of(name)))),
    );
    if has_goal {
        flaw("a state of the task that is not declared", lacks(&parts.states, &task.states));
    }

    if task.has_fields {
        flaw("an agent that the task's fields do not allow", lacks(&task.states, &parts.states));
    }

    flaw("a leader that is not declared", Test::any(task.leaders.iter().map(|it| !parts.states.test.of(it))));
    if !parts.leaders.is_empty() {
        let are_same = parts.leaders.iter().zip(&task.leaders).map(|(own, fixed)| own.same(fixed));
        flaw(
            "leaders other than those of the task",
            !Test::all(are_same).and(Test::Constant(parts.leaders.len() == task.leaders.len())),
        );
    }

    if let Some(most) = task.most_states {
        let counts = parts.states.listed.iter().map(|entry| most_rounds(&entry.0)).collect::<Option<Vec<_>>>();
        let counts = counts.ok_or(Obstacle { place: EXERCISE, cause: Cause::StateLimit })?;
        flaw("more states than the task allows", Term::sum(counts).above(most));
    }
    if let Some(most) = task.most_arity {
        let is_too_large = |rule: &crate::family::Rule| most.clone().below(rule.right.len() as i64);
        flaw("a rule with more agents than the task allows", Test::any(parts.rules.iter().map(is_too_large)));
    }

    parts.leaders = task.leaders;
    parts.claim = task.claim;
    Ok(())
}

/// An upper bound, which takes no account of the filter.
fn most_rounds(rounds: &Rounds) -> Option<Term> {
    rounds.variables.iter().try_fold(Term::from(1), |count, variable| {
        let length = (variable.high.clone() - variable.low.clone() + 1.into()).max(0.into());
        count.product(&length).filter(Tree::is_fixed)
    })
}
