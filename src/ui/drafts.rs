//! The menu of the drafts that the browser keeps.

use super::document::Document;
use super::page::{Page, from_js};
use super::shared::use_shared;
use super::widgets::{button, element, hint, menu, styled_button};
use serde::Deserialize;
use yew::prelude::*;

#[derive(Clone, Deserialize)]
struct Draft {
    id: String,
    label: String,
    document: Document,
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub page: Page,
    pub load: Callback<Document>,
}

#[component]
pub fn Drafts(Props { page, load }: &Props) -> Html {
    let drafts = use_shared(Vec::<Draft>::new);
    let entry = |draft: &Draft| {
        let (page, Draft { id, label, document }) = (page.clone(), draft.clone());
        let delete = drafts.on(move |drafts, _| {
            page.delete_draft(&id);
            drafts.retain(|draft| draft.id != id);
        });
        let open = button(&label, load.reform(move |_| document.clone()));
        element("div", "draft", vec![open, styled_button("Delete", "small stays", true, delete)])
    };
    let mut entries: Vec<_> = drafts.read().iter().map(entry).collect();
    entries.push(hint("What you type is kept in this browser."));
    let lister = page.clone();
    menu("Drafts", entries, drafts.on(move |drafts, _| *drafts = from_js(lister.drafts()).unwrap_or_default()))
}
