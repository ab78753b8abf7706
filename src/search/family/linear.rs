//! Guesses a weight that is linear in the indices and the parameters, for each kind of state apart.

use super::candidates::{Candidates, slot};
use super::samples::{Samples, Step};
use crate::family::{Term, Test, Var};
use crate::model::Order;
use crate::search::limits;

const TOLERANCE: f64 = 1e-7;

/// The states of one shape with the same flags, and what their weight may be made of.
struct Kind {
    test: Test,
    features: Vec<Term>,
}

pub struct Template {
    kinds: Vec<Kind>,
    /// For each state, the position of its kind's first unknown, and the values of the features.
    rows: Vec<(usize, Vec<f64>)>,
}

impl Template {
    pub fn new(samples: &Samples, candidates: &Candidates) -> Option<Self> {
        let mut kinds = Vec::<Kind>::new();
        let mut rows = Vec::new();
        for (at, state) in samples.states.iter().enumerate() {
            let value = |slot: u32| state.point.get(slot as usize).copied().unwrap_or(0);
            let own = candidates.indices.iter().filter(|index| index.shape == value(0));
            let (flags, numbers): (Vec<_>, Vec<_>) = own.partition(|index| index.flags.is_some());
            let test =
                Test::all([0].into_iter().chain(flags.iter().map(|it| it.slot)).map(|it| slot(it).equals(value(it))));

            let params = (0..).zip(samples.params_of(at)).map(|(at, &value)| (Var::Param(at).into(), value));
            let features =
                numbers.iter().map(|it| (slot(it.slot), value(it.slot))).chain([(1.into(), 1)]).chain(params);
            let (features, values): (Vec<_>, Vec<_>) = features.map(|(term, value)| (term, value as f64)).unzip();
            let kind = kinds.iter().position(|kind| kind.test == test).unwrap_or_else(|| {
                kinds.push(Kind { test, features });
                kinds.len() - 1
            });
            rows.push((kinds[..kind].iter().map(|kind| kind.features.len()).sum(), values));
        }
        Some(Self { kinds, rows }).filter(|template| template.unknowns() <= limits::UNKNOWNS_OF_A_WEIGHT)
    }

    fn unknowns(&self) -> usize {
        self.kinds.iter().map(|kind| kind.features.len()).sum()
    }

    /// The weight of some states less that of others, and last the value that this should have.
    fn equation(&self, plus: &[usize], minus: &[usize], value: f64) -> Vec<f64> {
        let mut row = vec![0.0; self.unknowns()];
        for (states, sign) in [(plus, 1.0), (minus, -1.0)] {
            for (first, values) in states.iter().map(|&state| &self.rows[state]) {
                row[*first..].iter_mut().zip(values).for_each(|(entry, value)| *entry += sign * value);
            }
        }
        row.push(value);
        row
    }

    /// A weight, and a factor, such that the steps keep the weight and the states weigh the factor times their values.
    ///
    /// Equations with small numbers come first, and one that contradicts those before it is left out. That finds sums
    /// modulo a parameter too, whose steps wrap around only at large numbers. The caller checks the result exactly.
    pub fn solve(&self, samples: &Samples, steps: &[&Step], starts: &[(usize, i64)]) -> Option<(Term, i64)> {
        let size = |states: &[usize]| {
            let sum = |numbers: &[i64]| numbers.iter().map(|&it| (it as f64).abs()).sum::<f64>();
            let indices = states.iter().map(|&at| sum(samples.states[at].point.get(1..).unwrap_or_default()));
            indices.sum::<f64>() / (1.0 + sum(samples.params_of(states[0]).get(..1).unwrap_or_default()))
        };
        let of_starts =
            starts.iter().map(|&(state, value)| (size(&[state]), self.equation(&[state], &[], value as f64)));
        let of_steps = steps.iter().map(|step| (size(&step.left), self.equation(&step.right, &step.left, 0.0)));
        let mut equations: Vec<_> = of_starts.chain(of_steps).collect();
        equations.order_by(|a, b| a.0.total_cmp(&b.0));

        let solution = eliminate(equations.into_iter().map(|entry| entry.1), self.unknowns());
        let is_whole =
            |factor: i64| solution.iter().all(|it| (it * factor as f64 - (it * factor as f64).round()).abs() < 1e-4);
        let factor = (1..=6).find(|&factor| is_whole(factor))?;
        let mut numbers = solution.iter().map(|it| (it * factor as f64).round() as i64);

        let mut cases: Vec<(Term, Vec<Test>)> = Vec::new();
        for Kind { test, features } in &self.kinds {
            let weight = Term::sum(features.iter().zip(&mut numbers).map(|(feature, by)| feature.clone().times(by)));
            match cases.iter_mut().find(|case| case.0 == weight) {
                Some(case) => case.1.push(test.clone()),
                None => cases.push((weight, vec![test.clone()])),
            }
        }
        let weight = match &cases[..] {
            [(weight, _)] => weight.clone(),
            _ => Term::sum(cases.into_iter().map(|(weight, tests)| Test::any(tests).choose(weight, 0.into()))),
        };
        Some((weight, factor))
    }
}

/// Gauss-Jordan elimination. Unknowns that stay free are 0.
fn eliminate(equations: impl Iterator<Item = Vec<f64>>, unknowns: usize) -> Vec<f64> {
    let subtract = |row: &mut [f64], column: usize, pivot: &[f64]| {
        let times = row[column];
        if times != 0.0 {
            row.iter_mut().zip(pivot).for_each(|(entry, by)| *entry -= times * by);
        }
    };
    let mut pivots: Vec<(usize, Vec<f64>)> = Vec::new();
    for mut row in equations {
        pivots.iter().for_each(|(column, pivot)| subtract(&mut row, *column, pivot));
        if let Some(column) = row[..unknowns].iter().position(|entry| entry.abs() > TOLERANCE) {
            let leading = row[column];
            row.iter_mut().for_each(|entry| *entry /= leading);
            pivots.iter_mut().for_each(|(_, earlier)| subtract(earlier, column, &row));
            pivots.push((column, row));
        }
    }
    let mut solution = vec![0.0; unknowns];
    pivots.iter().for_each(|(column, row)| solution[*column] = row[unknowns]);
    solution
}
