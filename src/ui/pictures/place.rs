//! A state, as all pictures draw it.

use super::graph::{Node, centred_box, label, shape, width_of};
use super::names::short_name;
use super::palette::tone;
use crate::model::{Protocol, State};
use crate::syntax::counted;
use crate::ui::widgets::{link, text};

pub fn size_summary(protocol: &Protocol) -> String {
    let states = counted(protocol.states.len(), "state");
    let inputs = counted(protocol.inputs.len(), "input");
    format!("{states}, {inputs}, {}.", counted(protocol.rules.len(), "rule"))
}

/// `▸` marks a starting state.
pub fn marked(protocol: &Protocol, state: State) -> String {
    let mark = if protocol.starting_states().any(|start| start == state) { "▸" } else { "" };
    format!("{mark}{}", short_name(protocol.name(state)))
}

pub fn place(protocol: &Protocol, state: State, height: f64) -> Node {
    let name = marked(protocol, state);
    let width = height.max(width_of(&name) + 22.0);
    let mut parts = vec![text("title", "", protocol.name(state)), centred_box("body", width, height, height / 2.0)];
    parts.extend(protocol.output(state).then(|| centred_box("ring", width - 7.0, height - 7.0, height / 2.0 - 3.5)));
    parts.push(label("", 0.0, 0.0, &name));
    let attributes = [("data-link", &*link(None, &[state], &[])), ("data-style", &tone(protocol, state))];
    Node { size: (width, height), content: shape("g", "place toned", &[], &attributes, parts) }
}
