//! Prose with formulas, as HTML and MathML.

use crate::model::Protocol;
use crate::report::markup::is_infix;
use crate::report::{Markup, Script};
use crate::ui::prose::with_terms;
use crate::ui::widgets::{element, link, plain, text, with_attributes};
use std::cell::RefCell;
use yew::prelude::*;

/// Signs that stand tight against what they enclose or precede.
const TIGHT: &str = "()[]{}|#¬…";

/// Without a protocol, nothing is linked to its states and rules.
#[derive(Clone, Copy)]
pub struct Typesetter<'a> {
    pub protocol: Option<&'a Protocol>,
    /// Those of the glossary that have not yet been used, and so get a link.
    pub terms: &'a RefCell<Vec<String>>,
}

impl Typesetter<'_> {
    pub fn prose(self, parts: &[Markup]) -> Vec<Html> {
        let part = |part: &Markup| match part {
            Markup::Words(words) => with_terms(words, &mut self.terms.borrow_mut()).into_iter().collect(),
            Markup::Strong(inner) => element("strong", "", self.prose(inner)),
            Markup::Lemma(number) => {
                let attributes = [("class", "citation"), ("data-link", &*format!("m{number}"))];
                with_attributes("span", &attributes, vec![plain(&format!("Lemma\u{a0}{number}"))])
            }
            Markup::Linked(.., inner) => with_attributes("span", &[("data-link", &self.link(part))], self.prose(inner)),
            Markup::Formula(inner) => self.breakable(inner),
            _ => self.breakable(std::slice::from_ref(part)),
        };
        parts.iter().map(part).collect()
    }

    fn link(self, part: &Markup) -> String {
        match (part, self.protocol) {
            (Markup::Linked(states, rules, _), Some(_)) => link(self.protocol, states, rules),
            _ => String::new(),
        }
    }

    /// Browsers do not break a line within `<math>`, so a formula is cut after each comma and each sign between two terms.
    fn breakable(self, parts: &[Markup]) -> Html {
        let mut pieces = vec![Vec::new()];
        for at in 0..parts.len() {
            pieces.last_mut().into_iter().for_each(|piece| piece.push(self.node(parts, at)));
            pieces.extend((is_infix(parts, at) || parts[at] == Markup::Sign(',')).then(Vec::new));
        }
        element("span", "formula", pieces.into_iter().map(|piece| element("math", "", piece)).collect())
    }

    fn row(self, parts: &[Markup]) -> Vec<Html> {
        (0..parts.len()).map(|at| self.node(parts, at)).collect()
    }

    fn node(self, parts: &[Markup], at: usize) -> Html {
        let sign = |sign: char, form: &str, space: &str| {
            let attributes = [("form", form), ("stretchy", "false"), ("lspace", space), ("rspace", space)];
            with_attributes("mo", &attributes, vec![plain(&sign.to_string())])
        };
        match &parts[at] {
            Markup::Name(name) => text("mi", "", name),
            Markup::Number(number) => text("mn", "", &number.to_string().replace('-', "−")),
            Markup::Sign(infix) if is_infix(parts, at) => sign(*infix, "infix", ""),
            Markup::Sign(',') => sign(',', "infix", ""),
            Markup::Sign(tight) if TIGHT.contains(*tight) || *tight == '−' => sign(*tight, "", "0"),
            Markup::Sign(other) => sign(*other, "", "0.1em"),
            // Spaces at the ends of a token do not count.
            Markup::Words(words) => text("mtext", "", &words.replace(' ', "\u{a0}")),
            part @ Markup::Linked(.., inner) => {
                with_attributes("mrow", &[("data-link", &self.link(part))], self.row(inner))
            }
            Markup::Formula(inner) | Markup::Strong(inner) => element("mrow", "", self.row(inner)),
            Markup::Script(form, sides) => {
                let tag = match (form, sides[2].is_empty()) {
                    (Script::Power, _) => "msup",
                    (_, true) => "msub",
                    (_, false) => "msubsup",
                };
                element(
                    tag,
                    "",
                    sides
                        .iter()
                        .filter(|side| !side.is_empty())
                        .map(|side| element("mrow", "", self.row(side)))
                        .collect(),
                )
            }
            Markup::Lemma(number) => text("mn", "", &number.to_string()),
        }
    }
}
