//! The jobs that use the solver.

use super::{Job, Request, bad};
use crate::certificate::{self, Certificate, Rejection};
use crate::model::Protocol;
use crate::report::{Told, tell};
use crate::smt::Solver;
use crate::syntax::{self, Diagnostic, print};
use crate::verify::{self, Options, Progress, Report};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Verification {
    pub states: usize,
    pub transitions: usize,
    pub diagnostics: Vec<Diagnostic>,
    pub told: Told,
    /// What `infer` found. It is a mere guess unless the verdict is `verified`.
    pub predicate: Option<String>,
}

impl Verification {
    fn new(protocol: &Protocol, diagnostics: Vec<Diagnostic>, report: &Report) -> Self {
        Self {
            states: protocol.states.len(),
            transitions: protocol.rules.len(),
            diagnostics,
            told: tell(protocol, report),
            predicate: None,
        }
    }
}

/// Progress, with the numbers of states and rules for a caller that gives up before the end.
pub type Observer<'a> = &'a mut dyn FnMut((Progress, usize, usize));

pub fn verify(request: &Request, solver: &mut dyn Solver, observer: Observer) -> Job<Verification> {
    let (protocol, diagnostics) = request.protocol()?;
    let options = Options { engine: request.engine, ws3: request.ws3, bounded: false };
    let report = verify::verify(&protocol, options, solver, &mut |progress| {
        observer((progress, protocol.states.len(), protocol.rules.len()))
    });
    Ok(Verification::new(&protocol, diagnostics, &report))
}

pub fn infer(request: &Request, solver: &mut dyn Solver, observer: Observer) -> Job<Verification> {
    let syntax::Reading { protocol, diagnostics, format, .. } = syntax::read(&request.source, &request.read);
    let Some(protocol) = protocol else { return Err(diagnostics) };
    let found = verify::infer(&protocol, solver, &mut |progress| {
        observer((progress, protocol.states.len(), protocol.rules.len()))
    });
    let mut result = Verification::new(&found.protocol, diagnostics, &found.report);
    result.predicate =
        found.protocol.predicate.as_ref().map(|it| print::over_inputs(&protocol, it.written(), format.dialect()));
    match (&result.predicate, &found.report.verdict) {
        (Some(guess), verify::Verdict::Unknown(_)) => {
            result.told.summary = format!(
                "{guess} is only a guess: it fits every input that was tried, but is not proved. {}",
                result.told.summary
            );
        }
        (None, verify::Verdict::Verified(_)) => {
            let summary = "The protocol is well-specified, but no formula was found for what it computes.".into();
            result.told = Told { summary, checks: result.told.checks, ..Told::default() };
        }
        _ => {}
    }
    Ok(result)
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Checking {
    /// `None` if the solver failed.
    pub valid: Option<bool>,
    pub message: String,
}

pub fn check(request: &Request, solver: &mut dyn Solver) -> Job<Checking> {
    let protocol = request.protocol()?.0;
    let claim = print::claim(&protocol);
    let checked = Certificate::from_json(&request.certificate).and_then(|certificate| {
        certificate::check(&protocol, &certificate, solver).map_err(|rejection| match rejection {
            Rejection::Invalid(why) if certificate.claim != claim => Rejection::Invalid(format!(
                "{why} It was made for `{:.200}`, and the file claims `{claim:.200}`.",
                certificate.claim
            )),
            other => other,
        })
    });
    Ok(match checked {
        Ok(()) => Checking { valid: Some(true), message: format!("The certificate proves: {claim}") },
        Err(Rejection::Invalid(why)) => {
            Checking { valid: Some(false), message: format!("The certificate is refused. {why}") }
        }
        Err(Rejection::Solver(error)) => {
            Checking { valid: None, message: format!("The certificate could not be checked. {}", error.0) }
        }
    })
}

pub fn smt_lib(request: &Request) -> Job<String> {
    let protocol = request.protocol()?.0;
    let script = Certificate::from_json(&request.certificate)
        .and_then(|certificate| certificate::smt_lib(&protocol, &certificate));
    script
        .map_err(|(Rejection::Invalid(why) | Rejection::Solver(crate::smt::SolverError(why)))| bad("certificate", why))
}
