//! The lines of an exercise that concern the course and not the claim: `points` and `tools`.
//!
//! Neither word is a keyword of the lexer, so both stay names like any other in every other place.

use super::outline::Outline;
use super::statement::{Heading, Statement};
use crate::syntax::draft::Draft;
use crate::syntax::grammar::Parser;
use crate::syntax::text::decode::tidy;
use crate::syntax::text::diagnostic::Parsed;
use crate::syntax::text::lexer::{Kind, Sign, Words};

/// What students can be given beside the editor and the verdict, by the names of the element's panels.
pub(crate) const TOOLS: [&str; 8] = ["flock", "diagram", "table", "rules", "explore", "simulate", "speed", "build"];

const MOST_POINTS: u32 = 1_000_000;

/// The tools of an exercise that names none. Build would write the solution.
pub(crate) fn usual_tools() -> Vec<&'static str> {
    TOOLS.into_iter().filter(|&tool| tool != "build").collect()
}

impl Parser<'_> {
    pub(super) fn is_at_course_line(&self) -> bool {
        self.is_at_word("points") || self.is_at_word("tools")
    }

    pub(super) fn course_line(&mut self) -> Parsed<Statement> {
        let is_points = self.is_at_word("points");
        self.at += 1;
        self.eat(Sign::Colon);
        if is_points { self.hundredths().map(Statement::Points) } else { self.tools().map(Statement::Tools) }
    }

    fn hundredths(&mut self) -> Parsed<u32> {
        let start = self.here();
        if self.peek() == Kind::End {
            return Err(self.expected("a number after `points`"));
        }
        while self.peek() != Kind::End {
            self.at += 1;
        }
        let span = self.since(start);
        hundredths(self.source(span)).ok_or_else(|| {
            span.error(format!(
                "Points are a number from 0.01 to {MOST_POINTS}, such as 2 or 1.5, with at most two decimals."
            ))
        })
    }

    fn tools(&mut self) -> Parsed<Vec<&'static str>> {
        if self.is_at_word("none") {
            self.at += 1;
            return Ok(Vec::new());
        }
        let mut tools = Vec::new();
        while tools.is_empty() || self.peek() != Kind::End {
            let Some(tool) = TOOLS.into_iter().find(|tool| self.is_at_word(tool)) else {
                return Err(self.expected(&format!("`none`, or some of `{}`", TOOLS.join(", "))));
            };
            tools.push(tool);
            self.at += 1;
            self.eat(Sign::Comma);
        }
        Ok(tools)
    }
}

fn hundredths(number: &str) -> Option<u32> {
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let digits = format!("{whole}{fraction:0<2}");
    let is_plain = fraction.len() <= 2 && digits.bytes().all(|byte| byte.is_ascii_digit());
    digits.parse().ok().filter(|value| is_plain && (1..=100 * MOST_POINTS).contains(value))
}

/// Replaces the `tools` line of an exercise, or adds one at its end.
#[cfg_attr(not(any(test, feature = "ui")), expect(dead_code, reason = "only the page edits an exercise"))]
pub(crate) fn with_tools(text: &str, tools: &[&str]) -> String {
    let text = tidy(text);
    let line = format!("tools {}", if tools.is_empty() { "none".into() } else { tools.join(", ") });
    let outline = Outline::of(&text, &mut Words::default(), &mut Draft::new(&text));
    let lines = outline.entries.iter().filter(|entry| entry.0 == Heading::Exercise);
    let mut places = lines.map(|(_, span)| span.start as usize..span.end as usize);
    match places.find(|place| text[place.clone()].to_lowercase().starts_with("tools")) {
        Some(place) => format!("{}{line}{}", &text[..place.start], &text[place.end..]),
        None => format!("{}\n{line}\n", text.trim_end()),
    }
}

#[cfg(test)]
mod tests {
    use super::with_tools;

    #[test]
    fn choosing_tools_changes_that_line_alone() {
        assert_eq!(with_tools("inputs x # tools\n", &["build"]), "inputs x # tools\ntools build\n");
        assert_eq!(
            with_tools("hints edit; Tools speed # why\ninputs x", &[]),
            "hints edit; tools none # why\ninputs x"
        );
    }
}
