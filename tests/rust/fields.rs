//! Agents with fields, and other ways in which papers and notebooks write a protocol.

use crate::families::{for_all, request};
use crate::speed::{assert_close, exact};
use crate::support::{assert_same, first_error, read, verify, with, written_case};
use flockproof::Verdict;
use flockproof::syntax::{self, Options};
use std::collections::BTreeSet;

const HEAD: &str = "agent role in {lead, follow}, level in 0..2\ninputs x -> agent(role = lead, level = 0)\n";

#[test]
fn the_written_cases_are_verified() {
    for name in ["ceil", "fields", "fields-flat", "fields-output", "fixed-marking"] {
        assert_eq!(verify(&request(&written_case(name), &[])).verdict, Verdict::Verified, "{name}");
    }
    let wrong = verify(&request(&written_case("fixed-marking").replace("2 wait, free", "2 wait, 2 free"), &[]));
    assert_eq!(wrong.verdict, Verdict::Refuted);
}

#[test]
fn pseudocode_takes_the_time_of_its_rules_and_converts_to_them() {
    let converted = request(&written_case("fields"), &[]).convert().unwrap().text;
    for input in ["x=2", "x=3", "x=7"] {
        let flat = exact(&written_case("fields-flat"), input).interactions.unwrap();
        assert_close(exact(&written_case("fields"), input).interactions.unwrap(), flat, 1e-12);
        assert_close(exact(&converted, input).interactions.unwrap(), flat, 1e-12);
    }
}

#[test]
fn a_family_with_fields_is_proved_for_all_values() {
    let flock = written_case("fields-output");
    let verdict = |text: &str| for_all(&request(text, &[]), &[]).unwrap().verdict;
    assert_eq!(verdict(&flock), Verdict::Verified);
    assert_eq!(verdict(&flock.replace("if u.held = c", "if u.held = min(c, 4)")), Verdict::Refuted);
}

#[test]
fn only_the_states_that_can_occur_are_built() {
    let fields: Vec<_> = (0..8).map(|at| format!("f{at} in 0..99")).collect();
    let start: Vec<_> = (0..8).map(|at| format!("f{at} = 0")).collect();
    let code = "if u.f7 < 3 { u.f0, u.f7 := u.f0 + 30, u.f7 + 1 }\nif v.f1 = 5 { v.f2 := 1000 }";
    let text = format!("agent {}\ninputs x -> agent({})\nmeet u, v {{ {code} }}", fields.join(", "), start.join(", "));
    assert_eq!(read(&text).states.len(), 4);
}

#[test]
fn spellings_of_one_program_agree() {
    let sides = |text: &str| BTreeSet::from_iter(read(text).rules.into_iter().map(|rule| (rule.left, rule.right)));
    let plain = format!(
        "{HEAD}meet u, v {{ if u.level < 2 {{ u.level := u.level + 1 }} else {{ if v.role = lead {{ v.role := follow }} }} }}"
    );
    for code in [
        "meet u, v { if u.level < 2 { (u.level, v.level) <- (u.level + 1, v.level) } else { v.role <- follow; skip } }",
        "meet a, b {\n  if a.level < 2 { a.level += 1 }\n  elif b.role == lead { b.role := follow }\n}",
        "meet u, v {\n  let room = 2 - u.level  # left\n  if room > 0 {\n    u.level ← u.level + 1\n  } else { v.role := follow }\n}",
    ] {
        assert_eq!(sides(&format!("{HEAD}{code}")), sides(&plain), "{code}");
    }
}

#[test]
fn mistakes_are_named_at_their_line() {
    let rows = [
        ("meet u, v {\nu.level += 1 }", 4, "agent(role = lead, level = 2)"),
        ("meet u, v {\nu.levl := 1 }", 4, "`level`"),
        ("meet u, v {\nw.level := 1 }", 4, "`w"),
        ("meet u, v {\nu.role := leed }", 4, "`lead`"),
        ("meet u, v {\nif u.role = leed { u.level := 1 } }", 4, "`lead`"),
        ("meet u, v {\nu.level = 1 }", 4, ":="),
        ("meet u, v {\nu.level, v.level := 1, 2, 0 }", 4, "3 values"),
        ("meet u, v {\neither @ 0.7 { u.level := 1 } or @ 0.7 { } }", 4, "add up"),
        ("let is(r) = r = leed\nmeet u, v { if is(u.role) { u.level := 1 } }", 3, "`lead`"),
        ("leaders agent(role = lead)", 3, "`level`"),
        ("leaders agent(role = lead, level = 3)", 3, "0..2"),
        ("always count(rank = 1) = 0", 3, "`rank`"),
    ];
    let wrong = rows.iter().map(|row| (row, first_error(&format!("{HEAD}{}", row.0))));
    let wrong: Vec<_> = wrong.filter(|(row, error)| error.0 != row.1 || !error.1.contains(row.2)).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn errors_show_the_line_as_it_should_be_written() {
    let (line, message) = first_error(&written_case("changes-count"));
    assert!(line == 5 && message.contains("`2 one -> pair, spare`") && message.contains("declare"), "{message}");
    let spellings = written_case("rate-spellings");
    assert!(first_error(&spellings).1.contains("`P + Q -> R + R @ rate 0.3`"));
    assert_same(
        &spellings.replace(" [k = 0.3]", ""),
        "states P, Q, R; inputs P, Q; P, Q -> R, R; P, R -> P, P; Q, R -> Q, Q; P, P -> R, R",
    );
}

#[test]
fn a_decimal_parameter_can_be_set() {
    let text = written_case("probability-param");
    assert_eq!(read(&text).rules.len(), 1);
    let mut options = Options::default();
    options.set_param("q", "0.125").unwrap();
    let (reading, chances) = syntax::read_with_chances(&text, &options);
    assert_eq!(chances.of_rules(&reading.protocol.unwrap()), [0.25, 0.75]);
    options.set_param("q", "0.75").unwrap();
    assert!(syntax::read(&text, &options).protocol.is_none());
}

#[test]
fn the_new_words_take_no_name_from_an_old_file() {
    let words =
        ["rate", "Rate", "RATE", "count", "total", "agent", "meet", "ordered", "volume", "either", "ceil", "elif", "e"];
    let file = |name: &str| {
        format!(
            "states {name}, z\ninputs {name}\ntrue {name}\nalways {name} >= 1\n{name}, z -> {name}, {name}\n\
             {name} + {name} -> {name} + z @ 1/2\n{name}: z, z -> z, {name}\n{name} z -> z z"
        )
    };
    let sides = |text: &str| {
        syntax::parse(text).ok().map(|it| Vec::from_iter(it.rules.into_iter().map(|it| (it.left, it.right))))
    };
    for word in words {
        for lines in [7, 8] {
            let [new, old] = [word, "plain"].map(|name| file(name).lines().take(lines).collect::<Vec<_>>().join("\n"));
            assert_eq!(sides(&new), sides(&old), "{new}");
        }
        let as_number =
            format!("param {word} = 2; states a, b; inputs a; a, a -> a, b @ {word} / 4; a, b -> b, b @ {word} - 1");
        let (reading, chances) = syntax::read_with_chances(&as_number, &Options::default());
        assert_eq!(chances.of_rules(&reading.protocol.expect(&as_number)), [0.5, 1.0], "{word}");
        let goal = read(&format!("let {word}(n) = n + 1; states a; inputs a; always a >= {word}(4)")).always.unwrap();
        assert_eq!([goal.holds(&[4, 0]), goal.holds(&[5, 0])], [Ok(false), Ok(true)], "{word}");
    }
    let goal = read("states eventually, b; inputs b; always eventually - b < 0");
    assert!(goal.always.is_some() && goal.recurring().is_empty());
    assert_eq!(read("states a, b; inputs b; always eventually -a + b > 0").recurring().len(), 1);
    let times_e = read("states e, f; inputs e, f; predicate 2e-3 >= f").predicate.unwrap();
    assert_eq!([times_e.holds(&[2, 1]), times_e.holds(&[2, 2])], [Ok(true), Ok(false)]);
}

#[test]
fn an_answer_has_no_agent_that_the_goal_would_pass_over() {
    let head = "param m = 1 in 1..\nagent lead in {true, false}, t in 0..m\ninputs x -> agent(lead = true, t = 0)\n";
    let hiding =
        format!("{}meet u, v {{ if u.t = 0 && v.t = 0 {{ v.t := m + 1 }} }}", head.replace("0..m", "0..m + 1"));
    let right = format!("{head}meet u, v {{ if u.lead {{ v.lead := false }} }}");
    let late = hiding
        .replace("0..m + 1", "0..m + m / 50")
        .replace("if u.t = 0 && v.t = 0 { v.t := m + 1 }", "if u.lead { v.lead := false }");
    let exercise = format!("exercise \"Elect\"\n{head}eventually always count(lead) = 1\n");
    let answering = |text: &str, exercise: &str| with!(request(text, &[]), read: Options { exercise: Some(exercise.into()), ..Options::default() });
    assert_eq!(verify(&answering(&right, &exercise)).verdict, Verdict::Verified);
    assert!(
        answering(&hiding, &exercise).parse().unwrap_err()[0]
            .message
            .contains("`agent lead in {true, false}, t in 0..1`")
    );
    let for_every = format!("{exercise}prove for every m");
    let verdict = |text| for_all(&answering(text, &for_every), &[]).map(|it| it.verdict);
    assert_eq!(verdict(&right), Ok(Verdict::Verified));
    assert_ne!(verdict(&late), Ok(Verdict::Verified));
}
