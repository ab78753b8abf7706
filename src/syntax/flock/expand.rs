//! Runs the statements of a `.flock` file, which builds the protocol.

use super::statement::{self, Agents, Claim, Item, RuleText, Statement, Style};
use crate::model::{Condition, Rule, State, States, limits};
use crate::syntax::draft::Draft;
use crate::syntax::exercise::Exercise;
use crate::syntax::grammar::tree::{Domain, Expr, Node};
use crate::syntax::meaning::evaluate::{Definition, Evaluates, Evaluator, Value, for_each};
use crate::syntax::meaning::formula::{self, parse_expression};
use crate::syntax::text::decode::tidy;
use crate::syntax::text::diagnostic::{Parsed, Span, shown};
use crate::syntax::text::lexer::{Word, Words};
use crate::syntax::{Options, Param};

/// What a file says besides its protocol.
#[derive(Default)]
pub struct Extras {
    pub params: Vec<Param>,
    pub most_states: Option<usize>,
    /// The inputs whose state is written after `->`.
    pub placed_inputs: Vec<String>,
}

pub fn read(text: &str, options: &Options, exercise: Option<&Exercise>, draft: &mut Draft) -> Extras {
    run(text, options, exercise, false, draft)
}

/// Like [`read`], but the states of inputs and leaders need no declaration.
pub fn read_exercise(text: &str, draft: &mut Draft) -> Extras {
    run(text, &Options::default(), None, true, draft)
}

fn run(text: &str, options: &Options, exercise: Option<&Exercise>, is_exercise: bool, draft: &mut Draft) -> Extras {
    let mut words = Words::default();
    let statements = statement::parse(text, &mut words, draft);
    let mut overrides = Vec::new();
    for (claim, (name, text)) in [Claim::Predicate, Claim::Precondition].into_iter().zip(options.formulas()) {
        let Some(text) = text.map(tidy) else { continue };
        match parse_expression(&text, &mut words, None) {
            Ok(expr) => overrides.push((claim, name, text, expr)),
            Err(problem) => draft.report_within(name, &text, &problem),
        }
    }
    if statements.iter().any(|(_, statement)| matches!(statement, Statement::BrokenDeclaration)) {
        return Extras::default();
    }
    let evaluator = Evaluator::new(&words, options.steps.unwrap_or(limits::STEPS));
    let mut expander = Expander {
        evaluator,
        draft,
        options,
        is_exercise,
        extras: Extras::default(),
        name: String::new(),
        leaders: Vec::new(),
        false_states: Vec::new(),
    };
    let errors_before = expander.draft.error_count();
    expander.pass(&statements, Expander::define);
    expander.pass(&statements, Expander::declare_states);
    expander.pass(&statements, Expander::declare_inputs);
    if expander.draft.error_count() > errors_before {
        return expander.extras;
    }
    if expander.draft.protocol.states.is_empty() && !expander.draft.has_errors() {
        let message = "The protocol has no states. Declare them in a line such as `states A, B`.";
        expander.draft.report(&Span::default().error(message));
    }
    if expander.draft.protocol.states.is_empty() {
        return expander.extras;
    }
    if let Some(exercise) = exercise {
        exercise.supply_inputs(expander.draft);
    }
    expander.pass(&statements, Expander::fill);
    expander.finish_outputs();
    for claim in [Claim::Precondition, Claim::Predicate, Claim::Eventually, Claim::Always] {
        let stated = statements.iter().filter_map(|(_, statement)| match statement {
            Statement::Claim(kind, expr) if *kind == claim => Some(&**expr),
            _ => None,
        });
        let stated: Vec<_> = stated.collect();
        if let Some((_, name, text, expr)) = overrides.iter().find(|entry| entry.0 == claim) {
            if let Err(problem) = expander.claim(claim, &[expr]) {
                expander.draft.report_within(name, text, &problem);
            }
        } else if let (Some(first), Some(_)) = (stated.first(), exercise) {
            expander
                .draft
                .report(&first.span.warning("The exercise fixes what is to be proved, so this line is ignored."));
        } else if !stated.is_empty() && !expander.draft.has_given_up() {
            let result = expander.claim(claim, &stated);
            expander.draft.note(result);
        }
    }
    let protocol = &expander.draft.protocol;
    if protocol.claims_consensus() && !statements.iter().any(|entry| matches!(entry.1, Statement::Outputs(..))) {
        let start = statements
            .iter()
            .find(|entry| matches!(entry.1, Statement::States(_)))
            .map_or(Span::default(), |entry| entry.0);
        expander.draft.report(&start.warning("There is no `true` line, so every state has the output false."));
    }
    expander.extras
}

struct Expander<'a, 'd, 't> {
    evaluator: Evaluator<'a>,
    draft: &'d mut Draft<'t>,
    options: &'d Options,
    is_exercise: bool,
    extras: Extras,
    /// The name spelt last. One buffer serves millions of look-ups.
    name: String,
    leaders: Vec<State>,
    false_states: Vec<(State, Span)>,
}

impl<'a> Evaluates<'a> for Expander<'a, '_, '_> {
    fn evaluator(&mut self) -> &mut Evaluator<'a> {
        &mut self.evaluator
    }
}

impl<'a> Expander<'a, '_, '_> {
    fn pass(&mut self, statements: &'a [(Span, Statement)], step: fn(&mut Self, Span, &'a Statement) -> Parsed<()>) {
        for (span, statement) in statements {
            if !self.draft.has_given_up() {
                let result = step(self, *span, statement);
                self.draft.note(result);
            }
        }
    }

    fn define(&mut self, span: Span, statement: &'a Statement) -> Parsed<()> {
        let (word, definition) = match statement {
            Statement::Param(word, parts) => {
                (word, Definition::Constant(Value::Number(self.param(*word, &parts.0, &parts.1, span)?)))
            }
            // What has no constant value speaks of counts, or is wrong. Either shows where it is used.
            Statement::Let(word, arguments, body) => {
                match arguments.is_empty().then(|| self.evaluator.constant(body)) {
                    Some(Some(number)) => (word, Definition::Constant(Value::Number(number))),
                    _ => (word, Definition::Function(arguments, body)),
                }
            }
            _ => return Ok(()),
        };
        match self.evaluator.globals.insert(*word, definition) {
            Some(_) => Err(span.error(format!("{} is defined twice.", shown(self.evaluator.words.text(*word))))),
            None => Ok(()),
        }
    }

    fn param(&mut self, word: Word, default: &Expr, range: &Option<Domain>, span: Span) -> Parsed<i64> {
        let name = self.evaluator.words.text(word).to_string();
        let default = self.evaluator.number(default)?;
        let value = self.options.param(&name).unwrap_or(default);
        let (min, max) = match range {
            Some(Domain::Range(low, high)) => (Some(self.evaluator.number(low)?), Some(self.evaluator.number(high)?)),
            Some(Domain::Set(_)) => return Err(span.error("A parameter takes a range such as `1..100`, not a set.")),
            None => (None, None),
        };
        self.extras.params.push(Param { name: name.clone(), value, default, min, max });
        let (low, high) =
            (min.unwrap_or(-Param::LARGEST).max(-Param::LARGEST), max.unwrap_or(Param::LARGEST).min(Param::LARGEST));
        if !(low..=high).contains(&value) {
            return Err(
                span.error(format!("The parameter {} is {value}, outside its range {low}..{high}.", shown(&name)))
            );
        }
        Ok(value)
    }

    fn each(&mut self, items: &[Item], step: &dyn Fn(&mut Self, &Item) -> Parsed<()>) {
        for item in items {
            if !self.draft.has_given_up() {
                let result = for_each(self, item.clauses(), &mut |this: &mut Self| step(this, item));
                self.draft.note(result);
            }
        }
    }

    /// Spells a name that is being declared. A bare name is itself unless a loop binds it.
    fn spell_new(&mut self, expr: &Expr) -> Parsed<()> {
        self.name.clear();
        match expr.node {
            Node::Name(word) if self.evaluator.local(word).is_none() => {
                self.name.push_str(self.evaluator.words.text(word))
            }
            _ => self.evaluator.spell(expr, &mut self.name)?,
        }
        self.evaluator.spend(4, expr.span)
    }

    /// A bare name that is no state may be a parameter or a definition.
    fn state(&mut self, expr: &Expr) -> Parsed<State> {
        self.spell_new(expr)?;
        if self.is_exercise {
            self.draft.declare(&self.name, expr.span)?;
        }
        if let Some(state) = self.draft.find(&self.name) {
            return Ok(state);
        }
        self.name.clear();
        self.evaluator.spell(expr, &mut self.name)?;
        self.draft.state(&self.name, expr.span)
    }

    fn declare_states(&mut self, _: Span, statement: &Statement) -> Parsed<()> {
        if let Statement::States(items) = statement {
            self.each(items, &|this, item| {
                let state = plain(item)?;
                this.spell_new(state)?;
                match item.clauses {
                    Some(_) => this.draft.declare(&this.name, state.span).map(drop),
                    None => this.draft.declare_once(&this.name, state.span),
                }
            });
        }
        Ok(())
    }

    fn declare_inputs(&mut self, _: Span, statement: &Statement) -> Parsed<()> {
        if let Statement::Inputs(items) = statement
            && (self.is_exercise || !self.draft.protocol.states.is_empty())
        {
            self.each(items, &|this, item| {
                let symbol = &item.agents.state;
                let state = this.state(item.target.as_ref().unwrap_or(symbol))?;
                if item.target.is_some() {
                    this.spell_new(symbol)?;
                    if this.is_exercise {
                        this.extras.placed_inputs.push(this.name.clone());
                    }
                }
                this.draft.add_input(&this.name, state, symbol.span)
            });
        }
        Ok(())
    }

    fn fill(&mut self, span: Span, statement: &Statement) -> Parsed<()> {
        match statement {
            Statement::Title(title) => self.draft.protocol.title.clone_from(title),
            Statement::Description(text) => {
                let description = &mut self.draft.protocol.description;
                description.push_str(if description.is_empty() { "" } else { " " });
                description.push_str(text);
            }
            Statement::MostStates(expr) => {
                self.extras.most_states = Some(self.evaluator.number(expr)?.clamp(0, limits::STATES as i64) as usize);
            }
            Statement::Leaders(items) => self.each(items, &|this, item| {
                let state = this.state(plain(item)?)?;
                this.leaders.extend(std::iter::repeat_n(state, item.agents.count));
                if this.leaders.len() > limits::ARITY { Err(span.limit(limits::ARITY, "leaders")) } else { Ok(()) }
            }),
            Statement::Outputs(output, items) => self.each(items, &|this, item| {
                let state = this.state(plain(item)?)?;
                if *output {
                    this.draft.protocol.states[state.index()].output = true;
                } else if this.false_states.len() < 10 * limits::STATES {
                    this.false_states.push((state, item.agents.state.span));
                }
                Ok(())
            }),
            Statement::Style(style) => for_each(self, &style.clauses, &mut |this: &mut Self| this.style(style))?,
            Statement::Rule(rule) => for_each(self, &rule.clauses, &mut |this: &mut Self| this.rule(rule, span))?,
            _ => {}
        }
        Ok(())
    }

    fn finish_outputs(&mut self) {
        self.draft.protocol.leaders = self.leaders.iter().copied().collect();
        if let Some(&(state, span)) = self.false_states.iter().find(|entry| self.draft.protocol.output(entry.0)) {
            self.draft.report(
                &span.error(format!("{} is listed as both true and false.", shown(self.draft.protocol.name(state)))),
            );
        }
    }

    fn style(&mut self, style: &Style) -> Parsed<()> {
        let state = self.state(&style.state)?;
        let color = style.color.map(|word| self.evaluator.words.text(word).to_string());
        self.evaluator.spend(color.as_ref().map_or(0, |color| color.len() as u64), style.state.span)?;
        let info = &mut self.draft.protocol.states[state.index()];
        info.color = color.or(info.color.take());
        info.size = style.size.or(info.size);
        Ok(())
    }

    fn rule(&mut self, text: &RuleText, span: Span) -> Parsed<()> {
        let sides = self.side(&text.left).and_then(|left| Ok(Rule::new(left, self.side(&text.right)?)));
        let mut rule = sides.inspect_err(|first| self.report_later_names(text, first.span))?;
        if let Some(name) = &text.name {
            self.spell_new(name)?;
            rule.name = Some(self.name.as_str().into());
        }
        self.evaluator.spend(8 + 2 * rule.pre.len() as u64, span)?;
        let generated = !text.clauses.is_empty();
        if text.reversible {
            let back = Rule { name: rule.name.clone(), ..Rule::new(rule.right.clone(), rule.left.clone()) };
            self.draft.add_rule(rule, span, generated)?;
            return self.draft.add_rule(back, span, true);
        }
        self.draft.add_rule(rule, span, generated)
    }

    /// After one misspelt state, reports those that follow it, so that the editor underlines all of them.
    fn report_later_names(&mut self, text: &RuleText, first: Span) {
        for agents in text.left.iter().chain(&text.right).filter(|it| it.state.span.start >= first.end).take(8) {
            if matches!(agents.state.node, Node::Name(word) if self.evaluator.local(word).is_none()) {
                let state = self.state(&agents.state);
                self.draft.note(state);
            }
        }
    }

    fn side(&mut self, side: &[Agents]) -> Parsed<States> {
        if let [Agents { count: 1, state: whole @ Expr { node: Node::Parentheses(items), .. } }] = side
            && items.len() > 1
        {
            return self.tuple_side(whole, items);
        }
        let mut states = States::new();
        for agents in side {
            states.extend(std::iter::repeat_n(self.state(&agents.state)?, agents.count));
            if states.len() > limits::ARITY {
                return Err(agents.state.span.limit(limits::ARITY, "agents on one side of a rule"));
            }
        }
        Ok(states)
    }

    /// `(A, B)` alone on a side is two agents, unless it is a state.
    fn tuple_side(&mut self, whole: &Expr, items: &[Expr]) -> Parsed<States> {
        self.spell_new(whole).or_else(|problem| if problem.is_limit() { Err(problem) } else { Ok(()) })?;
        let single = self.draft.find(&self.name);
        let is_state =
            |this: &mut Self, item: &Expr| this.spell_new(item).is_ok() && this.draft.find(&this.name).is_some();
        match single {
            None => items.iter().map(|item| self.state(item)).collect(),
            Some(_) if items.iter().all(|item| is_state(self, item)) => {
                let message = "This is ambiguous: it is one state, and also a list of states. Quote it for the one, or drop the parentheses.";
                Err(whole.span.error(message))
            }
            Some(state) => Ok([state].into_iter().collect()),
        }
    }

    fn claim(&mut self, claim: Claim, parts: &[&Expr]) -> Parsed<()> {
        if let (Claim::Predicate, [_, second, ..]) = (claim, parts) {
            return Err(second
                .span
                .error("A protocol has one predicate, and this is a second. Join them with `&&` or `||`."));
        }
        let of_states = matches!(claim, Claim::Eventually | Claim::Always);
        let mut scope = if of_states { self.draft.state_counts() } else { self.draft.symbols() };
        let condition: Condition = formula::condition(&mut self.evaluator, &mut scope, parts)?;
        let protocol = &mut self.draft.protocol;
        *match claim {
            Claim::Predicate => &mut protocol.predicate,
            Claim::Precondition => &mut protocol.precondition,
            Claim::Eventually => &mut protocol.eventually,
            Claim::Always => &mut protocol.always,
        } = Some(condition);
        Ok(())
    }
}

fn plain(item: &Item) -> Parsed<&Expr> {
    match &item.target {
        Some(target) => Err(target.span.error("Only an input can be mapped to a state with `->`.")),
        None => Ok(&item.agents.state),
    }
}
