//! Linear expressions with checked 64-bit coefficients.

use num_integer::Integer;

/// An input symbol or a state, by position, or a quantified variable.
pub type Variable = u32;

/// A number left 64 bits, or a formula outgrew its limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

/// `Σ coefficient · variable + constant`. Terms are sorted by variable, and none is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Linear {
    terms: Vec<(Variable, i64)>,
    constant: i64,
}

/// Leaving out `i64::MIN` makes negation total.
fn narrow(value: i128) -> Result<i64, TooLarge> {
    i64::try_from(value).ok().filter(|&value| value != i64::MIN).ok_or(TooLarge)
}

impl Linear {
    /// Adds up repeated variables.
    pub fn new(terms: impl IntoIterator<Item = (Variable, i64)>, constant: i64) -> Result<Self, TooLarge> {
        let mut given: Vec<_> = terms.into_iter().collect();
        given.sort();
        let mut terms = Vec::with_capacity(given.len());
        for run in given.chunk_by(|a, b| a.0 == b.0) {
            let coefficient = narrow(run.iter().map(|term| i128::from(term.1)).sum())?;
            if coefficient != 0 {
                terms.push((run[0].0, coefficient));
            }
        }
        Ok(Self { terms, constant: narrow(constant.into())? })
    }

    pub fn variable(variable: Variable) -> Self {
        Self { terms: vec![(variable, 1)], constant: 0 }
    }

    pub fn terms(&self) -> &[(Variable, i64)] {
        &self.terms
    }

    pub fn constant(&self) -> i64 {
        self.constant
    }

    pub fn coefficient(&self, variable: Variable) -> i64 {
        self.terms.binary_search_by_key(&variable, |term| term.0).map_or(0, |at| self.terms[at].1)
    }

    pub fn sum(parts: &[Linear]) -> Result<Self, TooLarge> {
        let constant = narrow(parts.iter().map(|part| i128::from(part.constant)).sum())?;
        Self::new(parts.iter().flat_map(|part| part.terms.iter().copied()), constant)
    }

    pub fn plus(&self, other: &Linear) -> Result<Self, TooLarge> {
        let constant = self.constant.checked_add(other.constant).ok_or(TooLarge)?;
        Self::new(self.terms.iter().chain(&other.terms).copied(), constant)
    }

    pub fn shifted(&self, offset: i64) -> Result<Self, TooLarge> {
        Ok(Self { terms: self.terms.clone(), constant: narrow(i128::from(self.constant) + i128::from(offset))? })
    }

    pub fn times(&self, factor: i64) -> Result<Self, TooLarge> {
        let scale = |value: i64| narrow(i128::from(value) * i128::from(factor));
        let terms = self.terms.iter().map(|&(variable, coefficient)| Ok((variable, scale(coefficient)?)));
        Self::new(terms.collect::<Result<Vec<_>, _>>()?, scale(self.constant)?)
    }

    pub fn negated(&self) -> Self {
        self.map(|value| -value)
    }

    /// Every number reduced into `0..modulus`.
    pub fn modulo(&self, modulus: i64) -> Self {
        self.map(|value| value.rem_euclid(modulus))
    }

    /// The greatest common divisor of the coefficients, or 1 if there are none.
    pub fn content(&self) -> i64 {
        self.terms.iter().fold(0, |gcd, term| term.1.gcd(&gcd)).max(1)
    }

    /// Divided by its content, the constant rounded down. Over the integers this keeps the meaning of `>= 0`.
    pub fn tightened(&self) -> Self {
        let content = self.content();
        self.map(|value| value.div_euclid(content))
    }

    pub fn without(&self, variable: Variable) -> Self {
        Self { terms: self.terms.iter().copied().filter(|term| term.0 != variable).collect(), constant: self.constant }
    }

    pub fn evaluate(&self, values: &[u64]) -> Result<i128, TooLarge> {
        self.terms.iter().try_fold(i128::from(self.constant), |sum, &(variable, coefficient)| {
            sum.checked_add(i128::from(coefficient) * i128::from(values[variable as usize])).ok_or(TooLarge)
        })
    }

    fn map(&self, change: impl Fn(i64) -> i64) -> Self {
        let terms = self.terms.iter().map(|&(variable, coefficient)| (variable, change(coefficient)));
        Self { terms: terms.filter(|term| term.1 != 0).collect(), constant: change(self.constant) }
    }
}
