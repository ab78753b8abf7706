//! Whole tasks, from text to plain data. The page, the command line and the JavaScript API all run these.

mod building;
mod checking;
mod early;
mod exploring;
mod families;
mod hinting;
mod proving;
mod simulating;
mod timing;

pub use crate::repair::Repairing;
pub use building::{Built, Method, Operator, combine, convert, synthesize, synthesize_with};
pub use checking::{Checked, Checking, check, check_in_full, check_with, smt_lib, smt_lib_with};
pub use early::{infer_early, verify_early};
pub use exploring::{Drawing, Exploration, Exploring, explore};
pub use families::{AllValues, admitted_values, verify_all_values};
pub use hinting::{Hint, Sides, ToldEdit, hint};
pub use proving::{Judged, Verification, infer, infer_in_full, infer_with, verify, verify_in_full, verify_with};
pub use simulating::{Runs, Simulated, Simulating, Simulation, simulate, simulate_in_full};
pub use timing::{Bounded, Timed, bound, expect};

use crate::model::{Chances, Protocol, State};
use crate::syntax::{self, Diagnostic, Format, Param, print};
use crate::verify::Engine;
use serde::{Deserialize, Serialize};

/// Each job reads the fields that concern it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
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

/// A job fails only on bad input.
pub type Job<T> = Result<T, Vec<Diagnostic>>;

fn bad(within: &str, message: impl Into<String>) -> Vec<Diagnostic> {
    vec![Diagnostic::general(message).within(within)]
}

impl Request {
    /// The protocol and its warnings.
    fn protocol(&self) -> Job<(Protocol, Vec<Diagnostic>)> {
        self.protocol_with_chances().map(|(protocol, _, diagnostics)| (protocol, diagnostics))
    }

    fn protocol_with_chances(&self) -> Job<(Protocol, Chances, Vec<Diagnostic>)> {
        let (reading, chances) = syntax::read_with_chances(&self.source, &self.read);
        match reading.protocol {
            Some(protocol) => Ok((protocol, chances, reading.diagnostics)),
            None => Err(reading.diagnostics),
        }
    }

    /// Whether the claim is for all values of the parameters.
    fn is_for_all_values(&self, settings: Settings) -> bool {
        let exercise = || syntax::Exercise::read(self.read.exercise.as_deref()?).ok();
        settings.all_params.unwrap_or_else(|| exercise().is_some_and(|it| !it.free_params().is_empty()))
    }

    fn input(&self, protocol: &Protocol) -> Job<Vec<u64>> {
        syntax::read_input(protocol, self.input.as_deref().unwrap_or_default()).map_err(|message| bad("input", message))
    }
}

/// A rule's name, left side and right side.
type Transition = (Option<Box<str>>, Vec<State>, Vec<State>);

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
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

pub fn parse(request: &Request) -> Job<Parsed> {
    parse_with_chances(request).map(|(parsed, _)| parsed)
}

/// Also gives the probability of each transition, if the text states any.
pub fn parse_with_chances(request: &Request) -> Job<(Parsed, Option<Vec<f64>>)> {
    let (syntax::Reading { protocol, diagnostics, params, format, state_names }, chances) =
        syntax::read_with_chances(&request.source, &request.read);
    let Some(protocol) = protocol else { return Err(diagnostics) };
    let formula = |it: &Option<crate::model::Condition>| {
        it.as_ref().map(|it| print::over_inputs(&protocol, it.written(), format.dialect()))
    };
    let probabilities = (!chances.is_empty()).then(|| chances.of_rules(&protocol));
    let parsed = Parsed {
        format,
        params,
        states: state_names,
        true_states: protocol.states_with_output(true),
        inputs: protocol.inputs.iter().map(|symbol| (symbol.name.clone(), symbol.state)).collect(),
        leaders: protocol.leaders.to_vec(),
        transitions: protocol
            .rules
            .iter()
            .map(|rule| (rule.name.clone(), rule.left.to_vec(), rule.right.to_vec()))
            .collect(),
        predicate: formula(&protocol.predicate),
        precondition: formula(&protocol.precondition),
        claim: print::claim(&protocol),
        diagnostics,
        title: protocol.title,
        description: protocol.description,
    };
    Ok((parsed, probabilities))
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ParsedExercise {
    pub title: String,
    pub description: String,
    pub warnings: Vec<Diagnostic>,
}

/// Fails if the text is no exercise.
pub fn parse_exercise(request: &Request) -> Job<ParsedExercise> {
    let syntax::Exercise { task, warnings, .. } = syntax::Exercise::read(&request.source)?;
    Ok(ParsedExercise { title: task.title, description: task.description, warnings })
}

/// Fails if the text is no exercise. Returns its title.
pub fn read_exercise(request: &Request) -> Job<String> {
    syntax::Exercise::read(&request.source).map(|exercise| exercise.task.title)
}
