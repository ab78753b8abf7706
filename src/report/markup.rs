//! Prose with formulas, as a tree that can be set in MathML, in LaTeX or as plain text.

use super::phrase::{Group, Phrase, Piece, Setting};
use crate::model::{RuleId, State};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Markup {
    Words(String),
    Strong(Vec<Markup>),
    /// A citation of the lemma with this number.
    Lemma(usize),
    /// Parts that are about some states and rules.
    Linked(Vec<State>, Vec<RuleId>, Vec<Markup>),
    /// The variants below stand only within this.
    Formula(Vec<Markup>),
    /// The user's own text.
    Name(String),
    Number(i64),
    Sign(char),
    /// A base, what stands below it, and what stands above.
    Script(Script, [Vec<Markup>; 3]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Script {
    /// The index of `q[3]`.
    Brackets,
    /// The index of `q3`.
    Glued,
    /// Those of a sum.
    Limits,
    Power,
}

/// `number_of` gives the number of a lemma from the position of its draft.
pub(super) fn tree(phrase: &Phrase, number_of: &dyn Fn(usize) -> usize) -> Vec<Markup> {
    let mut reader = Reader { pieces: phrase.pieces.iter(), numbers: phrase.numbers.iter(), number_of };
    reader.sequence(false)
}

struct Reader<'p> {
    pieces: std::slice::Iter<'p, Piece>,
    numbers: std::slice::Iter<'p, i64>,
    number_of: &'p dyn Fn(usize) -> usize,
}

impl Reader<'_> {
    /// Up to the end of the group, or of the part of a script.
    fn sequence(&mut self, is_math: bool) -> Vec<Markup> {
        let mut parts = Vec::new();
        while let Some(piece) = self.pieces.next() {
            match piece {
                Piece::Next | Piece::Close => break,
                Piece::Text(text) if is_math => parts.extend(signs(text)),
                Piece::Name(name) if is_math => parts.push(Markup::Name(name.to_string())),
                Piece::Text(text) | Piece::Name(text) => add_words(&mut parts, text),
                Piece::ForEach => add_words(&mut parts, " for each "),
                Piece::Number(setting) => match (setting, self.numbers.next().copied().unwrap_or(0)) {
                    (_, number) if !is_math => add_words(&mut parts, &number.to_string()),
                    (Setting::Factor, 1) => {}
                    (Setting::Factor, factor) => parts.extend([Markup::Number(factor), Markup::Sign('·')]),
                    (_, number) => parts.push(Markup::Number(number)),
                },
                Piece::Cite(draft) => parts.push(Markup::Lemma((self.number_of)(*draft))),
                Piece::Open(Group::Formula) if is_math => parts.extend(self.sequence(true)),
                Piece::Open(Group::Formula) => parts.push(Markup::Formula(self.sequence(true))),
                Piece::Open(Group::Strong) => parts.push(Markup::Strong(self.sequence(is_math))),
                Piece::Open(Group::Script(form)) => {
                    parts.push(Markup::Script(*form, [(); 3].map(|()| self.sequence(true))))
                }
                Piece::Open(Group::Link(targets)) => {
                    let (states, rules) = (*targets.0).clone();
                    parts.push(Markup::Linked(states, rules, self.sequence(is_math)));
                }
            }
        }
        parts
    }
}

fn add_words(parts: &mut Vec<Markup>, text: &str) {
    match parts.last_mut() {
        Some(Markup::Words(words)) => words.push_str(text),
        _ => parts.push(Markup::Words(text.into())),
    }
}

/// Within a formula, a text is either words or signs.
fn signs(text: &str) -> Vec<Markup> {
    if text.contains(|c: char| c.is_ascii_alphabetic()) {
        return vec![Markup::Words(text.into())];
    }
    let sign = |c| match c {
        '*' => Markup::Sign('·'),
        '-' => Markup::Sign('−'),
        _ => Markup::Sign(c),
    };
    text.chars().filter(|c| *c != ' ').map(sign).collect()
}

/// Whether the sign at this position has an operand on each side.
pub(crate) fn is_infix(parts: &[Markup], at: usize) -> bool {
    let has_left = at.checked_sub(1).is_some_and(|before| match &parts[before] {
        Markup::Sign(sign) => ")]}…".contains(*sign),
        Markup::Words(_) | Markup::Script(Script::Limits, _) => false,
        _ => true,
    });
    has_left && matches!(parts[at], Markup::Sign(sign) if "+−=≠<>≤≥≡∧∨∈∪→⇒⇔:".contains(sign))
}

/// `quote` stands on each side of a formula.
pub(crate) fn plain(parts: &[Markup], quote: &str) -> String {
    let part = |(at, part): (usize, &Markup)| match part {
        Markup::Words(text) | Markup::Name(text) => text.clone(),
        Markup::Strong(inner) | Markup::Linked(.., inner) => plain(inner, quote),
        Markup::Lemma(number) => format!("Lemma {number}"),
        Markup::Formula(inner) => format!("{quote}{}{quote}", plain(inner, quote)),
        Markup::Number(number) => number.to_string(),
        Markup::Sign(',') => ", ".into(),
        Markup::Sign(sign) => {
            let gap = if is_infix(parts, at) { " " } else { "" };
            format!("{gap}{}{gap}", if *sign == '−' { '-' } else { *sign })
        }
        Markup::Script(form, sides) => match (form, sides.each_ref().map(|side| plain(side, quote))) {
            (Script::Glued, [base, index, _]) if matches!(sides[1][..], [Markup::Number(_)]) => base + &index,
            (Script::Glued, [base, index, _]) => format!("{base}{{{index}}}"),
            (Script::Brackets, [base, index, _]) => format!("{base}[{index}]"),
            (Script::Limits, [sign, below, above]) if above.is_empty() => format!("{sign}({below}) "),
            (Script::Limits, [sign, below, above]) => format!("{sign}({below}..{above}) "),
            (Script::Power, [base, _, exponent]) => format!("{base}^{exponent}"),
        },
    };
    parts.iter().enumerate().map(part).collect()
}

/// All states and rules that the parts are about.
pub(crate) fn targets(parts: &[Markup], found: &mut (Vec<State>, Vec<RuleId>)) {
    for part in parts {
        match part {
            Markup::Linked(states, rules, _) => {
                found.0.extend(states);
                found.1.extend(rules);
            }
            Markup::Strong(inner) | Markup::Formula(inner) => targets(inner, found),
            _ => {}
        }
    }
}
