//! The checker refuses each kind of bad proof that the certificate of a family could hold.

use crate::families::{check, request};
use serde_json::{Value, json};

const SAMPLES: [&str; 6] = ["falling", "ladder", "lowest-point", "modulus", "pivot", "restless"];

fn stored(name: &str, extension: &str) -> String {
    let version = if name == "falling" { 2 } else { 1 };
    std::fs::read_to_string(format!("tests/stored/family-{name}.v{version}.{extension}")).unwrap()
}

#[track_caller]
fn assert_refused(source: &str, certificate: &str, because: &str) {
    let (valid, message) = check(&request(source, &[]), certificate, &[]);
    assert!(valid == Some(false) && message.contains(because), "{because}: {message}\n{certificate}");
}

/// Each row puts one value into a good certificate, at a JSON pointer, and names the refusal.
#[track_caller]
fn assert_tamperings_refused(name: &str, rows: &[(&str, Value, &str)]) {
    for (pointer, value, because) in rows {
        let mut certificate: Value = serde_json::from_str(&stored(name, "certificate.json")).unwrap();
        *certificate.pointer_mut(pointer).unwrap() = value.clone();
        assert_refused(&stored(name, "flock"), &certificate.to_string(), because);
    }
}

/// Each row changes the protocol's text, and names the refusal of the good certificate.
#[track_caller]
fn assert_texts_refused(name: &str, rows: &[(&str, &str, &str)]) {
    for (old, new, because) in rows {
        let source = stored(name, "flock");
        assert!(source.contains(old), "{old}");
        assert_refused(&source.replace(old, new), &stored(name, "certificate.json"), because);
    }
}

fn index() -> Value {
    json!({"slot": [0, 1]})
}

#[test]
fn stored_certificates_still_pass_also_for_one_value_or_reordered_lines() {
    for name in SAMPLES {
        let (source, certificate) = (stored(name, "flock"), stored(name, "certificate.json"));
        assert_eq!(check(&request(&source, &[]), &certificate, &[]).0, Some(true), "{name}");
    }
    let (source, certificate) = (stored("modulus", "flock"), stored("modulus", "certificate.json"));
    let reordered = format!("states yes, no\n{}", source.replace("states yes, no\n", ""));
    assert_eq!(check(&request(&reordered, &[]), &certificate, &[]).0, Some(true));
    assert!(check(&request(&source, &[("m", 6)]), &certificate, &[]).1.ends_with("for m = 6 and every c"));
}

#[test]
fn a_malformed_certificate_is_refused() {
    assert_tamperings_refused(
        "ladder",
        &[
            ("/version", json!(3), "version 3"),
            ("/params", json!(["d"]), "parameters"),
            ("/shapes", json!([["other"], ["q[", "]"]]), "does not rule out"),
            ("/endings", json!(null), "nothing of how runs end"),
            ("/endings/then", json!("done"), "well-formed"),
            ("/facts/rounds", json!(1000), "too many"),
            ("/facts/invariants/0/until", json!(7), "does not exist"),
            ("/facts/invariants/0/equals", json!([1, 7]), "does not exist"),
            ("/facts/invariants/0/weight", json!({"total": 0}), "means nothing"),
            ("/facts/invariants/0/weight", json!("pivot"), "means nothing"),
            ("/facts/invariants/0/modulus", index(), "means nothing"),
            ("/facts/invariants/0/crowd/most", index(), "means nothing"),
            ("/facts/traps/0", json!({"equal": [{"local": 3}, 0]}), "means nothing"),
            ("/endings/rankings/0", json!({"slot": [1, 1]}), "means nothing"),
            ("/endings/rankings/0", json!({"param": 1}), "means nothing"),
        ],
    );
}

#[test]
fn a_family_must_be_well_formed_for_every_value() {
    assert_texts_refused(
        "ladder",
        &[
            ("in 1..50000", "in 0..50000", "a state that is not declared, in line 7"),
            ("for i in 1..c - 1", "for i in 1..c - (c < 900)", "a state that is not declared, in line 11"),
            ("true q[c]", "true q[c]\nfalse q[i] for i in 900..min(c, 900)", "both true and false"),
            ("true q[c]", "true q[c]\ninputs sick -> q[1 + (c = 900)]", "an input with two states"),
            ("sick >= c", "sick >= c + 0 / (c - 900)", "a division by zero"),
            ("sick >= c", "sick >= c * c / c", "outside linear arithmetic"),
        ],
    );
}

#[test]
fn a_ranking_must_not_rise_and_must_leave_no_step() {
    assert_tamperings_refused(
        "ladder",
        &[
            ("/endings/rankings/0", index(), "raises a ranking"),
            ("/endings/rankings/0", json!(0), "should be silent"),
            ("/endings/rankings", json!([]), "should be silent"),
            ("/endings", json!({"rankings": [], "then": "right"}), "wrong output"),
        ],
    );
}

#[test]
fn a_ranking_with_a_pivot_must_hold_for_every_pivot() {
    let above = json!({"if": [{"atMost": ["pivot", index()]}, 1, 0]});
    assert_tamperings_refused("pivot", &[("/endings/rankings/0", above, "raises a ranking")]);
    assert_texts_refused(
        "pivot",
        &[
            ("v[(i + j + 1) / 2]", "v[(i + j) / 2]", "raises a ranking"),
            (
                "/ 2]   for i in 0..m, j in i + 2..m",
                "/ 2]   for i in 0..m, j in i + 2..min(m, 900)",
                "short of the goal",
            ),
        ],
    );
}

#[test]
fn a_split_needs_a_closed_set_and_both_cases() {
    let silent = json!({"rankings": [], "then": "silent"});
    assert_tamperings_refused(
        "modulus",
        &[
            ("/endings/then/split/set", json!({"equal": [{"slot": [0, 0]}, 1]}), "breaks a trap"),
            ("/endings/rankings", json!([]), "breaks a trap"),
            ("/endings/then/split/empty", silent.clone(), "should be silent"),
            ("/endings/then/split/occupied", silent, "should be silent"),
        ],
    );
    assert_tamperings_refused("lowest-point", &[("/endings/then/split/side", json!("trap"), "breaks a trap")]);
}

#[test]
fn a_lowest_point_must_be_impossible() {
    let (pointer, yes) = (
        "/endings/then/split/occupied/then/split/occupied/then/lowest",
        json!({"if": [{"equal": [{"slot": [0, 0]}, 0]}, 1, 0]}),
    );
    assert_tamperings_refused(
        "lowest-point",
        &[
            (pointer, json!({"times": [-1, yes]}), "least weight"),
            (pointer, json!("pivot"), "means nothing"),
            ("/endings/then", json!({"lowest": yes}), "least weight"),
        ],
    );
}

#[test]
fn a_stage_that_goes_on_must_be_right() {
    assert_tamperings_refused(
        "restless",
        &[("/endings/rankings", json!([]), "short of the goal"), ("/facts/traps", json!([]), "short of the goal")],
    );
    assert_texts_refused("restless", &[(") >= 1", ") >= 1 + (n > 900)", "breaks `always`")]);
    let source =
        stored("restless", "flock").lines().filter(|line| !line.contains("always")).collect::<Vec<_>>().join("\n");
    assert_refused(&source, &stored("restless", "certificate.json"), "must be shown to fall silent");
}

#[test]
fn traps_origins_and_invariants_must_hold_and_suffice() {
    assert_tamperings_refused(
        "ladder",
        &[
            ("/facts/traps/0", json!({"equal": [index(), 1]}), "empties a trap"),
            ("/facts/origins", json!([]), "wrong output"),
            ("/facts/origins/0", json!({"equal": [index(), 1]}), "wrong output"),
            ("/facts/invariants/0/until", json!(null), "changes an invariant"),
            ("/facts/invariants/0/weight", index(), "changes an invariant"),
            ("/facts/invariants/0/equals", json!([2, 0]), "weighs other than"),
            ("/facts/invariants/0/equals", json!(null), "wrong output"),
            ("/facts/invariants/0/modulus", json!(1), "wrong output"),
        ],
    );
    assert_tamperings_refused(
        "modulus",
        &[
            ("/facts/invariants/0/modulus", json!(null), "changes an invariant"),
            ("/facts/invariants/0/modulus", json!(0), "changes an invariant"),
            ("/facts/invariants/0/modulus", json!({"sum": [{"param": 0}, 1]}), "changes an invariant"),
            ("/facts/traps", json!([]), "wrong output"),
            ("/facts/rounds", json!(0), "wrong output"),
        ],
    );
    assert_texts_refused(
        "modulus",
        &[("%=_m c", "%=_m c + (m > 900)", "wrong output"), ("n * x[n]", "min(n, 900) * x[n]", "weighs other")],
    );
}

#[test]
fn a_ladder_must_have_no_gap_and_a_crowd_gives_no_more_than_is_true() {
    let (ladder, crowd) = ("/facts/invariants/0/ladder", "/facts/invariants/0/crowd");
    assert_tamperings_refused(
        "ladder",
        &[
            (ladder, json!(null), "wrong output"),
            (ladder, json!({"sum": [index(), 1]}), "weighs too little"),
            (ladder, json!({"times": [2, index()]}), "above the foot"),
            (ladder, json!({"if": [{"atMost": [index(), 1]}, index(), {"sum": [index(), 1]}]}), "leaves a gap"),
            (crowd, json!(null), "wrong output"),
            (crowd, json!({"place": index(), "least": 1, "most": 0}), "wrong output"),
            (crowd, json!({"place": 1, "least": 1, "most": 1}), "wrong output"),
        ],
    );
    assert_texts_refused(
        "ladder",
        &[
            ("-> q[i], q[i + 1]", "-> q[i + (i = 900)], q[i + 1]", "leaves a gap"),
            ("true q[c]", "true q[c]\nleaders q[min(c, 2)]", "a leader above"),
            ("sick >= c", "sick >= c + (c > 900)", "wrong output"),
            ("sick >= c", "sick >= c - (c > 900)", "wrong output"),
        ],
    );
}

#[test]
fn a_sum_that_may_fall_must_never_rise() {
    assert_tamperings_refused(
        "falling",
        &[
            ("/facts/invariants/2/may_fall", json!(false), "changes an invariant"),
            ("/facts/invariants/2/weight", json!({"times": [-1, index()]}), "changes an invariant"),
            ("/facts/invariants/2/weight", json!(0), "weighs other than"),
            ("/facts/invariants/2/modulus", json!(2), "no fixed remainder"),
        ],
    );
    assert_texts_refused(
        "falling",
        &[
            ("<= input(sick)", "= input(sick)", "breaks `always`"),
            ("<= input(sick)", "<= input(sick) && total(held) <= 900", "breaks `always`"),
            (
                "{ u.alarm, v.alarm := on, on }",
                "{ u.alarm, v.alarm, v.held := on, on, u.held / 50 }",
                "does not rule out",
            ),
            ("if u.held = c", "if u.held = min(c, 70)", "does not rule out"),
        ],
    );
}
