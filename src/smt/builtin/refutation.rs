//! Checks a proof that clauses have no solution. It knows nothing of how the proof was found.

use super::clauses::{Clauses, Literal};

/// Each step yields a clause that follows from the given ones.
#[derive(Clone, Debug)]
pub enum Step {
    Given(usize),
    /// These multiples of bounds add up to `0 <= a negative number`, so one of the literals is false.
    Sum(Vec<(Literal, i64)>),
    /// If all of the clause is false, the clauses of these earlier steps force one literal after the other, until one of
    /// them is false. Clauses with a single literal need not be named.
    Chain {
        clause: Vec<Literal>,
        steps: Vec<usize>,
    },
}

/// Whether each step is right, and the last yields the empty clause. `None` on an overflow.
pub fn is_valid(clauses: &Clauses, steps: &[Step]) -> Option<bool> {
    let mut is_true = vec![false; clauses.meanings().len()];
    let mut coefficients = vec![0; clauses.forms().len()];
    let mut derived: Vec<Vec<Literal>> = Vec::with_capacity(steps.len());
    for step in steps {
        let clause = match step {
            Step::Given(at) => clauses.given()[*at].clone(),
            Step::Sum(parts) if is_absurd(clauses, parts, &mut coefficients)? => {
                parts.iter().map(|part| !part.0).collect()
            }
            Step::Chain { clause, steps } if is_forced(clause, steps, &derived, &mut is_true) => clause.clone(),
            _ => return Some(false),
        };
        if let [only] = clause[..] {
            is_true[only.index()] = true;
        }
        derived.push(clause);
    }
    Some(derived.last().is_some_and(Vec::is_empty))
}

/// The coefficients are all 0 before, and after if the answer is yes.
fn is_absurd(clauses: &Clauses, parts: &[(Literal, i64)], coefficients: &mut [i128]) -> Option<bool> {
    let mut total = 0i128;
    let mut touched = Vec::new();
    for &(literal, multiple) in parts {
        let Some(bound) = clauses.meanings()[literal.index()].filter(|_| multiple > 0) else { return Some(false) };
        let factor = i128::from(if bound.is_upper { multiple } else { -multiple });
        total = total.checked_add(factor * i128::from(bound.value))?;
        for &(variable, by) in &clauses.forms()[bound.form].terms {
            coefficients[variable] = coefficients[variable].checked_add(factor * i128::from(by))?;
            touched.push(variable);
        }
    }
    Some(total < 0 && touched.iter().all(|&variable| coefficients[variable] == 0))
}

fn is_forced(clause: &[Literal], steps: &[usize], derived: &[Vec<Literal>], is_true: &mut [bool]) -> bool {
    let mut assumed = Vec::new();
    let mut assume = |literal: Literal, is_true: &mut [bool]| {
        if !std::mem::replace(&mut is_true[literal.index()], true) {
            assumed.push(literal);
        }
    };
    clause.iter().for_each(|&literal| assume(!literal, is_true));

    let mut is_contradicted = false;
    for earlier in steps.iter().filter_map(|&at| derived.get(at)) {
        let mut open = earlier.iter().filter(|&&literal| !is_true[(!literal).index()]);
        match open.next() {
            None => is_contradicted = true,
            Some(&first) if open.all(|&other| other == first) => assume(first, is_true),
            Some(_) => break,
        }
    }
    assumed.iter().for_each(|literal| is_true[literal.index()] = false);
    is_contradicted
}
