//! The workbench's header: examples, files, drafts and sharing.

use super::document::{Document, Preview};
use super::gallery::{self, GALLERY};
use super::job::{Failure, Job, use_job};
use super::page::{Page, from_js};
use super::shared::{Same, Shared, use_shared};
use super::widgets::{button, element, hint, menu, plain, styled_button, text, when_some, with_attributes};
use crate::api::to_js;
use crate::jobs::{Built, Request};
use crate::syntax::Format;
use serde::Deserialize;
use web_sys::HtmlSelectElement;
use yew::prelude::*;

const FORMATS: [(Format, &str, &str); 6] = [
    (Format::Flock, "flock", "Flockproof (.flock)"),
    (Format::Peregrine, "json", "Peregrine (.json)"),
    (Format::Pp, "pp", "Peregrine (.pp)"),
    (Format::Pnml, "pnml", "Petri net (.pnml)"),
    (Format::Dot, "dot", "Graphviz (.dot)"),
    (Format::Latex, "tex", "LaTeX (.tex)"),
];

#[derive(Clone, Deserialize)]
struct Draft {
    id: String,
    label: String,
    document: Document,
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub page: Page,
    /// Gives the reading of the text as it is this very moment.
    pub latest: Callback<(), Same<Preview>>,
    pub load: Callback<Document>,
    pub notify: Callback<String>,
}

#[component]
pub fn Toolbar(props: &Props) -> Html {
    let (drafts, conversion) = (use_shared(Vec::<Draft>::new), use_job(()));
    let Props { page, latest, load, .. } = props;
    let option = |(file, source): &(&str, &str)| {
        with_attributes("option", &[("value", file)], vec![plain(gallery::title(source))])
    };
    let groups = GALLERY.iter().map(|(label, examples)| {
        with_attributes("optgroup", &[("label", label)], examples.iter().map(option).collect())
    });
    let choose = when_some(load, |event: Event| {
        gallery::find(&event.target_unchecked_into::<HtmlSelectElement>().value()).map(Document::of)
    });
    let (opener, themer, lister) = (page.clone(), page.clone(), page.clone());
    let open = Callback::from(move |event: Event| opener.pick_file(event.target().into()));
    let share = |label: &str, kind: &'static str| {
        let (page, latest) = (page.clone(), latest.clone());
        button(label, Callback::from(move |_| page.share(kind, to_js(&latest.emit(()).document))))
    };
    let entry = |draft: &Draft| {
        let (page, Draft { id, label, document }) = (page.clone(), draft.clone());
        let delete = drafts.on(move |drafts, _| {
            page.delete_draft(&id);
            drafts.retain(|draft| draft.id != id);
        });
        element(
            "div",
            "draft",
            vec![
                button(&label, load.reform(move |_| document.clone())),
                styled_button("Delete", "small stays", true, delete),
            ],
        )
    };
    let mut entries: Vec<_> = drafts.read().iter().map(entry).collect();
    entries.push(hint("What you type is kept in this browser."));
    let tools = vec![
        html! { <select aria-label="Examples" onchange={choose}><option value="" selected=true>{ "Examples…" }</option>{ for groups }</select> },
        element(
            "label",
            "button",
            vec![plain("Open file"), html! { <input type="file" class="unseen" onchange={open} /> }],
        ),
        menu(
            "Save as",
            FORMATS.iter().map(|format| save_button(props, &conversion, format)).collect(),
            Callback::noop(),
        ),
        menu("Drafts", entries, drafts.on(move |drafts, _| *drafts = from_js(lister.drafts()).unwrap_or_default())),
        share("Share link", "link"),
        share("Copy embed code", "embed"),
        button("Light / dark", Callback::from(move |_| themer.toggle_theme())),
    ];
    let brand = element(
        "div",
        "brand",
        vec![text("h1", "", "Flockproof"), text("p", "", "Population protocols, proved for every input")],
    );
    element("header", "", vec![brand, element("div", "row", tools)])
}

/// Saving in the text's own format keeps it as it is, errors and all.
fn save_button(
    props: &Props,
    job: &Shared<Job<Built, ()>>,
    &(format, extension, label): &(Format, &'static str, &str),
) -> Html {
    let (page, latest, notify, job) = (props.page.clone(), props.latest.clone(), props.notify.clone(), job.clone());
    let save = move |_| {
        let preview = latest.emit(());
        let name = preview.file_name(extension);
        if preview.format == format {
            if !preview.request.read.params.is_empty() {
                notify.emit("The file holds the text with its default parameters. A share link keeps the values that you have set.".into());
            }
            return page.download(&name, &preview.document.text);
        }
        let (saver, notify, done) = (page.clone(), notify.clone(), job.clone());
        let ended = Callback::from(move |()| {
            let result = done.read().result.clone();
            match result {
                Some(Ok(built)) => {
                    saver.download(&name, &built.text);
                    notify.emit(format!("Saved {name}. {}", built.warnings.join(" ")));
                }
                Some(Err(Failure::BadInput(why) | Failure::Stopped(why))) => {
                    notify.emit(format!("The protocol cannot be converted: {why}"))
                }
                None => {}
            }
        });
        job.start_then(&page, "convert", &Request { format, ..preview.request.clone() }, 0.0, ended);
    };
    button(label, Callback::from(save))
}
