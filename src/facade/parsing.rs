//! Reads a protocol or an exercise, and does nothing more with it.

use super::request::{Request, Result};
use crate::model::{Condition, State};
use crate::report::task;
use crate::syntax::{self, DecimalParam, Diagnostic, Format, Param, print};
use serde::Serialize;

/// A protocol as it was read. A state is a position in `states`.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ParsedProtocol {
    pub title: String,
    pub description: String,
    pub format: Format,
    pub params: Vec<Param>,
    /// The parameters that are no whole numbers.
    pub decimal_params: Vec<DecimalParam>,
    pub states: Vec<String>,
    pub true_states: Vec<State>,
    /// Each input symbol, with its state.
    pub inputs: Vec<(String, State)>,
    pub leaders: Vec<State>,
    pub transitions: Vec<Transition>,
    /// One for each transition, if the text states any.
    pub probabilities: Option<Vec<f64>>,
    /// The same for rates.
    pub rates: Option<Vec<f64>>,
    pub predicate: Option<String>,
    pub precondition: Option<String>,
    /// Whether the claim has an `always` or an `eventually always` formula.
    pub has_goals: bool,
    /// All that `verify` would prove, in one line.
    pub claim: String,
    pub diagnostics: Vec<Diagnostic>,
}

/// A rule's name, left side and right side.
type Transition = (Option<Box<str>>, Vec<State>, Vec<State>);

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ParsedExercise {
    pub title: String,
    pub description: String,
    pub warnings: Vec<Diagnostic>,
    /// What a right answer earns.
    pub points: f64,
    /// The panels that students get beside the editor and the verdict.
    pub tools: Vec<String>,
    /// The task in words, with names and formulas between backticks.
    pub task: String,
    /// A protocol to start from, which fits the exercise and has no rules.
    pub skeleton: String,
    /// Whether the text says that it is an exercise. A protocol with a claim can be read as one too.
    pub is_marked: bool,
}

impl Request {
    /// Reads the protocol.
    pub fn parse(&self) -> Result<ParsedProtocol> {
        let syntax::FullReading { reading, chances, decimal_params, .. } =
            syntax::read_in_full(&self.source, &self.read);
        let syntax::Reading { protocol, diagnostics, params, format, state_names } = reading;
        let Some(protocol) = protocol else { return Err(diagnostics) };
        let formula = |it: &Condition| print::over_inputs(&protocol, it.written(), format.dialect());
        let rules = protocol.rules.iter();
        Ok(ParsedProtocol {
            format,
            params,
            decimal_params,
            states: state_names,
            true_states: protocol.states_with_output(true),
            inputs: protocol.inputs.iter().map(|symbol| (symbol.name.clone(), symbol.state)).collect(),
            leaders: protocol.leaders.to_vec(),
            transitions: rules.map(|rule| (rule.name.clone(), rule.left.to_vec(), rule.right.to_vec())).collect(),
            probabilities: (!chances.is_empty() && !chances.are_rates()).then(|| chances.of_rules(&protocol)),
            rates: chances.are_rates().then(|| chances.of_rules(&protocol)),
            predicate: protocol.predicate.as_ref().map(formula),
            precondition: protocol.precondition.as_ref().map(formula),
            has_goals: protocol.has_goals(),
            claim: print::claim(&protocol),
            diagnostics,
            title: protocol.title,
            description: protocol.description,
        })
    }

    /// Reads the source as an exercise, and fails if it is none.
    pub fn parse_exercise(&self) -> Result<ParsedExercise> {
        let exercise = syntax::Exercise::read(&self.source)?;
        Ok(ParsedExercise {
            points: exercise.points().unwrap_or(1.0),
            tools: exercise.tools().iter().map(|&tool| tool.into()).collect(),
            task: task::in_words(&exercise),
            skeleton: task::skeleton(&exercise),
            is_marked: syntax::is_exercise(&self.source),
            title: exercise.task.title,
            description: exercise.task.description,
            warnings: exercise.warnings,
        })
    }
}
