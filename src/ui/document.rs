//! The user's text and parameters, and the reading of them that the views show.

use super::page::Page;
use super::shared::Same;
use crate::jobs::Request;
use crate::model::Protocol;
use crate::syntax::{self, Diagnostic, Format, Options, Param, Severity, print};
use serde::{Deserialize, Serialize};

/// The page reads on its own thread, so it gives up long before the workers do.
const PREVIEW_STEPS: u64 = 8_000_000;
const PREVIEW_BYTES: usize = 6_000_000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Document {
    pub text: String,
    /// The parameters that differ from the text's defaults.
    pub params: Vec<(String, i64)>,
}

impl Document {
    pub fn of(text: impl Into<String>) -> Self {
        Self { text: text.into(), params: Vec::new() }
    }
}

pub struct Preview {
    pub document: Document,
    /// What a job needs to read the same protocol.
    pub request: Request,
    pub protocol: Option<Same<Protocol>>,
    pub diagnostics: Vec<Diagnostic>,
    pub params: Vec<Param>,
    pub format: Format,
    /// State names, as they are to be typed.
    pub completions: Vec<String>,
    /// The protocol may be fine, but is too large to read here.
    pub is_too_large: bool,
}

impl Preview {
    pub fn new(document: &Document, exercise: Option<String>) -> Self {
        let mut read =
            Options { params: document.params.clone(), exercise, steps: Some(PREVIEW_STEPS), ..Options::default() };
        let mut is_too_large = document.text.len() > PREVIEW_BYTES;
        let mut reading = if is_too_large { syntax::Reading::default() } else { syntax::read(&document.text, &read) };
        // A value may outlive its parameter in the text. It is kept in case that comes back.
        read.params.retain(|(name, _)| is_too_large || reading.params.iter().any(|param| param.name == *name));
        if read.params.len() < document.params.len() {
            reading = syntax::read(&document.text, &read);
        }
        is_too_large |=
            reading.diagnostics.iter().any(|it| it.severity == Severity::Limit && it.message.contains(syntax::STEPS));
        Self {
            document: document.clone(),
            request: Request { source: document.text.clone(), read, ..Request::default() },
            protocol: reading.protocol.map(Same::new),
            diagnostics: if is_too_large { Vec::new() } else { reading.diagnostics },
            params: reading.params,
            format: if document.text.len() > PREVIEW_BYTES {
                syntax::detect(&document.text).unwrap_or_default()
            } else {
                reading.format
            },
            completions: reading.state_names.iter().take(2_000).map(|name| print::name(name)).collect(),
            is_too_large,
        }
    }

    /// A file name from the title.
    pub fn file_name(&self, extension: &str) -> String {
        let title = self.protocol.as_ref().map_or("", |protocol| &protocol.title).to_lowercase();
        let words: Vec<_> =
            title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).take(6).collect();
        format!("{}.{extension}", if words.is_empty() { "protocol".into() } else { words.join("-") })
    }

    /// An input to start from, with about so many agents for each of the first symbols, admitted if one nearby is.
    pub fn sample_input(&self, each: u64) -> String {
        let Some(protocol) = &self.protocol else { return String::new() };
        let input = |first: u64| {
            (0..protocol.inputs.len()).map(|at| [first, each, each].get(at).copied().unwrap_or(0)).collect::<Vec<_>>()
        };
        let firsts = [each + each.div_ceil(5), each, 1, 2, 0];
        let chosen =
            firsts.into_iter().map(input).find(|input| protocol.admits(input) == Ok(true)).unwrap_or(input(each));
        let parts = protocol
            .inputs
            .iter()
            .zip(chosen)
            .take(3)
            .map(|(symbol, count)| format!("{}={count}", print::name(&symbol.name)));
        parts.collect::<Vec<_>>().join(", ")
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

/// What most panels need.
#[derive(Clone, PartialEq, yew::Properties)]
pub struct Subject {
    pub page: Page,
    pub preview: Same<Preview>,
}
