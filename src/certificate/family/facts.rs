//! What makes a set a trap, a weight an invariant, and a level a ladder.

use super::format::{Facts, Invariant};
use super::query::{Member, Obligation, Purpose, Query, Step};
use crate::family::{Counted, Family, Term, Test};

/// Rules out a step of some kind, among any agents.
fn no_step(family: &Family, what: &str, is_such: impl FnOnce(&Step) -> Test) -> Obligation {
    let mut query = Query::new(family);
    let step = query.step(Test::TRUE);
    query.agents.push(step.left.clone());
    query.rule_out(is_such(&step), Purpose::Fact, what)
}

fn no_member(family: &Family, counted: Counted, what: &str, set: Test) -> Obligation {
    let mut query = Query::new(family);
    let member = query.member(counted, Test::TRUE);
    query.rule_out(member.is_in(&set), Purpose::Fact, what)
}

/// The two forms mean the same. The solver knows little of remainders by a parameter, and is helped by having both.
fn differ(one: Term, other: Term, modulus: &Option<Term>) -> Test {
    let Some(modulus) = modulus else { return !one.equals(other) };
    let residue = |term: Term| term.remainder(modulus.clone());
    !residue(one.clone() - other.clone()).equals(0).or(residue(one).equals(residue(other)))
}

pub(crate) fn trap_obligations(family: &Family, trap: &Test) -> Vec<Obligation> {
    vec![no_step(family, "a step that empties a trap", |step| step.takes_from(trap).and(!step.puts_into(trap)))]
}

pub(crate) fn invariant_obligations(family: &Family, facts: &Facts, invariant: &Invariant) -> Vec<Obligation> {
    let Invariant { weight, modulus, until, equals, ladder, may_fall, .. } = invariant;
    let trap = until.map_or(&Test::FALSE, |at| &facts.traps[at]);
    let is_meant = |step: &Step| !step.takes_from(trap).or(step.puts_into(trap));

    let is_barred = |change: Term| if *may_fall { change.above(0) } else { differ(change, 0.into(), modulus) };
    let changes = |step: &Step| is_meant(step).and(is_barred(step.change(weight)));
    let mut all = vec![no_step(family, "a step that changes an invariant", changes)];
    if let Some((factor, total)) = *equals {
        let wrong = differ(weight.of(&family.start), family.totals[total].weight.clone().times(factor), modulus);
        all.push(no_member(family, Counted::Inputs, "an input that weighs other than in the claim", wrong));
    }

    if let Some(level) = ladder {
        let is_light = weight.clone().below(level.clone().at_least(1).indicator());
        all.push(no_member(family, Counted::States, "a state that weighs too little for its ladder", is_light));
        let is_high = level.clone().above(1);
        all.push(no_member(family, Counted::Inputs, "an input above the foot of a ladder", is_high.of(&family.start)));
        let leader = Test::any(family.leaders.iter().map(|leader| is_high.of(leader)));
        all.push(Query::new(family).rule_out(leader, Purpose::Fact, "a leader above the foot of a ladder"));
        all.push(no_step(family, "a step that leaves a gap in a ladder", |step| {
            is_meant(step).and(leaves_gap(step, level))
        }));
    }
    all
}

/// Whether the step empties a level from 1 up, or puts an agent above level 1 and two or more above all that it takes.
fn leaves_gap(step: &Step, level: &Term) -> Test {
    let is_lost = |agent: &Member| {
        agent.is_in(&level.clone().at_least(1)).and(!step.puts_into(&level.clone().equals(level.of(&agent.name))))
    };
    let jumps = |agent: &Member| {
        let is_near = level.clone().at_least(level.of(&agent.name) - 1.into());
        agent.is_in(&level.clone().above(1)).and(!step.takes_from(&is_near))
    };
    Test::any(step.left.iter().map(is_lost).chain(step.right.iter().map(jumps)))
}
