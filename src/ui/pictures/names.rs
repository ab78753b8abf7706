//! States and rules, short enough for a picture. An agent with fields shows its fields, and a rule what it changes.

use crate::model::{Protocol, Rule, State};
use crate::syntax::fields_of;
use crate::ui::widgets::clipped;

const LONGEST_NAME: usize = 24;
const LONGEST_AGENT: usize = 64;

pub fn short_name(name: &str) -> String {
    let Some(fields) = fields_of(name) else { return clipped(name, LONGEST_NAME) };
    let fields: Vec<_> = fields.iter().map(|(field, value)| format!("{field}={value}")).collect();
    clipped(&fields.join(" "), LONGEST_AGENT)
}

/// For each agent that the rule changes, a line such as `role: lead → follow`. `None` unless they have fields.
pub fn changes(protocol: &Protocol, rule: &Rule) -> Option<Vec<String>> {
    let change = |(from, to): (&State, &State)| {
        let pairs = fields_of(protocol.name(*from))?.into_iter().zip(fields_of(protocol.name(*to))?);
        let changed =
            pairs.filter(|(old, new)| old != new).map(|(old, new)| format!("{}: {} → {}", old.0, old.1, new.1));
        Some(clipped(&changed.collect::<Vec<_>>().join(", "), LONGEST_AGENT))
    };
    rule.left.iter().zip(rule.right.iter()).filter(|(from, to)| from != to).map(change).collect()
}
