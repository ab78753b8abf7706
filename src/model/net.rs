//! A protocol seen as a Petri net: its rules indexed by state, and its traps and siphons.

use super::{Multiset, Protocol, Rule, RuleId, State, States};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use std::cell::OnceCell;

/// Traps and siphons are mirror images, so one piece of code serves both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Side {
    /// A rule that takes from the set also puts into it: once occupied, it stays so.
    Trap,
    /// A rule that puts into the set also takes from it: once empty, it stays so.
    Siphon,
}

impl Side {
    pub fn mirror(self) -> Side {
        match self {
            Side::Trap => Side::Siphon,
            Side::Siphon => Side::Trap,
        }
    }

    /// The half of a rule that obliges its other half to meet the set too.
    #[inline]
    pub fn trigger(self, rule: &Rule) -> &Multiset {
        match self {
            Side::Trap => &rule.pre,
            Side::Siphon => &rule.post,
        }
    }

    /// The half of a rule that answers the obligation.
    #[inline]
    pub fn answer(self, rule: &Rule) -> &Multiset {
        self.mirror().trigger(rule)
    }
}

pub struct Net<'a> {
    pub protocol: &'a Protocol,
    consumers: Vec<Vec<RuleId>>,
    producers: Vec<Vec<RuleId>>,
    by_pre: OnceCell<FxHashMap<States, SmallVec<[RuleId; 2]>>>,
    /// Whether every rule has at most two agents.
    small_rules: bool,
}

impl<'a> Net<'a> {
    pub fn new(protocol: &'a Protocol) -> Self {
        let mut consumers = vec![Vec::new(); protocol.states.len()];
        let mut producers = consumers.clone();
        for (id, rule) in protocol.rule_ids().zip(&protocol.rules) {
            rule.pre.counts().for_each(|(state, _)| consumers[state.index()].push(id));
            rule.post.counts().for_each(|(state, _)| producers[state.index()].push(id));
        }
        let small_rules = protocol.rules.iter().all(|rule| rule.pre.len() <= 2);
        Self { protocol, consumers, producers, by_pre: OnceCell::new(), small_rules }
    }

    #[inline(always)]
    pub fn rule(&self, id: RuleId) -> &'a Rule {
        self.protocol.rule(id)
    }

    pub fn consumers(&self, state: State) -> &[RuleId] {
        &self.consumers[state.index()]
    }

    pub fn producers(&self, state: State) -> &[RuleId] {
        &self.producers[state.index()]
    }

    /// The rules whose trigger holds the state.
    pub fn triggered(&self, side: Side, state: State) -> &[RuleId] {
        match side {
            Side::Trap => self.consumers(state),
            Side::Siphon => self.producers(state),
        }
    }

    /// The rules whose answer meets the set, sorted: those that put into a trap, or take from a siphon.
    pub fn answering(&self, side: Side, set: &[State]) -> Vec<RuleId> {
        let mut rules: Vec<_> = set.iter().flat_map(|&state| self.triggered(side.mirror(), state)).copied().collect();
        rules.sort_unstable();
        rules.dedup();
        rules
    }

    /// The rules that keep the set from being a trap or siphon, sorted.
    pub fn breaking(&self, side: Side, set: &[State]) -> Vec<RuleId> {
        let members: Multiset = set.iter().copied().collect();
        let mut rules = self.answering(side.mirror(), set);
        rules.retain(|&id| !side.answer(self.rule(id)).iter().any(|state| members.binary_search(state).is_ok()));
        rules
    }

    /// The largest trap or siphon of the `active` rules within a set of states, in linear time.
    pub fn largest(&self, side: Side, within: &[State], active: &[bool]) -> Vec<State> {
        let mut inside = vec![false; self.protocol.states.len()];
        within.iter().for_each(|state| inside[state.index()] = true);
        let breaks = |id: RuleId, inside: &[bool]| {
            active[id.index()] && !side.answer(self.rule(id)).iter().any(|state| inside[state.index()])
        };
        let mut dropped = Vec::new();
        for &state in within {
            if self.triggered(side, state).iter().any(|&id| breaks(id, &inside)) {
                inside[state.index()] = false;
                dropped.push(state);
            }
        }
        while let Some(gone) = dropped.pop() {
            for &id in self.triggered(side.mirror(), gone) {
                if breaks(id, &inside) {
                    for &state in side.trigger(self.rule(id)).iter() {
                        if std::mem::take(&mut inside[state.index()]) {
                            dropped.push(state);
                        }
                    }
                }
            }
        }
        within.iter().copied().filter(|state| inside[state.index()]).collect()
    }

    /// The largest siphon without a starting state. No agent ever gets there.
    pub fn unreachable(&self) -> Vec<State> {
        let mut starting = vec![false; self.protocol.states.len()];
        self.protocol.starting_states().for_each(|state| starting[state.index()] = true);
        let others: Vec<_> = self.protocol.state_ids().filter(|state| !starting[state.index()]).collect();
        self.largest(Side::Siphon, &others, &self.all_except(&[]))
    }

    /// A flag for each rule, set unless it is listed.
    pub fn all_except(&self, rules: &[RuleId]) -> Vec<bool> {
        let mut active = vec![true; self.protocol.rules.len()];
        rules.iter().for_each(|id| active[id.index()] = false);
        active
    }

    /// The rules whose flag is set.
    pub fn flagged(&self, active: &[bool]) -> Vec<RuleId> {
        self.protocol.rule_ids().filter(|id| active[id.index()]).collect()
    }

    pub fn with_pre(&self, pre: &[State]) -> &[RuleId] {
        let by_pre = self.by_pre.get_or_init(|| {
            let mut by_pre = FxHashMap::<_, SmallVec<_>>::default();
            self.protocol.rule_ids().for_each(|id| by_pre.entry(self.rule(id).pre[..].into()).or_default().push(id));
            by_pre
        });
        by_pre.get(pre).map_or(&[], SmallVec::as_slice)
    }

    /// Whether some rule takes just two agents in the state.
    pub(crate) fn reacts_with_itself(&self, state: State) -> bool {
        !self.with_pre(&[state, state]).is_empty()
    }

    /// Whether the few agents enable a rule that passes the test.
    pub fn enables_any(&self, agents: &Multiset, mut test: impl FnMut(RuleId) -> bool) -> bool {
        if !self.small_rules {
            return agents.counts().any(|(state, _)| {
                let first = |id: RuleId| self.rule(id).pre[0] == state;
                self.consumers(state).iter().any(|&id| first(id) && agents.covers(&self.rule(id).pre) && test(id))
            });
        }
        agents.iter().enumerate().any(|(at, &first)| {
            self.with_pre(&[first]).iter().any(|&id| test(id))
                || agents[at + 1..].iter().any(|&second| self.with_pre(&[first, second]).iter().any(|&id| test(id)))
        })
    }
}
