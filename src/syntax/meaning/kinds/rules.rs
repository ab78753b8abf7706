//! The kind of each form of expression, and what each form asks of its operands.
//!
//! Every branch and every round counts, whatever the constants say. A value whose kind is not fixed may stand only
//! where all its kinds mean the same: a twin spells the same index in both forms, and `x` adds the same as a name and
//! as a count.

use super::kind::{Kind, Unfixed};
use super::{Checked, Pass};
use crate::model::Relation;
use crate::syntax::grammar::tree::Operator;
use crate::syntax::meaning::fields::{Instruction, Program};
use crate::syntax::meaning::resolved::{Builtin, Fold, Form, Loop, Place, Resolved};
use crate::syntax::text::diagnostic::Span;

impl Pass<'_> {
    /// For a place that takes any kind, such as an index or an argument.
    pub fn value(&mut self, expr: &Resolved) -> Checked<Kind> {
        self.spend(expr.span)?;
        Ok(match &expr.form {
            Form::Number(_) | Form::Parameter(_) => Kind::NUMBER,
            Form::Variable(at) => self.variables[*at],
            Form::Definition(id, place, arguments) => {
                let arguments = arguments.iter().map(|argument| self.value(argument)).collect::<Checked<_>>()?;
                self.call(*id, *place, arguments)
            }
            Form::Name(name) if name.truth.is_some() => Kind::WORD,
            Form::Name(name) if name.text.parse::<i64>().is_ok() => Kind::NUMERAL,
            Form::Name(_) | Form::Label(_) => Kind::NAME,
            Form::Agent(fields) => {
                fields.iter().try_fold(Kind::NAME, |kind, field| self.stored(&field.1).map(|()| kind))?
            }
            Form::Indexed(base, items) => {
                self.values(items)?;
                Kind::NAME | Kind::COUNT.when(self.is_in_formula && base.as_deref() == Some("C"))
            }
            Form::Group(inner) => self.value(inner)?,
            Form::Builtin(Builtin::Input, arguments) => self.values(arguments).map(|_| Kind::COUNT)?,
            Form::Builtin(Builtin::Abs, arguments) => self.numbers(arguments)?,
            Form::Builtin(_, arguments) => whole(self.numbers(arguments)?),
            Form::Fold(fold, parts) => self.fold(*fold, &parts.0, &parts.1)?,
            Form::Set(runs) => self.listed_set(runs)?,
            Form::Range(ends) => self.numbers(&ends[..]).map(|_| Kind::set_of(Kind::NUMBER))?,
            Form::Negative(inner) => self.number(inner)?,
            Form::Sum(summands) => self.numbers(summands.iter().map(|summand| &summand.term))?,
            Form::Product(first, rest) => {
                let factors = self.number(first)? | self.numbers(rest.iter().map(|link| &link.1))?;
                whole(factors) | Kind::FRACTION.when(may_be_fraction(first, rest))
            }
            Form::Remainder(parts, _) => whole(self.numbers(&parts[..])?),
            Form::Compare(place, first, rest) => self.chain(*place, first, rest)?,
            Form::In(_, parts) => self.membership(parts)?,
            Form::Congruent(parts) => truth(self.numbers(&parts[..])?),
            Form::Not(inner) => self.condition(inner)?,
            Form::Logic(_, parts) => parts.iter().try_fold(Kind::TRUTH, |all, part| Ok(all | self.condition(part)?))?,
            Form::If(parts) => self.choice(parts, expr.span)?,
            // The symbolic reader refuses these, unless constants switch them off for both readers.
            Form::Decimal { .. } | Form::Quantified { .. } | Form::State(_) | Form::Invalid(_) => Kind::NOTHING,
        })
    }

    /// For a place that needs a number. Tells what kind of number the value gives.
    pub fn number(&mut self, expr: &Resolved) -> Checked<Kind> {
        let kind = self.value(expr)?;
        self.as_number(kind, expr.span)
    }

    /// For a place that needs a condition. Tells what kind of condition the value gives.
    pub fn condition(&mut self, expr: &Resolved) -> Checked<Kind> {
        let kind = self.value(expr)?;
        self.forbid(kind.may_be(Kind::TWIN), Unfixed::Twin, expr.span)?;
        Ok(truth(kind))
    }

    /// Checks the loops, and `inside` with their variables in scope.
    pub fn within<T>(&mut self, loops: &[Loop], inside: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let outer = self.variables.len();
        for clause in loops {
            match clause {
                Loop::Over { names, set, .. } => {
                    let element = self.element_of(set)?;
                    self.variables.extend(names.iter().map(|_| element));
                }
                Loop::Let(_, value) => {
                    let kind = self.value(value)?;
                    self.variables.push(kind);
                }
                Loop::If(filter) => _ = self.condition(filter)?,
                Loop::Agents(_) => {
                    self.variables.extend((0..self.kinds.fields).map(|_| field()));
                    self.variables.push(Kind::NAME);
                }
            }
        }
        let result = inside(self);
        self.variables.truncate(outer);
        result
    }

    /// Every instruction counts, and a local name keeps all the kinds that it has had. No jump leads backwards.
    pub fn program(&mut self, program: &Program) -> Checked<()> {
        self.variables = program.variables.iter().map(|_| field()).collect();
        for instruction in &program.instructions {
            match instruction {
                Instruction::Assign(assignments) => {
                    for (at, _, value) in assignments {
                        match *at < program.variables.len() {
                            true => self.stored(value)?,
                            false => self.variables[*at] = self.variables[*at] | self.value(value)?,
                        }
                    }
                }
                Instruction::Let(_, value) => {
                    let kind = self.value(value)?;
                    self.variables.push(kind);
                }
                Instruction::Forget(from) => self.variables.truncate(*from),
                Instruction::JumpUnless(condition, _) => _ = self.condition(condition)?,
                Instruction::Jump(_) => {}
                Instruction::Toss(chances, ..) => _ = self.numbers(chances.iter().flatten())?,
            }
        }
        Ok(())
    }

    /// For the value of a field, where a number and a name that is spelt the same are not alike.
    pub fn stored(&mut self, expr: &Resolved) -> Checked<()> {
        let kind = self.value(expr)?;
        self.forbid((kind | kind.element()).may_be(Kind::TWIN), Unfixed::Twin, expr.span)
    }

    fn values(&mut self, exprs: &[Resolved]) -> Checked<Kind> {
        exprs.iter().try_fold(Kind::NOTHING, |all, expr| Ok(all | self.value(expr)?))
    }

    fn numbers<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Resolved>) -> Checked<Kind> {
        exprs.into_iter().try_fold(Kind::NUMBER, |all, expr| Ok(all | self.number(expr)?))
    }

    fn as_number(&self, kind: Kind, span: Span) -> Checked<Kind> {
        self.forbid(kind.may_be(Kind::TWIN), Unfixed::Twin, span)?;
        self.forbid(kind.may_be(Kind::WORD_OR_TRUTH), Unfixed::WordOrTruth, span)?;
        let is_counted = self.is_in_formula && kind.may_be(Kind::NAME | Kind::NUMERAL);
        Ok(Kind::NUMBER | kind.only(Kind::FRACTION | Kind::COUNT) | Kind::COUNT.when(is_counted))
    }

    fn fold(&mut self, fold: Fold, body: &Resolved, loops: &[Loop]) -> Checked<Kind> {
        self.within(loops, |this| match fold {
            Fold::Sum => this.number(body),
            Fold::Min | Fold::Max => this.number(body).map(whole),
            Fold::All | Fold::Any => this.condition(body),
        })
    }

    /// A set with a loop in it keeps only the first of the elements that spell the same name.
    fn listed_set(&mut self, runs: &[(Vec<Resolved>, Vec<Loop>)]) -> Checked<Kind> {
        let mut element = Kind::NOTHING;
        for (items, loops) in runs {
            element = element | self.within(loops, |this| this.values(items))?;
        }
        let has_loops = runs.iter().any(|run| !run.1.is_empty());
        Ok(Kind::set_of(element | Kind::TWIN.when(has_loops && element.has_twins())))
    }

    fn element_of(&mut self, set: &Resolved) -> Checked<Kind> {
        let set = self.value(set)?;
        // A name here is `states` or `inputs`. A rule takes a numeral among those for a number, and a formula for a
        // name.
        let declared = Kind::NAME | if self.is_in_formula { Kind::NUMERAL } else { Kind::NUMBER };
        let element = set.element() | declared.when(set.may_be(Kind::NAME));
        Ok(element | Kind::LOOPED.when(element.may_be(Kind::NAME | Kind::NUMERAL)))
    }

    /// A condition on counts can be constant for some values, as `c * x > 0` is for c = 0. The ordinary reader then
    /// hands on one branch as it is, where it otherwise makes a count or a condition of both.
    fn choice(&mut self, [condition, then, otherwise]: &[Resolved; 3], span: Span) -> Checked<Kind> {
        let condition = self.condition(condition)?;
        let branches = self.value(then)? | self.value(otherwise)?;
        if !condition.may_be(Kind::COUNT) {
            return Ok(branches);
        }
        self.forbid(branches.may_be(Kind::FRACTION), Unfixed::FractionOrCount, span)?;
        let name = Kind::NAME_OR_COUNT.when(branches.may_be(Kind::NAME | Kind::NUMERAL));
        let word = Kind::WORD_OR_TRUTH.when(branches.may_be(Kind::WORD));
        Ok(branches | Kind::COUNT | name | word)
    }

    fn chain(&mut self, place: Place, first: &Resolved, rest: &[(Relation, Resolved)]) -> Checked<Kind> {
        let mut result = Kind::TRUTH;
        let mut left = self.value(first)?;
        for (relation, next) in rest {
            let right = self.value(next)?;
            result = result | self.link(place, *relation, left | right, first.span.to(next.span))?;
            left = right;
        }
        Ok(result)
    }

    fn link(&self, place: Place, relation: Relation, sides: Kind, span: Span) -> Checked<Kind> {
        let is_equation = matches!(relation, Relation::Equal | Relation::Unequal);
        // Outside formulas an equation compares spellings, except between `true` and a condition.
        if is_equation && place == Place::Structure && !sides.may_be(Kind::WORD) {
            return Ok(Kind::TRUTH);
        }
        let may_compare_names = match place {
            Place::Claim => false,
            Place::Passed => sides.may_be(Kind::LOOPED),
            Place::Structure | Place::Selector | Place::Index => true,
        };
        self.forbid(is_equation && may_compare_names && sides.may_be(Kind::NAME_OR_COUNT), Unfixed::NameOrCount, span)?;
        self.as_number(sides, span).map(truth)
    }

    /// Twins in the set do no harm: a rule looks only at their spelling, and the symbolic reader lets a formula look
    /// only into sets of numbers.
    fn membership(&mut self, [element, set]: &[Resolved; 2]) -> Checked<Kind> {
        let kind = self.value(element)?;
        self.value(set)?;
        self.forbid(kind.may_be(Kind::NAME_OR_COUNT) && kind.may_be(Kind::LOOPED), Unfixed::NameOrCount, element.span)?;
        self.as_number(kind, element.span).map(truth)
    }
}

fn field() -> Kind {
    Kind::NUMBER | Kind::TRUTH | Kind::NAME
}

/// The result of an operation that forgets whether a fraction took part.
fn whole(operands: Kind) -> Kind {
    Kind::NUMBER | operands.only(Kind::COUNT)
}

fn truth(operands: Kind) -> Kind {
    Kind::TRUTH | operands.only(Kind::COUNT)
}

/// Whether the product can be a quotient that is surely a fraction. One that only looks like it, such as `c / 2`, is an
/// error only as a factor of a count, and an `if` on counts is never allowed there.
fn may_be_fraction(dividend: &Resolved, rest: &[(Operator, Resolved)]) -> bool {
    let [(Operator::Divide, divisor)] = rest else { return false };
    match (&dividend.bare().form, &divisor.bare().form) {
        (Form::Number(top), Form::Number(bottom)) => top.checked_rem(*bottom) != Some(0),
        (Form::Number(_), _) | (Form::Parameter(_), Form::Parameter(_)) => true,
        _ => false,
    }
}
