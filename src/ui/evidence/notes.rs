//! The remarks of a proof. Long ones are clipped, and can be expanded.

use crate::model::Protocol;
use crate::report::Note;
use crate::syntax::grouped;
use crate::ui::prose::{explained, pieces};
use crate::ui::shared::use_shared;
use crate::ui::widgets::{clipped, element, link, styled_button, text, with_attributes};
use yew::prelude::*;

const SHOWN_LINES: usize = 8;
const SHOWN_CHARACTERS: usize = 160;

fn link_of(protocol: Option<&Protocol>, note: &Note) -> String {
    protocol.map_or(String::new(), |_| link(protocol, &note.states, &note.rules))
}

/// Without a protocol, the note is linked to nothing.
pub fn note(protocol: Option<&Protocol>, note: &Note) -> Html {
    html! { <Remark note={note.clone()} link={link_of(protocol, note)} /> }
}

#[derive(PartialEq, Properties)]
struct Props {
    note: Note,
    link: String,
}

#[component]
fn Remark(Props { note, link }: &Props) -> Html {
    let is_open = use_shared(|| false);
    let (lines, characters) = if *is_open.read() { (usize::MAX, usize::MAX) } else { (SHOWN_LINES, SHOWN_CHARACTERS) };
    let code = pieces(&note.text).into_iter().filter(|piece| piece.1).map(|piece| piece.0);
    let is_clipped = code.chain(note.lines.iter().map(String::as_str)).any(|it| it.chars().count() > SHOWN_CHARACTERS);
    let label = match note.lines.len().saturating_sub(SHOWN_LINES) {
        _ if *is_open.read() => Some("Show less".into()),
        0 => is_clipped.then(|| "Show in full".into()),
        more => Some(format!("… and {} more", grouped(more))),
    };

    let mut shown: Vec<_> =
        note.lines.iter().take(lines).map(|line| text("code", "", &clipped(line, characters))).collect();
    shown.extend(
        label.map(|label: String| styled_button(&label, "small more", true, is_open.on(|is_open, _| *is_open ^= true))),
    );
    let attributes = [("class", "note"), ("data-link", link), ("tabindex", if link.is_empty() { "" } else { "0" })];
    with_attributes(
        "div",
        &attributes,
        vec![element("p", "", explained(&note.text, characters)), element("div", "lines", shown)],
    )
}
