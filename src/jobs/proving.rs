//! The jobs that search for a proof.

use super::{AllValues, Job, Request, Settings, verify_all_values};
use crate::model::Protocol;
use crate::report::{Answer, Told, tell_with};
use crate::smt::Solver;
use crate::syntax::{self, Diagnostic, print};
use crate::verify::{Conclusion, Findings, Options, Progress, Scope, infer_within, prove_within};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Verification {
    pub states: usize,
    pub transitions: usize,
    pub diagnostics: Vec<Diagnostic>,
    pub told: Told,
    /// What `infer` found. It may be a mere guess unless the verdict is `verified`.
    pub predicate: Option<String>,
}

/// A verification, with the claim that it is about.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Judged {
    pub verification: Verification,
    /// In the words of its author.
    pub claim: String,
    /// With parameters, definitions and loops expanded.
    pub expanded_claim: String,
    /// Whether the predicate that `infer` found is proved. It can be while a goal is not.
    pub is_predicate_proved: bool,
    /// An effort to try next, if the verdict is unknown and a technique was stopped for lack of more.
    pub next_effort: Option<u32>,
    /// Present if the verdict is about all values of the parameters.
    pub all_values: Option<AllValues>,
}

impl std::ops::Deref for Judged {
    type Target = Verification;

    fn deref(&self) -> &Verification {
        &self.verification
    }
}

impl Judged {
    fn new(
        protocol: &Protocol,
        diagnostics: Vec<Diagnostic>,
        findings: &Findings,
        solver: Option<&mut dyn Solver>,
    ) -> Self {
        let verification = Verification {
            states: protocol.states.len(),
            transitions: protocol.rules.len(),
            diagnostics,
            told: tell_with(protocol, findings, solver),
            predicate: None,
        };
        let (claim, expanded_claim) = (print::stated_claim(protocol), print::claim(protocol));
        Self {
            verification,
            claim,
            expanded_claim,
            is_predicate_proved: false,
            next_effort: findings.next_effort(),
            all_values: None,
        }
    }
}

/// Progress, with the numbers of states and rules for a caller that gives up before the end.
pub type Observer<'a> = &'a mut dyn FnMut((Progress, usize, usize));

type Search = fn(&Request, Settings, Scope, &mut dyn Solver, Observer) -> Job<Judged>;

/// A caller may read the certificate as one of version 1, so a later one is the last choice.
fn preferring_first_version(
    search: Search,
    request: &Request,
    solver: &mut dyn Solver,
    observer: Observer,
) -> Job<Verification> {
    let mut judged = search(request, Settings::default(), Scope::FirstVersion, solver, observer)?;
    if judged.told.verdict == Answer::Unknown {
        judged = search(request, Settings::default(), Settings::default().scope(), solver, observer)?;
    }
    Ok(judged.verification)
}

impl Settings {
    fn scope(self) -> Scope {
        Scope::Everything { effort: self.effort.max(1) }
    }
}

pub fn verify(request: &Request, solver: &mut dyn Solver, observer: Observer) -> Job<Verification> {
    if request.is_for_all_values(Settings::default()) {
        return verify_in_full(request, solver, observer).map(|judged| judged.verification);
    }
    preferring_first_version(verify_in_scope, request, solver, observer)
}

pub fn verify_in_full(request: &Request, solver: &mut dyn Solver, observer: Observer) -> Job<Judged> {
    verify_with(request, Settings::default(), solver, observer)
}

pub fn verify_with(request: &Request, settings: Settings, solver: &mut dyn Solver, observer: Observer) -> Job<Judged> {
    match request.is_for_all_values(settings) {
        true => verify_all_values(request, settings, &[], solver, observer),
        false => verify_instance(request, settings, solver, observer),
    }
}

pub(super) fn verify_instance(
    request: &Request,
    settings: Settings,
    solver: &mut dyn Solver,
    observer: Observer,
) -> Job<Judged> {
    verify_in_scope(request, settings, settings.scope(), solver, observer)
}

fn verify_in_scope(
    request: &Request,
    settings: Settings,
    scope: Scope,
    solver: &mut dyn Solver,
    observer: Observer,
) -> Job<Judged> {
    let (protocol, diagnostics) = request.protocol()?;
    let options = Options { engine: request.engine, ws3: request.ws3, bounded: false };
    let findings = prove_within(&protocol, options, scope, solver, &mut |progress| {
        observer((progress, protocol.states.len(), protocol.rules.len()))
    });
    Ok(Judged::new(&protocol, diagnostics, &findings, settings.explain.then_some(solver)))
}

pub fn infer(request: &Request, solver: &mut dyn Solver, observer: Observer) -> Job<Verification> {
    preferring_first_version(infer_in_scope, request, solver, observer)
}

pub fn infer_in_full(request: &Request, solver: &mut dyn Solver, observer: Observer) -> Job<Judged> {
    infer_with(request, Settings::default(), solver, observer)
}

/// Finds the predicate and proves it. "Verified" also covers the file's goals, as it does for `verify`.
pub fn infer_with(request: &Request, settings: Settings, solver: &mut dyn Solver, observer: Observer) -> Job<Judged> {
    infer_in_scope(request, settings, settings.scope(), solver, observer)
}

fn infer_in_scope(
    request: &Request,
    settings: Settings,
    scope: Scope,
    solver: &mut dyn Solver,
    observer: Observer,
) -> Job<Judged> {
    let syntax::Reading { protocol, diagnostics, format, .. } = syntax::read(&request.source, &request.read);
    let Some(protocol) = protocol else { return Err(diagnostics) };
    let mut observer = |progress| observer((progress, protocol.states.len(), protocol.rules.len()));
    let (mut claimed, mut findings) = infer_within(&protocol, scope, solver, &mut observer);
    let predicate = claimed.predicate.as_ref().map(|it| print::over_inputs(&protocol, it.written(), format.dialect()));
    let is_proved = predicate.is_some() && matches!(findings.conclusion, Conclusion::Verified { .. });

    let has_goals = protocol.always.is_some() || protocol.eventually.is_some();
    if has_goals && is_proved {
        (claimed.always, claimed.eventually) = (protocol.always.clone(), protocol.eventually.clone());
        findings =
            prove_within(&claimed, Options { bounded: true, ..Options::default() }, scope, solver, &mut observer);
    }

    let mut judged = Judged {
        is_predicate_proved: is_proved,
        ..Judged::new(&claimed, diagnostics, &findings, settings.explain.then_some(solver))
    };
    let told = &mut judged.verification.told;
    match (&predicate, told.verdict) {
        (Some(_), Answer::Verified) | (None, Answer::Unknown) => {}
        (Some(found), verdict) if is_proved => {
            let standing = if verdict == Answer::Refuted { "do not hold" } else { "are not proved" };
            told.summary = format!("The protocol computes {found}, but the file's goals {standing}. {}", told.summary);
        }
        (Some(guess), _) => {
            told.summary = format!(
                "{guess} is only a guess: it fits every input that was tried, but is not proved. {}",
                told.summary
            );
        }
        (None, Answer::Verified) => {
            let summary = "The protocol is well-specified, but no formula was found for what it computes.".into();
            *told = Told { summary, checks: told.checks, ..Told::default() };
        }
        (None, Answer::Refuted) => told.summary = format!("It computes no predicate. {}", told.summary),
    }
    if has_goals && !is_proved {
        told.warnings.push("This result is about the outputs alone, and says nothing of the file's goals.".into());
    }
    judged.verification.predicate = predicate;
    Ok(judged)
}
