//! One run, by hand or at random.

use super::curves::Curves;
use super::manual::{Start, by_hand};
use super::random::{Chance, SimulationJob};
use crate::model::{Configuration, Measure};
use crate::simulate::Ending;
use crate::syntax::{print, read_input};
use crate::ui::document::Subject;
use crate::ui::job::use_job;
use crate::ui::pictures::bars::{bars, opinion};
use crate::ui::shared::{Same, use_shared};
use crate::ui::widgets::{alert, aside, field, short, stack, text};
use crate::{Request, Runs, Verification};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub subject: Subject,
    /// A point of a counterexample to go on from.
    pub start: Option<Same<Start>>,
    /// The current verdict, for its stage graph.
    pub verification: Option<Same<Verification>>,
    pub is_shown: bool,
}

#[derive(Default)]
struct Form {
    /// `None` until the user or a counterexample has chosen one.
    input: Option<String>,
    steps: Vec<crate::model::RuleId>,
}

#[component]
pub fn Simulator(Props { subject, start, verification, is_shown }: &Props) -> Html {
    let Subject { page, preview } = subject;
    let form = use_shared(Form::default);
    let chance = use_shared(|| Chance::with_time("1000"));
    let job: SimulationJob = use_job((preview.clone(), start.clone()));
    let reset = form.clone();
    let protocol = preview.protocol.clone();
    use_effect_with((preview.clone(), start.clone()), move |(_, start)| {
        reset.update(|form| match (start, protocol) {
            (Some(start), Some(protocol)) => {
                let input = (!protocol.inputs.is_empty()).then(|| print::input(&protocol, &start.input));
                *form = Form { input, steps: start.steps.clone() }
            }
            (_, protocol) => {
                let fits = |input: &String| protocol.is_none_or(|protocol| read_input(&protocol, input).is_ok());
                *form = Form { input: form.input.take().filter(fits), steps: Vec::new() };
            }
        })
    });
    let Some(protocol) = preview.protocol.as_ref().filter(|_| *is_shown) else { return Html::default() };
    let typed = form.read().input.clone().unwrap_or_else(|| preview.suggested_input());
    let stale = job.clone();
    let retype = form.on(move |form, typed| {
        *form = Form { input: Some(typed), steps: Vec::new() };
        stale.clear();
    });
    let lead = aside("Follows a run by its counts, for two agents or a billion: rule by rule, or at random.");
    let mut parts =
        vec![lead, if preview.has_inputs() { field("Input", "wide", &typed, retype) } else { Html::default() }];
    let start = match read_input(protocol, &typed) {
        Ok(input) => Start { input, steps: form.read().steps.clone() },
        Err(message) => return stack([parts, vec![alert(&message)]].concat()),
    };
    let stages = verification.as_ref().map_or(&[][..], |it| &it.stages);
    let counts = Some(start.replay(protocol).0.0);
    let request = Request { input: Some(typed.clone()), start: counts, trace: true, ..preview.request.clone() };
    parts.extend([
        aside(if protocol.admits(&start.input) == Ok(true) { "" } else { "The precondition excludes this input." }),
        text("h3", "", "By hand"),
        by_hand(protocol, &start, stages, &form.on(|form, steps| form.steps = steps)),
        text("h3", "", "At random, from here"),
    ]);
    let runner = job.clone();
    let starter = page.clone();
    let run = Callback::from(move |order| runner.start(&starter, "simulate", &order));
    parts.extend(chance.controls("Run", Vec::new(), run, job.stop_button(), Ok(request)));
    let job = job.read();
    parts.push(job.failure());
    let trace = job
        .value()
        .map_or(job.progress.as_ref().and_then(|it| it.progress.trace.as_ref()), |it| it.simulation.trace.as_ref());
    if let Some((trace, last)) = trace.and_then(|trace| {
        Some((trace, Configuration(trace.counts.last().filter(|it| it.len() == protocol.states.len())?.clone())))
    }) {
        let time = format!("{} {}", preview.time_label(), short(trace.times[trace.times.len() - 1]));
        let ending =
            job.value().map_or_else(|| format!("At {time}."), |runs| ending(runs, &time, opinion(protocol, &last)));
        let caption = format!("{} Seed {}.", ending.trim_end(), chance.read().used);
        parts.push(
            html! { <Curves subject={subject.clone()} trace={trace.clone()} input={start.input.clone()} {caption} /> },
        );
        parts.extend([bars(protocol, &last, None), start.stage(protocol, stages, &last)]);
    }
    stack(parts)
}

fn ending(runs: &Runs, time: &str, opinion: &str) -> String {
    let outcome = runs.simulation.outcome;
    let since =
        outcome.and_then(|it| it.settled).map_or(String::new(), |time| format!(" from time {} on", short(time)));
    let is_silent = outcome.is_some_and(|it| it.silent);
    let what = match runs.ending {
        Some(Ending::Reached) => return format!("The formula first held at {time}."),
        Some(Ending::OutOfReach) => "The formula can never hold from here.".into(),
        Some(Ending::GoalMet) if runs.measure == Measure::Silence => "The goal is met.".into(),
        Some(Ending::GoalMet) => format!("The goal is met{since}."),
        Some(Ending::GoalMissed) => "The goal is missed.".into(),
        Some(Ending::True | Ending::False) if runs.measure == Measure::Silence => String::new(),
        _ if is_silent => opinion.into(),
        Some(Ending::NoConsensus) => "The agents will never agree for good.".into(),
        Some(Ending::True | Ending::False) => format!("{opinion} That can no longer change."),
        _ => "The run was not over, so this says nothing about its outcome. A higher time limit lets it go on.".into(),
    };
    let unfinished = if runs.ending == Some(Ending::OutOfReach) { "Stopped" } else { "Cut off" };
    format!("{} at {time}. {what}", if is_silent { "Fell silent" } else { unfinished })
}
