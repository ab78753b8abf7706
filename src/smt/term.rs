//! Typed terms of linear arithmetic.

use super::Rational;
use num_integer::Integer;
use std::fmt::{self, Display, Formatter};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sort {
    Bool,
    Int,
    Real,
}

/// A variable is named by a letter and a number, so no user's text ever becomes a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var {
    pub(super) number: u32,
    pub(super) letter: char,
    pub(super) sort: Sort,
}

impl Display for Var {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{}{}", self.letter, self.number)
    }
}

/// `Σ coefficient · variable + constant`. Callers pass 64-bit numbers, so 128 bits hold every sum of them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sum {
    pub terms: Vec<(Var, i128)>,
    pub constant: i128,
}

impl From<Var> for Sum {
    fn from(var: Var) -> Self {
        Self { terms: vec![(var, 1)], constant: 0 }
    }
}

impl FromIterator<Var> for Sum {
    fn from_iter<I: IntoIterator<Item = Var>>(vars: I) -> Self {
        Self { terms: vars.into_iter().map(|var| (var, 1)).collect(), constant: 0 }
    }
}

impl Sum {
    pub fn add(&mut self, factor: i64, other: &Sum) {
        if factor != 0 {
            self.terms.extend(other.terms.iter().map(|&(var, by)| (var, by * i128::from(factor))));
            self.constant += other.constant * i128::from(factor);
        }
    }

    pub fn plus(mut self, factor: i64, other: &Sum) -> Sum {
        self.add(factor, other);
        self
    }

    pub fn at_least(self, bound: i128) -> Term {
        self.compared(Comparison::AtLeast, bound)
    }

    pub fn at_most(self, bound: i128) -> Term {
        self.compared(Comparison::AtMost, bound)
    }

    pub fn equals(self, value: i128) -> Term {
        self.compared(Comparison::Equal, value)
    }

    fn compared(self, comparison: Comparison, bound: i128) -> Term {
        let bound = bound - self.constant;
        match (&self.terms[..], comparison) {
            ([], Comparison::AtLeast) => Term::Constant(0 >= bound),
            ([], Comparison::AtMost) => Term::Constant(0 <= bound),
            ([], Comparison::Equal) => Term::Constant(0 == bound),
            _ => Term::Compare(self.terms, comparison, bound),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    AtMost,
    Equal,
    AtLeast,
}

/// Only flags can be negated. Every comparison is thus stated as tightly as the integers allow, and keeps its strength
/// when a variable is relaxed to the reals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    Constant(bool),
    Flag(Var, bool),
    Compare(Vec<(Var, i128)>, Comparison, i128),
    And(Vec<Term>),
    Or(Vec<Term>),
}

impl Term {
    pub fn and(parts: impl IntoIterator<Item = Term>) -> Term {
        Self::join(true, parts.into_iter().collect())
    }

    pub fn or(parts: impl IntoIterator<Item = Term>) -> Term {
        Self::join(false, parts.into_iter().collect())
    }

    /// `None` on an overflow.
    pub(super) fn holds(&self, value: &dyn Fn(Var) -> Rational) -> Option<bool> {
        Some(match self {
            Term::Constant(truth) => *truth,
            Term::Flag(var, truth) => value(*var).is_positive() == *truth,
            Term::And(parts) | Term::Or(parts) => {
                let all = matches!(self, Term::And(_));
                parts.iter().map(|part| part.holds(value)).find(|&holds| holds != Some(all)).unwrap_or(Some(all))?
            }
            Term::Compare(terms, comparison, bound) => {
                let mut excess = Rational::whole(bound.checked_neg()?);
                for (found, by) in terms.iter().map(|term| (value(term.0), term.1)).filter(|it| it.0.numerator != 0) {
                    let factor = found.denominator / found.denominator.gcd(&excess.denominator);
                    excess.denominator = excess.denominator.checked_mul(factor)?;
                    let added = by.checked_mul(found.numerator)?.checked_mul(excess.denominator / found.denominator)?;
                    excess.numerator = excess.numerator.checked_mul(factor)?.checked_add(added)?;
                }
                match comparison {
                    Comparison::AtMost => excess.numerator <= 0,
                    Comparison::Equal => excess.numerator == 0,
                    Comparison::AtLeast => excess.numerator >= 0,
                }
            }
        })
    }

    fn join(all: bool, mut parts: Vec<Term>) -> Term {
        parts.retain(|part| *part != Term::Constant(all));
        match parts.len() {
            0 => Term::Constant(all),
            1 => parts.remove(0),
            _ if parts.contains(&Term::Constant(!all)) => Term::Constant(!all),
            _ if all => Term::And(parts),
            _ => Term::Or(parts),
        }
    }
}

struct Number(i128, Sort);

impl Display for Number {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let size = self.0.unsigned_abs();
        let point = if self.1 == Sort::Real { ".0" } else { "" };
        if self.0 < 0 { write!(f, "(- {size}{point})") } else { write!(f, "{size}{point}") }
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Term::Constant(value) => write!(f, "{value}"),
            Term::Flag(var, true) => write!(f, "{var}"),
            Term::Flag(var, false) => write!(f, "(not {var})"),
            Term::And(parts) | Term::Or(parts) => {
                f.write_str(if matches!(self, Term::And(_)) { "(and" } else { "(or" })?;
                parts.iter().try_for_each(|part| write!(f, " {part}"))?;
                f.write_str(")")
            }
            Term::Compare(terms, comparison, bound) => {
                let sort = terms.iter().map(|term| term.0.sort).max().unwrap_or(Sort::Int);
                f.write_str(match comparison {
                    Comparison::AtMost => "(<=",
                    Comparison::Equal => "(=",
                    Comparison::AtLeast => "(>=",
                })?;
                f.write_str(if terms.len() > 1 { " (+" } else { "" })?;
                for &(var, by) in terms {
                    match (by, var.sort == sort) {
                        (1, true) => write!(f, " {var}"),
                        (1, false) => write!(f, " (to_real {var})"),
                        (_, true) => write!(f, " (* {} {var})", Number(by, sort)),
                        (_, false) => write!(f, " (* {} (to_real {var}))", Number(by, sort)),
                    }?;
                }
                write!(f, "{} {})", if terms.len() > 1 { ")" } else { "" }, Number(*bound, sort))
            }
        }
    }
}
