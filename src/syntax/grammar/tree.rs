//! The syntax tree of expressions and loops.

use crate::model::Relation;
use crate::syntax::text::diagnostic::Span;
use crate::syntax::text::lexer::Word;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Plus,
    Minus,
    Times,
    /// A product without its sign, as in `2x`.
    Beside,
    Divide,
    /// `%`
    Remainder,
    /// `mod`, which after `=` may have been meant as a congruence.
    Mod,
    Power,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
    Implies,
    Iff,
}

/// Runs of operators are lists, so that a long sum is no deep tree.
#[derive(Debug)]
pub enum Node {
    Number(i64),
    Decimal {
        numerator: i64,
        denominator: i64,
    },
    Name(Word),
    Quoted(Word),
    /// `u.level`: an agent of a meeting, and one of its fields.
    Field(Word, Word),
    Index(Word, Box<[Expr]>),
    Call(Word, Box<[Expr]>),
    /// One expression in parentheses, or a tuple.
    Parentheses(Box<[Expr]>),
    /// `sum(body for ...)` and its like.
    Fold(Word, Box<(Expr, Vec<Clause>)>),
    /// `{a, q[i] for i in 1..3}`
    Set(Box<[Run<Expr>]>),
    /// The least and the greatest number.
    Range(Box<[Expr; 2]>),
    /// An element and a set.
    In(Box<[Expr; 2]>),
    Negative(Box<Expr>),
    Not(Box<Expr>),
    Arithmetic(Box<Expr>, Box<[(Operator, Expr)]>),
    Compare(Box<Expr>, Box<[(Relation, Expr)]>),
    /// Left, right and modulus.
    Congruent(Box<[Expr; 3]>),
    Logic(Connective, Box<[Expr]>),
    If(Box<[Expr; 3]>),
    Quantified {
        universal: bool,
        name: Word,
        body: Box<Expr>,
    },
}

#[derive(Debug)]
pub struct Expr {
    pub node: Node,
    pub span: Span,
}

#[derive(Debug)]
pub enum Clause {
    /// Each of the variables runs over the one set.
    For(Vec<Word>, Expr),
    Let(Word, Expr),
    If(Expr),
}

impl Clause {
    pub fn binds(&self, word: Word) -> bool {
        match self {
            Clause::For(words, _) => words.contains(&word),
            Clause::Let(bound, _) => *bound == word,
            Clause::If(_) => false,
        }
    }
}

/// Neighbours in a list, with the loop that repeats each of them. Most runs have no loop.
#[derive(Debug)]
pub struct Run<T> {
    pub items: Vec<T>,
    pub clauses: Vec<Clause>,
}

impl<T> Run<T> {
    pub fn plain(items: Vec<T>) -> Self {
        Self { items, clauses: Vec::new() }
    }
}

/// A step of the pseudocode in `meet`.
#[derive(Debug)]
pub enum Command {
    /// Fields or local names, each with its new value. All values are worked out before any is stored.
    Assign(Vec<(Target, Expr)>),
    Let(Word, Expr),
    /// The branches of `if` and `else if`, and then that of `else`.
    If(Vec<(Expr, Vec<Command>)>, Vec<Command>),
    /// The sides of a coin, each with the probability that it states.
    Either(Vec<(Option<Expr>, Vec<Command>)>, Span),
}

/// `u.level`, or without an agent a local name.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub agent: Option<Word>,
    pub name: Word,
    pub span: Span,
}

/// `meet u, v { ... }`
#[derive(Debug)]
pub struct Meeting {
    pub agents: [Word; 2],
    pub commands: Vec<Command>,
}
