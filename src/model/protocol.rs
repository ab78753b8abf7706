//! A population protocol and what is claimed of it.

use super::Order;
use super::{Condition, Configuration, Multiset, State, States, TooLarge};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

/// A position in [`Protocol::rules`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(transparent)]
pub struct RuleId(pub u32);

impl RuleId {
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The non-zero changes that a rule makes to the counts, sorted by state.
pub type Effect = SmallVec<[(State, i32); 4]>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    pub pre: Multiset,
    pub post: Multiset,
    /// `pre` in the order in which it was written.
    pub left: States,
    /// `post` in the order in which it was written.
    pub right: States,
    pub name: Option<Box<str>>,
    /// The source line, from 1, or 0 for a rule that has none.
    pub line: u32,
}

impl Rule {
    pub fn new(left: States, right: States) -> Self {
        let pre = left.iter().copied().collect();
        let post = right.iter().copied().collect();
        Self { pre, post, left, right, name: None, line: 0 }
    }

    pub fn effect(&self) -> Effect {
        let mut pre = &self.pre[..];
        let mut post = &self.post[..];
        let mut effect = Effect::new();
        while let Some(&state) = pre.first().into_iter().chain(post.first()).min() {
            let run = |agents: &[State]| agents.iter().take_while(|&&other| other == state).count();
            let lost = run(pre);
            let gained = run(post);
            if lost != gained {
                effect.push((state, gained as i32 - lost as i32));
            }
            pre = &pre[lost..];
            post = &post[gained..];
        }
        effect
    }

    /// How much the rule changes the weighted sum of the agents.
    pub fn change(&self, weights: &[i64]) -> i128 {
        let weigh = |agents: &Multiset| agents.iter().map(|state| i128::from(weights[state.index()])).sum::<i128>();
        weigh(&self.post) - weigh(&self.pre)
    }

    /// The fewest agents that enable this rule and cover `target` once it has fired.
    pub fn before(&self, target: &Multiset) -> Multiset {
        self.pre.plus(&target.minus(&self.post))
    }

    /// This rule and then the other, as one.
    pub fn then(&self, other: &Rule) -> Rule {
        let post = other.post.plus(&self.post.minus(&other.pre));
        Rule::new(self.before(&other.pre)[..].into(), post[..].into())
    }
}

/// Collects rules, keeping those that are neither silent nor repeated.
#[derive(Default)]
pub struct RuleSet {
    pub rules: Vec<Rule>,
    seen: hashbrown::HashTable<(u32, u32)>,
}

fn hash_of(rule: &Rule) -> u32 {
    use std::hash::BuildHasher;
    rustc_hash::FxBuildHasher.hash_one((&rule.pre, &rule.post)) as u32
}

fn wide(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl RuleSet {
    fn position(&self, rule: &Rule, hash: u32) -> Option<usize> {
        let same = |&(_, at): &(u32, u32)| {
            let earlier = &self.rules[at as usize];
            earlier.pre == rule.pre && earlier.post == rule.post
        };
        self.seen.find(wide(hash), same).map(|entry| entry.1 as usize)
    }

    /// The same rule, with its agents in any order.
    pub(crate) fn find(&self, rule: &Rule) -> Option<&Rule> {
        self.position(rule, hash_of(rule)).map(|at| &self.rules[at])
    }

    /// Returns the earlier rule if this one repeats it.
    pub fn add(&mut self, rule: Rule) -> Option<&Rule> {
        if rule.pre == rule.post {
            return None;
        }
        let hash = hash_of(&rule);
        if let Some(at) = self.position(&rule, hash) {
            return Some(&self.rules[at]);
        }
        self.seen.insert_unique(wide(hash), (hash, self.rules.len() as u32), |entry| wide(entry.0));
        self.rules.push(rule);
        None
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct StateInfo {
    pub name: String,
    pub output: bool,
    pub color: Option<String>,
    pub size: Option<f64>,
}

/// A letter of the input alphabet, with the state in which its agents start.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub name: String,
    pub state: State,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Protocol {
    pub title: String,
    pub description: String,
    pub states: Vec<StateInfo>,
    /// Distinct and non-silent, each with equally many agents on both sides.
    pub rules: Vec<Rule>,
    pub inputs: Vec<Symbol>,
    /// Agents that are present whatever the input.
    pub leaders: Multiset,
    /// Over the input symbols.
    pub precondition: Option<Condition>,
    /// Over the input symbols.
    pub predicate: Option<Condition>,
    /// What must hold for good from some point of every fair run. Its variables are the states, and then the input
    /// symbols. It also carries the goals of [`Protocol::recurring`], and with only those its own formula is `true`.
    pub eventually: Option<Condition>,
    /// What must hold in every reachable configuration, over the same variables.
    pub always: Option<Condition>,
}

impl Protocol {
    pub fn state_ids(&self) -> impl Iterator<Item = State> + Clone + use<> {
        (0..self.states.len() as u32).map(State)
    }

    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + Clone + use<> {
        (0..self.rules.len() as u32).map(RuleId)
    }

    #[inline(always)]
    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.index()]
    }

    pub fn name(&self, state: State) -> &str {
        &self.states[state.index()].name
    }

    pub fn output(&self, state: State) -> bool {
        self.states[state.index()].output
    }

    pub fn states_by_name(&self) -> FxHashMap<&str, State> {
        self.state_ids().map(|state| (self.name(state), state)).collect()
    }

    pub fn states_with_output(&self, output: bool) -> Vec<State> {
        self.state_ids().filter(|&state| self.output(state) == output).collect()
    }

    /// The states in which an agent can start, possibly with repeats.
    pub fn starting_states(&self) -> impl Iterator<Item = State> + '_ {
        self.inputs.iter().map(|symbol| symbol.state).chain(self.leaders.iter().copied())
    }

    /// The numbers of agents that rules have, in ascending order.
    pub(crate) fn arities(&self) -> Vec<usize> {
        let mut sizes: Vec<_> = self.rules.iter().map(|rule| rule.pre.len()).collect();
        sizes.order();
        sizes.dedup();
        sizes
    }

    /// Whether agents must agree on an output. Goals take the place of outputs unless there is a predicate too.
    pub fn claims_consensus(&self) -> bool {
        self.predicate.is_some() || !self.has_goals()
    }

    pub(crate) fn has_goals(&self) -> bool {
        self.eventually.is_some() || self.always.is_some()
    }

    /// The formula of `eventually always`.
    pub(crate) fn lasting(&self) -> Option<&Condition> {
        self.eventually.as_ref().filter(|goal| !goal.is_blank())
    }

    /// The formulas of `always eventually`, each of which every fair run must meet again and again.
    pub fn recurring(&self) -> &[Condition] {
        self.eventually.as_ref().map_or(&[], Condition::recurring)
    }

    /// Whether anything is claimed of how runs end.
    pub fn claims_endings(&self) -> bool {
        self.claims_consensus() || self.lasting().is_some() || !self.recurring().is_empty()
    }

    /// Whether a goal depends on the input, besides the configuration.
    pub fn goal_names_input(&self, goal: &Condition) -> bool {
        let mut names_input = false;
        goal.plain().for_each_atom(&mut |linear, _| {
            names_input |= linear.terms().last().is_some_and(|term| term.0 as usize >= self.states.len());
        });
        names_input || goal.recurring().iter().any(|goal| self.goal_names_input(goal))
    }

    pub(crate) fn some_goal_names_input(&self) -> bool {
        self.always.iter().chain(&self.eventually).any(|goal| self.goal_names_input(goal))
    }

    /// The agents of an input, which is a count for each symbol, with the leaders.
    pub fn population(&self, input: &[u64]) -> u64 {
        input.iter().fold(self.leaders.len() as u64, |sum, &count| sum.saturating_add(count))
    }

    /// Whether the input makes at least two agents and meets the precondition.
    pub fn admits(&self, input: &[u64]) -> Result<bool, TooLarge> {
        Ok(self.population(input) >= 2 && self.precondition.as_ref().map_or(Ok(true), |pre| pre.holds(input))?)
    }

    pub fn initial(&self, input: &[u64]) -> Configuration {
        let mut counts = vec![0; self.states.len()];
        self.inputs.iter().zip(input).for_each(|(symbol, count)| counts[symbol.state.index()] += count);
        self.leaders.iter().for_each(|state| counts[state.index()] += 1);
        Configuration(counts)
    }

    /// The output on which all agents agree, if they do.
    pub fn consensus(&self, configuration: &Configuration) -> Option<bool> {
        let mut outputs = configuration.occupied().map(|(state, _)| self.output(state));
        let first = outputs.next()?;
        outputs.all(|output| output == first).then_some(first)
    }
}
