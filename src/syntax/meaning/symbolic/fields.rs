//! Fields and pseudocode while the parameters are unknown. The states are then all agents that the fields allow.

use super::loops::Unrolling;
use super::value::{Element, Pattern, Value};
use super::{Cause, Read, Symbolic, has_counts};
use crate::family::{Rounds, Test};
use crate::syntax::meaning::fields::{Field, Machine, OPENER, Program, Thread, is_field_value, sides_of_coin};
use crate::syntax::meaning::resolved::{Place, Resolved};
use crate::syntax::text::diagnostic::Span;
use crate::syntax::text::lexer::Word;
use num_traits::Zero;
use std::rc::Rc;

const OUT_OF_RANGE: &str = "a value that leaves the range of its field";

/// The values of a field, in the form in which its variables hold them.
#[derive(Clone)]
pub(super) struct Domain {
    name: Rc<str>,
    values: Value,
    /// Whether they are `true` and `false`.
    is_truth: bool,
}

type Body<'b, 't> = &'b mut dyn FnMut(&mut Symbolic<'t>) -> Read<()>;

impl<'t> Symbolic<'t> {
    pub fn add_field(&mut self, field: &Field) -> Read<()> {
        let span = field.values.span;
        let resolved = self.resolver().expression(&field.values, Place::Structure);
        self.check_kinds(Place::Structure, &|pass| pass.stored(&resolved))?;
        let values = self.set(&resolved)?;
        self.check_distinct(&values, span)?;

        let (values, is_truth) = match values {
            Value::Range(low, high) => {
                self.flaw(span, "a field without values", low.clone().above(high.clone()))?;
                (Value::Range(low, high), false)
            }
            listed => self.listed_values(&listed, span)?,
        };
        self.fields.push(Domain { name: self.words.text(field.name).clone(), values, is_truth });
        Ok(())
    }

    /// With `true` or `false` among them, the list must be the same for all values of the parameters.
    fn listed_values(&mut self, set: &Value, span: Span) -> Read<(Value, bool)> {
        let elements = self.elements(set, span)?;
        let is_certain = |element: &Element| element.rounds == Rounds::ONCE;
        let truth = |value: &Value| if let Value::Name(_, truth) = value { *truth } else { None };
        let has_truths = elements.iter().flat_map(|it| it.value.cases()).any(|case| truth(case.1).is_some());
        let is_fixed = elements.iter().all(|it| is_certain(it) && !matches!(it.value, Value::Choice(..)));
        if !elements.iter().any(is_certain) || has_truths && !is_fixed {
            return self.refuse(span, Cause::UnknownSet);
        }

        let is_truth = matches!(&elements[..], [first, second] if truth(&first.value).is_some() && truth(&second.value) == truth(&first.value).map(|it| !it));
        let mut plain = Vec::new();
        for Element { rounds, value } in elements {
            plain.push(Element { rounds, value: self.plain(&value, is_truth, span)? });
        }
        Ok((Value::Set(plain), is_truth))
    }

    /// A value as a field holds it: a condition if the field is one, and else a number or a name that is no condition.
    fn plain(&self, value: &Value, is_truth: bool, span: Span) -> Read<Value> {
        let plain = value.try_map(&|case| match (case, is_truth) {
            (Value::Name(_, Some(truth)), true) => Some(Value::Truth(Test::Constant(*truth))),
            (Value::Truth(test), true) => (!has_counts(test)).then(|| case.clone()),
            (Value::Name(name, _), false) => {
                matches!(&name.shape.0[..], [text] if is_field_value(text)).then(|| Value::Name(name.clone(), None))
            }
            (_, false) => case.pattern().map(|number| number.indices[0].clone().into()),
            (_, true) => None,
        });
        plain.map_or_else(|| self.refuse(span, Cause::WrongKind("a value of its field")), Ok)
    }

    /// The value for a field, with the flaw that the field cannot hold it.
    fn value_of_field(&mut self, at: usize, expr: &Resolved, span: Span) -> Read<Value> {
        let Domain { values, is_truth, .. } = self.fields[at].clone();
        let value = self.value(expr)?;
        let value = self.plain(&value, is_truth, span)?;
        let mut fits = Vec::new();
        for (condition, case) in value.cases() {
            fits.push(condition.and(match (&values, case) {
                _ if is_truth => Test::TRUE,
                (Value::Range(low, high), Value::Amount(amount)) => {
                    amount.term.clone().within(low.clone(), high.clone())
                }
                (Value::Range(..), _) => Test::FALSE,
                _ => self.is_listed(Place::Structure, case, &values, span)?,
            }));
        }
        self.flaw(span, OUT_OF_RANGE, !Test::any(fits))?;
        Ok(value)
    }

    /// `agent(role = lead, level = 0)`
    pub(super) fn agent(&mut self, given: &[(Rc<str>, Resolved)], span: Span) -> Read<Value> {
        if given.len() != self.fields.len() {
            return self.refuse(span, Cause::AgentWithoutFields);
        }
        let values = given.iter().enumerate().map(|(at, (_, value))| self.value_of_field(at, value, value.span));
        let values = values.collect::<Read<Vec<_>>>()?;
        self.name_of_agent(&values, span)
    }

    /// Its numbers are indices, and all else belongs to its shape.
    fn name_of_agent(&mut self, values: &[Value], span: Span) -> Read<Value> {
        let word = |truth: bool| Value::Name(Pattern::text(&truth.to_string()), None);
        let spelt = |value: &Value| match value {
            Value::Truth(Test::Constant(truth)) => Some(word(*truth)),
            Value::Truth(test) => Some(Value::Choice(test.clone(), Box::new([word(true), word(false)]))),
            other => Some(other.clone()),
        };
        let mut name = Value::Name(Pattern::text(OPENER), None);
        for (at, value) in values.iter().enumerate() {
            let before = format!("{} = ", self.fields[at].name);
            let after = if at + 1 < values.len() { ", " } else { ")" };
            let joined = value.try_map(&spelt).and_then(|value| name.followed_by(&before, &value, after));
            let Some(joined) = joined else { return self.refuse(span, Cause::WrongKind("a value of its field")) };
            name = self.checked(joined, span)?;
        }
        Ok(name)
    }

    /// Binds the fields from one on, for so many agents.
    fn over_fields(
        &mut self,
        from: usize,
        agents: usize,
        span: Span,
        unrolling: Unrolling,
        body: Body<'_, 't>,
    ) -> Read<()> {
        if from == agents * self.fields.len() {
            return body(self);
        }
        let at = from % self.fields.len();
        let values = self.fields[at].values.clone();
        let name = self.globals.fields.names[at];
        self.run_over(&[name], (&values, span), unrolling, &mut |this| {
            this.over_fields(from + 1, agents, span, unrolling, body)
        })
    }

    /// Binds the fields and then the name of any agent.
    pub(super) fn for_each_agent(&mut self, span: Span, unrolling: Unrolling, body: Body<'_, 't>) -> Read<()> {
        if self.fields.len() != self.globals.fields.names.len() {
            return self.refuse(span, Cause::Error);
        }
        self.over_fields(0, 1, span, unrolling, &mut |this| {
            let values = this.variables[this.variables.len() - this.fields.len()..].to_vec();
            let name = this.name_of_agent(&values, span)?;
            this.bind(name, span, body)
        })
    }

    /// Hands on each way through the program, with its rounds open: the agents before and after, and its place.
    pub fn meet(
        &mut self,
        program: &Program,
        span: Span,
        rule: &mut impl FnMut(&mut Self, [Value; 2], [Value; 2], Span) -> Read<()>,
    ) -> Read<()> {
        self.globals.fields.is_meeting = true;
        let checked = self.check_kinds(Place::Structure, &|pass| pass.program(program));
        self.globals.fields.is_meeting = false;
        checked?;
        let fields = self.fields.len();
        let both = |this: &mut Self, values: &[Value]| {
            Ok([this.name_of_agent(&values[..fields], span)?, this.name_of_agent(&values[fields..2 * fields], span)?])
        };
        self.over_fields(0, 2, span, self.tables.unrolling, &mut |this| {
            let before = this.variables.clone();
            program.run(this, before.clone(), Test::TRUE, &mut |this, thread| {
                this.within(Rounds { filter: thread.path, ..Rounds::ONCE }, &mut |this| {
                    let left = both(this, &before)?;
                    let right = both(this, &thread.variables)?;
                    rule(this, left, right, thread.last_change.unwrap_or(span))
                })
            })
        })
    }

    fn on<T>(&mut self, thread: &mut Thread<Self>, work: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        std::mem::swap(&mut self.variables, &mut thread.variables);
        let result = self.provided(&thread.path, work);
        std::mem::swap(&mut self.variables, &mut thread.variables);
        result
    }

    /// When each side of a coin can come up, and then when none can.
    fn open_sides(&mut self, chances: &[Option<Resolved>], span: Span) -> Read<Vec<Test>> {
        let fixed = chances.iter().map(|it| it.as_ref().map(|it| self.frequency(it)).transpose());
        match (fixed.collect::<Read<Vec<_>>>(), &chances.iter().flatten().collect::<Vec<_>>()[..]) {
            (Ok(stated), _) => match sides_of_coin(&stated, span) {
                Ok(sides) => Ok(sides.iter().map(|chance| Test::Constant(!chance.is_zero())).collect()),
                Err(_) => self.refuse(span, Cause::Error),
            },
            (Err(_), [only]) => {
                let has_rest = self.is_below_one(only)?;
                let sides = chances.iter().map(|chance| if chance.is_some() { Test::TRUE } else { has_rest.clone() });
                Ok(sides.chain([has_rest.clone().and(Test::Constant(chances.len() == 1))]).collect())
            }
            (Err(obstacle), _) => Err(obstacle),
        }
    }
}

fn way_on(path: &Test, condition: Test) -> Option<Test> {
    Some(path.clone().and(condition)).filter(|path| *path != Test::FALSE)
}

impl Machine for Symbolic<'_> {
    type Variable = Value;
    type Path = Test;
    type Error = super::Obstacle;

    fn local(&mut self, thread: &mut Thread<Self>, _: Word, value: &Resolved) -> Read<Value> {
        self.on(thread, |this| this.value(value))
    }

    fn stored(&mut self, thread: &mut Thread<Self>, at: usize, target: Span, value: &Resolved) -> Read<Value> {
        self.on(thread, |this| this.value_of_field(at % this.fields.len(), value, target))
    }

    fn split(&mut self, thread: &mut Thread<Self>, condition: &Resolved) -> Read<[Option<Test>; 2]> {
        let test = self.on(thread, |this| this.condition(condition))?;
        self.spend(10 * thread.variables.len(), condition.span)?;
        Ok([test.clone(), !test].map(|test| way_on(&thread.path, test)))
    }

    fn toss(&mut self, thread: &mut Thread<Self>, chances: &[Option<Resolved>], span: Span) -> Read<Vec<Option<Test>>> {
        let sides = self.on(thread, |this| this.open_sides(chances, span))?;
        self.spend(10 * thread.variables.len() * sides.len(), span)?;
        Ok(sides.into_iter().map(|test| way_on(&thread.path, test)).collect())
    }
}
