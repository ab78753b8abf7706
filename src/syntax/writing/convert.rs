//! Writes a protocol in any format, and says what the format cannot hold.

use super::print::Dialect;
use super::{export, latex};
use crate::model::{
    Chances, Condition, Formula, Linear, Multiset, Order, Protocol, Relation, State, Symbol, TooLarge, Variable,
};
use crate::syntax::flock;
use crate::syntax::peregrine::{json, pp};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Format {
    #[default]
    Flock,
    Peregrine,
    Pp,
    Pnml,
    Dot,
    Latex,
}

impl Format {
    /// How formulas are written in a file of this format.
    pub fn dialect(self) -> Dialect {
        if self == Format::Flock { Dialect::Flock } else { Dialect::Peregrine }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Written {
    pub text: String,
    pub warnings: Vec<String>,
}

pub fn write(protocol: &Protocol, format: Format) -> Written {
    write_with_chances(protocol, &Chances::default(), format)
}

pub fn write_with_chances(protocol: &Protocol, chances: &Chances, format: Format) -> Written {
    let mut warnings = Vec::new();
    let mut lose = |lost: bool, what: &str| warnings.extend(lost.then(|| format!("This format cannot hold {what}.")));
    let numbers = if chances.are_rates() { "the rates of rules" } else { "the probabilities of rules" };
    lose(format != Format::Flock && !chances.is_empty(), numbers);
    if matches!(format, Format::Peregrine | Format::Pp) {
        lose(protocol.has_goals(), "goals such as `always` and `eventually always`");
        let renames = protocol.inputs.iter().any(|symbol| symbol.name != protocol.name(symbol.state));
        lose(renames, "the names of inputs, so each goes by the name of its state");
    }
    let text = match format {
        Format::Flock => flock::write(protocol, chances),
        Format::Peregrine => {
            let (lowered, keeps_formulas) = by_state(protocol);
            let has_quantifiers = [&protocol.predicate, &protocol.precondition]
                .into_iter()
                .flatten()
                .any(|it| it.written() != it.plain());
            lose(has_quantifiers, "quantifiers, so equivalent formulas without them are written");
            lose(!protocol.leaders.is_empty(), "leaders, so they become initial states that the precondition counts");
            lose(
                !keeps_formulas,
                "formulas that tell apart inputs with one state, so the predicate and precondition are left out",
            );
            json::write(&lowered)
        }
        Format::Pp => {
            lose(protocol.predicate.is_some(), "the predicate");
            lose(protocol.precondition.is_some(), "the precondition");
            lose(
                !protocol.leaders.is_empty(),
                "leaders, so their states become initial states with any number of agents",
            );
            lose(!protocol.description.is_empty(), "the description");
            lose(protocol.states.iter().any(|state| state.color.is_some() || state.size.is_some()), "styles");
            lose(pp::transition_names(protocol).1, "a rule name that is not unique, so such rules are renamed");
            pp::write(&by_state(protocol).0)
        }
        Format::Pnml | Format::Dot | Format::Latex => {
            lose(true, "the whole protocol: it shows the rules, and cannot be read back");
            match format {
                Format::Pnml => export::pnml(protocol),
                Format::Dot => export::dot(protocol),
                _ => {
                    lose(
                        latex::lacks_glyphs(protocol),
                        "some characters of the names, so those stand as code points such as [U+0436]",
                    );
                    latex::write(protocol)
                }
            }
        }
    };
    Written { text, warnings }
}

/// The protocol with one input for each starting state and no leaders, and whether its formulas could be kept.
fn by_state(protocol: &Protocol) -> (Protocol, bool) {
    let mut lowered = Protocol { inputs: Vec::new(), leaders: Multiset::default(), ..protocol.clone() };
    let mut position = vec![None; protocol.states.len()];
    for state in protocol.starting_states() {
        position[state.index()].get_or_insert_with(|| {
            lowered.inputs.push(Symbol { name: protocol.name(state).into(), state });
            lowered.inputs.len() as Variable - 1
        });
    }
    let variable = |state: State| position[state.index()].unwrap_or_default();
    let leaders = protocol.initial(&[]);
    let mut symbols = vec![0; protocol.states.len()];
    protocol.inputs.iter().for_each(|symbol| symbols[symbol.state.index()] += 1);

    // The symbols of one state can be merged where they all have the same coefficient.
    let merge = |linear: &Linear| {
        let mut terms: Vec<_> =
            linear.terms().iter().map(|&(symbol, by)| (protocol.inputs[symbol as usize].state, by)).collect();
        terms.order();
        let merged = terms.chunk_by(|a, b| a == b).map(|run| match run[0] {
            (state, by) if run.len() == symbols[state.index()] => {
                Linear::new([(variable(state), 1)], -(leaders[state] as i64))?.times(by)
            }
            _ => Err(TooLarge),
        });
        Linear::sum(&merged.collect::<Result<Vec<_>, _>>()?)?.shifted(linear.constant())
    };
    let lower = |condition: &Option<Condition>| {
        let attempt = |it: &Condition| it.plain().map(&merge).or_else(|_| reduce_congruences(it.plain()).map(&merge));
        condition.as_ref().map(attempt).transpose()
    };
    let (predicate, precondition, kept) = match (lower(&protocol.predicate), lower(&protocol.precondition)) {
        (Ok(predicate), Ok(precondition)) => (predicate, precondition, true),
        _ => (None, None, false),
    };
    let counted = protocol.leaders.counts().filter_map(|(state, count)| {
        let relation = if symbols[state.index()] == 0 { Relation::Equal } else { Relation::AtLeast };
        Some(Formula::compare(Linear::new([(variable(state), 1)], -(count as i64)).ok()?, relation))
    });
    let parts: Vec<_> = counted.chain(precondition).collect();
    lowered.precondition =
        (!parts.is_empty()).then(|| Formula::and(parts)).and_then(|formula| Condition::new(formula).ok());
    lowered.predicate = predicate.and_then(|formula| Condition::new(formula).ok());
    (lowered, kept)
}

fn reduce_congruences(formula: &Formula) -> Formula {
    match formula {
        Formula::Multiple(linear, modulus) => Formula::multiple(linear.modulo(*modulus), *modulus),
        Formula::Not(inner) => !reduce_congruences(inner),
        Formula::And(parts) => Formula::and(parts.iter().map(reduce_congruences)),
        Formula::Or(parts) => Formula::or(parts.iter().map(reduce_congruences)),
        other => other.clone(),
    }
}
