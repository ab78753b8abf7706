//! Why there is no verdict.

use super::{Note, Section};
use crate::model::Protocol;
use crate::syntax::print;
use crate::verify::{Check, Failure, Reason, Report};

const LINES_IN_SUMMARY: usize = 6;

pub fn explain(protocol: &Protocol, report: &Report, reasons: &[Reason]) -> (String, Vec<Section>) {
    let mut notes: Vec<_> = reasons.iter().map(|reason| note(protocol, report, reason)).collect();
    notes.push(Note::new(match report.correct_up_to {
        0 | 1 => "No size of input could be explored in full.".into(),
        agents => format!("All inputs with up to {agents} agents were explored, and are correct."),
    }));
    let sentence = |note: &Note| {
        let (shown, rest) = note.lines.split_at(note.lines.len().min(LINES_IN_SUMMARY));
        let more = if rest.is_empty() { "" } else { "; and others" };
        if shown.is_empty() { note.text.clone() } else { format!("{} {}{more}.", note.text, shown.join("; ")) }
    };
    let summary = notes.iter().map(sentence).collect::<Vec<_>>().join(" ");
    (summary, vec![Section { title: "What stands in the way".into(), notes }])
}

fn note(protocol: &Protocol, report: &Report, reason: &Reason) -> Note {
    match reason {
        Reason::Cycle { rules } => {
            let lead = if report.checks.layered_termination == Check::Fails {
                "LayeredTermination fails"
            } else {
                "No termination layers were found"
            };
            let lead = if rules.is_empty() {
                format!("{lead}.")
            } else {
                format!("{lead}, and these rules may fire in a cycle:")
            };
            Note::new(lead).with_rules(protocol, rules)
        }
        Reason::NotExcluded { goal, witness } => {
            let lead = if report.checks.strong_consensus == Check::Fails { "StrongConsensus fails. " } else { "" };
            let standing = if witness.is_potentially_reachable() { "potentially reachable" } else { "not ruled out" };
            let input = print::input(protocol, &witness.input);
            let text = format!(
                "{lead}The proof cannot exclude {goal}. From the input {input}, this is {standing}, though no run to it was found:"
            );
            let lines = witness.ends.iter().map(|end| print::configuration(protocol, end)).collect();
            Note { lines, ..Note::new(text) }
                .with_states(witness.ends.iter().flat_map(|end| end.occupied().map(|entry| entry.0)))
        }
        Reason::Undecided { goal } => {
            Note::new(format!("The solver could not decide within its budget whether there is {goal}."))
        }
        Reason::Failed(Failure::Solver(error)) => {
            Note::new(format!("Proofs need z3, which is not working. {}", error.0))
        }
        Reason::Failed(Failure::Overflow) => Note::new("A number in the proof grew past 64 bits."),
        Reason::Failed(Failure::Refused(why)) => {
            Note::new(format!("The checker refused the proof, which is a bug in Flockproof. {why}"))
        }
    }
}
