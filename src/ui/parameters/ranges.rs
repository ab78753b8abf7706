//! Verdicts for ranges of values, as a strip or a grid that fills as they come.

use crate::api::to_js;
use crate::report::all_values::assignment;
use crate::syntax::{Assignment, Param, Range};
use crate::ui::document::Subject;
use crate::ui::job::{Job, use_job};
use crate::ui::prose::coded;
use crate::ui::shared::{Shared, use_shared};
use crate::ui::widgets::{alert, button, clipped, element, field, row, stack, text, with_attributes};
use serde::Deserialize;
use std::collections::{BTreeMap, BTreeSet};
use yew::prelude::*;

#[derive(Deserialize)]
struct Cell {
    params: Assignment,
    verdict: Option<String>,
    summary: Option<String>,
}

#[derive(Deserialize)]
struct Grid {
    cells: Vec<Cell>,
    summary: String,
}

#[derive(Default)]
struct Form {
    typed: BTreeMap<String, String>,
    problem: Option<String>,
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub subject: Subject,
    pub open: Callback<Assignment>,
}

/// Some values around the default: more for one parameter than for each of several.
fn suggested(param: &Param, count: usize) -> String {
    let length = [20, 5, 2][count.clamp(1, 3) - 1];
    let low = param.min.map_or(param.default, |min| min.max(param.default.saturating_sub(length / 2).min(1)));
    format!("{low}..{}", low.saturating_add(length - 1).min(param.max.unwrap_or(i64::MAX)))
}

fn range(name: &str, typed: &str) -> Result<Range, String> {
    let typed = typed.replace('−', "-").replace('…', "..");
    let (low, high) = typed.split_once("..").unwrap_or((&typed, &typed));
    let end = |end: &str| end.trim().parse::<i64>().ok().filter(|it| it.unsigned_abs() <= Param::LARGEST as u64);
    match end(low).zip(end(high)) {
        Some((low, high)) if low <= high => Ok(Range::new(name, Some(low), Some(high))),
        _ => Err(format!("`{name}` needs a whole number, or a range from the least to the greatest, such as `1..20`.")),
    }
}

#[component]
pub fn Ranges(Props { subject: Subject { page, preview }, open }: &Props) -> Html {
    // A click on a cell changes the values, and the grid must outlive that.
    let job: Shared<Job<Grid, Grid>> = use_job((preview.document.text.clone(), preview.document.exercise.clone()));
    let form = use_shared(Form::default);
    let typed = |param: &Param| {
        form.read().typed.get(&param.name).cloned().unwrap_or_else(|| suggested(param, preview.params.len()))
    };

    let ranges: Result<Vec<_>, _> = preview.params.iter().map(|param| range(&param.name, &typed(param))).collect();
    let runner = job.clone();
    let page = page.clone();
    let request = preview.clone();
    let checked = form.clone();
    let start = Callback::from(move |_| {
        checked.update(|form| form.problem = ranges.clone().err());
        for ranges in ranges.iter() {
            runner.start_with(
                &|listener| page.verify_ranges(to_js(&request.request), to_js(ranges), listener),
                Callback::noop(),
            );
        }
    });
    let field_of = |param: &Param| {
        let name = param.name.clone();
        field(
            &format!("Values of {name}"),
            "narrow",
            &typed(param),
            form.on(move |form, text| _ = form.typed.insert(name.clone(), text)),
        )
    };
    let controls = preview.params.iter().map(field_of).chain([button("Verify each", start), job.stop_button()]);

    let state = job.read();
    let shown = state.value().map(|grid| &**grid).or(state.progress.as_ref());
    let status =
        shown.map_or(String::new(), |grid| match grid.cells.iter().filter(|cell| cell.verdict.is_some()).count() {
            done if grid.summary.is_empty() => format!("{done} of {} are done.", grid.cells.len()),
            _ => grid.summary.clone(),
        });
    let parts = vec![
        row(controls.collect()),
        form.read().problem.as_deref().map(alert).unwrap_or_default(),
        state.failure(),
        shown.map(|it| grid(&it.cells, &preview.params, open)).unwrap_or_default(),
        with_attributes(
            "p",
            &[("class", "aside"), ("aria-live", if state.is_running() { "off" } else { "polite" })],
            coded(&status),
        ),
    ];
    element("details", "ranges fold", vec![text("summary", "", "Try a range"), stack(parts)])
}

fn grid(cells: &[Cell], params: &[Param], open: &Callback<Assignment>) -> Html {
    let Some(first) = cells.first() else { return Html::default() };
    let varying: Vec<_> =
        (0..first.params.len()).filter(|&at| cells.iter().any(|it| it.params[at] != first.params[at])).collect();
    let (&across, down) = varying.split_last().unwrap_or((&0, &[]));

    let cell = |cell: &Cell| {
        let verdict = cell.verdict.as_deref().unwrap_or("waiting");
        let values = cell.params.clone();
        let label = format!("{}: {verdict}", assignment(&values));
        let title = clipped(&format!("{label}. {}", cell.summary.as_deref().unwrap_or_default()), 300);
        let is_open = params.iter().all(|param| values.contains(&(param.name.clone(), param.value)));
        let number = values[across].1;
        let onclick = open.reform(move |_| values.clone());
        html! { <button type="button" class={format!("cell {verdict}")} aria-label={label} {title} aria-current={is_open.then_some("true")} {onclick}>{ number }</button> }
    };
    if down.is_empty() {
        return element("div", "cells", cells.iter().map(cell).collect());
    }

    let columns: BTreeSet<_> = cells.iter().map(|it| it.params[across].1).collect();
    let heading = |cell: &Cell| assignment(&down.iter().map(|&at| cell.params[at].clone()).collect::<Vec<_>>());
    let line = |cells: &[Cell]| {
        let at = |column: &i64| {
            element("td", "", cells.iter().filter(|it| it.params[across].1 == *column).map(cell).collect())
        };
        element("tr", "", [text("th", "", &heading(&cells[0]))].into_iter().chain(columns.iter().map(at)).collect())
    };
    let caption = text("caption", "", &format!("Each cell shows its {}.", first.params[across].0));
    let rows = element("tbody", "", cells.chunk_by(|a, b| heading(a) == heading(b)).map(line).collect());
    element("div", "cells", vec![element("table", "", vec![caption, rows])])
}
