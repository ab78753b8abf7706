//! One run, by hand or at random.

use super::bars::{bars, opinion};
use super::document::Subject;
use super::job::{Job, use_job};
use super::manual::{Start, by_hand};
use super::page::Page;
use super::plot::{MOST_SERIES, Series, plot};
use super::shared::{Same, Shared, use_shared};
use super::widgets::{alert, field, figure, hint, primary, row, short, stack, text, whole_number};
use crate::jobs::{Judged, Request, Simulated, Simulation};
use crate::model::{Configuration, Protocol};
use crate::simulate::Trace;
use crate::sorting::Arrange;
use crate::syntax::{print, read_count, read_input};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub subject: Subject,
    /// A point of a counterexample to go on from.
    pub start: Option<Same<Start>>,
    /// The current verdict, for its stage graph.
    pub verification: Option<Same<Judged>>,
}

/// The fields that all random runs share.
#[derive(Clone)]
pub struct Settings {
    pub seed: String,
    pub time: String,
}

impl Default for Settings {
    fn default() -> Self {
        Self { seed: "1".into(), time: "1000".into() }
    }
}

impl Shared<Settings> {
    pub fn fields(&self) -> Vec<Html> {
        let Settings { seed, time } = self.read().clone();
        vec![
            field("Seed", "narrow", &seed, self.on(|it, typed| it.seed = typed)),
            field("Time limit", "narrow", &time, self.on(|it, typed| it.time = typed)),
        ]
    }

    pub fn request(&self, base: &Request) -> Result<Request, String> {
        let Settings { seed, time } = &*self.read();
        let time = (time.trim().parse::<f64>().ok())
            .or_else(|| read_count(time.trim()).map(|time| time as f64))
            .filter(|time| time.is_finite())
            .ok_or("The time limit must be a number.")?;
        Ok(Request { seed: whole_number("The seed", seed)?, time: Some(time), ..base.clone() })
    }
}

pub type SimulationJob = Shared<Job<Simulation, Simulated>>;

/// A row of the fields with the buttons that start and stop the job, and below it what is wrong with the fields.
pub fn controls(
    label: &str,
    fields: Vec<Html>,
    job: &SimulationJob,
    page: &Page,
    request: Result<Request, String>,
) -> [Html; 2] {
    let problem = request.as_ref().err().map(|message| alert(message));
    let (runner, page) = (job.clone(), page.clone());
    let run = Callback::from(move |_| request.iter().for_each(|request| runner.start(&page, "simulate", request)));
    [row([fields, vec![primary(label, run), job.stop_button()]].concat()), problem.unwrap_or_default()]
}

#[derive(Default)]
struct Form {
    /// `None` until the user or a counterexample has chosen one.
    input: Option<String>,
    steps: Vec<crate::model::RuleId>,
}

#[component]
pub fn Simulator(Props { subject: Subject { page, preview }, start, verification }: &Props) -> Html {
    let (form, settings) = (use_shared(Form::default), use_shared(Settings::default));
    let job: SimulationJob = use_job((preview.clone(), start.clone()));
    let (reset, protocol) = (form.clone(), preview.protocol.clone());
    use_effect_with((preview.clone(), start.clone()), move |(_, start)| {
        reset.update(|form| match (start, protocol) {
            (Some(start), Some(protocol)) => {
                *form = Form { input: Some(print::input(&protocol, &start.input)), steps: start.steps.clone() }
            }
            (_, protocol) => {
                let fits = |input: &String| protocol.is_none_or(|protocol| read_input(&protocol, input).is_ok());
                *form = Form { input: form.input.take().filter(fits), steps: Vec::new() };
            }
        })
    });
    let Some(protocol) = &preview.protocol else { return Html::default() };
    let typed = form.read().input.clone().unwrap_or_else(|| preview.sample_input(5));
    let stale = job.clone();
    let retype = form.on(move |form, typed| {
        *form = Form { input: Some(typed), steps: Vec::new() };
        stale.clear();
    });
    let mut parts = vec![field("Input", "wide", &typed, retype)];
    let start = match read_input(protocol, &typed) {
        Ok(input) => Start { input, steps: form.read().steps.clone() },
        Err(message) => return stack([parts, vec![alert(&message)]].concat()),
    };
    let stages = verification.as_ref().map_or(&[][..], |it| &it.told.stages);
    let request = settings.request(&preview.request).map(|request| Request {
        start: Some(start.replay(protocol).0.0),
        trace: true,
        ..request
    });
    parts.extend([
        hint(if protocol.admits(&start.input) == Ok(true) { "" } else { "The precondition excludes this input." }),
        text("h3", "", "By hand"),
        by_hand(protocol, &start, stages, &form.on(|form, steps| form.steps = steps)),
        text("h3", "", "At random, from here"),
    ]);
    parts.extend(controls("Run", settings.fields(), &job, page, request));
    let job = job.read();
    parts.push(job.failure());
    let trace =
        job.value().map_or(job.progress.as_ref().and_then(|it| it.progress.trace.as_ref()), |it| it.trace.as_ref());
    if let Some((trace, last)) = trace.and_then(|trace| {
        Some((trace, Configuration(trace.counts.last().filter(|it| it.len() == protocol.states.len())?.clone())))
    }) {
        let state = match job.value().and_then(|it| it.outcome) {
            Some(outcome) if outcome.silent => "Fell silent at",
            Some(_) => "Cut off at",
            None => "At",
        };
        let caption = format!(
            "{state} parallel time {}. {}",
            short(trace.times[trace.times.len() - 1]),
            opinion(protocol, &last)
        );
        parts.push(figure(page, "Run", &caption, plot(&series(protocol, trace), ("parallel time", "agents"), false)));
        parts.extend([bars(protocol, &last, None), start.stage(protocol, stages, &last)]);
    }
    stack(parts)
}

/// The states that get fullest.
fn series(protocol: &Protocol, trace: &Trace) -> Vec<Series> {
    let mut peaks: Vec<_> = (0..protocol.states.len())
        .map(|state| (trace.counts.iter().map(|counts| counts[state]).max(), state))
        .collect();
    peaks.arrange_by_key(|peak| std::cmp::Reverse(peak.0));
    peaks.truncate(MOST_SERIES);
    peaks.arrange_by_key(|peak| peak.1);
    let points = |state: usize| {
        trace.times.iter().zip(&trace.counts).map(|(&time, counts)| (time, counts[state] as f64)).collect()
    };
    peaks
        .into_iter()
        .map(|(_, state)| Series { name: protocol.states[state].name.clone(), points: points(state) })
        .collect()
}
