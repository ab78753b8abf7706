//! Presburger formulas over the natural numbers.

use super::{Linear, TooLarge, Variable, quantifiers};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

impl Relation {
    /// Whether `value` stands in this relation to zero.
    pub fn holds(self, value: i128) -> bool {
        match self {
            Self::Less => value < 0,
            Self::AtMost => value <= 0,
            Self::Equal => value == 0,
            Self::Unequal => value != 0,
            Self::AtLeast => value >= 0,
            Self::Greater => value > 0,
        }
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Less => Self::AtLeast,
            Self::AtMost => Self::Greater,
            Self::Equal => Self::Unequal,
            Self::Unequal => Self::Equal,
            Self::AtLeast => Self::Less,
            Self::Greater => Self::AtMost,
        }
    }

    /// The relation with its two sides swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Greater => Self::Less,
            symmetric => symmetric,
        }
    }
}

/// A quantified variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Binder {
    pub variable: Variable,
    pub name: String,
}

impl Binder {
    /// Quantified variables are numbered from here, past every symbol and state.
    pub const FIRST: Variable = 1 << 30;
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    Constant(bool),
    /// The expression stands in the relation to zero.
    Compare(Linear, Relation),
    /// The expression is a multiple of the positive modulus.
    Multiple(Linear, i64),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Exists(Binder, Box<Formula>),
    Forall(Binder, Box<Formula>),
}

impl std::ops::Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        match self {
            Self::Constant(value) => Self::Constant(!value),
            Self::Compare(linear, relation) => Self::Compare(linear, relation.negated()),
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        }
    }
}

impl Formula {
    pub fn compare(linear: Linear, relation: Relation) -> Self {
        match linear.terms() {
            [] => Self::Constant(relation.holds(linear.constant().into())),
            _ => Self::Compare(linear, relation),
        }
    }

    pub fn multiple(linear: Linear, modulus: i64) -> Self {
        if linear.terms().iter().all(|term| term.1 % modulus == 0) {
            Self::Constant(linear.constant() % modulus == 0)
        } else {
            Self::Multiple(linear, modulus)
        }
    }

    pub fn and(parts: impl IntoIterator<Item = Formula>) -> Self {
        Self::join(true, &mut parts.into_iter())
    }

    pub fn or(parts: impl IntoIterator<Item = Formula>) -> Self {
        Self::join(false, &mut parts.into_iter())
    }

    /// A flat conjunction if `all`, else a flat disjunction.
    pub fn join(all: bool, parts: &mut dyn Iterator<Item = Formula>) -> Self {
        let mut kept = Vec::new();
        for part in parts {
            match part {
                Self::Constant(value) if value == all => {}
                Self::Constant(value) => return Self::Constant(value),
                Self::And(inner) if all => kept.extend(inner),
                Self::Or(inner) if !all => kept.extend(inner),
                other => kept.push(other),
            }
        }
        match kept.len() {
            0 => Self::Constant(all),
            1 => kept.remove(0),
            _ if all => Self::And(kept),
            _ => Self::Or(kept),
        }
    }

    /// Visits every comparison and congruence.
    pub fn for_each_atom<'a>(&'a self, visit: &mut dyn FnMut(&'a Linear, &'a Formula)) {
        match self {
            Self::Constant(_) => {}
            Self::Compare(linear, _) | Self::Multiple(linear, _) => visit(linear, self),
            Self::Not(inner) | Self::Exists(_, inner) | Self::Forall(_, inner) => inner.for_each_atom(visit),
            Self::And(parts) | Self::Or(parts) => parts.iter().for_each(|part| part.for_each_atom(visit)),
        }
    }

    /// The number of terms and atoms.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.for_each_atom(&mut |linear, _| size += 1 + linear.terms().len());
        size
    }

    /// How deeply the connectives and quantifiers nest.
    pub(crate) fn depth(&self) -> usize {
        match self {
            Self::Constant(_) | Self::Compare(..) | Self::Multiple(..) => 0,
            Self::Not(inner) | Self::Exists(_, inner) | Self::Forall(_, inner) => 1 + inner.depth(),
            Self::And(parts) | Self::Or(parts) => 1 + parts.iter().map(Self::depth).max().unwrap_or(0),
        }
    }

    /// Rewrites the expression of every atom.
    pub fn map(&self, change: &dyn Fn(&Linear) -> Result<Linear, TooLarge>) -> Result<Formula, TooLarge> {
        let each = |parts: &[Formula]| parts.iter().map(|part| part.map(change)).collect::<Result<Vec<_>, _>>();
        Ok(match self {
            Self::Constant(_) => self.clone(),
            Self::Compare(linear, relation) => Self::compare(change(linear)?, *relation),
            Self::Multiple(linear, modulus) => Self::multiple(change(linear)?, *modulus),
            Self::Not(inner) => !inner.map(change)?,
            Self::And(parts) => Self::and(each(parts)?),
            Self::Or(parts) => Self::or(each(parts)?),
            Self::Exists(binder, body) => Self::Exists(binder.clone(), Box::new(body.map(change)?)),
            Self::Forall(binder, body) => Self::Forall(binder.clone(), Box::new(body.map(change)?)),
        })
    }

    /// Renumbers the free variables: variable `v` becomes `new[v]`.
    pub fn renumbered(&self, new: &[Variable]) -> Result<Formula, TooLarge> {
        self.map(&|linear| {
            let terms = linear.terms().iter().map(|&(old, by)| (new.get(old as usize).copied().unwrap_or(old), by));
            Linear::new(terms, linear.constant())
        })
    }

    pub fn holds(&self, values: &[u64]) -> Result<bool, TooLarge> {
        Ok(match self {
            Self::Constant(value) => *value,
            Self::Compare(linear, relation) => relation.holds(linear.evaluate(values)?),
            Self::Multiple(linear, modulus) => linear.evaluate(values)? % i128::from(*modulus) == 0,
            Self::Not(inner) => !inner.holds(values)?,
            Self::And(parts) | Self::Or(parts) => {
                let all = matches!(self, Self::And(_));
                for part in parts {
                    if part.holds(values)? != all {
                        return Ok(!all);
                    }
                }
                all
            }
            Self::Exists(..) | Self::Forall(..) => quantifiers::eliminate(self)?.holds(values)?,
        })
    }
}
