//! The requests and results that the jobs of earlier releases take and give.

use crate::explore::Ending;
use crate::model::State;
use crate::released::report::{Answer, Told};
use crate::report::Failing;
use crate::syntax::{self, Diagnostic, Format, Param, Range, print};
use crate::{AllValues, Engine, Method, Operator, ParsedProtocol, ReachedConfiguration};
use serde::{Deserialize, Serialize};

/// Each job reads the fields that concern it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[deprecated(since = "0.3.0", note = "use `flockproof::Request`")]
pub struct Request {
    /// A protocol in any format, or for `synthesize` a predicate.
    pub source: String,
    pub read: syntax::Options,
    pub engine: Engine,
    pub ws3: bool,
    pub certificate: String,
    pub format: Format,
    /// The second protocol of `combine`.
    pub other: String,
    pub operator: Operator,
    /// Only work out the size of what would be built.
    pub size_only: bool,
    /// Such as `A=3,B=2`.
    pub input: Option<String>,
    /// Simulate from these counts of the states, not from the input.
    pub start: Option<Vec<u64>>,
    pub up_to: u64,
    pub megabytes: Option<u32>,
    pub seed: u64,
    pub time: Option<f64>,
    pub runs: Option<u32>,
    pub sizes: Vec<u64>,
    pub trace: bool,
}

/// Options beside a [`Request`], whose fields are fixed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
#[deprecated(since = "0.3.0", note = "use `flockproof::Request`")]
pub struct Settings {
    /// Spend solver calls on the explanation of a small proof.
    pub explain: bool,
    /// End a random run once its outcome can no longer change.
    pub until_stable: bool,
    /// How many times the usual amount of work a proof search may do. 0 stands for 1.
    pub effort: u32,
    /// Work out exact times only for as many sizes as a second or two allow.
    pub quickly: bool,
    /// Whether the claim is for all values of the parameters. If this is not said, an exercise decides.
    pub all_params: Option<bool>,
    /// How a protocol is synthesized.
    pub method: Method,
}

impl Request {
    pub(super) fn current(&self) -> crate::Request {
        self.with(Settings::default(), &[])
    }

    pub(super) fn with(&self, settings: Settings, ranges: &[Range]) -> crate::Request {
        let Request {
            source,
            read,
            engine,
            ws3,
            certificate,
            format,
            other,
            operator,
            size_only,
            input,
            start,
            up_to,
            megabytes,
            seed,
            time,
            runs,
            sizes,
            trace,
        } = self.clone();
        let Settings { explain, until_stable, effort, quickly, all_params, method } = settings;
        crate::Request {
            ranges: ranges.to_vec(),
            verbose: false,
            until: None,
            series: None,
            every: None,
            source,
            read,
            engine,
            ws3,
            certificate,
            format,
            other,
            operator,
            size_only,
            input,
            start,
            up_to,
            megabytes,
            seed,
            time,
            runs,
            sizes,
            trace,
            explain,
            until_stable,
            effort,
            quickly,
            all_params,
            method,
        }
    }
}

/// A rule's name, left side and right side.
type Transition = (Option<Box<str>>, Vec<State>, Vec<State>);

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
#[deprecated(since = "0.3.0", note = "use `ParsedProtocol`")]
pub struct Parsed {
    pub title: String,
    pub description: String,
    pub format: Format,
    pub params: Vec<Param>,
    pub states: Vec<String>,
    pub true_states: Vec<State>,
    pub inputs: Vec<(String, State)>,
    pub leaders: Vec<State>,
    pub transitions: Vec<Transition>,
    pub predicate: Option<String>,
    pub precondition: Option<String>,
    pub claim: String,
    pub diagnostics: Vec<Diagnostic>,
}

impl Parsed {
    pub(super) fn of(parsed: ParsedProtocol) -> Self {
        Self {
            title: parsed.title,
            description: parsed.description,
            format: parsed.format,
            params: parsed.params,
            states: parsed.states,
            true_states: parsed.true_states,
            inputs: parsed.inputs,
            leaders: parsed.leaders,
            transitions: parsed.transitions,
            predicate: parsed.predicate,
            precondition: parsed.precondition,
            claim: parsed.claim,
            diagnostics: parsed.diagnostics,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[deprecated(since = "0.3.0", note = "use `flockproof::Verification`")]
pub struct Verification {
    pub states: usize,
    pub transitions: usize,
    pub diagnostics: Vec<Diagnostic>,
    pub told: Told,
    /// What `infer` found. It may be a mere guess unless the verdict is `verified`.
    pub predicate: Option<String>,
}

/// A verification, with the claim that it is about.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
#[deprecated(since = "0.3.0", note = "use `flockproof::Verification`")]
pub struct Judged {
    pub verification: Verification,
    /// In the words of its author.
    pub claim: String,
    /// With parameters, definitions and loops expanded.
    pub expanded_claim: String,
    /// Whether the predicate that `infer` found is proved. It can be while a goal is not.
    pub is_predicate_proved: bool,
    /// An effort to try next, if the verdict is unknown and a technique was stopped for lack of more.
    pub next_effort: Option<u32>,
    /// Present if the verdict is about all values of the parameters.
    pub all_values: Option<AllValues>,
}

impl std::ops::Deref for Judged {
    type Target = Verification;

    fn deref(&self) -> &Verification {
        &self.verification
    }
}

impl Judged {
    pub(super) fn of(mut current: crate::Verification) -> Self {
        Self {
            claim: std::mem::take(&mut current.claim),
            expanded_claim: std::mem::take(&mut current.expanded_claim),
            is_predicate_proved: current.is_predicate_proved,
            next_effort: current.next_effort,
            all_values: current.all_values.take(),
            verification: Verification {
                states: current.states,
                transitions: current.transitions,
                diagnostics: std::mem::take(&mut current.diagnostics),
                predicate: current.predicate.take(),
                told: Told::of(current),
            },
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[deprecated(since = "0.3.0", note = "use `CertificateCheck`")]
pub struct Checking {
    /// `None` if the solver failed.
    pub valid: Option<bool>,
    pub message: String,
}

/// A check with its warnings.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
#[deprecated(since = "0.3.0", note = "use `CertificateCheck`")]
pub struct Checked {
    pub checking: Checking,
    pub warnings: Vec<String>,
}

/// A small reachability graph. Node 0 is the input.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[deprecated(since = "0.3.0", note = "use `ReachabilityGraph`")]
pub struct Drawing {
    /// Each with its ending, if it lies in a bottom component, and whether a goal can be missed from there.
    pub nodes: Vec<(String, Option<Ending>, bool)>,
    pub edges: Vec<(usize, usize)>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[deprecated(since = "0.3.0", note = "use `flockproof::Exploration`")]
pub struct Exploration {
    /// `verified` speaks only of the inputs that were asked for.
    pub verdict: Answer,
    pub summary: String,
    pub configurations: u64,
    pub output: Option<bool>,
    pub correct_up_to: Option<u64>,
    pub counterexample: Option<Failing>,
    pub drawing: Option<Drawing>,
}

impl Exploration {
    pub(super) fn of(current: crate::Exploration) -> Self {
        let crate::Exploration { verdict, summary, configurations, output, correct_up_to, counterexample, graph } =
            current;
        let node = |ReachedConfiguration { counts, ending, misses_goal }| {
            (print::counts(counts.iter().map(|(name, count)| (name.as_str(), *count))), ending, misses_goal)
        };
        let drawing =
            graph.map(|graph| Drawing { nodes: graph.nodes.into_iter().map(node).collect(), edges: graph.edges });
        Self { verdict, summary, configurations, output, correct_up_to, counterexample, drawing }
    }
}
