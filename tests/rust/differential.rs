//! The fast engine, the paper's engine, inference and exhaustive search, against each other.
//!
//! `PROTOCOLS=10000 cargo test differential -- --nocapture` runs it at length, and `FIRST_SEED` picks other protocols.

use crate::generate::Dice;
use crate::oracle::{confirm, smallest_failure};
use crate::support::{as_text, assert_z3_agrees, infer, input_of, read_with, request_for, setting, verify, with};
use flockproof::explore::{Allowance, Moves, Sweep, sweep};
use flockproof::model::Protocol;
use flockproof::syntax::Options;
use flockproof::{Check, Engine, Verdict, Verification};
use std::collections::BTreeMap;

/// The naive search goes this far, and the explorer, which that checks, further.
const NAIVE_UP_TO: u64 = 6;
const EXPLORED_UP_TO: u64 = 20;

/// Panics on a wrong verdict, and names the verdict.
fn judge(protocol: &Protocol, verification: &Verification, failure: Option<u64>) -> &'static str {
    match verification.verdict {
        Verdict::Verified => {
            assert_eq!(failure, None);
            let mut done = Sweep::default();
            sweep(&Moves::new(protocol), &mut done, EXPLORED_UP_TO, &mut Allowance::of_work(3_000_000), &mut |_, _| {});
            assert_eq!(done.counterexample, None);
            "verified"
        }
        Verdict::Refuted => {
            let found = verification.counterexample.as_ref().unwrap();
            confirm(protocol, found);
            let agents = protocol.population(&input_of(found));
            assert_eq!(failure, (agents <= NAIVE_UP_TO).then_some(agents));
            "refuted"
        }
        Verdict::Unknown => {
            assert_eq!(failure, None);
            "unknown"
        }
    }
}

fn compare(protocol: &Protocol, seed: u64) -> Vec<String> {
    let failure = smallest_failure(protocol, NAIVE_UP_TO);
    // Deciding the two properties makes the fast techniques run even where a small input has refuted the protocol.
    let fast = verify(&with!(request_for(protocol), ws3: failure.is_some() || seed % 4 < 2));
    let paper = verify(&with!(request_for(protocol), engine: Engine::Paper));
    fast.certificate.iter().for_each(|certificate| assert_z3_agrees(&request_for(protocol), certificate));
    let (by_fast, by_paper) = (judge(protocol, &fast, failure), judge(protocol, &paper, failure));
    assert!(by_paper != "verified" || by_fast == "verified", "the fast engine must prove all that the paper's does");
    for (own, reference) in [
        (fast.checks.layered_termination, paper.checks.layered_termination),
        (fast.checks.strong_consensus, paper.checks.strong_consensus),
    ] {
        assert!(
            own == reference || [own, reference].iter().any(|check| matches!(check, Check::Skipped | Check::Unknown)),
            "{own:?} against {reference:?}"
        );
    }
    let mut outcomes = vec![format!("fast {by_fast}, paper {by_paper}")];
    if failure.is_none() && protocol.predicate.is_none() && protocol.claims_consensus() {
        let found = infer(&request_for(protocol));
        let claimed =
            read_with(&as_text(protocol), &Options { predicate: found.predicate.clone(), ..Options::default() });
        let verdict = judge(&claimed, &found, smallest_failure(&claimed, NAIVE_UP_TO));
        outcomes
            .push(format!("infer {verdict}{}", if found.predicate.is_some() { "" } else { " without a predicate" }));
    }
    outcomes
}

#[test]
fn engines_agree_with_exhaustive_search() {
    let (first, mut tally) = (setting("FIRST_SEED", 0), BTreeMap::<String, u64>::new());
    for seed in first..first + setting("PROTOCOLS", 100) {
        let mut dice = Dice::new(seed);
        let protocol = if seed % 2 == 0 { dice.mutant() } else { dice.random_protocol() };
        let started = std::time::Instant::now();
        let outcomes = std::panic::catch_unwind(|| compare(&protocol, seed));
        if started.elapsed().as_secs() >= 10 {
            println!("seed {seed} took {:.0?}", started.elapsed());
        }
        for outcome in outcomes.unwrap_or_else(|_| panic!("seed {seed}:\n{}", as_text(&protocol))) {
            *tally.entry(outcome).or_default() += 1;
        }
        if seed % 250 == 249 {
            println!("up to seed {seed}: {tally:?}");
        }
    }
    println!("{tally:#?}");
    assert!(tally.contains_key("fast verified, paper verified") && tally.contains_key("fast refuted, paper refuted"));
}
