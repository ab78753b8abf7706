//! Builds the layers of LayeredTermination without a solver, from the last one backwards.
//!
//! Only rules on a cycle force more than one layer. If a rule is in the last layer and could wake an earlier rule,
//! condition (b) leaves one cure: that rule joins the last layer too. So each seed has a least closure, and a seed is
//! taken if its closure holds no cycle. This can miss a partition, and the paper's encoding is the exact fallback.

use super::ranking::{cyclic, distinct_effects, lowering_all, opposite};
use crate::certificate::{Layer, Weights, threats};
use crate::model::{Effect, Net, RuleId};
use crate::sorting::Arrange;
use rustc_hash::{FxHashMap, FxHashSet};

/// Pairs of rules that may be looked at for each rule of the protocol, which keeps the search linear.
const WORK_PER_RULE: usize = 2_000;

/// The layers, or else the rules that seem able to cycle.
pub fn find_layers(net: &Net, active: &[bool]) -> Result<Vec<Layer>, Vec<RuleId>> {
    let states = net.protocol.states.len();
    let mut search = Search { net, remaining: active.to_vec(), work: WORK_PER_RULE * (active.len() + 100) };
    let mut layers = Vec::new();
    loop {
        let rules = net.flagged(&search.remaining);
        let effects = distinct_effects(net, &rules);
        let present: FxHashSet<_> = effects.iter().collect();
        // Opposite effects are the usual cycle, and cost no linear program to find.
        let mut core: Vec<_> = effects.iter().filter(|effect| present.contains(&opposite(effect))).cloned().collect();
        if let Some(ranking) = core.is_empty().then(|| lowering_all(states, &effects)).flatten() {
            layers.extend((!rules.is_empty()).then(|| Layer { rules, ranking: Weights::from_dense(&ranking) }));
            layers.reverse();
            return Ok(layers);
        }
        let mut last = search.last_layer(&rules, &core);
        if last.is_none() {
            core = cyclic(states, &effects).unwrap_or(core);
            last = search.last_layer(&rules, &core);
        }
        let Some(last) = last else {
            let core: FxHashSet<_> = core.into_iter().collect();
            return Err(rules.into_iter().filter(|&id| core.contains(&net.rule(id).effect())).collect());
        };
        last.rules.iter().for_each(|id| search.remaining[id.index()] = false);
        search.work = search.work.saturating_sub(20 * active.len());
        layers.push(last);
    }
}

struct Search<'a> {
    net: &'a Net<'a>,
    /// The rules that have no layer yet.
    remaining: Vec<bool>,
    work: usize,
}

/// A last layer in the making.
struct Closure {
    members: Vec<RuleId>,
    /// Remaining, and not a member.
    is_earlier: Vec<bool>,
    /// For each earlier rule, the members that are harmless only because that rule would be enabled already.
    relying: FxHashMap<RuleId, Vec<RuleId>>,
    /// The cyclic effects among the members.
    effects: Vec<Effect>,
}

impl Search<'_> {
    fn last_layer(&mut self, rules: &[RuleId], core: &[Effect]) -> Option<Layer> {
        let mut seeds: FxHashMap<&Effect, Vec<RuleId>> = core.iter().map(|effect| (effect, Vec::new())).collect();
        for &id in rules {
            seeds.get_mut(&self.net.rule(id).effect()).into_iter().for_each(|seed| seed.push(id));
        }
        let mut closure = Closure {
            members: Vec::new(),
            is_earlier: self.remaining.clone(),
            relying: FxHashMap::default(),
            effects: Vec::new(),
        };
        // A cycle is broken only once all rules with some effect have left it, so those make one seed.
        for effect in core {
            self.try_seed(&mut closure, &seeds[effect], &seeds);
        }
        if closure.members.is_empty() {
            for &id in core.iter().filter(|effect| seeds[effect].len() > 1).flat_map(|effect| &seeds[effect]) {
                self.try_seed(&mut closure, &[id], &seeds);
            }
        }
        let mut rules = Some(closure.members).filter(|members| !members.is_empty())?;
        rules.arrange();
        let ranking = lowering_all(self.net.protocol.states.len(), &distinct_effects(self.net, &rules))?;
        Some(Layer { rules, ranking: Weights::from_dense(&ranking) })
    }

    fn try_seed(&mut self, closure: &mut Closure, seed: &[RuleId], core: &FxHashMap<&Effect, Vec<RuleId>>) {
        let (members, effects) = (closure.members.len(), closure.effects.len());
        if self.close(closure, seed, core).is_none() {
            closure.members.drain(members..).for_each(|id| closure.is_earlier[id.index()] = true);
            closure.effects.truncate(effects);
        }
    }

    fn close(&mut self, closure: &mut Closure, seed: &[RuleId], core: &FxHashMap<&Effect, Vec<RuleId>>) -> Option<()> {
        let (net, known_effects) = (self.net, closure.effects.len());
        let mut unchecked = std::collections::VecDeque::new();
        let join = |closure: &mut Closure, unchecked: &mut std::collections::VecDeque<RuleId>, id: RuleId| {
            if std::mem::take(&mut closure.is_earlier[id.index()]) {
                closure.members.push(id);
                unchecked.push_back(id);
                unchecked.extend(closure.relying.get(&id).into_iter().flatten());
                let effect = net.rule(id).effect();
                if core.contains_key(&effect) && !closure.effects.contains(&effect) {
                    (!closure.effects.contains(&opposite(&effect))).then_some(())?;
                    closure.effects.push(effect);
                }
            }
            Some(())
        };
        seed.iter().try_for_each(|&id| join(closure, &mut unchecked, id))?;
        while let Some(fired) = unchecked.pop_front() {
            if closure.is_earlier[fired.index()] {
                continue;
            }
            for (other, agents) in threats(net, fired) {
                self.work = self.work.checked_sub(1)?;
                let mut excuse = None;
                let note_excuse = |id: RuleId| closure.is_earlier[id.index()] && excuse.replace(id).is_none();
                if closure.is_earlier[other.index()] && !net.enables_any(&agents, note_excuse) {
                    join(closure, &mut unchecked, other)?;
                }
                if let Some(relying) =
                    excuse.map(|id| closure.relying.entry(id).or_default()).filter(|list| list.last() != Some(&fired))
                {
                    relying.push(fired);
                }
            }
        }
        if closure.effects.len() > known_effects {
            self.work = self.work.checked_sub(net.protocol.states.len() + closure.effects.len())?;
            lowering_all(net.protocol.states.len(), &closure.effects)?;
        }
        Some(())
    }
}
