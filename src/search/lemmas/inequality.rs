//! Solves for a linear inequality that no step breaks, and that a witness does.
//!
//! Take weights that are never negative. A *floor* is a bound that each rule keeps because it does not lower the weight, or
//! because the agents that it leaves weigh that much on their own. A trap is the floor 1. A *ceiling* is the mirror image.

use super::guarded::weigh;
use super::guess::{Induction, try_guess};
use crate::certificate::{Test, Weights};
use crate::model::{Configuration, Multiset, Net, Rule, Side, State};
use crate::search::context::Context;
use crate::search::limits;
use crate::search::outcome::{Attempt, Witness};
use crate::search::reach::Reach;
use crate::search::termination::exact::{declare_weights, weighted_change};
use crate::smt::{Answer, Budget, Script, Sort, Sum, Term, Var, common_denominator};

/// Tells whether a lemma has been added that an end of the witness breaks.
pub fn rule_out(context: &mut Context, reach: &mut Reach, witness: &Witness, budget: Budget) -> Attempt<bool> {
    let net = reach.net;
    let start = net.protocol.initial(&witness.input);
    let rules: Vec<_> = net.flagged(&reach.live.active).into_iter().map(|id| net.rule(id)).collect();
    for (end, side) in witness.ends.iter().flat_map(|end| [(end, Side::Trap), (end, Side::Siphon)]) {
        let Some((weights, bound)) = solve(context, net, &rules, side, [&start, end])? else { continue };
        let mut guesses = Vec::new();
        if side == Side::Trap {
            for places in places_of_leaders(context, net, &rules)? {
                guesses.extend(by_leader(net, &rules, &weights, &places).filter(|it| weight_of(it, end) < 0));
            }
        }
        let tightest = guesses.iter().map(|weights| Test::at_least(Weights::from_dense(weights), 0));
        for test in tightest.chain(wordings(net, side, &weights, bound)) {
            if let Induction::Holds = try_guess(context, reach, test, false, budget)? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

fn weight_of(weights: &[i64], configuration: &Configuration) -> i128 {
    configuration.occupied().map(|(state, count)| i128::from(weights[state.index()]) * i128::from(count)).sum()
}

/// A floor that the start reaches and the end does not. For the siphon's side, a ceiling that only the end reaches.
fn solve(
    context: &mut Context,
    net: &Net,
    rules: &[&Rule],
    side: Side,
    [start, end]: [&Configuration; 2],
) -> Attempt<Option<(Vec<i64>, i64)>> {
    let mut script = Script::default();
    let mut vars = declare_weights(&mut script, net);
    let bound = script.declare('z', Sort::Real);
    let excess = |counts: &mut dyn Iterator<Item = (State, u64)>| weigh(&vars, counts).plus(-1, &bound.into());
    let (above, below) = if side == Side::Trap { (start, end) } else { (end, start) };
    script.assert(excess(&mut above.occupied()).at_least(0));
    script.assert(excess(&mut below.occupied()).at_most(-1));
    for rule in rules {
        let change = weighted_change(rule, &vars);
        let is_harmless = if side == Side::Trap { change.at_least(0) } else { change.at_most(0) };
        script.assert(Term::or([is_harmless, excess(&mut side.answer(rule).counts()).at_least(0)]));
    }
    vars.push(bound);
    Ok(solution(context, &mut script, &vars)?.and_then(|mut weights| weights.pop().map(|bound| (weights, bound))))
}

fn solution(context: &mut Context, script: &mut Script, vars: &[Var]) -> Attempt<Option<Vec<i64>>> {
    if context.ask(script, limits::BUDGET_FOR_AN_INEQUALITY)? != Answer::Sat {
        return Ok(None);
    }
    let whole = context.values(vars)?.and_then(|values| common_denominator(&values));
    Ok(whole.filter(|weights| weights.iter().all(|&weight| weight < limits::LARGEST_WEIGHT)))
}

/// The inequality as it is, and then only for the inputs that start on its right side.
fn wordings(net: &Net, side: Side, weights: &[i64], bound: i64) -> [Test; 2] {
    let protocol = net.protocol;
    let of_leaders = protocol.leaders.iter().fold(0i64, |sum, leader| sum.saturating_add(weights[leader.index()]));
    let inputs = protocol.inputs.iter().map(|it| (it.name.clone(), weights[it.state.index()])).filter(|it| it.1 != 0);
    let at_the_start = Test::AtLeast {
        weights: Weights::default(),
        inputs: inputs.collect(),
        bound: bound.saturating_sub(of_leaders),
    };
    let now = Test::at_least(Weights::from_dense(weights), bound);
    match side {
        Side::Trap => [now.clone(), Test::Any(vec![at_the_start.negated(), now])],
        Side::Siphon => [now.clone().negated(), Test::Any(vec![at_the_start, now.negated()])],
    }
}

/// For each of the first leaders, the states among which it is the only agent for good, if there are such.
fn places_of_leaders(context: &mut Context, net: &Net, rules: &[&Rule]) -> Attempt<Vec<Vec<bool>>> {
    let protocol = net.protocol;
    let mut found = Vec::new();
    for (leader, _) in protocol.leaders.counts().filter(|entry| entry.1 == 1).take(limits::LEADERS_FOR_AN_INEQUALITY) {
        let mut script = Script::default();
        let vars = declare_weights(&mut script, net);
        rules.iter().for_each(|rule| script.assert(weighted_change(rule, &vars).equals(0)));
        for state in protocol.starting_states() {
            script.assert(Sum::from(vars[state.index()]).equals((state == leader).into()));
        }
        let weights = solution(context, &mut script, &vars)?.filter(|it| it.iter().all(|&weight| weight <= 1));
        found.extend(weights.map(|weights| weights.iter().map(|&weight| weight == 1).collect()));
    }
    Ok(found)
}

/// Keeps the weights of the other agents, and takes off each place of the leader the least that they weigh while it is there.
/// That says for all places at once what a single floor says for one.
fn by_leader(net: &Net, rules: &[&Rule], weights: &[i64], is_place: &[bool]) -> Option<Vec<i64>> {
    let place = |agents: &Multiset| agents.iter().map(|state| state.index()).find(|&at| is_place[at]);
    let others = |agents: &Multiset| {
        agents.iter().filter(|it| !is_place[it.index()]).map(|it| i128::from(weights[it.index()])).sum::<i128>()
    };
    let mut least = vec![None; weights.len()];
    least[place(&net.protocol.leaders)?] = Some(others(&net.protocol.leaders));
    for _ in 0..limits::PASSES_FOR_AN_INEQUALITY {
        let mut is_changing = false;
        for rule in rules {
            let Some((before, to)) = place(&rule.pre).and_then(|from| least[from]).zip(place(&rule.post)) else {
                continue;
            };
            let after = (before - others(&rule.pre)).max(0) + others(&rule.post);
            if least[to].is_none_or(|known| after < known) {
                least[to] = Some(after);
                is_changing = true;
            }
        }
        if !is_changing {
            let weight =
                |at: usize| if is_place[at] { (-least[at].unwrap_or(0)).try_into().ok() } else { Some(weights[at]) };
            return (0..weights.len()).map(weight).collect();
        }
    }
    None
}
