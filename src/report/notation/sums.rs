//! A weight for each state, as a sum with a formula for the weights.

use super::family::{Family, Form, Part, admits};
use super::{LEAST_MEMBERS, MOST_TERMS, Notation};
use crate::model::Order;
use crate::report::markup::Script;
use crate::report::phrase::{Phrase, Setting, phrase};
use crate::report::progression::term;

/// So many members are asked for the slope of a weight.
const NEIGHBOURS: usize = 6;
/// An index with at most so many values is a flag, or a role.
const FEW_VALUES: usize = 4;

/// What a member of a family weighs.
#[derive(Clone, Copy, PartialEq)]
enum Weight {
    Constant(i64),
    /// An index, times a factor, plus an offset.
    Linear(usize, i64, i64),
    /// The absolute value of an index, times a factor.
    Absolute(usize, i64),
}

impl Weight {
    fn of(self, family: &Family, row: &[usize]) -> Option<i64> {
        let number = |at: usize| Some(family.indices[at].numbers.as_ref()?[row[at]]);
        match self {
            Self::Constant(weight) => Some(weight),
            Self::Linear(at, factor, offset) => number(at)?.checked_mul(factor)?.checked_add(offset),
            Self::Absolute(at, factor) => number(at)?.abs().checked_mul(factor),
        }
    }

    /// Whether it is better subtracted, and what is left of it then.
    fn signed(self) -> (bool, Self) {
        match self {
            Self::Constant(weight) => (weight < 0, Self::Constant(weight.saturating_abs())),
            Self::Absolute(at, factor) => (factor < 0, Self::Absolute(at, factor.saturating_abs())),
            Self::Linear(at, factor @ ..0, offset @ ..=0) => (true, Self::Linear(at, -factor, -offset)),
            linear => (false, linear),
        }
    }
}

/// The formulas that give the first of the members its weight.
fn guesses(family: &Family, members: &[(&[usize], i64)]) -> Vec<Weight> {
    let (row, weight) = members[0];
    let mut found = vec![Weight::Constant(weight)];
    // Small numbers keep the arithmetic of printing within 64 bits.
    let is_small = |number: &i64| number.unsigned_abs() < 1 << 31;
    for (at, numbers) in family.indices.iter().enumerate().filter_map(|(at, it)| Some((at, it.numbers.as_ref()?))) {
        let own = numbers[row[at]];
        let slope = |other: &(&[usize], i64)| other.1.checked_sub(weight)?.checked_div(numbers[other.0[at]] - own);
        let slopes = members.iter().filter_map(slope).take(NEIGHBOURS);
        let factors = weight
            .checked_div(own)
            .into_iter()
            .chain(slopes)
            .filter(|it| *it != 0 && is_small(it) && is_small(&weight));
        found.extend(factors.map(|factor| Weight::Linear(at, factor, weight - factor * own)));
        found.extend(
            weight.checked_div(own.abs()).filter(|_| numbers[0] < 0).map(|factor| Weight::Absolute(at, factor)),
        );
    }
    found.dedup();
    found.retain(|guess| guess.of(family, row) == Some(weight));
    found
}

impl Notation<'_> {
    /// Terms that add up to the weights of one family, as far as there is room for them.
    fn terms(&self, family: &Family, weights: &[i64], room: usize) -> Vec<(Part, Weight)> {
        let mut rest: Vec<_> =
            family.members.iter().filter(|it| self.is_possible[it.0]).map(|it| (&it.1[..], weights[it.0])).collect();
        let mut terms = Vec::new();
        while terms.len() < room {
            let open: Vec<_> = rest.iter().copied().filter(|it| it.1 != 0).collect();
            let Some(&(row, weight)) = open.first() else { break };
            let fitted = |guess: Weight| {
                let others: Vec<_> =
                    rest.iter().filter(|it| guess.of(family, it.0) != Some(it.1)).map(|it| it.0).collect();
                let part = family.tightened(&family.widened(row, &others), rest.iter().map(|it| it.0));
                (open.iter().filter(|it| admits(&part, it.0)).count(), part, guess)
            };
            let best = guesses(family, &open).into_iter().map(fitted).min_by_key(|it| std::cmp::Reverse(it.0));
            let is_worth = |it: &(usize, Part, Weight)| {
                it.0 >= LEAST_MEMBERS || family.form == Form::Fields && matches!(it.2, Weight::Constant(_))
            };
            let (_, part, guess) = best.filter(is_worth).unwrap_or_else(|| match family.form {
                Form::Fields => fitted(Weight::Constant(weight)),
                _ => (1, family.only(row), Weight::Constant(weight)),
            });
            rest.iter_mut().filter(|it| admits(&part, it.0)).for_each(|it| it.1 = 0);
            terms.push((part, guess));
        }
        terms
    }

    /// Such as `a + ∑ i·q[i] - b`, with one weight for each name.
    pub fn sum(&self, weights: &[i64]) -> Phrase {
        self.measured_sum(weights).0
    }

    /// With the number of its terms.
    pub fn measured_sum(&self, weights: &[i64]) -> (Phrase, usize) {
        let mut terms = Vec::new();
        for family in &self.families {
            for (part, weight) in self.terms(family, weights, (MOST_TERMS + 1).saturating_sub(terms.len())) {
                let (is_subtracted, weight) = weight.signed();
                terms.push((is_subtracted, self.linked(spelt(family, &part, weight), family, &part)));
            }
        }
        let count = terms.len();
        terms.truncate(MOST_TERMS);
        terms.order_by_key(|term| term.0);
        terms.extend((count > MOST_TERMS).then(|| (false, "…".into())));

        let mut whole = Phrase::default();
        for (is_subtracted, term) in terms {
            whole.append(phrase![
                if is_subtracted {
                    "-"
                } else if whole.is_empty() {
                    ""
                } else {
                    "+"
                },
                term
            ]);
        }
        (if whole.is_empty() { 0.into() } else { whole }, count)
    }

    /// Weights that one short term can state, the plainest first.
    pub fn simple_weights(&self) -> impl Iterator<Item = Vec<i64>> {
        let dense = |(family, (part, weight)): (&Family, (Part, Weight))| {
            let mut weights = vec![0; self.places.len()];
            for (at, row) in family.members.iter().filter(|it| admits(&part, &it.1)) {
                weights[*at] = weight.of(family, row).unwrap_or(0);
            }
            weights
        };
        let mut all: Vec<_> = self
            .families
            .iter()
            .flat_map(|family| simple_terms(family).into_iter().map(move |it| (family, it)))
            .collect();
        all.order_by_key(|(_, (part, weight))| {
            (
                part.iter().any(|it| it.contains(&false)) && !matches!(weight, Weight::Constant(_)),
                !matches!(weight, Weight::Constant(_)),
            )
        });
        all.into_iter().map(dense)
    }
}

/// A count, an index or its absolute value: over the whole family, or where one index has a special value.
fn simple_terms(family: &Family) -> Vec<(Part, Weight)> {
    let whole: Part = family.indices.iter().map(|index| vec![true; index.values.len()]).collect();
    let mut parts = vec![(whole.clone(), true)];
    let mut weights = Vec::new();
    for (at, index) in family.indices.iter().enumerate() {
        let count = index.values.len();
        let is_special =
            |&value: &usize| count <= FEW_VALUES || value == 0 || value + 1 == count || index.values[value] == "0";
        for value in (0..count).rev().filter(is_special).filter(|_| count > 1) {
            let mut part = whole.clone();
            part[at] = (0..count).map(|other| other == value).collect();
            parts.push((part, count <= FEW_VALUES && family.indices.len() > 1));
        }
        if let Some(numbers) = index.numbers.as_ref().filter(|_| count > 2) {
            weights.push(Weight::Linear(at, 1, 0));
            weights.extend((numbers[0] < 0).then_some(Weight::Absolute(at, 1)));
        }
    }
    let with_weights = |(part, takes_weights): (Part, bool)| {
        let own = weights.iter().copied().filter(move |_| takes_weights);
        [Weight::Constant(1)].into_iter().chain(own).map(move |weight| (part.clone(), weight))
    };
    parts.into_iter().flat_map(with_weights).collect()
}

fn spelt(family: &Family, part: &Part, weight: Weight) -> Phrase {
    let letter = |at: usize| Phrase::word(&family.indices[at].name);
    let is_fixed = |at: usize| part[at].iter().filter(|it| **it).count() == 1;
    let (factor, varying) = match weight {
        Weight::Linear(at, ..) | Weight::Absolute(at, _) if is_fixed(at) => {
            let row: Vec<_> = part.iter().map(|flags| flags.iter().position(|it| *it).unwrap_or(0)).collect();
            (weight.of(family, &row).unwrap_or(0), None)
        }
        Weight::Constant(weight) => (weight, None),
        Weight::Absolute(at, factor) => (factor, Some(phrase!["|", letter(at), "|"])),
        Weight::Linear(at, factor @ 1.., 0) => (factor, Some(letter(at))),
        Weight::Linear(at, factor, offset) => (1, Some(term(&letter(at), factor, offset, Setting::Operand))),
    };
    let factor = Phrase::number(factor, Setting::Factor);
    let sign = |below, above| Phrase::script(Script::Limits, "∑".into(), below, above);
    if family.form == Form::Fields {
        return match varying {
            None => phrase![factor, family.count(part)],
            Some(summand) if part.iter().flatten().all(|it| *it) => {
                phrase![factor, Phrase::word("total"), "(", summand, ")"]
            }
            Some(summand) => {
                let conditions = family.indices.iter().zip(part).filter_map(|(index, flags)| index.condition(flags));
                phrase![factor, sign(Phrase::joined(conditions, ","), Phrase::default()), summand]
            }
        };
    }

    let free = family.free(part);
    let sum = match &free[..] {
        [] => Phrase::default(),
        [(index, values)] if let Some([least, most]) = index.interval(values) => {
            sign(phrase![Phrase::word(&index.name), "=", least], most.into())
        }
        _ => {
            let open = family.indices.iter().zip(part).enumerate().filter(|it| !is_fixed(it.0));
            let each = open.map(|(at, (index, flags))| index.condition(flags).unwrap_or_else(|| letter(at)));
            sign(Phrase::joined(each, ","), Phrase::default())
        }
    };
    phrase![factor, sum, varying.map_or_else(Phrase::default, |it| phrase![it, "*"]), family.count(part)]
}
