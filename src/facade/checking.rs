//! Checks a saved proof, or exports its obligations.

use super::request::{Request, Result, WholeFile, bad};
use crate::certificate::family::FamilyCertificate;
use crate::certificate::speed::{self, SpeedCertificate};
use crate::certificate::{
    self, Checker, FullCertificate, ProtocolTheorem, Rejection, smt_lib_of_family, smt_lib_of_protocol,
};
use crate::family::Family;
use crate::model::Protocol;
use crate::report::{VACUOUS, all_values};
use crate::smt::{Budget, Solver, SolverError};
use crate::syntax::{Values, print, read_family};
use serde::Serialize;

/// For the question whether any input is admitted, which only a warning depends on.
const VACUITY_BUDGET: Budget = Budget(20_000_000);

/// What the checker says of a certificate.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct CertificateCheck {
    /// Unset if the solver failed, so that nothing is known.
    pub valid: Option<bool>,
    pub message: String,
    pub warnings: Vec<String>,
}

impl Request {
    /// Checks that `certificate` proves the claim of the text. That of a family is checked for all values that the request
    /// does not fix, within the ranges.
    pub fn check(&self, solver: &mut dyn Solver) -> Result<CertificateCheck> {
        let mut warnings = Vec::new();
        let proved = proof(self)?.and_then(|proof| match proof {
            Proof::Family(family, certificate) => {
                let theorem = Checker::new(solver, Budget::UNLIMITED).check_family(&family, *certificate)?;
                Ok(all_values::claim(theorem.subject()))
            }
            Proof::Instance(protocol, certificate) => {
                let theorem = check_instance(&protocol, *certificate, solver)?;
                warnings.extend(is_vacuous(&protocol, solver).then(|| VACUOUS.into()));
                Ok(print::stated_claim(theorem.subject()))
            }
            Proof::Bound(file, certificate) => {
                let mut checker = Checker::new(solver, Budget::UNLIMITED);
                let theorem = speed::check(&file.protocol, &file.chances, *certificate, &mut checker)?;
                warnings.push("This is about speed alone, and does not say that the protocol is correct.".into());
                Ok(crate::report::speed::claim(&theorem))
            }
        });

        let (valid, message) = match proved {
            Ok(claim) => (Some(true), format!("The certificate proves: {claim}")),
            Err(Rejection::Invalid(why)) => (Some(false), format!("The certificate is refused. {why}")),
            Err(Rejection::Solver(error)) => (None, format!("The certificate could not be checked. {}", error.0)),
        };
        Ok(CertificateCheck { valid, message, warnings })
    }

    /// Checks all of `certificate` that needs no solver, and writes the rest as SMT-LIB. Every answer must be `unsat`.
    pub fn smt_lib(&self) -> Result<String> {
        let script = proof(self)?.and_then(|proof| match proof {
            Proof::Instance(protocol, it) => smt_lib_of_protocol(&protocol, &it, &print::claim(&protocol)),
            Proof::Family(family, it) => smt_lib_of_family(&family, &it, &all_values::claim(&family)),
            Proof::Bound(..) => {
                Err(Rejection::Invalid("A bound on speed has no SMT-LIB form, so there is nothing to export.".into()))
            }
        });
        script.map_err(|(Rejection::Invalid(why) | Rejection::Solver(SolverError(why)))| bad("certificate", why))
    }
}

pub(super) fn is_vacuous(protocol: &Protocol, solver: &mut dyn Solver) -> bool {
    certificate::is_vacuous(protocol, solver, VACUITY_BUDGET) == Ok(true)
}

fn check_instance<'p>(
    protocol: &'p Protocol,
    certificate: FullCertificate,
    solver: &mut dyn Solver,
) -> certificate::Checked<ProtocolTheorem<'p>> {
    let made_for = certificate.claim.clone();
    Checker::new(solver, Budget::UNLIMITED).check(protocol, certificate).map_err(|rejection| {
        match (rejection, print::claim(protocol)) {
            (Rejection::Invalid(why), claim) if made_for != claim => Rejection::Invalid(format!(
                "{why} It says that it was made for `{made_for:.200}`, and the file claims `{claim:.200}`."
            )),
            (other, _) => other,
        }
    })
}

/// A certificate, with what it is to prove.
enum Proof {
    Instance(Box<Protocol>, Box<FullCertificate>),
    Family(Box<Family>, Box<FamilyCertificate>),
    Bound(Box<WholeFile>, Box<SpeedCertificate>),
}

fn proof(request: &Request) -> Result<certificate::Checked<Proof>> {
    let refusal = |why: &str| Rejection::Invalid(why.into());
    let values =
        || Values::new(&request.source, &request.read, &request.ranges)?.free_what_is_asked().with_fixed_decimals();
    let Some(certificate) = FamilyCertificate::from_json(&request.certificate) else {
        let has_free = |values: Values| !values.names.iter().all(|name| values.is_fixed(name));
        if (request.is_for_all_values() || !request.ranges.is_empty()) && has_free(values()?) {
            return Ok(Err(refusal("It is not about all values of the parameters.")));
        }
        let file = request.whole_file()?;
        if let Some(certificate) = SpeedCertificate::from_json(&request.certificate) {
            return Ok(match request.read.exercise {
                Some(_) => Err(refusal("It is about speed, and the exercise asks for correctness.")),
                None => certificate.map(|it| Proof::Bound(file.into(), it.into())),
            });
        }
        return Ok(
            FullCertificate::from_json(&request.certificate).map(|it| Proof::Instance(file.protocol.into(), it.into()))
        );
    };

    // An error in the text is told as for any other certificate. It also shows that some values are admitted.
    let values = values()?;
    let first = values.smallest(1).pop().or_else(|| values.nearest(|param| param.default));
    match first.map(|first| Request { read: values.at(&first), ..request.clone() }.protocol()) {
        Some(Err(errors)) if request.protocol().is_err() => return Err(errors),
        Some(_) => {}
        None => return Err(request.protocol().err().unwrap_or_else(|| bad("params", values.nothing_admitted()))),
    }
    Ok(certificate.and_then(|certificate| {
        match read_family(&request.source, &values.options, values.ranges(), &certificate.shapes) {
            Ok(family) => Ok(Proof::Family(family.into(), certificate.into())),
            Err(obstacle) => Err(refusal(&format!("It is about all values. {obstacle}"))),
        }
    }))
}
