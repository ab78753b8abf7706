//! The drafts that the browser keeps.

use super::document::Document;
use super::page::{Page, from_js};
use super::shared::use_shared;
use super::widgets::{aside, element, menu, styled_button};
use serde::Deserialize;
use yew::prelude::*;

#[derive(Clone, Deserialize)]
struct Draft {
    id: String,
    label: String,
    document: Document,
    #[serde(default)]
    is_deleted: bool,
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub page: Page,
    pub load: Callback<Document>,
    /// How often the menu around the list has been opened or closed. Each time, the list is read anew.
    #[prop_or_default]
    pub opened: u32,
}

#[component]
pub fn DraftMenu(Props { page, load, .. }: &Props) -> Html {
    let opened = use_shared(|| 0);
    menu(
        "Drafts",
        vec![html! { <Drafts page={page.clone()} {load} opened={*opened.read()} /> }],
        opened.on(|times, _| *times += 1),
    )
}

#[component]
pub fn Drafts(Props { page, load, opened }: &Props) -> Html {
    let drafts = use_shared(Vec::<Draft>::new);
    let lister = page.clone();
    let list = drafts.clone();
    use_effect_with(*opened, move |&opened| {
        if opened > 0 {
            list.update(|drafts| *drafts = from_js(lister.drafts()).unwrap_or_default());
        }
    });
    let entry = |draft: &Draft| {
        let page = page.clone();
        let Draft { id, label, document, is_deleted } = draft.clone();
        let toggle = drafts.on(move |drafts, _| {
            if is_deleted {
                page.restore_draft(&id)
            } else {
                page.delete_draft(&id)
            }
            drafts.iter_mut().filter(|draft| draft.id == id).for_each(|draft| draft.is_deleted = !is_deleted);
        });
        let (label, action) = if is_deleted { (format!("Deleted: {label}"), "Undo") } else { (label, "Delete") };
        let open = styled_button(
            &label,
            if is_deleted { "stays" } else { "" },
            !is_deleted,
            load.reform(move |_| document.clone()),
        );
        element("div", "draft", vec![open, styled_button(action, "small stays", true, toggle)])
    };
    let mut entries: Vec<_> = drafts.read().iter().map(entry).collect();
    entries.push(aside("What you type is kept in this browser."));
    entries.into_iter().collect()
}
