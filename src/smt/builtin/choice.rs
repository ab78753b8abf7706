//! Chooses the next decision. Only a clause that the present values violate needs one, and most clauses never do.

use super::Exact;
use super::assignment::Assignment;
use super::clauses::{Clauses, Literal};
use super::simplex::Simplex;

#[derive(Default)]
pub struct Violations {
    /// For each literal, whether the present values make it true. A flag is false until it is assigned.
    holds: Vec<bool>,
    /// For each literal, the given clauses that have it.
    occurrences: Vec<Vec<usize>>,
    /// For each given clause, how many of its literals hold, and whether it is in `suspects`.
    support: Vec<(usize, bool)>,
    /// All clauses without support, and some that had none.
    suspects: Vec<usize>,
    /// For each form, the literals that bound it.
    pub bounds: Vec<Vec<Literal>>,
    pub work: u64,
}

impl Violations {
    /// Takes on the literals and clauses that are new.
    pub fn extend(&mut self, clauses: &Clauses, simplex: &Simplex) -> Exact {
        self.bounds.resize(clauses.forms().len(), Vec::new());
        self.occurrences.resize(clauses.meanings().len(), Vec::new());
        for at in self.holds.len()..clauses.meanings().len() {
            let literal = Literal(at as u32);
            let meaning = clauses.meanings()[at];
            self.holds.push(meaning.map_or(Ok(literal.is_negated()), |bound| simplex.meets(bound))?);
            meaning.into_iter().for_each(|bound| self.bounds[bound.form].push(literal));
        }
        for (at, clause) in clauses.given().iter().enumerate().skip(self.support.len()) {
            clause.iter().for_each(|literal| self.occurrences[literal.index()].push(at));
            self.support.push((clause.iter().filter(|literal| self.holds[literal.index()]).count(), true));
            self.suspects.push(at);
            self.work += 20 + 10 * clause.len() as u64;
        }
        Ok(())
    }

    #[inline(never)]
    fn set(&mut self, literal: Literal, holds: bool) {
        if std::mem::replace(&mut self.holds[literal.index()], holds) == holds {
            return;
        }
        self.work += self.occurrences[literal.index()].len() as u64;
        for &at in &self.occurrences[literal.index()] {
            let (count, is_suspect) = &mut self.support[at];
            *count = if holds { *count + 1 } else { *count - 1 };
            if *count == 0 && !std::mem::replace(is_suspect, true) {
                self.suspects.push(at);
            }
        }
    }

    /// Notes that a literal has been assigned, or is no longer.
    pub fn note(&mut self, clauses: &Clauses, literal: Literal, is_assigned: bool) {
        if !literal.is_negated() && clauses.meanings()[literal.index()].is_none() {
            self.set(literal, is_assigned);
            self.set(!literal, !is_assigned);
        }
    }

    /// The most active open literal of a violated clause. `None` if the values satisfy all clauses.
    pub fn choose(
        &mut self,
        clauses: &Clauses,
        simplex: &mut Simplex,
        assigned: &Assignment,
    ) -> Exact<Option<Literal>> {
        while let Some(form) = simplex.tableau.next_changed() {
            self.work += 2 + 3 * self.bounds[form].len() as u64;
            for at in 0..self.bounds[form].len() {
                let literal = self.bounds[form][at];
                if let Some(bound) = clauses.meanings()[literal.index()] {
                    self.set(literal, simplex.meets(bound)?);
                }
            }
        }
        self.suspects.retain(|&at| {
            self.support[at].1 = self.support[at].0 == 0;
            self.support[at].1
        });

        let mut best = None;
        let mut highest = (-1.0, 0);
        for &at in &self.suspects {
            let clause = &clauses.given()[at];
            self.work += 2 + clause.len() as u64;
            for &literal in clause.iter().filter(|&&literal| !assigned.is_true(!literal)) {
                let merit = (assigned.activity[literal.proposition()], clause.len());
                if merit > highest {
                    best = Some(literal);
                    highest = merit;
                }
            }
        }
        Ok(best)
    }
}
