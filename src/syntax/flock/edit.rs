//! Changes a `.flock` text in place, keeping its layout and comments.

use super::outline::Outline;
use super::statement::{Claim, Heading};
use crate::model::{Chances, Protocol, Rule};
use crate::syntax::draft::Draft;
use crate::syntax::text::decode::tidy;
use crate::syntax::text::lexer::Words;
use crate::syntax::{Options, print, read};
use std::ops::Range;

/// Finding the statement that makes a rule reads the text once for each.
const MOST_STATEMENTS: usize = 500;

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

/// Changes rules and outputs. The caller reads the result back, since a loop or a definition can give a name another meaning.
pub(crate) struct TextEditor<'a> {
    text: String,
    options: &'a Options,
    protocol: &'a Protocol,
    chances: &'a Chances,
}

impl<'a> TextEditor<'a> {
    /// The protocol and the chances are what the text reads as, with the options.
    pub fn new(text: &str, options: &'a Options, protocol: &'a Protocol, chances: &'a Chances) -> Self {
        Self { text: tidy(text).into(), options, protocol, chances }
    }

    pub fn finish(self) -> String {
        self.text
    }

    fn statements(&self, heading: Heading) -> Vec<Range<usize>> {
        let outline = Outline::of(&self.text, &mut Words::default(), &mut Draft::new(&self.text));
        let spans = outline.entries.iter().filter(|entry| entry.0 == heading).map(|entry| entry.1);
        spans.map(|span| span.start as usize..span.end as usize).collect()
    }

    /// A statement that is replaced by nothing takes its line with it, if that is then empty.
    fn replace(&mut self, Range { start, end }: Range<usize>, new: &str) {
        let before = self.text[..start].trim_end_matches(' ');
        let after = self.text[end..].trim_start_matches(' ');
        match after.strip_prefix('\n').filter(|_| new.is_empty() && before.ends_with('\n')) {
            Some(after) => self.text = [before, after].concat(),
            None => self.text.replace_range(start..end, new),
        }
    }

    pub fn add_rule(&mut self, rule: &Rule) {
        let gap = if self.statements(Heading::Rule).is_empty() { "\n" } else { "" };
        let pace = if self.chances.are_rates() { " @ rate 1" } else { "" };
        self.text = format!("{}\n{gap}{}{pace}\n", self.text.trim_end(), print::rule_text(self.protocol, rule));
    }

    /// A statement that makes other rules too is written out, and kept as a comment.
    pub fn replace_rule(&mut self, old: &Rule, mut new: Option<&Rule>) -> Option<()> {
        self.statements(Heading::Meet).is_empty().then_some(())?;
        let statements = Some(self.statements(Heading::Rule)).filter(|all| all.len() <= MOST_STATEMENTS)?;
        let made: Vec<_> = statements.iter().map(|it| self.rules_of(it, &statements)).collect::<Option<_>>()?;
        let is_old = |rule: &Rule| rule.pre == old.pre && rule.post == old.post;
        for (statement, rules) in statements.into_iter().zip(made).rev().filter(|(_, rules)| rules.iter().any(is_old)) {
            let comment = |line: &str| format!("# {line}");
            let mut lines: Vec<_> =
                self.text[statement.clone()].lines().filter(|_| rules.len() > 1).map(comment).collect();
            let kept = rules.iter().filter_map(|rule| Some((if is_old(rule) { new.take()? } else { rule }, rule)));
            lines.extend(kept.map(|(rule, like)| print::whole_rule_text(self.protocol, rule, self.chances, like)));
            self.replace(statement, &lines.join("\n"));
        }
        Some(())
    }

    /// The rules that the text has without its other rule statements.
    fn rules_of(&self, statement: &Range<usize>, all: &[Range<usize>]) -> Option<Vec<Rule>> {
        let mut text = self.text.clone();
        all.iter().rev().filter(|other| *other != statement).for_each(|other| text.replace_range(other.clone(), ""));
        Some(read(&text, self.options).protocol?.rules)
    }

    /// One list of the true states takes the place of all `true` and `false` lists.
    pub fn set_outputs(&mut self, wanted: &Protocol) {
        let mut lines = Vec::new();
        let names = wanted.states_with_output(true).into_iter().map(|state| print::name(wanted.name(state)));
        super::write::list(&mut lines, "true", names.collect());
        let statements = self.statements(Heading::Outputs);
        for (at, statement) in statements.iter().enumerate().rev() {
            self.replace(statement.clone(), &if at == 0 { lines.join("\n") } else { String::new() });
        }
        if statements.is_empty() {
            self.text = format!("{}\n{}\n", self.text.trim_end(), lines.join("\n"));
        }
    }
}
