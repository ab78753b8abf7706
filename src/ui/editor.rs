//! The text editor, and what it is told of the text.

use super::document::{Preview, Subject};
use super::page::{CodeEditor, Listener, Page};
use super::pictures::palette::color;
use super::prose::coded;
use super::widgets::{aside, element, styled_button, text};
use crate::api::to_js;
use crate::syntax::Diagnostic;
use crate::syntax::mends::Mend;
use serde::Serialize;
use std::rc::Rc;
use wasm_bindgen::closure::Closure;
use yew::prelude::*;

/// `www/editor/editor.js` has the same type.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Annotations<'a> {
    text: &'a str,
    diagnostics: &'a [Diagnostic],
    mends: &'a [Mend],
    states: Vec<StateNote<'a>>,
    params: Vec<(&'a str, i64)>,
    /// Whether the page shows the text's description above it.
    is_described: bool,
}

#[derive(Serialize)]
struct StateNote<'a> {
    name: &'a str,
    color: Option<String>,
    /// Those of the rules that have it.
    lines: Vec<u32>,
}

impl<'a> Annotations<'a> {
    fn of(preview: &'a Preview) -> Self {
        let note = |name: &'a String| StateNote { name, color: None, lines: Vec::new() };
        let mut states: Vec<_> = preview.completions.iter().map(note).collect();
        if let Some(protocol) = &preview.protocol {
            states
                .iter_mut()
                .zip(protocol.state_ids())
                .for_each(|(note, state)| note.color = Some(color(protocol, state)));
            for rule in &protocol.rules {
                for state in rule.left.iter().chain(&rule.right) {
                    let lines = states.get_mut(state.index()).map(|note| &mut note.lines);
                    lines
                        .filter(|lines| lines.last() != Some(&rule.line))
                        .into_iter()
                        .for_each(|lines| lines.push(rule.line));
                }
            }
        }
        Self {
            text: &preview.document.text,
            diagnostics: &preview.diagnostics,
            mends: &preview.mends,
            states,
            params: preview.params.iter().map(|param| (&*param.name, param.value)).collect(),
            is_described: preview.protocol.as_ref().is_some_and(|protocol| !protocol.description.is_empty()),
        }
    }
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub subject: Subject,
    /// The text last loaded from outside the editor. A new allocation is a new load, even of equal text.
    pub loaded: super::shared::Same<String>,
    pub readonly: bool,
    pub edited: Callback<String>,
    pub verify: Callback<()>,
}

#[component]
pub fn Editor(props: &Props) -> Html {
    let parent = use_node_ref();
    let editor = use_mut_ref(|| None::<Rc<CodeEditor>>);
    let page = props.subject.page.clone();
    let text = props.loaded.clone();
    let readonly = props.readonly;
    let edited = props.edited.clone();
    let verify = props.verify.clone();
    let place = parent.clone();
    let slot = editor.clone();
    use_effect_with((), move |()| {
        let listener: Listener =
            Closure::new(move |kind: String, value: wasm_bindgen::JsValue| match value.as_string() {
                Some(text) if kind == "change" => edited.emit(text),
                _ => verify.emit(()),
            });
        let created = place.cast().map(|parent| Rc::new(page.create_editor(&parent, &text, readonly, &listener)));
        slot.borrow_mut().clone_from(&created);
        move || {
            created.iter().for_each(|editor| editor.destroy());
            drop(listener);
        }
    });
    let slot = editor.clone();
    use_effect_with(props.loaded.clone(), move |text| slot.borrow().iter().for_each(|editor| editor.set_text(text)));
    use_effect_with(props.subject.preview.clone(), move |preview| {
        editor.borrow().iter().for_each(|editor| editor.annotate(to_js(&Annotations::of(preview))));
    });
    html! { <div class="editor" ref={parent} /> }
}

pub fn go_to(page: &Page, &Diagnostic { line, column, .. }: &Diagnostic, label: &str) -> Html {
    let page = page.clone();
    styled_button(label, "link", true, Callback::from(move |_| page.show_line(line, column)))
}

/// Those that the editor cannot show at their line.
pub fn problems(Subject { preview, .. }: &Subject, has_editor: bool) -> Html {
    if preview.is_too_large {
        return aside(
            "This protocol is too large to check as you type, or to draw. It is read in full when you verify it.",
        );
    }
    let item = |diagnostic: &Diagnostic| {
        let Diagnostic { line, column, .. } = diagnostic;
        let (class, kind) = if diagnostic.is_error() { ("error", "Error") } else { ("warning", "Warning") };
        let place = match &diagnostic.within {
            Some(within) => format!("{kind} in the {within}, line {line}"),
            None => format!("{kind}, line {line}, column {column}"),
        };
        element("li", class, [vec![text("strong", "", &place)], coded(&format!(" {}", diagnostic.message))].concat())
    };
    element(
        "ul",
        "problems",
        preview.diagnostics.iter().filter(|it| it.within.is_some() || !has_editor).map(item).collect(),
    )
}
