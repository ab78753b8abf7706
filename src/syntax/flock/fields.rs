//! The grammar of the `agent` line, and what both readers make of it and of `meet` before they evaluate anything.

use super::outline::Outline;
use super::statement::{Heading, Statement};
use crate::syntax::draft::Draft;
use crate::syntax::grammar::Parser;
use crate::syntax::grammar::tree::Meeting;
use crate::syntax::meaning::Field;
use crate::syntax::text::diagnostic::Parsed;
use crate::syntax::text::lexer::{Kind, Sign, Words};

impl Parser<'_> {
    /// A state may be called `meet`, but in a rule no name follows another, except that of a loop.
    pub(super) fn is_at_meeting(&self) -> bool {
        let is_named =
            matches!(self.ahead(1).kind, Kind::Name(_)) && !matches!(self.keyword(1), "for" | "if" | "where" | "let");
        let is_bracketed =
            self.ahead(1).kind == Kind::Sign(Sign::Open) && self.ahead(6).kind == Kind::Sign(Sign::OpenCurly);
        self.is_at_word("meet") && (is_named || is_bracketed)
    }

    /// `role in {lead, follow}, level in 0..m`. In `x, y in 0..1`, both have those values.
    pub(super) fn fields(&mut self) -> Parsed<Vec<Field>> {
        let mut fields = Vec::new();
        while fields.is_empty() || self.eat(Sign::Comma) && self.peek() != Kind::End {
            let names = self.separated(|parser| Ok((parser.here(), parser.name()?)));
            let names = names.map_err(|_| self.expected("a field, as in `agent level in 0..3`"))?;
            if !self.eat_keyword("in") {
                return Err(self.expected("`in` and the values of the field, such as `0..3` or `{on, off}`"));
            }
            let start = self.at;
            for (span, name) in names.into_iter().take(MOST_SHARING) {
                self.at = start;
                fields.push(Field { name, values: self.domain()?, span });
            }
        }
        Ok(fields)
    }
}

/// More than the fields that an agent may have, so that too many are still refused.
const MOST_SHARING: usize = 100;

/// The `agent` lines and the `meet` blocks of a file.
#[derive(Default)]
pub(super) struct Pseudocode {
    pub fields: Vec<Field>,
    pub meetings: Vec<Meeting>,
}

impl Pseudocode {
    /// Reports what cannot be parsed, or does not go together.
    pub fn of(outline: &mut Outline, words: &mut Words, draft: &mut Draft) -> Self {
        let mut found = Self::default();
        for heading in [Heading::Fields, Heading::Meet] {
            for statement in outline.parse_all(heading, words, draft) {
                match statement {
                    Statement::Fields(fields) => found.fields.extend(fields),
                    Statement::Meet(meeting) => found.meetings.push(meeting),
                    _ => {}
                }
            }
        }
        let clash = match [Heading::Fields, Heading::States, Heading::Meet].map(|heading| outline.first(heading)) {
            [Some(_), Some(states), _] => Some(
                states.error("The `agent` line declares all states, so the file can have no `states` line beside it."),
            ),
            [None, _, Some(meeting)] => Some(
                draft
                    .lines
                    .span(draft.lines.line(meeting.start))
                    .error("`meet` needs fields. Declare them in a line such as `agent level in 0..3`."),
            ),
            _ => None,
        };
        clash.iter().for_each(|problem| draft.report(problem));
        found
    }
}
