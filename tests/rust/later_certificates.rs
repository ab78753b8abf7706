//! The checker refuses each kind of bad proof that version 2 of the certificate could hold.

use crate::support::{self, assert_claims_refused, assert_refused, assert_tamperings_refused, request};
use serde_json::{Value, json};

const SAMPLES: [&str; 6] = ["cases", "computes", "dead-rules", "exhaustion", "invariant", "lowest-point"];

fn stored(name: &str, extension: &str) -> String {
    std::fs::read_to_string(format!("tests/stored/{name}.v2.{extension}")).unwrap()
}

fn check(source: &str, certificate: &str) -> Result<(), String> {
    support::check(&request(source), certificate)
}

#[test]
fn stored_certificates_still_pass() {
    for name in SAMPLES {
        let certificate = stored(name, "certificate.json");
        assert_eq!(check(&stored(name, "flock"), &certificate), Ok(()), "{name}");
    }
}

#[test]
fn exhaustion() {
    assert_tamperings_refused(
        "exhaustion.v2",
        &[
            ("/exhaustedUpTo", json!(2), "more than 2 agents"),
            ("/exhaustedUpTo", json!(null), "exactly one of"),
            ("/evidence", json!([]), "exactly one of"),
            ("/version", json!(5), "version 5"),
        ],
    );
    assert_claims_refused(
        "exhaustion.v2",
        &[
            ("idle[i] = 1", "idle[i] >= 1", "more than 3 agents"),
            ("tokens mod 2 = 1", "tokens >= 1", "misses the goal"),
            ("eventually always tokens = 1", "always tokens = 1", "breaks the `always`"),
            ("eventually always tokens = 1", "eventually always tokens = input(token[0])", "misses the goal"),
            ("eventually always tokens = 1", "true token[0]", "without a consensus"),
            ("eventually always tokens = 1", "predicate token[0] = 1", "wrong output"),
        ],
    );
}

#[test]
fn lowest_points() {
    assert_tamperings_refused(
        "lowest-point.v2",
        &[
            ("/lowestPoints/0/ranking", json!([]), "does not lower"),
            ("/lowestPoints/0/sequences/0", json!([0, 1]), "does not lower"),
            ("/lowestPoints/0/sequences/0", json!([]), "does not lower"),
            ("/lowestPoints/0/sequences/0", json!([99]), "does not exist"),
            ("/lowestPoints/0/sequences", json!([[0]]), "do not rule out"),
            ("/lowestPoints/0/stage", json!(1), "final stages"),
            ("/lowestPoints/0/stage", json!(99), "final stages"),
            ("/lowestPoints", json!([]), "obligations"),
            ("/endings", json!({"layers": []}), "no stages"),
        ],
    );
    assert_claims_refused("lowest-point.v2", &[("sick >= 2^k + 1", "sick >= 2^k", "do not rule out")]);
}

#[test]
fn a_goal_that_holds_only_at_the_lowest_point_is_refused() {
    let nothing = json!({"precision": "integerCounts", "facts": [], "origins": [], "cuts": [], "lastStep": false});
    let certificate = json!({
        "format": "flockproof-certificate", "version": 2, "claim": "", "states": ["a", "b"],
        "rules": [{"pre": [0], "post": [1]}, {"pre": [1], "post": [0]}],
        "endings": {"stages": [{"backward": [], "step": "end", "next": []}]},
        "lowestPoints": [{"stage": 0, "sequences": [[0]], "ranking": [[0, 1]]}],
        "evidence": [nothing, nothing],
    });
    let source = |goal: &str| format!("states a, b; inputs a; a <-> b; eventually always {goal}");
    assert_eq!(check(&source("a + b >= 2"), &certificate.to_string()), Ok(()));
    assert_refused(check(&source("a = 0"), &certificate.to_string()), "turns a right end wrong");
}

#[test]
fn dead_rules() {
    assert_tamperings_refused(
        "dead-rules.v2",
        &[
            ("/lemmas/0/deadRules/rules", json!([1, 2]), "said to be dead"),
            ("/lemmas/0/deadRules/rules", json!([2, 2]), "not ascending"),
            ("/lemmas/0/deadRules/rules", json!([9]), "does not exist"),
            ("/lemmas/0/deadRules/evidence/precision", json!("integerCounts"), "said to be dead"),
            ("/lemmas", json!([]), "invariant"),
        ],
    );
    assert_claims_refused("dead-rules.v2", &[("leaders A, C", "leaders A, C, C", "said to be dead")]);
}

#[test]
fn invariants() {
    let at_least = |state: u32, bound: i64| json!({"atLeast": {"weights": [[state, 1]], "bound": bound}});
    let congruent = json!({"congruent": {"weights": [[0, 1]], "residue": 0, "modulus": 0}});
    assert_tamperings_refused(
        "invariant.v2",
        &[
            ("/lemmas/0/invariant/test", at_least(1, 2), "an input that breaks"),
            ("/lemmas/0/invariant/test", at_least(7, 0), "does not exist"),
            ("/lemmas/0/invariant/test", at_least(0, i64::MIN), "too large"),
            ("/lemmas/0/invariant/test", congruent, "not positive"),
            ("/lemmas/0/invariant/withAlways", json!(false), "`always` formula"),
            ("/lemmas", json!([]), "`always` formula"),
        ],
    );
    assert_claims_refused(
        "invariant.v2",
        &[("A <= 1", "A <= 2", "a step that breaks"), ("leaders A", "leaders A, A", "an input that breaks")],
    );
}

#[test]
fn cases() {
    let certificate: Value = serde_json::from_str(&stored("cases", "certificate.json")).unwrap();
    let [first, second] = [0, 1].map(|at| certificate["cases"][at].clone());
    assert_tamperings_refused(
        "cases.v2",
        &[
            ("/cases/0", second, "said to be dead"),
            ("/cases/1", first.clone(), "said to be dead"),
            ("/cases", json!([first]), "well-formed"),
        ],
    );
    assert_claims_refused(
        "cases.v2",
        &[("predicate B > A", "", "has none"), ("dissent = 1", "dissent = 2", "said to be dead")],
    );
}

#[test]
fn a_named_predicate() {
    assert_tamperings_refused(
        "computes.v2",
        &[
            ("/lemmas/0/computes/atLeast/bound", json!(8), "do not rule out"),
            ("/lemmas/0/computes/atLeast/bound", json!(10), "do not rule out"),
            ("/lemmas", json!([]), "obligations"),
        ],
    );
    assert_claims_refused("computes.v2", &[("true q[c]", "true q[c]\npredicate sick >= 3", "of its own")]);
}
