//! Parses one statement of a `.flock` file, without evaluating anything.

use super::agents::{Agents, RuleText};
use crate::model::limits;
use crate::syntax::Hints;
use crate::syntax::grammar::Parser;
use crate::syntax::grammar::tree::{Clause, Expr, Meeting, Run};
use crate::syntax::meaning::Field;
use crate::syntax::text::advice::Advice;
use crate::syntax::text::diagnostic::{Parsed, Problem, shown, suggestion};
use crate::syntax::text::lexer::{Kind, Sign, Word};
use crate::syntax::text::rivals::Rivals;

/// An input symbol, with the state after its `->`.
pub struct Input {
    pub symbol: Expr,
    pub target: Option<Box<Expr>>,
}

pub struct Style {
    pub state: Expr,
    pub color: Option<Word>,
    pub size: Option<f64>,
    pub clauses: Vec<Clause>,
}

pub struct Parameter {
    pub default: Expr,
    pub low: Option<Expr>,
    pub high: Option<Expr>,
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
    Param(Word, Box<Parameter>),
    Let(Word, Vec<Word>, Expr),
    States(Vec<Run<Expr>>),
    /// Each field of an agent, with its values.
    Fields(Vec<Field>),
    Meet(Meeting),
    MostStates(Expr),
    /// The most agents on one side of a rule.
    MostArity(Expr),
    Hints(Hints),
    /// In hundredths.
    Points(u32),
    Tools(Vec<&'static str>),
    /// The parameters for all of whose values an exercise wants a proof.
    Every(Vec<Word>),
    /// With its other reading, where `input: a -> b` could also be a rule that is named `input`.
    Inputs(Vec<Run<Input>>, Option<Box<RuleText>>),
    Leaders(Vec<Run<Agents>>),
    Outputs(bool, Vec<Run<Expr>>),
    /// The output of the agents whose fields meet a condition.
    OutputsIf(bool, Expr),
    Claim(Claim, Expr),
    /// `always eventually`. A loop after it makes one goal for each round.
    Recurring(Box<(Expr, Vec<Clause>)>),
    Lemma(Box<(Expr, Vec<Clause>)>),
    Style(Box<Style>),
    Rule(Box<RuleText>),
    /// The agents of a rule meet in the order in which they are written.
    Ordered,
    Volume(Expr),
    /// A line that changes nothing, such as `rules:`.
    Empty,
}

/// The kind of a statement, as far as its first words and its arrows tell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Heading {
    Definition,
    States,
    Fields,
    Meet,
    Inputs,
    Outputs,
    Claim(Claim),
    Lemma,
    Rule,
    /// `exercise`, `max`, `hints`, `prove`, `points` and `tools`, which mark a file as an exercise.
    Exercise,
    Ordered,
    Other,
    Unknown,
}

impl Heading {
    /// Whether such a statement stays in memory as a tree.
    pub fn is_kept(self) -> bool {
        matches!(self, Heading::Definition | Heading::Claim(_) | Heading::Lemma)
    }
}

const STATEMENTS: [&str; 18] = [
    "protocol",
    "description",
    "param",
    "let",
    "states",
    "agent",
    "meet",
    "inputs",
    "leaders",
    "true",
    "false",
    "predicate",
    "precondition",
    "eventually",
    "always",
    "lemma",
    "ordered",
    "volume",
];

/// What to write in place of a word that other notations start a line with.
fn keyword_hint(word: &str) -> Option<Advice> {
    let (keyword, purpose) = match word.to_lowercase().as_str() {
        "output" | "outputs" | "accept" | "accepting" | "final" | "truestates" => {
            ("true", " It lists the states whose output is true.")
        }
        "initial" | "initials" | "init" | "start" | "initialstates" => {
            ("inputs", " It lists the states in which agents start.")
        }
        "goal" => ("eventually always", ""),
        "invariant" => ("always", " For a fact that is only to help the proof, write `lemma`."),
        _ => return None,
    };
    let mut advice = Advice::did_you_mean(word, keyword);
    advice.words += purpose;
    Some(advice)
}

impl Parser<'_> {
    fn has_arrow(&self) -> bool {
        self.tokens.iter().any(|token| matches!(token.kind, Kind::Sign(Sign::Arrow | Sign::BothWays)))
    }

    /// No keyword is reserved, so a line with an arrow is a rule unless its keyword has a use for one.
    pub fn heading(&self) -> Heading {
        use Sign::{Arrow, BothWays, Comma, OpenSquare, Plus, Power, Times};
        if self.is_at_meeting() {
            return Heading::Meet;
        }
        let (heading, takes_arrow) = match self.keyword(0) {
            "let" => (Heading::Definition, true),
            "inputs" | "input" => (Heading::Inputs, true),
            "predicate" => (Heading::Claim(Claim::Predicate), true),
            "precondition" => (Heading::Claim(Claim::Precondition), true),
            "eventually" => (Heading::Claim(Claim::Eventually), true),
            "always" => (Heading::Claim(Claim::Always), true),
            "param" | "parameter" => (Heading::Definition, false),
            "states" | "state" => (Heading::States, false),
            "true" | "false" => (Heading::Outputs, false),
            "exercise" | "max" | "hints" | "prove" => (Heading::Exercise, false),
            "protocol" | "title" | "description" | "version" | "rules" | "transitions" | "leaders" | "leader"
            | "style" => (Heading::Other, false),
            _ if self.is_at_course_line() => (Heading::Exercise, false),
            _ if self.is_at_word("agent") || self.is_at_word("agents") => (Heading::Fields, false),
            _ if self.is_at_word("lemma") => (Heading::Lemma, self.is_at_implication_of_lemma()),
            _ if self.is_at_word("ordered") => (Heading::Ordered, false),
            _ if self.peek() == Kind::End || self.is_at_word("volume") => (Heading::Other, false),
            _ => (Heading::Unknown, false),
        };
        let is_state =
            matches!(self.ahead(1).kind, Kind::Sign(Comma | Plus | Times | Power | Arrow | BothWays | OpenSquare));
        if (!takes_arrow || is_state) && self.has_arrow() { Heading::Rule } else { heading }
    }

    pub fn statement(&mut self) -> Parsed<Statement> {
        let first = self.here();
        let heading = self.heading();
        if heading == Heading::Rule {
            return self.rule().map(|rule| Statement::Rule(rule.into())).map_err(|mut problem| {
                problem.advise(keyword_hint(self.source(first)).unwrap_or_default());
                problem
            });
        }

        let may_be_rule = self.ahead(1).kind == Kind::Sign(Sign::Colon) && self.has_arrow();
        let as_rule = if may_be_rule { self.rule().ok().map(Box::new) } else { None };
        self.at = 0;
        match (self.declaration(heading).and_then(|statement| self.finish().map(|()| statement)), as_rule) {
            (Ok(Statement::Inputs(inputs, _)), as_rule) => Ok(Statement::Inputs(inputs, as_rule)),
            (Err(_), Some(_)) => {
                let word = self.source(first);
                let message =
                    format!("`{word}` starts a statement of its own. For a rule of that name, write `\"{word}\":`.");
                Err(first.error(message))
            }
            (statement, _) => statement,
        }
    }

    fn declaration(&mut self, heading: Heading) -> Parsed<Statement> {
        let keyword = self.keyword(0);
        if heading == Heading::Unknown {
            return Err(self.unknown_statement());
        }
        if self.is_at_course_line() {
            return self.course_line();
        }
        let is_volume = self.is_at_word("volume");
        self.at += 1;
        if keyword == "eventually" && !self.eat_keyword("always") {
            return Err(self.expected("`always` after `eventually`"));
        }
        let is_arity = keyword == "max" && self.source(self.here()).eq_ignore_ascii_case("arity");
        self.at += usize::from(is_arity);
        if keyword == "max" && !is_arity && !self.eat_keyword("states") {
            return Err(self.expected("`states` or `arity` after `max`"));
        }
        if keyword == "always" && self.is_at_eventually() {
            self.at += 1;
            self.eat(Sign::Colon);
            return Ok(Statement::Recurring(Box::new((self.expression()?, self.clauses()?))));
        }
        self.eat(Sign::Colon);
        Ok(match (heading, keyword) {
            (Heading::Claim(claim), _) => {
                let formula = self.expression()?;
                if self.keyword(0) == "for" {
                    let message = "A loop cannot follow this formula. Put both inside `all`, as in `all(q[i] <= 1 for i in 0..n)`.";
                    return Err(self.here().error(message));
                }
                Statement::Claim(claim, formula)
            }
            (Heading::Lemma, _)
                if self.keyword(0) == "always"
                    && matches!(self.ahead(1).kind, Kind::Name(_) | Kind::Number(_))
                    && self.keyword(1).is_empty() =>
            {
                return Err(self.here().error("A lemma says that its formula always holds, so leave out `always`."));
            }
            (Heading::Lemma, _) => Statement::Lemma(Box::new((self.expression()?, self.clauses()?))),
            (Heading::States, _) => Statement::States(self.list(Self::listed_name)?),
            (Heading::Fields, _) => Statement::Fields(self.fields()?),
            (Heading::Meet, _) => Statement::Meet(self.meeting()?),
            (Heading::Outputs, _) if self.words.has_fields && self.eat_keyword("if") => {
                Statement::OutputsIf(keyword == "true", self.expression()?)
            }
            (Heading::Inputs, _) => Statement::Inputs(self.list(Self::input)?, None),
            (Heading::Outputs, _) => Statement::Outputs(keyword == "true", self.list(Self::listed_name)?),
            (Heading::Ordered, _) => Statement::Ordered,
            _ if is_volume => {
                self.eat(Sign::Equal);
                Statement::Volume(self.among(Rivals::None, Self::expression)?)
            }
            (_, "protocol" | "title" | "exercise") => Statement::Title(self.texts()?),
            (_, "description") => Statement::Description(self.texts()?),
            (_, "version") => self.version().map(|()| Statement::Empty)?,
            (_, "param" | "parameter") => self.among(Rivals::Variables, Self::parameter)?,
            (_, "let") => self.definition()?,
            (_, "max") if is_arity => Statement::MostArity(self.expression()?),
            (_, "max") => Statement::MostStates(self.expression()?),
            (_, "hints") => Statement::Hints(self.hints()?),
            (_, "prove") => self.every()?,
            (_, "leaders" | "leader") => Statement::Leaders(self.list(Self::leader)?),
            (_, "style") => self.style()?,
            _ => Statement::Empty,
        })
    }

    /// A state, a definition or a rule may be called `lemma`, and a line with an arrow may then be a rule.
    fn is_at_implication_of_lemma(&self) -> bool {
        let is_free = self.words.rival_names.is_free(self.source(self.here()), Rivals::AllNames);
        is_free && self.ahead(1).kind != Kind::Sign(Sign::Colon)
    }

    /// A state may be called `eventually`. In such a file the word is a keyword only before what cannot go on a formula.
    fn is_at_eventually(&self) -> bool {
        let next = self.ahead(1);
        let starts_formula = match (next.kind, self.keyword(1)) {
            (_, "mod" | "and" | "or" | "in") => false,
            (_, "not") => self.keyword(2) != "in",
            (Kind::Sign(Sign::Open), _) => next.span.start > self.here().end,
            (Kind::Sign(sign), _) => matches!(sign, Sign::Colon | Sign::Dot | Sign::Exists | Sign::Forall),
            (kind, _) => kind != Kind::End,
        };
        self.keyword(0) == "eventually"
            && (starts_formula || self.words.rival_names.is_free(self.source(self.here()), Rivals::AllNames))
    }

    fn unknown_statement(&self) -> Box<Problem> {
        let word = self.source(self.here());
        let hint = keyword_hint(word).unwrap_or_else(|| suggestion(word, STATEMENTS));
        let lead = "This line has no `->`, so it is no rule, and it starts with no keyword such as `states`.";
        self.here().error(hint.after(lead))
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

    fn hints(&mut self) -> Parsed<Hints> {
        let hints = match self.source(self.here()).to_lowercase().as_str() {
            "none" => Hints::None,
            "states" => Hints::States,
            "edit" => Hints::Edit,
            "apply" => Hints::Apply,
            _ => return Err(self.expected("`none`, `states`, `edit` or `apply` after `hints`")),
        };
        self.at += 1;
        Ok(hints)
    }

    fn every(&mut self) -> Parsed<Statement> {
        if !(self.eat_keyword("for") && matches!(&*self.source(self.here()).to_lowercase(), "every" | "all")) {
            return Err(self.expected("`for every` and a parameter after `prove`"));
        }
        self.at += 1;
        self.separated(Self::name).map(Statement::Every)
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

    fn parameter(&mut self) -> Parsed<Statement> {
        let name = self.name()?;
        self.expect(Sign::Equal, "`=` and a default value")?;
        let mut parameter = Parameter { default: self.sum()?, low: None, high: None };
        if self.eat_keyword("in") {
            let start = self.here();
            parameter.low = (self.peek() != Kind::Sign(Sign::Range)).then(|| self.nested(Self::sum)).transpose()?;
            if !self.eat(Sign::Range) {
                return Err(self.since(start).error("A parameter takes a range such as `1..100` or `1..`, not a set."));
            }
            parameter.high = (self.peek() != Kind::End).then(|| self.nested(Self::sum)).transpose()?;
        }
        Ok(Statement::Param(name, parameter.into()))
    }

    fn definition(&mut self) -> Parsed<Statement> {
        let start = self.here();
        let name = self.name()?;
        let mut arguments = Vec::new();
        if self.eat(Sign::Open) {
            arguments = self.separated(Self::name)?;
            self.expect(Sign::Close, "`,` or `)`")?;
        }
        if arguments.len() > limits::NESTING {
            return Err(self.here().limit(limits::NESTING, "arguments"));
        }
        if let Some(at) = (1..arguments.len()).find(|&at| arguments[..at].contains(&arguments[at])) {
            let message = format!("Two arguments are called {}.", shown(self.words.text(arguments[at])));
            self.warnings.push(*self.since(start).warning(message + " The name means the last of them."));
        }
        self.expect(Sign::Equal, "`=`")?;
        let body = self.expression()?;
        Ok(Statement::Let(name, arguments, self.range_from(body)?))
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

    /// A list, with or without commas or braces.
    fn list<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<Run<T>>> {
        let braced = self.eat(Sign::OpenCurly);
        let has_item = |parser: &Self| !matches!(parser.peek(), Kind::End | Kind::Sign(Sign::CloseCurly));
        let has_next = |parser: &mut Self| {
            parser.eat(Sign::Comma);
            Ok(has_item(parser))
        };
        let runs = if has_item(self) { self.runs(item, has_next)? } else { Vec::new() };
        if braced {
            self.expect(Sign::CloseCurly, "`}`")?;
        }
        Ok(runs)
    }

    /// In a list without commas, `2x` and `a-1` would pass for two names.
    fn whole_item<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let start = self.here();
        let item = item(self)?;
        if self.touches() && matches!(self.peek(), Kind::Name(_) | Kind::Number(_) | Kind::Sign(Sign::Minus)) {
            let span = start.to(self.here());
            return Err(span.error(format!("A name that begins like {} needs quotes.", shown(self.source(span)))));
        }
        Ok(item)
    }

    fn listed_name(&mut self) -> Parsed<Expr> {
        self.whole_item(Self::state)
    }

    fn input(&mut self) -> Parsed<Input> {
        let symbol = self.listed_name()?;
        let target = if self.eat(Sign::Arrow) { Some(self.state()?.into()) } else { None };
        Ok(Input { symbol, target })
    }

    fn leader(&mut self) -> Parsed<Agents> {
        let mut agents = self.whole_item(Self::agents)?;
        agents.neighbour = self.at_state().then(|| self.here());
        Ok(agents)
    }
}
