//! Bounds that rest on the precondition, on a proof, on a random walk or on the parts of a product, and the growth beside them.

use crate::support::{
    assert_claims_refused, assert_tamperings_refused, check, example_text, request, stored, with, with_z3,
};
use flockproof::SpeedBound;
use flockproof::certificate::Bound::{self, *};
use serde_json::json;

/// Has the checker confirm the certificate.
fn speed(source: &str) -> SpeedBound {
    let found = with_z3(|z3| request(source).speed_bound_with(z3, &mut |_| {})).unwrap();
    found.certificate.iter().for_each(|certificate| assert_eq!(check(&request(source), certificate), Ok(())));
    found
}

fn case(path: &str) -> String {
    std::fs::read_to_string(format!("tests/cases/{path}.flock")).unwrap()
}

#[test]
fn a_correct_protocol_that_never_falls_silent_has_a_bound() {
    let rows: [(&str, Bound); 7] = [
        ("papers/robust-detection", Polynomial),
        ("papers/one-bit-counting", Exponential),
        ("papers/gather-by-pairs", Exponential),
        ("papers/lehmann-rabin", Constant),
        ("papers/mayr-meyer", NLogN),
        ("papers/mesi-directory", ExponentialInPolynomial),
        ("literature/approximate-majority-precondition", NLogN),
    ];
    for (name, at_most) in rows {
        assert!(speed(&case(name)).bound.is_some_and(|bound| bound <= at_most), "{name}");
    }
}

#[test]
fn a_product_is_bounded_by_its_parts() {
    let product = with!(request("x > y && y > z && x %=_2 0"), effort: 1).synthesize().unwrap().text;
    assert_eq!(speed(&product).bound, Some(SquareLog));
}

#[test]
fn a_bound_says_what_it_rests_on() {
    for (name, bound, words) in [
        ("walk", Polynomial, "for the chances that its rules have now"),
        ("absent", SquareLog, "every admitted input"),
        ("right", Square, "every input"),
        ("proof", Polynomial, "follows from the proof"),
        ("few", Constant, "finitely many inputs"),
    ] {
        let found = speed(&stored(&format!("speed-{name}.v2"), "flock"));
        assert!(found.bound == Some(bound) && found.summary.contains(words), "{name}: {}", found.summary);
    }
}

#[test]
fn the_growth_of_exact_times_stands_beside_the_bound() {
    for (name, suggests, words) in [
        ("broadcast", NLogN, "seems tight"),
        ("leader-election", Square, "seems tight"),
        ("parity-with-leader", SquareLog, "seems tight"),
        ("three-way", Cube, "may be loose"),
        ("approximate-majority", NLogN, "may be loose"),
        ("majority", Exponential, "seems tight"),
    ] {
        let growth = speed(&example_text(name)).growth.unwrap();
        assert!(growth.suggests == suggests && growth.summary.contains(words), "{name}: {growth:?}");
        assert!(growth.summary.ends_with("only the bound is proved."));
    }
}

#[test]
fn a_walk_must_not_drift_towards_zero() {
    assert_tamperings_refused(
        "speed-walk.v2",
        &[
            ("/course/phases/0/walk", json!([[0, 1]]), "may drift"),
            ("/course/phases/0/walk", json!([[0, 2], [1, -1]]), "may drift"),
            ("/course/phases/0/walk", json!([]), "do not lower"),
            ("/course/phases/0/walk", json!(null), "do not lower"),
            ("/bound", json!("n^3"), "only shown to take polynomially"),
        ],
    );
    assert_claims_refused(
        "speed-walk.v2",
        &[
            ("A, B -> A, blank", "A, B -> A, blank @ 0.6", "may drift"),
            ("A, blank -> A, A", "A, blank -> A, A @ 0.5", "may drift"),
            ("A, blank -> A, A\nB, blank -> B, B", "A, blank -> A, B\nB, blank -> B, A", "may drift"),
            ("A, blank -> A, A", "A, blank, blank -> A, A, blank", "may drift"),
        ],
    );
    // Here the minority recruits for the other side, which keeps the lead near 0 for an exponential time.
    let pulled_back = "states A, B; inputs A, B; true B; A, A, B -> A, B, B; A, B, B -> A, A, B; A, B -> A, A @ 0.01; A, B -> B, B @ 0.01";
    assert!(speed(pulled_back).bound.is_none_or(|bound| bound >= Exponential));
}

#[test]
fn what_is_said_to_be_absent_must_be() {
    assert_tamperings_refused(
        "speed-absent.v2",
        &[
            ("/course/then/absent/groups", json!([[0], [1, 1]]), "do not rule out"),
            ("/course/then/absent/groups", json!([[9]]), "does not exist"),
            ("/course/then/absent/evidence/facts", json!([]), "do not rule out"),
            ("/course/then/absent/evidence/facts/0/law/invariant/weights", json!([[0, 1]]), "changes what it calls"),
        ],
    );
    assert_claims_refused("speed-absent.v2", &[("B >= A", "B + 1 >= A", "do not rule out")]);
}

#[test]
fn a_case_that_is_called_right_must_be_so_for_good() {
    assert_tamperings_refused(
        "speed-right.v2",
        &[("/course/phases", json!([]), "do not rule out"), ("/course/then/right", json!([]), "lacks evidence")],
    );
    assert_claims_refused(
        "speed-right.v2",
        &[
            ("L = 1", "L = 1 && G = 0", "do not rule out"),
            ("eventually always L = 1", "always L >= 1", "only silence counts"),
        ],
    );

    // All is right while the trap is empty, but a run can enter it.
    let source = "states a, b, c; inputs a; eventually always b = 0; a, a -> a, b; b -> c";
    let right = json!({"phases": [], "then": {"right": [{"precision": "realCounts", "facts": [], "origins": [], "cuts": [], "lastStep": false}]}});
    let split = json!({"split": {"set": {"side": "trap", "states": [1, 2]}, "occupied": right, "empty": right}});
    let mut certificate =
        json!({"format": "flockproof-speed-certificate", "version": 2, "bound": "n log n", "apart": []});
    certificate["states"] = json!(["a", "b", "c"]);
    certificate["course"] = json!({"phases": [], "then": split});
    assert!(check(&request(source), &certificate.to_string()).is_err_and(|why| why.contains("a step can leave")));
}

#[test]
fn a_proof_or_an_invariant_within_a_bound_is_checked() {
    assert_tamperings_refused(
        "speed-proof.v2",
        &[
            ("/bound", json!("n^3"), "only shown to take polynomially"),
            ("/proof/endings/stages/0/step/splitOnSet/side", json!("siphon"), "only shown to take 2^poly(n)"),
            ("/proof/endings/stages/2/step/ranking", json!([]), "do not rule out"),
            ("/proof", json!(null), "may not be stable"),
        ],
    );
    assert_claims_refused("speed-proof.v2", &[("D >= 1", "D >= 2", "do not rule out")]);
    assert_tamperings_refused("speed-invariant.v2", &[("/invariant/test", json!({"any": []}), "do not rule out")]);
    assert_tamperings_refused("speed-few.v2", &[("/course/then/few/agents", json!(8), "do not rule out")]);
}
