//! Gives the parameters their values, and the evaluator the definitions.

use super::statement::{Parameter, Statement};
use crate::syntax::draft::Draft;
use crate::syntax::grammar::tree::Expr;
use crate::syntax::meaning::{Evaluator, Global, GlobalId, Place};
use crate::syntax::text::diagnostic::{Parsed, Span, shown};
use crate::syntax::{Options, Param};

/// Tells the parameters, and whether all of them and the definitions are in order.
pub fn define(
    statements: Vec<(Span, Statement)>,
    options: &Options,
    evaluator: &mut Evaluator,
    draft: &mut Draft,
) -> (Vec<Param>, bool) {
    let errors_before = draft.error_count();

    // Every name is known before any is used, so what a name is never depends on the order of the lines.
    let mut defined = Vec::new();
    for (span, statement) in statements {
        let (name, global, parameter) = match statement {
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

    let mut params = Vec::new();
    for (id, parameter, span) in defined {
        let Some(parameter) = parameter else {
            evaluator.settle(id);
            continue;
        };
        evaluator.has_met_bad_parameter = false;
        let param = evaluate(id, &parameter, options, evaluator);
        let value = param.as_ref().map_or(1, |param| param.value);
        params.extend(param.iter().cloned());
        evaluator.globals[id] = match param.and_then(|param| check_range(&param, span)) {
            Ok(()) => Global::Parameter(Some(value)),
            Err(problem) => {
                if !evaluator.has_met_bad_parameter {
                    draft.report(&problem);
                }
                Global::BadParameter(value)
            }
        };
    }
    (params, draft.error_count() == errors_before)
}

fn evaluate(id: GlobalId, parameter: &Parameter, options: &Options, evaluator: &mut Evaluator) -> Parsed<Param> {
    let name = evaluator.words.text(evaluator.globals.name(id)).to_string();
    let mut number = |expr: &Expr| evaluator.number(&evaluator.resolver().expression(expr, Place::Structure));
    let default = number(&parameter.default)?;
    let (min, max) = match parameter.range.as_deref() {
        Some([low, high]) => (Some(number(low)?), Some(number(high)?)),
        None => (None, None),
    };
    Ok(Param { value: options.param(&name).unwrap_or(default), name, default, min, max })
}

fn check_range(Param { name, value, min, max, .. }: &Param, span: Span) -> Parsed<()> {
    let low = min.unwrap_or(-Param::LARGEST).max(-Param::LARGEST);
    let high = max.unwrap_or(Param::LARGEST).min(Param::LARGEST);
    if (low..=high).contains(value) {
        return Ok(());
    }
    Err(span.error(format!("The parameter {} is {value}, outside its range {low}..{high}.", shown(name))))
}
