//! Names that differ only in their indices or fields, and the parts of such a family that a condition picks out.

use crate::report::markup::Script;
use crate::report::phrase::{Phrase, phrase};
use crate::syntax::{fields_of, print};
use std::collections::BTreeSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Form<'n> {
    Plain(&'n str),
    /// `q[3, a]`
    Indexed(&'n str),
    /// `q3`
    Glued(&'n str),
    Tuple,
    Number,
    Fields,
}

fn number(text: &str) -> Option<i64> {
    text.parse::<i32>().ok().filter(|it| it.to_string() == text).map(i64::from)
}

pub(super) fn is_word(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_alphanumeric() || "_'".contains(c))
}

/// The form of a name, and the values of its indices.
pub(super) fn parse(name: &str) -> (Form<'_>, Vec<&str>) {
    let items = |list| {
        Some(str::split(list, ", ").collect::<Vec<_>>())
            .filter(|it| it.iter().all(|it| is_word(it) || number(it).is_some()))
    };
    let indexed = || {
        let (base, list) = name.strip_suffix(']')?.split_once('[').filter(|it| is_word(it.0))?;
        Some((Form::Indexed(base), items(list)?))
    };
    let tuple = || Some((Form::Tuple, items(name.strip_prefix('(')?.strip_suffix(')')?).filter(|it| it.len() > 1)?));
    let glued = || {
        let (base, digits) = name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len());
        (is_word(base) && number(digits).is_some()).then(|| (Form::Glued(base), vec![digits]))
    };
    let fields = fields_of(name).map(|fields| (Form::Fields, fields.iter().map(|it| it.1).collect()));
    let numeral = number(name).map(|_| (Form::Number, vec![name]));
    fields.or(numeral).or_else(indexed).or_else(tuple).or_else(glued).unwrap_or((Form::Plain(name), Vec::new()))
}

pub(super) struct Index<'n> {
    pub name: String,
    /// Those that some member has. Numbers come in ascending order.
    pub values: Vec<&'n str>,
    /// The same, if all are numbers.
    pub numbers: Option<Vec<i64>>,
}

pub(super) struct Family<'n> {
    pub form: Form<'n>,
    pub indices: Vec<Index<'n>>,
    /// Each by its position among all names, with the position of its value in every index.
    pub members: Vec<(usize, Vec<usize>)>,
}

/// For each index, which of its values are allowed.
pub(super) type Part = Vec<Vec<bool>>;

pub(super) fn admits(part: &Part, row: &[usize]) -> bool {
    part.iter().zip(row).all(|(allowed, &value)| allowed[value])
}

fn allowed(flags: &[bool]) -> Vec<usize> {
    (0..flags.len()).filter(|&at| flags[at]).collect()
}

impl<'n> Family<'n> {
    pub fn new(form: Form<'n>, names: Vec<String>, spelt: &[(usize, Vec<&'n str>)]) -> Self {
        let index = |(at, name): (usize, String)| {
            let sorted: BTreeSet<_> = spelt.iter().map(|it| (number(it.1[at]), it.1[at])).collect();
            Index {
                name,
                values: sorted.iter().map(|it| it.1).collect(),
                numbers: sorted.iter().map(|it| it.0).collect(),
            }
        };
        let indices: Vec<_> = names.into_iter().enumerate().map(index).collect();
        let position = |(index, value): (&Index, &&str)| {
            index.values.partition_point(|other| (number(other), *other) < (number(value), *value))
        };
        let members = spelt.iter().map(|it| (it.0, indices.iter().zip(&it.1).map(position).collect())).collect();
        Self { form, indices, members }
    }

    pub fn only(&self, row: &[usize]) -> Part {
        self.indices
            .iter()
            .zip(row)
            .map(|(index, &own)| (0..index.values.len()).map(|at| at == own).collect())
            .collect()
    }

    /// A part with the row, and none of the others. It frees whole indices first, since fewer conditions read better.
    pub fn widened(&self, row: &[usize], others: &[&[usize]]) -> Part {
        let mut part = self.only(row);
        for may_keep_condition in [false, true] {
            for at in 0..part.len() {
                let all = vec![true; part[at].len()];
                let own = std::mem::replace(&mut part[at], all);
                let barred: Vec<_> = others.iter().filter(|other| admits(&part, other)).map(|it| it[at]).collect();
                barred.iter().for_each(|&value| part[at][value] = false);
                if !may_keep_condition && !barred.is_empty() {
                    part[at] = own;
                } else if self.indices[at].numbers.is_some() && part[at].iter().filter(|it| !**it).count() > 1 {
                    keep_run_around(&mut part[at], row[at]);
                }
            }
        }
        part
    }

    /// The part without the values that lie beyond all of the rows in it.
    pub fn tightened<'r>(&self, part: &Part, rows: impl Iterator<Item = &'r [usize]>) -> Part {
        let rows: Vec<_> = rows.filter(|row| admits(part, row)).collect();
        let within = |(at, flags): (usize, &Vec<bool>)| {
            let values = rows.iter().map(|row| row[at]);
            let hull = values.clone().min().unwrap_or(0)..=values.max().unwrap_or(0);
            let is_kept = |value: usize| {
                flags[value] && (hull.contains(&value) || self.form == Form::Fields && !flags.contains(&false))
            };
            (0..flags.len()).map(is_kept).collect()
        };
        part.iter().enumerate().map(within).collect()
    }

    /// The name with a letter for each index that is not fixed. For fields, the conditions on them.
    pub fn pattern(&self, part: &Part) -> Phrase {
        let item = |(index, flags): (&Index, &Vec<bool>)| match allowed(flags)[..] {
            [only] => index.value(only),
            _ => Phrase::word(&index.name),
        };
        let items = Phrase::joined(self.indices.iter().zip(part).map(item), ",");
        match self.form {
            Form::Plain(name) => Phrase::word(&print::name(name)),
            Form::Indexed(base) => Phrase::script(Script::Brackets, Phrase::word(base), items, Phrase::default()),
            Form::Glued(base) => Phrase::script(Script::Glued, Phrase::word(base), items, Phrase::default()),
            Form::Tuple => phrase!["(", items, ")"],
            Form::Number => items,
            Form::Fields => {
                let conditions = self.indices.iter().zip(part).filter_map(|(index, flags)| index.condition(flags));
                let conditions = Phrase::joined(conditions, ",");
                phrase!["(", if conditions.is_empty() { "any".into() } else { conditions }, ")"]
            }
        }
    }

    /// The number of agents that fit the pattern. A number or a tuple needs a mark to be read as a count.
    pub fn count(&self, part: &Part) -> Phrase {
        match self.form {
            Form::Fields => phrase![Phrase::word("count"), self.pattern(part)],
            Form::Tuple | Form::Number => phrase!["#", self.pattern(part)],
            _ => self.pattern(part),
        }
    }

    /// The indices that have several values in the part, each with those.
    pub fn free(&self, part: &Part) -> Vec<(&Index<'n>, Vec<usize>)> {
        let all = self.indices.iter().zip(part).map(|(index, flags)| (index, allowed(flags)));
        all.filter(|it| it.1.len() > 1).collect()
    }

    /// Those on the letters of the pattern.
    pub fn conditions(&self, part: &Part) -> Vec<Phrase> {
        let open = self.indices.iter().zip(part).filter(|it| self.form != Form::Fields && allowed(it.1).len() > 1);
        open.filter_map(|(index, flags)| index.condition(flags)).collect()
    }
}

fn keep_run_around(flags: &mut [bool], own: usize) {
    let start = flags[..own].iter().rposition(|it| !it).unwrap_or(0);
    let end = flags[own..].iter().position(|it| !it).map_or(flags.len(), |length| own + length);
    flags[..start].fill(false);
    flags[end..].fill(false);
}

impl Index<'_> {
    pub fn value(&self, at: usize) -> Phrase {
        self.numbers.as_ref().map_or_else(|| Phrase::word(self.values[at]), |numbers| numbers[at].into())
    }

    /// The least and the greatest of the values, if they are all whole numbers from the one to the other.
    pub fn interval(&self, values: &[usize]) -> Option<[i64; 2]> {
        let numbers = self.numbers.as_ref()?;
        let [least, most] = [numbers[*values.first()?], numbers[*values.last()?]];
        (most - least + 1 == values.len() as i64).then_some([least, most])
    }

    /// That the index has one of the values. `None` if those are all.
    pub fn condition(&self, flags: &[bool]) -> Option<Phrase> {
        let name = Phrase::word(&self.name);
        let values = allowed(flags);
        let barred = flags.iter().position(|it| !it)?;
        let [least, most] = [*values.first()?, *values.last()?];
        let is_run = self.numbers.is_some() && most - least + 1 == values.len();
        Some(match values.len() {
            1 => phrase![name, "=", self.value(least)],
            _ if is_run && least == 0 => phrase![name, "≤", self.value(most)],
            _ if is_run && most + 1 == flags.len() => phrase![name, "≥", self.value(least)],
            _ if is_run => phrase![self.value(least), "≤", name, "≤", self.value(most)],
            count if count + 1 == flags.len() => phrase![name, "≠", self.value(barred)],
            _ => phrase![name, "∈ {", Phrase::joined(values.iter().map(|&at| self.value(at)), ","), "}"],
        })
    }
}
