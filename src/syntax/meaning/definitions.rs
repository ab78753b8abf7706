//! Uses of parameters and definitions. Arguments are evaluated by the caller, so no name is ever captured.

use super::evaluate::Evaluator;
use super::globals::{Global, GlobalId};
use super::resolve::Resolver;
use super::resolved::{Place, Resolved};
use super::value::Value;
use crate::syntax::text::diagnostic::{Parsed, Problem, Span, shown};
use std::rc::Rc;

/// A definition as it is used in one place.
pub(super) struct Instance {
    body: Rc<Resolved>,
    /// Its value, if it has no arguments and that is worth keeping.
    value: Option<Value>,
}

impl Evaluator<'_> {
    pub(super) fn parameter(&mut self, id: GlobalId, span: Span) -> Parsed<Value> {
        self.has_met_bad_parameter |= matches!(self.globals[id], Global::BadParameter(_));
        match self.globals[id] {
            Global::Parameter(Some(value)) | Global::BadParameter(value) => Ok(Value::Number(value)),
            Global::Decimal { numerator, denominator } => self.decimal(numerator, denominator, span),
            _ => {
                let name = shown(self.words.text(self.globals.name(id)));
                Err(span.error(format!("The parameter {name} has no value yet. Its line must come before this one.")))
            }
        }
    }

    /// Keeps the value of a definition without arguments if no name takes part in it. Anything else about it, errors
    /// included, shows where it is used.
    pub fn settle(&mut self, id: GlobalId) {
        let Global::Definition { arguments, body, .. } = &self.globals[id] else { return };
        if !arguments.is_empty() {
            return;
        }
        let mut resolver = self.resolver();
        let body = resolver.expression(body, Place::Structure);
        if resolver.has_met_name {
            return;
        }
        self.has_met_name = false;
        self.has_met_bad_parameter = false;
        let value = self.value(&body).ok().filter(|_| !self.has_met_name && !self.has_met_bad_parameter);
        if let Global::Definition { constant, .. } = &mut self.globals[id] {
            *constant = value;
        }
    }

    pub(super) fn call(&mut self, id: GlobalId, place: Place, arguments: &[Resolved], span: Span) -> Parsed<Value> {
        let Global::Definition { constant, .. } = &self.globals[id] else { return self.parameter(id, span) };
        if let Some(value) = constant {
            return Ok(value.clone());
        }
        if let Some(Instance { value: Some(value), .. }) = self.instances.get(&(id, place)) {
            self.has_met_name = true;
            return Ok(value.clone());
        }
        let value = self.enter(id, place, arguments, span, Self::value);
        if let (Ok(set @ Value::Set(_)), true) = (&value, arguments.is_empty()) {
            self.instances.entry((id, place)).and_modify(|instance| instance.value = Some(set.clone()));
        }
        value
    }

    /// Evaluates the body of a definition in some way.
    pub(super) fn enter<T>(
        &mut self,
        id: GlobalId,
        place: Place,
        arguments: &[Resolved],
        span: Span,
        evaluate: fn(&mut Self, &Resolved) -> Parsed<T>,
    ) -> Parsed<T> {
        let body = match (self.instances.get(&(id, place)), &self.globals[id]) {
            (Some(instance), _) => instance.body.clone(),
            (None, Global::Definition { arguments: names, body, .. }) => {
                let body =
                    Resolver { text: self.file, bound: names.clone(), ..self.resolver() }.expression(body, place);
                // Every place has a copy, so the copies are paid for.
                self.spend(u64::from(body.span.end - body.span.start), span)?;
                let body = Rc::new(body);
                self.instances.insert((id, place), Instance { body: body.clone(), value: None });
                body
            }
            (None, _) => return Err(span.error("A parameter takes no arguments.")),
        };

        let base = self.variables.len();
        let value =
            self.bind_arguments(id, arguments).and_then(|()| self.in_frame(base, span, |this| evaluate(this, &body)));
        self.variables.truncate(base);
        value
    }

    fn bind_arguments(&mut self, id: GlobalId, arguments: &[Resolved]) -> Parsed<()> {
        let mut values = smallvec::SmallVec::<[Value; 4]>::new();
        for argument in arguments {
            values.push(self.value_to_bind(argument)?);
        }
        if let Global::Definition { arguments: names, .. } = &self.globals[id] {
            self.variables.extend(names.iter().copied().zip(values));
        }
        for (argument, at) in arguments.iter().rev().zip((0..self.variables.len()).rev()) {
            if argument.as_quotient().is_some() {
                let (name, value) = self.variables[at].clone();
                self.note_binding(name, argument, &value);
            }
        }
        Ok(())
    }

    /// A condition that is handed on can nest ever deeper while the evaluation does not, so it is measured here.
    pub(super) fn value_to_bind(&mut self, expr: &Resolved) -> Parsed<Value> {
        let value = self.value(expr)?;
        if let Value::Condition(formula) = &value {
            self.check_depth(formula.depth(), expr.span)?;
            self.spend(formula.size() as u64, expr.span)?;
        }
        Ok(value)
    }

    /// Evaluates the body of a definition, which sees its arguments and no other variable.
    fn in_frame<T>(&mut self, frame: usize, call: Span, body: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let caller = (std::mem::replace(&mut self.frame, frame), std::mem::replace(&mut self.text, self.file));
        let value = body(self);
        (self.frame, self.text) = caller;
        // A formula that is given apart from the file has no place for an error within the file.
        value.map_err(|problem| {
            if std::ptr::eq(self.text, self.file) { problem } else { Box::new(Problem { span: call, ..*problem }) }
        })
    }
}
