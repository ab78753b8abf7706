//! A proof as a document that pdflatex sets with amsmath and amsthm.

use super::{Paragraph, Proof};
use crate::report::markup::{Markup, Script};
use crate::syntax::latex::escaped;

const PREAMBLE: &str = r"% A proof that Flockproof found and checked.
\documentclass{article}
\usepackage[margin=2.5cm]{geometry}
\usepackage{amsmath,amsthm}
\newtheorem*{claim}{Claim}
\newtheorem{lemma}{Lemma}
\sloppy
\begin{document}
";

pub(super) fn document(title: &str, proof: &Proof) -> String {
    let mut text = String::from(PREAMBLE);
    if !title.is_empty() {
        text += &format!("\\section*{{{}}}\n\n", escaped(title));
    }
    text +=
        &format!("\\begin{{claim}}\\relax\n{}\n\\end{{claim}}\n\n{}\n\n", prose(&proof.claim), prose(&proof.outline));
    for lemma in &proof.lemmas {
        text += &format!("\\begin{{lemma}}\\relax\n{}\n\\end{{lemma}}\n", prose(&lemma.statement));
        text += &format!("\\begin{{proof}}\\leavevmode\n{}\\end{{proof}}\n\n", paragraphs(&lemma.reason));
    }
    text + &format!(
        "\\begin{{proof}}[Proof of the claim]\\leavevmode\n{}\\end{{proof}}\n\\end{{document}}\n",
        paragraphs(&proof.conclusion)
    )
}

fn paragraphs(all: &[Paragraph]) -> String {
    let block = |block: &[Paragraph]| match block[0].is_item {
        true => {
            let items: String = block.iter().map(|item| format!("\\item\\relax {}\n", prose(&item.parts))).collect();
            format!("\\begin{{itemize}}\n{items}\\end{{itemize}}\n")
        }
        false => block.iter().map(|it| prose(&it.parts) + "\n").collect(),
    };
    all.chunk_by(|one, next| one.is_item == next.is_item).map(block).collect()
}

fn prose(parts: &[Markup]) -> String {
    let part = |part: &Markup| match part {
        Markup::Words(words) => escaped(words),
        Markup::Strong(inner) => format!("\\textbf{{{}}}", prose(inner)),
        Markup::Lemma(number) => format!("Lemma~{number}"),
        Markup::Linked(.., inner) => prose(inner),
        _ => format!("\\({}\\)", formula(std::slice::from_ref(part))),
    };
    parts.iter().map(part).collect()
}

fn formula(parts: &[Markup]) -> String {
    let part = |part: &Markup| match part {
        Markup::Formula(inner) | Markup::Strong(inner) | Markup::Linked(.., inner) => formula(inner),
        Markup::Name(name) if name.len() == 1 && name.starts_with(|c: char| c.is_ascii_alphabetic()) => {
            format!("{name} ")
        }
        Markup::Name(text) | Markup::Words(text) => format!("\\textrm{{\\upshape {{}}{}}}", escaped(text)),
        Markup::Lemma(number) => number.to_string(),
        Markup::Number(number) => number.to_string(),
        Markup::Sign(',') => ",\\allowbreak ".into(),
        Markup::Sign(sign) if "+=<>()[]|/:".contains(*sign) => sign.to_string(),
        Markup::Sign(sign) => crate::syntax::latex::sign(*sign),
        Markup::Script(form, sides) => match (form, sides.each_ref().map(|side| formula(side))) {
            (Script::Limits, [_, below, above]) => format!("\\sum_{{{below}}}^{{{above}}} "),
            (Script::Power, [base, _, exponent]) => format!("{{{base}}}^{{{exponent}}}"),
            (_, [base, index, _]) => format!("{{{base}}}_{{{index}}}"),
        },
    };
    parts.iter().map(part).collect()
}
