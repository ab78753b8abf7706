//! Picks, from the lattice of a subnet, invariants that suit the solver and the reader.

use super::lattice::{self, Row, combine, eliminate};
use crate::certificate::{Law, Weights};
use crate::model::{Formula, Linear, Net, Order, State};
use crate::search::limits;
use crate::search::termination::ranking::distinct_effects;
use num_integer::Integer;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Invariants {
    /// Together with the number of agents, and the counts of the untouched states, these span the linear invariants.
    pub linear: Vec<Row>,
    pub modular: Vec<(Row, i128)>,
    /// States whose count no rule of the subnet changes.
    pub untouched: Vec<State>,
    is_touched: Vec<bool>,
}

pub fn law(weights: &[i128], modulus: i128) -> Option<Law> {
    let narrow = |value: &i128| i64::try_from(*value).ok().filter(|value| value.unsigned_abs() < 1 << 53);
    let weights = Weights::from_dense(&weights.iter().map(narrow).collect::<Option<Vec<_>>>()?);
    Some(Law::Invariant { weights, modulus: narrow(&modulus)? })
}

impl Invariants {
    pub fn of(net: &Net, active: &[bool]) -> Self {
        let protocol = net.protocol;
        let effects = distinct_effects(net, &net.flagged(active));
        let mut is_touched = vec![false; protocol.states.len()];
        effects.iter().flatten().for_each(|change| is_touched[change.0.index()] = true);
        let (mut touched, untouched): (Vec<_>, Vec<_>) =
            protocol.state_ids().partition(|state| is_touched[state.index()]);
        let found = lattice::invariants(protocol.states.len(), &effects).unwrap_or_default();
        let (linear, modular): (Vec<_>, Vec<_>) = found.into_iter().partition(|invariant| invariant.1 == 0);

        // A terminal configuration can hold many agents only in states that do not react with themselves. Where those
        // weigh nothing, the sum has few possible values, and a person recognises it.
        let is_lonely = |state: State| net.reacts_with_itself(state);
        touched.order_by_key(|&state| (is_lonely(state), std::cmp::Reverse(net.producers(state).len())));
        let crowded: Vec<_> = touched.iter().copied().filter(|&state| !is_lonely(state)).collect();
        let level = |row: Row| {
            let mut weights: Vec<_> =
                if crowded.is_empty() { &touched } else { &crowded }.iter().map(|state| row[state.index()]).collect();
            weights.order();
            let middle = weights.get(weights.len() / 2).copied().unwrap_or(0);
            let usual = weights
                .chunk_by(|a, b| a == b)
                .max_by_key(|run| (run.len(), -(run[0] - middle).abs()))
                .map_or(0, |run| run[0]);
            row.iter()
                .zip(&is_touched)
                .map(|(weight, &touched)| if touched { weight - usual } else { 0 })
                .collect::<Row>()
        };
        let linear = separate(linear.into_iter().map(|invariant| invariant.0).collect(), &touched).unwrap_or_default();
        let linear = linear.into_iter().skip(1).map(|row| primitive(level(row))).collect();
        let modular = modular
            .into_iter()
            .map(|(row, modulus)| (level(row).iter().map(|it| it.rem_euclid(modulus)).collect(), modulus))
            .collect();
        Self { linear, modular, untouched, is_touched }
    }

    /// The invariants that take no integer reasoning. States that are `empty` for another reason are left out.
    pub fn linear_laws(&self, empty: &[State]) -> Vec<Law> {
        let constant = self.untouched.iter().filter(|state| empty.binary_search(state).is_err());
        let constant = constant.map(|&state| Law::Invariant { weights: Weights(vec![(state, 1)]), modulus: 0 });
        self.linear.iter().filter_map(|row| law(row, 0)).chain(constant).collect()
    }

    pub fn modular_laws(&self) -> Vec<Law> {
        self.modular.iter().filter_map(|(row, modulus)| law(row, *modulus)).collect()
    }

    /// For each congruence of the formula over the inputs, an invariant with just its coefficients there, if one exists.
    pub fn matching(&self, net: &Net, formula: &Formula) -> Vec<Law> {
        let mut laws = Vec::new();
        let mut seen = FxHashMap::default();
        formula.for_each_atom(&mut |linear, atom| {
            if let Formula::Multiple(_, modulus) = atom
                && seen.len() < limits::MATCHED_CONGRUENCES
                && seen.insert((linear.terms(), *modulus), ()).is_none()
            {
                laws.extend(self.extend(net, linear, (*modulus).into()));
            }
        });
        laws
    }

    fn extend(&self, net: &Net, target: &Linear, modulus: i128) -> Option<Law> {
        let scaled = |row: &Row, by: i128| combine(by, row, 0, row).map(|row| reduced(row, modulus));
        let mut rows = vec![self.is_touched.iter().map(|&touched| i128::from(touched)).collect::<Row>()];
        rows.extend(self.linear.iter().filter_map(|row| scaled(row, 1)));
        rows.extend(self.modular.iter().filter_map(|(row, own)| scaled(row, modulus / modulus.gcd(own))));
        let mut choice = Congruences { weights: vec![0; self.is_touched.len()], rows, modulus };
        for (symbol, input) in (0..).zip(&net.protocol.inputs) {
            let column = input.state.index();
            let wanted = i128::from(target.coefficient(symbol));
            if !self.is_touched[column] {
                choice.weights[column] = wanted.rem_euclid(modulus);
            } else if !choice.fix(column, wanted)? {
                return None;
            }
        }

        // A terminal configuration can have any number of agents in a state that does not react with itself. Where those
        // weigh nothing, the sum is bounded, and the solver has few cases.
        for state in net.protocol.state_ids().filter(|&state| !net.reacts_with_itself(state)) {
            choice.fix(state.index(), 0)?;
        }
        law(&choice.weights, modulus)
    }
}

/// The invariants modulo a number that are `weights` plus any combination of the rows.
struct Congruences {
    weights: Row,
    rows: Vec<Row>,
    modulus: i128,
}

impl Congruences {
    /// Keeps those with one weight in the column, and tells whether that is the wanted one. `None` on overflow.
    fn fix(&mut self, column: usize, wanted: i128) -> Option<bool> {
        let modulus = self.modulus;
        let missing = wanted - self.weights[column];
        if self.rows.iter().all(|row| row[column] == 0) {
            return Some(missing % modulus == 0);
        }
        // The modulus itself, in this column alone, is a row too. What it leaves behind stays among the rows.
        let mut pivot = vec![0; self.weights.len()];
        pivot[column] = modulus;
        self.rows.iter_mut().try_for_each(|row| eliminate(&mut pivot, row, column))?;
        let rows = std::mem::take(&mut self.rows).into_iter().map(|row| reduced(row, modulus));
        self.rows = rows.filter(|row| row.iter().any(|&weight| weight != 0)).collect();

        let (quotient, missed) = missing.div_rem(&pivot[column]);
        let weights = combine(1, &self.weights, quotient.rem_euclid(modulus), &reduced(pivot, modulus))?;
        self.weights = reduced(weights, modulus);
        Some(missed == 0)
    }
}

fn reduced(row: Row, modulus: i128) -> Row {
    row.into_iter().map(|weight| weight.rem_euclid(modulus)).collect()
}

/// Divided by its common factor, and mostly positive.
fn primitive(row: Row) -> Row {
    let factor = row.iter().fold(0, |gcd, weight| weight.gcd(&gcd)).max(1);
    let sign = if row.iter().map(|weight| weight.signum()).sum::<i128>() < 0 { -1 } else { 1 };
    row.into_iter().map(|weight| sign * weight / factor).collect()
}

/// The reduced echelon form over the states in the given order, which pulls unrelated invariants apart. The number of
/// agents has a non-zero share of each row, so it can stand in for the first.
fn separate(mut rows: Vec<Row>, order: &[State]) -> Option<Vec<Row>> {
    let mut done = 0;
    for column in order.iter().map(|state| state.index()) {
        let Some(at) = (done..rows.len()).find(|&at| rows[at][column] != 0) else { continue };
        rows.swap(done, at);
        let pivot = rows[done].clone();
        for (_, row) in rows.iter_mut().enumerate().filter(|(at, row)| *at != done && row[column] != 0) {
            *row = primitive(combine(pivot[column], row, -row[column], &pivot)?);
        }
        done += 1;
    }
    Some(rows)
}
