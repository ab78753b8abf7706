//! The tokens of `meet u, v { ... }`, which is one statement up to its closing brace, however it is indented.

use super::diagnostic::{Parsed, Span};
use super::lexer::{Kind, Lexer, Sign, Token, Words, continues_name, finished, keyword, sign};

impl Lexer<'_> {
    /// Whether the tokens are the head of a block, and its brace comes next. No rule can begin like that.
    #[inline]
    pub(super) fn is_at_block(&mut self, tokens: &[Token], words: &Words) -> bool {
        use Kind::{Name, Sign as S};
        let first = match *tokens {
            [first, a, comma, b] | [first, _, a, comma, b, _] if comma.kind == S(Sign::Comma) => {
                let is_bracketed = tokens[1].kind == S(Sign::Open) && tokens[tokens.len() - 1].kind == S(Sign::Close);
                let has_agents = matches!((a.kind, b.kind), (Name(_), Name(_)));
                Some(first.kind).filter(|_| has_agents && (tokens.len() == 4 || is_bracketed))
            }
            _ => None,
        };
        if !matches!(first, Some(Name(word)) if words.text(word).eq_ignore_ascii_case("meet")) {
            return false;
        }
        let before = self.at;
        let is_block = self.skip_blank(true) && self.text[self.at..].starts_with('{');
        self.at = if is_block { self.at } else { before };
        is_block
    }

    /// Goes on to the end of the block even after an error, so that its lines do not each draw another.
    pub(super) fn block(&mut self, words: &mut Words, mut tokens: Vec<Token>) -> Parsed<Vec<Token>> {
        let opening = Span::new(self.at, self.at + 1);
        let mut first_error = None;
        let mut open_brackets = Vec::new();
        loop {
            let end_of_line = Span::new(self.at, self.at);
            let has_broken = !self.skip_blank(false);
            if !self.skip_blank(true) {
                return Err(first_error.unwrap_or_else(|| opening.error("This `{` has no closing `}`.")));
            }
            let is_semicolon = self.text[self.at..].starts_with(';');
            let is_among_commands = open_brackets.last() == Some(&Kind::Sign(Sign::OpenCurly));
            if is_semicolon || has_broken && is_among_commands && !self.goes_on_in_block(&tokens, words) {
                tokens.push(Token { kind: Kind::Sign(Sign::Break), span: end_of_line });
                self.at += usize::from(is_semicolon);
                continue;
            }

            match self.push_token(words, &mut tokens) {
                Ok(()) => {}
                Err(problem) if problem.is_limit() => return Err(problem),
                Err(problem) => {
                    first_error.get_or_insert(problem);
                    self.at += self.text[self.at..].chars().next().map_or(0, char::len_utf8);
                    continue;
                }
            }
            match tokens[tokens.len() - 1].kind {
                opener if opener.opens() > 0 => open_brackets.push(opener),
                Kind::Sign(Sign::CloseCurly) => {
                    while open_brackets.pop().is_some_and(|it| it != Kind::Sign(Sign::OpenCurly)) {}
                }
                closer if closer.opens() < 0 && !is_among_commands => _ = open_brackets.pop(),
                _ => {}
            }
            if open_brackets.is_empty() {
                return first_error.map_or(Ok(finished(tokens, self.at)), Err);
            }
        }
    }

    /// Whether the line that begins here belongs to the command before it.
    fn goes_on_in_block(&self, tokens: &[Token], words: &Words) -> bool {
        use Sign::*;
        let is_joint = |word: &str| matches!(word, "and" | "or" | "then" | "else");
        let is_unfinished = match tokens[tokens.len() - 1].kind {
            Kind::Sign(sign) => !matches!(sign, Close | CloseSquare | CloseCurly),
            Kind::Name(word) => is_joint(words.keyword(word)),
            _ => false,
        };
        let rest = &self.text[self.at..];
        let word = rest.split(|c| !continues_name(c)).next().unwrap_or_default();
        let next = sign(rest).map(|sign| sign.0);
        is_unfinished
            || is_joint(keyword(word))
            || word == "elif" && rest[word.len()..].starts_with([' ', '('])
            || matches!(next, Some(And | Or | Plus | Minus | Times | At | OpenCurly | CloseCurly))
    }
}
