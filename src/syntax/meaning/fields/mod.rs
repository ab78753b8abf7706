//! Agents with fields, and the pseudocode of their meetings.
//!
//! An agent is a state like any other, whose name spells its fields: `agent(role = lead, level = 0)`. `count` and `total`
//! are sums over a loop. The commands of `meet` are given their meaning once, in `program.rs`, which leaves expressions to
//! the evaluator at hand.

mod domains;
mod evaluate;
mod names;
mod program;
mod resolve;

pub use domains::{Codes, Domain, Fields};
pub use evaluate::sides_of_coin;
pub use names::{Field, FieldNames};
pub use program::{Instruction, Machine, Program, Thread};

/// How the name of every agent with fields begins.
pub const OPENER: &str = "agent(";

/// The fields and values that the name of a state spells, if it is that of an agent with fields.
pub fn fields_of(name: &str) -> Option<Vec<(&str, &str)>> {
    name.strip_prefix(OPENER)?.strip_suffix(')')?.split(", ").map(|field| field.split_once(" = ")).collect()
}

/// Whether a name can be the value of a field, so that the name of its agent tells it apart from all others.
pub fn is_field_value(name: &str) -> bool {
    !name.is_empty() && !name.contains([',', '=', '(', ')', '[', ']']) && name.parse::<i64>().is_err()
}
