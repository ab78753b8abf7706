//! Evaluates constant expressions and runs loops, with checked arithmetic and a step budget.

use crate::model::limits;
use crate::syntax::grammar::tree::{Clause, Connective, Domain, Expr, Node, Operator};
use crate::syntax::text::diagnostic::{Parsed, Problem, Severity, Span, counted, shown, suggestion};
use crate::syntax::text::lexer::{Word, Words};
use rustc_hash::FxHashMap;
use std::fmt::Write;
use std::rc::Rc;

/// What the step budget is called in messages.
pub const STEPS: &str = "evaluation steps";

/// Definitions may call each other, and each brings its own nesting.
const DEPTH: usize = 4 * limits::NESTING;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Number(i64),
    /// A name or a tuple, as it is spelt.
    Text(Rc<str>),
}

impl Value {
    pub fn spell(&self, out: &mut String) {
        match self {
            Value::Number(number @ 0..10) => out.push((b'0' + *number as u8).into()),
            Value::Number(number) => _ = write!(out, "{number}"),
            Value::Text(text) => out.push_str(text),
        }
    }
}

#[derive(Clone)]
pub enum Definition<'a> {
    Constant(Value),
    /// Evaluated at each use: it has arguments, or speaks of counts.
    Function(&'a [Word], &'a Expr),
}

pub struct Evaluator<'a> {
    pub words: &'a Words,
    pub globals: FxHashMap<Word, Definition<'a>>,
    locals: Vec<(Word, Value)>,
    /// Locals below this belong to a caller.
    frame: usize,
    depth: usize,
    steps: u64,
    budget: u64,
    met_free_name: bool,
}

pub fn too_large(span: Span) -> Box<Problem> {
    span.error("A number here does not fit into 64 bits.")
}

pub fn apply(operator: Operator, left: i64, right: i64, span: Span) -> Parsed<i64> {
    let result = match operator {
        Operator::Plus => left.checked_add(right),
        Operator::Minus => left.checked_sub(right),
        Operator::Times => left.checked_mul(right),
        Operator::Divide | Operator::Remainder | Operator::Mod if right == 0 => {
            return Err(span.error("This divides by zero."));
        }
        Operator::Divide => left.checked_div_euclid(right),
        Operator::Remainder | Operator::Mod => left.checked_rem_euclid(right),
        Operator::Power if right < 0 => return Err(span.error("An exponent cannot be negative.")),
        Operator::Power => u32::try_from(right).ok().and_then(|exponent| left.checked_pow(exponent)),
    };
    result.filter(|&result| result != i64::MIN).ok_or_else(|| too_large(span))
}

impl<'a> Evaluator<'a> {
    pub fn new(words: &'a Words, budget: u64) -> Self {
        Self {
            words,
            globals: FxHashMap::default(),
            locals: Vec::new(),
            frame: 0,
            depth: 0,
            steps: 0,
            budget,
            met_free_name: false,
        }
    }

    #[inline]
    pub fn spend(&mut self, steps: u64, span: Span) -> Parsed<()> {
        self.steps += steps;
        if self.steps > self.budget { Err(span.limit(self.budget, STEPS)) } else { Ok(()) }
    }

    /// Pairs with [`Self::leave`].
    #[inline]
    pub fn enter(&mut self, span: Span) -> Parsed<()> {
        if self.depth >= DEPTH {
            return Err(span.limit(DEPTH, "levels of nesting through definitions"));
        }
        self.spend(1, span)?;
        self.depth += 1;
        Ok(())
    }

    #[inline]
    pub fn leave(&mut self) {
        self.depth -= 1;
    }

    #[inline]
    pub fn local(&self, word: Word) -> Option<&Value> {
        self.locals[self.frame..].iter().rev().find(|local| local.0 == word).map(|local| &local.1)
    }

    fn free_name(&mut self, name: Rc<str>) -> Value {
        self.met_free_name = true;
        Value::Text(name)
    }

    /// The value, if no name took part in it. `A = B` is 0 as a comparison of names, but a formula reads it as counts.
    pub fn constant(&mut self, expr: &Expr) -> Option<i64> {
        self.met_free_name = false;
        match self.value(expr) {
            Ok(Value::Number(number)) if !self.met_free_name => Some(number),
            _ => None,
        }
    }

    pub fn number(&mut self, expr: &Expr) -> Parsed<i64> {
        match self.value(expr)? {
            Value::Number(number) => Ok(number),
            Value::Text(text) => {
                let known = self.locals[self.frame..].iter().map(|local| &local.0).chain(self.globals.keys());
                let hint = suggestion(&text, &mut known.map(|&word| &**self.words.text(word)));
                Err(expr.span.error(format!("{} is not a number, a parameter or a loop variable.{hint}", shown(&text))))
            }
        }
    }

    pub fn truth(&mut self, expr: &Expr) -> Parsed<bool> {
        Ok(match self.value(expr)? {
            Value::Number(number) => number != 0,
            Value::Text(text) if text.eq_ignore_ascii_case("true") => true,
            Value::Text(text) if text.eq_ignore_ascii_case("false") => false,
            Value::Text(_) => self.number(expr)? != 0,
        })
    }

    pub fn value(&mut self, expr: &Expr) -> Parsed<Value> {
        match expr.node {
            Node::Number(number) => return self.spend(1, expr.span).map(|()| Value::Number(number)),
            Node::Name(word) => {
                if let Some(value) = self.local(word).cloned() {
                    return self.spend(1, expr.span).map(|()| value);
                }
            }
            _ => {}
        }
        self.enter(expr.span)?;
        let value = self.compound(expr);
        self.leave();
        value
    }

    fn compound(&mut self, expr: &Expr) -> Parsed<Value> {
        Ok(Value::Number(match &expr.node {
            Node::Number(number) => *number,
            Node::Name(word) => match self.globals.get(word) {
                Some(Definition::Constant(value)) => return Ok(value.clone()),
                Some(Definition::Function(..)) => return self.call(*word, &[], expr.span),
                None => return Ok(self.free_name(self.words.text(*word).clone())),
            },
            Node::Quoted(word) => return Ok(self.free_name(self.words.text(*word).clone())),
            Node::Parentheses(items) if items.len() == 1 => return self.value(&items[0]),
            Node::Index(..) | Node::Parentheses(_) => {
                let mut name = String::new();
                self.spell(expr, &mut name)?;
                return Ok(self.free_name(name.into()));
            }
            Node::Call(word, arguments) => return self.call(*word, arguments, expr.span),
            Node::Fold(word, fold) => self.fold(*word, &fold.0, &fold.1, expr.span)?,
            Node::Negative(inner) => -self.number(inner)?,
            Node::Not(inner) => (!self.truth(inner)?).into(),
            Node::Arithmetic(first, rest) => {
                let mut result = self.number(first)?;
                for (operator, operand) in rest {
                    result = apply(*operator, result, self.number(operand)?, expr.span)?;
                }
                result
            }
            Node::Compare(first, rest) => self.compare(first, rest)?.into(),
            Node::Congruent(parts) => {
                let difference = apply(Operator::Minus, self.number(&parts[0])?, self.number(&parts[1])?, expr.span)?;
                (apply(Operator::Mod, difference, self.number(&parts[2])?, expr.span)? == 0).into()
            }
            Node::Logic(Connective::Implies, parts) => (!self.truth(&parts[0])? || self.truth(&parts[1])?).into(),
            Node::Logic(Connective::Iff, parts) => (self.truth(&parts[0])? == self.truth(&parts[1])?).into(),
            Node::Logic(connective, parts) => {
                let all = *connective == Connective::And;
                for part in parts {
                    if self.truth(part)? != all {
                        return Ok(Value::Number((!all).into()));
                    }
                }
                all.into()
            }
            Node::If(parts) => {
                let branch = if self.truth(&parts[0])? { &parts[1] } else { &parts[2] };
                return self.value(branch);
            }
            Node::Quantified { .. } => return Err(expr.span.error("A quantifier can only stand in a formula.")),
        }))
    }

    fn compare(&mut self, first: &Expr, rest: &[(crate::model::Relation, Expr)]) -> Parsed<bool> {
        use crate::model::Relation::{Equal, Unequal};
        let mut left = (self.value(first)?, first);
        for (relation, operand) in rest {
            let right = self.value(operand)?;
            let difference = match (&left.0, &right) {
                (Value::Number(a), Value::Number(b)) => i128::from(*a) - i128::from(*b),
                // An unbound name beside a number is a misspelt variable far more often than a symbol.
                (a, b)
                    if matches!(relation, Equal | Unequal)
                        && !self.is_stray(left.1, b)
                        && !self.is_stray(operand, a) =>
                {
                    (a != b).into()
                }
                _ => i128::from(self.number(left.1)?) - i128::from(self.number(operand)?),
            };
            if !relation.holds(difference) {
                return Ok(false);
            }
            left = (right, operand);
        }
        Ok(true)
    }

    fn is_stray(&self, expr: &Expr, other: &Value) -> bool {
        matches!((&expr.node, other), (Node::Name(word), Value::Number(_)) if self.local(*word).is_none() && !self.globals.contains_key(word))
    }

    /// Appends the name that the expression spells.
    pub fn spell(&mut self, expr: &Expr, out: &mut String) -> Parsed<()> {
        let (items, closer) = match &expr.node {
            Node::Index(word, items) => {
                out.push_str(self.words.text(*word));
                out.push('[');
                (&items[..], "]")
            }
            Node::Parentheses(items) if items.len() > 1 => {
                out.push('(');
                (&items[..], ")")
            }
            _ => (std::slice::from_ref(expr), ""),
        };
        for (at, item) in items.iter().enumerate() {
            out.push_str(if at > 0 { ", " } else { "" });
            self.value(item)?.spell(out);
            if out.len() + closer.len() > limits::NAME_BYTES {
                return Err(expr.span.limit(limits::NAME_BYTES, "bytes in a name"));
            }
        }
        out.push_str(closer);
        self.spend(2 + out.len() as u64 / 8, expr.span)
    }

    /// If `word` is a function, binds its arguments and returns its body with a token for [`Self::unbind`].
    pub fn bind(&mut self, word: Word, arguments: &[Expr], span: Span) -> Parsed<Option<(&'a Expr, usize)>> {
        let Some(&Definition::Function(names, body)) = self.globals.get(&word) else { return Ok(None) };
        if names.len() != arguments.len() {
            let (name, wanted) = (shown(self.words.text(word)), counted(names.len(), "argument"));
            return Err(span.error(format!("{name} takes {wanted}, not {}.", arguments.len())));
        }
        let mut values = smallvec::SmallVec::<[Value; 4]>::new();
        for argument in arguments {
            values.push(self.value(argument)?);
        }
        let caller = std::mem::replace(&mut self.frame, self.locals.len());
        self.locals.extend(names.iter().copied().zip(values));
        Ok(Some((body, caller)))
    }

    pub fn unbind(&mut self, caller: usize) {
        self.locals.truncate(self.frame);
        self.frame = caller;
    }

    fn call(&mut self, word: Word, arguments: &[Expr], span: Span) -> Parsed<Value> {
        if let Some((body, caller)) = self.bind(word, arguments, span)? {
            let value = self.value(body);
            self.unbind(caller);
            return value;
        }
        Ok(Value::Number(match (self.words.keyword(word), arguments) {
            ("abs", [only]) => self.number(only)?.abs(),
            ("mod", [left, right]) => apply(Operator::Mod, self.number(left)?, self.number(right)?, span)?,
            (function @ ("min" | "max"), [first, rest @ ..]) => {
                let pick = if function == "min" { i64::min } else { i64::max };
                let first = self.number(first)?;
                rest.iter().try_fold(first, |best, argument| self.number(argument).map(|next| pick(best, next)))?
            }
            ("abs" | "mod", _) => return Err(span.error("`abs` takes one argument, and `mod` takes two.")),
            _ => return Err(self.unknown_function(word, span)),
        }))
    }

    pub fn unknown_function(&self, word: Word, span: Span) -> Box<Problem> {
        let name = self.words.text(word);
        let mut known = self.globals.keys().map(|&word| &**self.words.text(word)).chain(["min", "max", "abs", "mod"]);
        let hint = match self.words.keyword(word) {
            "sum" | "all" | "any" => " Write it with a loop: `sum(x[i] for i in 1..3)`.".into(),
            _ => suggestion(name, &mut known),
        };
        span.error(format!("{} is not a function that can be used like this.{hint}", shown(name)))
    }

    fn fold(&mut self, word: Word, body: &Expr, clauses: &[Clause], span: Span) -> Parsed<i64> {
        let function = self.words.keyword(word);
        let mut result = match function {
            "sum" | "any" => Some(0),
            "all" => Some(1),
            "min" | "max" => None,
            _ => return Err(self.unknown_function(word, span)),
        };
        for_each(self, clauses, &mut |this: &mut Self| {
            let next = if matches!(function, "all" | "any") { this.truth(body)?.into() } else { this.number(body)? };
            result = Some(match (function, result) {
                (_, None) => next,
                ("sum", Some(sum)) => apply(Operator::Plus, sum, next, span)?,
                ("all" | "min", Some(least)) => least.min(next),
                (_, Some(most)) => most.max(next),
            });
            Ok(())
        })?;
        result.ok_or_else(|| span.error("This loop is empty, so it has no least or greatest value."))
    }

    /// Adds the values of the loop variables to an error, once.
    fn with_loop_values(&self, mut problem: Box<Problem>) -> Box<Problem> {
        const LEAD: &str = " This is where ";
        if problem.severity == Severity::Error && !problem.message.contains(LEAD) {
            for (at, (word, value)) in self.locals[self.frame..].iter().enumerate() {
                let _ = write!(problem.message, "{}{} = ", if at == 0 { LEAD } else { ", " }, self.words.text(*word));
                value.spell(&mut problem.message);
            }
            problem.message.push_str(if self.locals.len() > self.frame { "." } else { "" });
        }
        problem
    }
}

/// Whatever evaluates expressions on the way to something else.
pub trait Evaluates<'a> {
    fn evaluator(&mut self) -> &mut Evaluator<'a>;
}

impl<'a> Evaluates<'a> for Evaluator<'a> {
    fn evaluator(&mut self) -> &mut Evaluator<'a> {
        self
    }
}

/// Calls `body` for each binding of the loop variables that passes the conditions.
pub fn for_each<'a, E: Evaluates<'a>>(
    host: &mut E,
    clauses: &[Clause],
    body: &mut dyn FnMut(&mut E) -> Parsed<()>,
) -> Parsed<()> {
    let Some((clause, rest)) = clauses.split_first() else { return body(host) };
    let mut round = |host: &mut E, word: Word, value: Value, span: Span| {
        host.evaluator().enter(span)?;
        host.evaluator().locals.push((word, value));
        let done = for_each(host, rest, body).map_err(|problem| host.evaluator().with_loop_values(problem));
        host.evaluator().locals.pop();
        host.evaluator().leave();
        done
    };
    match clause {
        Clause::If(condition) if host.evaluator().truth(condition)? => for_each(host, rest, body),
        Clause::If(_) => Ok(()),
        Clause::Let(word, expr) => host.evaluator().value(expr).and_then(|value| round(host, *word, value, expr.span)),
        Clause::For(word, domain) => match &**domain {
            Domain::Set(items) => items.iter().try_for_each(|item| {
                host.evaluator().value(item).and_then(|value| round(host, *word, value, item.span))
            }),
            Domain::Range(low, high) => {
                let (span, evaluator) = (low.span.to(high.span), host.evaluator());
                let mut range = evaluator.number(low)?..=evaluator.number(high)?;
                if range.end().saturating_sub(*range.start()) > evaluator.budget as i64 {
                    return Err(span.limit(evaluator.budget, STEPS));
                }
                range.try_for_each(|number| round(host, *word, Value::Number(number), span))
            }
        },
    }
}
