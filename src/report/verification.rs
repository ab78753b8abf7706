//! The result of `verify` and `infer`. It says "verified" only where it is made from a theorem.

use super::explanation::Passage;
use super::notation::Letters;
use super::proof::Proof;
use super::techniques::TechniqueRun;
use super::{Failing, NextStep, StageView, StatedLemma, VACUOUS, all_values, proof, unknown};
use crate::certificate::FamilyTheorem;
use crate::decision::{Conclusion, Decision};
use crate::model::Protocol;
use crate::search::{Check, Checks, limits};
use crate::smt::Solver;
use crate::syntax::{Assignment, Diagnostic, print};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub enum Verdict {
    Verified,
    Refuted,
    #[default]
    Unknown,
}

/// A verdict, with the claim that it is about and its evidence.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Verification {
    pub verdict: Verdict,
    /// What was proved, what goes wrong, or why neither is known.
    pub summary: String,
    /// What the verdict is about, as it was written.
    pub claim: String,
    /// The same with parameters, definitions and loops expanded.
    pub expanded_claim: String,
    /// For all values of the parameters, this and `transitions` are those of one instance.
    pub states: usize,
    pub transitions: usize,
    pub checks: Checks,
    /// Every input with at most so many agents was explored, and is correct.
    pub correct_up_to: u64,
    pub solver_calls: u32,
    pub refinements: u32,
    /// The warnings about the text.
    pub diagnostics: Vec<Diagnostic>,
    /// The warnings about the verdict.
    pub warnings: Vec<String>,
    /// The proof as passages of text, or what stands in the way of one.
    pub explanation: Vec<Passage>,
    /// The same proof with its formulas as trees, and as LaTeX.
    pub proof: Option<Proof>,
    /// The stage graph, if the proof has one.
    pub stages: Vec<StageView>,
    pub counterexample: Option<Failing>,
    /// The proof as JSON text, which keeps numbers past 2^53 exact.
    pub certificate: Option<String>,
    /// What `infer` found. It may be a mere guess.
    pub predicate: Option<String>,
    /// Whether that predicate is proved. It can be while a goal of the file is not.
    pub is_predicate_proved: bool,
    /// An effort to try next, if the verdict is unknown and a technique was stopped for lack of more.
    pub next_effort: Option<u32>,
    /// Present if the verdict is about all values of the parameters.
    pub all_values: Option<AllValues>,
    /// What has become of each `lemma` line.
    #[serde(default)]
    pub lemmas: Vec<StatedLemma>,
    /// If the verdict is unknown, the configuration that could not be ruled out.
    pub next_step: Option<NextStep>,
    /// With `verbose`, each technique that was tried, in the order in which they began.
    pub techniques: Vec<TechniqueRun>,
}

/// What a verdict for all values adds to one on a single instance.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct AllValues {
    /// The values that the counterexample is for, or for which the text is an error.
    pub params: Option<Assignment>,
    /// Without a proof for all values, those that have one of their own.
    pub verified: Vec<Assignment>,
    /// Of the file, if one stood in the way.
    pub line: Option<u32>,
}

impl Verification {
    /// With a solver, the steps of a small proof also say which facts they need. The source lends it the letters of its indices.
    pub(crate) fn of(decision: &Decision, source: &str, solver: Option<&mut dyn Solver>) -> Self {
        let mut verification = Self {
            checks: decision.checks,
            correct_up_to: decision.correct_up_to,
            solver_calls: decision.progress.solver_calls,
            refinements: decision.progress.refinements,
            warnings: decision.is_vacuous.then(|| VACUOUS.into()).into_iter().collect(),
            next_effort: decision.stopped_at_effort.map(limits::next_effort),
            lemmas: decision.lemmas.iter().map(|it| StatedLemma::of(decision.protocol, it.0, &it.1)).collect(),
            ..Self::default()
        };
        let failed = verification.lemmas.iter().filter(|lemma| lemma.has_failed());
        verification.warnings.extend(failed.map(|lemma| lemma.summary.clone()));
        match &decision.conclusion {
            Conclusion::Verified { theorem, examples } => {
                let protocol = theorem.subject();
                let certificate = theorem.certificate();
                let stated: Vec<_> = decision.lemmas.iter().map(|entry| entry.0).collect();
                let (told, stages) = proof::of_protocol(
                    protocol,
                    &certificate.argument,
                    &stated,
                    examples,
                    &Letters::of(source),
                    solver,
                );
                verification.describe(protocol);
                verification.verdict = Verdict::Verified;
                verification.summary = proof::claim::summary(protocol);
                verification.explanation = told.passages();
                verification.proof = Some(told);
                verification.stages = stages;
                verification.certificate = Some(certificate.to_json());
            }
            Conclusion::Refuted(found) => {
                let failing = Failing::of(decision.protocol, found);
                verification.describe(decision.protocol);
                verification.verdict = Verdict::Refuted;
                verification.summary = failing.text.clone();
                verification.counterexample = Some(failing);
            }
            Conclusion::Unknown(reasons) => {
                let (summary, explanation) = unknown::explain(decision, reasons);
                verification.describe(decision.protocol);
                verification.summary = summary;
                verification.explanation = explanation;
                verification.next_step = decision.gap.as_ref().map(|gap| NextStep::of(decision.protocol, gap));
            }
        }
        verification
    }

    fn describe(&mut self, protocol: &Protocol) {
        self.claim = print::stated_claim(protocol);
        self.expanded_claim = print::claim(protocol);
        self.states = protocol.states.len();
        self.transitions = protocol.rules.len();
    }

    /// Turns this into the verdict "verified" for all values.
    pub(crate) fn with_theorem(self, theorem: &FamilyTheorem) -> Self {
        let family = theorem.subject();
        let correctness = if family.claim.is_well_specification() { Check::Skipped } else { Check::Holds };
        let told = proof::of_family(family, theorem.certificate());
        Self {
            verdict: Verdict::Verified,
            summary: all_values::summary(family),
            claim: all_values::claim(family),
            expanded_claim: all_values::claim(family),
            checks: Checks { correctness, ..Checks::default() },
            explanation: told.passages(),
            proof: Some(told),
            certificate: Some(theorem.certificate().to_json()),
            all_values: Some(AllValues::default()),
            ..self
        }
    }
}
