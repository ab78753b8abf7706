//! Equations between forms, each solved for one of them, in whole numbers throughout.
//!
//! The forms that are solved for are *basic*. All others have whole values, so no fraction is ever stored.

use super::clauses::Terms;
use super::{Exact, GaveUp};
use num_integer::Integer;

/// `scale · basic = Σ terms`, with a positive scale.
#[derive(Default)]
pub struct Row {
    pub basic: usize,
    pub scale: i64,
    pub terms: Terms,
    /// The value of the right side.
    pub total: i64,
}

#[derive(Default)]
pub struct Column {
    /// Where the form is basic.
    pub row: Option<usize>,
    /// If it is not, its value, and the rows that name it.
    pub value: i64,
    pub users: Vec<usize>,
    is_changed: bool,
}

#[derive(Default)]
pub struct Tableau {
    pub rows: Vec<Row>,
    pub columns: Vec<Column>,
    /// The forms whose value may have changed since [`Self::next_changed`] last named them.
    changed: Vec<usize>,
    /// Terms that were read or written.
    pub work: u64,
}

/// WebAssembly cannot tell that a product overflowed, so the usual small factors take a short cut.
#[inline(always)]
pub fn times(a: i64, b: i64) -> Exact<i64> {
    match (a.unsigned_abs() | b.unsigned_abs()) < 1 << 31 {
        true => Ok(a.wrapping_mul(b)),
        false => large_product(a, b),
    }
}

#[cold]
fn large_product(a: i64, b: i64) -> Exact<i64> {
    a.checked_mul(b).filter(|product| product.unsigned_abs() < 1 << 62).ok_or(GaveUp)
}

/// Of two numbers below 2^62, as all numbers here are.
#[inline(always)]
fn plus(a: i64, b: i64) -> Exact<i64> {
    let sum = a.wrapping_add(b);
    if sum.unsigned_abs() < 1 << 62 { Ok(sum) } else { Err(GaveUp) }
}

impl Row {
    fn coefficient(&self, form: usize) -> i64 {
        self.terms.binary_search_by_key(&form, |term| term.0).map_or(0, |at| self.terms[at].1)
    }
}

impl Tableau {
    /// The numerator and the denominator.
    #[inline(always)]
    pub fn value(&self, form: usize) -> (i64, i64) {
        let column = &self.columns[form];
        column.row.map_or((column.value, 1), |at| (self.rows[at].total, self.rows[at].scale))
    }

    pub fn next_changed(&mut self) -> Option<usize> {
        let form = self.changed.pop()?;
        self.columns[form].is_changed = false;
        Some(form)
    }

    fn note_change(&mut self, form: usize) {
        if !std::mem::replace(&mut self.columns[form].is_changed, true) {
            self.changed.push(form);
        }
    }

    /// Adds the next form.
    pub fn add(&mut self, terms: &Terms) -> Exact {
        let form = self.columns.len();
        self.columns.push(Column::default());
        if terms[..] == [(form, 1)] {
            return Ok(());
        }
        let at = self.rows.len();
        self.columns[form].row = Some(at);
        self.rows.push(Row { basic: form, scale: 1, terms: terms.clone(), total: 0 });
        terms.iter().for_each(|term| self.columns[term.0].users.push(at));
        for &(variable, _) in terms {
            if let Some(source) = self.columns[variable].row {
                self.columns[variable].users.clear();
                self.substitute(at, source)?;
            }
        }
        self.evaluate(at)
    }

    /// Gives a form that is not basic another value.
    pub fn set(&mut self, form: usize, value: i64) -> Exact {
        let change = plus(value, -self.columns[form].value)?;
        self.columns[form].value = value;
        self.note_change(form);
        self.work += 4 * self.columns[form].users.len() as u64;
        for position in 0..self.columns[form].users.len() {
            let row = &mut self.rows[self.columns[form].users[position]];
            row.total = plus(row.total, times(row.coefficient(form), change)?)?;
            let basic = row.basic;
            self.note_change(basic);
        }
        Ok(())
    }

    /// Solves the row for the entering form. The form that was basic there gets the value.
    pub fn pivot(&mut self, at: usize, entering: usize, value: i64) -> Exact {
        let row = &mut self.rows[at];
        let leaving = std::mem::replace(&mut row.basic, entering);
        let coefficient = row.coefficient(entering);
        row.terms.retain(|term| term.0 != entering);
        row.terms.insert(row.terms.partition_point(|term| term.0 < leaving), (leaving, -row.scale));
        row.terms.iter_mut().for_each(|term| term.1 *= -coefficient.signum());
        row.scale = coefficient.abs();

        self.columns[entering].row = Some(at);
        self.columns[leaving] = Column { row: None, value, users: vec![at], ..self.columns[leaving] };
        self.note_change(leaving);
        for user in std::mem::take(&mut self.columns[entering].users) {
            if user != at {
                self.substitute(user, at)?;
            }
            self.evaluate(user)?;
        }
        Ok(())
    }

    /// Replaces the source's basic form in the target by what it equals.
    #[inline(never)]
    fn substitute(&mut self, target: usize, source: usize) -> Exact {
        let Row { basic, scale, terms: added, .. } = &self.rows[source];
        let coefficient = self.rows[target].coefficient(*basic);
        let common = if *scale == 1 { 1 } else { coefficient.gcd(scale) };
        let own_factor = scale / common;
        let added_factor = coefficient / common;

        let own = &self.rows[target].terms;
        let mut terms = Vec::with_capacity(own.len() + added.len());
        let mut next = 0;
        for &(form, by) in own.iter().chain(&[(usize::MAX, 0)]) {
            while next < added.len() && added[next].0 < form {
                terms.push((added[next].0, times(added_factor, added[next].1)?));
                self.columns[added[next].0].users.push(target);
                next += 1;
            }
            let mut sum = times(own_factor, by)?;
            if next < added.len() && added[next].0 == form {
                sum = plus(sum, times(added_factor, added[next].1)?)?;
                next += 1;
                if sum == 0 {
                    let users = &mut self.columns[form].users;
                    self.work += users.len() as u64 / 4;
                    users.iter().position(|&user| user == target).map(|position| users.swap_remove(position));
                }
            }
            if sum != 0 && form != *basic {
                terms.push((form, sum));
            }
        }
        self.work += 20 + 2 * (own.len() + added.len()) as u64;

        let row = &mut self.rows[target];
        row.scale = times(row.scale, own_factor)?;
        row.terms = terms;
        let mut common = row.scale;
        for term in &row.terms {
            if common == 1 {
                return Ok(());
            }
            common = if term.1 % common == 0 { common } else { common.gcd(&term.1) };
        }
        row.terms.iter_mut().for_each(|term| term.1 /= common);
        row.scale /= common;
        self.work += 4 * row.terms.len() as u64;
        Ok(())
    }

    #[inline(never)]
    fn evaluate(&mut self, at: usize) -> Exact {
        let row = &mut self.rows[at];
        row.total = 0;
        for &(form, by) in &row.terms {
            let value = self.columns[form].value;
            if value != 0 {
                row.total = plus(row.total, times(by, value)?)?;
            }
        }
        let basic = row.basic;
        self.note_change(basic);
        Ok(())
    }
}
