//! The checker refuses each kind of bad proof.

use crate::support::{self, assert_refused, example_text, request, verify, with, with_z3};
use flockproof::smt::{Solver, SolverError};
use flockproof::{Engine, Verdict};
use serde_json::{Value, json};

/// Certificates of format version 1, as they were first written.
fn stored(name: &str) -> Value {
    serde_json::from_str(&std::fs::read_to_string(format!("tests/stored/{name}.v1.certificate.json")).unwrap()).unwrap()
}

fn stored_protocol(name: &str) -> String {
    std::fs::read_to_string(format!("tests/stored/{name}.v1.flock")).unwrap()
}

fn check(source: &str, certificate: &Value) -> Result<(), String> {
    support::check(&request(source), &certificate.to_string())
}

/// Each test puts one value into a good certificate, at a JSON pointer, and names the refusal.
macro_rules! tamperings {
    ($($test:ident: $name:literal, $pointer:literal = $value:tt => $because:literal;)*) => {$(
        #[test]
        fn $test() {
            let mut certificate = stored($name);
            *certificate.pointer_mut($pointer).unwrap() = json!($value);
            assert_refused(check(&stored_protocol($name), &certificate), $because);
        }
    )*};
}

tamperings! {
    another_format: "majority", "/format" = "other" => "Its format";
    a_later_version: "majority", "/version" = 5 => "version 5";
    a_wrong_type: "majority", "/evidence" = 7 => "well-formed";
    an_unknown_state: "majority", "/states/0" = "Z" => "is not in the protocol";
    a_repeated_state: "majority", "/states/0" = "B" => "is repeated";
    a_changed_rule: "majority", "/rules/0/post" = [2, 2] => "not a rule of the protocol";
    rules_left_out: "majority", "/rules" = [] => "does not cover";
    a_reachable_state_called_unreachable: "majority", "/unreachable" = [2] => "calls unreachable";
    an_input_called_unreachable: "majority", "/unreachable" = [0] => "calls unreachable";
    no_argument_on_endings: "majority", "/endings" = "unclaimed" => "says nothing";
    no_layers: "majority", "/endings/layers" = [] => "in no layer";
    a_rule_in_two_layers: "majority", "/endings/layers/1/rules" = [2, 3, 3] => "twice";
    a_rule_that_does_not_exist: "majority", "/endings/layers/1/rules" = [2, 3, 9] => "does not exist";
    a_ranking_that_does_not_fall: "majority", "/endings/layers/0/ranking" = [] => "does not lower";
    a_weight_given_twice: "majority", "/endings/layers/0/ranking" = [[0, 1], [0, 2]] => "not ascending";
    a_ranking_that_would_fall_if_sums_wrapped: "majority", "/endings/layers/0/ranking" = [[2, 9223372036854775807i64], [3, 9223372036854775807i64]] => "does not lower";
    layers_in_the_wrong_order: "majority", "/endings/layers" =
        [{"rules": [2, 3], "ranking": [[2, 1]]}, {"rules": [0, 1], "ranking": [[0, 2], [3, 1]]}] => "earlier layer";
    an_obligation_left_out: "majority", "/evidence" = [] => "there are 2";
    facts_left_out: "majority", "/evidence/0/facts" = [] => "do not rule out";
    a_false_invariant: "majority", "/evidence/0/facts/0/law" = {"invariant": {"weights": [[0, 1]], "modulus": 0}} => "invariant";
    a_false_congruence: "majority", "/evidence/0/facts/0/law" = {"invariant": {"weights": [[0, 1]], "modulus": 2}} => "invariant";
    a_negative_modulus: "majority", "/evidence/0/facts/0/law" = {"invariant": {"weights": [], "modulus": (-1)}} => "negative";
    a_false_trap: "majority", "/evidence/0/facts/0/law" = {"closed": {"side": "trap", "states": [0]}} => "calls a trap";
    a_false_siphon: "majority", "/evidence/0/facts/0/law" = {"closed": {"side": "siphon", "states": [2]}} => "calls a siphon";
    a_false_condition: "majority", "/evidence/0/facts/0/given" = [{"side": "trap", "states": [3]}] => "calls a trap";
    a_state_that_does_not_exist: "majority", "/evidence/0/facts/0/given" = [{"side": "trap", "states": [9]}] => "does not exist";
    cuts_without_flow: "majority", "/evidence/0/cuts" = [{"side": "trap", "states": [0]}] => "no flow";
    an_origin_left_out: "flock", "/evidence/1/origins" = [] => "do not rule out";
    an_origin_of_other_states: "flock", "/evidence/1/origins/0/states" = [] => "invariant";
    a_negative_floor: "flock", "/evidence/1/origins/0/floors" = [[[0, (-1)]]] => "negative weight";
    no_stages: "restless-majority", "/endings/stages" = [] => "empty";
    a_stage_ended_early: "restless-majority", "/endings/stages" = [{"backward": [], "step": "end", "next": []}] => "obligations";
    a_case_left_out: "restless-majority", "/endings/stages/0/next" = [1] => "number of successors";
    a_loop_of_stages: "restless-majority", "/endings/stages/0/next" = [0, 1] => "later stages";
    two_cases_in_one_stage: "restless-majority", "/endings/stages/0/next" = [1, 1] => "later stages";
    a_backward_step_from_nowhere: "restless-majority", "/endings/stages/0/backward" = [[0, [2]]] => "does not forbid";
    a_split_on_no_trap: "restless-majority", "/endings/stages/0/step" = {"splitOnSet": {"side": "trap", "states": [3]}} => "no trap or siphon";
    a_ranking_that_a_live_rule_raises: "restless-majority", "/endings/stages/1/step" = {"ranking": [[2, 1]]} => "raises";
    a_sequence_that_does_not_fall: "restless-majority", "/endings/stages/1/step" =
        {"layer": {"sequences": [[6, 7]], "ranking": [[3, 1]]}} => "does not lower";
    an_empty_sequence: "restless-majority", "/endings/stages/1/step" = {"layer": {"sequences": [[]], "ranking": []}} => "does not lower";
}

/// Stage graphs that would "prove" the blinker well-specified, if their obligations went unchecked.
#[test]
fn a_live_rule_called_dead() {
    let source = "states a, b; inputs a; true b; precondition a %=_2 0; a, a <-> b, b";
    let nothing = json!({"precision": "integerFlow", "facts": [], "origins": [], "cuts": [], "lastStep": false});
    let rows = [
        (json!({"disabled": [0, 1]}), "said to be disabled"),
        (json!({"layer": {"sequences": [[0]], "ranking": [[0, 1]]}}), "finished layer"),
    ];
    for (step, because) in rows {
        let stages = json!([{"backward": [], "step": step, "next": [1]}, {"backward": [], "step": "end", "next": []}]);
        let certificate = json!({
            "format": "flockproof-certificate", "version": 1, "claim": "", "states": ["a", "b"], "unreachable": [],
            "rules": [{"pre": [0, 0], "post": [1, 1]}, {"pre": [1, 1], "post": [0, 0]}],
            "endings": {"stages": stages}, "evidence": [nothing, nothing],
        });
        assert_refused(check(source, &certificate), because);
    }
}

#[test]
fn stored_certificates_still_pass() {
    for name in ["majority", "flock", "restless-majority"] {
        assert_eq!(check(&stored_protocol(name), &stored(name)), Ok(()));
    }
}

#[test]
fn the_order_of_states_and_rules_does_not_matter() {
    let text = "states b, a, B, A; inputs B, A; true b, B; predicate A <= B; a, b -> b, b; B, a -> b, B; A, b -> A, a; A, B -> a, b";
    assert_eq!(check(text, &stored("majority")), Ok(()));
}

#[test]
fn a_good_certificate_does_not_prove_a_broken_protocol() {
    let rows = [
        ("b, a -> b, b", "", "not a rule"),
        ("b, a -> b, b", "b, a -> b, b; b, b -> a, a", "does not cover"),
        ("B >= A", "B > A", "do not rule out"),
        ("true B, b", "true B", "do not rule out"),
        ("inputs A, B", "inputs A -> B, B -> A", "do not rule out"),
        ("inputs A, B", "inputs A, B; leaders A", "do not rule out"),
        ("inputs A, B", "inputs A, B; always a = 0", "obligations"),
    ];
    for (old, new, because) in rows {
        assert_refused(check(&stored_protocol("majority").replace(old, new), &stored("majority")), because);
    }
}

#[test]
fn a_proof_about_one_input_is_none_about_another() {
    let text =
        "states a, b; inputs x -> a, y -> b; eventually always b = input(x) + input(y); always a <= input(x); a -> b";
    let certificate = serde_json::from_str(&verify(&request(text)).certificate.unwrap()).unwrap();
    assert_eq!(check(&text.replace("states a, b", "states b, a"), &certificate), Ok(()));
    for (old, new) in [("a <= input(x)", "a <= input(y)"), (" + input(y)", "")] {
        assert_refused(check(&text.replace(old, new), &certificate), "do not rule out");
    }
}

#[test]
fn flow_proofs_need_their_cuts() {
    let source = example_text("majority");
    let proved = verify(&with!(request(&source), engine: Engine::Paper));
    let mut certificate: Value = serde_json::from_str(&proved.certificate.unwrap()).unwrap();
    certificate["evidence"].as_array_mut().unwrap().iter_mut().for_each(|evidence| evidence["cuts"] = json!([]));
    assert_refused(check(&source, &certificate), "do not rule out");
}

#[test]
fn an_error_from_z3_voids_its_answer() {
    struct Garbling<'a>(&'a mut dyn Solver);
    impl Solver for Garbling<'_> {
        fn run(&mut self, commands: &str) -> Result<String, SolverError> {
            self.0.run(&commands.replace("(check-sat)", "(assert undeclared)(assert false)(check-sat)"))
        }
    }
    let by_z3 = crate::support::with!(request(&example_text("majority")), engine: flockproof::Engine::Paper);
    let verification = with_z3(|z3| by_z3.verify(&mut Garbling(z3), &mut |_| {}));
    assert_eq!(verification.unwrap().verdict, Verdict::Unknown);
}
