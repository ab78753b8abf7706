//! Shows that a stage is final by its lowest points. `certificate/lowest.rs` has the argument.

use super::backward::Draft;
use super::orientation::rankings;
use super::search::{Found, Search};
use super::{Advance, Builder};
use crate::certificate::Weights;
use crate::certificate::lowest::turning_wrong;
use crate::model::RuleId;
use crate::verify::context::Attempt;
use crate::verify::reach::{Exclusion, Witness};

const MOST_RULES: usize = 1_000;
/// Wrong lowest points that are ruled out one by one, for one ranking.
const MOST_LESSONS: usize = 300;

/// Sequences of rules that all lower the ranking.
pub struct Slope {
    pub sequences: Vec<Vec<RuleId>>,
    pub ranking: Weights,
}

/// What a wrong lowest point taught.
enum Lesson {
    /// The solver will not offer it again.
    Learnt,
    /// Under this ranking, it is a lowest point indeed.
    WrongRanking,
    /// No ranking helps.
    Hopeless,
}

impl Builder<'_, '_, '_> {
    pub(super) fn by_lowest_points(&mut self, draft: &mut Draft) -> Attempt<Advance> {
        let live = self.net.flagged(&draft.knowledge.live);
        let applies = self.allows_everything && !self.plan.is_eager && live.len() <= MOST_RULES;
        if !applies || !matches!(self.ask(&turning_wrong(self.net, &draft.knowledge)?)?, Exclusion::Excluded) {
            return Ok(Advance::Nothing);
        }

        for weights in rankings(self.net, &draft.knowledge) {
            let lowering = live.iter().filter(|&&id| self.net.rule(id).change(&weights) < 0);
            let mut slope =
                Slope { sequences: lowering.map(|&id| vec![id]).collect(), ranking: Weights::from_dense(&weights) };
            for _ in 0..MOST_LESSONS {
                let lowest = draft.knowledge.at_lowest(self.net, &slope.sequences, &slope.ranking)?;
                let Some(obstacle) = self.wrong_end(&lowest)? else { return Ok(Advance::Lowest(slope)) };
                let Some(witness) = obstacle.witness else { break };
                match self.learn(draft, &mut slope, &weights, &witness)? {
                    Lesson::Learnt => {}
                    Lesson::WrongRanking => break,
                    Lesson::Hopeless => return Ok(Advance::Nothing),
                }
            }
        }
        Ok(Advance::Nothing)
    }

    fn learn(&mut self, draft: &mut Draft, slope: &mut Slope, weights: &[i64], witness: &Witness) -> Attempt<Lesson> {
        for end in &witness.ends {
            match Search::new(self.moves, &draft.knowledge).run(self.context, end, Some(weights))? {
                Found::Forbidden { run, agents } if draft.forbid_start_of(self.net, &run, agents.clone()) => {}
                Found::Lighter(run) => slope.sequences.push(run),
                _ => continue,
            }
            return Ok(Lesson::Learnt);
        }
        Ok(match self.is_hopeless(draft, witness)? {
            false => Lesson::WrongRanking,
            true if self.sharpen(witness)? => Lesson::Learnt,
            true => Lesson::Hopeless,
        })
    }
}
