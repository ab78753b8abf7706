//! The agents that never occur together in any run.

use crate::certificate::speed::Known;
use crate::model::{Multiset, Net};
use crate::search::limits;

/// The unreachable states and, where there are leaders, the pairs that no input has and no step makes.
pub fn never_together(net: &Net) -> Vec<Multiset> {
    let protocol = net.protocol;
    let unreachable = net.unreachable();
    let mut groups: Vec<Multiset> = unreachable.iter().map(|&state| [state].into_iter().collect()).collect();
    let Ok(known) = Known::at_start(net, &[], &groups) else { return Vec::new() };
    if protocol.leaders.is_empty() || protocol.states.len() > limits::STATES_FOR_PAIRS {
        return groups;
    }

    let pairs = known
        .possible()
        .flat_map(|one| known.possible().filter(move |&other| one <= other).map(move |other| [one, other]));
    let is_input = |state| protocol.inputs.iter().any(|symbol| symbol.state == state);
    let mut pairs: Vec<Multiset> = pairs.map(Multiset::from_iter).collect();
    pairs.retain(|pair| !pair.minus(&protocol.leaders).iter().copied().all(is_input));
    while let returning @ [_, ..] = &known.returning(&pairs)[..] {
        returning.iter().rev().for_each(|&at| _ = pairs.swap_remove(at));
    }
    groups.extend(pairs);
    groups
}
