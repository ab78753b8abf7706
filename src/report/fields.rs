//! Sets and sums of agents with fields, as the conditions and totals that they are.

use crate::model::{Protocol, State};
use crate::syntax::{field_names, fields_of, print};
use std::collections::{BTreeMap, BTreeSet};

/// With more states, or more alternatives in a condition, the states are listed instead.
const MOST_STATES: usize = 3_000;
const MOST_ALTERNATIVES: usize = 12;

/// The states of a protocol, each as the position of its value in every field.
pub(super) struct Table<'p> {
    fields: Vec<Field<'p>>,
    rows: Vec<Vec<usize>>,
}

struct Field<'p> {
    name: &'p str,
    /// Those that some state has. Numbers come in ascending order.
    values: Vec<&'p str>,
    /// The same, if all are numbers.
    numbers: Option<Vec<i64>>,
}

/// For each field, the values that it may have.
type Alternative = Vec<BTreeSet<usize>>;

impl<'p> Table<'p> {
    /// `None` unless the states are agents with fields.
    pub fn of(protocol: &'p Protocol) -> Option<Self> {
        let names =
            (protocol.states.len() <= MOST_STATES).then(|| field_names(protocol)).filter(|it| !it.is_empty())?;
        let spelt: Vec<_> = protocol.states.iter().map(|state| fields_of(&state.name)).collect::<Option<_>>()?;
        let field = |(at, name): (usize, &'p str)| {
            let sorted: BTreeSet<_> = spelt
                .iter()
                .map(|it: &Vec<(&str, &str)>| it[at].1)
                .map(|it: &str| (it.parse::<i64>().ok(), it))
                .collect();
            Field {
                name,
                values: sorted.iter().map(|it| it.1).collect(),
                numbers: sorted.iter().map(|it| it.0).collect(),
            }
        };
        let fields: Vec<_> = names.into_iter().enumerate().map(field).collect();
        let row = |state: &Vec<(&str, &str)>| {
            fields.iter().zip(state).map(|(field, it)| field.values.iter().position(|value| *value == it.1)).collect()
        };
        Some(Self { rows: spelt.iter().map(row).collect::<Option<_>>()?, fields })
    }

    /// A condition that these states meet, and no others. Agents that are no state may meet it or not.
    pub fn condition(&self, members: &[State]) -> Option<String> {
        let mut is_member = vec![false; self.rows.len()];
        members.iter().for_each(|state| is_member[state.index()] = true);
        let others: Vec<_> = self.rows.iter().zip(&is_member).filter(|entry| !entry.1).map(|entry| entry.0).collect();
        let mut alternatives: Vec<Alternative> = Vec::new();
        for row in members.iter().map(|state| &self.rows[state.index()]) {
            if !alternatives.iter().any(|alternative| admits(alternative, row)) {
                (alternatives.len() < MOST_ALTERNATIVES).then_some(())?;
                alternatives.push(self.widened(row, &others));
            }
        }
        let texts: Vec<_> = alternatives.iter().map(|alternative| self.conjunction(alternative)).collect();
        Some(if texts.is_empty() { "false".into() } else { texts.join(" || ") })
    }

    /// Frees whole fields first, since a condition on fewer fields reads better.
    fn widened(&self, row: &[usize], others: &[&Vec<usize>]) -> Alternative {
        let mut alternative: Alternative = row.iter().map(|&value| [value].into()).collect();
        for may_keep_field in [false, true] {
            for (at, field) in self.fields.iter().enumerate() {
                let own = std::mem::replace(&mut alternative[at], (0..field.values.len()).collect());
                let barred: Vec<_> =
                    others.iter().filter(|other| admits(&alternative, other)).map(|it| it[at]).collect();
                match may_keep_field || barred.is_empty() {
                    true => barred.iter().for_each(|value| _ = alternative[at].remove(value)),
                    false => alternative[at] = own,
                }
            }
        }
        alternative
    }

    fn conjunction(&self, alternative: &Alternative) -> String {
        let parts: Vec<_> =
            self.fields.iter().zip(alternative).filter_map(|(field, values)| field.among(values)).collect();
        if parts.is_empty() { "true".into() } else { parts.join(" && ") }
    }

    /// The weighted sum of the agents, as terms with their factors. The total of one field is taken out where that helps.
    pub fn sum(&self, weights: &[i64]) -> Option<Vec<(String, i64)>> {
        let with_total = |(at, field): (usize, &Field)| {
            let numbers: Vec<_> =
                self.rows.iter().map(|row| Some(field.numbers.as_ref()?[row[at]])).collect::<Option<_>>()?;
            let factor = self.slope(at, &numbers, weights)?;
            let rest =
                weights.iter().zip(numbers).map(|(weight, number)| weight.checked_sub(factor.checked_mul(number)?));
            let counts = self.counts(&rest.collect::<Option<Vec<_>>>()?)?;
            Some([vec![(format!("total({})", field.name), factor)], counts].concat())
        };
        let choices = self.fields.iter().enumerate().map(with_total).chain([self.counts(weights)]);
        choices.flatten().min_by_key(|terms| terms.iter().map(|term| term.0.len() + 4).sum::<usize>())
    }

    /// How the weight grows with a field, between the first two states that differ in nothing else.
    fn slope(&self, field: usize, numbers: &[i64], weights: &[i64]) -> Option<i64> {
        let mut first_of = BTreeMap::new();
        (0..self.rows.len()).find_map(|state| {
            let rest = [&self.rows[state][..field], &self.rows[state][field + 1..]];
            let first = *first_of.entry(rest).or_insert(state);
            let rise = weights[state].checked_sub(weights[first])?;
            rise.checked_div(numbers[state].checked_sub(numbers[first])?).filter(|&slope| slope != 0)
        })
    }

    fn counts(&self, weights: &[i64]) -> Option<Vec<(String, i64)>> {
        let mut by_weight: BTreeMap<i64, Vec<State>> = BTreeMap::new();
        (0..)
            .map(State)
            .zip(weights)
            .filter(|it| *it.1 != 0)
            .for_each(|(state, &it)| by_weight.entry(it).or_default().push(state));
        (by_weight.len() <= 4 * MOST_ALTERNATIVES).then_some(())?;
        by_weight
            .into_iter()
            .map(|(weight, states)| Some((format!("count({})", self.condition(&states)?), weight)))
            .collect()
    }
}

fn admits(alternative: &Alternative, row: &[usize]) -> bool {
    alternative.iter().zip(row).all(|(values, value)| values.contains(value))
}

impl Field<'_> {
    /// That the field has one of the values. `None` if those are all.
    fn among(&self, allowed: &BTreeSet<usize>) -> Option<String> {
        let name = self.name;
        let value = |&at: &usize| print::operand(self.values[at]);
        let barred: Vec<_> = (0..self.values.len()).filter(|at| !allowed.contains(at)).collect();
        barred.first()?;
        let least = allowed.first()?;
        let most = allowed.last()?;
        let is_interval = self.numbers.is_some() && most - least + 1 == allowed.len();
        Some(match barred[..] {
            _ if least == most => format!("{name} = {}", value(least)),
            _ if is_interval && *least == 0 => format!("{name} <= {}", value(most)),
            _ if is_interval && most + 1 == self.values.len() => format!("{name} >= {}", value(least)),
            _ if is_interval => format!("{name} in {}..{}", value(least), value(most)),
            [only] => format!("{name} != {}", value(&only)),
            _ => format!("{name} in {{{}}}", allowed.iter().map(value).collect::<Vec<_>>().join(", ")),
        })
    }
}
