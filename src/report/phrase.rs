//! A piece of text that knows its names and numbers, so that phrases which differ only in numbers can be told as one.

use super::markup::Script;
use crate::model::{RuleId, State};
use std::fmt;
use std::rc::Rc;

/// What stands around a number, and so which brackets a term needs in its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Setting {
    /// The 3 in `q[3]`.
    Free,
    /// The 3 in `i - 3`.
    Operand,
    /// The `3*` in `3*q`. A factor of 1 is left out.
    Factor,
    /// The 3 in `s3`.
    InWord,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Piece {
    Text(Rc<str>),
    /// A part of a name that the user chose, or an index.
    Name(Rc<str>),
    Number(Setting),
    /// Where the range of an index begins.
    ForEach,
    Open(Group),
    /// Between the base of a script, what stands below it, and what stands above.
    Next,
    Close,
    /// A lemma, by its position among the drafts.
    Cite(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Group {
    /// Within it, text is signs.
    Formula,
    Strong,
    Script(Script),
    Link(Targets),
}

/// What a part of a phrase is about. Phrases that differ only in this count as alike.
#[derive(Clone, Debug, Eq)]
pub(super) struct Targets(pub Rc<(Vec<State>, Vec<RuleId>)>);

impl PartialEq for Targets {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl std::hash::Hash for Targets {
    fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
}

/// A link lights up at most so many.
const MOST_TARGETS: usize = 1_000;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Phrase {
    pub pieces: Vec<Piece>,
    /// One for each [`Piece::Number`].
    pub numbers: Vec<i64>,
}

/// Puts texts and phrases one after the other.
macro_rules! phrase {
    ($($part:expr),* $(,)?) => {
        $crate::report::phrase::Phrase::joined([$($crate::report::phrase::Phrase::from($part)),*], "")
    };
}
pub(super) use phrase;

/// Like `phrase!`, as one formula.
macro_rules! math {
    ($($part:expr),* $(,)?) => { $crate::report::phrase::phrase![$($part),*].within($crate::report::phrase::Group::Formula) };
}
pub(super) use math;

impl From<&str> for Phrase {
    fn from(text: &str) -> Self {
        if text.is_empty() { Self::default() } else { Piece::Text(text.into()).into() }
    }
}

impl From<Piece> for Phrase {
    fn from(piece: Piece) -> Self {
        Self { pieces: vec![piece], numbers: Vec::new() }
    }
}

impl From<i64> for Phrase {
    fn from(number: i64) -> Self {
        Self::number(number, Setting::Free)
    }
}

impl Phrase {
    pub fn number(number: i64, setting: Setting) -> Self {
        Self { pieces: vec![Piece::Number(setting)], numbers: vec![number] }
    }

    /// A state has only its name, so its indices are the numbers in that: `q[3]`, `s3` or `(3, a)`.
    pub fn name(name: &str) -> Self {
        let mut phrase = Self::default();
        let mut done = 0;
        let mut end = 0;
        while let Some(first) = name[end..].find(|c: char| c.is_ascii_digit()).map(|offset| end + offset) {
            end = name[first..].find(|c: char| !c.is_ascii_digit()).map_or(name.len(), |length| first + length);
            let has_sign = name[..first].strip_suffix('-').is_some_and(|rest| !rest.ends_with(char::is_alphanumeric));
            let start = first - usize::from(has_sign);
            // `007` is no index, since the number would not give the name back.
            if let Some(number) = name[start..end].parse::<i32>().ok().filter(|it| it.to_string() == name[start..end]) {
                phrase.pieces.push(Piece::Name(name[done..start].into()));
                phrase.pieces.push(Piece::Number(setting_in_name(&name[..start], &name[end..])));
                phrase.numbers.push(number.into());
                done = end;
            }
        }
        phrase.pieces.push(Piece::Name(name[done..].into()));
        phrase
    }

    /// A name that is never taken apart.
    pub fn word(name: &str) -> Self {
        Piece::Name(name.into()).into()
    }

    pub fn within(self, group: Group) -> Self {
        phrase![Piece::Open(group), self, Piece::Close]
    }

    pub fn script(form: Script, base: Phrase, below: Phrase, above: Phrase) -> Self {
        phrase![base, Piece::Next, below, Piece::Next, above].within(Group::Script(form))
    }

    pub fn about(self, states: &[State], rules: &[RuleId]) -> Self {
        let targets =
            (states.iter().copied().take(MOST_TARGETS).collect(), rules.iter().copied().take(MOST_TARGETS).collect());
        self.within(Group::Link(Targets(Rc::new(targets))))
    }

    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    /// With a capital at the start of each sentence that begins with a word.
    pub fn capitalised(mut self) -> Self {
        let mut is_start = true;
        for piece in &mut self.pieces {
            match piece {
                Piece::Open(Group::Strong | Group::Link(_)) => {}
                Piece::Text(text) if text.trim().is_empty() => {}
                Piece::Text(text) => {
                    if is_start && !text.starts_with("z3") {
                        *text = super::words::capitalised(text).into();
                    }
                    is_start = text.trim_end().ends_with('.');
                }
                _ => is_start = false,
            }
        }
        self
    }

    pub fn append(&mut self, other: Phrase) {
        self.pieces.extend(other.pieces);
        self.numbers.extend(other.numbers);
    }

    pub fn joined(parts: impl IntoIterator<Item = Phrase>, separator: &str) -> Self {
        let mut whole = Self::default();
        for (at, part) in parts.into_iter().enumerate() {
            if at > 0 && !separator.is_empty() {
                whole.pieces.push(Piece::Text(separator.into()));
            }
            whole.append(part);
        }
        whole
    }

    /// The phrase with each piece replaced. A number comes with its position among the numbers.
    pub fn map(&self, mut replace: impl FnMut(&Piece, usize) -> Option<Phrase>) -> Phrase {
        let mut mapped = Self::default();
        let mut at = 0;
        for piece in &self.pieces {
            let kept = || match piece {
                Piece::Number(setting) => Self::number(self.numbers[at], *setting),
                other => other.clone().into(),
            };
            mapped.append(replace(piece, at).unwrap_or_else(kept));
            at += usize::from(matches!(piece, Piece::Number(_)));
        }
        mapped
    }

    /// Whether the word is a name in the phrase, or a part of one.
    pub fn uses_name(&self, word: &str) -> bool {
        self.pieces.iter().any(|piece| match piece {
            Piece::Name(name) => name.split(|c: char| !c.is_alphabetic()).any(|part| part == word),
            _ => false,
        })
    }
}

fn setting_in_name(before: &str, after: &str) -> Setting {
    let is_in_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '"' | '\'');
    if before.ends_with(is_in_word) || after.starts_with(is_in_word) {
        Setting::InWord
    } else if before.trim_end().ends_with(['-', '*', '+']) || after.starts_with('*') {
        Setting::Operand
    } else {
        Setting::Free
    }
}

impl fmt::Display for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut numbers = self.numbers.iter();
        self.pieces.iter().try_for_each(|piece| match piece {
            Piece::Text(text) | Piece::Name(text) => f.write_str(text),
            Piece::ForEach => f.write_str(" for each "),
            Piece::Open(_) | Piece::Next | Piece::Close | Piece::Cite(_) => Ok(()),
            Piece::Number(setting) => match (setting, numbers.next().ok_or(fmt::Error)?) {
                (Setting::Factor, 1) => Ok(()),
                (Setting::Factor, factor) => write!(f, "{factor}*"),
                (_, number) => write!(f, "{number}"),
            },
        })
    }
}
