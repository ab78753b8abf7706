//! `always eventually`: its verdicts against a naive search, and its certificates.

use crate::families::for_all;
use crate::generate::Dice;
use crate::oracle::{fire, inputs, is_correct_on, reachable};
use crate::support::{as_text, assert_refused, check, input_of, read, request, setting, verify, written_case};
use flockproof::Verdict;
use flockproof::model::{Condition, Protocol};
use serde_json::{Value, json};
use std::collections::BTreeMap;

const NAIVE_UP_TO: u64 = 7;

fn can_meet(protocol: &Protocol, goal: &Condition, input: &[u64], from: &Vec<u64>) -> bool {
    reachable(protocol, from).iter().any(|counts| goal.holds(&[counts, input].concat()).unwrap())
}

fn recurs(protocol: &Protocol, goal: &Condition, input: &[u64]) -> bool {
    reachable(protocol, &protocol.initial(input).0).iter().all(|counts| can_meet(protocol, goal, input, counts))
}

#[test]
fn verdicts_agree_with_exhaustive_search() {
    let mut tally = BTreeMap::<String, u64>::new();
    let first = setting("FIRST_SEED", 0);
    for seed in first..first + setting("PROTOCOLS", 80) {
        let mut dice = Dice::new(seed);
        let mut rest = dice.awkward_protocol();
        let names: Vec<_> = rest.states.iter().map(|it| flockproof::syntax::print::name(&it.name)).collect();
        let names: Vec<_> = names.iter().map(String::as_str).collect();
        let formulas: Vec<_> = (0..dice.pick(&[1, 1, 1, 2]))
            .map(|_| match dice.below(3) {
                0 => dice.formula(&names, 1),
                _ => format!("{} {}", dice.pick(&names), dice.pick(&["= 0", ">= 1", "<= 1", "%=_2 0"])),
            })
            .collect();
        // The goals are read as `always` formulas, and the rest of the claim from a text without them.
        let bare = as_text(&Protocol { predicate: None, always: None, eventually: None, ..rest.clone() });
        let goals: Vec<_> = formulas.iter().map(|it| read(&format!("{bare}\nalways {it}")).always.unwrap()).collect();
        if seed % 3 > 0 || rest.predicate.is_none() && rest.claims_consensus() {
            rest = read(&format!("{bare}\nalways true"));
        }
        let lines: Vec<_> = formulas.iter().map(|formula| format!("always eventually {formula}")).collect();
        let text = format!("{}\n{}", as_text(&rest).replace("always true\n", ""), lines.join("\n"));

        let is_right = |input: &[u64]| is_correct_on(&rest, input) && goals.iter().all(|it| recurs(&rest, it, input));
        let found = verify(&request(&text));
        if let Some(failing) = &found.counterexample {
            let input = input_of(failing);
            assert!(rest.admits(&input).unwrap() && !is_right(&input), "seed {seed}:\n{text}");
            let end = failing.runs[0].iter().fold(rest.initial(&input).0, |at, &id| fire(&at, rest.rule(id)).unwrap());
            let is_shown = !is_correct_on(&rest, &input) || goals.iter().any(|it| !can_meet(&rest, it, &input, &end));
            assert!(is_shown, "seed {seed}:\n{text}");
        } else {
            let leaders = rest.leaders.len() as u64;
            let all = (2..=NAIVE_UP_TO).chain([13]).flat_map(|agents| inputs(rest.inputs.len(), agents - leaders));
            let is_small = |input: &Vec<u64>| rest.population(input) <= NAIVE_UP_TO || rest.states.len() <= 3;
            let wrong = all.filter(is_small).find(|input| rest.admits(input).unwrap() && !is_right(input));
            assert_eq!(wrong, None, "seed {seed}:\n{text}");
        }
        *tally.entry(format!("{:?}", found.verdict)).or_default() += 1;
    }
    println!("{tally:?}");
    assert!(
        tally["Verified"] > 5 && tally["Refuted"] > 5 && tally.get("Unknown") < Some(&tally["Verified"]),
        "{tally:?}"
    );
}

#[test]
fn a_lock_never_starves_unless_it_is_not_given_back() {
    let lock = written_case("recurring");
    assert_eq!(verify(&request(&lock)).verdict, Verdict::Verified);
    let stuck = verify(&request(&lock.replace("busy, taken -> idle, free", "busy, taken -> idle, taken")));
    assert_eq!(stuck.counterexample.unwrap().ends, [[("idle".to_string(), 1), ("taken".into(), 1)]]);
    assert!(stuck.summary.contains("busy = 1 can never hold"), "{}", stuck.summary);

    // A run that rests in the formula meets it again and again.
    let resting = lock.replace("busy, taken -> idle, free", "");
    assert_eq!(verify(&request(&resting)).verdict, Verdict::Verified);
}

#[test]
fn a_clock_ticks_for_all_lengths() {
    let clock = "param k = 3 in 2..; states hand[i] for i in 0..k - 1; states other; inputs other; leaders hand[0]
        hand[i], other -> hand[(i + 1) mod k], other for i in 0..k - 1";
    for (goal, verdict) in [("hand[i] = 1 for i in 0..k - 1", Verdict::Verified), ("hand[1] = 2", Verdict::Refuted)] {
        let text = format!("{clock}\nalways eventually {goal}");
        assert_eq!(verify(&crate::families::request(&text, &[("k", 7)])).verdict, verdict, "{goal}");
    }
    let late = format!(
        "{}\nalways eventually hand[0] = 1",
        clock.replace("(i + 1) mod k", "if i = 40 then i else (i + 1) mod k")
    );
    assert_ne!(for_all(&request(&late), &[]).unwrap().verdict, Verdict::Verified);
}

#[test]
fn a_tampered_certificate_is_refused() {
    let stored = |extension| std::fs::read_to_string(format!("tests/stored/recurring.v3.{extension}")).unwrap();
    let source = stored("flock");
    let good: Value = serde_json::from_str(&stored("certificate.json")).unwrap();
    assert_eq!(check(&request(&source), &good.to_string()), Ok(()));
    let lemma = good["lemmas"][0].clone();
    for (pointer, value, because) in [
        ("/lemmas", json!([]), "how runs end"),
        ("/lemmas", json!([lemma, lemma]), "that the protocol lacks"),
        ("/lemmas/0/recurs/sequences", json!([]), "do not rule out"),
        ("/lemmas/0/recurs/sequences", json!([[]]), "do not rule out"),
        ("/lemmas/0/recurs/sequences", json!([[1]]), "do not rule out"),
        ("/lemmas/0/recurs/sequences", json!([[9]]), "does not exist"),
        ("/lemmas/0/recurs/argument/endings", json!("unclaimed"), "how runs end"),
    ] {
        let mut certificate = good.clone();
        *certificate.pointer_mut(pointer).unwrap() = value;
        assert_refused(check(&request(&source), &certificate.to_string()), because);
    }
    for (old, new, because) in [
        ("busy = 1", "busy = 2", "do not rule out"),
        ("busy = 1", "busy = 1; always eventually busy = 2", "how runs end"),
        ("busy = 1", "busy = 1; eventually always busy = 1", "how runs end"),
        ("always eventually", "eventually always", "that the protocol lacks"),
        ("leaders free", "leaders taken", "do not rule out"),
    ] {
        assert_refused(check(&request(&source.replace(old, new)), &good.to_string()), because);
    }
}
