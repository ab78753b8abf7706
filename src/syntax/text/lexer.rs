//! Tokens of `.flock` and of formulas, with the spellings that papers and slides use.

use super::diagnostic::{Parsed, Span, shown};
use super::rivals::RivalNames;
use crate::model::limits;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// An interned name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Word(pub u32);

/// Words with a meaning in some position. None is reserved: `true` may also be a state.
const KEYWORDS: &[&str] = &[
    "protocol",
    "title",
    "exercise",
    "description",
    "version",
    "hints",
    "prove",
    "param",
    "parameter",
    "let",
    "where",
    "states",
    "state",
    "inputs",
    "input",
    "leaders",
    "leader",
    "true",
    "false",
    "predicate",
    "precondition",
    "eventually",
    "always",
    "style",
    "rules",
    "transitions",
    "for",
    "in",
    "if",
    "then",
    "else",
    "and",
    "or",
    "not",
    "mod",
    "exists",
    "forall",
    "min",
    "max",
    "abs",
    "sum",
    "all",
    "any",
    "color",
    "size",
];

pub fn keyword(name: &str) -> &'static str {
    KEYWORDS.iter().find(|keyword| keyword.eq_ignore_ascii_case(name)).unwrap_or(&"")
}

#[derive(Default)]
pub struct Words {
    entries: Vec<(Rc<str>, &'static str)>,
    index: FxHashMap<Rc<str>, Word>,
    pub rival_names: RivalNames,
    /// Whether the file has an `agent` line. Some words are keywords only then.
    pub has_fields: bool,
}

impl Words {
    pub fn intern(&mut self, text: &str) -> Word {
        if let Some(&word) = self.index.get(text) {
            return word;
        }
        let word = Word(self.entries.len() as u32);
        let text = Rc::<str>::from(text);
        self.entries.push((text.clone(), keyword(&text)));
        self.index.insert(text, word);
        word
    }

    pub fn find(&self, text: &str) -> Option<Word> {
        self.index.get(text).copied()
    }

    pub fn text(&self, word: Word) -> &Rc<str> {
        &self.entries[word.0 as usize].0
    }

    /// The keyword that the word spells in any case, or the empty string.
    pub fn keyword(&self, word: Word) -> &'static str {
        self.entries[word.0 as usize].1
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Comma,
    Colon,
    At,
    Dot,
    Range,
    Open,
    Close,
    OpenSquare,
    CloseSquare,
    OpenCurly,
    CloseCurly,
    Arrow,
    BothWays,
    Plus,
    Minus,
    Times,
    Divide,
    Percent,
    Power,
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
    /// Peregrine's `%=_`, which the modulus follows.
    Modulo,
    Congruent,
    Incongruent,
    And,
    Or,
    Not,
    Exists,
    Forall,
    In,
    /// `:=`
    Assign,
    /// Ends a command within a block.
    Break,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name(Word),
    Quoted(Word),
    Number(i64),
    Sign(Sign),
    End,
}

impl Kind {
    /// 1 for an opening bracket, and -1 for a closing one.
    pub fn opens(self) -> i32 {
        match self {
            Kind::Sign(Sign::Open | Sign::OpenSquare | Sign::OpenCurly) => 1,
            Kind::Sign(Sign::Close | Sign::CloseSquare | Sign::CloseCurly) => -1,
            _ => 0,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

/// The sign at the start of the text, and its length in bytes.
pub(super) fn sign(text: &str) -> Option<(Sign, usize)> {
    use Sign::*;
    let first = text.chars().next()?;
    let longer: &[(&str, Sign)] = match first {
        '-' => &[("-->", Arrow), ("->", Arrow)],
        '−' | '–' | '—' => &[("−>", Arrow), ("–>", Arrow), ("—>", Arrow), ("−→", Arrow)],
        '<' => &[("<-->", BothWays), ("<->", BothWays), ("<=>", BothWays), ("<=", AtMost), ("<>", Unequal)],
        '>' => &[(">=", AtLeast), (">>", Arrow)],
        '=' => &[("==>", Arrow), ("=>", Arrow), ("==", Equal)],
        '!' => &[("!=", Unequal)],
        ':' => &[(":=", Assign)],
        '%' => &[("%=_", Modulo)],
        '&' => &[("&&", And)],
        '|' => &[("||", Or), ("|->", Arrow)],
        '*' => &[("**", Power)],
        '.' => &[("...", Range), ("..", Range)],
        _ => &[],
    };
    if let Some((spelling, sign)) = longer.iter().find(|(spelling, _)| text.starts_with(spelling)) {
        return Some((*sign, spelling.len()));
    }
    let sign = match first {
        ',' => Comma,
        ':' => Colon,
        '@' => At,
        '.' => Dot,
        '…' => Range,
        '(' | '⟨' => Open,
        ')' | '⟩' => Close,
        '[' => OpenSquare,
        ']' => CloseSquare,
        '{' => OpenCurly,
        '}' => CloseCurly,
        '→' | '↦' | '⟶' | '⟼' | '⇒' | '⟹' | '➔' | '➝' => Arrow,
        '↔' | '⇌' | '⇄' | '⇔' | '⟷' | '⟺' => BothWays,
        '+' => Plus,
        '-' | '−' | '–' | '—' | '‐' | '‑' => Minus,
        '*' | '·' | '×' | '⋅' | '∗' => Times,
        '/' => Divide,
        '%' => Percent,
        '^' => Power,
        '<' => Less,
        '≤' | '⩽' | '≦' => AtMost,
        '=' => Equal,
        '≠' => Unequal,
        '≥' | '⩾' | '≧' => AtLeast,
        '>' => Greater,
        '≡' => Congruent,
        '≢' => Incongruent,
        '&' | '∧' => And,
        '|' | '∨' => Or,
        '!' | '¬' => Not,
        '∃' => Exists,
        '∀' => Forall,
        '∈' => In,
        '←' | '≔' | '⟵' => Assign,
        _ => return None,
    };
    Some((sign, first.len_utf8()))
}

fn starts_name(c: char) -> bool {
    c.is_alphabetic() || matches!(c, '_' | '⊤' | '⊥')
}

pub(super) fn continues_name(c: char) -> bool {
    c.is_alphanumeric()
        || matches!(c, '_' | '\'' | '′' | '″' | '’' | '´' | '₊' | '₋' | '⁺' | '⁻' | '\u{300}'..='\u{36f}')
}

/// The one spelling of a bare name: `q₁′` is `q1'`.
pub fn plain_name(name: &str) -> String {
    let mut plain = String::with_capacity(name.len());
    for c in name.chars() {
        match c {
            '′' | '’' | '´' | 'ʹ' | 'ʼ' => plain.push('\''),
            '″' => plain.push_str("''"),
            '₀'..='₉' => plain.extend(char::from_digit(c as u32 - '₀' as u32, 10)),
            _ => plain.push(c),
        }
    }
    plain
}

/// Whether the name reads back as itself without quotes, wherever it stands.
pub fn is_bare_name(name: &str) -> bool {
    name.starts_with(starts_name)
        && name.chars().skip(1).all(continues_name)
        && keyword(name).is_empty()
        && (name.is_ascii() || plain_name(name) == name && super::decode::tidy(name) == name)
}

/// Finds where the name in Peregrine's `C[name]` ends, given the text after `C[`.
pub type RawName<'a> = &'a dyn Fn(&str) -> Option<usize>;

pub struct Lexer<'a> {
    pub(super) text: &'a str,
    pub(super) at: usize,
    raw_name: Option<RawName<'a>>,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, raw_name: Option<RawName<'a>>) -> Self {
        Self { text, at: 0, raw_name }
    }

    /// Goes on from the start of a statement that was read before.
    pub fn seek(&mut self, span: Span) {
        self.at = span.start as usize;
    }

    pub fn has_more(&mut self) -> bool {
        self.skip_blank(true)
    }

    /// The tokens up to a `;`, whatever the line breaks.
    pub fn formula(&mut self, words: &mut Words) -> Parsed<Vec<Token>> {
        let mut tokens = Vec::new();
        while self.skip_blank(true) {
            if self.text[self.at..].starts_with(';') {
                self.at += 1;
                break;
            }
            self.push_token(words, &mut tokens)?;
        }
        Ok(finished(tokens, self.at))
    }

    /// The tokens up to a `;` or to a line break that does not continue the statement.
    pub fn statement(&mut self, words: &mut Words, mut tokens: Vec<Token>) -> Parsed<Vec<Token>> {
        tokens.clear();
        self.skip_blank(true);
        let first = self.at;
        let mut depth = 0i32;
        loop {
            if self.is_at_block(&tokens, words) {
                return self.block(words, tokens);
            }
            if !self.skip_blank(false) {
                if !self.skip_blank(true) || !self.continues(first, depth, tokens.last(), words) {
                    break;
                }
            } else if self.text[self.at..].starts_with(';') {
                self.at += 1;
                break;
            }
            if let Err(problem) = self.push_token(words, &mut tokens) {
                self.skip_line();
                return Err(problem);
            }
            depth += tokens[tokens.len() - 1].kind.opens();
        }
        Ok(finished(tokens, self.at))
    }

    /// Whether the line that begins here belongs to the statement that began at `first`.
    fn continues(&self, first: usize, depth: i32, last: Option<&Token>, words: &Words) -> bool {
        let rest = &self.text[self.at..];
        let word = rest.split(|c| !continues_name(c)).next().unwrap_or_default();
        let leads_on = matches!(keyword(word), "for" | "if" | "where" | "then" | "else" | "and" | "or")
            && !rest[word.len()..].trim_start_matches(' ').starts_with([',', '+', ':']);
        let operator = sign(rest).map(|sign| sign.0);
        if leads_on || matches!(operator, Some(Sign::And | Sign::Or | Sign::Close | Sign::CloseCurly | Sign::Plus)) {
            return true;
        }
        let unfinished = match last.map(|token| token.kind) {
            Some(Kind::Sign(sign)) => !matches!(sign, Sign::Close | Sign::CloseSquare | Sign::CloseCurly),
            Some(Kind::Name(word)) => matches!(words.keyword(word), "and" | "or" | "then" | "else"),
            _ => false,
        };
        let indent =
            |at: usize| self.text[..at].bytes().rev().take_while(|byte| matches!(byte, b' ' | b'\t')).take(200).count();
        (depth > 0
            || unfinished
            || rest.starts_with(['"', '“']) && matches!(last, Some(Token { kind: Kind::Quoted(_), .. })))
            && indent(self.at) > indent(first)
    }

    fn skip_line(&mut self) {
        self.at += self.text[self.at..].find('\n').unwrap_or(self.text.len() - self.at);
    }

    /// Skips spaces and comments, and tells whether a token follows.
    pub(super) fn skip_blank(&mut self, across_lines: bool) -> bool {
        loop {
            match self.text.as_bytes()[self.at..] {
                [] => return false,
                [b'\n', ..] if !across_lines => return false,
                [b' ' | b'\t' | b'\n' | 0x0B | 0x0C, ..] => self.at += 1,
                [b'#', ..] | [b'/', b'/', ..] => self.skip_line(),
                _ => return true,
            }
        }
    }

    pub(super) fn push_token(&mut self, words: &mut Words, tokens: &mut Vec<Token>) -> Parsed<()> {
        let start = self.at;
        let rest = &self.text[self.at..];
        let span = |length: usize| Span::new(start, start + length);
        let first = rest.chars().next().unwrap_or_default();
        let (kind, length) = if first.is_ascii_digit() {
            let length = rest.bytes().take_while(u8::is_ascii_digit).count();
            let number =
                rest[..length].parse().map_err(|_| span(length).error("This number does not fit into 64 bits."))?;
            (Kind::Number(number), length)
        } else if let (Some(raw_name), Some(inner)) = (self.raw_name, rest.strip_prefix("C[")) {
            let length = raw_name(inner).ok_or_else(|| span(2).error("This `C[` has no closing `]`."))?;
            (Kind::Quoted(words.intern(&inner[..length])), length + 3)
        } else if starts_name(first) {
            let tail = &rest[first.len_utf8()..];
            let name = &rest[..first.len_utf8() + tail.find(|c| !continues_name(c)).unwrap_or(tail.len())];
            if name.len() > limits::NAME_BYTES {
                return Err(span(name.len()).limit(limits::NAME_BYTES, "bytes in a name"));
            }
            (Kind::Name(if name.is_ascii() { words.intern(name) } else { words.intern(&plain_name(name)) }), name.len())
        } else if let Some((sign, length)) = sign(rest) {
            (Kind::Sign(sign), length)
        } else if let Some(quoted) = quoted(rest) {
            let (text, length) = quoted.map_err(|message| span(first.len_utf8()).error(message))?;
            (Kind::Quoted(words.intern(&text)), length)
        } else {
            let character = format!("{} (U+{:04X})", shown(&first.to_string()), first as u32);
            let message = format!("The character {character} has no meaning here. A name that holds it needs quotes.");
            return Err(span(first.len_utf8()).error(message));
        };
        if tokens.len() >= limits::STATEMENT_TOKENS {
            return Err(span(length).limit(limits::STATEMENT_TOKENS, "tokens in one statement"));
        }
        if words.entries.len() > limits::WORDS {
            return Err(span(length).limit(limits::WORDS, "different names"));
        }
        self.at += length;
        tokens.push(Token { kind, span: span(length) });
        Ok(())
    }
}

pub(super) fn finished(mut tokens: Vec<Token>, at: usize) -> Vec<Token> {
    let end = tokens.last().map_or(at, |token| token.span.end as usize);
    tokens.push(Token { kind: Kind::End, span: Span::new(end, end) });
    tokens
}

/// The quoted text at the start of `source` and its length there, if `source` starts with a quote.
pub fn quoted(source: &str) -> Option<Result<(String, usize), &'static str>> {
    let opening = source.chars().next()?;
    let closers: &[&str] = match opening {
        // A word processor may have curled only one of the two.
        '"' => &["\"", "”“"],
        '“' | '”' | '„' => &["”“\""],
        '\'' | '‘' => &["'’"],
        _ => return None,
    };
    let attempts = closers.iter().map(|closers| unescape(source, opening.len_utf8(), closers));
    Some(attempts.flatten().next().ok_or("This quote is not closed on its line."))
}

fn unescape(source: &str, mut at: usize, closers: &str) -> Option<(String, usize)> {
    let mut text = String::new();
    loop {
        let c = source[at..].chars().next().filter(|&c| c != '\n')?;
        at += c.len_utf8();
        let code = |rest: &str| {
            let digits = rest.strip_prefix("u{")?;
            let length = digits.bytes().take(7).position(|byte| byte == b'}')?;
            Some((char::from_u32(u32::from_str_radix(&digits[..length], 16).ok()?)?, length + 3))
        };
        let (c, skipped) = match (c, source.as_bytes().get(at)) {
            _ if closers.contains(c) => return Some((text, at)),
            ('\\', Some(b'n')) => ('\n', 1),
            ('\\', Some(&escaped @ (b'\\' | b'"' | b'\''))) => (escaped.into(), 1),
            ('\\', _) => code(&source[at..]).unwrap_or(('\\', 0)),
            _ => (c, 0),
        };
        text.push(c);
        at += skipped;
    }
}

/// A formula on one line, without its comments.
pub fn on_one_line(text: &str, raw_name: Option<RawName>) -> String {
    let tokens = Lexer::new(text, raw_name).formula(&mut Words::default()).unwrap_or_default();
    let mut line = String::new();
    let mut end = 0;
    for token in tokens {
        line.push_str(if token.span.start > end { " " } else { "" });
        line.push_str(token.span.of(text));
        end = token.span.end;
    }
    line
}
