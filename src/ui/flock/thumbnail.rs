//! A small run at a glance: each row is an agent, and time goes from left to right.

use super::run::Run;
use crate::model::State;
use crate::syntax::read_input;
use crate::ui::document::Preview;
use crate::ui::pictures::palette::color;
use crate::ui::widgets::with_attributes;
use std::collections::BTreeMap;
use yew::prelude::*;

const AGENTS: u64 = 7;
const MOST_AGENTS: u64 = 16;
/// The picture is so many times as wide as it is high.
const PROPORTION: usize = 3;
const MOST_STEPS: usize = 60;
const SEED: u64 = 1;

pub fn thumbnail(preview: &Preview) -> Option<Html> {
    let protocol = preview.protocol.as_ref()?;
    let input = read_input(protocol, &preview.input_to_watch(AGENTS))
        .ok()
        .filter(|it| protocol.population(it) <= MOST_AGENTS)?;
    let mut run = Run::new(&protocol.initial(&input), None, SEED);
    let mut moments = vec![run.agents.clone()];
    while moments.len() <= MOST_STEPS && run.begin(protocol, &preview.chances, 1) {
        run.finish(protocol);
        moments.push(run.agents.clone());
    }

    let rows = run.agents.len();
    let columns = PROPORTION * rows;
    let mut outlines = BTreeMap::<State, String>::new();
    for x in 0..columns {
        for (y, &state) in moments[x * moments.len() / columns].iter().enumerate() {
            let is_square = protocol.has_outputs() && !protocol.output(state);
            let outline = if is_square { "m.14.14h.72v.72h-.72z" } else { "m.1.5a.4.4 0 0 0 .8 0a.4.4 0 0 0-.8 0" };
            *outlines.entry(state).or_default() += &format!("M{x} {y}{outline}");
        }
    }
    let path = |(state, outline): (State, String)| {
        with_attributes("path", &[("d", &outline), ("fill", &color(protocol, state))], Vec::new())
    };
    let attributes = [("viewBox", &*format!("0 0 {columns} {rows}")), ("aria-hidden", "true")];
    Some(with_attributes("svg", &attributes, outlines.into_iter().map(path).collect()))
}
