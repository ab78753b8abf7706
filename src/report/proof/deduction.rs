//! What a fact says of the input, given the shape in which a run has ended.

use super::facts::{Entry, Statement, floor};
use super::shapes::{ANY, Shape};
use super::terms::Terms;
use crate::certificate::{Law, Set, Weights};
use crate::model::{Protocol, Side, State};
use crate::simulate::Random;

/// Bounds on a weighted sum of the input, which follow from some entries.
#[derive(Clone, PartialEq)]
pub(super) struct Consequence {
    pub entries: Vec<usize>,
    /// One for each input symbol.
    pub weights: Vec<i64>,
    pub bounds: [Option<i64>; 2],
    /// If it is not 0, the bounds are equal, and are a remainder.
    pub modulus: i64,
}

impl Consequence {
    fn holds_of(&self, input: &[u64]) -> bool {
        let sum: i128 =
            self.weights.iter().zip(input).map(|(&weight, &count)| i128::from(weight) * i128::from(count)).sum();
        match self.bounds.map(|bound| bound.map(i128::from)) {
            [Some(value), _] if self.modulus != 0 => (sum - value) % i128::from(self.modulus) == 0,
            [least, most] => least.is_none_or(|least| least <= sum) && most.is_none_or(|most| sum <= most),
        }
    }
}

/// What a reader needs besides some consequences, to draw a conclusion from them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gap {
    None,
    TwoAgents,
    Precondition,
    Wide,
}

const SAMPLES: usize = 600;

/// The conclusion is that no input has the consequences and this value of the predicate, or has them at all.
/// The solver has confirmed it from the lemmas, so trying small inputs only decides how it is worded.
pub(super) fn gap(protocol: &Protocol, stated: &[&Consequence], predicate: Option<bool>) -> Gap {
    let mut random = Random::new(0, 0, 0);
    let symbols = protocol.inputs.len();
    let sample = |_| {
        let mut input = vec![0; symbols];
        (0..symbols.min(3)).for_each(|_| input[random.below(symbols as u64) as usize] += random.below(4));
        input
    };
    let has_value = |input: &[u64]| {
        predicate.zip(protocol.predicate.as_ref()).is_none_or(|(value, it)| it.holds(input) == Ok(value))
    };
    let exceptions =
        (0..SAMPLES).map(sample).filter(|input| stated.iter().all(|it| it.holds_of(input)) && has_value(input));
    let excuse = |input: Vec<u64>| match protocol.admits(&input) {
        _ if protocol.population(&input) < 2 => Gap::TwoAgents,
        Ok(false) => Gap::Precondition,
        _ => Gap::Wide,
    };
    exceptions.map(excuse).max().unwrap_or(Gap::None)
}

pub(super) struct Deduction<'a> {
    pub terms: &'a Terms<'a>,
    pub shape: &'a Shape,
    /// The entries that may be used, with their positions.
    pub chosen: Vec<(usize, &'a Entry)>,
}

impl Deduction<'_> {
    /// One for each entry that says something simple.
    pub fn consequences(&self) -> Vec<Consequence> {
        let of_entry = |&(at, entry): &(usize, &Entry)| {
            let mut found = match &entry.statements[..] {
                [Statement::Law { until, fact }] if self.applies(until, &fact.given) => self.by_law(&fact.law),
                [Statement::Origin(states)] => self.by_origin(states),
                _ => None,
            }?;
            found.entries.push(at);
            Some(found)
        };
        self.chosen.iter().filter_map(of_entry).collect()
    }

    /// Whether the conditions of a fact hold in every run that ends in the shape.
    fn applies(&self, until: &[State], given: &[Set]) -> bool {
        let is_trap = self.terms.net.breaking(Side::Trap, until).iter().all(|id| !self.terms.live[id.index()]);
        let is_empty_trap = |set: &Set| set.side == Side::Trap && self.shape.is_empty_in(&set.states);
        is_trap && self.shape.is_empty_in(until) && given.iter().all(is_empty_trap)
    }

    /// From bounds on what the start weighs, leaders included.
    fn of_start(&self, weights: &[i64], bounds: [Option<i128>; 2], modulus: i64) -> Option<Consequence> {
        let (mut weights, leaders) = self.terms.at_start(weights);
        let small = |bound: Option<i128>| i32::try_from(bound? - leaders).ok().map(i64::from);
        let mut bounds = bounds.map(small);
        if weights.iter().all(|&weight| weight <= 0) && modulus == 0 {
            weights.iter_mut().for_each(|weight| *weight = -*weight);
            bounds = [bounds[1], bounds[0]].map(|bound| bound.map(|it| -it));
        }
        let is_telling = weights.iter().any(|&weight| weight != 0) && bounds != [None, None];
        is_telling.then_some(Consequence { entries: Vec::new(), weights, bounds, modulus })
    }

    fn by_law(&self, law: &Law) -> Option<Consequence> {
        let Set { side, states } = match law {
            Law::Invariant { weights, modulus } => return self.by_invariant(weights, *modulus),
            Law::Closed(set) => set,
        };
        let protocol = self.terms.net.protocol;
        let members: Vec<_> = protocol.state_ids().map(|it| i64::from(states.contains(&it))).collect();
        // If all agents start there, it is plainer just to cite the lemma.
        let is_partial =
            protocol.inputs.iter().any(|it| members[it.state.index()] == 0) && self.terms.at_start(&members).1 == 0;
        match side {
            Side::Trap if is_partial && self.shape.is_empty_in(states) => self.of_start(&members, [Some(0); 2], 0),
            Side::Siphon if is_partial && self.shape.is_occupied_in(states) => {
                self.of_start(&members, [Some(1), None], 0)
            }
            _ => None,
        }
    }

    /// The least and the most that the weights sum to in the shape, where there are such bounds.
    fn bounds(&self, weights: &[i64]) -> [Option<i128>; 2] {
        [false, true].map(|is_upper| {
            weights.iter().zip(&self.shape.0).try_fold(0i128, |sum, (&weight, &(least, most))| {
                let count = if (weight > 0) == is_upper { most } else { least };
                (weight == 0 || count != ANY).then(|| sum + i128::from(weight) * i128::from(count))
            })
        })
    }

    fn by_invariant(&self, weights: &Weights, modulus: i64) -> Option<Consequence> {
        let weights = weights.dense(self.terms.net.protocol).ok()?;
        // The number of agents is an invariant too. Taking a multiple of it off may leave a sum with two bounds.
        let usual = self.shape.possible().find(|&state| self.shape.most(state) == ANY).map(|it| weights[it.index()]);
        let levelled = weights.iter().map(|&weight| usual?.checked_sub(weight)).collect::<Option<Vec<_>>>();
        let is_bounded = |weights: &Vec<i64>| self.bounds(weights).iter().all(Option::is_some);
        let weights = levelled.filter(|it| is_bounded(it) && !is_bounded(&weights)).unwrap_or(weights);
        let bounds = Some(self.bounds(&weights)).filter(|[least, most]| modulus == 0 || least == most)?;
        self.of_start(&weights, bounds, modulus)
    }

    /// An invariant of the run up to the first entry is at least what the entering rule weighs.
    fn by_origin(&self, states: &[State]) -> Option<Consequence> {
        let net = self.terms.net;
        (self.shape.is_occupied_in(states) && !net.protocol.starting_states().any(|it| states.contains(&it)))
            .then_some(())?;
        self.chosen.iter().find_map(|&(at, entry)| {
            let [statement] = &entry.statements[..] else { return None };
            let (weights, least) = floor(self.terms, states, statement)?;
            Some(Consequence { entries: vec![at], ..self.of_start(&weights, [Some(least), None], 0)? })
        })
    }
}
