//! Learns a layer for a given ranking. Wherever the layer could wake up again, a run to a lighter configuration joins it.
//!
//! That finds arguments of the kind "all agents can always get to this one state, and nothing leads away from there".

use super::builder::{Advance, Builder};
use super::draft::Draft;
use super::forward::{Found, Search};
use crate::certificate::{Step, Weights};
use crate::model::{Multiset, RuleId};
use crate::search::limits;
use crate::search::outcome::Attempt;
use crate::search::reach::Exclusion;

impl Builder<'_, '_, '_> {
    /// The rankings count the agents in one state, or those outside it.
    pub(super) fn by_descent(&mut self, draft: &mut Draft) -> Attempt<Advance> {
        let protocol = self.net.protocol;
        if protocol.states.len() > limits::STATES_FOR_A_DESCENT {
            return Ok(Advance::Nothing);
        }
        for is_inside in [false, true] {
            for state in protocol.state_ids() {
                let weights: Vec<_> = protocol.state_ids().map(|it| i64::from((it == state) == is_inside)).collect();
                if let Some(sequences) = self.descend(draft, &weights)? {
                    return Ok(Advance::Step(Step::Layer { sequences, ranking: Weights::from_dense(&weights) }));
                }
            }
        }
        Ok(Advance::Nothing)
    }

    fn descend(&mut self, draft: &Draft, weights: &[i64]) -> Attempt<Option<Vec<Vec<RuleId>>>> {
        let net = self.net;
        let live = net.flagged(&draft.knowledge.live).into_iter();
        let mut sequences: Vec<_> = live.filter(|&id| net.rule(id).change(weights) < 0).map(|id| vec![id]).collect();
        let need = |sequence: &Vec<RuleId>| {
            let whole = sequence.iter().map(|&id| net.rule(id).clone()).reduce(|first, second| first.then(&second));
            whole.map(|whole| whole.pre)
        };
        while !sequences.is_empty() && sequences.len() < limits::SEQUENCES_OF_A_DESCENT {
            let needs: Vec<Multiset> = sequences.iter().filter_map(need).collect();
            let witness = match self.ask(&draft.knowledge.reenabled(net, &needs))? {
                Exclusion::Excluded => return Ok(Some(sequences)),
                Exclusion::Open(witness) => witness,
                Exclusion::Undecided => break,
            };
            match Search::new(self.moves, &draft.knowledge).run(self.context, &witness.ends[0], Some(weights))? {
                Found::Lighter(run) => sequences.push(run),
                Found::Forbidden { .. } | Found::Nothing => break,
            }
        }
        Ok(None)
    }
}
