//! A configuration as one bar for each state.

use super::graph::pixels;
use super::names::short_name;
use super::palette::tone;
use crate::model::{Configuration, Protocol, State};
use crate::syntax::{counted, fields_of, grouped};
use crate::ui::widgets::{aside, element, link, text, with_attributes};
use yew::prelude::*;

const ALWAYS_SHOWN: usize = 12;
const MOST_SHOWN: usize = 40;

/// `before` is the configuration one step earlier, whose differences are pointed out.
pub fn bars(protocol: &Protocol, configuration: &Configuration, before: Option<&Configuration>) -> Html {
    let change = |state: State| before.map_or(0, |before| configuration[state] as i64 - before[state] as i64);
    let shown: Vec<_> = protocol
        .state_ids()
        .filter(|&it| protocol.states.len() <= ALWAYS_SHOWN || configuration[it] > 0 || change(it) != 0)
        .collect();
    let agents = configuration.agents().max(1);
    let has_outputs = protocol.has_outputs();
    let bar = |&state: &State| {
        let info = &protocol.states[state.index()];
        let style = format!(
            "width: {}%; {}",
            pixels(100.0 * configuration[state] as f64 / agents as f64),
            tone(protocol, state)
        );
        let fill = with_attributes("span", &[("class", "fill"), ("data-style", &style)], Vec::new());
        let parts = vec![
            text("code", "", &if fields_of(&info.name).is_some() { short_name(&info.name) } else { info.name.clone() }),
            text("span", "says", &if has_outputs { info.output.to_string() } else { String::new() }),
            element("span", "track", vec![fill]),
            text("span", "count", &grouped(configuration[state])),
            text("span", "change", &if change(state) == 0 { String::new() } else { format!("{:+}", change(state)) }),
        ];
        with_attributes("li", &[("data-link", &link(None, &[state], &[]))], parts)
    };
    let list = element("ul", "bars", shown.iter().take(MOST_SHOWN).map(bar).collect());
    let rest = (shown.len() > MOST_SHOWN)
        .then(|| aside(&format!("And {}.", counted(shown.len() - MOST_SHOWN, "more occupied state"))));
    element("div", "", [list].into_iter().chain(rest).collect())
}

/// What the agents say, in a sentence.
pub fn opinion(protocol: &Protocol, configuration: &Configuration) -> &'static str {
    match protocol.consensus(configuration) {
        _ if !protocol.has_outputs() => "",
        Some(true) => "All agents say true.",
        Some(false) => "All agents say false.",
        None => "The agents disagree.",
    }
}
