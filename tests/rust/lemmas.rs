//! `lemma` lines, and the next step that an unknown verdict asks for.

use crate::generate::Dice;
use crate::oracle::{confirm, smallest_failure};
use crate::support::{as_text, example_text, first_error, infer, read, request, setting, verify, with};
use flockproof::model::Protocol;
use flockproof::report::LemmaStatus::{self, *};
use flockproof::syntax::Format;
use flockproof::{Verdict, Verification};

const FEW: &str = "lemma input(sick) <= 2 -> q[3] = 0";
const MANY: &str = "lemma input(sick) >= 3 -> q[1] + q[2] >= 3 || q[2] + q[3] >= 2";

fn hard(lines: &[&str]) -> String {
    std::fs::read_to_string("tests/cases/hard.flock").unwrap() + &lines.join("\n")
}

fn statuses(verification: &Verification) -> Vec<LemmaStatus> {
    verification.lemmas.iter().map(|lemma| lemma.status).collect()
}

#[test]
fn lemmas_lead_from_unknown_to_verified() {
    for (lines, unwanted) in [(&[][..], "q[0] = 1, q[1] = 1, q[2] = 1"), (&[MANY], "q[3] = 3")] {
        let open = verify(&request(&hard(lines)));
        let next = open.next_step.unwrap();
        assert_eq!((open.verdict, next.is_reached), (Verdict::Unknown, Some(false)));
        assert!(next.question.contains(&format!("reaches {unwanted}. Why can it not occur?")), "{}", next.question);
    }
    let proved = verify(&request(&hard(&[MANY, FEW])));
    assert_eq!(
        (proved.verdict, statuses(&proved), &proved.next_step),
        (Verdict::Verified, vec![Proved, Proved], &None)
    );
    assert!(proved.proof.unwrap().text.contains("input(sick) ≤ 2 ⇒ q[3] = 0 holds throughout every run"));
    assert_eq!(infer(&request(&hard(&[MANY, FEW]))).verdict, Verdict::Verified);
}

#[test]
fn a_false_lemma_has_its_run_and_refutes_nothing() {
    let false_one = "lemma q[3] = 0 || q[2] >= 1";
    for (lines, verdict) in [(&[false_one][..], Verdict::Unknown), (&[false_one, MANY, FEW], Verdict::Verified)] {
        let found = verify(&request(&hard(lines)));
        assert_eq!((found.verdict, found.lemmas[0].status, &found.counterexample), (verdict, False, &None));
        assert!(found.warnings[0].starts_with("The lemma on line 11 is false"), "{:?}", found.warnings);
        confirm(
            &read(&hard(&[&false_one.replace("lemma", "always")])),
            found.lemmas[0].counterexample.as_ref().unwrap(),
        );
    }
}

#[test]
fn a_false_lemma_proves_nothing() {
    // The claim fails only beyond the first look, and would follow from each of these.
    let wrong = "states a, b; inputs a; always b = 0; 20 a -> 20 b";
    for lemma in ["lemma b = 0", "lemma a <= 19", "lemma 0 = 1", "lemma b = 0; lemma b = 0"] {
        let found = verify(&request(&format!("{wrong}; {lemma}")));
        assert_eq!(found.verdict, Verdict::Refuted);
        assert!(statuses(&found).iter().all(|&status| status == False), "{lemma}");
    }
}

#[test]
fn a_lemma_is_not_tried_once_the_protocol_is_refuted() {
    let found = verify(&request(&(example_text("no-tie-break") + "lemma A >= 0")));
    assert_eq!((found.verdict, statuses(&found), found.warnings.len()), (Verdict::Refuted, vec![Untried], 0));
}

/// The guard keeps the fault out of reach of all exploring, and of all witnesses that are tried.
const FAR: &str = "states a, b, c; inputs a; precondition a >= 5000000; a, a -> a, b; b, b -> c, b";

#[test]
fn an_unproved_lemma_comes_with_the_step_that_breaks_it() {
    let found = verify(&request(&format!("{FAR}; always a >= 1; lemma c <= 2000000")));
    assert_eq!((found.verdict, statuses(&found)), (Verdict::Verified, vec![Unproved]));
    let step = found.lemmas[0].step.as_ref().unwrap();
    assert_eq!(step.rule.pre, ["b", "b"]);
    assert!(step.before.contains(&("c".into(), 2_000_000)) && step.after.contains(&("c".into(), 2_000_001)));
}

#[test]
fn a_formula_that_held_on_all_that_was_explored_comes_with_the_step_that_breaks_it() {
    let source = "states a, b, c; inputs a; a, a -> a, b; b, b -> c, b; always c <= 2000000";
    let candidate = verify(&request(source)).next_step.unwrap().candidate.unwrap();
    assert_eq!(
        (&*candidate.formula, &candidate.step.rule.post[..]),
        ("c <= 2000000", &["c", "b"].map(String::from)[..])
    );
    assert!(candidate.summary.contains("is not inductive"));
}

#[test]
fn a_fault_that_needs_more_agents_than_the_witness_has_is_found() {
    for (first, second) in [(100, 200), (10, 200), (100, 1000), (30, 1000)] {
        let rules = format!("{first} a -> b, {} a; {second} b -> c, {} b", first - 1, second - 1);
        let found = verify(&request(&format!("states a, b, c; inputs a; always c = 0; {rules}")));
        assert_eq!(found.verdict, Verdict::Refuted, "{rules}");
    }
}

#[test]
fn a_loop_makes_one_lemma_of_all_its_rounds() {
    let ring = example_text("herman-ring");
    for (lemma, status) in
        [("token[i] + idle[i] = 1 for i in 0..n - 1", Proved), ("token[i] = 0 for i in 0..n - 1 if i > 3", False)]
    {
        let found = verify(&request(&format!("{ring}\nlemma {lemma}")));
        assert_eq!((statuses(&found), &*found.lemmas[0].formula), (vec![status], lemma));
    }
}

#[test]
fn old_files_keep_the_name() {
    for rules in [
        "lemma, a -> a, a",
        "lemma -> a",
        "lemma: a, a -> a, lemma",
        "LEMMA: a -> lemma",
        "let f(i) = a; lemma + f(1) -> 2 a",
    ] {
        let protocol = read(&format!("states a, lemma; inputs a, lemma; true a\n{rules}"));
        assert_eq!(protocol.rules.len(), 1, "{rules}");
    }
    for rules in ["lemma: a -> b", "let lemma(i) = a\nlemma(1) -> b", "param lemma = 2\nlemma * a -> 2 b"] {
        assert_eq!(read(&format!("states a, b; inputs a; true a\n{rules}")).rules.len(), 1, "{rules}");
    }
    let both = verify(&request("states a, lemma; inputs a; always a >= 0; a -> lemma; lemma lemma <= input(a)"));
    assert_eq!(statuses(&both), [Proved]);
}

#[test]
fn an_error_in_a_lemma_names_its_line() {
    for (lemma, message) in [
        ("lemma c >= 1", "`c`"),
        ("lemma", "Expected"),
        ("lemma always a >= 0", "leave out"),
        ("always a >= i for i in 0..1", "inside `all`"),
        ("lemma a * b >= 1", ""),
    ] {
        let (line, found) = first_error(&format!("states a, b\ninputs a\na -> b\n{lemma}"));
        assert!(line == 4 && found.contains(message), "{lemma}: {found}");
    }
}

#[test]
fn converting_keeps_lemmas_or_says_that_it_cannot() {
    let convert = |format| with!(request(&hard(&[MANY, FEW])), format).convert().unwrap();
    assert_eq!(statuses(&verify(&request(&convert(Format::Flock).text))), [Proved, Proved]);
    assert!(convert(Format::Peregrine).warnings.contains(&"This format cannot hold lemmas.".into()));
}

#[test]
fn an_answer_may_have_lemmas_which_cannot_weaken_its_exercise() {
    let answer = |lines: &str| {
        let mut request = request(&format!("states n, y; inputs no -> n, yes -> y; true y; {lines}"));
        request.read.exercise = Some("exercise \"News\"; inputs no, yes; predicate yes >= 1".into());
        verify(&request)
    };
    let right = answer("n, y -> y, y; lemma y >= input(yes); lemma n = 0");
    assert_eq!((right.verdict, statuses(&right)), (Verdict::Verified, vec![Proved, False]));
    assert_eq!(answer("lemma n = 0").verdict, Verdict::Refuted);
}

#[test]
fn lemmas_do_not_stand_in_the_way_of_a_proof_for_all_values() {
    let request = with!(request(&(example_text("flock") + "lemma q[c] >= 0")), all_params: Some(true));
    let found = verify(&request);
    assert!(found.verdict == Verdict::Verified && found.warnings[0].contains("neither uses nor checks"));
}

#[test]
fn drawn_lemmas_agree_with_exhaustive_search() {
    let mut tally = Vec::new();
    for seed in 0..setting("PROTOCOLS", 100) {
        let mut dice = Dice::new(seed);
        let drawn = dice.random_protocol();
        let bare = as_text(&Protocol { predicate: None, eventually: None, always: None, ..drawn.clone() });
        let names = ["p", "q", "input(x)"];
        let lemmas = [0; 3].map(|_| format!("{} || {}", dice.formula(&names, 1), dice.formula(&names[..2], 0)));
        let claim = if seed % 2 == 0 { as_text(&drawn) } else { format!("{bare}always {}\n", lemmas[2]) };
        let found = verify(&request(&format!("{claim}lemma {}", lemmas.join("\nlemma "))));

        let failure = smallest_failure(&read(&claim), 6);
        assert!(found.verdict == Verdict::Refuted || failure.is_none(), "{claim}{lemmas:?}");
        found.counterexample.iter().for_each(|run| confirm(&read(&claim), run));
        for (lemma, formula) in found.lemmas.iter().zip(&lemmas) {
            let alone = read(&format!("{bare}always {formula}"));
            assert!(lemma.status != Proved || smallest_failure(&alone, 6).is_none(), "{bare}{formula}");
            lemma.counterexample.iter().for_each(|run| confirm(&alone, run));
            tally.push(lemma.status);
        }
    }
    assert!([Proved, False].iter().all(|status| tally.iter().filter(|&it| it == status).count() >= 10), "{tally:?}");
}
