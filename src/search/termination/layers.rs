//! Builds the layers of LayeredTermination without a solver, from the last one backwards.
//!
//! Only rules on a cycle force more than one layer. If a rule is in the last layer and could wake an earlier rule,
//! condition (b) leaves one cure: that rule joins the last layer too. So each seed has a least closure, and a seed is
//! taken if its closure holds no cycle. This can miss a partition, and the paper's encoding is the exact fallback.

use super::ranking::{cyclic, distinct_effects, lowering_all, opposite, simplified};
use crate::certificate::{Layer, Subnet, Weights, threatened};
use crate::model::{Effect, Net, Order, Protocol, RuleId};
use crate::search::limits;
use rustc_hash::{FxHashMap, FxHashSet};

/// Whether a search will do without a stage graph, the slowest of the techniques.
pub fn has_layers(protocol: &Protocol) -> bool {
    let net = Net::new(protocol);
    Subnet::live(&net, &net.unreachable()).is_ok_and(|live| find_layers(&net, &live.active).is_ok())
}

/// The layers, or else the rules that seem able to cycle.
pub fn find_layers(net: &Net, active: &[bool]) -> Result<Vec<Layer>, Vec<RuleId>> {
    let states = net.protocol.states.len();
    let mut search = Search { net, remaining: active.to_vec(), work: limits::THREATS_PER_RULE * (active.len() + 100) };
    let mut layers = Vec::new();
    loop {
        let rules = net.flagged(&search.remaining);
        let effects = distinct_effects(net, &rules);
        let present: FxHashSet<_> = effects.iter().collect();
        // Opposite effects are the usual cycle, and cost no linear program to find.
        let mut core: Vec<_> = effects.iter().filter(|effect| present.contains(&opposite(effect))).cloned().collect();
        if let Some(ranking) = core.is_empty().then(|| lowering_all(states, &effects)).flatten() {
            let ranking = simplified(states, &effects, ranking);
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

/// A member of the last layer, and an earlier rule that it may enable.
type Threat = (RuleId, RuleId);

/// A last layer in the making.
struct Closure {
    members: Vec<RuleId>,
    /// Remaining, and not a member.
    is_earlier: Vec<bool>,
    /// For each earlier rule, the threats that are harmless only because that rule would be enabled already.
    excused: Vec<Vec<Threat>>,
    /// The rules whose lists have grown, in order, for taking a seed back.
    excuses: Vec<RuleId>,
    /// The cyclic effects among the members.
    effects: Vec<Effect>,
}

/// The rules of each effect that seems to lie on a cycle.
type Core<'e> = FxHashMap<&'e Effect, Vec<RuleId>>;

impl Closure {
    /// `None` if the rule would undo a member.
    fn join(&mut self, net: &Net, core: &Core, id: RuleId) -> Option<()> {
        if std::mem::take(&mut self.is_earlier[id.index()]) {
            self.members.push(id);
            let effect = net.rule(id).effect();
            if core.contains_key(&effect) && !self.effects.contains(&effect) {
                (!self.effects.contains(&opposite(&effect))).then_some(())?;
                self.effects.push(effect);
            }
        }
        Some(())
    }

    /// Finds an excuse for the threat, or else lets the threatened rule join.
    fn settle(&mut self, net: &Net, core: &Core, (fired, other): Threat) -> Option<()> {
        let mut excuse = fired;
        let is_excuse = |id: RuleId| {
            excuse = id;
            self.is_earlier[id.index()]
        };
        if !net.enables_any(&net.rule(fired).before(&net.rule(other).pre), is_excuse) {
            return self.join(net, core, other);
        }
        self.excused[excuse.index()].push((fired, other));
        self.excuses.push(excuse);
        Some(())
    }
}

impl Search<'_> {
    fn last_layer(&mut self, rules: &[RuleId], core: &[Effect]) -> Option<Layer> {
        let mut seeds: Core = core.iter().map(|effect| (effect, Vec::new())).collect();
        for &id in rules {
            seeds.get_mut(&self.net.rule(id).effect()).into_iter().for_each(|seed| seed.push(id));
        }
        let mut closure = Closure {
            members: Vec::new(),
            is_earlier: self.remaining.clone(),
            excused: vec![Vec::new(); self.remaining.len()],
            excuses: Vec::new(),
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
        rules.order();
        let states = self.net.protocol.states.len();
        let effects = distinct_effects(self.net, &rules);
        let ranking = simplified(states, &effects, lowering_all(states, &effects)?);
        Some(Layer { rules, ranking: Weights::from_dense(&ranking) })
    }

    fn try_seed(&mut self, closure: &mut Closure, seed: &[RuleId], core: &Core) {
        let members = closure.members.len();
        let effects = closure.effects.len();
        closure.excuses.clear();
        if self.close(closure, seed, core).is_none() {
            closure.members.drain(members..).for_each(|id| closure.is_earlier[id.index()] = true);
            closure.excuses.iter().for_each(|id| _ = closure.excused[id.index()].pop());
            closure.effects.truncate(effects);
        }
    }

    fn close(&mut self, closure: &mut Closure, seed: &[RuleId], core: &Core) -> Option<()> {
        let net = self.net;
        let mut done = closure.members.len();
        let known_effects = closure.effects.len();
        seed.iter().try_for_each(|&id| closure.join(net, core, id))?;
        while let Some(&member) = closure.members.get(done) {
            // A new member brings its own threats, and is no longer an excuse for others.
            let reopened = closure.excused[member.index()].clone();
            for threat in threatened(net, member).map(|other| (member, other)).chain(reopened) {
                if closure.is_earlier[threat.1.index()] {
                    self.work = self.work.checked_sub(1)?;
                    closure.settle(net, core, threat)?;
                }
            }
            done += 1;
        }
        if closure.effects.len() > known_effects {
            self.work = self.work.checked_sub(net.protocol.states.len() + closure.effects.len())?;
            lowering_all(net.protocol.states.len(), &closure.effects)?;
        }
        Some(())
    }
}
