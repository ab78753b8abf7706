//! Fields and pseudocode for fixed parameters.

use super::program::{Machine, Program, Thread};
use super::{Codes, Domain, Field, FieldNames, Fields, OPENER, is_field_value};
use crate::model::{Formula, Fraction, Linear, TooLarge, Variable, limits};
use crate::syntax::meaning::evaluate::Evaluator;
use crate::syntax::meaning::resolved::{Place, Resolved};
use crate::syntax::meaning::value::{Name, Set, Value};
use crate::syntax::meaning::vocabulary::Subject;
use crate::syntax::text::diagnostic::{Parsed, Problem, Severity, Span, shown, spelling};
use crate::syntax::text::lexer::Word;
use num_traits::{CheckedAdd, CheckedMul, One, Signed, Zero};
use std::rc::Rc;

fn too_fine(span: Span) -> Box<Problem> {
    span.error("The probability of getting here does not fit into 128 bits.")
}

impl<'t> Evaluator<'t> {
    /// Makes the names of the fields known, and works out their values.
    pub fn declare_fields(&mut self, fields: &[Field]) -> Parsed<Rc<Fields>> {
        self.globals.fields = FieldNames::of(fields, &self.globals, &mut self.words)?;
        let domains = fields.iter().map(|field| Ok((self.words.text(field.name).clone(), self.domain(field)?)));
        domains.collect::<Parsed<_>>().map(|domains| Rc::new(Fields(domains)))
    }

    fn domain(&mut self, field: &Field) -> Parsed<Domain> {
        let span = field.values.span;
        let set = self.set(&self.resolver().expression(&field.values, Place::Structure))?;
        let elements = match &*set {
            Set::Range(range) if !range.is_empty() => return Ok(Domain::Range(range.clone())),
            Set::Listed(elements, _) if !elements.is_empty() => elements,
            _ => return Err(span.error(format!("The field {} has no values.", shown(self.words.text(field.name))))),
        };
        if let Some(twice) = set.survey().and_then(|survey| survey.repeated.as_ref()) {
            return Err(span.error(format!("The value {} is listed twice.", shown(twice))));
        }
        if let [Value::Name(Name { truth: Some(first), .. }), Value::Name(Name { truth: Some(second), .. })] =
            elements[..]
            && first != second
        {
            return Ok(Domain::Truths([first, second]));
        }
        let plain = |element: &Value| match (element, element.constant()) {
            (_, Some(number)) => Ok((Value::Number(number), number.to_string())),
            (Value::Name(name), _) if is_field_value(&name.text) => {
                Ok((Value::Name(Name::new(name.text.clone(), None)), name.text.to_string()))
            }
            _ => Err(span.error("The values of a field are whole numbers and plain names. For an index, add a field.")),
        };
        elements.iter().map(plain).collect::<Parsed<_>>().map(Domain::Listed)
    }

    fn fields(&self, span: Span) -> Parsed<Rc<Fields>> {
        self.vocabulary.fields.clone().ok_or_else(|| span.error("The fields are not all declared at this point."))
    }

    /// `agent(role = lead, level = 0)`. Without an `agent` line it is a name like any other, as `convert` writes it.
    pub(in crate::syntax::meaning) fn agent(&mut self, given: &[(Rc<str>, Resolved)], span: Span) -> Parsed<Value> {
        let mut text = String::from(OPENER);
        if self.globals.fields.names.is_empty() {
            for (at, (field, value)) in given.iter().enumerate() {
                text.extend([if at > 0 { ", " } else { "" }, field, " = "]);
                self.spell(value, &mut text)?;
            }
            text.push(')');
        } else {
            let fields = self.fields(span)?;
            let code = |(at, (field, value)): (usize, &(Rc<str>, Resolved))| {
                self.code(&fields.0[at].1, field, value, value.span)
            };
            text = fields.name(&given.iter().enumerate().map(code).collect::<Parsed<Codes>>()?);
        }
        self.spend(text.len() as u64 / 4, span)?;
        let count = self.count_of(self.subject, &text);
        Ok(self.named(Name::new(text.into(), count)))
    }

    fn code(&mut self, domain: &Domain, field: &str, expr: &Resolved, span: Span) -> Parsed<i64> {
        let value = self.value(expr)?;
        domain.code(&value).ok_or_else(|| {
            let values = spelling(&domain.text(str::to_owned));
            span.error(match value.spelling() {
                Some(value) => format!("{} gets the value {}, which is not in {values}.", shown(field), shown(&value)),
                None => format!("{} gets {}, but its values are {values}.", shown(field), value.kind()),
            })
        })
    }

    /// The variable that counts the name. An agent that no run has is no state, so it gets a variable past all others.
    pub(in crate::syntax::meaning) fn count_of(&mut self, subject: Subject, name: &str) -> Option<Variable> {
        let vocabulary = &self.vocabulary;
        vocabulary.count(subject, name).or_else(|| {
            vocabulary.fields.as_ref().filter(|_| subject == Subject::States)?.codes(name)?;
            let absent = self.absent.find(name).unwrap_or_else(|| self.absent.add(name));
            Some(vocabulary.variables() + absent)
        })
    }

    /// Counts the agents that no run has as 0.
    pub(in crate::syntax::meaning) fn without_absent(&self, linear: &Linear) -> Result<Linear, TooLarge> {
        let absent = self.vocabulary.variables()..self.vocabulary.variables() + self.absent.list().len() as Variable;
        Linear::new(linear.terms().iter().copied().filter(|term| !absent.contains(&term.0)), linear.constant())
    }

    /// What `states` means: all agents that the fields allow, whether they occur or not.
    pub fn all_agents(&mut self, fields: &Fields, span: Span) -> Parsed<Vec<Rc<str>>> {
        let names = fields.all_names(limits::STATES).ok_or_else(|| span.limit(limits::STATES, "states"))?;
        self.spend(8 * names.len() as u64, span)?;
        Ok(names.into_iter().map(Rc::from).collect())
    }

    /// Binds the fields and then the name of each state in turn.
    pub(in crate::syntax::meaning) fn for_each_agent(
        &mut self,
        span: Span,
        body: &mut dyn FnMut(&mut Self) -> Parsed<()>,
    ) -> Parsed<()> {
        let fields = self.fields(span)?;
        let vocabulary = self.vocabulary.clone();
        let outer = self.variables.len();
        for name in vocabulary.states.list() {
            let Some(codes) = fields.codes(name) else { continue };
            let state = self.named(Name::new(name.clone(), vocabulary.count(self.subject, name)));
            let words = self.globals.fields.names.iter().chain(&self.globals.fields.state).copied();
            self.variables.extend(words.zip(fields.values(&codes).chain([state])));
            let done = self.spend(codes.len() as u64, span).and_then(|()| self.deeper(span, &mut *body));
            self.variables.truncate(outer);
            done.map_err(|problem| with_remark(problem, format!("This is for {}.", spelling(name))))?;
        }
        Ok(())
    }

    /// Runs the program on an initiator and a responder. Hands on what they become, its probability, and where.
    pub fn meet(
        &mut self,
        program: &Program,
        agents: [&Codes; 2],
        span: Span,
        outcome: &mut dyn FnMut([Codes; 2], Fraction, Span),
    ) -> Parsed<()> {
        let fields = self.fields(span)?;
        let values = fields.values(agents[0]).chain(fields.values(agents[1]));
        let variables = program.variables.iter().copied().zip(values).collect();
        self.spend(2 + program.variables.len() as u64 / 4, span)?;
        self.globals.fields.is_meeting = true;
        let done = program.run(self, variables, Fraction::one(), &mut |this, thread| {
            let codes = |agent: &[(Word, Value)]| {
                fields.0.iter().zip(agent).filter_map(|((_, domain), (_, value))| domain.code(value)).collect()
            };
            let (first, second) = thread.variables.split_at(fields.0.len());
            outcome([codes(first), codes(second)], thread.path, thread.last_change.unwrap_or(span));
            this.spend(thread.variables.len() as u64, span)
        });
        self.globals.fields.is_meeting = false;
        done.map_err(|problem| {
            let [first, second] = agents.map(|codes| fields.name(codes));
            let role = |at: usize| self.words.text(program.variables[at]).split('.').next().unwrap_or_default();
            with_remark(
                problem,
                format!("This is when {} is `{first}` and {} is `{second}`.", role(0), role(fields.0.len())),
            )
        })
    }

    fn on<T>(&mut self, thread: &mut Thread<Self>, work: impl FnOnce(&mut Self) -> T) -> T {
        std::mem::swap(&mut self.variables, &mut thread.variables);
        let result = work(self);
        std::mem::swap(&mut self.variables, &mut thread.variables);
        result
    }
}

/// In the place of the values of loop variables, which an error within a loop has got.
fn with_remark(mut problem: Box<Problem>, remark: String) -> Box<Problem> {
    if problem.severity == Severity::Error {
        problem.message.truncate(problem.message.find(" This is where ").unwrap_or(problem.message.len()));
        problem.message.extend([" ", &remark]);
    }
    problem
}

impl Machine for Evaluator<'_> {
    type Variable = (Word, Value);
    type Path = Fraction;
    type Error = Box<Problem>;

    fn local(&mut self, thread: &mut Thread<Self>, name: Word, expr: &Resolved) -> Parsed<(Word, Value)> {
        let value = self.on(thread, |this| this.value(expr))?;
        self.note_binding(name, expr, &value);
        Ok((name, value))
    }

    fn stored(&mut self, thread: &mut Thread<Self>, at: usize, target: Span, expr: &Resolved) -> Parsed<(Word, Value)> {
        let fields = self.fields(target)?;
        let domain = &fields.0[at % fields.0.len()].1;
        let code = self.on(thread, |this| this.code(domain, this.source(target), expr, target.to(expr.span)))?;
        Ok((thread.variables[at].0, domain.value(code)))
    }

    fn split(&mut self, thread: &mut Thread<Self>, condition: &Resolved) -> Parsed<[Option<Fraction>; 2]> {
        let holds = self.on(thread, |this| this.condition(condition))? == Formula::Constant(true);
        Ok([holds, !holds].map(|is_taken| is_taken.then_some(thread.path)))
    }

    fn toss(
        &mut self,
        thread: &mut Thread<Self>,
        chances: &[Option<Resolved>],
        span: Span,
    ) -> Parsed<Vec<Option<Fraction>>> {
        let stated =
            chances.iter().map(|it| it.as_ref().map(|it| self.on(thread, |this| this.frequency(it))).transpose());
        let stated = stated.collect::<Parsed<Vec<_>>>()?;
        self.spend((chances.len() * thread.variables.len()) as u64, span)?;
        let of_way = |side: Fraction| match side.is_zero() {
            true => Ok(None),
            false => thread.path.checked_mul(&side).map(Some).ok_or_else(|| too_fine(span)),
        };
        sides_of_coin(&stated, span)?.into_iter().map(of_way).collect()
    }
}

/// The probability of each side, and then that of none. The sides that state none share what the others leave.
pub fn sides_of_coin(stated: &[Option<Fraction>], span: Span) -> Parsed<Vec<Fraction>> {
    if let Some(negative) = stated.iter().flatten().find(|chance| chance.is_negative()) {
        return Err(span.error(format!("A probability cannot be below 0, and one here is {negative}.")));
    }
    let total = stated
        .iter()
        .flatten()
        .try_fold(Fraction::zero(), |sum, it| sum.checked_add(it))
        .ok_or_else(|| too_fine(span))?;
    if total > Fraction::one() {
        return Err(span.error(format!("The probabilities of this `either` add up to {total}, which is more than 1.")));
    }
    let sharing = stated.iter().filter(|chance| chance.is_none()).count();
    let rest = Fraction::one() - total;
    let share = rest.checked_mul(&Fraction::new(1, sharing.max(1) as i128)).ok_or_else(|| too_fine(span))?;
    let none = if sharing == 0 { rest } else { Fraction::zero() };
    Ok(stated.iter().map(|chance| chance.unwrap_or(share)).chain([none]).collect())
}
