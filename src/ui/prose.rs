//! Messages as markup: names between backticks are set as code, and terms link to the glossary.

use super::widgets::{clipped, plain, text, with_attributes};
use yew::prelude::*;

/// Each of its second-level headings is a term.
const GLOSSARY: &str = include_str!("../../docs/learn/glossary.md");

/// A link into the manual, which `www/help.js` opens. `place` is a page's name, and may go on with `.` and an anchor.
pub fn help_link(label: &str, class: &str, place: &str) -> Html {
    with_attributes("a", &[("href", &format!("#help={place}")), ("class", class)], vec![plain(label)])
}

/// The pieces of a message, each with whether it is code. A name may itself hold a backtick, and then none is.
pub fn pieces(message: &str) -> Vec<(&str, bool)> {
    match message.matches('`').count() % 2 {
        0 => message.split('`').zip([false, true].into_iter().cycle()).collect(),
        _ => vec![(message, false)],
    }
}

pub fn coded(message: &str) -> Vec<Html> {
    pieces(message)
        .into_iter()
        .map(|(piece, is_code)| if is_code { text("code", "", piece) } else { plain(piece) })
        .collect()
}

/// Like [`coded`], with a link on the first use of each term, and code clipped to `most` characters.
pub fn explained(message: &str, most: usize) -> Vec<Html> {
    let mut terms = glossary_terms();
    let part = |(piece, is_code)| {
        if is_code { vec![text("code", "", &clipped(piece, most))] } else { with_terms(piece, &mut terms) }
    };
    pieces(message).into_iter().flat_map(part).collect()
}

pub fn glossary_terms() -> Vec<String> {
    GLOSSARY.lines().filter_map(|line| line.strip_prefix("## ")).map(str::to_lowercase).collect()
}

/// Links each of the terms that the words use, and takes it off the list.
pub fn with_terms(mut words: &str, terms: &mut Vec<String>) -> Vec<Html> {
    let mut parts = Vec::new();
    while let Some((start, end, at)) = first_term(words, terms) {
        let place = format!("glossary.{}", terms.swap_remove(at).replace(' ', "-"));
        parts.extend([plain(&words[..start]), help_link(&words[start..end], "term", &place)]);
        words = &words[end..];
    }
    parts.push(plain(words));
    parts
}

/// Where the first of the terms stands as a word, perhaps in the plural, and which term it is.
fn first_term(text: &str, terms: &[String]) -> Option<(usize, usize, usize)> {
    let text = text.to_ascii_lowercase();
    let found = |(at, term): (usize, &String)| {
        text.match_indices(term).find_map(|(start, _)| {
            let end = start + term.len() + usize::from(text[start + term.len()..].starts_with('s'));
            let is_word =
                !text[..start].ends_with(char::is_alphanumeric) && !text[end..].starts_with(char::is_alphanumeric);
            is_word.then_some((start, end, at))
        })
    };
    terms.iter().enumerate().filter_map(found).min_by_key(|&(start, end, _)| (start, std::cmp::Reverse(end)))
}
