//! Checks a stage graph.
//!
//! A fair run ends in a bottom strongly connected component, and visits all of it for ever. A stage is what is known of
//! *every* configuration of that component, and each step derives more such knowledge.

use super::format::{check_rules, check_states};
use super::lowest::turning_wrong;
use super::{Checked, Goal, LowestPoint, Query, Rejection, Space, Stage, Step, Weights, require};
use crate::model::{Basis, Configuration, Formula, Multiset, Net, Order, RuleId, Side, State};

pub(crate) const LONGEST_SEQUENCE: usize = 100;

#[derive(Clone, Debug, PartialEq)]
pub struct Knowledge {
    /// The rules that are not known to be dead.
    pub live: Vec<bool>,
    /// No configuration covers one of these, and none of these covers another.
    pub forbidden: Vec<Multiset>,
    /// Every configuration has an agent in each of these sets.
    pub occupied: Vec<Vec<State>>,
    /// The value of the predicate on the input.
    pub predicate: Option<bool>,
}

impl Knowledge {
    pub fn new(live: &[bool]) -> Self {
        Self { live: live.to_vec(), forbidden: Vec::new(), occupied: Vec::new(), predicate: None }
    }

    pub fn forbids(&self, agents: &Multiset) -> bool {
        self.forbidden.iter().any(|forbidden| agents.covers(forbidden))
    }

    pub fn forbid(&mut self, net: &Net, agents: Multiset) {
        let Some(&first) = agents.first().filter(|_| !self.forbids(&agents)) else { return };
        for &id in net.consumers(first) {
            self.live[id.index()] &= !net.rule(id).pre.covers(&agents);
        }
        self.forbidden.retain(|larger| !larger.covers(&agents));
        self.forbidden.push(agents);
    }

    /// Whether a configuration has the shape that the stage describes.
    pub fn admits(&self, configuration: &Configuration) -> bool {
        !self.forbidden.iter().any(|agents| configuration.covers(agents))
            && self.occupied.iter().all(|set| set.iter().any(|&state| configuration[state] > 0))
    }

    pub fn formula(&self, space: Space, end: usize) -> Formula {
        let forbidden = self.forbidden.iter().map(|agents| !space.covers(end, agents));
        let occupied = self.occupied.iter().map(|set| space.occupies(end, set));
        Formula::and(forbidden.chain(occupied).chain(self.predicate.map(|value| space.predicate(value))))
    }

    /// Asks for a configuration of the stage that also satisfies `extra`.
    pub fn query(&self, space: Space, goal: Goal, extra: Formula) -> Query {
        Query {
            goal,
            ends: 1,
            terminal: false,
            formula: Formula::and([self.formula(space, 0), space.throughout(), extra]),
        }
    }

    /// Asks for a configuration of the stage that enables one of the rules.
    pub fn enabled(&self, net: &Net, rules: &[RuleId]) -> Query {
        let space = Space::of(net.protocol);
        self.query(space, Goal::Enabled, Formula::or(rules.iter().map(|&id| space.covers(0, &net.rule(id).pre))))
    }

    /// Like [`Self::forbid`] for each, without comparing all with all.
    pub(crate) fn forbidding(&self, net: &Net, needs: &[Multiset]) -> Knowledge {
        let mut forbidden = [&self.forbidden, needs].concat();
        forbidden.order_by_key(|agents| agents.len());
        let mut basis = Basis::default();
        forbidden.retain(|agents| basis.insert(agents));
        let is_live = |id: RuleId| self.live[id.index()] && basis.covered_by(&net.rule(id).pre).is_none();
        Knowledge {
            live: net.protocol.rule_ids().map(is_live).collect(),
            forbidden,
            occupied: self.occupied.clone(),
            predicate: self.predicate,
        }
    }

    /// What is known of the configurations of the stage that enable none of the sequences.
    pub(crate) fn at_lowest(&self, net: &Net, sequences: &[Vec<RuleId>], ranking: &Weights) -> Checked<Knowledge> {
        Ok(self.forbidding(net, &needs_of_lowering(net, sequences, ranking)?))
    }

    /// Asks for a configuration of the stage that covers none of the multisets, but does after one more step.
    pub fn reenabled(&self, net: &Net, needs: &[Multiset]) -> Query {
        let space = Space::of(net.protocol);
        let finished = self.forbidding(net, needs);
        let mut waking = Vec::new();
        for agents in needs {
            let steps = net.answering(Side::Trap, agents).into_iter().filter(|id| finished.live[id.index()]);
            waking.extend(steps.map(|id| net.rule(id).before(agents)).filter(|before| !finished.forbids(before)));
        }
        waking.order();
        waking.dedup();
        finished.query(space, Goal::Reenabled, Formula::or(waking.iter().map(|agents| space.covers(0, agents))))
    }

    /// The wrong ends that a final stage must not hold.
    pub fn wrong_ends(&self, space: Space) -> Checked<Vec<Query>> {
        Ok(space
            .wrong_ends(self.predicate)?
            .into_iter()
            .map(|(goal, formula)| self.query(space, goal, formula))
            .collect())
    }

    /// Checks a step, and returns what is known after it, with the obligation that it leaves.
    pub fn after(&self, net: &Net, step: &Step) -> Checked<(Vec<Knowledge>, Option<Query>)> {
        let without = |rules: &[RuleId]| {
            vec![self.forbidding(net, &rules.iter().map(|&id| net.rule(id).pre.clone()).collect::<Vec<_>>())]
        };
        Ok(match step {
            Step::End => (Vec::new(), None),
            Step::Disabled(rules) => {
                check_rules(net.protocol, rules)?;
                (without(rules), Some(self.enabled(net, rules)))
            }
            // Every step within the component lies on a cycle, and a cycle cannot lower what nothing raises.
            Step::Ranking(weights) => {
                let weights = weights.dense(net.protocol)?;
                let mut rules = net.flagged(&self.live);
                require(rules.iter().all(|&id| net.rule(id).change(&weights) <= 0), || {
                    "A live rule raises a stage's ranking.".into()
                })?;
                rules.retain(|&id| net.rule(id).change(&weights) < 0);
                (without(&rules), None)
            }
            // Firing only these sequences leads to a configuration that enables none, and the whole component follows from it.
            Step::Layer { sequences, ranking } => {
                let needs = needs_of_lowering(net, sequences, ranking)?;
                (vec![self.forbidding(net, &needs)], Some(self.reenabled(net, &needs)))
            }
            Step::SplitOnPredicate => {
                require(net.protocol.predicate.is_some(), || {
                    "It splits on the predicate, but the protocol has none.".into()
                })?;
                ([true, false].map(|value| Knowledge { predicate: Some(value), ..self.clone() }).into(), None)
            }
            // A trap or siphon changes in one direction only, so within a component it does not change at all.
            Step::SplitOnSet(set) => {
                check_states(net.protocol, &set.states)?;
                let closed = net.breaking(set.side, &set.states).iter().all(|id| !self.live[id.index()]);
                require(closed, || "It splits on a set that is no trap or siphon of the live rules.".into())?;
                let mut occupied = self.clone();
                let mut empty = self.clone();
                occupied.occupied.push(set.states.clone());
                set.states.iter().for_each(|&state| empty.forbid(net, [state].into_iter().collect()));
                (vec![occupied, empty], None)
            }
        })
    }
}

/// Checks that each sequence lowers the ranking, and returns the agents that enable it.
fn needs_of_lowering(net: &Net, sequences: &[Vec<RuleId>], ranking: &Weights) -> Checked<Vec<Multiset>> {
    let ranking = ranking.dense(net.protocol)?;
    let needs = |sequence: &Vec<RuleId>| {
        check_rules(net.protocol, sequence)?;
        require(sequence.len() <= LONGEST_SEQUENCE, || "A sequence of rules is too long.".into())?;
        let whole = sequence.iter().map(|&id| net.rule(id).clone()).reduce(|first, second| first.then(&second));
        let lowering = whole.filter(|whole| whole.change(&ranking) < 0);
        lowering
            .map(|whole| whole.pre)
            .ok_or_else(|| Rejection::Invalid("A sequence does not lower its ranking.".into()))
    };
    sequences.iter().map(needs).collect()
}

/// Checks every step. Returns what is known in each stage, and the obligations of the steps.
pub fn replay_stages(net: &Net, live: &[bool], stages: &[Stage]) -> Checked<(Vec<Knowledge>, Vec<Query>)> {
    require(!stages.is_empty(), || "Its stage graph is empty.".into())?;
    let mut pending = vec![None; stages.len()];
    pending[0] = Some(Knowledge::new(live));
    let mut known = Vec::new();
    let mut queries = Vec::new();
    for (at, stage) in stages.iter().enumerate() {
        let mut knowledge =
            pending[at].take().ok_or_else(|| Rejection::Invalid(format!("No stage leads to stage {at}.")))?;
        for (id, agents) in &stage.backward {
            check_rules(net.protocol, &[*id])?;
            let exists = agents.iter().all(|state| state.index() < net.protocol.states.len());
            require(exists && knowledge.forbids(agents), || {
                format!("Stage {at} steps back from agents that it does not forbid.")
            })?;
            knowledge.forbid(net, net.rule(*id).before(agents));
        }
        let (successors, query) = knowledge.after(net, &stage.step)?;
        require(successors.len() == stage.next.len(), || format!("Stage {at} has the wrong number of successors."))?;
        for (successor, &next) in successors.into_iter().zip(&stage.next) {
            let is_free = next > at && pending.get(next).is_some_and(Option::is_none);
            require(is_free, || format!("Stage {at} must lead to later stages that nothing else leads to."))?;
            pending[next] = Some(successor);
        }
        queries.extend(query);
        known.push(knowledge);
    }
    Ok((known, queries))
}

pub(super) fn obligations(
    net: &Net,
    live: &[bool],
    stages: &[Stage],
    lowest_points: &[LowestPoint],
) -> Checked<Vec<Query>> {
    let (known, mut queries) = replay_stages(net, live, stages)?;
    let is_final = |at: usize| stages.get(at).is_some_and(|stage| stage.step == Step::End);
    let is_placed =
        lowest_points.is_sorted_by(|a, b| a.stage < b.stage) && lowest_points.iter().all(|it| is_final(it.stage));
    require(is_placed, || "Lowest points must belong to final stages, in ascending order.".into())?;

    let space = Space::of(net.protocol);
    let mut finals = Vec::new();
    for (at, mut knowledge) in known.into_iter().enumerate().filter(|entry| is_final(entry.0)) {
        if let Some(LowestPoint { sequences, ranking, .. }) = lowest_points.iter().find(|it| it.stage == at) {
            queries.push(turning_wrong(net, &knowledge)?);
            knowledge = knowledge.at_lowest(net, sequences, ranking)?;
        }
        queries.extend(knowledge.wrong_ends(space)?);
        finals.push(knowledge);
    }
    if space.needs_disagreement() {
        let query = space.disagreement();
        let is_final = |end| Formula::or(finals.iter().map(|knowledge| knowledge.formula(space, end)));
        queries.push(Query {
            terminal: false,
            formula: Formula::and([query.formula, is_final(0), is_final(1)]),
            ..query
        });
    }
    Ok(queries)
}
