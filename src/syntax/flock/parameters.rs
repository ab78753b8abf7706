//! Gives the parameters their values, and the evaluator the definitions.

use super::statement::{Parameter, Statement};
use crate::model::{Fraction, approximately};
use crate::syntax::draft::Draft;
use crate::syntax::grammar::tree::Expr;
use crate::syntax::meaning::{Evaluator, Global, GlobalId, Place};
use crate::syntax::text::diagnostic::{Parsed, Span, shown};
use crate::syntax::text::lexer::Word;
use crate::syntax::{DecimalParam, Options, Param, print};

/// The parameters of a file, with their values.
#[derive(Default)]
pub struct Parameters {
    pub whole: Vec<Param>,
    pub decimal: Vec<DecimalParam>,
    /// Of both sorts, each with its value as a claim states it.
    pub stated: Vec<(String, String)>,
}

/// Tells the parameters, and whether all of them and the definitions are in order. Those that an exercise imposes take
/// the place of the file's own of their names.
pub fn define(
    statements: Vec<(Span, Statement)>,
    options: &Options,
    imposed: &[Param],
    evaluator: &mut Evaluator,
    draft: &mut Draft,
) -> (Parameters, bool) {
    let errors_before = draft.error_count();

    for param in imposed {
        evaluator.globals.add(evaluator.words.intern(&param.name), Global::Parameter(Some(param.value)));
    }

    // Every name is known before any is used, so what a name is never depends on the order of the lines.
    let mut defined = Vec::new();
    for (span, statement) in statements {
        let (name, global, parameter) = match statement {
            Statement::Param(name, _) if imposed.iter().any(|it| it.name == **evaluator.words.text(name)) => continue,
            Statement::Param(name, parameter) => (name, Global::Parameter(None), Some(parameter)),
            Statement::Let(name, arguments, body) => {
                (name, Global::Definition { arguments, body, constant: None }, None)
            }
            _ => continue,
        };
        match evaluator.globals.add(name, global) {
            Some(id) => defined.push((id, parameter, span)),
            None => draft.report(&span.error(format!("{} is defined twice.", shown(evaluator.words.text(name))))),
        }
    }

    let mut params = Parameters::default();
    imposed.iter().for_each(|param| params.add_whole(param.clone()));
    for (id, parameter, span) in defined {
        let Some(parameter) = parameter else {
            evaluator.settle(id);
            continue;
        };
        evaluator.has_met_bad_parameter = false;
        let known = params.whole.len();
        evaluator.globals[id] = match params.add(id, &parameter, span, options, evaluator) {
            Ok(global) => global,
            Err(problem) => {
                if !evaluator.has_met_bad_parameter {
                    draft.report(&problem);
                }
                Global::BadParameter(params.whole.get(known).map_or(1, |param| param.value))
            }
        };
    }
    (params, draft.error_count() == errors_before)
}

/// The value of a constant, and whether a decimal took part in it.
fn constant(evaluator: &mut Evaluator, name: Option<Word>, expr: &Expr) -> Parsed<(Fraction, bool)> {
    let resolved = evaluator.resolver().expression(expr, Place::Structure);
    let value = evaluator.value(&resolved)?;
    name.into_iter().for_each(|name| evaluator.note_binding(name, &resolved, &value));
    match value.decimal() {
        Some(decimal) => Ok((decimal, true)),
        None => Ok((i128::from(evaluator.number(&resolved)?).into(), false)),
    }
}

impl Parameters {
    fn add_whole(&mut self, param: Param) {
        self.stated.push((param.name.clone(), param.value.to_string()));
        self.whole.push(param);
    }

    /// A parameter such as `param k = 2.0` is a whole number for as long as all its numbers are.
    fn add(
        &mut self,
        id: GlobalId,
        parameter: &Parameter,
        span: Span,
        options: &Options,
        evaluator: &mut Evaluator,
    ) -> Parsed<Global> {
        let word = evaluator.globals.name(id);
        let name = evaluator.words.text(word).to_string();
        let given = options.exact_param(&name);
        let (default, is_decimal) = constant(evaluator, given.is_none().then_some(word), &parameter.default)?;
        let mut end =
            |end: &Option<Expr>| end.as_ref().map(|it| constant(evaluator, None, it).map(|it| it.0)).transpose();
        let min = end(&parameter.low)?;
        let max = end(&parameter.high)?;
        let value = given.unwrap_or(default);

        if [value, default].iter().chain(&min).chain(&max).all(Fraction::is_integer) {
            let whole = |number: Fraction| number.to_integer() as i64;
            let param =
                Param { name, value: whole(value), default: whole(default), min: min.map(whole), max: max.map(whole) };
            self.add_whole(param.clone());
            return check_range(&param, span).map(|()| Global::Parameter(Some(param.value)));
        }
        if !is_decimal && !value.is_integer() {
            let advice = format!("To let it be a decimal, declare it as `param {name} = {default}.0`.");
            return Err(span.error(format!(
                "The parameter {} is a whole number, and cannot be {}. {advice}",
                shown(&name),
                print::decimal(value)
            )));
        }

        let text = print::decimal(value);
        self.stated.push((name.clone(), text.clone()));
        self.decimal.push(DecimalParam {
            name: name.clone(),
            value: approximately(value),
            default: approximately(default),
            min: min.map(approximately),
            max: max.map(approximately),
        });
        if min.is_some_and(|min| value < min) || max.is_some_and(|max| value > max) {
            let [low, high] = [min, max].map(|end| end.map(print::decimal).unwrap_or_default());
            return Err(
                span.error(format!("The parameter {} is {text}, outside its range {low}..{high}.", shown(&name)))
            );
        }
        // Both numbers come from ones of 64 bits.
        Ok(Global::Decimal { numerator: *value.numer() as i64, denominator: *value.denom() as i64 })
    }
}

fn check_range(param: &Param, span: Span) -> Parsed<()> {
    let Param { name, value, .. } = param;
    let range = param.range();
    if range.contains(value) {
        return Ok(());
    }
    // An end that is left open is shown only to one who has passed it.
    let end = |end: &i64, declared: Option<i64>| match declared.is_some() || value.abs_diff(0) > Param::LARGEST as u64 {
        true => end.to_string(),
        false => String::new(),
    };
    let low = end(range.start(), param.min);
    let high = end(range.end(), param.max);
    Err(span.error(format!("The parameter {} is {value}, outside its range {low}..{high}.", shown(name))))
}
