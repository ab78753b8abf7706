//! How many agents are in each state.

use super::{Multiset, Rule, State};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Configuration(pub Vec<u64>);

impl std::ops::Index<State> for Configuration {
    type Output = u64;

    #[inline(always)]
    fn index(&self, state: State) -> &u64 {
        &self.0[state.index()]
    }
}

impl Configuration {
    pub fn agents(&self) -> u64 {
        self.0.iter().sum()
    }

    /// The occupied states with their counts.
    pub fn occupied(&self) -> impl Iterator<Item = (State, u64)> + '_ {
        (0..).map(State).zip(self.0.iter().copied()).filter(|&(_, count)| count > 0)
    }

    pub fn covers(&self, agents: &Multiset) -> bool {
        agents.counts().all(|(state, count)| self[state] >= count)
    }

    /// Fires the rule if it is enabled, and tells whether it was.
    #[must_use]
    pub fn fire(&mut self, rule: &Rule) -> bool {
        let enabled = self.covers(&rule.pre);
        if enabled {
            rule.pre.iter().for_each(|state| self.0[state.index()] -= 1);
            rule.post.iter().for_each(|state| self.0[state.index()] += 1);
        }
        enabled
    }
}
