//! A counterexample in words.

use crate::explore::{Counterexample, Fault};
use crate::model::{Order, Protocol, RuleId, State};
use crate::syntax::{counted, print};
use serde::{Deserialize, Serialize};

/// A rule, by the names of its states.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Step {
    pub id: RuleId,
    pub pre: Vec<String>,
    pub post: Vec<String>,
}

impl Step {
    pub(super) fn of(protocol: &Protocol, id: RuleId) -> Self {
        let names = |states: &[State]| states.iter().map(|&state| protocol.name(state).into()).collect();
        Self { id, pre: names(&protocol.rule(id).left), post: names(&protocol.rule(id).right) }
    }
}

/// A counterexample, by the names of its states. A rule is a position in the protocol, and an `id` in `steps`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Failing {
    pub fault: Fault,
    pub text: String,
    pub input: Vec<(String, u64)>,
    /// Whether no input with fewer agents fails.
    pub smallest: bool,
    pub runs: Vec<Vec<RuleId>>,
    pub cycle: Vec<RuleId>,
    /// The occupied states at the end of each run.
    pub ends: Vec<Vec<(String, u64)>>,
    /// The rules that the runs and the cycle use.
    pub steps: Vec<Step>,
}

impl Failing {
    pub fn of(protocol: &Protocol, found: &Counterexample) -> Self {
        let ends = found.ends(protocol);
        let end = |at: usize| ends.get(at).map_or(String::new(), |end| print::configuration(protocol, end));
        let what = match found.fault() {
            Fault::WrongOutput => {
                let said = ends.first().and_then(|end| protocol.consensus(end)).unwrap_or_default();
                format!(
                    "the output is wrong: all agents can settle on {said} ({}), but the predicate is {}",
                    end(0),
                    !said
                )
            }
            Fault::Disagreement => {
                format!("agents can disagree for good: from {} on, some always say true and some false", end(0))
            }
            Fault::TwoOutputs => format!(
                "two runs give different outputs: one settles on true ({}), the other on false ({})",
                end(0),
                end(1)
            ),
            Fault::NeverSettles => {
                format!(
                    "opinions can change for ever: from {} on, a cycle of {} keeps coming back",
                    end(0),
                    counted(found.cycle().len(), "step")
                )
            }
            Fault::MissedGoal if found.unmet.is_some() => {
                let goal = found.unmet.and_then(|at| protocol.recurring().get(at));
                let goal = goal.map(|it| print::stated_goal(protocol, it)).unwrap_or_default();
                format!("a run reaches {}, and from there on {goal} can never hold", end(0))
            }
            Fault::MissedGoal if found.cycle().is_empty() => {
                format!("the goal can be missed: a run keeps to {} or returns there for ever", end(0))
            }
            Fault::MissedGoal => format!("the goal does not last: from {} on, it is broken again and again", end(0)),
            Fault::Unsafe => format!("a run reaches {}, which breaks the `always` formula", end(0)),
        };
        let size = if found.is_smallest { "No smaller input fails." } else { "A smaller input may fail too." };
        let mut used: Vec<_> = found.runs().iter().flatten().chain(found.cycle()).copied().collect();
        used.order();
        used.dedup();
        Self {
            fault: found.fault(),
            text: format!("On the input {}, {what}. {size}", print::input(protocol, found.input())),
            input: protocol
                .inputs
                .iter()
                .map(|symbol| symbol.name.clone())
                .zip(found.input().iter().copied())
                .collect(),
            smallest: found.is_smallest,
            runs: found.runs().to_vec(),
            cycle: found.cycle().to_vec(),
            ends: ends
                .iter()
                .map(|end| end.occupied().map(|(state, count)| (protocol.name(state).into(), count)).collect())
                .collect(),
            steps: used.into_iter().map(|id| Step::of(protocol, id)).collect(),
        }
    }
}
