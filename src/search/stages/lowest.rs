//! Shows that a stage is final by its lowest points. `certificate/lowest.rs` has the argument.

use super::approach;
use super::builder::{Advance, Builder, Obstacle, Slope};
use super::draft::Draft;
use super::forward::{Found, Search};
use super::orientation::rankings;
use crate::certificate::Weights;
use crate::certificate::lowest::turning_wrong;
use crate::search::limits;
use crate::search::outcome::Attempt;
use crate::search::reach::Exclusion;

/// What a look at the lowest points taught.
enum Lesson {
    AllRight,
    /// There was a wrong one, which the solver will not offer again.
    Learnt,
    /// Under this ranking, a wrong configuration is lowest indeed.
    WrongRanking,
    /// No ranking helps.
    Hopeless,
}

impl Builder<'_, '_, '_> {
    pub(super) fn by_lowest_points(&mut self, draft: &mut Draft) -> Attempt<Advance> {
        let live = self.net.flagged(&draft.knowledge.live);
        let applies =
            self.allows_version_2 && !self.plan.is_eager && live.len() <= limits::LIVE_RULES_FOR_LOWEST_POINTS;
        if !applies || !matches!(self.ask(&turning_wrong(self.net, &draft.knowledge)?)?, Exclusion::Excluded) {
            return Ok(Advance::Nothing);
        }

        let towards_goal = approach::rankings(self.net, &draft.knowledge);
        for weights in towards_goal.into_iter().chain(rankings(self.net, &draft.knowledge)) {
            let lowering = live.iter().filter(|&&id| self.net.rule(id).change(&weights) < 0);
            let mut slope =
                Slope { sequences: lowering.map(|&id| vec![id]).collect(), ranking: Weights::from_dense(&weights) };
            for _ in 0..limits::WRONG_LOWEST_POINTS {
                match self.look_at_lowest(draft, &mut slope, &weights)? {
                    Lesson::AllRight => return Ok(Advance::Lowest(slope)),
                    Lesson::Learnt => {}
                    Lesson::WrongRanking => break,
                    Lesson::Hopeless => return Ok(Advance::Nothing),
                }
            }
        }
        Ok(Advance::Nothing)
    }

    fn look_at_lowest(&mut self, draft: &mut Draft, slope: &mut Slope, weights: &[i64]) -> Attempt<Lesson> {
        let lowest = draft.knowledge.at_lowest(self.net, &slope.sequences, &slope.ranking)?;
        let Some(mut obstacle) = self.rough_wrong_end(&lowest)? else { return Ok(Lesson::AllRight) };
        if self.leads_on(draft, slope, weights, &obstacle)? {
            return Ok(Lesson::Learnt);
        }
        if self.plan.level > 0 {
            let Some(precise) = self.wrong_end(&lowest)? else { return Ok(Lesson::AllRight) };
            if self.leads_on(draft, slope, weights, &precise)? {
                return Ok(Lesson::Learnt);
            }
            obstacle = precise;
        }

        Ok(match obstacle.witness {
            Some(witness) if self.is_hopeless(draft, &witness)? => match self.sharpen(&witness)? {
                true => Lesson::Learnt,
                false => Lesson::Hopeless,
            },
            _ => Lesson::WrongRanking,
        })
    }

    /// Looks for a run from a wrong end to forbidden agents or to a lighter configuration, and notes what that shows.
    fn leads_on(
        &mut self,
        draft: &mut Draft,
        slope: &mut Slope,
        weights: &[i64],
        obstacle: &Obstacle,
    ) -> Attempt<bool> {
        for end in obstacle.witness.iter().flat_map(|witness| &witness.ends) {
            match Search::new(self.moves, &draft.knowledge).run(self.context, end, Some(weights))? {
                Found::Forbidden { run, agents } => return Ok(draft.forbid_start_of(self.net, &run, agents)),
                Found::Lighter(run) => slope.sequences.push(run),
                Found::Nothing => continue,
            }
            return Ok(true);
        }
        Ok(false)
    }
}
