//! A first look at a file: where its statements are, and of which kinds.
//!
//! Statements come in any order, so a file is read in several passes. Only definitions and claims are kept as trees in
//! between. The rest is parsed when its turn comes, which keeps the memory for a huge file close to the file's size.

use super::notations;
use super::statement::{Claim, Heading, Statement};
use crate::model::limits;
use crate::syntax::draft::Draft;
use crate::syntax::grammar::Parser;
use crate::syntax::grammar::tree::{Clause, Expr};
use crate::syntax::text::diagnostic::{Parsed, Problem, Span, counted};
use crate::syntax::text::lexer::{Lexer, Token, Words};

/// So many unreadable statements, if they are most, make a text no protocol even though it has a `states` line.
const MANY_UNREADABLE: usize = 10;

pub struct Outline<'t> {
    text: &'t str,
    pub entries: Vec<(Heading, Span)>,
    /// Parameters and definitions, in their order.
    pub definitions: Vec<(Span, Statement)>,
    claims: [Vec<Expr>; 4],
    /// The formulas of `always eventually`, each with its loops.
    pub recurring: Vec<(Expr, Vec<Clause>)>,
    pub lemmas: Vec<(Expr, Vec<Clause>)>,
    /// Whether a statement that may declare names could not be read. Names are then unreliable, and are not checked.
    pub is_broken: bool,
    /// One buffer serves all statements.
    tokens: Vec<Token>,
}

impl<'t> Outline<'t> {
    pub fn of(text: &'t str, words: &mut Words, draft: &mut Draft) -> Self {
        let mut outline = Self {
            text,
            entries: Vec::new(),
            definitions: Vec::new(),
            claims: Default::default(),
            recurring: Vec::new(),
            lemmas: Vec::new(),
            is_broken: false,
            tokens: Vec::new(),
        };
        refuse_too_many_rules(text, draft);
        words.rival_names.are_known = true;
        words.rival_names.add_names_of(text);

        let mut lexer = Lexer::new(text, None);
        let mut size = Size::default();
        let mut unreadable = 0;
        while lexer.has_more() && !draft.has_given_up() {
            size.statements += 1;
            let tokens = lexer.statement(words, std::mem::take(&mut outline.tokens));
            let Some(tokens) = draft.note(tokens.map_err(|problem| mended_line(problem, text, draft))) else {
                outline.is_broken = true;
                unreadable += 1;
                continue;
            };
            let mut parser = Parser::new(text, words, &tokens);
            let span = parser.here().to(tokens[tokens.len() - 1].span);
            let heading = parser.heading();
            if let Err(problem) = size.add(heading, tokens.len(), span) {
                draft.report(&problem);
            } else if (heading.is_kept() || heading == Heading::Unknown) && !outline.keep(&mut parser, span, draft) {
                outline.is_broken |= heading == Heading::Definition;
                unreadable += 1;
            } else if span.start < span.end {
                outline.entries.push((heading, span));
            }
            outline.tokens = tokens;
            words.has_fields |= heading == Heading::Fields;
        }

        let statements = size.statements;
        if 2 * unreadable > statements && (unreadable >= MANY_UNREADABLE || outline.states().is_none()) {
            let lines = if statements == 1 {
                "its one line".into()
            } else {
                format!("{unreadable} of {}", counted(statements, "line"))
            };
            draft.sum_up_errors(&format!(
                "This does not look like a protocol, which has `states`, `inputs` and rules such as `a, b -> c, d`: \
                 {lines} could not be read. The first problem is here."
            ));
        }
        outline
    }

    /// Tells whether the statement could be parsed.
    fn keep(&mut self, parser: &mut Parser, span: Span, draft: &mut Draft) -> bool {
        let remark = self.text[span.end as usize..].trim_start_matches(' ').strip_prefix("//");
        if remark.is_some_and(|it| it.lines().next().is_some_and(|line| line.trim().parse::<u64>().is_ok())) {
            draft.report(&span.warning("`//` starts a comment, so this divides nothing. A single `/` rounds down."));
        }
        match parse(parser, parser.heading(), draft) {
            Some(Statement::Claim(claim, formula)) => self.claims[claim as usize].push(formula),
            Some(Statement::Recurring(goal)) => self.recurring.push(*goal),
            Some(Statement::Lemma(lemma)) => self.lemmas.push(*lemma),
            Some(statement) => self.definitions.push((span, statement)),
            None => return false,
        }
        true
    }

    /// A protocol may have `exercise` for its title, but then it has rules or outputs too.
    pub fn is_exercise(&self) -> bool {
        let has = |heading| self.first(heading).is_some();
        has(Heading::Exercise) && !(self.states().is_some() && (self.rules().is_some() || has(Heading::Outputs)))
    }

    pub fn claims(&self, claim: Claim) -> &[Expr] {
        &self.claims[claim as usize]
    }

    pub fn first(&self, heading: Heading) -> Option<Span> {
        self.entries.iter().find(|entry| entry.0 == heading).map(|entry| entry.1)
    }

    /// The first statement that declares states.
    pub fn states(&self) -> Option<Span> {
        self.first(Heading::States).or(self.first(Heading::Fields))
    }

    /// The first statement that makes rules.
    pub fn rules(&self) -> Option<Span> {
        self.first(Heading::Rule).or(self.first(Heading::Meet))
    }

    /// Parses all statements of one kind. Those that fail are reported, and left out.
    pub fn parse_all(&mut self, heading: Heading, words: &mut Words, draft: &mut Draft) -> Vec<Statement> {
        let positions: Vec<_> = (0..self.entries.len()).filter(|&at| self.entries[at].0 == heading).collect();
        positions.into_iter().filter_map(|at| self.parse(at, words, draft)).collect()
    }

    /// Parses the entry at a position, and reports it if that fails.
    pub fn parse(&mut self, at: usize, words: &mut Words, draft: &mut Draft) -> Option<Statement> {
        let mut lexer = Lexer::new(self.text, None);
        lexer.seek(self.entries[at].1);
        self.tokens = draft.note(lexer.statement(words, std::mem::take(&mut self.tokens)))?;
        parse(&mut Parser::new(self.text, words, &self.tokens), self.entries[at].0, draft)
    }
}

/// What the limits count.
#[derive(Default)]
struct Size {
    statements: usize,
    rules: usize,
    kept_tokens: usize,
    list_tokens: usize,
}

impl Size {
    fn add(&mut self, heading: Heading, tokens: usize, span: Span) -> Parsed<()> {
        match heading {
            Heading::Rule => self.rules += 1,
            Heading::Definition | Heading::Claim(_) | Heading::Lemma | Heading::Fields | Heading::Meet => {
                self.kept_tokens += tokens
            }
            Heading::States | Heading::Inputs | Heading::Outputs => self.list_tokens += tokens,
            Heading::Exercise | Heading::Ordered | Heading::Other | Heading::Unknown => {}
        }
        let limited = [
            (self.rules, limits::RULES, "rules"),
            (self.statements, 2 * limits::RULES, "statements"),
            (self.kept_tokens, limits::KEPT_TOKENS, "tokens in definitions and claims"),
            (self.list_tokens, limits::LIST_TOKENS, "tokens in lists of states, inputs and outputs"),
        ];
        limited
            .into_iter()
            .find(|(count, limit, _)| count > limit)
            .map_or(Ok(()), |(_, limit, what)| Err(span.limit(limit, what)))
    }
}

fn parse(parser: &mut Parser, heading: Heading, draft: &mut Draft) -> Option<Statement> {
    let span = parser.here().to(parser.tokens[parser.end].span);
    let source = parser.source(span);
    let mended =
        |problem| notations::reworded(source, span, draft).filter(|_| heading == Heading::Rule).unwrap_or(problem);
    let statement = draft.note(parser.statement().map_err(mended));
    parser.warnings.iter().for_each(|warning| draft.report(warning));
    statement
}

/// For a line that has no tokens, since a sign such as `∅` stands in it.
fn mended_line(problem: Box<Problem>, text: &str, draft: &Draft) -> Box<Problem> {
    let line = draft.lines.span(draft.lines.line(problem.span.start));
    let statement = line.of(text).split('#').next().unwrap_or_default();
    notations::reworded(statement, problem.span, draft).filter(|_| problem.span.of(text) == "∅").unwrap_or(problem)
}

/// Reading that many rules takes seconds, and counting their lines does not.
fn refuse_too_many_rules(text: &str, draft: &mut Draft) {
    let is_rule =
        |line: &&str| line.split_once(['#', '>', '→']).is_some_and(|parts| !line[parts.0.len()..].starts_with('#'));
    if let Some(line) = text.lines().filter(is_rule).nth(limits::RULES + 2 * limits::STATES) {
        let start = line.as_ptr() as usize - text.as_ptr() as usize;
        draft.report(&Span::new(start, start + line.len()).limit(limits::RULES, "rules"));
    }
}
