//! Parses `.flock` text into statements, without evaluating anything.

use crate::model::limits;
use crate::syntax::draft::Draft;
use crate::syntax::grammar::expression::Parser;
use crate::syntax::grammar::tree::{Clause, Domain, Expr, Node};
use crate::syntax::text::diagnostic::{Parsed, Span, shown, suggestion};
use crate::syntax::text::lexer::{Kind, Lexer, Sign, Word, Words};
use std::rc::Rc;

/// A state with how many agents are in it: `2 C`.
pub struct Agents {
    pub count: usize,
    pub state: Expr,
}

/// An entry of a list, with the loops that repeat it.
pub struct Item {
    pub agents: Agents,
    /// What follows `->`.
    pub target: Option<Expr>,
    pub clauses: Option<Rc<[Clause]>>,
}

impl Item {
    pub fn clauses(&self) -> &[Clause] {
        self.clauses.as_deref().unwrap_or_default()
    }
}

pub struct RuleText {
    pub name: Option<Box<Expr>>,
    pub left: Box<[Agents]>,
    pub right: Box<[Agents]>,
    pub reversible: bool,
    pub clauses: Box<[Clause]>,
}

pub struct Style {
    pub state: Expr,
    pub color: Option<Word>,
    pub size: Option<f64>,
    pub clauses: Vec<Clause>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Claim {
    Predicate,
    Precondition,
    Eventually,
    Always,
}

pub enum Statement {
    Title(String),
    Description(String),
    Param(Word, Box<(Expr, Option<Domain>)>),
    Let(Word, Vec<Word>, Box<Expr>),
    States(Vec<Item>),
    MostStates(Box<Expr>),
    Inputs(Vec<Item>),
    Leaders(Vec<Item>),
    Outputs(bool, Vec<Item>),
    Claim(Claim, Box<Expr>),
    Style(Box<Style>),
    Rule(RuleText),
    /// A `states` or `inputs` line with a syntax error. Names are then unreliable, and are not checked.
    BrokenDeclaration,
}

const STATEMENTS: [&str; 13] = [
    "protocol",
    "description",
    "param",
    "let",
    "states",
    "inputs",
    "leaders",
    "true",
    "false",
    "predicate",
    "precondition",
    "eventually",
    "always",
];

/// Parses every statement, reporting those that fail to the draft.
pub fn parse(text: &str, words: &mut Words, draft: &mut Draft) -> Vec<(Span, Statement)> {
    let (mut lexer, mut buffer, mut statements) = (Lexer::new(text, None), Vec::new(), Vec::new());
    // Parsing that many rules takes seconds, and counting their lines does not.
    let is_rule =
        |line: &&str| line.split_once(['#', '>', '→']).is_some_and(|parts| !line[parts.0.len()..].starts_with('#'));
    if let Some(line) = text.lines().filter(is_rule).nth(limits::RULES + 2 * limits::STATES) {
        let start = line.as_ptr() as usize - text.as_ptr() as usize;
        draft.report(&Span::new(start, start + line.len()).limit(limits::RULES, "rules"));
    }
    let (mut rules, mut parsed) = (0, 0);
    while !lexer.is_done() && !draft.has_given_up() {
        let Some(tokens) = draft.note(lexer.statement(words, std::mem::take(&mut buffer))) else {
            statements.push((Span::default(), Statement::BrokenDeclaration));
            continue;
        };
        let mut parser = Parser::new(text, words, &tokens);
        let (span, keyword) = (parser.here().to(tokens[tokens.len() - 1].span), parser.keyword(0));
        match draft.note(parser.statement().and_then(|statement| parser.finish().map(|()| statement))) {
            Some(statement) => {
                rules += usize::from(matches!(statement, Some(Statement::Rule(_))));
                statements.extend(statement.map(|statement| (span, statement)));
            }
            None if keyword.starts_with("state")
                || keyword.starts_with("input")
                || keyword.starts_with("param")
                || keyword == "let" =>
            {
                statements.push((span, Statement::BrokenDeclaration));
            }
            None => {}
        }
        parsed += 1;
        if rules > limits::RULES {
            draft.report(&span.limit(limits::RULES, "rules"));
        } else if parsed > 2 * limits::RULES {
            draft.report(&span.limit(2 * limits::RULES, "statements"));
        }
        buffer = tokens;
    }
    statements
}

impl Parser<'_> {
    fn statement(&mut self) -> Parsed<Option<Statement>> {
        let keyword = self.keyword(0);
        let has_arrow = self.tokens.iter().any(|token| matches!(token.kind, Kind::Sign(Sign::Arrow | Sign::BothWays)));
        let takes_arrow =
            matches!(keyword, "inputs" | "input" | "predicate" | "precondition" | "eventually" | "always" | "let")
                && !matches!(
                    self.ahead(1).kind,
                    Kind::Sign(Sign::Comma | Sign::Plus | Sign::Arrow | Sign::BothWays | Sign::OpenSquare)
                );
        if has_arrow && !takes_arrow {
            return self.rule().map(Some);
        }
        if self.peek() == Kind::End {
            return Ok(None);
        }
        let first = self.ahead(0);
        self.at += 1;
        if keyword == "eventually" && !self.eat_keyword("always") {
            return Err(self.expected("`always` after `eventually`"));
        }
        if keyword == "max" && !self.eat_keyword("states") {
            return Err(self.expected("`states` after `max`"));
        }
        self.eat(Sign::Colon);
        Ok(Some(match keyword {
            "protocol" | "title" | "exercise" => Statement::Title(self.texts()?),
            "description" => Statement::Description(self.texts()?),
            "version" => return self.version().map(|()| None),
            "rules" | "transitions" => return Ok(None),
            "param" | "parameter" => {
                let name = self.name()?;
                self.expect(Sign::Equal, "`=` and a default value")?;
                let default = self.sum()?;
                let range = if self.eat_keyword("in") { Some(self.domain()?) } else { None };
                Statement::Param(name, Box::new((default, range)))
            }
            "let" => self.definition()?,
            "states" | "state" => Statement::States(self.items(false)?),
            "max" => Statement::MostStates(self.expression()?.into()),
            "inputs" | "input" => Statement::Inputs(self.items(false)?),
            "leaders" | "leader" => Statement::Leaders(self.items(true)?),
            "true" | "false" => Statement::Outputs(keyword == "true", self.items(false)?),
            "predicate" => Statement::Claim(Claim::Predicate, self.expression()?.into()),
            "precondition" => Statement::Claim(Claim::Precondition, self.expression()?.into()),
            "eventually" => Statement::Claim(Claim::Eventually, self.expression()?.into()),
            "always" => Statement::Claim(Claim::Always, self.expression()?.into()),
            "style" => self.style()?,
            _ => {
                let hint = match first.kind {
                    Kind::Name(word) if self.words.text(word).len() > 2 => {
                        suggestion(self.words.text(word), &mut STATEMENTS.into_iter())
                    }
                    _ => String::new(),
                };
                let message = format!(
                    "This line has no `->`, so it is no rule, and it starts with no keyword such as `states`.{hint}"
                );
                return Err(first.span.error(message));
            }
        }))
    }

    fn version(&mut self) -> Parsed<()> {
        let Kind::Number(version) = self.peek() else { return Err(self.expected("a version number")) };
        if version != super::VERSION {
            return Err(self.here().error(format!(
                "This file is in version {version} of the language, and this Flockproof reads version 1."
            )));
        }
        self.at += 1;
        Ok(())
    }

    /// Quoted texts, joined by spaces, or one bare word.
    fn texts(&mut self) -> Parsed<String> {
        let mut parts = Vec::new();
        while let Kind::Quoted(word) | Kind::Name(word) = self.peek() {
            parts.push(&**self.words.text(word));
            self.at += 1;
        }
        if parts.is_empty() { Err(self.expected("a text in quotes")) } else { Ok(parts.join(" ")) }
    }

    fn definition(&mut self) -> Parsed<Statement> {
        let (name, mut arguments) = (self.name()?, Vec::new());
        if self.eat(Sign::Open) {
            arguments = self.separated(Self::name)?;
            self.expect(Sign::Close, "`,` or `)`")?;
        }
        if arguments.len() > limits::NESTING {
            return Err(self.here().limit(limits::NESTING, "arguments"));
        }
        self.expect(Sign::Equal, "`=`")?;
        Ok(Statement::Let(name, arguments, self.expression()?.into()))
    }

    fn style(&mut self) -> Parsed<Statement> {
        let mut style = Style { state: self.state()?, color: None, size: None, clauses: Vec::new() };
        while let property @ ("color" | "size") = self.keyword(0) {
            self.at += 1;
            let start = self.here();
            match (property, self.peek()) {
                ("color", Kind::Quoted(word) | Kind::Name(word)) => style.color = Some(word),
                ("size", Kind::Number(_)) => {
                    let has_fraction =
                        self.ahead(1).kind == Kind::Sign(Sign::Dot) && matches!(self.ahead(2).kind, Kind::Number(_));
                    self.at += if has_fraction { 2 } else { 0 };
                    style.size = self.source(start.to(self.here())).parse().ok();
                }
                _ => return Err(self.expected("a colour in quotes, or a size")),
            }
            self.at += 1;
        }
        style.clauses = self.clauses()?;
        Ok(Statement::Style(style.into()))
    }

    fn state(&mut self) -> Parsed<Expr> {
        let start = self.here();
        match (self.peek(), self.ahead(1).kind) {
            (Kind::Sign(Sign::Minus), Kind::Number(number)) => {
                self.at += 2;
                Ok(Expr { node: Node::Number(-number), span: self.since(start) })
            }
            (Kind::Name(_) | Kind::Quoted(_) | Kind::Number(_) | Kind::Sign(Sign::Open), _) => self.primary(),
            _ => Err(self.expected("a state")),
        }
    }

    fn agents(&mut self) -> Parsed<Agents> {
        let mut count = 1;
        if let Kind::Number(number) = self.peek() {
            let start = self.here();
            self.at += 1;
            let is_count = self.eat(Sign::Times)
                || matches!(self.peek(), Kind::Name(_) | Kind::Quoted(_) | Kind::Sign(Sign::Open)) && !self.at_clause();
            if !is_count {
                self.at -= 1;
            } else if number > limits::ARITY as i64 {
                return Err(start.limit(limits::ARITY, "agents on one side of a rule"));
            } else {
                count = number as usize;
            }
        }
        Ok(Agents { count, state: self.state()? })
    }

    /// A list, with or without commas or braces.
    fn items(&mut self, counted: bool) -> Parsed<Vec<Item>> {
        let braced = self.eat(Sign::OpenCurly);
        let mut items: Vec<(Item, std::ops::Range<usize>)> = Vec::new();
        while !matches!(self.peek(), Kind::End | Kind::Sign(Sign::CloseCurly)) {
            let (first, start) = (self.at, self.here());
            let agents = if counted { self.agents()? } else { Agents { count: 1, state: self.state()? } };
            if self.here().start == agents.state.span.end
                && matches!(self.peek(), Kind::Name(_) | Kind::Number(_) | Kind::Sign(Sign::Minus))
            {
                let span = start.to(self.here());
                return Err(span.error(format!("A name that begins like {} needs quotes.", shown(self.source(span)))));
            }
            let target = if self.eat(Sign::Arrow) { Some(self.state()?) } else { None };
            items.push((Item { agents, target, clauses: None }, first..self.at));
            if self.at_clause() {
                self.attach_clauses(&mut items)?;
            }
            self.eat(Sign::Comma);
        }
        if braced {
            self.expect(Sign::CloseCurly, "`}`")?;
        }
        Ok(items.into_iter().map(|(item, _)| item).collect())
    }

    /// A loop repeats the item before it, and the items before that one as far as they use its variables.
    fn attach_clauses(&mut self, items: &mut [(Item, std::ops::Range<usize>)]) -> Parsed<()> {
        let clauses: Rc<[Clause]> = self.clauses()?.into();
        let binds = |kind: Kind| {
            clauses.iter().any(
                |clause| matches!(clause, Clause::For(word, _) | Clause::Let(word, _) if kind == Kind::Name(*word)),
            )
        };
        for (back, (item, tokens)) in items.iter_mut().rev().enumerate() {
            if back > 0
                && (item.clauses.is_some() || !self.tokens[tokens.clone()].iter().any(|token| binds(token.kind)))
            {
                break;
            }
            item.clauses = Some(clauses.clone());
        }
        Ok(())
    }

    fn rule(&mut self) -> Parsed<Statement> {
        let mut name = None;
        if self.tokens.iter().any(|token| token.kind == Kind::Sign(Sign::Colon)) {
            name = Some(self.state()?.into());
            self.expect(Sign::Colon, "`:` after the name of the rule")?;
        }
        let left = self.side()?;
        let reversible = self.eat(Sign::BothWays);
        if !reversible {
            self.expect(Sign::Arrow, "`,` or `->`")?;
        }
        let right = self.side()?;
        let clauses = self.clauses()?.into();
        if self.peek() != Kind::End {
            return Err(self.expected("`,`, a loop or the end of the rule"));
        }
        Ok(Statement::Rule(RuleText { name, left, right, reversible, clauses }))
    }

    fn side(&mut self) -> Parsed<Box<[Agents]>> {
        if matches!(self.peek(), Kind::End | Kind::Sign(Sign::Arrow)) {
            return Err(self.here().error(
                "This side of the rule is empty. In a population protocol, no rule changes the number of agents.",
            ));
        }
        let braced = self.eat(Sign::OpenCurly);
        let mut side = Vec::with_capacity(2);
        side.push(self.agents()?);
        let separator = self.peek();
        while let Kind::Sign(Sign::Comma | Sign::Plus) = self.peek() {
            if self.peek() != separator {
                return Err(self.here().error("This side mixes `,` and `+`, which is ambiguous. Use one between agents, and put a sum into parentheses."));
            }
            self.at += 1;
            side.push(self.agents()?);
        }
        if braced {
            self.expect(Sign::CloseCurly, "`}`")?;
        }
        Ok(side.into())
    }
}
