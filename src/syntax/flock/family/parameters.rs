//! Decides which parameters are unknowns, and what is assumed of them.

use super::Reader;
use crate::family::{Flaw, Parameter, Term, Test, Var, admitted};
use crate::model::Fraction;
use crate::syntax::flock::statement::{self, Statement};
use crate::syntax::grammar::tree::{Expr, Node};
use crate::syntax::meaning::Global;
use crate::syntax::meaning::symbolic::{Cause, Read};
use crate::syntax::text::diagnostic::Span;
use crate::syntax::text::lexer::plain_name;
use crate::syntax::{Options, print};
use serde::{Deserialize, Serialize};

/// The values to try for a parameter, as far as its declaration admits them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(default)]
#[non_exhaustive]
pub struct Range {
    pub name: String,
    pub min: Option<i64>,
    pub max: Option<i64>,
}

impl Range {
    pub fn new(name: &str, min: Option<i64>, max: Option<i64>) -> Self {
        Self { name: name.into(), min, max }
    }

    pub(crate) fn is_for(&self, param: &str) -> bool {
        plain_name(&self.name) == param
    }
}

#[derive(Clone, Copy)]
pub enum Freedom<'a> {
    /// All that the text declares, except as the caller fixes or narrows them.
    Own(&'a Options, &'a [Range]),
    /// Those that an exercise asks for, in the exercise itself.
    Asked,
    /// The same in a solution, where they take the place of its own parameters of these names.
    Imposed(&'a [Parameter], &'a Options),
}

impl Reader<'_> {
    pub(super) fn define(&mut self, freedom: Freedom, statements: &[(Span, Statement)]) -> Read<()> {
        let imposed = if let Freedom::Imposed(params, _) = freedom { params } else { &[] };
        for param in imposed {
            let id = self.symbolic.globals.add(self.symbolic.words.intern(&param.name), Global::Parameter(None));
            self.symbolic.params.extend(id.map(|id| (id, Var::Param(self.parts.params.len() as u32).into())));
            self.parts.params.push(param.clone());
        }

        let mut declared = Vec::new();
        for (span, statement) in std::mem::take(&mut self.outline.definitions) {
            let (word, global, parameter) = match statement {
                Statement::Param(word, _) if imposed.iter().any(|it| it.name == **self.symbolic.words.text(word)) => {
                    continue;
                }
                Statement::Param(word, parameter) => (word, Global::Parameter(None), Some(parameter)),
                Statement::Let(word, arguments, body) => {
                    (word, Global::Definition { arguments, body, constant: None }, None)
                }
                _ => continue,
            };
            let Some(id) = self.symbolic.globals.add(word, global) else {
                return self.symbolic.refuse(span, Cause::Error);
            };
            self.defined.push((word, span));
            declared.extend(parameter.map(|parameter| (id, word, parameter, span)));
        }

        for (id, word, parameter, span) in declared {
            let name = self.symbolic.words.text(word).to_string();
            let given = match freedom {
                Freedom::Own(options, _) | Freedom::Imposed(_, options) => options.exact_param(&name),
                Freedom::Asked => None,
            };
            if matches!(parameter.default.node, Node::Decimal { .. }) || given.is_some_and(|it| !it.is_integer()) {
                let value = self.decimal(&parameter, given, matches!(freedom, Freedom::Own(..)), span)?;
                self.symbolic.decimals.insert(id, value);
                self.parts.decimals.push(format!("{name} = {}", print::decimal(value)));
                continue;
            }
            let (default, mut param) = self.declaration(name, &parameter)?;
            let is_asked = |it: &(Span, Statement)| matches!(&it.1, Statement::Every(words) if words.contains(&word));
            let held = match freedom {
                Freedom::Own(options, ranges) => {
                    param.fixed = options.param(&param.name);
                    for range in ranges.iter().filter(|range| range.is_for(&param.name)) {
                        param.lows.extend(range.min.map(Term::from));
                        param.highs.extend(range.max.map(Term::from));
                    }
                    None
                }
                Freedom::Asked => (!statements.iter().any(is_asked)).then_some(default),
                Freedom::Imposed(_, options) => Some(options.param(&param.name).map_or(default, Term::from)),
            };

            let value = match held {
                Some(value) => {
                    let below = param.lows.into_iter().map(|low| value.clone().below(low));
                    let above = param.highs.into_iter().map(|high| value.clone().above(high));
                    self.symbolic.flaw(span, "a parameter outside its range", Test::any(below.chain(above)))?;
                    value
                }
                None => {
                    let value = param.fixed.map_or(Var::Param(self.parts.params.len() as u32).into(), Term::from);
                    self.parts.params.push(param);
                    value
                }
            };
            self.symbolic.params.insert(id, value);
        }
        Ok(())
    }

    /// The value of a parameter that is written with decimals alone. It cannot be left free.
    fn decimal(
        &mut self,
        parameter: &statement::Parameter,
        given: Option<Fraction>,
        would_be_free: bool,
        span: Span,
    ) -> Read<Fraction> {
        let literal = |expr: &Expr| match expr.node {
            Node::Number(number) => Ok(Fraction::from(i128::from(number))),
            Node::Decimal { numerator, denominator } => Ok(Fraction::new(numerator.into(), denominator.into())),
            _ => self.symbolic.refuse(span, Cause::Decimal),
        };
        let default = literal(&parameter.default)?;
        let low = parameter.low.as_ref().map(literal).transpose()?;
        let high = parameter.high.as_ref().map(literal).transpose()?;
        let value = given.unwrap_or(default);
        let is_whole = [value, default].iter().chain(&low).chain(&high).all(Fraction::is_integer);
        let fits = low.is_none_or(|low| low <= value) && high.is_none_or(|high| value <= high);
        match parameter.default.node {
            _ if is_whole || would_be_free && given.is_none() => self.symbolic.refuse(span, Cause::Decimal),
            Node::Decimal { .. } if fits => Ok(value),
            _ => self.symbolic.refuse(span, Cause::Error),
        }
    }

    /// The default, and the parameter with its declared range.
    fn declaration(&mut self, name: String, parameter: &statement::Parameter) -> Read<(Term, Parameter)> {
        for expr in [&parameter.default].into_iter().chain(&parameter.low).chain(&parameter.high) {
            self.check_number(expr)?;
        }
        let default = self.number(&parameter.default)?;
        let known_flaws = self.symbolic.tables.flaws.len();
        let lows = parameter.low.iter().map(|low| self.number(low)).collect::<Read<_>>()?;
        let highs = parameter.high.iter().map(|high| self.number(high)).collect::<Read<_>>()?;
        self.free_flaws_of_range(known_flaws);
        Ok((default, Parameter { name, lows, highs, fixed: None }))
    }

    /// Flaws are ruled out only for admitted values, and a range with an error may admit none: `1..10 / c` is empty for
    /// c = 0. So each flaw from this position on is stated once more, with unknowns that only the earlier ranges bind.
    fn free_flaws_of_range(&mut self, from: usize) {
        let flaws = self.symbolic.tables.flaws[from..].to_vec();
        for flaw in flaws {
            let copies: Vec<_> = self.parts.params.iter().map(|_| self.symbolic.fresh()).collect();
            let copy = |var| if let Var::Param(at) = var { copies.get(at as usize).map(|&it| it.into()) } else { None };
            let when = admitted(&self.parts.params).and(flaw.when).with(&copy);
            self.symbolic.tables.flaws.push(Flaw { when, ..flaw });
        }
    }
}
