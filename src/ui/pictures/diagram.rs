//! The choice between the two diagrams.

use super::net::PetriNet;
use super::place::size_summary;
use super::states::States;
use crate::ui::document::Subject;
use crate::ui::shared::use_shared;
use crate::ui::widgets::{aside, row, stack};
use yew::prelude::*;

/// Past these, a Petri net is a tangle, and the states alone are shown first.
const FEW_STATES: usize = 8;
const FEW_RULES: usize = 12;
const MOST_STATES: usize = 100;

#[component]
pub fn Diagram(subject: &Subject) -> Html {
    let wants_net = use_shared(|| None);
    let Some(protocol) = &subject.preview.protocol else { return Html::default() };
    if protocol.states.len() > MOST_STATES {
        return aside(&format!(
            "{} That is too much to draw. The picture Rules lets you search them.",
            size_summary(protocol)
        ));
    }
    let shows_net =
        wants_net.read().unwrap_or(protocol.states.len() <= FEW_STATES && protocol.rules.len() <= FEW_RULES);
    let choice = |label: &'static str, is_net: bool| {
        let onclick = wants_net.on(move |wants_net, _| *wants_net = Some(is_net));
        html! { <button type="button" class="small" aria-pressed={(is_net == shows_net).to_string()} {onclick}>{ label }</button> }
    };
    let picture = if shows_net {
        html! { <PetriNet ..subject.clone() /> }
    } else {
        html! { <States ..subject.clone() /> }
    };
    stack(vec![row(vec![choice("Petri net", true), choice("States", false)]), picture])
}
