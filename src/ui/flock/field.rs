//! The agents, each at its place in a field. CSS moves those that meet, so a frame costs no code.

use super::roost::Roost;
use super::run::Run;
use crate::model::{Protocol, State};
use crate::syntax::fields_of;
use crate::ui::pictures::names::short_name;
use crate::ui::pictures::palette::tone;
use crate::ui::widgets::{clipped, link, with_attributes};
use yew::prelude::*;

/// Smaller agents get no label.
const LEAST_LABELLED: f64 = 3.6;
const LONGEST_LABEL: usize = 7;
const LONGEST_WORD: usize = 5;
/// Where there is a region, it takes the left side, and the other agents the right.
const HALF: f64 = 48.0;

/// How the agents are to be shown, beside their states.
#[derive(Default)]
pub struct Marks<'a> {
    /// What the agents' ids begin with.
    pub id: &'a str,
    pub picked: &'a [usize],
    /// The agent that the keyboard is on.
    pub cursor: Option<usize>,
    pub wrong: Vec<State>,
    /// The states of a trap or a siphon.
    pub region: Option<Vec<State>>,
    /// What each state weighs, to stand in the place of its name.
    pub weights: &'a [(State, i32)],
}

/// What fits into an agent: `q[3]` is `q3`, and the fields `role = lead, level = 2` are `l·2`.
fn label(name: &str) -> String {
    let initial = |value: &str| {
        if value.starts_with(char::is_alphabetic) { value.chars().take(1).collect() } else { value.to_string() }
    };
    let letters: String = match fields_of(name) {
        Some(fields) => fields.iter().map(|(_, value)| initial(value)).collect::<Vec<_>>().join("·"),
        None => name.chars().filter(|c| !"[]() ".contains(*c)).collect(),
    };
    // A word is known by its start, but the last part of a tuple or of fields matters as much as the first.
    clipped(&letters, if letters.contains([',', '·']) { LONGEST_LABEL } else { LONGEST_WORD })
}

pub fn roost(run: &Run, has_region: bool) -> Roost {
    Roost::new(run.agents.len(), if has_region { HALF } else { 100.0 })
}

pub fn agents(protocol: &Protocol, run: &Run, roost: &Roost, marks: &Marks) -> Vec<Html> {
    let size = roost.size;
    let home = |at: usize| {
        let is_outside = marks.region.as_ref().is_some_and(|region| !region.contains(&run.agents[at]));
        let (x, y) = roost.places[at];
        (if is_outside { x + 100.0 - HALF } else { x }, y)
    };
    let mut places: Vec<_> = (0..run.agents.len()).map(|at| (home(at), false)).collect();
    for meeting in &run.meetings {
        let count = meeting.agents.len() as f64;
        let middle = meeting
            .agents
            .iter()
            .map(|&at| home(at))
            .fold((0.0, 0.0), |sum, it| (sum.0 + it.0 / count, sum.1 + it.1 / count));
        for (seat, &at) in meeting.agents.iter().enumerate() {
            places[at] = ((middle.0 + (seat as f64 - (count - 1.0) / 2.0) * size * 0.95, middle.1), true);
        }
    }

    let guests: Vec<_> = places.iter().filter(|place| place.1).map(|place| place.0).collect();
    let agent = |(at, &state): (usize, &State)| {
        let ((x, y), is_meeting) = places[at];
        let says = protocol.has_outputs().then(|| protocol.output(state));
        let classes = [
            ("agent", true),
            ("says-false", says == Some(false)),
            ("is-meeting", is_meeting),
            (
                "makes-room",
                !is_meeting && guests.iter().any(|guest| (guest.0 - x).abs().max((guest.1 - y).abs()) < size),
            ),
            ("is-wrong", marks.wrong.contains(&state)),
            ("has-cursor", marks.cursor == Some(at)),
        ];
        let class: Vec<_> = classes.into_iter().filter(|it| it.1).map(|it| it.0).collect();
        let weight =
            (!marks.weights.is_empty()).then(|| marks.weights.iter().find(|it| it.0 == state).map_or(0, |it| it.1));
        let text =
            weight.map_or_else(|| label(protocol.name(state)), |weight| label(&weight.to_string().replace('-', "−")));
        let name =
            format!("{}{}", short_name(protocol.name(state)), says.map_or(String::new(), |it| format!(", says {it}")));
        let attributes = [
            ("class", &*class.join(" ")),
            ("role", "option"),
            ("id", &format!("{}-{at}", marks.id)),
            ("title", &name),
            // The style sheet draws it, so that a screen reader has the whole name alone.
            ("data-label", if size >= LEAST_LABELLED { &text } else { "" }),
            ("aria-label", &name),
            ("aria-selected", if marks.picked.contains(&at) { "true" } else { "false" }),
            ("data-agent", &at.to_string()),
            ("data-link", &link(None, &[state], &[])),
            (
                "data-style",
                &format!(
                    "{} --x: {x:.2}; --y: {y:.2}; --size: {size:.2}; --letters: {};",
                    tone(protocol, state),
                    text.chars().count()
                ),
            ),
        ];
        with_attributes("span", &attributes, Vec::new())
    };
    run.agents.iter().enumerate().map(agent).collect()
}
