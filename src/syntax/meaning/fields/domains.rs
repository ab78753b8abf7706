//! The values that each field can have, for fixed parameters.

use super::{OPENER, fields_of};
use crate::syntax::meaning::value::{Name, Value};
use smallvec::SmallVec;
use std::ops::RangeInclusive;
use std::rc::Rc;

/// An agent, as a number for each field: its value in a range, and else the position of its value.
pub type Codes = SmallVec<[i64; 4]>;

pub enum Domain {
    Range(RangeInclusive<i64>),
    /// `{true, false}`. Its values are conditions.
    Truths([bool; 2]),
    /// Numbers and names, each with its spelling.
    Listed(Vec<(Value, String)>),
}

pub struct Fields(pub Vec<(Rc<str>, Domain)>);

impl Domain {
    fn codes(&self) -> RangeInclusive<i64> {
        match self {
            Domain::Range(range) => range.clone(),
            Domain::Truths(_) => 0..=1,
            Domain::Listed(values) => 0..=values.len() as i64 - 1,
        }
    }

    /// `None` if the field cannot hold the value.
    pub fn code(&self, value: &Value) -> Option<i64> {
        let position = match (self, value) {
            (Domain::Range(range), _) => return value.constant().filter(|number| range.contains(number)),
            (Domain::Truths(order), Value::Truth(truth) | Value::Name(Name { truth: Some(truth), .. })) => {
                order.iter().position(|it| it == truth)
            }
            (Domain::Truths(_), _) => None,
            (Domain::Listed(values), Value::Name(name)) => {
                values.iter().position(|it| it.0.constant().is_none() && it.1 == *name.text)
            }
            (Domain::Listed(values), _) => {
                values.iter().position(|it| it.0.constant().is_some_and(|it| Some(it) == value.constant()))
            }
        };
        position.map(|at| at as i64)
    }

    pub fn value(&self, code: i64) -> Value {
        match self {
            Domain::Range(_) => Value::Number(code),
            Domain::Truths(order) => Value::Truth(order[code as usize]),
            Domain::Listed(values) => values[code as usize].0.clone(),
        }
    }

    fn spelling(&self, code: i64) -> String {
        match self {
            Domain::Range(_) => code.to_string(),
            Domain::Truths(order) => order[code as usize].to_string(),
            Domain::Listed(values) => values[code as usize].1.clone(),
        }
    }

    fn code_of_spelling(&self, spelling: &str) -> Option<i64> {
        let is_spelt_so = |code: &i64| self.spelling(*code) == spelling;
        match self {
            Domain::Range(range) => spelling.parse().ok().filter(|it| range.contains(it)).filter(is_spelt_so),
            _ => self.codes().find(is_spelt_so),
        }
    }

    /// As an `agent` line has it. `spell` writes a name.
    pub fn text(&self, spell: fn(&str) -> String) -> String {
        match self {
            Domain::Range(range) => format!("{}..{}", range.start(), range.end()),
            _ => format!("{{{}}}", self.codes().map(|code| spell(&self.spelling(code))).collect::<Vec<_>>().join(", ")),
        }
    }
}

impl Fields {
    pub fn name(&self, codes: &[i64]) -> String {
        let fields =
            self.0.iter().zip(codes).map(|((name, domain), &code)| format!("{name} = {}", domain.spelling(code)));
        format!("{OPENER}{})", fields.collect::<Vec<_>>().join(", "))
    }

    /// The line that declares them. `spell` writes a name.
    pub fn line(&self, spell: fn(&str) -> String) -> String {
        let fields: Vec<_> = self.0.iter().map(|(name, domain)| format!("{name} in {}", domain.text(spell))).collect();
        format!("agent {}", fields.join(", "))
    }

    /// The agent that has the name, if there is one.
    pub fn codes(&self, name: &str) -> Option<Codes> {
        let spelt = fields_of(name).filter(|spelt| spelt.len() == self.0.len())?;
        let code = |((name, domain), (field, value)): (&(Rc<str>, Domain), (&str, &str))| {
            domain.code_of_spelling(value).filter(|_| **name == *field)
        };
        self.0.iter().zip(spelt).map(code).collect()
    }

    pub fn values<'f>(&'f self, codes: &'f [i64]) -> impl Iterator<Item = Value> + 'f {
        self.0.iter().zip(codes).map(|((_, domain), &code)| domain.value(code))
    }

    /// The names of all agents that the fields allow, unless there are more than `most`.
    pub fn all_names(&self, most: usize) -> Option<Vec<String>> {
        let mut all = vec![Codes::new()];
        for (_, domain) in &self.0 {
            let longer = |codes: &Codes| {
                let codes = codes.clone();
                domain.codes().map(move |code| codes.iter().copied().chain([code]).collect())
            };
            all = all.iter().flat_map(longer).take(most + 1).collect();
        }
        (all.len() <= most).then(|| all.iter().map(|codes| self.name(codes)).collect())
    }
}
