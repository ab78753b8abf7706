//! A position in a list of tokens, with the small moves that every part of the grammar makes.

use crate::model::limits;
use crate::syntax::text::diagnostic::{Parsed, Problem, Span, shown};
use crate::syntax::text::lexer::{Kind, Sign, Token, Word, Words};
use crate::syntax::text::rivals::Rivals;

pub struct Parser<'a> {
    text: &'a str,
    pub words: &'a Words,
    pub tokens: &'a [Token],
    pub at: usize,
    /// The position from which on every token reads as `End`.
    pub end: usize,
    pub(super) depth: usize,
    /// The names that the `e` of `2e-3` could be at this point.
    pub(super) rivals: Rivals,
    pub warnings: Vec<Problem>,
}

impl<'a> Parser<'a> {
    /// The last token is `End`.
    pub fn new(text: &'a str, words: &'a Words, tokens: &'a [Token]) -> Self {
        Self {
            text,
            words,
            tokens,
            at: 0,
            end: tokens.len() - 1,
            depth: 0,
            rivals: Rivals::AllNames,
            warnings: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn ahead(&self, distance: usize) -> Token {
        match self.at + distance {
            at if at < self.end => self.tokens[at],
            _ => Token { kind: Kind::End, span: self.tokens[self.end].span },
        }
    }

    #[inline(always)]
    pub fn peek(&self) -> Kind {
        self.ahead(0).kind
    }

    pub fn here(&self) -> Span {
        self.ahead(0).span
    }

    /// From `start` to the last token taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.at.saturating_sub(1)].span)
    }

    pub fn source(&self, span: Span) -> &'a str {
        span.of(self.text)
    }

    pub fn keyword(&self, distance: usize) -> &'static str {
        match self.ahead(distance).kind {
            Kind::Name(word) => self.words.keyword(word),
            Kind::Sign(Sign::And) => "and",
            Kind::Sign(Sign::Or) => "or",
            Kind::Sign(Sign::Not) => "not",
            Kind::Sign(Sign::Exists) => "exists",
            Kind::Sign(Sign::Forall) => "forall",
            Kind::Sign(Sign::In) => "in",
            _ => "",
        }
    }

    /// Whether no space stands between the next token and the last one taken.
    pub fn touches(&self) -> bool {
        self.at > 0 && self.here().start == self.tokens[self.at - 1].span.end
    }

    pub fn eat(&mut self, sign: Sign) -> bool {
        let found = self.peek() == Kind::Sign(sign);
        self.at += usize::from(found);
        found
    }

    pub fn eat_keyword(&mut self, keyword: &str) -> bool {
        let found = self.keyword(0) == keyword;
        self.at += usize::from(found);
        found
    }

    /// Whether the next token is this word, in any case. For words that are keywords in one place only.
    pub fn is_at_word(&self, word: &str) -> bool {
        matches!(self.peek(), Kind::Name(_)) && self.source(self.here()).eq_ignore_ascii_case(word)
    }

    pub fn expected(&self, what: &str) -> Box<Problem> {
        let span = self.here();
        span.error(match self.peek() {
            Kind::End if span.start == span.end => format!("Expected {what}, but the line ends here."),
            Kind::Sign(Sign::Break) => format!("Expected {what}, but the line ends here."),
            _ => format!("Expected {what}, but found {}.", shown(self.source(span))),
        })
    }

    pub fn expect(&mut self, sign: Sign, what: &str) -> Parsed<()> {
        if self.eat(sign) { Ok(()) } else { Err(self.expected(what)) }
    }

    pub fn expect_keyword(&mut self, keyword: &str) -> Parsed<()> {
        if self.eat_keyword(keyword) { Ok(()) } else { Err(self.expected(&shown(keyword))) }
    }

    pub fn finish(&self) -> Parsed<()> {
        if self.peek() == Kind::End { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    pub fn name(&mut self) -> Parsed<Word> {
        let Kind::Name(word) = self.peek() else { return Err(self.expected("a name")) };
        self.at += 1;
        Ok(word)
    }

    /// One or more, with commas between.
    pub fn separated<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(Sign::Comma) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Reads something in which fewer names can stand than in a formula.
    pub fn among<T>(&mut self, rivals: Rivals, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = std::mem::replace(&mut self.rivals, rivals);
        let result = inner(self);
        self.rivals = outer;
        result
    }

    pub fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= limits::NESTING {
            return Err(self.here().limit(limits::NESTING, "levels of nesting"));
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }
}
