//! Scales an input to another population, and keeps what the claim says of it.

use super::scaled;
use crate::model::{Order, Protocol};

/// Agents are moved only among so many symbols: the fullest ones, and then the first.
const MOST_SYMBOLS: usize = 12;
/// Congruences change with every agent, so up to so many moved agents each number is tried.
const NEAR: u64 = 64;

/// Whether the precondition admits the input, and the predicate's value on it.
pub(crate) fn side(protocol: &Protocol, input: &[u64]) -> (bool, Option<bool>) {
    (protocol.admits(input) == Ok(true), protocol.predicate.as_ref().and_then(|it| it.holds(input).ok()))
}

/// The input in the same proportions with `total` agents. If that changes its side, as few agents as possible move from
/// one symbol to another to restore it. Where no such move does, the side stays changed.
pub(crate) fn scaled_on_its_side(protocol: &Protocol, input: &[u64], total: u64) -> Vec<u64> {
    let rounded = scaled(input, total);
    let wanted = side(protocol, input);
    if side(protocol, &rounded) == wanted {
        return rounded;
    }
    let mut symbols: Vec<_> = (0..input.len()).collect();
    symbols.order_by_key(|&at| std::cmp::Reverse(input[at]));
    symbols.truncate(MOST_SYMBOLS);

    let moved = |from: usize, to: usize, agents: u64| {
        let mut counts = rounded.clone();
        counts[from] -= agents;
        counts[to] += agents;
        counts
    };
    let pairs =
        symbols.iter().flat_map(|&from| symbols.iter().filter(move |&&to| to != from).map(move |&to| (from, to)));
    let fewest = |(from, to): (usize, usize)| {
        let agents = least_that(rounded[from], |agents| side(protocol, &moved(from, to, agents)) == wanted)?;
        Some((agents, from, to))
    };
    let best = pairs.filter_map(fewest).min_by_key(|found| found.0);
    best.map_or_else(|| rounded.clone(), |(agents, from, to)| moved(from, to, agents))
}

/// A small number from 1 to `most` that fits, by doubling and bisection.
fn least_that(most: u64, fits: impl Fn(u64) -> bool) -> Option<u64> {
    if let Some(near) = (1..=most.min(NEAR)).find(|&count| fits(count)) {
        return Some(near);
    }
    let mut doubled = std::iter::successors(Some(NEAR), |&count| (count < most).then(|| most.min(2 * count))).skip(1);
    let mut high = doubled.find(|&count| fits(count))?;
    let mut low = high / 2;
    while low + 1 < high {
        let middle = low.midpoint(high);
        *(if fits(middle) { &mut high } else { &mut low }) = middle;
    }
    Some(high)
}
