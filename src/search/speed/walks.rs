//! Proposes phases in which a sum walks at random, as the lead of one opinion over another does.

use super::rankings::lowered_by;
use crate::certificate::Weights;
use crate::certificate::speed::{Known, Phase};
use crate::model::Order;
use crate::search::limits;

/// The sum is the count of one state, or the difference of two. The ranking is nothing, or the count of both.
pub fn phases(known: &Known) -> Vec<Phase> {
    let mut states: Vec<_> = known.possible().collect();
    states.retain(|&state| known.staying().any(|rule| rule.pre.contains(&state)));
    states.truncate(limits::STATES_FOR_WALKS);
    let mut phases = Vec::new();
    for (at, &one) in states.iter().enumerate() {
        for other in [None].into_iter().chain(states[at + 1..].iter().map(Some)) {
            let mut walk = vec![0; known.net.protocol.states.len()];
            walk[one.index()] = 1;
            other.iter().for_each(|other| walk[other.index()] = -1);
            if known.is_fair_walk(&walk) != Some(true) {
                continue;
            }
            for ranking in [vec![0; walk.len()], walk.iter().map(|weight| weight * weight).collect()] {
                let walking = known.staying().filter(|rule| rule.change(&walk) != 0).map(|rule| rule.pre.clone());
                let mut parted: Vec<_> = walking.chain(lowered_by(known, &ranking, |_| true)).collect();
                parted.order();
                parted.dedup();
                phases.push(Phase {
                    ranking: Weights::from_dense(&ranking),
                    parted,
                    walk: Some(Weights::from_dense(&walk)),
                });
            }
        }
    }
    phases
}
