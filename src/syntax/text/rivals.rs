//! The names of a file that newer syntax could be mistaken for. They keep their meaning: in a file that has the name `e`,
//! `2e-3` is `2*e - 3`, and in one with a state `eventually`, `always eventually - x > 0` is a plain `always` formula.

use super::lexer::{Kind, Lexer, Sign, Token, Words};
use rustc_hash::FxHashSet;

/// Which names can stand where a number is being read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rivals {
    /// Also states and inputs.
    AllNames,
    /// Parameters, definitions and loop variables.
    Variables,
    None,
}

/// `eventually`, `rate`, and what could be the end of a number: `e`, `E`, `e3` and their like.
#[derive(Default)]
pub struct RivalNames {
    /// Only a `.flock` file has numbers with an exponent. In a lone formula, any name may be an input.
    pub are_known: bool,
    names: FxHashSet<String>,
    variables: FxHashSet<String>,
}

fn looks_like_exponent(name: &str) -> bool {
    name.strip_prefix(['e', 'E']).is_some_and(|rest| rest.bytes().all(|byte| byte.is_ascii_digit()))
}

fn can_be_rival(name: &str) -> bool {
    looks_like_exponent(name) || ["eventually", "rate", "lemma"].iter().any(|word| name.eq_ignore_ascii_case(word))
}

impl RivalNames {
    pub fn is_exponent(&self, name: &str, rivals: Rivals) -> bool {
        looks_like_exponent(name) && self.is_free(name, rivals)
    }

    /// Whether the file is known not to use the word as a name.
    pub fn is_free(&self, word: &str, rivals: Rivals) -> bool {
        let is_taken = match rivals {
            Rivals::AllNames => self.names.contains(word),
            Rivals::Variables => self.variables.contains(word),
            Rivals::None => false,
        };
        self.are_known && !is_taken
    }

    /// Notes a name that another text brings in, as an exercise does.
    pub fn add_variable(&mut self, name: &str) {
        self.names.insert(name.into());
        self.variables.insert(name.into());
    }

    /// Notes the names that stand in the text where the newer syntax cannot.
    pub fn add_names_of(&mut self, text: &str) {
        if !text.split(|c: char| !c.is_ascii_alphanumeric()).any(can_be_rival) {
            return;
        }
        let mut lexer = Lexer::new(text, None);
        let mut words = Words::default();
        while lexer.has_more() {
            match lexer.statement(&mut words, Vec::new()) {
                Ok(tokens) => self.add_statement(&tokens, &words),
                Err(problem) if problem.is_limit() => return,
                Err(_) => {}
            }
        }
    }

    fn add_statement(&mut self, tokens: &[Token], words: &Words) {
        let mut may_bind = false;
        let is_always = |at: usize| matches!(tokens.get(at), Some(Token { kind: Kind::Name(word), .. }) if words.keyword(*word) == "always");
        for (at, token) in tokens.iter().enumerate() {
            let (Kind::Name(word) | Kind::Quoted(word)) = token.kind else { continue };
            let name = words.text(word);
            may_bind |= matches!(words.keyword(word), "param" | "parameter" | "let" | "for" | "where");
            let may_be_syntax = match at.checked_sub(1).map(|at| tokens[at]) {
                Some(before) if name.eq_ignore_ascii_case("rate") => before.kind == Kind::Sign(Sign::At),
                Some(Token { kind: Kind::Number(_), span }) if looks_like_exponent(name) => {
                    span.end == token.span.start
                }
                None if name.eq_ignore_ascii_case("lemma") => true,
                _ => words.keyword(word) == "eventually" && at < 2 && is_always(1 - at),
            };
            if can_be_rival(name) && !may_be_syntax {
                self.names.insert(name.to_string());
                self.variables.extend(may_bind.then(|| name.to_string()));
            }
        }
    }
}
