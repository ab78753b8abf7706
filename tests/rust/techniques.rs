//! What `verbose` says of each technique.

use crate::support::{example_text, infer, request, verify, with, with_z3};
use flockproof::TechniqueOutcome::*;
use flockproof::syntax::Range;
use flockproof::{TechniqueOutcome, Verification};

/// The runs that were not skipped.
fn tried(verification: &Verification) -> Vec<(usize, &str, TechniqueOutcome)> {
    let runs = verification.techniques.iter().filter(|run| run.outcome != Skipped);
    runs.map(|run| (run.depth, run.name.as_str(), run.outcome)).collect()
}

#[test]
fn a_proof_ends_with_the_checker_and_a_counterexample_with_its_replay() {
    let proved = verify(&request(&example_text("majority")));
    assert_eq!(
        tried(&proved),
        [(0, "reading", Done), (0, "first-look", Inconclusive), (0, "facts", Proof), (0, "checker", Done)]
    );
    let refuted = verify(&request(&example_text("no-tie-break")));
    assert_eq!(tried(&refuted), [(0, "reading", Done), (0, "first-look", Counterexample), (0, "replay", Done)]);

    let quiet = with_z3(|z3| request(&example_text("majority")).verify(z3, &mut |it| assert_eq!(it.techniques, [])));
    assert_eq!(quiet.unwrap().techniques, []);
}

#[test]
fn every_solver_call_is_accounted_for() {
    let dead_rules = std::fs::read_to_string("tests/stored/dead-rules.v2.flock").unwrap();
    let flock = request(&example_text("flock"));
    let rows = [
        (verify(&request(&example_text("restless-majority"))), (0, "stages", Proof)),
        (verify(&request(&dead_rules)), (0, "dead-rules", Proof)),
        (infer(&flock), (0, "guess sick >= 5", Proof)),
        (verify(&with!(flock, all_params: Some(true))), (0, "family-facts", Done)),
    ];
    for (verification, winner) in rows {
        assert!(tried(&verification).contains(&winner), "{:?}", tried(&verification));
        let outermost = verification.techniques.iter().filter(|run| run.depth == 0);
        assert_eq!(outermost.map(|run| run.solver_calls).sum::<u32>(), verification.solver_calls);
        assert!(verification.techniques.iter().all(|run| !run.reason.is_empty() && run.seconds >= 0.0));
    }
}

#[test]
fn a_family_that_cannot_be_read_for_all_values_says_so_before_its_instances() {
    let ranges = vec![Range::new("c", Some(1), Some(2))];
    let verification = verify(&with!(request(&example_text("logarithmic-flock")), ranges));
    let outermost: Vec<_> =
        tried(&verification).into_iter().filter(|run| run.0 == 0).map(|run| (run.1, run.2)).collect();
    assert_eq!(
        outermost[2..5],
        [("symbolic-reading", Inconclusive), ("quick-looks", Inconclusive), ("instance c = 1", Done)]
    );
}

#[test]
fn a_report_names_the_technique_that_is_running() {
    let mut running = Vec::new();
    let mut note = |report: flockproof::Verifying| {
        running.extend(report.techniques.into_iter().filter(|run| run.outcome == Running).map(|run| run.name));
    };
    with_z3(|z3| with!(request(&example_text("majority")), verbose: true).verify(z3, &mut note)).unwrap();
    running.dedup();
    assert_eq!(
        running,
        ["reading", "ws3", "first-look", "vacuity", "stated-lemmas", "predicate-first", "facts", "checker"]
    );
}
