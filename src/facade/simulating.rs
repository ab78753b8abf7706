//! Random runs: one with a trace, or many with statistics.

use super::request::{Request, Result, bad};
use crate::model::{Configuration, Protocol, limits};
use crate::simulate::{
    Ending, Endings, Judge, Outcome, Scheduler, Simulator, Summary, Trace, csv_with_endings, margin,
    scaled_on_its_side, side,
};
use crate::syntax::grouped;
use serde::{Deserialize, Serialize};

const DEFAULT_TIME: f64 = 1_000.0;
const LONGEST_TIME: f64 = 1e18;
const MOST_RUNS: u32 = 1_000_000;
/// Steps or batches between two reports.
const REPORT_EVERY: u32 = 20_000;
/// Steps or batches before a run is first asked whether it is stable. The gaps then double.
const FIRST_LOOK: u64 = 64;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Simulating {
    /// The runs that have ended, and all that are to be made.
    pub done: u64,
    pub total: u64,
    pub time: f64,
    pub trace: Option<Trace>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Simulation {
    pub states: Vec<String>,
    pub symbols: Vec<String>,
    /// Of the last run.
    pub last: Vec<u64>,
    pub outcome: Option<Outcome>,
    pub trace: Option<Trace>,
    /// One for each population size.
    pub summaries: Vec<Summary>,
    pub csv: String,
    pub warnings: Vec<String>,
}

/// A simulation, with what its runs came to for certain.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Runs {
    pub simulation: Simulation,
    /// Of the last run.
    pub ending: Option<Ending>,
    /// One for each summary.
    pub endings: Vec<Endings>,
    /// Whether the claim is about outputs, and whether it has goals.
    pub has_outputs: bool,
    pub has_goals: bool,
}

/// Progress, with what a job that is stopped now has to show.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Simulated {
    pub progress: Simulating,
    /// Of the runs that have ended. While none has, it has no outcome, and `last` is where the first run has got to.
    pub partial: Runs,
}

impl Request {
    /// Makes random runs. Summing them up takes time, so the observer is only offered a report, and calls for it if it
    /// wants one.
    pub fn simulate(&self, observer: &mut dyn FnMut(&dyn Fn() -> Simulated)) -> Result<Runs> {
        run_all(self, &mut |tally, current| {
            observer(&|| {
                let mut partial = tally.summed_up();
                if let (None, Some(simulator)) = (partial.simulation.outcome, current) {
                    partial.simulation.last.clone_from(&simulator.configuration.0);
                }
                Simulated { progress: tally.progress(current.map_or(0.0, Simulator::time)), partial }
            })
        })
    }

    /// Like [`Self::simulate`], for an observer that hears only how far the run at hand is.
    pub(crate) fn simulate_plainly(&self, observer: &mut dyn FnMut(Simulating)) -> Result<Simulation> {
        let runs = run_all(self, &mut |tally, current| {
            if let Some(simulator) = current {
                observer(tally.progress(simulator.time()));
            }
        });
        runs.map(|runs| runs.simulation)
    }
}

/// The runs so far.
#[derive(Default)]
struct Tally {
    /// With the summaries of the sizes that are complete.
    result: Runs,
    /// The agents, the input, the outcomes and the endings of the size at hand.
    agents: u64,
    input: Vec<u64>,
    outcomes: Vec<Outcome>,
    endings: Endings,
    done: u64,
    total: u64,
    trace: Option<Trace>,
}

impl Tally {
    fn progress(&self, time: f64) -> Simulating {
        Simulating { done: self.done, total: self.total, time, trace: self.trace.clone() }
    }

    fn add(&mut self, outcome: Outcome, ending: Ending, last: Configuration) {
        self.trace.iter_mut().for_each(|trace| trace.finish(outcome.time, &last));
        self.result.simulation.last = last.0;
        self.result.simulation.outcome = Some(outcome);
        self.result.ending = Some(ending);
        self.outcomes.push(outcome);
        self.endings.add(ending);
        self.done += 1;
    }

    fn summed_up(&self) -> Runs {
        let mut result = self.result.clone();
        let Runs { simulation, endings, has_outputs, .. } = &mut result;
        if !self.outcomes.is_empty() {
            let summary = Summary::of(self.agents, self.input.clone(), &self.outcomes);
            simulation.summaries.push(if *has_outputs { summary } else { Summary { no_consensus: 0, ..summary } });
            endings.push(Endings { margin: margin(&self.outcomes), ..self.endings.clone() });
        }
        let symbols: Vec<_> = simulation.symbols.iter().map(String::as_str).collect();
        simulation.csv = csv_with_endings(&symbols, &simulation.summaries, endings);
        result
    }
}

/// The observer hears of the run at hand now and then, and without one after each run.
fn run_all(request: &Request, observer: &mut dyn FnMut(&Tally, Option<&Simulator>)) -> Result<Runs> {
    let (protocol, chances, _) = request.protocol_with_chances()?;
    let time = request.time.unwrap_or(DEFAULT_TIME);
    let runs = request.runs.unwrap_or(1);
    if !(0.0..=LONGEST_TIME).contains(&time) {
        return Err(bad("time", "The parallel time must be from 0 to 10^18."));
    }
    if !(1..=MOST_RUNS).contains(&runs) {
        return Err(bad("runs", "The number of runs must be from 1 to 1,000,000."));
    }
    let starts = starts(request, &protocol)?;
    let scheduler = Scheduler::with_chances(&protocol, &chances);
    let judge = Judge::new(&protocol);
    let result = no_runs(request, &protocol, &starts);
    let mut tally = Tally { result, total: starts.len() as u64 * u64::from(runs), ..Tally::default() };

    let mut rounds = 0u32;
    for (input, start) in starts {
        tally.agents = start.agents();
        tally.input = input.clone();
        tally.endings = Endings { expected: side(&protocol, &input).1, ..Endings::default() };
        for run in 0..runs {
            let mut simulator = Simulator::new(&scheduler, start.clone(), request.seed, run.into());
            let mut watch = judge.watch(&input, &start);
            let mut steps = 0u64;
            tally.trace = request.trace.then(Trace::default);
            tally.trace.iter_mut().for_each(|trace| trace.offer(0.0, &start));
            let outcome = simulator.run_while(time, &mut |simulator| {
                tally.trace.iter_mut().for_each(|trace| trace.offer(simulator.time(), &simulator.configuration));
                if tally.result.has_goals {
                    watch.see(simulator.time(), &simulator.configuration);
                }
                rounds = (rounds + 1) % REPORT_EVERY;
                steps += 1;
                if rounds == 0 {
                    observer(&tally, Some(simulator));
                }
                let is_due = request.until_stable && steps >= FIRST_LOOK && steps.is_power_of_two();
                !is_due || watch.ending(&simulator.configuration, false) == Ending::CutOff
            });
            let ending = watch.ending(&simulator.configuration, outcome.silent);
            tally.add(under_claim(&protocol, outcome, ending, watch.goal_since), ending, simulator.configuration);
            observer(&tally, None);
        }
        tally.result = tally.summed_up();
        tally.outcomes.clear();
    }
    tally.result.simulation.trace = tally.trace;
    Ok(tally.result)
}

/// The simulator knows only of outputs. A run has settled once the whole claim is met, and never if it is certain not to be.
fn under_claim(protocol: &Protocol, outcome: Outcome, ending: Ending, goal_since: Option<f64>) -> Outcome {
    let (output, agreed) = match protocol.claims_consensus() {
        true => (outcome.output, outcome.settled),
        false => (None, protocol.eventually.is_some().then_some(0.0)),
    };
    let settled = agreed.zip(goal_since).map(|(agreed, met)| agreed.max(met));
    Outcome {
        output,
        settled: settled.filter(|_| !matches!(ending, Ending::NoConsensus | Ending::GoalMissed)),
        ..outcome
    }
}

/// The result before the first run, with the warnings about the inputs.
fn no_runs(request: &Request, protocol: &Protocol, starts: &[(Vec<u64>, Configuration)]) -> Runs {
    let mut warnings = Vec::new();
    if request.start.is_none() && starts.iter().any(|start| protocol.admits(&start.0) != Ok(true)) {
        warnings.push("The precondition excludes an input that was simulated.".into());
    }
    let given = request.input_counts(protocol).ok().and_then(|input| side(protocol, &input).1);
    let crossed = starts.iter().filter(|start| given.is_some() && side(protocol, &start.0).1 != given);
    let sizes: Vec<_> = crossed.map(|start| grouped(start.1.agents())).collect();
    if let (Some(value), false) = (given, sizes.is_empty()) {
        warnings.push(format!(
            "The predicate is {value} on the given input, but no such input was found with {} agents.",
            sizes.join(" or ")
        ));
    }
    let simulation = Simulation {
        states: protocol.states.iter().map(|state| state.name.clone()).collect(),
        symbols: protocol.inputs.iter().map(|symbol| symbol.name.clone()).collect(),
        warnings,
        ..Simulation::default()
    };
    let has_goals = protocol.has_goals();
    Runs { simulation, has_outputs: protocol.claims_consensus(), has_goals, ..Runs::default() }
}

fn is_population(protocol: &Protocol, agents: u64) -> bool {
    (2.max(protocol.leaders.len() as u64)..=limits::AGENTS).contains(&agents)
}

/// Each input to run, with its configuration.
fn starts(request: &Request, protocol: &Protocol) -> Result<Vec<(Vec<u64>, Configuration)>> {
    if let Some(counts) = &request.start {
        if counts.len() != protocol.states.len()
            || !is_population(protocol, counts.iter().fold(0, |sum, &count| count.saturating_add(sum)))
        {
            return Err(bad("start", "A configuration needs a count for each state, and from 2 to 10^15 agents."));
        }
        let input = request.input_counts(protocol).unwrap_or_else(|_| vec![0; protocol.inputs.len()]);
        return Ok(vec![(input, Configuration(counts.clone()))]);
    }
    Ok(inputs_of_sizes(request, protocol)?.into_iter().map(|input| (input.clone(), protocol.initial(&input))).collect())
}

/// The request's input, scaled to each of its sizes if it has any.
pub(super) fn inputs_of_sizes(request: &Request, protocol: &Protocol) -> Result<Vec<Vec<u64>>> {
    let input = request.input_counts(protocol)?;
    if request.sizes.len() > 100 || !request.sizes.iter().all(|&agents| is_population(protocol, agents)) {
        return Err(bad("sizes", "Give at most 100 population sizes, each from 2 to 10^15."));
    }
    let inputs =
        request.sizes.iter().map(|agents| scaled_on_its_side(protocol, &input, agents - protocol.leaders.len() as u64));
    Ok(inputs.chain(request.sizes.is_empty().then(|| input.clone())).collect())
}
