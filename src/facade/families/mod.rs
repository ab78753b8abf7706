//! Works out which values of its parameters a family is asked about.

mod suspects;
mod trials;

use super::proving::Observer;
use super::request::{Request, Result, WholeFile, bad};
use crate::report::verification::Verification;
use crate::search::{Log, Scope, limits};
use crate::smt::Solver;
use crate::syntax::{self, Assignment, Diagnostic, Values};
use trials::Trials;

const LEMMAS_IGNORED: &str = "A proof for all values neither uses nor checks the `lemma` lines.";

impl Request {
    /// All combinations of values from `ranges` that the declarations admit, in ascending order.
    pub fn admitted_values(&self) -> Result<Vec<Assignment>> {
        let values = Values::new(&self.source, &self.read, &self.ranges)?;
        let listed = values.listed().map_err(|message| bad("params", message))?;
        // An error for all values, such as a misspelt keyword, is told once.
        let errors = |at: &Assignment| syntax::read(&self.source, &values.at(at)).diagnostics;
        match &listed[..] {
            [first, .., last] if self.source.len() < 100_000 => match errors(first) {
                found if found.iter().any(Diagnostic::is_error) && errors(last) == found => Err(found),
                _ => Ok(listed),
            },
            _ => Ok(listed),
        }
    }

    /// Proves the claim for all values that the declarations and the ranges admit, but for those that the request fixes.
    pub(super) fn verify_all_values(
        &self,
        scope: Scope,
        solver: &mut dyn Solver,
        log: &mut Log,
        observer: Observer,
    ) -> Result<Verification> {
        let values = Values::new(&self.source, &self.read, &self.ranges)?.free_what_is_asked().with_fixed_decimals()?;
        if values.names.iter().all(|name| values.is_fixed(name)) {
            return self.verify_instance(scope, solver, log, observer);
        }
        let small = values.smallest(limits::SMALL_VALUES);
        let usual = values.nearest(|param| param.default).ok_or_else(|| match self.protocol() {
            Err(errors) if self.ranges.is_empty() => errors,
            _ => bad("params", values.nothing_admitted()),
        });
        let usual = usual.or_else(|errors| small.first().cloned().ok_or(errors))?;

        let verification = self.reading(log, observer, || self.open(&values, &usual, &small))?;

        Trials::new(self, &values, scope, solver, log, observer).run(verification, small, usual)
    }

    /// The size and the warnings of the usual instance. A text that is an error for all values tried is bad input.
    fn open(&self, values: &Values, usual: &Assignment, small: &[Assignment]) -> Result<Verification> {
        let read = |at: &Assignment| Request { read: values.at(at), ..self.clone() }.whole_file();
        let WholeFile { protocol, lemmas, diagnostics, .. } =
            read(usual).or_else(|errors| small.iter().find_map(|it| read(it).ok()).ok_or(errors))?;
        Ok(Verification {
            states: protocol.states.len(),
            transitions: protocol.rules.len(),
            diagnostics,
            warnings: Vec::from_iter((!lemmas.is_empty()).then(|| LEMMAS_IGNORED.into())),
            ..Verification::default()
        })
    }
}
