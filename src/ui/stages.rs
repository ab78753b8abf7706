//! The stage graph of a proof.

use super::graph::{Edge, Layout, Node, centred_box, label};
use super::page::Page;
use super::shared::{Same, use_shared};
use super::widgets::{element, figure, note, stack, text};
use crate::jobs::Judged;
use crate::model::Protocol;
use crate::report::{Note, StageView};
use yew::prelude::*;

const SIZE: (f64, f64) = (84.0, 44.0);

#[derive(PartialEq, Properties)]
pub struct Props {
    pub page: Page,
    pub verification: Same<Judged>,
    pub protocol: Option<Same<Protocol>>,
}

#[component]
pub fn StageGraph(Props { page, verification, protocol }: &Props) -> Html {
    let (stages, selection) = (&verification.told.stages, use_shared(|| 0));
    let chosen = (*selection.read()).min(stages.len() - 1);
    let node = |(at, stage): (usize, &StageView)| {
        let onkeydown = selection.on(move |chosen, event: KeyboardEvent| {
            if matches!(event.key().as_str(), "Enter" | " ") {
                event.prevent_default();
                *chosen = at;
            }
        });
        let (class, kind) =
            [("stage bottom is-true", "final"), ("stage", "rules die"), ("stage", "splits")][stage.next.len().min(2)];
        let content = html! {
            <g {class} role="button" tabindex="0" aria-pressed={(at == chosen).to_string()} {onkeydown} onclick={selection.on(move |chosen, _| *chosen = at)}>
                { centred_box("body", SIZE.0, SIZE.1, 8.0, "") }
                { label("strong", 0.0, -9.0, &format!("Stage {} ", at + 1)) }
                { label("axis", 0.0, 9.0, kind) }
            </g>
        };
        Node { size: SIZE, content }
    };
    let nodes: Vec<_> = stages.iter().enumerate().map(node).collect();
    let edges: Vec<_> = stages
        .iter()
        .enumerate()
        .flat_map(|(at, stage)| stage.next.iter().map(move |&next| Edge::new(at, next)))
        .collect();
    let layout = use_memo(verification.clone(), |_| Layout::new(page, &nodes, &edges, true));
    let (stage, protocol) = (&stages[chosen], protocol.as_deref());
    let lead = if stage.formula.is_empty() {
        "Formula: reachable from an input."
    } else {
        "Formula: reachable from an input, and from now on"
    };
    let example = match stage.example {
        Some(_) => "A configuration that fits the formula:",
        None => "No configuration is known to fit the formula.",
    };
    let remark = |text: &str, lines: Vec<String>| note(None, &Note { text: text.into(), lines, ..Note::default() });
    let details = vec![
        text("h3", "", &format!("Stage {}", chosen + 1)),
        remark(lead, stage.formula.clone()),
        note(protocol, &stage.dead),
        note(protocol, &stage.why),
        remark(example, stage.example.iter().cloned().collect()),
    ];
    stack(vec![
        figure(page, "Stage graph", "Choose a stage to read about it.", layout.draw("group", "Stages", nodes, &edges)),
        element("div", "stage-details", details),
    ])
}
