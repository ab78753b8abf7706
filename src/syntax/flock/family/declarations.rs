//! The states, inputs and outputs of a family.

use super::exercise::EXERCISE;
use super::{Parts, Reader};
use crate::family::{Counted, Name, Rounds, Test, Variable};
use crate::syntax::flock::statement::Input;
use crate::syntax::grammar::tree::{Clause, Expr, Run};
use crate::syntax::meaning::symbolic::{Cause, Element, Obstacle, Read, Symbolic, Value};
use crate::syntax::meaning::{Form, Loop, Place, Resolved, Resolver};
use crate::syntax::text::diagnostic::Span;

pub(super) const UNDECLARED: &str = "a state that is not declared";

/// Names of one shape, one for each round.
pub(super) type Listed = Vec<(Rounds, Name)>;

/// The names that an item of a list stands for in the open loops. It may be a set.
fn each_name(symbolic: &mut Symbolic, item: &Resolved) -> Read<Listed> {
    let elements = match symbolic.value(item)? {
        set @ (Value::Set(_) | Value::Range(..)) if matches!(item.form, Form::Definition(..) | Form::Variable(_)) => {
            symbolic.elements(&set, item.span)?
        }
        value => vec![Element { rounds: Rounds::ONCE, value }],
    };
    let mut listed = Vec::new();
    for Element { rounds, value } in elements {
        for (condition, name) in symbolic.spellings(&value, item.span)? {
            let variables = [&symbolic.rounds.variables[..], &rounds.variables].concat();
            let filter = Test::all([symbolic.rounds.filter.clone(), rounds.filter.clone(), condition]);
            listed.push((Rounds { variables, filter }, name));
        }
    }
    Ok(listed)
}

impl Reader<'_> {
    pub(super) fn state_resolver(&self) -> fn(&mut Resolver, &Expr) -> Resolved {
        if self.symbolic.is_exercise {
            |resolver, expr| resolver.declared(expr)
        } else {
            |resolver, expr| resolver.state(expr)
        }
    }

    /// Each item with the names that it stands for.
    fn list(
        &mut self,
        items: &[Expr],
        clauses: &[Clause],
        resolve: fn(&mut Resolver, &Expr) -> Resolved,
    ) -> Read<Vec<(Span, Listed)>> {
        let resolve_all = |resolver: &mut Resolver| items.iter().map(|item| resolve(resolver, item)).collect();
        let (items, loops): (Vec<_>, _) = self.symbolic.resolver().within(clauses, Place::Structure, resolve_all);
        items.iter().map(|item| Ok((item.span, self.names_in_loops(item, &loops)?))).collect()
    }

    pub(super) fn names_in_loops(&mut self, item: &Resolved, loops: &[Loop]) -> Read<Listed> {
        let mut listed = Vec::new();
        let unrolling = self.symbolic.tables.unrolling;
        self.symbolic.for_each(loops, unrolling, &mut |it| each_name(it, item).map(|names| listed.extend(names)))?;
        Ok(listed)
    }

    pub(super) fn add_state(&mut self, rounds: Rounds, name: Name, span: Span) -> Read<()> {
        let (test, _) = self.symbolic.inverse(&rounds, Test::TRUE, &name, span)?;
        let states = &mut self.parts.states;
        states.test = states.test.clone().or(test);
        states.listed.push((rounds, name));
        Ok(())
    }

    /// An exercise declares a state by using it.
    pub(super) fn use_state(&mut self, rounds: &Rounds, name: &Name, span: Span) -> Read<()> {
        if !self.symbolic.is_exercise || self.symbolic.words.has_fields {
            return self.symbolic.flaw(span, UNDECLARED, rounds.guard().and(!self.parts.states.test.of(name)));
        }
        if name.slot(0).constant().is_none() {
            return self.symbolic.refuse(span, Cause::UnfixedShape);
        }
        self.add_state(rounds.clone(), name.clone(), span)
    }

    pub(super) fn declare_states(&mut self, run: &Run<Expr>) -> Read<()> {
        for (span, listed) in self.list(&run.items, &run.clauses, |resolver, item| resolver.declared(item))? {
            for (rounds, name) in listed {
                if run.clauses.is_empty() {
                    let is_known = rounds.guard().and(self.parts.states.test.of(&name));
                    self.symbolic.flaw(span, "a state that is declared twice", is_known)?;
                }
                self.add_state(rounds, name, span)?;
            }
        }
        Ok(())
    }

    pub(super) fn declare_inputs(&mut self, run: &Run<Input>) -> Read<()> {
        let state = self.state_resolver();
        for Input { symbol, target } in &run.items {
            let resolve = |resolver: &mut Resolver| match target {
                Some(target) => (resolver.declared(symbol), Some(state(resolver, target))),
                None => (state(resolver, symbol), None),
            };
            let ((symbol, target), loops) = self.symbolic.resolver().within(&run.clauses, Place::Structure, resolve);

            let mut found = Vec::new();
            let unrolling = self.symbolic.tables.unrolling;
            self.symbolic.for_each(&loops, unrolling, &mut |symbolic| {
                let start =
                    target.as_ref().map(|it| symbolic.value(it).and_then(|value| symbolic.name(&value, it.span)));
                found.push((symbolic.rounds.clone(), start.transpose()?, each_name(symbolic, &symbol)?));
                Ok(())
            })?;
            for (outer, start, symbols) in found {
                start.iter().try_for_each(|start| self.use_state(&outer, start, symbol.span))?;
                for (rounds, name) in symbols {
                    if start.is_none() {
                        self.use_state(&rounds, &name, symbol.span)?;
                    }
                    self.add_input(rounds, name, start.as_ref(), symbol.span)?;
                }
            }
        }
        Ok(())
    }

    fn add_input(&mut self, rounds: Rounds, symbol: Name, placed: Option<&Name>, span: Span) -> Read<()> {
        let start = placed.unwrap_or(&symbol);
        let Parts { inputs, start: starts, .. } = &self.parts;
        let has_other_state = Test::all([rounds.guard(), inputs.test.of(&symbol), !starts.of(&symbol).same(start)]);
        self.symbolic.flaw(span, "an input with two states", has_other_state)?;

        let (test, round) = self.symbolic.inverse(&rounds, Test::TRUE, &symbol, span)?;
        let start = start.with(&|var| round.get(var));
        let parts = &mut self.parts;
        parts.start = if parts.inputs.listed.is_empty() { start } else { Name::choose(&test, &start, &parts.start) };
        if placed.is_some() {
            parts.placed = parts.placed.clone().or(test.clone().and(!parts.inputs.test.clone()));
        }
        parts.inputs.test = parts.inputs.test.clone().or(test);
        parts.inputs.listed.push((rounds, symbol));
        Ok(())
    }

    /// A solution that has no `inputs` line gets those of its exercise.
    pub(super) fn finish_inputs(&mut self, task: Option<&Parts>) -> Read<()> {
        let span = self.outline.first(super::Heading::Inputs).unwrap_or_default();
        if let Some(task) = task.filter(|_| self.parts.inputs.listed.is_empty()) {
            self.parts.inputs = task.inputs.clone();
            self.parts.start = task.start.clone();
            for (rounds, symbol) in &task.inputs.listed {
                self.use_state(rounds, &task.start.of(symbol), span)?;
            }
        }
        self.symbolic.inputs = Some(self.parts.inputs.clone());
        Ok(())
    }

    /// Without inputs, the leaders must make a population.
    pub(super) fn check_has_start(&mut self, task: Option<&Parts>) -> Read<()> {
        if self.parts.inputs.listed.is_empty() && task.unwrap_or(&self.parts).leaders.len() >= 2 {
            return Ok(());
        }
        let span = self.outline.first(super::Heading::Inputs).unwrap_or_default();
        let ends: [fn(&Variable) -> _; 2] = [|it| it.low.clone(), |it| it.high.clone()];
        let has_round =
            |rounds: &Rounds| Test::any(ends.map(|end| rounds.guard().with(&|var| rounds.corner(end).get(var))));
        let has_input = Test::any(self.parts.inputs.listed.iter().map(|entry| has_round(&entry.0)));
        self.symbolic.flaw(span, "a protocol without inputs", !has_input)
    }

    /// The items of a list of states that are declared elsewhere.
    pub(super) fn listed_states(&mut self, items: &[Expr], clauses: &[Clause]) -> Read<Vec<(Span, Listed)>> {
        let lists = self.list(items, clauses, self.state_resolver())?;
        for (span, listed) in &lists {
            listed.iter().try_for_each(|(rounds, name)| self.use_state(rounds, name, *span))?;
        }
        Ok(lists)
    }

    pub(super) fn set_outputs(&mut self, output: bool, run: &Run<Expr>) -> Read<()> {
        let lists = self.listed_states(&run.items, &run.clauses)?;
        lists.into_iter().try_for_each(|(span, listed)| self.set_output(output, listed, span))
    }

    pub(super) fn set_output(&mut self, output: bool, listed: Listed, span: Span) -> Read<()> {
        for (rounds, name) in listed {
            if output {
                let (test, _) = self.symbolic.inverse(&rounds, Test::TRUE, &name, span)?;
                self.parts.output = self.parts.output.clone().or(test);
            } else {
                self.false_states.push((rounds, name, span));
            }
        }
        Ok(())
    }

    pub(super) fn check_outputs(&mut self) -> Read<()> {
        self.false_states.iter().try_for_each(|(rounds, name, span)| {
            self.symbolic.flaw(
                *span,
                "a state that is both true and false",
                rounds.guard().and(self.parts.output.of(name)),
            )
        })
    }

    /// Such a name means one thing or the other by where it stands, and by whether it is declared for the values at hand.
    pub(super) fn check_names_are_no_globals(&self) -> Read<()> {
        let symbolic = &self.symbolic;
        let is_declared = |name: &&str| {
            [Counted::States, Counted::Inputs].into_iter().any(|it| symbolic.declares(it, |shape| shape.0 == [*name]))
        };
        match symbolic.globals.names().map(|word| &**symbolic.words.text(word)).find(is_declared) {
            Some(name) => {
                // A parameter that the exercise imposes has no line in the solution.
                let defined = self.defined.iter().find(|entry| **symbolic.words.text(entry.0) == *name);
                let place = defined.map_or(EXERCISE, |entry| symbolic.place(entry.1));
                Err(Obstacle { place, cause: Cause::SharedName(name.into()) })
            }
            None => Ok(()),
        }
    }
}
