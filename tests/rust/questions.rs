//! The time until a formula holds, the time to silence, and traces.

use crate::families::request;
use crate::speed::{assert_close, exact, timed};
use crate::support::{with, written_case};
use flockproof::model::Measure;
use flockproof::{Request, Runs};
use std::collections::BTreeMap;

const VOTERS: &str = "states red, blue; inputs red, blue; red, blue -> red, red; red, blue -> blue, blue";

fn asking(source: &str, input: &str, until: &str) -> Request {
    with!(request(source, &[]), input: Some(input.into()), until: (!until.is_empty()).then(|| until.into()))
}

fn simulated(request: Request, runs: u32) -> Runs {
    with!(request, runs: Some(runs), time: Some(1e6)).simulate(&mut |_| {}).unwrap()
}

#[test]
fn the_time_until_a_formula_holds_meets_closed_forms() {
    let until = |source: &str, input, formula| timed(&asking(source, input, formula)).found.remove(0).0;
    let epidemic = until(&written_case("until"), "ill=1,well=3", "ill >= 3");
    assert_close(epidemic.interactions.unwrap(), 3.5, 1e-12);
    assert_eq!(epidemic.probability, Some(1.0));
    // A fair walk from 2 gets to 5 before 0 with the chance 2/5.
    assert_close(until(VOTERS, "red=2,blue=6", "red >= 5").probability.unwrap(), 0.4, 1e-12);
    assert_eq!(until(VOTERS, "red=2,blue=6", "red = input(red)").interactions, Some(0.0));
    let never = until(VOTERS, "red=2,blue=6", "red > 8");
    assert_eq!((never.probability, never.interactions), (Some(0.0), None));
}

#[test]
fn simulated_times_and_chances_agree_with_the_exact_ones() {
    let rows = [
        (VOTERS.into(), "red=3,blue=9", "red = 7"),
        (VOTERS.into(), "red=6,blue=6", ""),
        (written_case("until"), "ill=1,well=2999", "ill = 1500"),
        (written_case("until"), "ill=500,well=2500", "ill mod 700 = 3"),
        (written_case("rates"), "calm=20,loud=2", "bored >= 6"),
        (written_case("rates"), "calm=20,loud=2", ""),
        (written_case("fields"), "x=8", "total(level) >= m + 3 && count(role = lead) > 1"),
        (written_case("ordered"), "on=1,off=9", "off = 0"),
        (written_case("fixed-marking"), "", "busy = 1"),
    ];
    for (source, input, formula) in rows {
        let exact = timed(&asking(&source, input, formula)).found.remove(0).0;
        let runs = simulated(asking(&source, input, formula), 3_000);
        let summary = &runs.simulation.summaries[0];
        let endings = &runs.endings[0];
        let hits = if formula.is_empty() { summary.silent } else { endings.reached };
        assert!((hits as f64 / 3_000.0 - exact.probability.unwrap()).abs() < 0.04 && endings.cut_off == 0, "{formula}");
        let gap = (summary.mean_time.unwrap() - exact.parallel_time.unwrap()).abs();
        assert!(gap < 2.5 * endings.margin.unwrap(), "{formula}: {summary:?} against {exact:?}");
    }
}

#[test]
fn without_outputs_the_time_is_that_to_silence() {
    let source = written_case("no-outputs-time-zero");
    let runs = simulated(asking(&source, "red=50,blue=50", ""), 100);
    assert!(runs.measure == Measure::Silence && runs.simulation.summaries[0].mean_time > Some(40.0));
    assert_eq!(exact(&source, "red=1,blue=1").interactions, Some(1.0));
}

#[test]
fn a_trace_is_tidy_and_its_mean_is_that_of_the_model() {
    let decay = asking("states a, b; inputs a; a -> b @ rate 2", "a=5", "");
    let csv = simulated(with!(decay, series: Some(vec!["a, a + b".into()]), every: Some(0.25)), 2_000).series.unwrap();
    let mut lines = csv.lines();
    assert_eq!(lines.next(), Some("agents,run,time,name,value"));
    let mut values = BTreeMap::<(&str, &str), Vec<f64>>::new();
    for cells in lines.map(|line| line.split(',').collect::<Vec<_>>()) {
        values.entry((cells[3], cells[2])).or_default().push(cells[4].parse().unwrap());
    }
    assert!(values.values().all(|values| values.len() == 2_000));
    assert!(values[&("a + b", "1")].iter().all(|&sum| sum == 5.0));
    for time in ["0", "0.25", "0.75"] {
        let mean = values[&("a", time)].iter().sum::<f64>() / 2_000.0;
        assert_close(mean, 5.0 * (-2.0 * time.parse::<f64>().unwrap()).exp(), 0.06);
    }
}

#[test]
fn a_trace_speaks_of_fields_and_keeps_names_as_text() {
    let first_rows = |source: &str, input, list: &str| {
        let csv = simulated(with!(asking(source, input, ""), series: Some(vec![list.into()])), 1).series.unwrap();
        Vec::from_iter(csv.lines().filter_map(|line| line.strip_prefix("4,1,0,").map(String::from)))
    };
    let rows = first_rows(&written_case("fields"), "x=4", "role, total(max(level, 1))");
    assert_eq!(rows, ["count(role = lead),4", "count(role = follow),0", "\"total(max(level, 1))\",4"]);
    let odd = r#"states "=1+1", "a,\"b"; inputs x -> "=1+1"; "=1+1" -> "a,\"b""#;
    assert_eq!(first_rows(odd, "x=4", ""), ["'=1+1,4", r#""a,""b",0"#]);
}

#[test]
fn a_bad_question_names_its_place() {
    let error = |request: Request| request.simulate(&mut |_| {}).unwrap_err().remove(0);
    let until = error(asking(VOTERS, "red=2", "red > blu"));
    assert!(until.within.as_deref() == Some("until") && until.column == 7 && until.message.contains("`blue`"));
    let trace = error(with!(asking(VOTERS, "red=2", ""), series: Some(vec!["red * blue".into()])));
    assert_eq!(trace.within.as_deref(), Some("trace"));
    let long = error(with!(asking(VOTERS, "red=99,blue=99", ""), series: Some(Vec::new()), every: Some(1e-9)));
    assert!(long.message.contains("rows"));
}

#[test]
fn silence_does_not_depend_on_the_goals() {
    let bare = "states a, b, c; inputs a; a -> b; a -> c";
    let plain = exact(bare, "a=2");
    for (goal, met) in [("always eventually c = 0", 0.25), ("always b <= 1", 0.75), ("always eventually a > 0", 0.0)] {
        let found = exact(&format!("{bare}; {goal}"), "a=2");
        assert_eq!((found.interactions, found.probability), (plain.interactions, Some(1.0)), "{goal}");
        assert_eq!(
            (found.probabilities.goal_met, found.probabilities.goal_missed),
            (Some(met), Some(1.0 - met)),
            "{goal}"
        );
    }
}

#[test]
fn no_batch_runs_past_a_time_of_the_trace() {
    let rows = [
        ("states a, b; inputs a; a -> b @ rate 1", "a=1000", 1000.0 * (-0.1f64).exp()),
        ("states a, b; inputs a, b; a, b -> b, b", "a=5000,b=5000", 10_000.0 / (1.0 + 0.2f64.exp())),
    ];
    for (source, input, expected) in rows {
        let csv = simulated(with!(asking(source, input, ""), series: Some(vec!["a".into()]), every: Some(0.1)), 300)
            .series
            .unwrap();
        let values = csv.lines().filter_map(|line| line.split_once(",0.1,a,")?.1.parse::<f64>().ok());
        assert_close(values.sum::<f64>() / 300.0, expected, 0.002);
    }
}
