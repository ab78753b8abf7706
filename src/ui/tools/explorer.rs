//! Checks one input, or all up to a size, and draws what a small input reaches.

use super::manual::Start;
use crate::explore::Ending;
use crate::syntax::{fields_of, grouped};
use crate::ui::document::Subject;
use crate::ui::evidence::player::Player;
use crate::ui::job::{Job, use_job};
use crate::ui::page::Page;
use crate::ui::pictures::figure::{Frame, figure};
use crate::ui::pictures::graph::{Edge, Layout, Node, centred_box, label, shape, width_of};
use crate::ui::pictures::names::short_name;
use crate::ui::shared::{Same, Shared, use_shared};
use crate::ui::widgets::{alert, aside, button, clipped, field, plain, row, stack, whole_number, with_attributes};
use crate::{Exploration, Exploring, ReachabilityGraph, ReachedConfiguration, Request};
use yew::prelude::*;

const LINE: f64 = 18.0;
const MOST_EDGES: usize = 300;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub subject: Subject,
    pub simulate: Option<Callback<Start>>,
}

#[derive(Clone)]
struct Form {
    input: Option<String>,
    most: String,
    megabytes: String,
    problem: String,
    /// Whether the last job was about all inputs up to a size.
    is_sweep: bool,
}

#[component]
pub fn Explorer(Props { subject: Subject { page, preview }, simulate }: &Props) -> Html {
    let form = use_shared(|| Form {
        input: None,
        most: "20".into(),
        megabytes: "512".into(),
        problem: String::new(),
        is_sweep: false,
    });
    let job: Shared<Job<Exploration, Exploring>> = use_job(preview.clone());
    let result = job.read().value().cloned();
    let details = use_memo((result, simulate.clone()), |(result, simulate)| {
        let Some((result, protocol)) = result.as_ref().zip(preview.protocol.clone()) else { return Html::default() };
        let drawing = result
            .graph
            .as_ref()
            .filter(|it| it.edges.len() <= MOST_EDGES)
            .map(|it| draw(page, it, protocol.claims_consensus()));
        let player = result
            .counterexample
            .clone()
            .map(|it| html! { <Player {protocol} failing={Same::new(it)} simulate={simulate.clone()} /> });
        stack(drawing.into_iter().chain(player).collect())
    });
    let Form { input, most, megabytes, problem, is_sweep } = form.read().clone();
    let input = input.unwrap_or_else(|| preview.small_input());
    let check = |input: Option<String>| {
        let job = job.clone();
        let page = page.clone();
        let preview = preview.clone();
        form.on(move |form, _| {
            let up_to = if input.is_some() { Ok(0) } else { whole_number("The number of agents", &form.most) };
            let started = up_to.and_then(|up_to| {
                let megabytes = Some(whole_number("The memory", &form.megabytes)?.try_into().unwrap_or(u32::MAX));
                job.start(
                    &page,
                    "explore",
                    &Request { input: input.clone(), up_to, megabytes, ..preview.request.clone() },
                );
                Ok(())
            });
            match started {
                Ok(()) => (form.problem, form.is_sweep) = (String::new(), input.is_none()),
                Err(problem) => form.problem = problem,
            }
        })
    };
    let stop = job.stop_button();
    let job = job.read();
    let (class, outcome) = match (job.value(), job.progress.unwrap_or_default()) {
        (Some(result), _) => (crate::ui::status::look(result.verdict).0, result.summary.clone()),
        (None, at) if job.is_running() => (
            "",
            format!(
                "Exploring inputs with {} agents: {} configurations so far.",
                at.agents,
                grouped(at.configurations)
            ),
        ),
        (None, at) if at.agents > 2 && is_sweep => {
            ("unknown", format!("Stopped. All inputs with up to {} agents are correct.", grouped(at.agents - 1)))
        }
        _ => ("", String::new()),
    };
    stack(vec![
        aside("Explores every run of concrete inputs, exactly and without z3."),
        row(vec![
            field("Input to check", "wide", &input, form.on(|it, typed| it.input = Some(typed))),
            button("Check this input", check(Some(input.clone()))),
        ]),
        row(vec![
            field("Up to agents", "narrow", &most, form.on(|it, typed| it.most = typed)),
            field("Memory (MB)", "narrow", &megabytes, form.on(|it, typed| it.megabytes = typed)),
            button("Check all inputs", check(None)),
            stop,
        ]),
        if problem.is_empty() { job.failure() } else { alert(&problem) },
        with_attributes(
            "p",
            &[("class", &format!("outcome {class}")), ("aria-live", "polite")],
            (!outcome.is_empty()).then(|| plain(&outcome)).into_iter().collect(),
        ),
        (*details).clone(),
    ])
}

/// Agents with fields take a line for each state.
fn configuration_lines(counts: &[(String, u64)]) -> Vec<String> {
    if counts.iter().all(|(state, _)| fields_of(state).is_some()) {
        return counts.iter().map(|(state, count)| format!("{count} × {}", short_name(state))).collect();
    }
    vec![clipped(&counts.iter().map(|(state, count)| format!("{state}:{count}")).collect::<Vec<_>>().join(" "), 40)]
}

fn draw(page: &Page, drawing: &ReachabilityGraph, has_outputs: bool) -> Html {
    let node = |(at, ReachedConfiguration { counts, ending, misses_goal }): (usize, &ReachedConfiguration)| {
        let (class, says) = match ending {
            None => ("state", ""),
            Some(_) if *misses_goal => ("state bottom is-split", "misses the goal"),
            Some(_) if !has_outputs => ("state bottom is-true", "meets the goal"),
            Some(Ending::True) => ("state bottom is-true", "ends true"),
            Some(Ending::False) => ("state bottom is-false", "ends false"),
            Some(Ending::Unsettled) => ("state bottom is-split", "no consensus"),
        };
        let mut lines = configuration_lines(counts);
        lines.iter_mut().take(usize::from(at == 0)).for_each(|first| first.insert(0, '▸'));
        let rows = lines.len() + usize::from(!says.is_empty());
        let size =
            (16.0 + lines.iter().map(|line| width_of(line)).fold(width_of(says), f64::max), 8.0 + LINE * rows as f64);
        let middle_of = |row: usize| LINE * (row as f64 - (rows - 1) as f64 / 2.0);
        let mut parts = vec![centred_box("body", size.0, size.1, 6.0)];
        parts.extend(lines.iter().enumerate().map(|(row, line)| label("", 0.0, middle_of(row), line)));
        parts.push(label("strong", 0.0, middle_of(rows - 1), says));
        Node { size, content: shape("g", class, &[], &[], parts) }
    };
    let nodes: Vec<_> = drawing.nodes.iter().enumerate().map(node).collect();
    let edges: Vec<_> = drawing.edges.iter().map(|&(from, to)| Edge::new(from, to)).collect();
    let picture = Layout::new(page, &nodes, &edges, false).draw(
        "img",
        "The configurations that the input reaches",
        nodes,
        &edges,
    );
    figure(
        page,
        "Reachability graph",
        Frame::Zoomable,
        "▸ marks the input. Every fair run ends in a bottom component: the boxes with a thick outline.",
        picture,
    )
}
