//! A protocol's goals, as tests on a configuration.

use super::Graph;
use crate::model::{Condition, Configuration, Protocol, TooLarge};

/// The goals for the runs from one input, or from all inputs at once.
#[derive(Clone, Copy)]
pub(crate) struct Goals<'a> {
    pub always: Option<&'a Condition>,
    pub eventually: Option<&'a Condition>,
    pub recurring: &'a [Condition],
    input: &'a [u64],
}

impl<'a> Goals<'a> {
    pub fn on(protocol: &'a Protocol, input: &'a [u64]) -> Self {
        Self {
            always: protocol.always.as_ref(),
            eventually: protocol.lasting(),
            recurring: protocol.recurring(),
            input,
        }
    }

    /// Only the goals that do not name the input.
    pub fn on_any_input(protocol: &'a Protocol) -> Self {
        let is_plain = |goal: &Option<Condition>| goal.iter().all(|goal| !protocol.goal_names_input(goal));
        let goals = Self::on(protocol, &[]);
        let goals = if is_plain(&protocol.always) { goals } else { Self { always: None, ..goals } };
        if is_plain(&protocol.eventually) { goals } else { Self { eventually: None, recurring: &[], ..goals } }
    }

    pub fn size(self) -> usize {
        self.always.into_iter().chain(self.eventually).chain(self.recurring).map(|goal| goal.plain().size()).sum()
    }

    /// The position of an `always eventually` formula that holds in none of the nodes, if there is one.
    pub fn unmet_within(
        self,
        graph: &Graph,
        nodes: impl Iterator<Item = u32> + Clone,
    ) -> Result<Option<usize>, TooLarge> {
        for (at, goal) in self.recurring.iter().enumerate() {
            let mut breaking = nodes.clone().map(|node| self.breaks(Some(goal), || graph.configuration(node)));
            if breaking.find(|breaks| *breaks != Ok(true)).transpose()?.is_none() {
                return Ok(Some(at));
            }
        }
        Ok(None)
    }

    pub fn is_unsafe(self, configuration: impl FnOnce() -> Configuration) -> Result<bool, TooLarge> {
        self.breaks(self.always, configuration)
    }

    pub fn is_missed(self, configuration: impl FnOnce() -> Configuration) -> Result<bool, TooLarge> {
        self.breaks(self.eventually, configuration)
    }

    pub fn breaks(
        self,
        goal: Option<&Condition>,
        configuration: impl FnOnce() -> Configuration,
    ) -> Result<bool, TooLarge> {
        let Some(goal) = goal else { return Ok(false) };
        let Configuration(mut values) = configuration();
        values.extend_from_slice(self.input);
        goal.holds(&values).map(|holds| !holds)
    }
}
