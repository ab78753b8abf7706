//! What stands around the field: the counts of the states, how the run stands, and a lemma's gauges.

use super::run::Run;
use crate::explore::Fault;
use crate::model::{Configuration, Protocol, State};
use crate::report::{Behaviour, Failing, Gauge};
use crate::syntax::{counted, print};
use crate::ui::evidence::typeset::Typesetter;
use crate::ui::pictures::bars::opinion;
use crate::ui::pictures::names::{changes, short_name};
use crate::ui::pictures::palette::tone;
use crate::ui::widgets::{element, link, plain, text, with_attributes};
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

/// The states of the agents that show the fault of a counterexample.
pub fn wrong_states(protocol: &Protocol, failing: &Failing, configuration: &Configuration) -> Vec<State> {
    let input: Vec<_> = failing.input.iter().map(|entry| entry.1).collect();
    let occupied = configuration.occupied().map(|entry| entry.0);
    let goals = match failing.fault {
        Fault::Unsafe => protocol.always.iter().collect(),
        Fault::MissedGoal => Vec::from_iter(protocol.lasting().into_iter().chain(protocol.recurring())),
        _ => {
            let right = protocol.predicate.as_ref().and_then(|predicate| predicate.holds(&input).ok());
            return occupied.filter(|&state| Some(protocol.output(state)) != right).collect();
        }
    };
    let mut counted = Vec::new();
    for goal in goals.into_iter().filter(|goal| goal.holds(&[&configuration.0[..], &input].concat()) == Ok(false)) {
        goal.plain().for_each_atom(&mut |sum, _| counted.extend(sum.terms().iter().map(|term| State(term.0))));
    }
    occupied.filter(|state| counted.contains(state)).collect()
}

/// The rule at hand, and how the run stands.
pub fn story(protocol: &Protocol, run: &Run, configuration: &Configuration, has_marks: bool) -> Vec<Html> {
    let rule = run.meetings.last().map(|meeting| meeting.rule).or(run.last).map(|id| {
        let written = changes(protocol, protocol.rule(id))
            .map_or_else(|| print::rule(protocol, protocol.rule(id)), |it| it.join("; "));
        with_attributes("code", &[("data-link", &link(Some(protocol), &[], &[id]))], vec![plain(&written)])
    });
    let steps = counted(run.steps, "step");
    let silence = if run.is_silent(protocol) { " No rule can fire." } else { "" };
    let words = match (run.is_scripted(), run.is_at_fault(), run.steps) {
        (_, true, _) if has_marks => format!("After {steps}, the ringed agents are wrong.{silence}"),
        (_, true, _) => format!("After {steps}, the claim has failed.{silence}"),
        (true, _, 0) => "This run goes wrong.".into(),
        (true, ..) => format!("This run goes wrong. {steps} so far."),
        _ if run.has_run_out(protocol) => format!("{steps}. None of the lemma's rules can fire."),
        (.., 0) if silence.is_empty() => format!("No agents have met yet. {}", opinion(protocol, configuration)),
        _ => format!("{steps}. {}{silence}", opinion(protocol, configuration)),
    };
    [text("span", "", &format!("{words} "))].into_iter().chain(rule).collect()
}

fn value(gauge: &Gauge, configuration: &Configuration) -> i64 {
    gauge.weights.iter().map(|&(state, weight)| i64::from(weight) * configuration[state] as i64).sum()
}

pub fn is_region(gauge: &Gauge) -> bool {
    matches!(gauge.behaviour, Behaviour::StaysOccupied | Behaviour::StaysEmpty)
}

/// An invariant is a number, a ranking a bar, and a trap the count of its region.
pub fn reading(gauge: &Gauge, now: &Configuration) -> Html {
    let label = Typesetter { protocol: None, terms: &Default::default() }.prose(&gauge.label);
    let current = value(gauge, now);
    let is_over = gauge.until.iter().any(|&state| now[state] > 0);
    let (number, words) = match gauge.behaviour {
        Behaviour::Steady if is_over => (current, "no longer has to stay put".into()),
        Behaviour::Steady if gauge.modulus != 0 => {
            (current.rem_euclid(gauge.modulus.into()), format!("modulo {} stays put", gauge.modulus))
        }
        Behaviour::Steady => (current, "stays put".into()),
        Behaviour::Falls => (current, "falls".into()),
        Behaviour::Rises => (current, "rises".into()),
        Behaviour::StaysOccupied => (current, "in the dashed region, which never empties once it is entered".into()),
        _ => (current, "in the dashed region, which stays empty once it is".into()),
    };
    let bar = matches!(gauge.behaviour, Behaviour::Falls | Behaviour::Rises).then(|| {
        let weights = gauge.weights.iter().map(|it| i64::from(it.1)).chain([0]);
        let [least, most] = [weights.clone().min(), weights.max()].map(|it| it.unwrap_or(0) * now.agents() as i64);
        let style = format!(
            "width: {:.1}%; --tone: var(--accent);",
            100.0 * (current - least) as f64 / (most - least).max(1) as f64
        );
        element(
            "span",
            "track",
            vec![with_attributes("span", &[("class", "fill"), ("data-style", &style)], Vec::new())],
        )
    });
    let parts = [
        element("span", "", label),
        text("output", "", &number.to_string().replace('-', "−")),
        text("span", "aside", &words),
    ];
    element("div", "gauge", parts.into_iter().chain(bar).collect())
}
