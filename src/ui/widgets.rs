//! Small stateless pieces of markup.

use super::prose::coded;
use crate::model::{Protocol, RuleId, State};
use wasm_bindgen::JsCast;
use web_sys::{HtmlElement, HtmlInputElement};
use yew::prelude::*;
use yew::virtual_dom::{VList, VTag};

/// An element with a class.
pub fn element(tag: &'static str, class: &'static str, children: Vec<Html>) -> Html {
    with_attributes(tag, &[("class", class)], children)
}

/// Attributes with an empty value are left out.
pub fn with_attributes(tag: &'static str, attributes: &[(&'static str, &str)], children: Vec<Html>) -> Html {
    let mut node = VTag::new(tag);
    attributes
        .iter()
        .filter(|entry| !entry.1.is_empty())
        .for_each(|&(name, value)| node.add_attribute(name, value.to_owned()));
    // Yew matches children without keys from the end. A list that grows would then rebuild its first fields and live
    // regions, and lose the focus with them.
    let is_list = children.len() > 1;
    let keyed = |(at, child): (usize, Html)| {
        if is_list { VList::with_children(vec![child], Some(at.into())).into() } else { child }
    };
    node.add_children(children.into_iter().enumerate().map(keyed));
    node.into()
}

pub fn plain(text: &str) -> Html {
    Html::from(text.to_owned())
}

pub fn text(tag: &'static str, class: &'static str, text: &str) -> Html {
    element(tag, class, vec![plain(text)])
}

pub fn aside(message: &str) -> Html {
    element("p", "aside", coded(message))
}

pub fn alert(message: &str) -> Html {
    with_attributes("p", &[("class", "alert"), ("role", "alert")], coded(message))
}

pub fn row(children: Vec<Html>) -> Html {
    element("div", "row", children)
}

pub fn stack(children: Vec<Html>) -> Html {
    element("div", "stack", children)
}

/// A button that cannot be used keeps its place in the tab order, so that the focus is not lost when it turns so.
pub fn styled_button(label: &str, class: &'static str, is_usable: bool, onclick: Callback<MouseEvent>) -> Html {
    let onclick = if is_usable { onclick } else { Callback::noop() };
    html! { <button type="button" {class} aria-disabled={(!is_usable).then_some("true")} {onclick}>{ plain(label) }</button> }
}

pub fn button(label: &str, onclick: Callback<MouseEvent>) -> Html {
    styled_button(label, "", true, onclick)
}

pub fn primary(label: &str, onclick: Callback<MouseEvent>) -> Html {
    styled_button(label, "primary", true, onclick)
}

pub fn field(label: &str, class: &'static str, value: &str, changed: Callback<String>) -> Html {
    let oninput = changed.reform(|event: InputEvent| event.target_unchecked_into::<HtmlInputElement>().value());
    let input = html! { <input type="text" spellcheck="false" autocomplete="off" autocapitalize="off" value={value.to_owned()} {oninput} /> };
    element("label", class, vec![text("span", "", label), input])
}

pub fn checkbox(label: &str, checked: bool, changed: Callback<bool>) -> Html {
    let onchange = changed.reform(|event: Event| event.target_unchecked_into::<HtmlInputElement>().checked());
    element("label", "check", vec![html! { <input type="checkbox" {checked} {onchange} /> }, plain(label)])
}

/// A handler that passes on what `read` makes of an event, if anything.
pub fn when_some<E: 'static, T: 'static>(target: &Callback<T>, read: impl Fn(E) -> Option<T> + 'static) -> Callback<E> {
    let target = target.clone();
    Callback::from(move |event| read(event).into_iter().for_each(|value| target.emit(value)))
}

/// Reads a field that holds a whole number, such as `1000` or `1e3`.
pub fn whole_number(label: &str, value: &str) -> Result<u64, String> {
    crate::syntax::read_count(value.trim())
        .filter(|&number| number < 1 << 53)
        .ok_or_else(|| format!("{label} must be a whole number below 2^53."))
}

/// A list that opens below its button.
pub fn menu(label: &str, items: Vec<Html>, ontoggle: Callback<Event>) -> Html {
    html! { <details class="menu" {ontoggle}>{ text("summary", "", label) }{ element("div", "menu-items", items) }</details> }
}

pub fn fold(title: &str, content: Vec<Html>) -> Html {
    element("details", "fold", vec![text("summary", "", title), stack(content)])
}

/// Arrow keys move between the tabs. Each is given by its name and its label.
pub fn tabs(
    label: &'static str,
    all: &[(&'static str, &'static str)],
    current: &str,
    choose: &Callback<&'static str>,
) -> Html {
    let onkeydown = Callback::from(|event: KeyboardEvent| {
        let tab: HtmlElement = event.target_unchecked_into();
        let neighbour = match event.key().as_str() {
            "ArrowRight" => tab.next_element_sibling().or_else(|| tab.parent_element()?.first_element_child()),
            "ArrowLeft" => tab.previous_element_sibling().or_else(|| tab.parent_element()?.last_element_child()),
            _ => None,
        };
        if let Some(neighbour) = neighbour.map(JsCast::unchecked_into::<HtmlElement>) {
            let _ = neighbour.focus();
            neighbour.click();
        }
    });
    let tab = |&(name, label): &(&'static str, &'static str)| {
        let (selected, tabindex) = if name == current { ("true", "0") } else { ("false", "-1") };
        html! { <button type="button" role="tab" aria-selected={selected} {tabindex} onclick={choose.reform(move |_| name)}>{ label }</button> }
    };
    html! { <div class="tabs" role="tablist" aria-label={label} {onkeydown}>{ for all.iter().map(tab) }</div> }
}

pub fn data_table(label: &'static str, head: &[&str], rows: Vec<Html>) -> Html {
    let head = element("thead", "", vec![element("tr", "", head.iter().map(|cell| text("th", "", cell)).collect())]);
    let table = element("table", "", vec![head, element("tbody", "", rows)]);
    with_attributes(
        "div",
        &[("class", "scroll"), ("tabindex", "0"), ("role", "group"), ("aria-label", label)],
        vec![table],
    )
}

/// The value of `data-link`. Pointing at such an element lights up all others that share a state, a rule or a line.
pub fn link(protocol: Option<&Protocol>, states: &[State], rules: &[RuleId]) -> String {
    let line = |id: &RuleId| protocol.and_then(|protocol| protocol.rules.get(id.index())).map_or(0, |rule| rule.line);
    let tokens = states
        .iter()
        .map(|state| format!("s{}", state.0))
        .chain(rules.iter().map(|id| format!("r{} l{}", id.0, line(id))));
    tokens.collect::<Vec<_>>().join(" ")
}

/// Three significant digits or so, without an exponent where that can be helped.
pub fn short(value: f64) -> String {
    match value.abs() {
        size if size >= 1e12 => format!("{value:.1e}"),
        size if size >= 1e9 => format!("{}G", short(value / 1e9)),
        size if size >= 1e6 => format!("{}M", short(value / 1e6)),
        size if size >= 1e4 => format!("{}k", short(value / 1e3)),
        size if size >= 100.0 => format!("{}", value.round()),
        size if size >= 1.0 => format!("{}", (value * 100.0).round() / 100.0),
        _ => format!("{}", (value * 1e4).round() / 1e4),
    }
}

pub fn clipped(name: &str, most: usize) -> String {
    if name.chars().nth(most).is_some() { name.chars().take(most - 1).chain(['…']).collect() } else { name.into() }
}
