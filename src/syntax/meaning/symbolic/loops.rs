//! Loops and sets. A loop over a range is one round with an unknown in it, unless it is written out.

use super::value::{Amount, Count, Element, Pattern, Value};
use super::{Cause, Read, Symbolic, has_counts};
use crate::family::{Counted, Name, Rounds, Solution, Term, Test, Tree, Variable};
use crate::syntax::meaning::resolved::{Fold, Loop, Resolved};
use crate::syntax::text::diagnostic::Span;
use crate::syntax::text::lexer::Word;

/// A fixed range with more numbers is never written out.
const MOST_ROUNDS: i64 = 64;

/// Where loops over short, fixed ranges are written out.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Unrolling {
    /// In sums and their like, and within the side of a rule. That keeps the family small.
    #[default]
    WhereNeeded,
    /// That makes `b * i` linear, for a `b` in `0..1`.
    Everywhere,
}

type Body<'b, 't> = &'b mut dyn FnMut(&mut Symbolic<'t>) -> Read<()>;

impl<'t> Symbolic<'t> {
    /// Calls `body` with the rounds of the loops added to the open ones.
    pub fn for_each(&mut self, loops: &[Loop], unrolling: Unrolling, body: Body<'_, 't>) -> Read<()> {
        let Some((first, rest)) = loops.split_first() else { return body(self) };
        let mut inner = |this: &mut Self| this.for_each(rest, unrolling, body);
        match first {
            Loop::If(filter) => match self.condition(filter)? {
                test if has_counts(&test) => self.refuse(filter.span, Cause::FilterOnCounts),
                test => self.within(Rounds { variables: Vec::new(), filter: test }, &mut inner),
            },
            Loop::Let(_, expr) => {
                let value = self.value(expr)?;
                self.bind(value, expr.span, &mut inner)
            }
            Loop::Agents(span) => self.for_each_agent(*span, unrolling, &mut inner),
            Loop::Over { names, set: expr, is_summed } => {
                let set = self.set(expr)?;
                if *is_summed {
                    self.check_distinct(&set, expr.span)?;
                }
                self.run_over(names, (&set, expr.span), unrolling, &mut inner)
            }
        }
    }

    pub(super) fn run_over(
        &mut self,
        names: &[Word],
        set: (&Value, Span),
        unrolling: Unrolling,
        body: Body<'_, 't>,
    ) -> Read<()> {
        let Some((&name, others)) = names.split_first() else { return body(self) };
        let short = |low: &Term, high: &Term| {
            let low = low.constant()?;
            let high = high.constant()?;
            (unrolling == Unrolling::Everywhere && high.checked_sub(low)? < MOST_ROUNDS).then_some(low..=high)
        };
        let elements = match set.0 {
            Value::Range(low, high) => match short(low, high) {
                Some(range) => range.map(|it| Element { rounds: Rounds::ONCE, value: Term::from(it).into() }).collect(),
                None => vec![self.over_range(self.words.text(name).to_string(), low, high)],
            },
            listed => self.elements(listed, set.1)?,
        };
        elements.into_iter().try_for_each(|Element { rounds, value }| {
            self.within(rounds, &mut |this| {
                this.bind(value.clone(), set.1, &mut |this| this.run_over(others, set, unrolling, body))
            })
        })
    }

    fn over_range(&mut self, name: String, low: &Term, high: &Term) -> Element {
        let variable = Variable { var: self.fresh(), name, low: low.clone(), high: high.clone() };
        Element { value: Term::from(variable.var).into(), rounds: Rounds { variables: vec![variable], ..Rounds::ONCE } }
    }

    /// Opens some more loops.
    pub fn within(&mut self, Rounds { variables, filter }: Rounds, body: Body<'_, 't>) -> Read<()> {
        let outer = self.rounds.clone();
        self.rounds.variables.extend(variables);
        self.rounds.filter = outer.filter.clone().and(filter);
        let done = if self.rounds.filter == Test::FALSE { Ok(()) } else { body(self) };
        self.rounds = outer;
        done
    }

    pub(super) fn bind(&mut self, value: Value, span: Span, body: Body<'_, 't>) -> Read<()> {
        self.variables.push(value);
        let done = self.deeper(span, body);
        self.variables.pop();
        done
    }

    /// The results of `body`, each with the rounds that it stands for. The loops that are open around do not count.
    pub fn gather<T>(
        &mut self,
        loops: &[Loop],
        unrolling: Unrolling,
        mut body: impl FnMut(&mut Self) -> Read<T>,
    ) -> Read<Vec<(Rounds, T)>> {
        let outer = std::mem::replace(&mut self.rounds, Rounds::ONCE);
        let mut results = Vec::new();
        let done = self.provided(&outer.guard(), |this| {
            this.for_each(loops, unrolling, &mut |this| body(this).map(|it| results.push((this.rounds.clone(), it))))
        });
        self.rounds = outer;
        done.map(|()| results)
    }

    pub(super) fn listed_set(&mut self, runs: &[(Vec<Resolved>, Vec<Loop>)]) -> Read<Value> {
        let mut elements = Vec::new();
        for (item, loops) in runs.iter().flat_map(|(items, loops)| items.iter().map(move |item| (item, loops))) {
            let found = self.gather(loops, self.tables.unrolling, |this| this.value(item))?;
            if found.iter().any(|(_, value)| value.with(&|_| None).is_none()) {
                return self.refuse(item.span, Cause::SetElement);
            }
            elements.extend(found.into_iter().map(|(rounds, value)| Element { rounds, value }));
        }
        Ok(Value::Set(elements))
    }

    /// The value where a set is needed. Only there do `states` and `inputs` mean all that are declared.
    pub(super) fn set(&mut self, expr: &Resolved) -> Read<Value> {
        let names = match self.value(expr)? {
            set @ (Value::Range(..) | Value::Set(_)) => return Ok(set),
            Value::Name(name, _) => match name.shape.spell(|_| "0".into()).to_ascii_lowercase().as_str() {
                "states" if !self.is_exercise || !self.fields.is_empty() => self.names(Counted::States),
                "inputs" => self.names(Counted::Inputs),
                _ => None,
            },
            _ => None,
        };

        // A rule may compute with a state that is a number, unless that has no negation in 64 bits. A formula counts
        // it, like any other state.
        let is_computed = |name: &Name| self.counted.is_none() && name.slot(1) != i64::MIN.into();
        let element = |(rounds, name): &(Rounds, Name)| {
            let value = match (Pattern { shape: self.shape_of(name)?.clone(), indices: name.0[1..].into() }) {
                pattern if pattern.is_number() && is_computed(name) => name.slot(1).into(),
                pattern => Value::Name(pattern, None),
            };
            Some(Element { rounds: rounds.clone(), value })
        };
        match names.and_then(|names| names.listed.iter().map(element).collect()) {
            Some(elements) => Ok(Value::Set(elements)),
            None => self.refuse(expr.span, Cause::UnknownSet),
        }
    }

    /// The elements of a set, with variables that no other copy shares.
    pub fn elements(&mut self, set: &Value, span: Span) -> Read<Vec<Element>> {
        self.spend(set.size(), span)?;
        let elements = match set {
            Value::Range(low, high) => return Ok(vec![self.over_range("i".into(), low, high)]),
            Value::Set(elements) => elements,
            _ => return self.refuse(span, Cause::WrongKind("a set")),
        };
        let mut copies = Vec::new();
        for Element { rounds, value } in elements {
            let mut renaming = Solution::default();
            let mut variables = Vec::new();
            for Variable { var, name, low, high } in &rounds.variables {
                let [low, high] = [low, high].map(|end| end.with(&|var| renaming.get(var)));
                variables.push(Variable { var: self.fresh(), name: name.clone(), low, high });
                renaming.set(*var, variables[variables.len() - 1].var.into());
            }
            let Some(value) = value.with(&|var| renaming.get(var)) else { return self.refuse(span, Cause::SetElement) };
            let filter = rounds.filter.with(&|var| renaming.get(var));
            copies.push(Element { rounds: Rounds { variables, filter }, value });
        }
        Ok(copies)
    }

    /// Where rounds are counted, a set must not give one element in two of them.
    pub fn check_distinct(&mut self, set: &Value, span: Span) -> Read<()> {
        if matches!(set, Value::Range(..)) {
            return Ok(());
        }
        let firsts = self.elements(set, span)?;
        let seconds = self.elements(set, span)?;
        for (at, first) in firsts.iter().enumerate() {
            for (distance, second) in seconds[at..].iter().enumerate() {
                let variables = first.rounds.variables.iter().zip(&second.rounds.variables);
                let differs = variables.map(|(a, b)| !Term::from(a.var).equals(b.var));
                let is_other_round = Test::any(differs).or(Test::Constant(distance > 0));
                let is_same = self.name(&first.value, span)?.same(&self.name(&second.value, span)?);
                let twice = Test::all([first.rounds.guard(), second.rounds.guard(), is_other_round, is_same]);
                self.flaw(span, "a set that lists an element twice", twice)?;
            }
        }
        Ok(())
    }

    /// Whether a name is the one that some round gives where the condition holds, and which round that is.
    pub fn inverse(&mut self, rounds: &Rounds, condition: Test, name: &Name, span: Span) -> Read<(Test, Solution)> {
        let (rest, solution) = rounds.matching(&[name]);
        if !rest.variables.is_empty() {
            return self.refuse(span, Cause::HiddenRound);
        }
        let test = rest.filter.and(condition.with(&|var| solution.get(var)));
        self.spend(test.size(), span).map(|()| (test, solution))
    }

    pub(super) fn fold(&mut self, fold: Fold, body: &Resolved, loops: &[Loop], span: Span) -> Read<Value> {
        let unfixed = Cause::UnfixedRounds(fold.word());
        match fold {
            Fold::Sum => {
                let mut total = Amount::from(Term::from(0));
                for (rounds, amount) in self.gather(loops, Unrolling::Everywhere, |this| this.amount(body))? {
                    let Some(sum) = summed(&rounds, amount) else { return self.refuse(span, unfixed) };
                    total = total.plus(sum);
                    self.checked(total.clone().into(), span)?;
                }
                self.settled(total, span).map(Value::from)
            }
            Fold::Min | Fold::Max => {
                let found = self.gather(loops, Unrolling::Everywhere, |this| this.term(body))?;
                if found.iter().any(|(rounds, _)| *rounds != Rounds::ONCE) {
                    return self.refuse(span, unfixed);
                }
                self.extreme(fold == Fold::Max, found.into_iter().map(|it| it.1).collect(), span)
            }
            Fold::All | Fold::Any => {
                let found = self.gather(loops, Unrolling::Everywhere, |this| this.condition(body))?;
                if found.iter().any(|(rounds, _)| !rounds.variables.is_empty()) {
                    return self.refuse(span, unfixed);
                }
                Ok(Value::Truth(match fold {
                    Fold::All => Test::all(found.into_iter().map(|(rounds, test)| rounds.filter.implies(test))),
                    _ => Test::any(found.into_iter().map(|(rounds, test)| rounds.filter.and(test))),
                }))
            }
        }
    }
}

/// The sum of an amount over the rounds. Where their number is unknown, it must consist of counts.
fn summed(rounds: &Rounds, amount: Amount) -> Option<Amount> {
    if rounds.variables.is_empty() {
        return Some(Amount::choose(&rounds.filter, amount, Term::from(0).into()));
    }
    let repeated = |count: Count| {
        let variables = [rounds.variables.clone(), count.rounds.variables].concat();
        Count { rounds: Rounds { variables, filter: rounds.filter.clone().and(count.rounds.filter) }, ..count }
    };
    let is_plain = amount.term == 0.into() && amount.is_rounded == Test::FALSE;
    is_plain.then(|| Amount { counts: amount.counts.into_iter().map(repeated).collect(), ..Term::from(0).into() })
}
