//! Finds the predicate that a protocol computes: guess, verify, and learn from each counterexample.

use super::context::{Context, Phase};
use super::limits;
use super::log::Stop;
use super::options::{Options, Scope};
use super::outcome::{Check, Findings, Outcome, Reason};
use super::predicates::guess::{Forms, Sample, tidied};
use super::strategy;
use crate::certificate::Subnet;
use crate::explore::{Allowance, Fault, Moves, Walker, for_each_input};
use crate::model::{Condition, Conjecture, Net, Protocol};
use crate::syntax::print::{self, Dialect};
use rustc_hash::FxHashSet;

/// Takes a protocol that claims well-specification alone. Returns the last guess, unless the protocol computes nothing or
/// no guess fits, and the findings on the protocol with that predicate.
pub(crate) fn infer(
    bare: &Protocol,
    lemmas: &[Conjecture],
    scope: Scope,
    context: &mut Context,
) -> (Option<Condition>, Findings) {
    let is_patient = scope == Scope::SmallInputs { is_patient: true };
    let mut first = strategy::run(bare, &[], Options::bounded(Scope::SmallInputs { is_patient }), context);
    if let Outcome::Counterexample(_) = first.outcome {
        // No predicate could be correct.
        first.checks.correctness = Check::Fails;
        return (None, first);
    }
    if let Scope::SmallInputs { .. } = scope {
        return (None, first);
    }

    let options = Options::bounded(scope);
    let net = Net::new(bare);
    let moves = Moves::new(bare);
    context.enter(Phase::Guessing);
    let live = Subnet::live(&net, &net.unreachable()).unwrap_or(Subnet { active: net.all_except(&[]) });
    let forms = Forms::of(&net, &live);
    let mut samples =
        Samples { protocol: bare, walker: Walker::new(&moves), seen: FxHashSet::default(), labelled: Vec::new() };
    samples.add_small();

    for _ in 0..limits::INFERENCE_GUESSES {
        context.enter(Phase::Guessing);
        let Some(Ok(predicate)) = forms.guess(&samples.labelled).map(tidied).map(Condition::new) else { break };
        let claimed = Protocol { predicate: Some(predicate.clone()), ..bare.clone() };
        let mut findings = context.logged(
            &format!("guess {:.60}", print::over_inputs(bare, predicate.written(), Dialect::Flock)),
            |context| strategy::run(&claimed, lemmas, options, context),
            |findings| Stop::of_outcome(&findings.outcome),
        );

        let known = samples.labelled.len();
        match &findings.outcome {
            Outcome::Counterexample(found) if found.fault() == Fault::WrongOutput => samples.add_around(found.input()),
            // Any other fault is one whatever the predicate.
            Outcome::Counterexample(_) => {
                findings.checks.correctness = Check::Fails;
                return (None, findings);
            }
            Outcome::Open(reasons) => {
                for reason in reasons {
                    if let Reason::NotExcluded { witness, .. } = reason {
                        samples.add_around(&witness.input);
                    }
                }
            }
            _ => {}
        }
        let disagrees = |sample: &Sample| predicate.holds(&sample.input) == Ok(!sample.output);
        if !samples.labelled[known..].iter().any(disagrees) {
            if matches!(findings.outcome, Outcome::Counterexample(_)) {
                break;
            }
            return (Some(predicate), findings);
        }
    }
    (None, strategy::run(bare, lemmas, options, context))
}

/// Inputs labelled by one run each. That is their output if the protocol is well-specified, and if it is not, no guess
/// will be proved anyway.
struct Samples<'a> {
    protocol: &'a Protocol,
    walker: Walker<'a>,
    seen: FxHashSet<Vec<u64>>,
    labelled: Vec<Sample>,
}

impl Samples<'_> {
    fn add(&mut self, input: &[u64], allowance: &mut Allowance) {
        if self.protocol.admits(input) == Ok(true) && self.seen.insert(input.to_vec()) {
            self.labelled
                .extend(self.walker.output(input, allowance).map(|output| Sample { input: input.to_vec(), output }));
        }
    }

    fn add_small(&mut self) {
        let mut listing = Allowance::of_work(limits::WORK_FOR_LISTING_SAMPLES);
        let mut walking = Allowance::of_work(limits::WORK_FOR_LABELLING_SAMPLES);
        for agents in 2..=limits::AGENTS_OF_A_SAMPLE {
            let mut inputs = Vec::new();
            let _ = for_each_input(self.protocol, agents, &mut listing, &mut |input| {
                inputs.push(input.to_vec());
                Ok(())
            });
            inputs
                .iter()
                .step_by(inputs.len().div_ceil(limits::INFERENCE_SAMPLES).max(1))
                .for_each(|input| self.add(input, &mut walking));
            if self.labelled.len() >= limits::INFERENCE_SAMPLES {
                break;
            }
        }
    }

    /// An input with its neighbours, which show on which side of it the border runs.
    fn add_around(&mut self, input: &[u64]) {
        let mut allowance = Allowance::of_work(limits::WORK_FOR_NEIGHBOURS);
        self.add(input, &mut allowance);
        for symbol in 0..input.len().min(limits::SYMBOLS_FOR_NEIGHBOURS) {
            for count in [input[symbol].saturating_sub(1), input[symbol] + 1, input[symbol] + 2] {
                let mut neighbour = input.to_vec();
                neighbour[symbol] = count;
                self.add(&neighbour, &mut allowance);
            }
        }
    }
}
