//! Turns expressions into Presburger formulas, and refuses what is not linear.

use super::evaluate::{Definition, Evaluates, Evaluator, apply, for_each, too_large};
use crate::model::{Binder, Condition, Formula, Linear, Relation, TooLarge, Variable, limits};
use crate::syntax::grammar::expression::Parser;
use crate::syntax::grammar::tree::{Connective, Expr, Node, Operator};
use crate::syntax::text::diagnostic::{Parsed, Span, shown};
use crate::syntax::text::lexer::{Lexer, RawName, Word, Words};

/// The names that a formula may count.
pub trait Scope {
    fn find(&self, name: &str) -> Option<Variable>;

    /// Finds the name, or says why it cannot be counted.
    fn resolve(&mut self, name: &str) -> Result<Variable, String>;
}

/// Parses a text that is one expression.
pub fn parse_expression(text: &str, words: &mut Words, raw_name: Option<RawName>) -> Parsed<Expr> {
    let tokens = Lexer::new(text, raw_name).everything(words)?;
    let mut parser = Parser::new(text, words, &tokens);
    let expr = parser.expression()?;
    parser.finish().map(|()| expr).map_err(|_| parser.expected("an operator or the end of the formula"))
}

/// Reads a formula that stands alone, without parameters.
pub fn read_condition(text: &str, scope: &mut dyn Scope, raw_name: Option<RawName>) -> Parsed<Condition> {
    let mut words = Words::default();
    let expr = parse_expression(text, &mut words, raw_name)?;
    condition(&mut Evaluator::new(&words, limits::STEPS), scope, &[&expr])
}

/// The conjunction of one or more expressions.
pub fn condition(evaluator: &mut Evaluator, scope: &mut dyn Scope, parts: &[&Expr]) -> Parsed<Condition> {
    let mut reader = Reader { evaluator, scope, bound: Vec::new(), visible: 0, terms: 0 };
    let formulas = parts.iter().map(|part| reader.formula(part)).collect::<Parsed<Vec<_>>>()?;
    // Every later stage puts the formula into normal form, so an overflow there is refused here.
    let usable =
        |found: Condition| found.plain().normal_form(true).and(found.plain().normal_form(false)).map(|_| found);
    Condition::new(Formula::and(formulas)).and_then(usable).map_err(|TooLarge| {
        parts[0].span.error("This formula grows too large: its numbers pass 64 bits, or its quantifiers cannot be eliminated within the limit.")
    })
}

struct Reader<'r, 'a> {
    evaluator: &'r mut Evaluator<'a>,
    scope: &'r mut dyn Scope,
    bound: Vec<Word>,
    /// Quantified variables below this belong to the caller of a definition.
    visible: usize,
    terms: usize,
}

impl<'a> Evaluates<'a> for Reader<'_, 'a> {
    fn evaluator(&mut self) -> &mut Evaluator<'a> {
        self.evaluator
    }
}

/// A side of a comparison.
enum Operand {
    Linear(Linear),
    /// An expression over counts, modulo a positive number.
    Residue(Linear, i64),
}

fn constant(number: i64) -> Result<Linear, TooLarge> {
    Linear::new([], number)
}

impl Reader<'_, '_> {
    fn grow(&mut self, terms: usize, span: Span) -> Parsed<()> {
        self.terms += terms;
        if self.terms > limits::FORMULA_TERMS {
            Err(span.limit(limits::FORMULA_TERMS, "terms in a formula"))
        } else {
            Ok(())
        }
    }

    fn deeper<T>(&mut self, expr: &Expr, read: fn(&mut Self, &Expr) -> Parsed<T>) -> Parsed<T> {
        self.evaluator.enter(expr.span)?;
        let result = self.through_definition(expr, read);
        self.evaluator.leave();
        result
    }

    fn through_definition<T>(&mut self, expr: &Expr, read: fn(&mut Self, &Expr) -> Parsed<T>) -> Parsed<T> {
        let call = match &expr.node {
            Node::Parentheses(items) if items.len() == 1 => return self.deeper(&items[0], read),
            Node::Name(word) if self.quantified(*word).is_none() && self.evaluator.local(*word).is_none() => {
                let name = self.evaluator.words.text(*word);
                if self.evaluator.globals.contains_key(word) && self.scope.find(name).is_some() {
                    let message = format!(
                        "{} is both a definition and a count. Rename one, or quote it for the count.",
                        shown(name)
                    );
                    return Err(expr.span.error(message));
                }
                self.evaluator.bind(*word, &[], expr.span)?
            }
            Node::Call(word, arguments) => self.evaluator.bind(*word, arguments, expr.span)?,
            _ => None,
        };
        let Some((body, caller)) = call else { return read(self, expr) };
        let visible = std::mem::replace(&mut self.visible, self.bound.len());
        let result = self.deeper(body, read);
        self.visible = visible;
        self.evaluator.unbind(caller);
        result
    }

    fn quantified(&self, word: Word) -> Option<Variable> {
        let at = self.bound.iter().rposition(|&bound| bound == word).filter(|&at| at >= self.visible)?;
        Some(Binder::FIRST + at as Variable)
    }

    fn formula(&mut self, expr: &Expr) -> Parsed<Formula> {
        self.grow(1, expr.span)?;
        self.deeper(expr, Self::connectives)
    }

    fn connectives(&mut self, expr: &Expr) -> Parsed<Formula> {
        let keyword = |word: &Word| self.evaluator.words.keyword(*word);
        Ok(match &expr.node {
            Node::Name(word) if matches!(keyword(word), "true" | "false") => Formula::Constant(keyword(word) == "true"),
            Node::Name(word) if self.evaluator.local(*word).is_some() || self.evaluator.globals.contains_key(word) => {
                Formula::Constant(self.evaluator.truth(expr)?)
            }
            Node::Not(inner) => !self.formula(inner)?,
            Node::Logic(Connective::Implies, parts) => {
                Formula::or([!self.formula(&parts[0])?, self.formula(&parts[1])?])
            }
            Node::Logic(Connective::Iff, parts) => {
                let right = self.formula(&parts[1])?;
                self.grow(right.size(), expr.span)?;
                self.choice(&parts[0], right.clone(), !right)?
            }
            Node::Logic(connective, parts) => {
                let parts = parts.iter().map(|part| self.formula(part)).collect::<Parsed<Vec<_>>>()?;
                Formula::join(*connective == Connective::And, &mut parts.into_iter())
            }
            Node::If(parts) => {
                let (then, otherwise) = (self.formula(&parts[1])?, self.formula(&parts[2])?);
                self.choice(&parts[0], then, otherwise)?
            }
            Node::Fold(word, fold) if matches!(keyword(word), "all" | "any") => {
                let (all, mut parts) = (keyword(word) == "all", Vec::new());
                for_each(self, &fold.1, &mut |this: &mut Self| this.formula(&fold.0).map(|part| parts.push(part)))?;
                Formula::join(all, &mut parts.into_iter())
            }
            Node::Quantified { universal, name, body } => {
                let variable = Binder::FIRST + self.bound.len() as Variable;
                let binder = Binder { variable, name: self.evaluator.words.text(*name).to_string() };
                self.bound.push(*name);
                let body = self.formula(body).map(Box::new);
                self.bound.pop();
                if *universal { Formula::Forall(binder, body?) } else { Formula::Exists(binder, body?) }
            }
            Node::Compare(first, rest) => {
                let lefts = [&**first].into_iter().chain(rest.iter().map(|link| &link.1));
                let links = lefts.zip(rest).map(|(left, (relation, right))| self.comparison(left, *relation, right));
                Formula::and(links.collect::<Parsed<Vec<_>>>()?)
            }
            Node::Congruent(parts) => {
                let difference = self.linear(&parts[0])?.plus(&self.linear(&parts[1])?.negated());
                Formula::multiple(difference.map_err(|_| too_large(expr.span))?, self.modulus(&parts[2])?)
            }
            _ => {
                self.linear(expr)?;
                return Err(expr
                    .span
                    .error("This is a number, but a condition is needed. Compare it, as in `x >= 1`."));
            }
        })
    }

    fn choice(&mut self, condition: &Expr, then: Formula, otherwise: Formula) -> Parsed<Formula> {
        let span = condition.span;
        let condition = self.formula(condition)?;
        self.grow(condition.size(), span)?;
        Ok(Formula::or([Formula::and([condition.clone(), then]), Formula::and([!condition, otherwise])]))
    }

    fn modulus(&mut self, expr: &Expr) -> Parsed<i64> {
        match self.linear(expr)? {
            modulus if !modulus.terms().is_empty() => Err(not_linear(expr.span, "a modulus that depends on a count")),
            modulus if modulus.constant() < 1 => Err(expr.span.error("A modulus must be at least 1.")),
            modulus => Ok(modulus.constant()),
        }
    }

    fn comparison(&mut self, left: &Expr, relation: Relation, right: &Expr) -> Parsed<Formula> {
        let span = left.span.to(right.span);
        let ends_in_mod =
            matches!(&right.node, Node::Arithmetic(_, rest) if rest.last().is_some_and(|last| last.0 == Operator::Mod));
        let (of, modulus, relation, other) = match (
            self.deeper(left, Self::operand)?,
            self.deeper(right, Self::operand)?,
        ) {
            (Operand::Linear(left), _) if ends_in_mod && !left.terms().is_empty() => {
                let message = "This can be read in two ways. For a congruence write `x = 1 (mod 3)`; for a remainder, `x = (1 mod 3)`.";
                return Err(span.error(message));
            }
            (Operand::Linear(left), Operand::Linear(right)) => {
                return Ok(Formula::compare(left.plus(&right.negated()).map_err(|_| too_large(span))?, relation));
            }
            (Operand::Residue(of, modulus), Operand::Linear(other)) => (of, modulus, relation, other),
            (Operand::Linear(other), Operand::Residue(of, modulus)) => (of, modulus, relation.mirrored(), other),
            (Operand::Residue(left, modulus), Operand::Residue(right, other)) => {
                if modulus != other || !matches!(relation, Relation::Equal | Relation::Unequal) {
                    return Err(
                        span.error("Two remainders can only be compared by `=` or `!=`, and with the same modulus.")
                    );
                }
                (left.plus(&right.negated()).map_err(|_| too_large(span))?, modulus, relation, Linear::default())
            }
        };
        let has_residue = |residue: i64| of.shifted(-residue).map(|shifted| Formula::multiple(shifted, modulus));
        let formula = if other.terms().is_empty() && matches!(relation, Relation::Equal | Relation::Unequal) {
            let in_range = (0..modulus).contains(&other.constant());
            let equal = if in_range { has_residue(other.constant()) } else { Ok(Formula::Constant(false)) };
            equal.map(|equal| if relation == Relation::Equal { equal } else { !equal })
        } else {
            let cases = (modulus as u64).min(limits::FORMULA_TERMS as u64) as usize;
            self.grow(
                cases.saturating_mul(2 + of.terms().len() + other.terms().len()).min(limits::FORMULA_TERMS),
                span,
            )?;
            let case =
                |r: i64| Ok(Formula::and([has_residue(r)?, Formula::compare(other.negated().shifted(r)?, relation)]));
            (0..modulus).map(case).collect::<Result<Vec<_>, _>>().map(Formula::or)
        };
        formula.map_err(|_| too_large(span))
    }

    fn operand(&mut self, expr: &Expr) -> Parsed<Operand> {
        let (of, modulus) = match &expr.node {
            Node::Arithmetic(first, rest) => match rest.split_last() {
                Some(((Operator::Mod | Operator::Remainder, modulus), rest)) => {
                    (self.arithmetic(first, rest, expr.span)?, modulus)
                }
                _ => return self.sum(expr).map(Operand::Linear),
            },
            Node::Call(word, arguments) if self.evaluator.words.keyword(*word) == "mod" && arguments.len() == 2 => {
                (self.linear(&arguments[0])?, &arguments[1])
            }
            _ => return self.sum(expr).map(Operand::Linear),
        };
        let modulus = self.modulus(modulus)?;
        Ok(if of.terms().is_empty() { Operand::Linear(of.modulo(modulus)) } else { Operand::Residue(of, modulus) })
    }

    fn linear(&mut self, expr: &Expr) -> Parsed<Linear> {
        self.deeper(expr, Self::sum)
    }

    fn sum(&mut self, expr: &Expr) -> Parsed<Linear> {
        let linear = match &expr.node {
            Node::Name(word) if self.quantified(*word).is_some() => {
                Ok(Linear::variable(self.quantified(*word).unwrap_or_default()))
            }
            Node::Name(word) if self.is_number(*word) => constant(self.evaluator.number(expr)?),
            Node::Name(_) | Node::Quoted(_) | Node::Index(..) | Node::Parentheses(_) => Ok(self.count(expr)?),
            Node::Negative(inner) => Ok(self.linear(inner)?.negated()),
            Node::Arithmetic(first, rest) => Ok(self.arithmetic(first, rest, expr.span)?),
            Node::Fold(word, fold) if self.evaluator.words.keyword(*word) == "sum" => {
                let mut parts = Vec::new();
                for_each(self, &fold.1, &mut |this: &mut Self| this.linear(&fold.0).map(|part| parts.push(part)))?;
                Linear::sum(&parts)
            }
            Node::If(parts) => match self.formula(&parts[0])? {
                Formula::Constant(holds) => Ok(self.linear(&parts[if holds { 1 } else { 2 }])?),
                _ => return Err(not_linear(parts[0].span, "a choice between numbers that depends on a count")),
            },
            Node::Call(_, arguments) => {
                for argument in arguments {
                    if !self.linear(argument)?.terms().is_empty() {
                        return Err(not_linear(expr.span, "a function of a count"));
                    }
                }
                constant(self.evaluator.number(expr)?)
            }
            Node::Number(_) | Node::Fold(..) => constant(self.evaluator.number(expr)?),
            _ => match self.connectives(expr)? {
                Formula::Constant(holds) => constant(holds.into()),
                _ => return Err(expr.span.error("This is a condition, but a number is needed.")),
            },
        };
        let linear = linear.map_err(|_| too_large(expr.span))?;
        self.grow(1, expr.span)?;
        self.evaluator.spend(4 * linear.terms().len() as u64, expr.span).map(|()| linear)
    }

    fn is_number(&self, word: Word) -> bool {
        let global = match self.evaluator.globals.get(&word) {
            Some(Definition::Constant(value)) => Some(value),
            _ => None,
        };
        matches!(self.evaluator.local(word).or(global), Some(super::evaluate::Value::Number(_)))
    }

    fn count(&mut self, expr: &Expr) -> Parsed<Linear> {
        let mut name = String::new();
        self.evaluator.spell(expr, &mut name)?;
        // Peregrine's `C[name]` is understood in every format.
        let inner = name.strip_prefix("C[").and_then(|rest| rest.strip_suffix(']'));
        let name =
            inner.filter(|_| matches!(expr.node, Node::Index(..)) && self.scope.find(&name).is_none()).unwrap_or(&name);
        self.scope.resolve(name).map(Linear::variable).map_err(|message| expr.span.error(message))
    }

    fn arithmetic(&mut self, first: &Expr, rest: &[(Operator, Expr)], span: Span) -> Parsed<Linear> {
        let mut parts = vec![self.linear(first)?];
        for (operator, operand) in rest {
            let right = self.linear(operand)?;
            match operator {
                Operator::Plus => parts.push(right),
                Operator::Minus => parts.push(right.negated()),
                _ => {
                    self.evaluator.spend(4 * parts[0].terms().len() as u64, span)?;
                    parts[0] = product(&parts[0], *operator, &right, span)?;
                }
            }
        }
        Linear::sum(&parts).map_err(|_| too_large(span))
    }
}

fn product(left: &Linear, operator: Operator, right: &Linear, span: Span) -> Parsed<Linear> {
    let result = match (left.terms().is_empty(), operator, right.terms().is_empty()) {
        (true, _, true) => constant(apply(operator, left.constant(), right.constant(), span)?),
        (true, Operator::Times, _) => right.times(left.constant()),
        (_, Operator::Times, true) => left.times(right.constant()),
        (_, Operator::Times, _) => return Err(not_linear(span, "a product of two variables")),
        (_, Operator::Power, _) => return Err(not_linear(span, "a power with a variable")),
        (_, Operator::Divide, _) => return Err(not_linear(span, "a division with a variable")),
        _ => {
            let message = "The remainder of a count must be one whole side of a comparison, as in `(x + y) mod 3 = 1`.";
            return Err(span.error(message));
        }
    };
    result.map_err(|_| too_large(span))
}

fn not_linear(span: Span, what: &str) -> Box<crate::syntax::text::diagnostic::Problem> {
    span.error(format!(
        "This term is non-linear: it is {what}. A formula may only add counts and multiply them by constants."
    ))
}
