//! Whether `2e-3` is a number. In a file that has the name `e`, it has always meant `2*e - 3`, and still does.

use super::lexer::{Kind, Lexer, Token, Words};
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

/// The names that could be mistaken for the end of a number: `e`, `E`, `e3` and their like.
#[derive(Default)]
pub struct ExponentNames {
    /// Only a `.flock` file has numbers with an exponent. In a lone formula, any name may be an input.
    pub are_known: bool,
    names: FxHashSet<String>,
    variables: FxHashSet<String>,
}

fn looks_like_exponent(name: &str) -> bool {
    name.strip_prefix(['e', 'E']).is_some_and(|rest| rest.bytes().all(|byte| byte.is_ascii_digit()))
}

impl ExponentNames {
    pub fn is_exponent(&self, name: &str, rivals: Rivals) -> bool {
        let is_taken = match rivals {
            Rivals::AllNames => self.names.contains(name),
            Rivals::Variables => self.variables.contains(name),
            Rivals::None => false,
        };
        self.are_known && looks_like_exponent(name) && !is_taken
    }

    /// Notes a name that another text brings in, as an exercise does.
    pub fn add_variable(&mut self, name: &str) {
        self.names.insert(name.into());
        self.variables.insert(name.into());
    }

    /// Notes the names that stand in the text without a number right before them.
    pub fn add_names_of(&mut self, text: &str) {
        if !text.split(|c: char| !c.is_ascii_alphanumeric()).any(looks_like_exponent) {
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
        let mut end_of_number = None;
        for token in tokens {
            if let Kind::Name(word) | Kind::Quoted(word) = token.kind {
                let name = words.text(word);
                may_bind |= matches!(words.keyword(word), "param" | "parameter" | "let" | "for" | "where");
                if looks_like_exponent(name) && end_of_number != Some(token.span.start) {
                    self.names.insert(name.to_string());
                    self.variables.extend(may_bind.then(|| name.to_string()));
                }
            }
            end_of_number = matches!(token.kind, Kind::Number(_)).then_some(token.span.end);
        }
    }
}
