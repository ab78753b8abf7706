//! A proof, set as a paper would have it.

use super::typeset::Typesetter;
use crate::model::Protocol;
use crate::report::{Lemma, Paragraph, Proof};
use crate::ui::prose::glossary_terms;
use crate::ui::widgets::{element, plain, text, with_attributes};
use yew::prelude::*;

/// `extra` gives what follows the lemma with a number.
pub fn paper(proof: &Proof, protocol: Option<&Protocol>, extra: &dyn Fn(usize, &Lemma) -> Html) -> Html {
    let setter = Typesetter { protocol, terms: &glossary_terms().into() };
    // A term leads to the glossary where a lemma first needs it.
    let unlinked = Typesetter { protocol, terms: &Default::default() };
    let headed = |class, heading: &str, parts: Vec<Html>| {
        element("p", class, [vec![text("strong", "", heading), plain(" ")], parts].concat())
    };
    let lemma = |(number, lemma): (usize, &Lemma)| {
        let statement = headed("statement", &format!("Lemma {number}."), setter.prose(&lemma.statement));
        let reason = element("div", "reason", [paragraphs(setter, &lemma.reason), vec![extra(number, lemma)]].concat());
        with_attributes("section", &[("class", "lemma"), ("data-link", &format!("m{number}"))], vec![statement, reason])
    };

    let mut parts = vec![
        headed("statement", "Claim.", unlinked.prose(&proof.claim)),
        element("p", "in-short", unlinked.prose(&proof.outline)),
    ];
    parts.extend((1..).zip(&proof.lemmas).map(lemma));
    parts.push(element(
        "section",
        "conclusion",
        [vec![text("strong", "", "Conclusion.")], paragraphs(setter, &proof.conclusion)].concat(),
    ));
    with_attributes("article", &[("class", "paper"), ("aria-label", "Proof")], parts)
}

fn paragraphs(setter: Typesetter, all: &[Paragraph]) -> Vec<Html> {
    let block = |block: &[Paragraph]| match block[0].is_item {
        true => element("ul", "", block.iter().map(|item| element("li", "", setter.prose(&item.parts))).collect()),
        false => {
            element("p", "", block.iter().flat_map(|it| [setter.prose(&it.parts), vec![plain(" ")]].concat()).collect())
        }
    };
    all.chunk_by(|one, next| one.is_item == next.is_item).map(block).collect()
}
