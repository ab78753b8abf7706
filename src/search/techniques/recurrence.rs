//! Proves each `always eventually` goal by an argument of its own, and then the rest of the claim.
//!
//! Often a few steps lead to the goal from wherever a run is. Those are learnt from the solver's witnesses. Where the way can
//! be long, a stage graph does the rest.

use crate::certificate::recurrence::{leads_to, split_off};
use crate::certificate::{Goal, Knowledge, Lemma, Space};
use crate::explore::Goals;
use crate::model::{Configuration, Formula, Protocol, Rule, RuleId};
use crate::search::context::{Context, Phase};
use crate::search::limits;
use crate::search::outcome::{Attempt, Outcome, Witness};
use crate::search::precisions::WITHOUT_FLOW;
use crate::search::problem::Problem;
use crate::search::reach::Exclusion;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

pub fn attempt(problem: &mut Problem, context: &mut Context) -> Attempt<Outcome> {
    if problem.protocol.recurring().is_empty() || problem.depth > 0 {
        return Ok(Outcome::Skipped("no `always eventually` goal is left to take out"));
    }
    if !problem.allows_version_2() {
        return Ok(Outcome::NEEDS_VERSION_2);
    }
    let mut rest = problem.protocol.clone();
    let mut lemmas = Vec::new();
    while !rest.recurring().is_empty() {
        let sequences = ways_to_goal(problem, context, &rest)?;
        let [own, others] = split_off(&rest, &sequences)?;
        match problem.try_reduced(&own, context)? {
            Outcome::Proof(candidate) => lemmas.push(Lemma::Recurs { sequences, argument: candidate.argument.into() }),
            other => return Ok(of_a_part(other)),
        }
        rest = others;
    }
    Ok(match problem.try_reduced(&rest, context)? {
        Outcome::Proof(mut candidate) => {
            candidate.argument.lemmas.splice(..0, lemmas);
            Outcome::Proof(candidate)
        }
        other => of_a_part(other),
    })
}

/// Another part of the claim may fail with fewer agents.
fn of_a_part(mut outcome: Outcome) -> Outcome {
    if let Outcome::Counterexample(found) = &mut outcome {
        found.is_smallest = false;
    }
    outcome
}

/// Sequences of rules for the first goal of the claim. If they do not cover all that runs reach, the single steps.
fn ways_to_goal(problem: &mut Problem, context: &mut Context, claim: &Protocol) -> Attempt<Vec<Vec<RuleId>>> {
    context.enter(Phase::Correctness);
    let mut sequences = Vec::new();
    for _ in 0..limits::WAYS_TO_A_GOAL {
        let [own, _] = split_off(claim, &sequences)?;
        let anywhere = Knowledge::new(&problem.reach.live.active);
        let query = anywhere.query(Space::of(&own), Goal::MissedGoal, Formula::Constant(true));
        let run = match problem.reach.exclude(context, &query, WITHOUT_FLOW, problem.budget)? {
            Exclusion::Excluded => return Ok(sequences),
            Exclusion::Open(witness) => shortest_run(problem, claim, &witness),
            Exclusion::Undecided => None,
        };
        let Some(run) = run else { break };
        sequences.push(run);
    }

    let goal = claim.recurring()[0].plain();
    let mut steps = Vec::new();
    for id in problem.net.flagged(&problem.reach.live.active) {
        let rule = claim.rule(id);
        let unchanged = leads_to(&Rule::new(rule.left.clone(), rule.left.clone()), goal)?;
        steps.extend((leads_to(rule, goal)? != unchanged).then(|| vec![id]));
    }
    steps.truncate(limits::STEPS_TO_A_GOAL);
    sequences.retain(|run| (2..=limits::RULES_OF_A_KEPT_WAY).contains(&run.len()));
    Ok([steps, sequences].concat())
}

/// From the witness to the first goal of the claim, by breadth-first search.
fn shortest_run(problem: &Problem, claim: &Protocol, witness: &Witness) -> Option<Vec<RuleId>> {
    let goals = Goals::on(claim, &witness.input);
    let mut seen: FxHashSet<Configuration> = FxHashSet::default();
    let mut waiting = VecDeque::from([(witness.ends.first()?.clone(), Vec::new())]);
    let mut enabled = Vec::new();
    while let Some((configuration, run)) = waiting.pop_front() {
        if !goals.breaks(goals.recurring.first(), || configuration.clone()).ok()? {
            return Some(run);
        }
        if run.len() >= limits::RULES_OF_A_WAY || seen.len() * claim.states.len() >= limits::COUNTS_ON_THE_WAY_TO_A_GOAL
        {
            continue;
        }
        problem.moves.enabled(&configuration, &mut enabled);
        for &id in &enabled {
            let mut next = configuration.clone();
            if next.fire(claim.rule(id)) && seen.insert(next.clone()) {
                waiting.push_back((next, [&run[..], &[id]].concat()));
            }
        }
    }
    None
}
