//! The workbench's header: the examples, and the menus File and Share.

use super::course::setting::{Part, Setting, TEMPLATE};
use super::document::{Document, Preview};
use super::drafts::Drafts;
use super::files;
use super::gallery::{self, cards::Examples};
use super::job::{Failure, Job, use_job};
use super::page::Page;
use super::prose::help_link;
use super::shared::{Same, Shared, use_shared};
use super::widgets::{button, element, menu, styled_button, text};
use crate::api::to_js;
use crate::syntax::Format;
use crate::{Built, Request};
use yew::prelude::*;

const TAGLINE: &str = include_str!("../../www/tagline.txt");

const FORMATS: [(Format, &str, &str); 6] = [
    (Format::Flock, "flock", "Flockproof (.flock)"),
    (Format::Peregrine, "json", "Peregrine (.json)"),
    (Format::Pp, "pp", "Peregrine (.pp)"),
    (Format::Pnml, "pnml", "Petri net (.pnml)"),
    (Format::Dot, "dot", "Graphviz (.dot)"),
    (Format::Latex, "tex", "LaTeX (.tex)"),
];

#[derive(PartialEq, Properties)]
pub struct Props {
    pub page: Page,
    /// Gives the reading of the text as it is this very moment.
    pub latest: Callback<(), Same<Preview>>,
    /// Gives what may be shared, which a lecturer's solution is no part of, and the query for the view.
    pub public: Callback<(), (Document, String)>,
    pub load: Callback<Document>,
    pub edit_exercise: Callback<Part>,
    pub has_exercise: bool,
    pub notify: Callback<String>,
}

#[component]
pub fn Toolbar(props: &Props) -> Html {
    let conversion = use_job(());
    let opened = use_shared(|| 0);
    let Props { page, public, load, edit_exercise, has_exercise, .. } = props;
    let themer = page.clone();
    let share = |label: &str, kind: &'static str| {
        let page = page.clone();
        let public = public.clone();
        button(
            label,
            Callback::from(move |_| {
                let (document, view) = public.emit(());
                page.share(kind, to_js(&document), &view);
            }),
        )
    };
    let heading = |title| text("strong", "menu-heading", title);
    let saving = |format| save_button(props, &conversion, format);
    let file = [
        vec![
            button("New", load.reform(|_| Document::of(gallery::TEMPLATE))),
            files::open_button(page, "Open file", "button"),
            heading("Save as"),
        ],
        FORMATS.iter().map(saving).collect(),
        vec![heading("Drafts"), html! { <Drafts page={page.clone()} {load} opened={*opened.read()} /> }],
    ];
    let sharing = vec![
        share("Copy link", "link"),
        share("Copy embed code", "embed"),
        heading("With a class"),
        button("Set a new exercise", load.reform(|_| Setting::starting(TEMPLATE))),
        styled_button("Edit this exercise", "", *has_exercise, edit_exercise.reform(|_| Part::Task)),
        button("Grade answers", edit_exercise.reform(|_| Part::Grade)),
    ];
    let onclick = Callback::from(move |_| themer.toggle_theme());
    let tools = vec![
        html! { <Examples {load} /> },
        menu("File", file.concat(), opened.on(|times, _| *times += 1)),
        menu("Share", sharing, Callback::noop()),
        help_link("Help", "button", "introduction"),
        html! { <button type="button" class="theme" aria-label="Light / dark" title="Light / dark" {onclick} /> },
    ];
    let brand = element("div", "brand", vec![text("h1", "", "Flockproof"), text("p", "", TAGLINE.trim())]);
    element("header", "", vec![brand, element("nav", "row", tools)])
}

/// Saving in the text's own format keeps it as it is, errors and all.
fn save_button(
    props: &Props,
    job: &Shared<Job<Built, ()>>,
    &(format, extension, label): &(Format, &'static str, &str),
) -> Html {
    let page = props.page.clone();
    let latest = props.latest.clone();
    let notify = props.notify.clone();
    let job = job.clone();
    let save = move |_| {
        let preview = latest.emit(());
        let name = preview.file_name(extension);
        if preview.format == format {
            return files::save(&page, &preview).into_iter().for_each(|note| notify.emit(note.into()));
        }
        let saver = page.clone();
        let notify = notify.clone();
        let done = job.clone();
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
