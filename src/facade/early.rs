//! The try at a verdict that a caller can make while z3 has yet to start.

use super::proving::{Observer, Verifying};
use super::request::{Request, Result};
use crate::report::verification::{Verdict, Verification};
use crate::search::{Engine, Progress, Scope, limits};
use crate::smt::{Solver, SolverError};
use crate::syntax::Severity;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(crate) enum Question {
    Verify,
    Infer,
}

#[derive(Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[cfg_attr(not(feature = "wasm"), allow(dead_code))]
pub(crate) struct EarlyLook {
    /// The answer to the question, if it needs no z3.
    pub answer: Option<Verification>,
    /// Otherwise, how far the inputs are correct.
    pub report: Verifying,
}

#[derive(Default)]
struct NotStarted {
    was_asked: bool,
}

impl Solver for NotStarted {
    fn run(&mut self, _: &str) -> Result<String, SolverError> {
        self.was_asked = true;
        Err(SolverError::not_started())
    }
}

impl Request {
    /// Where z3 is never asked, the answer is the very one that the job itself would give. Otherwise the work comes on top of
    /// the job, so only a caller that has to wait anyway is patient: it takes any text, and a longer look at small inputs.
    #[cfg_attr(not(feature = "wasm"), allow(dead_code))]
    pub(crate) fn look_early(&self, question: Question, is_patient: bool, observer: Observer) -> Result<EarlyLook> {
        let mut z3 = NotStarted::default();
        let mut found = None;
        if self.is_plain(question) {
            found = self.without_z3(question, (self.scope(), is_patient), &mut z3, observer)?;
        }
        if found.is_some() && !z3.was_asked {
            return Ok(EarlyLook { answer: found, ..EarlyLook::default() });
        }
        // `ws3` asks for checks that small inputs cannot make.
        if !is_patient || self.ws3 {
            return Ok(EarlyLook::default());
        }
        Ok(match self.without_z3(question, (Scope::SmallInputs { is_patient }, is_patient), &mut z3, observer)? {
            Some(Verification { verdict: Verdict::Unknown, states, transitions, correct_up_to, .. }) => {
                let progress = Progress { correct_up_to, ..Progress::default() };
                EarlyLook { answer: None, report: Verifying { progress, states, transitions, techniques: Vec::new() } }
            }
            answer => EarlyLook { answer: answer.filter(|it| it.verdict == Verdict::Refuted), ..EarlyLook::default() },
        })
    }

    /// The answer, if a quick look at small inputs refutes the protocol.
    pub(crate) fn refute_early(&self, question: Question) -> Result<Option<Verification>> {
        if self.ws3 || !self.is_plain(question) {
            return Ok(None);
        }
        let look = (Scope::SmallInputs { is_patient: false }, false);
        let found = self.without_z3(question, look, &mut NotStarted::default(), &mut |_| {})?;
        Ok(found.filter(|found| found.verdict == Verdict::Refuted))
    }

    fn is_plain(&self, question: Question) -> bool {
        question == Question::Infer || self.engine == Engine::Fast && !self.is_for_all_values()
    }

    /// `None` for a text that takes long to read, unless the caller is patient.
    fn without_z3(
        &self,
        question: Question,
        (scope, is_patient): (Scope, bool),
        z3: &mut NotStarted,
        observer: Observer,
    ) -> Result<Option<Verification>> {
        if !is_patient && self.source.len() > limits::BYTES_FOR_AN_EARLY_LOOK {
            return Ok(None);
        }
        let mut request = self.clone();
        if !is_patient {
            request.read.steps = Some(limits::READING_STEPS_FOR_AN_EARLY_LOOK);
        }
        let answer = match question {
            Question::Verify => request.verify_within(scope, z3, observer),
            Question::Infer => request.infer_within(scope, z3, observer),
        };
        match answer {
            Err(errors) if errors.iter().any(|error| error.severity == Severity::Limit) => Ok(None),
            answer => answer.map(Some),
        }
    }
}
