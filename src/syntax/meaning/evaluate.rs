//! The evaluator: its budget, its variables and definitions, and the way from a value to the kind that is needed.

use super::definitions::Instance;
use super::globals::{GlobalId, Globals};
use super::presburger::{Overrun, Presburger};
use super::resolve::Resolver;
use super::resolved::{Form, Place, Resolved};
use super::term::Term;
use super::value::{Name, Value};
use super::vocabulary::{Names, Subject, Vocabulary};
use crate::model::{Formula, limits};
use crate::syntax::text::advice::{Advice, Remedy};
use crate::syntax::text::diagnostic::{Parsed, Problem, Span, shown, suggestion};
use crate::syntax::text::lexer::{Word, Words};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// What the step budget is called in messages.
pub const STEPS: &str = "evaluation steps";

pub(super) const NO_CONDITION: &str = "This is a number, but a condition is needed. Compare it, as in `x >= 1`.";

/// Definitions may call each other, and each brings its own nesting.
const DEPTH: usize = 4 * limits::NESTING;

pub struct Evaluator<'t> {
    pub words: Words,
    pub globals: Globals,
    /// The text that holds the definitions, and the one that holds the expression at hand.
    pub(super) file: &'t str,
    pub(super) text: &'t str,

    pub(super) vocabulary: Rc<Vocabulary>,
    pub(super) subject: Subject,
    /// The agents that the formula at hand names, and that occur in no run.
    pub(super) absent: Names,
    /// Why `states` cannot be run over at this point, if it cannot.
    pub states_are_unknown: Option<&'static str>,
    pub(super) instances: FxHashMap<(GlobalId, Place), Instance>,

    pub(super) variables: Vec<(Word, Value)>,
    /// Variables below this belong to a caller.
    pub(super) frame: usize,
    /// The filters on counts that the open loops have passed.
    pub(super) guards: Vec<Formula>,
    pub(super) open_quantifiers: u32,
    pub(super) presburger: Presburger,

    depth: usize,
    steps: u64,
    pub(super) budget: u64,
    pub(super) has_met_name: bool,
    pub has_met_bad_parameter: bool,
    /// The variables and parameters that a `/` has rounded down to 0, and whether a fraction has read one of them.
    pub(super) vanished: Vec<Word>,
    pub(super) has_met_vanished: bool,
}

pub(super) fn too_large(span: Span) -> Box<Problem> {
    span.error("A number here does not fit into 64 bits.")
}

impl Overrun {
    pub(super) fn at(self, span: Span) -> Box<Problem> {
        match self {
            Overrun::Number => too_large(span),
            Overrun::Terms => span.limit(limits::FORMULA_TERMS, "terms in a formula"),
        }
    }
}

impl<'t> Evaluator<'t> {
    pub fn new(file: &'t str, words: Words, budget: u64) -> Self {
        Self {
            words,
            globals: Globals::default(),
            file,
            text: file,
            vocabulary: Rc::default(),
            subject: Subject::Nothing,
            absent: Names::default(),
            states_are_unknown: None,
            instances: FxHashMap::default(),
            variables: Vec::new(),
            frame: 0,
            guards: Vec::new(),
            open_quantifiers: 0,
            presburger: Presburger::default(),
            depth: 0,
            steps: 0,
            budget,
            has_met_name: false,
            has_met_bad_parameter: false,
            vanished: Vec::new(),
            has_met_vanished: false,
        }
    }

    /// Sets what has been declared, and what is counted. Definitions mean something else from here on.
    pub fn speak_of(&mut self, vocabulary: Rc<Vocabulary>, subject: Subject) {
        self.vocabulary = vocabulary;
        self.subject = subject;
        self.absent = Names::default();
        self.instances.clear();
        self.presburger = Presburger::default();
    }

    pub fn file(&self) -> &'t str {
        self.file
    }

    pub fn source(&self, span: Span) -> &'t str {
        span.of(self.text)
    }

    /// For an expression that stands outside every loop and definition.
    pub fn resolver(&self) -> Resolver<'_> {
        Resolver {
            text: self.text,
            words: &self.words,
            globals: &self.globals,
            vocabulary: &self.vocabulary,
            subject: self.subject,
            bound: Vec::new(),
            has_met_name: false,
        }
    }

    #[inline(always)]
    pub fn spend(&mut self, steps: u64, span: Span) -> Parsed<()> {
        self.steps += steps;
        if self.steps > self.budget { Err(span.limit(self.budget, STEPS)) } else { Ok(()) }
    }

    pub(super) fn grow(&mut self, terms: usize, span: Span) -> Parsed<()> {
        self.presburger.grow(terms).map_err(|overrun| overrun.at(span))
    }

    /// Does one step, one level deeper.
    #[inline(always)]
    pub(super) fn deeper<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.check_depth(self.depth, span)?;
        self.spend(1, span)?;
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }

    #[inline(always)]
    pub(super) fn check_depth(&self, depth: usize, span: Span) -> Parsed<()> {
        if depth >= DEPTH { Err(span.limit(DEPTH, "levels of nesting through definitions")) } else { Ok(()) }
    }

    /// Evaluates a number or a variable that holds one. These are most operands, and need no [`Value`]. The step is
    /// counted here, and checked with the next one.
    #[inline(always)]
    pub(super) fn plain_number(&mut self, expr: &Resolved) -> Option<i64> {
        let number = match expr.form {
            Form::Number(number) => number,
            Form::Variable(at) => match self.variables[self.frame + at].1 {
                Value::Number(number) => number,
                _ => return None,
            },
            _ => return None,
        };
        self.steps += 1;
        Some(number)
    }

    #[inline(always)]
    pub fn value(&mut self, expr: &Resolved) -> Parsed<Value> {
        match self.plain_number(expr) {
            Some(number) => Ok(Value::Number(number)),
            None => self.compound(expr),
        }
    }

    fn compound(&mut self, expr: &Resolved) -> Parsed<Value> {
        let span = expr.span;
        self.deeper(span, |this| match &expr.form {
            Form::Number(number) => Ok(Value::Number(*number)),
            Form::Variable(at) => Ok(this.variables[this.frame + at].1.clone()),
            Form::Decimal { numerator, denominator } => this.decimal(*numerator, *denominator, span),
            Form::Parameter(id) => this.parameter(*id, span),
            Form::Definition(id, place, arguments) => this.call(*id, *place, arguments, span),
            Form::Name(name) | Form::Label(name) => Ok(this.named(name.clone())),
            Form::Agent(fields) => this.agent(fields, span),
            Form::State(state) => Ok(this.named(Name::new(this.vocabulary.states.list()[state.index()].clone(), None))),
            Form::Indexed(base, _) => this.indexed(expr, base.as_deref()),
            Form::Group(inner) => this.value(inner),
            Form::Builtin(builtin, arguments) => this.builtin(*builtin, arguments, span),
            Form::Fold(fold, parts) => this.fold(*fold, &parts.0, &parts.1, span),
            Form::Set(runs) => this.listed_set(runs, span),
            Form::Range(ends) => this.range(ends),
            Form::Negative(inner) => this.negative(inner),
            Form::Sum(summands) => this.sum(summands, span),
            Form::Product(first, rest) => this.product(first, rest, span),
            Form::Remainder(parts, _) => this.remainder(&parts[0], &parts[1], span),
            Form::Compare(place, first, rest) => this.chain(*place, first, rest),
            Form::In(place, parts) => this.membership(*place, parts),
            Form::Congruent(parts) => this.congruence(parts, span),
            Form::Not(inner) => this.negation(inner),
            Form::Logic(connective, parts) => this.logic(*connective, parts, span),
            Form::If(parts) => this.choice(parts, span),
            Form::Quantified { universal, name, body } => this.quantified(*universal, *name, body),
            Form::Invalid(problem) => Err(problem.clone()),
        })
    }

    pub(super) fn named(&mut self, name: Name) -> Value {
        self.has_met_name = true;
        Value::Name(name)
    }

    fn indexed(&mut self, expr: &Resolved, base: Option<&str>) -> Parsed<Value> {
        let mut text = String::new();
        self.spell(expr, &mut text)?;
        let count = self.vocabulary.count(self.subject, &text);
        // Peregrine's `C[name]` is understood in every format. It is a count, and no longer a name.
        if base == Some("C") && count.is_none() && self.subject != Subject::Nothing {
            return self.count(self.subject, &text[2..text.len() - 1], expr.span).map(Value::from);
        }
        Ok(self.named(Name::new(text.into(), count)))
    }

    /// Appends the name that the expression spells.
    pub fn spell(&mut self, expr: &Resolved, out: &mut String) -> Parsed<()> {
        let (items, closer) = match &expr.form {
            Form::Indexed(Some(base), items) => {
                out.push_str(base);
                out.push('[');
                (&items[..], "]")
            }
            Form::Indexed(None, items) => {
                out.push('(');
                (&items[..], ")")
            }
            _ => (std::slice::from_ref(expr), ""),
        };
        for (at, item) in items.iter().enumerate() {
            out.push_str(if at > 0 { ", " } else { "" });
            let value = self.value(item)?;
            if !value.spell(out) {
                self.spell_other(&value, item, out)?;
            }
            if out.len() + closer.len() > limits::NAME_BYTES {
                return Err(expr.span.limit(limits::NAME_BYTES, "bytes in a name"));
            }
        }
        out.push_str(closer);
        self.spend(2 + out.len() as u64 / 8, expr.span)
    }

    /// Spells a value that is neither a constant nor a name, if it can be.
    #[cold]
    fn spell_other(&mut self, value: &Value, expr: &Resolved, out: &mut String) -> Parsed<()> {
        let whole = if let Value::Term(term) = value { term.whole() } else { None };
        match (whole, &expr.form, value) {
            (Some(number), ..) => out.push_str(&number.to_string()),
            // Within a name, `C[x]` is a part of the name.
            (_, Form::Indexed(..), _) => self.spell(expr, out)?,
            (.., Value::Set(_)) => {
                let message = "This is a set, but one name is needed. Run over it with a loop, as in `for p in ...`.";
                return Err(expr.span.error(message));
            }
            _ => return Err(expr.span.error(format!("This is {}, so it cannot be part of a name.", value.kind()))),
        }
        Ok(())
    }

    /// The value of an expression that must not depend on a count.
    pub fn number(&mut self, expr: &Resolved) -> Parsed<i64> {
        let value = self.value(expr)?;
        if let Some(number) = value.constant() {
            return Ok(number);
        }
        let term = self.as_term(value, expr.span)?;
        let kind = Value::from(term.clone()).kind();
        term.whole().ok_or_else(|| expr.span.error(format!("This is {kind}, but a fixed whole number is needed.")))
    }

    /// The agents that have the name.
    pub(super) fn count(&mut self, subject: Subject, name: &str, span: Span) -> Parsed<Term> {
        let known = self.count_of(subject, name).or_else(|| self.vocabulary.count(subject, name.trim()));
        match (known, subject) {
            (Some(variable), _) => Ok(Term::variable(variable)),
            (None, Subject::NewInputs) if name.is_empty() => Err(span.error("A name cannot be empty.")),
            (None, Subject::NewInputs) => Ok(Term::variable(Rc::make_mut(&mut self.vocabulary).inputs.add(name))),
            (None, Subject::Nothing) => Err(self.no_number(name, span)),
            (None, _) => {
                let mut problem = span.error(self.vocabulary.no_such_count(subject, name));
                if !problem.remedies.iter().any(|remedy| matches!(remedy, Remedy::Rename { .. })) {
                    problem.advise(self.nearest_number(name));
                }
                Err(problem)
            }
        }
    }

    fn nearest_number(&self, name: &str) -> Advice {
        let known = self.variables[self.frame..].iter().map(|variable| variable.0).chain(self.globals.names());
        suggestion(name, known.map(|word| &**self.words.text(word)).filter(|known| *known != name))
    }

    pub(super) fn no_number(&self, name: &str, span: Span) -> Box<Problem> {
        span.error(
            self.nearest_number(name)
                .after(format!("{} is not a number, a parameter or a loop variable.", shown(name))),
        )
    }

    /// The value where a number is needed: a name is counted, and a condition is 0 or 1.
    pub(super) fn as_term(&mut self, value: Value, span: Span) -> Parsed<Term> {
        let term = match value {
            Value::Name(Name { count: Some(variable), .. }) => Term::variable(variable),
            Value::Name(name) => self.count(self.subject, &name.text, span)?,
            Value::Term(term) => Rc::unwrap_or_clone(term),
            Value::Condition(_) => {
                let condition = self.as_condition(value, span)?;
                self.indicator(condition, span)?
            }
            Value::Set(_) => {
                let hint = format!("sum(p for p in {})", span.of(self.text));
                return Err(span.error(format!("This is a set, but a number is needed, such as {}.", shown(&hint))));
            }
            Value::Number(_) | Value::Truth(_) | Value::Rounded(_) => {
                Term::constant(value.constant().unwrap_or_default()).map_err(|_| too_large(span))?
            }
        };
        self.spend(4 * term.linear.terms().len() as u64, span).map(|()| term)
    }

    pub(super) fn term(&mut self, expr: &Resolved) -> Parsed<Term> {
        self.value(expr).and_then(|value| self.as_term(value, expr.span))
    }

    /// The value where a condition is needed. A constant holds unless it is 0.
    pub(super) fn as_condition(&mut self, value: Value, span: Span) -> Parsed<Formula> {
        if let Some(number) = value.constant() {
            return Ok(Formula::Constant(number != 0));
        }
        match value {
            Value::Name(Name { truth: Some(truth), .. }) => Ok(Formula::Constant(truth)),
            Value::Condition(formula) => Rc::try_unwrap(formula)
                .or_else(|shared| self.grow(shared.size(), span).map(|()| Formula::clone(&shared))),
            Value::Set(_) => Err(span.error("This is a set, but a condition is needed.")),
            _ => self.as_term(value, span).and_then(|_| Err(span.error(NO_CONDITION))),
        }
    }

    pub(super) fn condition(&mut self, expr: &Resolved) -> Parsed<Formula> {
        match self.value(expr)? {
            Value::Truth(truth) => Ok(Formula::Constant(truth)),
            value => self.as_condition(value, expr.span),
        }
    }
}
