//! A small solver for linear arithmetic, which settles most formulas in less time than z3 takes to read them.
//!
//! It is clause learning over an exact simplex, and gives up on a hard formula or a large number. Only `clauses.rs` and
//! `refutation.rs` are trusted: "unsatisfiable" needs a refutation that passes the check, and a model is tested too.

mod assignment;
mod choice;
mod clauses;
mod refutation;
mod search;
mod simplex;
mod tableau;
#[cfg(test)]
mod tests;

use super::{Answer, Rational, Term, Var};
use search::Search;

/// The work ran out, or a number grew past 64 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct GaveUp;

type Exact<T = ()> = Result<T, GaveUp>;

/// A growing list of assertions. It is of no use after it has answered `Unknown`.
#[derive(Default)]
pub(super) struct Builtin {
    search: Search,
    /// How many assertions it has been given.
    known: usize,
}

impl Builtin {
    /// The assertions must begin with those of the call before. Also returns the work that was done.
    pub fn check(&mut self, assertions: &[&Term], most_work: u64) -> (Answer, u64) {
        let answer = self.decide(assertions, most_work).unwrap_or(Answer::Unknown);
        (answer, self.search.take_work())
    }

    fn decide(&mut self, assertions: &[&Term], most_work: u64) -> Exact<Answer> {
        self.search.assert(&assertions[self.known..])?;
        self.known = assertions.len();
        if self.search.is_satisfiable(most_work)? {
            let value = |var: Var| self.value(var);
            let is_model = assertions.iter().all(|term| term.holds(&value) == Some(true));
            debug_assert!(is_model || assertions.iter().any(|term| term.holds(&value).is_none()));
            return if is_model { Ok(Answer::Sat) } else { Err(GaveUp) };
        }
        let is_refuted = refutation::is_valid(&self.search.clauses, self.search.steps());
        debug_assert_ne!(is_refuted, Some(false));
        if is_refuted == Some(true) { Ok(Answer::Unsat) } else { Err(GaveUp) }
    }

    /// In the last model.
    pub fn value(&self, var: Var) -> Rational {
        self.search.value(var)
    }
}
