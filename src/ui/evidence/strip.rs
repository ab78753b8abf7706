//! A run as a strip of configurations, each of which leads to its step.

use crate::model::{Configuration, Protocol, RuleId, State};
use crate::syntax::{counted, print};
use crate::ui::pictures::names::{changes, short_name};
use crate::ui::pictures::palette::tone;
use crate::ui::shared::Same;
use crate::ui::shared::use_shared;
use crate::ui::widgets::{clipped, element, link, plain, styled_button, with_attributes};
use yew::prelude::*;

/// A longer run shows so many steps at each end, until it is expanded.
const AT_EACH_END: usize = 10;
/// Each expansion adds so many at each end.
const MORE: usize = 250;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub protocol: Same<Protocol>,
    pub input: Vec<u64>,
    pub steps: Vec<RuleId>,
    /// The number of steps before the endless cycle starts.
    pub cycle_from: usize,
    pub current: usize,
    pub go: Callback<usize>,
}

fn agents(protocol: &Protocol, configuration: &Configuration) -> Vec<Html> {
    let pill = |(state, count): (State, u64)| {
        let name = short_name(protocol.name(state));
        let label = if count == 1 { name } else { format!("{count} × {name}") } + " ";
        with_attributes("code", &[("data-style", &tone(protocol, state))], vec![plain(&label)])
    };
    configuration.occupied().map(pill).collect()
}

#[component]
pub fn Strip(Props { protocol, input, steps, cycle_from, current, go }: &Props) -> Html {
    let shown = use_shared(|| AT_EACH_END);
    let reach = *shown.read();
    let hidden = if steps.len() > 2 * reach + 4 { reach + 1..steps.len() - reach + 1 } else { 0..0 };
    let mut configuration = protocol.initial(input);
    let mut items = Vec::new();
    for (at, rule) in [None].into_iter().chain(steps.iter().copied().map(Some)).enumerate() {
        if rule.is_some_and(|id| !configuration.fire(protocol.rule(id))) {
            break;
        }
        if hidden.contains(&at) {
            let more = || {
                styled_button(
                    &format!("… {}", counted(hidden.len(), "more step")),
                    "small",
                    true,
                    shown.on(|it, _| *it += MORE),
                )
            };
            items.extend((at == hidden.start).then(|| element("li", "", vec![more()])));
            continue;
        }
        let arrow = rule.map(|id| {
            let attributes = [("class", "arrow"), ("data-link", &link(Some(protocol), &[], &[id]))];
            let written = || clipped(&print::rule(protocol, protocol.rule(id)), 44);
            let label = changes(protocol, protocol.rule(id)).map_or_else(written, |lines| lines.join("; "));
            with_attributes("span", &attributes, vec![plain(&label)])
        });
        let name = format!("Step {at}");
        let stop = html! {
            <button type="button" class="stop" title={name} aria-current={(at == *current).then_some("step")} onclick={go.reform(move |_| at)}>
                { for agents(protocol, &configuration) }
            </button>
        };
        let class = if at >= *cycle_from && *cycle_from < steps.len() { "in-cycle" } else { "" };
        items.push(element("li", class, arrow.into_iter().chain([stop]).collect()));
    }
    with_attributes("ol", &[("class", "strip"), ("aria-label", "The whole run")], items)
}
