//! A protocol's text, with the options for whatever is to be done with it.

use super::building::{Method, Operator};
use crate::model::{Chances, Condition, Conjecture, Protocol};
use crate::search::{Engine, Scope};
use crate::syntax::{self, Diagnostic, Format, Questions, Range};
use serde::{Deserialize, Serialize};

/// A protocol's text, with the options for whatever is to be done with it.
///
/// Begin with [`Request::new`], set the fields that you need, and call a method. Each method reads the fields that concern
/// it, and a later release may add fields.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Request {
    /// A protocol in any format, or for `synthesize` a predicate.
    pub source: String,
    /// The values of parameters, an exercise, and what else replaces parts of the text.
    pub read: syntax::Options,
    /// Whether the claim is for all values of the parameters that `read` does not fix. If this is not said, it is where
    /// there are `ranges`, or where an exercise asks for it.
    pub all_params: Option<bool>,
    /// Narrows the values of the parameters.
    pub ranges: Vec<Range>,

    /// `verify`: which techniques are tried.
    pub engine: Engine,
    /// `verify`: decide LayeredTermination and StrongConsensus exactly, whether the verdict needs them or not.
    pub ws3: bool,
    /// `verify`, `infer`: how many times the usual amount of work the search may do. 0 stands for 1.
    pub effort: u32,
    /// `verify`, `infer`: spend solver calls on the explanation of a small proof.
    pub explain: bool,
    /// `verify`, `infer`: list each technique with its time, its solver calls and why it stopped.
    pub verbose: bool,
    /// `check`, `smt_lib`: the certificate, as JSON text.
    pub certificate: String,

    /// `convert`, `synthesize`, `combine`: the format that is written.
    pub format: Format,
    /// `synthesize`: which constructions are used.
    pub method: Method,
    /// `combine`: how the protocols are joined.
    pub operator: Operator,
    /// `combine`: the second protocol.
    pub other: String,
    /// `synthesize`, `combine`: only work out the size of what would be built.
    pub size_only: bool,

    /// `explore`, `simulate`, `expected_times`: one input, such as `A=3,B=2`.
    pub input: Option<String>,
    /// `explore`, `expected_times`: without an `input`, take all with up to so many agents.
    pub up_to: u64,
    /// `simulate`, `expected_times`: scale the input to each of these numbers of agents.
    pub sizes: Vec<u64>,
    /// `explore`, `expected_times`: the memory budget. 512 if left out.
    pub megabytes: Option<u32>,
    /// `expected_times`: do only as many sizes as a second or two allow.
    pub quickly: bool,
    /// `simulate`: begin with these counts of the states, not with the input.
    pub start: Option<Vec<u64>>,
    /// `simulate`: the same seed gives the same runs.
    pub seed: u64,
    /// `simulate`: the parallel time at which a run is cut off. 1000 if left out.
    pub time: Option<f64>,
    /// `simulate`: the runs for each size. 1 if left out.
    pub runs: Option<u32>,
    /// `simulate`: end a run once its outcome can no longer change.
    pub until_stable: bool,
    /// `simulate`: keep snapshots of the last run.
    pub trace: bool,
    /// `simulate`, `expected_times`: count the time until this formula over the states first holds.
    pub until: Option<String>,
    /// `simulate`: write these sums and fields along all runs as CSV. An empty list stands for all fields, or all states.
    pub series: Option<Vec<String>>,
    /// `simulate`: the time between two rows of that. If left out, it is chosen so that no run has over 500.
    pub every: Option<f64>,
}

/// A request fails only on bad input. The diagnostics name the place and the cause.
pub type Result<T, E = Vec<Diagnostic>> = std::result::Result<T, E>;

/// All that a text without errors says.
pub(super) struct WholeFile {
    pub protocol: Protocol,
    pub chances: Chances,
    pub lemmas: Vec<Conjecture>,
    /// Its warnings.
    pub diagnostics: Vec<Diagnostic>,
}

/// An error in the named option.
pub(super) fn bad(within: &str, message: impl Into<String>) -> Vec<Diagnostic> {
    vec![Diagnostic::general(message).within(within)]
}

impl Request {
    /// The text, with every option at its default.
    pub fn new(source: impl Into<String>) -> Self {
        Self { source: source.into(), ..Self::default() }
    }

    /// The protocol and its warnings.
    pub(super) fn protocol(&self) -> Result<(Protocol, Vec<Diagnostic>)> {
        self.protocol_with_chances().map(|(protocol, _, diagnostics)| (protocol, diagnostics))
    }

    pub(super) fn protocol_with_chances(&self) -> Result<(Protocol, Chances, Vec<Diagnostic>)> {
        self.whole_file().map(|file| (file.protocol, file.chances, file.diagnostics))
    }

    pub(super) fn whole_file(&self) -> Result<WholeFile> {
        let syntax::FullReading { reading, chances, lemmas, .. } = syntax::read_in_full(&self.source, &self.read);
        match reading.protocol {
            Some(protocol) => Ok(WholeFile { protocol, chances, lemmas, diagnostics: reading.diagnostics }),
            None => Err(reading.diagnostics),
        }
    }

    pub(crate) fn questions<'a>(&'a self, protocol: &'a Protocol) -> Questions<'a> {
        Questions { text: &self.source, options: &self.read, protocol }
    }

    /// The formula of `until`.
    pub(super) fn target(&self, protocol: &Protocol) -> Result<Option<Condition>> {
        self.until
            .as_deref()
            .map(|it| self.questions(protocol).formula(it, "until"))
            .transpose()
            .map_err(|error| vec![error])
    }

    /// Whether the claim is for all values of the parameters.
    pub(crate) fn is_for_all_values(&self) -> bool {
        let exercise = || syntax::Exercise::read(self.read.exercise.as_deref()?).ok();
        let is_asked = || exercise().is_some_and(|it| !it.free_params().is_empty());
        self.all_params.unwrap_or_else(|| !self.ranges.is_empty() || is_asked())
    }

    pub(super) fn scope(&self) -> Scope {
        Scope::Everything { effort: self.effort.max(1) }
    }

    /// A count for each input symbol.
    pub(super) fn input_counts(&self, protocol: &Protocol) -> Result<Vec<u64>> {
        syntax::read_input(protocol, self.input.as_deref().unwrap_or_default()).map_err(|message| bad("input", message))
    }
}
