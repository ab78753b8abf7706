//! The earlier form of a verification in words, in `flockproof::report`.

use super::verify::{Report, Verdict};
use crate::certificate::FullCertificate;
use crate::decision::{Conclusion, Decision};
use crate::model::Protocol;
use crate::report::{Failing, Note, StageView, proof};
use crate::{Checks, Passage, Verification};
use serde::{Deserialize, Serialize};

pub use crate::Verdict as Answer;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[deprecated(since = "0.3.0", note = "use `Passage`")]
pub struct Section {
    pub title: String,
    pub notes: Vec<Note>,
}

/// A verification, told.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[deprecated(since = "0.3.0", note = "use `Verification`")]
pub struct Told {
    pub verdict: Answer,
    /// What was proved, what goes wrong, or why neither is known.
    pub summary: String,
    pub checks: Checks,
    pub correct_up_to: u64,
    pub solver_calls: u32,
    pub refinements: u32,
    pub warnings: Vec<String>,
    pub explanation: Vec<Section>,
    pub stages: Vec<StageView>,
    pub counterexample: Option<Failing>,
    /// As JSON text, which keeps numbers past 2^53 exact.
    pub certificate: Option<String>,
}

fn sections(passages: Vec<Passage>) -> Vec<Section> {
    passages.into_iter().map(|passage| Section { title: passage.title, notes: passage.notes }).collect()
}

impl Told {
    pub(super) fn of(verification: Verification) -> Self {
        Self {
            verdict: verification.verdict,
            summary: verification.summary,
            checks: verification.checks,
            correct_up_to: verification.correct_up_to,
            solver_calls: verification.solver_calls,
            refinements: verification.refinements,
            warnings: verification.warnings,
            explanation: sections(verification.explanation),
            stages: verification.stages,
            counterexample: verification.counterexample,
            certificate: verification.certificate,
        }
    }
}

/// Puts the report into words. It checks nothing.
#[deprecated(since = "0.3.0", note = "use `Request::verify`")]
pub fn tell(protocol: &Protocol, report: &Report) -> Told {
    let conclusion = match &report.verdict {
        Verdict::Verified(_) => Conclusion::Unknown(Vec::new()),
        Verdict::Refuted(found) => Conclusion::Refuted(found.clone()),
        Verdict::Unknown(reasons) => Conclusion::Unknown(reasons.clone()),
    };
    let Report { checks, correct_up_to, is_vacuous, effort: progress, .. } = *report;
    let decision = Decision {
        lemmas: Vec::new(),
        gap: None,
        protocol,
        conclusion,
        checks,
        correct_up_to,
        is_vacuous,
        progress,
        stopped_at_effort: None,
        is_too_large_to_check: false,
    };
    let told = Told::of(Verification::of(&decision, "", None));
    let Verdict::Verified(found) = &report.verdict else { return told };

    // A report holds no theorem, so its proof is put into words here.
    let certificate = FullCertificate::from(found.certificate.clone());
    let (proof, stages) =
        proof::of_protocol(protocol, &certificate.argument, &[], &found.examples, &Default::default(), None);
    Told {
        verdict: Answer::Verified,
        summary: proof::claim::summary(protocol),
        explanation: sections(proof.passages()),
        stages,
        certificate: Some(certificate.to_json()),
        ..told
    }
}
