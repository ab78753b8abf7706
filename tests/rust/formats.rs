//! Peregrine's formats, conversion, and the exports.

use crate::generate::Dice;
use crate::support::{example, proof, read, without_lines};
use flockproof::model::{Protocol, Symbol};
use flockproof::syntax::{self, Format, decode, print, write};

const JSON: &str = r#"{"protocol": {
  "title": "Odd names", "states": [0, "(1, 1, -1)", "B'", "q[1]", "a]"],
  "transitions": [{"name": "t", "pre": [0, "B'"], "post": ["(1, 1, -1)", "a]"]}, {"pre": ["0", "q[1]"], "post": ["q[1]", 0]}],
  "initialStates": ["(1, 1, -1)", "B'", 0, "q[1]", "a]"], "trueStates": ["B'"],
  "predicate": "-1*C[(1, 1, -1)] + 2*C[B'] < 2 || C[q[1]] + 2*C[a]] %=_3 1", "precondition": "C[0] == 1",
  "statesStyle": {"B'": {"color": "rgb(1, 2, 3)", "size": 1.5}}
}}"#;

const PP: &str = "population protocol \"Any\" {\n states { n y } transitions { t }\n arcs { { n, y } -> t -> { y, y } }\n initial { n y } true { y } false { n }\n}";

#[test]
fn peregrine_json_is_read_with_its_odd_names() {
    let protocol = read(JSON);
    assert_eq!((protocol.states.len(), protocol.rules.len(), protocol.states[2].size), (5, 1, Some(1.5)));
    assert_eq!(
        print::claim(&protocol),
        r#"predicate 2*B' < (1, 1, -1) + 2 || q[1] + 2*"a]" %=_3 1; precondition "0" = 1"#
    );
    assert_eq!(read(&JSON.replace("\"title\"", "“title”").replace(": ", ":\u{a0}")), protocol);
}

#[test]
fn lists_are_named_as_python_prints_tuples() {
    let protocol = read(
        r#"{"states": [[1, -1], [0], ["a", true, [null, "b'"]]], "initialStates": [[1,-1], "(0,)"], "trueStates": [[0]],
            "transitions": [{"pre": [[1, -1], [0]], "post": [[0], [0]]}], "predicate": "C[(1, -1)] < C[(0,)]",
            "statesStyle": {"(1, -1)": {"size": 2}}}"#,
    );
    let names: Vec<_> = protocol.states.iter().map(|state| &state.name).collect();
    assert_eq!(names, ["(1, -1)", "(0,)", r#"('a', True, (None, "b'"))"#]);
    assert_eq!((protocol.rules.len(), protocol.states[0].size), (1, Some(2.0)));
    assert_eq!(print::claim(&protocol), r#"predicate (1, -1) < "(0,)""#);
}

#[test]
fn pp_names_may_look_like_comments_and_weights() {
    let text =
        "population protocol { states { C# a/b [2] } transitions { t } arcs { a/b -> t -> [2] } initial { C# } }";
    let expected = r#"states "C#", "a/b", "[2]"; inputs "C#"; t: "a/b" -> "[2]""#;
    assert_eq!(without_lines(read(text)), without_lines(read(expected)));
}

#[test]
fn pp_is_read_however_its_arcs_are_written() {
    let expected = without_lines(read("protocol \"Any\"; states n, y; inputs n, y; true y; t: n, y -> y, y"));
    for text in [
        PP.into(),
        PP.replace("{ n, y } -> t -> { y, y }", "n->t y -> t /* both */ t → {y y}"),
        format!("// note\n{}", PP.replace("states", "States:")),
        PP.replace("n y } trans", "n// spare\n y/* too */ } trans").replace("{ t }", "{ t# only one\n }"),
        PP.replace("-> { y, y }", "->[2] y"),
        PP.replace("{ n, y } -> t -> { y, y }", "{ n, y } -> [1] t; t -> [2]{ y }"),
    ] {
        assert_eq!(without_lines(read(&text)), expected);
    }
}

#[test]
fn errors_in_other_formats_have_a_place() {
    let rows = [
        (JSON.replace("[\"B'\"],\n", "[\"B\"],\n"), 4, 74, "Did you mean `B'`?"),
        (JSON.replace("C[0] ==", "C[1] =="), 5, 95, "`1` is not an input"),
        (JSON.replace("\"a]\"],\n  \"trans", "\"a]\",],\n  \"trans"), 2, 72, "not a valid JSON"),
        (JSON.replace("[0, \"B'\"]", "[0]"), 3, 19, "turns 1 agent into 2 agents"),
        (JSON.replace("\"trueStates\"", "\"truestates\""), 1, 14, "`trueStates` is missing"),
        (JSON.replace("\"precondition\"", "\"predicate\""), 5, 78, "appears twice"),
        (PP.replace("{ y, y }", "{ y, yy }"), 3, 31, "Did you mean `y`?"),
        (PP.replace("-> { y, y }", "->[0] y"), 3, 25, "weight of an arc"),
        (PP.replace("-> t ->", "-> u ->"), 3, 21, "not a declared transition"),
        (PP.replace("initial", "initials"), 4, 2, "Did you mean `initial`?"),
        ("def generateProtocol(c):\n  return {}".into(), 1, 1, "peregrine-to-json.py"),
        (" \n".into(), 1, 1, "empty"),
        (format!("// note\n{JSON}"), 1, 1, "cannot hold comments"),
        (format!("```\n{}\n```\n", PP.replace("initial", "initials")), 5, 2, "Did you mean `initial`?"),
    ];
    for (text, line, column, message) in rows {
        let error = &syntax::parse(&text).expect_err(&text)[0];
        assert!(
            error.message.contains(message) && (error.line, error.column) == (line, column),
            "{message}: {error:?}"
        );
    }
}

#[test]
fn encodings_are_detected() {
    let text = "protocol “Café”";
    let utf16 = |unit: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{text}").encode_utf16().flat_map(unit).collect::<Vec<_>>()
    };
    let marked = [
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        format!("\u{feff}{text}").into_bytes(),
    ];
    for bytes in marked.into_iter().chain([
        utf16(u16::to_le_bytes, ""),
        utf16(u16::to_be_bytes, ""),
        b"protocol \x93Caf\xe9\x94".to_vec(),
    ]) {
        assert_eq!(decode(&bytes).as_deref(), Ok(text));
    }
    for (bytes, message) in [
        (&b"\xff\xfea"[..], "cut short"),
        (b"PK\x03\x04", "archive"),
        (b"abc\0", "not a text file"),
        (b"\xcc\xf3\xec\xf3 ", "Save it as UTF-8"),
        (b"\xc3\xa9 \xc3\xb6 \xe9 ", "0xE9"),
    ] {
        assert!(decode(bytes).unwrap_err().message.contains(message));
    }
}

const NAMES: [&str; 22] = [
    "true", "For", "a b", "(1, -1)", "(a,b)", "q[1]", "q[01]", "-3", "007", "x'", "q₁", "e\u{301}", "\"", "\\n",
    "a\nb", "<b>", "#", "->", "C[x]", "]", "t1", "“a”",
];

fn with_odd_names(seed: u64) -> Protocol {
    let mut dice = Dice::new(seed);
    let mut protocol = if seed.is_multiple_of(4) { dice.mutant() } else { dice.random_protocol() };
    let first = dice.below(NAMES.len());
    protocol
        .states
        .iter_mut()
        .enumerate()
        .for_each(|(at, state)| state.name = NAMES[(first + at) % NAMES.len()].into());
    protocol.rules.iter_mut().for_each(|rule| rule.name = (dice.below(2) == 0).then(|| dice.pick(&NAMES).into()));
    (protocol.title, protocol.description) = (dice.pick(&NAMES).into(), dice.pick(&NAMES).into());
    (protocol.states[0].color, protocol.states[1].size) =
        (Some(dice.pick(&NAMES).into()), Some(dice.pick(&[0.25, 30.0])));
    without_lines(protocol)
}

#[test]
fn print_then_parse_is_the_identity() {
    for seed in 0..400 {
        let mut protocol = with_odd_names(seed);
        let round_trip = |protocol: &Protocol, format| {
            let written = write(protocol, format);
            assert_eq!(written.warnings, [""; 0]);
            assert_eq!(&without_lines(read(&written.text)), protocol, "{}", written.text);
        };
        round_trip(&protocol, Format::Flock);

        protocol.inputs = protocol
            .state_ids()
            .take(protocol.inputs.len())
            .map(|state| Symbol { name: protocol.name(state).into(), state })
            .collect();
        (protocol.leaders, protocol.always, protocol.eventually) = Default::default();
        // JSON has no escape that would keep a name from being normalised.
        if !format!("{protocol:?}").contains("\\u{301}") {
            round_trip(&protocol, Format::Peregrine);
        }
        round_trip(&protocol, Format::Flock);

        (protocol.predicate, protocol.precondition, protocol.description) = Default::default();
        protocol.states.iter_mut().for_each(|state| (state.color, state.size) = (None, None));
        protocol.rules.iter_mut().enumerate().for_each(|(at, rule)| rule.name = Some(format!("rule {at}").into()));
        round_trip(&protocol, Format::Pp);
    }
}

#[test]
fn what_a_format_cannot_hold_is_named() {
    let rows = [
        (example("majority", &[]), Format::Pp, "the predicate"),
        (example("flock", &[]), Format::Peregrine, "names of inputs"),
        (example("leader-election", &[]), Format::Peregrine, "goals"),
        (read("states a; inputs x -> a, y -> a; predicate x > y"), Format::Peregrine, "left out"),
    ];
    for (protocol, format, lost) in rows {
        assert!(write(&protocol, format).warnings.iter().any(|warning| warning.contains(lost)), "{lost}");
    }
}

#[test]
fn leaders_and_shared_states_keep_their_meaning_in_peregrine_json() {
    let through_json = |protocol: &Protocol| read(&write(protocol, Format::Peregrine).text);
    assert_eq!(
        proof(&through_json(&example("parity-with-leader", &[]))).claim,
        "predicate x %=_2 1; precondition Even = 1"
    );
    let shared = read("states n, y; inputs a -> y, b -> y, n; leaders y; true y; predicate 2*a + 2*b + n >= 3");
    assert_eq!(print::claim(&through_json(&shared)), "predicate 2*y + n >= 5; precondition y >= 1");
}

#[test]
fn names_stay_text_in_the_exports() {
    let protocol = read(
        r#"protocol "</net>\"&"; states "<a>&\"\\", "$_{α}%\\input"; inputs "<a>&\"\\"; 2 "<a>&\"\\" -> 2 "$_{α}%\\input""#,
    );
    let rows = [
        (Format::Pnml, r#"<place id="p0"><name><text>&lt;a&gt;&amp;&quot;\</text></name></place>"#),
        (Format::Pnml, r#"source="p0" target="t0"><inscription><text>2</text>"#),
        (Format::Dot, r#"p0 [label="<a>&amp;\"\\", "#),
        (Format::Latex, r"\text{\$\_\{\ensuremath{\alpha}\}\%\textbackslash{}input}"),
    ];
    for (format, part) in rows {
        let text = write(&protocol, format).text;
        assert!(text.contains(part), "{text}");
    }
}
