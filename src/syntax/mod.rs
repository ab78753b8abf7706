//! Text to model and back, with diagnostics that name the place and the cause.

mod draft;
mod exercise;
mod flock;
mod grammar;
mod input;
mod meaning;
#[cfg(any(feature = "ui", test))]
pub(crate) mod mends;
mod peregrine;
mod questions;
mod text;
mod timing;
mod units;
mod values;
mod warnings;
mod writing;

pub use exercise::Exercise;
pub(crate) use exercise::Hints;
pub use flock::{Range, is_exercise, with_predicate};
pub(crate) use flock::{TextEditor, read_family, write_lemmas};
#[cfg(feature = "ui")]
pub(crate) use flock::{usual_tools, with_tools};
pub use input::{read_count, read_input, read_predicate};
pub use meaning::STEPS;
pub(crate) use meaning::fields_of;
pub(crate) use meaning::symbolic::Obstacle;
pub(crate) use questions::{Quantity, Questions, field_names};
pub use text::decode::decode;
#[cfg(feature = "wasm")]
pub(crate) use text::decode::decode_in_place;
pub use text::diagnostic::{Diagnostic, Severity, counted, grouped};
#[cfg(feature = "ui")]
pub(crate) use units::param_text;
pub(crate) use units::{param_entry, param_name};
pub(crate) use values::{Assignment, Values, size};
pub use writing::convert::{Format, Written, write, write_with_chances};
pub use writing::export::arcs;
pub(crate) use writing::latex;
pub use writing::print;

use crate::model::{Chances, Conjecture, Fraction, Protocol, limits};
use draft::Draft;
use peregrine::{json, pp};
use serde::{Deserialize, Serialize};
use text::decode;
use text::diagnostic::{Lines, Problem, Span, shown, suggestion};
use units::split_units;

/// What replaces parts of a file as it is read.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "ReadOptions"))]
#[serde(default)]
pub struct Options {
    /// Each name with its value. A decimal is given in smaller units: `("q/100", 25)` sets `q` to 0.25, and
    /// [`Options::set_param`] writes that.
    pub params: Vec<(String, i64)>,
    pub predicate: Option<String>,
    pub precondition: Option<String>,
    /// The text of an exercise, which then fixes the inputs and the claim.
    pub exercise: Option<String>,
    /// A lower limit on evaluation steps, for callers that cannot wait.
    #[serde(skip)]
    pub steps: Option<u64>,
}

impl Options {
    /// Sets a parameter to a whole number, or to a decimal such as `0.25` or `2e-3`.
    pub fn set_param(&mut self, name: &str, value: &str) -> Result<(), String> {
        let entry = param_entry(name, value)?;
        self.params.retain(|given| param_name(&given.0) != param_name(name));
        self.params.push(entry);
        Ok(())
    }

    fn exact_param(&self, name: &str) -> Option<Fraction> {
        let (given, value) = self.params.iter().rfind(|param| param_name(&param.0) == name)?;
        Some(Fraction::new((*value).into(), split_units(given).1.into()))
    }

    /// The value, if it is a whole number.
    fn param(&self, name: &str) -> Option<i64> {
        self.exact_param(name).filter(Fraction::is_integer).and_then(|value| value.to_integer().try_into().ok())
    }

    /// Options that set these parameters as this does, and nothing else.
    fn only(&self, params: &[Param]) -> Options {
        let params = params.iter().filter_map(|param| Some((param.name.clone(), self.param(&param.name)?)));
        Options { params: params.collect(), ..Options::default() }
    }

    fn formulas(&self) -> [(&'static str, Option<&str>); 2] {
        [("predicate", self.predicate.as_deref()), ("precondition", self.precondition.as_deref())]
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Param {
    pub name: String,
    pub value: i64,
    pub default: i64,
    pub min: Option<i64>,
    pub max: Option<i64>,
}

impl Param {
    /// Parameters pass through JavaScript numbers.
    pub const LARGEST: i64 = (1 << 53) - 1;

    /// The values that it may have.
    pub(crate) fn range(&self) -> std::ops::RangeInclusive<i64> {
        self.min.unwrap_or(i64::MIN).max(-Self::LARGEST)..=self.max.unwrap_or(i64::MAX).min(Self::LARGEST)
    }
}

/// A parameter that is no whole number, such as a probability or a rate. The numbers here are only for showing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct DecimalParam {
    pub name: String,
    pub value: f64,
    pub default: f64,
    pub min: Option<f64>,
    pub max: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reading {
    /// Present unless a diagnostic is an error.
    pub protocol: Option<Protocol>,
    pub diagnostics: Vec<Diagnostic>,
    pub params: Vec<Param>,
    pub format: Format,
    /// The states that were declared, even if the rest has errors.
    pub state_names: Vec<String>,
}

/// Reads a protocol in whichever format the text is.
pub fn read(text: &str, options: &Options) -> Reading {
    read_with_chances(text, options).0
}

/// Like [`read`], with the probabilities or the rates that the text states after `@`.
pub fn read_with_chances(text: &str, options: &Options) -> (Reading, Chances) {
    let FullReading { reading, chances, .. } = read_in_full(text, options);
    (reading, chances)
}

#[derive(Default)]
pub(crate) struct FullReading {
    pub reading: Reading,
    pub chances: Chances,
    pub lemmas: Vec<Conjecture>,
    pub decimal_params: Vec<DecimalParam>,
    /// Their places are in the tidied text.
    #[cfg_attr(not(any(feature = "ui", test)), allow(dead_code))]
    mendable: Vec<Problem>,
}

pub(crate) fn read_in_full(text: &str, options: &Options) -> FullReading {
    let failed =
        |diagnostics| FullReading { reading: Reading { diagnostics, ..Reading::default() }, ..FullReading::default() };
    if let Err(error) = decode::check_size(text.len()) {
        return failed(vec![error]);
    }
    let exercise = match options.exercise.as_deref().map(|text| Exercise::read_for(text, options)).transpose() {
        Ok(exercise) => exercise,
        Err(errors) => return failed(errors),
    };
    let tidy = decode::tidy(text);
    if tidy.len() > limits::LINES && tidy.bytes().filter(|&byte| byte == b'\n').count() > limits::LINES {
        return failed(vec![Lines::new("").locate(&Span::default().limit(limits::LINES, "lines"))]);
    }
    let format = match detect(&tidy) {
        Ok(format) => format,
        Err(message) => return failed(vec![Diagnostic::general(message)]),
    };
    let text = if format == Format::Peregrine { json::straighten_quotes(&tidy) } else { tidy.as_ref().into() };
    let mut draft = Draft::new(&text);
    exercise.iter().for_each(|exercise| exercise.prepare(&mut draft));
    let mut params = flock::Parameters::default();
    match format {
        Format::Flock => params = flock::read(&text, options, exercise.as_ref(), &mut draft).params,
        _ if exercise.as_ref().is_some_and(|exercise| !exercise.free_params().is_empty()) => {
            draft.report(
                &Span::default().error("The exercise asks for a family, which only a .flock file can describe."),
            );
        }
        Format::Peregrine => json::read(&text, options, exercise.is_none(), &mut draft),
        _ => pp::read(&text, &mut draft),
    }
    if format != Format::Flock {
        json::read_options(options, &mut draft);
    }
    for (name, _) in &options.params {
        if let Some(message) = no_such_param(name, &params.stated).filter(|_| !draft.has_errors()) {
            draft.report(&Span::default().error(message));
        }
    }
    if let Some(Err(message)) =
        exercise.filter(|_| !draft.has_errors()).map(|exercise| exercise.impose(&mut draft.protocol))
    {
        draft.report(&Span::default().error(message));
    }
    let state_names = draft.protocol.states.iter().map(|state| state.name.clone()).collect();
    let mendable = std::mem::take(&mut draft.mendable);
    let lemmas = std::mem::take(&mut draft.lemmas);
    let (protocol, chances, diagnostics) = draft.finish();
    let reading = Reading { protocol, diagnostics, params: params.whole, format, state_names };
    FullReading { reading, chances, lemmas, decimal_params: params.decimal, mendable }
}

fn no_such_param(name: &str, params: &[(String, String)]) -> Option<String> {
    let name = param_name(name);
    let hint = || suggestion(&name, params.iter().map(|param| param.0.as_str()));
    let is_known = params.iter().any(|param| param.0 == name);
    (!is_known).then(|| format!("The protocol has no parameter {}.{}", shown(&name), hint()))
}

/// Reads a protocol, and keeps only the errors if there are any.
pub fn parse(text: &str) -> Result<Protocol, Vec<Diagnostic>> {
    let reading = read(text, &Options::default());
    reading.protocol.ok_or_else(|| reading.diagnostics.into_iter().filter(Diagnostic::is_error).collect())
}

/// For a text that has been read without an error.
pub(crate) fn format_of(text: &str) -> Format {
    detect(&decode::tidy(text)).unwrap_or_default()
}

/// The format of a text, by its content, or why it is none that can be read.
pub fn detect(text: &str) -> Result<Format, &'static str> {
    let start = text.trim_start();
    let is_python = |line: &str| line.starts_with("def ") && line.contains('(') && line.trim_end().ends_with(':');
    if start.is_empty() {
        Err("The text is empty. A protocol needs at least a `states` line and an `inputs` line.")
    } else if start.starts_with(['{', '[']) {
        Ok(Format::Peregrine)
    } else if start
        .lines()
        .map(str::trim)
        .find(|line| !line.is_empty() && !line.starts_with(['#', '/']))
        .is_some_and(|line| line == "{" || line.starts_with("{\""))
    {
        Err("This is JSON after a comment, and JSON cannot hold comments. Remove it.")
    } else if start.starts_with('<') {
        Err("This is XML or HTML. Flockproof reads .flock, Peregrine JSON and Peregrine .pp.")
    } else if pp::is_pp(start) {
        Ok(Format::Pp)
    } else if start.lines().take(10_000).any(is_python) {
        Err("This is a Python script, which Flockproof does not run. Its converter turns a Peregrine script into \
             JSON: `python3 peregrine-to-json.py script.py --out protocol.json`. You find peregrine-to-json.py \
             beside the site's index.html, and in the package's folder dist.")
    } else {
        Ok(Format::Flock)
    }
}
