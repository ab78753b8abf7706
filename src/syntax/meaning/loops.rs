//! Sets, the loops that run over them, and `sum`, `min`, `max`, `all` and `any`.

use super::arithmetic::Total;
use super::evaluate::{Evaluator, STEPS};
use super::functions::Extreme;
use super::resolved::{Fold, Loop, Resolved};
use super::term::Term;
use super::value::{Name, Set, Value};
use super::vocabulary::Subject;
use crate::model::{Formula, Linear, limits};
use crate::syntax::grammar::tree::Operator;
use crate::syntax::text::diagnostic::{Parsed, Problem, Severity, Span, shown};
use crate::syntax::text::lexer::Word;
use rustc_hash::FxHashSet;
use std::rc::Rc;

type Body<'b, 't> = &'b mut dyn FnMut(&mut Evaluator<'t>) -> Parsed<()>;

impl<'t> Evaluator<'t> {
    /// Calls `body` for each binding of the loop variables that passes the filters. A filter that depends on counts
    /// lets every binding pass, and stands among the guards meanwhile.
    pub fn for_each(&mut self, loops: &[Loop], body: Body<'_, 't>) -> Parsed<()> {
        let Some((first, rest)) = loops.split_first() else { return body(self) };
        match first {
            Loop::If(filter) => match self.condition(filter)? {
                Formula::Constant(false) => Ok(()),
                Formula::Constant(true) => self.for_each(rest, body),
                guard => {
                    self.guards.push(guard);
                    let done = self.deeper(filter.span, |this| this.for_each(rest, body));
                    self.guards.pop();
                    done
                }
            },
            Loop::Let(name, expr) => {
                let value = self.value_to_bind(expr)?;
                self.note_binding(*name, expr, &value);
                self.round(*name, value, expr.span, |this| this.for_each(rest, body))
            }
            Loop::Agents(span) => self.for_each_agent(*span, &mut |this| this.for_each(rest, body)),
            Loop::Over { names, set: expr, is_summed } => {
                let set = self.set(expr)?;
                if *is_summed && let Some(twice) = set.survey().and_then(|survey| survey.repeated.as_ref()) {
                    return Err(expr.span.error(format!(
                        "This can be read in two ways: the set lists {} twice. To add it once, write \
                         `{{p for p in {{...}}}}`; to add it twice, write the sum out.",
                        shown(twice)
                    )));
                }
                self.run_over(names, &set, expr.span, rest, body)
            }
        }
    }

    fn run_over(&mut self, names: &[Word], set: &Rc<Set>, span: Span, rest: &[Loop], body: Body<'_, 't>) -> Parsed<()> {
        let Some((&name, others)) = names.split_first() else { return self.for_each(rest, body) };
        self.for_each_element(set, span, |this, element| {
            this.round(name, element, span, |this| this.run_over(others, set, span, rest, body))
        })
    }

    pub fn for_each_element(
        &mut self,
        set: &Rc<Set>,
        span: Span,
        mut visit: impl FnMut(&mut Self, Value) -> Parsed<()>,
    ) -> Parsed<()> {
        match &**set {
            Set::Range(range) if range.end().saturating_sub(*range.start()) > self.budget as i64 => {
                Err(span.limit(self.budget, STEPS))
            }
            Set::Range(range) => range.clone().try_for_each(|number| visit(self, Value::Number(number))),
            Set::Listed(elements, _) => elements.iter().try_for_each(|element| match element {
                Value::Name(name) => visit(self, Value::Name(Name { set: Some(set.clone()), ..name.clone() })),
                other => visit(self, other.clone()),
            }),
        }
    }

    #[inline]
    fn round(
        &mut self,
        name: Word,
        value: Value,
        span: Span,
        inner: impl FnOnce(&mut Self) -> Parsed<()>,
    ) -> Parsed<()> {
        self.variables.push((name, value));
        let done = self.deeper(span, inner).map_err(|problem| self.with_loop_values(problem));
        self.variables.pop();
        done
    }

    /// Adds the values of the loop variables to an error, once.
    #[cold]
    fn with_loop_values(&self, mut problem: Box<Problem>) -> Box<Problem> {
        const LEAD: &str = " This is where ";
        if problem.severity == Severity::Error && !problem.message.contains(LEAD) {
            let values = self.loop_values();
            problem.message.extend((!values.is_empty()).then(|| format!("{LEAD}{values}.")));
        }
        problem
    }

    /// `i = 1, j = 2`
    pub(super) fn loop_values(&self) -> String {
        let value = |(word, value): &(Word, Value)| Some(format!("{} = {}", self.words.text(*word), value.spelling()?));
        self.variables[self.frame..].iter().filter_map(value).collect::<Vec<_>>().join(", ")
    }

    pub(super) fn range(&mut self, [low, high]: &[Resolved; 2]) -> Parsed<Value> {
        Ok(Value::Set(Rc::new(Set::Range(self.number(low)?..=self.number(high)?))))
    }

    /// What a loop within the braces gives twice is one element.
    pub(super) fn listed_set(&mut self, runs: &[(Vec<Resolved>, Vec<Loop>)], span: Span) -> Parsed<Value> {
        let mut elements = Vec::new();
        let mut seen = FxHashSet::default();
        let outer = self.guards.len();
        let has_loops = runs.iter().any(|run| !run.1.is_empty());
        for (item, loops) in runs.iter().flat_map(|(items, loops)| items.iter().map(move |item| (item, loops))) {
            self.for_each(loops, &mut |this| {
                if this.guards.len() > outer {
                    return Err(span.error("What a set holds cannot depend on a count."));
                }
                let element = this.value_to_bind(item)?;
                if matches!(element, Value::Set(_)) {
                    return Err(item.span.error("A set cannot hold a set. For its elements, write `p for p in ...`."));
                }
                if !has_loops || element.spelling().is_none_or(|spelling| seen.insert(spelling)) {
                    elements.push(element);
                }
                if elements.len() > limits::FORMULA_TERMS {
                    return Err(span.limit(limits::FORMULA_TERMS, "elements in a set"));
                }
                this.spend(if has_loops { 16 } else { 0 }, span)
            })?;
        }
        Ok(Value::Set(Rc::new(Set::listed(elements))))
    }

    /// The value where a set is needed. Only there do `states` and `inputs` mean all that are declared.
    pub(super) fn set(&mut self, expr: &Resolved) -> Parsed<Rc<Set>> {
        let value = self.value(expr)?;
        let vocabulary = self.vocabulary.clone();
        let agents;
        let names = match &value {
            Value::Set(set) => return Ok(set.clone()),
            Value::Name(name) if name.text.eq_ignore_ascii_case("states") => {
                match (self.states_are_unknown, &vocabulary.fields) {
                    (Some(why), _) => return Err(expr.span.error(why)),
                    (None, Some(fields)) => {
                        agents = self.all_agents(fields, expr.span)?;
                        &agents
                    }
                    (None, None) => vocabulary.states.list(),
                }
            }
            Value::Name(name) if name.text.eq_ignore_ascii_case("inputs") => match vocabulary.inputs.list() {
                names if names.is_empty() || self.subject == Subject::NewInputs => {
                    return Err(expr.span.error("The inputs are not known yet at this point, so list them."));
                }
                names => names,
            },
            _ => {
                let found = shown(expr.span.of(self.text));
                return Err(expr
                    .span
                    .error(format!("Expected a range such as `0..5`, or a set, but {found} is {}.", value.kind())));
            }
        };

        // A rule may compute with a state that is a number. A formula counts it, like any other state.
        let element = |name: &Rc<str>| match name.parse::<i64>() {
            Ok(number) if self.subject == Subject::Nothing && number != i64::MIN && number.to_string() == **name => {
                Value::Number(number)
            }
            _ => Value::Name(Name::new(name.clone(), self.count_of(self.subject, name))),
        };
        let set = Set::listed(names.iter().map(element).collect());
        self.spend(names.len() as u64, expr.span).map(|()| Rc::new(set))
    }

    pub(super) fn fold(&mut self, fold: Fold, body: &Resolved, loops: &[Loop], span: Span) -> Parsed<Value> {
        match fold {
            Fold::Sum => self.sum_over(body, loops, span),
            Fold::Min | Fold::Max => self.extreme_over(Extreme::new(fold == Fold::Max), body, loops, span),
            Fold::All | Fold::Any => self.join_over(fold == Fold::All, body, loops, span),
        }
    }

    /// The filters on counts that were passed since there were `outer` guards, if there are any.
    fn guard(&mut self, outer: usize, span: Span) -> Parsed<Option<Formula>> {
        if self.guards.len() == outer {
            return Ok(None);
        }
        let guard = Formula::and(self.guards[outer..].iter().cloned());
        self.grow(guard.size(), span).map(|()| Some(guard))
    }

    fn sum_over(&mut self, body: &Resolved, loops: &[Loop], span: Span) -> Parsed<Value> {
        let mut total = Total::default();
        let outer = self.guards.len();
        self.for_each(loops, &mut |this| {
            let value = match this.guard(outer, span)? {
                None => this.value(body)?,
                Some(guard) => {
                    let term = this.term(body)?;
                    this.select(guard, [term, Linear::default().into()], span)?.into()
                }
            };
            this.add(&mut total, Operator::Plus, (value, body.span), span)
        })?;
        self.finish(total, span)
    }

    fn extreme_over(&mut self, mut extreme: Extreme, body: &Resolved, loops: &[Loop], span: Span) -> Parsed<Value> {
        let mut certain = None;
        let outer = self.guards.len();
        let mut guarded: Vec<(Formula, Term)> = Vec::new();
        self.for_each(loops, &mut |this| match this.guard(outer, span)? {
            None => {
                let operand = this.operand(body)?;
                certain.get_or_insert_with(|| operand.0.clone());
                this.offer(&mut extreme, operand)
            }
            Some(guard) => this.term(body).map(|term| guarded.push((guard, term))),
        })?;

        // Where its filter fails, a value gives way to one that is there in any case.
        for (guard, term) in guarded {
            let message = "A filter on counts may leave this loop empty, and then it has no least or greatest value. \
                           Give one for that case, as in `max(if x[i] > 0 then i else 0 for i in ...)`.";
            let fallback = self.as_term(certain.clone().ok_or_else(|| span.error(message))?, body.span)?;
            let value = self.select(guard, [term, fallback], span)?.into();
            self.offer(&mut extreme, (value, body.span))?;
        }
        self.pick(extreme, span)
    }

    fn join_over(&mut self, all: bool, body: &Resolved, loops: &[Loop], span: Span) -> Parsed<Value> {
        let mut parts = Vec::new();
        let mut is_decided = false;
        let outer = self.guards.len();
        self.for_each(loops, &mut |this| {
            let part = match (this.guard(outer, span)?, this.condition(body)?) {
                (None, part) => part,
                (Some(guard), part) if all => Formula::or([!guard, part]),
                (Some(guard), part) => Formula::and([guard, part]),
            };
            match part {
                Formula::Constant(truth) => is_decided |= truth != all,
                part => parts.push(part),
            }
            Ok(())
        })?;
        Ok(if is_decided { Value::Truth(!all) } else { Formula::join(all, &mut parts.into_iter()).into() })
    }
}
