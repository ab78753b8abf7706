//! Integer terms and tests in which the parameters are unknowns.

use crate::model::Order;
use serde::{Deserialize, Serialize};
use std::ops::{Add, Neg, Not, Sub};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Var {
    Param(u32),
    /// An agent, and a slot of its [`Name`](super::Name). A weight or a set speaks of agent 0.
    Slot(u32, u32),
    /// In a ranking, a number that may be anything.
    Pivot,
    /// One of the family's [`Total`](super::Total)s.
    Total(u32),
    /// A loop variable, or an unknown of a query.
    Local(u32),
}

/// Division is Euclidean. So that every term has a value, `x / 0` is 0 and `x mod 0` is `x`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Term {
    Sum(Vec<Term>),
    Times(i64, Box<Term>),
    Quotient(Box<[Term; 2]>),
    Remainder(Box<[Term; 2]>),
    If(Box<(Test, Term, Term)>),
    #[serde(untagged)]
    Number(i64),
    #[serde(untagged)]
    Var(Var),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Test {
    AtMost(Box<[Term; 2]>),
    Equal(Box<[Term; 2]>),
    Not(Box<Test>),
    All(Vec<Test>),
    Any(Vec<Test>),
    #[serde(untagged)]
    Constant(bool),
}

/// What replaces each variable. One that gets `None` stays.
pub type Substitution<'s> = &'s dyn Fn(Var) -> Option<Term>;
pub type Values<'v> = &'v dyn Fn(Var) -> Option<i64>;

impl From<i64> for Term {
    fn from(number: i64) -> Self {
        Term::Number(number)
    }
}

impl From<Var> for Term {
    fn from(var: Var) -> Self {
        Term::Var(var)
    }
}

impl Add for Term {
    type Output = Term;

    fn add(self, other: Term) -> Term {
        Term::sum([self, other])
    }
}

impl Neg for Term {
    type Output = Term;

    fn neg(self) -> Term {
        self.times(-1)
    }
}

impl Sub for Term {
    type Output = Term;

    fn sub(self, other: Term) -> Term {
        Term::sum([self, -other])
    }
}

/// The constructors fold constants where the result fits. Where it does not, the term stays as it is, and so exact.
impl Term {
    pub fn constant(&self) -> Option<i64> {
        if let Term::Number(number) = self { Some(*number) } else { None }
    }

    /// Each summand as a factor and the rest, which for a number is 1.
    pub fn summands(&self) -> Vec<(i64, &Term)> {
        match self {
            Term::Sum(parts) => parts.iter().flat_map(Term::summands).collect(),
            Term::Times(factor, inner) => vec![(*factor, inner)],
            Term::Number(number) => vec![(*number, &Term::Number(1))],
            _ => vec![(1, self)],
        }
    }

    pub fn sum(parts: impl IntoIterator<Item = Term>) -> Term {
        let parts: Vec<_> = parts.into_iter().collect();
        let mut merged: Vec<(i64, &Term)> = Vec::new();
        for (factor, term) in parts.iter().flat_map(Term::summands) {
            match merged.iter_mut().find(|known| known.1 == term && known.0.checked_add(factor).is_some()) {
                Some(known) => known.0 += factor,
                None => merged.push((factor, term)),
            }
        }
        merged.order_by_key(|(_, term)| term.constant().is_some());

        let mut parts: Vec<_> = merged.iter().filter(|it| it.0 != 0).map(|it| it.1.clone().times(it.0)).collect();
        if parts.len() > 1 { Term::Sum(parts) } else { parts.pop().unwrap_or(0.into()) }
    }

    pub fn times(self, factor: i64) -> Term {
        match self {
            _ if factor == 0 => 0.into(),
            term if factor == 1 => term,
            Term::Number(number) if number.checked_mul(factor).is_some() => (number * factor).into(),
            Term::Times(own, inner) if own.checked_mul(factor).is_some() => inner.times(own * factor),
            Term::Sum(parts) => Term::Sum(parts.into_iter().map(|part| part.times(factor)).collect()),
            term => Term::Times(factor, term.into()),
        }
    }

    /// `None` unless one factor is a constant, or a choice between constants.
    pub fn product(&self, other: &Term) -> Option<Term> {
        fn scaled(factor: &Term, other: &Term) -> Option<Term> {
            match factor {
                Term::Number(number) => Some(other.clone().times(*number)),
                Term::Sum(parts) => {
                    Some(Term::sum(parts.iter().map(|it| scaled(it, other)).collect::<Option<Vec<_>>>()?))
                }
                Term::Times(number, inner) => Some(scaled(inner, other)?.times(*number)),
                Term::If(parts) => Some(parts.0.clone().choose(scaled(&parts.1, other)?, scaled(&parts.2, other)?)),
                _ => None,
            }
        }
        other
            .constant()
            .map(|number| self.clone().times(number))
            .or_else(|| scaled(self, other).or_else(|| scaled(other, self)))
    }

    pub fn quotient(self, divisor: Term) -> Term {
        let folded = self.constant().zip(divisor.constant()).and_then(|(a, b)| a.checked_div_euclid(b));
        match (folded, divisor.constant()) {
            (Some(number), _) => number.into(),
            (_, Some(0)) => 0.into(),
            (_, Some(1)) => self,
            _ => Term::Quotient(Box::new([self, divisor])),
        }
    }

    pub fn remainder(self, modulus: Term) -> Term {
        let folded = self.constant().zip(modulus.constant()).and_then(|(a, b)| a.checked_rem_euclid(b));
        match (folded, self.constant(), modulus.constant()) {
            (Some(number), ..) => number.into(),
            (_, Some(0), _) | (.., Some(0)) => self,
            _ => Term::Remainder(Box::new([self, modulus])),
        }
    }

    pub fn max(self, other: Term) -> Term {
        self.clone().at_least(other.clone()).choose(self, other)
    }

    pub fn min(self, other: Term) -> Term {
        self.clone().at_most(other.clone()).choose(self, other)
    }

    pub fn abs(self) -> Term {
        self.clone().at_least(0).choose(self.clone(), -self)
    }

    pub fn at_most(self, other: impl Into<Term>) -> Test {
        let other = other.into();
        match (self.constant(), other.constant()) {
            (Some(a), Some(b)) => Test::Constant(a <= b),
            _ if self == other => Test::Constant(true),
            _ => Test::AtMost(Box::new([self, other])),
        }
    }

    pub fn at_least(self, other: impl Into<Term>) -> Test {
        other.into().at_most(self)
    }

    pub fn below(self, other: impl Into<Term>) -> Test {
        !self.at_least(other)
    }

    pub fn above(self, other: impl Into<Term>) -> Test {
        !self.at_most(other)
    }

    pub fn within(self, low: Term, high: Term) -> Test {
        self.clone().at_least(low).and(self.at_most(high))
    }

    pub fn equals(self, other: impl Into<Term>) -> Test {
        let other = other.into();
        match (self.constant(), other.constant()) {
            (Some(a), Some(b)) => Test::Constant(a == b),
            _ if self == other => Test::Constant(true),
            _ => Test::Equal(Box::new([self, other])),
        }
    }

    pub fn with(&self, values: Substitution) -> Term {
        match self {
            Term::Number(_) => self.clone(),
            Term::Var(var) => values(*var).unwrap_or(Term::Var(*var)),
            Term::Sum(parts) => Term::sum(parts.iter().map(|part| part.with(values))),
            Term::Times(factor, inner) => inner.with(values).times(*factor),
            Term::Quotient(parts) => parts[0].with(values).quotient(parts[1].with(values)),
            Term::Remainder(parts) => parts[0].with(values).remainder(parts[1].with(values)),
            Term::If(parts) => parts.0.with(values).choose(parts.1.with(values), parts.2.with(values)),
        }
    }

    /// `None` if a variable has no value, or a number does not fit.
    pub fn value(&self, values: Values) -> Option<i64> {
        match self {
            Term::Number(number) => Some(*number),
            Term::Var(var) => values(*var),
            Term::Sum(parts) => parts.iter().try_fold(0i64, |sum, part| sum.checked_add(part.value(values)?)),
            Term::Times(factor, inner) => inner.value(values)?.checked_mul(*factor),
            Term::Quotient(parts) => {
                Term::from(parts[0].value(values)?).quotient(parts[1].value(values)?.into()).constant()
            }
            Term::Remainder(parts) => {
                Term::from(parts[0].value(values)?).remainder(parts[1].value(values)?.into()).constant()
            }
            Term::If(parts) => if parts.0.holds(values)? { &parts.1 } else { &parts.2 }.value(values),
        }
    }
}

impl Not for Test {
    type Output = Test;

    fn not(self) -> Test {
        match self {
            Test::Constant(truth) => Test::Constant(!truth),
            Test::Not(inner) => *inner,
            test => Test::Not(test.into()),
        }
    }
}

impl Test {
    pub const TRUE: Test = Test::Constant(true);
    pub const FALSE: Test = Test::Constant(false);

    pub fn all(parts: impl IntoIterator<Item = Test>) -> Test {
        Self::join(true, parts.into_iter().collect())
    }

    pub fn any(parts: impl IntoIterator<Item = Test>) -> Test {
        Self::join(false, parts.into_iter().collect())
    }

    fn join(all: bool, parts: Vec<Test>) -> Test {
        let mut open = Vec::new();
        for part in parts {
            match part {
                Test::Constant(truth) if truth == all => {}
                Test::Constant(_) => return part,
                Test::All(inner) if all => open.extend(inner),
                Test::Any(inner) if !all => open.extend(inner),
                part => open.push(part),
            }
        }
        match open.len() {
            0 | 1 => open.pop().unwrap_or(Test::Constant(all)),
            _ if all => Test::All(open),
            _ => Test::Any(open),
        }
    }

    pub fn and(self, other: Test) -> Test {
        Test::all([self, other])
    }

    pub fn or(self, other: Test) -> Test {
        Test::any([self, other])
    }

    pub fn implies(self, other: Test) -> Test {
        (!self).or(other)
    }

    /// `then` where this holds, and `otherwise` elsewhere.
    pub fn either(self, then: Test, otherwise: Test) -> Test {
        self.clone().and(then).or((!self).and(otherwise))
    }

    pub fn choose(self, then: Term, otherwise: Term) -> Term {
        match self {
            Test::Constant(false) => otherwise,
            test if test == Test::TRUE || then == otherwise => then,
            test => Term::If(Box::new((test, then, otherwise))),
        }
    }

    /// 1 where this holds, and 0 elsewhere.
    pub fn indicator(self) -> Term {
        self.choose(1.into(), 0.into())
    }

    pub fn with(&self, values: Substitution) -> Test {
        match self {
            Test::Constant(_) => self.clone(),
            Test::AtMost(sides) => sides[0].with(values).at_most(sides[1].with(values)),
            Test::Equal(sides) => sides[0].with(values).equals(sides[1].with(values)),
            Test::Not(inner) => !inner.with(values),
            Test::All(parts) => Test::all(parts.iter().map(|part| part.with(values))),
            Test::Any(parts) => Test::any(parts.iter().map(|part| part.with(values))),
        }
    }

    pub fn holds(&self, values: Values) -> Option<bool> {
        Some(match self {
            Test::Constant(truth) => *truth,
            Test::AtMost(sides) => sides[0].value(values)? <= sides[1].value(values)?,
            Test::Equal(sides) => sides[0].value(values)? == sides[1].value(values)?,
            Test::Not(inner) => !inner.holds(values)?,
            Test::All(parts) | Test::Any(parts) => {
                let all = matches!(self, Test::All(_));
                for part in parts {
                    if part.holds(values)? != all {
                        return Some(!all);
                    }
                }
                all
            }
        })
    }
}

/// A term or a test, as a tree that holds terms.
pub trait Tree {
    /// Visits every term within, outermost first.
    fn visit(&self, visitor: &mut dyn FnMut(&Term));

    fn size(&self) -> usize {
        let mut size = 1;
        self.visit(&mut |_| size += 1);
        size
    }

    fn mentions(&self, is_meant: impl Fn(Var) -> bool) -> bool {
        let mut is_found = false;
        self.visit(&mut |term| is_found |= matches!(term, Term::Var(var) if is_meant(*var)));
        is_found
    }

    /// Whether it depends on nothing but the parameters.
    fn is_fixed(&self) -> bool {
        !self.mentions(|var| !matches!(var, Var::Param(_)))
    }
}

impl Tree for Term {
    fn visit(&self, visitor: &mut dyn FnMut(&Term)) {
        visitor(self);
        match self {
            Term::Number(_) | Term::Var(_) => {}
            Term::Sum(parts) => parts.iter().for_each(|part| part.visit(visitor)),
            Term::Times(_, inner) => inner.visit(visitor),
            Term::Quotient(parts) | Term::Remainder(parts) => parts.iter().for_each(|part| part.visit(visitor)),
            Term::If(parts) => {
                parts.0.visit(visitor);
                parts.1.visit(visitor);
                parts.2.visit(visitor);
            }
        }
    }
}

impl Tree for Test {
    fn visit(&self, visitor: &mut dyn FnMut(&Term)) {
        match self {
            Test::Constant(_) => {}
            Test::AtMost(sides) | Test::Equal(sides) => sides.iter().for_each(|side| side.visit(visitor)),
            Test::Not(inner) => inner.visit(visitor),
            Test::All(parts) | Test::Any(parts) => parts.iter().for_each(|part| part.visit(visitor)),
        }
    }
}
