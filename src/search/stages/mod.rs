//! Builds a stage graph, for protocols that need not fall silent. The checker's `Knowledge` vets every step.

mod approach;
mod backward;
mod builder;
mod descent;
mod disabled;
mod draft;
mod forward;
mod layer;
mod lowest;
mod orientation;
mod plan;
mod ranking;
mod split;

pub use disabled::enabled_on_a_walk;
pub use plan::Plan;

use super::context::Context;
use super::limits;
use super::outcome::{Attempt, Reason, Witness};
use super::problem::Problem;
use super::reach::Exclusion;
use crate::certificate::{Goal, Knowledge, LowestPoint, Query, Stage, Step};
use crate::model::{Configuration, Formula};
use builder::{Advance, Builder, Obstacle, Slope};
use draft::Draft;

pub struct Graph {
    pub stages: Vec<Stage>,
    pub lowest_points: Vec<LowestPoint>,
    /// A configuration of each stage, where the solver has one.
    pub examples: Vec<Option<Configuration>>,
}

pub enum Built {
    /// Each final stage is free of wrong ends.
    Complete(Graph),
    /// No step leaves a stage that may hold this wrong end.
    Stuck(Query, Option<Witness>),
}

type Way<'b, 'a, 'c> = fn(&mut Builder<'b, 'a, 'c>, &mut Draft) -> Attempt<Advance>;

pub fn build(context: &mut Context, problem: &mut Problem, plan: &mut Plan) -> Attempt<Built> {
    Builder::new(context, problem, plan).build()
}

impl<'b, 'a, 'c> Builder<'b, 'a, 'c> {
    /// The ways to get on from a stage, the cheapest first.
    const WAYS: [Way<'b, 'a, 'c>; 11] = [
        Self::by_ranking,
        Self::by_fixed_count,
        Self::by_disabled_rules,
        |this, draft| if draft.has_few_rules() { this.by_layer(draft) } else { Ok(Advance::Nothing) },
        Self::by_lowest_points,
        Self::by_guided_steps,
        |this, draft| if draft.has_few_rules() { Ok(Advance::Nothing) } else { this.by_layer(draft) },
        Self::by_layer_of_detours,
        Self::by_layer_of_chains,
        Self::by_split,
        Self::by_descent,
    ];

    const QUICK_WAYS: [Way<'b, 'a, 'c>; 3] = [Self::by_ranking, Self::by_lowest_points, Self::by_disabled_rules];

    fn build(&mut self) -> Attempt<Built> {
        let mut known = vec![Knowledge::new(&self.reach.live.active)];
        let mut graph = Graph { stages: Vec::new(), lowest_points: Vec::new(), examples: Vec::new() };
        while let Some(knowledge) = known.get(graph.stages.len()) {
            let mut draft = Draft::new(self.net, knowledge.clone());
            let step = match self.step(&mut draft, known.len() > limits::STAGES)? {
                Ok(Advance::Step(step)) => step,
                Ok(Advance::Lowest(Slope { sequences, ranking })) => {
                    graph.lowest_points.push(LowestPoint { stage: graph.stages.len(), sequences, ranking });
                    Step::End
                }
                Ok(Advance::Learnt | Advance::Nothing) => Step::End,
                Err(Obstacle { query, witness }) => return Ok(Built::Stuck(query, witness)),
            };

            let successors = draft.knowledge.after(self.net, &step)?.0;
            let next = (known.len()..known.len() + successors.len()).collect();
            graph.examples.push(self.example(&draft)?);
            graph.stages.push(Stage { backward: draft.backward, step, next });
            known.extend(successors);
        }
        Ok(Built::Complete(graph))
    }

    /// How the stage is left. With `Advance::Nothing` it is final.
    fn step(&mut self, draft: &mut Draft, is_last: bool) -> Attempt<Result<Advance, Obstacle>> {
        loop {
            let obstacle = self.wrong_end(&draft.knowledge)?;
            let witness = obstacle.as_ref().and_then(|it| it.witness.clone());
            draft.example = witness.as_ref().map(|it| it.ends[0].clone());
            if let Some(Obstacle { query, witness: Some(witness) }) = &obstacle {
                self.plan.last_obstacle = Some(Reason::NotExcluded { goal: query.goal, witness: witness.clone() });
            }
            let can_split = self.net.protocol.predicate.is_some() && draft.knowledge.predicate.is_none();
            let advance = match (&obstacle, &witness) {
                _ if is_last => Advance::Nothing,
                (None, _) if !self.plan.is_eager => Advance::Nothing,
                (Some(_), _) if can_split => Advance::Step(Step::SplitOnPredicate),
                (_, Some(witness)) if self.is_hopeless(draft, witness)? => match self.sharpen(witness)? {
                    true => Advance::Learnt,
                    false => Advance::Nothing,
                },
                _ => self.advance(draft)?,
            };
            match (advance, obstacle) {
                (Advance::Learnt, _) => {}
                (Advance::Nothing, Some(obstacle)) => return Ok(Err(obstacle)),
                (advance, _) => return Ok(Ok(advance)),
            }
        }
    }

    fn advance(&mut self, draft: &mut Draft) -> Attempt<Advance> {
        for way in if self.plan.is_quick { &Self::QUICK_WAYS[..] } else { &Self::WAYS[..] } {
            if !draft.knowledge.live.contains(&true) {
                break;
            }
            match way(self, draft)? {
                Advance::Nothing => {}
                advance => return Ok(advance),
            }
        }
        Ok(Advance::Nothing)
    }

    fn example(&mut self, draft: &Draft) -> Attempt<Option<Configuration>> {
        if let Some(known) = draft.example.as_ref().filter(|it| draft.knowledge.admits(it)) {
            return Ok(Some(known.clone()));
        }
        Ok(match self.ask(&draft.knowledge.query(self.space, Goal::Probe, Formula::Constant(true)))? {
            Exclusion::Open(mut witness) => witness.ends.pop(),
            _ => None,
        })
    }
}
