//! The rules as an interaction table, and as a list that can be searched.

use super::figure::{Frame, figure};
use super::graph::{label, shape, svg, width_of};
use super::names::short_name;
use super::palette::tone;
use super::place::{marked, size_summary};
use crate::model::{Net, Protocol, RuleId, State};
use crate::syntax::{counted, fields_of, grouped, print};
use crate::ui::document::Subject;
use crate::ui::shared::use_shared;
use crate::ui::widgets::{aside, clipped, data_table, field, link, stack, text, with_attributes};
use yew::prelude::*;

const MOST_STATES: usize = 30;
const MOST_ROWS: usize = 100;
const LINE: f64 = 18.0;

struct Cell {
    lines: Vec<String>,
    class: &'static str,
    link: String,
    style: String,
}

fn heading(protocol: &Protocol, state: State) -> Cell {
    let mark = if protocol.output(state) { "✓" } else { "✗" };
    let class = "cell toned";
    let style = tone(protocol, state);
    Cell { lines: vec![format!("{} {mark}", marked(protocol, state))], class, link: link(None, &[state], &[]), style }
}

/// What the two become, in their own order.
fn meeting(net: &Net, row: State, column: State) -> Cell {
    let rules = net.with_pre(&[row.min(column), row.max(column)]);
    let result = |&id: &RuleId| {
        let rule = net.rule(id);
        let pair = if rule.left[0] == row { [rule.right[0], rule.right[1]] } else { [rule.right[1], rule.right[0]] };
        match pair.map(|state| net.protocol.name(state)) {
            names if fields_of(names[0]).is_some() => names.map(short_name).to_vec(),
            _ => vec![clipped(&print::states(net.protocol, &pair), 40)],
        }
    };
    let lines = rules
        .iter()
        .take(4)
        .flat_map(result)
        .chain((rules.len() > 4).then(|| format!("+{}", rules.len() - 4)))
        .collect();
    Cell { lines, class: "cell", link: link(Some(net.protocol), &[], rules), style: String::new() }
}

#[component]
pub fn Table(Subject { page, preview }: &Subject) -> Html {
    let Some(protocol) = &preview.protocol else { return Html::default() };
    if protocol.states.len() > MOST_STATES {
        return aside(&format!(
            "{} That is too much for a table. The Rules tab lets you search them.",
            size_summary(protocol)
        ));
    }
    let net = Net::new(protocol);
    let axis = || [None].into_iter().chain(protocol.state_ids().map(Some));
    let cell = |row, column| match (row, column) {
        (Some(row), Some(column)) => meeting(&net, row, column),
        (Some(state), None) | (None, Some(state)) => heading(protocol, state),
        (None, None) => Cell { lines: Vec::new(), class: "cell", link: String::new(), style: String::new() },
    };
    let rows: Vec<Vec<Cell>> = axis().map(|row| axis().map(|column| cell(row, column)).collect()).collect();
    let width =
        18.0 + rows.iter().flatten().flat_map(|cell| &cell.lines).map(|line| width_of(line)).fold(30.0, f64::max);
    let mut parts = Vec::new();
    let mut top = 1.0;
    for row in &rows {
        let height = 12.0 + LINE * row.iter().map(|cell| cell.lines.len()).fold(1, usize::max) as f64;
        for (at, cell) in row.iter().enumerate() {
            let left = 1.0 + width * at as f64;
            let frame = shape(
                "rect",
                "body",
                &[("x", left), ("y", top), ("width", width), ("height", height)],
                &[],
                Vec::new(),
            );
            let lines = cell
                .lines
                .iter()
                .enumerate()
                .map(|(at, line)| label("", left + width / 2.0, top + 6.0 + LINE * (at as f64 + 0.5), line));
            parts.push(shape(
                "g",
                cell.class,
                &[],
                &[("data-link", &cell.link), ("data-style", &cell.style)],
                [frame].into_iter().chain(lines).collect(),
            ));
        }
        top += height;
    }
    let others = protocol.rules.iter().filter(|rule| rule.pre.len() != 2).count();
    let rest = if others > 0 {
        format!(" Not for pairs, and only in the Rules tab: {}.", counted(others, "rule"))
    } else {
        String::new()
    };
    let picture = svg(
        "graph",
        "img",
        "Interaction table. The Rules tab lists the same as text.",
        (2.0 + width * rows.len() as f64, top + 1.0),
        parts,
    );
    figure(
        page,
        "Interaction table",
        Frame::Fixed,
        &format!("What row and column become. ▸ starting state, ✓ true, ✗ false.{rest}"),
        picture,
    )
}

#[component]
pub fn RuleList(Subject { preview, .. }: &Subject) -> Html {
    let search = use_shared(String::new);
    let Some(protocol) = &preview.protocol else { return Html::default() };
    let query = search.read().clone();
    // A word that is a state's name means that state, and any other word all states whose names hold it.
    let by_name = protocol.states_by_name();
    let words: Vec<_> = if by_name.contains_key(query.trim()) {
        vec![query.trim()]
    } else {
        query.split_whitespace().take(8).collect()
    };
    let states_for = |word: &str| {
        let is_name = by_name.contains_key(word);
        protocol
            .states
            .iter()
            .map(|state| if is_name { state.name == word } else { state.name.contains(word) })
            .collect::<Vec<_>>()
    };
    let wanted: Vec<_> = words.iter().map(|word| (*word, states_for(word))).collect();
    let fits = |id: &RuleId| {
        let rule = protocol.rule(*id);
        let has = |(word, states): &(&str, Vec<bool>)| {
            rule.pre.iter().chain(rule.post.iter()).any(|state| states[state.index()])
                || rule.name.as_deref() == Some(word)
        };
        wanted.iter().all(has)
    };
    let found: Vec<_> = protocol.rule_ids().filter(fits).collect();
    let row = |&id: &RuleId| {
        let rule = protocol.rule(id);
        let cells = vec![
            text("td", "code", &print::rule(protocol, rule)),
            text("td", "", rule.name.as_deref().unwrap_or_default()),
            text("td", "", &rule.line.to_string()),
        ];
        with_attributes("tr", &[("data-link", &link(Some(protocol), &[], &[id]))], cells)
    };
    stack(vec![
        field("Search for states or a rule name", "wide", &query, search.on(|search, typed| *search = typed)),
        aside(&format!(
            "{} Showing {} of {} that match.",
            size_summary(protocol),
            found.len().min(MOST_ROWS),
            grouped(found.len())
        )),
        data_table("List of rules", &["Rule", "Name", "Line"], found.iter().take(MOST_ROWS).map(row).collect()),
    ])
}
