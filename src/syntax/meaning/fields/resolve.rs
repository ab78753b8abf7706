//! Resolves fields, their values, `agent(...)`, `count(...)` and `total(...)`.
//!
//! A misspelt value would make a comparison false for ever, and so change the protocol without a word. Hence the checks.

use super::names::Listed;
use crate::model::{Order, Relation};
use crate::syntax::grammar::tree::{Expr, Node, Operator};
use crate::syntax::meaning::resolve::Resolver;
use crate::syntax::meaning::resolved::{Fold, Form, Loop, Place, Resolved};
use crate::syntax::meaning::value::Name;
use crate::syntax::text::advice::Advice;
use crate::syntax::text::diagnostic::{Parsed, Span, shown, spelling, suggestion};
use crate::syntax::text::lexer::Word;

impl Resolver<'_> {
    fn is_truth(&self, word: Word) -> bool {
        matches!(self.words.keyword(word), "true" | "false")
    }

    /// A quoted name, if it is the value of a field.
    pub(in crate::syntax::meaning) fn label_of_field(&self, word: Word, place: Place) -> Option<Form> {
        let is_label = place == Place::Structure && self.globals.fields.is_label(word) && !self.is_truth(word);
        is_label.then(|| Form::Label(Name::new(self.words.text(word).clone(), None)))
    }

    /// A name that nothing binds or defines, if the fields give it a meaning.
    pub(in crate::syntax::meaning) fn among_fields(
        &self,
        word: Word,
        place: Place,
        span: Span,
    ) -> Parsed<Option<Form>> {
        let fields = &self.globals.fields;
        if fields.names.is_empty() || place != Place::Structure {
            return Ok(None);
        }
        let name = self.words.text(word);
        if let Some(label) = self.label_of_field(word, place) {
            return Ok(Some(label));
        }
        if fields.position(word).is_some() {
            return Err(span.error(format!(
                "{} is a field. In `meet`, say whose it is, as in {}. A definition sees only its arguments.",
                shown(name),
                shown(&format!("{}.{name}", self.agents().next().unwrap_or("u")))
            )));
        }
        if self.agents().any(|agent| agent == &**name) {
            let field = self.words.text(fields.names[0]);
            return Err(
                span.error(format!("{} is an agent. Name one of its fields, as in `{name}.{field}`.", shown(name)))
            );
        }
        let is_known = self.is_truth(word) || matches!(self.words.keyword(word), "states" | "inputs");
        if (self.sees_fields() || fields.is_meeting) && !is_known && fields.values.iter().all(Option::is_some) {
            let known = fields.labels().chain(self.bound.iter().copied()).chain(self.globals.names());
            let hint = suggestion(name, known.map(|word| &**self.words.text(word)));
            return Err(span.error(
                hint.after(format!("{} is not a field, a value of one, a parameter or a local name.", shown(name))),
            ));
        }
        Ok(None)
    }

    /// The agents of the meeting at hand, each once for each of its fields.
    fn agents(&self) -> impl Iterator<Item = &str> {
        self.bound.iter().filter_map(|&word| Some(self.words.text(word).split_once('.')?.0))
    }

    fn sees_fields(&self) -> bool {
        self.agents().next().is_some() || self.globals.fields.state.is_some_and(|state| self.bound.contains(&state))
    }

    /// The position of `u.level` among the variables.
    pub(in crate::syntax::meaning) fn field(&self, agent: Word, field: Word, span: Span) -> Parsed<usize> {
        let agent = self.words.text(agent);
        let name = self.words.text(field);
        let word = self.words.find(&format!("{agent}.{name}"));
        self.bound.iter().position(|&bound| Some(bound) == word).ok_or_else(|| {
            span.error(match self.agents().next().zip(self.agents().last()) {
                None => format!(
                    "Only `meet` has agents by name. In `count`, `total` and `true if`, write just {}.",
                    shown(name)
                )
                .into(),
                Some((first, second)) if ![first, second].contains(&&**agent) => format!(
                    "{} is no agent here. The two that meet are {} and {}.",
                    shown(agent),
                    shown(first),
                    shown(second)
                )
                .into(),
                Some(_) => self.no_such_field(field),
            })
        })
    }

    fn no_such_field(&self, field: Word) -> Advice {
        let name = self.words.text(field);
        let hint = suggestion(name, self.globals.fields.names.iter().map(|&word| &**self.words.text(word)));
        hint.after(format!("{} is not a field of the agents.", shown(name)))
    }

    /// Refuses to compare a field with a value that it never has.
    pub(in crate::syntax::meaning) fn check_can_equal(&self, field: &Expr, value: &Expr) -> Parsed<()> {
        let fields = &self.globals.fields;
        let position = match field.node {
            Node::Field(_, name) => fields.position(name),
            Node::Name(name) if self.sees_fields() && self.agents().next().is_none() => fields.position(name),
            _ => None,
        };
        let Some(Listed { labels, has_numbers }) = position.and_then(|at| fields.values[at].as_ref()) else {
            return Ok(());
        };
        let is_foreign = match &value.node {
            Node::Name(word) if self.bound.contains(word) || self.globals.find(*word).is_some() => false,
            Node::Name(word) | Node::Quoted(word) => !labels.contains(word) && !self.is_truth(*word),
            Node::Number(_) => !has_numbers && !labels.iter().all(|&label| self.is_truth(label)),
            Node::Set(runs) => {
                let mut items = runs.iter().filter(|run| run.clauses.is_empty()).flat_map(|run| &run.items);
                return items.try_for_each(|item| self.check_can_equal(field, item));
            }
            _ => false,
        };
        let is_misplaced_truth = matches!(value.node, Node::Name(word) if self.is_truth(word))
            && !labels.iter().any(|&label| self.is_truth(label));
        let is_variable = matches!(value.node, Node::Name(word) if fields.position(word).is_some());
        if (is_foreign || is_misplaced_truth) && !is_variable {
            let text = value.span.of(self.text);
            let hint = suggestion(text, labels.iter().map(|&word| &**self.words.text(word)));
            let field = shown(field.span.of(self.text));
            return Err(value.span.error(hint.after(format!("{} is not a value of {field}.", shown(text)))));
        }
        Ok(())
    }

    pub(in crate::syntax::meaning) fn check_equations(&self, first: &Expr, rest: &[(Relation, Expr)]) -> Parsed<()> {
        let lefts = [first].into_iter().chain(rest.iter().map(|link| &link.1));
        let equations = lefts.zip(rest).filter(|(_, link)| matches!(link.0, Relation::Equal | Relation::Unequal));
        equations.filter(|_| !self.globals.fields.names.is_empty()).try_for_each(|(left, (_, right))| {
            self.check_can_equal(left, right).and_then(|()| self.check_can_equal(right, left))
        })
    }

    /// `agent`, `count` or `total`, unless the call is of something else.
    pub(in crate::syntax::meaning) fn about_agents(
        &mut self,
        word: Word,
        arguments: &[Expr],
        place: Place,
        span: Span,
    ) -> Option<Parsed<Form>> {
        let name = self.words.text(word).to_lowercase();
        Some(match (name.as_str(), arguments) {
            ("agent", _) => self.agent(arguments, place, span),
            ("count" | "total", _) if self.globals.fields.names.is_empty() => Err(span.error(format!(
                "`{name}` goes over the fields of agents, and this file has no `agent` line. A state's name is its count."
            ))),
            ("count" | "total", _) if place == Place::Structure => {
                Err(span.error(format!("`{name}(...)` can only stand in a claim. An agent sees only the one that it meets.")))
            }
            ("count" | "total", [argument]) => self.sum_over_agents(name == "count", argument, span),
            ("count", _) => Err(span.error("`count` takes one condition. Join several with `&&`.")),
            ("total", _) => Err(span.error("`total` takes one expression.")),
            _ => return None,
        })
    }

    /// The fields come in the order of their declaration, so each agent has one name.
    fn agent(&mut self, arguments: &[Expr], place: Place, span: Span) -> Parsed<Form> {
        let declared = &self.globals.fields.names;
        let mut given: Vec<(Word, &Expr)> = Vec::new();
        for argument in arguments {
            let (name, value) = assigned(argument).ok_or_else(|| {
                argument
                    .span
                    .error("Expected a field, `=` and its value. A value that is a condition needs parentheses.")
            })?;
            if given.iter().any(|entry| entry.0 == name) {
                return Err(argument.span.error(format!("The field {} is given twice.", shown(self.words.text(name)))));
            }
            if !declared.is_empty() && !declared.contains(&name) {
                return Err(argument.span.error(self.no_such_field(name)));
            }
            given.push((name, value));
        }
        if let Some(&missing) = declared.iter().find(|&&name| given.iter().all(|entry| entry.0 != name)) {
            let parts: Vec<_> = arguments.iter().map(|argument| argument.span.of(self.text)).collect();
            let advice = format!(
                " To count all agents with these values, write {}.",
                spelling(&format!("count({})", parts.join(" && ")))
            );
            let advice = if place == Place::Structure { "" } else { &advice };
            return Err(span.error(format!(
                "An agent needs a value for each field, and {} has none.{advice}",
                shown(self.words.text(missing))
            )));
        }
        given.order_by_key(|entry| self.globals.fields.position(entry.0));
        let field =
            |(name, value): (Word, &Expr)| (self.words.text(name).clone(), self.expression(value, place.index()));
        Ok(Form::Agent(given.into_iter().map(field).collect()))
    }

    fn sum_over_agents(&mut self, is_count: bool, argument: &Expr, span: Span) -> Parsed<Form> {
        if is_count {
            return Ok(Form::Fold(Fold::Sum, Box::new(self.agents_where(argument)?)));
        }
        let (weight, state) = self.over_agents(span, |this| this.expression(argument, Place::Structure))?;
        let weight = Resolved { span: weight.span, form: Form::Group(weight.into()) };
        let product = Resolved { form: Form::Product(weight.into(), Box::new([(Operator::Times, state)])), span };
        Ok(Form::Fold(Fold::Sum, Box::new((product, vec![Loop::Agents(span)]))))
    }

    /// A loop over the states whose fields meet the condition, and the state of its round.
    pub fn agents_where(&mut self, condition: &Expr) -> Parsed<(Resolved, Vec<Loop>)> {
        let (filter, state) = self.over_agents(condition.span, |this| this.condition(condition, Place::Structure))?;
        Ok((state, vec![Loop::Agents(condition.span), Loop::If(filter)]))
    }

    /// Resolves something with the variables that [`Loop::Agents`] binds. Also returns the last of them, which is the state.
    fn over_agents(&mut self, span: Span, inside: impl FnOnce(&mut Self) -> Resolved) -> Parsed<(Resolved, Resolved)> {
        let fields = &self.globals.fields;
        if let Some(&hidden) = fields.names.iter().find(|name| self.bound.contains(name)) {
            let name = shown(self.words.text(hidden));
            return Err(span.error(format!("{name} is a field, and also a variable here. Rename the variable.")));
        }
        let outer = self.bound.len();
        self.bound.extend(fields.names.iter().chain(&fields.state));
        let state = Resolved { form: Form::Variable(self.bound.len() - 1), span };
        let inner = inside(self);
        self.bound.truncate(outer);
        Ok((inner, state))
    }
}

/// The two sides of `level = 0`.
fn assigned(argument: &Expr) -> Option<(Word, &Expr)> {
    let Node::Compare(first, rest) = &argument.node else { return None };
    let (Node::Name(name), [(Relation::Equal, value)]) = (&first.node, &rest[..]) else { return None };
    Some((*name, value))
}
