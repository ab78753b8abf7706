//! Conditions: comparisons, congruences, membership, connectives and `if`.

use super::arithmetic::TWO_READINGS;
use super::cancelled::{keeping_counts, traced};
use super::value::{Amount, Value};
use super::{Cause, Read, Symbolic, has_counts};
use crate::family::{Term, Test};
use crate::model::Relation;
use crate::syntax::grammar::tree::Connective;
use crate::syntax::meaning::resolved::{Form, Place, Resolved};
use crate::syntax::text::diagnostic::Span;

/// An expression with one of its cases.
type Side<'s> = (&'s Resolved, &'s Value);

impl Symbolic<'_> {
    pub(super) fn condition(&mut self, expr: &Resolved) -> Read<Test> {
        let value = self.value(expr)?;
        self.as_condition(&value, expr.span)
    }

    fn as_condition(&mut self, value: &Value, span: Span) -> Read<Test> {
        match value {
            Value::Truth(test) => Ok(test.clone()),
            Value::Amount(amount) if !amount.has_counts() => Ok(!amount.term.clone().equals(0)),
            Value::Name(_, Some(truth)) => Ok(Test::Constant(*truth)),
            Value::Choice(test, branches) => {
                Ok(test.clone().either(self.as_condition(&branches[0], span)?, self.as_condition(&branches[1], span)?))
            }
            _ => self.refuse(span, Cause::WrongKind("a condition")),
        }
    }

    pub(super) fn logic(&mut self, connective: Connective, parts: &[Resolved]) -> Read<Test> {
        if connective == Connective::Iff {
            let left = self.condition(&parts[0])?;
            let right = self.condition(&parts[1])?;
            return Ok(left.either(right.clone(), !right));
        }
        // A disjunction is the negation of a conjunction, which stops at the first part that is false.
        let mut so_far = Test::TRUE;
        for (at, part) in parts.iter().enumerate() {
            if so_far != Test::FALSE {
                let test = self.provided(&so_far, |this| this.condition(part))?;
                let is_kept = connective == Connective::And || connective == Connective::Implies && at == 0;
                so_far = so_far.and(if is_kept { test } else { !test });
            }
        }
        Ok(if connective == Connective::And { so_far } else { !so_far })
    }

    pub(super) fn choice(&mut self, [condition, then, otherwise]: &[Resolved; 3]) -> Read<Value> {
        let test = self.condition(condition)?;
        if let Test::Constant(holds) = test {
            return self.value(if holds { then } else { otherwise });
        }
        let first = self.provided(&test, |this| this.value(then))?;
        let second = self.provided(&!test.clone(), |this| this.value(otherwise))?;
        let is_condition = |value: &Value| matches!(value, Value::Truth(_) | Value::Name(_, Some(_)));
        let is_plain = |value: &Value| matches!(value, Value::Amount(_) | Value::Name(_, None));
        Ok(match (first, second) {
            (Value::Truth(first), Value::Truth(second)) => Value::Truth(test.either(first, second)),
            (Value::Amount(first), Value::Amount(second)) if !has_counts(&test) => {
                Amount::choose(&test, first, second).into()
            }
            (first, second) if !has_counts(&test) => Value::Choice(test, Box::new([first, second])),
            (first, second) if is_condition(&first) && is_condition(&second) => Value::Truth(
                test.either(self.as_condition(&first, then.span)?, self.as_condition(&second, otherwise.span)?),
            ),
            (first, second) if is_plain(&first) && is_plain(&second) => {
                let first = self.as_amount(&first, then.span)?;
                let second = self.as_amount(&second, otherwise.span)?;
                let chosen = test.choose(self.sealed(first, then.span)?, self.sealed(second, otherwise.span)?);
                keeping_counts(chosen, true).into()
            }
            _ => return self.refuse(condition.span, Cause::ChoiceOfTwoKinds),
        })
    }

    /// A chain such as `1 <= x < y`. It stops at the first link that is false.
    pub(super) fn chain(&mut self, place: Place, first: &Resolved, rest: &[(Relation, Resolved)]) -> Read<Test> {
        let mut expr = first;
        let mut value = self.value(first)?;
        let mut so_far = Test::TRUE;
        for (relation, next) in rest {
            if so_far == Test::FALSE {
                break;
            }
            let right = self.provided(&so_far, |this| this.value(next))?;
            let mut cases = Vec::new();
            for (left_test, left) in value.cases() {
                for (right_test, right) in right.cases() {
                    let case = left_test.clone().and(right_test);
                    let link = |this: &mut Self| this.link(place, (expr, left), *relation, (next, right));
                    cases.push(self.provided(&so_far.clone().and(case.clone()), link)?.and(case));
                }
            }
            expr = next;
            value = right;
            so_far = so_far.and(Test::any(cases));
        }
        Ok(so_far)
    }

    fn link(&mut self, place: Place, left: Side, relation: Relation, right: Side) -> Read<Test> {
        let span = left.0.span.to(right.0.span);
        self.spend(left.1.size() + right.1.size(), span)?;
        let as_truth = |side: Side, other: Side| match (side.1, other.1) {
            (Value::Name(_, Some(truth)), Value::Truth(_)) => Value::Truth(Test::Constant(*truth)),
            (value, _) => value.clone(),
        };
        let values = [as_truth(left, right), as_truth(right, left)];
        let left = (left.0, &values[0]);
        let right = (right.0, &values[1]);

        if matches!(relation, Relation::Equal | Relation::Unequal) {
            self.check_is_no_congruence(left, right, span)?;
            if let Some(is_same) = self.as_names(place, left, right, span)? {
                return Ok(if relation == Relation::Equal { is_same } else { !is_same });
            }
        }
        let left = self.as_amount(left.1, span)?;
        let right = self.as_amount(right.1, span)?;
        let [left, right] = self.sides(left, right, span)?;
        Ok(match relation {
            Relation::Less => left.below(right),
            Relation::AtMost => left.at_most(right),
            Relation::Equal => left.equals(right),
            Relation::Unequal => !left.equals(right),
            Relation::AtLeast => left.at_least(right),
            Relation::Greater => left.above(right),
        })
    }

    /// Two terms with the same difference as the amounts, and with all counts on one side.
    fn sides(&mut self, left: Amount, right: Amount, span: Span) -> Read<[Term; 2]> {
        let difference = self.settled(left.clone().plus(right.clone().negated()), span)?;
        let [left, right] = if left.counts.is_empty() {
            [left.term, self.sealed(right, span)?]
        } else {
            [self.sealed(Amount { counts: difference.counts, ..left }, span)?, right.term]
        };
        // A comparison of a term with itself would fold.
        Ok(if left == right && has_counts(&left) { [traced(left), right] } else { [left, right] })
    }

    /// Whether the sides are the same name, if the equation is about names.
    fn as_names(&mut self, place: Place, left: Side, right: Side, span: Span) -> Read<Option<Test>> {
        let is_name = |side: &Side| matches!(side.1, Value::Name(..));
        let names: Vec<_> = [left, right].into_iter().filter(is_name).collect();
        let is_count =
            |side: &Side| matches!(side.0.bare().form, Form::Name(_) | Form::Indexed(Some(_), _) | Form::Agent(_));
        match place {
            _ if names.is_empty() => return Ok(None),
            Place::Claim => return Ok(None),
            Place::Structure => {}
            _ if names.iter().all(is_count) => return Ok(None),
            _ => return self.refuse(span, Cause::NamesOrCounts),
        }

        // The first evaluator takes an equation that its text decides for a slip.
        let is_bare = |side: &Side| matches!(side.0.bare().form, Form::Name(_));
        let is_decided = if names.len() == 2 { names.iter().all(is_bare) } else { names[0].0.is_written_name() };
        match left.1.pattern().zip(right.1.pattern()) {
            Some((left, right)) if !is_decided => Ok(Some(left.same(&right))),
            _ => self.refuse(span, Cause::NamesOrCounts),
        }
    }

    /// `a = b mod m` is refused where it would have another truth value as a congruence.
    fn check_is_no_congruence(&mut self, left: Side, right: Side, span: Span) -> Read<()> {
        let last = if let Form::Sum(summands) = &right.0.form { &summands[summands.len() - 1].term } else { right.0 };
        let Form::Remainder(parts, true) = &last.form else { return Ok(()) };
        let is_count =
            |side: Side| side.1.pattern().is_none() || matches!(side.1, Value::Name(..)) && self.counted.is_some();
        match left.1 {
            _ if matches!(left.0.bare().form, Form::Remainder(..)) => Ok(()),
            _ if is_count(left) => self.refuse(span, Cause::TwoReadings),
            Value::Amount(_) | Value::Truth(_) if std::ptr::eq(last, right.0) => {
                let number = self.as_amount(left.1, span)?.term;
                let remainder = self.as_amount(right.1, span)?.term;
                let own = number.clone().remainder(self.number(&parts[1])?);
                let may_be_congruent = if has_counts(&remainder) { Test::TRUE } else { own.clone().equals(remainder) };
                self.flaw(span, TWO_READINGS, may_be_congruent.and(!own.equals(number)))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn congruence(&mut self, [left, right, modulus]: &[Resolved; 3], span: Span) -> Read<Test> {
        let left = self.amount(left)?;
        let right = self.amount(right)?;
        let modulus = self.amount(modulus)?;
        let [left, right] = self.sides(left, right, span)?;
        let mut residue = |side: Term| self.divided(side.into(), modulus.clone(), Term::remainder, span);
        Ok(residue(left)?.equals(residue(right)?))
    }

    pub(super) fn membership(&mut self, place: Place, [element, set]: &[Resolved; 2]) -> Read<Test> {
        let (value, set, span) = (self.value(element)?, self.set(set)?, element.span.to(set.span));
        let mut cases = Vec::new();
        for (condition, case) in value.cases() {
            let is_name = matches!(case, Value::Name(..));
            let is_doubtful = if place == Place::Structure {
                matches!(element.bare().form, Form::Name(_))
            } else {
                is_name && !element.is_written_name()
            };
            let is_in = |this: &mut Self| match &set {
                _ if is_doubtful => this.refuse(span, Cause::NamesOrCounts),
                Value::Range(..) if is_name && place == Place::Structure => Ok(Test::FALSE),
                Value::Range(low, high) => {
                    let amount = this.as_amount(case, span)?;
                    Ok(this.sealed(amount, span)?.within(low.clone(), high.clone()))
                }
                _ => this.is_listed(place, case, &set, span),
            };
            cases.push(self.provided(&condition, is_in)?.and(condition));
        }
        Ok(Test::any(cases))
    }

    pub(super) fn is_listed(&mut self, place: Place, value: &Value, set: &Value, span: Span) -> Read<Test> {
        let elements = self.elements(set, span)?;
        if place == Place::Structure {
            let name = self.name(value, span)?;
            let mut tests = Vec::new();
            for element in &elements {
                for (condition, listed) in self.spellings(&element.value, span)? {
                    let (test, _) = self.inverse(&element.rounds, condition, &listed, span)?;
                    tests.push(test.of(&name));
                }
            }
            return Ok(Test::any(tests));
        }

        let amount = self.as_amount(value, span)?;
        let mut tests = Vec::new();
        for element in elements {
            match element.value {
                Value::Amount(listed) if element.rounds.variables.is_empty() => {
                    let [left, right] = self.sides(amount.clone(), listed, span)?;
                    tests.push(element.rounds.filter.and(left.equals(right)));
                }
                _ => return self.refuse(span, Cause::NamesOrCounts),
            }
        }
        Ok(Test::any(tests))
    }
}
