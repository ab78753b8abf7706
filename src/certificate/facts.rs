//! Checks invariants, traps and siphons against the rules, in exact arithmetic.

use super::format::check_states;
use super::{Checked, Evidence, Fact, Law, Precision, Set, require};
use crate::model::{Net, RuleId, Side, State};
use rustc_hash::FxHashSet;

/// The rules that some run is known to keep to.
#[derive(Clone)]
pub struct Subnet {
    pub active: Vec<bool>,
}

impl Subnet {
    /// The rules that need no unreachable state.
    pub fn live(net: &Net, unreachable: &[State]) -> Checked<Self> {
        check_states(net.protocol, unreachable)?;
        let starts_empty = net.protocol.starting_states().all(|state| unreachable.binary_search(&state).is_err());
        let is_siphon = net.breaking(Side::Siphon, unreachable).is_empty();
        require(starts_empty && is_siphon, || "Agents can get into the states that it calls unreachable.".into())?;
        Ok(Self { active: net.all_except(&net.answering(Side::Siphon, unreachable)) })
    }

    /// The rules that can fire while the states are still empty.
    pub fn before_entering(&self, net: &Net, states: &[State]) -> Self {
        let mut active = self.active.clone();
        for side in [Side::Trap, Side::Siphon] {
            net.answering(side, states).iter().for_each(|id| active[id.index()] = false);
        }
        Self { active }
    }

    fn check_fact(&self, net: &Net, fact: &Fact) -> Checked {
        let mut unused = FxHashSet::default();
        let check_closed = |set: &Set, unused: &FxHashSet<RuleId>| {
            check_states(net.protocol, &set.states)?;
            let broken = net
                .breaking(set.side, &set.states)
                .into_iter()
                .find(|id| self.active[id.index()] && !unused.contains(id));
            let kind = if set.side == Side::Trap { "trap" } else { "siphon" };
            require(broken.is_none(), || format!("Rule {} breaks what it calls a {kind}.", broken.map_or(0, |id| id.0)))
        };
        for set in &fact.given {
            check_closed(set, &unused)?;
            // A trap that ends empty was never entered, and a siphon that starts empty is never taken from.
            unused.extend(net.answering(set.side, &set.states));
        }
        match &fact.law {
            Law::Closed(set) => check_closed(set, &unused),
            Law::Invariant { weights, modulus } => {
                require(*modulus >= 0, || "A modulus is negative.".into())?;
                let weights = weights.dense(net.protocol)?;
                let changes = |id: &RuleId| match (net.rule(*id).change(&weights), i128::from(*modulus)) {
                    (change, 0) => change != 0,
                    (change, modulus) => change % modulus != 0,
                };
                let broken =
                    net.protocol.rule_ids().find(|id| self.active[id.index()] && changes(id) && !unused.contains(id));
                require(broken.is_none(), || {
                    format!("Rule {} changes what it calls an invariant.", broken.map_or(0, |id| id.0))
                })
            }
        }
    }
}

/// The live rules that can put the first agent into the states.
pub fn entering(net: &Net, live: &Subnet, states: &[State]) -> Vec<RuleId> {
    let mut rules = net.breaking(Side::Siphon, states);
    rules.retain(|id| live.active[id.index()]);
    rules
}

pub fn check_evidence(net: &Net, unreachable: &[State], evidence: &Evidence) -> Checked {
    let live = Subnet::live(net, unreachable)?;
    evidence.facts.iter().try_for_each(|fact| live.check_fact(net, fact))?;
    for origin in &evidence.origins {
        check_states(net.protocol, &origin.states)?;
        let before = live.before_entering(net, &origin.states);
        origin.facts.iter().try_for_each(|fact| before.check_fact(net, fact))?;
        for floor in &origin.floors {
            require(floor.dense(net.protocol)?.iter().all(|&weight| weight >= 0), || {
                "A floor has a negative weight.".into()
            })?;
        }
    }
    require(evidence.cuts.is_empty() || evidence.precision >= Precision::RealFlow, || {
        "It has cuts, but no flow.".into()
    })?;
    evidence.cuts.iter().try_for_each(|cut| check_states(net.protocol, &cut.states))
}
