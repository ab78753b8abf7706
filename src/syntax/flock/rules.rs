//! Expands rules and leaders into agents.

use super::agents::{Agents, RuleText, Who};
use super::builder::{Builder, StateResolver};
use super::notations;
use crate::model::{Rule, States, limits};
use crate::syntax::grammar::tree::{Expr, Node, Run};
use crate::syntax::meaning::{Evaluator, Form, Loop, Place, Resolved, Resolver};
use crate::syntax::text::diagnostic::{Parsed, Span, two_readings};
use crate::syntax::timing::Pace;

const SIDE: &str = "agents on one side of a rule";

/// Some agents of a side, with their names resolved.
pub(super) enum Part {
    One(Resolved),
    Times(Box<(Resolved, Part)>),
    Group(Vec<Part>, Vec<Loop>),
    /// `(A, B)` alone on a side, as one state and as a list of states.
    Tuple(Box<(Resolved, Vec<Resolved>)>),
}

pub(super) struct ResolvedRule {
    pub name: Option<Resolved>,
    pub sides: [Vec<Part>; 2],
    /// What follows `@`, and the second rate of `<->`.
    pub pace: Option<Resolved>,
    pub backwards: Option<Resolved>,
}

pub(super) fn parts(resolver: &mut Resolver, state: StateResolver, runs: &[Run<Agents>]) -> Vec<Part> {
    let mut parts = Vec::new();
    for run in runs {
        let resolve_all = |resolver: &mut Resolver| run.items.iter().map(|it| part(resolver, state, it)).collect();
        match resolver.within(&run.clauses, Place::Structure, resolve_all) {
            (items, loops) if loops.is_empty() && parts.is_empty() => parts = items,
            (items, loops) => parts.push(Part::Group(items, loops)),
        }
    }
    parts
}

fn part(resolver: &mut Resolver, state: StateResolver, agents: &Agents) -> Part {
    let who = match &agents.who {
        Who::State(expr) => Part::One(state(resolver, expr)),
        Who::Group(runs) => Part::Group(parts(resolver, state, runs), Vec::new()),
    };
    match &agents.count {
        Some(count) => Part::Times(Box::new((resolver.expression(count, Place::Structure), who))),
        None => who,
    }
}

fn side(resolver: &mut Resolver, state: StateResolver, runs: &[Run<Agents>]) -> Vec<Part> {
    if let [Run { items, clauses }] = runs
        && let ([Agents { count: None, who: Who::State(whole), .. }], []) = (&items[..], &clauses[..])
        && let Node::Parentheses(states) = &whole.node
        && states.len() > 1
    {
        let states = states.iter().map(|item| state(resolver, item)).collect();
        return vec![Part::Tuple(Box::new((state(resolver, whole), states)))];
    }
    parts(resolver, state, runs)
}

pub(super) fn resolve_rule(
    resolver: &mut Resolver,
    state: StateResolver,
    text: &RuleText,
) -> (ResolvedRule, Vec<Loop>) {
    resolver.within(&text.clauses, Place::Structure, |resolver| ResolvedRule {
        name: text.name.as_ref().map(|name| resolver.label(name)),
        sides: [&text.left, &text.right].map(|runs| side(resolver, state, runs)),
        pace: text.pace.as_ref().map(|pace| resolver.expression(&pace.number, Place::Structure)),
        backwards: text
            .pace
            .iter()
            .flat_map(|pace| &pace.backwards)
            .map(|it| resolver.expression(it, Place::Structure))
            .next(),
    })
}

impl Builder<'_, '_> {
    fn rule(&mut self, evaluator: &mut Evaluator, resolved: &ResolvedRule, span: Span) -> Parsed<Rule> {
        let mut left = States::new();
        let mut right = States::new();
        for (parts, states) in resolved.sides.iter().zip([&mut left, &mut right]) {
            parts.iter().try_for_each(|part| self.agents(evaluator, part, states, SIDE))?;
        }
        let mut rule = Rule::new(left, right);
        if let Some(name) = &resolved.name {
            self.spell(evaluator, name)?;
            rule.name = Some(self.name.as_str().into());
        }
        evaluator.spend(8 + 2 * rule.pre.len() as u64, span).map(|()| rule)
    }

    pub(super) fn add_rules(&mut self, evaluator: &mut Evaluator, text: &RuleText, span: Span) -> Parsed<()> {
        let (resolved, loops) = resolve_rule(&mut evaluator.resolver(), self.state_resolver(), text);
        let is_generated = !loops.is_empty();
        let is_rate = text.pace.as_ref().is_some_and(|pace| pace.is_rate);
        let pace = |evaluator: &mut Evaluator, number: Option<&Resolved>| match number {
            Some(it) => evaluator
                .frequency(it)
                .map(|number| (if is_rate { Pace::Rate(number) } else { Pace::Probability(number) }, it.span)),
            None => Ok((Pace::Unstated, span)),
        };
        evaluator.for_each(&loops, &mut |evaluator| {
            let rule = self.rule(evaluator, &resolved, span).map_err(|first| {
                notations::reworded(evaluator.source(span), span, self.draft).unwrap_or_else(|| {
                    self.report_later_names(evaluator, &resolved, first.span);
                    first
                })
            })?;
            if is_generated && rule.pre.is_empty() && rule.post.is_empty() {
                return Ok(());
            }
            if rule.pre.len() != rule.post.len() {
                let sizes = [rule.pre.len(), rule.post.len()];
                return Err(notations::unequal_sides(evaluator.file(), text, span, sizes, self.draft));
            }
            let forwards = pace(evaluator, resolved.pace.as_ref())?;
            if text.reversible {
                let back = Rule { name: rule.name.clone(), ..Rule::new(rule.right.clone(), rule.left.clone()) };
                let backwards = pace(evaluator, resolved.backwards.as_ref().or(resolved.pace.as_ref()))?;
                self.draft.add_rule_with(rule, forwards, span, is_generated)?;
                return self.draft.add_rule_with(back, backwards, span, true);
            }
            self.draft.add_rule_with(rule, forwards, span, is_generated)
        })
    }

    /// Whether the text stands for rules without an error, and one of them changes something.
    pub(super) fn would_be_rules(&mut self, evaluator: &mut Evaluator, text: &RuleText, span: Span) -> bool {
        let (resolved, loops) = resolve_rule(&mut evaluator.resolver(), self.state_resolver(), text);
        let mut keeps_agents = true;
        let mut changes = false;
        let done = evaluator.for_each(&loops, &mut |evaluator| {
            let rule = self.rule(evaluator, &resolved, span)?;
            keeps_agents &= rule.pre.len() == rule.post.len();
            changes |= rule.pre != rule.post;
            Ok(())
        });
        done.is_ok() && keeps_agents && changes
    }

    /// After one misspelt state, reports those that follow it, so that the editor underlines all of them.
    fn report_later_names(&mut self, evaluator: &mut Evaluator, rule: &ResolvedRule, first: Span) {
        let misspelt = rule.sides.iter().flatten().filter_map(|part| match part {
            Part::One(name @ Resolved { form: Form::Name(_), span }) if span.start >= first.end => Some(name),
            _ => None,
        });
        for name in misspelt.take(8) {
            let state = self.state(evaluator, name);
            self.draft.note(state);
        }
    }

    pub(super) fn add_leaders(&mut self, evaluator: &mut Evaluator, runs: &[Run<Agents>]) -> Parsed<()> {
        for run in runs {
            for agents in &run.items {
                if let (Who::State(expr), Some(neighbour)) = (&agents.who, agents.neighbour) {
                    check_is_no_multiplicity(evaluator, run, expr, neighbour)?;
                }
            }
        }
        let mut leaders = std::mem::take(&mut self.leaders);
        let resolved = parts(&mut evaluator.resolver(), self.state_resolver(), runs);
        let added = resolved.iter().try_for_each(|part| self.agents(evaluator, part, &mut leaders, "leaders"));
        self.leaders = leaders;
        added
    }

    /// Appends the agents of a part. `what` names them where they are too many.
    fn agents(&mut self, evaluator: &mut Evaluator, part: &Part, states: &mut States, what: &str) -> Parsed<()> {
        match part {
            Part::One(expr) => {
                states.push(self.state(evaluator, expr)?);
                if states.len() > limits::ARITY { Err(expr.span.limit(limits::ARITY, what)) } else { Ok(()) }
            }
            Part::Times(parts) => {
                let count = evaluator.number(&parts.0)?;
                let span = parts.0.span;
                let mut once = States::new();
                let count = usize::try_from(count.min(limits::ARITY as i64 + 1))
                    .map_err(|_| span.error(format!("A multiplicity cannot be negative, and this is {count}.")))?;
                self.agents(evaluator, &parts.1, &mut once, what)?;
                if states.len() + count * once.len() > limits::ARITY {
                    return Err(span.limit(limits::ARITY, what));
                }
                (0..count).for_each(|_| states.extend_from_slice(&once));
                Ok(())
            }
            Part::Group(parts, loops) => parts.iter().try_for_each(|part| {
                evaluator.for_each(loops, &mut |evaluator| self.agents(evaluator, part, states, what))
            }),
            Part::Tuple(readings) => self.tuple(evaluator, &readings.0, &readings.1).map(|found| *states = found),
        }
    }

    /// `(A, B)` alone on a side is two agents, unless it is a state.
    fn tuple(&mut self, evaluator: &mut Evaluator, whole: &Resolved, items: &[Resolved]) -> Parsed<States> {
        let single = match self.spell(evaluator, whole) {
            Ok(()) => self.draft.vocabulary.state(&self.name),
            Err(problem) if problem.is_limit() => return Err(problem),
            Err(_) => None,
        };
        let Some(state) = single else { return items.iter().map(|item| self.state(evaluator, item)).collect() };
        let is_state = |item: &Resolved| {
            !matches!(item.form, Form::Parameter(_))
                && self.spell(evaluator, item).is_ok()
                && self.draft.vocabulary.state(&self.name).is_some()
        };
        if items.iter().all(is_state) {
            let message = "This is ambiguous: it is one state, and also a list of states. Quote it for the one, or drop \
                           the parentheses.";
            return Err(whole.span.error(message));
        }
        Ok([state].into_iter().collect())
    }
}

/// A list needs no commas, so `leaders k L` could be two leaders, or k of them.
fn check_is_no_multiplicity(evaluator: &mut Evaluator, run: &Run<Agents>, expr: &Expr, next: Span) -> Parsed<()> {
    let (value, loops) =
        evaluator.resolver().within(&run.clauses, Place::Structure, |it| it.expression(expr, Place::Structure));
    evaluator.for_each(&loops, &mut |evaluator| match evaluator.value(&value) {
        Ok(value) if value.constant().is_some() && !matches!(expr.node, Node::Number(_)) => {
            let count = evaluator.source(expr.span);
            let state = evaluator.source(next);
            Err(two_readings(expr.span.to(next), &format!("{count} * {state}"), &format!("{count}, {state}")))
        }
        _ => Ok(()),
    })
}
