//! Saving and opening the text, for the toolbar and for an embedded element.

use super::document::{Document, Preview};
use super::drafts::DraftMenu;
use super::page::Page;
use super::prose::help_link;
use super::widgets::{element, plain, styled_button};
use super::workspace::Workspace;
use crate::api::to_js;
use crate::report::task::{ANSWER_MARK, answer_mark};
use crate::syntax::{Exercise, Format};
use yew::prelude::*;

pub fn open_button(page: &Page, label: &str, class: &'static str) -> Html {
    let page = page.clone();
    let onchange = Callback::from(move |event: Event| page.pick_file(event.target().into()));
    element("label", class, vec![plain(label), html! { <input type="file" class="unseen" {onchange} /> }])
}

/// An answer names its exercise in a comment, by which the grader finds its task on a sheet.
fn saved_text(preview: &Preview) -> String {
    let text = &preview.document.text;
    let exercise = preview.document.exercise.as_deref().and_then(|exercise| Exercise::read(exercise).ok());
    // JSON has no comments, and a pasted Markdown fence must stay first.
    let takes_comment = preview.format == Format::Flock && !text.starts_with("```");
    match exercise.as_ref().and_then(answer_mark).filter(|_| takes_comment) {
        Some(mark) => {
            let others: String =
                text.split_inclusive('\n').filter(|line| !line.trim_start().starts_with(ANSWER_MARK)).collect();
            format!("{mark}\n{others}")
        }
        None => text.clone(),
    }
}

/// Saves the text as it is, errors and all. Tells the user what the file does not hold, if anything.
pub fn save(page: &Page, preview: &Preview) -> Option<&'static str> {
    let extension = match preview.format {
        Format::Peregrine => "json",
        Format::Pp => "pp",
        _ => "flock",
    };
    page.download(&preview.file_name(extension), &saved_text(preview));
    (!preview.request.read.params.is_empty()).then_some(
        "The file holds the text with its default parameters. A share link keeps the values that you have set.",
    )
}

/// The buttons below the editor of an element, or of an answer.
pub fn buttons(workspace: &Workspace, put: &Callback<Document>) -> Html {
    let saver = workspace.clone();
    let sharer = workspace.clone();
    let config = &workspace.config;
    let save = move |_| save(&saver.page, &saver.latest()).into_iter().for_each(|note| saver.notify(note.into(), None));
    let share = move |_| sharer.page.share("workbench", to_js(&sharer.latest().document), &sharer.state.read().view());
    let mut buttons = vec![
        styled_button("Save", "small", true, Callback::from(save)),
        open_button(&workspace.page, "Open", "button small"),
    ];
    buttons.extend(
        (!config.is_workbench).then(|| styled_button("Open in workbench", "small", true, Callback::from(share))),
    );
    let is_answer = workspace.state.read().document.exercise.is_some();
    buttons.extend(is_answer.then(|| help_link("How to write a protocol", "button small", "syntax")));
    buttons.extend(config.has_other_drafts.then(|| html! { <DraftMenu page={workspace.page.clone()} load={put} /> }));
    element("div", "row files", buttons)
}
