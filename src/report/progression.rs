//! Tells phrases whose numbers rise or fall evenly as one phrase with an index.

use super::phrase::{Phrase, Piece, Setting, math, phrase};
use crate::model::Order;
use rustc_hash::FxHashMap;

/// Fewer phrases read better one by one.
const LEAST_MEMBERS: usize = 3;
/// With wider steps, a few phrases often line up by chance.
const LEAST_IN_STRIDES: usize = 5;
/// How many of the next phrases are tried as the second member. Loops over several variables interleave their members.
const LOOK_AHEAD: usize = 6;
const INDICES: [&str; 6] = ["i", "j", "k", "n", "m", "t"];

pub(super) struct Progression {
    /// With an index in place of the numbers that vary.
    pub phrase: Phrase,
    /// `i from 2 to 28`, unless the phrase stands alone.
    pub range: Option<Phrase>,
    /// Positions in the given phrases.
    pub members: Vec<usize>,
}

impl Progression {
    pub fn whole(&self) -> Phrase {
        match &self.range {
            Some(range) => phrase![self.phrase.clone(), " for each ", range.clone()],
            None => self.phrase.clone(),
        }
    }
}

/// A phrase as a number that stands for its pieces, and its own numbers. That is far quicker to compare.
type Key<'p> = (usize, &'p [i64]);

fn keys(phrases: &[Phrase]) -> Vec<Key<'_>> {
    let mut known = FxHashMap::default();
    let numbered = phrases.iter().enumerate();
    numbered.map(|(at, phrase)| (*known.entry(&phrase.pieces).or_insert(at), &phrase.numbers[..])).collect()
}

/// Every phrase is in exactly one progression. They come in the order of their first members.
pub(super) fn progressions(phrases: &[Phrase]) -> Vec<Progression> {
    let keys = keys(phrases);
    let mut unused: FxHashMap<Key, usize> = keys.iter().copied().zip(0..).collect();
    let mut is_used = vec![false; phrases.len()];
    let mut found = Vec::new();
    // A number that counts by one makes the plainest progression, so those go first.
    for must_count in [true, false] {
        for (first, phrase) in phrases.iter().enumerate() {
            if is_used[first] {
                continue;
            }
            let is_alike = |&at: &usize| !is_used[at] && keys[at].0 == keys[first].0 && keys[at].1 != keys[first].1;
            let seconds = (first + 1..phrases.len()).take(20 * LOOK_AHEAD).filter(is_alike).take(LOOK_AHEAD);
            let candidates = seconds.filter_map(|second| followed(&keys, &unused, [first, second], must_count));
            let longest = candidates.min_by_key(|(members, _)| std::cmp::Reverse(members.len()));
            let progression = match longest.and_then(|(members, steps)| indexed(phrase, &steps, members)) {
                Some(progression) => progression,
                None if must_count => continue,
                None => Progression { phrase: phrase.clone(), range: None, members: vec![first] },
            };

            for &member in &progression.members {
                is_used[member] = true;
                unused.remove(&keys[member]);
            }
            found.push(progression);
        }
    }
    found.order_by_key(|progression| progression.members[0]);
    found
}

/// The unused phrases that go on as the two begin, and the step of each number. `None` if they are too few.
fn followed(
    keys: &[Key],
    unused: &FxHashMap<Key, usize>,
    [first, second]: [usize; 2],
    must_count: bool,
) -> Option<(Vec<usize>, Vec<i64>)> {
    // With numbers of 32 bits, no sum or product here or in `indexed` leaves 64.
    let step = |(&next, &number): (&i64, &i64)| match next == number {
        true => Some(0),
        false => Some(i64::from(i32::try_from(next).ok()?) - i64::from(i32::try_from(number).ok()?)),
    };
    let steps: Vec<_> = keys[second].1.iter().zip(keys[first].1).map(step).collect::<Option<_>>()?;
    (!must_count || steps.iter().any(|step| step.abs() == 1)).then_some(())?;

    let mut members = vec![first];
    let mut next = keys[second].1.to_vec();
    while let Some(&member) = unused.get(&(keys[first].0, &next[..])) {
        members.push(member);
        next.iter_mut().zip(&steps).for_each(|(number, step)| *number += step);
    }
    (members.len() >= if must_count { LEAST_MEMBERS } else { LEAST_IN_STRIDES }).then_some((members, steps))
}

/// Like [`progressions`], and then once more over the result, which finds loops over two indices.
pub(super) fn nested_progressions(phrases: &[Phrase]) -> Vec<String> {
    let marked = |inner: Progression| match inner.range {
        Some(range) => phrase![inner.phrase, Piece::ForEach, range],
        None => inner.phrase,
    };
    let nested = |outer: Progression| match &outer.range {
        Some(range) if outer.phrase.pieces.contains(&Piece::ForEach) => outer
            .phrase
            .map(|piece, _| (*piece == Piece::ForEach).then(|| phrase![" for each ", range.clone(), " and "])),
        _ => outer.whole(),
    };
    let inner: Vec<_> = progressions(phrases).into_iter().map(marked).collect();
    progressions(&inner).into_iter().map(|outer| nested(outer).to_string()).collect()
}

/// `None` if the phrase already uses every name for an index.
fn indexed(first: &Phrase, steps: &[i64], members: Vec<usize>) -> Option<Progression> {
    let index = Phrase::from(Piece::Name(INDICES.into_iter().find(|name| !first.uses_name(name))?.into()));

    // The index is a number of the phrase that counts by one, and if possible not a factor.
    let settings = first.pieces.iter().filter(|piece| matches!(piece, Piece::Number(_)));
    let counters = settings.enumerate().filter(|&(at, _)| steps[at].abs() == 1);
    let counter = counters.min_by_key(|&(at, piece)| (*piece == Piece::Number(Setting::Factor), -steps[at]));
    let (start, direction) = counter.map_or((0, 1), |(at, _)| (first.numbers[at], steps[at]));
    let end = start + direction * (members.len() as i64 - 1);

    let phrase = first.map(|piece, at| match piece {
        Piece::Number(setting) if steps[at] != 0 => {
            let factor = steps[at] * direction;
            Some(term(&index, factor, first.numbers[at] - factor * start, *setting))
        }
        _ => None,
    });
    Some(Progression {
        phrase,
        range: Some(phrase![math![index], " from ", math![start.min(end)], " to ", math![start.max(end)]]),
        members,
    })
}

/// `factor * index + offset`, in the brackets that its setting calls for.
pub(super) fn term(index: &Phrase, factor: i64, offset: i64, setting: Setting) -> Phrase {
    let multiple = phrase![Phrase::number(factor.abs(), Setting::Factor), index.clone()];
    let term = match (factor > 0, offset) {
        (true, 0) => multiple,
        (true, 1..) => phrase![multiple, " + ", Phrase::number(offset, Setting::Operand)],
        (true, _) => phrase![multiple, " - ", Phrase::number(-offset, Setting::Operand)],
        (false, 0) => phrase!["-", multiple],
        (false, _) => phrase![offset, " - ", multiple],
    };
    let is_bare = factor == 1 && offset == 0;
    match setting {
        Setting::Free => term,
        Setting::InWord => phrase!["{", term, "}"],
        Setting::Operand if is_bare => term,
        Setting::Operand => phrase!["(", term, ")"],
        Setting::Factor if is_bare => phrase![term, "*"],
        Setting::Factor => phrase!["(", term, ")*"],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn told(phrases: impl IntoIterator<Item = Phrase>) -> Vec<String> {
        nested_progressions(&phrases.into_iter().collect::<Vec<_>>())
    }

    fn name(text: String) -> Phrase {
        Phrase::name(&text)
    }

    #[test]
    fn progressions_get_an_index() {
        type Line = fn(i64) -> Phrase;
        let rows: [(Line, &str); 6] = [
            (
                |i| phrase![name(format!("q[{i}]")), " → ", name(format!("q[{}]", i + 1))],
                "q[i] → q[i + 1] for each i from 1 to 5",
            ),
            (
                |i| phrase![Phrase::number(6 - i, Setting::Factor), name(format!("q[{i}]"))],
                "(6 - i)*q[i] for each i from 1 to 5",
            ),
            (|i| name(format!("q[{}]", -i)), "q[i] for each i from -5 to -1"),
            (
                |i| phrase![name(format!("s{}", 2 * i + 1)), ", ", Phrase::name("i")],
                "s{2*j + 3}, i for each j from 0 to 4",
            ),
            (|i| name(format!("({}, 7)", i - 3)), "(i, 7) for each i from -2 to 2"),
            (|i| name(format!("a-{i}")), "a-i for each i from 1 to 5"),
        ];
        for (line, expected) in rows {
            assert_eq!(told((1..=5).map(line)), [expected]);
        }
    }

    #[test]
    fn a_gap_ends_a_progression_and_odd_names_stand_alone() {
        let names = ["q[1]", "q[2]", "q[3]", "q[5]", "q[007]", "q[99999999999]", "r"].map(Phrase::name);
        assert_eq!(told(names), ["q[i] for each i from 1 to 3", "q[5]", "q[007]", "q[99999999999]", "r"]);
    }

    #[test]
    fn two_loops_get_two_indices() {
        let rule =
            |a: i64, b: i64| phrase![name(a.to_string()), ", ", name(b.to_string()), " → ", name((a + b).to_string())];
        let rules = (1..=3).flat_map(|a| (a..=9 - a).map(move |b| rule(a, b)));
        assert_eq!(told(rules), ["j, i → i + j for each j from 1 to 3 and i from j to 9 - j"]);
    }

    #[test]
    fn digits_in_plain_text_are_no_numbers_and_huge_numbers_stand_alone() {
        let texts = ["step 1", "step 2", "step 3"];
        assert_eq!(told(texts.map(Phrase::from)), texts);
        assert_eq!(told([i64::MIN, 0, i64::MAX].map(Phrase::from)).len(), 3);
    }
}
