//! For rules in the notation of other tools, the line as it should be written. These only ever reword an error.

use super::agents::RuleText;
use crate::syntax::draft::Draft;
use crate::syntax::text::advice::{Advice, Remedy};
use crate::syntax::text::diagnostic::{Problem, Span, counted, spelling};

const CONSERVED: &str = "In a population protocol, no rule changes the number of agents.";
const ARROWS: [&str; 8] = ["<->", "<=>", "⇌", "-->", "->", "=>", ">>", "→"];
/// What papers and simulators write for a side without agents.
const NOTHING: [&str; 7] = ["", "0", "∅", "None", "nothing", "{}", "()"];

/// The error for a statement that could not be read as a rule, if it is one in another notation.
pub fn reworded(statement: &str, span: Span, draft: &Draft) -> Option<Box<Problem>> {
    let message = with_rate(statement).or_else(|| with_empty_side(statement, draft))?;
    Some(span.error(message))
}

/// For `[k = 0.3]`, `(rate: 2)`, `, k = 0.3`, `[0.3]` and ppsim's `(...).k(0.3)`.
fn with_rate(statement: &str) -> Option<Advice> {
    let (rule, rate) = match statement.split_once(").k(") {
        Some((rule, rate)) => (rule.strip_prefix('(')?, rate.strip_suffix(')')?),
        None => split_at_remark(statement)?,
    };
    let is_whole = ARROWS.iter().any(|arrow| rule.contains(arrow)) && !rule.contains('@') && !rule.contains(" for ");
    let line = format!("{rule} @ rate {rate}");
    let words = format!("A rate follows `@ rate`, and a probability `@` alone. Write {}.", spelling(&line));
    is_whole.then(|| Advice::from(words).with(Remedy::Rewrite(line)))
}

fn split_at_remark(statement: &str) -> Option<(&str, &str)> {
    let (rule, remark) = match statement.chars().last()? {
        ']' => statement[..statement.len() - 1].rsplit_once('[')?,
        ')' => statement[..statement.len() - 1].rsplit_once('(')?,
        _ => statement.rsplit_once(',').or_else(|| statement.rsplit_once("  "))?,
    };
    let is_label = |label: &str| label.starts_with('k') && label.len() <= 3 || label.eq_ignore_ascii_case("rate");
    let rate = match remark.split_once(['=', ':']) {
        Some((label, rate)) if is_label(label.trim()) => rate,
        None if rule.ends_with(' ') && statement.ends_with(']') && remark.trim().parse::<f64>().is_ok() => remark,
        _ => return None,
    };
    Some((rule.trim_end_matches([' ', ',']), rate.trim()))
}

fn with_empty_side(statement: &str, draft: &Draft) -> Option<Advice> {
    let (arrow, (left, rest)) = ARROWS.iter().find_map(|arrow| Some((arrow, statement.split_once(arrow)?)))?;
    let end = [rest.find('@'), rest.find(" for ")].into_iter().flatten().min().unwrap_or(rest.len());
    let (right, tail) = rest.split_at(end);
    let (label, left) = left.split_at(left.find(':').map_or(0, |colon| colon + 1));
    let is_nothing = |side: &str| NOTHING.contains(&side.trim()) && draft.find(side.trim()).is_none();
    let (line, is_left_short) = match (is_nothing(left), is_nothing(right)) {
        (true, false) => (format!("{label} {} {arrow} {right} {tail}", spares(agents_in(right))), true),
        (false, true) => (format!("{label} {left} {arrow} {} {tail}", spares(agents_in(left))), false),
        _ => return None,
    };
    let line = line.split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    let mut advice = padding_advice(&line, is_left_short, draft);
    // With nothing at all on one side, the rule is more likely not finished.
    advice.remedies.retain(|_| !left.trim().is_empty() && !right.trim().is_empty());
    Some(advice.after(format!("A side of this rule is empty. {CONSERVED} ")))
}

/// For a side of plain names, each perhaps after a number.
fn agents_in(side: &str) -> usize {
    let count = |item: &str| {
        let digits = item.len() - item.trim_start_matches(|c: char| c.is_ascii_digit()).len();
        if digits == item.len() { 1 } else { item[..digits].parse::<u16>().map_or(1, usize::from) }
    };
    let mut depth = 0;
    let is_separator = |c: char| {
        depth += i32::from(c == '[') - i32::from(c == ']');
        depth == 0 && matches!(c, ',' | '+')
    };
    side.split(is_separator).map(str::trim).map(count).sum()
}

fn spares(count: usize) -> String {
    if count == 1 { "spare".into() } else { format!("{count} spare") }
}

fn padding_advice(line: &str, is_left_short: bool, draft: &Draft) -> Advice {
    let rewrite = Remedy::Rewrite(line.into());
    let (declare, remedy) = match draft.find("spare") {
        Some(_) => ("", rewrite),
        None => (
            ", and declare the state `spare`",
            Remedy::Both([rewrite, Remedy::Declare { state: "spare".into() }].into()),
        ),
    };
    let supply =
        if is_left_short { " Spare agents must be there from the start, as an input or as leaders." } else { "" };
    Advice::from(format!("Pad it with agents that do nothing else: write {}{declare}.{supply}", spelling(line)))
        .with(remedy)
}

/// The error for a rule with so many agents on its left and on its right side.
pub fn unequal_sides(
    text: &str,
    rule: &RuleText,
    span: Span,
    [before, after]: [usize; 2],
    draft: &Draft,
) -> Box<Problem> {
    let short = rule.spans[usize::from(after < before)];
    let side = short.of(text);
    let uses_plus = |side: &str| side.contains(" + ") && !side.contains(['[', ',', '(']);
    let separator = if uses_plus(side) || !side.contains(',') && rule.spans.iter().any(|it| uses_plus(it.of(text))) {
        " + "
    } else {
        ", "
    };
    let padding = spares(before.abs_diff(after));
    let agents = side.strip_prefix('(').and_then(|it| it.strip_suffix(')')).filter(|it| !it.contains(['(', ')']));
    let padded = match agents.filter(|it| it.contains(", ") && !it.contains(" for ") && before.min(after) > 1) {
        Some(agents) => format!("{agents}, {padding}"),
        None => format!("{side}{separator}{padding}"),
    };
    let head = Span { end: short.start, ..span }.of(text);
    let tail = Span { start: short.end, ..span }.of(text);
    let lead = format!("This rule turns {} into {}. {CONSERVED} ", counted(before, "agent"), counted(after, "agent"));
    span.error(padding_advice(&format!("{head}{padded}{tail}"), before < after, draft).after(lead))
}
