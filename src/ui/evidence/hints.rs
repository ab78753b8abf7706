//! A hint for a refuted protocol, revealed in steps: where to look, what to change, and then the change itself.

use crate::syntax::{Exercise, Hints, counted};
use crate::ui::document::{Document, Subject};
use crate::ui::job::{Job, use_job};
use crate::ui::prose::coded;
use crate::ui::shared::{Shared, use_shared};
use crate::ui::widgets::{aside, button, element, link, row, styled_button, with_attributes};
use crate::{Hint, Repairing};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub subject: Subject,
    /// Absent where the text cannot be changed.
    pub put: Option<Callback<Document>>,
}

#[component]
pub fn Hinter(Props { subject: Subject { page, preview }, put }: &Props) -> Html {
    let job: Shared<Job<Hint, Repairing>> = use_job(preview.clone());
    let revealed = use_shared(|| None);
    let exercise = preview.document.exercise.as_deref().map(Exercise::read);
    if exercise.is_some_and(|exercise| !exercise.is_ok_and(|it| it.hints() > Hints::None)) {
        return Html::default();
    }

    let found = job.read().value().cloned();
    let mut parts = vec![job.read().failure()];
    let mut buttons = Vec::new();
    match &found {
        None if job.read().is_running() => {
            let Repairing { edits, tried, .. } = job.read().progress.unwrap_or_default();
            let progress = format!(
                "Looking for a repair with {} · {} tried",
                counted(edits.max(1), "edit"),
                counted(tried, "candidate")
            );
            parts.push(aside(&progress));
            buttons.push(job.stop_button());
        }
        None => {
            let starter = job.clone();
            let page = page.clone();
            let request = preview.request.clone();
            buttons.push(styled_button(
                "Hint",
                "small",
                true,
                Callback::from(move |_| starter.start(&page, "hint", &request)),
            ));
        }
        Some(done) => {
            let by_name = preview.protocol.as_ref().map(|it| it.states_by_name()).unwrap_or_default();
            let states: Vec<_> =
                done.states.iter().flatten().filter_map(|name| by_name.get(name.as_str()).copied()).collect();
            parts.push(with_attributes("p", &[("data-link", &link(None, &states, &[]))], coded(&done.message)));
            if *revealed.read() == found {
                parts.extend(done.edits.iter().map(|edit| element("p", "", coded(&edit.message))));
                parts.extend(done.warnings.iter().map(|warning| aside(warning)));
                let repaired = done.text.clone().map(|text| Document { text, ..preview.document.clone() });
                buttons.extend(
                    put.as_ref().zip(repaired).map(|(put, it)| button("Apply", put.reform(move |_| it.clone()))),
                );
            } else if !done.edits.is_empty() {
                let label = if done.edits.len() == 1 { "Show the edit" } else { "Show the edits" };
                let shown = found.clone();
                buttons.push(styled_button(
                    label,
                    "",
                    true,
                    revealed.on(move |revealed, _| revealed.clone_from(&shown)),
                ));
            }
        }
    }
    // The buttons keep their place, and so the focus, from step to step.
    let class = if found.is_some() { "hinter found" } else { "hinter" };
    let words = with_attributes("div", &[("class", "stack"), ("aria-live", "polite")], parts);
    element("div", class, vec![words, row(buttons)])
}
