//! A configuration that the flock starts from in place of an input, with the steps that it then takes.

use crate::model::{Configuration, Protocol, RuleId};
use crate::report::{BreakingStep, Failing, NextStep};

#[derive(Clone, PartialEq)]
pub struct Scene {
    pub start: Configuration,
    /// Without any, the agents meet as they will.
    pub script: Option<Vec<RuleId>>,
    pub caption: &'static str,
}

/// `None` if a name is none of the protocol's.
fn configuration(protocol: &Protocol, counts: &[(String, u64)]) -> Option<Configuration> {
    let states = protocol.states_by_name();
    let mut configuration = Configuration(vec![0; protocol.states.len()]);
    for (name, count) in counts {
        configuration.0[states.get(name.as_str())?.index()] = *count;
    }
    Some(configuration)
}

impl Scene {
    fn new(start: Configuration, script: Option<Vec<RuleId>>, caption: &'static str) -> Option<Self> {
        (start.agents() <= super::MOST_AGENTS).then_some(Self { start, script, caption })
    }

    pub fn of_gap(protocol: &Protocol, gap: &NextStep) -> Option<Self> {
        let caption = match gap.is_reached {
            Some(true) => "The proof could not show that runs leave this for good. Why do they?",
            _ => "The proof could not rule this out. Why can it not occur?",
        };
        Self::new(configuration(protocol, &gap.configuration)?, None, caption)
    }

    pub fn of_step(protocol: &Protocol, step: &BreakingStep) -> Option<Self> {
        Self::new(
            configuration(protocol, &step.before)?,
            Some(vec![step.rule.id]),
            "One step from here breaks the formula.",
        )
    }

    pub fn of_false_lemma(protocol: &Protocol, failing: &Failing) -> Option<Self> {
        let input: Vec<_> = failing.input.iter().map(|entry| entry.1).collect();
        Self::new(protocol.initial(&input), failing.runs.first().cloned(), "The lemma is false at the end of this run.")
    }
}
