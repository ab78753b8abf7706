//! Bounds on the expected time: the published ones, the checker's refusals, and each bound against exact times.

use crate::families::{check, request};
use crate::generate::Dice;
use crate::speed::timed;
use crate::support::{as_text, example_text, setting, with};
use flockproof::Request;
use flockproof::certificate::Bound::{self, *};
use serde_json::{Value, json};

/// Has the checker confirm the certificate.
fn bound_of(request: &Request) -> Option<Bound> {
    let bounded = request.speed_bound(&mut |_| {}).unwrap();
    if let Some(certificate) = &bounded.certificate {
        assert_eq!(check(request, certificate, &[]).0, Some(true), "{}", request.source);
    }
    bounded.bound
}

#[test]
fn the_gallery_gets_the_published_bounds_or_better() {
    let rows: [(&str, &[(&str, i64)], _); 13] = [
        ("broadcast", &[], Some(NLogN)),
        ("leader-election", &[], Some(Square)),
        ("flock", &[("c", 55)], Some(Square)),
        ("tower", &[("c", 350)], Some(Square)),
        ("logarithmic-flock", &[("c", 2047)], Some(Square)),
        ("majority-five-states", &[], Some(SquareLog)),
        ("remainder", &[("m", 80)], Some(SquareLog)),
        ("threshold", &[("v", 10)], Some(SquareLog)),
        ("average-and-conquer", &[("m", 5)], Some(SquareLog)),
        ("parity-with-leader", &[], Some(SquareLog)),
        ("three-way", &[], Some(Polynomial)),
        ("majority", &[], Some(Exponential)),
        ("herman-ring", &[], Some(Constant)),
    ];
    for (name, params, expected) in rows {
        assert_eq!(bound_of(&request(&example_text(name), params)), expected, "{name}");
    }
}

#[test]
fn the_words_say_upper_bound_and_name_the_slow_rule() {
    let bounded = request(&example_text("majority"), &[]).speed_bound(&mut |_| {}).unwrap();
    assert!(bounded.summary.starts_with("Upper bound"));
    let phase = bounded.phase.unwrap();
    assert_eq!((phase.rules, phase.lines), (vec!["A, b → A, a".to_string()], vec![11]));
}

/// The slowest input's time at these sizes, over the bound's formula. `None` if that takes long to work out.
fn ratios(source: &str, bound: Bound, sizes: [u64; 3]) -> Option<[f64; 3]> {
    let found = timed(&with!(request(source, &[]), up_to: sizes[2], megabytes: Some(4))).found;
    let ratio = |agents: u64| {
        let (n, slowest) = (agents as f64, &found.iter().find(|it| it.0.agents == agents)?.0);
        let formula = match bound {
            NLogN => (n - 1.0) * n.ln(),
            Square => n * (n - 1.0),
            SquareLog => n * (n - 1.0) * n.ln(),
            Cube => n * n * (n - 1.0),
            // No rule of these tests has more than three agents.
            Polynomial => n * n * (n - 1.0) * (n - 2.0),
            _ => n.powf(2.0 * n),
        };
        Some(slowest.interactions? / formula)
    };
    Some([ratio(sizes[0])?, ratio(sizes[1])?, ratio(sizes[2])?])
}

/// Under a true bound the ratio falls or levels off. A missing logarithm adds nearly as much with each doubling.
fn keeps_growing([small, middle, large]: [f64; 3]) -> bool {
    large > 1.05 * middle && large - middle > 0.75 * (middle - small)
}

#[test]
fn the_gallery_s_times_grow_as_its_bounds_allow_and_faster_than_the_next_lower_ones() {
    let rows = [
        ("broadcast", None),
        ("leader-election", Some(NLogN)),
        ("flock", Some(NLogN)),
        ("tower", Some(NLogN)),
        ("logarithmic-flock", Some(NLogN)),
        ("off-by-one", Some(NLogN)),
        ("majority-five-states", Some(Square)),
        ("parity-with-leader", Some(Square)),
        ("remainder", Some(NLogN)),
        ("threshold", None),
        ("average-and-conquer", None),
        ("no-tie-break", Some(NLogN)),
        ("approximate-majority", None),
        ("three-way", Some(SquareLog)),
        ("majority", Some(Polynomial)),
    ];
    for (name, too_low) in rows {
        let smaller = [
            ("v = 3", "v = 2"),
            ("a in -v..v", "a in {-2, 1}"),
            ("c = 5 ", "c = 3 "),
            ("c = 100 ", "c = 3 "),
            ("m = 10 ", "m = 3 "),
        ];
        let source = smaller.iter().fold(example_text(name), |text, (old, new)| text.replace(old, new));
        let bound = bound_of(&request(&source, &[])).unwrap();
        let sizes = [[11, 23, 47], [7, 15, 31], [5, 11, 23], [3, 7, 15], [3, 6, 12], [2, 4, 8]];
        let (sizes, found) = sizes.into_iter().find_map(|it| Some((it, ratios(&source, bound, it)?))).expect(name);
        assert!(!keeps_growing(found), "{name}: {bound:?} {sizes:?} {found:?}");
        let lower = too_low.map(|lower| ratios(&source, lower, sizes).unwrap());
        assert!(lower.is_none_or(keeps_growing), "{name}: {too_low:?} {sizes:?} {lower:?}");
    }
}

#[test]
fn no_bound_of_a_random_protocol_is_outgrown() {
    let (mut compared, mut outgrown) = (std::collections::BTreeMap::new(), Vec::new());
    for seed in 0..setting("BOUNDS", 160) {
        let mut dice = Dice::new(seed);
        let source = as_text(&if seed % 4 == 0 { dice.mutant() } else { dice.random_protocol() });
        let Some(bound) = bound_of(&request(&source, &[])).filter(|bound| (NLogN..Exponential).contains(bound)) else {
            continue;
        };
        let Some(found) = ratios(&source, bound, [6, 12, 24]) else { continue };
        // Small sizes can mislead, so a suspect gets larger ones.
        let larger =
            || [[24, 48, 96], [16, 32, 64], [10, 20, 40]].into_iter().find_map(|it| ratios(&source, bound, it));
        if keeps_growing(found) && larger().is_none_or(keeps_growing) {
            outgrown.push(format!("{bound:?} {found:?} {:?}\n{source}", larger()));
        }
        *compared.entry(bound).or_insert(0) += 1;
    }
    println!("{compared:?}");
    assert!(outgrown.is_empty(), "{}", outgrown.join("\n"));
    assert!([NLogN, Square, SquareLog].iter().all(|bound| compared[bound] >= 5), "{compared:?}");
}

fn stored(name: &str, extension: &str) -> String {
    std::fs::read_to_string(format!("tests/stored/speed-{name}.v1.{extension}")).unwrap()
}

#[track_caller]
fn assert_refused(source: &str, certificate: &Value, because: &str) {
    let (valid, message) = check(&request(source, &[]), &certificate.to_string(), &[]);
    assert!(valid == Some(false) && message.contains(because), "{because}: {message}\n{source}\n{certificate}");
}

/// Each row puts one value into a good certificate, at a JSON pointer, and names the refusal.
#[track_caller]
fn assert_tamperings_refused(name: &str, rows: &[(&str, Value, &str)]) {
    for (pointer, value, because) in rows {
        let mut certificate: Value = serde_json::from_str(&stored(name, "certificate.json")).unwrap();
        *certificate.pointer_mut(pointer).unwrap() = value.clone();
        assert_refused(&stored(name, "flock"), &certificate, because);
    }
}

#[test]
fn stored_certificates_still_pass_also_with_reordered_states() {
    for name in ["cases", "sign", "leader"] {
        let source = stored(name, "flock").replace("states A, B, C, a, b", "states b, C, a, B, A");
        let (valid, message) = check(&request(&source, &[]), &stored(name, "certificate.json"), &[]);
        assert!(valid == Some(true) && message.contains("O(n^2 log n)"), "{name}: {message}");
    }
}

#[test]
fn a_tampered_certificate_is_refused() {
    assert_tamperings_refused(
        "cases",
        &[
            ("/version", json!(3), "version 3"),
            ("/bound", json!("n^2"), "only shown to take O(n^2 log n)"),
            ("/bound", json!("n"), "well-formed"),
            ("/states/0", json!("Z"), "Z"),
            ("/apart", json!([[0, 1]]), "An input has"),
            ("/apart", json!([[2]]), "never meet"),
            ("/apart", json!([[]]), "empty"),
            ("/apart", json!([[9]]), "does not exist"),
            ("/course/then", json!("stable"), "may not be stable"),
            ("/course/phases/0/ranking", json!([[0, 1], [3, -1]]), "negative"),
            ("/course/phases/0/ranking", json!([[9, 1]]), "state"),
            ("/course/phases/0/ranking", json!([[3, 1]]), "do not lower"),
            ("/course/phases/0/ranking", json!([[0, 2], [3, 1]]), "exponentially"),
            ("/course/phases/0", json!({"ranking": [[2, 1]], "parted": [[0, 2], [1, 2]]}), "has parted"),
            ("/course/phases/1/parted", json!([[0, 2], [9, 9]]), "does not exist"),
            ("/course/then/split/set/states", json!([1, 3]), "no trap or siphon"),
            ("/course/then/split/set", json!({"side": "siphon", "states": [3]}), "no trap or siphon"),
            ("/course/then/split/occupied/phases", json!([]), "may not be stable"),
            ("/course/then/split/empty/phases", json!([]), "may not be stable"),
        ],
    );
    assert_tamperings_refused(
        "sign",
        &[
            ("/course/then/sign/weights/0/1", json!(2), "changes a sum"),
            ("/course/then/sign/weights", json!([]), "only shown to take O(n^3)"),
            ("/course/then/sign/notPositive/phases", json!([]), "no trap or siphon"),
        ],
    );
    assert_tamperings_refused("leader", &[("/apart/0", json!([0, 2]), "An input has")]);

    let leader: Value = serde_json::from_str(&stored("leader", "certificate.json")).unwrap();
    assert_refused(&stored("leader", "flock").replace("leaders Even", "leaders Even, Even"), &leader, "An input has");
    let cases: Value = serde_json::from_str(&stored("cases", "certificate.json")).unwrap();
    assert_refused(&format!("{}b, a -> b, b", stored("cases", "flock")), &cases, "may not be stable");
}

/// Each protocol has one phase, which just misses the conditions of the bound below its own.
#[test]
fn a_phase_costs_what_its_rules_allow() {
    let rows = [
        ("a, a -> b, b; a, b -> b, b; a, c -> b, c", json!([[0, 1]]), json!([[0, 0], [0, 1], [0, 2]]), NLogN),
        ("a, b -> b, b; a, c -> b, c", json!([[0, 1]]), json!([[0, 1], [0, 2]]), NLogN),
        ("a, a -> b, b; a, b -> b, b", json!([[0, 1]]), json!([[0, 0], [0, 1]]), Square),
        ("a, b -> b, b", json!([[0, 1]]), json!([[0, 1]]), SquareLog),
        ("a, b -> c, c", json!([[0, 1]]), json!([[0, 1]]), SquareLog),
        ("a, b -> b, c", json!([[0, 2], [2, 1]]), json!([[0, 1]]), Cube),
        ("a, a, a -> b, b, b", json!([[0, 1]]), json!([[0, 0, 0]]), Polynomial),
    ];
    for (rules, ranking, parted, cost) in rows {
        let source = format!("states a, b, c; inputs a, b, c; true a; {rules}");
        let claiming = |bound: Bound| {
            let course = json!({"phases": [{"ranking": ranking, "parted": parted}], "then": "stable"});
            let (format, states) = ("flockproof-speed-certificate", ["a", "b", "c"]);
            json!({"format": format, "version": 1, "bound": bound, "states": states, "apart": [], "course": course})
        };
        assert_eq!(check(&request(&source, &[]), &claiming(cost).to_string(), &[]).0, Some(true), "{rules}");
        if cost > NLogN {
            assert_refused(&source, &claiming(NLogN), &format!("only shown to take {cost}."));
        }
    }
}

#[test]
fn one_output_for_good_is_stable_only_without_goals() {
    let restless = "states a, b, c; inputs a; a -> b; b -> c; c, c -> b, b";
    // Such a bound tells nothing, so the one that is looked for is on the time to silence.
    assert_eq!(bound_of(&request(restless, &[])), None);
    assert_eq!(bound_of(&request(&restless.replace("; c, c -> b, b", ""), &[])), Some(NLogN));
    let course = json!({"phases": [], "then": "stable"});
    let (format, states) = ("flockproof-speed-certificate", ["a", "b", "c"]);
    let at_once =
        json!({"format": format, "version": 1, "bound": "n log n", "states": states, "apart": [], "course": course});
    assert_eq!(check(&request(restless, &[]), &at_once.to_string(), &[]).0, Some(true));
    assert_refused(&format!("{restless}; eventually always a = 0"), &at_once, "may not be stable");
    assert_refused(&format!("{restless}; true c"), &at_once, "may not be stable");
}
