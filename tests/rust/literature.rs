//! Protocols from other papers, and what a search says when it gives up.

use crate::oracle::confirm;
use crate::support::{example, example_text, prove, read, read_with, with_z3};
use flockproof::certificate::Certificate;
use flockproof::jobs::{self, Request, Settings};
use flockproof::model::Protocol;
use flockproof::report::Answer;
use flockproof::syntax;
use flockproof::verify::{self, Check, Conclusion, Options};

/// Those that take seconds. `npm run bench -- literature` runs them.
const SLOW: &[&str] = &["m=99 d=10", "n=17", "n=91", "n=70", "k=6", "c=1000", "n=21", "k=30"];

fn text_of(file: &str) -> String {
    std::fs::read_to_string(format!("tests/cases/literature/{file}")).unwrap()
}

#[test]
fn the_literature_gets_its_verdicts() {
    let table = text_of("cases.tsv");
    let rows = table.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>());
    for row in rows.filter(|row| !SLOW.contains(&row[1])) {
        let pairs = row[1].split_whitespace().map(|pair| pair.split_once('=').unwrap());
        let params = pairs.map(|(name, value)| (name.into(), value.parse().unwrap())).collect();
        let protocol = read_with(&text_of(row[0]), &syntax::Options { params, ..Default::default() });
        match (prove(&protocol, Options::default()).conclusion, row[2]) {
            (Conclusion::Verified { .. }, "verified") => {}
            (Conclusion::Refuted(found), "refuted") => confirm(&protocol, &found),
            (other, _) => panic!("{row:?}: {other:?}"),
        }
    }
}

fn told(source: &str, effort: u32) -> jobs::Judged {
    let mut settings = Settings::default();
    settings.effort = effort;
    let request = Request { source: source.into(), ..Request::default() };
    with_z3(|z3| jobs::verify_with(&request, settings, z3, &mut |_| {})).unwrap()
}

fn explanation(source: &str) -> String {
    let notes = told(source, 1).verification.told.explanation.into_iter().flat_map(|section| section.notes);
    notes.map(|note| format!("{} {}\n", note.text, note.lines.join("; "))).collect()
}

#[test]
fn each_new_kind_of_proof_is_told() {
    for (source, part) in [
        (example_text("herman-ring"), "no input with more than 5 agents"),
        (example_text("reversible-flock").replace("k = 2", "k = 5"), "is lowest"),
        (text_of("never-fires.flock"), "The `always` formula holds at the start"),
        (text_of("drawn-1.flock"), "so the proof leaves them out: B, C, C → A, C, C"),
        (example_text("flock").replace("c = 5", "c = 12").replace("predicate", "#"), "exactly if `q[1] >= 12`"),
    ] {
        let told = explanation(&source);
        assert!(told.contains(part), "{part} is not in\n{told}");
    }
}

#[test]
fn a_result_does_not_depend_on_what_was_verified_before() {
    let protocol = example("average-and-conquer", &[]);
    let runs: Vec<_> = (0..3).map(|_| prove(&protocol, Options::default())).map(|it| format!("{it:?}")).collect();
    assert!(runs.iter().all(|run| *run == runs[0]));
}

#[test]
fn the_papers_question_is_answered_without_a_predicate() {
    for (name, param, value) in [("flock", "c", 30), ("tower", "c", 80), ("remainder", "m", 12), ("threshold", "v", 3)]
    {
        let protocol = Protocol { predicate: None, ..example(name, &[(param, value)]) };
        let checks = prove(&protocol, Options { ws3: true, ..Options::default() }).checks;
        assert_eq!((checks.layered_termination, checks.strong_consensus), (Check::Holds, Check::Holds), "{name}");
    }
}

#[test]
fn a_wrong_guess_at_the_predicate_is_no_verdict() {
    // No sample has enough agents of both kinds, so the guess is `sick >= 12`.
    let text = example_text("flock").replace("c = 5", "c = 12").replace("predicate", "#");
    let protocol = read(&(text + "\n40 q[0], q[12] -> 41 q[0]"));
    assert!(!matches!(prove(&protocol, Options::default()).conclusion, Conclusion::Verified { .. }));
}

#[test]
fn released_callers_get_the_first_version_where_it_suffices() {
    let source = example_text("flock").replace("c = 5", "c = 12").replace("predicate", "#");
    let job = |source: String| with_z3(|z3| jobs::verify(&Request { source, ..Request::default() }, z3, &mut |_| {}));
    assert!(Certificate::from_json(&job(source).unwrap().told.certificate.unwrap()).is_ok());

    let text = text_of("never-fires.flock");
    let report = with_z3(|z3| verify::verify(&read(&text), Options::default(), z3, &mut |_| {}));
    assert!(matches!(report.verdict, verify::Verdict::Unknown(_)));
    assert_eq!(job(text).unwrap().told.verdict, Answer::Verified);
}

#[test]
fn unknown_says_what_could_not_be_shown() {
    let silent = text_of("../hard.flock");
    let restless = format!("{silent}\nstates spare\nq[0] <-> spare\nq[3], spare -> q[3], q[3]");
    for (source, part) in [(silent, "could not be shown that there is none"), (restless, "for good")] {
        let told = told(&source, 1).verification.told;
        assert_eq!(told.verdict, Answer::Unknown);
        assert!(told.summary.contains(part) && told.summary.contains("effort"), "{}", told.summary);
    }
}
