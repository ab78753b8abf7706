//! The sets and weights that a proof may use, built from the family's own shapes and bounds. The simplest come first.

use super::samples::Samples;
use crate::family::{Family, Term, Test, Tree, Var};
use crate::model::Order;
use crate::search::limits;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

pub struct Set {
    pub test: Test,
    pub members: Vec<bool>,
    pub is_simple: bool,
}

pub struct Weight {
    pub term: Term,
    pub values: Vec<i64>,
    pub is_simple: bool,
}

/// One index of one shape.
pub struct Index {
    pub shape: i64,
    pub slot: u32,
    /// Its values, if it is a flag.
    pub flags: Option<Vec<i64>>,
}

pub struct Candidates {
    pub indices: Vec<Index>,
    /// The terms over the parameters that the text mentions.
    pub landmarks: Vec<Term>,
    pub sets: Vec<Set>,
    pub weights: Vec<Weight>,
}

pub fn slot(at: u32) -> Term {
    Var::Slot(0, at).into()
}

/// Visits every term of the states, the inputs, the rules and the predicate.
pub fn visit_terms(family: &Family, visitor: &mut dyn FnMut(&Term)) {
    let predicate = family.claim.predicate.iter().map(|it| &it.meaning);
    let tests = [&family.output, &family.states.test].into_iter().chain(predicate);
    tests.chain(family.rules.iter().map(|rule| &rule.rounds.filter)).for_each(|test| test.visit(visitor));
    let names = family.rules.iter().flat_map(|rule| &rule.right).chain([&family.start]);
    names.flat_map(|name| name.0.iter().skip(1)).for_each(|term| term.visit(visitor));
}

fn landmarks(family: &Family) -> Vec<Term> {
    let mut found = Vec::new();
    visit_terms(family, &mut |term| {
        // A small number is most often that of a shape.
        if term.is_fixed() && term.size() <= 8 && term.constant().is_none_or(|it| it.unsigned_abs() > 3) {
            found.push(term.clone());
        }
    });
    found.order_by_key(Tree::size);
    found.insert(0, 0.into());

    // An index may be stored with an offset.
    let params: Vec<_> = found.iter().filter(|term| matches!(term, Term::Var(_))).cloned().collect();
    found.extend(params.iter().flat_map(|a| params.iter().filter(move |b| a != *b).map(|b| a.clone() + b.clone())));
    found.extend([1, 2].map(Term::from));

    let mut seen = FxHashSet::default();
    found.into_iter().filter(|term| seen.insert(term.clone())).take(limits::LANDMARKS).collect()
}

fn indices(samples: &Samples) -> Vec<Index> {
    let listed = samples.family.states.listed.iter();
    let shapes: BTreeSet<_> = listed.filter_map(|(_, name)| Some((name.slot(0).constant()?, name.0.len()))).collect();
    let index = |shape: i64, slot: usize| {
        let at = |point: &[i64], slot: usize| point.get(slot).copied().unwrap_or(0);
        let points = samples.states.iter().map(|state| &state.point).filter(|point| at(point, 0) == shape);
        let values: BTreeSet<_> = points.map(|point| at(point, slot)).collect();
        Index {
            shape,
            slot: slot as u32,
            flags: (values.len() <= limits::VALUES_OF_A_FLAG).then(|| values.into_iter().collect()),
        }
    };
    shapes.into_iter().flat_map(|(shape, slots)| (1..slots).map(move |slot| index(shape, slot))).collect()
}

impl Candidates {
    pub fn new(samples: &Samples) -> Self {
        let mut found = Self {
            indices: indices(samples),
            landmarks: landmarks(samples.family),
            sets: Vec::new(),
            weights: Vec::new(),
        };
        found.add_sets(samples);
        found.add_weights(samples);
        found
    }

    /// The slots that hold a number in some shape.
    pub fn numbers(&self) -> Vec<Term> {
        let slots: BTreeSet<_> = self.indices.iter().filter(|it| it.flags.is_none()).map(|it| it.slot).collect();
        slots.into_iter().map(slot).collect()
    }

    fn simple_tests(&self, family: &Family) -> Vec<Test> {
        let mut tests: Vec<_> = family.states.listed.iter().map(|(_, name)| slot(0).equals(name.slot(0))).collect();
        for Index { shape, slot: at, flags } in &self.indices {
            tests.extend(flags.iter().flatten().map(|&value| slot(0).equals(*shape).and(slot(*at).equals(value))));
        }
        tests.push(family.output.clone());
        let comparisons: [fn(Term, Term) -> Test; 5] =
            [Term::equals, Term::above, Term::below, Term::at_least, Term::at_most];
        for landmark in &self.landmarks {
            for compare in comparisons {
                for index in self.indices.iter().filter(|index| index.flags.is_none()) {
                    tests.push(slot(0).equals(index.shape).and(compare(slot(index.slot), landmark.clone())));
                }
                tests.extend(self.numbers().into_iter().map(|number| compare(number, landmark.clone())));
            }
        }
        tests
    }

    /// Sets that the samples cannot tell apart count once.
    fn add_sets(&mut self, samples: &Samples) {
        let count = samples.states.len();
        let mut seen: FxHashSet<_> = [vec![false; count], vec![true; count]].into_iter().collect();
        let mut offer = |sets: &mut Vec<Set>, members: Vec<bool>, is_simple, test: &dyn Fn() -> Test| {
            if sets.len() < limits::CANDIDATE_SETS && seen.insert(members.clone()) {
                sets.push(Set { test: test(), members, is_simple });
            }
        };
        let complement = |members: &[bool]| members.iter().map(|is_in| !is_in).collect::<Vec<_>>();

        let mut sets = Vec::new();
        let tests = self.simple_tests(samples.family);
        for test in tests.into_iter().take(limits::SIMPLE_SETS) {
            samples.members(&test).into_iter().for_each(|members| offer(&mut sets, members, true, &|| test.clone()));
        }
        for at in 0..sets.len() {
            let members = complement(&sets[at].members);
            let test = sets[at].test.clone();
            offer(&mut sets, members, true, &|| !test.clone());
        }

        let simple = sets.len();
        for first in 0..simple {
            for second in first + 1..simple {
                let one = &sets[first];
                let other = &sets[second];
                let both: Vec<_> = one.members.iter().zip(&other.members).map(|(a, b)| a & b).collect();
                let either: Vec<_> = one.members.iter().zip(&other.members).map(|(a, b)| a | b).collect();
                let tests = [one.test.clone(), other.test.clone()];
                offer(&mut sets, both, false, &|| Test::all(tests.clone()));
                offer(&mut sets, either, false, &|| Test::any(tests.clone()));
            }
        }
        self.sets = sets;
    }

    /// Whether the set goes by shapes and flags alone.
    fn is_by_flags(&self, set: &Test) -> bool {
        let numbers = self.numbers();
        !set.mentions(|var| numbers.contains(&var.into()))
    }

    fn add_weights(&mut self, samples: &Samples) {
        let numbers = self.numbers();
        let plain = numbers.iter().flat_map(|number| [(number.clone(), true), (number.clone().abs(), true)]);
        let distance = |number: &Term, mark: &Term| ((number.clone() - mark.clone()).abs(), false);
        let distances = numbers.iter().flat_map(|number| self.landmarks.iter().map(move |mark| distance(number, mark)));
        let whole: Vec<_> = plain.chain(distances).collect();

        let mut terms = whole.clone();
        for set in self.sets.iter().filter(|set| set.is_simple) {
            let is_by_flags = self.is_by_flags(&set.test);
            let within = |(term, is_simple): &(Term, bool)| {
                (set.test.clone().choose(term.clone(), 0.into()), *is_simple && is_by_flags)
            };
            terms.extend(whole.iter().filter(|entry| entry.1 || is_by_flags).map(within));
        }

        let indicators = self.sets.iter().map(|set| Weight {
            term: set.test.clone().indicator(),
            values: set.members.iter().map(|&is_in| is_in.into()).collect(),
            is_simple: set.is_simple,
        });
        let sums = terms
            .into_iter()
            .filter_map(|(term, is_simple)| Some(Weight { values: samples.weights(&term)?, term, is_simple }));
        let mut weights: Vec<_> = indicators.chain(sums).collect();
        weights.order_by_key(|weight| !weight.is_simple);

        let mut seen = FxHashSet::default();
        weights.retain(|weight| seen.insert(weight.values.clone()));
        self.weights = weights;
    }
}
