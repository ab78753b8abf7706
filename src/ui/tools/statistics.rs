//! Outcomes and convergence times of many runs.

use super::random::{Chance, SimulationJob};
use crate::jobs::{Request, Runs, Settings, Simulated};
use crate::simulate::{Endings, Summary};
use crate::syntax::{grouped, print, read_input};
use crate::ui::document::Subject;
use crate::ui::job::use_job;
use crate::ui::page::Page;
use crate::ui::pictures::figure::{Frame, figure};
use crate::ui::pictures::plot::{Chart, Plot, Series};
use crate::ui::shared::use_shared;
use crate::ui::widgets::{button, data_table, element, field, hint, row, short, stack, text, whole_number};
use yew::prelude::*;

/// The name and the colour of each of [`Endings::counts`].
const ENDINGS: [(&str, &str); 6] = [
    ("True", "var(--yes)"),
    ("False", "var(--no)"),
    ("No consensus", "var(--bad)"),
    ("Goal met", "var(--good)"),
    ("Goal missed", "var(--bad)"),
    ("Cut off", "var(--soft)"),
];

#[derive(PartialEq, Properties)]
pub struct Props {
    pub subject: Subject,
    pub is_shown: bool,
}

#[derive(Clone)]
struct Form {
    input: Option<String>,
    sizes: Option<String>,
    runs: String,
}

#[component]
pub fn Statistics(Props { subject: Subject { page, preview }, is_shown }: &Props) -> Html {
    let form = use_shared(|| Form { input: None, sizes: None, runs: "50".into() });
    let chance = use_shared(|| Chance::with_time("100000"));
    let job: SimulationJob = use_job(preview.clone());
    let (stale, protocol) = (form.clone(), preview.protocol.clone());
    use_effect_with(preview.clone(), move |_| {
        stale.update(|form| form.input.take_if(|input| protocol.is_some_and(|it| read_input(&it, input).is_err())));
    });
    if !is_shown {
        return Html::default();
    }
    let Form { input, sizes, runs } = form.read().clone();
    let input = input.unwrap_or_else(|| preview.suggested_input());
    let sizes = sizes.unwrap_or_else(|| preview.suggested_sizes(&input));
    let numbers = sizes.split([',', ' ']).filter(|size| !size.is_empty()).map(|size| whole_number("Each size", size));
    let order = numbers.collect::<Result<_, _>>().and_then(|sizes| {
        let runs = whole_number("The number of runs", &runs)?.try_into().unwrap_or(u32::MAX);
        let request = Request { input: Some(input.clone()), sizes, runs: Some(runs), ..preview.request.clone() };
        Ok((request, Settings { until_stable: true, ..Settings::default() }))
    });
    let count = field("Runs for each", "narrow", &runs, form.on(|it, typed| it.runs = typed));
    let mut parts = vec![row(vec![
        field("Proportions of the inputs", "wide", &input, form.on(|it, typed| it.input = Some(typed))),
        field("Population sizes", "wide", &sizes, form.on(|it, typed| it.sizes = Some(typed))),
    ])];
    parts.extend(chance.controls("Collect", vec![count], &job, page, order));

    let job = job.read();
    let done = |it: &Simulated| hint(&format!("{} of {} runs are done.", it.progress.done, it.progress.total));
    parts.extend([job.failure(), job.progress.as_ref().map_or(Html::default(), done)]);
    let stopped = job.progress.as_ref().filter(|it| !job.is_running() && it.progress.done > 0).map(|it| &it.partial);
    if let Some(runs) = job.value().map(|it| &**it).or(stopped) {
        let (saver, name, csv) = (page.clone(), preview.file_name("csv"), runs.simulation.csv.clone());
        parts.extend(runs.simulation.warnings.iter().map(|warning| text("p", "warning", warning)));
        parts.extend([table(runs), cut_off_note(runs), hint(&format!("Seed {}.", chance.read().used))]);
        parts.extend(plots(page, runs));
        parts.push(row(vec![button("Download CSV", Callback::from(move |_| saver.download(&name, &csv)))]));
    }
    stack(parts)
}

/// The positions in [`ENDINGS`] that the claim allows.
fn columns(runs: &Runs) -> Vec<usize> {
    let Runs { has_outputs, has_goals, .. } = *runs;
    let is_possible = [has_outputs, has_outputs, has_outputs, !has_outputs, has_goals, true];
    (0..ENDINGS.len()).filter(|&at| is_possible[at]).collect()
}

fn share(summary: &Summary, endings: &Endings, column: usize) -> f64 {
    100.0 * endings.counts()[column] as f64 / summary.runs as f64
}

fn table(runs: &Runs) -> Html {
    let has_predicate = runs.endings.iter().any(|it| it.expected.is_some());
    let line = |(summary, endings): (&Summary, &Endings)| {
        let input = runs.simulation.symbols.iter().map(String::as_str).zip(summary.input.iter().copied());
        let mut cells = vec![grouped(summary.agents), print::counts(input).replace(" = ", "=")];
        cells.extend(has_predicate.then(|| endings.expected.map_or("–".into(), |value| value.to_string())));
        cells.extend(columns(runs).into_iter().map(|at| format!("{} %", short(share(summary, endings, at)))));
        cells.extend([summary.mean_time, summary.median_time].map(|time| time.map_or("–".into(), short)));
        element("tr", "", cells.iter().map(|cell| text("td", "", cell)).collect())
    };
    let mut head = vec!["Agents", "Input"];
    head.extend(has_predicate.then_some("Predicate"));
    head.extend(columns(runs).into_iter().map(|at| ENDINGS[at].0).chain(["Mean time", "Median time"]));
    data_table("Statistics", &head, runs.simulation.summaries.iter().zip(&runs.endings).map(line).collect())
}

fn cut_off_note(runs: &Runs) -> Html {
    let note = "Some runs were cut off at the time limit, before their outcome was certain. That says nothing against the \
                protocol, which may just be slow on this input. Times leave out the runs that had not yet converged.";
    text("p", "warning", if runs.endings.iter().any(|it| it.cut_off > 0) { note } else { "" })
}

fn plots(page: &Page, runs: &Runs) -> [Html; 2] {
    let series = |name: &str, color: &str, value: &dyn Fn(&Summary, &Endings) -> Option<f64>| {
        let rows = runs.simulation.summaries.iter().zip(&runs.endings);
        let points = rows.filter_map(|(summary, endings)| Some((summary.agents as f64, value(summary, endings)?)));
        Series { name: name.to_lowercase(), color: color.into(), points: points.collect() }
    };
    let plot = |name: &'static str, caption: &str, up: &'static str, series: Vec<Series>| {
        let is_empty = series.iter().all(|series| series.points.is_empty());
        let chart = Chart { series, across: "agents", up, is_logarithmic: true };
        if is_empty {
            Html::default()
        } else {
            figure(page, name, Frame::Fixed, caption, html! { <Plot page={page.clone()} {chart} /> })
        }
    };
    let times = vec![
        series("Mean", "var(--ink)", &|it, _| it.mean_time),
        series("Median", "var(--soft)", &|it, _| it.median_time),
    ];
    let shares = columns(runs)
        .into_iter()
        .map(|at| series(ENDINGS[at].0, ENDINGS[at].1, &|it, endings| Some(share(it, endings, at))));
    let since =
        if runs.has_outputs { "The time from which all agents agreed." } else { "The time from which the goal held." };
    [
        plot("Convergence time", since, "parallel time", times),
        plot("Outcomes", "How the runs ended.", "% of runs", shares.collect()),
    ]
}
