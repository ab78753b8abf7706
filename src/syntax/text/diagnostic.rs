//! Errors and warnings, and where in the text they are.

use super::advice::{Advice, Remedy};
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

    /// What stands there in the text.
    pub fn of(self, text: &str) -> &str {
        text.get(self.start as usize..self.end as usize).unwrap_or_default()
    }

    fn problem(self, severity: Severity, Advice { words, remedies }: Advice) -> Box<Problem> {
        Box::new(Problem { span: self, message: words, severity, remedies })
    }

    pub fn error(self, message: impl Into<Advice>) -> Box<Problem> {
        self.problem(Severity::Error, message.into())
    }

    pub fn warning(self, message: impl Into<Advice>) -> Box<Problem> {
        self.problem(Severity::Warning, message.into())
    }

    /// An error for going past the limit on `what`.
    pub fn limit(self, limit: impl fmt::Display, what: &str) -> Box<Problem> {
        let message = format!("This goes past the limit of {} {what}.", grouped(limit));
        self.problem(Severity::Limit, message.into())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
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
    /// `limit` is an error for a text that is too large in some way.
    pub severity: Severity,
    pub remedies: Vec<Remedy>,
}

impl Problem {
    /// Adds to the end of the message.
    pub fn advise(&mut self, advice: Advice) {
        self.message += &advice.words;
        self.remedies.extend(advice.remedies);
    }

    pub fn is_limit(&self) -> bool {
        self.severity == Severity::Limit
    }
}

pub type Parsed<T> = Result<T, Box<Problem>>;

/// Lines and columns count from 1, and columns count characters.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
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
    #[cfg_attr(test, ts(optional))]
    pub within: Option<String>,
}

impl Diagnostic {
    /// An error about a text as a whole.
    pub fn general(message: impl Into<String>) -> Self {
        Lines::new("").locate(&Span::default().error(message.into()))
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
        let (line, column) = self.position(problem.span.start);
        let (end_line, end_column) = self.position(problem.span.end);
        let severity = problem.severity;
        let message = problem.message.clone();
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
    cut_short(text, 60)
}

/// Text that the user is to type, in backticks and on one line.
pub fn spelling(text: &str) -> String {
    cut_short(&text.split_whitespace().take(160).collect::<Vec<_>>().join(" "), 160)
}

fn cut_short(text: &str, most: usize) -> String {
    let head: String = text.chars().take(most).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    format!("`{head}{}`", if text.chars().nth(most).is_some() { "…" } else { "" })
}

/// Refuses a text that people read in two ways, and shows how to write each.
pub fn two_readings(span: Span, one: &str, other: &str) -> Box<Problem> {
    let advice = Advice::from(format!("This can be read in two ways. Write {} or {}.", spelling(one), spelling(other)));
    span.error(advice.with(Remedy::Rewrite(one.into())).with(Remedy::Rewrite(other.into())))
}

/// ` Did you mean …?` for the nearest candidate, or nothing if none is close.
pub fn suggestion<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Advice {
    if name.chars().nth(60).is_some() {
        return Advice::default();
    }
    let near = candidates.into_iter().filter(|other| other.len().abs_diff(name.len()) <= 6).take(2_000);
    let scored = near.filter_map(|other| {
        let likeness = (1e6 * strsim::jaro_winkler(name, other)) as u32;
        Some((slips(name, other)?, std::cmp::Reverse(likeness), other))
    });
    scored.min().map_or(Advice::default(), |(.., nearest)| Advice::did_you_mean(name, nearest))
}

/// How many slips of the finger turn one name into the other, if that is a likely story. Case is free.
fn slips(typed: &str, known: &str) -> Option<usize> {
    let extends = typed.contains(known) || known.contains(typed);
    let typed = typed.to_lowercase();
    let known = known.to_lowercase();
    let distance = strsim::osa_distance(&typed, &known);
    let typed_length = typed.chars().count();
    let known_length = known.chars().count();
    // `q[7]` for `q[6]` is a fault in the arithmetic, and no slip.
    let letters = |name: &str| name.replace(|c: char| c.is_ascii_digit() || c == '-', "");
    let is_other_number = distance > 0 && letters(&typed) == letters(&known);
    let is_close = match typed_length.max(known_length) {
        0..=2 => distance == 0 || distance == 1 && extends,
        3..=6 => distance <= 1,
        7..=11 => distance <= 2,
        _ => distance <= 3,
    };
    (is_close && !is_other_number).then_some(distance)
}
