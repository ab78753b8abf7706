//! The built-in functions, and choices between numbers.

use super::arithmetic::{Operand, divisor, rounded, tainted};
use super::evaluate::{Evaluator, too_large};
use super::presburger::Auxiliary;
use super::resolved::{Builtin, Resolved};
use super::term::Term;
use super::value::Value;
use super::vocabulary::Subject;
use crate::model::{Formula, Linear, Variable};
use crate::syntax::text::diagnostic::{Parsed, Problem, Span};

fn nothing_to_round(function: &str, span: Span) -> Box<Problem> {
    span.error(format!(
        "`{function}` takes one quotient, or a term with a decimal. Each `/` rounds down by itself, so bring the whole \
         over one divisor, as in `{function}((x + y) / 2)`."
    ))
}

impl Evaluator<'_> {
    pub(super) fn builtin(&mut self, builtin: Builtin, arguments: &[Resolved], span: Span) -> Parsed<Value> {
        match builtin {
            Builtin::Mod => self.remainder(&arguments[0], &arguments[1], span),
            Builtin::Floor => self.floor(&arguments[0]),
            Builtin::Ceil => self.ceil(&arguments[0]),
            Builtin::Input => self.input(&arguments[0]),
            Builtin::Abs => {
                let value = self.value(&arguments[0])?;
                if let Some(number) = value.constant() {
                    return Ok(tainted(number.abs(), rounded(&value)));
                }
                let term = self.as_term(value, arguments[0].span)?;
                self.greatest(&[term.negated(), term], span).map(Value::from)
            }
            Builtin::Min | Builtin::Max => {
                let mut extreme = Extreme::new(builtin == Builtin::Max);
                for argument in arguments {
                    let operand = self.operand(argument)?;
                    self.offer(&mut extreme, operand)?;
                }
                self.pick(extreme, span)
            }
        }
    }

    /// Rounds a decimal down, or says of a quotient that rounding it down is meant.
    fn floor(&mut self, argument: &Resolved) -> Parsed<Value> {
        let term = self.term(argument)?;
        if argument.as_quotient().is_none() && !term.is_decimal {
            return Err(nothing_to_round("floor", argument.span));
        }
        Ok(self.quotient(term.linear, term.denominator))
    }

    /// Rounding up is rounding the negative down.
    fn ceil(&mut self, argument: &Resolved) -> Parsed<Value> {
        let span = argument.span;
        let (dividend, by) = match argument.as_quotient() {
            Some((first, factors, last)) => {
                let dividend = self.product(first, factors, span).and_then(|value| self.as_term(value, span))?;
                let by = divisor(&dividend, &self.term(last)?, last.span)?;
                (dividend.linear, by)
            }
            None => match self.term(argument)? {
                term if term.is_decimal => (term.linear, term.denominator),
                _ => return Err(nothing_to_round("ceil", span)),
            },
        };
        let negated = self.quotient(dividend.negated(), by);
        Ok(self.as_term(negated, span)?.negated().into())
    }

    /// A goal's variables are the states, and then the inputs.
    fn input(&mut self, argument: &Resolved) -> Parsed<Value> {
        let mut name = String::new();
        self.spell(argument, &mut name)?;
        if self.subject != Subject::States {
            return self.count(self.subject, &name, argument.span).map(Value::from);
        }
        match self.vocabulary.inputs.find(&name) {
            Some(symbol) => Ok(Term::variable(self.vocabulary.states.list().len() as Variable + symbol).into()),
            None => Err(argument.span.error(self.vocabulary.no_such_count(Subject::Inputs, &name))),
        }
    }

    pub(super) fn offer(&mut self, extreme: &mut Extreme, (value, span): Operand) -> Parsed<()> {
        match value.constant() {
            Some(number) => {
                let pick = if extreme.is_maximum { i64::max } else { i64::min };
                extreme.constant = Some(extreme.constant.map_or(number, |best| pick(best, number)));
            }
            None => {
                self.grow(1, span)?;
                extreme.terms.push(self.as_term(value, span)?);
            }
        }
        Ok(())
    }

    pub(super) fn pick(&mut self, Extreme { is_maximum, constant, mut terms }: Extreme, span: Span) -> Parsed<Value> {
        if terms.is_empty() {
            let message = "This loop is empty, so it has no least or greatest value.";
            return constant.map(Value::Number).ok_or_else(|| span.error(message));
        }
        terms.extend(constant.map(Term::constant).transpose().map_err(|_| too_large(span))?);
        if is_maximum {
            return self.greatest(&terms, span).map(Value::from);
        }
        let negated: Vec<_> = terms.iter().map(Term::negated).collect();
        Ok(self.greatest(&negated, span)?.negated().into())
    }

    fn greatest(&mut self, terms: &[Term], span: Span) -> Parsed<Term> {
        let greatest = Term::combined(terms, |numerators| {
            if numerators.len() == 1 || numerators.iter().all(|it| it.terms().is_empty()) {
                return Ok(numerators.into_iter().max_by_key(Linear::constant).unwrap_or_default());
            }
            Ok(self.presburger.term(Auxiliary::Maximum(numerators)))
        });
        greatest.map_err(|_| too_large(span))
    }

    /// The first term where the condition holds, and the second elsewhere.
    pub(super) fn select(&mut self, condition: Formula, branches: [Term; 2], span: Span) -> Parsed<Term> {
        self.check_depth(condition.depth(), span)?;
        let selected = Term::combined(&branches, |numerators| {
            Ok(self.presburger.term(Auxiliary::Choice(condition, numerators[0].clone(), numerators[1].clone())))
        });
        selected.map_err(|_| too_large(span))
    }

    /// 1 where the condition holds, and 0 elsewhere.
    pub(super) fn indicator(&mut self, condition: Formula, span: Span) -> Parsed<Term> {
        let one = Term::constant(1).map_err(|_| too_large(span))?;
        self.select(condition, [one, Linear::default().into()], span)
    }
}

/// The least or the greatest of the values that are offered.
pub(super) struct Extreme {
    is_maximum: bool,
    constant: Option<i64>,
    terms: Vec<Term>,
}

impl Extreme {
    pub fn new(is_maximum: bool) -> Self {
        Self { is_maximum, constant: None, terms: Vec::new() }
    }
}
