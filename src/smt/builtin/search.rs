//! The loop that propagates, decides and learns, and that branches on whole numbers.

use super::assignment::{Assignment, Reason};
use super::choice::Violations;
use super::clauses::{Clauses, Literal, Terms, collected};
use super::refutation::Step;
use super::simplex::Simplex;
use super::tableau::{Row, times};
use super::{Exact, GaveUp};
use crate::smt::{Rational, Sort, Term, Var};
use num_integer::Integer;

/// The conflicts before the first restart. Each later one waits half as long again.
const FIRST_RESTART: usize = 100;
/// Branching on whole numbers need not end, so each check has so many new branches, and one for each form.
const BRANCHES: usize = 200;

#[derive(Default)]
pub struct Search {
    pub clauses: Clauses,
    assignment: Assignment,
    simplex: Simplex,
    violations: Violations,
    /// How much of the trail has been propagated.
    propagated: usize,
    /// The mark of the simplex at each decision.
    marks: Vec<usize>,
    is_refuted: bool,
}

impl Search {
    pub fn steps(&self) -> &[Step] {
        &self.assignment.steps
    }

    pub fn take_work(&mut self) -> u64 {
        let counters = [&mut self.assignment.work, &mut self.simplex.tableau.work, &mut self.violations.work];
        counters.into_iter().map(std::mem::take).sum()
    }

    pub fn value(&self, var: Var) -> Rational {
        let (numerator, denominator) = match self.clauses.position(var) {
            None => (0, 1),
            Some(flag) if var.sort == Sort::Bool => (self.assignment.is_true(Literal(2 * flag as u32)).into(), 1),
            Some(form) => self.simplex.tableau.value(form),
        };
        let common = numerator.gcd(&denominator);
        Rational { numerator: (numerator / common).into(), denominator: (denominator / common).into() }
    }

    pub fn assert(&mut self, terms: &[&Term]) -> Exact {
        self.go_back(0)?;
        let known = self.clauses.given().len();
        terms.iter().try_for_each(|term| self.clauses.require(term, &[]))?;
        self.take_on_bounds()?;
        for at in known..self.clauses.given().len() {
            if !self.is_refuted
                && let Some(conflict) = self.assignment.add_given(at, &self.clauses.given()[at])
            {
                self.refute(conflict);
            }
        }
        Ok(())
    }

    fn take_on_bounds(&mut self) -> Exact {
        for form in &self.clauses.forms()[self.simplex.tableau.columns.len()..] {
            self.simplex.add_form(&form.terms)?;
        }
        self.assignment.make_room(self.clauses.meanings().len());
        self.violations.extend(&self.clauses, &self.simplex)
    }

    fn refute(&mut self, conflict: usize) {
        self.assignment.conclude(conflict);
        self.is_refuted = true;
    }

    pub fn is_satisfiable(&mut self, most_work: u64) -> Exact<bool> {
        let most_literals = self.clauses.meanings().len() + 2 * (BRANCHES + self.clauses.forms().len());
        let mut patience = FIRST_RESTART;
        let mut conflicts = 0;
        while !self.is_refuted {
            let left = most_work.checked_sub(self.assignment.work + self.violations.work).ok_or(GaveUp)?;
            if self.simplex.tableau.work > left || self.clauses.meanings().len() > most_literals {
                return Err(GaveUp);
            }
            if let Some(conflict) = self.propagate(left)? {
                conflicts += 1;
                self.resolve(conflict)?;
            } else if conflicts > patience {
                patience += patience / 2;
                conflicts = 0;
                self.go_back(0)?;
            } else {
                let chosen = self.violations.choose(&self.clauses, &mut self.simplex, &self.assignment)?;
                let Some(literal) = chosen.map_or_else(|| self.branch(), |it| Ok(Some(it)))? else { return Ok(true) };
                self.marks.push(self.simplex.mark());
                self.assignment.assign(literal, Reason::Decision);
            }
        }
        Ok(false)
    }

    fn resolve(&mut self, conflict: usize) -> Exact {
        let level = self.assignment.level_of(conflict);
        if level == 0 {
            self.refute(conflict);
            return Ok(());
        }
        self.go_back(level)?;
        let (learnt, level) = self.assignment.learn(conflict);
        self.go_back(level)?;
        self.assignment.apply(learnt);
        Ok(())
    }

    /// Keeps so many decisions.
    fn go_back(&mut self, level: usize) -> Exact {
        while self.assignment.decisions.len() > level {
            self.assignment.undo().into_iter().for_each(|literal| self.violations.note(&self.clauses, literal, false));
        }
        self.propagated = self.propagated.min(self.assignment.trail.len());
        let mark = self.marks.drain(level..).next();
        mark.map_or(Ok(()), |mark| self.simplex.go_back(mark))
    }

    /// Draws the consequences of the trail. Returns a step whose clause is false, if there is one.
    fn propagate(&mut self, most_work: u64) -> Exact<Option<usize>> {
        while let Some(&literal) = self.assignment.trail.get(self.propagated) {
            self.propagated += 1;
            self.violations.note(&self.clauses, literal, true);
            if let Some(conflict) = self.exclude_rivals(literal).or_else(|| self.assignment.propagate(literal)) {
                return Ok(Some(conflict));
            }
            if let Some(bound) = self.clauses.meanings()[literal.index()] {
                self.simplex.tighten(bound, literal)?;
            }
        }
        Ok(self.simplex.check(most_work)?.map(|parts| self.assignment.record_sum(parts)))
    }

    /// Makes the bounds false that contradict the literal's own, on the same form.
    fn exclude_rivals(&mut self, literal: Literal) -> Option<usize> {
        let own = self.clauses.meanings()[literal.index()]?;
        self.assignment.work += self.violations.bounds[own.form].len() as u64;
        for &rival in &self.violations.bounds[own.form] {
            let other = self.clauses.meanings()[rival.index()]?;
            let is_apart = if own.is_upper { other.value > own.value } else { other.value < own.value };
            if other.is_upper == own.is_upper || !is_apart || self.assignment.is_true(!rival) {
                continue;
            }
            if self.assignment.is_true(rival) {
                return Some(self.assignment.record_sum(vec![(literal, 1), (rival, 1)]));
            }
            self.assignment.assign(!rival, Reason::Bound(literal));
        }
        None
    }

    /// A bound on a whole sum that now has a fractional value, such that both it and its negation exclude that value.
    fn branch(&mut self) -> Exact<Option<Literal>> {
        let forms = self.clauses.forms();
        let rows = &self.simplex.tableau.rows;
        self.assignment.work += 4 * rows.len() as u64;
        let fractional = || rows.iter().filter(|row| forms[row.basic].is_integer && row.total % row.scale != 0);
        let is_variable = |row: &&Row| forms[row.basic].terms[..] == [(row.basic, 1)];
        let tried = |row: &&Row| self.violations.bounds[row.basic].len();
        let Some(row) = fractional().filter(is_variable).min_by_key(|row| (tried(row), row.basic)) else {
            return Ok(None);
        };

        let stuck = fractional().find_map(|row| self.stuck_sum(row).transpose()).transpose()?;
        let (terms, floor) = stuck.unwrap_or((vec![(row.basic, 1)], row.total.div_euclid(row.scale)));
        let at_most = self.clauses.at_most(terms, floor);
        self.take_on_bounds()?;
        Ok(Some(if floor < 0 { !at_most } else { at_most }))
    }

    /// Where a row fixes a whole sum at a fraction, as `2x - 2y = 1` does, that sum and the number below its value.
    /// Branching on the variables would go on for ever there.
    fn stuck_sum(&self, row: &Row) -> Exact<Option<(Terms, i64)>> {
        let forms = self.clauses.forms();
        let free = || row.terms.iter().filter(|term| !self.simplex.is_fixed(term.0));
        let factor = free().fold(row.scale, |gcd, term| gcd.gcd(&term.1));
        if row.total % factor == 0 || free().any(|term| !forms[term.0].is_integer) {
            return Ok(None);
        }
        let mut terms = Vec::new();
        let mut floor = row.total.div_euclid(factor);
        for &(form, by) in free().chain(&[(row.basic, -row.scale)]) {
            for &(variable, own) in &forms[form].terms {
                terms.push((variable, times(-by / factor, own)?));
            }
            if form != row.basic {
                floor =
                    floor.checked_sub(times(by / factor, self.simplex.tableau.columns[form].value)?).ok_or(GaveUp)?;
            }
        }
        Ok(Some((collected(terms)?, times(floor, 1)?)))
    }
}
