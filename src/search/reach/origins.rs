//! Chooses the traps for which it pays to ask how their first agent got there.

use super::facts::{Span, unconditional};
use super::futures;
use super::invariants::{Invariants, law};
use super::lattice::Row;
use super::sets::{meets, shrink, single_state_facts};
use crate::certificate::{Law, Origin, Subnet, Weights, entering};
use crate::model::{Multiset, Net, Order, RuleId, Side, State};
use crate::search::limits;
use rustc_hash::FxHashSet;

pub struct Trap {
    pub states: Vec<State>,
    /// Whether the input is known to be too light to enter it.
    pub is_too_heavy: bool,
}

/// A trap that starts empty and ends occupied. One that the input is too light to enter comes first.
pub fn entered_trap(net: &Net, live: &Subnet, unreachable: &[State], span: &Span) -> Option<Trap> {
    let small = small_trap(net, live, unreachable, span)?;
    if net.protocol.states.len() > limits::STATES_FOR_FUTURES {
        return Some(Trap { states: small, is_too_heavy: false });
    }
    let heavy = if is_too_heavy(net, live, &small, span) { Some(small.clone()) } else { heavy_trap(net, live, span) };
    Some(Trap { is_too_heavy: heavy.is_some(), states: heavy.unwrap_or(small) })
}

fn heavy_trap(net: &Net, live: &Subnet, span: &Span) -> Option<Vec<State>> {
    let is_too_heavy = |states: &Vec<State>| is_too_heavy(net, live, states, span);
    let support = span.support();
    let rules = live.active.len().max(1);
    let traps = futures::traps(net, live);
    let entered = traps.iter().filter(|it| !meets(it, &support.start) && meets(it, &support.end));
    if let Some(trap) = entered.take(limits::RULES_LOOKED_AT_FOR_ORIGINS / rules).find(|it| is_too_heavy(it)) {
        return Some(trap.clone());
    }

    // A weight is conserved only until some trap is entered, so it comes from the runs before one.
    let weights = traps.iter().take(limits::RULES_LOOKED_AT_FOR_ORIGINS / rules).flat_map(|trap| {
        dense_floors(net, &live.before_entering(net, trap)).into_iter().map(move |weights| (trap, weights))
    });
    let mut seen = FxHashSet::default();
    let affordable = 50 * limits::RULES_LOOKED_AT_FOR_ORIGINS / (rules * net.protocol.states.len());
    let weights = weights.filter(|it| seen.insert(it.1.clone())).take(affordable.min(limits::WEIGHTS_FOR_ORIGINS));
    weights.filter_map(|(trap, weights)| heaviest_trap(net, live, trap, &weights, span)).find(is_too_heavy)
}

/// Takes the states in the order of the weight that rules need to reach them, and stops just before the end has all of its
/// own. The trap lies among the states that are left. Inputs count as reached, unless they are in the `seed`.
fn heaviest_trap(net: &Net, live: &Subnet, seed: &[State], weights: &[i64], span: &Span) -> Option<Vec<State>> {
    let weight = |id: &RuleId| net.rule(*id).pre.iter().map(|state| i128::from(weights[state.index()])).sum::<i128>();
    let mut rules = net.flagged(&live.active);
    rules.order_by_key(weight);
    let mut is_reached = vec![false; weights.len()];
    net.protocol.inputs.iter().for_each(|input| is_reached[input.state.index()] = !seed.contains(&input.state));

    let mut most = i128::MIN;
    let mut left = Vec::new();
    while net.protocol.state_ids().any(|state| span.end[state.index()] > 0.0 && !is_reached[state.index()]) {
        let has_all = |agents: &Multiset| agents.iter().all(|state| is_reached[state.index()]);
        let next = rules.iter().find(|&&id| has_all(&net.rule(id).pre) && !has_all(&net.rule(id).post))?;
        if weight(next) > most {
            most = weight(next);
            left = net.protocol.state_ids().filter(|state| !is_reached[state.index()]).collect();
        }
        net.rule(*next).post.iter().for_each(|state| is_reached[state.index()] = true);
    }
    let trap = net.largest(Side::Trap, &left, &live.active);
    let support = span.support();
    (meets(&trap, &support.end) && !meets(&trap, &support.start)).then_some(trap)
}

fn dense_floors(net: &Net, subnet: &Subnet) -> Vec<Vec<i64>> {
    floors(&Invariants::of(net, &subnet.active)).iter().filter_map(|it| it.dense(net.protocol).ok()).collect()
}

/// Whether, by some invariant of the runs before it, each rule into the trap needs more than the input weighs.
fn is_too_heavy(net: &Net, live: &Subnet, states: &[State], span: &Span) -> bool {
    let rules = entering(net, live, states);
    let before = live.before_entering(net, states);
    dense_floors(net, &before).iter().any(|weights| {
        let held: f64 = weights.iter().zip(&span.start).map(|(&weight, count)| weight as f64 * count).sum();
        rules.iter().all(|&id| net.rule(id).pre.iter().map(|state| weights[state.index()] as f64).sum::<f64>() > held)
    })
}

fn small_trap(net: &Net, live: &Subnet, unreachable: &[State], span: &Span) -> Option<Vec<State>> {
    let support = span.support();
    let candidates: Vec<_> =
        support.empty(Side::Siphon).into_iter().filter(|state| unreachable.binary_search(state).is_err()).collect();
    let largest = net.largest(Side::Trap, &candidates, &live.active);
    let is_entered = |states: &[State]| meets(states, &support.end);
    is_entered(&largest).then(|| shrink(net, Side::Trap, largest, &live.active, &is_entered))
}

/// An origin with what is cheap to know of the runs before it.
pub fn new_origin(net: &Net, before: &Subnet, empty: &[State], states: Vec<State>) -> Origin {
    let invariants = Invariants::of(net, &before.active);
    let mut facts: Vec<_> = unconditional(invariants.linear_laws(empty)).collect();
    facts.extend(single_state_facts(net, &before.active, empty));
    Origin { states, facts, floors: floors(&invariants) }
}

/// The invariants, shifted so that no weight is negative.
fn floors(invariants: &Invariants) -> Vec<Weights> {
    let floor = |row: &Row, sign: i128| -> Option<Weights> {
        let least = row.iter().map(|weight| sign * weight).min()?;
        let Law::Invariant { weights, .. } = law(&row.iter().map(|weight| sign * weight - least).collect::<Row>(), 0)?
        else {
            return None;
        };
        Some(weights)
    };
    invariants
        .linear
        .iter()
        .take(limits::FLOORS_OF_AN_ORIGIN)
        .flat_map(|row| [floor(row, 1), floor(row, -1)])
        .flatten()
        .collect()
}
