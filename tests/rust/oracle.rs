//! The definitions, followed naively. Shares no code with the explorer or the search.

use crate::support::input_of;
use flockproof::explore::Fault;
use flockproof::model::{Protocol, Rule};
use flockproof::report::Failing;
use std::collections::{BTreeMap, BTreeSet};

type Counts = Vec<u64>;

pub fn fire(counts: &Counts, rule: &Rule) -> Option<Counts> {
    let mut next = counts.clone();
    for state in &rule.left {
        next[state.index()] = next[state.index()].checked_sub(1)?;
    }
    rule.right.iter().for_each(|state| next[state.index()] += 1);
    Some(next)
}

pub fn reachable(protocol: &Protocol, start: &Counts) -> BTreeSet<Counts> {
    let (mut seen, mut waiting) = (BTreeSet::from([start.clone()]), vec![start.clone()]);
    while let Some(counts) = waiting.pop() {
        waiting.extend(
            protocol.rules.iter().filter_map(|rule| fire(&counts, rule)).filter(|next| seen.insert(next.clone())),
        );
    }
    seen
}

fn outputs<'a>(protocol: &Protocol, configurations: impl IntoIterator<Item = &'a Counts>) -> BTreeSet<bool> {
    configurations
        .into_iter()
        .flat_map(|counts| protocol.states.iter().zip(counts).filter(|it| *it.1 > 0).map(|it| it.0.output))
        .collect()
}

fn meets<'a>(
    goal: &Option<flockproof::model::Condition>,
    input: &[u64],
    configurations: impl IntoIterator<Item = &'a Counts>,
) -> bool {
    configurations
        .into_iter()
        .all(|counts| goal.as_ref().is_none_or(|goal| goal.holds(&[counts, input].concat()).unwrap()))
}

pub fn is_correct_on(protocol: &Protocol, input: &[u64]) -> bool {
    let all = reachable(protocol, &protocol.initial(input).0);
    let futures: BTreeMap<_, _> = all.iter().map(|counts| (counts, reachable(protocol, counts))).collect();
    let recurrent: Vec<_> =
        all.iter().filter(|counts| futures[counts].iter().all(|later| futures[later].contains(*counts))).collect();
    let said = outputs(protocol, recurrent.iter().copied());
    let is_expected =
        protocol.predicate.as_ref().is_none_or(|predicate| said.contains(&predicate.holds(input).unwrap()));
    meets(&protocol.always, input, &all)
        && meets(&protocol.eventually, input, recurrent)
        && (!protocol.claims_consensus() || said.len() == 1 && is_expected)
}

pub fn inputs(symbols: usize, agents: u64) -> Vec<Counts> {
    if symbols == 1 {
        return vec![vec![agents]];
    }
    (0..=agents)
        .flat_map(|first| inputs(symbols - 1, agents - first).into_iter().map(move |rest| [vec![first], rest].concat()))
        .collect()
}

pub fn smallest_failure(protocol: &Protocol, up_to: u64) -> Option<u64> {
    (2.max(protocol.leaders.len() as u64)..=up_to).find(|&agents| {
        let all = inputs(protocol.inputs.len(), agents - protocol.leaders.len() as u64);
        all.iter().any(|input| protocol.admits(input).unwrap() && !is_correct_on(protocol, input))
    })
}

/// Panics unless the runs can be fired and show just the fault that is claimed.
pub fn confirm(protocol: &Protocol, found: &Failing) {
    let input = &input_of(found);
    assert!(protocol.admits(input).unwrap());
    let follow = |start: Counts, run: &[_]| {
        run.iter().fold(start, |counts, &id| fire(&counts, protocol.rule(id)).expect("an enabled rule"))
    };
    let ends: Vec<_> = found.runs.iter().map(|run| follow(protocol.initial(input).0, run)).collect();
    if found.fault == Fault::Unsafe {
        return assert!(!meets(&protocol.always, input, &ends));
    }
    let bottoms: Vec<_> = ends.iter().map(|end| reachable(protocol, end)).collect();
    for (end, bottom) in ends.iter().zip(&bottoms) {
        assert!(
            bottom.iter().all(|later| reachable(protocol, later).contains(end)),
            "a run must end in a bottom component"
        );
    }
    assert_eq!(follow(ends[0].clone(), &found.cycle), ends[0]);
    let said: Vec<Vec<bool>> = bottoms.iter().map(|bottom| outputs(protocol, bottom).into_iter().collect()).collect();
    let is_always_split = bottoms[0].iter().all(|counts| outputs(protocol, [counts]).len() == 2);
    match found.fault {
        Fault::WrongOutput => assert_eq!(said, [[!protocol.predicate.as_ref().unwrap().holds(input).unwrap()]]),
        Fault::TwoOutputs => assert_eq!(said, [[true], [false]]),
        Fault::Disagreement => assert!(is_always_split),
        Fault::NeverSettles => assert!(said == [[false, true]] && !is_always_split && !found.cycle.is_empty()),
        _ => assert!(!meets(&protocol.eventually, input, &bottoms[0])),
    }
}
