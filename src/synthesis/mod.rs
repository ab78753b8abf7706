//! From a predicate to a small protocol, as `.flock` text that a student can read.
//!
//! The predicate becomes a few *questions*, each about one weighted sum of the inputs, and an *outcome* that combines their
//! answers. Each question gets the smallest part that answers it, and every agent runs all parts side by side.

mod balance;
mod counter;
mod gatherer;
mod listing;
mod part;
mod question;
mod splitting;

use crate::construct::{Refusal, Size};
use crate::model::Condition;
use part::{Names, Part};
use question::Question;
use splitting::{Outcome, Sharing};

pub(crate) struct Design {
    inputs: Vec<String>,
    predicate: Condition,
    parts: Vec<(Question, Part)>,
    outcome: Outcome,
}

impl Design {
    /// The predicate's variables are positions in `inputs`.
    pub fn new(inputs: Vec<String>, predicate: Condition) -> Result<Self, Refusal> {
        if inputs.is_empty() {
            return Err(Refusal::NoInputs);
        }
        let designs =
            [Sharing::Apart, Sharing::Together, Sharing::Reduced].map(|it| Self::sharing(&inputs, &predicate, it));
        let states = |design: &Result<Self, _>| design.as_ref().map_or(f64::INFINITY, |it| it.size().states);
        let [first, others @ ..] = designs;
        others.into_iter().fold(first, |best, other| if states(&other) < states(&best) { other } else { best })
    }

    fn sharing(inputs: &[String], predicate: &Condition, sharing: Sharing) -> Result<Self, Refusal> {
        let (questions, outcome) = splitting::split(predicate.plain(), inputs.len(), sharing)?;
        let is_alone = questions.len() == 1;
        let with_part = |(question, number)| {
            let names = Names { inputs, number: (!is_alone).then_some(number) };
            let part = smallest_part(&question, &names)?;
            Ok((question, part))
        };
        let parts = questions.into_iter().zip(1..).map(with_part).collect::<Result<_, Refusal>>()?;
        let design = Self { inputs: inputs.into(), predicate: predicate.clone(), parts, outcome };
        design.size().check()?;
        Ok(design)
    }

    /// Each rule of a part is there for every two states of the other parts.
    pub fn size(&self) -> Size {
        let sizes = || self.parts.iter().map(|(_, part)| part.size);
        let states: f64 = sizes().map(|size| size.states).product();
        let rules: f64 = sizes().map(|size| size.rules * (states / size.states).powi(2)).sum();
        Size { states: states.min(f64::MAX), rules: rules.min(f64::MAX).abs() }
    }
}

fn smallest_part(question: &Question, names: &Names) -> Result<Part, Refusal> {
    if question.period == 1 && question.is_signed() {
        return balance::part(question, names);
    }
    let gatherer = gatherer::part(question, names);
    if question.period > 1 {
        return Ok(gatherer);
    }
    let counter = counter::part(question, names)?;
    Ok(if gatherer.size.states < counter.size.states { gatherer } else { counter })
}
