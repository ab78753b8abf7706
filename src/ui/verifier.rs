//! The state behind Verify and "What does it compute?".

use super::document::Preview;
use super::job::{Failure, Job, use_job};
use super::page::Page;
use super::shared::{Same, Shared, use_shared};
use crate::explore::Fault;
use crate::{Engine, Verifying};
use crate::{Request, Verification};
use gloo::timers::callback::Interval;
use yew::prelude::*;

/// The limit on a job that the user did not ask for. All elements of a page share one z3.
const UNASKED_SECONDS: f64 = 10.0;

pub type ProofJob = Shared<Job<Verification, Verifying>>;

#[derive(Default)]
pub struct Run {
    /// What the last verification was, or is, about.
    pub subject: Option<Same<Preview>>,
    pub is_asked_for: bool,
    pub was_cancelled: bool,
    pub started: f64,
    pub seconds: f64,
    /// What the inference is about, and whether the user asked for it.
    pub inferred: Option<(Same<Preview>, bool)>,
    pub ws3: bool,
    pub is_verbose: bool,
    pub engine: Engine,
    pub is_for_all_values: bool,
    /// The parameters that keep their values even so.
    pub fixed: Vec<String>,
    /// The values that the last verification was given.
    pub params: Vec<(String, i64)>,
    /// The effort that the user has asked for on one reading of the text.
    raised: Option<(Same<Preview>, u32)>,
    /// What [`Run::options`] gave when the last verification began.
    options_used: (bool, Engine, bool),
    clock: Option<Interval>,
}

impl Run {
    fn options(&self) -> (bool, Engine, bool) {
        (self.ws3, self.engine, self.is_verbose)
    }

    /// Whether the last verification was about this reading of the text, with the options as they are now.
    fn is_about(&self, preview: &Same<Preview>) -> bool {
        self.subject.as_ref() == Some(preview) && self.options_used == self.options()
    }
}

#[derive(Clone)]
pub struct Verifier {
    page: Page,
    pub proof: ProofJob,
    pub inference: ProofJob,
    pub run: Shared<Run>,
}

#[hook]
pub fn use_verifier(page: &Page) -> Verifier {
    let verifier =
        Verifier { page: page.clone(), proof: use_job(()), inference: use_job(()), run: use_shared(Run::default) };
    let run = verifier.run.clone();
    use_effect_with(verifier.is_busy(), move |&is_busy| {
        let ticking = run.clone();
        run.update(|run| run.clock = is_busy.then(|| Interval::new(200, move || ticking.update(|_| ()))));
        move || run.update(|run| run.clock = None)
    });
    verifier
}

impl Verifier {
    pub fn is_busy(&self) -> bool {
        self.proof.read().is_running() || self.inference.read().is_running()
    }

    pub fn verify(&self, preview: &Same<Preview>, is_asked_for: bool) {
        // Starting over would cost a new worker, so a click adopts a run that is under way.
        if self.proof.read().is_running() && self.run.read().is_about(preview) {
            return self.run.update(|run| run.is_asked_for |= is_asked_for);
        }
        // The verification that follows an edit may begin after the user has asked what the new text computes.
        let is_wanted =
            |(subject, is_asked_for): &(Same<Preview>, bool)| *is_asked_for && subject.document == preview.document;
        if is_asked_for || !self.run.read().inferred.as_ref().is_some_and(is_wanted) {
            self.inference.clear();
        }
        let is_for_all = self.run.read().is_for_all_values && preview.document.exercise.is_none();
        let request = self.run.update(|run| {
            run.subject = Some(preview.clone());
            run.is_asked_for = is_asked_for;
            run.was_cancelled = false;
            run.options_used = run.options();
            run.started = js_sys::Date::now();
            let mut request =
                Request { ws3: run.ws3, engine: run.engine, verbose: run.is_verbose, ..preview.request.clone() };
            if is_for_all {
                let fixed =
                    preview.params.iter().filter(|param| preview.params.len() > 1 && run.fixed.contains(&param.name));
                let decimals = preview.decimal_params.iter().map(|param| (&param.name, param.value.to_string()));
                let decimals = decimals.filter_map(|(name, value)| crate::syntax::param_entry(name, &value).ok());
                request.read.params = fixed.map(|param| (param.name.clone(), param.value)).chain(decimals).collect();
            }
            run.params.clone_from(&request.read.params);
            request
        });
        let effort = self.run.read().raised.as_ref().filter(|raised| raised.0 == *preview).map_or(1, |raised| raised.1);
        let request = Request { explain: true, effort, all_params: is_for_all.then_some(true), ..request };
        let this = self.clone();
        let preview = preview.clone();
        let ended = Callback::from(move |()| this.verified(&preview, is_asked_for));
        self.proof.start_then(&self.page, "verify", &request, if is_asked_for { 0.0 } else { UNASKED_SECONDS }, ended);
    }

    pub fn try_harder(&self, effort: u32) {
        let Some(preview) = self.run.read().subject.clone() else { return };
        self.run.update(|run| run.raised = Some((preview.clone(), effort)));
        self.verify(&preview, true);
    }

    fn verified(&self, preview: &Same<Preview>, was_asked_for: bool) {
        let is_adopted = self.run.update(|run| {
            run.seconds = (js_sys::Date::now() - run.started) / 1000.0;
            run.is_asked_for && !was_asked_for
        });
        let result = self.proof.read().result.clone();
        match result {
            Some(Err(Failure::Stopped(_))) if is_adopted => self.verify(preview, true),
            Some(Ok(done)) if done.all_values.is_some() => {}
            Some(Ok(done)) if done.counterexample.as_ref().is_some_and(|it| it.fault == Fault::WrongOutput) => {
                self.infer(preview, false)
            }
            _ => {}
        }
    }

    pub fn infer(&self, preview: &Same<Preview>, is_asked_for: bool) {
        if !self.proof.read().is_running() {
            self.run.update(|run| run.started = js_sys::Date::now());
        }
        self.run.update(|run| run.inferred = Some((preview.clone(), is_asked_for)));
        self.inference.start_then(
            &self.page,
            "infer",
            &preview.request,
            if is_asked_for { 0.0 } else { UNASKED_SECONDS },
            Callback::noop(),
        );
    }

    /// What the button does. Whoever presses it may be tired of waiting for z3.
    pub fn cancel_and_retry(&self) {
        self.cancel();
        self.page.retry_z3();
    }

    pub fn cancel(&self) {
        if self.proof.read().is_running() {
            self.proof.clear();
            self.run.update(|run| run.was_cancelled = true);
        }
        if self.inference.read().is_running() {
            self.inference.clear();
        }
    }

    /// Like [`Self::current`], unless the verdict is about all values of the parameters.
    pub fn of_instance(&self, preview: &Same<Preview>) -> Option<Same<Verification>> {
        self.current(preview).filter(|verification| verification.all_values.is_none())
    }

    /// The verdict, if it is about this very reading of the text.
    pub fn current(&self, preview: &Same<Preview>) -> Option<Same<Verification>> {
        self.proof
            .read()
            .value()
            .filter(|_| self.run.read().subject.as_ref().is_some_and(|it| it.document == preview.document))
            .cloned()
    }
}
