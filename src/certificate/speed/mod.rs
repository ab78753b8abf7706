//! The proof of an upper bound on the expected interactions until a run is stable, and its checker.
//!
//! A run is split into phases. Each ends when some groups of agents never occur together again, and its cost follows from
//! how fast its ranking falls. The checker works out each cost itself.

mod cost;
mod format;
mod from_proof;
mod known;
mod queries;
mod walk;

pub use format::Bound;
pub(crate) use format::{Invariant, Phase, SpeedCertificate, Then, Timeline};
pub(crate) use known::{Groups, Known};

use super::exhaustion::larger_input;
use super::induction::Assumed;
use super::reductions::holding;
use super::walk::Obligation;
use super::{Checked, Checker, Evidence, Query, Rejection, Theorem, check_evidence, require};
use crate::model::{Chances, Condition, Fraction, Net, Protocol, RuleId};

/// How deep cases may be nested.
pub(crate) const MOST_SPLITS: usize = 24;

/// A phase that has passed the checker.
pub(crate) struct CheckedPhase<'c> {
    pub phase: &'c Phase,
    pub cost: Bound,
    /// The live rules that lower its ranking, and whose agents it keeps apart in the end.
    pub rules: Vec<RuleId>,
    /// The splits on the way to it, each with whether its first case was taken.
    pub cases: Vec<(&'c Then, bool)>,
}

pub(crate) type SpeedTheorem<'p> = Theorem<'p, Protocol, SpeedCertificate>;

/// A timeline that has passed all checks but those of the solver.
#[derive(Default)]
pub(crate) struct Followed<'c> {
    pub phases: Vec<CheckedPhase<'c>>,
    obligations: Vec<(Query, &'c Evidence)>,
    has_few_inputs: bool,
}

impl Followed<'_> {
    pub fn bound(&self) -> Bound {
        let of_phases = self.phases.iter().map(|phase| phase.cost).fold(Bound::NLogN, Bound::max);
        if self.has_few_inputs { Bound::Constant } else { of_phases }
    }
}

/// Checks that the certificate proves its bound for the protocol.
pub(crate) fn check<'p>(
    protocol: &'p Protocol,
    chances: &Chances,
    certificate: SpeedCertificate,
    checker: &mut Checker,
) -> Checked<SpeedTheorem<'p>> {
    let cost = match &certificate.proof {
        Some(proof) => from_proof::bound(protocol, &checker.check(protocol, proof.clone())?.certificate().argument),
        None => check_timeline(&certificate.align(protocol)?, &chances.exactly(protocol), &certificate, checker)?,
    };
    match cost > certificate.bound {
        true => Err(Rejection::Invalid(format!("One of its phases is only shown to take {cost}."))),
        false => Ok(Theorem::new(protocol, certificate)),
    }
}

fn check_timeline(
    protocol: &Protocol,
    chances: &[Option<Fraction>],
    certificate: &SpeedCertificate,
    checker: &mut Checker,
) -> Checked<Bound> {
    let mut assumed = Assumed::default();
    if let Some(Invariant { test, proof }) = &certificate.invariant {
        checker.check(&holding(protocol, Condition::new(test.goal(protocol)?)?), proof.clone())?;
        assumed.add(test.formula(protocol)?);
    }
    let followed = follow(protocol, chances, certificate)?;
    let net = Net::new(protocol);
    let unreachable = net.unreachable();
    for (query, evidence) in &followed.obligations {
        check_evidence(&net, &unreachable, evidence)?;
        let what = "a configuration that one of its cases is said not to have";
        checker.rule_out(&Obligation {
            what,
            net: &net,
            unreachable: &unreachable,
            assumed: &assumed,
            query,
            evidence,
        })?;
    }
    Ok(followed.bound())
}

/// Checks each phase, and works out its cost. The certificate's states must be in the order of the protocol's.
pub(crate) fn follow<'c>(
    protocol: &Protocol,
    chances: &[Option<Fraction>],
    certificate: &'c SpeedCertificate,
) -> Checked<Followed<'c>> {
    let net = Net::new(protocol);
    let mut followed = Followed::default();
    followed.add(Known::at_start(&net, chances, &certificate.apart)?, &certificate.timeline, &[])?;
    Ok(followed)
}

impl<'c> Followed<'c> {
    fn add(&mut self, mut known: Known, timeline: &'c Timeline, cases: &[(&'c Then, bool)]) -> Checked {
        require(cases.len() <= MOST_SPLITS, || "It has too many cases.".into())?;
        for phase in &timeline.phases {
            let (cost, rules) = known.cost_of(phase)?;
            known.keep_apart(&phase.parted);
            self.phases.push(CheckedPhase { phase, cost, rules, cases: cases.into() });
        }
        let (knowns, timelines) = match &timeline.then {
            Then::Stable => return require(known.is_stable(), || "It stops where a run may not be stable yet.".into()),
            Then::Few { agents, evidence } => {
                self.has_few_inputs = true;
                self.obligations.push((larger_input(known.net.protocol, *agents)?, evidence));
                return Ok(());
            }
            Then::Right(evidence) => {
                let queries = known.unrest()?;
                require(queries.len() == evidence.len(), || "It lacks evidence that a case is right.".into())?;
                self.obligations.extend(queries.into_iter().zip(evidence));
                return Ok(());
            }
            Then::Absent { groups, evidence, rest } => {
                self.obligations.push((known.presence(groups)?, evidence));
                known.keep_apart(groups);
                return self.add(known, rest, &[cases, &[(&timeline.then, true)]].concat());
            }
            Then::Split { set, occupied, empty } => (known.split(set)?, [occupied, empty]),
            Then::Sign { weights, not_negative, not_positive } => {
                (known.split_on_sign(weights)?, [not_negative, not_positive])
            }
            Then::Predicate { holds, fails } => (known.split_on_predicate()?, [holds, fails]),
        };
        for ((known, next), is_first) in knowns.into_iter().zip(timelines).zip([true, false]) {
            self.add(known, next, &[cases, &[(&timeline.then, is_first)]].concat())?;
        }
        Ok(())
    }
}
