//! The simulator's distribution, against the exact Markov chain and against its own plain method.

use crate::oracle::fire;
use crate::support::{example_text, read, with};
use flockproof::Request;
use flockproof::model::{Multiset, Protocol, State};
use flockproof::simulate::{Method, Random, Scheduler, Simulator, csv, scaled};
use flockproof::syntax;
use std::collections::BTreeMap;

type Distribution<T> = BTreeMap<T, f64>;

/// Pearson's test, with rare outcomes pooled. The bound is five deviations out, and the seeds are fixed.
#[track_caller]
pub fn assert_fits<T: Ord + std::fmt::Debug>(samples: impl Iterator<Item = T>, exact: &Distribution<T>) {
    let mut seen = Distribution::new();
    samples.for_each(|sample| *seen.entry(sample).or_default() += 1.0);
    assert!(seen.keys().all(|outcome| exact.contains_key(outcome)), "an impossible outcome in {seen:?}");
    let total: f64 = seen.values().sum();
    let mut cells = vec![(0.0, 0.0)];
    for (outcome, chance) in exact {
        if cells.last().unwrap().0 >= 20.0 {
            cells.push((0.0, 0.0));
        }
        let cell = cells.last_mut().unwrap();
        *cell = (cell.0 + chance * total, cell.1 + seen.get(outcome).unwrap_or(&0.0));
    }
    let statistic: f64 = cells.iter().map(|(expected, seen)| (seen - expected).powi(2) / expected.max(5.0)).sum();
    let freedom = cells.len() as f64;
    assert!(freedom > 2.0 && statistic < freedom + 5.0 * (2.0 * freedom).sqrt(), "{statistic} with {freedom} cells");
}

/// One interaction, by listing every ordered choice of agents. Each rule has a chance of firing when its agents meet.
fn step(protocol: &Protocol, fires: &[f64], before: &Distribution<Vec<u64>>) -> Distribution<Vec<u64>> {
    let sizes: std::collections::BTreeSet<_> = protocol.rules.iter().map(|rule| rule.pre.len()).collect();
    let mut after = Distribution::new();
    for (counts, chance) in before {
        for &size in &sizes {
            let mut draws = vec![(Vec::<State>::new(), chance / sizes.len() as f64)];
            for drawn in 0..size as u64 {
                let extend = |(agents, chance): &(Vec<State>, f64), state: State| {
                    let left = counts[state.index()] - agents.iter().filter(|&&agent| agent == state).count() as u64;
                    (left > 0).then(|| {
                        (
                            [&agents[..], &[state]].concat(),
                            chance * left as f64 / (counts.iter().sum::<u64>() - drawn) as f64,
                        )
                    })
                };
                draws = draws
                    .iter()
                    .flat_map(|draw| protocol.state_ids().filter_map(move |state| extend(draw, state)))
                    .collect();
            }
            for (agents, chance) in draws {
                let agents = Multiset::from(agents);
                let mut idle = 1.0;
                for (rule, fires) in protocol.rules.iter().zip(fires).filter(|(rule, _)| rule.pre == agents) {
                    *after.entry(fire(counts, rule).unwrap()).or_default() += chance * fires;
                    idle -= fires;
                }
                if idle > 1e-9 {
                    *after.entry(counts.clone()).or_default() += chance * idle;
                }
            }
        }
    }
    after
}

pub fn ends(source: &str, input: &[u64], time: f64, method: Option<Method>, runs: u64) -> Vec<Vec<u64>> {
    let protocol = read(source);
    let chances = syntax::read_with_chances(source, &Default::default()).1;
    let scheduler = Scheduler::with_chances(&protocol, &chances);
    let end = |run| {
        let mut simulator = Simulator::new(&scheduler, protocol.initial(input), 7, run);
        simulator.forced = method;
        simulator.run(time, &mut |_| {});
        simulator.configuration.0
    };
    (0..runs).map(end).collect()
}

#[test]
fn each_method_follows_the_exact_chain() {
    let all = [None, Some(Method::Plain), Some(Method::Skipping), Some(Method::Batched)];
    let three_choices = "states a, b, c; inputs a, b; a, a -> a, b; a, a -> b, c; a, a -> c, c; b, c -> a, a";
    let mixed_sizes = "states a, b, c; inputs a, b; a -> b; b, b -> a, c; a, b, b -> c, c, a";
    let stated = "states a, b, c; inputs a, b; a, b -> a, a @ 0.1; a, b -> b, c; a, b -> c, c; b, c -> a, a @ 1/3";
    let stated_mixed = "states a, b, c; inputs a, b; a -> b @ 0.2; b, b -> a, c @ 0.7; b, b -> c, c @ 0.1";
    let approximate = example_text("approximate-majority");
    let majority = example_text("majority");
    let third = 1.0 / 3.0;
    let rows = [
        (&*approximate, &[0.5, 0.5, 1.0, 1.0][..], [4, 3], &all[..]),
        (&approximate, &[0.5, 0.5, 1.0, 1.0], [22, 18], &all),
        (&majority, &[1.0; 4], [2, 1], &all),
        (three_choices, &[third, third, third, 1.0], [9, 1], &all),
        (mixed_sizes, &[1.0; 3], [3, 4], &all[..3]),
        (stated, &[0.1, 0.45, 0.45, third], [4, 3], &all),
        (stated, &[0.1, 0.45, 0.45, third], [20, 16], &all),
        (stated_mixed, &[0.2, 0.7, 0.1], [3, 4], &all[..3]),
    ];
    for (source, fires, input, methods) in rows {
        let protocol = read(source);
        let start = Distribution::from([(protocol.initial(&input).0, 1.0)]);
        let exact = (0..2 * (input[0] + input[1])).fold(start, |before, _| step(&protocol, fires, &before));
        for &method in methods {
            assert_fits(ends(source, &input, 2.0, method, 10_000).into_iter(), &exact);
        }
    }
}

#[test]
fn fast_methods_match_the_plain_one_on_larger_populations() {
    let source = example_text("approximate-majority");
    let sample =
        |method| ends(&source, &[2_600, 2_400], 3.0, method, 1_000).iter().map(|counts| counts[0]).collect::<Vec<_>>();
    let plain = sample(Some(Method::Plain));
    for method in [None, Some(Method::Skipping), Some(Method::Batched)] {
        let other = sample(method);
        let below = |values: &[u64], bound: u64| values.iter().filter(|&&value| value <= bound).count();
        // Kolmogorov and Smirnov's distance. 87 of 1,000 is the 0.1 % level.
        let distance = plain.iter().map(|&bound| below(&plain, bound).abs_diff(below(&other, bound))).max();
        assert!(distance < Some(87), "{method:?}: {distance:?}");
    }
}

#[test]
fn the_samplers_are_exact_for_huge_populations_too() {
    for (total, good, draws) in [
        (20, 9, 8),
        (1_000, 700, 600),
        (1_000_000, 333_333, 600),
        (1_000_000_000, 400_000_000, 20_000),
        (10u64.pow(15), 10u64.pow(12), 30_000),
    ] {
        // From one value to the next by the ratio of their chances.
        let least = draws - u64::min(draws, total - good);
        let ratio = |k: u64| {
            ((good - k) as f64 / (k + 1) as f64 * (draws - k) as f64 / (total - good + k + 1 - draws) as f64).ln()
        };
        let logs: Vec<f64> = [0.0]
            .into_iter()
            .chain((least..draws.min(good)).scan(0.0, |sum, k| Some((*sum += ratio(k), *sum).1)))
            .collect();
        let peak = logs.iter().copied().fold(f64::MIN, f64::max);
        let mass: f64 = logs.iter().map(|log| (log - peak).exp()).sum();
        let exact = (least..).zip(logs.iter().map(|log| (log - peak).exp() / mass)).collect();
        let mut random = Random::new(1, 0, total);
        assert_fits((0..100_000).map(|_| random.hypergeometric(total, good, draws)), &exact);
    }
    for agents in [11u64, 200, 1_000_000_000] {
        let n = agents as f64;
        let mut free = 1.0;
        let mut exact = Distribution::new();
        for k in 1..=(agents / 2).min(200_000) {
            let left = n - 2.0 * k as f64;
            let next = free * (left * (left - 1.0)).max(0.0) / (n * (n - 1.0));
            exact.insert(k, free - next);
            free = next;
        }
        let mut random = Random::new(2, 0, agents);
        assert_fits((0..100_000).map(|_| random.collision_free(agents)), &exact);
    }
}

#[test]
fn a_seed_gives_one_run_with_or_without_a_trace() {
    let request =
        with!(Request::new(example_text("approximate-majority")), input: Some("A=5100,B=4900".into()), time: Some(5.0));
    let last = |seed, trace| with!(request.clone(), seed, trace).simulate(&mut |_| {}).unwrap().simulation.last;
    assert_eq!(last(1, false), last(1, true));
    assert_ne!(last(1, false), last(2, false));
}

#[test]
fn statistics_match_the_known_time_of_an_epidemic() {
    let request =
        with!(Request::new(example_text("broadcast")), input: Some("aware=1,unaware=99".into()), runs: Some(4_000));
    let summary = &request.simulate(&mut |_| {}).unwrap().simulation.summaries[0];
    let expected: f64 = 0.99 * (1..100).map(|k| 1.0 / f64::from(k)).sum::<f64>();
    assert!(
        summary.ended_true == 4_000 && summary.silent == 4_000 && (summary.mean_time.unwrap() - expected).abs() < 0.06,
        "{summary:?}"
    );
}

#[test]
fn inputs_scale_and_names_stay_text() {
    assert_eq!(scaled(&[51, 49, 0], 10), [5, 5, 0]);
    assert_eq!(scaled(&[1, 1, 1], 1_000_000_000_000_000).iter().sum::<u64>(), 1_000_000_000_000_000);
    assert!(csv(&["=1+\"1\""], &[]).starts_with("agents,\"input =1+\"\"1\"\"\",runs"));
}

fn runs(source: &str, input: &str, sizes: &[u64], until_stable: bool) -> flockproof::Runs {
    let request =
        with!(Request::new(source), input: Some(input.into()), sizes: sizes.into(), runs: Some(20), until_stable);
    request.simulate(&mut |_| {}).unwrap()
}

#[test]
fn a_run_counts_only_for_what_is_certain() {
    // True, false, no consensus, goal met, goal missed, cut off.
    let rows = [
        (example_text("majority"), "A=60,B=50", 5),
        (example_text("majority"), "A=50,B=60", 0),
        (example_text("restless-majority"), "A=50,B=60", 0),
        (example_text("no-tie-break"), "A=1,B=1", 2),
        (example_text("never-settles"), "off=2", 2),
        (example_text("leader-election"), "L=20", 3),
        ("states L, F; inputs L; eventually always L = 1; L, L -> F, F".into(), "L=4", 4),
        ("states L, F; inputs L; always F <= 1; L, L <-> F, F".into(), "L=2", 4),
        ("states a, b, c; inputs a; eventually always a <= 1; a, a -> b, b; b <-> c".into(), "a=6", 3),
    ];
    for (source, input, ending) in rows {
        for until_stable in [false, true] {
            assert_eq!(runs(&source, input, &[], until_stable).endings[0].counts()[ending], 20, "{input} in {source}");
        }
    }
    let restless = |until_stable| {
        runs(&example_text("restless-majority"), "A=5,B=9", &[], until_stable).simulation.outcome.unwrap()
    };
    assert!(
        restless(true).time < 200.0
            && restless(false).time == 1000.0
            && restless(true).settled == restless(false).settled
    );
}

#[test]
fn a_goal_is_timed_and_has_no_output() {
    let request = with!(Request::new(example_text("leader-election")), input: Some("L=10".into()), runs: Some(4_000));
    let summary = &request.simulate(&mut |_| {}).unwrap().simulation.summaries[0];
    assert_eq!((summary.ended_true, summary.ended_false, summary.no_consensus), (0, 0, 0));
    assert!((summary.mean_time.unwrap() - 8.1).abs() < 0.3, "(n - 1)^2 interactions are expected: {summary:?}");
}

#[test]
fn scaling_keeps_the_side_of_the_predicate() {
    let inputs = |name: &str, input: &str, sizes: &[u64]| {
        let simulation = runs(&example_text(name), input, sizes, true).simulation;
        (simulation.summaries.into_iter().map(|summary| summary.input).collect::<Vec<_>>(), simulation.warnings.len())
    };
    assert_eq!(inputs("majority", "A=6,B=5", &[10]), (vec![vec![6, 4]], 0));
    assert_eq!(inputs("majority", "A=5,B=5", &[11]), (vec![vec![5, 6]], 0));
    assert_eq!(inputs("approximate-majority", "A=5,B=6", &[10]), (vec![vec![4, 6]], 0));
    assert_eq!(inputs("flock", "healthy=6,sick=3", &[1000]), (vec![vec![996, 4]], 0));
    assert_eq!(inputs("flock", "healthy=95,sick=5", &[10, 4]), (vec![vec![5, 5], vec![4, 0]], 1));
}
