//! The proof rules of version 4 of the certificate: against tampering, and against exhaustive search.

use crate::generate::Dice;
use crate::oracle::smallest_failure;
use crate::support::{
    as_text, assert_claims_refused, assert_tamperings_refused, check, read, request, setting, stored, verify,
};
use flockproof::Verdict;
use flockproof::explore::{Allowance, Moves, Sweep, sweep};
use flockproof::model::{Rule, State};
use serde_json::{Value, json};

#[test]
fn idle_agents() {
    assert_tamperings_refused(
        "idle.v4",
        &[
            ("/lemmas/0/idle/states", json!([]), "agents that are not idle"),
            ("/lemmas/0/idle/states", json!([0, 14]), "may break"),
            ("/lemmas/0/idle/states", json!([0, 13]), "may break"),
            ("/lemmas/0/idle/states", json!([0, 99]), "does not exist"),
            ("/lemmas", json!([]), "do not rule out"),
        ],
    );
    assert_claims_refused(
        "idle.v4",
        &[
            ("= 2^(2^n)", "= 2^(2^n) + 1", "may break"),
            ("= 2^(2^n)", "= 2^(2^n) && o <= 1000", "may break"),
            ("= 2^(2^n)", "= 2^(2^n) && input(x) <= 1000", "may break"),
            ("always F[n] = 0 || B[1, n] = 2^(2^n)", "eventually always F[n] = 0", "may break"),
            ("inputs x -> o", "inputs x -> o, y -> B[1, n]", "agents that are not idle"),
        ],
    );
}

#[test]
fn a_lemma_with_an_argument_of_its_own() {
    assert_tamperings_refused(
        "holds.v4",
        &[
            ("/lemmas/0/holds/test", json!({"any": []}), "may break"),
            ("/lemmas/0/holds/test", json!({"all": []}), "do not rule out"),
            ("/lemmas/0/holds/test/any/1/all/0/atLeast/bound", json!(5), "may break"),
            ("/lemmas/0/holds/argument/lemmas", json!([]), "do not rule out"),
        ],
    );
    assert_claims_refused("holds.v4", &[(">= 4", ">= 5", "do not rule out")]);

    // The certificate states the lemma itself, so the line may go.
    let without = stored("holds.v4", "flock").replace("lemma", "# lemma");
    assert_eq!(check(&request(&without), &stored("holds.v4", "certificate.json")), Ok(()));
}

#[test]
fn an_invariant_that_names_the_input() {
    let atom = |field: &str| format!("/lemmas/0/invariant/test/any/0/atLeast/{field}");
    assert_tamperings_refused(
        "input.v4",
        &[
            (&atom("bound"), json!(4), "breaks an invariant"),
            (&atom("inputs"), json!([["healthy", 1]]), "breaks an invariant"),
            (&atom("inputs"), json!([["ill", 1]]), "not one of the protocol"),
        ],
    );
}

#[test]
fn cases_of_a_test() {
    let not_a = json!({"not": {"atLeast": {"weights": [[0, 1]], "bound": 1}}});
    assert_tamperings_refused(
        "split.v4",
        &[
            ("/splitOn/atLeast/weights", json!([[1, 1]]), "do not rule out"),
            ("/splitOn/atLeast/bound", json!(0), "do not rule out"),
            ("/splitOn", not_a, "do not rule out"),
            ("/splitOn", json!(null), "has none"),
        ],
    );
    assert_claims_refused("split.v4", &[("A >= 1 ||", "A >= 2 ||", "do not rule out")]);
}

/// A leader in one of three places moves agents between three other states.
fn with_a_leader(dice: &mut Dice, claim: &str) -> String {
    let mut lines = vec!["states o, a, b, L0, L1, L2; inputs x -> o, y -> a; leaders L0".to_string(), claim.into()];
    lines.extend((dice.below(3) > 0).then(|| format!("precondition y {} {}", dice.pick(&["=", "<="]), dice.below(3))));
    for _ in 0..2 + dice.below(4) {
        let [from, to] = [0; 2].map(|_| dice.below(3));
        let [taken, given] = [0; 2].map(|_| dice.pick(&["o", "a", "b"]));
        lines.push(format!("L{from}, {taken} {} L{to}, {given}", dice.pick(&["->", "<->"])));
    }
    lines.join("\n")
}

/// A certificate that rests on its lemma alone.
fn resting_on(source: &str, lemma: Value) -> String {
    let protocol = read(source);
    let states: Vec<_> = protocol.states.iter().map(|state| &state.name).collect();
    let rules: Vec<_> = protocol.rules.iter().map(|rule| json!({"pre": rule.pre, "post": rule.post})).collect();
    let head = json!({"format": "flockproof-certificate", "version": 4, "claim": "", "states": states, "rules": rules});
    let mut certificate = json!({"lemmas": [lemma], "endings": "unclaimed", "evidence": [no_facts()]});
    certificate.as_object_mut().unwrap().extend(head.as_object().unwrap().clone());
    certificate.to_string()
}

fn no_facts() -> Value {
    json!({"precision": "integerCounts", "facts": [], "origins": [], "cuts": [], "lastStep": false})
}

#[test]
fn the_checker_accepts_idle_agents_only_where_exhaustive_search_finds_no_fault() {
    let mut tally = [0; 2];
    for seed in 0..setting("PROTOCOLS", 300) {
        let mut dice = Dice::new(seed);
        let claim = format!("always {}", dice.formula(&["b", "L1", "L2", "input(y)"], 1));
        let source = with_a_leader(&mut dice, &claim);
        // Where `a` or `b` can fill up, they must be idle too, or the exploration would run into the checker's limit.
        let is_bounded = verify(&request(&source.replace(&claim, "always a + b <= 9"))).verdict == Verdict::Verified;
        let idle = if is_bounded && source.contains("precondition") { &[0][..] } else { &[0, 1, 2] };
        let lemma = json!({"idle": {"states": idle, "agents": if idle.len() == 1 { 2 - dice.below(4) / 3 } else { 0 }, "evidence": no_facts()}});
        let is_accepted = check(&request(&source), &resting_on(&source, lemma)).is_ok();
        assert!(!is_accepted || smallest_failure(&read(&source), 7).is_none(), "{source}");
        tally[usize::from(is_accepted)] += 1;
    }
    assert!(tally.iter().all(|&count| count >= 10), "{tally:?}");
}

/// A leader counts agents of two kinds as it recolours them, with one rule changed. That often needs guessed lemmas.
#[test]
fn verdicts_on_counting_leaders_agree_with_exhaustive_search() {
    let counting = std::fs::read_to_string("tests/cases/papers/one-bit-counting.flock").unwrap();
    let mut proofs = String::new();
    for seed in 0..setting("PROTOCOLS", 40) {
        let mut dice = Dice::new(seed);
        let mut protocol = read(&counting.replace("m = 4", "m = 3"));
        let at = dice.below(protocol.rules.len());
        let (left, mut right) = (protocol.rules[at].left.clone(), protocol.rules[at].right.clone());
        right[0] = State(2 + dice.below(protocol.states.len() - 2) as u32);
        protocol.rules[at] = Rule::new(left, right);
        // Past the first look, only the proof rules stand between a fault and "verified".
        let source = as_text(&protocol) + dice.pick(&["", "precondition zero + one >= 13 || zero + one <= 1"]);

        let verification = verify(&request(&source));
        let mut done = Sweep::default();
        sweep(&Moves::new(&read(&source)), &mut done, 20, &mut Allowance::of_work(u64::MAX), &mut |_, _| {});
        assert_eq!(verification.verdict == Verdict::Refuted, done.counterexample.is_some(), "{source}");
        proofs += &verification.certificate.unwrap_or_default();
    }
    assert!(proofs.matches("\"invariant\":{\"test\"").count() >= 4);
}

#[test]
fn an_inequality_is_found_for_all_places_of_a_leader_at_once() {
    let source = std::fs::read_to_string("tests/cases/papers/one-bit-counting.flock").unwrap();
    let proof = verify(&request(&source)).proof.unwrap().text;
    for bit in ["mark[0] ≥ ∑(i, j) i·B[i, j] holds", "mark[1] ≥ ∑(i, j) j·B[i, j] holds"] {
        assert!(proof.contains(bit), "{proof}");
    }
}

#[test]
fn a_fault_that_needs_many_idle_agents_is_no_proof() {
    let source = stored("idle.v4", "flock");
    for wrong in ["B[1, n] = 4 && input(x) <= 500", "B[1, n] = 4 && o <= 500"] {
        // A run with so many agents may be out of the search's reach, so "unknown" is a sound answer too.
        assert_ne!(verify(&request(&source.replace("B[1, n] = 2^(2^n)", wrong))).verdict, Verdict::Verified, "{wrong}");
    }
}

#[test]
fn a_silent_end_that_is_always_within_reach_is_enough() {
    let rules = "a, a, b -> b, a, b; b, a -> b, b; b, a, a -> a, a, a; b, b, b -> b, a, a";
    let source = format!("states a, b; inputs a, b; precondition a > b; eventually always a >= b; {rules}");
    assert_eq!(verify(&request(&source)).verdict, Verdict::Verified);
    assert_eq!(verify(&request(&source.replace("a > b", "a >= b"))).verdict, Verdict::Refuted);
}
