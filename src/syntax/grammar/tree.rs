//! The syntax tree of expressions and loops.

use crate::model::Relation;
use crate::syntax::text::diagnostic::Span;
use crate::syntax::text::lexer::Word;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Plus,
    Minus,
    Times,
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
    Name(Word),
    Quoted(Word),
    Index(Word, Box<[Expr]>),
    Call(Word, Box<[Expr]>),
    /// One expression in parentheses, or a tuple.
    Parentheses(Box<[Expr]>),
    /// `sum(body for ...)` and its like.
    Fold(Word, Box<(Expr, Vec<Clause>)>),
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
pub enum Domain {
    Range(Expr, Expr),
    Set(Vec<Expr>),
}

#[derive(Debug)]
pub enum Clause {
    For(Word, std::rc::Rc<Domain>),
    Let(Word, Expr),
    If(Expr),
}
