//! Random runs: one with a trace, or many with statistics.

use super::{Job, Request, bad};
use crate::model::{Configuration, limits};
use crate::simulate::{Outcome, Scheduler, Simulator, Summary, Trace, csv, scaled};
use serde::{Deserialize, Serialize};

const DEFAULT_TIME: f64 = 1_000.0;
const LONGEST_TIME: f64 = 1e18;
const MOST_RUNS: u32 = 1_000_000;
/// Steps or batches between two reports.
const REPORT_EVERY: u32 = 20_000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Simulating {
    /// The runs that have ended, and all that are to be made.
    pub done: u64,
    pub total: u64,
    pub time: f64,
    pub trace: Option<Trace>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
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

/// Progress, with what a job that is stopped now has to show.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Simulated {
    pub progress: Simulating,
    /// Of the runs that have ended. While none has, it has no outcome, and `last` is where the first run has got to.
    pub partial: Simulation,
}

pub fn simulate(request: &Request, observer: &mut dyn FnMut(Simulating)) -> Job<Simulation> {
    run_all(request, &mut |tally, current| {
        if let Some(simulator) = current {
            observer(tally.progress(simulator.time()));
        }
    })
}

/// Summing up the runs takes time, so the observer is only offered a report, and calls for it if it wants one.
pub fn simulate_in_full(request: &Request, observer: &mut dyn FnMut(&dyn Fn() -> Simulated)) -> Job<Simulation> {
    run_all(request, &mut |tally, current| {
        observer(&|| {
            let mut partial = tally.summed_up();
            if let (None, Some(simulator)) = (partial.outcome, current) {
                partial.last.clone_from(&simulator.configuration.0);
            }
            Simulated { progress: tally.progress(current.map_or(0.0, Simulator::time)), partial }
        })
    })
}

/// The runs so far.
#[derive(Default)]
struct Tally {
    /// With the summaries of the sizes that are complete.
    result: Simulation,
    /// The agents, the input and the outcomes of the size at hand.
    agents: u64,
    input: Vec<u64>,
    outcomes: Vec<Outcome>,
    done: u64,
    total: u64,
    trace: Option<Trace>,
}

impl Tally {
    fn progress(&self, time: f64) -> Simulating {
        Simulating { done: self.done, total: self.total, time, trace: self.trace.clone() }
    }

    fn summary(&self) -> Option<Summary> {
        (!self.outcomes.is_empty()).then(|| Summary::of(self.agents, self.input.clone(), &self.outcomes))
    }

    fn summed_up(&self) -> Simulation {
        let mut result = self.result.clone();
        result.summaries.extend(self.summary());
        result.csv = csv(&result.symbols.iter().map(String::as_str).collect::<Vec<_>>(), &result.summaries);
        result
    }
}

/// The observer hears of the run at hand now and then, and without one after each run.
fn run_all(request: &Request, observer: &mut dyn FnMut(&Tally, Option<&Simulator>)) -> Job<Simulation> {
    let protocol = request.protocol()?.0;
    let (time, runs) = (request.time.unwrap_or(DEFAULT_TIME), request.runs.unwrap_or(1));
    if !(0.0..=LONGEST_TIME).contains(&time) {
        return Err(bad("time", "The parallel time must be from 0 to 10^18."));
    }
    if !(1..=MOST_RUNS).contains(&runs) {
        return Err(bad("runs", "The number of runs must be from 1 to 1,000,000."));
    }
    let starts = starts(request, &protocol)?;
    let scheduler = Scheduler::new(&protocol);
    let mut tally = Tally { total: starts.len() as u64 * u64::from(runs), ..Tally::default() };
    tally.result.states = protocol.states.iter().map(|state| state.name.clone()).collect();
    tally.result.symbols = protocol.inputs.iter().map(|symbol| symbol.name.clone()).collect();
    if request.start.is_none() && starts.iter().any(|start| protocol.admits(&start.0) != Ok(true)) {
        tally.result.warnings.push("The precondition excludes an input that was simulated.".into());
    }

    let mut rounds = 0u32;
    for (input, start) in starts {
        (tally.agents, tally.input) = (start.agents(), input);
        for run in 0..runs {
            let mut simulator = Simulator::new(&scheduler, start.clone(), request.seed, run.into());
            tally.trace = request.trace.then(Trace::default);
            tally.trace.iter_mut().for_each(|trace| trace.offer(0.0, &start));
            let outcome = simulator.run(time, &mut |simulator| {
                tally.trace.iter_mut().for_each(|trace| trace.offer(simulator.time(), &simulator.configuration));
                rounds = (rounds + 1) % REPORT_EVERY;
                if rounds == 0 {
                    observer(&tally, Some(simulator));
                }
            });
            tally.trace.iter_mut().for_each(|trace| trace.finish(outcome.time, &simulator.configuration));
            (tally.result.last, tally.result.outcome) = (simulator.configuration.0, Some(outcome));
            tally.outcomes.push(outcome);
            tally.done += 1;
            observer(&tally, None);
        }
        let summary = tally.summary();
        tally.result.summaries.extend(summary);
        tally.outcomes.clear();
    }
    let result = tally.summed_up();
    Ok(Simulation { trace: tally.trace, ..result })
}

/// Each input to run, with its configuration.
fn starts(request: &Request, protocol: &crate::model::Protocol) -> Job<Vec<(Vec<u64>, Configuration)>> {
    let is_population = |agents: u64| (2.max(protocol.leaders.len() as u64)..=limits::AGENTS).contains(&agents);
    if let Some(counts) = &request.start {
        if counts.len() != protocol.states.len()
            || !is_population(counts.iter().fold(0, |sum, &count| count.saturating_add(sum)))
        {
            return Err(bad("start", "A configuration needs a count for each state, and from 2 to 10^15 agents."));
        }
        return Ok(vec![(vec![0; protocol.inputs.len()], Configuration(counts.clone()))]);
    }
    let input = request.input(protocol)?;
    if request.sizes.len() > 100 || !request.sizes.iter().all(|&agents| is_population(agents)) {
        return Err(bad("sizes", "Give at most 100 population sizes, each from 2 to 10^15."));
    }
    let inputs = request.sizes.iter().map(|agents| scaled(&input, agents - protocol.leaders.len() as u64));
    let inputs = inputs.chain(request.sizes.is_empty().then(|| input.clone()));
    Ok(inputs.map(|input| (input.clone(), protocol.initial(&input))).collect())
}
