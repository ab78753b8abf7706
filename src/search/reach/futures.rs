//! Traps from the moves of single agents, each of which keeps its place in a rule.
//!
//! Where agents run several protocols side by side, the smallest trap has all parts at their ends. A useful one has just one
//! part there. The parts are guessed from the names, if those are tuples. A wrong guess still gives traps.

use crate::certificate::Subnet;
use crate::model::{Net, Order, State};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// The traps of single parts come first, and within each kind those that leave an agent the least room.
pub fn traps(net: &Net, live: &Subnet) -> Vec<Vec<State>> {
    let names: Vec<_> = net.protocol.state_ids().map(|state| net.protocol.name(state)).collect();
    let tuples: Vec<_> = names.iter().map(|name| entries(name)).collect();
    let parts = tuples.iter().map(Vec::len).min().unwrap_or(0);
    let of_part = |at: usize| futures(net, live, &tuples.iter().map(|entries| entries[at]).collect::<Vec<_>>());

    let mut kinds = [(0..parts).flat_map(of_part).collect(), futures(net, live, &names)];
    for kind in &mut kinds {
        kind.order();
        kind.dedup();
    }
    kinds.into_iter().flatten().map(|(_, trap)| trap).collect()
}

/// Nothing for a name that is no tuple.
pub fn entries(name: &str) -> Vec<&str> {
    let Some(inner) = name.strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']'])) else {
        return Vec::new();
    };
    let mut depth = 0;
    let is_separator = |character: char| {
        depth += i32::from("([".contains(character)) - i32::from(")]".contains(character));
        depth == 0 && character == ','
    };
    inner.split(is_separator).collect()
}

/// Each state has a label. For each label, the number of those that an agent can come to from it, and their states.
fn futures(net: &Net, live: &Subnet, labels: &[&str]) -> Vec<(usize, Vec<State>)> {
    let mut numbers = FxHashMap::default();
    let mut number = |label| {
        let fresh = numbers.len();
        *numbers.entry(label).or_insert(fresh)
    };
    let labels: Vec<usize> = labels.iter().map(|&label| number(label)).collect();
    let mut next = vec![BTreeSet::new(); numbers.len()];
    for rule in net.flagged(&live.active).into_iter().map(|id| net.rule(id)) {
        for (from, to) in rule.left.iter().zip(&rule.right) {
            next[labels[from.index()]].insert(labels[to.index()]);
        }
    }

    let future = |start: usize| {
        let mut seen = vec![false; next.len()];
        let mut waiting = vec![start];
        while let Some(label) = waiting.pop() {
            if !std::mem::replace(&mut seen[label], true) {
                waiting.extend(&next[label]);
            }
        }
        let states = net.protocol.state_ids().filter(|state| seen[labels[state.index()]]).collect();
        (seen.iter().filter(|&&is_seen| is_seen).count(), states)
    };
    (0..next.len()).map(future).collect()
}
