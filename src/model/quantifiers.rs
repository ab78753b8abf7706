//! Quantifier elimination over the naturals, after Cooper.

use super::{Formula, Linear, Relation, TooLarge, Variable, limits};
use num_integer::Integer;
use rustc_hash::FxHashSet;

pub fn eliminate(formula: &Formula) -> Result<Formula, TooLarge> {
    Eliminator { budget: limits::FORMULA_TERMS }.eliminate(formula)
}

struct Eliminator {
    budget: usize,
}

impl Eliminator {
    fn eliminate(&mut self, formula: &Formula) -> Result<Formula, TooLarge> {
        Ok(match formula {
            Formula::Not(inner) => !self.eliminate(inner)?,
            Formula::And(parts) => Formula::and(try_map(parts, |part| self.eliminate(part))?),
            Formula::Or(parts) => Formula::or(try_map(parts, |part| self.eliminate(part))?),
            Formula::Exists(binder, body) | Formula::Forall(binder, body) => {
                let positive = matches!(formula, Formula::Exists(..));
                let body = self.eliminate(body)?.normal_form(positive)?;
                let found = self.exists(binder.variable, &body)?;
                if positive { found } else { found.normal_form(false)? }
            }
            atom => atom.clone(),
        })
    }

    /// `body` is in normal form, and so is the result.
    fn exists(&mut self, x: Variable, body: &Formula) -> Result<Formula, TooLarge> {
        let conjuncts = match body {
            Formula::Or(parts) => return Ok(Formula::or(try_map(parts, |part| self.exists(x, part))?)),
            Formula::And(parts) => parts.clone(),
            other => vec![other.clone()],
        };
        let (mut inside, outside): (Vec<_>, Vec<_>) = conjuncts.into_iter().partition(|part| mentions(part, x));
        inside.push(Formula::Compare(Linear::variable(x), Relation::AtLeast));
        let equation = inside.iter().find(|part| matches!(part, Formula::Compare(_, Relation::Equal))).cloned();
        let body = Formula::And(inside);

        // Let the period be a common multiple of the moduli. If x is the least solution, then x - period is none,
        // and since congruences cannot tell them apart, a lower bound or an equation turned false in between.
        let mut period = Some(1i64);
        let mut bounds = Vec::new();
        equation.as_ref().unwrap_or(&body).for_each_atom(&mut |linear, atom| match (atom, linear.coefficient(x)) {
            (_, 0) => {}
            (Formula::Multiple(_, modulus), _) => {
                period = period.and_then(|p| p.checked_mul(modulus / modulus.gcd(&p)))
            }
            (Formula::Compare(_, Relation::Equal), by) => {
                bounds.push((if by > 0 { linear.clone() } else { linear.negated() }, true));
            }
            (_, by) if by > 0 => bounds.push((linear.clone(), false)),
            _ => {}
        });

        let cost = body.size();
        let mut seen = FxHashSet::default();
        let mut cases = Vec::new();
        for (bound, exact) in bounds {
            let denominator = bound.coefficient(x);
            let span = if exact { Some(1) } else { period.and_then(|period| period.checked_mul(denominator)) };
            for offset in 0..span.ok_or(TooLarge)? {
                let numerator = bound.without(x).negated().shifted(offset)?;
                self.budget = self.budget.checked_sub(cost * (1 + numerator.terms().len())).ok_or(TooLarge)?;
                let whole = Formula::multiple(numerator.modulo(denominator), denominator);
                if whole != Formula::Constant(false) {
                    let case = Formula::and([whole, substitute(&body, x, &numerator, denominator)?]);
                    if seen.insert(case.clone()) {
                        cases.push(case);
                    }
                }
            }
        }
        Ok(Formula::and(outside.into_iter().chain([Formula::or(cases)])))
    }
}

fn try_map(
    parts: &[Formula],
    change: impl FnMut(&Formula) -> Result<Formula, TooLarge>,
) -> Result<Vec<Formula>, TooLarge> {
    parts.iter().map(change).collect()
}

fn mentions(formula: &Formula, x: Variable) -> bool {
    let mut found = false;
    formula.for_each_atom(&mut |linear, _| found |= linear.coefficient(x) != 0);
    found
}

/// Puts `numerator / denominator`, known to be whole, in the place of `x`.
fn substitute(formula: &Formula, x: Variable, numerator: &Linear, denominator: i64) -> Result<Formula, TooLarge> {
    let scaled = |linear: &Linear| linear.without(x).times(denominator)?.plus(&numerator.times(linear.coefficient(x))?);
    let inner = |part: &Formula| substitute(part, x, numerator, denominator);
    Ok(match formula {
        Formula::Compare(linear, relation) if linear.coefficient(x) != 0 => match relation {
            Relation::AtLeast => at_least_zero(&scaled(linear)?),
            _ => Formula::compare(scaled(linear)?, *relation),
        },
        Formula::Multiple(linear, modulus) if linear.coefficient(x) != 0 => {
            let modulus = modulus.checked_mul(denominator).ok_or(TooLarge)?;
            Formula::multiple(scaled(linear)?.modulo(modulus), modulus)
        }
        Formula::Not(part) => !inner(part)?,
        Formula::And(parts) => Formula::and(try_map(parts, inner)?),
        Formula::Or(parts) => Formula::or(try_map(parts, inner)?),
        untouched => untouched.clone(),
    })
}

/// Folds the comparison where the signs decide it: every variable is a natural number.
fn at_least_zero(linear: &Linear) -> Formula {
    let holds_at_zero = linear.constant() >= 0;
    if linear.terms().iter().all(|term| (term.1 > 0) == holds_at_zero) {
        Formula::Constant(holds_at_zero)
    } else {
        Formula::Compare(linear.tightened(), Relation::AtLeast)
    }
}

impl Formula {
    /// This formula, or its negation if not `positive`, from `>= 0`, `= 0`, congruences, negated congruences,
    /// conjunction and disjunction alone.
    pub fn normal_form(&self, positive: bool) -> Result<Formula, TooLarge> {
        Ok(match self {
            Formula::Constant(value) => Formula::Constant(*value == positive),
            Formula::Compare(linear, relation) => {
                let above = || linear.shifted(-1).map(|linear| at_least_zero(&linear));
                let below = || linear.negated().shifted(-1).map(|linear| at_least_zero(&linear));
                match if positive { *relation } else { relation.negated() } {
                    Relation::Less => below()?,
                    Relation::AtMost => at_least_zero(&linear.negated()),
                    Relation::Equal if linear.constant() % linear.content() != 0 => Formula::Constant(false),
                    Relation::Equal => Formula::compare(linear.tightened(), Relation::Equal),
                    Relation::Unequal => Formula::or([below()?, above()?]),
                    Relation::AtLeast => at_least_zero(linear),
                    Relation::Greater => above()?,
                }
            }
            Formula::Multiple(..) if positive => self.clone(),
            Formula::Multiple(..) => !self.clone(),
            Formula::Not(inner) => inner.normal_form(!positive)?,
            Formula::And(parts) | Formula::Or(parts) => {
                let parts = try_map(parts, |part| part.normal_form(positive))?;
                Formula::join(matches!(self, Formula::And(_)) == positive, &mut parts.into_iter())
            }
            Formula::Exists(..) | Formula::Forall(..) => eliminate(self)?.normal_form(positive)?,
        })
    }
}
