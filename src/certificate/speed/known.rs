//! What holds of every configuration from some point of a run on, for as long as the run stays in the case at hand.

use crate::certificate::format::check_states;
use crate::certificate::{Checked, Set, Weights, require};
use crate::model::{Fraction, Multiset, Net, Order, Rule, RuleId, Side, State};
use rustc_hash::FxHashSet;

/// Groups of agents, arranged for asking whether a few agents hold one.
#[derive(Clone, Default)]
pub(crate) struct Groups {
    /// A single agent stands beside `NOBODY`.
    small: FxHashSet<[State; 2]>,
    large: Vec<Multiset>,
}

const NOBODY: State = State(u32::MAX);
/// The multisets that are looked at for a way to undo one rule.
const MOST_DETOURS: usize = 30;

impl<'m> FromIterator<&'m Multiset> for Groups {
    fn from_iter<I: IntoIterator<Item = &'m Multiset>>(all: I) -> Self {
        let mut groups = Self::default();
        all.into_iter().for_each(|group| groups.insert(group));
        groups
    }
}

impl Groups {
    pub fn insert(&mut self, group: &[State]) {
        match *group {
            [only] => _ = self.small.insert([only, NOBODY]),
            [first, second] => _ = self.small.insert([first.min(second), first.max(second)]),
            _ => self.large.push(group.iter().copied().collect()),
        }
    }

    /// In a fixed order.
    pub(super) fn members(&self) -> Vec<Multiset> {
        let small = self.small.iter().map(|pair| pair.iter().copied().filter(|&state| state != NOBODY).collect());
        let mut members: Vec<_> = small.chain(self.large.iter().cloned()).collect();
        members.order();
        members
    }

    pub fn has_one(&self, state: State) -> bool {
        self.small.contains(&[state, NOBODY])
    }

    /// Whether two agents in these states hold a group.
    pub fn within_pair(&self, one: State, other: State) -> bool {
        self.small.contains(&[one.min(other), one.max(other)]) || self.has_one(one) || self.has_one(other)
    }

    pub fn within(&self, agents: &Multiset) -> bool {
        let starts_group = |(at, &first): (usize, &State)| {
            self.has_one(first) || agents[at + 1..].iter().any(|&second| self.small.contains(&[first, second]))
        };
        agents.iter().enumerate().any(starts_group) || self.large.iter().any(|group| agents.covers(group))
    }
}

#[derive(Clone)]
pub(crate) struct Known<'n> {
    pub net: &'n Net<'n>,
    /// For each rule, its probability or its rate.
    pub chances: &'n [Option<Fraction>],
    /// No configuration holds one of these.
    pub apart: Groups,
    /// The rules whose left side may occur.
    pub live: Vec<RuleId>,
    /// Traps that are empty. A rule that enters one ends the case, and so counts as progress whatever else it does.
    exits: Vec<bool>,
    /// Each of these sets has an agent.
    pub occupied: Vec<Vec<State>>,
    /// Each of these weighted counts is at least 0.
    pub signs: Vec<Vec<i64>>,
    /// The value of the predicate on the input.
    pub predicate: Option<bool>,
}

impl<'n> Known<'n> {
    /// Checks that no input has one of the groups, and that no step makes one.
    pub fn at_start(net: &'n Net<'n>, chances: &'n [Option<Fraction>], apart: &[Multiset]) -> Checked<Self> {
        let protocol = net.protocol;
        let exits = vec![false; net.protocol.states.len()];
        let mut known = Self {
            net,
            apart: Groups::default(),
            live: protocol.rule_ids().collect(),
            exits,
            occupied: Vec::new(),
            signs: Vec::new(),
            chances,
            predicate: None,
        };
        known.check_groups(apart)?;

        let inputs: FxHashSet<_> = protocol.inputs.iter().map(|symbol| symbol.state).collect();
        let is_initial = |group: &Multiset| group.minus(&protocol.leaders).iter().all(|state| inputs.contains(state));
        require(!apart.iter().any(is_initial), || "An input has agents that it says never occur together.".into())?;
        require(known.returning(apart).is_empty(), || "A rule brings together agents that it says never meet.".into())?;
        known.keep_apart(apart);
        Ok(known)
    }

    pub(super) fn check_groups(&self, groups: &[Multiset]) -> Checked {
        let fits = |group: &Multiset| group.last().is_some_and(|last| last.index() < self.exits.len());
        require(groups.iter().all(fits), || "A group of agents is empty, or has a state that does not exist.".into())
    }

    pub fn is_exit(&self, rule: &Rule) -> bool {
        rule.post.iter().any(|state| self.exits[state.index()])
    }

    /// The live rules that stay within the case.
    pub fn staying(&self) -> impl Iterator<Item = &'n Rule> + '_ {
        self.live.iter().map(|&id| self.net.rule(id)).filter(|rule| !self.is_exit(rule))
    }

    /// The positions of the groups that a step can bring together, from a configuration that holds none of them.
    pub fn returning(&self, groups: &[Multiset]) -> Vec<usize> {
        let all: Groups = groups.iter().collect();
        let mut holding = vec![Vec::new(); self.exits.len()];
        for (at, group) in groups.iter().enumerate() {
            group.counts().for_each(|(state, _)| holding[state.index()].push(at));
        }

        let mut returns = vec![false; groups.len()];
        for rule in self.staying().filter(|rule| !all.within(&rule.pre)) {
            let gained = rule.effect().into_iter().filter(|change| change.1 > 0);
            for &at in gained.flat_map(|(state, _)| &holding[state.index()]) {
                let before = rule.before(&groups[at]);
                returns[at] |= !all.within(&before) && !self.apart.within(&before);
            }
        }
        (0..groups.len()).filter(|&at| returns[at]).collect()
    }

    pub fn keep_apart(&mut self, groups: &[Multiset]) {
        groups.iter().for_each(|group| self.apart.insert(group));
        // A state cannot occur if it occurs with no state of an occupied set.
        while let Some(state) = self.net.protocol.state_ids().find(|&state| {
            !self.apart.has_one(state)
                && self.occupied.iter().any(|set| self.all_others(set, state, |it| self.apart.within_pair(it, state)))
        }) {
            self.apart.insert(&[state]);
        }
        self.live.retain(|&id| !self.apart.within(&self.net.rule(id).pre));
    }

    /// Whether the set's agent is another one than any in the state, and passes a test whichever state it has.
    pub(super) fn all_others(&self, set: &[State], state: State, passes: impl Fn(State) -> bool) -> bool {
        set.iter().all(|&other| other != state && passes(other))
    }

    /// What is known while the set is occupied, and while it is empty.
    pub fn split(&self, Set { side, states }: &Set) -> Checked<[Self; 2]> {
        check_states(self.net.protocol, states)?;
        let meets = |agents: &Multiset| agents.iter().any(|state| states.binary_search(state).is_ok());
        let is_closed = self.staying().all(|rule| !meets(side.trigger(rule)) || meets(side.answer(rule)));
        require(is_closed, || "It splits on a set that is no trap or siphon of the live rules.".into())?;

        let mut occupied = self.clone();
        let mut empty = self.clone();
        occupied.occupied.push(states.clone());
        occupied.keep_apart(&[]);
        states.iter().for_each(|state| empty.exits[state.index()] |= *side == Side::Trap);
        empty.keep_apart(&states.iter().map(|&state| [state].into_iter().collect()).collect::<Vec<_>>());
        Ok([occupied, empty])
    }

    pub fn split_on_sign(&self, weights: &Weights) -> Checked<[Self; 2]> {
        let weights = weights.dense(self.net.protocol)?;
        require(self.staying().all(|rule| rule.change(&weights) == 0), || {
            "A live rule changes a sum that it splits on.".into()
        })?;
        Ok([1, -1].map(|sign| {
            let mut known = self.clone();
            known.signs.push(weights.iter().map(|weight| sign * weight).collect());
            known
        }))
    }

    pub fn split_on_predicate(&self) -> Checked<[Self; 2]> {
        require(self.net.protocol.predicate.is_some(), || {
            "It splits on the predicate, but the protocol has none.".into()
        })?;
        Ok([true, false].map(|value| Self { predicate: Some(value), ..self.clone() }))
    }

    /// Whether the agents that each live rule leaves can undo it among themselves. The run is then in a bottom component.
    fn is_reversible(&self) -> bool {
        let is_undone = |rule: &Rule| {
            let mut seen = vec![rule.post.clone()];
            for at in 0..MOST_DETOURS {
                let Some(agents) = seen.get(at).cloned() else { break };
                let is_back = self.net.enables_any(&agents, |id| {
                    let next = agents.minus(&self.net.rule(id).pre).plus(&self.net.rule(id).post);
                    let is_back = next == rule.pre;
                    seen.extend((!seen.contains(&next)).then_some(next));
                    is_back
                });
                if is_back {
                    return true;
                }
            }
            false
        };
        let is_trap =
            |set: &Vec<State>| self.net.breaking(Side::Trap, set).iter().all(|id| self.live.binary_search(id).is_err());
        self.live.iter().map(|&id| self.net.rule(id)).all(|rule| !self.is_exit(rule) && is_undone(rule))
            && self.occupied.iter().all(is_trap)
    }

    /// The states that may occur.
    pub fn possible(&self) -> impl Iterator<Item = State> + '_ {
        self.net.protocol.state_ids().filter(|&state| !self.apart.has_one(state))
    }

    /// Whether the run is in a bottom component, or no agent will ever have one of the two outputs.
    pub fn is_stable(&self) -> bool {
        let protocol = self.net.protocol;
        let never_says = |output: bool| {
            // The case at hand may end, so this goes by all rules.
            let gone: Vec<_> = protocol.state_ids().filter(|&state| self.apart.has_one(state)).collect();
            let siphon = || self.net.largest(Side::Siphon, &gone, &self.net.all_except(&[]));
            self.possible().all(|state| protocol.output(state) != output) && {
                let siphon = siphon();
                protocol.states_with_output(output).iter().all(|state| siphon.binary_search(state).is_ok())
            }
        };
        let has_goals = protocol.has_goals();
        self.is_reversible() || !has_goals && (never_says(true) || never_says(false))
    }
}
