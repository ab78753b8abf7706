//! The certificate of a bound, as data and as JSON.

use crate::certificate::alignment::{matched_states, moved_to};
use crate::certificate::format::read_as;
use crate::certificate::{Checked, Evidence, FullCertificate, Rejection, Set, Test, Weights};
use crate::model::{Multiset, Protocol, State};
use serde::{Deserialize, Serialize};
use std::fmt;

const FORMAT: &str = "flockproof-speed-certificate";
const LATEST_VERSION: u32 = 2;

/// The growth of the expected interactions with the number n of agents, up to a factor that depends on the protocol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub enum Bound {
    /// The precondition admits only finitely many inputs.
    #[serde(rename = "constant")]
    Constant,
    #[serde(rename = "n log n")]
    NLogN,
    #[serde(rename = "n^2")]
    Square,
    #[serde(rename = "n^2 log n")]
    SquareLog,
    #[serde(rename = "n^3")]
    Cube,
    #[serde(rename = "polynomial")]
    Polynomial,
    /// 2^O(n log n).
    #[serde(rename = "exponential")]
    Exponential,
    #[serde(rename = "2^poly(n)")]
    ExponentialInPolynomial,
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Bound::Constant => "a constant number of interactions",
            Bound::NLogN => "O(n log n) interactions",
            Bound::Square => "O(n^2) interactions",
            Bound::SquareLog => "O(n^2 log n) interactions",
            Bound::Cube => "O(n^3) interactions",
            Bound::Polynomial => "polynomially many interactions",
            Bound::Exponential => "exponentially many interactions",
            Bound::ExponentialInPolynomial => "2^poly(n) interactions",
        })
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SpeedCertificate {
    pub format: String,
    pub version: u32,
    pub bound: Bound,
    /// A state elsewhere in the certificate is a position in this list.
    pub states: Vec<String>,
    /// Groups of agents that no run ever has.
    pub apart: Vec<Multiset>,
    #[serde(rename = "course")]
    pub timeline: Timeline,
    /// Since version 2. The timeline's obligations may assume it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub invariant: Option<Invariant>,
    /// Since version 2. A proof of the protocol's claim. The bound then follows from its shape, and the timeline says nothing.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub proof: Option<FullCertificate>,
}

/// A test, with a proof that it always holds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Invariant {
    pub test: Test,
    pub proof: FullCertificate,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Timeline {
    pub phases: Vec<Phase>,
    pub then: Then,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Phase {
    /// No weight is negative.
    pub ranking: Weights,
    /// Each is the left side of a rule that lowers the ranking. The phase ends when none occurs, and none can again.
    pub parted: Vec<Multiset>,
    /// Since version 2. A sum that does not drift towards 0. A rule that changes it counts as lowering the ranking.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub walk: Option<Weights>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase", deny_unknown_fields)]
pub(crate) enum Then {
    /// The run is in a bottom component, or all agents have one output for good.
    Stable,
    /// A trap or siphon changes at most once, so a run goes through each case at most once.
    Split { set: Set, occupied: Box<Timeline>, empty: Box<Timeline> },
    /// No live rule changes the weighted count.
    Sign { weights: Weights, not_negative: Box<Timeline>, not_positive: Box<Timeline> },
    /// Since version 2, like all that follow. Whether the input satisfies the predicate.
    Predicate { holds: Box<Timeline>, fails: Box<Timeline> },
    /// No admitted input reaches a configuration of this case with one of the groups.
    Absent { groups: Vec<Multiset>, evidence: Evidence, rest: Box<Timeline> },
    /// No step leaves the case, and all of it that an admitted input reaches is right. There is evidence for each way to be wrong.
    Right(Vec<Evidence>),
    /// No admitted input has more agents.
    Few { agents: u64, evidence: Evidence },
}

impl Timeline {
    /// Whether it or one of its cases passes the test.
    fn any(&self, test: &dyn Fn(&Timeline) -> bool) -> bool {
        test(self)
            || match &self.then {
                Then::Stable | Then::Right(_) | Then::Few { .. } => false,
                Then::Absent { rest, .. } => rest.any(test),
                Then::Split { occupied: one, empty: other, .. }
                | Then::Sign { not_negative: one, not_positive: other, .. }
                | Then::Predicate { holds: one, fails: other } => one.any(test) || other.any(test),
            }
    }
}

impl SpeedCertificate {
    pub fn new(protocol: &Protocol, bound: Bound, apart: Vec<Multiset>, timeline: Timeline) -> Self {
        let states = protocol.states.iter().map(|state| state.name.clone()).collect();
        let version = LATEST_VERSION;
        Self { format: FORMAT.into(), version, bound, states, apart, timeline, invariant: None, proof: None }
    }

    pub fn of_proof(protocol: &Protocol, proof: FullCertificate) -> Self {
        let nothing = Timeline { phases: Vec::new(), then: Then::Stable };
        let bound = super::from_proof::bound(protocol, &proof.argument);
        Self { proof: Some(proof), ..Self::new(protocol, bound, Vec::new(), nothing) }
    }

    pub fn of_few_inputs(protocol: &Protocol, agents: u64, evidence: Evidence) -> Self {
        let timeline = Timeline { phases: Vec::new(), then: Then::Few { agents, evidence } };
        Self::new(protocol, Bound::Constant, Vec::new(), timeline)
    }

    /// Whether the bound may fail on inputs that the precondition excludes.
    pub fn uses_precondition(&self) -> bool {
        self.proof.is_some()
            || self.timeline.any(&|it| !matches!(it.then, Then::Stable | Then::Split { .. } | Then::Sign { .. }))
    }

    /// Whether the bound may fail for other probabilities.
    pub fn uses_chances(&self) -> bool {
        self.timeline.any(&|it| it.phases.iter().any(|phase| phase.walk.is_some()))
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default() + "\n"
    }

    /// `None` if the text does not call itself the certificate of a bound.
    pub fn from_json(text: &str) -> Option<Checked<Self>> {
        read_as(FORMAT, LATEST_VERSION, text)
    }

    /// The protocol with its states in the certificate's order.
    pub fn align(&self, protocol: &Protocol) -> Checked<Protocol> {
        let (new, states) = matched_states(protocol, &self.states)?;
        let moved = |agents: &[State]| agents.iter().map(|state| State(new[state.index()])).collect();
        let rules = protocol.rules.iter().map(|rule| crate::model::Rule::new(moved(&rule.left), moved(&rule.right)));
        moved_to(protocol, &new, states, rules.collect()).map_err(Rejection::from)
    }
}
