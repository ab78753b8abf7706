//! Formulas and sums that are asked of a protocol's runs. They can use the parameters, definitions and fields of its file.

use super::grammar::tree::{Expr, Node};
use super::grammar::{parse_formulas, parse_list};
use super::meaning::{Evaluator, Subject, Vocabulary, fields_of, wording};
use super::text::decode::tidy;
use super::text::diagnostic::{Diagnostic, Lines, Parsed, Span};
use super::text::lexer::{Words, on_one_line};
use super::{Exercise, Format, Options, detect, flock, print};
use crate::model::{Condition, Linear, Order, Protocol, Variable, limits};
use std::rc::Rc;

/// A number to follow along a run: the sum over the states and then the inputs, divided by the denominator.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Quantity {
    pub name: String,
    pub sum: Linear,
    pub denominator: i64,
}

impl Quantity {
    pub fn value(&self, counts_and_input: &[u64]) -> f64 {
        self.sum.evaluate(counts_and_input).map_or(f64::NAN, |sum| sum as f64 / self.denominator as f64)
    }
}

/// The protocol is what the text reads as, with the options.
#[derive(Clone, Copy)]
pub(crate) struct Questions<'a> {
    pub text: &'a str,
    pub options: &'a Options,
    pub protocol: &'a Protocol,
}

impl Questions<'_> {
    /// A formula over the states, as in a goal. `name` says in errors what it is for.
    pub fn formula(self, formula: &str, name: &str) -> Result<Condition, Diagnostic> {
        let file = tidy(self.text);
        let formula = tidy(formula);
        let mut evaluator = self.evaluator(&file);
        let condition = parse_formulas(&formula, &mut evaluator.words, None).and_then(|formulas| {
            evaluator.claim(&formula, &formulas.parts, wording(&formula, &formulas.parts, None, Vec::new()))
        });
        condition.map_err(|problem| Lines::new(&formula).locate(&problem).within(name))
    }

    /// Each text is a list of sums and fields. Without any, all fields or else all states are meant.
    pub fn quantities(self, lists: &[String], name: &str) -> Result<Vec<Quantity>, Diagnostic> {
        let file = tidy(self.text);
        let lists: Vec<_> = lists.iter().map(|list| tidy(list)).filter(|list| !list.trim().is_empty()).collect();
        let mut evaluator = self.evaluator(&file);
        let mut found = Vec::new();
        for list in &lists {
            let items = parse_list(list, &mut evaluator.words);
            let added =
                items.and_then(|items| items.iter().try_for_each(|it| self.add(&mut evaluator, list, it, &mut found)));
            added.map_err(|problem| Lines::new(list).locate(&problem).within(name))?;
        }
        if lists.is_empty() {
            let by_field: Vec<_> =
                field_names(self.protocol).into_iter().flat_map(|it| by_value(self.protocol, it)).collect();
            return Ok(if by_field.is_empty() { by_state(self.protocol) } else { by_field });
        }
        let mut seen = rustc_hash::FxHashSet::default();
        found.retain(|quantity| seen.insert(quantity.name.clone()));
        Ok(found)
    }

    fn add<'t>(
        self,
        evaluator: &mut Evaluator<'t>,
        list: &'t str,
        item: &Expr,
        found: &mut Vec<Quantity>,
    ) -> Parsed<()> {
        let bare = if let Node::Name(word) = item.node { &**evaluator.words.text(word) } else { "" };
        if field_names(self.protocol).contains(&bare) {
            found.extend(by_value(self.protocol, bare));
        } else if bare == "states" && self.protocol.states.iter().all(|state| state.name != bare) {
            found.extend(by_state(self.protocol));
        } else {
            let (sum, denominator) = evaluator.sum_of_counts(list, item)?;
            found.push(Quantity { name: on_one_line(item.span.of(list), None).trim().into(), sum, denominator });
        }
        if found.len() > limits::STATES {
            return Err(Span::default().limit(limits::STATES, "sums to follow"));
        }
        Ok(())
    }

    fn evaluator<'t>(self, file: &'t str) -> Evaluator<'t> {
        let exercise = self.options.exercise.as_deref().and_then(|it| Exercise::read_for(it, self.options).ok());
        let (mut evaluator, fields) = match detect(file) {
            Ok(Format::Flock) => flock::definitions(file, self.options, exercise.as_ref()),
            _ => (Evaluator::new("", Words::default(), limits::STEPS), None),
        };
        let mut vocabulary = Vocabulary { fields, ..Vocabulary::default() };
        self.protocol.states.iter().for_each(|state| _ = vocabulary.states.add(&state.name));
        for symbol in &self.protocol.inputs {
            vocabulary.inputs.add(&symbol.name);
            vocabulary.starts.push(symbol.state);
        }
        evaluator.speak_of(Rc::new(vocabulary), Subject::States);
        evaluator
    }
}

/// Empty unless all states are agents with the same fields.
pub(crate) fn field_names(protocol: &Protocol) -> Vec<&str> {
    let mut each =
        protocol.states.iter().map(|state| Vec::from_iter(fields_of(&state.name).into_iter().flatten().map(|it| it.0)));
    let first = each.next().unwrap_or_default();
    if first.is_empty() || each.all(|other| other == first) { first } else { Vec::new() }
}

/// For each value that the field has in some state, the number of agents with it.
fn by_value(protocol: &Protocol, field: &str) -> Vec<Quantity> {
    let mut groups: Vec<(&str, Vec<(Variable, i64)>)> = Vec::new();
    let mut positions = rustc_hash::FxHashMap::default();
    for state in protocol.state_ids() {
        let Some((_, value)) = fields_of(protocol.name(state)).into_iter().flatten().find(|it| it.0 == field) else {
            continue;
        };
        let at = *positions.entry(value).or_insert_with(|| {
            groups.push((value, Vec::new()));
            groups.len() - 1
        });
        groups[at].1.push((state.0, 1));
    }
    groups.order_by_key(|group| group.0.parse::<i64>().ok());
    let quantity = |(value, terms): (&str, Vec<_>)| Quantity {
        name: format!("count({field} = {})", print::operand(value)),
        sum: Linear::new(terms, 0).unwrap_or_default(),
        denominator: 1,
    };
    groups.into_iter().map(quantity).collect()
}

fn by_state(protocol: &Protocol) -> Vec<Quantity> {
    let quantity =
        |state| Quantity { name: protocol.name(state).into(), sum: Linear::variable(state.0), denominator: 1 };
    protocol.state_ids().map(quantity).collect()
}
