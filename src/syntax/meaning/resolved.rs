//! Expressions in which every name has been replaced by what it is.

use super::globals::GlobalId;
use super::value::Name;
use crate::model::{Relation, State};
use crate::syntax::grammar::tree::{Connective, Operator};
use crate::syntax::text::diagnostic::{Problem, Span};
use crate::syntax::text::lexer::Word;
use std::rc::Rc;

/// Where an expression stands. That decides whether `p = q`, for loop variables that run over states, compares which
/// states they are or how many agents they hold. A definition is resolved once for each place in which it is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// In a declaration or a rule, where nothing is counted.
    Structure,
    /// In what a formula states. Counts are compared.
    Claim,
    /// In a part of a formula that is handed on, such as an argument. Either could be meant, so neither is assumed.
    Passed,
    /// In a filter of a formula's loop. States are compared.
    Selector,
    /// In an index or a range within a formula. States are compared.
    Index,
}

impl Place {
    /// Of an argument, of a `where`, and of the body of `min` or `max`.
    pub(super) fn passed(self) -> Self {
        if self == Self::Claim { Self::Passed } else { self }
    }

    pub(super) fn filter(self) -> Self {
        if matches!(self, Self::Claim | Self::Passed) { Self::Selector } else { self }
    }

    /// Of the condition of an `if`.
    pub(super) fn choice(self) -> Self {
        if self == Self::Claim { Self::Passed } else { self.filter() }
    }

    pub(super) fn index(self) -> Self {
        if self == Self::Structure { self } else { Self::Index }
    }
}

pub struct Resolved {
    pub form: Form,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Builtin {
    Abs,
    Min,
    Max,
    Mod,
    Floor,
    Ceil,
    /// `input(x)`: the agents that started with the input.
    Input,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fold {
    Sum,
    Min,
    Max,
    All,
    Any,
}

impl Fold {
    pub(super) fn word(self) -> &'static str {
        match self {
            Fold::Sum => "sum",
            Fold::Min => "min",
            Fold::Max => "max",
            Fold::All => "all",
            Fold::Any => "any",
        }
    }
}

pub enum Form {
    Number(i64),
    Decimal {
        numerator: i64,
        denominator: i64,
    },
    /// A loop variable, an argument or a quantified variable, by its position among those of its definition.
    Variable(usize),
    Parameter(GlobalId),
    /// A use of a definition, with its arguments.
    Definition(GlobalId, Place, Box<[Resolved]>),
    /// A name that is written out: a count if the formula counts it, and else a literal.
    Name(Name),
    /// The value of a field, such as `lead`. It is never counted.
    Label(Name),
    /// `agent(role = lead, level = 0)`, with its fields in the order of their declaration.
    Agent(Box<[(Rc<str>, Resolved)]>),
    /// A declared state, where a rule or a list needs one.
    State(State),
    /// `q[i, j]`, or without the first part a tuple. It is a count or a literal once its indices are known.
    Indexed(Option<Rc<str>>, Box<[Resolved]>),
    Group(Box<Resolved>),
    Builtin(Builtin, Box<[Resolved]>),
    Fold(Fold, Box<(Resolved, Vec<Loop>)>),
    Set(Box<[(Vec<Resolved>, Vec<Loop>)]>),
    Range(Box<[Resolved; 2]>),
    Negative(Box<Resolved>),
    Sum(Box<[Summand]>),
    Product(Box<Resolved>, Box<[(Operator, Resolved)]>),
    /// A product that ends in `mod` or `%`: dividend and modulus. The flag tells whether it could be meant for more than
    /// the dividend.
    Remainder(Box<[Resolved; 2]>, bool),
    Compare(Place, Box<Resolved>, Box<[(Relation, Resolved)]>),
    In(Place, Box<[Resolved; 2]>),
    /// Left, right and modulus.
    Congruent(Box<[Resolved; 3]>),
    Not(Box<Resolved>),
    Logic(Connective, Box<[Resolved]>),
    If(Box<[Resolved; 3]>),
    Quantified {
        universal: bool,
        name: Word,
        body: Box<Resolved>,
    },
    /// An error that is reported only if evaluation gets here, since a parameter may switch this part off.
    Invalid(Box<Problem>),
}

pub struct Summand {
    pub is_subtracted: bool,
    pub term: Resolved,
    pub doubt: Doubt,
}

/// When the `mod` that a summand ends in may have been meant for the whole sum.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Doubt {
    Never,
    WithCounts,
    /// Also between constants, where the two readings give different numbers.
    Always,
}

pub enum Loop {
    Over {
        names: Vec<Word>,
        set: Resolved,
        /// Whether it matters how often an element is listed.
        is_summed: bool,
    },
    Let(Word, Resolved),
    If(Resolved),
    /// Over all agents: it binds each field, and then the state.
    Agents(Span),
}

impl Resolved {
    /// Without the parentheses around it.
    pub(super) fn bare(&self) -> &Resolved {
        match &self.form {
            Form::Group(inner) => inner.bare(),
            _ => self,
        }
    }

    /// Whether this is a name as it stands in the text, and not one that a variable or a definition gives.
    pub(super) fn is_written_name(&self) -> bool {
        matches!(self.bare().form, Form::Name(_) | Form::Indexed(..) | Form::Agent(_))
    }

    pub(super) fn as_quotient(&self) -> Option<Quotient<'_>> {
        let Form::Product(first, rest) = &self.bare().form else { return None };
        let ((Operator::Divide, divisor), factors) = rest.split_last()? else { return None };
        Some((first, factors, divisor))
    }

    pub fn is_range(&self) -> bool {
        matches!(self.bare().form, Form::Range(_))
    }

    pub(super) fn is_literal_number(&self) -> bool {
        matches!(self.bare().form, Form::Number(_))
    }
}

/// A product that ends in `/`: its first factor, the others before the `/`, and the divisor.
pub(super) type Quotient<'a> = (&'a Resolved, &'a [(Operator, Resolved)], &'a Resolved);
