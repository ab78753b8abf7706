//! All linear and modular invariants of a set of effects, in exact arithmetic. `None` means an overflow or too large a size.
//!
//! Most effects just define one state's weight from those of others. What is left is a small matrix over a few free
//! weights, and its diagonal form gives the invariants.

use crate::model::{Effect, Order, State};
use crate::search::limits;
use num_integer::Integer;
use rustc_hash::FxHashSet;

pub type Row = Vec<i128>;

/// A weight for each state, and the modulus up to which no effect changes their sum, or 0 for none.
pub type Invariant = (Row, i128);

/// `a·left + b·right`.
pub fn combine(a: i128, left: &[i128], b: i128, right: &[i128]) -> Option<Row> {
    let entry = |(left, right): (&i128, &i128)| {
        a.checked_mul(*left)?.checked_add(b.checked_mul(*right)?).filter(|sum| sum.unsigned_abs() < 1 << 120)
    };
    left.iter().zip(right).map(entry).collect()
}

/// Replaces two rows by two that span the same lattice, the second with a zero in the column.
pub fn eliminate(pivot: &mut Row, other: &mut Row, column: usize) -> Option<()> {
    while other[column] != 0 {
        if pivot[column] != 0 {
            *other = combine(1, other, -(other[column] / pivot[column]), pivot)?;
        }
        if other[column] != 0 {
            std::mem::swap(pivot, other);
        }
    }
    Some(())
}

/// Invariants that span all those of the states that the effects touch. Other states get no weight.
pub fn invariants(states: usize, effects: &[Effect]) -> Option<Vec<Invariant>> {
    let (weights, free) = propagate(states, effects)?;
    let dense = |sparse: &[(usize, i128)]| {
        let mut row = vec![0; free];
        sparse.iter().for_each(|&(at, by)| row[at] = by);
        row
    };
    let mut echelon: Vec<Row> = vec![vec![0; free]; free];
    let mut seen = FxHashSet::default();
    for effect in effects {
        let relation = weigh(effect.iter().copied(), &weights, 1)?;
        if !relation.is_empty() && seen.insert(relation.clone()) {
            insert(&mut echelon, dense(&relation))?;
        }
    }
    let mut found = Vec::new();
    for (basis, modulus) in diagonalise(echelon)?.into_iter().filter(|entry| entry.1 != 1) {
        let reduced = |value: i128| if modulus == 0 { value } else { value.rem_euclid(modulus) };
        let weight = |sum: &Option<Sparse>| {
            sum.iter().flatten().try_fold(0i128, |sum, &(at, by)| {
                sum.checked_add(reduced(by).checked_mul(reduced(basis[at]))?).map(reduced)
            })
        };
        found.push((weights.iter().map(weight).collect::<Option<Row>>()?, modulus));
    }
    Some(found)
}

/// A combination of the free weights.
type Sparse = Vec<(usize, i128)>;

fn weigh(changes: impl Iterator<Item = (State, i32)>, weights: &[Option<Sparse>], sign: i128) -> Option<Sparse> {
    let mut terms = Vec::new();
    for (state, by) in changes {
        for &(at, weight) in weights[state.index()].iter().flatten() {
            terms.push((at, weight.checked_mul(sign * i128::from(by)).filter(|term| term.unsigned_abs() < 1 << 100)?));
        }
    }
    terms.order_by_key(|term| term.0);
    let sums = terms.chunk_by(|a, b| a.0 == b.0).map(|run| (run[0].0, run.iter().map(|term| term.1).sum()));
    Some(sums.filter(|term| term.1 != 0).collect())
}

/// Writes every touched state's weight in terms of as few free weights as is easy, and counts those.
fn propagate(states: usize, effects: &[Effect]) -> Option<(Vec<Option<Sparse>>, usize)> {
    let mut touching = vec![Vec::new(); states];
    effects
        .iter()
        .enumerate()
        .for_each(|(at, effect)| effect.iter().for_each(|change| touching[change.0.index()].push(at)));
    let mut unknowns: Vec<_> = effects.iter().map(|effect| effect.len()).collect();
    // Effects by how many of their states are still unknown: one, two, or more.
    let mut queues: [std::collections::VecDeque<usize>; 3] = Default::default();
    unknowns.iter().enumerate().for_each(|(at, &count)| queues[count.clamp(1, 3) - 1].push_back(at));
    let mut weights = vec![None; states];
    let mut free = 0;
    let mut stuck = Vec::new();
    while let Some((at, is_last_resort)) = queues
        .iter_mut()
        .find_map(|queue| queue.pop_front())
        .map(|at| (at, false))
        .or_else(|| Some((stuck.pop()?, true)))
    {
        let open = effects[at].iter().filter(|change| weights[change.0.index()].is_none());
        let Some(&(state, by)) = open.max_by_key(|change| (change.1.abs(), touching[change.0.index()].len())) else {
            continue;
        };
        weights[state.index()] = Some(if unknowns[at] == 1 && by.abs() == 1 {
            weigh(effects[at].iter().copied(), &weights, (-by).into())?
        } else if unknowns[at] == 1 && !is_last_resort {
            stuck.push(at);
            continue;
        } else {
            free += 1;
            vec![(free - 1, 1)]
        });
        if free > limits::FREE_WEIGHTS || free * states > limits::LATTICE_ENTRIES {
            return None;
        }
        for &other in &touching[state.index()] {
            unknowns[other] -= 1;
            if (1..=2).contains(&unknowns[other]) || other == at && unknowns[other] > 0 {
                queues[unknowns[other].min(3) - 1].push_back(other);
            }
        }
    }
    Some((weights, free))
}

/// Row `i` of the echelon form is zero, or starts in column `i`.
fn insert(echelon: &mut [Row], mut row: Row) -> Option<()> {
    let mut changed = false;
    for (column, pivot) in echelon.iter_mut().enumerate() {
        changed |= row[column] != 0 && (pivot[column] == 0 || row[column] % pivot[column] != 0);
        eliminate(pivot, &mut row, column)?;
    }
    // Reducing above the pivots, as the Hermite form does, keeps the entries from growing.
    for upper in (0..echelon.len()).rev().filter(|_| changed) {
        for column in upper + 1..echelon.len() {
            if let Some(quotient) =
                echelon[upper][column].checked_div(echelon[column][column]).filter(|&quotient| quotient != 0)
            {
                echelon[upper] = combine(1, &echelon[upper], -quotient, &echelon[column])?;
            }
        }
    }
    Some(())
}

/// A basis of the free weights in which each vector meets the relations on its own, up to a modulus.
fn diagonalise(relations: Vec<Row>) -> Option<Vec<Invariant>> {
    let size = relations.len();
    // Each column of the relations is followed by the basis vector that it stands for.
    let column =
        |at: usize| relations.iter().map(|row| row[at]).chain((0..size).map(|other| i128::from(other == at))).collect();
    let mut columns: Vec<Row> = (0..size).map(column).collect();
    let mut found = Vec::new();
    let pivots = |columns: &[Row]| {
        let entries = columns
            .iter()
            .enumerate()
            .flat_map(|(at, column)| column[..size].iter().enumerate().map(move |(row, entry)| (entry.abs(), at, row)));
        entries.filter(|entry| entry.0 != 0).min()
    };
    while let Some((_, at, row)) = pivots(&columns) {
        let mut pivot = columns.swap_remove(at);
        columns.iter_mut().try_for_each(|other| eliminate(&mut pivot, other, row))?;
        // The row now meets no other column, so row operations with it change this column alone.
        let modulus = pivot[row].abs();
        (0..size).filter(|&other| other != row).for_each(|other| pivot[other] = pivot[other].mod_floor(&modulus));
        if pivot[..size].iter().filter(|&&entry| entry != 0).count() == 1 {
            found.push((pivot.split_off(size), modulus));
        } else {
            columns.push(pivot);
        }
    }
    found.extend(columns.into_iter().map(|mut column| (column.split_off(size), 0)));
    Some(found)
}
