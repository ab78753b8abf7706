//! Linear terms with exact decimal coefficients.

use crate::model::{Linear, TooLarge, Variable};
use num_integer::Integer;

/// `linear / denominator`, exactly and in lowest terms.
#[derive(Clone)]
pub struct Term {
    pub linear: Linear,
    pub denominator: i64,
    /// Whether a decimal took part, even one that is whole: `1.0 / 3` must not pass for `1 / 3`.
    pub is_decimal: bool,
}

impl From<Linear> for Term {
    fn from(linear: Linear) -> Self {
        Self { linear, denominator: 1, is_decimal: false }
    }
}

impl Term {
    pub fn constant(number: i64) -> Result<Self, TooLarge> {
        Ok(Linear::new([], number)?.into())
    }

    pub fn variable(variable: Variable) -> Self {
        Linear::variable(variable).into()
    }

    /// The denominator is positive.
    pub fn fraction(linear: Linear, denominator: i64, is_decimal: bool) -> Result<Self, TooLarge> {
        let common = linear.terms().iter().fold(denominator.gcd(&linear.constant()), |gcd, term| gcd.gcd(&term.1));
        if common == 1 {
            return Ok(Self { linear, denominator, is_decimal });
        }
        let terms = linear.terms().iter().map(|&(variable, by)| (variable, by / common));
        Ok(Self {
            linear: Linear::new(terms, linear.constant() / common)?,
            denominator: denominator / common,
            is_decimal,
        })
    }

    /// The value, if it is a whole number that depends on nothing.
    pub fn whole(&self) -> Option<i64> {
        (self.linear.terms().is_empty() && self.denominator == 1).then(|| self.linear.constant())
    }

    pub fn negated(&self) -> Self {
        Self { linear: self.linear.negated(), ..*self }
    }

    /// Combines the numerators of the terms, over their least common denominator.
    pub fn combined(
        terms: &[Term],
        combine: impl FnOnce(Vec<Linear>) -> Result<Linear, TooLarge>,
    ) -> Result<Self, TooLarge> {
        let lcm = |common: i64, term: &Term| common.checked_mul(term.denominator / common.gcd(&term.denominator));
        let denominator = terms.iter().try_fold(1, lcm).ok_or(TooLarge)?;
        let numerators = terms.iter().map(|term| term.linear.times(denominator / term.denominator));
        let is_decimal = terms.iter().any(|term| term.is_decimal);
        Self::fraction(combine(numerators.collect::<Result<_, _>>()?)?, denominator, is_decimal)
    }

    pub fn sum(terms: &[Term]) -> Result<Self, TooLarge> {
        Self::combined(terms, |numerators| Linear::sum(&numerators))
    }

    /// `None` if both factors have variables.
    pub fn times(&self, other: &Term) -> Result<Option<Self>, TooLarge> {
        let linear = match (self.linear.terms(), other.linear.terms()) {
            ([], _) => other.linear.times(self.linear.constant())?,
            (_, []) => self.linear.times(other.linear.constant())?,
            _ => return Ok(None),
        };
        let denominator = self.denominator.checked_mul(other.denominator).ok_or(TooLarge)?;
        Self::fraction(linear, denominator, self.is_decimal || other.is_decimal).map(Some)
    }
}
