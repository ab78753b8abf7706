//! States, sets and weighted sums as formulas, with each family of states written by its index.

mod family;
mod letters;
mod sums;
mod written;

pub(crate) use letters::Letters;
pub(super) use written::written;

use super::phrase::{Phrase, phrase};
use crate::model::{Protocol, State};
use crate::syntax::fields_of;
use family::{Family, Form, Part, admits, parse};
use rustc_hash::FxHashMap;

/// A set or a sum ends in `…` after so many terms. Only the certificate has them all.
const MOST_TERMS: usize = 40;
/// Fewer members of a family read better one by one.
const LEAST_MEMBERS: usize = 3;
const USUAL_LETTERS: [&str; 12] = ["i", "j", "k", "l", "m", "n", "r", "s", "t", "u", "v", "w"];

/// For a protocol's states, or for its inputs.
pub(super) struct Notation<'n> {
    families: Vec<Family<'n>>,
    /// For each name, its family and its position there.
    places: Vec<(usize, usize)>,
    /// A set or a sum may take in a state that no agent ever has, if that makes it shorter.
    is_possible: Vec<bool>,
    is_of_states: bool,
}

/// Names of one form: their fields if they have any, and each name by its position, with its values.
type Group<'n> = (Form<'n>, Vec<&'n str>, Vec<(usize, Vec<&'n str>)>);

/// One index of a family, along which some states differ.
pub(super) struct Axis {
    pub letter: Phrase,
    /// For each of the states.
    pub numbers: Vec<i64>,
    /// Such as `q[i]`, and `1 ≤ i ≤ 4`.
    pub pattern: Phrase,
    pub range: Phrase,
}

impl<'n> Notation<'n> {
    pub fn of_states(protocol: &'n Protocol, letters: &Letters, unreachable: &[State]) -> Self {
        let mut notation = Self::new(protocol.states.iter().map(|it| &*it.name).collect(), letters, true);
        unreachable.iter().for_each(|state| notation.is_possible[state.index()] = false);
        notation
    }

    pub fn of_inputs(protocol: &'n Protocol, letters: &Letters) -> Self {
        Self::new(protocol.inputs.iter().map(|it| &*it.name).collect(), letters, false)
    }

    fn new(names: Vec<&'n str>, letters: &Letters, is_of_states: bool) -> Self {
        let mut positions = FxHashMap::default();
        let mut groups: Vec<Group> = Vec::new();
        let mut places = Vec::new();
        for (at, name) in names.iter().enumerate() {
            let (form, values) = parse(name);
            let fields: Vec<_> = fields_of(name).into_iter().flatten().map(|it| it.0).collect();
            let group = *positions.entry((form, values.len(), fields.clone())).or_insert(groups.len());
            groups.extend((group == groups.len()).then(|| (form, fields, Vec::new())));
            places.push((group, groups[group].2.len()));
            groups[group].2.push((at, values));
        }

        let is_free = |letter: &str| !positions.contains_key(&(Form::Plain(letter), 0, Vec::new()));
        let family = |(form, fields, spelt): &Group<'n>| {
            let arity = spelt[0].1.len();
            let is_unused = |letter: &str| is_free(letter) && spelt.iter().all(|it| !it.1.contains(&letter));
            let own = letters.for_family(*form, arity).filter(|own| own.iter().all(|letter| is_unused(letter)));
            let usual = USUAL_LETTERS.into_iter().filter(|letter| is_unused(letter)).map(String::from);
            let names = match own {
                _ if *form == Form::Fields => fields.iter().map(|&field| field.into()).collect(),
                Some(own) => own,
                None => usual.chain((1..).map(|number| format!("i{number}"))).take(arity).collect(),
            };
            Family::new(*form, names, spelt)
        };
        Self {
            families: groups.iter().map(family).collect(),
            places,
            is_possible: vec![true; names.len()],
            is_of_states,
        }
    }

    fn member(&self, state: State) -> (&Family<'n>, &[usize]) {
        let (family, at) = self.places[state.index()];
        (&self.families[family], &self.families[family].members[at].1)
    }

    fn linked(&self, phrase: Phrase, family: &Family, part: &Part) -> Phrase {
        let members = family.members.iter().filter(|it| self.is_of_states && admits(part, &it.1));
        phrase.about(&members.map(|it| State(it.0 as u32)).collect::<Vec<_>>(), &[])
    }

    pub fn state(&self, state: State) -> Phrase {
        let (family, row) = self.member(state);
        family.pattern(&family.only(row)).about(&[state], &[])
    }

    /// Whether some count is written with `#`.
    pub fn marks_counts(&self) -> bool {
        self.families.iter().any(|family| matches!(family.form, Form::Tuple | Form::Number))
    }

    pub fn has_indices(&self) -> bool {
        self.families.iter().any(|family| family.members.len() >= LEAST_MEMBERS)
    }

    pub fn has_fields(&self) -> bool {
        self.families.iter().any(|family| family.form == Form::Fields)
    }

    /// Parts of families that together hold these states and no others. `None` stands for those that are left out.
    fn cover(&self, states: &[State]) -> Vec<Option<(&Family<'n>, Part)>> {
        let mut is_member = vec![false; self.places.len()];
        states.iter().for_each(|state| is_member[state.index()] = self.is_possible[state.index()]);
        let mut parts = Vec::new();
        for family in &self.families {
            let possible = family.members.iter().filter(|it| self.is_possible[it.0]);
            let (own, others): (Vec<_>, Vec<_>) = possible.partition(|it| is_member[it.0]);
            let others: Vec<_> = others.iter().map(|it| &it.1[..]).collect();
            let mut left = own.clone();
            while let Some((_, row)) = left.first() {
                if parts.len() == MOST_TERMS {
                    return parts.into_iter().chain([None]).collect();
                }
                let wide = family.tightened(&family.widened(row, &others), own.iter().map(|it| &it.1[..]));
                let is_worth = own.iter().filter(|it| admits(&wide, &it.1)).count() >= LEAST_MEMBERS;
                let part = if is_worth || family.form == Form::Fields { wide } else { family.only(row) };
                left.retain(|it| !admits(&part, &it.1));
                let is_within = |earlier: &Part| own.iter().all(|it| !admits(earlier, &it.1) || admits(&part, &it.1));
                parts.retain(|it: &Option<(&Family, Part)>| {
                    it.as_ref().is_none_or(|it| !std::ptr::eq(it.0, family) || !is_within(&it.1))
                });
                parts.push(Some((family, part)));
            }
        }
        parts
    }

    /// Such as `{a, q[1], …, q[4]}`. One state stands without braces, unless it is a number.
    pub fn set(&self, states: &[State]) -> Phrase {
        let mut listed = Vec::new();
        let mut described = Vec::new();
        for entry in self.cover(states) {
            let Some((family, part)) = entry else {
                listed.push("…".into());
                break;
            };
            let with_value = |at: usize| {
                let one = |flags: &Vec<bool>| match flags.iter().filter(|it| **it).count() {
                    1 => flags.clone(),
                    _ => (0..flags.len()).map(|value| value == at).collect(),
                };
                family.pattern(&part.iter().map(one).collect())
            };
            let conditions = Phrase::joined(family.conditions(&part), ",");
            let (list, phrase) = match &family.free(&part)[..] {
                _ if family.form == Form::Fields => (&mut listed, family.pattern(&part)),
                [] => (&mut listed, family.pattern(&part)),
                [(index, values)] if index.interval(values).is_some() && values.len() > LEAST_MEMBERS => {
                    (&mut listed, phrase![with_value(values[0]), ", …,", with_value(values[values.len() - 1])])
                }
                [(_, values)] if values.len() <= LEAST_MEMBERS => {
                    (&mut listed, Phrase::joined(values.iter().map(|&at| with_value(at)), ","))
                }
                _ if conditions.is_empty() => (&mut described, phrase!["{", "all ", family.pattern(&part), "}"]),
                _ => (&mut described, phrase!["{", family.pattern(&part), ":", conditions, "}"]),
            };
            list.push(self.linked(phrase, family, &part));
        }
        let is_numeral = states.iter().any(|&state| self.member(state).0.form == Form::Number);
        let is_one = listed.len() == 1
            && !is_numeral
            && (self.has_fields() || states.iter().filter(|it| self.is_possible[it.index()]).count() == 1);
        match (Phrase::joined(listed, ","), described.is_empty()) {
            (only, true) if is_one => only,
            (list, false) if list.is_empty() => Phrase::joined(described, "∪"),
            (list, _) => Phrase::joined([phrase!["{", list, "}"]].into_iter().chain(described), "∪"),
        }
    }

    /// The one index in which the states differ, if its values are numbers.
    pub fn axis(&self, states: &[State]) -> Option<Axis> {
        let (family, first) = self.member(*states.first()?);
        states.iter().all(|it| self.places[it.index()].0 == self.places[states[0].index()].0).then_some(())?;
        let mut part = family.only(first);
        for row in states.iter().map(|&state| self.member(state).1) {
            part.iter_mut().zip(row).for_each(|(flags, &value)| flags[value] = true);
        }
        let [(index, values)] = &family.free(&part)[..] else { return None };
        let at = family.indices.iter().position(|other| std::ptr::eq(other, *index))?;
        let letter = Phrase::word(&index.name);
        let bounded = index.interval(values).map(|[least, most]| phrase![least, "≤", letter.clone(), "≤", most]);
        let numbers = index.numbers.as_ref()?;
        Some(Axis {
            numbers: states.iter().map(|&state| numbers[self.member(state).1[at]]).collect(),
            pattern: self.linked(
                if family.form == Form::Number { phrase!["{", letter.clone(), "}"] } else { family.pattern(&part) },
                family,
                &part,
            ),
            range: if family.form == Form::Fields {
                Phrase::default()
            } else {
                bounded.or(index.condition(&part[at])).unwrap_or_default()
            },
            letter,
        })
    }
}
