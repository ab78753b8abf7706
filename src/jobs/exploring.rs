//! Checks one input, or all up to a size.

use super::{Job, Request, bad};
use crate::explore::{Allowance, Ending, Explored, Moves, Stop, Sweep, check_input, sweep};
use crate::model::{Protocol, limits};
use crate::report::{Answer, Failing};
use crate::syntax::{counted, print};
use serde::{Deserialize, Serialize};

const DEFAULT_MEGABYTES: u32 = 512;
/// Growing a table holds two copies for a moment, and a module has 4 GiB at most.
const MOST_MEGABYTES: u32 = 1_536;
const MOST_DRAWN: usize = 120;

/// The agents of the size at hand, and the configurations seen so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Exploring {
    pub agents: u64,
    pub configurations: u64,
}

/// A small reachability graph. Node 0 is the input.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Drawing {
    /// Each with its ending, if it lies in a bottom component, and whether a goal can be missed from there.
    pub nodes: Vec<(String, Option<Ending>, bool)>,
    pub edges: Vec<(usize, usize)>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Exploration {
    /// `verified` speaks only of the inputs that were asked for.
    pub verdict: Answer,
    pub summary: String,
    pub configurations: u64,
    pub output: Option<bool>,
    pub correct_up_to: Option<u64>,
    pub counterexample: Option<Failing>,
    pub drawing: Option<Drawing>,
}

/// In megabytes, and as an allowance.
pub(super) fn memory_budget(request: &Request) -> Job<(u32, Allowance)> {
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

pub fn explore(request: &Request, observer: &mut dyn FnMut(Exploring)) -> Job<Exploration> {
    let protocol = request.protocol()?.0;
    let (moves, (megabytes, mut allowance)) = (Moves::new(&protocol), memory_budget(request)?);
    let stopped = |stop: Stop| stopped(stop, megabytes);
    let mut result = Exploration::default();
    let counterexample = if request.input.is_some() {
        let input = request.input(&protocol)?;
        let agents = protocol.population(&input);
        match check_input(&moves, &input, &mut allowance, &mut |seen| {
            observer(Exploring { agents, configurations: seen as u64 })
        }) {
            Err(stop) => return Ok(Exploration { summary: stopped(stop), ..result }),
            Ok(judgement) => {
                (result.verdict, result.configurations, result.output) =
                    (Answer::Verified, judgement.configurations as u64, judgement.output);
                result.summary = describe(&protocol, &input, &result);
                result.drawing =
                    (judgement.configurations <= MOST_DRAWN).then(|| draw(&moves, &input, &mut allowance)).flatten();
                judgement.counterexample
            }
        }
    } else {
        if !(2..=limits::AGENTS).contains(&request.up_to) {
            return Err(bad("size", "The largest size to check must be at least 2 agents, and at most 10^15."));
        }
        let mut done = Sweep::default();
        sweep(&moves, &mut done, request.up_to, &mut allowance, &mut |agents, configurations| {
            observer(Exploring { agents, configurations })
        });
        (result.configurations, result.correct_up_to) = (done.configurations, Some(done.correct_up_to));
        let (seen, size) = (counted(done.configurations, "configuration"), counted(done.correct_up_to, "agent"));
        result.summary = format!(
            "{}All inputs with up to {size} are correct ({seen} explored).",
            done.stopped.map_or(String::new(), |stop| stopped(stop) + " ")
        );
        result.verdict = if done.stopped.is_none() { Answer::Verified } else { Answer::Unknown };
        done.counterexample
    };
    if let Some(failing) = counterexample.map(|found| Failing::of(&protocol, &found)) {
        (result.verdict, result.summary, result.counterexample) =
            (Answer::Refuted, failing.text.clone(), Some(failing));
    }
    Ok(result)
}

fn describe(protocol: &Protocol, input: &[u64], result: &Exploration) -> String {
    let (shown, seen) = (print::input(protocol, input), counted(result.configurations, "configuration"));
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

fn draw(moves: &Moves, input: &[u64], allowance: &mut Allowance) -> Option<Drawing> {
    let explored = Explored::on_input(moves, input, &moves.protocol.initial(input), allowance, &mut |_| {}).ok()?;
    let (graph, nodes) = (&explored.graph, 0..explored.graph.nodes() as u32);
    let node = |node: u32| {
        (
            print::configuration(moves.protocol, &graph.configuration(node)),
            explored.ending(node),
            explored.misses_goal(node),
        )
    };
    let edges =
        nodes.clone().flat_map(|from| graph.successors(from).iter().map(move |&to| (from as usize, to as usize)));
    Some(Drawing { edges: edges.collect(), nodes: nodes.map(node).collect() })
}
