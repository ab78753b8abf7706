//! The evidence behind a verdict.

use super::document::Subject;
use super::job::{Job, use_job};
use super::listing::Listing;
use super::manual::Start;
use super::player::Player;
use super::shared::{Same, Shared};
use super::stages::StageGraph;
use super::widgets::{button, element, hint, note, row, stack, text};
use crate::jobs::{Judged, Request};
use crate::report::Section;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    /// What was verified, which the editor may have moved on from.
    pub subject: Subject,
    pub verification: Same<Judged>,
    pub is_outdated: bool,
    pub simulate: Option<Callback<Start>>,
}

#[component]
pub fn Evidence(Props { subject: Subject { page, preview }, verification, is_outdated, simulate }: &Props) -> Html {
    let export: Shared<Job<String, ()>> = use_job(verification.clone());
    let failing = use_memo(verification.clone(), |it| it.told.counterexample.clone().map(Same::new));
    let (told, linked) = (&verification.told, preview.protocol.clone().filter(|_| !is_outdated));
    let mut parts = vec![hint(if *is_outdated { "This is about an earlier version of the protocol." } else { "" })];
    match ((*failing).clone(), preview.protocol.clone()) {
        (Some(failing), Some(protocol)) => {
            parts.push(html! { <Listing protocol={protocol.clone()} failing={failing.clone()} /> });
            parts.push(html! { <Player {protocol} {failing} simulate={simulate.clone().filter(|_| !is_outdated)} /> })
        }
        (Some(_), None) => {
            parts.push(hint("The protocol is too large to play the run here. The command line prints it."))
        }
        _ => {}
    }
    if !told.stages.is_empty() {
        parts.push(
            html! { <StageGraph page={page.clone()} verification={verification.clone()} protocol={linked.clone()} /> },
        );
    }
    let section = |(at, section): (usize, &Section)| {
        let title =
            if told.explanation.len() > 1 { format!("{}. {}", at + 1, section.title) } else { section.title.clone() };
        element(
            "div",
            "argument",
            [text("h3", "", &title)]
                .into_iter()
                .chain(section.notes.iter().map(|it| note(linked.as_deref(), it)))
                .collect(),
        )
    };
    parts.extend(told.explanation.iter().enumerate().map(section));
    if told.certificate.is_some() {
        let (saver, proved, name) = (page.clone(), verification.clone(), preview.file_name("certificate.json"));
        let save =
            Callback::from(move |_| saver.download(&name, proved.told.certificate.as_deref().unwrap_or_default()));
        let (saver, done, name) = (page.clone(), export.clone(), preview.file_name("smt2"));
        let ended =
            Callback::from(move |()| done.read().value().into_iter().for_each(|script| saver.download(&name, script)));
        let (job, page, preview, proved) = (export.clone(), page.clone(), preview.clone(), verification.clone());
        let start = Callback::from(move |_| {
            let request =
                Request { certificate: proved.told.certificate.clone().unwrap_or_default(), ..preview.request.clone() };
            job.start_then(&page, "smtLib", &request, 0.0, ended.clone());
        });
        parts.extend([
            row(vec![button("Download certificate", save), button("Download SMT-LIB", start)]),
            export.read().failure(),
        ]);
    }
    stack(parts)
}
