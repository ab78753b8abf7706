//! The later versions of the format, which wrap the argument of version 1 in lemmas, cases and further ways to conclude.

use super::{
    Certificate, Checked, Endings, Evidence, FORMAT, Precision, Rejection, RuleEntry, Test, VERSION, Weights, require,
};
use crate::model::{Protocol, RuleId, State};
use serde::{Deserialize, Serialize};

const LATEST_VERSION: u32 = 4;

/// A certificate of any version. [`Certificate`] holds those of version 1 alone.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FullCertificate {
    format: String,
    version: u32,
    /// For readers. What is checked is the claim of the protocol file.
    pub claim: String,
    pub(crate) states: Vec<String>,
    pub(crate) rules: Vec<RuleEntry>,
    #[serde(flatten)]
    pub(crate) argument: Argument,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Fields", into = "Fields")]
pub(crate) struct Argument {
    /// Each may use those before it.
    pub lemmas: Vec<Lemma>,
    pub rest: Rest,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
pub(crate) enum Lemma {
    /// The rest proves that the protocol computes this test on the initial configuration, and so is well-specified.
    Computes(Test),
    /// No reachable configuration enables these rules. What follows is about the protocol without them, and numbers its
    /// rules anew.
    DeadRules { rules: Vec<RuleId>, evidence: Evidence },
    /// The test, together with the `always` formula if that is said, holds at the start and is kept by every step.
    Invariant { test: Test, with_always: bool, evidence: Box<[Evidence; 2]> },
    /// Since version 3. The first `always eventually` goal holds, and what follows is about the claim without it. The argument
    /// shows that every bottom component has a configuration that meets the goal, or does so after one of the sequences.
    Recurs { sequences: Vec<Vec<RuleId>>, argument: Box<Argument> },
    /// Since version 4. The argument shows that the test holds in every reachable configuration.
    Holds { test: Test, argument: Box<Argument> },
    /// Since version 4. No admitted input starts more agents outside the idle states. With any number of agents in those, the
    /// others reach finitely many configurations, and the `always` formula holds in each.
    Idle { states: Vec<State>, agents: u64, evidence: Evidence },
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Rest {
    Direct(Direct),
    /// No admitted input has more agents, and the checker explores all of them.
    Exhaustion {
        agents: u64,
        evidence: Evidence,
    },
    /// One argument for the inputs that satisfy the predicate, and one for the others. Since version 4, a test on the initial
    /// configuration may take the predicate's place.
    Cases(Option<Test>, Box<[Argument; 2]>),
}

/// The fields of a [`Certificate`] that make its argument, and the lowest points of final stages.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Direct {
    pub unreachable: Vec<State>,
    pub endings: Endings,
    pub lowest_points: Vec<LowestPoint>,
    pub evidence: Vec<Evidence>,
}

/// A final stage is judged by its configurations that enable none of the sequences, each of which lowers the ranking.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LowestPoint {
    pub stage: usize,
    pub sequences: Vec<Vec<RuleId>>,
    pub ranking: Weights,
}

/// An argument as JSON has it. The fields of version 1 keep their places.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Fields {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    lemmas: Vec<Lemma>,
    unreachable: Vec<State>,
    #[serde(skip_serializing_if = "Option::is_none")]
    endings: Option<Endings>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    lowest_points: Vec<LowestPoint>,
    #[serde(skip_serializing_if = "Option::is_none")]
    exhausted_up_to: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    split_on: Option<Test>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cases: Option<Box<[Argument; 2]>>,
    evidence: Vec<Evidence>,
}

impl From<Argument> for Fields {
    fn from(Argument { lemmas, rest }: Argument) -> Self {
        let fields = Self { lemmas, ..Self::default() };
        match rest {
            Rest::Direct(Direct { unreachable, endings, lowest_points, evidence }) => {
                Self { unreachable, endings: Some(endings), lowest_points, evidence, ..fields }
            }
            Rest::Exhaustion { agents, evidence } => {
                Self { exhausted_up_to: Some(agents), evidence: vec![evidence], ..fields }
            }
            Rest::Cases(split_on, cases) => Self { split_on, cases: Some(cases), ..fields },
        }
    }
}

impl TryFrom<Fields> for Argument {
    type Error = &'static str;

    fn try_from(fields: Fields) -> Result<Self, Self::Error> {
        let Fields { lemmas, unreachable, endings, lowest_points, exhausted_up_to, split_on, cases, mut evidence } =
            fields;
        let rest = match (endings, exhausted_up_to, cases, evidence.len()) {
            (Some(endings), None, None, _) => Rest::Direct(Direct { unreachable, endings, lowest_points, evidence }),
            (None, Some(agents), None, 1) => Rest::Exhaustion { agents, evidence: evidence.remove(0) },
            (None, None, Some(cases), 0) => Rest::Cases(split_on, cases),
            _ => {
                return Err(
                    "an argument needs exactly one of `endings`, `exhaustedUpTo` and `cases`, with its evidence",
                );
            }
        };
        Ok(Self { lemmas, rest })
    }
}

impl Argument {
    /// For a protocol that claims only an `always` formula, which the lemmas say too.
    pub fn of_lemmas(lemmas: Vec<Lemma>) -> Self {
        let evidence = vec![Evidence::none(Precision::IntegerCounts)];
        let direct =
            Direct { unreachable: Vec::new(), endings: Endings::Unclaimed, lowest_points: Vec::new(), evidence };
        Self { lemmas, rest: Rest::Direct(direct) }
    }

    /// The lowest version that can hold it.
    fn version(&self) -> u32 {
        let of_lemma = |lemma: &Lemma| match lemma {
            Lemma::Computes(test) | Lemma::Invariant { test, .. } if test.names_input() => 4,
            Lemma::Computes(_) | Lemma::Invariant { .. } | Lemma::DeadRules { .. } => 2,
            Lemma::Recurs { argument, .. } => argument.version().max(3),
            Lemma::Holds { .. } | Lemma::Idle { .. } => 4,
        };
        let of_rest = match &self.rest {
            Rest::Cases(Some(_), _) => 4,
            Rest::Cases(None, cases) => cases.iter().map(Self::version).fold(2, u32::max),
            _ if self.as_first_version().is_some() => VERSION,
            _ => 2,
        };
        self.lemmas.iter().map(of_lemma).fold(of_rest, u32::max)
    }

    /// The argument, if version 1 can hold it.
    fn as_first_version(&self) -> Option<&Direct> {
        match &self.rest {
            Rest::Direct(direct) if self.lemmas.is_empty() && direct.lowest_points.is_empty() => Some(direct),
            _ => None,
        }
    }
}

impl From<Certificate> for FullCertificate {
    fn from(Certificate { claim, states, rules, unreachable, endings, evidence, .. }: Certificate) -> Self {
        let rest = Rest::Direct(Direct { unreachable, endings, lowest_points: Vec::new(), evidence });
        Self {
            format: FORMAT.into(),
            version: VERSION,
            claim,
            states,
            rules,
            argument: Argument { lemmas: Vec::new(), rest },
        }
    }
}

impl FullCertificate {
    /// It gets the lowest version that can hold it, so that earlier releases check as much as they can.
    pub(crate) fn new(protocol: &Protocol, claim: String, argument: Argument) -> Self {
        let head = Certificate::new(protocol, claim, Vec::new(), Endings::Unclaimed, Vec::new());
        Self { version: argument.version(), argument, ..head.into() }
    }

    pub fn to_first_version(&self) -> Option<Certificate> {
        let Direct { unreachable, endings, evidence, .. } = self.argument.as_first_version()?.clone();
        let claim = self.claim.clone();
        let states = self.states.clone();
        let rules = self.rules.clone();
        Some(Certificate {
            format: FORMAT.into(),
            version: VERSION,
            claim,
            states,
            rules,
            unreachable,
            endings,
            evidence,
        })
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default() + "\n"
    }

    pub fn from_json(text: &str) -> Checked<Self> {
        let version = super::format::version_of(text)?;
        if version == VERSION {
            return Certificate::from_json(text).map(Self::from);
        }
        require((VERSION..=LATEST_VERSION).contains(&version), || {
            format!("It has version {version}, and this Flockproof reads the versions up to {LATEST_VERSION}.")
        })?;
        serde_json::from_str(text).map_err(Rejection::malformed)
    }
}
