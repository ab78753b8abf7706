//! Writes a protocol as `.flock` text that reads back as the same protocol.

use crate::model::{Chances, Condition, Conjecture, Protocol, Rule, State};
use crate::syntax::print::{self, Dialect, name, quote};

const WIDTH: usize = 100;

pub fn write(protocol: &Protocol, chances: &Chances) -> String {
    let names: Vec<String> = protocol.states.iter().map(|state| name(&state.name)).collect();
    let of = |state: &State| names[state.index()].clone();
    let mut lines = Vec::new();
    for (keyword, text) in [("protocol", &protocol.title), ("description", &protocol.description)] {
        if !text.is_empty() {
            lines.push(format!("{keyword} {}", quote(text)));
        }
    }
    list(&mut lines, "states", names.clone());
    let inputs = protocol.inputs.iter().map(|symbol| match protocol.name(symbol.state) == symbol.name {
        true => of(&symbol.state),
        false => format!("{} -> {}", name(&symbol.name), of(&symbol.state)),
    });
    list(&mut lines, "inputs", inputs.collect());
    list(&mut lines, "leaders", protocol.leaders.iter().map(of).collect());
    list(&mut lines, "true", protocol.states_with_output(true).iter().map(of).collect());
    for (keyword, condition) in [("precondition", &protocol.precondition), ("predicate", &protocol.predicate)] {
        lines.extend(
            condition
                .iter()
                .map(|it| format!("{keyword} {}", print::over_inputs(protocol, it.written(), Dialect::Flock))),
        );
    }
    let goal = |keyword: &str, goal: &Condition| format!("{keyword} {}", print::over_states(protocol, goal.written()));
    lines.extend(protocol.always.iter().map(|it| goal("always", it)));
    lines.extend(
        protocol
            .eventually
            .iter()
            .filter(|_| protocol.lasting().is_some() || protocol.recurring().is_empty())
            .map(|it| goal("eventually always", it)),
    );
    // Without parentheses, a leading minus would subtract from a state called `eventually`.
    lines.extend(protocol.recurring().iter().map(|it| match print::over_states(protocol, it.written()) {
        text if text.starts_with('-') => format!("always eventually ({text})"),
        text => format!("always eventually {text}"),
    }));
    for (state, name) in
        protocol.states.iter().zip(&names).filter(|(state, _)| state.color.is_some() || state.size.is_some())
    {
        let color = state.color.as_ref().map_or(String::new(), |color| format!(" color {}", quote(color)));
        let size = state.size.map_or(String::new(), |size| format!(" size {size}"));
        lines.push(format!("style {name}{color}{size}"));
    }
    let volume = chances.kinetics.and_then(|kinetics| kinetics.volume);
    lines.extend(volume.map(|volume| format!("volume {}", print::decimal(volume))));
    lines.push(String::new());
    let mut meetings = rustc_hash::FxHashSet::default();
    for rule in &protocol.rules {
        lines.push(print::whole_rule_text(protocol, rule, chances, rule));
        // A silent rule is not in the protocol, but takes its share from the others.
        let staying = Rule::new(rule.left.clone(), rule.left.clone());
        if chances.stated(&staying).is_some() && meetings.insert(&rule.pre) {
            lines.push(print::whole_rule_text(protocol, &staying, chances, &staying));
        }
    }
    lines.join("\n").trim_end().to_owned() + "\n"
}

/// Lines to put after those of [`write`].
pub(crate) fn write_lemmas(protocol: &Protocol, lemmas: &[Conjecture]) -> String {
    let line = |lemma: &Conjecture| format!("lemma {}\n", print::over_states(protocol, lemma.formula.written()));
    ["\n".into()].into_iter().chain(lemmas.iter().map(line)).collect()
}

/// Repeats the keyword on as many lines as the items need.
pub(super) fn list(lines: &mut Vec<String>, keyword: &str, items: Vec<String>) {
    let first = lines.len();
    for item in items {
        match lines[first..].last_mut() {
            Some(line) if line.len() + item.len() < WIDTH => line.extend([", ", &item]),
            _ => lines.push(format!("{keyword} {item}")),
        }
    }
}
