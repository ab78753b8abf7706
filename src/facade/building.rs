//! Writes a protocol: in another format, for a predicate, or from two others.

use super::request::{Request, Result, WholeFile, bad};
use crate::construct::{self, Plan, Refusal, Size};
use crate::model::{Chances, Protocol, limits};
use crate::syntax::{self, Diagnostic, Format, grouped};
use crate::synthesis::Design;
use serde::{Deserialize, Serialize};

/// What errors in the second protocol of `combine` are said to be within.
const SECOND: &str = "second protocol";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub enum Operator {
    #[default]
    And,
    Or,
    Not,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Method {
    /// The smallest of three constructions for each part, as text with loops and comments.
    #[default]
    Small,
    /// The constructions of the paper's section 5.
    Paper,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Built {
    /// Empty if only the size was asked for. The size is then an upper bound.
    pub text: String,
    pub size: Size,
    /// What the format could not hold.
    pub warnings: Vec<String>,
    pub diagnostics: Vec<Diagnostic>,
}

fn exact_size(protocol: &Protocol) -> Size {
    Size { states: protocol.states.len() as f64, rules: protocol.rules.len() as f64 }
}

impl Built {
    fn of(protocol: &Protocol, chances: &Chances, request: &Request, diagnostics: Vec<Diagnostic>) -> Self {
        let syntax::Written { text, warnings } = syntax::write_with_chances(protocol, chances, request.format);
        Self { text, size: exact_size(protocol), warnings, diagnostics }
    }

    fn planned(size: Size) -> Self {
        Self { text: String::new(), size, warnings: Vec::new(), diagnostics: Vec::new() }
    }
}

fn refused(refusal: Refusal) -> Vec<Diagnostic> {
    let number = |count: f64| if count < 1e15 { grouped(count as u64) } else { "over 10^15".into() };
    let message = match refusal {
        Refusal::TooLarge(Size { states, rules }) => format!(
            "The construction comes to {} states and {} rules, or more. The limits are {} states and {} rules.",
            number(states),
            number(rules),
            grouped(limits::STATES),
            grouped(limits::RULES)
        ),
        Refusal::NoInputs => "The predicate mentions no input.".into(),
        Refusal::DifferentInputs => "Two protocols can only be combined if their inputs have the same names.".into(),
        Refusal::Leaders => "A protocol with leaders cannot be combined, since the other has no state for them.".into(),
        Refusal::Goals => "A protocol with goals cannot be combined or negated, since goals are not outputs.".into(),
        Refusal::Overflow => "A number in the construction grows past 64 bits.".into(),
    };
    bad("construction", message)
}

impl Request {
    /// Writes the protocol in `format`.
    pub fn convert(&self) -> Result<Built> {
        let WholeFile { protocol, chances, lemmas, diagnostics } = self.whole_file()?;
        let mut built = Built::of(&protocol, &chances, self, diagnostics);
        match self.format {
            _ if lemmas.is_empty() => {}
            syntax::Format::Flock => built.text += &syntax::write_lemmas(&protocol, &lemmas),
            _ => built.warnings.push("This format cannot hold lemmas.".into()),
        }
        Ok(built)
    }

    /// Builds a protocol for the predicate in `source`.
    pub fn synthesize(&self) -> Result<Built> {
        let (names, predicate) = syntax::read_predicate(&self.source).map_err(|error| vec![error])?;
        match self.method {
            Method::Small => designed(&Design::new(names, predicate).map_err(refused)?, self),
            Method::Paper => as_in_the_paper(Plan::new(names, predicate).map_err(refused)?, self),
        }
    }

    /// Builds the negation of the protocol, or its conjunction or disjunction with `other`.
    pub fn combine(&self) -> Result<Built> {
        let (left, chances, diagnostics) = self.protocol_with_chances()?;
        if self.operator == Operator::Not {
            return Ok(Built::of(&construct::negation(&left).map_err(refused)?, &chances, self, diagnostics));
        }

        let second = Request::new(&self.other).protocol_with_chances();
        let within_second = |errors: Vec<Diagnostic>| {
            errors.into_iter().filter(Diagnostic::is_error).map(|it| it.within(SECOND)).collect::<Vec<_>>()
        };
        let (right, other_chances, _) = second.map_err(within_second)?;
        let is_plain = |it: &Protocol| it.leaders.is_empty() && it.always.is_none() && it.eventually.is_none();
        if is_plain(&left) && !is_plain(&right) {
            return Err(within_second(refused(if right.leaders.is_empty() {
                Refusal::Goals
            } else {
                Refusal::Leaders
            })));
        }
        if self.size_only {
            return construct::product_size(&[&left, &right]).check().map(Built::planned).map_err(refused);
        }

        let join = if self.operator == Operator::And { construct::conjunction } else { construct::disjunction };
        let mut built = Built::of(&join(&left, &right).map_err(refused)?, &Chances::default(), self, diagnostics);
        let has_chances = !chances.is_empty() || !other_chances.is_empty();
        built
            .warnings
            .extend(has_chances.then(|| "A product does not keep the probabilities or rates of rules.".into()));
        Ok(built)
    }
}

/// The text is the only form of a design, so its size and its other formats come from reading it.
fn designed(design: &Design, request: &Request) -> Result<Built> {
    if request.size_only {
        return Ok(Built::planned(design.size()));
    }
    let text = design.text();
    let protocol = syntax::parse(&text).map_err(|errors| {
        let why = errors.into_iter().find(Diagnostic::is_error).map(|error| error.message).unwrap_or_default();
        bad("construction", format!("The construction passes a limit of the language. {why}"))
    })?;
    Ok(match request.format {
        Format::Flock => Built { text, ..Built::planned(exact_size(&protocol)) },
        _ => Built::of(&protocol, &Chances::default(), request, Vec::new()),
    })
}

fn as_in_the_paper(plan: Plan, request: &Request) -> Result<Built> {
    if request.size_only {
        return Ok(Built::planned(plan.size()));
    }
    let mut protocol = plan.build().map_err(refused)?;
    let predicate = protocol
        .predicate
        .as_ref()
        .map(|it| syntax::print::over_inputs(&protocol, it.written(), syntax::print::Dialect::Flock));
    protocol.title = predicate.unwrap_or_default();
    Ok(Built::of(&protocol, &Chances::default(), request, Vec::new()))
}
