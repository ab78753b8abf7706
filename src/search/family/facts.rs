//! Gathers facts until no wrong configuration fits them.

use super::candidates::{Candidates, Set};
use super::invariants;
use super::oracle::{Model, Point, Reply};
use super::prover::Prover;
use super::samples::{point, scene};
use crate::certificate::family::{self as checker, Facts, Knowledge, MOST_FACTS, MOST_ROUNDS};
use crate::family::{Family, Test};
use crate::search::context::Context;
use crate::search::limits;
use crate::search::outcome::Attempt;

/// A fact that may be added.
type Refinement = fn(&Prover, &Candidates, &Facts, &Model) -> Option<Facts>;

/// In the order in which they are tried.
const REFINEMENTS: [Refinement; 7] =
    [unguided, another_trap, another_siphon, counting, another_origin, falling, another_round];

impl Prover<'_> {
    pub(super) fn facts(&mut self, context: &mut Context, ends: &[Knowledge]) -> Attempt<Result<Facts, Reply>> {
        let mut candidates = Candidates::new(&self.samples);
        let mut guesses = 0;
        let mut proposed =
            Facts { rounds: limits::FIRST_NAMED_AGENTS, ..invariants::guess(&self.samples, &candidates) };
        let mut confirmed: Option<Facts> = None;
        loop {
            if let Some(reply) = self.first_false(context, &proposed)? {
                guesses += 1;
                if guesses > limits::FAMILY_GUESSES || !self.learn(context, &reply) {
                    return Ok(Err(reply));
                }
                candidates = Candidates::new(&self.samples);
                let anew =
                    || Facts { rounds: limits::FIRST_NAMED_AGENTS, ..invariants::guess(&self.samples, &candidates) };
                proposed = confirmed.clone().unwrap_or_else(anew);
                continue;
            }

            let Some(reply) =
                self.oracle.first_open(context, checker::wrong_obligations(self.family, &proposed, ends)?)?
            else {
                return Ok(Ok(proposed));
            };
            context.progress.refinements += 1;
            let refine = |model| REFINEMENTS.iter().find_map(|refine| refine(self, &candidates, &proposed, model));
            let model = reply.model.as_ref().filter(|_| self.oracle.fault.is_none());
            let Some(refined) = model.and_then(refine) else { return Ok(Err(reply)) };
            confirmed = Some(std::mem::replace(&mut proposed, refined));
        }
    }

    fn first_false(&mut self, context: &mut Context, facts: &Facts) -> Attempt<Option<Reply>> {
        let traps = facts.traps.iter().flat_map(|trap| checker::trap_obligations(self.family, trap));
        let invariants = facts.invariants.iter().flat_map(|it| checker::invariant_obligations(self.family, facts, it));
        self.oracle.first_open(context, traps.chain(invariants).collect())
    }
}

impl Model {
    fn meets(&self, set: &Test, agents: &[Point]) -> bool {
        agents.iter().any(|agent| set.holds(&scene(&self.params, &[agent])) == Some(true))
    }

    fn starts(&self, family: &Family) -> Vec<Point> {
        let inputs = self.inputs.iter().filter_map(|input| point(&family.start, &scene(&self.params, &[input])));
        inputs.chain(family.leaders.iter().filter_map(|leader| point(leader, &scene(&self.params, &[])))).collect()
    }
}

/// A trap that the model's input occupies, and its configuration does not.
fn another_trap(prover: &Prover, candidates: &Candidates, facts: &Facts, model: &Model) -> Option<Facts> {
    let starts = model.starts(prover.family);
    let is_emptied =
        |set: &&Set| model.meets(&set.test, &starts) && model.agents.iter().any(|it| !model.meets(&set.test, it));
    let trap = invariants::traps(&prover.samples, candidates).into_iter().find(is_emptied)?;
    let traps = [facts.traps.clone(), vec![trap.test.clone()]].concat();
    (traps.len() <= MOST_FACTS).then(|| Facts { traps, ..facts.clone() })
}

fn unguided(prover: &Prover, candidates: &Candidates, facts: &Facts, _: &Model) -> Option<Facts> {
    let mut refined = facts.clone();
    if prover.family.claim.predicate.is_none()
        && facts.invariants.len() <= usize::from(!prover.family.leaders.is_empty())
    {
        invariants::add_unguided(&prover.samples, candidates, &mut refined);
    }
    (refined != *facts).then_some(refined)
}

/// The first of the sets that the model's configuration occupies, and its input does not.
fn with_origin<'c>(
    family: &Family,
    mut sets: impl Iterator<Item = &'c Set>,
    facts: &Facts,
    model: &Model,
) -> Option<Facts> {
    let starts = model.starts(family);
    let is_filled = |set: &&Set| {
        !facts.origins.contains(&set.test)
            && !model.meets(&set.test, &starts)
            && model.agents.iter().any(|agents| model.meets(&set.test, agents))
    };
    let origins = [facts.origins.clone(), vec![sets.find(is_filled)?.test.clone()]].concat();
    (origins.len() <= limits::FAMILY_ORIGINS).then(|| Facts { origins, ..facts.clone() })
}

fn another_siphon(prover: &Prover, candidates: &Candidates, facts: &Facts, model: &Model) -> Option<Facts> {
    let is_siphon = |set: &&Set| !prover.samples.steps.iter().any(|step| step.enters(&set.members));
    with_origin(prover.family, candidates.sets.iter().filter(is_siphon), facts, model)
}

/// The step that first enters a trap may need more than the input has, or occupy a second trap too.
fn another_origin(prover: &Prover, candidates: &Candidates, facts: &Facts, model: &Model) -> Option<Facts> {
    let traps = invariants::traps(&prover.samples, candidates);
    let mut refined = with_origin(prover.family, traps.iter().copied().take(limits::FAMILY_ORIGINS), facts, model)?;

    let entered = &traps.iter().find(|trap| refined.origins.last() == Some(&trap.test))?.members;
    let follows = |trap: &&Set| {
        model.agents.iter().any(|agents| !model.meets(&trap.test, agents))
            && prover.samples.steps.iter().all(|step| !step.enters(entered) || step.puts_into(&trap.members))
    };
    let second = traps.into_iter().find(follows).filter(|_| facts.traps.len() < MOST_FACTS);
    refined.traps.extend(second.map(|trap| trap.test.clone()));
    Some(refined)
}

fn counting(prover: &Prover, candidates: &Candidates, facts: &Facts, _: &Model) -> Option<Facts> {
    let mut plain =
        facts.invariants.iter().enumerate().filter(|(_, it)| it.ladder.is_none() && it.crowd.is_none() && !it.may_fall);
    let (at, better) =
        plain.find_map(|(at, it)| Some((at, invariants::with_counting(&prover.samples, candidates, facts, it)?)))?;
    let mut refined = facts.clone();
    refined.invariants[at] = better;
    Some(refined)
}

fn falling(prover: &Prover, _: &Candidates, facts: &Facts, _: &Model) -> Option<Facts> {
    let invariants = [facts.invariants.clone(), vec![invariants::falling_sum(&prover.samples, facts)?]].concat();
    (invariants.len() <= MOST_FACTS).then(|| Facts { invariants, ..facts.clone() })
}

fn another_round(_: &Prover, _: &Candidates, facts: &Facts, _: &Model) -> Option<Facts> {
    (facts.rounds < MOST_ROUNDS).then(|| Facts { rounds: facts.rounds + 1, ..facts.clone() })
}
