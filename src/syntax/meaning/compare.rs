//! Comparisons, congruences and membership, and whether an equation between names is one between their counts.

use super::ambiguity;
use super::arithmetic::{Operand, Total, apply, divisor};
use super::evaluate::{Evaluator, too_large};
use super::presburger::Test;
use super::resolved::{Form, Place, Resolved};
use super::term::Term;
use super::value::{Name, Set, Value};
use crate::model::{Formula, Relation};
use crate::syntax::grammar::tree::Operator;
use crate::syntax::text::diagnostic::{Parsed, Span, shown, spelling};

/// What an equation with a name on some side is about.
#[derive(Clone, Copy, PartialEq, Eq)]
enum About {
    Names,
    Counts,
    /// It could be either.
    Unclear,
}

/// One side of a comparison.
#[derive(Clone, Copy)]
struct Side<'s> {
    expr: &'s Resolved,
    value: &'s Value,
}

fn is_equation(relation: Relation) -> bool {
    matches!(relation, Relation::Equal | Relation::Unequal)
}

impl Evaluator<'_> {
    /// A chain such as `1 <= x < y`. It stops at the first link that is false whatever the counts.
    pub(super) fn chain(&mut self, place: Place, first: &Resolved, rest: &[(Relation, Resolved)]) -> Parsed<Value> {
        if let [(relation, second)] = rest
            && let (Some(a), Some(b)) = (self.plain_number(first), self.plain_number(second))
        {
            return Ok(Value::Truth(relation.holds(i128::from(a) - i128::from(b))));
        }
        let mut expr = first;
        let mut value = self.value(first)?;
        let mut links = Vec::new();
        for (relation, next) in rest {
            let left = Side { expr, value: &value };
            let right = if is_equation(*relation) { self.right_of_equation(left, next)? } else { self.value(next)? };
            let link = match (&value, &right) {
                (Value::Number(a), Value::Number(b)) => {
                    Formula::Constant(relation.holds(i128::from(*a) - i128::from(*b)))
                }
                _ => self.link(place, left, *relation, Side { expr: next, value: &right })?,
            };
            match link {
                Formula::Constant(false) => return Ok(Value::Truth(false)),
                Formula::Constant(true) => {}
                link => links.push(link),
            }
            expr = next;
            value = right;
        }
        Ok(if links.is_empty() { Value::Truth(true) } else { Formula::and(links).into() })
    }

    /// Evaluates the right side, unless it ends in a `mod` that could make the equation a congruence with another truth
    /// value.
    fn right_of_equation(&mut self, left: Side, right: &Resolved) -> Parsed<Value> {
        let last = if let Form::Sum(summands) = &right.form { &summands[summands.len() - 1].term } else { right };
        let Form::Remainder(parts, true) = &last.form else { return self.value(right) };
        let is_remainder = matches!(left.expr.bare().form, Form::Remainder(..))
            || matches!(left.value, Value::Term(term) if self.presburger.is_remainder(&term.linear));
        let is_count = matches!(left.value, Value::Term(_) | Value::Name(Name { count: Some(_), .. }))
            || matches!(left.value, Value::Name(_)) && self.subject == super::Subject::NewInputs;
        let refusal =
            |text| ambiguity::mod_of_equation(text, left.expr.span, last.span, [parts[0].span, parts[1].span]);
        let number = match left.value.constant() {
            _ if is_count && !is_remainder => return Err(refusal(self.text)),
            Some(number) if !is_remainder && std::ptr::eq(last, right) => number,
            _ => return self.value(right),
        };

        // The two readings agree on a left side that is a remainder itself, and where the congruence is false.
        let dividend = self.operand(&parts[0])?;
        let modulus = self.operand(&parts[1])?;
        let own = modulus.0.constant().and_then(|modulus| number.checked_rem_euclid(modulus));
        let remainder = self.remainder_of(dividend, modulus, right.span)?;
        let agree = own == Some(number) || remainder.constant().is_some_and(|it| Some(it) != own);
        if agree { Ok(remainder) } else { Err(refusal(self.text)) }
    }

    fn link(&mut self, place: Place, left: Side, relation: Relation, right: Side) -> Parsed<Formula> {
        let span = left.expr.span.to(right.expr.span);
        if is_equation(relation) {
            match self.about(place, left, right)? {
                About::Names => {
                    return Ok(Formula::Constant(same_name(left.value, right.value) == (relation == Relation::Equal)));
                }
                About::Counts => {}
                About::Unclear => return Err(span.error(self.unclear(left.expr.span, relation, right))),
            }
        }
        let operand = |side: Side, other: Side| match (side.value, other.value) {
            (Value::Name(Name { truth: Some(truth), .. }), Value::Truth(_) | Value::Condition(_)) => {
                (Value::Truth(*truth), side.expr.span)
            }
            (value, _) => (value.clone(), side.expr.span),
        };
        self.compare(operand(left, right), relation, operand(right, left), span)
    }

    /// Compares two numbers, of which either may depend on counts.
    fn compare(&mut self, left: Operand, relation: Relation, right: Operand, span: Span) -> Parsed<Formula> {
        if let (Some(a), Some(b)) = (left.0.constant(), right.0.constant()) {
            return Ok(Formula::Constant(relation.holds(i128::from(a) - i128::from(b))));
        }
        // The denominator is positive, so the numerator has the sign of the whole.
        let difference = self.difference(left, right, span)?;
        self.presburger.atom(difference.linear, Test::Sign(relation)).map_err(|overrun| overrun.at(span))
    }

    fn difference(&mut self, left: Operand, right: Operand, span: Span) -> Parsed<Term> {
        let mut total = Total::default();
        self.add(&mut total, Operator::Plus, left, span)?;
        self.add(&mut total, Operator::Minus, right, span)?;
        self.finish(total, span).and_then(|difference| self.as_term(difference, span))
    }

    fn about(&self, place: Place, left: Side, right: Side) -> Parsed<About> {
        let (name, named, other) = match (left.value, right.value) {
            (Value::Name(name), _) => (name, left, right),
            (_, Value::Name(name)) => (name, right, left),
            _ => return Ok(About::Counts),
        };
        if name.truth.is_some() && matches!(other.value, Value::Truth(_) | Value::Condition(_)) {
            return Ok(About::Counts);
        }
        match (other.value, other.value.constant()) {
            (Value::Name(_), _) | (_, Some(_)) if place == Place::Structure => {
                self.check_is_no_guard(name, named, other).map(|()| About::Names)
            }
            (Value::Name(second), _) => Ok(self.about_two(place, [name, second], [named.expr, other.expr])),
            (_, Some(number)) => Ok(self.about_number(place, name, named.expr, number)),
            _ => Ok(About::Counts),
        }
    }

    /// Outside formulas nothing is counted. An equation whose text already decides it is a misspelt variable, or an
    /// attempt to count.
    fn check_is_no_guard(&self, name: &Name, named: Side, other: Side) -> Parsed<()> {
        let is_decided = match (&named.expr.bare().form, other.value) {
            (Form::Name(_), Value::Name(second)) => {
                matches!(other.expr.bare().form, Form::Name(_)) && name.text != second.text
            }
            (Form::Name(_), _) => name.text.parse::<i64>().is_err() && !named.expr.span.of(self.text).starts_with('"'),
            (Form::Indexed(..) | Form::Agent(_), _) => other.expr.is_literal_number(),
            _ => false,
        };
        if !is_decided {
            return Ok(());
        }
        if self.vocabulary.state(&name.text).is_none() {
            return Err(self.no_number(&name.text, named.expr.span));
        }
        let message = format!("{} is a state, and its agents can only be counted in a formula.", shown(&name.text));
        Err(named.expr.span.error(message))
    }

    /// Whether the name is neither counted nor a state, like the `on` of `switch[on]`.
    fn is_label(&self, name: &Name) -> bool {
        name.count.is_none() && self.vocabulary.state(&name.text).is_none() && self.subject != super::Subject::NewInputs
    }

    fn about_two(&self, place: Place, names: [&Name; 2], exprs: [&Resolved; 2]) -> About {
        let counts = names.iter().filter(|name| name.count.is_some()).count();
        if names.iter().any(|name| name.set.is_some()) {
            return match place {
                _ if counts == 0 && self.subject != super::Subject::NewInputs => About::Names,
                Place::Claim => About::Counts,
                Place::Passed => About::Unclear,
                // Names that can never be the same are hardly compared as names.
                Place::Selector if counts == 2 && !may_coincide(names) => About::Unclear,
                _ => About::Names,
            };
        }
        let are_tuples = exprs.iter().all(|expr| matches!(expr.bare().form, Form::Indexed(None, _)));
        let are_written = exprs.iter().all(|expr| expr.is_written_name());
        match place {
            Place::Claim => About::Counts,
            _ if are_tuples && counts == 0 => About::Names,
            Place::Index if are_tuples || !are_written => About::Names,
            _ if are_tuples => About::Unclear,
            Place::Selector if !are_written && names.iter().all(|name| self.is_label(name)) => About::Names,
            _ => About::Counts,
        }
    }

    fn about_number(&self, place: Place, name: &Name, expr: &Resolved, number: i64) -> About {
        let has_numbers = name.set.as_ref().and_then(|set| set.survey()).is_some_and(|it| it.has_numbers);
        let may_be_it = name.set.as_ref().is_some_and(|set| set.lists(&number.to_string()));
        match place {
            Place::Claim => About::Counts,
            _ if expr.is_written_name() => About::Counts,
            Place::Index => About::Names,
            Place::Selector if has_numbers || self.is_label(name) => About::Names,
            _ if has_numbers || may_be_it => About::Unclear,
            _ => About::Counts,
        }
    }

    fn unclear(&self, left: Span, relation: Relation, right: Side) -> String {
        let (sign, is_in) = if relation == Relation::Equal { ("=", "in") } else { ("!=", "not in") };
        let left = left.of(self.text);
        let text = right.expr.span.of(self.text);
        let (counts, names) = match right.value.constant() {
            Some(number) => (format!("C[{left}] {sign} {text}"), format!("{left} {is_in} {{\"{number}\"}}")),
            None if left.parse::<i64>().is_ok() => {
                (format!("{left} {sign} C[{text}]"), format!("{text} {is_in} {{\"{left}\"}}"))
            }
            None => (format!("C[{left}] {sign} C[{text}]"), format!("{left} {is_in} {{{text}}}")),
        };
        format!(
            "This can be read in two ways. To compare the counts write {}; to compare the names, {}.",
            spelling(&counts),
            spelling(&names)
        )
    }

    /// `p in {a, b}` asks which name a variable has, and `x in 1..3` how large a count is.
    pub(super) fn membership(&mut self, place: Place, [element, set]: &[Resolved; 2]) -> Parsed<Value> {
        let value = self.value(element)?;
        let elements = self.set(set)?;
        let side = Side { expr: element, value: &value };
        let span = element.span.to(set.span);
        let is_label = matches!(&value, Value::Name(name) if name.count.is_none() && name.set.is_some());
        let listed = match &*elements {
            Set::Range(_) if is_label || place == Place::Structure && value.constant().is_none() => {
                return Ok(Value::Truth(false));
            }
            Set::Range(range) => {
                self.check_is_no_numeral(&value, span)?;
                let bound = |number: &i64| (Value::Number(*number), set.span);
                let above =
                    self.compare((value.clone(), element.span), Relation::AtLeast, bound(range.start()), span)?;
                let below = self.compare((value.clone(), element.span), Relation::AtMost, bound(range.end()), span)?;
                return Ok(Formula::and([above, below]).into());
            }
            Set::Listed(listed, _) => listed,
        };

        self.spend(listed.len() as u64, span)?;
        let mut cases = Vec::new();
        for candidate in listed {
            let is_by_name = match (&value, candidate) {
                _ if place == Place::Structure => value.spelling().is_some() && candidate.spelling().is_some(),
                (Value::Name(_), Value::Name(_)) => true,
                (Value::Name(_), _) => is_label,
                (_, Value::Name(name)) => {
                    value.constant().is_some() && (name.count.is_none() || name.text.parse::<i64>().is_ok())
                }
                _ => false,
            };
            cases.push(if is_by_name {
                self.check_is_no_count(side, candidate, span)?;
                Formula::Constant(same_name(&value, candidate))
            } else {
                self.check_is_no_numeral(&value, span)?;
                self.compare((value.clone(), element.span), Relation::Equal, (candidate.clone(), set.span), span)?
            });
        }
        Ok(Formula::or(cases).into())
    }

    /// `x in {y, z}`, with a count that is written out, could ask for equal counts.
    fn check_is_no_count(&self, element: Side, candidate: &Value, span: Span) -> Parsed<()> {
        let is_counted = |value: &Value| matches!(value, Value::Name(name) if name.count.is_some());
        let is_bare = matches!(element.expr.bare().form, Form::Name(_));
        let is_indexed = matches!(element.expr.bare().form, Form::Indexed(Some(_), _) | Form::Agent(_));
        let text = element.expr.span.of(self.text);
        match element.value {
            Value::Name(name) if is_bare && name.count.is_none() => Err(self.no_number(&name.text, element.expr.span)),
            value if (is_bare || is_indexed) && is_counted(value) && is_counted(candidate) => Err(span.error(format!(
                "This can be read in two ways. To compare the counts write {}; to compare the names, {}.",
                spelling(&format!("C[{text}] in ...")),
                spelling(&format!("any(p in ... for p in {{{text}}})"))
            ))),
            _ => Ok(()),
        }
    }

    /// `q in {0, 1}` is unclear where `q` runs over states that have numbers as their names.
    fn check_is_no_numeral(&self, value: &Value, span: Span) -> Parsed<()> {
        match value {
            Value::Name(Name { text, set: Some(set), .. })
                if text.parse::<i64>().is_ok() || set.survey().is_some_and(|it| it.has_numbers) =>
            {
                let message = "This can be read in two ways, since some of these states are numbers. To test the count, \
                               write `C[q] in {0, 1}`; to test the name, `q in {\"0\", \"1\"}`.";
                Err(span.error(message))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn congruence(&mut self, [left, right, modulus]: &[Resolved; 3], span: Span) -> Parsed<Value> {
        let left = self.operand(left)?;
        let right = self.operand(right)?;
        let by = self.value(modulus)?;
        if let (Some(a), Some(b), Some(by @ (..=-1 | 1..))) = (left.0.constant(), right.0.constant(), by.constant()) {
            return Ok(Value::Truth(
                apply(Operator::Minus, a, b, span)?.checked_rem(by).ok_or_else(|| too_large(span))? == 0,
            ));
        }
        let difference = self.difference(left, right, span)?;
        let by = self.as_term(by, modulus.span)?;
        let test = Test::Multiple(divisor(&difference, &by, modulus.span)?);
        self.presburger.atom(difference.linear, test).map(Value::from).map_err(|overrun| overrun.at(span))
    }
}

/// A state may have a number as its name, so `0` and `"0"` are the same.
fn same_name(left: &Value, right: &Value) -> bool {
    match (left, right) {
        (Value::Name(left), Value::Name(right)) => left.text == right.text,
        _ => left.spelling() == right.spelling(),
    }
}

/// Whether two names, of which a loop gives one or both, are the same in some round.
fn may_coincide(names: [&Name; 2]) -> bool {
    match names.map(|name| name.set.as_ref().and_then(|set| set.survey())) {
        [Some(first), Some(second)] => !first.spellings.is_disjoint(&second.spellings),
        [Some(set), None] => set.spellings.contains(&*names[1].text),
        [None, Some(set)] => set.spellings.contains(&*names[0].text),
        [None, None] => true,
    }
}
