//! Checks one input, or all up to a size.

use super::request::{Request, Result, bad};
use crate::explore::{Allowance, Ending, Explored, Moves, Stop, Sweep, check_input, sweep};
use crate::model::{Protocol, limits};
use crate::report::Failing;
use crate::report::verification::Verdict;
use crate::syntax::{counted, print};
use serde::{Deserialize, Serialize};

const DEFAULT_MEGABYTES: u32 = 512;
/// Growing a table holds two copies for a moment, and a module has 4 GiB at most.
const MOST_MEGABYTES: u32 = 1_536;
const MOST_DRAWN: usize = 120;

/// The agents of the size at hand, and the configurations seen so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Exploring {
    pub agents: u64,
    pub configurations: u64,
}

/// All that one input reaches. Node 0 is the input.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct ReachabilityGraph {
    pub nodes: Vec<ReachedConfiguration>,
    pub edges: Vec<(usize, usize)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ReachedConfiguration {
    /// The occupied states.
    pub counts: Vec<(String, u64)>,
    /// Present if it lies in a bottom component.
    pub ending: Option<Ending>,
    /// Whether a goal can be missed from here.
    pub misses_goal: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Exploration {
    /// `verified` speaks only of the inputs that were asked for.
    pub verdict: Verdict,
    pub summary: String,
    pub configurations: u64,
    pub output: Option<bool>,
    pub correct_up_to: Option<u64>,
    pub counterexample: Option<Failing>,
    /// Of one input, if it is small enough to draw.
    pub graph: Option<ReachabilityGraph>,
}

/// In megabytes, and as an allowance.
pub(super) fn memory_budget(request: &Request) -> Result<(u32, Allowance)> {
    match request.megabytes.unwrap_or(DEFAULT_MEGABYTES) {
        megabytes @ 1..=MOST_MEGABYTES => {
            Ok((megabytes, Allowance { bytes: (megabytes as usize) << 20, work: u64::MAX }))
        }
        _ => Err(bad("memory", format!("The memory budget must be from 1 to {MOST_MEGABYTES} MB."))),
    }
}

pub(super) fn stopped(stop: Stop, megabytes: u32) -> String {
    match stop {
        Stop::Overflow => "A formula's value does not fit into 128 bits.".into(),
        Stop::Memory => format!("The memory budget of {megabytes} MB ran out."),
        Stop::Work => "It would take too long.".into(),
    }
}

impl Request {
    /// Follows every run of `input`, or of all inputs with `up_to` agents. It needs no solver, and proves nothing of others.
    pub fn explore(&self, observer: &mut dyn FnMut(Exploring)) -> Result<Exploration> {
        let protocol = self.protocol()?.0;
        let moves = Moves::new(&protocol);
        let (megabytes, mut allowance) = memory_budget(self)?;
        let stopped = |stop: Stop| stopped(stop, megabytes);
        let mut result = Exploration::default();
        let counterexample = if self.input.is_some() {
            let input = self.input_counts(&protocol)?;
            let agents = protocol.population(&input);
            match check_input(&moves, &input, &mut allowance, &mut |seen| {
                observer(Exploring { agents, configurations: seen as u64 })
            }) {
                Err(stop) => return Ok(Exploration { summary: stopped(stop), ..result }),
                Ok(judgement) => {
                    result.verdict = Verdict::Verified;
                    result.configurations = judgement.configurations as u64;
                    result.output = judgement.output;
                    result.summary = describe(&protocol, &input, &result);
                    result.graph = (judgement.configurations <= MOST_DRAWN)
                        .then(|| draw(&moves, &input, &mut allowance))
                        .flatten();
                    judgement.counterexample
                }
            }
        } else {
            if !(2..=limits::AGENTS).contains(&self.up_to) {
                return Err(bad("size", "The largest size to check must be at least 2 agents, and at most 10^15."));
            }
            let mut done = Sweep::default();
            sweep(&moves, &mut done, self.up_to, &mut allowance, &mut |agents, configurations| {
                observer(Exploring { agents, configurations })
            });
            result.configurations = done.configurations;
            result.correct_up_to = Some(done.correct_up_to);
            let seen = counted(done.configurations, "configuration");
            let size = counted(done.correct_up_to, "agent");
            result.summary = format!(
                "{}All inputs with up to {size} are correct ({seen} explored).",
                done.stopped.map_or(String::new(), |stop| stopped(stop) + " ")
            );
            if done.inputs == 0 && done.stopped.is_none() {
                result.summary = format!("No admitted input has {size} or fewer, so nothing was explored.");
            }
            result.verdict = if done.stopped.is_none() { Verdict::Verified } else { Verdict::Unknown };
            done.counterexample
        };
        if let Some(failing) = counterexample.map(|found| Failing::of(&protocol, &found)) {
            result.verdict = Verdict::Refuted;
            result.summary = failing.text.clone();
            result.counterexample = Some(failing);
        }
        Ok(result)
    }
}

fn describe(protocol: &Protocol, input: &[u64], result: &Exploration) -> String {
    let shown = print::input(protocol, input);
    let seen = counted(result.configurations, "configuration");
    let what = match result.output {
        _ if protocol.admits(input) != Ok(true) => "The precondition excludes it, so nothing is claimed of it".into(),
        Some(output) if protocol.predicate.is_some() => {
            format!("Every fair run settles on {output}, as the predicate says")
        }
        Some(output) if protocol.claims_consensus() => format!("Every fair run settles on {output}"),
        _ => "Every fair run meets the goal".to_string(),
    };
    format!("The input {shown} reaches {seen}. {what}.")
}

fn draw(moves: &Moves, input: &[u64], allowance: &mut Allowance) -> Option<ReachabilityGraph> {
    let explored = Explored::on_input(moves, input, &moves.protocol.initial(input), allowance, &mut |_| {}).ok()?;
    let graph = &explored.graph;
    let nodes = 0..explored.graph.nodes() as u32;
    let named = |(state, count)| (moves.protocol.name(state).into(), count);
    let node = |node: u32| ReachedConfiguration {
        counts: graph.configuration(node).occupied().map(named).collect(),
        ending: explored.ending(node),
        misses_goal: explored.misses_goal(node),
    };
    let edges =
        nodes.clone().flat_map(|from| graph.successors(from).iter().map(move |&to| (from as usize, to as usize)));
    Some(ReachabilityGraph { edges: edges.collect(), nodes: nodes.map(node).collect() })
}
