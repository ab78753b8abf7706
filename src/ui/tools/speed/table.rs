//! How the simulated runs ended.

use crate::Runs;
use crate::model::Measure;
use crate::simulate::{Endings, Summary};
use crate::syntax::grouped;
use crate::ui::widgets::{data_table, element, short, text};
use yew::prelude::*;

/// A heading, and how many runs it counts.
type Column = (&'static str, fn(&Summary, &Endings) -> usize);

/// The endings that the claim, or the formula that was asked for, allows.
fn columns(runs: &Runs) -> Vec<Column> {
    let Runs { has_outputs, has_goals, measure, .. } = *runs;
    let is_until = measure == Measure::Until;
    let agrees = has_outputs && measure == Measure::Convergence;
    let all: [(bool, Column); 9] = [
        (agrees, ("True", |_, it| it.settled_true)),
        (agrees, ("False", |_, it| it.settled_false)),
        (agrees, ("No consensus", |_, it| it.never_agree)),
        (measure == Measure::Silence, ("Fell silent", |it, _| it.silent)),
        (!has_outputs && !is_until, ("Goal met", |_, it| it.goal_met)),
        (has_goals && !is_until, ("Goal missed", |_, it| it.goal_missed)),
        (is_until, ("Reached", |_, it| it.reached)),
        (is_until, ("Out of reach", |_, it| it.out_of_reach)),
        (true, ("Cut off", |_, it| it.cut_off)),
    ];
    all.into_iter().filter_map(|(is_possible, column)| is_possible.then_some(column)).collect()
}

pub fn table(runs: &Runs) -> Html {
    let has_predicate = runs.endings.iter().any(|it| it.expected.is_some());
    let line = |(summary, endings): (&Summary, &Endings)| {
        let counts = runs.simulation.symbols.iter().zip(&summary.input).filter(|(_, count)| **count > 0);
        let input: Vec<_> = counts.map(|(symbol, count)| format!("{symbol}={count}")).collect();
        let mut cells =
            vec![grouped(summary.agents), if input.is_empty() { "the leaders".into() } else { input.join(", ") }];
        cells.extend(has_predicate.then(|| endings.expected.map_or("–".into(), |value| value.to_string())));
        cells.extend(
            columns(runs)
                .iter()
                .map(|it| format!("{} %", short(100.0 * it.1(summary, endings) as f64 / summary.runs as f64))),
        );
        cells.extend([summary.mean_time, summary.median_time].map(|time| time.map_or("–".into(), short)));
        element("tr", "", cells.iter().map(|cell| text("td", "", cell)).collect())
    };
    let mut head = vec!["Agents", "Input"];
    head.extend(has_predicate.then_some("Predicate"));
    let mean = if runs.measure == Measure::Silence { "Mean time to silence" } else { "Mean time" };
    head.extend(columns(runs).iter().map(|column| column.0).chain([mean, "Median time"]));
    data_table("Statistics", &head, runs.simulation.summaries.iter().zip(&runs.endings).map(line).collect())
}

pub fn cut_off_note(runs: &Runs) -> Html {
    let note = "Some runs were cut off at the time limit, before their outcome was certain. That says nothing against the \
                protocol, which may just be slow on this input. Times leave out the runs that had not yet converged, and the plot leaves out such sizes.";
    text("p", "warning", if runs.endings.iter().any(|it| it.cut_off > 0) { note } else { "" })
}
