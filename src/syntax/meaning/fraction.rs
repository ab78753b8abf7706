//! The probability or the rate after `@`, in which `/` is exact.

use super::evaluate::Evaluator;
use super::resolved::{Builtin, Form, Resolved};
use super::value::Value;
use crate::model::{Formula, Fraction};
use crate::syntax::grammar::tree::Operator;
use crate::syntax::text::diagnostic::{Parsed, Span};
use crate::syntax::text::lexer::Word;
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, CheckedSub, One, Signed, Zero};

/// Any higher power of a fraction but 0 and 1 leaves 128 bits.
const HIGHEST_POWER: u128 = 127;

pub(super) fn apply(operator: Operator, left: Fraction, right: Fraction, span: Span) -> Parsed<Fraction> {
    let result = match operator {
        Operator::Plus => left.checked_add(&right),
        Operator::Minus => left.checked_sub(&right),
        Operator::Times | Operator::Beside => left.checked_mul(&right),
        Operator::Divide if right.is_zero() => return Err(span.error("This divides by zero.")),
        Operator::Divide => left.checked_div(&right),
        Operator::Power if right.is_integer() => {
            let exponent = right.numer().unsigned_abs();
            let power = (exponent <= HIGHEST_POWER || left.is_one())
                .then(|| num_traits::checked_pow(left, exponent.min(HIGHEST_POWER) as usize));
            match power.flatten() {
                Some(power) if right.is_negative() => return apply(Operator::Divide, Fraction::one(), power, span),
                power => power,
            }
        }
        Operator::Power => return Err(span.error("An exponent must be a whole number.")),
        Operator::Remainder | Operator::Mod => {
            return Err(span.error("In a probability, put a remainder into parentheses."));
        }
    };
    // So the negation of any result fits.
    result.filter(|it| *it.numer() != i128::MIN).ok_or_else(|| span.error("A number here does not fit into 128 bits."))
}

impl Evaluator<'_> {
    /// A probability or a rate. If it is 0 its rule is dropped, so that must not come from a `/` that rounds down.
    pub fn frequency(&mut self, expr: &Resolved) -> Parsed<Fraction> {
        self.has_met_vanished = false;
        match self.fraction(expr)? {
            zero if zero.is_zero() && self.has_met_vanished => Err(expr.span.error(
                "This is 0 because a quotient was rounded down. `/` is exact only after `@`, so write the fraction \
                 here, or write a decimal such as `0.5`.",
            )),
            fraction => Ok(fraction),
        }
    }

    /// Notes that the name is given the value of the expression.
    pub fn note_binding(&mut self, name: Word, expr: &Resolved, value: &Value) {
        if value.constant() == Some(0) && expr.as_quotient().is_some() && !self.vanished.contains(&name) {
            self.vanished.push(name);
        }
    }

    pub fn fraction(&mut self, expr: &Resolved) -> Parsed<Fraction> {
        let span = expr.span;
        self.deeper(span, |this| match &expr.form {
            Form::Group(inner) => this.fraction(inner),
            Form::Negative(inner) => Ok(-this.fraction(inner)?),
            Form::Sum(summands) => summands.iter().try_fold(Fraction::zero(), |sum, summand| {
                let sign = if summand.is_subtracted { Operator::Minus } else { Operator::Plus };
                apply(sign, sum, this.fraction(&summand.term)?, span)
            }),
            Form::Product(first, rest) => {
                let first = this.fraction(first)?;
                rest.iter()
                    .try_fold(first, |left, (operator, right)| apply(*operator, left, this.fraction(right)?, span))
            }
            Form::If(parts) => {
                let holds = this.condition(&parts[0])? == Formula::Constant(true);
                this.fraction(if holds { &parts[1] } else { &parts[2] })
            }
            Form::Builtin(Builtin::Abs, arguments) => Ok(this.fraction(&arguments[0])?.abs()),
            Form::Builtin(builtin @ (Builtin::Min | Builtin::Max), arguments) if !arguments.is_empty() => {
                let values =
                    arguments.iter().map(|argument| this.fraction(argument)).collect::<Parsed<Vec<_>>>()?.into_iter();
                Ok(if *builtin == Builtin::Min { values.min() } else { values.max() }.unwrap_or_default())
            }
            Form::Definition(id, place, arguments) => this.enter(*id, *place, arguments, span, Self::fraction),
            _ => this.whole_or_decimal(expr),
        })
    }

    fn whole_or_decimal(&mut self, expr: &Resolved) -> Parsed<Fraction> {
        match self.value(expr)? {
            Value::Rounded(_) => Err(expr.span.error(
                "This holds a quotient that was rounded down. `/` is exact only after `@`, and in a `let` outside `meet` \
                 that is used there, so write the fraction in one of those places.",
            )),
            value => {
                let name = match expr.form {
                    Form::Variable(at) => Some(self.variables[self.frame + at].0),
                    Form::Parameter(id) => Some(self.globals.name(id)),
                    _ => None,
                };
                self.has_met_vanished |=
                    value.constant() == Some(0) && name.is_some_and(|it| self.vanished.contains(&it));
                let term = self.as_term(value, expr.span)?;
                Ok(Fraction::new(term.linear.constant().into(), term.denominator.into()))
            }
        }
    }
}
