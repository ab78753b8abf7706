//! The threshold and remainder protocols.

use super::{Refusal, Size};
use crate::model::{Condition, Formula, Linear, Protocol, Relation, Rule, RuleSet, State, StateInfo, Symbol};

fn assemble(
    names: &[String],
    start: &dyn Fn(u32) -> State,
    states: Vec<(String, bool)>,
    rules: RuleSet,
    formula: Formula,
) -> Result<Protocol, Refusal> {
    Ok(Protocol {
        states: states.into_iter().map(|(name, output)| StateInfo { name, output, ..StateInfo::default() }).collect(),
        rules: rules.rules,
        inputs: (0..).zip(names).map(|(symbol, name)| Symbol { name: name.clone(), state: start(symbol) }).collect(),
        predicate: Some(Condition::new(formula)?),
        ..Protocol::default()
    })
}

/// Computes `linear < 0`. A state is (leader, value, opinion). A leader takes as much of the other's value as it can hold.
pub fn threshold(names: &[String], linear: &Linear) -> Result<Protocol, Refusal> {
    let bound = -linear.constant();
    let most = linear.terms().iter().map(|term| term.1.abs()).fold(bound.abs().saturating_add(1), i64::max);
    let width = 2.0 * most as f64 + 1.0;
    Size { states: 4.0 * width, rules: 6.0 * width * width + width }.check()?;
    let state = |leader: bool, value: i64, opinion: bool| {
        State(((i64::from(leader) * (2 * most + 1) + value + most) * 2) as u32 + u32::from(opinion))
    };
    let all = || {
        [false, true]
            .into_iter()
            .flat_map(|leader| (-most..=most).flat_map(move |value| [(leader, value, false), (leader, value, true)]))
    };
    let mut rules = RuleSet::default();
    for (first, second) in all().filter(|first| first.0).flat_map(|first| all().map(move |second| (first, second))) {
        let sum = first.1 + second.1;
        let kept = sum.clamp(-most, most);
        let before = [first, second].map(|(leader, value, opinion)| state(leader, value, opinion));
        rules.add(Rule::new(
            before.into(),
            [state(true, kept, kept < bound), state(false, sum - kept, kept < bound)].into(),
        ));
    }
    let states = all()
        .map(|(leader, value, opinion)| (format!("({}, {value}, {})", u8::from(leader), u8::from(opinion)), opinion));
    let start = |symbol| state(true, linear.coefficient(symbol), linear.coefficient(symbol) < bound);
    assemble(names, &start, states.collect(), rules, Formula::compare(linear.clone(), Relation::Less))
}

/// Computes whether `linear` is a multiple of the positive modulus. One agent gathers the sum, and tells the others.
pub fn remainder(names: &[String], linear: &Linear, modulus: i64) -> Result<Protocol, Refusal> {
    let width = modulus as f64;
    Size { states: width + 2.0, rules: width * (width + 3.0) / 2.0 }.check()?;
    let wanted = (-linear.constant()).rem_euclid(modulus);
    let value = |value: i64| State(value.rem_euclid(modulus) as u32);
    let flag = |holds: bool| State(modulus as u32 + u32::from(!holds));
    let mut rules = RuleSet::default();
    for first in 0..modulus {
        for second in first..modulus {
            rules.add(Rule::new(
                [value(first), value(second)].into(),
                [value(first + second), flag((first + second) % modulus == wanted)].into(),
            ));
        }
        rules
            .add(Rule::new([value(first), flag(first != wanted)].into(), [value(first), flag(first == wanted)].into()));
    }
    let states = (0..modulus)
        .map(|value| (value.to_string(), value == wanted))
        .chain([("yes".into(), true), ("no".into(), false)]);
    assemble(
        names,
        &|symbol| value(linear.coefficient(symbol)),
        states.collect(),
        rules,
        Formula::multiple(linear.clone(), modulus),
    )
}
