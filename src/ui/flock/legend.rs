//! The counts of the states, beneath the field.

use crate::model::{Configuration, Protocol, State};
use crate::ui::pictures::names::short_name;
use crate::ui::pictures::palette::tone;
use crate::ui::widgets::{link, plain, text, with_attributes};
use yew::prelude::*;

const MOST_IN_LEGEND: usize = 16;
const LETTERS_IN_A_LINE: usize = 60;

pub fn legend(protocol: &Protocol, configuration: &Configuration, is_weighed: bool) -> Html {
    let entry = |(state, count): (State, u64)| {
        let class = if protocol.has_outputs() && !protocol.output(state) { "swatch says-false" } else { "swatch" };
        let swatch = with_attributes("span", &[("class", class), ("data-style", &tone(protocol, state))], Vec::new());
        let parts = vec![swatch, plain(&format!("{count} × ")), text("code", "", &short_name(protocol.name(state)))];
        with_attributes("li", &[("data-link", &link(None, &[state], &[]))], parts)
    };
    let mut entries: Vec<_> = configuration.occupied().take(MOST_IN_LEGEND).map(entry).collect();
    entries.extend(configuration.occupied().nth(MOST_IN_LEGEND).map(|_| text("li", "", "…")));
    let key = if is_weighed {
        Some("Each agent shows its weight")
    } else {
        protocol.has_outputs().then_some("● says true, ■ false")
    };
    entries.extend(key.map(|key| text("li", "key", key)));
    // Its height depends on the protocol alone, so that nothing below it moves during a run.
    let letters: usize = protocol.states.iter().take(MOST_IN_LEGEND).map(|state| state.name.chars().count() + 8).sum();
    let class = if letters > LETTERS_IN_A_LINE { "legend is-long" } else { "legend" };
    with_attributes("ul", &[("class", class), ("aria-label", "Agents by state")], entries)
}
