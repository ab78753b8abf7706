//! For protocols without termination layers: every fair run ends in a final stage, and none of those is wrong.

use super::Outcome;
use crate::certificate::{Endings, Goal, Precision, obligations};
use crate::verify::Reason;
use crate::verify::case::{Case, Termination, WITHOUT_FLOW};
use crate::verify::context::{Attempt, Context, Phase};
use crate::verify::hunt::{Coverage, hunt};
use crate::verify::stages::{self, Built};

/// Stage graphs take time quadratic in the rules, so they are left to protocols up to this size.
const MOST_RULES: usize = 5_000;
/// Flows make each of their many queries slow, and are a second try up to this size.
const MOST_RULES_FOR_FLOWS: usize = 400;

pub fn by_facts(case: &mut Case, context: &mut Context) -> Attempt<Outcome> {
    prove(case, context, MOST_RULES, WITHOUT_FLOW)
}

pub fn by_flows(case: &mut Case, context: &mut Context) -> Attempt<Outcome> {
    prove(case, context, MOST_RULES_FOR_FLOWS, &[Precision::RealCounts, Precision::IntegerFlow])
}

fn prove(case: &mut Case, context: &mut Context, most_rules: usize, ladder: &[Precision]) -> Attempt<Outcome> {
    // With layers, the final stages would be the terminal configurations, which have been tried.
    let Termination::Cycle(rules) = case.termination(context)?.clone() else { return Ok(Outcome::Passed) };
    for is_eager in [false, true].into_iter().filter(|_| case.protocol.rules.len() <= most_rules) {
        context.enter(Phase::Stages);
        let (queries, reason) = match stages::build(context, &mut case.reach, ladder, is_eager)? {
            Built::Stuck(query, witness) => {
                let goal = query.goal;
                (
                    vec![query],
                    witness.map_or(Reason::Undecided { goal }, |witness| Reason::NotExcluded { goal, witness }),
                )
            }
            Built::Complete(graph) => {
                let endings = Endings::Stages(graph.stages);
                let queries = obligations(case.net, &case.reach.unreachable, &endings)?;
                match case.first_open(context, &queries, ladder, case.budget)? {
                    None => return case.conclude(context, endings, graph.examples),
                    Some(Reason::NotExcluded { goal: Goal::Disagreement, .. }) if !is_eager => continue,
                    Some(reason) => (queries, reason),
                }
            }
        };
        let found = hunt(case, context, &queries, Coverage::SomeFaults, &reason, ladder)?;
        return Ok(found.map_or(Outcome::Open(vec![Reason::Cycle { rules }, reason]), Outcome::Refuted));
    }
    Ok(Outcome::Passed)
}
