//! The protocol as a Petri net.

use super::document::Subject;
use super::graph::{Edge, Layout, Node, centred_box, label, shape, width_of};
use super::table::size_summary;
use super::widgets::{clipped, figure, hint, link, text};
use crate::model::{Protocol, State, StateInfo};
use crate::syntax::{arcs, print};
use yew::prelude::*;

/// Past these, a layout takes long and shows nothing.
const MOST_ARCS: usize = 240;
const MOST_STATES: usize = 60;

/// The user's colour as a style, if it is a plain colour. Anything else could make the page fetch something.
pub fn paint(property: &str, state: &StateInfo) -> String {
    let is_plain = |color: &&String| {
        let inner = ["rgb(", "rgba(", "hsl(", "hsla("]
            .iter()
            .find_map(|function| color.strip_prefix(function)?.strip_suffix(')'));
        color.len() < 60 && inner.unwrap_or(color).chars().all(|c| c.is_ascii_alphanumeric() || "#,.% /".contains(c))
    };
    state.color.as_ref().filter(is_plain).map_or(String::new(), |color| format!("{property}: {color};"))
}

/// `▸` marks a starting state.
pub fn marked(protocol: &Protocol, state: State) -> String {
    format!(
        "{}{}",
        if protocol.starting_states().any(|start| start == state) { "▸" } else { "" },
        clipped(protocol.name(state), 24)
    )
}

fn place(protocol: &Protocol, state: State, usual_size: f64) -> Node {
    let (info, name) = (&protocol.states[state.index()], marked(protocol, state));
    let scale = info.size.map_or(1.0, |size| (size / usual_size).clamp(0.7, 2.0));
    let height = 38.0 * scale;
    let width = height.max(width_of(&name) + 22.0);
    let mut parts =
        vec![text("title", "", &info.name), centred_box("body", width, height, height / 2.0, &paint("fill", info))];
    parts.extend(info.output.then(|| centred_box("ring", width - 7.0, height - 7.0, height / 2.0 - 3.5, "")));
    parts.push(label(if info.color.is_some() { "halo" } else { "" }, 0.0, 0.0, &name));
    let class = if info.output { "place is-true" } else { "place is-false" };
    Node { size: (width, height), content: shape("g", class, &[], &[("data-link", &link(None, &[state], &[]))], parts) }
}

#[component]
pub fn Diagram(Subject { page, preview }: &Subject) -> Html {
    let Some(protocol) = &preview.protocol else { return Html::default() };
    if protocol.states.len() > MOST_STATES || protocol.rules.iter().flat_map(arcs).nth(MOST_ARCS).is_some() {
        return hint(&format!(
            "{} That is too much to draw. The Rules tab lets you search them.",
            size_summary(protocol)
        ));
    }
    // Sizes have no fixed unit: small ones are factors, and large ones are relative to their mean.
    let sizes: Vec<_> = protocol.states.iter().filter_map(|state| state.size).collect();
    let usual_size =
        if sizes.iter().all(|&size| size <= 3.0) { 1.0 } else { sizes.iter().sum::<f64>() / sizes.len() as f64 };
    let mut nodes: Vec<_> = protocol.state_ids().map(|state| place(protocol, state, usual_size)).collect();
    let mut edges = Vec::new();
    for (id, rule) in protocol.rule_ids().zip(&protocol.rules) {
        let link = link(Some(protocol), &[], &[id]);
        let all: Vec<_> = arcs(rule).collect();
        for &(state, weight, inward) in &all {
            let both_ways = all.contains(&(state, weight, !inward));
            let (from, to) = if inward { (state.index(), nodes.len()) } else { (nodes.len(), state.index()) };
            let label = if weight > 1 { weight.to_string() } else { String::new() };
            edges.extend((inward || !both_ways).then(|| Edge { from, to, label, link: link.clone(), both_ways }));
        }
        let name = clipped(rule.name.as_deref().unwrap_or_default(), 12);
        let size = ((width_of(&name) + 8.0).max(14.0), 22.0);
        let parts = vec![
            text("title", "", &print::rule(protocol, rule)),
            centred_box("body", size.0, size.1, 2.0, ""),
            label("", 0.0, 0.0, &name),
        ];
        nodes.push(Node { size, content: shape("g", "transition", &[], &[("data-link", &link)], parts) });
    }
    let picture = Layout::new(page, &nodes, &edges, true).draw(
        "img",
        &format!("Petri net. {}", size_summary(protocol)),
        nodes,
        &edges,
    );
    figure(page, "Diagram", "Boxes are rules. ▸ marks a starting state, and a double outline the output true.", picture)
}
