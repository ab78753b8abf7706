//! The protocol's side of the page: its title, the editor, and the parameters.

use super::actions::Actions;
use super::course::setting::{Part, Setting};
use super::course::task::Task;
use super::document::Subject;
use super::editor::{self, Editor};
use super::prose::coded;
use super::widgets::{element, styled_button, text};
use super::workspace::Workspace;
use super::{files, parameters};
use yew::prelude::*;

/// A longer text is not kept a second time for printing.
const MOST_PRINTED: usize = 300_000;

pub fn source(workspace: &Workspace, actions: &Actions, subject: &Subject) -> Html {
    let config = &workspace.config;
    let state = workspace.state.read();
    let preview = &subject.preview;
    let protocol = state.last_sound.as_ref().and_then(|preview| preview.protocol.as_ref());
    let title = protocol.map(|it| &*it.title).filter(|title| !title.is_empty()).unwrap_or("Protocol");
    let mut heading = vec![match (&state.setting, state.document.exercise.clone()) {
        (Some(Setting { part: Part::Task, .. }), _) => text("h2", "", "Task"),
        (Some(Setting { part: Part::Grade, answer: Some((student, _)), .. }), _) => {
            text("h2", "", &format!("The answer of {student}"))
        }
        (_, Some(exercise)) => html! { <Task {exercise} /> },
        (_, None) => text("h2", "", title),
    }];
    if let Some(original) = config.original.clone().filter(|original| *original != state.document) {
        heading.push(styled_button("Reset", "small", true, actions.put.reform(move |_| original.clone())));
    }
    if config.is_workbench && preview.is_exercise {
        let task = preview.document.text.clone();
        heading.push(styled_button("Edit as an exercise", "small", true, actions.open.reform(move |_| task.clone())));
    }

    let has_editor = workspace.shows("editor");
    let printed = &preview.document.text;
    let editor = has_editor.then(|| {
        html! { <Editor subject={subject.clone()} loaded={state.loaded.clone()} readonly={config.readonly} edited={&actions.edit} verify={&actions.verify} /> }
    });
    let is_student = state.document.exercise.is_some() && state.setting.is_none();
    let has_files = has_editor && !config.readonly && (!config.is_workbench || is_student);
    let description = element("p", "description", coded(protocol.map_or("", |it| &it.description)));
    let is_outdated = protocol.is_some() && preview.protocol.is_none() && state.document.exercise.is_none();
    let parts = vec![
        element(
            "div",
            if is_outdated { "title is-outdated" } else { "title" },
            vec![element("div", "heading", heading), description],
        ),
        editor.unwrap_or_default(),
        // The editor holds only the lines that are in view.
        if has_editor && printed.len() <= MOST_PRINTED { text("pre", "on-paper", printed) } else { Html::default() },
        if has_files { files::buttons(workspace, &actions.put) } else { Html::default() },
        parameters::controls(workspace, subject, &actions.open_instance),
        editor::problems(subject, has_editor),
    ];
    element("div", if is_student { "card source answer" } else { "card source" }, parts)
}
