//! Finds values within bounds that come and go, by the simplex method of Dutertre and de Moura.

use super::clauses::{Bound, Literal, Terms};
use super::tableau::{Row, Tableau, times};
use super::{Exact, GaveUp};

/// Bounds that contradict each other, with the multiples in which they add up to a falsehood.
pub type Contradiction = Vec<(Literal, i64)>;

/// After so many pivots in one check, the choice follows Bland's rule, which is slow but cannot cycle.
const FREE_PIVOTS: usize = 200;

#[derive(Clone, Copy)]
struct Limit {
    value: i64,
    reason: Literal,
}

#[derive(Default)]
pub struct Simplex {
    pub tableau: Tableau,
    /// For each form, the lower and the upper one.
    limits: Vec<[Option<Limit>; 2]>,
    /// What was replaced, for taking bounds back.
    replaced: Vec<(Bound, Option<Limit>)>,
}

impl Simplex {
    pub fn add_form(&mut self, terms: &Terms) -> Exact {
        self.limits.push([None, None]);
        self.tableau.add(terms)
    }

    /// The bound must not contradict the other one on its form.
    pub fn tighten(&mut self, bound: Bound, reason: Literal) -> Exact {
        let is_beyond = |value: i64| if bound.is_upper { value > bound.value } else { value < bound.value };
        let limit = &mut self.limits[bound.form][usize::from(bound.is_upper)];
        if limit.is_none_or(|known| is_beyond(known.value)) {
            self.replaced.push((bound, limit.replace(Limit { value: bound.value, reason })));
            let column = &self.tableau.columns[bound.form];
            if column.row.is_none() && is_beyond(column.value) {
                self.tableau.set(bound.form, bound.value)?;
            }
        }
        Ok(())
    }

    /// A point to which [`Self::go_back`] can return.
    pub fn mark(&self) -> usize {
        self.replaced.len()
    }

    pub fn go_back(&mut self, mark: usize) -> Exact {
        for (bound, limit) in self.replaced.split_off(mark).into_iter().rev() {
            self.limits[bound.form][usize::from(bound.is_upper)] = limit;
            // Values near zero satisfy most clauses, and make small witnesses.
            let [lower, upper] = self.limits[bound.form];
            let nearest = upper.map_or(0, |it| it.value.min(0)).max(lower.map_or(i64::MIN, |it| it.value));
            let column = &self.tableau.columns[bound.form];
            if column.row.is_none() && column.value != nearest {
                self.tableau.set(bound.form, nearest)?;
            }
        }
        Ok(())
    }

    /// Whether the present values meet the bound.
    #[inline(always)]
    pub fn meets(&self, bound: Bound) -> Exact<bool> {
        let (numerator, denominator) = self.tableau.value(bound.form);
        let scaled = times(bound.value, denominator)?;
        Ok(if bound.is_upper { numerator <= scaled } else { numerator >= scaled })
    }

    /// Whether the bounds leave the form just one value.
    pub fn is_fixed(&self, form: usize) -> bool {
        matches!(self.limits[form], [Some(lower), Some(upper)] if lower.value == upper.value)
    }

    /// Brings all values within their bounds, or tells why that cannot be done.
    pub fn check(&mut self, most_work: u64) -> Exact<Option<Contradiction>> {
        for pivots in 0.. {
            let is_careful = pivots > FREE_PIVOTS + self.tableau.rows.len();
            let Some((at, is_too_high, limit)) = self.violated_row(is_careful)? else { break };
            let row = &self.tableau.rows[at];
            self.tableau.work += row.terms.len() as u64;
            let Some(entering) = self.entering(row, is_too_high, is_careful) else {
                let blocking = |&(form, by): &(usize, i64)| {
                    Some((self.limits[form][usize::from((by > 0) != is_too_high)]?.reason, by.abs()))
                };
                return Ok(Some(row.terms.iter().filter_map(blocking).chain([(limit.reason, row.scale)]).collect()));
            };
            self.tableau.pivot(at, entering, limit.value)?;
            if self.tableau.work > most_work {
                return Err(GaveUp);
            }
        }
        Ok(None)
    }

    /// A row whose basic form is beyond a limit, and whether that is its upper one. A short row makes a cheap pivot.
    #[inline(never)]
    fn violated_row(&mut self, is_careful: bool) -> Exact<Option<(usize, bool, Limit)>> {
        self.tableau.work += self.tableau.rows.len() as u64;
        let mut best = None;
        let mut least = usize::MAX;
        for (at, row) in self.tableau.rows.iter().enumerate() {
            let cost = if is_careful { row.basic } else { row.terms.len() };
            let violated = match self.limits[row.basic] {
                _ if cost >= least => continue,
                [Some(lower), _] if row.total < times(lower.value, row.scale)? => (at, false, lower),
                [_, Some(upper)] if row.total > times(upper.value, row.scale)? => (at, true, upper),
                _ => continue,
            };
            best = Some(violated);
            least = cost;
        }
        Ok(best)
    }

    /// A form that has room to move the row the right way. One in few rows makes a cheap pivot.
    #[inline(never)]
    fn entering(&self, row: &Row, is_too_high: bool, is_careful: bool) -> Option<usize> {
        let mut best = None;
        let mut least = (usize::MAX, 0);
        for &(form, by) in &row.terms {
            let column = &self.tableau.columns[form];
            let limit = self.limits[form][usize::from((by > 0) != is_too_high)];
            let cost = if is_careful { (form, 0) } else { (column.users.len(), by.abs()) };
            if cost < least && limit.is_none_or(|limit| limit.value != column.value) {
                best = Some(form);
                least = cost;
            }
        }
        best
    }
}
