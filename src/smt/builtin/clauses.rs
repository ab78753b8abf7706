//! Assertions as clauses over bounds. Every solution of the assertions extends to one of the clauses.

use super::{Exact, GaveUp};
use crate::smt::term::Comparison;
use crate::smt::{Sort, Term, Var};
use num_integer::Integer;
use rustc_hash::FxHashMap;

/// Twice the number of a proposition, and one more for its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Literal(pub u32);

impl Literal {
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub fn proposition(self) -> usize {
        self.index() / 2
    }

    pub fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }
}

impl std::ops::Not for Literal {
    type Output = Literal;

    #[inline(always)]
    fn not(self) -> Literal {
        Literal(self.0 ^ 1)
    }
}

/// Coefficients for forms, ascending by form.
pub type Terms = Vec<(usize, i64)>;

/// A sum of variables. A variable is the form that names only itself.
pub struct Form {
    pub terms: Terms,
    pub is_integer: bool,
}

/// A form is at most the value, or at least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bound {
    pub form: usize,
    pub is_upper: bool,
    pub value: i64,
}

#[derive(Default)]
pub struct Clauses {
    forms: Vec<Form>,
    /// What each literal says of the numbers, if anything.
    meanings: Vec<Option<Bound>>,
    given: Vec<Vec<Literal>>,
    /// For a number its form, and for a flag its proposition.
    variables: FxHashMap<Var, usize>,
    sums: FxHashMap<Terms, usize>,
    bounds: FxHashMap<Bound, Literal>,
}

/// Leaves room to negate the number, and to add one.
fn narrow(number: i128) -> Exact<i64> {
    if number.unsigned_abs() < 1 << 62 { Ok(number as i64) } else { Err(GaveUp) }
}

impl Clauses {
    pub fn forms(&self) -> &[Form] {
        &self.forms
    }

    #[inline(always)]
    pub fn meanings(&self) -> &[Option<Bound>] {
        &self.meanings
    }

    pub fn given(&self) -> &[Vec<Literal>] {
        &self.given
    }

    /// For a number its form, and for a flag its proposition. `None` if no assertion names it.
    pub fn position(&self, var: Var) -> Option<usize> {
        self.variables.get(&var).copied()
    }

    /// Adds that the term holds, unless one of the literals does.
    pub fn require(&mut self, term: &Term, unless: &[Literal]) -> Exact {
        match term {
            Term::And(parts) => parts.iter().try_for_each(|part| self.require(part, unless)),
            Term::Compare(terms, Comparison::Equal, value) => {
                let terms = self.collected(terms)?;
                self.require_at_most(terms.iter().map(|&(form, by)| (form, -by)).collect(), -narrow(*value)?, unless);
                self.require_at_most(terms, narrow(*value)?, unless);
                Ok(())
            }
            _ => {
                let mut clause = unless.to_vec();
                self.add_cases(term, &mut clause)?;
                self.given.push(clause);
                Ok(())
            }
        }
    }

    fn require_at_most(&mut self, terms: Terms, value: i64, unless: &[Literal]) {
        let literal = self.at_most(terms, value);
        self.given.push([unless, &[literal]].concat());
    }

    /// Adds literals to the clause, one of which can be made true wherever the term holds.
    fn add_cases(&mut self, term: &Term, clause: &mut Vec<Literal>) -> Exact {
        let literal = match term {
            Term::Constant(false) => return Ok(()),
            Term::Constant(true) => self.proposition(None, None),
            Term::Or(parts) => return parts.iter().try_for_each(|part| self.add_cases(part, clause)),
            Term::Flag(var, value) => {
                let known = self.position(*var);
                let proposition = known.unwrap_or_else(|| self.proposition(None, None).proposition());
                self.variables.insert(*var, proposition);
                Literal(2 * proposition as u32 + u32::from(!value))
            }
            Term::Compare(terms, Comparison::AtMost, value) => {
                let terms = self.collected(terms)?;
                self.at_most(terms, narrow(*value)?)
            }
            Term::Compare(terms, Comparison::AtLeast, value) => {
                let negated = self.collected(terms)?.into_iter().map(|(form, by)| (form, -by)).collect();
                self.at_most(negated, -narrow(*value)?)
            }
            Term::And(_) | Term::Compare(_, Comparison::Equal, _) => {
                let name = self.proposition(None, None);
                self.require(term, &[!name])?;
                name
            }
        };
        clause.push(literal);
        Ok(())
    }

    fn proposition(&mut self, if_true: Option<Bound>, if_false: Option<Bound>) -> Literal {
        self.meanings.extend([if_true, if_false]);
        Literal(self.meanings.len() as u32 - 2)
    }

    /// With one term for each variable, and none that is zero.
    fn collected(&mut self, terms: &[(Var, i128)]) -> Exact<Terms> {
        let mut given = Vec::with_capacity(terms.len());
        for &(var, by) in terms {
            let form = *self.variables.entry(var).or_insert(self.forms.len());
            if form == self.forms.len() {
                self.forms.push(Form { terms: vec![(form, 1)], is_integer: var.sort == Sort::Int });
            }
            given.push((form, narrow(by)?));
        }
        collected(given)
    }

    /// The literal for a bound on a sum of variables, which must be [`collected`]. The value must be below 2^62.
    pub fn at_most(&mut self, mut terms: Terms, value: i64) -> Literal {
        let is_integer = terms.iter().all(|term| self.forms[term.0].is_integer);
        let factor = terms.iter().fold(if is_integer { 0 } else { value }, |gcd, term| term.1.gcd(&gcd)).max(1);
        let is_upper = terms.first().is_none_or(|term| term.1 > 0);
        let sign = if is_upper { 1 } else { -1 };
        terms.iter_mut().for_each(|term| term.1 = sign * term.1 / factor);
        // A whole sum is at most a fraction only if it is at most the whole number below.
        let value = sign * value.div_euclid(factor);

        let form = match terms[..] {
            [(variable, 1)] => variable,
            _ => *self.sums.entry(terms).or_insert_with_key(|terms| {
                self.forms.push(Form { terms: terms.clone(), is_integer });
                self.forms.len() - 1
            }),
        };
        let bound = Bound { form, is_upper, value };
        if let Some(&known) = self.bounds.get(&bound) {
            return known;
        }
        // The negation of a bound on real numbers is strict. To take it for nothing is sound, and all that is needed.
        let negation = is_integer.then_some(Bound { form, is_upper: !is_upper, value: value + sign });
        let literal = self.proposition(Some(bound), negation);
        self.bounds.insert(bound, literal);
        self.bounds.extend(negation.map(|negation| (negation, !literal)));
        literal
    }
}

/// Sorts the terms, adds up those of one form, and drops those that are zero.
pub fn collected(mut terms: Terms) -> Exact<Terms> {
    terms.sort();
    let mut sums = Vec::with_capacity(terms.len());
    for run in terms.chunk_by(|a, b| a.0 == b.0) {
        let by = narrow(run.iter().map(|term| i128::from(term.1)).sum())?;
        sums.extend((by != 0).then_some((run[0].0, by)));
    }
    Ok(sums)
}
