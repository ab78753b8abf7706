//! What an expression evaluates to.

use super::term::Term;
use crate::model::{Formula, Fraction, Variable};
use rustc_hash::FxHashSet;
use std::cell::OnceCell;
use std::fmt::Write;
use std::ops::RangeInclusive;
use std::rc::Rc;

/// Each variant is a kind. The first three are the constants.
#[derive(Clone)]
pub enum Value {
    Number(i64),
    /// As a number it is 0 or 1.
    Truth(bool),
    Rounded(Rc<Rounded>),
    Name(Name),
    /// A number that depends on counts, or a decimal.
    Term(Rc<Term>),
    /// A truth value that depends on counts.
    Condition(Rc<Formula>),
    Set(Rc<Set>),
}

/// A whole number that came from something like `1/2`, which its author may have meant as a fraction.
#[derive(Clone, Copy)]
pub struct Rounded {
    pub value: i64,
    pub dividend: i64,
    pub divisor: i64,
    /// Whether nobody would write this to round down.
    pub is_surely_fraction: bool,
    /// Whether the quotient is only a part of the number, as in `1 - 1/3`.
    pub is_part: bool,
}

impl Rounded {
    /// The divisor is not 0.
    pub fn of(dividend: i64, divisor: i64) -> Self {
        Self { value: dividend.div_euclid(divisor), dividend, divisor, is_surely_fraction: false, is_part: false }
    }
}

#[derive(Clone)]
pub struct Name {
    pub text: Rc<str>,
    /// The variable that counts it in the formula at hand.
    pub count: Option<Variable>,
    /// What it means as a condition, if it is a bare `true` or `false`.
    pub truth: Option<bool>,
    /// The set from which a loop took it.
    pub set: Option<Rc<Set>>,
}

impl Name {
    pub fn new(text: Rc<str>, count: Option<Variable>) -> Self {
        Self { text, count, truth: None, set: None }
    }
}

impl Value {
    /// The number, if this is a constant.
    #[inline(always)]
    pub fn constant(&self) -> Option<i64> {
        match self {
            Value::Number(number) => Some(*number),
            Value::Truth(truth) => Some((*truth).into()),
            Value::Rounded(rounded) => Some(rounded.value),
            _ => None,
        }
    }

    /// The number, if this is a constant in which a decimal took part.
    pub fn decimal(&self) -> Option<Fraction> {
        let Value::Term(term) = self else { return None };
        term.linear.terms().is_empty().then(|| Fraction::new(term.linear.constant().into(), term.denominator.into()))
    }

    /// Appends the name that the value spells, and tells whether it spells one.
    pub fn spell(&self, out: &mut String) -> bool {
        match (self, self.constant()) {
            (_, Some(digit @ 0..10)) => out.push((b'0' + digit as u8).into()),
            (_, Some(number)) => _ = write!(out, "{number}"),
            (Value::Name(name), _) => out.push_str(&name.text),
            _ => return false,
        }
        true
    }

    pub fn spelling(&self) -> Option<String> {
        let mut text = String::new();
        self.spell(&mut text).then_some(text)
    }

    /// What the value is, for messages.
    pub fn kind(&self) -> &'static str {
        match self {
            Value::Number(_) | Value::Rounded(_) => "a number",
            Value::Term(term) if term.linear.terms().is_empty() => "a decimal",
            Value::Term(_) => "a number that depends on a count",
            Value::Truth(_) => "a condition",
            Value::Condition(_) => "a condition on counts",
            Value::Name(_) => "a name",
            Value::Set(_) => "a set",
        }
    }
}

impl From<Formula> for Value {
    fn from(formula: Formula) -> Self {
        match formula {
            Formula::Constant(truth) => Value::Truth(truth),
            formula => Value::Condition(Rc::new(formula)),
        }
    }
}

impl From<Term> for Value {
    fn from(term: Term) -> Self {
        match term.whole() {
            Some(number) if !term.is_decimal => Value::Number(number),
            _ => Value::Term(Rc::new(term)),
        }
    }
}

pub enum Set {
    Range(RangeInclusive<i64>),
    Listed(Vec<Value>, OnceCell<Survey>),
}

/// What comparisons need to know of a listed set.
#[derive(Default)]
pub struct Survey {
    pub spellings: FxHashSet<String>,
    pub has_numbers: bool,
    pub repeated: Option<String>,
}

impl Set {
    pub fn listed(elements: Vec<Value>) -> Self {
        Set::Listed(elements, OnceCell::new())
    }

    /// `None` for a range.
    pub fn survey(&self) -> Option<&Survey> {
        let Set::Listed(elements, survey) = self else { return None };
        Some(survey.get_or_init(|| {
            let has_numbers = elements.iter().any(|element| element.constant().is_some());
            let mut survey = Survey { has_numbers, ..Survey::default() };
            for spelling in elements.iter().filter_map(Value::spelling) {
                if let Some(repeated) = survey.spellings.replace(spelling) {
                    survey.repeated = Some(repeated);
                }
            }
            survey
        }))
    }

    pub fn lists(&self, spelling: &str) -> bool {
        self.survey().is_some_and(|survey| survey.spellings.contains(spelling))
    }
}
