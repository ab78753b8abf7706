//! Random runs: one with a trace, or many with statistics.

use super::request::{Request, Result, bad};
use crate::model::{Configuration, Measure, Protocol, limits};
use crate::simulate::{
    Ending, Endings, Judge, MOST_ROWS, Outcome, Referee, Scheduler, Series, Simulator, Summary, Target, Trace,
    csv_with_endings, margin, scaled_on_its_side, side,
};
use crate::syntax::{Diagnostic, grouped};
use serde::{Deserialize, Serialize};

const DEFAULT_TIME: f64 = 1_000.0;
const LONGEST_TIME: f64 = 1e18;
const MOST_RUNS: u32 = 1_000_000;
/// Steps or batches between two reports.
const REPORT_EVERY: u32 = 20_000;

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
    /// What `settled` and the mean times are the time until.
    pub measure: Measure,
    /// Whether the protocol has rates, so that all times are in the units of its model.
    pub has_rates: bool,
    /// The CSV of the request's `series`.
    pub series: Option<String>,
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
    series: Option<Series>,
}

impl Tally {
    fn progress(&self, time: f64) -> Simulating {
        Simulating { done: self.done, total: self.total, time, trace: self.trace.clone() }
    }

    fn begin(&mut self, run: u32, start: &Configuration, has_trace: bool) {
        self.trace = has_trace.then(Trace::default);
        self.trace.iter_mut().for_each(|trace| trace.offer(0.0, start));
        self.series.iter_mut().for_each(|series| series.begin(run + 1, &self.input, start));
    }

    fn see(&mut self, simulator: &Simulator) {
        self.trace.iter_mut().for_each(|trace| trace.offer(simulator.time(), &simulator.configuration));
        self.series.iter_mut().for_each(|series| series.see(simulator.time(), &simulator.configuration));
        simulator.stride.set(self.stride());
    }

    /// A batch that ran past a time of the series would leave it with a value from before.
    fn stride(&self) -> f64 {
        self.series.as_ref().map_or(0.0, |series| series.step)
    }

    fn has_too_many_rows(&self) -> bool {
        self.series.as_ref().is_some_and(Series::is_too_large)
    }

    fn add(&mut self, outcome: Outcome, ending: Ending, last: Configuration) {
        self.series.iter_mut().for_each(|series| series.end(outcome.time, outcome.silent));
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
        let Runs { simulation, endings, has_outputs, measure, .. } = &mut result;
        if !self.outcomes.is_empty() {
            let summary = Summary::of(self.agents, self.input.clone(), &self.outcomes);
            simulation.summaries.push(if *has_outputs { summary } else { Summary { no_consensus: 0, ..summary } });
            endings.push(Endings { margin: margin(&self.outcomes), ..self.endings.clone() });
        }
        let symbols: Vec<_> = simulation.symbols.iter().map(String::as_str).collect();
        simulation.csv = csv_with_endings(&symbols, &simulation.summaries, endings, *measure == Measure::Until);
        result
    }
}

/// The observer hears of the run at hand now and then, and without one after each run.
fn run_all(request: &Request, observer: &mut dyn FnMut(&Tally, Option<&Simulator>)) -> Result<Runs> {
    let (protocol, chances, _) = request.protocol_with_chances()?;
    let time = request.time.unwrap_or(DEFAULT_TIME);
    let runs = request.runs.unwrap_or(1);
    if !(0.0..=LONGEST_TIME).contains(&time) {
        return Err(bad("time", "The time limit must be from 0 to 10^18."));
    }
    if !(1..=MOST_RUNS).contains(&runs) {
        return Err(bad("runs", "The number of runs must be from 1 to 1,000,000."));
    }
    let starts = starts(request, &protocol)?;
    let scheduler = Scheduler::with_chances(&protocol, &chances);
    if !starts.iter().all(|start| scheduler.has_usable_rates(start.1.agents())) {
        return Err(bad("input", "With so many agents, the rates pass the range of floats. Give a larger `volume`."));
    }
    let until = request.target(&protocol)?;
    let judge = Judge::new(&protocol);
    let measure = if until.is_some() { Measure::Until } else { protocol.measure() };
    let result = Runs { measure, has_rates: chances.are_rates(), ..no_runs(request, &protocol, &starts) };
    let total = starts.len() as u64 * u64::from(runs);
    let mut tally = Tally { result, total, series: series(request, &protocol)?, ..Tally::default() };

    let mut rounds = 0u32;
    for (input, start) in starts {
        tally.agents = start.agents();
        tally.input = input.clone();
        tally.endings = Endings { expected: side(&protocol, &input).1, ..Endings::default() };
        let target = until.as_ref().map(|until| Target::new(&protocol, until, &input));
        for run in 0..runs {
            let mut simulator = Simulator::new(&scheduler, start.clone(), request.seed, run.into());
            simulator.target = target.as_ref();
            simulator.stride.set(tally.stride());
            let mut referee = Referee::new(&judge, &input, &start, target.as_ref(), request.until_stable);
            tally.begin(run, &start, request.trace);
            let outcome = simulator.run_while(if referee.is_reached { 0.0 } else { time }, &mut |simulator| {
                tally.see(simulator);
                rounds = (rounds + 1) % REPORT_EVERY;
                if rounds == 0 {
                    observer(&tally, Some(simulator));
                }
                referee.lets_go_on(simulator) && !tally.has_too_many_rows()
            });
            let (outcome, ending) = referee.conclude(outcome, &simulator.configuration);
            tally.add(outcome, ending, simulator.configuration);
            if tally.has_too_many_rows() {
                return Err(too_many_rows());
            }
            observer(&tally, None);
        }
        tally.result = tally.summed_up();
        tally.outcomes.clear();
    }
    tally.result.simulation.trace = tally.trace;
    tally.result.series = tally.series.map(|series| series.csv().ok_or_else(too_many_rows)).transpose()?;
    Ok(tally.result)
}

fn series(request: &Request, protocol: &Protocol) -> Result<Option<Series>> {
    if request.every.is_some_and(|every| !(every.is_finite() && every > 0.0)) {
        return Err(bad("every", "The time between two rows must be a positive number."));
    }
    let quantities = request.series.as_ref().map(|lists| request.questions(protocol).quantities(lists, "trace"));
    Ok(quantities.transpose().map_err(|error| vec![error])?.map(|quantities| Series::new(quantities, request.every)))
}

fn too_many_rows() -> Vec<Diagnostic> {
    let advice = "Follow fewer sums, make fewer runs, or choose a longer time between two rows.";
    bad("trace", format!("The trace has more than {} rows. {advice}", grouped(MOST_ROWS)))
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
    if protocol.inputs.is_empty() && request.sizes.iter().any(|&agents| agents != protocol.population(&input)) {
        return Err(bad("sizes", "The protocol has no inputs, so its leaders are its one population."));
    }
    let inputs =
        request.sizes.iter().map(|agents| scaled_on_its_side(protocol, &input, agents - protocol.leaders.len() as u64));
    Ok(inputs.chain(request.sizes.is_empty().then(|| input.clone())).collect())
}
