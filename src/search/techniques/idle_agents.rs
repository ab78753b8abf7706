//! Proves an `always` formula by exploring, where all but a few agents are idle. `certificate/idle.rs` has the argument.

use crate::certificate::idle::{Projection, busier_input};
use crate::certificate::induction::invariant;
use crate::certificate::{Lemma, Precision, Test};
use crate::model::{Order, State};
use crate::search::context::{Context, Phase};
use crate::search::outcome::{Attempt, Outcome};
use crate::search::precisions::ALL_PRECISIONS;
use crate::search::problem::Problem;
use crate::search::reach::Exclusion;
use crate::search::{limits, silence};

pub fn attempt(problem: &mut Problem, context: &mut Context) -> Attempt<Outcome> {
    if !problem.allows_version_2() {
        return Ok(Outcome::NEEDS_VERSION_2);
    }
    if !problem.has_open_safety(context)? {
        return Ok(Outcome::NEEDS_OPEN_SAFETY);
    }
    context.enter(Phase::Safety);
    let protocol = problem.protocol;
    let mut idle = crowded_inputs(problem, context)?;
    if idle.is_empty() {
        return Ok(Outcome::Skipped("no input can have any number of agents"));
    }
    for _ in 0..limits::FURTHER_IDLE_STATES {
        let Some(agents) = busy_agents(problem, context, &idle)? else { break };
        let mut projection = Projection::new(problem.net, &idle)?;
        let left = context.effort_left().map_or(usize::MAX, |left| left.try_into().unwrap_or(usize::MAX));
        let room = projection.room.min(left);
        projection.room = room;
        let explored = explore(&mut projection, agents);
        context.spend((room - projection.room) as u64 * limits::WORK_FOR_A_BUSY_AGENT)?;
        match explored {
            Explored::All => {
                let evidence = problem.reach.evidence(&busier_input(protocol, &idle, agents)?).cloned();
                let Some(evidence) = evidence else { break };
                let always = invariant(protocol, &Test::All(Vec::new()), true)?;
                problem.reach.assume(Lemma::Idle { states: idle, agents, evidence }, always);
                return silence::prove(problem, context, ALL_PRECISIONS, problem.budget);
            }
            Explored::Crowded(state) => idle.insert(idle.partition_point(|&other| other < state), state),
            Explored::InVain => break,
        }
    }
    Ok(Outcome::Inconclusive("the formula could not be shown without the idle agents"))
}

enum Explored {
    All,
    /// The state seems to hold any number of agents.
    Crowded(State),
    InVain,
}

/// A first look with little room finds the states that fill up.
fn explore(projection: &mut Projection, agents: u64) -> Explored {
    let spare = projection.room.saturating_sub(limits::ROOM_FOR_FINDING_IDLE_STATES);
    projection.room -= spare;
    let first = projection.check(agents);
    projection.room += spare;
    let fullest = (0..).map(State).zip(projection.peaks.iter().copied()).max_by_key(|entry| entry.1);
    match fullest {
        _ if first.is_ok() => Explored::All,
        Some((state, peak)) if peak > limits::AGENTS_OF_A_BUSY_STATE => Explored::Crowded(state),
        _ if projection.check(agents).is_ok() => Explored::All,
        _ => Explored::InVain,
    }
}

/// The starting states that may get more than a few agents.
fn crowded_inputs(problem: &mut Problem, context: &mut Context) -> Attempt<Vec<State>> {
    let protocol = problem.protocol;
    let mut idle: Vec<State> = Vec::new();
    loop {
        let query = busier_input(protocol, &idle, limits::BUSY_AGENTS)?;
        let Exclusion::Open(witness) =
            problem.reach.exclude(context, &query, &[Precision::IntegerCounts], problem.budget)?
        else {
            idle.order();
            return Ok(idle);
        };
        let busy = protocol.inputs.iter().zip(&witness.input).filter(|entry| !idle.contains(&entry.0.state));
        let Some((symbol, _)) = busy.max_by_key(|entry| entry.1) else { return Ok(Vec::new()) };
        idle.push(symbol.state);
    }
}

/// The most agents that an input starts outside the idle states.
fn busy_agents(problem: &mut Problem, context: &mut Context, idle: &[State]) -> Attempt<Option<u64>> {
    for agents in 0..=limits::BUSY_AGENTS {
        let query = busier_input(problem.protocol, idle, agents)?;
        if let Exclusion::Excluded =
            problem.reach.exclude(context, &query, &[Precision::IntegerCounts], problem.budget)?
        {
            return Ok(Some(agents));
        }
    }
    Ok(None)
}
