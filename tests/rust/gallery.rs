//! Each example's size and verdict, and what the larger claims about them rest on.

use crate::oracle::confirm;
use crate::support::{
    counterexample, example, example_text, infer, input_of, read, read_with, request, request_for, verify, with,
};
use flockproof::explore::Fault;
use flockproof::model::Protocol;
use flockproof::syntax::{self, Options};
use flockproof::{Engine, Topic, Verdict};

const GALLERY: &[(&str, usize, usize, Option<Fault>)] = &[
    ("approximate-majority", 3, 4, Some(Fault::TwoOutputs)),
    ("average-and-conquer", 8, 23, None),
    ("broadcast", 2, 1, None),
    ("flock", 6, 15, None),
    ("herman-ring", 10, 10, None),
    ("israeli-jalfon-ring", 10, 20, None),
    ("leader-election", 2, 1, None),
    ("leader-minion", 6, 19, None),
    ("logarithmic-flock", 10, 23, None),
    ("loose-election", 8, 35, None),
    ("majority", 4, 4, None),
    ("majority-five-states", 5, 6, None),
    ("never-settles", 2, 2, Some(Fault::NeverSettles)),
    ("no-tie-break", 4, 3, Some(Fault::Disagreement)),
    ("off-by-one", 5, 10, Some(Fault::WrongOutput)),
    ("parity-with-leader", 5, 4, None),
    ("phase-clock", 8, 24, Some(Fault::MissedGoal)),
    ("remainder", 12, 65, None),
    ("restless-majority", 5, 8, None),
    ("reversible-flock", 5, 9, None),
    ("self-stabilising-agreement", 3, 6, None),
    ("three-way", 3, 3, None),
    ("threshold", 28, 288, None),
    ("tower", 6, 9, None),
    ("uniform-partition", 7, 15, None),
];

#[test]
fn every_example_has_its_size_and_verdict() {
    assert_eq!(std::fs::read_dir("www/examples").unwrap().count(), GALLERY.len());
    let sizes = GALLERY.iter().map(|row| example(row.0, &[])).map(|it| (it.states.len(), it.rules.len()));
    assert_eq!(sizes.collect::<Vec<_>>(), GALLERY.iter().map(|row| (row.1, row.2)).collect::<Vec<_>>());
    for &(name, _, _, fault) in GALLERY {
        let protocol = example(name, &[]);
        assert!(protocol.description.matches(['.', '?']).count() >= 2, "{name}");
        match fault {
            None => assert_eq!(verify(&request(&example_text(name))).verdict, Verdict::Verified, "{name}"),
            Some(fault) => assert_eq!(counterexample(&protocol).fault, fault, "{name}"),
        }
    }
}

fn is_proved_by(topic: Topic, protocol: &Protocol) -> bool {
    verify(&request_for(protocol)).explanation.iter().any(|passage| passage.topic == topic)
}

#[test]
fn the_families_have_the_sizes_of_the_papers_table() {
    let rows = [
        ("threshold", "v", [(3, 28, 288), (6, 52, 1002), (10, 84, 2626)]),
        ("remainder", "m", [(10, 12, 65), (50, 52, 1325), (80, 82, 3320)]),
        ("flock", "c", [(20, 21, 210), (40, 41, 820), (55, 56, 1540)]),
        ("tower", "c", [(50, 51, 99), (200, 201, 399), (350, 351, 699)]),
    ];
    for (name, param, sizes) in rows {
        for (value, states, rules) in sizes {
            let protocol = example(name, &[(param, value)]);
            assert_eq!((protocol.states.len(), protocol.rules.len()), (states, rules), "{name} {value}");
        }
        let largest = example(name, &[(param, sizes[2].0)]);
        for protocol in [Protocol { predicate: None, ..largest.clone() }, largest] {
            assert!(is_proved_by(Topic::Layers, &protocol));
        }
    }
}

#[test]
fn average_and_conquer_needs_a_stage_graph() {
    for (m, d) in [(3, 3), (5, 2), (9, 2)] {
        assert!(is_proved_by(Topic::Stages, &example("average-and-conquer", &[("m", m), ("d", d)])));
    }
}

#[test]
fn faults_that_need_many_agents_are_found() {
    for (name, c) in [("flock", 40), ("tower", 60)] {
        let options =
            Options { params: vec![("c".into(), c)], predicate: Some("sick > c".into()), ..Options::default() };
        let protocol = read_with(&example_text(name), &options);
        let found = counterexample(&protocol);
        assert_eq!((input_of(&found), found.fault, found.smallest), (vec![0, c as u64], Fault::WrongOutput, true));
        confirm(&protocol, &found);
    }
}

#[test]
fn wrong_goals_get_replayed_counterexamples() {
    let rows = [
        ("always L >= 1; L, L -> F, F", Fault::Unsafe),
        ("eventually always L = 1; L, L -> F, F", Fault::MissedGoal),
        ("eventually always L = 1; L, L <-> L, F", Fault::MissedGoal),
        ("always F < 500; L, L -> L, F", Fault::Unsafe),
    ];
    for (rest, fault) in rows {
        let protocol = read(&format!("states L, F; inputs L; {rest}"));
        let found = counterexample(&protocol);
        assert_eq!(found.fault, fault, "{rest}");
        confirm(&protocol, &found);
    }
}

#[test]
fn an_empty_precondition_draws_a_warning() {
    let protocol = read(&(example_text("never-settles") + "precondition off > 3 && 2*off < 7"));
    let told = verify(&request_for(&protocol));
    assert_eq!(told.warnings, ["The precondition admits no input, so the claim holds of nothing."]);
}

#[test]
fn unknown_says_what_failed_and_how_far_inputs_were_checked() {
    let protocol = example("restless-majority", &[]);
    let told = verify(&with!(request_for(&protocol), engine: Engine::Paper));
    assert_eq!(told.verdict, Verdict::Unknown);
    for part in ["LayeredTermination fails", "b, b → c, c", "All inputs with up to"] {
        assert!(told.summary.contains(part), "{}", told.summary);
    }
}

#[track_caller]
fn inferred(protocol: &Protocol) -> String {
    let found = infer(&request_for(protocol));
    assert_eq!(found.verdict, Verdict::Verified, "{}: {}", protocol.title, found.summary);
    found.predicate.unwrap()
}

#[test]
fn infer_finds_the_simplest_predicate() {
    let rows: &[(&str, &[_], &str)] = &[
        ("majority", &[], "B >= A"),
        ("broadcast", &[], "aware >= 1"),
        ("flock", &[("c", 17)], "sick >= 17"),
        ("tower", &[("c", 50)], "sick >= 50"),
        ("logarithmic-flock", &[("c", 1000)], "sick >= 1000"),
        ("off-by-one", &[], "sick >= 4"),
        ("parity-with-leader", &[], "x %=_2 1"),
        ("remainder", &[("m", 5)], "x[1] + 2*x[2] + 3*x[3] + 4*x[4] %=_5 1"),
        ("threshold", &[], "3*x[-3] + 2*x[-2] + x[-1] >= x[1] + 2*x[2] + 3*x[3]"),
    ];
    for (name, params, expected) in rows {
        assert_eq!(inferred(&example(name, params)), *expected);
    }
}

#[test]
fn infer_finds_a_synthesized_conjunction() {
    for predicate in ["x >= y && x %=_2 0", "x + 2*y >= 3 && x %=_2 0", "x >= 2 && y >= 1", "x + y %=_3 1 && x %=_2 1"]
    {
        let text = request(predicate).synthesize().unwrap().text;
        let found = inferred(&syntax::parse(&text).unwrap());
        assert!(found.matches("&&").count() <= 1 && !found.contains("||"), "{predicate} gave {found}");
    }
}

#[test]
fn infer_refutes_a_protocol_that_computes_nothing() {
    let found = infer(&request(&example_text("no-tie-break")));
    assert_eq!((found.predicate, found.verdict), (None, Verdict::Refuted));
    assert_eq!(found.checks.correctness, flockproof::Check::Fails);
}
