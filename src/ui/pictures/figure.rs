//! A picture with its caption and its buttons.

use crate::ui::page::Page;
use crate::ui::widgets::{element, styled_button, text, with_attributes};
use yew::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Frame {
    /// The picture starts whole, and can be zoomed and moved.
    Zoomable,
    /// The picture keeps its size, and scrolls.
    Fixed,
}

pub fn figure(page: &Page, name: &'static str, frame: Frame, caption: &str, picture: Html) -> Html {
    let action = |action: &'static str| {
        let page = page.clone();
        Callback::from(move |event: MouseEvent| page.act_on_figure(action, name, event.target().into()))
    };
    let sign = |sign: &'static str, label: &'static str, name| {
        html! { <button type="button" class="small" aria-label={label} title={label} onclick={action(name)}>{ sign }</button> }
    };
    let mut buttons = Vec::new();
    if frame == Frame::Zoomable {
        buttons.extend([
            sign("+", "Zoom in", "in"),
            sign("−", "Zoom out", "out"),
            styled_button("Fit", "small", true, action("fit")),
        ]);
    }
    buttons.push(styled_button("Full screen", "small", true, action("full")));
    buttons.push(styled_button("Download SVG", "small", true, action("save")));

    let class = if frame == Frame::Zoomable { "frame zoomable" } else { "frame" };
    let attributes = [("class", class), ("tabindex", "0"), ("role", "group"), ("aria-label", name)];
    let frame = with_attributes("div", &attributes, vec![element("div", "canvas", vec![picture])]);
    let caption = element("figcaption", "", vec![text("span", "", caption), element("div", "row", buttons)]);
    element("figure", "", vec![frame, caption])
}
