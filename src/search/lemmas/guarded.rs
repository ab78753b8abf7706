//! Rules out a witness by a bound that holds while one state is occupied: "if the leader says yes, enough has been seen".

use super::guess::{Induction, try_guess};
use crate::certificate::{Test, Weights};
use crate::model::{Configuration, Order, State};
use crate::search::context::Context;
use crate::search::limits;
use crate::search::outcome::{Attempt, Witness};
use crate::search::reach::Reach;
use crate::search::termination::exact::{declare_weights, weighted_change};
use crate::smt::{Answer, Budget, Script, Sort, Sum, Var, common_denominator};

/// Tells whether a lemma has been added that an end of the witness breaks.
pub fn guarded_bound(context: &mut Context, reach: &mut Reach, witness: &Witness, budget: Budget) -> Attempt<bool> {
    let net = reach.net;
    let start = reach.net.protocol.initial(&witness.input);
    let mut guards = Vec::new();
    for end in witness.ends.iter().filter(|_| net.protocol.rules.len() <= limits::RULES_FOR_GUARDED_BOUNDS) {
        guards.extend(end.occupied().filter(|entry| start[entry.0] == 0).map(|(state, _)| (state, end)));
    }
    // A state that few rules lead into has the strongest bound.
    guards.order_by_key(|&(state, _)| {
        net.producers(state).iter().filter(|&&id| !net.rule(id).pre.contains(&state)).count()
    });
    for (guard, end) in guards.into_iter().take(limits::GUARDS) {
        if with_guard(context, reach, guard, end, budget)? {
            return Ok(true);
        }
    }
    Ok(false)
}

pub(super) fn weigh(weights: &[Var], counts: impl Iterator<Item = (State, u64)>) -> Sum {
    Sum { terms: counts.map(|(state, count)| (weights[state.index()], count.into())).collect(), constant: 0 }
}

fn with_guard(
    context: &mut Context,
    reach: &mut Reach,
    guard: State,
    end: &Configuration,
    budget: Budget,
) -> Attempt<bool> {
    // Each guess starts the solver afresh, so the script is written anew from these lessons.
    let mut reaching = Vec::<Vec<(State, u64)>>::new();
    let mut keeping = Vec::new();
    for _ in 0..limits::GUESSES_PER_GUARD {
        let mut script = Script::default();
        let mut vars = declare_weights(&mut script, reach.net);
        let bound = script.declare('z', Sort::Real);
        let above_bound = |counts: &[(State, u64)]| weigh(&vars, counts.iter().copied()).plus(-1, &bound.into());
        script.assert(above_bound(&end.occupied().collect::<Vec<_>>()).at_most(-1));
        reaching.iter().for_each(|counts| script.assert(above_bound(counts).at_least(0)));
        keeping.iter().for_each(|rule| script.assert(weighted_change(rule, &vars).at_least(0)));
        if context.ask(&mut script, budget)? != Answer::Sat {
            break;
        }
        vars.push(bound);
        let Some(mut weights) = context.values(&vars)?.and_then(|values| common_denominator(&values)) else { break };

        let bound = weights.pop().unwrap_or_default();
        let is_empty = Test::at_least(Weights(vec![(guard, 1)]), 1).negated();
        let test = match Weights::from_dense(&weights) {
            weights if weights.0.is_empty() => is_empty,
            weights => Test::Any(vec![is_empty, Test::at_least(weights, bound)]),
        };
        match try_guess(context, reach, test, false, budget)? {
            Induction::Holds => return Ok(true),
            Induction::FailsAtTheStart(start) => reaching.push(start.occupied().collect()),
            // The agents that enter the guard have to reach the bound on their own.
            Induction::FailsInAStep(slip) if slip.before[guard] == 0 => {
                reaching.push(reach.net.rule(slip.rule).post.counts().collect())
            }
            Induction::FailsInAStep(slip) => keeping.push(reach.net.rule(slip.rule).clone()),
            Induction::Undecided => break,
        }
    }
    Ok(false)
}
