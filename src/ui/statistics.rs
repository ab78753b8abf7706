//! Outcomes and convergence times of many runs.

use super::document::Subject;
use super::job::use_job;
use super::plot::{Series, plot};
use super::shared::use_shared;
use super::simulator::{Settings, SimulationJob, controls};
use super::widgets::{button, data_table, element, field, figure, hint, row, short, stack, text, whole_number};
use crate::jobs::{Request, Simulated};
use crate::simulate::Summary;
use crate::syntax::grouped;
use yew::prelude::*;

#[derive(Clone)]
struct Form {
    input: Option<String>,
    sizes: String,
    runs: String,
}

#[component]
pub fn Statistics(Subject { page, preview }: &Subject) -> Html {
    let form = use_shared(|| Form { input: None, sizes: "10, 30, 100, 300, 1000".into(), runs: "50".into() });
    let settings = use_shared(Settings::default);
    let job: SimulationJob = use_job(preview.clone());
    let Form { input, sizes, runs } = form.read().clone();
    let input = input.unwrap_or_else(|| preview.sample_input(5));
    let request = settings.request(&preview.request).and_then(|request| {
        let sizes = sizes
            .split([',', ' '])
            .filter(|size| !size.is_empty())
            .map(|size| whole_number("Each size", size))
            .collect::<Result<_, _>>()?;
        let runs = whole_number("The number of runs", &runs)?.try_into().unwrap_or(u32::MAX);
        Ok(Request { input: Some(input.clone()), sizes, runs: Some(runs), ..request })
    });
    let count = field("Runs for each", "narrow", &runs, form.on(|it, typed| it.runs = typed));
    let mut parts = vec![row(vec![
        field("Proportions of the inputs", "wide", &input, form.on(|it, typed| it.input = Some(typed))),
        field("Population sizes", "wide", &sizes, form.on(|it, typed| it.sizes = typed)),
    ])];
    parts.extend(controls("Collect", [vec![count], settings.fields()].concat(), &job, page, request));
    let job = job.read();
    let done = |it: &Simulated| hint(&format!("{} of {} runs are done.", it.progress.done, it.progress.total));
    parts.extend([job.failure(), job.progress.as_ref().map_or(Html::default(), done)]);
    let stopped = job.progress.as_ref().filter(|it| !job.is_running() && it.progress.done > 0).map(|it| &it.partial);
    if let Some(result) = job.value().map(|it| &**it).or(stopped) {
        let (saver, name, csv) = (page.clone(), preview.file_name("csv"), result.csv.clone());
        parts.extend(result.warnings.iter().map(|warning| hint(warning)));
        parts.extend(results(page, &result.summaries));
        parts.push(row(vec![button("Download CSV", Callback::from(move |_| saver.download(&name, &csv)))]));
    }
    stack(parts)
}

fn results(page: &super::page::Page, summaries: &[Summary]) -> [Html; 3] {
    let series = |name: &str, value: &dyn Fn(&Summary) -> Option<f64>| Series {
        name: name.into(),
        points: summaries.iter().filter_map(|it| Some((it.agents as f64, value(it)?))).collect(),
    };
    let share = |count: usize, it: &Summary| 100.0 * count as f64 / it.runs as f64;
    let times = [series("mean", &|it| it.mean_time), series("median", &|it| it.median_time)];
    let shares = [
        series("true", &|it| Some(share(it.ended_true, it))),
        series("false", &|it| Some(share(it.ended_false, it))),
        series("neither", &|it| Some(share(it.no_consensus, it))),
    ];
    let line = |it: &Summary| {
        let shares =
            [it.ended_true, it.ended_false, it.no_consensus].map(|count| format!("{} %", short(share(count, it))));
        let times = [it.mean_time, it.median_time].map(|time| time.map_or("–".into(), short));
        element(
            "tr",
            "",
            [grouped(it.agents)].iter().chain(&shares).chain(&times).map(|cell| text("td", "", cell)).collect(),
        )
    };
    [
        data_table(
            "Statistics",
            &["Agents", "True", "False", "No consensus", "Mean time", "Median time"],
            summaries.iter().map(line).collect(),
        ),
        figure(
            page,
            "Convergence time",
            "From when all agents agreed, in the runs that ended so.",
            plot(&times, ("agents", "parallel time"), true),
        ),
        figure(
            page,
            "Outcomes",
            "What all agents said when a run ended.",
            plot(&shares, ("agents", "% of runs"), true),
        ),
    ]
}
