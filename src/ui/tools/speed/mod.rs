//! How fast a protocol is: its proved bound, exact times for few agents, and simulated ones for many.

mod measure;
mod table;

use super::random::Chance;
use crate::syntax::read_input;
use crate::ui::document::{Document, Preview, Subject};
use crate::ui::gallery::{self, GALLERY};
use crate::ui::page::Page;
use crate::ui::pictures::figure::{Frame, figure};
use crate::ui::pictures::plot::{Chart, Plot};
use crate::ui::shared::{Same, Shared, use_shared};
use crate::ui::widgets::{aside, button, checkbox, element, field, row, stack, text, whole_number};
use crate::{Request, model};
use measure::{Measure, use_measure};
use web_sys::HtmlSelectElement;
use yew::prelude::*;

/// The choice that keeps the editor's text, to be compared with what it becomes.
const AS_IT_IS: &str = "now";

#[derive(PartialEq, Properties)]
pub struct Props {
    pub subject: Subject,
    pub is_shown: bool,
}

#[derive(Clone, Default)]
struct Form {
    input: Option<String>,
    sizes: Option<String>,
    runs: String,
    is_for_slowest: bool,
    /// What was chosen to compare with, and its reading.
    other: Option<(String, Same<Preview>)>,
}

#[component]
pub fn Speed(Props { subject: Subject { page, preview }, is_shown }: &Props) -> Html {
    let form = use_shared(|| Form { runs: "50".into(), ..Form::default() });
    let chance = use_shared(|| Chance::with_time("100000"));
    // A goal that only recurs gives a run nothing to settle on, so each may last until the limit.
    let is_endless = preview
        .protocol
        .as_ref()
        .is_some_and(|it| !it.claims_consensus() && it.lasting().is_none() && !it.recurring().is_empty());
    let limits = chance.clone();
    use_effect_with(is_endless, move |&is_endless| {
        limits.update(|it| it.suggest_time(if is_endless { "1000" } else { "100000" }))
    });
    let other = form.read().other.clone().map(|other| other.1);
    let measures = [use_measure(page, Some(preview.clone()), *is_shown), use_measure(page, other.clone(), *is_shown)];
    let stale = form.clone();
    let protocol = preview.protocol.clone();
    use_effect_with(preview.clone(), move |_| {
        stale.update(|form| form.input.take_if(|input| protocol.is_some_and(|it| read_input(&it, input).is_err())));
    });
    if !is_shown {
        return Html::default();
    }

    let Form { input, sizes, runs, is_for_slowest, .. } = form.read().clone();
    let input = input.unwrap_or_else(|| preview.suggested_input());
    let sizes =
        if preview.has_inputs() { sizes.unwrap_or_else(|| preview.suggested_sizes(&input)) } else { String::new() };
    let numbers = sizes.split([',', ' ']).filter(|size| !size.is_empty()).map(|size| whole_number("Each size", size));
    let order = numbers.collect::<Result<_, _>>().and_then(|sizes| {
        let runs = whole_number("The number of runs", &runs)?.try_into().unwrap_or(u32::MAX);
        Ok(Request {
            input: Some(input.clone()),
            sizes,
            runs: Some(runs),
            until_stable: true,
            ..preview.request.clone()
        })
    });
    let starting = measures.clone();
    let starter = page.clone();
    let second = other.clone();
    let start = Callback::from(move |request: Request| {
        starting[0].start(&starter, &request, is_for_slowest);
        if let Some(second) = &second {
            starting[1].start(&starter, &for_other(second, &request), is_for_slowest);
        }
    });
    let stopping = measures.clone();
    let stop = measures
        .iter()
        .any(Measure::is_running)
        .then(|| button("Stop", Callback::from(move |_| stopping.iter().for_each(Measure::stop))));

    let inputs = vec![
        field("Proportions of the inputs", "wide", &input, form.on(|it, typed| it.input = Some(typed))),
        field("Population sizes", "wide", &sizes, form.on(|it, typed| it.sizes = Some(typed))),
    ];
    let mut parts = vec![
        measures[0].bound(page, "", preview.file_name("speed.json")),
        other
            .as_ref()
            .map(|other| measures[1].bound(page, "The second protocol. ", other.file_name("speed.json")))
            .unwrap_or_default(),
        if preview.has_inputs() { row(inputs) } else { Html::default() },
        row(vec![
            comparison(&form, preview),
            checkbox(
                "Exact times of the slowest inputs",
                is_for_slowest,
                form.on(|it, is_checked| it.is_for_slowest = is_checked),
            ),
        ]),
    ];
    let count = field("Runs for each", "narrow", &runs, form.on(|it, typed| it.runs = typed));
    parts.extend(chance.controls("Measure", vec![count], start, stop.unwrap_or_default(), order));
    parts.push(plot(page, preview, &measures, other.is_some()));
    parts.push(outcomes(page, &measures[0], preview, chance.read().used));
    parts.extend(other.map(|other| {
        element(
            "details",
            "fold",
            vec![
                text("summary", "", "The runs of the second protocol"),
                outcomes(page, &measures[1], &other, chance.read().used),
            ],
        )
    }));
    stack(parts)
}

/// The same runs of another protocol, from the same input if it has those names.
fn for_other(other: &Preview, first: &Request) -> Request {
    let fits = |input: &String| other.protocol.as_ref().is_some_and(|protocol| read_input(protocol, input).is_ok());
    let input = first.input.clone().filter(fits).unwrap_or_else(|| other.suggested_input());
    Request {
        source: other.request.source.clone(),
        read: other.request.read.clone(),
        input: Some(input),
        ..first.clone()
    }
}

fn comparison(form: &Shared<Form>, preview: &Same<Preview>) -> Html {
    let chosen = form.read().other.as_ref().map_or(String::new(), |other| other.0.clone());
    let current = preview.clone();
    let onchange = form.on(move |form, event: Event| {
        let name = event.target_unchecked_into::<HtmlSelectElement>().value();
        let example = gallery::find(&name).map(|text| Same::new(Preview::new(&Document::of(text))));
        form.other = example.or_else(|| (name == AS_IT_IS).then(|| current.clone())).map(|preview| (name, preview));
    });
    let examples = GALLERY.iter().flat_map(|group| group.1).map(|example| (example.name, example.title()));
    let choices = [("", "Nothing"), (AS_IT_IS, "This text, as it is now")].into_iter().chain(examples);
    let option = |(value, label): (&'static str, &'static str)| html! { <option {value} selected={value == chosen}>{ label }</option> };
    element(
        "label",
        "wide",
        vec![
            text("span", "", "Compare with"),
            html! { <select class="keeps" {onchange}>{ for choices.map(option) }</select> },
        ],
    )
}

fn plot(page: &Page, preview: &Preview, measures: &[Measure; 2], has_second: bool) -> Html {
    let second = measures[1].series(" (2nd)", "var(--no)").into_iter().filter(|_| has_second);
    let series: Vec<_> = measures[0].series("", "var(--yes)").into_iter().chain(second).collect();
    if series.iter().all(|series| series.points.is_empty()) {
        let is_done = measures[0].runs.read().value().is_some();
        return aside(if is_done {
            "There is no time to plot: these runs are over from the start, never end, or were cut off."
        } else {
            ""
        });
    }
    let caption = match measures[0].counted_until() {
        Some(model::Measure::Until) => {
            "The curve is the exact mean time until the formula holds, over the runs in which it does. The \
                               points are simulated mean times, with 95 % confidence intervals."
        }
        Some(model::Measure::Silence) => {
            "The curve is the exact mean time until a run falls silent. The points are simulated mean \
                                 times, with 95 % confidence intervals."
        }
        _ => {
            "The curve is the exact mean time until a run is stable. The points are simulated mean times from which its \
              outcome held, which can be earlier, with 95 % confidence intervals."
        }
    };
    let chart = Chart { series, across: "agents", up: preview.time_label(), is_logarithmic: true };
    figure(page, "Speed", Frame::Fixed, caption, html! { <Plot page={page.clone()} {chart} /> })
}

fn outcomes(page: &Page, measure: &Measure, preview: &Preview, seed: u64) -> Html {
    let job = measure.runs.read();
    let progress =
        job.progress.as_ref().map(|it| format!("{} of {} runs are done.", it.progress.done, it.progress.total));
    let mut parts = vec![job.failure(), aside(&progress.unwrap_or_default())];
    let stopped = job.progress.as_ref().filter(|it| !job.is_running() && it.progress.done > 0).map(|it| &it.partial);
    if let Some(runs) = job.value().map(|it| &**it).or(stopped) {
        let saver = page.clone();
        let name = preview.file_name("csv");
        let csv = runs.simulation.csv.clone();
        parts.extend(runs.simulation.warnings.iter().map(|warning| text("p", "warning", warning)));
        parts.extend([table::table(runs), table::cut_off_note(runs), aside(&format!("Seed {seed}."))]);
        parts.push(row(vec![button("Download CSV", Callback::from(move |_| saver.download(&name, &csv)))]));
    }
    stack(parts)
}
