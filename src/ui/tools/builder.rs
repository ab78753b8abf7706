//! Builds a protocol from a predicate, or from the current protocol and another.

use crate::jobs::{Built, Operator, Request};
use crate::syntax::counted;
use crate::ui::document::{Document, Subject};
use crate::ui::job::{Job, use_job};
use crate::ui::shared::{Shared, use_shared};
use crate::ui::widgets::{element, field, hint, row, stack, styled_button, text};
use gloo::timers::callback::Timeout;
use web_sys::HtmlTextAreaElement;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub subject: Subject,
    pub load: Callback<Document>,
}

/// Keeps the size of what a request would build up to date, and shows it.
#[hook]
fn use_size(subject: &Subject, job: &'static str, request: Option<Request>) -> (bool, Html) {
    let sizing: Shared<Job<Built, ()>> = use_job(request.clone());
    let (starter, page) = (sizing.clone(), subject.page.clone());
    use_effect_with(request, move |request| {
        let timer = request.clone().map(|request| {
            Timeout::new(250, move || starter.start(&page, job, &Request { size_only: true, ..request }))
        });
        move || drop(timer)
    });
    let sizing = sizing.read();
    let size = |built: &Built| {
        format!(
            "At most {} and {}.",
            counted(built.size.states as u64, "state"),
            counted(built.size.rules as u64, "rule")
        )
    };
    (sizing.value().is_some(), sizing.value().map_or(sizing.failure(), |built| hint(&size(built))))
}

#[component]
pub fn Builder(Props { subject, load }: &Props) -> Html {
    let (predicate, other) = (use_shared(|| "x > y || x %=_2 1".to_string()), use_shared(String::new));
    let job: Shared<Job<Built, ()>> = use_job(());
    let from_predicate = Request { source: predicate.read().clone(), ..Request::default() };
    let combined = |operator| Request { operator, other: other.read().clone(), ..subject.preview.request.clone() };
    let (can_synthesize, synthesis_size) = use_size(subject, "synthesize", Some(from_predicate.clone()));
    let (can_combine, product_size) =
        use_size(subject, "combine", (!other.read().trim().is_empty()).then(|| combined(Operator::And)));
    let build = |label: &str, is_usable: bool, name: &'static str, request: Request| {
        let (job, done, page, load) = (job.clone(), job.clone(), subject.page.clone(), load.clone());
        let ended = Callback::from(move |()| {
            let text = done.read().value().map(|built| built.text.clone());
            text.into_iter().for_each(|text| load.emit(Document::of(text)));
        });
        styled_button(
            label,
            "",
            is_usable,
            Callback::from(move |_| job.start_then(&page, name, &request, 0.0, ended.clone())),
        )
    };
    let oninput =
        other.on(|other, event: InputEvent| *other = event.target_unchecked_into::<HtmlTextAreaElement>().value());
    let second = html! { <textarea rows="6" spellcheck="false" value={other.read().clone()} {oninput} /> };
    let current = subject.preview.document.text.clone();
    stack(vec![
        text("h3", "", "From a predicate"),
        hint(
            "Any Boolean combination of linear comparisons and congruences. The result replaces the editor's text, which you can undo.",
        ),
        row(vec![
            field("Predicate", "wide", &from_predicate.source, predicate.on(|predicate, typed| *predicate = typed)),
            build("Synthesize", can_synthesize, "synthesize", from_predicate.clone()),
        ]),
        synthesis_size,
        text("h3", "", "From your protocols"),
        element(
            "label",
            "wide",
            vec![text("span", "", "A second protocol, with the same inputs as the one in the editor"), second],
        ),
        product_size,
        row(vec![
            build("Both (and)", can_combine, "combine", combined(Operator::And)),
            build("Either (or)", can_combine, "combine", combined(Operator::Or)),
            build("Negate the first (not)", true, "combine", combined(Operator::Not)),
            styled_button(
                "Copy the editor's text here",
                "small",
                true,
                other.on(move |other, _| other.clone_from(&current)),
            ),
            job.stop_button(),
        ]),
        job.read().failure(),
    ])
}
