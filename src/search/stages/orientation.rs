//! Guesses rankings whose lowest points are few: they push the agents to one end, as water runs into one corner.

use crate::certificate::Knowledge;
use crate::model::{Effect, Net, Order, RuleId};
use crate::search::termination::ranking::{lowering_all, opposite};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// One ranking for each direction, each made when it is asked for.
pub fn rankings<'a>(net: &'a Net, knowledge: &Knowledge) -> impl Iterator<Item = Vec<i64>> + use<'a> {
    let protocol = net.protocol;
    let live = net.flagged(&knowledge.live);
    let wrong: Vec<i64> =
        protocol.state_ids().map(|state| (knowledge.predicate == Some(!protocol.output(state))).into()).collect();
    let (correcting, others): (Vec<_>, Vec<_>) = live.iter().partition(|&&id| net.rule(id).change(&wrong) < 0);

    // Rules that spread the agents over more states seldom lead to few configurations, so they come second.
    let mut forwards = others;
    forwards.order_by_key(|&id| net.rule(id).pre.counts().count());
    let backwards: Vec<_> = forwards.iter().rev().copied().collect();
    let flags = knowledge.live.clone();
    [forwards, backwards].into_iter().filter_map(move |seeds| {
        let mut slope = Orientation { net, effects: Vec::new(), weights: vec![0; wrong.len()], untried: flags.clone() };
        correcting.iter().for_each(|&id| _ = slope.add(id));
        seeds.into_iter().for_each(|seed| slope.spread_from(seed));
        lowering_all(wrong.len(), &slope.effects)
    })
}

/// A growing set of effects without a cycle, with weights that all of them lower.
struct Orientation<'a> {
    net: &'a Net<'a>,
    effects: Vec<Effect>,
    weights: Vec<i64>,
    untried: Vec<bool>,
}

impl Orientation<'_> {
    /// Tells whether the rule is new, and closes no cycle.
    fn add(&mut self, id: RuleId) -> bool {
        let rule = self.net.rule(id);
        let effect = self.net.rule(id).effect();
        if !std::mem::take(&mut self.untried[id.index()]) || self.effects.contains(&opposite(&effect)) {
            return false;
        }
        self.effects.push(effect);
        if rule.change(&self.weights) >= 0 {
            let Some(weights) = lowering_all(self.weights.len(), &self.effects) else {
                self.effects.pop();
                return false;
            };
            self.weights = weights;
        }
        true
    }

    /// Goes on with the rules that feed an accepted one, or that it feeds. A state that few rules share says most about
    /// the direction.
    fn spread_from(&mut self, seed: RuleId) {
        let net = self.net;
        let mut waiting = BinaryHeap::from([Reverse((0, 0, seed))]);
        let mut order = 0..;
        while let Some(Reverse((_, _, id))) = waiting.pop() {
            if !self.add(id) {
                continue;
            }
            for (state, by) in net.rule(id).effect() {
                let neighbours = if by < 0 { net.producers(state) } else { net.consumers(state) };
                let untried = neighbours.iter().filter(|other| self.untried[other.index()]);
                waiting.extend(untried.zip(&mut order).map(|(&other, turn)| Reverse((neighbours.len(), turn, other))));
            }
        }
    }
}
