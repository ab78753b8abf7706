//! A protocol that answers one question, as pieces of text.

use super::question::Question;
use crate::construct::Size;

/// Names the definitions of one part.
pub struct Names<'a> {
    pub inputs: &'a [String],
    /// Absent for the only part.
    pub number: Option<usize>,
}

impl Names<'_> {
    /// The predicate must still be able to name each input.
    pub fn of(&self, word: &str) -> String {
        let mut name = format!("{word}{}", self.number.map_or(String::new(), |number| number.to_string()));
        while self.inputs.iter().any(|input| input.split('[').next() == Some(&name)) {
            name.push('\'');
        }
        name
    }
}

pub struct Part {
    /// Says how it works.
    pub comment: String,
    /// What follows each `let`.
    pub definitions: Vec<String>,
    pub states: Vec<States>,
    /// The state of each input.
    pub starts: Vec<String>,
    pub rules: Vec<Rules>,
    /// The rules may be fewer.
    pub size: Size,
}

pub enum States {
    /// States with their loops, and their answer as an expression.
    Computing(String, String),
    /// States with any loops, all with this answer.
    Saying(String, usize),
    /// `told[o]` for each answer `o`.
    Told,
}

pub struct Rules {
    pub name: &'static str,
    pub comment: &'static str,
    /// Two agents before, and the same two after.
    pub agents: [String; 4],
    pub loops: String,
}

impl Rules {
    pub fn new(name: &'static str, comment: &'static str, agents: [&str; 4], loops: String) -> Self {
        Self { name, comment, agents: agents.map(String::from), loops }
    }

    /// An agent in `state`, which has the value `v`, passes on the answer for that value.
    pub fn telling(state: &str, values: &str, question: &Question, answer: &str) -> Self {
        Self::new(
            "tell",
            "An agent with a value tells those without one.",
            [state, "told[o]", state, &format!("told[{answer}(v)]")],
            format!("for v in {values}, o in 0..{} if o != {answer}(v)", question.answers - 1),
        )
    }
}
