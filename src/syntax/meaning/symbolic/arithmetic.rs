//! Sums, products and functions, with the flaws for which the first evaluator would refuse them.

use super::value::{Amount, Value};
use super::{Cause, Read, Symbolic};
use crate::family::{Counted, Term, Test};
use crate::syntax::grammar::tree::Operator;
use crate::syntax::meaning::ambiguity::check_last_fraction;
use crate::syntax::meaning::arithmetic::apply;
use crate::syntax::meaning::resolved::{Builtin, Doubt, Form, Resolved, Summand};
use crate::syntax::text::diagnostic::Span;

pub(super) const TWO_READINGS: &str = "an expression with two readings";

impl Symbolic<'_> {
    pub(super) fn amount(&mut self, expr: &Resolved) -> Read<Amount> {
        let value = self.value(expr)?;
        self.as_amount(&value, expr.span)
    }

    /// The value where a number is needed: a name is counted, and a condition is 0 or 1.
    pub(super) fn as_amount(&mut self, value: &Value, span: Span) -> Read<Amount> {
        match (value, self.counted) {
            (Value::Amount(amount), _) => Ok(amount.clone()),
            (Value::Truth(test), _) => Ok(test.clone().indicator().into()),
            (Value::Name(..), Some(counted)) => self.count(counted, value, span),
            (Value::Choice(test, branches), _) => {
                let then = self.provided(test, |this| this.as_amount(&branches[0], span))?;
                let otherwise = self.provided(&!test.clone(), |this| this.as_amount(&branches[1], span))?;
                Ok(Amount::choose(test, then, otherwise))
            }
            _ => self.refuse(span, Cause::WrongKind("a number")),
        }
    }

    /// The value of an expression that must not depend on a count.
    pub fn number(&mut self, expr: &Resolved) -> Read<Term> {
        match self.amount(expr)? {
            amount if amount.has_counts() => self.refuse(expr.span, Cause::WrongKind("a fixed number")),
            amount => Ok(amount.term),
        }
    }

    /// A sum with counts takes no fraction that was rounded.
    pub(super) fn settled(&mut self, sum: Amount, span: Span) -> Read<Amount> {
        if !sum.has_counts() {
            return Ok(sum);
        }
        self.flaw(span, TWO_READINGS, sum.is_fraction)?;
        Ok(Amount { counts: sum.counts, ..sum.term.into() })
    }

    pub(super) fn sum(&mut self, summands: &[Summand], span: Span) -> Read<Value> {
        let mut total = Amount::from(Term::from(0));
        for Summand { is_subtracted, term, doubt } in summands {
            let sign = if *is_subtracted { -1 } else { 1 };
            let amount = self.amount(term)?;
            if let (Form::Remainder(parts, _), Doubt::WithCounts | Doubt::Always) = (&term.form, doubt) {
                if total.has_counts() || amount.has_counts() {
                    return self.refuse(span, Cause::TwoReadings);
                }
                let dividend = self.number(&parts[0])?;
                let modulus = self.number(&parts[1])?;
                let of_whole = (total.term.clone() + dividend.times(sign)).remainder(modulus);
                let differ = !of_whole.equals(total.term.clone() + amount.term.clone().times(sign));
                self.flaw(span, TWO_READINGS, differ.and(Test::Constant(*doubt == Doubt::Always)))?;
            }
            total = total.plus(if *is_subtracted { amount.negated() } else { amount });
            self.checked(total.clone().into(), span)?;
        }
        self.settled(total, span).map(Value::from)
    }

    pub(super) fn product(&mut self, first: &Resolved, rest: &[(Operator, Resolved)], span: Span) -> Read<Value> {
        let mut left = self.amount(first)?;
        // Whether the last step was a division that left a remainder.
        let mut is_inexact = Test::FALSE;
        for (at, (operator, operand)) in rest.iter().enumerate() {
            let right = self.amount(operand)?;
            let has_counts = left.has_counts() || right.has_counts();
            if has_counts && check_last_fraction(self.resolver().text, first, &rest[..=at]).is_err() {
                return self.refuse(span, Cause::TwoReadings);
            }
            left.is_rounded = left.is_rounded.or(std::mem::replace(&mut is_inexact, Test::FALSE));
            left = match operator {
                Operator::Power => self.power(&left, &right, span)?.into(),
                Operator::Mod | Operator::Remainder => self.divided(left, right, Term::remainder, span)?.into(),
                Operator::Divide if has_counts => self.divided(left, right, Term::quotient, span)?.into(),
                Operator::Divide => {
                    let sides = [left.term.clone(), right.term.clone()];
                    is_inexact = !sides[0].clone().remainder(sides[1].clone()).equals(0);
                    let [is_rounded, is_fraction] = looks_like_fraction(sides, first, operand)
                        .map(|test| Test::all([Test::Constant(at == 0), is_inexact.clone(), test]));
                    Amount { is_rounded, is_fraction, ..self.divided(left, right, Term::quotient, span)?.into() }
                }
                _ => self.multiplied(left, right, span)?,
            };
            self.checked(left.clone().into(), span)?;
        }
        Ok(left.into())
    }

    fn multiplied(&mut self, left: Amount, right: Amount, span: Span) -> Read<Amount> {
        let (counts, factor) = if right.has_counts() { (right, left) } else { (left, right) };
        let is_rounded_factor = factor.is_rounded.clone().and(Test::Constant(counts.has_counts()));
        let is_doubtful = Test::any([counts.is_fraction.clone(), factor.is_fraction.clone(), is_rounded_factor]);
        self.flaw(span, TWO_READINGS, is_doubtful)?;

        // Each constant that a choice can take brings a copy of the other factor.
        self.spend(Value::from(counts.clone()).size() * Value::from(factor.clone()).size(), span)?;
        match counts.times(&factor.term).filter(|_| !factor.has_counts()) {
            Some(product) => Ok(product),
            None => self.refuse(span, Cause::Product),
        }
    }

    fn power(&mut self, base: &Amount, exponent: &Amount, span: Span) -> Read<Term> {
        let fixed = |amount: &Amount| amount.term.constant().filter(|_| !amount.has_counts());
        match fixed(base).zip(fixed(exponent)).map(|(base, exponent)| apply(Operator::Power, base, exponent, span)) {
            Some(Ok(power)) => Ok(power.into()),
            Some(Err(_)) => self.refuse(span, Cause::Error),
            None => self.refuse(span, Cause::Power),
        }
    }

    pub(super) fn divided(
        &mut self,
        left: Amount,
        right: Amount,
        by: fn(Term, Term) -> Term,
        span: Span,
    ) -> Read<Term> {
        if right.has_counts() {
            return self.refuse(span, Cause::DivisionByCount);
        }
        match left.has_counts() {
            true => self.flaw(span, "a divisor below 1", right.term.clone().below(1)),
            false => self.flaw(span, "a division by zero", right.term.clone().equals(0)),
        }?;
        Ok(by(self.sealed(left, span)?, right.term))
    }

    pub(super) fn remainder(&mut self, dividend: &Resolved, modulus: &Resolved, span: Span) -> Read<Term> {
        let dividend = self.amount(dividend)?;
        let modulus = self.amount(modulus)?;
        self.divided(dividend, modulus, Term::remainder, span)
    }

    pub(super) fn builtin(&mut self, builtin: Builtin, arguments: &[Resolved], span: Span) -> Read<Value> {
        match builtin {
            Builtin::Mod => self.remainder(&arguments[0], &arguments[1], span).map(Value::from),
            Builtin::Floor | Builtin::Ceil => match arguments[0].as_quotient() {
                None => self.refuse(span, Cause::WrongKind("a quotient")),
                Some(_) if builtin == Builtin::Floor => self.term(&arguments[0]).map(Value::from),
                Some((first, factors, divisor)) => {
                    let dividend = self.product(first, factors, span)?;
                    let dividend = self.as_amount(&dividend, span)?;
                    let divisor = self.amount(divisor)?;
                    self.flaw(span, "a divisor below 1", divisor.term.clone().below(1))?;
                    Ok((-self.divided(dividend.negated(), divisor, Term::quotient, span)?).into())
                }
            },
            Builtin::Input => {
                let symbol = match &arguments[0].form {
                    Form::Indexed(base, items) => self.spelt(base.as_deref(), items, span)?,
                    _ => self.value(&arguments[0])?,
                };
                self.count(Counted::Inputs, &symbol, span).map(Value::from)
            }
            Builtin::Abs => {
                let amount = self.amount(&arguments[0])?;
                Ok(Amount { term: self.sealed(amount.clone(), span)?.abs(), counts: Vec::new(), ..amount }.into())
            }
            Builtin::Min | Builtin::Max => {
                let terms = arguments.iter().map(|argument| self.term(argument)).collect::<Read<_>>()?;
                self.extreme(builtin == Builtin::Max, terms, span)
            }
        }
    }

    pub(super) fn term(&mut self, expr: &Resolved) -> Read<Term> {
        let amount = self.amount(expr)?;
        self.sealed(amount, expr.span)
    }

    pub(super) fn extreme(&mut self, is_maximum: bool, terms: Vec<Term>, span: Span) -> Read<Value> {
        let mut terms = terms.into_iter();
        let Some(mut best) = terms.next() else { return self.refuse(span, Cause::Error) };
        for term in terms {
            best = if is_maximum { best.max(term) } else { best.min(term) };
            self.checked(best.clone().into(), span)?;
        }
        Ok(best.into())
    }
}

/// When a quotient that leaves a remainder passes for a fraction, and when it surely is one.
fn looks_like_fraction([top, bottom]: [Term; 2], dividend: &Resolved, divisor: &Resolved) -> [Test; 2] {
    let is_parameter = |expr: &Resolved| matches!(expr.bare().form, Form::Parameter(_));
    let is_proper = top.abs().below(bottom.clone().abs());
    if dividend.is_literal_number() || is_parameter(dividend) && is_parameter(divisor) {
        return [Test::TRUE, is_proper.or(Test::Constant(divisor.is_literal_number()))];
    }
    let is_share = Test::any([is_proper, bottom.clone().equals(100), bottom.equals(1_000)]);
    [Test::Constant(is_parameter(dividend)).and(is_share), Test::FALSE]
}
