//! Reads a `.flock` file for all values of its parameters, in the same passes as for one.

mod declarations;
mod exercise;
mod fields;
mod kinds;
mod parameters;
mod rules;

pub use parameters::Range;

use super::outline::Outline;
use super::statement::{Claim as Kind, Heading, Statement};
use crate::family::{Claim, Family, Name, Names, Parameter, Place, Rounds, Rule, Shape, Stated, Term, Test};
use crate::model::Fraction;
use crate::syntax::draft::Draft;
use crate::syntax::grammar::parse_formulas;
use crate::syntax::grammar::tree::Expr;
use crate::syntax::meaning::symbolic::{Cause, Obstacle, Read, Symbolic, Tables, Unrolling};
use crate::syntax::meaning::wording;
use crate::syntax::text::decode::tidy;
use crate::syntax::text::diagnostic::Span;
use crate::syntax::text::lexer::{Word, Words, on_one_line};
use crate::syntax::{Exercise, Format, Options, detect};
use parameters::Freedom;

/// A longer text lists its rules, and is no family.
const MOST_BYTES: usize = 1_000_000;

/// Shapes are numbered in the order in which they occur, after those that are given.
pub fn read_family(text: &str, options: &Options, ranges: &[Range], shapes: &[Shape]) -> Read<Family> {
    let attempt = |unrolling| {
        let mut tables = Tables::default();
        tables.shapes = shapes.into();
        tables.unrolling = unrolling;
        read_with(&tidy(text), options, ranges, tables)
    };
    attempt(Unrolling::WhereNeeded).or_else(|obstacle| attempt(Unrolling::Everywhere).map_err(|_| obstacle))
}

fn read_with(text: &str, options: &Options, ranges: &[Range], mut tables: Tables) -> Read<Family> {
    let mut task = None;
    if let Some(exercise) = &options.exercise {
        if let Some((name, _)) = options.formulas().into_iter().find(|formula| formula.1.is_some()) {
            return Err(Obstacle { place: Place::Other(name), cause: Cause::ReplacedClaim });
        }
        // The ordinary reader starts with the exercise at its defaults, so an error there is one for all values.
        if Exercise::read(exercise).is_err() {
            return Err(Obstacle { place: exercise::EXERCISE, cause: Cause::Error });
        }
        let exercise = tidy(exercise);
        let (read, rest) =
            Reader::new(&exercise, tables, None, true)?.read(Freedom::Asked, &Options::default(), None)?;
        task = Some(read);
        tables = rest;
    }
    let freedom = match &task {
        Some(task) if !task.params.is_empty() => Freedom::Imposed(&task.params, options),
        _ => Freedom::Own(options, ranges),
    };
    let (mut parts, mut tables) =
        Reader::new(text, tables, task.as_ref(), false)?.read(freedom, options, task.as_ref())?;
    if let Some(task) = task {
        exercise::impose(task, &mut parts, &mut tables)?;
    }

    let Parts { title, params, decimals, states, output, inputs, start, leaders, rules, claim, .. } = parts;
    let Tables { shapes, totals, flaws, locals, .. } = tables;
    Ok(Family {
        title,
        params,
        decimals,
        shapes,
        states,
        output,
        inputs,
        start,
        leaders,
        rules,
        claim,
        totals,
        flaws,
        locals,
    })
}

/// What one text says.
struct Parts {
    title: String,
    params: Vec<Parameter>,
    decimals: Vec<String>,
    states: Names,
    has_fields: bool,
    output: Test,
    inputs: Names,
    start: Name,
    /// The inputs whose state is written after `->`.
    placed: Test,
    leaders: Vec<Name>,
    rules: Vec<Rule>,
    claim: Claim,
    most_states: Option<Term>,
    most_arity: Option<Term>,
}

struct Reader<'t> {
    text: &'t str,
    outline: Outline<'t>,
    symbolic: Symbolic<'t>,
    parts: Parts,
    /// The parameters and definitions, and where each stands.
    defined: Vec<(Word, Span)>,
    /// The states that are listed as false, and where.
    false_states: Vec<(Rounds, Name, Span)>,
    /// For each rule, the probability that it states, and where it stands.
    chances: Vec<(Option<Fraction>, Span)>,
    /// For each rule statement, whether it has a rate, and where it stands.
    paces: Vec<(bool, Span)>,
    volume: Option<Span>,
    /// Whether a written rule has two agents.
    has_pair_rule: bool,
}

impl<'t> Reader<'t> {
    fn new(text: &'t str, tables: Tables, task: Option<&Parts>, is_exercise: bool) -> Read<Self> {
        let place = Place::Other(if is_exercise { "exercise" } else { "file" });
        let refusal = |cause| Err(Obstacle { place, cause });
        if text.len() > MOST_BYTES {
            return refusal(Cause::Bytes(MOST_BYTES));
        }
        if !is_exercise && detect(text) != Ok(Format::Flock) {
            return refusal(Cause::OtherFormat);
        }
        let mut words = Words::default();
        task.iter().flat_map(|task| &task.params).for_each(|param| words.rival_names.add_variable(&param.name));
        let mut draft = Draft::new(text);
        let outline = Outline::of(text, &mut words, &mut draft);
        if draft.has_errors() {
            return refusal(Cause::Error);
        }

        let parts = Parts {
            title: String::new(),
            params: Vec::new(),
            decimals: Vec::new(),
            states: Names::default(),
            has_fields: false,
            output: Test::FALSE,
            inputs: Names::default(),
            start: Name(Vec::new()),
            placed: Test::FALSE,
            leaders: Vec::new(),
            rules: Vec::new(),
            claim: Claim::default(),
            most_states: None,
            most_arity: None,
        };
        Ok(Self {
            text,
            outline,
            symbolic: Symbolic::new(text, words, tables, is_exercise),
            parts,
            defined: Vec::new(),
            false_states: Vec::new(),
            chances: Vec::new(),
            paces: Vec::new(),
            volume: None,
            has_pair_rule: false,
        })
    }

    fn read(mut self, freedom: Freedom, options: &Options, task: Option<&Parts>) -> Read<(Parts, Tables)> {
        let mut statements = self.statements()?;
        self.define(freedom, &statements)?;
        let meetings = self.declare_agents()?;

        let mut pass = |this: &mut Self, is_wanted: fn(&Statement) -> bool| {
            statements.extract_if(.., |entry| is_wanted(&entry.1)).try_for_each(|(span, it)| this.run(&it, span, task))
        };
        pass(&mut self, |it| matches!(it, Statement::States(_)))?;
        self.symbolic.states = Some(self.parts.states.clone());
        pass(&mut self, |it| matches!(it, Statement::Inputs(..)))?;
        self.finish_inputs(task)?;
        pass(&mut self, |_| true)?;
        self.symbolic.states = Some(self.parts.states.clone());
        self.check_outputs()?;
        self.check_chances()?;
        self.check_rates()?;
        self.add_meetings(&meetings)?;
        self.check_has_start(task)?;
        self.check_names_are_no_globals()?;

        if task.is_none() {
            return self.claims(options);
        }
        Ok((self.parts, self.symbolic.tables))
    }

    /// All but the definitions and the claims, which the outline holds.
    fn statements(&mut self) -> Read<Vec<(Span, Statement)>> {
        let mut statements = Vec::new();
        let mut draft = Draft::new(self.text);
        for at in 0..self.outline.entries.len() {
            let (heading, span) = self.outline.entries[at];
            if matches!(heading, Heading::Rule | Heading::Meet) && self.symbolic.is_exercise {
                return self.symbolic.refuse(span, Cause::RuleInExercise);
            }
            if heading.is_kept() {
                continue;
            }
            match self.outline.parse(at, &mut self.symbolic.words, &mut draft) {
                Some(statement) => statements.push((span, statement)),
                None => return self.symbolic.refuse(span, Cause::Error),
            }
        }
        Ok(statements)
    }

    fn run(&mut self, statement: &Statement, span: Span, task: Option<&Parts>) -> Read<()> {
        self.check_kinds(statement)?;
        let has_other_inputs = || self.outline.entries.iter().any(|it| it.0 == Heading::Inputs && it.1 != span);
        match statement {
            Statement::Title(title) => self.parts.title.clone_from(title),
            Statement::States(runs) => runs.iter().try_for_each(|run| self.declare_states(run))?,
            Statement::Inputs(_, Some(_)) if task.is_some() || has_other_inputs() => {
                return self.symbolic.refuse(span, Cause::InputsOrRule);
            }
            Statement::Inputs(runs, _) => runs.iter().try_for_each(|run| self.declare_inputs(run))?,
            Statement::Outputs(output, runs) => runs.iter().try_for_each(|run| self.set_outputs(*output, run))?,
            Statement::OutputsIf(output, condition) => self.set_outputs_if(*output, condition)?,
            Statement::Style(style) => {
                self.listed_states(std::slice::from_ref(&style.state), &style.clauses).map(drop)?
            }
            Statement::Leaders(runs) => self.add_leaders(runs, span)?,
            Statement::Rule(rule) => self.add_rules(rule, span)?,
            Statement::MostStates(expr) => self.parts.most_states = Some(self.number(expr)?),
            Statement::MostArity(expr) => {
                let most = self.number(expr)?;
                self.symbolic.flaw(span, "an arity below 1", most.clone().below(1))?;
                self.parts.most_arity = Some(most);
            }
            Statement::Every(_) if !self.symbolic.is_exercise => return self.symbolic.refuse(span, Cause::Error),
            Statement::Description(_) | Statement::Hints(_) | Statement::Every(_) | Statement::Empty => {}
            Statement::Volume(expr) => {
                let resolved = self.symbolic.resolver().expression(expr, crate::syntax::meaning::Place::Structure);
                if self.symbolic.is_positive_rate(&resolved)? != Test::TRUE || self.volume.replace(span).is_some() {
                    return self.symbolic.refuse(span, Cause::Error);
                }
            }
            Statement::Recurring(_) | Statement::Points(_) | Statement::Tools(_) | Statement::Ordered => {}
            Statement::Param(..)
            | Statement::Let(..)
            | Statement::Claim(..)
            | Statement::Lemma(_)
            | Statement::Fields(_)
            | Statement::Meet(_) => {}
        }
        Ok(())
    }

    fn number(&mut self, expr: &Expr) -> Read<Term> {
        let resolved = self.symbolic.resolver().expression(expr, crate::syntax::meaning::Place::Structure);
        self.symbolic.number(&resolved)
    }

    fn claims(self, options: &Options) -> Read<(Parts, Tables)> {
        let [predicate, precondition] = options.formulas().map(|(name, text)| Some((name, tidy(text?))));
        let text = self.text;
        let outline = self.outline;
        let mut parts = self.parts;
        let mut symbolic: Symbolic = self.symbolic;
        let stated = |text: &str, exprs: &[Expr]| wording(text, exprs, None, Vec::new()).text;

        let formulas = [
            (Kind::Predicate, &predicate, &mut parts.claim.predicate),
            (Kind::Precondition, &precondition, &mut parts.claim.precondition),
        ];
        for (kind, option, formula) in formulas {
            symbolic.option = option.as_ref().map(|(name, text)| (*name, &**text));
            let replaced = symbolic.option.map(|(_, text)| parse_formulas(text, &mut symbolic.words, None));
            let Ok(replaced) = replaced.transpose() else { return symbolic.refuse(Span::default(), Cause::Error) };
            let exprs = replaced.as_ref().map_or(outline.claims(kind), |formulas| &formulas.parts);
            if let (Kind::Predicate, [_, second, ..]) = (kind, exprs) {
                return symbolic.refuse(second.span, Cause::Error);
            }
            if !exprs.is_empty() {
                let text = stated(symbolic.option.map_or(text, |option| option.1), exprs);
                *formula = Some(Stated { meaning: symbolic.formula(exprs)?, text });
            }
        }

        symbolic.option = None;
        for (kind, goal) in [(Kind::Eventually, &mut parts.claim.eventually), (Kind::Always, &mut parts.claim.always)] {
            if let exprs @ [_, ..] = outline.claims(kind) {
                *goal = Some(Stated { meaning: symbolic.goal(exprs)?, text: stated(text, exprs) });
            }
        }
        for (formula, clauses) in &outline.recurring {
            let line = outline
                .entries
                .iter()
                .map(|entry| entry.1)
                .find(|line| line.end >= formula.span.end)
                .unwrap_or_default();
            let text = on_one_line(formula.span.to(line).of(text), None);
            parts.claim.recurring.push(Stated { meaning: symbolic.recurring(formula, clauses)?, text });
        }
        Ok((parts, symbolic.tables))
    }
}
