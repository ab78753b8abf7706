//! A formula as the file has it, with the signs, indices and sums of mathematics.
//!
//! This changes the spelling token by token, and keeps every bracket that the reading depends on.

use crate::report::markup::Script;
use crate::report::phrase::{Phrase, phrase};

/// A longer formula is cut short.
const MOST_CHARACTERS: usize = 600;

const SIGNS: [(&str, &str); 12] = [
    ("<->", "⇔"),
    ("%=_", "≡"),
    ("->", "⇒"),
    (">=", "≥"),
    ("<=", "≤"),
    ("!=", "≠"),
    ("==", "="),
    ("&&", "∧"),
    ("||", "∨"),
    ("**", "^"),
    ("..", "…"),
    ("!", "¬"),
];
const WORDS: [&str; 10] = ["mod", "if", "then", "else", "and", "or", "not", "for", "where", "exists"];

enum Token<'t> {
    Name(&'t str),
    Sign(&'t str),
    /// Its opening and closing bracket, and what is between.
    Bracket(&'t str, Vec<Token<'t>>, &'t str),
}

pub(in crate::report) fn written(text: &str) -> Phrase {
    let end = text.char_indices().nth(MOST_CHARACTERS).map_or(text.len(), |it| it.0);
    phrase![spelt(&tokens(&mut &text[..end]).0), if end < text.len() { "…" } else { "" }]
}

/// Up to a closing bracket, which comes second.
fn tokens<'t>(rest: &mut &'t str) -> (Vec<Token<'t>>, &'t str) {
    let mut found = Vec::new();
    loop {
        *rest = rest.trim_start();
        let Some(first) = rest.chars().next() else { return (found, "") };
        let sign = SIGNS.iter().find(|sign| rest.starts_with(sign.0));
        let length = sign.map_or_else(|| length_of_token(rest, first), |sign| sign.0.len());
        let (token, after) = rest.split_at(length);
        *rest = after;
        found.push(match first {
            ')' | ']' | '}' => return (found, token),
            '(' | '[' | '{' => {
                let (inner, close) = tokens(rest);
                Token::Bracket(token, inner, close)
            }
            _ if first.is_alphanumeric() || "_\"".contains(first) => Token::Name(token),
            _ => Token::Sign(sign.map_or(token, |sign| sign.1)),
        });
    }
}

fn length_of_token(text: &str, first: char) -> usize {
    let mut is_escaped = false;
    let mut rest = text.char_indices().skip(1);
    let end = match first {
        '"' => rest.find(|it| !std::mem::replace(&mut is_escaped, it.1 == '\\') && it.1 == '"').map(|it| it.0 + 1),
        '0'..='9' => {
            rest.find(|it| !it.1.is_ascii_digit() && (it.1 != '.' || text[it.0..].starts_with(".."))).map(|it| it.0)
        }
        _ if first.is_alphabetic() || first == '_' => {
            rest.find(|it| !it.1.is_alphanumeric() && !"_'".contains(it.1)).map(|it| it.0)
        }
        _ => Some(first.len_utf8()),
    };
    end.unwrap_or(text.len())
}

fn spelt(tokens: &[Token]) -> Phrase {
    use Token::*;
    let mut whole = Phrase::default();
    let mut rest = tokens;
    while !rest.is_empty() {
        let (part, after) = match rest {
            [Name("sum"), Bracket("(", inner, _), after @ ..] if let Some(sum) = big_sum(inner) => {
                let is_factor = matches!(after.first(), Some(Sign("*" | "/" | "%" | "^") | Name("mod")));
                (if is_factor { phrase!["(", sum, ")"] } else { sum }, after)
            }
            [Name("abs"), Bracket("(", inner, _), after @ ..] if inner.len() == 1 => {
                (phrase!["|", spelt(inner), "|"], after)
            }
            [Sign("∑"), Bracket("[", range, _), after @ ..] => {
                (Phrase::script(Script::Limits, "∑".into(), spelt(range), Phrase::default()), after)
            }
            [Name(base), Bracket("[", inner, _), after @ ..] if *base != "C" => {
                (Phrase::script(Script::Brackets, Phrase::word(base), spelt(inner), Phrase::default()), after)
            }
            [base @ Name(_), Sign("^"), exponent @ Name(_), after @ ..]
                if !matches!(after.first(), Some(Sign("^") | Bracket(..))) =>
            {
                (Phrase::script(Script::Power, one(base), Phrase::default(), one(exponent)), after)
            }
            [Sign("≡"), modulus, after @ ..] if has_modulus_first(modulus, after) => {
                let ends = |token: &Token| {
                    matches!(token, Sign("∧" | "∨" | "⇒" | "⇔" | ",") | Name("and" | "or" | "then" | "else" | "for"))
                };
                let (residue, after) = after.split_at(after.iter().position(ends).unwrap_or(after.len()));
                (phrase!["≡", spelt(residue), " (mod ", one(modulus), ")"], after)
            }
            [token, after @ ..] => (one(token), after),
            [] => break,
        };
        whole.append(part);
        rest = after;
    }
    whole
}

/// `%=_m c` has two operands after it. The sign `≡`, as a user may type it, has one and then `(mod m)`.
fn has_modulus_first(modulus: &Token, after: &[Token]) -> bool {
    let is_mod = |token: &Token| matches!(token, Token::Bracket("(", inner, _) if matches!(inner.first(), Some(Token::Name("mod"))));
    !matches!(modulus, Token::Sign(_)) && !after.is_empty() && !after.iter().any(is_mod)
}

fn one(token: &Token) -> Phrase {
    match token {
        Token::Name("in") => "∈".into(),
        Token::Name(word) if WORDS.contains(word) => format!(" {word} ").as_str().into(),
        Token::Name(name) => name
            .parse::<i64>()
            .ok()
            .filter(|it| it.to_string() == *name)
            .map_or_else(|| Phrase::word(name), Phrase::from),
        Token::Sign(sign) => (*sign).into(),
        Token::Bracket("(", inner, _) if let [Token::Name("mod"), modulus @ ..] = &inner[..] => {
            phrase![" (mod ", spelt(modulus), ")"]
        }
        Token::Bracket(open, inner, close) => phrase![*open, spelt(inner), *close],
    }
}

/// `BODY for i in LEAST..MOST`.
fn big_sum(tokens: &[Token]) -> Option<Phrase> {
    use Token::*;
    let (body, clause) = tokens.split_at(tokens.iter().position(|it| matches!(it, Name("for")))?);
    let [_, Name(index), Name("in"), range @ ..] = clause else { return None };
    (!range.iter().any(|it| matches!(it, Name("for" | "if" | "where") | Sign(",")))).then_some(())?;
    let (least, most) = range.split_at(range.iter().position(|it| matches!(it, Sign("…")))?);
    let sign =
        Phrase::script(Script::Limits, "∑".into(), phrase![Phrase::word(index), "=", spelt(least)], spelt(&most[1..]));
    let is_product = body
        .iter()
        .all(|it| matches!(it, Sign("*") | Bracket(..)) || matches!(it, Name(name) if !WORDS.contains(name)));
    Some(if is_product { phrase![sign, spelt(body)] } else { phrase![sign, "(", spelt(body), ")"] })
}
