//! Negation, and the asynchronous product behind conjunction and disjunction.

use super::Refusal;
use crate::model::{
    Condition, Formula, Net, Order, Protocol, Rule, RuleSet, State, StateInfo, States, Symbol, Variable, limits,
};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

/// An upper bound, in floating point since it may be astronomical.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, PartialEq)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Size {
    pub states: f64,
    pub rules: f64,
}

impl Eq for Size {}

impl Size {
    pub fn check(self) -> Result<Size, Refusal> {
        if self.states <= limits::STATES as f64 && self.rules <= limits::RULES as f64 {
            Ok(self)
        } else {
            Err(Refusal::TooLarge(self))
        }
    }
}

/// Each rule of a part is lifted once for every choice of the other parts' states.
pub fn product_size(parts: &[&Protocol]) -> Size {
    let states: f64 = parts.iter().map(|part| part.states.len() as f64).product();
    let lifted = |part: &&Protocol| {
        part.rules.iter().map(|rule| (states / part.states.len() as f64).powi(rule.pre.len() as i32)).sum::<f64>()
    };
    Size { states: states.min(f64::MAX), rules: parts.iter().map(lifted).sum::<f64>().min(f64::MAX).abs() }
}

/// The protocol without the states that no agent reaches. It must have no goals, which would refer to them.
pub(super) fn trimmed(mut protocol: Protocol) -> Protocol {
    let unreachable = Net::new(&protocol).unreachable();
    let is_kept = |state: &State| unreachable.binary_search(state).is_err();
    let moved = |state: &State| State(state.0 - unreachable.partition_point(|gone| gone < state) as u32);
    protocol.states =
        protocol.state_ids().filter(is_kept).map(|state| protocol.states[state.index()].clone()).collect();
    protocol.inputs.iter_mut().for_each(|symbol| symbol.state = moved(&symbol.state));
    let live = protocol.rules.iter().filter(|rule| rule.pre.iter().all(is_kept));
    protocol.rules = live
        .map(|rule| Rule::new(rule.left.iter().map(moved).collect(), rule.right.iter().map(moved).collect()))
        .collect();
    protocol
}

/// Runs the parts side by side in each agent. They have the same input symbols in the same order, and no leaders.
pub(super) fn product(
    parts: &[&Protocol],
    names: &[String],
    output: &dyn Fn(&[bool]) -> bool,
) -> Result<Protocol, Refusal> {
    let size = product_size(parts).check()?;
    let total = size.states as u32;
    // A state is a number with one digit for each part.
    let strides: Vec<u32> =
        (0..parts.len()).map(|at| parts[at + 1..].iter().map(|part| part.states.len() as u32).product()).collect();
    let digit = |code: u32, at: usize| State(code / strides[at] % parts[at].states.len() as u32);
    let mut taken = FxHashSet::default();
    let state = |code: u32| {
        let components: Vec<_> = (0..parts.len()).map(|at| parts[at].name(digit(code, at))).collect();
        let mut name = if let [only] = components[..] { only.into() } else { format!("({})", components.join(", ")) };
        while !taken.insert(name.clone()) {
            name.push('\'');
        }
        let outputs: Vec<_> = (0..parts.len()).map(|at| parts[at].output(digit(code, at))).collect();
        StateInfo { name, output: output(&outputs), ..StateInfo::default() }
    };
    let states: Vec<_> = (0..total).map(state).collect();
    let agents: usize = parts.iter().flat_map(|part| &part.rules).map(|rule| rule.pre.len()).max().unwrap_or(0);
    if states.iter().any(|state| state.name.len() > limits::NAME_BYTES)
        || size.rules * agents as f64 > limits::AGENTS_IN_RULES as f64
    {
        return Err(Refusal::TooLarge(size));
    }
    let mut rules = RuleSet::default();
    for (at, part) in parts.iter().enumerate() {
        let others: Vec<u32> = (0..total).filter(|&code| digit(code, at).0 == 0).collect();
        // Silent rules are not in the model, and rightly so: a swap would no longer be silent once lifted.
        for rule in &part.rules {
            for choice in 0..others.len().pow(rule.pre.len() as u32) {
                let other = |agent: usize| others[choice / others.len().pow(agent as u32) % others.len()];
                let lift = |side: &States| {
                    side.iter().enumerate().map(|(agent, state)| State(other(agent) + state.0 * strides[at])).collect()
                };
                rules.add(Rule::new(lift(&rule.left), lift(&rule.right)));
            }
        }
    }
    let start = |symbol: usize| {
        State(parts.iter().zip(&strides).map(|(part, stride)| part.inputs[symbol].state.0 * stride).sum())
    };
    let inputs =
        names.iter().enumerate().map(|(symbol, name)| Symbol { name: name.clone(), state: start(symbol) }).collect();
    Ok(trimmed(Protocol { states, rules: rules.rules, inputs, ..Protocol::default() }))
}

fn title(protocol: &Protocol) -> &str {
    if protocol.title.is_empty() { "untitled" } else { &protocol.title }
}

pub fn negation(protocol: &Protocol) -> Result<Protocol, Refusal> {
    if protocol.has_goals() {
        return Err(Refusal::Goals);
    }
    let mut negated =
        Protocol { title: format!("not ({})", title(protocol)), description: String::new(), ..protocol.clone() };
    negated.states.iter_mut().for_each(|state| state.output ^= true);
    negated.predicate =
        protocol.predicate.as_ref().map(|predicate| Condition::new(!predicate.written().clone())).transpose()?;
    Ok(negated)
}

pub fn conjunction(left: &Protocol, right: &Protocol) -> Result<Protocol, Refusal> {
    combine(left, right, true)
}

pub fn disjunction(left: &Protocol, right: &Protocol) -> Result<Protocol, Refusal> {
    combine(left, right, false)
}

fn combine(left: &Protocol, right: &Protocol, both: bool) -> Result<Protocol, Refusal> {
    for part in [left, right] {
        if part.eventually.is_some() || part.always.is_some() {
            return Err(Refusal::Goals);
        }
        if !part.leaders.is_empty() {
            return Err(Refusal::Leaders);
        }
    }
    let names: Vec<_> = left.inputs.iter().map(|symbol| symbol.name.clone()).collect();
    let positions: rustc_hash::FxHashMap<&str, Variable> = names.iter().map(String::as_str).zip(0..).collect();
    let new: Option<Vec<Variable>> = right.inputs.iter().map(|symbol| positions.get(&*symbol.name).copied()).collect();
    let new = new.filter(|new| new.len() == names.len()).ok_or(Refusal::DifferentInputs)?;
    let mut aligned = right.clone();
    aligned.inputs.order_by_key(|symbol| positions[&*symbol.name]);
    let mut protocol = product(&[left, &aligned], &names, &|outputs| {
        if both { outputs[0] && outputs[1] } else { outputs[0] || outputs[1] }
    })?;
    let formulas = |own: &Option<Condition>, other: &Option<Condition>| -> Result<Vec<Formula>, Refusal> {
        Ok(own
            .iter()
            .map(|it| it.written().clone())
            .chain(other.as_ref().map(|it| it.written().renumbered(&new)).transpose()?)
            .collect())
    };
    let predicates = formulas(&left.predicate, &right.predicate)?;
    let preconditions = formulas(&left.precondition, &right.precondition)?;
    protocol.predicate = (predicates.len() == 2)
        .then(|| Condition::new(Formula::join(both, &mut predicates.into_iter())))
        .transpose()?;
    protocol.precondition =
        (!preconditions.is_empty()).then(|| Condition::new(Formula::and(preconditions))).transpose()?;
    protocol.title = format!("({}) {} ({})", title(left), if both { "and" } else { "or" }, title(right));
    Ok(protocol)
}
