//! Exact expected times, against closed forms, exact fractions and the simulator.

use crate::families::request;
use crate::generate::Dice;
use crate::oracle::fire;
use crate::support::{as_text, example_text, read, with};
use flockproof::model::{Condition, Formula, Multiset, Protocol, State};
use flockproof::speed::Expectation;
use flockproof::{ExpectedTimes, Request};
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};
use std::collections::{BTreeMap, BTreeSet};

type Counts = Vec<u64>;

pub fn timed(request: &Request) -> ExpectedTimes {
    request.expected_times(&mut |_, _| {}).unwrap()
}

#[track_caller]
pub fn exact(source: &str, input: &str) -> Expectation {
    timed(&with!(request(source, &[]), input: Some(input.into()))).found.remove(0).0
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, within: f64) {
    assert!((found - expected).abs() <= within * expected, "{found} is not {expected}");
}

#[test]
fn closed_forms_are_met() {
    for agents in [2u32, 3, 10, 2_000] {
        let others = f64::from(agents - 1);
        let harmonic = (1..agents).map(|k| 1.0 / f64::from(k)).sum::<f64>();
        let election = exact(&example_text("leader-election"), &format!("L={agents}"));
        assert_close(election.interactions.unwrap(), others * others, 1e-12);
        assert_close(election.parallel_time.unwrap(), others * others / f64::from(agents), 1e-12);
        assert_eq!(election.probabilities.goal_met, Some(1.0));

        let epidemic = exact(&example_text("broadcast"), &format!("aware=1,unaware={}", agents - 1));
        assert_close(epidemic.interactions.unwrap(), others * harmonic, 1e-12);
    }
}

#[test]
fn a_biased_walk_is_lost_as_often_as_the_gambler_s_ruin_says() {
    let walk = "states A, B; inputs A, B; true A; A, B -> A, A @ 0.6; A, B -> B, B @ 0.2";
    let lost = exact(walk, "A=200,B=100").probabilities.ends_false;
    assert_close(lost, (3f64.powi(-200) - 3f64.powi(-300)) / (1.0 - 3f64.powi(-300)), 1e-9);
    assert!(exact(walk, "A=900,B=100").has_tiny_probability);
}

/// After the cancelling, the one A and the passive agents are a birth-and-death chain on the number of `a`.
fn log10_of_majority_after_cancelling(agents: u64) -> f64 {
    let n = agents as f64;
    let mut log_step = f64::NEG_INFINITY;
    let mut log_total = f64::NEG_INFINITY;
    let log_sum = |a: f64, b: f64| a.max(b) + (1.0 + 10f64.powf(a.min(b) - a.max(b))).log10();
    for small_a in 0..agents - 1 {
        let a = small_a as f64;
        let b = (agents - 1 - small_a) as f64;
        let pairs = n * (n - 1.0) / 2.0;
        log_step = log_sum(0.0, (a * b / pairs).log10() + log_step) - (b / pairs).log10();
        log_total = log_sum(log_total, log_step);
    }
    log_total
}

#[test]
fn huge_times_keep_their_digits_and_past_floats_that_is_said() {
    let majority = example_text("majority");
    assert_close(exact(&majority, "A=6,B=5").interactions.unwrap(), 6.9e6, 0.01);
    let huge = exact(&majority, "A=31,B=30").interactions.unwrap();
    assert_close(huge, 1.19e82, 0.001);
    assert_close(huge, 10f64.powf(log10_of_majority_after_cancelling(61)), 1e-9);

    let (past, words) = timed(&with!(request(&majority, &[]), input: Some("A=101,B=100".into()))).found.remove(0);
    assert_eq!((past.interactions, past.parallel_time), (None, None));
    assert_close(past.log10_interactions.unwrap(), log10_of_majority_after_cancelling(201), 1e-9);
    assert!(words.contains("past the range of floats"), "{words}");
}

/// One interaction, by listing every ordered choice of agents.
fn successors(protocol: &Protocol, counts: &Counts) -> BTreeMap<Counts, BigRational> {
    let ratio = |above: u64, below: u64| BigRational::new(above.into(), below.into());
    let sizes: BTreeSet<_> = protocol.rules.iter().map(|rule| rule.pre.len()).collect();
    let agents = counts.iter().sum::<u64>();
    let mut after = BTreeMap::new();
    for &size in sizes.iter().filter(|&&size| size as u64 <= agents) {
        let mut draws = vec![(Vec::<State>::new(), ratio(1, sizes.len() as u64))];
        for drawn in 0..size as u64 {
            let extend = |(taken, chance): &(Vec<State>, BigRational), state: State| {
                let left = counts[state.index()] - taken.iter().filter(|&&agent| agent == state).count() as u64;
                (left > 0).then(|| ([&taken[..], &[state]].concat(), chance * ratio(left, agents - drawn)))
            };
            draws =
                draws.iter().flat_map(|it| protocol.state_ids().filter_map(move |state| extend(it, state))).collect();
        }
        for (taken, chance) in draws {
            let taken = Multiset::from(taken);
            let rules: Vec<_> = protocol.rules.iter().filter(|rule| rule.pre == taken).collect();
            for rule in &rules {
                *after.entry(fire(counts, rule).unwrap()).or_insert_with(BigRational::zero) +=
                    &chance / ratio(rules.len() as u64, 1);
            }
        }
    }
    after
}

/// The interactions, and the chances of true, false and no consensus, by Gauss and Jordan's method on exact fractions.
fn by_fractions(protocol: &Protocol, input: &[u64]) -> Option<[f64; 4]> {
    let mut nodes = vec![protocol.initial(input).0];
    let mut steps = Vec::<Vec<(usize, BigRational)>>::new();
    while steps.len() < nodes.len() {
        let after = successors(protocol, &nodes[steps.len()]);
        let new: Vec<_> = after.keys().filter(|next| !nodes.contains(next)).cloned().collect();
        nodes.extend(new);
        let position = |next: &Counts| nodes.iter().position(|known| known == next).unwrap();
        steps.push(after.iter().map(|(next, chance)| (position(next), chance.clone())).collect());
    }
    let count = Some(nodes.len()).filter(|&count| count <= 40)?;

    let future = |start: usize| {
        let mut seen = BTreeSet::from([start]);
        let mut waiting = vec![start];
        while let Some(at) = waiting.pop() {
            waiting.extend(steps[at].iter().map(|step| step.0).filter(|&next| seen.insert(next)));
        }
        seen
    };
    let futures: Vec<_> = (0..count).map(future).collect();
    let says =
        |at: usize, output| protocol.state_ids().any(|it| nodes[at][it.index()] > 0 && protocol.output(it) == output);
    let ending = |at: usize| match [true, false].map(|output| futures[at].iter().any(|&later| says(later, output))) {
        [true, false] => Some(1),
        [false, true] => Some(2),
        _ => futures[at].iter().all(|&later| futures[later].contains(&at)).then_some(3),
    };

    let mut rows = vec![vec![BigRational::zero(); count + 4]; count];
    for (at, row) in rows.iter_mut().enumerate() {
        row[count + ending(at).unwrap_or(0)] = BigRational::one();
        match ending(at) {
            Some(_) => row[at] = BigRational::one(),
            None => steps[at].iter().for_each(|(next, chance)| {
                row[at] += chance;
                row[*next] -= chance;
            }),
        }
    }
    for at in (0..count).rev() {
        let pivot: Vec<_> = rows[at].iter().map(|entry| entry / &rows[at][at]).collect();
        for row in rows.iter_mut().filter(|row| !row[at].is_zero()) {
            let factor = row[at].clone();
            row.iter_mut().zip(&pivot).for_each(|(entry, by)| *entry -= &factor * by);
        }
        rows[at] = pivot;
    }
    Some([0, 1, 2, 3].map(|column| rows[0][count + column].to_f64().unwrap()))
}

#[test]
fn random_protocols_agree_with_exact_fractions() {
    let mut compared = 0;
    let mut uncertain = 0;
    for seed in 0..400 {
        let mut dice = Dice::new(seed);
        let drawn = if seed % 3 == 0 { dice.mutant() } else { dice.random_protocol() };
        // With a predicate, the time is that to a stable output even where all states have the same.
        let predicate = Condition::new(Formula::Constant(true)).ok();
        let protocol = Protocol { predicate, always: None, eventually: None, ..drawn };
        let input: Vec<_> = protocol.inputs.iter().map(|_| 2 + dice.below(3) as u64).collect();
        let Some(expected) = by_fractions(&protocol, &input) else { continue };

        let counts = protocol.inputs.iter().zip(&input).map(|(symbol, count)| format!("{}={count}", symbol.name));
        let found = exact(&as_text(&protocol), &counts.collect::<Vec<_>>().join(","));
        let chances = found.probabilities;
        let found = [found.interactions.unwrap(), chances.ends_true, chances.ends_false, chances.no_consensus];
        let is_close = found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() <= 1e-10 * expected);
        assert!(is_close, "{found:?} is not {expected:?} for {input:?} in\n{}", as_text(&protocol));
        compared += 1;
        uncertain += usize::from(!expected[1..].contains(&1.0));
    }
    assert!(compared > 300 && uncertain > 15, "{compared}, of which {uncertain} have several endings");
}

#[test]
fn the_simulator_agrees() {
    let weighted = "states A, B, U; inputs A, B; true A; A, B -> U, U @ 0.5; A, U -> A, A; B, U -> B, B @ 1/4";
    for source in [&example_text("approximate-majority"), weighted] {
        let found = exact(source, "A=7,B=9");
        let runs = with!(request(source, &[]), input: Some("A=7,B=9".into()), runs: Some(8_000));
        let summary = &runs.simulate(&mut |_| {}).unwrap().simulation.summaries[0];
        assert!((summary.ended_true as f64 / 8_000.0 - found.probabilities.ends_true).abs() < 0.02, "{summary:?}");
        assert_close(summary.mean_time.unwrap(), found.parallel_time.unwrap(), 0.05);
    }
}

#[test]
fn goals_are_met_or_missed() {
    let chances = |source: &str, input| exact(source, input).probabilities;
    let coin = "states L, F; inputs L; eventually always L = 1; L, L -> L, F @ 1/4; L, L -> F, F";
    assert_close(chances(coin, "L=2").goal_met.unwrap(), 0.25, 1e-12);
    assert_close(chances(coin, "L=2").goal_missed.unwrap(), 0.75, 1e-12);
    assert_eq!(chances(coin, "L=2").ends_false, 0.0);

    // The formula holds again in the end, but the run has broken it on the way.
    let unsafe_step = "states a, b, c; inputs a; always b = 0; a, a -> b, b @ 0.1; a, a -> c, c; b -> c";
    assert_close(chances(unsafe_step, "a=2").goal_missed.unwrap(), 0.1, 1e-12);
    let restless = "states a, b, c; inputs a; eventually always a = 0; a -> b; b <-> c";
    assert_close(exact(restless, "a=2").interactions.unwrap(), 3.0, 1e-12);
}

#[test]
fn the_slowest_input_of_each_size_is_found() {
    let halving = "states x, y, z; inputs x, y; eventually always z >= input(x) / 2; x, x -> z, y; x, y -> z, x @ 0.1";
    for source in [&example_text("majority"), &example_text("approximate-majority"), halving] {
        let found = timed(&with!(request(source, &[]), up_to: 7)).found;
        let protocol = read(source);
        assert_eq!(found.iter().map(|it| it.0.agents).collect::<Vec<_>>(), [2, 3, 4, 5, 6, 7]);
        for (slowest, _) in found {
            let admitted =
                crate::oracle::inputs(2, slowest.agents).into_iter().filter(|it| protocol.admits(it) == Ok(true));
            let [first, second] = [0, 1].map(|at| &protocol.inputs[at].name);
            let times = admitted.map(|it| exact(source, &format!("{first}={},{second}={}", it[0], it[1])).interactions);
            assert_close(slowest.interactions.unwrap(), times.flatten().fold(0.0, f64::max), 1e-12);
        }
    }
}

#[test]
fn what_does_not_fit_into_the_memory_is_refused_and_earlier_sizes_are_kept() {
    let small = with!(request(&example_text("majority"), &[]), megabytes: Some(1));
    let refused = timed(&with!(small.clone(), input: Some("A=600,B=500".into())));
    assert!(refused.found.is_empty() && refused.stopped.unwrap().starts_with("1100 agents are too many"));
    let partial = timed(&with!(small, up_to: 1_000));
    assert!(partial.found.len() > 10 && partial.stopped.unwrap().contains("1 MB"));
}
