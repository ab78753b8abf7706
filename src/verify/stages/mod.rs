//! Builds a stage graph, for protocols that need not fall silent. The checker's `Knowledge` vets every step.

use super::context::{Attempt, Context};
use super::reach::sets::shrink;
use super::reach::{Exclusion, Reach, Witness};
use super::termination::exact::{declare_weights, read_weights, weighted_change};
use crate::certificate::{Goal, Knowledge, Precision, Query, Set, Space, Stage, Step};
use crate::model::{Configuration, Formula, Multiset, Net, Rule, RuleId, Side, State};
use crate::smt::{Answer, Budget, Script, Sort, Sum, Term};

const MOST_STAGES: usize = 200;
/// Solver calls for one graph. Each has its own budget, so this bounds the whole search.
const MOST_CALLS: u32 = 4_000;
const MOST_LAYER_GUESSES: usize = 60;
const LONGEST_SEQUENCE: usize = 4;
const MOST_SEQUENCES: usize = 300;
const MOST_BACKWARD_STEPS: usize = 300;
const BUDGET: Budget = Budget(3_000_000);

pub struct Graph {
    pub stages: Vec<Stage>,
    /// A configuration of each stage, where the solver has one.
    pub examples: Vec<Option<Configuration>>,
}

pub enum Built {
    /// Each final stage is free of wrong ends.
    Complete(Graph),
    /// No step leaves a stage that may hold this wrong end.
    Stuck(Query, Option<Witness>),
}

pub struct Builder<'b, 'a, 'c> {
    context: &'b mut Context<'c>,
    reach: &'b mut Reach<'a>,
    net: &'a Net<'a>,
    space: Space<'a>,
    ladder: &'b [Precision],
    /// Whether to go on from a stage that has one output, in the hope of telling its inputs from those of the other.
    is_eager: bool,
    last_call: u32,
}

/// `ladder` gives the precisions at which each query is asked.
pub fn build(context: &mut Context, reach: &mut Reach, ladder: &[Precision], is_eager: bool) -> Attempt<Built> {
    let (net, last_call) = (reach.net, context.progress.solver_calls + MOST_CALLS);
    Builder { context, reach, net, space: Space::of(net.protocol), ladder, is_eager, last_call }.build()
}

impl Builder<'_, '_, '_> {
    fn ask(&mut self, query: &Query) -> Attempt<Exclusion> {
        if self.context.progress.solver_calls > self.last_call {
            return Ok(Exclusion::Undecided);
        }
        self.reach.exclude(self.context, query, self.ladder, BUDGET)
    }

    fn excludes(&mut self, query: &Query) -> Attempt<bool> {
        Ok(matches!(self.ask(query)?, Exclusion::Excluded))
    }

    fn build(&mut self) -> Attempt<Built> {
        let mut known = vec![Knowledge::new(&self.reach.live.active)];
        let mut stages = Vec::new();
        while stages.len() < known.len() {
            let knowledge = &mut known[stages.len()];
            let backward = saturate(self.net, knowledge);
            let knowledge = knowledge.clone();
            let wrong_end = self.wrong_end(&knowledge)?;
            let step = match &wrong_end {
                _ if known.len() > MOST_STAGES => None,
                Some(_) if self.net.protocol.predicate.is_some() && knowledge.predicate.is_none() => {
                    Some(Step::SplitOnPredicate)
                }
                None if !self.is_eager => None,
                _ => self.next_step(&knowledge)?,
            };
            let step = match (step, wrong_end) {
                (None, Some(stuck)) => return Ok(stuck),
                (step, _) => step.unwrap_or(Step::End),
            };
            let successors = knowledge.after(self.net, &step)?.0;
            stages.push(Stage { backward, step, next: (known.len()..known.len() + successors.len()).collect() });
            known.extend(successors);
        }
        let examples = known.iter().map(|knowledge| self.example(knowledge)).collect::<Attempt<_>>()?;
        Ok(Built::Complete(Graph { stages, examples }))
    }

    /// Why the stage cannot be final, if it cannot.
    fn wrong_end(&mut self, knowledge: &Knowledge) -> Attempt<Option<Built>> {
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
                Exclusion::Open(witness) => return Ok(Some(Built::Stuck(query, Some(witness)))),
                Exclusion::Undecided => return Ok(Some(Built::Stuck(query, None))),
            }
        }
        Ok(None)
    }

    fn example(&mut self, knowledge: &Knowledge) -> Attempt<Option<Configuration>> {
        let query = knowledge.query(self.space, Goal::Probe, Formula::Constant(true));
        Ok(match self.ask(&query)? {
            Exclusion::Open(mut witness) => witness.ends.pop(),
            _ => None,
        })
    }

    fn next_step(&mut self, knowledge: &Knowledge) -> Attempt<Option<Step>> {
        let live = self.net.flagged(&knowledge.live);
        if live.is_empty() {
            return Ok(None);
        }
        if let Some(step) = self.ranking(&live)? {
            return Ok(Some(step));
        }
        if let Some(step) = self.disabled(knowledge, live.clone())? {
            return Ok(Some(step));
        }
        if let Some(step) = self.layer(knowledge, &sequences(self.net, knowledge, 1))? {
            return Ok(Some(step));
        }
        let longer = sequences(self.net, knowledge, LONGEST_SEQUENCE);
        match if longer.len() > live.len() { self.layer(knowledge, &longer)? } else { None } {
            None => self.split(knowledge),
            layer => Ok(layer),
        }
    }

    /// Weights that no live rule raises, and that as many as possible lower.
    fn ranking(&mut self, live: &[RuleId]) -> Attempt<Option<Step>> {
        let mut script = Script::default();
        let weights = declare_weights(&mut script, self.net);
        let change = |id: RuleId| weighted_change(self.net.rule(id), &weights);
        live.iter().for_each(|&id| script.assert(change(id).at_most(0)));
        let (mut level, mut best) = (live.to_vec(), None);
        while !level.is_empty() {
            script.assert(level.iter().fold(Sum::default(), |sum, &id| sum.plus(1, &change(id))).at_most(-1));
            let answer = if best.is_none() {
                self.context.check(&mut script, BUDGET)
            } else {
                self.context.check_again(&mut script, BUDGET)
            };
            let Some(found) = (if answer? == Answer::Sat { read_weights(self.context, &weights)? } else { None })
            else {
                break;
            };
            let dense = found.dense(self.net.protocol)?;
            let (lowering, rest) =
                level.iter().partition::<Vec<RuleId>, _>(|&&id| self.net.rule(id).change(&dense) < 0);
            lowering.into_iter().for_each(|id| script.assert(change(id).at_most(-1)));
            (level, best) = (rest, Some(Step::Ranking(found)));
        }
        Ok(best)
    }

    /// The rules that no configuration of the stage enables. Each witness clears all the rules that it enables.
    fn disabled(&mut self, knowledge: &Knowledge, mut rules: Vec<RuleId>) -> Attempt<Option<Step>> {
        while !rules.is_empty() {
            match self.ask(&knowledge.enabled(self.net, &rules))? {
                Exclusion::Excluded => return Ok(Some(Step::Disabled(rules))),
                Exclusion::Open(witness) => rules.retain(|&id| !witness.ends[0].covers(&self.net.rule(id).pre)),
                Exclusion::Undecided => break,
            }
        }
        Ok(None)
    }

    /// Guesses sequences with a common ranking, and learns from each configuration in which they would wake up again.
    fn layer(&mut self, knowledge: &Knowledge, candidates: &[Sequence]) -> Attempt<Option<Step>> {
        // Each lesson: if one of the second candidates is in the layer, then one of the first must be.
        let mut lessons: Vec<(Vec<usize>, Vec<usize>)> = Vec::new();
        for _ in 0..MOST_LAYER_GUESSES {
            let mut script = Script::default();
            let weights = declare_weights(&mut script, self.net);
            let flags: Vec<_> = candidates.iter().map(|_| script.declare('u', Sort::Bool)).collect();
            let all_are =
                |some: &[usize], value: bool| some.iter().map(|&at| Term::Flag(flags[at], value)).collect::<Vec<_>>();
            script.assert(Term::or(flags.iter().map(|&flag| Term::Flag(flag, true))));
            for (candidate, &flag) in candidates.iter().zip(&flags) {
                script.assert(Term::or([
                    Term::Flag(flag, false),
                    weighted_change(&candidate.whole, &weights).at_most(-1),
                ]));
            }
            for (before, after) in &lessons {
                script.assert(Term::or([Term::or(all_are(before, true)), Term::and(all_are(after, false))]));
            }
            if self.context.check(&mut script, BUDGET)? != Answer::Sat {
                break;
            }
            let Some((flagged, ranking)) = self.context.values(&flags)?.zip(read_weights(self.context, &weights)?)
            else {
                break;
            };
            let chosen = || candidates.iter().zip(&flagged).filter(|entry| entry.1.is_positive()).map(|entry| entry.0);
            let sleeping = match self
                .ask(&knowledge.reenabled(self.net, &chosen().map(|it| it.whole.pre.clone()).collect::<Vec<_>>()))?
            {
                Exclusion::Excluded => {
                    return Ok(Some(Step::Layer { sequences: chosen().map(|it| it.rules.clone()).collect(), ranking }));
                }
                Exclusion::Open(mut witness) => witness.ends.swap_remove(0),
                Exclusion::Undecided => break,
            };
            let enabled = |at: &Configuration| {
                (0..candidates.len()).filter(|&it| at.covers(&candidates[it].whole.pre)).collect::<Vec<_>>()
            };
            let successors = self.net.protocol.rules.iter().filter_map(|rule| {
                let mut next = sleeping.clone();
                next.fire(rule).then_some(next)
            });
            lessons.push((enabled(&sleeping), successors.flat_map(|next| enabled(&next)).collect()));
        }
        Ok(None)
    }

    /// A small siphon or trap of the live rules that is empty in a part of the stage, and occupied in the rest.
    fn split(&mut self, knowledge: &Knowledge) -> Attempt<Option<Step>> {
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
                .take(50)
            {
                let states = shrink(self.net, side, largest.clone(), &knowledge.live, &|states| states.contains(state));
                if !knowledge.occupied.contains(&states) && candidates.iter().all(|set: &Set| set.states != states) {
                    candidates.push(Set { side, states });
                }
            }
        }
        candidates.sort_by_key(|set| set.states.len());
        for set in candidates {
            let is_empty = !self.space.occupies(0, &set.states);
            if !self.excludes(&knowledge.query(self.space, Goal::Probe, is_empty))? {
                return Ok(Some(Step::SplitOnSet(set)));
            }
        }
        Ok(None)
    }
}

/// Backward coverability, smallest multisets first: what leads to forbidden agents is forbidden too.
fn saturate(net: &Net, knowledge: &mut Knowledge) -> Vec<(RuleId, Multiset)> {
    let largest = 2 + net.protocol.rules.iter().map(|rule| rule.pre.len()).max().unwrap_or(0);
    let (mut steps, mut waiting) = (Vec::new(), knowledge.forbidden.clone());
    while let Some(at) =
        (0..waiting.len()).min_by_key(|&at| waiting[at].len()).filter(|_| steps.len() < MOST_BACKWARD_STEPS)
    {
        let target = waiting.swap_remove(at);
        for id in net.answering(Side::Trap, &target) {
            let before = net.rule(id).before(&target);
            if knowledge.live[id.index()] && before.len() <= largest && !knowledge.forbids(&before) {
                knowledge.forbid(net, before.clone());
                steps.push((id, target.clone()));
                waiting.push(before);
            }
        }
    }
    steps
}

struct Sequence {
    rules: Vec<RuleId>,
    whole: Rule,
}

/// The live rules, and what the agents of one rule can do among themselves in up to `longest` steps. Some protocols
/// make progress only by such detours.
fn sequences(net: &Net, knowledge: &Knowledge, longest: usize) -> Vec<Sequence> {
    let live = net.flagged(&knowledge.live);
    let mut found: Vec<_> = live.iter().map(|&id| Sequence { rules: vec![id], whole: net.rule(id).clone() }).collect();
    let mut next = 0;
    while next < found.len() && found[next].rules.len() < longest && found.len() < MOST_SEQUENCES {
        for &id in &live {
            let whole = found[next].whole.then(net.rule(id));
            let is_new =
                || found.iter().all(|known| (&known.whole.pre, &known.whole.post) != (&whole.pre, &whole.post));
            if whole.pre == found[next].whole.pre && whole.pre != whole.post && is_new() {
                found.push(Sequence { rules: [&found[next].rules[..], &[id]].concat(), whole });
            }
        }
        next += 1;
    }
    found
}
