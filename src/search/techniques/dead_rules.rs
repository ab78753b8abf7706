//! Finds rules that can never fire, and goes on without them. Fewer rules have more invariants, and fewer cycles.

use crate::certificate::reductions::without_rules;
use crate::certificate::{Evidence, Lemma};
use crate::explore::{Allowance, Counterexample};
use crate::model::{Net, Protocol, RuleId};
use crate::search::context::{Context, Phase};
use crate::search::limits;
use crate::search::outcome::{Attempt, Outcome};
use crate::search::precisions::ALL_PRECISIONS;
use crate::search::problem::Problem;
use crate::search::reach::{Exclusion, Reach, Reasoning};
use crate::search::stages::enabled_on_a_walk;

pub fn attempt(problem: &mut Problem, context: &mut Context) -> Attempt<Outcome> {
    if !problem.allows_version_2() {
        return Ok(Outcome::NEEDS_VERSION_2);
    }
    if problem.depth >= limits::NESTED_REDUCTIONS {
        return Ok(Outcome::Skipped("the protocol has been reduced already"));
    }
    if problem.protocol.rules.len() > limits::RULES_FOR_DEAD_RULES {
        return Ok(Outcome::TOO_MANY_RULES);
    }
    context.enter(Phase::Safety);
    let Some(Dead { rules, rest, evidence }) = find(problem, context)? else {
        return Ok(Outcome::Inconclusive("no rule was shown to be dead"));
    };

    Ok(match problem.try_reduced(&rest, context)? {
        Outcome::Proof(mut candidate) => {
            candidate.argument.lemmas.insert(0, Lemma::DeadRules { rules, evidence });
            Outcome::Proof(candidate)
        }
        Outcome::Counterexample(found) => {
            let kept: Vec<_> = problem.protocol.rule_ids().filter(|id| !rules.contains(id)).collect();
            let runs = found.runs().iter().map(|run| run.iter().map(|id| kept[id.index()]).collect()).collect();
            let replayed =
                Counterexample::replay(problem.moves, found.input(), runs, &mut Allowance::of_work(u64::MAX));
            replayed.map_or(
                Outcome::Inconclusive("a run of the other rules could not be replayed"),
                Outcome::Counterexample,
            )
        }
        _ => Outcome::Inconclusive("the other rules got no verdict"),
    })
}

struct Dead {
    rules: Vec<RuleId>,
    /// The protocol without them.
    rest: Protocol,
    evidence: Evidence,
}

/// Supposes all rules dead, and takes back those that the others seem able to enable.
fn find(problem: &Problem, context: &mut Context) -> Attempt<Option<Dead>> {
    let mut rules = problem.net.flagged(&problem.reach.live.active);
    while !rules.is_empty() {
        let (rest, query) = without_rules(problem.protocol, &rules)?;
        let net = Net::new(&rest);
        let mut reach = Reach::new(&net, net.unreachable(), Reasoning::Any);
        reach.inherit(&problem.reach);
        let witness = match reach.exclude(context, &query, ALL_PRECISIONS, problem.budget)? {
            Exclusion::Open(witness) => witness,
            Exclusion::Undecided => break,
            Exclusion::Excluded => {
                let Some(evidence) = reach.evidence(&query).cloned() else { break };
                return Ok(Some(Dead { rules, rest: rest.clone(), evidence }));
            }
        };
        let seen = enabled_on_a_walk(problem.moves, problem.protocol.initial(&witness.input), |_| true);
        rules.retain(|&id| !seen[id.index()] && !witness.ends[0].covers(&problem.net.rule(id).pre));
    }
    Ok(None)
}
