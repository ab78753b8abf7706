//! Writes lines that differ only in their numbers as one line with an index.

use rustc_hash::FxHashMap;

/// Fewer lines read better one by one.
const LEAST_MEMBERS: usize = 3;
/// With wider steps, a few lines often line up by chance.
const LEAST_IN_STRIDES: usize = 5;
/// How many of the next lines are tried as the second member. Loops over several variables interleave their families.
const LOOK_AHEAD: usize = 6;
const INDICES: [&str; 6] = ["i", "j", "k", "n", "m", "t"];

pub(super) struct Family {
    /// The line, with an index in place of the numbers that vary.
    pub text: String,
    /// `i from 2 to 28`, unless the line stands alone.
    pub range: Option<String>,
    /// Positions in the given lines.
    pub members: Vec<usize>,
}

impl Family {
    pub fn whole(&self) -> String {
        self.range.as_ref().map_or_else(|| self.text.clone(), |range| format!("{} for each {range}", self.text))
    }
}

/// A line cut at its numbers. It has one more piece of text than numbers.
fn cut(line: &str) -> (Vec<&str>, Vec<i64>) {
    let (mut pieces, mut numbers) = (Vec::new(), Vec::new());
    let (mut piece_start, mut at) = (0, 0);
    while let Some(first) = line[at..].find(|c: char| c.is_ascii_digit()).map(|offset| at + offset) {
        at = line[first..].find(|c: char| !c.is_ascii_digit()).map_or(line.len(), |length| first + length);
        let has_sign = line[..first].strip_suffix('-').is_some_and(|rest| !rest.ends_with(char::is_alphanumeric));
        let start = first - usize::from(has_sign);
        if let Some(number) = line[start..at].parse::<i32>().ok().filter(|it| it.to_string() == line[start..at]) {
            pieces.push(&line[piece_start..start]);
            numbers.push(number.into());
            piece_start = at;
        }
    }
    pieces.push(&line[piece_start..]);
    (pieces, numbers)
}

/// Every line is in exactly one family. Families come in the order of their first members.
pub(super) fn families(lines: &[String]) -> Vec<Family> {
    let cuts: Vec<_> = lines.iter().map(|line| cut(line)).collect();
    let mut unused: FxHashMap<_, _> = cuts.iter().cloned().zip(0..).collect();
    let mut is_used = vec![false; lines.len()];
    let mut found = Vec::new();
    // A number that counts by one makes the plainest family, so those go first.
    for (must_count, first) in [true, false].into_iter().flat_map(|pass| (0..lines.len()).map(move |at| (pass, at))) {
        let (pieces, numbers) = &cuts[first];
        if is_used[first] {
            continue;
        }
        let progression = |second: usize| {
            let steps: Vec<_> = cuts[second].1.iter().zip(numbers).map(|(next, number)| next - number).collect();
            (!must_count || steps.iter().any(|step| step.abs() == 1)).then_some(())?;
            let (mut members, mut next) = (vec![first], cuts[second].clone());
            while let Some(&member) = unused.get(&next) {
                members.push(member);
                next.1.iter_mut().zip(&steps).for_each(|(number, step)| *number += step);
            }
            (members.len() >= if must_count { LEAST_MEMBERS } else { LEAST_IN_STRIDES }).then_some((members, steps))
        };
        let seconds = (first + 1..lines.len()).take(20 * LOOK_AHEAD);
        let seconds = seconds.filter(|&at| !is_used[at] && cuts[at].0 == *pieces && cuts[at].1 != *numbers);
        let longest = seconds.take(LOOK_AHEAD).filter_map(progression).min_by_key(|it| std::cmp::Reverse(it.0.len()));
        let family = match longest.and_then(|(members, steps)| indexed(pieces, numbers, &steps, members)) {
            Some(family) => family,
            None if must_count => continue,
            None => Family { text: lines[first].clone(), range: None, members: vec![first] },
        };

        for &member in &family.members {
            is_used[member] = true;
            unused.remove(&cuts[member]);
        }
        found.push(family);
    }
    found.sort_by_key(|family| family.members[0]);
    found
}

/// Like [`families`], and then once more over the result, which finds loops over two indices.
pub(super) fn nested_families(lines: &[String]) -> Vec<String> {
    let inner: Vec<_> = families(lines).iter().map(Family::whole).collect();
    let nest = |outer: Family| match (&outer.range, outer.text.rsplit_once(" for each ")) {
        (Some(range), Some((text, inner))) => format!("{text} for each {range} and {inner}"),
        _ => outer.whole(),
    };
    families(&inner).into_iter().map(nest).collect()
}

/// `None` if the line already uses every name for an index.
fn indexed(pieces: &[&str], numbers: &[i64], steps: &[i64], members: Vec<usize>) -> Option<Family> {
    let is_taken =
        |name: &str| pieces.iter().flat_map(|it| it.split(|c: char| !c.is_alphabetic())).any(|it| it == name);
    let name = INDICES.into_iter().find(|name| !is_taken(name))?;

    // The index is a number of the line that counts by one, and if possible not a factor.
    let counters = (0..steps.len()).filter(|&at| steps[at].abs() == 1);
    let counter = counters.min_by_key(|&at| (pieces[at + 1].starts_with('*'), -steps[at]));
    let (start, direction) = counter.map_or((0, 1), |at| (numbers[at], steps[at]));
    let end = start + direction * (members.len() as i64 - 1);

    let mut text = pieces[0].to_owned();
    for ((number, step), after) in numbers.iter().zip(steps).zip(&pieces[1..]) {
        let factor = step * direction;
        let value =
            if factor == 0 { number.to_string() } else { term(name, factor, number - factor * start, &text, after) };
        text.extend([&value, *after]);
    }
    Some(Family { text, range: Some(format!("{name} from {} to {}", start.min(end), start.max(end))), members })
}

/// `factor * name + offset`, in the brackets that its neighbours call for.
fn term(name: &str, factor: i64, offset: i64, before: &str, after: &str) -> String {
    let multiple = if factor.abs() == 1 { name.into() } else { format!("{}*{name}", factor.abs()) };
    let term = match (factor > 0, offset) {
        (true, 0) => multiple,
        (true, 1..) => format!("{multiple} + {offset}"),
        (true, _) => format!("{multiple} - {}", -offset),
        (false, 0) => format!("-{multiple}"),
        (false, _) => format!("{offset} - {multiple}"),
    };
    let is_in_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '"' | '\'');
    if before.ends_with(is_in_word) || after.starts_with(is_in_word) {
        format!("{{{term}}}")
    } else if term != name && (before.trim_end().ends_with(['-', '*', '+']) || after.starts_with('*')) {
        format!("({term})")
    } else {
        term
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn told(lines: impl IntoIterator<Item = String>) -> Vec<String> {
        nested_families(&lines.into_iter().collect::<Vec<_>>())
    }

    #[test]
    fn progressions_get_an_index() {
        type Line = fn(i64) -> String;
        let rows: [(Line, &str); 6] = [
            (|i| format!("q[{i}] → q[{}]", i + 1), "q[i] → q[i + 1] for each i from 1 to 5"),
            (|i| format!("{}*q[{i}]", 6 - i), "(6 - i)*q[i] for each i from 1 to 5"),
            (|i| format!("q[{}]", -i), "q[i] for each i from -5 to -1"),
            (|i| format!("s{}, i", 2 * i + 1), "s{2*j + 3}, i for each j from 0 to 4"),
            (|i| format!("({}, 7)", i - 3), "(i, 7) for each i from -2 to 2"),
            (|i| format!("a-{i}"), "a-i for each i from 1 to 5"),
        ];
        for (line, expected) in rows {
            assert_eq!(told((1..=5).map(line)), [expected]);
        }
    }

    #[test]
    fn a_gap_ends_a_family_and_odd_lines_stand_alone() {
        let lines = ["q[1]", "q[2]", "q[3]", "q[5]", "q[007]", "q[99999999999]", "r"].map(String::from);
        assert_eq!(told(lines), ["q[i] for each i from 1 to 3", "q[5]", "q[007]", "q[99999999999]", "r"]);
    }

    #[test]
    fn two_loops_get_two_indices() {
        let lines = (1..=3).flat_map(|a| (a..=9 - a).map(move |b| format!("{a}, {b} → {}", a + b)));
        assert_eq!(told(lines), ["j, i → i + j for each j from 1 to 3 and i from j to 9 - j"]);
    }
}
