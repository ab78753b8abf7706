//! Rules with `@`: how they are read, refused, written and ignored.

use crate::families::{for_all, request};
use crate::support::{read, with, without_lines};
use flockproof::syntax::{self, Format, Options};
use flockproof::{Operator, Verdict};

const HEAD: &str = "param c = 4; states A, B, U, q[i] for i in 1..3; inputs A, B; true A\n";

#[track_caller]
fn chances_in(text: &str) -> Vec<f64> {
    syntax::read_with_chances(text, &Options::default()).1.of_rules(&read(text))
}

#[test]
fn rules_without_a_probability_share_what_is_left() {
    let rows: [(&str, &[f64]); 15] = [
        ("A, B -> U, U @ 0; A, B -> A, A", &[1.0]),
        ("A, B -> U, U @ 2e-3; A, U -> A, A @ .5", &[0.002, 0.5]),
        ("ordered; A, B -> U, U; B, A -> U, U @ 1/2; A, U -> A, A; U, U -> A, B", &[0.75, 0.5, 1.0]),
        ("A, B -> U, U; A, B -> A, A; A, U -> A, A", &[0.5, 0.5, 1.0]),
        ("A, B -> U, U @ 0.5", &[0.5]),
        ("A, B -> U, U @ 1", &[1.0]),
        ("A, B -> U, U @ 1/2; B, A -> A, A; A, B -> B, B", &[0.5, 0.25, 0.25]),
        ("A, B -> U, U @ 0.1; A, B -> A, A @ 0.2; A, B -> B, B @ 0.7", &[0.1, 0.2, 0.7]),
        ("A, B -> U, U @ 1 - 1/c", &[0.75]),
        ("A, B <-> U, U @ 0.25", &[0.25, 0.25]),
        ("A, B -> B, A @ 0.75; A, B -> U, U", &[0.25]),
        ("A, B -> B, A; A, B -> U, U", &[1.0]),
        ("A, B -> U, U @ 0.6; B, A -> U, U @ 3/5", &[0.6]),
        ("A, B -> q[i], U @ i/8 for i in 1..3", &[0.125, 0.25, 0.375]),
        ("A, B -> q[i], U for i in 1..3 if i != 2 @ i/8", &[0.125, 0.375]),
    ];
    for (rules, expected) in rows {
        let text = format!("{HEAD}{rules}");
        assert_eq!(chances_in(&text), expected, "{rules}");
        let written = request(&text, &[]).convert().unwrap();
        assert_eq!((chances_in(&written.text), written.warnings), (expected.into(), vec![]), "{}", written.text);
    }
}

#[test]
fn a_bad_probability_is_refused_at_its_line() {
    let rows = [
        ("A, B -> U, U @ -1/2", "below 0"),
        ("A, B -> U, U @ 3", "`@ rate`"),
        ("A, B -> U, U @ 0.6; B, A -> A, A @ 0.5", "add up to 11/10"),
        ("A, B -> q[i], U @ 1/2 for i in 1..3", "add up to 3/2"),
        ("A, B -> U, U @ 1; A, B -> A, A", "leaves nothing"),
        ("A, B -> A, A; A, B -> A, B @ 1", "leaves nothing"),
        ("A, B -> U, U @ 0.5; A, B -> U, U @ 0.25", "another probability"),
        ("A, B -> U, U; A, B -> U, U @ 0.25", "another probability"),
        ("A, B -> U, U @ 1/(c - 4)", "zero"),
        ("A, B -> U, U @ p", "`p`"),
        ("A, B -> U, U @", "probability"),
        ("A, B -> U, U @ 0.0000000000000000000000000000000000000000001", "digits"),
        ("A, B -> q[1.5], U", "decimal"),
    ];
    let wrong = rows.iter().filter_map(|(rules, part)| {
        let errors = syntax::parse(&format!("{HEAD}{rules}")).err().unwrap_or_default();
        let error = errors.into_iter().find(|it| it.is_error());
        (!error.as_ref().is_some_and(|it| it.line == 2 && it.message.contains(part)))
            .then(|| format!("{rules}: {error:?}"))
    });
    assert_eq!(wrong.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn verdicts_do_not_depend_on_probabilities() {
    let stored = std::fs::read_to_string("tests/stored/probabilities.v1.flock").unwrap();
    let bare: Vec<_> = stored.lines().map(|line| line.split(" @ ").next().unwrap()).collect();
    assert_eq!(without_lines(read(&stored)), without_lines(read(&bare.join("\n"))));
    assert_eq!(chances_in(&stored), [0.5, 1.0, 0.25, 0.1]);

    let family = crate::support::example_text("tower").replace("q[i + 1]", "q[i + 1] @ 0.5");
    assert_eq!(for_all(&request(&family, &[]), &[]).unwrap().verdict, Verdict::Verified);
    // From c = 900 on, the text is an error.
    let too_likely = family.replace("@ 0.5", "@ c/899");
    assert_ne!(for_all(&request(&too_likely, &[]), &[]).unwrap().verdict, Verdict::Verified);
}

#[test]
fn what_cannot_hold_probabilities_warns() {
    let stated = request("states A, B; inputs A, B; true A; A, B -> A, A @ 0.5", &[]);
    let warns = |built: flockproof::Built| built.warnings.iter().any(|warning| warning.contains("probabilities"));
    for format in [Format::Flock, Format::Peregrine, Format::Pp, Format::Pnml, Format::Dot, Format::Latex] {
        let built = with!(stated.clone(), format).convert().unwrap();
        assert_eq!(warns(built), format != Format::Flock, "{format:?}");
    }
    assert!(warns(with!(stated.clone(), other: stated.source.clone()).combine().unwrap()));
    assert_eq!(chances_in(&with!(stated, operator: Operator::Not).combine().unwrap().text), [0.5]);
}
