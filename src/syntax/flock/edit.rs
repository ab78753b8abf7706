//! Changes a `.flock` text in place, keeping its layout and comments.

use super::outline::Outline;
use super::statement::{Claim, Heading};
use crate::syntax::draft::Draft;
use crate::syntax::text::decode::tidy;
use crate::syntax::text::lexer::Words;

/// Replaces the predicate, or adds one after the last declaration.
pub fn with_predicate(text: &str, predicate: &str) -> String {
    let text = tidy(text);
    let outline = Outline::of(&text, &mut Words::default(), &mut Draft::new(&text));
    if let Some(span) = outline.first(Heading::Claim(Claim::Predicate)) {
        return format!("{}predicate {predicate}{}", &text[..span.start as usize], &text[span.end as usize..]);
    }
    let declaration = outline.entries.iter().rfind(|entry| matches!(entry.0, Heading::Inputs | Heading::Outputs));
    let after = declaration.map_or(text.len(), |(_, span)| span.end as usize);
    let (head, tail) = text.split_at(text[after..].find('\n').map_or(text.len(), |end| after + end));
    format!("{head}\npredicate {predicate}{tail}")
}
