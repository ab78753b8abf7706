//! The symbolic reading of a text agrees with its expansion, for each construct and for random texts.

mod files;
mod instance;
#[path = "../../../tests/rust/programs.rs"]
mod programs;

use super::Var;
use crate::syntax::{self, Options, read_family};
use instance::{Instance, Round};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;
use std::panic::catch_unwind;

/// For how many values the readings were equal, both saw an error, or only the symbolic one feared an error.
#[derive(Debug, Default)]
struct Tally {
    equal: usize,
    errors: usize,
    feared: usize,
}

/// What to print if an assertion fails while this lives.
struct OnFailure(String);

impl Drop for OnFailure {
    fn drop(&mut self) {
        if std::thread::panicking() {
            println!("{}", self.0);
        }
    }
}

fn compare(text: &str, exercise: Option<&str>, values: &[i64]) -> Result<Tally, String> {
    let options = Options { exercise: exercise.map(String::from), ..Options::default() };
    let family = &read_family(text, &options, &[], &[]).map_err(|obstacle| obstacle.to_string())?;
    let longer = |all: Vec<Round>, at| {
        all.iter()
            .flat_map(|it| values.iter().map(move |&value| [&it[..], &[(Var::Param(at), value)]].concat()))
            .collect()
    };

    let mut tally = Tally::default();
    let mut dice = Pcg32::seed_from_u64(1);
    for params in (0..family.params.len() as u32).fold(vec![Vec::new()], longer) {
        let named: Vec<_> =
            family.params.iter().zip(&params).map(|(param, value)| (param.name.clone(), value.1)).collect();
        let _context = OnFailure(format!("That was for {named:?} in\n{text}\n{}", exercise.unwrap_or_default()));
        let reading = syntax::read(text, &Options { params: named, ..options.clone() });
        let instance = Instance { family, params };
        match (reading.protocol, !instance.holds(&family.admitted()) || instance.has_flaw()) {
            (Some(protocol), false) => {
                instance.assert_is(&protocol, &mut dice);
                tally.equal += 1;
            }
            (Some(_), true) => tally.feared += 1,
            (None, true) => tally.errors += 1,
            (None, false) => panic!("The symbolic reading misses {:?}", reading.diagnostics),
        }
    }
    Ok(tally)
}

const BASE: &str = "param c = 2\nstates a, b, q[i] for i in 0..c\ninputs x -> q[0], y -> a\n";

#[test]
fn each_construct_is_read_as_it_is_expanded() {
    let constructs = [
        "q[i], q[j] -> q[min(i + j, c)], q[max(i - j, 0)] for i, j in 0..c",
        "q[i], a -> q[abs(i - 2)], b for i in 0..c",
        "q[i], q[j] -> q[(i + j) / 2], q[(i * 3 + j) mod (c + 1)] for i in 0..c, j in i..c",
        "q[2 * i + 1], a -> q[i], a for i in 0..c if 2 * i < c",
        "q[c - i], q[i + j] <-> a, q[i] for i in 0..1, j in 0..c - 1",
        "q[i], q[j] -> q[k], q[i + j - k] for i, j in 0..c, k in 0..c if 0 <= i + j - k <= c",
        "q[i] -> (if i = c then a else if i %=_2 1 then b else q[i + 1]) for i in 0..c",
        "(if i > 1 then a else q[i]), b -> b, b for i in 0..c",
        "2 q[i], a -> 3 * b for i in 0..c\n(a, b) -> (b, b)\nstep[i]: a + a -> {q[i], b} for i in 1..c",
        "(q[i] for i in 0..1) -> a, b",
        "p, r -> r, r for p, r in states if p != r && (p = a || r in {q[1], \"q[2]\", b})",
        "let S = {q[i] for i in 1..c if i != 2}\nlet T = 0..c\ntrue S, a\nfalse b\np, b -> p, a for p in S\nq[i], a -> b, b for i in T if q[i] not in S",
        "let f(n) = if n > 2 then f2(n - 1) else n\nlet f2(n) = n - 1\nq[i], a -> q[k], a for i in 0..c where k = f(i) if c / (i + 1) >= 1",
        "q[i], a -> q[b * i], a for i in 0..c, b in 0..1",
        "q[i], a -> q[(i > 1) * c], a for i in 0..c if any(i = k for k in 1..3) <-> c > 2",
        "q[i], a -> q[sum(k <= i for k in 1..3)], q[max(k for k in 0..1)] for i in 0..c if i != 0 && c mod i = 0",
        "states (on, n), n for n in -c..c\n(on, n), m -> (on, -n), (m - m) for n, m in -c..c\n\"(on, 1)\", \"1\" -> a, a",
        "states 0, 1, 2\np, a -> (p + 1), a for p in states if p in 0..1",
        "leaders 2 a, q[c], (q[i] for i in 0..1)\nstyle q[i] color \"red\" for i in 0..2",
        "states q[3]",
        "q[i], q[j] -> q[0], q[min(i + j, c)] @ 1/2 for i, j in 1..c\na, q[3] -> b, b @ 1 if c > 2\na, q[c - 1] -> a, a if c > 0",
        "true q[i] for i in 2..c\nfalse q[min(c, 3)]",
        "inputs z[i] -> q[i] for i in 0..c\ninputs z[2] -> q[c]",
        "inputs q[i] for i in 1..c\npredicate sum(i * q[i] for i in 1..c if i != 2) + x >= c * y",
        "param d = 1 in 1 - c..c\npredicate d * x < y + c && !(x in {1, d}) || y in 2..c\nprecondition x + y != c -> x >= 1",
        "predicate x - 2y = c (mod c) <-> (x + y) mod 3 = 1",
        "predicate abs(x - y) <= c && max(x, y) / 2 >= min(x, c) && floor(x / c) < 2",
        "predicate (if x > c then x else y) + (y > 1) * c >= 4",
        "predicate if c > 2 then x >= y else if y > 1 then true else C[x] = 1",
        "predicate sum(p for p in inputs) >= 2^2 + c",
        "predicate (c / 2) * x >= y",
        "q[i], a -> q[i + 1 mod c], a for i in 0..c - 1",
        "q[i], a -> b, b for i in 0..c if i = 1 mod 2",
        "always all(q[i] <= i || q[j] = 0 for i in 0..c, j in 0..i if j != 1) && a + b >= input(y)",
        "let done = !any(q[i] > 1 for i in 1..c)\neventually always done\neventually always sum(p for p in states) - q[2] = input(x)",
    ];
    for construct in constructs {
        let tally = compare(&format!("{BASE}{construct}"), None, &[-1, 0, 1, 2, 3, 4, 5]).expect(construct);
        assert!(tally.equal > 0 && tally.errors > 0 && tally.feared == 0, "{construct}: {tally:?}");
    }
}

/// Each agent is an input, so that all that the fields allow can occur.
#[test]
fn random_pseudocode_is_read_as_it_is_expanded() {
    let count = std::env::var("PROGRAMS").map_or(60, |count| count.parse().unwrap());
    let inputs = "inputs x[i, j, k] -> agent(a = i, b = j, role = k) for i in 0..c, j in -1..1, k in {p, q, r}";
    let claim = "true if a = c || role = p\nalways total(a + 2 * b) >= count(role != q && a > 0)";
    let mut sum = Tally::default();
    for seed in 0..count {
        let code = programs::block(&programs::program(seed));
        let text = format!("param c = 2 in 1..\n{}\n{inputs}\n{claim}\nmeet u, v {code}", programs::DECLARATION);
        let tally = compare(&text, None, &[1, 2]).unwrap_or_default();
        sum = Tally {
            equal: sum.equal + tally.equal,
            errors: sum.errors + tally.errors,
            feared: sum.feared + tally.feared,
        };
    }
    assert!(sum.equal as u64 > count && sum.errors > 0 && sum.feared == 0, "{sum:?}");
}

#[test]
fn whole_families_are_read_as_they_are_expanded() {
    let gallery = ["flock", "tower", "remainder", "threshold", "uniform-partition"]
        .map(|name| format!("www/examples/{name}.flock").into());
    for path in std::fs::read_dir("tests/cases/families").unwrap().map(|entry| entry.unwrap().path()).chain(gallery) {
        let tally = compare(&std::fs::read_to_string(&path).unwrap(), None, &[-1, 1, 2, 3]).unwrap();
        assert!(tally.equal > 0 && tally.feared == 0, "{path:?}: {tally:?}");
    }
}

#[test]
fn a_solution_is_read_with_its_exercise() {
    let task =
        "exercise \"T\"\nparam c = 2 in 1..\nparam d = c + 1\nprove for every c\nmax states 2 * c + 1\nmax arity 2\n";
    let pairs = [
        (
            "inputs x, y\npredicate x >= d",
            "param c = 9 in 9..9\nparam e = c\nstates z, q[i] for i in 0..e\ninputs y -> q[0], x -> q[2]",
        ),
        ("inputs x[i] -> q[i] for i in 0..c\npredicate x[c] >= 1", "states q[i] for i in 0..3\npredicate 1 = 1"),
        (
            "inputs x[i] -> q[i] for i in 0..c\npredicate x[c] >= 1",
            "states q[i] for i in 0..c\ninputs x[i] -> q[i] for i in 0..2",
        ),
        ("inputs x -> q[1]\npredicate x >= 1", "states q[i] for i in 0..c\ninputs x -> q[c]"),
        ("states q[c]\ninputs x\nleaders q[2]\nalways q[c] <= x", "states x, q[i] for i in 1..3\nleaders q[c]"),
    ];
    for (exercise, solution) in pairs {
        let tally = compare(solution, Some(&format!("{task}{exercise}")), &[1, 2, 3, 4]).expect(solution);
        assert!(tally.equal > 0 && tally.errors > 0 && tally.feared == 0, "{solution}: {tally:?}");
    }
}

/// Without regard to kinds or to parentheses, so that errors and texts with two readings occur too.
fn expression(dice: &mut Pcg32, leaves: &[&str], depth: usize) -> String {
    if depth == 0 || dice.random_range(0..6) == 0 {
        return leaves.choose(dice).unwrap().to_string();
    }
    let forms = [
        "@ + @",
        "@ - @",
        "(@ + @)",
        "(@ - @)",
        "2 * @",
        "@ * @",
        "@ / 2",
        "(@ / @)",
        "1 / @ * @",
        "@ mod 3",
        "(@ mod @)",
        "@ % c",
        "-@",
        "abs(@)",
        "min(@, @)",
        "max(@, @)",
        "floor(@ / c)",
        "(@ < @)",
        "(@ = @)",
        "(@ != @)",
        "(@ <= @ < @)",
        "(@ %=_c @)",
        "(@ in 1..c)",
        "(@ in {1, c})",
        "(@ > 1 && @ > 0)",
        "(@ > 1 || @ = 2)",
        "(!(@ > 1))",
        "(@ > 1 -> @ > 0)",
        "(if @ > 1 then @ else @)",
        "f(@, @)",
        "sum(@ + k for k in 1..2 if k < c)",
        "all(@ >= k for k in {1, c})",
    ];
    let form = forms.choose(dice).unwrap();
    form.chars().map(|letter| if letter == '@' { expression(dice, leaves, depth - 1) } else { letter.into() }).collect()
}

#[test]
fn random_expressions_are_read_as_they_are_expanded() {
    let mut equal = 0;
    let mut errors = 0;
    let count = std::env::var("FORMULAS").map_or(600, |count| count.parse().unwrap());
    for seed in 0..count {
        let dice = &mut Pcg32::seed_from_u64(seed);
        let numbers = ["i", "i", "i", "c", "c", "0", "1", "2", "3", "3", "i", "c", "a", "true", "q[i]"];
        let counts = ["x", "y", "x", "y", "c", "c", "1", "2", "3", "0"];
        let line = match seed % 3 {
            0 => format!("q[i], a -> q[max(0, min(c, {}))], b for i in 0..c", expression(dice, &numbers, 3)),
            1 => format!(
                "q[i], a -> b, b for i in 0..c if {} = {}",
                expression(dice, &numbers, 2),
                expression(dice, &numbers, 2)
            ),
            _ => format!(
                "predicate {} {} {}",
                expression(dice, &counts, 2),
                ["=", ">="][seed as usize % 2],
                expression(dice, &counts, 2)
            ),
        };
        let tally =
            compare(&format!("{BASE}let f(u, v) = u - 2 * v\n{line}"), None, &[0, 1, 2, 3, 5]).unwrap_or_default();
        equal += tally.equal;
        errors += tally.errors;
    }
    assert!(equal as u64 > count && errors as u64 > count / 10, "{equal} equal, {errors} errors");
}

#[test]
fn random_files_are_read_as_they_are_expanded() {
    let count = std::env::var("FILES").map_or(6_000, |count| count.parse().unwrap());
    let mut alone = Tally::default();
    let mut with_exercise = Tally::default();
    let mut failing_seeds = Vec::new();
    for seed in 0..count {
        let file = files::draw(seed);
        let Ok(compared) = catch_unwind(|| compare(&file.text, file.exercise.as_deref(), &file.values)) else {
            failing_seeds.push(seed);
            continue;
        };
        let tally = compared.unwrap_or_default();
        let sum = if file.exercise.is_some() { &mut with_exercise } else { &mut alone };
        sum.equal += tally.equal;
        sum.errors += tally.errors;
        sum.feared += tally.feared;
    }
    println!("Alone: {alone:?}. With an exercise: {with_exercise:?}.");
    assert!(failing_seeds.is_empty(), "The readers disagree on {} files: {failing_seeds:?}", failing_seeds.len());

    // A reader that refused everything would agree too.
    for tally in [alone, with_exercise] {
        assert!(tally.equal as u64 > count / 4 && tally.errors as u64 > count / 20, "{tally:?}");
    }
}
