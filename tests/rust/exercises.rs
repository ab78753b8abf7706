//! A submission cannot weaken its exercise.

use crate::support::{counterexample, example_text, input_of, proof, read_with};
use flockproof::Request;
use flockproof::syntax::{self, Options, print};

const SOME: &str = "exercise \"Some\"; inputs x, y; predicate x >= 1; max states 2";

const PAIRS: &str = "inputs x; predicate x >= 3; max arity 2";

fn under(exercise: &str) -> Options {
    Options { exercise: Some(exercise.into()), ..Options::default() }
}

#[test]
fn a_solution_may_place_the_inputs_or_leave_them_out() {
    for text in
        ["states x, y; true x; x, y -> x, x", "states no, yes; inputs y -> no, x -> yes; true yes; no, yes -> 2 yes"]
    {
        assert_eq!(proof(&read_with(text, &under(SOME))).claim, "predicate x >= 1");
    }
}

#[test]
fn the_students_own_claims_are_ignored() {
    for cheat in ["predicate true", "precondition y = 0", "precondition false", "always true", "eventually always true"]
    {
        let protocol = read_with(&format!("states x, y; true x, y; {cheat}"), &under(SOME));
        assert_eq!((&*print::claim(&protocol), input_of(&counterexample(&protocol))), ("predicate x >= 1", vec![0, 2]));
    }
    let json = r#"{"states": ["x", "y"], "transitions": [], "initialStates": ["x", "y"], "trueStates": ["x"], "precondition": "C[y] = 0"}"#;
    assert_eq!(print::claim(&read_with(json, &under(SOME))), "predicate x >= 1");
}

#[test]
fn what_does_not_fit_the_exercise_is_refused() {
    let rows = [
        (SOME, "states x, y; inputs x; true x", "fixes the inputs"),
        (SOME, "states x, y; inputs x, y, z -> x", "fixes the inputs"),
        (SOME, "states x, y, z", "allows 2 states"),
        (SOME, "states x, y, z; max states 9", "allows 2 states"),
        (PAIRS, "states x, t; true t; x, x, x -> t, t, t", "allows 2 agents in a rule, and this one has 3"),
        (PAIRS, "states x, t; max arity 3; i * x -> i * t for i in 2..3", "allows 2 agents"),
        (
            PAIRS,
            "population protocol { states { x t } transitions { r } arcs { x ->[3] r ->[3] t } initial { x } }",
            "allows 2 agents",
        ),
        ("inputs x; predicate x > 2; max arity 0", "states x", "at least 1"),
        (SOME, "states x, y; leaders x", "fixes the leaders"),
        (SOME, "states a, b", "needs a state"),
        ("inputs x -> a; predicate x > 2", "states a, b; inputs x -> b", "starts the input `x` in the state `a`"),
        ("inputs L; eventually always L = 1", "states L, F; inputs L -> F", "starts the input `L` in the state `L`"),
        ("inputs L; always all(q < 2 for q in states)", "states L", "does not know the states"),
        ("inputs x; predicate x > 1", "states x, y; input: x -> y", "two ways"),
        ("inputs x", "states x", "needs a predicate or a goal"),
    ];
    for (exercise, text, why) in rows {
        let reading = syntax::read(text, &under(exercise));
        assert!(
            reading.protocol.is_none() && reading.diagnostics[0].message.contains(why),
            "{text}: {:?}",
            reading.diagnostics
        );
    }
}

#[test]
fn goals_follow_the_states_by_name() {
    let text = example_text("leader-election").replace("states L, F", "states F, L");
    assert_eq!(proof(&read_with(&text, &under("inputs L; eventually always L = 1"))).claim, "eventually always L = 1");
}

#[test]
fn goals_follow_the_inputs_by_name() {
    let exercise = "states z; inputs x, y; eventually always z = input(x)";
    let solution = "states spare, y, z, x; inputs y, x; x -> z";
    assert_eq!(proof(&read_with(solution, &under(exercise))).claim, "eventually always z = input(x)");
    assert_eq!(input_of(&counterexample(&read_with(&solution.replace("x -> z", "y -> z"), &under(exercise)))), [2, 0]);
}

#[test]
fn rules_in_an_exercise_draw_a_warning() {
    let reading = syntax::read("states x, y; true x; x, y -> x, x", &under(&format!("{SOME}\nx, y -> y, y")));
    let [warning] = &reading.diagnostics[..] else { panic!("{:?}", reading.diagnostics) };
    assert!(warning.to_string().starts_with("exercise, line 2, column 1: Rules in an exercise are ignored"));
    assert_eq!(proof(&reading.protocol.unwrap()).claim, "predicate x >= 1");
}

#[test]
fn an_exercise_is_told_from_a_protocol() {
    assert!(syntax::is_exercise(SOME) && syntax::is_exercise("states L; inputs L; always L > 0; max arity 2"));
    assert!(
        !syntax::is_exercise("exercise \"Mine\"; states a, arity; inputs a; a -> arity")
            && !syntax::is_exercise("inputs a")
    );
    assert!(syntax::parse(SOME).unwrap_err()[0].message.starts_with("This is an exercise"));
}

#[test]
fn an_exercise_states_its_points_and_its_tools() {
    let read = |lines: &str| Request::new(format!("{SOME}\n{lines}")).parse_exercise();
    let usual = read("").unwrap();
    assert_eq!((usual.points, usual.tools.join(" ")), (1.0, "flock diagram table rules explore simulate speed".into()));
    for (line, points) in [("points 3", 3.0), ("Points: 2.5 # half each", 2.5), ("points 0.05", 0.05)] {
        assert_eq!(read(line).unwrap().points, points);
    }
    assert_eq!(read("tools Build, simulate").unwrap().tools, ["build", "simulate"]);
    assert_eq!(read("tools none").unwrap().tools, [] as [&str; 0]);
    for (line, cause) in [
        ("points", "a number after"),
        ("points 0", "from 0.01"),
        ("points -1", "from 0.01"),
        ("points 1,5", "such as 2 or 1.5"),
        ("points 1.005", "two decimals"),
        ("points 99999999999", "to 1000000"),
        ("points 1; points 2", "already"),
        ("tools", "`none`, or some of"),
        ("tools simulator", "`none`, or some of"),
        ("tools none, build", "Expected"),
    ] {
        let errors = read(line).unwrap_err();
        assert!(errors[0].line == 2 && errors[0].message.contains(cause), "{line}: {errors:?}");
    }
}

#[test]
fn points_and_tools_are_still_names() {
    let text = "states points, tools; inputs points, tools; true points; predicate 2 points >= 2\n\
                points, tools -> points, points\ntools: tools, points -> points, points";
    assert_eq!(proof(&read_with(text, &Options::default())).claim, "predicate 2*points >= 2");
}

#[test]
fn the_task_is_told_in_words_and_its_skeleton_fits_it() {
    let rows = [
        (
            SOME,
            "input `x` or `y`. In the end, all must output true if the input satisfies the predicate `x >= 1`, and false if not.",
        ),
        (
            "inputs \"a b\" -> true; leaders 2 * L; always L = 2",
            "2 leaders will start in `L` and `L`. At every moment, `L = 2`",
        ),
        (
            "param c = 2; inputs x[i] for i in 1..c; predicate x[1] > c; precondition x[2] = 0",
            "with `x[2] = 0` count. Here, c = 2.",
        ),
        (
            "param c = 2 in 1..; prove for every c; inputs x; predicate x >= c",
            "one protocol for every `c`. With c = 2,",
        ),
        ("exercise \"a\\nstates b\"; states s; inputs s; eventually always s = 1", "`s = 1` must hold for good."),
    ];
    for (exercise, words) in rows {
        let parsed = Request::new(exercise).parse_exercise().unwrap();
        assert!(parsed.task.contains(words), "{}", parsed.task);
        assert!(read_with(&parsed.skeleton, &under(exercise)).rules.is_empty());
    }
}
