//! A protocol's goals, as tests on a configuration.

use crate::model::{Condition, Configuration, Protocol, TooLarge};

/// The goals for the runs from one input, or from all inputs at once.
#[derive(Clone, Copy)]
pub(crate) struct Goals<'a> {
    pub always: Option<&'a Condition>,
    pub eventually: Option<&'a Condition>,
    input: &'a [u64],
}

impl<'a> Goals<'a> {
    pub fn on(protocol: &'a Protocol, input: &'a [u64]) -> Self {
        Self { always: protocol.always.as_ref(), eventually: protocol.eventually.as_ref(), input }
    }

    /// Only the goals that do not name the input.
    pub fn on_any_input(protocol: &'a Protocol) -> Self {
        let plain = |goal: &'a Option<Condition>| goal.as_ref().filter(|goal| !protocol.goal_names_input(goal));
        Self { always: plain(&protocol.always), eventually: plain(&protocol.eventually), input: &[] }
    }

    pub fn size(self) -> usize {
        self.always.into_iter().chain(self.eventually).map(|goal| goal.plain().size()).sum()
    }

    pub fn is_unsafe(self, configuration: impl FnOnce() -> Configuration) -> Result<bool, TooLarge> {
        self.breaks(self.always, configuration)
    }

    pub fn is_missed(self, configuration: impl FnOnce() -> Configuration) -> Result<bool, TooLarge> {
        self.breaks(self.eventually, configuration)
    }

    fn breaks(self, goal: Option<&Condition>, configuration: impl FnOnce() -> Configuration) -> Result<bool, TooLarge> {
        let Some(goal) = goal else { return Ok(false) };
        let Configuration(mut values) = configuration();
        values.extend_from_slice(self.input);
        goal.holds(&values).map(|holds| !holds)
    }
}
