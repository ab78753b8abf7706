//! A second evaluator, for which the parameters are unknowns.
//!
//! It works on the same resolved expressions as the first. For all values of the parameters, its result is what the
//! first would give, unless one of the flaws that it notes occurs. Whatever it cannot follow exactly, it refuses.
//! That holds only of expressions that have passed [`Symbolic::check_kinds`].

mod arithmetic;
mod cancelled;
mod claims;
mod compare;
mod fields;
mod frequency;
mod loops;
mod obstacle;
mod value;

pub use loops::Unrolling;
pub use obstacle::{Cause, Obstacle};
pub use value::{Element, Value};

use super::fields::OPENER;
use super::globals::{Global, GlobalId, Globals};
use super::kinds::{Checked, Kinds, Pass};
use super::resolve::Resolver;
use super::resolved::{Form, Place as Standing, Resolved};
use super::vocabulary::{Subject, Vocabulary};
use crate::family::{Counted, Flaw, Name, Names, Place, Rounds, Shape, Term, Test, Total, Tree, Var};
use crate::model::Fraction;
use crate::syntax::text::diagnostic::{Lines, Span};
use crate::syntax::text::lexer::Words;
use rustc_hash::FxHashMap;
use value::Pattern;

/// Limits that keep the solver's formulas small, and a recursive definition finite.
const MOST_STEPS: usize = 2_000_000;
const LARGEST_VALUE: usize = 3_000;
const DEPTH: usize = 150;

pub type Read<T> = Result<T, Obstacle>;

/// What the readings of a file and of its exercise build together.
#[derive(Default)]
pub struct Tables {
    pub shapes: Vec<Shape>,
    pub totals: Vec<Total>,
    pub flaws: Vec<Flaw>,
    pub locals: u32,
    pub unrolling: Unrolling,
    steps: usize,
}

pub struct Symbolic<'t> {
    pub words: Words,
    pub globals: Globals,
    pub params: FxHashMap<GlobalId, Term>,
    /// The parameters that are decimals. They can only be probabilities and rates.
    pub decimals: FxHashMap<GlobalId, Fraction>,
    pub tables: Tables,
    /// Absent while they are being declared.
    pub states: Option<Names>,
    pub inputs: Option<Names>,
    pub is_exercise: bool,

    file: &'t str,
    lines: Lines<'t>,
    /// The name and the text of an option that is being read in place of a part of the file.
    pub option: Option<(&'static str, &'t str)>,
    /// What the names in the claim at hand count.
    counted: Option<Counted>,
    /// It stays empty. The reader refuses the texts in which a declared name would change how another is resolved.
    vocabulary: Vocabulary,
    kinds: Kinds,
    fields: Vec<fields::Domain>,

    variables: Vec<Value>,
    frame: usize,
    /// The open loops.
    pub rounds: Rounds,
    /// The conditions under which the expression at hand is evaluated, besides those of the loops.
    path: Vec<Test>,
    depth: usize,
}

impl<'t> Symbolic<'t> {
    pub fn new(file: &'t str, words: Words, tables: Tables, is_exercise: bool) -> Self {
        Self {
            words,
            globals: Globals::default(),
            params: FxHashMap::default(),
            decimals: FxHashMap::default(),
            tables,
            states: None,
            inputs: None,
            is_exercise,
            file,
            lines: Lines::new(file),
            option: None,
            counted: None,
            vocabulary: Vocabulary::default(),
            kinds: Kinds::default(),
            fields: Vec::new(),
            variables: Vec::new(),
            frame: 0,
            rounds: Rounds::ONCE,
            path: Vec::new(),
            depth: 0,
        }
    }

    pub fn resolver(&self) -> Resolver<'_> {
        Resolver {
            text: self.option.map_or(self.file, |option| option.1),
            words: &self.words,
            globals: &self.globals,
            vocabulary: &self.vocabulary,
            subject: Subject::Nothing,
            bound: Vec::new(),
            has_met_name: false,
        }
    }

    pub fn place(&self, span: Span) -> Place {
        match self.option {
            Some((name, _)) => Place::Other(name),
            None => self.place_in_file(span),
        }
    }

    fn place_in_file(&self, span: Span) -> Place {
        let line = self.lines.line(span.start);
        if self.is_exercise { Place::LineOfExercise(line) } else { Place::Line(line) }
    }

    /// Refuses the expressions that `walk` visits, unless they mean the same whatever kinds their values turn out to
    /// have.
    pub fn check_kinds(&mut self, standing: Standing, walk: &dyn Fn(&mut Pass) -> Checked<()>) -> Read<()> {
        let mut kinds = std::mem::take(&mut self.kinds);
        let checked = kinds.check(&mut Resolver { text: self.file, ..self.resolver() }, standing, walk);
        self.kinds = kinds;
        checked.map_err(|refusal| Obstacle {
            place: if refusal.is_in_definition { self.place_in_file(refusal.span) } else { self.place(refusal.span) },
            cause: refusal.unfixed.map_or(Cause::Cases, Cause::Unfixed),
        })
    }

    pub fn refuse<T>(&self, span: Span, cause: Cause) -> Read<T> {
        Err(Obstacle { place: self.place(span), cause })
    }

    /// Notes that the text is an error if evaluation gets here while `when` holds.
    pub fn flaw(&mut self, span: Span, what: &'static str, when: Test) -> Read<()> {
        let when = Test::all(self.path.iter().cloned().chain([self.rounds.guard(), when]));
        self.spend(when.size(), span)?;
        if when != Test::FALSE {
            self.tables.flaws.push(Flaw { place: self.place(span), what, when });
        }
        Ok(())
    }

    pub fn spend(&mut self, steps: usize, span: Span) -> Read<()> {
        self.tables.steps += steps;
        if self.tables.steps > MOST_STEPS { self.refuse(span, Cause::Cases) } else { Ok(()) }
    }

    pub fn fresh(&mut self) -> Var {
        self.tables.locals += 1;
        Var::Local(self.tables.locals - 1)
    }

    /// Evaluates a part that is skipped unless the condition holds. A condition on counts skips nothing.
    fn provided<T>(&mut self, condition: &Test, work: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        self.path.push(if has_counts(condition) { Test::TRUE } else { condition.clone() });
        let result = work(self);
        self.path.pop();
        result
    }

    fn deeper<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.depth >= DEPTH {
            return self.refuse(span, Cause::Recursion);
        }
        self.depth += 1;
        let result = self.spend(1, span).and_then(|()| work(self));
        self.depth -= 1;
        result
    }

    pub fn value(&mut self, expr: &Resolved) -> Read<Value> {
        let value = self.deeper(expr.span, |this| this.compound(expr))?;
        self.checked(value, expr.span)
    }

    fn checked(&mut self, value: Value, span: Span) -> Read<Value> {
        let size = value.size();
        if size > LARGEST_VALUE {
            return self.refuse(span, Cause::Cases);
        }
        self.spend(size, span).map(|()| value)
    }

    fn compound(&mut self, expr: &Resolved) -> Read<Value> {
        let span = expr.span;
        match &expr.form {
            Form::Number(number) => Ok(Term::from(*number).into()),
            Form::Variable(at) => Ok(self.variables[self.frame + at].clone()),
            Form::Parameter(id) => match self.params.get(id) {
                Some(term) => Ok(term.clone().into()),
                None if self.decimals.contains_key(id) => self.refuse(span, Cause::Decimal),
                None => self.refuse(span, Cause::EarlyParameter),
            },
            Form::Definition(id, place, arguments) => self.call(*id, *place, arguments, span, Self::value),
            // A quoted name has other indices than the agent that is spelt the same.
            Form::Name(name) if name.text.contains(OPENER) && !self.fields.is_empty() => {
                self.refuse(span, Cause::AgentWithoutFields)
            }
            Form::Name(name) | Form::Label(name) => Ok(Value::Name(Pattern::literal(&name.text), name.truth)),
            Form::Agent(fields) => self.agent(fields, span),
            Form::Indexed(base, items) => self.indexed(base.as_deref(), items, span),
            Form::Group(inner) => self.value(inner),
            Form::Builtin(builtin, arguments) => self.builtin(*builtin, arguments, span),
            Form::Fold(fold, parts) => self.fold(*fold, &parts.0, &parts.1, span),
            Form::Set(runs) => self.listed_set(runs),
            Form::Range(ends) => Ok(Value::Range(self.number(&ends[0])?, self.number(&ends[1])?)),
            Form::Negative(inner) => Ok(self.amount(inner)?.negated().into()),
            Form::Sum(summands) => self.sum(summands, span),
            Form::Product(first, rest) => self.product(first, rest, span),
            Form::Remainder(parts, _) => self.remainder(&parts[0], &parts[1], span).map(Value::from),
            Form::Compare(place, first, rest) => self.chain(*place, first, rest).map(Value::Truth),
            Form::In(place, parts) => self.membership(*place, parts).map(Value::Truth),
            Form::Congruent(parts) => self.congruence(parts, span).map(Value::Truth),
            Form::Not(inner) => Ok(Value::Truth(!self.condition(inner)?)),
            Form::Logic(connective, parts) => self.logic(*connective, parts).map(Value::Truth),
            Form::If(parts) => self.choice(parts),
            Form::Decimal { .. } => self.refuse(span, Cause::Decimal),
            Form::Quantified { .. } => self.refuse(span, Cause::Quantifier),
            Form::State(_) | Form::Invalid(_) => self.refuse(span, Cause::Error),
        }
    }

    /// Runs `work` on the body of a definition, which sees its arguments and no other variable.
    fn call<T>(
        &mut self,
        id: GlobalId,
        place: Standing,
        arguments: &[Resolved],
        span: Span,
        work: impl FnOnce(&mut Self, &Resolved) -> Read<T>,
    ) -> Read<T> {
        let Global::Definition { arguments: names, body, .. } = &self.globals[id] else {
            return self.refuse(span, Cause::Error);
        };
        let body = Resolver { text: self.file, bound: names.clone(), ..self.resolver() }.expression(body, place);
        self.spend((body.span.end - body.span.start) as usize, span)?;
        let values = arguments.iter().map(|argument| self.value(argument)).collect::<Read<Vec<_>>>()?;

        let base = self.variables.len();
        self.variables.extend(values);
        let caller = (std::mem::replace(&mut self.frame, base), self.option.take());
        let result = work(self, &body);
        (self.frame, self.option) = caller;
        self.variables.truncate(base);
        result
    }

    fn indexed(&mut self, base: Option<&str>, items: &[Resolved], span: Span) -> Read<Value> {
        let Some(counted) = self.counted.filter(|_| base == Some("C")) else { return self.spelt(base, items, span) };
        if let [item] = items
            && !self.declares(counted, |shape| shape.0[0].starts_with("C["))
        {
            let value = self.value(item)?;
            return self.count(counted, &value, span).map(Value::from);
        }
        // The ordinary reader takes `C[x]` for a name only where that is declared, even if it is just a part of
        // another.
        let name = self.spelt(base, items, span)?;
        self.count(counted, &name, span)?;
        Ok(name)
    }

    /// An indexed name, in which a leading `C` is a letter like any other.
    fn spelt(&mut self, base: Option<&str>, items: &[Resolved], span: Span) -> Read<Value> {
        let (opener, closer) = base.map_or(("(".into(), ")"), |base| (format!("{base}["), "]"));
        let mut name = Value::Name(Pattern::text(&opener), None);
        for (at, item) in items.iter().enumerate() {
            let item = self.value(item)?;
            let after = if at + 1 < items.len() { ", " } else { closer };
            let joined = name.followed_by("", &item, after);
            let Some(joined) = joined else { return self.refuse(span, Cause::WrongKind("a name or a fixed number")) };
            name = self.checked(joined, span)?;
        }
        Ok(name)
    }

    pub fn names(&self, counted: Counted) -> Option<&Names> {
        if counted == Counted::Inputs { self.inputs.as_ref() } else { self.states.as_ref() }
    }

    fn shape_of(&self, name: &Name) -> Option<&Shape> {
        self.tables.shapes.get(usize::try_from(name.slot(0).constant()?).ok()?)
    }

    /// Whether some state, or some input, has such a shape.
    pub fn declares(&self, counted: Counted, is_wanted: impl Fn(&Shape) -> bool) -> bool {
        let mut listed = self.names(counted).into_iter().flat_map(|names| &names.listed);
        listed.any(|(_, name)| self.shape_of(name).is_some_and(&is_wanted))
    }

    /// The names that the value may spell, each with its condition and of one shape.
    pub fn spellings(&mut self, value: &Value, span: Span) -> Read<Vec<(Test, Name)>> {
        let mut spellings = Vec::new();
        for (condition, case) in value.cases() {
            let Some(Pattern { shape, indices }) = case.pattern().filter(|it| it.shape.0 != [""]) else {
                return self.refuse(span, Cause::WrongKind("a name"));
            };
            let shapes = &mut self.tables.shapes;
            let number = shapes.iter().position(|known| *known == shape).unwrap_or_else(|| {
                shapes.push(shape);
                shapes.len() - 1
            });
            spellings.push((condition, Name([vec![(number as i64).into()], indices].concat())));
        }
        Ok(spellings)
    }

    pub fn name(&mut self, value: &Value, span: Span) -> Read<Name> {
        let spellings = self.spellings(value, span)?.into_iter().rev();
        let name =
            spellings.reduce(|(_, later), (condition, name)| (Test::TRUE, Name::choose(&condition, &name, &later)));
        Ok(name.map_or(Name(Vec::new()), |name| name.1))
    }
}

fn has_counts(tree: &impl Tree) -> bool {
    tree.mentions(|var| matches!(var, Var::Total(_)))
}
