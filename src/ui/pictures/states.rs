//! The states alone, in two columns, with the moves and the rules of the chosen one. It stays readable as they grow.

use super::figure::{Frame, figure};
use super::graph::{Edge, Point, arrow, choosable, placed, svg};
use super::place::{place, size_summary};
use crate::model::{Net, Order, Protocol, RuleId, State};
use crate::report::Note;
use crate::ui::document::Subject;
use crate::ui::evidence::notes::note;
use crate::ui::shared::use_shared;
use crate::ui::widgets::{element, link};
use yew::prelude::*;

const ROW: f64 = 32.0;
const HEIGHT: f64 = 26.0;
/// Between the two columns.
const GAP: f64 = 170.0;

/// Each move of a single agent into or out of the state, once, with a rule that makes it.
fn moves(protocol: &Protocol, rules: &[RuleId], chosen: State) -> Vec<((State, State), RuleId)> {
    let agents = |&id: &RuleId| {
        let rule = protocol.rule(id);
        rule.left.iter().copied().zip(rule.right.iter().copied()).map(move |step| (step, id))
    };
    let mut moves: Vec<_> =
        rules.iter().flat_map(agents).filter(|((from, to), _)| (*from == chosen) != (*to == chosen)).collect();
    moves.order_by_key(|entry| entry.0);
    moves.dedup_by_key(|entry| entry.0);
    moves
}

#[component]
pub fn States(Subject { page, preview }: &Subject) -> Html {
    // By name, so that the choice survives an edit.
    let choice = use_shared(String::new);
    let Some(protocol) = &preview.protocol else { return Html::default() };
    let net = Net::new(protocol);
    let busiest = protocol.starting_states().max_by_key(|&state| net.consumers(state).len());
    let chosen = protocol.state_ids().find(|&it| protocol.name(it) == *choice.read()).or(busiest).unwrap_or(State(0));

    let nodes: Vec<_> = protocol.state_ids().map(|state| place(protocol, state, HEIGHT)).collect();
    let rows = nodes.len().div_ceil(2);
    let widest = nodes.iter().map(|node| node.size.0).fold(0.0, f64::max) + 4.0;
    let size = (2.0 * widest + GAP, ROW * rows as f64);
    // Where arrows meet a state, on the side that faces the other column.
    let port = |at: usize| (widest + if at < rows { 0.0 } else { GAP }, ROW * ((at % rows) as f64 + 0.5));

    let taking_part = net.consumers(chosen);
    let leading_here: Vec<_> =
        net.producers(chosen).iter().copied().filter(|id| !net.rule(*id).pre.contains(&chosen)).collect();
    let drawn = |((from, to), id): ((State, State), RuleId)| {
        let (start, end): (Point, Point) = (port(from.index()), port(to.index()));
        let (class, bend) = if from == chosen { ("edge leaving", 0.62) } else { ("edge arriving", 0.38) };
        let bend = (start.0 + (size.0 - 2.0 * start.0) * bend, (start.1 + end.1) / 2.0);
        let edge = Edge { link: link(Some(protocol), &[], &[id]), ..Edge::new(0, 0) };
        arrow(class, &edge, &[start, bend, end])
    };
    let mut parts: Vec<_> =
        moves(protocol, &[taking_part, &leading_here].concat(), chosen).into_iter().map(drawn).collect();
    for (state, node) in protocol.state_ids().zip(nodes) {
        let (x, y) = port(state.index());
        let name = protocol.name(state).to_owned();
        let centre = x + node.size.0 / if state.index() < rows { -2.0 } else { 2.0 };
        let choose = choice.on(move |choice, ()| choice.clone_from(&name));
        parts.push(placed((centre, y), choosable(state == chosen, &choose, node.content)));
    }

    let picture = svg("graph tall", "group", &format!("States. {}", size_summary(protocol)), size, parts);
    let caption = "Choose a state. Its agents leave along the solid arrows, and arrive along the dashed ones.";
    let name = protocol.name(chosen);
    let list = |lead: String, rules: &[RuleId]| {
        let text = format!("{lead}{}", if rules.is_empty() { ": none." } else { ":" });
        note(None, &Note::new(text).with_rules(protocol, rules))
    };
    let lists = vec![
        list(format!("Rules that need `{name}`"), taking_part),
        list(format!("Other rules that lead to `{name}`"), &leading_here),
    ];
    element(
        "div",
        "stack",
        vec![figure(page, "Diagram", Frame::Zoomable, caption, picture), element("div", "argument", lists)],
    )
}
