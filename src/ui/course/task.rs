//! An exercise's task, as the student reads it.

use crate::syntax::{Exercise, counted, print};
use crate::ui::prose::coded;
use crate::ui::widgets::{element, plain, text};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub exercise: String,
}

#[component]
pub fn Task(Props { exercise }: &Props) -> Html {
    let Ok(Exercise { task, most_states, most_arity, .. }) = Exercise::read(exercise) else { return Html::default() };
    let inputs: Vec<_> = task.inputs.iter().map(|symbol| print::name(&symbol.name)).collect();
    let limits: Vec<_> = (most_states.map(|most| counted(most, "state")).into_iter())
        .chain(most_arity.map(|most| format!("{} in a rule", counted(most, "agent"))))
        .collect();
    let limit =
        if limits.is_empty() { String::new() } else { format!(" Use at most {}.", limits.join(", and at most ")) };
    let claim = vec![
        plain("To prove: "),
        text("code", "", &print::claim(&task)),
        plain(&format!(". Inputs: {}.{limit}", inputs.join(", "))),
    ];
    let title = if task.title.is_empty() { "Exercise".into() } else { format!("Exercise: {}", task.title) };
    element(
        "div",
        "task",
        vec![text("h2", "", &title), element("p", "", coded(&task.description)), element("p", "", claim)],
    )
}
