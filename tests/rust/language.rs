//! The `.flock` language: what it accepts, and what it says of the rest.

use crate::support::{assert_same, example_text, read, read_with};
use flockproof::syntax::{self, Options, Severity, print};

const MAJORITY: &str = "states A, B, a, b\ninputs A, B\ntrue B, b\npredicate B >= A\nA, B -> a, b\nb, a -> b, b\n";

#[test]
fn people_type_it_in_many_ways() {
    let rows = [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n", ";\n\n"),
        ("\n", "\n;;"),
        ("\n", " # note\n"),
        ("\n", "\n   "),
        (" ", "\t"),
        (" ", "\u{a0}"),
        ("states", "\u{feff}STATES:"),
        ("predicate", "Predicate :"),
        ("true", "True:"),
        ("A, B, a, b", "{A B a b}"),
        ("A, B, a, b", "A, B,\n  a, b"),
        ("->", "→"),
        ("->", "↦"),
        ("->", "=>"),
        (">=", "≥"),
        ("B >= A", "A − B ≥ 0 ∧ false ∨ ¬(B < A)"),
        ("A, B -> a, b", "(A, B) -> (a, b)"),
        ("A, B -> a, b", "A + B -> a + b"),
        ("-> b, b", "-> 2 b"),
        ("-> b, b", "-> 2b"),
        ("A, B -> a, b", "“A”, ‘B’ -> \"a\", b"),
    ];
    for (old, new) in rows {
        assert_same(&MAJORITY.replace(old, new), MAJORITY);
    }
}

#[test]
fn names_have_one_spelling() {
    assert_same(
        "states q₁, q′, α, e\u{301}; inputs q1; q1, q’ -> α, é",
        "states q1, q', α, é; inputs q1; q1, q' -> α, é",
    );
}

#[test]
fn shorthands_expand() {
    let rows = [
        ("states a, b; inputs a; a + a <-> 2 b", "states a, b; inputs a; a, a -> b, b; b, b -> a, a"),
        (
            "states idle, a[i], b[i] for i in 1..2, end; inputs idle",
            "states idle, a[1], a[2], b[1], b[2], end; inputs idle",
        ),
        ("states idle, a[i] for i in 1..0; inputs idle", "states idle; inputs idle"),
        (
            "param n = 2; let f(x) = if x < 2 then 1 else x * f(x - 1); states (f(n + 2)), q[-7 / 2, -7 mod 2, 2^n, abs(-1)]; inputs 24",
            "states 24, q[-4, 1, 4, 1]; inputs 24",
        ),
        (
            "states (s, n) for s in {on, off}, n in 0..0; inputs x -> (on, 0); (on, 0) -> (off, 0)",
            "states \"(on, 0)\", \"(off, 0)\"; inputs x -> \"(on, 0)\"; \"(on, 0)\" -> \"(off, 0)\"",
        ),
        ("states L, x; inputs x; leaders 2 L", "states L, x; inputs x; leaders L, L"),
        (
            "states true, input; inputs input; true true; true, input -> true, true",
            "states \"true\", \"input\"; inputs \"input\"; true \"true\"; \"true\", \"input\" -> 2 \"true\"",
        ),
        ("states A, B; inputs A, B; let tie = A = B; predicate not tie", "states A, B; inputs A, B; predicate A != B"),
        (
            "param k = 2; states x, y; inputs x; leaders k * x, (k - 2) * y; 2^k * x -> (k + 1) * y, x",
            "states x, y; inputs x; leaders x, x; 4 x -> 3 y, x",
        ),
        ("states x, y; inputs x; i * x -> i * y for i in 0..2", "states x, y; inputs x; x -> y; 2 x -> 2 y"),
        (
            "states y, p[i] for i in 0..2; inputs y; y, p[i] for i in 0..2 if i != 1 -> 3 y",
            "states y, p[0], p[1], p[2]; inputs y; y, p[0], p[2] -> 3 y",
        ),
        (
            "states p[i] for i in 0..2; inputs p[0]; (n + 1) * p[0] -> (p[i] for i in 0..n) for n in 1..2",
            "states p[0], p[1], p[2]; inputs p[0]; 2 p[0] -> p[0], p[1]; 3 p[0] -> p[0], p[1], p[2]",
        ),
        (
            "states p[i] for i in 0..1; inputs p[0]; {i * p[i] for i in 0..1} + p[0] <-> 2 p[1]",
            "states p[0], p[1]; inputs p[0]; p[1], p[0] <-> 2 p[1]",
        ),
        (
            "let passive = {a, b}; states A, passive; inputs q for q in states; true passive; A, p -> A, A for p in passive",
            "states A, a, b; inputs A, a, b; true a, b; A, a -> A, A; A, b -> A, A",
        ),
        (
            "let R = 0..2; let odd = {i for i in R if i mod 2 = 1}; states R; inputs odd; q -> (q - 1) for q in states if q != 0
             always sum(q for q in states if q in {\"0\"}) < 2",
            "states 0, 1, 2; inputs 1; 1 -> 0; 2 -> 1; always \"0\" < 2",
        ),
        ("version 1; states A; inputs A", "states A; inputs A"),
    ];
    for (short, long) in rows {
        assert_same(short, long);
    }
}

#[test]
fn errors_name_the_place_and_the_cause() {
    let rows = [
        ("A, Bb -> a, b", 4, "`Bb` is not a declared state. Did you mean `B`?"),
        ("A + B -> a", 1, "turns 2 agents into 1 agent"),
        ("A, B ->", 1, "`A, B -> 2 spare`"),
        ("A, B + a -> a, b", 6, "mixes `,` and `+`"),
        ("A B -> a b", 3, "Expected `,` or `->`"),
        ("A, B -> a, b $", 14, "U+0024"),
        ("precondtion A > 0", 1, "Did you mean `precondition`?"),
        ("precondition A * B > 0", 14, "non-linear"),
        ("precondition exists k: A = k * k", 28, "non-linear"),
        ("precondition min(A, B) * A > 0", 14, "non-linear"),
        ("precondition a > 0", 14, "is a state, but not an input"),
        ("precondition A = 1 mod 2", 14, "can be read in two ways"),
        ("precondition A + B mod 2 = 1", 18, "one whole side"),
        ("precondition A %=_0 1", 19, "at least 1"),
        ("precondition A + B", 14, "a condition is needed"),
        ("precondition A > 99999999999999999999", 18, "64 bits"),
        ("precondition A > 2^63", 18, "64 bits"),
        ("(-1) * A -> a", 1, "cannot be negative"),
        ("p for p in {A, B} -> p for p in {a, b}", 24, "two ways"),
        ("states p for p in states", 19, "not all declared"),
        ("always: A, B -> a, b", 1, "write `\"always\":`"),
        ("always input(a) > 0", 14, "is a state, but not an input"),
        ("predicate A > 0", 11, "one predicate"),
        ("states A", 8, "declared twice"),
        ("states 2x", 8, "needs quotes"),
        ("false b", 7, "both true and false"),
        ("inputs A -> B", 8, "two different states"),
        ("protocol \"open", 10, "not closed"),
        ("version 2", 9, "version 2"),
        ("param n = 9 in 1..3", 1, "outside its range"),
        (
            "A, B -> a, q[i + j] for i in 1..2, j in {5}",
            12,
            "`q[6]` is not a declared state. This is where i = 1, j = 5.",
        ),
        ("A, B -> a, b for i in 0..1 if 1 / i > 0", 31, "divides by zero. This is where i = 0."),
        ("A, B -> a, b for idx in 0..1 if idz = 0", 33, "Did you mean `idx`?"),
    ];
    for (line, column, message) in rows {
        let errors = syntax::parse(&format!("{MAJORITY}{line}")).expect_err(line);
        assert!(errors[0].message.contains(message), "{line}: {errors:?}");
        assert_eq!((errors[0].line, errors[0].column), (7, column), "{line}");
    }
}

#[test]
fn a_tuple_that_could_be_two_agents_is_refused() {
    let errors = syntax::parse("states 0, 1, (0, 1), (1, 1); inputs 0; (0, 1) -> (1, 1)").unwrap_err();
    assert!(errors[0].message.contains("ambiguous"));
}

#[test]
fn all_errors_come_at_once() {
    let errors = syntax::parse(&format!("{MAJORITY}X, Y -> a, b\nA, -> b\nprecondition Z > 0")).unwrap_err();
    assert_eq!(
        errors.iter().map(|error| (error.line, error.column)).collect::<Vec<_>>(),
        [(7, 1), (7, 4), (8, 4), (9, 14)]
    );
}

#[test]
fn warnings_point_at_what_has_no_effect() {
    let reading =
        syntax::read(&format!("{MAJORITY}states z\nz, A -> a, a\nB, A -> b, a\nA, B -> B, A"), &Options::default());
    assert_eq!(reading.protocol.unwrap().rules.len(), 3);
    assert_eq!(reading.diagnostics.len(), 4);
    for (warning, (line, word)) in
        reading.diagnostics.iter().zip([(7, "Unreachable"), (8, "never fire"), (9, "duplicate"), (10, "silent")])
    {
        assert!(
            warning.severity == Severity::Warning && warning.line == line && warning.message.contains(word),
            "{warning:?}"
        );
    }
}

#[test]
fn options_replace_parts_of_the_file() {
    let options =
        Options { params: vec![("c".into(), 7)], predicate: Some("C[sick] ≥ c + 1".into()), ..Options::default() };
    let protocol = read_with(&example_text("flock"), &options);
    assert_eq!((protocol.states.len(), &*print::claim(&protocol)), (8, "predicate sick >= 8"));
    let errors = |options: Options| syntax::read(&example_text("flock"), &options).diagnostics[0].to_string();
    assert!(
        errors(Options { params: vec![("C".into(), 7)], ..Options::default() })
            .contains("no parameter `C`. Did you mean `c`?")
    );
    assert!(
        errors(Options { precondition: Some("1 < sik".into()), ..Options::default() })
            .starts_with("precondition, line 1, column 5")
    );
}

#[test]
fn a_predicate_is_inserted_in_place() {
    assert_eq!(
        syntax::with_predicate("states a\npredicate a > 1 # old\ninputs a", "a > 2"),
        "states a\npredicate a > 2 # old\ninputs a"
    );
    assert_eq!(
        syntax::with_predicate("states a\ninputs a # one\n\n# rules", "a > 2"),
        "states a\ninputs a # one\npredicate a > 2\n\n# rules"
    );
}

#[test]
fn inputs_are_read_by_name() {
    let protocol = read("states (1, -1), \"a=b\", x; inputs (1, -1), \"a=b\", x");
    assert_eq!(syntax::read_input(&protocol, "x = 1e3, (1, -1)=2,a=b=10^2"), Ok(vec![2, 100, 1000]));
    for (text, message) in [
        ("y=2", "not an input"),
        ("x=1", "two agents"),
        ("x=-2", "natural"),
        ("x=2.5", "natural"),
        ("x=1,x=2", "twice"),
        ("x=1e30", "at most"),
        ("x", "Expected"),
    ] {
        assert!(syntax::read_input(&protocol, text).unwrap_err().contains(message), "{text}");
    }
}
