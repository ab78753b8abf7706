//! Finds out whether the precondition, or a lack of inputs, bounds the number of agents.

use super::context::Context;
use super::limits;
use super::options::{Options, Scope};
use super::outcome::Attempt;
use super::problem::Problem;
use super::reach::Exclusion;
use crate::certificate::exhaustion::larger_input;
use crate::certificate::{Evidence, Precision};
use crate::explore::Moves;
use crate::model::Net;

/// A number of agents that no admitted input exceeds, with the evidence for that.
pub fn of_protocol(net: &Net, context: &mut Context) -> Option<(u64, Evidence)> {
    let moves = Moves::new(net.protocol);
    let mut problem = Problem::new(net, &moves, Options::bounded(Scope::Everything { effort: 1 }), &[]);
    let agents = largest_input(&mut problem, context).ok()??;
    Some((agents, problem.reach.evidence(&larger_input(net.protocol, agents).ok()?)?.clone()))
}

/// The number of agents in the largest admitted input, if the solver shows that there is one.
pub fn largest_input(problem: &mut Problem, context: &mut Context) -> Attempt<Option<u64>> {
    let protocol = problem.protocol;
    if !problem.allows_version_2() || protocol.precondition.is_none() && !protocol.inputs.is_empty() {
        return Ok(None);
    }
    let budget = problem.budget;
    let mut ask = |agents: u64| -> Attempt<Exclusion> {
        problem.reach.exclude(context, &larger_input(protocol, agents)?, &[Precision::IntegerCounts], budget)
    };
    if !matches!(ask(limits::AGENTS_FOR_EXHAUSTION)?, Exclusion::Excluded) {
        return Ok(None);
    }

    // All inputs often have one size, so every other question is about the largest that has been seen.
    let mut least = 1;
    let mut most = limits::AGENTS_FOR_EXHAUSTION;
    let mut is_bisecting = false;
    while least < most {
        let agents = if is_bisecting { (least + most) / 2 } else { least };
        match ask(agents)? {
            Exclusion::Excluded => most = agents,
            Exclusion::Open(witness) => least = protocol.population(&witness.input),
            Exclusion::Undecided => break,
        }
        is_bisecting = !is_bisecting && agents > 1;
    }
    Ok(Some(most))
}
