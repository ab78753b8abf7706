//! More agents than can be drawn, as the plot of their counts.

use crate::ui::document::Subject;
use crate::ui::job::use_job;
use crate::ui::tools::curves::Curves;
use crate::ui::tools::random::SimulationJob;
use crate::ui::widgets::{aside, stack};
use crate::{Request, syntax};
use yew::prelude::*;

/// Of parallel time.
const TIME: f64 = 200.0;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub subject: Subject,
    pub input: Vec<u64>,
    pub seed: u64,
}

#[component]
pub fn Crowd(Props { subject, input, seed }: &Props) -> Html {
    let job: SimulationJob = use_job(());
    let starter = job.clone();
    let page = subject.page.clone();
    use_effect_with((subject.preview.clone(), input.clone(), *seed), move |(preview, input, seed)| {
        let input = preview.protocol.as_ref().map(|protocol| syntax::print::input(protocol, input));
        let request = Request {
            input,
            seed: *seed,
            time: Some(TIME),
            trace: true,
            until_stable: true,
            ..preview.request.clone()
        };
        starter.start(&page, "simulate", &request);
    });
    let stop = job.stop_button();
    let job = job.read();
    let trace = job
        .value()
        .map_or(job.progress.as_ref().and_then(|it| it.progress.trace.as_ref()), |it| it.simulation.trace.as_ref());
    let states = subject.preview.protocol.as_ref().map(|protocol| protocol.states.len());
    let caption = "These are too many agents to draw, so the plot counts them.".to_string();
    let plot = match trace.filter(|trace| trace.counts.first().map(Vec::len) == states) {
        Some(trace) => {
            html! { <Curves subject={subject.clone()} trace={trace.clone()} input={input.clone()} {caption} /> }
        }
        None => aside(if job.is_running() { "Running…" } else { "" }),
    };
    stack(vec![job.failure(), plot, stop])
}
