//! Checks LayeredTermination for a given partition, by the paper's definition.

use super::format::check_rules;
use super::{Checked, Layer, require};
use crate::model::{Net, RuleId};

/// The rules that firing `fired` may enable: those that need a state which gains agents.
pub fn threatened<'n>(net: &'n Net, fired: RuleId) -> impl Iterator<Item = RuleId> + 'n {
    let gained = net.rule(fired).effect().into_iter().filter(|change| change.1 > 0);
    gained.flat_map(|(state, _)| net.consumers(state)).copied()
}

/// Condition (a): the ranking falls at every step, so the layer alone cannot run for ever.
fn check_ranking(net: &Net, layer: &Layer) -> Checked {
    check_rules(net.protocol, &layer.rules)?;
    let ranking = layer.ranking.dense(net.protocol)?;
    let stray = layer.rules.iter().find(|&&id| net.rule(id).change(&ranking) >= 0);
    require(stray.is_none(), || format!("Rule {} does not lower the ranking of its layer.", stray.map_or(0, |id| id.0)))
}

/// The layers must hold every live rule, and may hold others.
pub fn check_layers(net: &Net, live: &[bool], layers: &[Layer]) -> Checked {
    let mut level = vec![usize::MAX; live.len()];
    for (at, layer) in layers.iter().enumerate() {
        check_ranking(net, layer)?;
        for id in &layer.rules {
            let earlier = std::mem::replace(&mut level[id.index()], at);
            require(earlier == usize::MAX, || format!("Rule {} is listed twice in the layers.", id.0))?;
        }
    }
    let missing = (0..live.len()).find(|&at| live[at] && level[at] == usize::MAX);
    require(missing.is_none(), || format!("Rule {} is in no layer.", missing.unwrap_or_default()))?;

    // Condition (b): where a rule could enable one of an earlier layer, an earlier layer was enabled already.
    for (at, layer) in layers.iter().enumerate().skip(1) {
        let is_earlier = |id: RuleId| level[id.index()] < at;
        for &fired in &layer.rules {
            let is_excused = |other: RuleId| net.enables_any(&net.rule(fired).before(&net.rule(other).pre), is_earlier);
            let woken = threatened(net, fired).find(|&other| is_earlier(other) && !is_excused(other));
            require(woken.is_none(), || format!("Rule {} can enable a rule of an earlier layer again.", fired.0))?;
        }
    }
    Ok(())
}
