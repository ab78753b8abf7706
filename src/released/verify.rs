//! The prover of earlier releases, which takes a model in place of a text. New programs use [`crate::Request`].

use crate::certificate::{Certificate, FullCertificate};
use crate::decision::{self, Decision, confirm, decide};
use crate::explore::Counterexample;
use crate::model::{Configuration, Protocol};
use crate::search::{self, Context, Log, Scope, limits};
use crate::smt::Solver;

pub use crate::search::{Check, Checks, Engine, Failure, Phase, Progress, Reason, Witness};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[deprecated(since = "0.3.0", note = "use `Request`")]
pub struct Options {
    pub engine: Engine,
    /// Decide LayeredTermination and StrongConsensus exactly, whether the verdict needs them or not.
    pub ws3: bool,
    /// Leave out the last resort, in which the solver has no budget.
    pub bounded: bool,
}

#[derive(Clone, Debug)]
#[deprecated(since = "0.3.0", note = "use `Verification`")]
pub struct Proof {
    pub certificate: Certificate,
    /// For a stage graph, a configuration of each stage.
    pub examples: Vec<Option<Configuration>>,
}

#[derive(Clone, Debug)]
#[deprecated(since = "0.3.0", note = "use `Verification`")]
pub enum Verdict {
    Verified(Box<Proof>),
    Refuted(Counterexample),
    /// Everything that stood in the way.
    Unknown(Vec<Reason>),
}

#[derive(Clone, Debug)]
#[deprecated(since = "0.3.0", note = "use `Verification`")]
pub struct Report {
    pub verdict: Verdict,
    pub checks: Checks,
    /// Every input with at most so many agents was explored, and is right.
    pub correct_up_to: u64,
    /// Whether the precondition admits no input, so that any claim holds.
    pub is_vacuous: bool,
    pub effort: Progress,
}

/// Like [`Verdict`], with a certificate of any version.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[deprecated(since = "0.3.0", note = "use `Verification`")]
pub enum Conclusion {
    #[non_exhaustive]
    Verified {
        certificate: Box<FullCertificate>,
        /// For a stage graph, a configuration of each stage.
        examples: Vec<Option<Configuration>>,
    },
    Refuted(Counterexample),
    /// Everything that stood in the way.
    Unknown(Vec<Reason>),
}

/// Like [`Report`], for [`prove`].
#[derive(Clone, Debug)]
#[non_exhaustive]
#[deprecated(since = "0.3.0", note = "use `Verification`")]
pub struct Findings {
    pub conclusion: Conclusion,
    pub checks: Checks,
    /// Every input with at most so many agents was explored, and is right.
    pub correct_up_to: u64,
    /// Whether the precondition admits no input, so that any claim holds.
    pub is_vacuous: bool,
    pub progress: Progress,
    /// The effort that was allowed, if a technique was stopped for lack of more.
    pub stopped_at_effort: Option<u32>,
}

#[deprecated(since = "0.3.0", note = "use `Verification`")]
pub struct Inference {
    /// The protocol with the last guess as its predicate, or with none if it computes none or no guess fits.
    pub protocol: Protocol,
    /// On that protocol. The guess is proved only if this says verified.
    pub report: Report,
}

impl From<Report> for Findings {
    fn from(Report { verdict, checks, correct_up_to, is_vacuous, effort }: Report) -> Self {
        let conclusion = match verdict {
            Verdict::Verified(proof) => {
                Conclusion::Verified { certificate: Box::new(proof.certificate.into()), examples: proof.examples }
            }
            Verdict::Refuted(found) => Conclusion::Refuted(found),
            Verdict::Unknown(reasons) => Conclusion::Unknown(reasons),
        };
        Self { conclusion, checks, correct_up_to, is_vacuous, progress: effort, stopped_at_effort: None }
    }
}

impl Findings {
    fn of(decision: Decision) -> Self {
        let Decision { conclusion, checks, correct_up_to, is_vacuous, progress, stopped_at_effort, .. } = decision;
        let conclusion = match conclusion {
            decision::Conclusion::Verified { theorem, examples } => {
                Conclusion::Verified { certificate: theorem.certificate().clone().into(), examples }
            }
            decision::Conclusion::Refuted(found) => Conclusion::Refuted(found),
            decision::Conclusion::Unknown(reasons) => Conclusion::Unknown(reasons),
        };
        Self { conclusion, checks, correct_up_to, is_vacuous, progress, stopped_at_effort }
    }

    /// An effort to try next, if more may help.
    pub fn next_effort(&self) -> Option<u32> {
        self.stopped_at_effort.map(limits::next_effort)
    }

    /// For a search that kept to version 1 of the certificate.
    fn into_report(self) -> Report {
        let verdict = match self.conclusion {
            Conclusion::Verified { certificate, examples } => match certificate.to_first_version() {
                Some(certificate) => Verdict::Verified(Box::new(Proof { certificate, examples })),
                None => Verdict::Unknown(vec![Reason::Failed(Failure::Refused("It needs a later format.".into()))]),
            },
            Conclusion::Refuted(found) => Verdict::Refuted(found),
            Conclusion::Unknown(reasons) => Verdict::Unknown(reasons),
        };
        let Self { checks, correct_up_to, is_vacuous, progress, .. } = self;
        Report { verdict, checks, correct_up_to, is_vacuous, effort: progress }
    }
}

fn in_context<T>(
    solver: &mut dyn Solver,
    observer: &mut dyn FnMut(Progress),
    work: impl FnOnce(&mut Context) -> T,
) -> T {
    work(&mut Context::new(solver, &mut Log::default(), &mut |progress, _| observer(progress)))
}

fn within(
    protocol: &Protocol,
    options: Options,
    scope: Scope,
    solver: &mut dyn Solver,
    observer: &mut dyn FnMut(Progress),
) -> Findings {
    let Options { engine, ws3, bounded } = options;
    Findings::of(in_context(solver, observer, |context| {
        decide(protocol, search::Options { engine, ws3, bounded, scope }, context)
    }))
}

/// Proves or refutes all that the protocol claims, with the techniques that version 1 of the certificate can express.
#[deprecated(since = "0.3.0", note = "use `Request::verify`")]
pub fn verify(
    protocol: &Protocol,
    options: Options,
    solver: &mut dyn Solver,
    observer: &mut dyn FnMut(Progress),
) -> Report {
    within(protocol, options, Scope::FirstVersion, solver, observer).into_report()
}

/// Proves or refutes all that the protocol claims. The search may do `effort` times the usual amount of work.
#[deprecated(since = "0.3.0", note = "use `Request::verify`")]
pub fn prove(
    protocol: &Protocol,
    options: Options,
    effort: u32,
    solver: &mut dyn Solver,
    observer: &mut dyn FnMut(Progress),
) -> Findings {
    within(protocol, options, Scope::Everything { effort: effort.max(1) }, solver, observer)
}

/// Finds the predicate that the protocol computes, with a proof of version 1.
#[deprecated(since = "0.3.0", note = "use `Request::infer`")]
pub fn infer(protocol: &Protocol, solver: &mut dyn Solver, observer: &mut dyn FnMut(Progress)) -> Inference {
    let bare = Protocol { predicate: None, eventually: None, always: None, ..protocol.clone() };
    in_context(solver, observer, |context| {
        let (predicate, findings) = search::infer(&bare, &[], Scope::FirstVersion, context);
        let protocol = Protocol { predicate, ..bare };
        let report = Findings::of(confirm(&protocol, findings, context)).into_report();
        Inference { protocol, report }
    })
}
