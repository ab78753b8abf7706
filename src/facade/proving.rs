//! Searches for a proof of one protocol, or for the predicate that it computes.

use super::request::{Request, Result, WholeFile};
use crate::decision::{Conclusion, confirm, decide_with_lemmas};
use crate::model::Protocol;
use crate::report::techniques::{self, TechniqueRun};
use crate::report::verification::{Verdict, Verification};
use crate::search::{self, Context, Log, Options, Progress, Scope, Stop};
use crate::smt::Solver;
use crate::syntax::{self, print};
use serde::{Deserialize, Serialize};

/// How far a verification is. It holds what a caller needs who gives up before the end.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Verifying {
    pub progress: Progress,
    pub states: usize,
    pub transitions: usize,
    /// With `verbose`, the techniques that have begun.
    pub techniques: Vec<TechniqueRun>,
}

pub(super) type Observer<'a> = &'a mut dyn FnMut(Verifying);

impl Request {
    /// Proves or refutes all that the protocol claims.
    pub fn verify(&self, solver: &mut dyn Solver, observer: &mut dyn FnMut(Verifying)) -> Result<Verification> {
        self.verify_within(self.scope(), solver, observer)
    }

    /// Finds the predicate that the protocol computes, and proves it. "Verified" also covers the file's goals.
    pub fn infer(&self, solver: &mut dyn Solver, observer: &mut dyn FnMut(Verifying)) -> Result<Verification> {
        self.infer_within(self.scope(), solver, observer)
    }

    pub(crate) fn verify_within(
        &self,
        scope: Scope,
        solver: &mut dyn Solver,
        observer: Observer,
    ) -> Result<Verification> {
        let mut log = Log::default();
        let verification = match self.is_for_all_values() {
            true => self.verify_all_values(scope, solver, &mut log, observer)?,
            false => self.verify_instance(scope, solver, &mut log, observer)?,
        };
        Ok(Verification { techniques: self.techniques(&log), ..verification })
    }

    pub(super) fn verify_instance(
        &self,
        scope: Scope,
        solver: &mut dyn Solver,
        log: &mut Log,
        observer: Observer,
    ) -> Result<Verification> {
        let WholeFile { protocol, lemmas, diagnostics, .. } = self.reading(log, observer, || self.whole_file())?;
        let options = Options { engine: self.engine, ws3: self.ws3, bounded: false, scope };
        let mut report = self.reporter(protocol.states.len(), protocol.rules.len(), observer);
        let decision = decide_with_lemmas(&protocol, &lemmas, options, &mut Context::new(solver, log, &mut report));
        Ok(Verification { diagnostics, ..Verification::of(&decision, &self.source, self.explain.then_some(solver)) })
    }

    pub(crate) fn infer_within(
        &self,
        scope: Scope,
        solver: &mut dyn Solver,
        observer: Observer,
    ) -> Result<Verification> {
        let mut log = Log::default();
        let WholeFile { protocol, lemmas, diagnostics, .. } = self.reading(&mut log, observer, || self.whole_file())?;
        let format = syntax::format_of(&self.source);
        let mut report = self.reporter(protocol.states.len(), protocol.rules.len(), observer);

        let mut context = Context::new(solver, &mut log, &mut report);
        let bare = Protocol { predicate: None, eventually: None, always: None, ..protocol.clone() };
        let (guess, findings) = search::infer(&bare, &lemmas, scope, &mut context);
        let predicate = guess.as_ref().map(|it| print::over_inputs(&protocol, it.written(), format.dialect()));
        let claimed = Protocol { predicate: guess.clone(), ..bare };
        let mut decision = confirm(&claimed, findings, &mut context);
        let is_proved = guess.is_some() && matches!(decision.conclusion, Conclusion::Verified { .. });

        let has_goals = protocol.has_goals();
        let with_goals = Protocol { predicate: guess, ..protocol };
        if has_goals && is_proved {
            decision = decide_with_lemmas(
                &with_goals,
                &lemmas,
                Options::bounded(scope),
                &mut Context::new(solver, &mut log, &mut report),
            );
        }

        let mut verification = Verification {
            diagnostics,
            predicate,
            is_predicate_proved: is_proved,
            techniques: self.techniques(&log),
            ..Verification::of(&decision, &self.source, self.explain.then_some(solver))
        };
        say_what_is_computed(&mut verification);
        if has_goals && !is_proved {
            let warning = "This result is about the outputs alone, and says nothing of the file's goals.";
            verification.warnings.push(warning.into());
        }
        Ok(verification)
    }

    /// Reads the text, as an entry of the log. That takes seconds for a large protocol.
    pub(super) fn reading<T>(&self, log: &mut Log, observer: Observer, read: impl FnOnce() -> Result<T>) -> Result<T> {
        log.begin("reading");
        if self.verbose {
            observer(Verifying { techniques: self.techniques(log), ..Verifying::default() });
        }
        let read = read();
        log.end(if read.is_ok() {
            Stop::Done("it read the text")
        } else {
            Stop::Inconclusive("the text has an error")
        });
        read
    }

    fn techniques(&self, log: &Log) -> Vec<TechniqueRun> {
        if self.verbose { techniques::runs(log) } else { Vec::new() }
    }

    /// Passes the reports of a search on, with the size of the protocol.
    pub(super) fn reporter(&self, states: usize, transitions: usize, observer: Observer) -> impl FnMut(Progress, &Log) {
        move |progress, log| observer(Verifying { progress, states, transitions, techniques: self.techniques(log) })
    }
}

/// Turns the verdict on the last guess into an answer to the question what the protocol computes.
fn say_what_is_computed(verification: &mut Verification) {
    let summary = &verification.summary;
    verification.summary = match (&verification.predicate, verification.verdict) {
        (Some(_), Verdict::Verified) | (None, Verdict::Unknown) => return,
        (Some(found), verdict) if verification.is_predicate_proved => {
            let standing = if verdict == Verdict::Refuted { "do not hold" } else { "are not proved" };
            format!("The protocol computes {found}, but the file's goals {standing}. {summary}")
        }
        (Some(guess), _) => {
            format!("{guess} is only a guess: it fits every input that was tried, but is not proved. {summary}")
        }
        (None, Verdict::Refuted) => format!("It computes no predicate. {summary}"),
        (None, Verdict::Verified) => {
            // The proof answers another question than the one that was asked.
            verification.verdict = Verdict::Unknown;
            verification.certificate = None;
            verification.explanation.clear();
            verification.proof = None;
            verification.stages.clear();
            "The protocol is well-specified, but no formula was found for what it computes.".into()
        }
    };
}
