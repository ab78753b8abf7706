//! Splits a predicate into questions. Atoms over one sum share a question, and what makes no difference is left out.

use super::question::Question;
use crate::construct::{Refusal, Size};
use crate::model::{Formula, Linear, Order, TooLarge, Variable};
use rustc_hash::FxHashMap;

/// How many terms may be evaluated for one table.
const MOST_WORK: f64 = 5e7;

/// Which atoms make one question.
#[derive(Clone, Copy, PartialEq)]
pub enum Sharing {
    /// The comparisons over one sum, and apart from them its congruences.
    Apart,
    /// All atoms over one sum.
    Together,
    /// As `Apart`, with the weights of each congruence taken modulo its modulus.
    Reduced,
}

/// The predicate's value, from the answers.
#[derive(PartialEq)]
pub enum Outcome {
    Constant(bool),
    /// A question's position, and how it goes on after each set of its answers.
    Cases(usize, Vec<(Vec<usize>, Outcome)>),
}

/// The atoms over one sum. Sum number k is variable 2k less variable 2k + 1, since no variable is negative.
struct Sum {
    weights: Vec<i64>,
    is_for_congruences: bool,
    atoms: Vec<Formula>,
    cuts: Vec<i64>,
    period: i64,
}

struct Sums {
    inputs: usize,
    sharing: Sharing,
    all: Vec<Sum>,
}

pub fn split(predicate: &Formula, inputs: usize, sharing: Sharing) -> Result<(Vec<Question>, Outcome), Refusal> {
    let mut sums = Sums { inputs, sharing, all: Vec::new() };
    let formula = sums.rewrite(predicate)?;
    let samples = sums.all.iter().enumerate().map(|(at, sum)| sum.samples(at)).collect::<Result<Vec<_>, _>>()?;
    let table = Table::new(&formula, &samples)?;

    let mut questions = Vec::new();
    let mut choices = Vec::new();
    for (at, (sum, samples)) in sums.all.into_iter().zip(&samples).enumerate() {
        let (answer_of_kind, kind_of_answer) = table.answers(at);
        if kind_of_answer.len() > 1 {
            let answered = samples.all.iter().map(|&(value, kind)| (value, answer_of_kind[kind])).collect();
            questions.push(Question::new(sum.weights, answered, sum.period));
            choices.push(kind_of_answer.iter().map(|kind| kind * table.strides[at]).collect());
        }
    }
    Ok((questions, table.outcome(&choices, 0, 0)))
}

/// Refuses to tell so many cases apart, each of which would want a state.
fn afford(cases: f64, terms: usize) -> Result<(), Refusal> {
    let size = Size { states: cases.min(f64::MAX), rules: (cases * (cases + 1.0) / 2.0).min(f64::MAX) };
    if cases * (terms + 20) as f64 > MOST_WORK { Err(Refusal::TooLarge(size)) } else { Ok(()) }
}

fn set_sum(values: &mut [u64], at: usize, value: i64) {
    (values[2 * at], values[2 * at + 1]) = (value.max(0).unsigned_abs(), value.min(0).unsigned_abs());
}

impl Sums {
    /// The same formula over the sums. It has no quantifiers.
    fn rewrite(&mut self, formula: &Formula) -> Result<Formula, TooLarge> {
        let mut each = |parts: &[Formula]| parts.iter().map(|part| self.rewrite(part)).collect::<Result<Vec<_>, _>>();
        Ok(match formula {
            Formula::And(parts) => Formula::And(each(parts)?),
            Formula::Or(parts) => Formula::Or(each(parts)?),
            Formula::Not(inner) => Formula::Not(self.rewrite(inner)?.into()),
            Formula::Compare(linear, relation) if !linear.terms().is_empty() => {
                let (sum, factor, over_sum) = self.sum_of(linear, false)?;
                // The atom's value changes only next to the root.
                let root =
                    (-i128::from(linear.constant()) * i128::from(factor.signum())).div_euclid(factor.abs().into());
                for cut in [root, root + 1] {
                    sum.cuts.push(i64::try_from(cut).ok().filter(|it| it.unsigned_abs() < 1 << 62).ok_or(TooLarge)?);
                }
                sum.add(Formula::Compare(over_sum, *relation))
            }
            Formula::Multiple(linear, modulus)
                if self.sharing == Sharing::Reduced && linear.modulo(*modulus) != *linear =>
            {
                self.rewrite(&Formula::Multiple(linear.modulo(*modulus), *modulus))?
            }
            Formula::Multiple(linear, modulus) if !linear.terms().is_empty() => {
                let (sum, factor, over_sum) = self.sum_of(linear, true)?;
                let period = modulus / num_integer::gcd(factor, *modulus);
                sum.period = (sum.period / num_integer::gcd(sum.period, period)).checked_mul(period).ok_or(TooLarge)?;
                sum.add(Formula::Multiple(over_sum, *modulus))
            }
            constant => Formula::Constant(constant.holds(&[])?),
        })
    }

    /// The sum of which the expression is a multiple plus a constant, that factor, and the expression over the sum.
    fn sum_of(&mut self, linear: &Linear, is_congruence: bool) -> Result<(&mut Sum, i64, Linear), TooLarge> {
        let factor = linear.content() * linear.terms()[0].1.signum();
        let weights: Vec<_> = (0..self.inputs as Variable).map(|input| linear.coefficient(input) / factor).collect();
        let is_shared = self.sharing == Sharing::Together && weights.iter().all(|&weight| weight >= 0);
        let is_for_congruences = is_congruence && !is_shared;

        let known =
            self.all.iter().position(|sum| sum.weights == weights && sum.is_for_congruences == is_for_congruences);
        let at = known.unwrap_or_else(|| {
            self.all.push(Sum { weights, is_for_congruences, atoms: Vec::new(), cuts: Vec::new(), period: 1 });
            self.all.len() - 1
        });
        let plus = 2 * at as Variable;
        Ok((&mut self.all[at], factor, Linear::new([(plus, factor), (plus + 1, -factor)], linear.constant())?))
    }
}

/// Values of a sum that stand for all. Two are of one kind if no atom tells them apart.
struct Samples {
    /// Ascending, each with its kind.
    all: Vec<(i64, usize)>,
    /// One of each kind.
    kinds: Vec<i64>,
}

impl Sum {
    fn add(&mut self, atom: Formula) -> Formula {
        self.atoms.push(atom.clone());
        atom
    }

    fn samples(&self, at: usize) -> Result<Samples, Refusal> {
        let mut values = self.cuts.clone();
        values.order();
        if self.period > 1 {
            let end = values.last().map_or(0, |&last| last.max(0)).saturating_add(self.period);
            afford(end as f64, self.atoms.len())?;
            values = (0..end).collect();
        } else {
            afford(values.len() as f64, self.atoms.len())?;
            let is_signed = self.weights.iter().any(|&weight| weight < 0);
            let first = values.first().filter(|_| is_signed).map_or(0, |lowest| lowest - 1);
            values.retain(|&value| value > first);
            values.insert(0, first);
            values.dedup();
        }

        let mut samples = Samples { all: Vec::new(), kinds: Vec::new() };
        let mut seen = FxHashMap::default();
        let mut variables = vec![0; 2 * at + 2];
        for value in values {
            set_sum(&mut variables, at, value);
            let truths = self.atoms.iter().map(|atom| atom.holds(&variables)).collect::<Result<Vec<_>, _>>()?;
            let kind = *seen.entry(truths).or_insert_with(|| {
                samples.kinds.push(value);
                samples.kinds.len() - 1
            });
            samples.all.push((value, kind));
        }
        Ok(samples)
    }
}

/// The predicate's value for each choice of one kind for each sum. A position has one digit for each sum.
struct Table {
    truths: Vec<bool>,
    kinds: Vec<usize>,
    strides: Vec<usize>,
}

impl Table {
    fn new(formula: &Formula, samples: &[Samples]) -> Result<Self, Refusal> {
        let kinds: Vec<_> = samples.iter().map(|samples| samples.kinds.len()).collect();
        afford(kinds.iter().map(|&count| count as f64).product(), formula.size())?;
        let strides = (0..kinds.len()).map(|at| kinds[..at].iter().product()).collect();

        let mut table = Self { truths: Vec::new(), kinds, strides };
        let mut variables = vec![0; 2 * samples.len()];
        for position in 0..table.kinds.iter().product() {
            for (at, samples) in samples.iter().enumerate() {
                set_sum(&mut variables, at, samples.kinds[table.digit(position, at)]);
            }
            table.truths.push(formula.holds(&variables)?);
        }
        Ok(table)
    }

    fn digit(&self, position: usize, at: usize) -> usize {
        position / self.strides[at] % self.kinds[at]
    }

    /// Kinds get one answer if they never make a difference. Returns the answer of each kind, and a kind of each answer.
    fn answers(&self, at: usize) -> (Vec<usize>, Vec<usize>) {
        let mut slices = vec![Vec::new(); self.kinds[at]];
        self.truths.iter().enumerate().for_each(|(position, &truth)| slices[self.digit(position, at)].push(truth));

        let key = |kind: usize| (slices[kind].iter().filter(|&&truth| truth).count(), &slices[kind]);
        let mut distinct: Vec<_> = (0..slices.len()).collect();
        distinct.order_by_key(|&kind| key(kind));
        distinct.dedup_by_key(|kind| key(*kind));
        let answer = |kind: usize| distinct.partition_point(|&other| key(other) < key(kind));
        ((0..slices.len()).map(answer).collect(), distinct)
    }

    /// For each question, `choices` has what each answer adds to the position.
    fn outcome(&self, choices: &[Vec<usize>], question: usize, position: usize) -> Outcome {
        let Some(offsets) = choices.get(question) else { return Outcome::Constant(self.truths[position]) };
        let mut cases: Vec<(Vec<usize>, Outcome)> = Vec::new();
        for (answer, offset) in offsets.iter().enumerate() {
            let next = self.outcome(choices, question + 1, position + offset);
            match cases.iter_mut().find(|case| case.1 == next) {
                Some(case) => case.0.push(answer),
                None => cases.push((vec![answer], next)),
            }
        }
        if cases.len() == 1 { cases.remove(0).1 } else { Outcome::Cases(question, cases) }
    }
}
