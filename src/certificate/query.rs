//! What must be unreachable for a protocol's claim to hold.

use crate::model::{Formula, Linear, Multiset, Protocol, Relation, State, TooLarge, Variable};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    /// The predicate has this value, and some agent ends with the other.
    WrongOutput(bool),
    /// One input ends with a true agent, and ends with a false one.
    Disagreement,
    MissedGoal,
    Unsafe,
    Enabled,
    Reenabled,
    /// Asked by the search, and part of no proof.
    Probe,
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Goal::WrongOutput(true) => "a run that ends with a false agent although the predicate holds",
            Goal::WrongOutput(false) => "a run that ends with a true agent although the predicate does not hold",
            Goal::Disagreement => "one input that can end with a true agent and can end with a false agent",
            Goal::MissedGoal => "a run that ends outside the goal",
            Goal::Unsafe => "a reachable configuration that breaks the `always` formula",
            Goal::Enabled => "a configuration of a stage that enables a rule said to be disabled there",
            Goal::Reenabled => "a step within a stage that enables a finished layer again, or turns a right end wrong",
            Goal::Probe => "a configuration of some kind",
        })
    }
}

/// Asks for an admitted input and `ends` configurations that it reaches, which together satisfy the formula.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Query {
    pub goal: Goal,
    pub ends: usize,
    /// Whether those configurations are terminal.
    pub terminal: bool,
    /// Over the variables of [`Space`].
    pub formula: Formula,
}

/// Numbers the variables of a query: the input symbols, then the states once for each end.
#[derive(Clone, Copy)]
pub struct Space<'a> {
    protocol: &'a Protocol,
}

impl<'a> Space<'a> {
    pub fn of(protocol: &'a Protocol) -> Self {
        Self { protocol }
    }

    pub(crate) fn count(&self, end: usize, state: State) -> Variable {
        (self.protocol.inputs.len() + end * self.protocol.states.len() + state.index()) as Variable
    }

    fn at_least(&self, end: usize, state: State, count: u64) -> Formula {
        // Multisets are far too small for this to overflow.
        Formula::compare(
            Linear::variable(self.count(end, state)).shifted(-(count as i64)).unwrap_or_default(),
            Relation::AtLeast,
        )
    }

    pub fn covers(&self, end: usize, agents: &Multiset) -> Formula {
        Formula::and(agents.counts().map(|(state, count)| self.at_least(end, state, count)))
    }

    pub fn occupies(&self, end: usize, states: &[State]) -> Formula {
        Formula::or(states.iter().map(|&state| self.at_least(end, state, 1)))
    }

    pub fn has_output(&self, end: usize, output: bool) -> Formula {
        self.occupies(end, &self.protocol.states_with_output(output))
    }

    pub fn predicate(&self, value: bool) -> Formula {
        let predicate = self.protocol.predicate.as_ref().map_or(Formula::Constant(value), |it| it.plain().clone());
        if value { predicate } else { !predicate }
    }

    pub fn population_at_most(&self, agents: u64) -> Result<Formula, TooLarge> {
        let symbols = (0..self.protocol.inputs.len() as Variable).map(|symbol| (symbol, 1));
        let room = i64::try_from(agents).map_err(|_| TooLarge)? - self.protocol.leaders.len() as i64;
        Ok(Formula::compare(Linear::new(symbols, -room)?, Relation::AtMost))
    }

    fn breaks(&self, goal: &Formula) -> Result<Formula, TooLarge> {
        let states = self.protocol.state_ids().map(|state| self.count(0, state));
        Ok(!goal.renumbered(&states.chain(0..self.protocol.inputs.len() as Variable).collect::<Vec<_>>())?)
    }

    /// The ways in which one configuration can be a wrong end, leaving out values that the predicate is known not to have.
    pub fn wrong_ends(&self, predicate: Option<bool>) -> Result<Vec<(Goal, Formula)>, TooLarge> {
        let mut ways = Vec::new();
        for value in [true, false] {
            if self.protocol.predicate.is_some() && predicate != Some(!value) {
                ways.push((
                    Goal::WrongOutput(value),
                    Formula::and([self.predicate(value), self.has_output(0, !value)]),
                ));
            }
        }
        // What holds throughout the end of a run holds again and again.
        let goals = self.protocol.lasting().into_iter().chain(self.protocol.recurring());
        let goals: Vec<_> = goals.map(|goal| goal.plain().clone()).collect();
        if !goals.is_empty() {
            ways.push((Goal::MissedGoal, self.breaks(&Formula::and(goals))?));
        }
        Ok(ways)
    }

    /// The one `always eventually` formula, if nothing else is claimed of how runs end. A bottom component is then wrong only
    /// if all its configurations break the formula, so an argument about such a component may assume that they do.
    pub(crate) fn sole_recurring(&self) -> Option<&'a Formula> {
        let [goal] = self.protocol.recurring() else { return None };
        (self.protocol.lasting().is_none() && !self.protocol.claims_consensus()).then(|| goal.plain())
    }

    /// What holds throughout a wrong bottom component. To assume less is always sound.
    pub(super) fn throughout(&self) -> Formula {
        self.sole_recurring().and_then(|goal| self.breaks(goal).ok()).unwrap_or(Formula::Constant(true))
    }

    /// Whether well-specification is claimed on its own. A predicate implies it.
    pub fn needs_disagreement(&self) -> bool {
        self.protocol.predicate.is_none() && self.protocol.claims_consensus()
    }

    /// The two ends may be one configuration, so this also catches agents that disagree.
    pub fn disagreement(&self) -> Query {
        let formula = Formula::and([self.has_output(0, true), self.has_output(1, false)]);
        Query { goal: Goal::Disagreement, ends: 2, terminal: true, formula }
    }

    /// The obligations of a protocol whose fair runs all reach a terminal configuration.
    pub fn terminal_queries(&self) -> Result<Vec<Query>, TooLarge> {
        let single =
            self.wrong_ends(None)?.into_iter().map(|(goal, formula)| Query { goal, ends: 1, terminal: true, formula });
        Ok(single.chain(self.needs_disagreement().then(|| self.disagreement())).collect())
    }

    pub fn safety_query(&self) -> Result<Option<Query>, TooLarge> {
        let query =
            |goal: &Formula| Ok(Query { goal: Goal::Unsafe, ends: 1, terminal: false, formula: self.breaks(goal)? });
        self.protocol.always.as_ref().map(|goal| query(goal.plain())).transpose()
    }
}
