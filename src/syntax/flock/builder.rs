//! Puts what the declarations say into the draft.

use super::statement::{Input, Statement, Style};
use crate::model::{State, States, limits};
use crate::syntax::Hints;
use crate::syntax::draft::{Declared, Draft};
use crate::syntax::grammar::tree::{Clause, Expr, Run};
use crate::syntax::meaning::{Evaluator, Form, Global, Place, Resolved, Resolver, Value};
use crate::syntax::text::diagnostic::{Parsed, Span, shown};

pub struct Builder<'d, 't> {
    pub draft: &'d mut Draft<'t>,
    /// In an exercise, a state needs no declaration.
    pub is_exercise: bool,
    /// In a first pass over a file with fields, any agent that is named becomes a state.
    pub is_sketch: bool,
    pub most_states: Option<usize>,
    pub most_arity: Option<usize>,
    pub hints: Option<Hints>,
    /// In hundredths.
    pub points: Option<u32>,
    pub tools: Option<Vec<&'static str>>,
    /// The parameters of `prove for every`.
    pub free_params: Vec<String>,
    /// The inputs of an exercise whose state is written after `->`.
    pub placed_inputs: Vec<String>,
    pub(super) leaders: States,
    /// For each state, where it is listed as false.
    false_states: Vec<Option<Span>>,
    /// The name spelt last. One buffer serves millions of look-ups.
    pub(super) name: String,
}

/// How to resolve an expression where a state is needed.
pub type StateResolver = fn(&mut Resolver, &Expr) -> Resolved;

impl<'d, 't> Builder<'d, 't> {
    pub fn new(draft: &'d mut Draft<'t>, is_exercise: bool) -> Self {
        Self {
            draft,
            is_exercise,
            is_sketch: false,
            most_states: None,
            most_arity: None,
            hints: None,
            points: None,
            tools: None,
            free_params: Vec::new(),
            placed_inputs: Vec::new(),
            leaders: States::new(),
            false_states: Vec::new(),
            name: String::new(),
        }
    }

    pub(super) fn state_resolver(&self) -> StateResolver {
        if self.is_exercise { |resolver, expr| resolver.declared(expr) } else { |resolver, expr| resolver.state(expr) }
    }

    pub fn run(&mut self, evaluator: &mut Evaluator, statement: &Statement, span: Span) -> Parsed<()> {
        match statement {
            Statement::Title(title) => self.draft.protocol.title.clone_from(title),
            Statement::Description(text) => {
                let description = &mut self.draft.protocol.description;
                description.push_str(if description.is_empty() { "" } else { " " });
                description.push_str(text);
            }
            Statement::MostStates(expr) => {
                let most = evaluator.number(&evaluator.resolver().expression(expr, Place::Structure))?;
                self.most_states = Some(most.clamp(0, limits::STATES as i64) as usize);
            }
            Statement::MostArity(expr) => {
                let most = evaluator.number(&evaluator.resolver().expression(expr, Place::Structure))?;
                if most < 1 {
                    return Err(expr.span.error("A rule has at least one agent, so `max arity` must be at least 1."));
                }
                self.most_arity = Some(most.min(limits::ARITY as i64) as usize);
            }
            Statement::Hints(_) if self.hints.is_some() => return Err(span.error("There is a `hints` line already.")),
            Statement::Hints(hints) => self.hints = Some(*hints),
            Statement::Points(_) if self.points.is_some() => {
                return Err(span.error("There is a `points` line already."));
            }
            Statement::Points(points) => self.points = Some(*points),
            Statement::Tools(_) if self.tools.is_some() => return Err(span.error("There is a `tools` line already.")),
            Statement::Tools(tools) => self.tools = Some(tools.clone()),
            Statement::Every(_) if !self.is_exercise => {
                return Err(span.error(
                    "This line belongs in an exercise. For a protocol, ask for all values when you verify it.",
                ));
            }
            Statement::Every(names) => {
                for &name in names {
                    let global = evaluator.globals.find(name);
                    let name = evaluator.words.text(name);
                    if !global.is_some_and(|id| matches!(evaluator.globals[id], Global::Parameter(_))) {
                        let advice = format!("Declare it in a line such as `param {name} = 3 in 1..`.");
                        return Err(span.error(format!("{} is not a parameter. {advice}", shown(name))));
                    }
                    self.free_params.push(name.to_string());
                }
            }
            Statement::States(runs) => runs.iter().for_each(|run| self.declare_states(evaluator, run)),
            Statement::Inputs(runs, _) => runs.iter().for_each(|run| self.declare_inputs(evaluator, run)),
            Statement::Outputs(output, runs) => runs.iter().for_each(|run| self.set_outputs(evaluator, *output, run)),
            Statement::OutputsIf(output, condition) => {
                let (state, loops) = evaluator.resolver().agents_where(condition)?;
                evaluator.for_each(&loops, &mut |evaluator| {
                    self.state(evaluator, &state).map(|state| self.set_output(state, *output, condition.span))
                })?;
            }
            Statement::Leaders(runs) => self.add_leaders(evaluator, runs)?,
            Statement::Style(style) => self.style(evaluator, style)?,
            Statement::Rule(rule) => self.add_rules(evaluator, rule, span)?,
            Statement::Ordered => self.draft.timing.set_ordered(),
            Statement::Volume(expr) => {
                let volume = evaluator.fraction(&evaluator.resolver().expression(expr, Place::Structure))?;
                self.draft.timing.set_volume(volume, expr.span)?;
            }
            Statement::Param(..) | Statement::Let(..) | Statement::Claim(..) | Statement::Empty => {}
            Statement::Fields(_) | Statement::Meet(_) | Statement::Recurring(_) | Statement::Lemma(_) => {}
        }
        Ok(())
    }

    pub fn finish(&mut self) {
        self.draft.protocol.leaders = self.leaders.iter().copied().collect();
        let mut listed = self.draft.protocol.states.iter().zip(&self.false_states);
        if let Some((state, Some(span))) = listed.find(|(state, span)| state.output && span.is_some()) {
            let problem = span.error(format!("{} is listed as both true and false.", shown(&state.name)));
            self.draft.report(&problem);
        }
    }

    /// Runs each item through its loop. An error in one does not hide those in the others.
    fn each<T, R>(
        &mut self,
        evaluator: &mut Evaluator,
        run: &Run<T>,
        resolve: impl Fn(&mut Resolver, &T) -> R,
        step: impl Fn(&mut Self, &mut Evaluator, &R) -> Parsed<()>,
    ) {
        let resolve_all = |resolver: &mut Resolver| run.items.iter().map(|item| resolve(resolver, item)).collect();
        let (items, loops): (Vec<R>, _) = evaluator.resolver().within(&run.clauses, Place::Structure, resolve_all);
        for item in &items {
            if !self.draft.has_given_up() {
                let result = evaluator.for_each(&loops, &mut |evaluator| step(self, evaluator, item));
                self.draft.note(result);
            }
        }
    }

    pub(super) fn spell(&mut self, evaluator: &mut Evaluator, expr: &Resolved) -> Parsed<()> {
        self.name.clear();
        evaluator.spell(expr, &mut self.name)?;
        evaluator.spend(1, expr.span)
    }

    /// Spells the name of an item, or each name of an item that is a set.
    fn each_name(
        &mut self,
        evaluator: &mut Evaluator,
        expr: &Resolved,
        mut visit: impl FnMut(&mut Self, &mut Evaluator) -> Parsed<()>,
    ) -> Parsed<()> {
        if matches!(expr.form, Form::Definition(..) | Form::Variable(_))
            && let Value::Set(set) = evaluator.value(expr)?
        {
            return evaluator.for_each_element(&set, expr.span, |evaluator, element| {
                let no_name = || expr.span.error(format!("This set holds {}, which is no name.", element.kind()));
                self.name = element.spelling().ok_or_else(no_name)?;
                evaluator.spend(4, expr.span).and_then(|()| visit(self, evaluator))
            });
        }
        self.spell(evaluator, expr).and_then(|()| visit(self, evaluator))
    }

    /// The state whose name was spelt last.
    fn spelt_state(&mut self, span: Span) -> Parsed<State> {
        let is_new = match &self.draft.vocabulary.fields {
            Some(fields) => self.is_sketch && fields.codes(&self.name).is_some(),
            None => self.is_exercise,
        };
        if is_new {
            self.draft.declare(&self.name, Declared::alone(span))?;
        }
        self.draft.state(&self.name, span)
    }

    #[inline]
    pub(super) fn state(&mut self, evaluator: &mut Evaluator, expr: &Resolved) -> Parsed<State> {
        match expr.form {
            Form::State(state) => evaluator.spend(4, expr.span).map(|()| state),
            _ => self.spell(evaluator, expr).and_then(|()| self.spelt_state(expr.span)),
        }
    }

    fn declare_states(&mut self, evaluator: &mut Evaluator, run: &Run<Expr>) {
        let dimensions = |clause: &Clause| if let Clause::For(names, _) = clause { names.len() } else { 0 };
        let is_product = run.clauses.iter().map(dimensions).sum::<usize>() > 1;
        self.each(
            evaluator,
            run,
            |resolver, item| resolver.declared(item),
            |this, evaluator, item| {
                this.each_name(evaluator, item, |this, _| match run.clauses.is_empty() {
                    true => this.draft.declare_once(&this.name, item.span),
                    false => this.draft.declare(&this.name, Declared { span: item.span, is_product }).map(drop),
                })
            },
        );
    }

    fn declare_inputs(&mut self, evaluator: &mut Evaluator, run: &Run<Input>) {
        let state = self.state_resolver();
        let resolve = |resolver: &mut Resolver, Input { symbol, target }: &Input| match target {
            Some(target) => (resolver.declared(symbol), Some(Box::new(state(resolver, target)))),
            None => (state(resolver, symbol), None),
        };
        self.each(evaluator, run, resolve, |this, evaluator, (symbol, target)| {
            let target = target.as_ref().map(|target| this.state(evaluator, target)).transpose()?;
            this.each_name(evaluator, symbol, |this, _| {
                if this.is_exercise && target.is_some() && this.draft.vocabulary.inputs.find(&this.name).is_none() {
                    this.placed_inputs.push(this.name.clone());
                }
                let state = target.map_or_else(|| this.spelt_state(symbol.span), Ok)?;
                this.draft.add_input(&this.name, state, symbol.span)
            })
        });
    }

    fn set_outputs(&mut self, evaluator: &mut Evaluator, output: bool, run: &Run<Expr>) {
        self.each(evaluator, run, self.state_resolver(), |this, evaluator, item| match item.form {
            Form::State(_) => this.state(evaluator, item).map(|state| this.set_output(state, output, item.span)),
            _ => this.each_name(evaluator, item, |this, _| {
                this.spelt_state(item.span).map(|state| this.set_output(state, output, item.span))
            }),
        });
    }

    fn set_output(&mut self, state: State, output: bool, span: Span) {
        if output {
            self.draft.protocol.states[state.index()].output = true;
        } else {
            self.false_states.resize(self.draft.protocol.states.len(), None);
            self.false_states[state.index()].get_or_insert(span);
        }
    }

    fn style(&mut self, evaluator: &mut Evaluator, style: &Style) -> Parsed<()> {
        let resolve = self.state_resolver();
        let color = style.color.map(|word| evaluator.words.text(word).clone());
        let (item, loops) =
            evaluator.resolver().within(&style.clauses, Place::Structure, |it| resolve(it, &style.state));
        evaluator.for_each(&loops, &mut |evaluator| {
            self.each_name(evaluator, &item, |this, evaluator| {
                let state = this.spelt_state(item.span)?;
                let info = &mut this.draft.protocol.states[state.index()];
                info.color = color.as_deref().map(String::from).or(info.color.take());
                info.size = style.size.or(info.size);
                evaluator.spend(color.as_ref().map_or(0, |color| color.len() as u64), item.span)
            })
        })
    }
}
