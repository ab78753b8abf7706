//! Splits a stage by whether a set of states is occupied.

use super::builder::{Advance, Builder};
use super::draft::Draft;
use crate::certificate::{Goal, Set, Step};
use crate::model::{Order, Side, State};
use crate::search::limits;
use crate::search::outcome::Attempt;
use crate::search::reach::Exclusion;
use crate::search::reach::sets::shrink;

impl Builder<'_, '_, '_> {
    /// Splits on a state whose count no rule changes, if no run ends wrongly while it is occupied.
    pub(super) fn by_fixed_count(&mut self, draft: &mut Draft) -> Attempt<Advance> {
        let Some(example) = &draft.example else { return Ok(Advance::Nothing) };
        let net = self.net;
        let mut is_needed = vec![false; example.0.len()];
        let mut is_changed = vec![false; example.0.len()];
        for rule in net.flagged(&self.reach.live.active).into_iter().map(|id| net.rule(id)) {
            rule.pre.iter().for_each(|state| is_needed[state.index()] = true);
            rule.effect().iter().for_each(|change| is_changed[change.0.index()] = true);
        }
        let is_fixed = |state: &State| is_needed[state.index()] && !is_changed[state.index()] && example[*state] == 0;
        for state in net.protocol.state_ids().filter(is_fixed).take(limits::FIXED_COUNTS_FOR_SPLITS) {
            let step = Step::SplitOnSet(Set { side: Side::Trap, states: vec![state] });
            if self.wrong_end(&draft.knowledge.after(net, &step)?.0[0])?.is_none() {
                return Ok(Advance::Step(step));
            }
        }
        Ok(Advance::Nothing)
    }

    /// A small siphon or trap of the live rules that is empty in a part of the stage, and occupied in the rest.
    pub(super) fn by_split(&mut self, draft: &mut Draft) -> Attempt<Advance> {
        let knowledge = &draft.knowledge;
        let is_possible = |state: &State| {
            self.reach.unreachable.binary_search(state).is_err() && !knowledge.forbids(&[*state].into_iter().collect())
        };
        let possible: Vec<_> = self.net.protocol.state_ids().filter(is_possible).collect();
        let mut candidates = Vec::new();
        for side in [Side::Siphon, Side::Trap] {
            let largest = self.net.largest(side, &possible, &knowledge.live);
            for state in largest
                .iter()
                .filter(|&&state| self.net.consumers(state).iter().any(|id| knowledge.live[id.index()]))
                .take(limits::STATES_FOR_SPLITS)
            {
                let states = shrink(self.net, side, largest.clone(), &knowledge.live, &|states| states.contains(state));
                if !knowledge.occupied.contains(&states) && candidates.iter().all(|set: &Set| set.states != states) {
                    candidates.push(Set { side, states });
                }
            }
        }
        candidates.order_by_key(|set| set.states.len());
        for set in candidates {
            let is_empty = !self.space.occupies(0, &set.states);
            if !matches!(self.ask(&knowledge.query(self.space, Goal::Probe, is_empty))?, Exclusion::Excluded) {
                return Ok(Advance::Step(Step::SplitOnSet(set)));
            }
        }
        Ok(Advance::Nothing)
    }
}
