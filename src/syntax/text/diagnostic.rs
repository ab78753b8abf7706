//! Errors and warnings, and where in the text they are.

use serde::{Deserialize, Serialize};
use std::fmt;

/// A range of bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub fn to(self, last: Span) -> Self {
        Self { start: self.start, end: last.end.max(self.start) }
    }

    pub fn error(self, message: impl Into<String>) -> Box<Problem> {
        Box::new(Problem { span: self, message: message.into(), severity: Severity::Error })
    }

    pub fn warning(self, message: impl Into<String>) -> Box<Problem> {
        Box::new(Problem { span: self, message: message.into(), severity: Severity::Warning })
    }

    /// An error for going past the limit on `what`.
    pub fn limit(self, limit: impl fmt::Display, what: &str) -> Box<Problem> {
        let message = format!("This goes past the limit of {} {what}.", grouped(limit));
        Box::new(Problem { span: self, message, severity: Severity::Limit })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Severity {
    Warning,
    Error,
    /// An error that ends the reading, because the text is too large in some way.
    Limit,
}

/// A diagnostic whose line and column are not worked out yet.
#[derive(Clone, Debug)]
pub struct Problem {
    pub span: Span,
    pub message: String,
    pub severity: Severity,
}

impl Problem {
    pub fn is_limit(&self) -> bool {
        self.severity == Severity::Limit
    }
}

pub type Parsed<T> = Result<T, Box<Problem>>;

/// Lines and columns count from 1, and columns count characters.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
    /// Names the text that the position refers to, where that is not the file itself.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub within: Option<String>,
}

impl Diagnostic {
    /// An error about a text as a whole.
    pub fn general(message: impl Into<String>) -> Self {
        Lines::new("").locate(&Span::default().error(message))
    }

    pub fn within(self, text: &str) -> Self {
        Self { within: Some(text.into()), ..self }
    }

    pub fn is_error(&self) -> bool {
        self.severity != Severity::Warning
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(within) = &self.within {
            write!(f, "{within}, ")?;
        }
        write!(f, "line {}, column {}: {}", self.line, self.column, self.message)
    }
}

/// Turns byte offsets into lines and columns.
pub struct Lines<'a> {
    text: &'a str,
    starts: Vec<u32>,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        let starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at as u32 + 1)).collect();
        Self { text, starts }
    }

    pub fn line(&self, offset: u32) -> u32 {
        self.starts.partition_point(|&start| start <= offset) as u32
    }

    /// The whole of a line, without its line break.
    pub fn span(&self, line: u32) -> Span {
        let start = self.starts.get((line as usize).saturating_sub(1)).map_or(self.text.len(), |&at| at as usize);
        Span::new(start, start + self.text[start..].lines().next().map_or(0, str::len))
    }

    fn position(&self, offset: u32) -> (u32, u32) {
        let mut offset = (offset as usize).min(self.text.len());
        while !self.text.is_char_boundary(offset) {
            offset -= 1;
        }
        let line = self.line(offset as u32);
        (line, self.text[self.starts[line as usize - 1] as usize..offset].chars().count() as u32 + 1)
    }

    pub fn locate(&self, problem: &Problem) -> Diagnostic {
        let ((line, column), (end_line, end_column)) =
            (self.position(problem.span.start), self.position(problem.span.end));
        let (severity, message) = (problem.severity, problem.message.clone());
        Diagnostic { severity, message, line, column, end_line, end_column, within: None }
    }
}

/// A number with commas between its thousands.
pub fn grouped(number: impl fmt::Display) -> String {
    let digits = number.to_string();
    let comma = |at: usize| (at > 0 && (digits.len() - at).is_multiple_of(3)).then_some(',');
    digits.char_indices().flat_map(|(at, digit)| comma(at).into_iter().chain([digit])).collect()
}

/// `1 rule`, `2,000 rules`.
pub fn counted(count: impl fmt::Display, noun: &str) -> String {
    let count = grouped(count);
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// User text in backticks, cut to a length that suits a message.
pub fn shown(text: &str) -> String {
    let head: String = text.chars().take(60).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    format!("`{head}{}`", if text.chars().nth(60).is_some() { "…" } else { "" })
}

/// ` Did you mean …?` for the nearest candidate, or nothing if none is near.
pub fn suggestion(name: &str, candidates: &mut dyn Iterator<Item = &str>) -> String {
    let length = name.chars().count();
    if length > 60 {
        return String::new();
    }
    let (reach, lower) = (length.div_ceil(3).max(1), name.to_lowercase());
    let near = candidates.filter(|other| other.len().abs_diff(name.len()) <= 2 * reach).take(2_000);
    let scored = near.map(|other| {
        let likeness = (1e6 * strsim::jaro_winkler(name, other)) as u32;
        (strsim::osa_distance(&lower, &other.to_lowercase()), std::cmp::Reverse(likeness), other)
    });
    match scored.min() {
        Some((distance, _, nearest)) if distance <= reach => format!(" Did you mean {}?", shown(nearest)),
        _ => String::new(),
    }
}
