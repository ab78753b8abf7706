//! The jobs that take a saved proof.

use super::{Job, Request, bad};
use crate::certificate::{self, FullCertificate, Rejection};
use crate::report::VACUOUS;
use crate::smt::{Budget, Solver, SolverError};
use crate::syntax::print;
use serde::Serialize;

/// For the question whether any input is admitted, which only a warning depends on.
const VACUITY_BUDGET: Budget = Budget(20_000_000);

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Checking {
    /// `None` if the solver failed.
    pub valid: Option<bool>,
    pub message: String,
}

/// A check with its warnings.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Checked {
    pub checking: Checking,
    pub warnings: Vec<String>,
}

/// Like [`check_in_full`], with the warnings at the end of the message.
pub fn check(request: &Request, solver: &mut dyn Solver) -> Job<Checking> {
    let Checked { mut checking, warnings } = check_in_full(request, solver)?;
    checking.message.extend(warnings.iter().map(|warning| format!("\nWarning: {warning}")));
    Ok(checking)
}

pub fn check_in_full(request: &Request, solver: &mut dyn Solver) -> Job<Checked> {
    let protocol = request.protocol()?.0;
    let checked = FullCertificate::from_json(&request.certificate).and_then(|certificate| {
        certificate::check_in_full(&protocol, &certificate, solver).map_err(|rejection| {
            match (rejection, print::claim(&protocol)) {
                (Rejection::Invalid(why), claim) if certificate.claim != claim => Rejection::Invalid(format!(
                    "{why} It says that it was made for `{:.200}`, and the file claims `{claim:.200}`.",
                    certificate.claim
                )),
                (other, _) => other,
            }
        })
    });
    let is_vacuous = checked.is_ok() && certificate::is_vacuous(&protocol, solver, VACUITY_BUDGET) == Ok(true);

    let (valid, message) = match checked {
        Ok(()) => (Some(true), format!("The certificate proves: {}", print::stated_claim(&protocol))),
        Err(Rejection::Invalid(why)) => (Some(false), format!("The certificate is refused. {why}")),
        Err(Rejection::Solver(error)) => (None, format!("The certificate could not be checked. {}", error.0)),
    };
    Ok(Checked {
        checking: Checking { valid, message },
        warnings: is_vacuous.then(|| VACUOUS.into()).into_iter().collect(),
    })
}

pub fn smt_lib(request: &Request) -> Job<String> {
    let protocol = request.protocol()?.0;
    let script = FullCertificate::from_json(&request.certificate)
        .and_then(|certificate| certificate::smt_lib_stating(&protocol, &certificate, &print::claim(&protocol)));
    script.map_err(|(Rejection::Invalid(why) | Rejection::Solver(SolverError(why)))| bad("certificate", why))
}
