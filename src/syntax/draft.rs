//! A protocol while it is being read: the checks and warnings that all formats share.

use super::meaning::formula::Scope;
use super::text::diagnostic::{Diagnostic, Lines, Parsed, Problem, Severity, Span, counted, shown, suggestion};
use crate::model::{Net, Protocol, Rule, RuleSet, State, StateInfo, Symbol, Variable, limits};
use crate::sorting::Arrange;
use rustc_hash::{FxHashMap, FxHashSet};

/// More diagnostics than these help nobody, and each costs a pass over its line.
const MOST_ERRORS: usize = 50;
const MOST_WARNINGS: usize = 20;

pub struct Draft<'a> {
    pub protocol: Protocol,
    pub lines: Lines<'a>,
    states: FxHashMap<Box<str>, State>,
    declared: Vec<Span>,
    symbols: FxHashMap<Box<str>, Variable>,
    rules: RuleSet,
    agents_in_rules: usize,
    lines_with_repeats: FxHashSet<u32>,
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

impl<'a> Draft<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            protocol: Protocol::default(),
            lines: Lines::new(text),
            states: FxHashMap::default(),
            declared: Vec::new(),
            symbols: FxHashMap::default(),
            rules: RuleSet::default(),
            agents_in_rules: 0,
            lines_with_repeats: FxHashSet::default(),
            errors: Vec::new(),
            warnings: Vec::new(),
        }
    }

    pub fn report(&mut self, problem: &Problem) {
        match problem.severity {
            Severity::Warning if self.warnings.len() < MOST_WARNINGS => self.warnings.push(self.lines.locate(problem)),
            Severity::Warning => {}
            _ if self.has_given_up() => {}
            _ => self.errors.push(self.lines.locate(problem)),
        }
    }

    /// Reports a problem in another text than the file, such as an option.
    pub fn report_within(&mut self, name: &str, text: &str, problem: &Problem) {
        self.errors.push(Lines::new(text).locate(problem).within(name));
    }

    /// Reports the error, if there is one, so that reading can go on.
    pub fn note<T>(&mut self, result: Parsed<T>) -> Option<T> {
        result.map_err(|problem| self.report(&problem)).ok()
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    pub fn error_count(&self) -> usize {
        self.errors.len()
    }

    pub fn has_given_up(&self) -> bool {
        self.errors.len() >= MOST_ERRORS || self.errors.last().is_some_and(|error| error.severity == Severity::Limit)
    }

    /// Declares the state if it is new, and tells whether it was.
    pub fn declare(&mut self, name: &str, span: Span) -> Parsed<bool> {
        if self.states.contains_key(name) {
            return Ok(false);
        }
        check_name(name, self.states.len(), "states", span)?;
        self.states.insert(name.into(), State(self.declared.len() as u32));
        self.declared.push(span);
        self.protocol.states.push(StateInfo { name: name.into(), ..StateInfo::default() });
        Ok(true)
    }

    /// Declares a state that was written out, where a repeat is likely a slip.
    pub fn declare_once(&mut self, name: &str, span: Span) -> Parsed<()> {
        if self.declare(name, span)? {
            Ok(())
        } else {
            Err(span.error(format!("The state {} is declared twice.", shown(name))))
        }
    }

    pub fn find(&self, name: &str) -> Option<State> {
        self.states.get(name).copied()
    }

    pub fn state(&self, name: &str, span: Span) -> Parsed<State> {
        self.find(name).ok_or_else(|| span.error(self.no_such_state(name)))
    }

    fn no_such_state(&self, name: &str) -> String {
        let hint = suggestion(name, &mut self.protocol.states.iter().map(|state| state.name.as_str()));
        format!("{} is not a declared state.{hint}", shown(name))
    }

    pub fn add_input(&mut self, name: &str, state: State, span: Span) -> Parsed<()> {
        match self.symbols.get(name) {
            Some(&earlier) if self.protocol.inputs[earlier as usize].state == state => Ok(()),
            Some(_) => Err(span.error(format!("The input {} is given two different states.", shown(name)))),
            None => {
                check_name(name, self.symbols.len(), "inputs", span)?;
                self.symbols.insert(name.into(), self.protocol.inputs.len() as Variable);
                self.protocol.inputs.push(Symbol { name: name.into(), state });
                Ok(())
            }
        }
    }

    /// Adds a rule. One that a loop `generated` may be silent, or repeat another of its loop, without a warning.
    pub fn add_rule(&mut self, mut rule: Rule, span: Span, generated: bool) -> Parsed<()> {
        let (before, after) = (rule.pre.len(), rule.post.len());
        if before != after {
            let (before, after) = (counted(before, "agent"), counted(after, "agent"));
            let why = "In a population protocol, no rule changes the number of agents.";
            return Err(span.error(format!("This rule turns {before} into {after}. {why}")));
        }
        if before == 0 {
            return Err(span.error("This rule has no agents."));
        }
        if before > limits::ARITY {
            return Err(span.limit(limits::ARITY, "agents on one side of a rule"));
        }
        if !generated && rule.pre == rule.post {
            self.report(&span.warning("This rule is silent: order does not matter, so it changes nothing."));
        }
        let line = self.lines.line(span.start);
        rule.line = line;
        let count = self.rules.rules.len();
        if let Some(earlier) = self.rules.add(rule).map(|earlier| earlier.line)
            && (!generated || earlier != line)
            && self.lines_with_repeats.insert(line)
        {
            self.report(&span.warning(format!("This is a duplicate of a rule on line {earlier}, and counts once.")));
        }
        self.agents_in_rules += before * (self.rules.rules.len() - count);
        if self.rules.rules.len() > limits::RULES {
            return Err(span.limit(limits::RULES, "rules"));
        }
        if self.agents_in_rules > limits::AGENTS_IN_RULES {
            return Err(span.limit(limits::AGENTS_IN_RULES, "agents in all rules together"));
        }
        Ok(())
    }

    pub fn symbols(&self) -> Counts<'_> {
        Counts { draft: self, of_states: false }
    }

    pub fn state_counts(&self) -> Counts<'_> {
        Counts { draft: self, of_states: true }
    }

    /// The protocol, unless there were errors, and all diagnostics, errors first.
    pub fn finish(mut self) -> (Option<Protocol>, Vec<Diagnostic>) {
        self.protocol.rules = std::mem::take(&mut self.rules.rules);
        if !self.has_errors() && self.protocol.inputs.is_empty() {
            let what = if self.declared.is_empty() { "no states" } else { "no inputs (initial states)" };
            self.report(&Span::default().error(format!("The protocol has {what}.")));
        }
        if !self.has_errors() {
            self.unreachable_parts().iter().for_each(|warning| self.report(warning));
        }
        let protocol = self.errors.is_empty().then_some(self.protocol);
        for list in [&mut self.errors, &mut self.warnings] {
            list.arrange_by_key(|diagnostic| (diagnostic.line, diagnostic.column));
        }
        self.errors.append(&mut self.warnings);
        (protocol, self.errors)
    }

    fn unreachable_parts(&self) -> Vec<Problem> {
        let net = Net::new(&self.protocol);
        let unreachable = net.unreachable();
        let Some(first) = unreachable.first() else { return Vec::new() };
        let names: Vec<_> = unreachable.iter().take(4).map(|&state| shown(self.protocol.name(state))).collect();
        let more = if unreachable.len() > names.len() {
            format!(" and {} more", unreachable.len() - names.len())
        } else {
            String::new()
        };
        let message = format!("Unreachable from every input: {}{more}.", names.join(", "));
        let mut warnings = vec![*self.declared[first.index()].warning(message)];
        let dead = net.answering(crate::model::Side::Siphon, &unreachable);
        for group in dead.chunk_by(|a, b| net.rule(*a).line == net.rule(*b).line).take(MOST_WARNINGS) {
            let subject = if group.len() == 1 { "A rule".into() } else { counted(group.len(), "rule") };
            let example = shown(&super::print::rule(&self.protocol, net.rule(group[0])));
            let message = format!("{subject} of this line can never fire: {example} needs an unreachable state.");
            warnings.push(*self.lines.span(net.rule(group[0]).line).warning(message));
        }
        warnings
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

/// The input symbols or the states of a draft, as the variables of a formula.
pub struct Counts<'d> {
    draft: &'d Draft<'d>,
    of_states: bool,
}

impl Scope for Counts<'_> {
    fn find(&self, name: &str) -> Option<Variable> {
        if self.of_states { self.draft.find(name).map(|state| state.0) } else { self.draft.symbols.get(name).copied() }
    }

    fn resolve(&mut self, name: &str) -> Result<Variable, String> {
        self.find(name).or_else(|| self.find(name.trim())).ok_or_else(|| {
            let inputs = &self.draft.protocol.inputs;
            match self.draft.find(name) {
                _ if self.of_states => self.draft.no_such_state(name),
                Some(state) => {
                    let symbol = inputs.iter().find(|symbol| symbol.state == state);
                    let hint = symbol.map_or(String::new(), |symbol| format!(" Did you mean {}?", shown(&symbol.name)));
                    format!("{} is a state, but not an input, and this formula counts inputs.{hint}", shown(name))
                }
                None => {
                    let hint = suggestion(name, &mut inputs.iter().map(|symbol| symbol.name.as_str()));
                    format!("{} is not an input.{hint}", shown(name))
                }
            }
        })
    }
}
