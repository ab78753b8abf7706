//! Finds weights that no effect raises, where some effects lie on cycles and so have to leave them level.

use super::ranking::{change, lowering_all, normalised, opposite, roundings, simplified, solve_lazily};
use crate::model::{Effect, Order, State};
use rustc_hash::FxHashSet;

pub enum Levelled {
    /// No effect raises these weights, and some lower them.
    Found(Vec<i64>),
    AllCyclic,
    /// Floating point gave no weights that exact arithmetic accepts.
    Unsure,
}

pub fn lowering_most(states: usize, effects: &[Effect]) -> Levelled {
    let (classes, merged) = merge_cycles(states, effects);
    if merged.is_empty() {
        return Levelled::AllCyclic;
    }
    let is_good = |weights: &Vec<i64>| {
        merged.iter().all(|it| change(it, weights) <= 0) && merged.iter().any(|it| change(it, weights) < 0)
    };

    let present: FxHashSet<_> = merged.iter().collect();
    let is_acyclic = merged.iter().all(|effect| !present.contains(&opposite(effect)));
    let weights = match is_acyclic.then(|| lowering_all(states, &merged)).flatten() {
        Some(weights) => Some(simplified(states, &merged, weights)),
        None => match solve_lazily(states, &merged.iter().collect::<Vec<_>>(), true) {
            Some((_, level)) if level.len() == merged.len() => return Levelled::AllCyclic,
            Some((guess, _)) => roundings(&guess).find(is_good),
            None => None,
        },
    };
    let of_states = |weights: Vec<i64>| normalised(classes.iter().map(|class| weights[class.index()]).collect());
    weights.map(of_states).map_or(Levelled::Unsure, Levelled::Found)
}

/// States between which a single agent can go back and forth weigh the same. Returns one state to stand for each, and
/// the effects that are left between those.
fn merge_cycles(states: usize, effects: &[Effect]) -> (Vec<State>, Vec<Effect>) {
    let (mut classes, mut merged): (Vec<_>, _) = ((0..states as u32).map(State).collect(), effects.to_vec());
    loop {
        let mut successors = vec![Vec::new(); states];
        for effect in &merged {
            if let [(first, by), (second, _)] = effect[..] {
                let (from, to) = if by < 0 { (first, second) } else { (second, first) };
                successors[from.index()].push(to);
            }
        }
        let leaders = component_leaders(&successors);
        if leaders.iter().enumerate().all(|(at, leader)| leader.index() == at) {
            return (classes, merged);
        }

        classes.iter_mut().for_each(|class| *class = leaders[class.index()]);
        let mut seen = FxHashSet::default();
        let renamed = merged.iter().map(|effect| renamed(effect, &leaders));
        merged = renamed.filter(|effect| !effect.is_empty() && seen.insert(effect.clone())).collect();
    }
}

fn renamed(effect: &Effect, names: &[State]) -> Effect {
    let mut changes: Vec<_> = effect.iter().map(|&(state, by)| (names[state.index()], by)).collect();
    changes.order();
    let sums = changes.chunk_by(|a, b| a.0 == b.0).map(|run| (run[0].0, run.iter().map(|it| it.1).sum()));
    sums.filter(|sum| sum.1 != 0).collect()
}

/// For each state, the first one that it reaches and is reached from.
fn component_leaders(successors: &[Vec<State>]) -> Vec<State> {
    let mut predecessors = vec![Vec::new(); successors.len()];
    for (from, targets) in (0..).map(State).zip(successors) {
        targets.iter().for_each(|to| predecessors[to.index()].push(from));
    }
    let reached = |edges: &[Vec<State>], start: State| {
        let mut seen = FxHashSet::from_iter([start]);
        let mut waiting = vec![start];
        while let Some(state) = waiting.pop() {
            waiting.extend(edges[state.index()].iter().filter(|&&next| seen.insert(next)));
        }
        seen
    };

    let mut leaders: Vec<_> = (0..successors.len() as u32).map(State).collect();
    for state in (0..successors.len() as u32).map(State) {
        if leaders[state.index()] == state && !predecessors[state.index()].is_empty() {
            let after = reached(successors, state);
            let before = reached(&predecessors, state);
            after.intersection(&before).for_each(|member| leaders[member.index()] = state);
        }
    }
    leaders
}
