//! The certificate of version 1, as data and as JSON.

use super::{Checked, Rejection, require};
use crate::model::{Multiset, Protocol, RuleId, Side, State};
use serde::{Deserialize, Serialize};

pub const FORMAT: &str = "flockproof-certificate";
pub const VERSION: u32 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Certificate {
    pub format: String,
    pub version: u32,
    /// For readers. What is checked is the claim of the protocol file.
    pub claim: String,
    /// States and rules elsewhere in the certificate are positions in these two lists.
    pub states: Vec<String>,
    pub rules: Vec<RuleEntry>,
    /// A siphon that holds no starting state.
    pub unreachable: Vec<State>,
    pub endings: Endings,
    /// One entry for each obligation, in the checker's order.
    pub evidence: Vec<Evidence>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RuleEntry {
    pub pre: Multiset,
    pub post: Multiset,
}

/// The argument on where fair runs end.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Endings {
    /// The protocol claims safety alone.
    Unclaimed,
    /// Every fair run ends in a terminal configuration.
    Layers(Vec<Layer>),
    /// Every fair run ends within a final stage. The first stage is the root.
    Stages(Vec<Stage>),
}

/// A weight for each state. States that are left out weigh nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Weights(pub Vec<(State, i64)>);

impl Weights {
    pub fn from_dense(weights: &[i64]) -> Self {
        Self((0..).map(State).zip(weights.iter().copied()).filter(|entry| entry.1 != 0).collect())
    }

    pub fn dense(&self, protocol: &Protocol) -> Checked<Vec<i64>> {
        check_states(protocol, &self.0.iter().map(|entry| entry.0).collect::<Vec<_>>())?;
        require(self.0.iter().all(|entry| entry.1 != i64::MIN), || "A weight is too large.".into())?;
        let mut dense = vec![0; protocol.states.len()];
        self.0.iter().for_each(|&(state, weight)| dense[state.index()] = weight);
        Ok(dense)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Layer {
    pub rules: Vec<RuleId>,
    /// Every rule of the layer lowers this.
    pub ranking: Weights,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stage {
    /// Backward steps: the agents are forbidden here, so whatever covers them after the rule is forbidden too.
    pub backward: Vec<(RuleId, Multiset)>,
    pub step: Step,
    /// Later stages: none after `End`, two after a split (first "yes", then "no"), else one.
    pub next: Vec<usize>,
}

/// Why a stage is left.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Step {
    End,
    /// No configuration of the stage enables one of these.
    Disabled(Vec<RuleId>),
    /// No live rule raises this, so those that lower it die.
    Ranking(Weights),
    /// Each of these sequences of rules lowers the ranking, so they run out, and nothing in the stage enables one again.
    Layer {
        sequences: Vec<Vec<RuleId>>,
        ranking: Weights,
    },
    /// Whether the input satisfies the predicate.
    SplitOnPredicate,
    /// Whether a trap or siphon of the live rules is occupied.
    SplitOnSet(Set),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Set {
    pub side: Side,
    pub states: Vec<State>,
}

/// How closely a formula follows real runs. Each level adds to the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Precision {
    /// Counts are zero or real numbers from 1, and only facts tie them to the input.
    RealCounts,
    IntegerCounts,
    /// The flow equation, with a real number of firings for each rule.
    RealFlow,
    IntegerFlow,
    /// As `IntegerFlow`, in the words of the paper's appendix.
    Paper,
}

/// What is known of every configuration that an input reaches.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Evidence {
    pub precision: Precision,
    pub facts: Vec<Fact>,
    pub origins: Vec<Origin>,
    /// Any sets at all: each is a U-trap or U-siphon whenever the flow avoids the rules that break it.
    pub cuts: Vec<Set>,
    /// Whether to use that a configuration is the initial one, or holds the right side of the rule that fired last.
    pub last_step: bool,
}

impl Evidence {
    pub(crate) fn none(precision: Precision) -> Self {
        Self { precision, facts: Vec::new(), origins: Vec::new(), cuts: Vec::new(), last_step: false }
    }

    /// Whether all of it follows from the paper's potential reachability, whatever the protocol.
    pub fn is_within_potential_reachability(&self) -> bool {
        self.origins.is_empty() && !self.last_step
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Fact {
    /// The fact speaks of runs that end with these traps empty, and start with these siphons empty. Each set rules out
    /// the rules that touch it, and needs to be a trap or siphon only of those that the sets before it leave.
    pub given: Vec<Set>,
    pub law: Law,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Law {
    /// No rule changes the weighted sum, modulo the modulus unless that is 0.
    Invariant { weights: Weights, modulus: i64 },
    /// A trap stays occupied, or a siphon stays empty.
    Closed(Set),
}

/// If the states start empty and are occupied later, there was a configuration just before the first agent entered.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Origin {
    pub states: Vec<State>,
    /// Facts about the run up to there, which uses no rule that puts an agent into the states.
    pub facts: Vec<Fact>,
    /// Weights that are never negative. That configuration weighs at least as much as some entering rule needs.
    pub floors: Vec<Weights>,
}

impl Certificate {
    pub fn new(
        protocol: &Protocol,
        claim: String,
        unreachable: Vec<State>,
        endings: Endings,
        evidence: Vec<Evidence>,
    ) -> Self {
        let states = protocol.states.iter().map(|state| state.name.clone()).collect();
        let rules =
            protocol.rules.iter().map(|rule| RuleEntry { pre: rule.pre.clone(), post: rule.post.clone() }).collect();
        Self { format: FORMAT.into(), version: VERSION, claim, states, rules, unreachable, endings, evidence }
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default() + "\n"
    }

    pub fn from_json(text: &str) -> Checked<Self> {
        let version = version_of(text)?;
        require(version == VERSION, || {
            format!(
                "It has version {version}. `Certificate` holds version {VERSION}, and `FullCertificate` later ones too."
            )
        })?;
        serde_json::from_str(text).map_err(Rejection::malformed)
    }
}

#[derive(Deserialize)]
struct Header {
    format: String,
    version: u32,
}

/// Reads a certificate of another kind. `None` if the text does not name that format.
pub(super) fn read_as<T: serde::de::DeserializeOwned>(format: &str, latest: u32, text: &str) -> Option<Checked<T>> {
    let Header { version, .. } = serde_json::from_str(text).ok().filter(|it: &Header| it.format == format)?;
    let is_known = require((1..=latest).contains(&version), || {
        format!("It has version {version}, and this Flockproof reads the versions up to {latest}.")
    });
    Some(is_known.and_then(|()| serde_json::from_str(text).map_err(Rejection::malformed)))
}

pub(super) fn version_of(text: &str) -> Checked<u32> {
    let Header { format, version } = serde_json::from_str(text).map_err(Rejection::malformed)?;
    require(format == FORMAT, || format!("Its format is {format:?}, not {FORMAT:?}."))?;
    Ok(version)
}

/// Sets of states are written in ascending order, which also rules out repeats.
pub(super) fn check_states(protocol: &Protocol, states: &[State]) -> Checked {
    let fits =
        states.is_sorted_by(|a, b| a < b) && states.last().is_none_or(|last| last.index() < protocol.states.len());
    require(fits, || "A list of states is not ascending, or names a state that does not exist.".into())
}

pub(super) fn check_rules(protocol: &Protocol, rules: &[RuleId]) -> Checked {
    require(rules.iter().all(|id| id.index() < protocol.rules.len()), || "It names a rule that does not exist.".into())
}
