//! What the text alone tells of the fields: their names, and the names that are their values.

use crate::syntax::grammar::tree::{Clause, Expr, Node, Run};
use crate::syntax::meaning::globals::{Global, Globals};
use crate::syntax::text::diagnostic::{Parsed, Span, shown};
use crate::syntax::text::lexer::{Word, Words};

const MOST_FIELDS: usize = 64;
/// Definitions may name each other in a circle.
const MOST_DETOURS: usize = 10;

/// `level in 0..m`
pub struct Field {
    pub name: Word,
    pub values: Expr,
    pub span: Span,
}

/// It is empty in a file without an `agent` line.
#[derive(Default)]
pub struct FieldNames {
    pub names: Vec<Word>,
    /// `None` where a field's values cannot be told without evaluating them.
    pub(super) values: Vec<Option<Listed>>,
    /// The variable by which a loop over all agents holds their state. No text can spell it.
    pub(in crate::syntax::meaning) state: Option<Word>,
    /// While a meeting runs, the definitions that it calls are checked for misspelt values too.
    pub(in crate::syntax::meaning) is_meeting: bool,
}

#[derive(Default)]
pub(super) struct Listed {
    pub labels: Vec<Word>,
    pub has_numbers: bool,
}

impl FieldNames {
    pub fn of(fields: &[Field], globals: &Globals, words: &mut Words) -> Parsed<Self> {
        let mut found = Self { state: Some(words.intern("the agent")), ..Self::default() };
        for field in fields {
            let name = shown(words.text(field.name));
            if found.names.len() >= MOST_FIELDS {
                return Err(field.span.limit(MOST_FIELDS, "fields"));
            }
            if found.names.contains(&field.name) {
                return Err(field.span.error(format!("The field {name} is declared twice.")));
            }
            if globals.find(field.name).is_some() {
                return Err(field
                    .span
                    .error(format!("{name} is a field, and also a parameter or a definition. Rename one.")));
            }
            found.names.push(field.name);
            found.values.push(listed(&field.values, globals, MOST_DETOURS));
        }
        match fields.iter().find(|field| found.is_label(field.name)) {
            Some(field) => Err(field.span.error(format!(
                "{} is a field, and also the value of one. Rename one.",
                shown(words.text(field.name))
            ))),
            None => Ok(found),
        }
    }

    pub(super) fn position(&self, name: Word) -> Option<usize> {
        self.names.iter().position(|&known| known == name)
    }

    pub(super) fn labels(&self) -> impl Iterator<Item = Word> + '_ {
        self.values.iter().flatten().flat_map(|listed| listed.labels.iter().copied())
    }

    /// Whether the name is written among the values of some field.
    pub(super) fn is_label(&self, name: Word) -> bool {
        self.labels().any(|label| label == name)
    }
}

fn listed(values: &Expr, globals: &Globals, detours: usize) -> Option<Listed> {
    match &values.node {
        Node::Range(_) => Some(Listed { labels: Vec::new(), has_numbers: true }),
        Node::Name(name) => match &globals[globals.find(*name)?] {
            Global::Definition { body, .. } => listed(body, globals, detours.checked_sub(1)?),
            _ => None,
        },
        Node::Set(runs) => runs.iter().try_fold(Listed::default(), |listed, run| with_run(listed, run, globals)),
        _ => None,
    }
}

fn with_run(mut listed: Listed, run: &Run<Expr>, globals: &Globals) -> Option<Listed> {
    let runs_over_numbers =
        |clause: &Clause| matches!(clause, Clause::For(_, set) if matches!(set.node, Node::Range(_)));
    for item in &run.items {
        match item.node {
            Node::Name(name) if run.clauses.iter().any(|clause| clause.binds(name)) => {
                run.clauses.iter().rfind(|clause| clause.binds(name)).filter(|clause| runs_over_numbers(clause))?;
                listed.has_numbers = true;
            }
            Node::Name(name) => match globals.find(name).map(|id| &globals[id]) {
                None => listed.labels.push(name),
                Some(Global::Definition { .. }) => return None,
                Some(_) => listed.has_numbers = true,
            },
            Node::Quoted(name) => listed.labels.push(name),
            Node::Number(_) | Node::Arithmetic(..) | Node::Negative(_) => listed.has_numbers = true,
            _ => return None,
        }
    }
    Some(listed)
}
