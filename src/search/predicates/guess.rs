//! Proposes the simplest predicate that agrees with labelled inputs.

use crate::certificate::Subnet;
use crate::model::{Formula, Linear, Net, Order, Relation, Side};
use crate::search::limits;
use crate::search::reach::invariants::Invariants;
use crate::search::reach::lattice::Row;
use crate::search::reach::sets::shrink;
use num_integer::Integer;
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Sample {
    pub input: Vec<u64>,
    pub output: bool,
}

/// The sums over the inputs that atoms may compare, each with a modulus or 0.
pub struct Forms(pub Vec<(Vec<i64>, i64)>);

impl Forms {
    /// What a protocol computes tends to be conserved by its rules, or by those that fire before some trap is entered.
    pub fn conserved(net: &Net, live: &Subnet) -> Self {
        let protocol = net.protocol;
        let symbols = net.protocol.inputs.len();
        let mut subnets = vec![live.active.clone()];
        for output in [true, false] {
            let trap = net.largest(Side::Trap, &protocol.states_with_output(output), &live.active);
            for states in [shrink(net, Side::Trap, trap.clone(), &live.active, &|_| true), trap] {
                subnets.push(live.before_entering(net, &states).active);
            }
        }
        subnets.dedup();
        let mut forms = Vec::new();
        for invariants in subnets.iter().map(|active| Invariants::of(net, active)) {
            for (row, modulus) in
                invariants.linear.iter().map(|row| (row, 0)).chain(invariants.modular.iter().map(|it| (&it.0, it.1)))
            {
                forms.extend(variations(net, row, modulus));
            }
        }
        forms.push((vec![1; symbols], 0));
        forms.extend(
            (0..symbols.min(limits::SINGLE_SYMBOLS))
                .map(|symbol| ((0..symbols).map(|other| i64::from(other == symbol)).collect(), 0)),
        );
        Self::distinct(forms)
    }

    /// The conserved forms, and all simple ones.
    pub fn of(net: &Net, live: &Subnet) -> Self {
        let Self(mut forms) = Self::conserved(net, live);
        let symbols = net.protocol.inputs.len();
        if symbols <= limits::SYMBOLS_FOR_ALL_SUMS {
            let reach = [0, 1, 5, 3, 1][symbols];
            let digits = |code: i64| {
                (0..symbols as u32).map(|at| code / (2 * reach + 1i64).pow(at) % (2 * reach + 1) - reach).collect()
            };
            forms.extend((0..(2 * reach + 1i64).pow(symbols as u32)).map(|code| (digits(code), 0)));
        }
        let small: Vec<_> = forms
            .iter()
            .filter(|form| form.1 == 0 && form.0.iter().all(|by| by.abs() <= 2))
            .take(limits::SUMS_WITH_SMALL_MODULI)
            .cloned()
            .collect();
        forms.extend(small.iter().flat_map(|form| (2..=5).map(|modulus| (form.0.clone(), modulus))));
        Self::distinct(forms)
    }

    fn distinct(forms: Vec<(Vec<i64>, i64)>) -> Self {
        let mut seen = FxHashSet::default();
        Self(
            forms
                .into_iter()
                .filter_map(canonical)
                .filter(|form| seen.insert(form.clone()))
                .take(limits::SUMS)
                .collect(),
        )
    }

    /// One atom if one fits, else a conjunction or disjunction, else a disjunction of conjunctions.
    pub fn guess(&self, samples: &[Sample]) -> Option<Formula> {
        let labels = bits(samples.iter().map(|sample| sample.output));
        let others = bits(samples.iter().map(|sample| !sample.output));
        if count(&labels) == 0 || count(&others) == 0 {
            return Some(Formula::Constant(count(&others) == 0));
        }
        let atoms = self.atoms(samples);
        let negations: Vec<_> = atoms
            .iter()
            .map(|atom| Part { truth: without(&bits(samples.iter().map(|_| true)), &atom.truth), ..atom.clone() })
            .collect();
        let negate = |part: Part| Part { formula: !part.formula, ..part };
        let negations: Vec<_> = negations.into_iter().map(negate).collect();
        // A disjunction for the false inputs, over the negated atoms, is a conjunction for the true ones.
        let for_depth = |depth| {
            let dual = cover(&negations, &others, &labels, depth)
                .map(|part| Part { formula: pushed_negation(part.formula), ..part });
            cover(&atoms, &labels, &others, depth).into_iter().chain(dual).min_by_key(|part| part.cost)
        };
        [false, true].into_iter().filter_map(for_depth).min_by_key(|part| part.cost).map(|part| part.formula)
    }

    /// The cheapest atom for each way of dividing the samples, cheapest first. A bound always sits on a sample that
    /// satisfies it, so that one smallest counterexample is enough to learn a threshold.
    fn atoms(&self, samples: &[Sample]) -> Vec<Part> {
        let mut cheapest: FxHashMap<Bits, Part> = FxHashMap::default();
        for (form, modulus) in &self.0 {
            let Ok(linear) = Linear::new((0..).zip(form.iter().copied()), 0) else { continue };
            let value =
                |sample: &Sample| linear.evaluate(&sample.input).ok().and_then(|value| i64::try_from(value).ok());
            let Some(mut values) = samples.iter().map(value).collect::<Option<Vec<i64>>>() else { continue };
            if *modulus > 0 {
                values.iter_mut().for_each(|value| *value = value.rem_euclid(*modulus));
            }
            let mut marks = values.clone();
            marks.order();
            marks.dedup();
            let weight: u32 = form
                .iter()
                .filter(|&&by| by != 0)
                .map(|by| 3 + 2 * by.unsigned_abs().ilog2() + u32::from(by.abs() > 1))
                .sum();
            // Marks where the outputs change come first, since a wide range of values must be cut off somewhere.
            let outputs_at =
                |mark: i64| samples.iter().zip(&values).filter(move |it| *it.1 == mark).map(|it| it.0.output);
            if marks.len() > limits::BOUNDS_OF_A_SUM {
                let says_true: Vec<_> = marks.iter().map(|&mark| outputs_at(mark).any(|output| output)).collect();
                let is_border = |at: usize| {
                    says_true[at.saturating_sub(1)..says_true.len().min(at + 2)]
                        .windows(2)
                        .any(|pair| pair[0] != pair[1])
                };
                marks = (0..marks.len())
                    .filter(|&at| is_border(at))
                    .map(|at| marks[at])
                    .take(limits::BOUNDS_OF_A_SUM)
                    .collect();
            }
            for mark in marks {
                let Ok(shifted) = linear.shifted(-mark) else { continue };
                let relations: &[_] = match modulus {
                    0 => &[
                        (Relation::AtLeast, 0),
                        (Relation::Less, 0),
                        (Relation::AtMost, 1),
                        (Relation::Greater, 1),
                        (Relation::Equal, 3),
                        (Relation::Unequal, 3),
                    ],
                    _ => &[(Relation::Equal, 3), (Relation::Unequal, 5)],
                };
                for &(relation, price) in relations {
                    let cost = 8 + weight + price + 2 * u32::from(mark != 0 && *modulus == 0);
                    let truth = bits(values.iter().map(|value| relation.holds(i128::from(*value) - i128::from(mark))));
                    if cheapest.get(&truth).is_none_or(|known| cost < known.cost) {
                        cheapest
                            .insert(truth.clone(), Part { formula: atom(&shifted, relation, *modulus), truth, cost });
                    }
                }
            }
        }
        let mut atoms: Vec<_> = cheapest.into_values().collect();
        atoms.order_by_key(|atom| atom.cost);
        atoms
    }
}

fn atom(linear: &Linear, relation: Relation, modulus: i64) -> Formula {
    match (modulus, relation) {
        (0, _) => Formula::compare(linear.clone(), relation),
        (_, Relation::Equal) => Formula::multiple(linear.clone(), modulus),
        _ => !Formula::multiple(linear.clone(), modulus),
    }
}

/// The negation, moved down to the atoms.
fn pushed_negation(formula: Formula) -> Formula {
    match formula {
        Formula::And(parts) => Formula::or(parts.into_iter().map(pushed_negation)),
        Formula::Or(parts) => Formula::and(parts.into_iter().map(pushed_negation)),
        atom => !atom,
    }
}

/// Reads as it would be written: `B >= A` for `A <= B`, and `x >= 1` for `x > 0`.
pub fn tidied(formula: Formula) -> Formula {
    match formula {
        Formula::Compare(linear, relation @ (Relation::Less | Relation::AtMost))
            if linear.constant() == 0 && linear.terms().iter().any(|term| term.1 < 0) =>
        {
            Formula::Compare(linear.negated(), relation.mirrored())
        }
        Formula::Compare(linear, Relation::Greater) if linear.terms().iter().all(|term| term.1 > 0) => {
            linear.shifted(-1).map_or(Formula::Compare(linear, Relation::Greater), |shifted| {
                Formula::Compare(shifted, Relation::AtLeast)
            })
        }
        Formula::And(parts) => Formula::and(parts.into_iter().map(tidied)),
        Formula::Or(parts) => Formula::or(parts.into_iter().map(tidied)),
        other => other,
    }
}

/// An invariant on the inputs, with some multiple of the number of agents taken off, and modulo each divisor.
fn variations(net: &Net, row: &Row, modulus: i128) -> Vec<(Vec<i64>, i64)> {
    let mut offsets = row.clone();
    offsets.order_by_key(|offset| (offset.abs(), *offset));
    offsets.dedup();
    let moduli: Vec<_> = if modulus == 0 {
        vec![0]
    } else {
        (2..modulus.min(limits::DIVISORS_OF_A_MODULUS)).filter(|it| modulus % it == 0).chain([modulus]).collect()
    };
    let shifted = |offset: i128| {
        net.protocol
            .inputs
            .iter()
            .map(|symbol| i64::try_from(row[symbol.state.index()] - offset).ok())
            .collect::<Option<Vec<_>>>()
    };
    let forms = offsets.into_iter().take(limits::OFFSETS_OF_AN_INVARIANT).filter_map(shifted);
    forms
        .flat_map(|form| moduli.iter().filter_map(move |&modulus| Some((form.clone(), i64::try_from(modulus).ok()?))))
        .collect()
}

/// One of the forms that give the same atoms: without a common factor, and for a modulus with the first possible
/// coefficient 1.
fn canonical((mut form, mut modulus): (Vec<i64>, i64)) -> Option<(Vec<i64>, i64)> {
    let factor = form.iter().fold(modulus, |gcd, by| by.gcd(&gcd));
    (factor != 0 && factor != modulus).then_some(())?;
    form.iter_mut().for_each(|by| *by /= factor);
    modulus /= factor;
    let scale = match modulus {
        0 if form.iter().all(|&by| by <= 0) => -1,
        0 if form.iter().all(|&by| by >= 0) => 1,
        0 => form.iter().rfind(|&&by| by != 0)?.signum(),
        _ => form
            .iter()
            .map(|by| by.rem_euclid(modulus).extended_gcd(&modulus))
            .find(|it| it.gcd == 1)
            .map_or(1, |it| it.x),
    };
    let scaled = |by: i64| {
        if modulus == 0 { by * scale } else { (i128::from(by) * i128::from(scale)).rem_euclid(modulus.into()) as i64 }
    };
    Some((form.into_iter().map(scaled).collect(), modulus))
}

type Bits = Vec<u64>;

fn bits(values: impl Iterator<Item = bool>) -> Bits {
    let mut words = Vec::new();
    for (at, value) in values.enumerate() {
        words.resize(at / 64 + 1, 0);
        words[at / 64] |= u64::from(value) << (at % 64);
    }
    words
}

fn count(set: &Bits) -> u32 {
    set.iter().map(|word| word.count_ones()).sum()
}

fn shared(left: &Bits, right: &Bits) -> u32 {
    left.iter().zip(right).map(|(left, right)| (left & right).count_ones()).sum()
}

fn without(left: &Bits, right: &Bits) -> Bits {
    left.iter().zip(right).map(|(left, right)| left & !right).collect()
}

#[derive(Clone)]
struct Part {
    formula: Formula,
    truth: Bits,
    cost: u32,
}

/// A disjunction that holds on all `wanted` samples and no `unwanted` one. If `deep`, its parts may be conjunctions.
fn cover(atoms: &[Part], wanted: &Bits, unwanted: &Bits, deep: bool) -> Option<Part> {
    let is_safe = |truth: &Bits| shared(truth, unwanted) == 0;
    let mut parts: Vec<_> = atoms
        .iter()
        .filter(|atom| is_safe(&atom.truth) && count(&atom.truth) > 0)
        .take(limits::ATOMS_COMBINED)
        .cloned()
        .collect();
    let unsafe_atoms: Vec<_> =
        atoms.iter().filter(|atom| deep && !is_safe(&atom.truth)).take(limits::ATOMS_PAIRED).collect();
    for (at, left) in unsafe_atoms.iter().enumerate() {
        for right in &unsafe_atoms[..at] {
            let truth: Bits = left.truth.iter().zip(&right.truth).map(|(left, right)| left & right).collect();
            if is_safe(&truth) && count(&truth) > 0 && parts.len() < 2 * limits::ATOMS_COMBINED {
                parts.push(Part {
                    formula: Formula::and([right.formula.clone(), left.formula.clone()]),
                    truth,
                    cost: left.cost + right.cost,
                });
            }
        }
    }
    parts.order_by_key(|part| part.cost);
    let complete = |first: &Part| {
        let mut chosen = vec![first];
        let mut missing = without(wanted, &first.truth);
        while count(&missing) > 0 {
            let best = parts.iter().min_by_key(|part| std::cmp::Reverse(shared(&part.truth, &missing)))?;
            (shared(&best.truth, &missing) > 0 && chosen.len() < limits::DISJUNCTS).then_some(())?;
            missing = without(&missing, &best.truth);
            chosen.push(best);
        }
        let cost = chosen.iter().map(|part| part.cost).sum();
        Some(Part {
            formula: Formula::or(chosen.into_iter().map(|part| part.formula.clone())),
            truth: wanted.clone(),
            cost,
        })
    };
    let widest = parts.iter().min_by_key(|part| std::cmp::Reverse(count(&part.truth)));
    widest
        .into_iter()
        .chain(parts.iter().take(limits::FIRST_DISJUNCTS))
        .filter_map(complete)
        .min_by_key(|part| part.cost)
}
