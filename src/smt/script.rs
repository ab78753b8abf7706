//! Declarations and assertions, as standard SMT-LIB text.

use super::{Sort, Term, Var};
use std::fmt::{self, Display, Formatter};

/// One line of a script.
pub(super) enum Command {
    Declare(Var),
    Assert(Term),
    /// What only z3 can read.
    Text(String),
}

impl Display for Command {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Command::Declare(var) => writeln!(f, "(declare-const {var} {:?})", var.sort),
            Command::Assert(term) => writeln!(f, "(assert {term})"),
            Command::Text(text) => writeln!(f, "{text}"),
        }
    }
}

pub(super) fn text_of(commands: &[Command]) -> String {
    commands.iter().map(Command::to_string).collect()
}

#[derive(Default)]
pub struct Script {
    pub(super) commands: Vec<Command>,
    declared: u32,
    commented: bool,
    pub(super) has_reals: bool,
    pub(super) has_congruences: bool,
}

impl Script {
    /// A script that keeps its comments, for people to read.
    pub fn commented() -> Self {
        Self { commented: true, ..Self::default() }
    }

    pub fn declare(&mut self, letter: char, sort: Sort) -> Var {
        let var = Var { number: self.declared, letter, sort };
        self.declared += 1;
        self.has_reals |= sort == Sort::Real;
        self.commands.push(Command::Declare(var));
        var
    }

    /// Declares the unbounded integer by which a congruence multiplies its modulus.
    pub fn declare_quotient(&mut self) -> Var {
        self.has_congruences = true;
        self.declare('k', Sort::Int)
    }

    pub fn assert(&mut self, term: Term) {
        match term {
            Term::Constant(true) => {}
            Term::And(parts) => parts.into_iter().for_each(|part| self.assert(part)),
            _ => self.commands.push(Command::Assert(term)),
        }
    }

    /// Adds a command that [`Term`] cannot express. Its names come from [`Script::declare`], or are the caller's own.
    pub(crate) fn command(&mut self, command: &str, has_congruences: bool) {
        self.has_congruences |= has_congruences;
        self.commands.push(Command::Text(command.into()));
    }

    /// A comment is one line whatever it holds, so its text cannot become a command.
    pub fn comment(&mut self, text: impl FnOnce() -> String) {
        if self.commented {
            let ends_line = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
            self.commands.push(Command::Text(format!("; {}", text().replace(ends_line, " "))));
        }
    }

    /// The text written since the last call.
    pub fn take(&mut self) -> String {
        text_of(&std::mem::take(&mut self.commands))
    }
}
