//! Why there is no verdict.

use super::Note;
use super::explanation::Passage;
use crate::certificate::Goal;
use crate::decision::Decision;
use crate::model::Protocol;
use crate::search::{Check, Failure, Reason, Witness};
use crate::syntax::print;

const LINES_IN_SUMMARY: usize = 6;

pub fn explain(decision: &Decision, reasons: &[Reason]) -> (String, Vec<Passage>) {
    let falls_silent = !reasons.iter().any(|reason| matches!(reason, Reason::Cycle { .. }));
    let mut notes: Vec<_> = reasons.iter().map(|reason| note(decision, reason, falls_silent)).collect();
    notes.push(Note::new(match decision.correct_up_to {
        0 | 1 => "No size of input could be explored in full.".into(),
        agents => format!("All inputs with up to {agents} agents were explored, and are correct."),
    }));
    if decision.is_too_large_to_check {
        notes.push(Note::new("Those are all inputs, but the checker's 1 GB of memory is too little to confirm that."));
    }
    let effort = match decision.stopped_at_effort {
        Some(effort) => format!("The search stopped after an effort of {effort}, and a higher one may help."),
        None => "No technique was stopped for lack of effort.".into(),
    };
    notes.extend((!reasons.iter().any(|reason| matches!(reason, Reason::Failed(_)))).then(|| Note::new(effort)));
    let sentence = |note: &Note| {
        let (shown, rest) = note.lines.split_at(note.lines.len().min(LINES_IN_SUMMARY));
        let more = if rest.is_empty() { "" } else { "; and others" };
        if shown.is_empty() { note.text.clone() } else { format!("{} {}{more}.", note.text, shown.join("; ")) }
    };
    let summary = notes.iter().map(sentence).collect::<Vec<_>>().join(" ");
    (summary, vec![Passage::obstacles(notes)])
}

fn note(decision: &Decision, reason: &Reason, falls_silent: bool) -> Note {
    let protocol = decision.protocol;
    match reason {
        Reason::Cycle { rules } => {
            let lead = if decision.checks.layered_termination == Check::Fails {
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
            let lead = if decision.checks.strong_consensus == Check::Fails { "StrongConsensus fails. " } else { "" };
            let text =
                format!("{lead}The proof cannot exclude {goal}. {}", gap(protocol, *goal, witness, falls_silent));
            let lines = witness.ends.iter().map(|end| print::configuration(protocol, end)).collect();
            Note { lines, ..Note::new(text) }
                .with_states(witness.ends.iter().flat_map(|end| end.occupied().map(|entry| entry.0)))
        }
        Reason::Undecided { goal } => {
            Note::new(format!("The solver could not decide within its budget whether there is {goal}."))
        }
        Reason::Failed(failed) => Note::new(failure(failed)),
    }
}

pub fn failure(failure: &Failure) -> String {
    match failure {
        Failure::Solver(error) => format!("This proof needs z3, which is not working. {}", error.0),
        Failure::Overflow => "A number in the proof grew past 64 bits.".into(),
        Failure::Refused(why) => {
            format!("The checker refused what the search found, which is a bug in Flockproof. {why}")
        }
    }
}

/// What would have had to be shown of the witness.
fn gap(protocol: &Protocol, goal: Goal, witness: &Witness, falls_silent: bool) -> String {
    let input = print::input(protocol, &witness.input);
    let start = protocol.initial(&witness.input);
    let these = if witness.ends.len() > 1 { "one of these configurations" } else { "this configuration" };
    if falls_silent || goal == Goal::Unsafe {
        let standing = if witness.is_potentially_reachable() { "potentially reachable" } else { "not ruled out" };
        format!(
            "From the input {input}, this is {standing}. No run to it was found, but it could not be shown that there is none:"
        )
    } else if witness.ends.iter().all(|end| *end == start) {
        format!("The input {input} starts here, and it could not be shown that runs leave this configuration for good:")
    } else {
        format!("It could not be shown that runs from the input {input} leave {these} for good, or never get there:")
    }
}
