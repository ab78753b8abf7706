//! The examples as cards, in a dialog.

use super::{Example, GALLERY};
use crate::ui::document::{Document, Preview};
use crate::ui::flock::thumbnail::thumbnail;
use crate::ui::shared::use_shared;
use crate::ui::widgets::{aside, button, element, text};
use gloo::timers::callback::Timeout;
use web_sys::{Element, HtmlDialogElement};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub load: Callback<Document>,
}

#[component]
pub fn Examples(Props { load }: &Props) -> Html {
    let node = use_node_ref();
    let was_opened = use_shared(|| false);
    // The pictures are real runs, made one by one so that the page stays responsive.
    let pictures = use_shared(Vec::<Html>::new);
    let painter = pictures.clone();
    use_effect_with((*was_opened.read(), pictures.read().len()), move |&(was_opened, done)| {
        let next = GALLERY.iter().flat_map(|group| group.1).nth(done).filter(|_| was_opened);
        let paint = |example: &Example| thumbnail(&Preview::new(&Document::of(example.text))).unwrap_or_default();
        let timer =
            next.map(|example| Timeout::new(0, move || painter.update(|pictures| pictures.push(paint(example)))));
        move || drop(timer)
    });

    let dialog = node.clone();
    let open = was_opened.on(move |was_opened, _| {
        *was_opened = dialog.cast::<HtmlDialogElement>().is_some_and(|it| it.show_modal().is_ok())
    });
    let dialog = node.clone();
    let close = Callback::from(move |()| dialog.cast::<HtmlDialogElement>().iter().for_each(HtmlDialogElement::close));
    let mut pictures = pictures.read().clone().into_iter();
    let mut card = |example: &'static Example| {
        let load = load.clone();
        let onclick = close.reform(move |_| load.emit(Document::of(example.text)));
        html! {
            <button type="button" class="example" data-example={example.name} {onclick}>
                { element("span", "thumbnail", Vec::from_iter(pictures.next())) }
                { text("strong", "", example.title()) }
                { text("span", "aside", example.sentence) }
            </button>
        }
    };
    let group = |(title, examples): &(&str, &'static [Example])| {
        element(
            "section",
            "stack",
            vec![text("h3", "", title), element("div", "examples", examples.iter().map(&mut card).collect())],
        )
    };
    let groups: Vec<_> = GALLERY.iter().filter(|_| *was_opened.read()).map(group).collect();

    let heading = element("div", "heading", vec![text("h2", "", "Examples"), button("Close", close.reform(drop))]);
    let key =
        aside("Each picture is a run: a row is an agent, and time goes from left to right. ● says true, ■ false.");
    let on_backdrop = Callback::from(move |event: MouseEvent| {
        if event.target_unchecked_into::<Element>().tag_name() == "DIALOG" {
            close.emit(());
        }
    });
    let content = element("div", "stack", [vec![heading, key], groups].concat());
    html! { <>{ button("Examples", open) }<dialog class="gallery" aria-label="Examples" ref={node} onclick={on_backdrop}>{ content }</dialog></> }
}
