//! The protocol as a Petri net.

use super::figure::{Frame, figure};
use super::graph::{Edge, Layout, Node, centred_box, label, shape, width_of};
use super::names::changes;
use super::place::{place, size_summary};
use crate::model::{Protocol, Rule};
use crate::syntax::{arcs, print};
use crate::ui::document::Subject;
use crate::ui::widgets::{aside, clipped, link, text};
use yew::prelude::*;

/// Past these, a layout takes long and shows nothing.
const MOST_ARCS: usize = 240;
const MOST_STATES: usize = 60;
/// The labels of rules are smaller than those of states, by this factor.
const SMALL: f64 = 0.86;

fn transition(protocol: &Protocol, rule: &Rule, link: &str) -> Node {
    let sides = [print::states(protocol, &rule.left), format!("→ {}", print::states(protocol, &rule.right))];
    let written = || rule.name.iter().map(|name| format!("{name}:")).chain(sides).map(|it| clipped(&it, 22)).collect();
    let lines: Vec<_> = changes(protocol, rule).unwrap_or_else(written);
    let width = 10.0 + SMALL * lines.iter().map(|line| width_of(line)).fold(0.0, f64::max);
    let height = 6.0 + 14.0 * lines.len() as f64;
    let mut parts = vec![text("title", "", &print::rule(protocol, rule)), centred_box("body", width, height, 2.0)];
    parts.extend(
        lines.iter().enumerate().map(|(at, line)| label("small", 0.0, 9.5 + 14.0 * at as f64 - height / 2.0, line)),
    );
    Node { size: (width, height), content: shape("g", "transition", &[], &[("data-link", link)], parts) }
}

#[component]
pub fn PetriNet(Subject { page, preview }: &Subject) -> Html {
    let Some(protocol) = &preview.protocol else { return Html::default() };
    if protocol.states.len() > MOST_STATES || protocol.rules.iter().flat_map(arcs).nth(MOST_ARCS).is_some() {
        return aside(&format!("{} That is too much for a Petri net. Choose States.", size_summary(protocol)));
    }
    // Sizes have no fixed unit: small ones are factors, and large ones are relative to their mean.
    let sizes: Vec<_> = protocol.states.iter().filter_map(|state| state.size).collect();
    let usual_size =
        if sizes.iter().all(|&size| size <= 3.0) { 1.0 } else { sizes.iter().sum::<f64>() / sizes.len() as f64 };
    let height = |size: Option<f64>| 38.0 * size.map_or(1.0, |size| (size / usual_size).clamp(0.7, 2.0));
    let mut nodes: Vec<_> =
        protocol.state_ids().map(|it| place(protocol, it, height(protocol.states[it.index()].size))).collect();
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
        nodes.push(transition(protocol, rule, &link));
    }
    let description = format!("Petri net. {}", size_summary(protocol));
    let picture = Layout::new(page, &nodes, &edges, true).draw("img", &description, nodes, &edges);
    let caption = "Boxes are rules. ▸ marks a starting state, and a double outline the output true.";
    figure(page, "Diagram", Frame::Zoomable, caption, picture)
}
