//! Probabilities and rates. A verdict depends only on whether they are 0, so little is asked of them.

use super::{Cause, Read, Symbolic};
use crate::family::{Term, Test};
use crate::model::Fraction;
use crate::syntax::grammar::tree::Operator;
use crate::syntax::meaning::fraction::apply;
use crate::syntax::meaning::resolved::{Form, Resolved};
use num_traits::{Signed, Zero};

impl Symbolic<'_> {
    /// A number that is not negative, and the same for all values of the parameters.
    pub fn frequency(&mut self, expr: &Resolved) -> Read<Fraction> {
        match self.fraction(expr)? {
            number if number.is_negative() => self.refuse(expr.span, Cause::Error),
            number => Ok(number),
        }
    }

    pub fn fraction(&mut self, expr: &Resolved) -> Read<Fraction> {
        let span = expr.span;
        let step = |this: &mut Self, left: Fraction, operator: Operator, right: &Resolved| {
            apply(operator, left, this.fraction(right)?, span).or_else(|_| this.refuse(span, Cause::Error))
        };
        self.deeper(span, |this| match &expr.bare().form {
            Form::Number(number) => Ok(i128::from(*number).into()),
            Form::Decimal { numerator, denominator } => Ok(Fraction::new((*numerator).into(), (*denominator).into())),
            Form::Parameter(id) if this.decimals.contains_key(id) => Ok(this.decimals[id]),
            Form::Definition(id, place, arguments) if arguments.is_empty() => {
                this.call(*id, *place, arguments, span, Self::fraction)
            }
            Form::Negative(inner) => Ok(-this.fraction(inner)?),
            Form::Sum(summands) => summands.iter().try_fold(Fraction::zero(), |sum, summand| {
                step(this, sum, if summand.is_subtracted { Operator::Minus } else { Operator::Plus }, &summand.term)
            }),
            Form::Product(first, rest) => {
                let first = this.fraction(first)?;
                rest.iter().try_fold(first, |left, (operator, right)| step(this, left, *operator, right))
            }
            _ => this.refuse(span, Cause::Probability),
        })
    }

    /// Whether a rate is above 0. Beside a fixed one, that can be a parameter or a loop variable, or a multiple of one.
    pub fn is_positive_rate(&mut self, expr: &Resolved) -> Read<Test> {
        match (self.frequency(expr), &expr.bare().form) {
            (Ok(rate), _) => Ok(Test::Constant(!rate.is_zero())),
            (Err(_), Form::Parameter(_) | Form::Variable(_)) => {
                // The ordinary reader refuses a 0 that may come from rounding, so none is let through here.
                let rate = self.amount(expr)?;
                self.flaw(expr.span, "a rate that is not above 0", rate.term.below(1).or(rate.is_rounded))?;
                Ok(Test::TRUE)
            }
            (Err(_), Form::Product(first, rest)) => {
                let mut is_positive = self.is_positive_rate(first)?;
                for (operator, factor) in rest {
                    let is_factor_positive = self.is_positive_rate(factor)?;
                    match operator {
                        Operator::Times | Operator::Beside => is_positive = is_positive.and(is_factor_positive),
                        Operator::Divide if is_factor_positive == Test::TRUE => {}
                        _ => return self.refuse(expr.span, Cause::Probability),
                    }
                }
                Ok(is_positive)
            }
            (Err(obstacle), _) => Err(obstacle),
        }
    }

    /// For a probability such as `1/m`, whether it is below 1. It is never 0.
    pub fn is_below_one(&mut self, expr: &Resolved) -> Read<Test> {
        let Some((Resolved { form: Form::Number(top @ 1..), .. }, [], divisor)) = expr.as_quotient() else {
            return self.refuse(expr.span, Cause::Probability);
        };
        let bottom = self.exact_number(divisor)?;
        self.flaw(expr.span, "a probability that is not from 0 to 1", bottom.clone().below(*top))?;
        Ok(bottom.above(*top))
    }

    /// A sum of numbers, parameters and variables, which is the same whether `/` rounds or not.
    fn exact_number(&mut self, expr: &Resolved) -> Read<Term> {
        match &expr.bare().form {
            Form::Number(_) | Form::Parameter(_) | Form::Variable(_) => {
                let amount = self.amount(expr)?;
                self.flaw(expr.span, "a probability with a rounded quotient", amount.is_rounded).map(|()| amount.term)
            }
            Form::Sum(summands) => summands.iter().try_fold(Term::from(0), |sum, summand| {
                Ok(sum + self.exact_number(&summand.term)?.times(if summand.is_subtracted { -1 } else { 1 }))
            }),
            _ => self.refuse(expr.span, Cause::Probability),
        }
    }
}
