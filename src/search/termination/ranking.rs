//! Finds weights that given rules lower. Guesses are made in floating point, and kept only if exact arithmetic agrees.

use crate::model::{Effect, Net, Order, RuleId, State};
use crate::search::limits;
use microlp::{ComparisonOp, OptimizationDirection, Problem};
use num_integer::Integer;
use rustc_hash::FxHashSet;

pub fn distinct_effects(net: &Net, rules: &[RuleId]) -> Vec<Effect> {
    let mut seen = FxHashSet::default();
    rules.iter().map(|&id| net.rule(id).effect()).filter(|effect| seen.insert(effect.clone())).collect()
}

pub fn opposite(effect: &Effect) -> Effect {
    effect.iter().map(|&(state, by)| (state, -by)).collect()
}

pub fn change(effect: &Effect, weights: &[i64]) -> i128 {
    effect.iter().map(|&(state, by)| i128::from(by) * i128::from(weights[state.index()])).sum()
}

/// Natural weights, without a common factor, that order configurations of one size as the given ones do.
pub fn normalised(mut weights: Vec<i64>) -> Vec<i64> {
    let least = weights.iter().copied().min().unwrap_or(0);
    if weights.iter().all(|weight| weight.unsigned_abs() < 1 << 62) {
        let factor = weights.iter().fold(0, |gcd, weight| (weight - least).gcd(&gcd)).max(1);
        weights.iter_mut().for_each(|weight| *weight = (*weight - least) / factor);
    }
    weights
}

/// Weights that every effect lowers, if some are found.
pub fn lowering_all(states: usize, effects: &[Effect]) -> Option<Vec<i64>> {
    let (peeled, rest) = peel(states, effects);
    let mut weights = guessed(states, &rest)?;
    if unpeel(&mut weights, &peeled).is_none() {
        weights = guessed(states, &effects.iter().collect::<Vec<_>>())?;
    }
    Some(normalised(weights)).filter(|weights| effects.iter().all(|effect| change(effect, weights) < 0))
}

/// Smaller weights that every effect still lowers. Small weights also tend to be regular ones.
pub fn simplified(states: usize, effects: &[Effect], weights: Vec<i64>) -> Vec<i64> {
    if effects.len() > limits::EFFECTS_FOR_A_READABLE_RANKING {
        return weights;
    }
    let by_program = guessed(states, &effects.iter().collect::<Vec<_>>()).map(normalised);
    let candidates = [weights].into_iter().chain(by_program).map(|weights| descended(effects, weights));
    candidates.min_by_key(|weights| weights.iter().map(|&weight| i128::from(weight)).sum::<i128>()).unwrap_or_default()
}

/// Lowers one weight after the other as far as it can go, and no further than to zero.
fn descended(effects: &[Effect], mut weights: Vec<i64>) -> Vec<i64> {
    for _ in 0..limits::DESCENT_PASSES {
        let before = weights.clone();
        for state in 0..weights.len() {
            let room = |effect: &Effect| {
                let &(_, by) = effect.iter().find(|entry| entry.0.index() == state && entry.1 < 0)?;
                Some((change(effect, &weights) + 1) / i128::from(by))
            };
            let least_room = effects.iter().filter_map(room).fold(weights[state].into(), i128::min);
            weights[state] -= least_room.max(0) as i64;
        }
        if weights == before {
            break;
        }
    }
    weights
}

/// The effects that seem to lie on a cycle, that is, in the support of a T-invariant.
pub fn cyclic(states: usize, effects: &[Effect]) -> Option<Vec<Effect>> {
    let rest = peel(states, effects).1;
    Some(solve_lazily(states, &rest, true)?.1.into_iter().map(|at| rest[at].clone()).collect())
}

type Peeled<'e> = Vec<(State, Vec<&'e Effect>)>;

/// While some state only loses agents, or only gains them, sets aside the effects that touch it: no cycle holds one.
fn peel(states: usize, effects: &[Effect]) -> (Peeled<'_>, Vec<&Effect>) {
    let mut touching = vec![Vec::new(); states];
    let mut directions = vec![[0usize; 2]; states];
    for (at, effect) in effects.iter().enumerate() {
        for &(state, by) in effect {
            touching[state.index()].push(at);
            directions[state.index()][usize::from(by > 0)] += 1;
        }
    }
    let mut one_way: Vec<_> = (0..states).filter(|&state| directions[state].contains(&0)).collect();
    // The busiest states go first, which keeps the weights small.
    one_way.order_by_key(|&state| std::cmp::Reverse(touching[state].len()));
    let mut queue = std::collections::VecDeque::from(one_way);
    let mut is_gone = vec![false; effects.len()];
    let mut peeled = Vec::new();
    while let Some(state) = queue.pop_front() {
        let fresh =
            std::mem::take(&mut touching[state]).into_iter().filter(|&at| !std::mem::replace(&mut is_gone[at], true));
        let removed: Vec<_> = fresh.map(|at| &effects[at]).collect();
        for &(other, by) in removed.iter().copied().flatten() {
            let left = &mut directions[other.index()][usize::from(by > 0)];
            *left -= 1;
            queue.extend((*left == 0).then_some(other.index()));
        }
        peeled.push((State(state as u32), removed));
    }
    (peeled, effects.iter().zip(is_gone).filter(|entry| !entry.1).map(|entry| entry.0).collect())
}

/// Weighs each peeled state just enough for its effects. No effect that was left at that time touches it.
fn unpeel(weights: &mut [i64], peeled: &Peeled) -> Option<()> {
    for (state, effects) in peeled.iter().rev() {
        for effect in effects {
            let excess = change(effect, weights) + 1;
            let by = i128::from(effect.iter().find(|entry| entry.0 == *state)?.1);
            if excess > 0 {
                let weight = i128::from(weights[state.index()]) - by.signum() * Integer::div_ceil(&excess, &by.abs());
                weights[state.index()] =
                    i64::try_from(weight).ok().filter(|weight| weight.abs() < limits::LARGEST_WEIGHT)?;
            }
        }
    }
    Some(())
}

/// A linear program gives smaller weights, which matters as long as somebody may read them.
fn guessed(states: usize, effects: &[&Effect]) -> Option<Vec<i64>> {
    let relaxed =
        (effects.len() > limits::EFFECTS_FOR_A_READABLE_RANKING).then(|| by_relaxation(states, effects)).flatten();
    let guess = relaxed.or_else(|| Some(solve_lazily(states, effects, false)?.0))?;
    roundings(&guess).find(|weights| effects.iter().all(|effect| change(effect, weights) < 0))
}

/// Whole weights in about the proportions of the guess, the smallest first.
pub fn roundings(guess: &[f64]) -> impl Iterator<Item = Vec<i64>> {
    let whole = |weight: f64| (weight.round() as i64).clamp(-limits::LARGEST_WEIGHT, limits::LARGEST_WEIGHT);
    let scales = [1.0, 2.0, 3.0, 6.0, 64.0, 4096.0].into_iter();
    scales.map(move |scale| guess.iter().map(|weight| whole(weight * scale)).collect())
}

/// Motzkin's method: steps past each violated constraint in turn. It cannot tell that there is no solution.
fn by_relaxation(states: usize, effects: &[&Effect]) -> Option<Vec<f64>> {
    let mut weights = vec![0.0; states];
    (0..limits::RELAXATION_PASSES).any(|_| relax(&mut weights, effects)).then_some(weights)
}

/// Tells whether every effect lowered the weights already.
#[inline(never)]
fn relax(weights: &mut [f64], effects: &[&Effect]) -> bool {
    let mut is_solved = true;
    for effect in effects {
        let change = approximate_change(effect, weights);
        if change > -0.5 {
            let step = 1.9 * (change + 1.0) / f64::from(effect.iter().map(|entry| entry.1 * entry.1).sum::<i32>());
            effect.iter().for_each(|&(state, by)| weights[state.index()] -= step * f64::from(by));
            is_solved = false;
        }
    }
    is_solved
}

#[inline(always)]
fn approximate_change(effect: &Effect, weights: &[f64]) -> f64 {
    effect.iter().map(|&(state, by)| f64::from(by) * weights[state.index()]).sum()
}

/// Solves for a few effects, adds the worst of the others, and repeats. With `slack`, an effect may stay level, and
/// those that must are returned too.
pub fn solve_lazily(states: usize, effects: &[&Effect], slack: bool) -> Option<(Vec<f64>, Vec<usize>)> {
    let mut weights = vec![0.0; states];
    let mut rows = Vec::new();
    let mut level = Vec::new();
    let mut is_row = vec![false; effects.len()];
    for _ in 0..limits::LINEAR_PROGRAM_ROUNDS {
        // The worst effect of each state, so that a round makes headway everywhere.
        let mut worst = vec![(-0.5, usize::MAX); 2 * states];
        for (at, effect) in effects.iter().enumerate().filter(|entry| !is_row[entry.0]) {
            let change = approximate_change(effect, &weights);
            let slot = |&(state, by): &(State, i32)| 2 * state.index() + usize::from(by > 0);
            if let Some(slot) = effect.iter().map(slot).find(|&slot| change > worst[slot].0) {
                worst[slot] = (change, at);
            }
        }
        let known = rows.len();
        rows.extend(worst.into_iter().map(|entry| entry.1).filter(|&at| at != usize::MAX));
        if rows.len() == known {
            return Some((weights, level));
        }
        if rows.len() > limits::LINEAR_PROGRAM_ROWS {
            return None;
        }
        rows[known..].iter().for_each(|&at| is_row[at] = true);

        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let mut vars = vec![None; states];
        let mut falls = Vec::new();
        for &at in &rows {
            let mut var = |state: State| {
                *vars[state.index()].get_or_insert_with(|| problem.add_var(f64::from(!slack), (0.0, f64::INFINITY)))
            };
            let mut row: Vec<_> = effects[at].iter().map(|&(state, by)| (var(state), f64::from(by))).collect();
            if slack {
                let fall = problem.add_var(-1.0, (0.0, 1.0));
                row.push((fall, 1.0));
                falls.push((at, fall));
            }
            problem.add_constraint(row, ComparisonOp::Le, if slack { 0.0 } else { -1.0 });
        }
        let solution = problem.solve().ok()?.into_solution().ok()?;
        weights = vars.iter().map(|var| var.map_or(0.0, |var| solution.var_value(var))).collect();
        level = falls.into_iter().filter(|fall| solution.var_value(fall.1) < 0.5).map(|fall| fall.0).collect();
    }
    None
}
