//! Answers that need no solver, for a caller whose solver has yet to start.

use super::{Job, Judged, Request, Settings, infer_in_full, verify_in_full};
use crate::model::Protocol;
use crate::report::Answer;
use crate::smt::{Solver, SolverError};
use crate::syntax::{self, Options, Severity};
use crate::verify::{Engine, fails_on_small_inputs};

/// If there is no early answer, the protocol is read again, so only one that is quick to read is tried.
const MOST_BYTES: usize = 200_000;
const MOST_STEPS: u64 = 1_000_000;

/// Stands in for the solver, and notes if it is needed after all.
struct Absent {
    was_asked: bool,
}

impl Solver for Absent {
    fn run(&mut self, _: &str) -> Result<String, SolverError> {
        self.was_asked = true;
        Err(SolverError("It has not started yet.".into()))
    }
}

/// What [`verify_in_full`] would give, if a small input refutes the protocol or the text has errors.
pub fn verify_early(request: &Request) -> Job<Option<Judged>> {
    let is_family = request.is_for_all_values(Settings::default());
    if is_family || request.ws3 || request.engine == Engine::Paper || !is_wrong(request, |protocol| protocol)? {
        return Ok(None);
    }
    refuted(|solver| verify_in_full(request, solver, &mut |_| {}))
}

/// What [`infer_in_full`] would give, if a small input shows that the protocol computes nothing, or the text has errors.
pub fn infer_early(request: &Request) -> Job<Option<Judged>> {
    if !is_wrong(request, |protocol| Protocol { predicate: None, eventually: None, always: None, ..protocol })? {
        return Ok(None);
    }
    refuted(|solver| infer_in_full(request, solver, &mut |_| {}))
}

fn is_wrong(request: &Request, claimed: fn(Protocol) -> Protocol) -> Job<bool> {
    if request.source.len() > MOST_BYTES {
        return Ok(false);
    }
    let reading = syntax::read(&request.source, &Options { steps: Some(MOST_STEPS), ..request.read.clone() });
    match reading.protocol {
        Some(protocol) => Ok(fails_on_small_inputs(&claimed(protocol))),
        None if reading.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Limit) => Ok(false),
        None => Err(reading.diagnostics),
    }
}

fn refuted(job: impl FnOnce(&mut dyn Solver) -> Job<Judged>) -> Job<Option<Judged>> {
    let mut solver = Absent { was_asked: false };
    let judged = job(&mut solver)?;
    Ok((!solver.was_asked && judged.told.verdict == Answer::Refuted).then_some(judged))
}
