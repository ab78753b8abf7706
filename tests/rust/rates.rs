//! Rates and ordered pairs: how they are read, and the times that they give.

use crate::families::request;
use crate::oracle::fire;
use crate::simulation::{assert_fits, ends};
use crate::speed::{assert_close, exact};
use crate::support::{first_error, read, with, written_case};
use flockproof::model::Protocol;
use flockproof::simulate::Method;
use flockproof::syntax::{self, Options};
use std::collections::BTreeMap;

type Distribution = BTreeMap<Vec<u64>, f64>;

/// Mass action: the rate, times the ways to choose the reactants, over the volume for each reactant but one.
fn propensities(protocol: &Protocol, rates: &[f64], volume: f64, counts: &[u64]) -> Vec<f64> {
    let choose =
        |of: u64, take: u64| (0..take).map(|at| of.saturating_sub(at) as f64 / (at + 1) as f64).product::<f64>();
    let each = protocol.rules.iter().zip(rates).map(|(rule, rate)| {
        let ways: f64 = rule.pre.counts().map(|(state, take)| choose(counts[state.index()], take)).product();
        rate * ways / volume.powi(rule.pre.len() as i32 - 1)
    });
    each.collect()
}

/// The solution of the master equation, by uniformisation.
fn master_equation(protocol: &Protocol, rates: &[f64], volume: f64, start: Vec<u64>, time: f64) -> Distribution {
    const PACE: f64 = 200.0;
    let mut after_jumps = Distribution::from([(start, 1.0)]);
    let mut weight = (-PACE * time).exp();
    let mut mixed = Distribution::new();
    for jumps in 1..=(2.0 * PACE * time) as u32 {
        let mut next = Distribution::new();
        for (counts, chance) in &after_jumps {
            *mixed.entry(counts.clone()).or_default() += weight * chance;
            let shares: Vec<_> = propensities(protocol, rates, volume, counts).iter().map(|it| it / PACE).collect();
            let idle = 1.0 - shares.iter().sum::<f64>();
            assert!(idle >= 0.0);
            *next.entry(counts.clone()).or_default() += chance * idle;
            for (rule, share) in protocol.rules.iter().zip(shares).filter(|it| it.1 > 0.0) {
                *next.entry(fire(counts, rule).unwrap()).or_default() += chance * share;
            }
        }
        after_jumps = next;
        weight *= PACE * time / f64::from(jumps);
    }
    mixed
}

#[test]
fn each_method_follows_the_master_equation() {
    let rows = [
        ("a + b -> 2 b @ rate 4; b -> c @ rate 1.5", &[4.0, 1.5][..], None, [14, 4]),
        ("2 a <-> b + c @ rate 3, 0.5; b -> a @ rate 1", &[3.0, 0.5, 1.0], None, [9, 1]),
        (
            "volume 2.5; a + b -> 2 c @ rate 1; a + b -> 2 a @ rate 2e-1; c -> b @ rate 2",
            &[1.0, 0.2, 2.0],
            Some(2.5),
            [4, 3],
        ),
        ("2 a + b -> 3 b @ rate 9; b -> c @ rate .5; c + c -> a + a @ rate 2", &[9.0, 0.5, 2.0], None, [6, 2]),
    ];
    for (rules, rates, volume, input) in rows {
        let source = format!("states a, b, c; inputs a, b; {rules}");
        let protocol = read(&source);
        let volume = volume.unwrap_or((input[0] + input[1]) as f64);
        let exact = master_equation(&protocol, rates, volume, protocol.initial(&input).0, 0.75);
        for method in [None, Some(Method::Plain), Some(Method::Skipping), Some(Method::Batched)] {
            assert_fits(ends(&source, &input, 0.75, method, 6_000).into_iter(), &exact);
        }
    }
}

#[test]
fn a_rumour_that_bores_faster_than_it_spreads_dies_out() {
    let runs = with!(request(&written_case("rates"), &[]), input: Some("calm=99900,loud=100".into()));
    let bored = |seed| with!(runs.clone(), seed).simulate(&mut |_| {}).unwrap().simulation.last[2] as f64;
    assert_close((0..100).map(bored).sum::<f64>() / 100.0, 500.0, 0.1);
}

#[test]
fn exact_times_are_in_the_units_of_the_model() {
    let time = |rules: &str, input| exact(&format!("states a, b; inputs a, b; {rules}"), input).parallel_time.unwrap();
    assert_close(time("a -> b @ rate 4", "a=3"), (1.0 + 0.5 + 1.0 / 3.0) / 4.0, 1e-12);
    assert_close(time("a + b -> 2 b @ rate 2", "a=1,b=4"), 5.0 / 8.0, 1e-12);
    assert_close(time("2 a -> 2 b @ rate 2", "a=4"), 4.0 / 12.0 + 4.0 / 2.0, 1e-12);
    assert_close(time("volume 10; 2 a -> 2 b @ rate 2", "a=2"), 5.0, 1e-12);
    assert_close(time("volume 6.022e23; 2 a -> 2 b @ rate 1.5e21", "a=2"), 602.2 / 1.5, 1e-12);
    assert_close(time("a -> b @ rate 1.66e-21; b -> b @ rate 0.0016666666666666668", "a=1,b=1"), 1e21 / 1.66, 1e-12);
    let converted = request("states a, b; inputs a; volume 1/3; 2 a <-> 2 b @ rate 2, 0; a -> b @ rate 1e-2", &[]);
    let text = converted.convert().unwrap().text;
    assert_eq!(exact(&text, "a=5").parallel_time, exact(&converted.source, "a=5").parallel_time, "{text}");
}

#[test]
fn rates_do_not_mix_with_probabilities() {
    for (rules, part) in [
        ("a -> b @ rate 2\nb -> a @ 0.5", "rate"),
        ("a -> b @ 0.5\nb -> a @ rate 2", "rate"),
        ("a -> b @ rate 2\nb -> a", "rate"),
        ("a -> b @ rate 2\nb -> a @ rate -1", "below 0"),
        ("a -> b @ rate 2\nvolume 0", "volume"),
    ] {
        let (line, message) = first_error(&format!("states a, b; inputs a\n{rules}"));
        assert!(line >= 2 && message.contains(part), "{rules}: {message}");
    }
}

#[test]
fn an_ordered_pair_meets_half_as_often() {
    let warnings = |text: &str| {
        Vec::from_iter(syntax::read(text, &Options::default()).diagnostics.into_iter().map(|it| it.message))
    };
    let ordered = written_case("ordered");
    let unordered = ordered.replace("ordered\n", "");
    assert_eq!(exact(&ordered, "on=1,off=1").interactions, Some(2.0));
    assert_eq!(exact(&unordered, "on=1,off=1").interactions, Some(1.0));
    assert_eq!(warnings(&ordered), [""; 0]);

    let halves = written_case("both-halves");
    assert_eq!(exact(&halves, "on=1,off=1").interactions, Some(2.0));
    assert_eq!(exact(&halves.replace(" @ 1/2", "; ordered"), "on=1,off=1").interactions, Some(1.0));
    for text in [unordered, halves] {
        assert!(warnings(&text).iter().any(|warning| warning.contains("`ordered`")), "{text}");
    }
}
