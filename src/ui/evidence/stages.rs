//! The stage graph of a proof.

use super::notes::note;
use crate::Verification;
use crate::model::Protocol;
use crate::report::{Note, StageView};
use crate::ui::page::Page;
use crate::ui::pictures::figure::{Frame, figure};
use crate::ui::pictures::graph::{Edge, Layout, Node, centred_box, choosable, label, shape};
use crate::ui::shared::{Same, use_shared};
use crate::ui::widgets::{element, stack, text};
use yew::prelude::*;

const SIZE: (f64, f64) = (96.0, 44.0);

#[derive(PartialEq, Properties)]
pub struct Props {
    pub page: Page,
    pub verification: Same<Verification>,
    pub protocol: Option<Same<Protocol>>,
}

#[component]
pub fn StageGraph(Props { page, verification, protocol }: &Props) -> Html {
    let stages = &verification.stages;
    let selection = use_shared(|| 0);
    let chosen = (*selection.read()).min(stages.len() - 1);
    let node = |(at, stage): (usize, &StageView)| {
        let class = match (stage.next.is_empty(), stage.output) {
            (false, _) => "stage",
            (true, Some(true)) => "stage bottom is-true",
            (true, Some(false)) => "stage bottom is-false",
            (true, None) => "stage bottom is-met",
        };
        let name = format!("Stage {} ", at + 1);
        let parts = vec![
            centred_box("body", SIZE.0, SIZE.1, 8.0),
            label("strong", 0.0, -9.0, &name),
            label("small", 0.0, 9.0, &stage.label),
        ];
        let choose = selection.on(move |chosen, ()| *chosen = at);
        let content = choosable(at == chosen, &choose, shape("g", class, &[], &[], parts));
        Node { size: SIZE, content }
    };
    let nodes: Vec<_> = stages.iter().enumerate().map(node).collect();
    let mut edges = Vec::new();
    for (at, stage) in stages.iter().enumerate() {
        let label = |branch: usize| stage.branches.get(branch).cloned().unwrap_or_default();
        edges.extend(
            stage.next.iter().enumerate().map(|(branch, &next)| Edge { label: label(branch), ..Edge::new(at, next) }),
        );
    }
    let layout = use_memo(verification.clone(), |_| Layout::new(page, &nodes, &edges, true));
    let stage = &stages[chosen];
    let protocol = protocol.as_deref();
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
        note(protocol, &stage.why),
        remark(lead, stage.formula.clone()),
        note(protocol, &stage.dead),
        remark(example, stage.example.iter().cloned().collect()),
    ];
    stack(vec![
        figure(
            page,
            "Stage graph",
            Frame::Zoomable,
            "Choose a stage to read about it.",
            layout.draw("group", "Stages", nodes, &edges),
        ),
        element("div", "stage-details", details),
    ])
}
