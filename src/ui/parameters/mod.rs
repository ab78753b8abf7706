//! The controls for the parameters: their values, a proof for all of them, and verdicts for a range.

mod ranges;

use super::document::Subject;
use super::widgets::{checkbox, element, text, when_some};
use super::workspace::Workspace;
use crate::syntax::{DecimalParam, Param, param_entry};
use ranges::Ranges;
use web_sys::HtmlInputElement;
use yew::prelude::*;

const MOST_SHOWN: usize = 50;

pub fn controls(workspace: &Workspace, subject: &Subject, open: &Callback<Vec<(String, i64)>>) -> Html {
    let params = &subject.preview.params;
    let run = workspace.verifier.run.read();
    let control = |param: &Param| {
        let oninput = setting(workspace, &param.name, param.default as f64);
        let [min, max] = [param.min, param.max].map(|end| end.map(|it| it.to_string()));
        let value = param.value as f64;
        let number = html! { <Number name={param.name.clone()} {value} {min} {max} step="1" {oninput} /> };

        let name = param.name.clone();
        let owner = workspace.clone();
        let fix = Callback::from(move |is_fixed: bool| {
            owner.reconsider(|run| {
                run.fixed.retain(|known| *known != name);
                run.fixed.extend(is_fixed.then(|| name.clone()));
            })
        });
        let can_be_fixed = run.is_for_all_values && params.len() > 1;
        let fixing =
            can_be_fixed.then(|| checkbox(&format!("Keep {} fixed", param.name), run.fixed.contains(&param.name), fix));
        html! { <>{ number }{ fixing }</> }
    };

    let decimal = |param: &DecimalParam| {
        let oninput = setting(workspace, &param.name, param.default);
        let [min, max] = [param.min, param.max].map(|end| end.map(|it| it.to_string()));
        html! { <Number name={param.name.clone()} value={param.value} {min} {max} step="any" {oninput} /> }
    };

    let decimals: Html = subject.preview.decimal_params.iter().take(MOST_SHOWN).map(decimal).collect();
    if params.is_empty() {
        let has_any = !subject.preview.decimal_params.is_empty();
        return if has_any { element("div", "params", vec![decimals]) } else { Html::default() };
    }
    // An exercise says itself what is to be proved.
    let owner = workspace.clone();
    let toggle = Callback::from(move |is_checked| owner.reconsider(|run| run.is_for_all_values = is_checked));
    let all =
        subject.preview.document.exercise.is_none().then(|| checkbox("For all values", run.is_for_all_values, toggle));
    let values = params.iter().take(MOST_SHOWN).map(control).collect();
    element(
        "div",
        "params",
        vec![values, decimals, all.unwrap_or_default(), html! { <Ranges subject={subject.clone()} {open} /> }],
    )
}

/// Sets the parameter to what is typed, once that is a number.
fn setting(workspace: &Workspace, name: &str, default: f64) -> Callback<InputEvent> {
    let owner = workspace.clone();
    let name = name.to_owned();
    let key = name.clone();
    when_some(&Callback::from(move |entry| owner.set_param(&key, entry)), move |event: InputEvent| {
        let typed = event.target_unchecked_into::<HtmlInputElement>().value();
        let entry = param_entry(&name, &typed).ok().filter(|it| it.1.unsigned_abs() <= Param::LARGEST as u64)?;
        Some((typed.parse() != Ok(default)).then_some(entry))
    })
}

#[derive(PartialEq, Properties)]
struct NumberProps {
    name: String,
    value: f64,
    step: &'static str,
    min: Option<String>,
    max: Option<String>,
    oninput: Callback<InputEvent>,
}

/// Takes its value only when that changes, so that a half-typed number is not overwritten.
#[component]
fn Number(NumberProps { name, value, step, min, max, oninput }: &NumberProps) -> Html {
    let node = use_node_ref();
    let input = node.clone();
    use_effect_with(*value, move |value| {
        let differing = input.cast::<HtmlInputElement>().filter(|input| input.value().parse() != Ok(*value));
        differing.iter().for_each(|input| input.set_value(&value.to_string()))
    });
    element(
        "label",
        "param",
        vec![
            text("code", "", name),
            html! { <input ref={node} type="number" step={*step} min={min.clone()} max={max.clone()} {oninput} /> },
        ],
    )
}
