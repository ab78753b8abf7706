//! Protocols from other papers, and what a search says when it gives up.

use crate::oracle::confirm;
use crate::support::{assert_z3_agrees, example, example_text, read_with, request, request_for, verify, with};
use flockproof::model::Protocol;
use flockproof::{Check, Verdict, Verification};

/// Those that take seconds. `npm run bench -- literature papers` runs them.
const SLOW: &[&str] = &["m=99 d=10", "n=17", "n=91", "m=100", "r=30 d=10", "m=6", "d=3"];

fn text_of(file: &str) -> String {
    std::fs::read_to_string(format!("tests/cases/literature/{file}")).unwrap()
}

fn assert_verdicts(folder: &str) {
    let table = text_of(&format!("../{folder}/cases.tsv"));
    let rows = table.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>());
    for row in rows.filter(|row| !SLOW.contains(&row[1])) {
        let pairs = row[1].split_whitespace().map(|pair| pair.split_once('=').unwrap());
        let mut request = request(&text_of(&format!("../{folder}/{}", row[0])));
        request.read.params = pairs.map(|(name, value)| (name.into(), value.parse().unwrap())).collect();
        let verification = verify(&request);
        match (&verification.counterexample, &verification.certificate, row[2]) {
            (None, Some(certificate), "verified") if verification.transitions < 60 => {
                assert_z3_agrees(&request, certificate)
            }
            (None, Some(_), "verified") => {}
            (Some(found), None, "refuted") => confirm(&read_with(&request.source, &request.read), found),
            _ => panic!("{row:?}: {}", verification.summary),
        }
    }
}

#[test]
fn the_literature_gets_its_verdicts() {
    assert_verdicts("literature");
}

#[test]
fn so_do_the_protocols_of_further_papers() {
    assert_verdicts("papers");
}

fn explanation(source: &str) -> String {
    let notes = verify(&request(source)).explanation.into_iter().flat_map(|section| section.notes);
    notes.map(|note| format!("{} {}\n", note.text, note.lines.join("; "))).collect()
}

#[test]
fn each_new_kind_of_proof_is_told() {
    for (source, part) in [
        (example_text("herman-ring"), "no input with more than 5 agents"),
        (example_text("reversible-flock").replace("k = 2", "k = 5"), "is lowest"),
        (text_of("never-fires.flock"), "holds throughout every run"),
        (text_of("drawn-1.flock"), "No run fires `(B, C, C → A, C, C)`"),
        (example_text("flock").replace("c = 5", "c = 12").replace("predicate", "#"), "`q[1] ≥ 12` holds at the start"),
    ] {
        let told = explanation(&source);
        assert!(told.contains(part), "{part} is not in\n{told}");
    }
}

#[test]
fn a_result_does_not_depend_on_what_was_verified_before() {
    let request = request(&example_text("average-and-conquer"));
    let without_times = |mut verification: Verification| {
        verification.techniques.clear();
        verification
    };
    let runs: Vec<_> = (0..3).map(|_| without_times(verify(&request))).collect();
    assert!(runs.iter().all(|run| *run == runs[0]));
}

#[test]
fn the_papers_question_is_answered_without_a_predicate() {
    for (name, param, value) in [("flock", "c", 30), ("tower", "c", 80), ("remainder", "m", 12), ("threshold", "v", 3)]
    {
        let protocol = Protocol { predicate: None, ..example(name, &[(param, value)]) };
        let checks = verify(&with!(request_for(&protocol), ws3: true)).checks;
        assert_eq!((checks.layered_termination, checks.strong_consensus), (Check::Holds, Check::Holds), "{name}");
    }
}

#[test]
fn a_wrong_guess_at_the_predicate_is_no_verdict() {
    // No sample has enough agents of both kinds, so the guess is `sick >= 12`.
    let text = example_text("flock").replace("c = 5", "c = 12").replace("predicate", "#");
    assert_ne!(verify(&request(&(text + "\n40 q[0], q[12] -> 41 q[0]"))).verdict, Verdict::Verified);
}

#[test]
fn unknown_says_what_could_not_be_shown() {
    let silent = text_of("../hard.flock");
    let restless = format!("{silent}\nstates spare\nq[0] <-> spare\nq[3], spare -> q[3], q[3]");
    for (source, part) in [(silent, "could not be shown that there is none"), (restless, "for good")] {
        let told = verify(&request(&source));
        assert_eq!(told.verdict, Verdict::Unknown);
        assert!(told.summary.contains(part) && told.summary.contains("effort"), "{}", told.summary);
    }
}
