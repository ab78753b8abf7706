//! The search for a bound on the expected time. It tries cheap means first, and dearer ones only for a lower bound.

mod oracle;
mod parts;
mod rankings;
mod start;
mod timeline;
mod walks;

use super::context::Context;
use super::options::{Options, Scope};
use super::outcome::Outcome;
use super::reach::{Reach, Reasoning};
use super::termination::layers::find_layers;
use super::termination::ranking::normalised;
use super::{largest_input, limits, strategy};
use crate::certificate::reductions::holding;
use crate::certificate::speed::{self, Bound, Invariant, Known, Phase, SpeedCertificate, Then, Timeline};
use crate::certificate::{Argument, FullCertificate, Lemma, Test, Weights};
use crate::model::{Condition, Conjecture, Fraction, Multiset, Net, Protocol};
use oracle::{Open, Oracle};
use rankings::{Rankings, lowered_by};
use timeline::{Search, flags};

const AIMS: [Bound; 6] =
    [Bound::NLogN, Bound::Square, Bound::SquareLog, Bound::Cube, Bound::Polynomial, Bound::Exponential];

/// The checker has yet to accept what is returned. The observer hears of each aim.
pub(crate) fn find(
    protocol: &Protocol,
    chances: &[Option<Fraction>],
    lemmas: &[Conjecture],
    context: &mut Context,
    observer: &mut dyn FnMut(Bound),
) -> Option<SpeedCertificate> {
    let net = Net::new(protocol);
    let mut best = Best::new(&net, chances, observer)?;
    best.by_parts();
    best.by_phases();
    let is_high = best.is_above(Bound::Cube);
    let findings =
        is_high.then(|| strategy::run(protocol, lemmas, Options::bounded(Scope::Everything { effort: 1 }), context));
    let most_rules =
        if is_high { limits::RULES_FOR_A_BOUND_BY_SOLVER } else { limits::RULES_FOR_A_LOWER_BOUND_BY_SOLVER };
    if protocol.rules.len() <= most_rules {
        let invariant = findings.as_ref().and_then(|findings| invariant(protocol, &findings.lemmas));
        let effort = if is_high { limits::EFFORT_FOR_A_BOUND } else { limits::EFFORT_FOR_A_LOWER_BOUND };
        context.within(Some(effort), |context| best.by_solver(context, invariant));
    }
    if let Some(Outcome::Proof(candidate)) = findings.map(|findings| findings.outcome) {
        best.offer(SpeedCertificate::of_proof(
            protocol,
            FullCertificate::new(protocol, String::new(), candidate.argument),
        ));
    }
    if best.is_above(Bound::Cube)
        && let Some((agents, evidence)) = largest_input::of_protocol(&net, context)
    {
        best.offer(SpeedCertificate::of_few_inputs(protocol, agents, evidence));
    }
    best.found
}

/// The invariants that a proof has found, as far as they do not rest on the `always` formula.
fn invariant(protocol: &Protocol, lemmas: &[Lemma]) -> Option<Invariant> {
    let tests = lemmas.iter().map_while(|lemma| match lemma {
        Lemma::Invariant { test, with_always: false, .. } | Lemma::Holds { test, .. } => Some(test.clone()),
        _ => None,
    });
    let tests: Vec<_> = tests.collect();
    let argument = Argument::of_lemmas(Some(lemmas[..tests.len()].to_vec()).filter(|own| !own.is_empty())?);
    let test = Test::All(tests);
    let claim = holding(protocol, Condition::new(test.goal(protocol).ok()?).ok()?);
    Some(Invariant { test, proof: FullCertificate::new(&claim, String::new(), argument) })
}

/// The lowest bound so far.
struct Best<'a, 'o> {
    start: Known<'a>,
    apart: Vec<Multiset>,
    rankings: Rankings,
    found: Option<SpeedCertificate>,
    observer: &'o mut dyn FnMut(Bound),
}

impl<'a, 'o> Best<'a, 'o> {
    fn new(net: &'a Net<'a>, chances: &'a [Option<Fraction>], observer: &'o mut dyn FnMut(Bound)) -> Option<Self> {
        let apart = start::never_together(net);
        let start = Known::at_start(net, chances, &apart).ok()?;
        Some(Self { start, apart, rankings: Rankings::default(), found: None, observer })
    }

    fn is_above(&self, bound: Bound) -> bool {
        self.found.as_ref().is_none_or(|found| found.bound > bound)
    }

    fn offer(&mut self, certificate: SpeedCertificate) {
        if self.is_above(certificate.bound) {
            self.found = Some(certificate);
        }
    }

    fn offer_timeline(&mut self, timeline: Timeline, invariant: Option<Invariant>) {
        let protocol = self.start.net.protocol;
        let mut certificate = SpeedCertificate::new(protocol, Bound::Exponential, self.apart.clone(), timeline);
        if let Ok(bound) = speed::follow(protocol, self.start.chances, &certificate).map(|followed| followed.bound()) {
            certificate.bound = bound;
            self.offer(SpeedCertificate { invariant, ..certificate });
        }
    }

    /// The first timeline for an aim that would be a gain.
    fn lowest(&mut self, oracle: Option<Oracle>) -> Option<Timeline> {
        let aims: Vec<_> = AIMS.into_iter().filter(|&aim| self.is_above(aim)).collect();
        let oracle = oracle.map(|Oracle { context, reach, open }| Oracle { context, reach, open });
        let mut search = Search { aim: AIMS[0], work: 0, rankings: &mut self.rankings, oracle };
        aims.into_iter().find_map(|aim| {
            (self.observer)(aim);
            search.aim = aim;
            search.work = limits::RULES_LOOKED_AT_PER_BOUND;
            search.timeline(self.start.clone(), 0)
        })
    }

    fn by_phases(&mut self) {
        let timeline = self.lowest(None).or_else(|| self.found.is_none().then(|| by_layers(self.start.clone()))?);
        timeline.into_iter().for_each(|timeline| self.offer_timeline(timeline, None));
    }

    fn by_solver(&mut self, context: &mut Context, invariant: Option<Invariant>) {
        let net = self.start.net;
        let mut reach = Reach::new(net, net.unreachable(), Reasoning::Any);
        reach.suppose(invariant.iter().filter_map(|invariant| invariant.test.formula(net.protocol).ok()));
        if let Some(timeline) = self.lowest(Some(Oracle { context, reach: &mut reach, open: &mut Open::default() })) {
            self.offer_timeline(timeline, invariant);
        }
    }

    /// First with each part run until it is silent, and then only until its output is settled.
    fn by_parts(&mut self) {
        let protocol = self.start.net.protocol;
        for has_outputs in [false, true] {
            if protocol.rules.len() < limits::LEAST_RULES_FOR_PARTS || !self.is_above(Bound::SquareLog) {
                return;
            }
            let parts = parts::parts(protocol, has_outputs);
            let timelines: Vec<_> = parts.iter().filter_map(|part| Some((part, alone(&part.protocol)?))).collect();
            let plans: Vec<_> = timelines.iter().map(|(part, found)| (*part, &found.timeline)).collect();
            let Some(aim) = timelines.iter().map(|entry| entry.1.bound).max().filter(|_| plans.len() > 1) else {
                continue;
            };
            (self.observer)(aim);
            let work = limits::RULES_LOOKED_AT_PER_BOUND;
            let mut search = Search { aim, work, rankings: &mut self.rankings, oracle: None };
            search
                .lift(self.start.clone(), &plans)
                .into_iter()
                .for_each(|timeline| self.offer_timeline(timeline, None));
        }
    }
}

/// The bound of a part, if it is polynomial.
fn alone(part: &Protocol) -> Option<SpeedCertificate> {
    let net = Net::new(part);
    let mut silently = |_| {};
    let mut best = Best::new(&net, &[], &mut silently)?;
    best.by_phases();
    best.found.filter(|found| found.bound <= Bound::Polynomial)
}

/// The paper's layers are phases too, though their rankings may rise.
fn by_layers(mut known: Known) -> Option<Timeline> {
    let net = known.net;
    let mut phases = Vec::new();
    for layer in find_layers(net, &flags(&known)).ok()? {
        let weights = normalised(layer.ranking.dense(net.protocol).ok()?);
        let parted = lowered_by(&known, &weights, |id| layer.rules.contains(&id));
        known.keep_apart(&parted);
        phases.push(Phase { ranking: Weights::from_dense(&weights), parted, walk: None });
    }
    Some(Timeline { phases, then: Then::Stable })
}
