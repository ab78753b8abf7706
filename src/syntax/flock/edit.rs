//! Changes a `.flock` text in place, keeping its layout and comments.

use super::statement::{self, Claim, Statement};
use crate::syntax::draft::Draft;
use crate::syntax::text::decode::tidy;
use crate::syntax::text::lexer::Words;

/// Replaces the predicate, or adds one after the last declaration.
pub fn with_predicate(text: &str, predicate: &str) -> String {
    let text = tidy(text);
    let statements = statement::parse(&text, &mut Words::default(), &mut Draft::new(&text));
    let stated = statements.iter().find(|entry| matches!(entry.1, Statement::Claim(Claim::Predicate, _)));
    if let Some((span, _)) = stated {
        return format!("{}predicate {predicate}{}", &text[..span.start as usize], &text[span.end as usize..]);
    }
    let declaration = statements.iter().rfind(|entry| matches!(entry.1, Statement::Inputs(_) | Statement::Outputs(..)));
    let after = declaration.map_or(text.len(), |(span, _)| span.end as usize);
    let (head, tail) = text.split_at(text[after..].find('\n').map_or(text.len(), |end| after + end));
    format!("{head}\npredicate {predicate}{tail}")
}
