//! Proofs as mathematics: short, in the file's own terms, and true of real runs.

use crate::generate::Dice;
use crate::oracle::{fire, inputs, reachable};
use crate::support::{as_text, example_text, read, setting, with, with_z3};
use flockproof::Request;
use flockproof::model::{Protocol, State};
use flockproof::report::{Behaviour, Gauge, Markup, Proof};
use flockproof::syntax::{self, Options};

fn proof(source: &str) -> Option<Proof> {
    with_z3(|z3| with!(Request::new(source), explain: true).verify(z3, &mut |_| {})).unwrap().proof
}

#[track_caller]
fn assert_says(source: &str, parts: &[&str]) {
    let text = proof(source).unwrap().text;
    parts.iter().for_each(|part| assert!(text.contains(part), "{part} is not in\n{text}"));
}

fn citations(parts: &[Markup]) -> Vec<usize> {
    let cited = |part: &Markup| match part {
        Markup::Lemma(number) => vec![*number],
        Markup::Strong(inner) | Markup::Linked(.., inner) => citations(inner),
        _ => Vec::new(),
    };
    parts.iter().flat_map(cited).collect()
}

/// Each lemma has a reason, cites only earlier ones, and is cited.
#[track_caller]
fn assert_hangs_together(proof: &Proof) {
    let mut cited: Vec<_> = proof.conclusion.iter().flat_map(|it| citations(&it.parts)).collect();
    for (number, lemma) in (1..).zip(&proof.lemmas) {
        let own: Vec<_> = lemma.reason.iter().flat_map(|it| citations(&it.parts)).collect();
        assert!(!lemma.reason.is_empty() && own.iter().all(|other| (1..number).contains(other)), "{}", proof.text);
        cited.extend(own);
    }
    cited.sort();
    cited.dedup();
    assert_eq!(cited, Vec::from_iter(1..=proof.lemmas.len()), "{}", proof.text);
}

#[test]
fn the_gallerys_proofs_fit_on_a_page() {
    for name in ["majority", "flock", "remainder", "threshold", "leader-election", "restless-majority"] {
        let proof = proof(&example_text(name)).unwrap();
        assert_hangs_together(&proof);
        assert!(proof.lemmas.len() <= 5 && proof.text.chars().count() < 2_500, "{}", proof.text);
    }
}

#[test]
fn a_family_is_written_by_its_index_and_like_cases_are_one() {
    let flock = example_text("flock").replace("c = 5", "c = 12");
    assert_says(
        &flock,
        &[
            "∑(i = 0..11) i·q[i] never changes",
            "One agent in q[i] with 1 ≤ i ≤ 11,",
            "sick = i.",
            "raises the count of q[12]",
        ],
    );
    assert_says(
        &example_text("remainder"),
        &["∑(n = 0..9) n·#n never changes modulo 10", "{n} with n ≠ 1", "∑(k = 0..9) k·x[k] ≡ n (mod 10)"],
    );
    assert_says(
        &example_text("threshold"),
        &["∑(l, n, o) n·#(l, n, o) never changes", "the rules of line 14 other than"],
    );
    assert_says(
        &example_text("tower").replace("c = 5", "c = 29"),
        &["raises ∑(i = 0..29) i·q[i]", "For each i from 2 to 28"],
    );
    assert_says(&example_text("leader-minion"), &["(role = contender, value ≥ 3)"]);
}

#[test]
fn rules_are_cited_by_name_and_cases_stand_apart() {
    assert_says(
        "states L, F; inputs L; eventually always L = 1; duel: L, L -> L, F",
        &["The rule duel lowers the count of L"],
    );
    let text = proof(&example_text("restless-majority")).unwrap().text;
    let [first, second] =
        ["Lemma 3. In a fair run, if the predicate is true", "Lemma 4. In a fair run, if the predicate is false"];
    assert!(
        text[text.find(first).unwrap()..text.find(second).unwrap()].contains("no agent is then left in A"),
        "{text}"
    );
}

fn assert_behaves(protocol: &Protocol, gauge: &Gauge, input: &[u64]) {
    let value = |counts: &[u64]| {
        gauge.weights.iter().map(|&(state, by)| i64::from(by) * counts[state.index()] as i64).sum::<i64>()
    };
    let is_over = |counts: &[u64]| gauge.until.iter().any(|state: &State| counts[state.index()] > 0);
    for before in reachable(protocol, &protocol.initial(input).0) {
        for after in
            protocol.rules.iter().filter_map(|rule| fire(&before, rule)).filter(|it| !is_over(it) && !is_over(&before))
        {
            let [old, new] = [value(&before), value(&after)];
            let is_kept = match gauge.behaviour {
                Behaviour::Steady => (old - new).checked_rem(gauge.modulus.into()).unwrap_or(old - new) == 0,
                Behaviour::StaysOccupied => old == 0 || new > 0,
                Behaviour::StaysEmpty => old > 0 || new == 0,
                _ => true,
            };
            assert!(is_kept, "{gauge:?} from {before:?} to {after:?} in\n{}", as_text(protocol));
        }
    }
}

/// Each rule of a ranking moves the first of its bars that it changes, and in the right direction.
fn assert_bars_move(protocol: &Protocol, gauges: &[Gauge]) {
    for levels in gauges.chunk_by(|one, next| one.rules == next.rules) {
        for rule in levels[0].rules.iter().map(|&id| protocol.rule(id)) {
            let gain = |gauge: &Gauge| {
                let weigh = |side: &[State]| -> i64 {
                    side.iter()
                        .flat_map(|state| gauge.weights.iter().find(|it| it.0 == *state))
                        .map(|it| i64::from(it.1))
                        .sum()
                };
                (weigh(&rule.post) - weigh(&rule.pre)) * if gauge.behaviour == Behaviour::Rises { 1 } else { -1 }
            };
            assert!(
                levels.iter().map(gain).find(|&gain| gain != 0).is_none_or(|gain| gain > 0),
                "{}",
                as_text(protocol)
            );
        }
    }
}

#[test]
fn the_lemmas_of_random_protocols_hang_together_and_hold_of_real_runs() {
    let mut gauges = 0;
    for seed in 0..setting("PROTOCOLS", 120) {
        let mut dice = Dice::new(seed);
        let protocol = if seed % 2 == 0 { dice.mutant() } else { dice.random_protocol() };
        let Some(proof) = proof(&as_text(&protocol)) else { continue };
        assert_hangs_together(&proof);
        proof.lemmas.iter().for_each(|lemma| assert_bars_move(&read(&as_text(&protocol)), &lemma.gauges));
        // After dead rules or within a case, a lemma speaks only of some inputs.
        let facts =
            proof.lemmas.iter().filter(|it| it.topic == flockproof::Topic::Facts && protocol.precondition.is_none());
        for gauge in facts.filter(|_| !proof.text.contains("For inputs where")).flat_map(|lemma| &lemma.gauges) {
            inputs(protocol.inputs.len(), 5).iter().for_each(|input| assert_behaves(&protocol, gauge, input));
            gauges += 1;
        }
    }
    assert!(gauges > 10, "{gauges}");
}

/// Each input that falls silent must fit a case that can occur: all that the case says of the input holds.
#[test]
fn what_a_case_deduces_holds_of_real_runs() {
    for name in ["broadcast", "majority", "majority-five-states", "three-way", "logarithmic-flock"] {
        let source = example_text(name).replace("c = 100", "c = 6");
        let protocol = read(&source);
        let text = proof(&source).unwrap().text;
        let cases: Vec<_> =
            text[text.find("Conclusion.").unwrap()..].lines().filter(|it| it.contains("All say")).collect();
        let holds = |formula: &str, input: &[u64]| {
            let options = Options { predicate: Some(formula.into()), ..Options::default() };
            // A formula with the index of its case holds for some value of that.
            syntax::read(&source, &options).protocol.is_none_or(|it| it.predicate.unwrap().holds(input) == Ok(true))
        };
        for input in (2..=8).flat_map(|agents| inputs(protocol.inputs.len(), agents)) {
            let says = format!("All say {}", protocol.predicate.as_ref().unwrap().holds(&input).unwrap());
            let fits = |case: &&&str| {
                case.split("the input has ").skip(1).all(|it| holds(it.split(". ").next().unwrap(), &input))
            };
            assert!(cases.iter().filter(fits).any(|case| case.contains(&says)), "{input:?} in\n{text}");
        }
    }
}

#[test]
fn a_conclusion_names_all_that_it_rests_on() {
    let without_ties = example_text("no-tie-break").replace("predicate B >= A", "precondition A != B\npredicate B > A");
    assert_says(
        &without_ties,
        &[
            "B - A = 0. With the precondition, no run",
            "B - A ≤ 0. So the predicate is false",
            "B - A ≥ 0. With the precondition, the",
        ],
    );
    assert_says(&example_text("restless-majority"), &["A = 0. As there are at least two agents, no such input"]);
    let halving = "states x, y, z\ninputs x\neventually always y = input(x) / 2\nx, x -> y, z";
    assert_says(halving, &["In terms of the input, it starts at", "that the goal holds"]);
}
