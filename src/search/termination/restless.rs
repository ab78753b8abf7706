//! Looks for a few agents that never fall silent. There are no layers then, and a long search for them can be spared.

use crate::explore::{Allowance, Explored, Moves};
use crate::model::{Order, RuleId};
use crate::search::limits;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// The rules that fire for ever on some small input, whether the precondition admits that or not.
pub fn endless_rules(moves: &Moves) -> Option<Vec<RuleId>> {
    let protocol = moves.protocol;
    let mut random = Pcg64Mcg::seed_from_u64(0);
    let mut allowance = Allowance::of_work(limits::WORK_FOR_AN_ENDLESS_RUN);
    let mut enabled = Vec::new();
    for attempt in 0..limits::TRIES_AT_AN_ENDLESS_RUN {
        let mut input = vec![0; protocol.inputs.len()];
        for _ in (0..2 + 4 * attempt / limits::TRIES_AT_AN_ENDLESS_RUN).filter(|_| !protocol.inputs.is_empty()) {
            input[random.random_range(0..protocol.inputs.len())] += 1;
        }
        let mut configuration = protocol.initial(&input);
        for _ in 0..limits::STEPS_TO_AN_ENDLESS_RUN {
            allowance.spend(moves.enabled(&configuration, &mut enabled)).ok()?;
            if enabled.is_empty() || !configuration.fire(protocol.rule(enabled[random.random_range(0..enabled.len())]))
            {
                break;
            }
        }
        if enabled.is_empty() {
            continue;
        }

        let explored = Explored::from(moves, &configuration, &mut allowance, &mut |_| {}).ok()?;
        let mut rules = Vec::new();
        for node in (0..explored.graph.nodes() as u32).filter(|&node| explored.ending(node).is_some()) {
            moves.enabled(&explored.graph.configuration(node), &mut enabled);
            rules.extend_from_slice(&enabled);
        }
        rules.order();
        rules.dedup();
        if !rules.is_empty() {
            return Some(rules);
        }
    }
    None
}
