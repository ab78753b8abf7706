//! The one way from what a search has found to a verdict: the checker accepts a proof, and a counterexample is replayed.

use crate::certificate::exhaustion;
use crate::certificate::family::FamilyCertificate;
use crate::certificate::reductions::holding;
use crate::certificate::{Argument, Checked, Checker, FamilyTheorem, FullCertificate, Lemma, ProtocolTheorem};
use crate::explore::{Allowance, Counterexample, Moves};
use crate::family::Family;
use crate::model::{Condition, Configuration, Conjecture, Formula, Protocol};
use crate::search::{
    self, Candidate, Check, Checks, Context, Failure, Findings, Gap, Options, Outcome, Progress, Reason, Standing, Stop,
};
use crate::syntax::print;

#[derive(Debug)]
pub(crate) enum Conclusion<'p> {
    Verified {
        theorem: Box<ProtocolTheorem<'p>>,
        /// For a stage graph, a configuration of each stage.
        examples: Vec<Option<Configuration>>,
    },
    Refuted(Counterexample),
    /// Everything that stood in the way.
    Unknown(Vec<Reason>),
}

/// A verdict on one protocol, with what the search has noted on the way.
pub(crate) struct Decision<'p> {
    pub protocol: &'p Protocol,
    pub conclusion: Conclusion<'p>,
    pub checks: Checks,
    /// Every input with at most so many agents was explored, and is right.
    pub correct_up_to: u64,
    /// Whether the precondition admits no input, so that any claim holds.
    pub is_vacuous: bool,
    /// Whether the search has explored all inputs, and the checker has too little memory to do so again.
    pub is_too_large_to_check: bool,
    pub progress: Progress,
    /// The effort that was allowed, if there is no verdict and a technique was stopped for lack of more.
    pub stopped_at_effort: Option<u32>,
    /// Those of the file.
    pub lemmas: Vec<(&'p Conjecture, Standing)>,
    pub gap: Option<Gap>,
}

/// Proves or refutes all that the protocol claims.
pub(crate) fn decide<'p>(protocol: &'p Protocol, options: Options, context: &mut Context) -> Decision<'p> {
    decide_with_lemmas(protocol, &[], options, context)
}

/// The proof may use those lemmas that it has proved.
pub(crate) fn decide_with_lemmas<'p>(
    protocol: &'p Protocol,
    lemmas: &'p [Conjecture],
    options: Options,
    context: &mut Context,
) -> Decision<'p> {
    let mut findings = search::run(protocol, lemmas, options, context);
    let mut standings: Vec<_> = lemmas.iter().zip(std::mem::take(&mut findings.standings)).collect();
    confirm_lemmas(protocol, &mut standings, std::mem::take(&mut findings.lemmas), context);
    Decision { lemmas: standings, ..confirm(protocol, findings, context) }
}

/// A lemma counts as proved or false on the same terms as a claim. `arguments` are those for the proved ones.
pub(crate) fn confirm_lemmas(
    protocol: &Protocol,
    lemmas: &mut [(&Conjecture, Standing)],
    arguments: Vec<Lemma>,
    context: &mut Context,
) {
    let proved = lemmas.iter().filter(|entry| matches!(entry.1, Standing::Proved));
    let all = Formula::and(proved.map(|entry| entry.0.formula.plain().clone()));
    let are_accepted = all == Formula::Constant(true)
        || Condition::new(all).is_ok_and(|all| {
            let claim = holding(protocol, all);
            let certificate = FullCertificate::new(&claim, String::new(), Argument::of_lemmas(arguments));
            let check = |context: &mut Context| Ok(context.checker.check(&claim, certificate).map(drop)?);
            context.logged("lemma-checker", check, stop("it accepted the lemmas")).is_ok()
        });
    for (lemma, standing) in lemmas {
        *standing = match standing {
            Standing::Proved if !are_accepted => Standing::Unproved(None),
            Standing::False(found) => replayed(&holding(protocol, lemma.formula.clone()), found, context)
                .map_or(Standing::Unproved(None), Standing::False),
            _ => continue,
        };
    }
}

/// Believes nothing of the outcome. If it does not hold of this very protocol, the verdict is unknown.
pub(crate) fn confirm<'p>(protocol: &'p Protocol, findings: Findings, context: &mut Context) -> Decision<'p> {
    let confirmed = match findings.outcome {
        Outcome::Proof(candidate) => {
            let Candidate { argument, examples } = *candidate;
            let certificate = FullCertificate::new(protocol, print::claim(protocol), argument);
            let theorem = checked(context, |checker| checker.check(protocol, certificate));
            theorem.map(|theorem| Conclusion::Verified { theorem: theorem.into(), examples })
        }
        Outcome::Counterexample(found) => replayed(protocol, &found, context).map(Conclusion::Refuted),
        Outcome::Open(reasons) | Outcome::CutShort(reasons) => Ok(Conclusion::Unknown(reasons)),
        Outcome::Inconclusive(_) | Outcome::Done(_) | Outcome::Skipped(_) => Ok(Conclusion::Unknown(Vec::new())),
    };
    let is_too_large_to_check = confirmed.as_ref().err() == Some(&exhaustion::too_large().into());
    let conclusion = match confirmed {
        Ok(conclusion) => conclusion,
        Err(_) if is_too_large_to_check => Conclusion::Unknown(Vec::new()),
        Err(failure) => Conclusion::Unknown(vec![Reason::Failed(failure)]),
    };

    let mut checks = findings.checks;
    if protocol.predicate.is_some() || !protocol.claims_consensus() {
        checks.correctness = match conclusion {
            Conclusion::Verified { .. } => Check::Holds,
            Conclusion::Refuted(_) => Check::Fails,
            Conclusion::Unknown(_) => Check::Unknown,
        };
    }
    Decision {
        stopped_at_effort: findings.stopped_at_effort.filter(|_| matches!(conclusion, Conclusion::Unknown(_))),
        protocol,
        conclusion,
        checks,
        correct_up_to: findings.correct_up_to,
        is_vacuous: findings.is_vacuous,
        is_too_large_to_check,
        progress: context.progress,
        lemmas: Vec::new(),
        gap: findings.gap,
    }
}

/// Like [`confirm`], for a proof for all values of the parameters.
pub(crate) fn confirm_family<'f>(
    family: &'f Family,
    certificate: FamilyCertificate,
    context: &mut Context,
) -> Result<FamilyTheorem<'f>, Failure> {
    checked(context, |checker| checker.check_family(family, certificate))
}

fn checked<T>(context: &mut Context, check: impl FnOnce(&mut Checker) -> Checked<T>) -> Result<T, Failure> {
    let run = |context: &mut Context| {
        let calls = context.checker.calls();
        let theorem = check(&mut context.checker);
        context.count_calls(context.checker.calls() - calls);
        Ok(theorem?)
    };
    context.logged("checker", run, stop("it accepted the proof"))
}

fn replayed(protocol: &Protocol, found: &Counterexample, context: &mut Context) -> Result<Counterexample, Failure> {
    let run = |_: &mut Context| {
        let mut allowance = Allowance::of_work(u64::MAX);
        let replay =
            Counterexample::replay(&Moves::new(protocol), found.input(), found.runs().to_vec(), &mut allowance);
        let mut replay = replay.ok_or_else(|| Failure::Refused("Its run shows no fault of this protocol.".into()))?;
        replay.is_smallest = found.is_smallest;
        Ok(replay)
    };
    context.logged("replay", run, stop("the run shows the fault"))
}

fn stop<T>(success: &'static str) -> impl Fn(&Result<T, Failure>) -> Stop {
    move |result| match result {
        Ok(_) => Stop::Done(success),
        Err(failure) if *failure == exhaustion::too_large().into() => Stop::Inconclusive("it has too little memory"),
        Err(failure) => Stop::Failed(failure.clone()),
    }
}
