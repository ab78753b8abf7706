//! Hands each expression of a statement to the check of kinds, before the symbolic reader sees it.

use super::Reader;
use crate::syntax::flock::rules::{Part, parts, resolve_rule};
use crate::syntax::flock::statement::{Input, Statement};
use crate::syntax::grammar::tree::{Clause, Expr};
use crate::syntax::meaning::kinds::{Checked, Pass};
use crate::syntax::meaning::symbolic::Read;
use crate::syntax::meaning::{Place, Resolved, Resolver};

impl Reader<'_> {
    pub(super) fn check_kinds(&mut self, statement: &Statement) -> Read<()> {
        match statement {
            Statement::States(runs) | Statement::Outputs(_, runs) => {
                runs.iter().try_for_each(|run| self.check_names(run.items.iter(), &run.clauses))
            }
            Statement::Inputs(runs, _) => {
                runs.iter().try_for_each(|run| self.check_names(run.items.iter().flat_map(names_of), &run.clauses))
            }
            Statement::Style(style) => self.check_names([&style.state].into_iter(), &style.clauses),
            Statement::Leaders(runs) => {
                let leaders = parts(&mut self.symbolic.resolver(), self.state_resolver(), runs);
                self.symbolic.check_kinds(Place::Structure, &|pass| check_agents(pass, &leaders))
            }
            Statement::Rule(text) => {
                let (rule, loops) = resolve_rule(&mut self.symbolic.resolver(), self.state_resolver(), text);
                let check_rule = |pass: &mut Pass| {
                    check_values(pass, rule.name.as_slice())?;
                    rule.pace.iter().chain(&rule.backwards).try_for_each(|pace| pass.number(pace).map(drop))?;
                    rule.sides.iter().try_for_each(|side| check_agents(pass, side))
                };
                self.symbolic.check_kinds(Place::Structure, &|pass| pass.within(&loops, check_rule))
            }
            Statement::MostStates(expr) | Statement::MostArity(expr) => self.check_number(expr),
            // These are checked where they are used: by `declaration`, with each call, and by `Symbolic::claim`.
            Statement::Param(..)
            | Statement::Let(..)
            | Statement::Claim(..)
            | Statement::Recurring(_)
            | Statement::Lemma(_) => Ok(()),
            // These are checked once they are resolved, in `fields.rs`.
            Statement::Fields(_) | Statement::Meet(_) | Statement::OutputsIf(..) => Ok(()),
            Statement::Title(_)
            | Statement::Description(_)
            | Statement::Hints(_)
            | Statement::Points(_)
            | Statement::Tools(_)
            | Statement::Every(_)
            | Statement::Ordered
            | Statement::Volume(_)
            | Statement::Empty => Ok(()),
        }
    }

    pub(super) fn check_number(&mut self, expr: &Expr) -> Read<()> {
        let resolved = self.symbolic.resolver().expression(expr, Place::Structure);
        self.symbolic.check_kinds(Place::Structure, &|pass| pass.number(&resolved).map(drop))
    }

    fn check_names<'e>(&mut self, names: impl Iterator<Item = &'e Expr>, clauses: &[Clause]) -> Read<()> {
        let resolve_all = |resolver: &mut Resolver| names.map(|it| resolver.expression(it, Place::Structure)).collect();
        let (names, loops): (Vec<_>, _) = self.symbolic.resolver().within(clauses, Place::Structure, resolve_all);
        self.symbolic.check_kinds(Place::Structure, &|pass| pass.within(&loops, |pass| check_values(pass, &names)))
    }
}

fn names_of(input: &Input) -> impl Iterator<Item = &Expr> {
    [&input.symbol].into_iter().chain(input.target.as_deref())
}

fn check_values(pass: &mut Pass, exprs: &[Resolved]) -> Checked<()> {
    exprs.iter().try_for_each(|expr| pass.value(expr).map(drop))
}

fn check_agents(pass: &mut Pass, parts: &[Part]) -> Checked<()> {
    parts.iter().try_for_each(|part| match part {
        Part::One(state) => pass.value(state).map(drop),
        Part::Times(times) => {
            pass.number(&times.0)?;
            check_agents(pass, std::slice::from_ref(&times.1))
        }
        Part::Group(parts, loops) => pass.within(loops, |pass| check_agents(pass, parts)),
        // The one reading is made of the items of the other.
        Part::Tuple(readings) => check_values(pass, &readings.1),
    })
}
