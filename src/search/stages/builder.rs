//! What all ways of leaving a stage share: asking the solver, and making sense of its witnesses.

use super::draft::Draft;
use super::forward::{Found, Search};
use super::plan::Plan;
use crate::certificate::{Knowledge, Query, Space, Step, Weights};
use crate::explore::{Allowance, Explored, Moves};
use crate::model::{Configuration, Formula, Net, RuleId};
use crate::search::context::Context;
use crate::search::lemmas::Guesser;
use crate::search::limits;
use crate::search::outcome::{Attempt, Witness};
use crate::search::problem::Problem;
use crate::search::reach::{Exclusion, Reach};
use rustc_hash::FxHashMap;

pub struct Builder<'b, 'a, 'c> {
    pub context: &'b mut Context<'c>,
    pub reach: &'b mut Reach<'a>,
    guesser: &'b mut Guesser<'a>,
    pub plan: &'b mut Plan,
    pub net: &'a Net<'a>,
    pub moves: &'a Moves<'a>,
    pub space: Space<'a>,
    pub allows_version_2: bool,
    last_call: u32,
    /// The ranking for each set of live rules. Both sides of a split often have the same.
    pub rankings: FxHashMap<Vec<bool>, Option<Weights>>,
}

/// What a way of looking at a stage came to.
pub enum Advance {
    Step(Step),
    /// The stage is final, as its lowest points show.
    Lowest(Slope),
    /// More is known of the stage, so it has to be looked at again.
    Learnt,
    Nothing,
}

/// A wrong end that a stage may hold.
pub struct Obstacle {
    pub query: Query,
    pub witness: Option<Witness>,
}

/// Sequences of rules that all lower the ranking.
pub struct Slope {
    pub sequences: Vec<Vec<RuleId>>,
    pub ranking: Weights,
}

impl<'b, 'a, 'c> Builder<'b, 'a, 'c> {
    pub fn new(context: &'b mut Context<'c>, problem: &'b mut Problem<'a>, plan: &'b mut Plan) -> Self {
        let has_limit = context.effort_left().is_some();
        Self {
            last_call: if has_limit { u32::MAX } else { context.progress.solver_calls + limits::CALLS_FOR_STAGES },
            allows_version_2: problem.allows_version_2(),
            context,
            reach: &mut problem.reach,
            guesser: &mut problem.guesser,
            plan,
            net: problem.net,
            moves: problem.moves,
            space: Space::of(problem.protocol),
            rankings: FxHashMap::default(),
        }
    }

    pub fn ask(&mut self, query: &Query) -> Attempt<Exclusion> {
        if self.context.progress.solver_calls > self.last_call {
            return Ok(Exclusion::Undecided);
        }
        self.reach.exclude(self.context, query, self.plan.precisions(), limits::BUDGET_FOR_STAGES)
    }

    /// Looks for a reason why no input leads to the witness, and tells whether there is a new one.
    pub fn sharpen(&mut self, witness: &Witness) -> Attempt<bool> {
        if self.plan.level == 0 && self.plan.add_precision(self.net.protocol) {
            return Ok(true);
        }
        let has_room = self.allows_version_2 && self.reach.lemmas().len() < limits::LEMMAS_FOR_STAGES;
        Ok(has_room && self.guesser.rule_out(self.context, self.reach, witness, limits::BUDGET_FOR_STAGES)?)
    }

    /// Like [`Self::wrong_end`] without flows. A witness is far cheaper then, and often teaches as much.
    pub fn rough_wrong_end(&mut self, knowledge: &Knowledge) -> Attempt<Option<Obstacle>> {
        let level = std::mem::take(&mut self.plan.level);
        let obstacle = self.wrong_end(knowledge);
        self.plan.level = level;
        obstacle
    }

    /// Why the stage cannot be final, if it cannot.
    pub fn wrong_end(&mut self, knowledge: &Knowledge) -> Attempt<Option<Obstacle>> {
        let mut queries = knowledge.wrong_ends(self.space)?;
        if self.space.needs_disagreement() {
            let both = self.space.disagreement();
            let formula =
                Formula::and([both.formula, knowledge.formula(self.space, 0), knowledge.formula(self.space, 1)]);
            queries.push(Query { terminal: false, formula, ..both });
        }
        for query in queries {
            match self.ask(&query)? {
                Exclusion::Excluded => {}
                Exclusion::Open(witness) => return Ok(Some(Obstacle { query, witness: Some(witness) })),
                Exclusion::Undecided => return Ok(Some(Obstacle { query, witness: None })),
            }
        }
        Ok(None)
    }

    /// Searches from a configuration for forbidden agents. If there is a run to some, it is no longer in the stage.
    pub fn rule_out(&mut self, draft: &mut Draft, start: &Configuration) -> Attempt<bool> {
        Ok(match Search::new(self.moves, &draft.knowledge).run(self.context, start, None)? {
            Found::Forbidden { run, agents } => draft.forbid_start_of(self.net, &run, agents),
            _ => false,
        })
    }

    /// Whether a fair run from the witness really ends wrongly. Then no step can help, only a reason why no input leads
    /// there.
    pub fn is_hopeless(&mut self, draft: &Draft, witness: &Witness) -> Attempt<bool> {
        let (protocol, [end]) = (self.net.protocol, &witness.ends[..]) else { return Ok(false) };
        if protocol.always.is_some() || !draft.knowledge.admits(end) {
            return Ok(false);
        }
        let mut allowance = Allowance::of_work(limits::WORK_FOR_JUDGING_A_WITNESS);
        let explored = Explored::on_input(self.moves, &witness.input, end, &mut allowance, &mut |_| {});
        self.context.spend(limits::WORK_FOR_JUDGING_A_WITNESS - allowance.work)?;

        let expected = protocol.predicate.as_ref().map(|it| it.holds(&witness.input)).transpose()?;
        Ok(explored.is_ok_and(|it| it.misses_goal(0) || expected.is_some() && it.output(0) != expected))
    }
}
