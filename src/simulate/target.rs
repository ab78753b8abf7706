//! A formula that a run is watched for, and how far from it a configuration is at least.

use crate::explore::{Allowance, Graph, Moves};
use crate::model::{Condition, Configuration, Formula, Linear, Protocol, Relation, TooLarge};

/// For looking at all that a configuration reaches. It is spent at most once for each doubling of a run's length.
const WORK: u64 = 30_000;

pub(crate) struct Target<'a> {
    condition: &'a Condition,
    input: &'a [u64],
    distance: Distance,
}

/// A lower bound on the steps until a formula holds.
enum Distance {
    /// Until the sum is at least 0. No step raises it by more than the number.
    Gap(Linear, i128),
    Longest(Vec<Distance>),
    Shortest(Vec<Distance>),
    /// It may hold after any step.
    Unknown,
}

impl Distance {
    /// The formula is in normal form.
    fn of(formula: &Formula, protocol: &Protocol) -> Self {
        let each = |parts: &[Formula]| parts.iter().map(|part| Self::of(part, protocol)).collect();
        match formula {
            Formula::Compare(sum, Relation::AtLeast) => {
                let weights: Vec<_> = protocol.state_ids().map(|state| sum.coefficient(state.0)).collect();
                Self::Gap(sum.clone(), protocol.rules.iter().map(|rule| rule.change(&weights)).max().unwrap_or(0))
            }
            Formula::And(parts) => Self::Longest(each(parts)),
            Formula::Or(parts) => Self::Shortest(each(parts)),
            Formula::Constant(false) => Self::Shortest(Vec::new()),
            _ => Self::Unknown,
        }
    }

    fn steps(&self, values: &[u64]) -> u64 {
        match self {
            Self::Gap(sum, most) => match sum.evaluate(values) {
                Ok(0..) | Err(TooLarge) => 0,
                Ok(_) if *most <= 0 => u64::MAX,
                Ok(value) => value.unsigned_abs().div_ceil(most.unsigned_abs()).try_into().unwrap_or(u64::MAX),
            },
            Self::Longest(parts) => parts.iter().map(|part| part.steps(values)).max().unwrap_or(0),
            Self::Shortest(parts) => parts.iter().map(|part| part.steps(values)).min().unwrap_or(u64::MAX),
            Self::Unknown => 0,
        }
    }
}

impl<'a> Target<'a> {
    pub fn new(protocol: &Protocol, condition: &'a Condition, input: &'a [u64]) -> Self {
        let distance = condition.plain().normal_form(true).map_or(Distance::Unknown, |it| Distance::of(&it, protocol));
        Self { condition, input, distance }
    }

    fn values(&self, configuration: &Configuration) -> Vec<u64> {
        [&configuration.0, self.input].concat()
    }

    pub fn holds(&self, configuration: &Configuration) -> bool {
        self.condition.holds(&self.values(configuration)) == Ok(true)
    }

    /// The formula holds after no fewer steps than these.
    pub fn steps_from(&self, configuration: &Configuration) -> u64 {
        self.distance.steps(&self.values(configuration))
    }

    /// Whether it is certain that no run from the configuration meets the formula.
    pub fn is_out_of_reach(&self, moves: &Moves, configuration: &Configuration) -> bool {
        let mut graph = Graph::new(configuration.0.len(), configuration.agents());
        graph.add(configuration);
        self.steps_from(configuration) == u64::MAX
            || graph.close(moves, &mut Allowance::of_work(WORK), &mut |_| {}).is_ok()
                && (0..graph.nodes() as u32).all(|node| !self.holds(&graph.configuration(node)))
    }
}
