//! Tries to prove one guess by induction, and tells how it fails.

use crate::certificate::induction::{induction_queries, invariant};
use crate::certificate::{Precision, Test};
use crate::model::{Configuration, Formula, Protocol, RuleId};
use crate::search::context::Context;
use crate::search::outcome::{Attempt, Slip};
use crate::search::precisions::WITHOUT_FLOW;
use crate::search::reach::{Exclusion, Reach};
use crate::smt::Budget;

const FOR_STEPS: &[Precision] = &[Precision::RealCounts, Precision::IntegerCounts, Precision::RealFlow];

/// What became of a guess.
pub enum Induction {
    /// It is a lemma now.
    Holds,
    FailsAtTheStart(Configuration),
    FailsInAStep(Slip),
    Undecided,
}

impl Slip {
    /// Whether the rule is enabled in the configuration, and leads to one that breaks the goal.
    pub fn breaks(&self, protocol: &Protocol, goal: &Formula, before: &Configuration) -> bool {
        let mut after = before.clone();
        after.fire(protocol.rule(self.rule)) && goal.holds(&[&after.0[..], &self.input].concat()) == Ok(false)
    }
}

/// What is guessed, over the variables of a goal.
pub fn as_goal(protocol: &Protocol, test: &Test, with_always: bool) -> Attempt<Formula> {
    let always = protocol.always.iter().filter(|_| with_always).map(|goal| goal.plain().clone());
    Ok(Formula::and(always.chain([test.goal(protocol)?])))
}

pub fn try_guess(
    context: &mut Context,
    reach: &mut Reach,
    test: Test,
    with_always: bool,
    budget: Budget,
) -> Attempt<Induction> {
    let net = reach.net;
    let protocol = reach.net.protocol;
    let guess = invariant(protocol, &test, with_always)?;
    let [start, step] = induction_queries(net, &reach.live.active, &guess)?;
    match reach.exclude(context, &start, WITHOUT_FLOW, budget)? {
        Exclusion::Excluded => {}
        Exclusion::Open(witness) => return Ok(Induction::FailsAtTheStart(protocol.initial(&witness.input))),
        Exclusion::Undecided => return Ok(Induction::Undecided),
    }

    Ok(match reach.exclude(context, &step, FOR_STEPS, budget)? {
        Exclusion::Excluded if reach.add_lemma(test.clone(), with_always)? => Induction::Holds,
        Exclusion::Open(mut witness) => {
            let before = witness.ends.swap_remove(0);
            let goal = as_goal(protocol, &test, with_always)?;
            let mut slip = Slip { input: witness.input, before, rule: RuleId(0) };
            let is_found = net.flagged(&reach.live.active).into_iter().any(|rule| {
                slip.rule = rule;
                slip.before.covers(&net.rule(rule).pre) && slip.breaks(protocol, &goal, &slip.before)
            });
            if is_found { Induction::FailsInAStep(slip) } else { Induction::Undecided }
        }
        _ => Induction::Undecided,
    })
}
