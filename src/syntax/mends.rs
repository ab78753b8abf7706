//! Turns the changes that messages propose into mended texts, for an editor to offer.

use super::text::advice::Remedy;
use super::text::decode::tidy;
use super::text::diagnostic::{Lines, Problem, Severity, Span, spelling};
use super::{Format, FullReading, Options, print, read};

/// Each mend is tried out by a reading of its own, while the user types.
const MOST_BYTES: usize = 50_000;
const MOST_DIAGNOSTICS: usize = 6;
const TRIAL_STEPS: u64 = 200_000;

/// What people type, and what they may have meant. One is offered only if it leaves its line without an error.
const SLIPS: [(&str, &str); 11] = [
    ("- >", "->"),
    ("\\mapsto", "->"),
    ("\\rightarrow", "->"),
    ("\\to", "->"),
    (" > ", " -> "),
    (" = ", " -> "),
    ("=>", ">="),
    ("=<", "<="),
    (",,", ","),
    (", ,", ","),
    (". ", ", "),
];

#[derive(serde::Serialize)]
pub(crate) struct Mend {
    /// The position of the diagnostic that it answers, among those of the reading.
    pub diagnostic: usize,
    /// What it does, with names between backticks.
    pub label: String,
    /// The whole text, mended.
    pub text: String,
}

/// Only mends after which their message is gone are offered.
pub(crate) fn mends(text: &str, options: &Options, full: &FullReading) -> Vec<Mend> {
    if full.reading.diagnostics.is_empty() || text.len() > MOST_BYTES {
        return Vec::new();
    }
    let tidied = tidy(text);
    // The reader passes over a Markdown fence, which a mend must not drop.
    if tidied.lines().count() != text.lines().count() {
        return Vec::new();
    }

    let lines = Lines::new(&tidied);
    let diagnostics = &full.reading.diagnostics;
    let is_flock = full.reading.format == Format::Flock;
    let trial = Options { steps: Some(TRIAL_STEPS), ..options.clone() };
    let mut found = Vec::new();
    for (at, diagnostic) in diagnostics.iter().enumerate().filter(|it| it.1.within.is_none()).take(MOST_DIAGNOSTICS) {
        let left_on_its_line = |text: &str| {
            let added = text.lines().count().saturating_sub(tidied.lines().count());
            let all = read(text, &trial).diagnostics.into_iter();
            Vec::from_iter(
                all.filter(|it| it.line as usize == diagnostic.line as usize + added && it.severity != Severity::Limit),
            )
        };
        let is_cause = |problem: &&Problem| {
            let located = lines.locate(problem);
            (located.line, located.column) == (diagnostic.line, diagnostic.column)
                && diagnostic.message.contains(&problem.message)
        };
        let mut changes = Vec::new();
        if let Some(problem) = full.mendable.iter().find(is_cause) {
            let remedies = problem.remedies.iter().filter(|remedy| is_flock || matches!(remedy, Remedy::Rename { .. }));
            changes.extend(remedies.filter_map(|remedy| applied(&tidied, problem.span, remedy)));
            changes.retain(|(_, text)| left_on_its_line(text).iter().all(|it| !it.message.contains(&problem.message)));
        }
        if changes.is_empty() && is_flock && diagnostic.is_error() {
            changes = slips(&tidied, lines.span(diagnostic.line));
            changes.retain(|(_, text)| left_on_its_line(text).iter().all(|it| !it.is_error()));
        }
        found.extend(changes.into_iter().map(|(label, text)| Mend { diagnostic: at, label, text }));
    }
    found
}

/// The text with each of the likely slips in one line put right, and the label of that.
fn slips(text: &str, line: Span) -> Vec<(String, String)> {
    let code = line.of(text).split('#').next().unwrap_or_default().trim_end();
    let (before, rest) = text.split_at(line.start as usize);
    let with_code = |new: &str| [before, new, &rest[code.len()..]].concat();
    let replaced = SLIPS.iter().filter(|slip| code.contains(slip.0)).map(|(typed, meant)| {
        (format!("Change {} to {}", spelling(typed), spelling(meant)), with_code(&code.replacen(typed, meant, 1)))
    });
    let count = |mark: char| code.matches(mark).count();
    let is_open = [('"', count('"') % 2 == 1), (')', count('(') > count(')')), (']', count('[') > count(']'))];
    let closed = is_open
        .into_iter()
        .filter(|it| it.1)
        .map(|(mark, _)| (format!("End the line with `{mark}`"), with_code(&format!("{code}{mark}"))));
    replaced.chain(closed).collect()
}

/// The label of the change, and the text after it.
fn applied(text: &str, span: Span, remedy: &Remedy) -> Option<(String, String)> {
    let before = text.get(..span.start as usize)?;
    let after = text.get(span.end as usize..)?;
    let place = span.of(text);
    Some(match remedy {
        Remedy::Rewrite(new) => (format!("Write {}", spelling(new)), [before, new, after].concat()),
        Remedy::Rename { typed, meant } => {
            let at = find_word(place, typed)?;
            // A bare word cannot turn into a name that needs quotes.
            let is_bare = !place[..at].ends_with('"') && !meant.contains(['(', ' ']);
            let written = if is_bare { print::name(meant) } else { meant.clone() };
            let written = if written.trim_matches('"') == meant && is_word(meant) { meant } else { &written };
            (
                format!("Change to {}", spelling(meant)),
                [before, &place[..at], written, &place[at + typed.len()..], after].concat(),
            )
        }
        Remedy::CommaBefore => ("Add the comma".into(), [before.trim_end_matches(' '), ", ", place, after].concat()),
        Remedy::Declare { state } => {
            // A name that a loop has made is more likely a fault in the loop.
            find_word(place, state)?;
            (format!("Declare {}", spelling(state)), with_state(text, &print::name(state)))
        }
        Remedy::AddLine(line) => (format!("Add {}", spelling(line)), with_line(text, line)),
        Remedy::Both(both) => {
            let (label, rewritten) = applied(text, span, &both[0])?;
            let rewritten_place = Span::new(before.len(), rewritten.len() - after.len());
            (label, applied(&rewritten, rewritten_place, &both[1])?.1)
        }
    })
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn is_word(text: &str) -> bool {
    text.chars().all(is_in_word)
}

fn find_word(text: &str, word: &str) -> Option<usize> {
    let stands_alone =
        |&at: &usize| !text[..at].ends_with(is_in_word) && !text[at + word.len()..].starts_with(is_in_word);
    text.match_indices(word).map(|found| found.0).find(stands_alone)
}

/// The start of the first line that declares states.
fn states_line(text: &str) -> Option<usize> {
    text.match_indices("states ").map(|found| found.0).find(|&at| at == 0 || text[..at].ends_with('\n'))
}

fn with_line(text: &str, line: &str) -> String {
    let (head, tail) = text.split_at(states_line(text).unwrap_or(0));
    format!("{head}{line}\n{tail}")
}

/// A plain list of states grows by one. Beside any other, the state gets a line of its own.
fn with_state(text: &str, state: &str) -> String {
    let list = states_line(text).and_then(|at| Some((at, text[at..].split(['\n', '#']).next()?.trim_end())));
    let is_plain =
        |line: &str| line["states".len()..].split(',').map(str::trim).all(|name| !name.is_empty() && is_word(name));
    match list.filter(|list| is_plain(list.1)) {
        Some((at, line)) => format!("{}, {state}{}", &text[..at + line.len()], &text[at + line.len()..]),
        None => with_line(text, &format!("states {state}")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::read_in_full;

    const HEAD: &str = "states well, sick\ninputs well, sick\ntrue sick\n";

    fn offered(text: &str) -> Vec<Mend> {
        mends(text, &Options::default(), &read_in_full(text, &Options::default()))
    }

    #[test]
    fn each_mend_gives_a_text_that_reads() {
        let cases: &[(&str, &[(&str, &str)])] = &[
            (
                "sick, wel -> sick, sick",
                &[("Change to `well`", "sick, well -> sick, sick"), ("Declare `wel`", "states well, sick, wel\n")],
            ),
            ("sick, well -> sick, über", &[("Declare `über`", "sick, über\ninputs")]),
            ("sick, well -> sick, \"a b\"", &[("Declare `a b`", "sick, \"a b\"\ninputs")]),
            ("sick well -> sick, sick", &[("Add the comma", "\nsick, well -> sick")]),
            ("sick, well - > sick, sick # spreads", &[("Change `- >` to `->`", "well -> sick, sick # spreads")]),
            ("sick,, well -> sick, sick", &[("Change `,,` to `,`", "\nsick, well ->")]),
            ("sick. well -> sick, sick", &[("Change `.` to `,`", "\nsick, well ->")]),
            ("sick, well \\mapsto sick, sick", &[("Change `\\mapsto` to `->`", "well -> sick")]),
            ("predicate sick => 1", &[("Change `=>` to `>=`", "sick >= 1")]),
            ("protocol \"Flu", &[("End the line with `\"`", "\"Flu\"")]),
            ("states A # big\nA, A -> a, A", &[("Declare `a`", "sick, a\n"), ("Change to `A`", "-> A, A")]),
            ("predicat sick >= 1", &[("Change to `predicate`", "predicate sick")]),
            ("predicate sik >= 1", &[("Change to `sick`", "predicate sick >= 1")]),
            ("goal well = 0", &[("Change to `eventually always`", "eventually always well = 0")]),
            ("param limit = 2\npredicate sick >= limt", &[("Change to `limit`", "sick >= limit")]),
            ("sick + well -> 2 sick [k = 0.3]", &[("Write `sick + well -> 2 sick @ rate 0.3`", "sick @ rate 0.3")]),
            ("sick, well -> sick", &[("Write `sick, well -> sick, spare`", "states well, sick, spare\n")]),
            ("sick, well -> sick, sick\nwell, sick -> well, well", &[("Add `ordered`", "ordered\nstates")]),
            ("param k = 2\nleaders k sick", &[("Write `k * sick`", "leaders k * sick")]),
        ];
        for (tail, expected) in cases {
            let found = offered(&format!("{HEAD}{tail}"));
            assert!(found.len() >= expected.len(), "{tail}");
            for (mend, (label, part)) in found.iter().zip(*expected) {
                assert_eq!(mend.label, *label);
                assert!(mend.text.contains(part), "{}", mend.text);
                assert!(read(&mend.text, &Options::default()).protocol.is_some(), "{}", mend.text);
            }
        }
    }

    #[test]
    fn fields_and_their_values_are_mended() {
        let text = "agent role in {lead, follow}\ninputs x -> agent(role = lead)\nmeet u, v {\n if u.rol = lead { v.role := folow }\n}\n";
        let once = offered(text).remove(0).text;
        assert_eq!(offered(&once).remove(0).text, text.replace("u.rol ", "u.role ").replace("folow", "follow"));
    }

    #[test]
    fn nothing_is_offered_that_would_guess_or_lose_text() {
        assert!(offered(&format!("{HEAD}sick, well ->")).is_empty());
        assert!(
            offered("states q[i] for i in 0..2\ninputs q[0]\nq[i], q[i] -> q[i], q[i + 1] for i in 0..2").is_empty()
        );
        assert!(offered(&format!("```flock\n{HEAD}sick, wel -> sick, sick\n```\n")).is_empty());
    }
}
