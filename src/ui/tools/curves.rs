//! The plot of one run: its states, or the fields and sums that the user asks for.

use crate::model::{Order, Protocol};
use crate::simulate::{Trace, csv_of_curves};
use crate::syntax::field_names;
use crate::ui::document::{Preview, Subject};
use crate::ui::pictures::figure::{Frame, figure};
use crate::ui::pictures::names::short_name;
use crate::ui::pictures::palette::{color, nth_color};
use crate::ui::pictures::plot::{Chart, Line, MOST_SERIES, Plot, Series};
use crate::ui::shared::use_shared;
use crate::ui::widgets::{alert, button, field, row, stack};
use yew::prelude::*;

/// A name, and its value at each time.
type Curve = (String, Vec<(f64, f64)>);

#[derive(PartialEq, Properties)]
pub struct Props {
    pub subject: Subject,
    pub trace: Trace,
    pub input: Vec<u64>,
    pub caption: String,
}

#[component]
pub fn Curves(Props { subject: Subject { page, preview }, trace, input, caption }: &Props) -> Html {
    let choice = use_shared(|| None::<String>);
    let Some(protocol) = &preview.protocol else { return Html::default() };
    let changes = |field: &&str| {
        let curves = curves(preview, protocol, field, trace, input).unwrap_or_default();
        curves.iter().any(|curve| curve.1.iter().any(|point| point.1 != curve.1[0].1))
    };
    let usual = || field_names(protocol).into_iter().find(changes).unwrap_or("states").to_owned();
    let typed = choice.read().clone().unwrap_or_else(usual);
    let mut controls =
        vec![field("Plot these fields or sums", "wide", &typed, choice.on(|it, typed| *it = Some(typed)))];
    let (curves, problem) = match curves(preview, protocol, &typed, trace, input) {
        Ok(curves) => (curves, Html::default()),
        Err(message) => (Vec::new(), alert(&message)),
    };

    let series = highest(protocol, &curves);
    let states = protocol.states_by_name();
    let up = if curves.iter().all(|it| it.0.starts_with("count(") || states.contains_key(it.0.as_str())) {
        "agents"
    } else {
        "value"
    };
    let chart = Chart { series, across: preview.time_label(), up, is_logarithmic: false };
    let plot = figure(page, "Run", Frame::Fixed, caption, html! { <Plot page={page.clone()} {chart} /> });

    let saver = page.clone();
    let name = preview.file_name("trace.csv");
    let agents = protocol.population(input);
    controls
        .push(button("Download CSV", Callback::from(move |_| saver.download(&name, &csv_of_curves(agents, &curves)))));
    stack(vec![plot, row(controls), problem])
}

fn curves(
    preview: &Preview,
    protocol: &Protocol,
    list: &str,
    trace: &Trace,
    input: &[u64],
) -> Result<Vec<Curve>, String> {
    let quantities = preview.request.questions(protocol).quantities(&[list.into()], "plot").map_err(|it| it.message)?;
    let values: Vec<_> = trace.counts.iter().map(|counts| [counts, input].concat()).collect();
    let curve = |quantity: crate::syntax::Quantity| {
        let points = trace.times.iter().zip(&values).map(|(&time, values)| (time, quantity.value(values))).collect();
        (quantity.name, points)
    };
    Ok(quantities.into_iter().map(curve).collect())
}

/// The curves that get highest, in their own order. A state has its colour.
fn highest(protocol: &Protocol, curves: &[Curve]) -> Vec<Series> {
    let peak = |curve: &Curve| curve.1.iter().map(|point| point.1.abs()).fold(0.0, f64::max);
    let mut peaks: Vec<_> = curves.iter().map(peak).enumerate().collect();
    peaks.order_by(|one, other| other.1.total_cmp(&one.1));
    peaks.truncate(MOST_SERIES);
    peaks.order_by_key(|peak| peak.0);
    let states = protocol.states_by_name();
    let series = |(position, (at, _)): (usize, (usize, f64))| {
        let (name, points) = curves[at].clone();
        let color = states.get(name.as_str()).map_or_else(|| nth_color(position), |&state| color(protocol, state));
        let condition = name.strip_prefix("count(").and_then(|it| it.strip_suffix(')')).filter(|it| !it.contains('('));
        Series { name: condition.map_or_else(|| short_name(&name), String::from), color, points, line: Line::Steps }
    };
    peaks.into_iter().enumerate().map(series).collect()
}
