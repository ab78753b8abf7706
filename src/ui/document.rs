//! The user's text and parameters, and the reading of them that the views show.

use super::page::Page;
use super::shared::Same;
use crate::Request;
use crate::model::{Chances, Protocol};
use crate::report::task::skeleton;
use crate::simulate::{input_to_watch, small_input, suggested_input, suggested_sizes};
use crate::syntax::mends::{Mend, mends};
use crate::syntax::{
    self, DecimalParam, Diagnostic, Exercise, Format, FullReading, Options, Param, Severity, param_name, print,
};
use serde::{Deserialize, Serialize};
use std::cell::OnceCell;

/// The page reads on its own thread, so it gives up long before the workers do.
const PREVIEW_STEPS: u64 = 8_000_000;
const PREVIEW_BYTES: usize = 6_000_000;

/// The population sizes that statistics start with.
const SIZES: [u64; 5] = [10, 30, 100, 300, 1000];

/// Whether the text holds nothing but comments.
pub fn is_blank(text: &str) -> bool {
    text.lines().map(str::trim_start).all(|line| line.is_empty() || line.starts_with('#') || line.starts_with("//"))
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Document {
    pub text: String,
    /// The parameters that differ from the text's defaults.
    pub params: Vec<(String, i64)>,
    /// The exercise that the text answers, or is the starting text of.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exercise: Option<String>,
    /// Present while the exercise is being set. It is kept in the draft, and goes nowhere else.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub solution: Option<String>,
    /// The other tasks of its sheet, each a document with its exercise.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub before: Vec<Document>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub after: Vec<Document>,
}

impl Document {
    pub fn of(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }
}

pub struct Preview {
    pub document: Document,
    /// What a job needs to read the same protocol.
    pub request: Request,
    pub protocol: Option<Same<Protocol>>,
    pub diagnostics: Vec<Diagnostic>,
    pub mends: Vec<Mend>,
    pub params: Vec<Param>,
    pub decimal_params: Vec<DecimalParam>,
    pub chances: Chances,
    pub format: Format,
    /// State names, as they are to be typed.
    pub completions: Vec<String>,
    /// The protocol may be fine, but is too large to read here.
    pub is_too_large: bool,
    /// The text is an exercise, where a protocol was expected.
    pub is_exercise: bool,
    /// The panels that the document's exercise gives to students, if it has one.
    pub tools: Option<Vec<&'static str>>,
    suggestion: OnceCell<String>,
}

impl Preview {
    pub fn new(document: &Document) -> Self {
        let exercise = document.exercise.clone();
        let mut read =
            Options { params: document.params.clone(), exercise, steps: Some(PREVIEW_STEPS), ..Options::default() };
        let mut is_too_large = document.text.len() > PREVIEW_BYTES;
        let read_with = |read: &Options| syntax::read_in_full(&document.text, read);
        let mut full = if is_too_large { Default::default() } else { read_with(&read) };
        // A value may outlive its parameter in the text. It is kept in case that comes back.
        let names = full.reading.params.iter().map(|it| &it.name).chain(full.decimal_params.iter().map(|it| &it.name));
        read.params.retain(|(given, _)| is_too_large || names.clone().any(|name| *name == param_name(given)));
        if read.params.len() < document.params.len() {
            full = read_with(&read);
        }
        let mends = mends(&document.text, &read, &full);
        let FullReading { reading, chances, decimal_params, .. } = full;
        is_too_large |=
            reading.diagnostics.iter().any(|it| it.severity == Severity::Limit && it.message.contains(syntax::STEPS));
        Self {
            document: document.clone(),
            request: Request { source: document.text.clone(), read, ..Request::default() },
            is_exercise: reading.protocol.is_none() && !is_too_large && syntax::is_exercise(&document.text),
            tools: document.exercise.as_deref().map(tools_of),
            protocol: reading.protocol.map(Same::new),
            diagnostics: if is_too_large || is_blank(&document.text) { Vec::new() } else { reading.diagnostics },
            mends,
            params: reading.params,
            decimal_params,
            chances,
            format: if document.text.len() > PREVIEW_BYTES {
                syntax::detect(&document.text).unwrap_or_default()
            } else {
                reading.format
            },
            completions: reading.state_names.iter().take(2_000).map(|name| print::name(name)).collect(),
            is_too_large,
            suggestion: OnceCell::new(),
        }
    }

    /// The reading of an exercise's own text.
    pub fn of_task(document: &Document) -> Self {
        let (Ok(Exercise { warnings: diagnostics, .. }) | Err(diagnostics)) = Exercise::read(&document.text);
        Self {
            document: document.clone(),
            request: Request { source: document.text.clone(), ..Request::default() },
            protocol: None,
            diagnostics: diagnostics.into_iter().map(|it| Diagnostic { within: None, ..it }).collect(),
            mends: Vec::new(),
            params: Vec::new(),
            decimal_params: Vec::new(),
            chances: Chances::default(),
            format: Format::Flock,
            completions: Vec::new(),
            is_too_large: false,
            is_exercise: false,
            tools: None,
            suggestion: OnceCell::new(),
        }
    }

    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error())
    }

    /// Whether the text is an exercise's skeleton, in which nothing is written yet that a verdict could be about.
    pub fn is_skeleton(&self) -> bool {
        let exercise = self.document.exercise.as_deref().and_then(|text| Exercise::read(text).ok());
        exercise.is_some_and(|exercise| skeleton(&exercise) == self.document.text)
    }

    /// A file name from the title of the protocol, or else of its exercise.
    pub fn file_name(&self, extension: &str) -> String {
        let own = self.protocol.as_ref().map(|protocol| protocol.title.clone()).filter(|title| !title.is_empty());
        let of_exercise = || Some(Exercise::read(self.document.exercise.as_ref()?).ok()?.task.title + " answer");
        let title = own.or_else(of_exercise).unwrap_or_default().to_lowercase();
        let words: Vec<_> =
            title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).take(6).collect();
        format!("{}.{extension}", if words.is_empty() { "protocol".into() } else { words.join("-") })
    }

    /// An input whose runs are few enough to draw, admitted if one nearby is.
    pub fn small_input(&self) -> String {
        let Some(protocol) = self.protocol.as_ref().filter(|_| self.has_inputs()) else { return String::new() };
        let input = |first: u64| {
            (0..protocol.inputs.len()).map(|at| [first, 2, 2].get(at).copied().unwrap_or(0)).collect::<Vec<_>>()
        };
        let admitted = [3, 2, 1, 0].map(input).into_iter().find(|input| protocol.admits(input) == Ok(true));
        typed(protocol, &admitted.or_else(|| small_input(protocol)).unwrap_or(input(2)))
    }

    /// An input for random runs. Finding it takes a trial, so that is made only on demand.
    pub fn suggested_input(&self) -> String {
        let protocol = self.protocol.as_ref().filter(|_| self.has_inputs());
        let find = || protocol.map_or(String::new(), |it| typed(it, &suggested_input(it, &SIZES)));
        self.suggestion.get_or_init(find).clone()
    }

    pub fn input_to_watch(&self, agents: u64) -> String {
        let protocol = self.protocol.as_ref().filter(|_| self.has_inputs());
        protocol.map_or(String::new(), |protocol| print::input(protocol, &input_to_watch(protocol, agents)))
    }

    /// False for a protocol whose leaders are its one start.
    pub fn has_inputs(&self) -> bool {
        self.protocol.as_ref().is_none_or(|protocol| !protocol.inputs.is_empty())
    }

    pub fn time_label(&self) -> &'static str {
        if self.chances.are_rates() { "time" } else { "parallel time" }
    }

    /// The populations to offer for statistics on an input.
    pub fn suggested_sizes(&self, input: &str) -> String {
        let fitting = self
            .protocol
            .as_ref()
            .and_then(|it| Some(suggested_sizes(it, &syntax::read_input(it, input).ok()?, &SIZES)));
        fitting.unwrap_or(SIZES.into()).iter().map(u64::to_string).collect::<Vec<_>>().join(", ")
    }

    /// The text with another predicate. Other formats than `.flock` are written anew.
    pub fn with_predicate(&self, predicate: &str) -> Option<Document> {
        if self.format == Format::Flock {
            return Some(Document {
                text: syntax::with_predicate(&self.document.text, predicate),
                ..self.document.clone()
            });
        }
        let protocol =
            syntax::read(&self.document.text, &Options { predicate: Some(predicate.into()), ..Options::default() })
                .protocol?;
        Some(Document::of(
            syntax::write(&protocol, if self.format == Format::Pp { Format::Flock } else { self.format }).text,
        ))
    }
}

pub fn tools_of(exercise: &str) -> Vec<&'static str> {
    Exercise::read(exercise).map_or_else(|_| syntax::usual_tools(), |exercise| exercise.tools().into())
}

/// The first three counts of an input, as a user would type them.
fn typed(protocol: &Protocol, input: &[u64]) -> String {
    let parts = protocol
        .inputs
        .iter()
        .zip(input)
        .enumerate()
        .filter(|(at, (_, count))| *at < 3 || **count > 0)
        .map(|(_, (symbol, count))| format!("{}={count}", print::name(&symbol.name)));
    parts.collect::<Vec<_>>().join(", ")
}

/// What most panels need.
#[derive(Clone, PartialEq, yew::Properties)]
pub struct Subject {
    pub page: Page,
    pub preview: Same<Preview>,
}
