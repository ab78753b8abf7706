//! A protocol while it is being read: the checks and warnings that all formats share.

use super::meaning::Vocabulary;
use super::text::diagnostic::{Diagnostic, Lines, Parsed, Problem, Severity, Span, counted, shown};
use super::timing::{Pace, Timing, Written};
use super::warnings::{Warnings, unreachable_parts};
use crate::model::{Chances, Conjecture, Order, Protocol, Rule, RuleSet, State, StateInfo, Symbol, limits};
use std::rc::Rc;

/// More errors than these help nobody, and each costs a pass over its line.
const MOST_ERRORS: usize = 50;

/// Where a state was declared.
#[derive(Clone, Copy)]
pub struct Declared {
    pub span: Span,
    /// Whether loops over several variables made it.
    pub is_product: bool,
}

impl Declared {
    pub fn alone(span: Span) -> Self {
        Self { span, is_product: false }
    }
}

pub struct Draft<'a> {
    pub protocol: Protocol,
    pub lemmas: Vec<Conjecture>,
    pub timing: Timing,
    pub lines: Lines<'a>,
    pub vocabulary: Rc<Vocabulary>,
    /// The most agents that an exercise allows on one side of a rule.
    pub most_arity: Option<usize>,
    declared: Vec<Declared>,
    rules: RuleSet,
    agents_in_rules: usize,
    /// Errors, and whatever is said of another text than the file.
    diagnostics: Vec<Diagnostic>,
    /// The first problems whose messages propose a change.
    pub mendable: Vec<Problem>,
    errors: usize,
    has_given_up: bool,
    warnings: Warnings,
}

impl<'a> Draft<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            protocol: Protocol::default(),
            lemmas: Vec::new(),
            timing: Timing::default(),
            lines: Lines::new(text),
            vocabulary: Rc::default(),
            most_arity: None,
            declared: Vec::new(),
            rules: RuleSet::default(),
            agents_in_rules: 0,
            diagnostics: Vec::new(),
            mendable: Vec::new(),
            errors: 0,
            has_given_up: false,
            warnings: Warnings::default(),
        }
    }

    pub fn report(&mut self, problem: &Problem) {
        if !problem.remedies.is_empty() && self.mendable.len() < MOST_ERRORS {
            self.mendable.push(problem.clone());
        }
        match problem.severity {
            Severity::Warning => self.warnings.add(problem, &self.lines),
            _ if self.has_given_up => {}
            _ => self.push(self.lines.locate(problem)),
        }
    }

    /// Reports a problem in another text than the file, such as an option.
    pub fn report_within(&mut self, name: &str, text: &str, problem: &Problem) {
        self.push(Lines::new(text).locate(problem).within(name));
    }

    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.errors += usize::from(diagnostic.is_error());
        self.has_given_up |= self.errors >= MOST_ERRORS || diagnostic.severity == Severity::Limit;
        self.diagnostics.push(diagnostic);
    }

    /// Keeps only the first error, with a lead before it, and ends the reading. A limit that was passed stays.
    pub fn sum_up_errors(&mut self, lead: &str) {
        if self.diagnostics.iter().all(|diagnostic| diagnostic.severity == Severity::Error) {
            self.diagnostics.truncate(1);
            self.diagnostics.iter_mut().for_each(|first| first.message = format!("{lead} {}", first.message));
            self.warnings = Warnings::default();
        }
        self.has_given_up = true;
    }

    /// Reports the error, if there is one, so that reading can go on.
    pub fn note<T>(&mut self, result: Parsed<T>) -> Option<T> {
        result.map_err(|problem| self.report(&problem)).ok()
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    pub fn error_count(&self) -> usize {
        self.errors
    }

    pub fn has_given_up(&self) -> bool {
        self.has_given_up
    }

    /// Declares the state if it is new, and tells whether it was.
    pub fn declare(&mut self, name: &str, declared: Declared) -> Parsed<bool> {
        if self.vocabulary.state(name).is_some() {
            return Ok(false);
        }
        check_name(name, self.declared.len(), "states", declared.span)?;
        Rc::make_mut(&mut self.vocabulary).states.add(name);
        self.declared.push(declared);
        self.protocol.states.push(StateInfo { name: name.into(), ..StateInfo::default() });
        Ok(true)
    }

    /// Declares a state that was written out, where a repeat is likely a slip.
    pub fn declare_once(&mut self, name: &str, span: Span) -> Parsed<()> {
        if self.declare(name, Declared::alone(span))? {
            Ok(())
        } else {
            Err(span.error(format!("The state {} is declared twice.", shown(name))))
        }
    }

    pub fn rules(&self) -> &[Rule] {
        &self.rules.rules
    }

    /// Takes over the errors of another draft of the same text.
    pub fn take_errors(&mut self, other: Draft) {
        self.mendable.extend(other.mendable);
        other.diagnostics.into_iter().filter(Diagnostic::is_error).for_each(|error| self.push(error));
    }

    pub fn find(&self, name: &str) -> Option<State> {
        self.vocabulary.state(name)
    }

    pub fn state(&self, name: &str, span: Span) -> Parsed<State> {
        self.find(name).ok_or_else(|| span.error(self.vocabulary.no_such_state(name)))
    }

    pub fn add_input(&mut self, name: &str, state: State, span: Span) -> Parsed<()> {
        match self.vocabulary.inputs.find(name) {
            Some(earlier) if self.protocol.inputs[earlier as usize].state == state => Ok(()),
            Some(_) => Err(span.error(format!("The input {} is given two different states.", shown(name)))),
            None => {
                check_name(name, self.protocol.inputs.len(), "inputs", span)?;
                let vocabulary = Rc::make_mut(&mut self.vocabulary);
                vocabulary.inputs.add(name);
                vocabulary.starts.push(state);
                self.protocol.inputs.push(Symbol { name: name.into(), state });
                Ok(())
            }
        }
    }

    /// Adds a rule. One that a loop `generated` may be silent, or repeat another of its loop, without a warning.
    pub fn add_rule(&mut self, rule: Rule, span: Span, generated: bool) -> Parsed<()> {
        self.add_rule_with(rule, (Pace::Unstated, span), span, generated)
    }

    /// The same with what follows the rule's `@`, and its place.
    pub fn add_rule_with(
        &mut self,
        mut rule: Rule,
        (pace, pace_span): (Pace, Span),
        span: Span,
        is_generated: bool,
    ) -> Parsed<()> {
        self.check_agents(&rule, span)?;
        rule.line = self.lines.line(span.start);
        let written = Written { rule: &rule, pace, pace_span, span, is_generated, earlier: self.rules.find(&rule) };
        if let Some(warning) = self.timing.note(&self.protocol, written)? {
            self.report(&warning);
        }
        if pace.never_fires() { Ok(()) } else { self.keep_rule(rule, span) }
    }

    pub fn check_agents(&self, rule: &Rule, span: Span) -> Parsed<()> {
        let before = rule.pre.len();
        let after = rule.post.len();
        if before != after {
            let before = counted(before, "agent");
            let after = counted(after, "agent");
            let why = "In a population protocol, no rule changes the number of agents.";
            return Err(span.error(format!("This rule turns {before} into {after}. {why}")));
        }
        if before == 0 {
            return Err(span.error("This rule has no agents."));
        }
        if before > limits::ARITY {
            return Err(span.limit(limits::ARITY, "agents on one side of a rule"));
        }
        if let Some(most) = self.most_arity.filter(|&most| before > most && rule.pre != rule.post) {
            return Err(span.error(format!(
                "The exercise allows {} in a rule, and this one has {before}.",
                counted(most, "agent")
            )));
        }
        Ok(())
    }

    /// Adds a rule whose agents have been checked, and whose chance has been noted.
    pub fn keep_rule(&mut self, rule: Rule, span: Span) -> Parsed<()> {
        let count = self.rules.rules.len();
        let before = rule.pre.len();
        self.rules.add(rule);
        self.agents_in_rules += before * (self.rules.rules.len() - count);
        if self.rules.rules.len() > limits::RULES {
            return Err(span.limit(limits::RULES, "rules"));
        }
        if self.agents_in_rules > limits::AGENTS_IN_RULES {
            return Err(span.limit(limits::AGENTS_IN_RULES, "agents in all rules together"));
        }
        Ok(())
    }

    /// The protocol, unless there were errors, its chances, and all diagnostics, errors first.
    pub fn finish(mut self) -> (Option<Protocol>, Chances, Vec<Diagnostic>) {
        self.protocol.rules = std::mem::take(&mut self.rules.rules);
        if !self.has_errors() {
            let finished = self.timing.finish(&self.protocol, &self.lines).and_then(|()| self.check_has_start());
            self.note(finished);
        }
        if !self.has_errors() {
            unreachable_parts(&self.protocol, &self.declared, &self.lines).iter().for_each(|it| self.report(it));
        }
        let protocol = (self.errors == 0).then_some(self.protocol);
        self.diagnostics.extend(self.warnings.folded());
        self.diagnostics.order_by_key(|diagnostic| (!diagnostic.is_error(), diagnostic.line, diagnostic.column));
        (protocol, self.timing.chances, self.diagnostics)
    }

    /// Leaders alone are one fixed start.
    fn check_has_start(&self) -> Parsed<()> {
        let message = match self.protocol.leaders.len() {
            _ if !self.protocol.inputs.is_empty() => return Ok(()),
            _ if self.declared.is_empty() => "The protocol has no states.",
            0 => "The protocol has no inputs (initial states). For one fixed start, list its agents after `leaders`.",
            1 => "The protocol has no inputs and one leader, but a population has at least two agents.",
            _ => return Ok(()),
        };
        Err(Span::default().error(message))
    }
}

fn check_name(name: &str, declared: usize, what: &str, span: Span) -> Parsed<()> {
    match name.len() {
        0 => Err(span.error("A name cannot be empty.")),
        length if length > limits::NAME_BYTES => Err(span.limit(limits::NAME_BYTES, "bytes in a name")),
        _ if declared >= limits::STATES => Err(span.limit(limits::STATES, what)),
        _ => Ok(()),
    }
}
