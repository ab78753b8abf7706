//! The one grammar of integer expressions and formulas. Each function reads one level of precedence.

use super::parser::Parser;
use super::tree::{Connective, Expr, Node, Operator};
use crate::model::{Relation, limits};
use crate::syntax::text::diagnostic::{Parsed, Problem, Span, two_readings};
use crate::syntax::text::lexer::{Kind, Lexer, RawName, Sign, Word, Words};

/// Formulas that all hold.
pub struct Formulas {
    pub parts: Vec<Expr>,
    pub warnings: Vec<Problem>,
}

/// Parses a text that is one formula, or several with `;` between them.
pub fn parse_formulas(text: &str, words: &mut Words, raw_name: Option<RawName>) -> Parsed<Formulas> {
    words.rival_names.add_names_of(text);
    let mut lexer = Lexer::new(text, raw_name);
    let mut formulas = Formulas { parts: Vec::new(), warnings: Vec::new() };
    let mut length = 0;
    while formulas.parts.is_empty() || lexer.has_more() {
        let tokens = lexer.formula(words)?;
        if tokens.len() == 1 && !formulas.parts.is_empty() {
            continue;
        }
        let mut parser = Parser::new(text, words, &tokens);
        length += tokens.len();
        if length > limits::KEPT_TOKENS {
            return Err(parser.here().limit(limits::KEPT_TOKENS, "tokens in definitions and claims"));
        }
        formulas.parts.push(parser.expression()?);
        parser.finish().map_err(|_| parser.expected("an operator or the end of the formula"))?;
        formulas.warnings.append(&mut parser.warnings);
    }
    Ok(formulas)
}

/// Parses a text of expressions with commas between them.
pub fn parse_list(text: &str, words: &mut Words) -> Parsed<Vec<Expr>> {
    words.rival_names.add_names_of(text);
    let mut lexer = Lexer::new(text, None);
    let mut items = Vec::new();
    while lexer.has_more() {
        let tokens = lexer.formula(words)?;
        let mut parser = Parser::new(text, words, &tokens);
        items.extend(parser.separated(Parser::expression)?);
        parser.finish().map_err(|_| parser.expected("an operator, `,` or the end of the list"))?;
    }
    Ok(items)
}

impl Parser<'_> {
    pub fn node(&self, start: Span, node: Node) -> Parsed<Expr> {
        Ok(Expr { node, span: self.since(start) })
    }

    pub fn expression(&mut self) -> Parsed<Expr> {
        // Most expressions of a large file are lone indices.
        if let (Kind::Number(number), Kind::Sign(Sign::Comma | Sign::Close | Sign::CloseSquare)) =
            (self.peek(), self.ahead(1).kind)
        {
            self.at += 1;
            return Ok(Expr { node: Node::Number(number), span: self.tokens[self.at - 1].span });
        }
        self.nested(|parser| {
            let left = parser.run("or", Connective::Or, |parser| parser.run("and", Connective::And, Self::negation))?;
            let connective = match parser.peek() {
                Kind::Sign(Sign::Arrow) if parser.source(parser.here()) == ">>" => {
                    let message =
                        "`>>` is the arrow of a rule. For an implication write `->`, and to shift bits divide.";
                    return Err(parser.here().error(message));
                }
                Kind::Sign(Sign::Arrow) => Connective::Implies,
                Kind::Sign(Sign::BothWays) => Connective::Iff,
                _ => return Ok(left),
            };
            parser.at += 1;
            let start = left.span;
            let right = parser.expression()?;
            parser.warn_of_grouping(start, &right);
            parser.node(start, Node::Logic(connective, Box::new([left, right])))
        })
    }

    /// Books disagree on what a `<->` after another arrow means.
    fn warn_of_grouping(&mut self, start: Span, right: &Expr) {
        if matches!(right.node, Node::Logic(Connective::Iff, _)) && self.warnings.is_empty() {
            let message = "Arrows group to the right: `a -> b <-> c` is `a -> (b <-> c)`, and `a <-> b <-> c` is \
                           `a <-> (b <-> c)`. Parentheses say which grouping you mean.";
            self.warnings.push(*start.to(right.span).warning(message));
        }
    }

    fn run(&mut self, keyword: &str, connective: Connective, operand: fn(&mut Self) -> Parsed<Expr>) -> Parsed<Expr> {
        let first = operand(self)?;
        if self.keyword(0) != keyword {
            return Ok(first);
        }
        let start = first.span;
        let mut parts = vec![first];
        while self.eat_keyword(keyword) {
            parts.push(operand(self)?);
        }
        self.node(start, Node::Logic(connective, parts.into()))
    }

    fn negation(&mut self) -> Parsed<Expr> {
        let start = self.here();
        match self.keyword(0) {
            "not" => {
                self.at += 1;
                let inner = self.nested(Self::negation)?;
                self.node(start, Node::Not(inner.into()))
            }
            quantifier @ ("exists" | "forall") => {
                self.at += 1;
                let names = self.separated(Self::name)?;
                if !self.eat(Sign::Dot) {
                    self.expect(Sign::Colon, "`:` after the quantified variables")?;
                }
                if self.depth + names.len() > limits::NESTING {
                    return Err(start.limit(limits::NESTING, "levels of nesting"));
                }
                self.depth += names.len() - 1;
                let body = self.expression();
                self.depth -= names.len() - 1;
                let universal = quantifier == "forall";
                let wrap = |body: Expr, name| self.node(start, Node::Quantified { universal, name, body: body.into() });
                names.into_iter().rev().try_fold(body?, wrap)
            }
            _ => self.comparison(),
        }
    }

    fn relation(&self) -> Option<Relation> {
        let Kind::Sign(sign) = self.peek() else { return None };
        Some(match sign {
            Sign::Less => Relation::Less,
            Sign::AtMost => Relation::AtMost,
            Sign::Equal | Sign::Congruent => Relation::Equal,
            Sign::Unequal | Sign::Incongruent => Relation::Unequal,
            Sign::AtLeast => Relation::AtLeast,
            Sign::Greater => Relation::Greater,
            _ => return None,
        })
    }

    fn comparison(&mut self) -> Parsed<Expr> {
        let left = self.sum()?;
        let start = left.span;
        if self.eat(Sign::Modulo) {
            let modulus = self.modulus()?;
            let right = self.sum()?;
            return self.node(start, Node::Congruent(Box::new([left, right, modulus])));
        }
        if self.keyword(0) == "in" || self.keyword(0) == "not" && self.keyword(1) == "in" {
            return self.membership(left);
        }
        let needs_modulus = matches!(self.peek(), Kind::Sign(Sign::Congruent | Sign::Incongruent));
        let mut rest = Vec::new();
        while let Some(relation) = self.relation() {
            self.at += 1;
            let right = if needs_modulus { self.sum_before_mod()? } else { self.sum()? };
            let bracketed = self.at_bracketed_mod();
            if !(needs_modulus
                || bracketed && rest.is_empty() && matches!(relation, Relation::Equal | Relation::Unequal))
            {
                rest.push((relation, right));
                continue;
            }
            self.at += usize::from(bracketed);
            if !self.eat_keyword("mod") {
                return Err(self.expected("a modulus such as `(mod 3)`"));
            }
            let modulus = self.sum()?;
            if bracketed {
                self.expect(Sign::Close, "`)`")?;
            }
            let congruent = self.node(start, Node::Congruent(Box::new([left, right, modulus])))?;
            return if relation == Relation::Equal {
                Ok(congruent)
            } else {
                self.node(start, Node::Not(congruent.into()))
            };
        }
        if rest.is_empty() { Ok(left) } else { self.node(start, Node::Compare(left.into(), rest.into())) }
    }

    fn membership(&mut self, element: Expr) -> Parsed<Expr> {
        let start = element.span;
        let is_negated = self.eat_keyword("not");
        self.at += 1;
        let set = self.domain()?;
        let member = self.node(start, Node::In(Box::new([element, set])))?;
        if is_negated { self.node(start, Node::Not(member.into())) } else { Ok(member) }
    }

    /// What follows `%=_`. A name here is never a call: the right side may open with a parenthesis.
    fn modulus(&mut self) -> Parsed<Expr> {
        let start = self.here();
        if let Kind::Name(word) = self.peek() {
            self.at += 1;
            if self.touches() && matches!(self.peek(), Kind::Sign(Sign::Plus | Sign::Minus)) {
                let name = self.source(start);
                let rest = self.source(self.here().to(self.ahead(1).span));
                let mut problem = two_readings(start, &format!("%=_({name}{rest})"), &format!("%=_{name} {rest}"));
                // The readings begin before the place, and end after it.
                problem.remedies.clear();
                return Err(problem);
            }
            return self.node(start, Node::Name(word));
        }
        self.primary()
    }

    fn at_bracketed_mod(&self) -> bool {
        self.peek() == Kind::Sign(Sign::Open)
            && self.keyword(1) == "mod"
            && self.ahead(2).kind != Kind::Sign(Sign::Open)
    }

    pub fn sum(&mut self) -> Parsed<Expr> {
        self.terms(|parser| parser.product(true))
    }

    fn sum_before_mod(&mut self) -> Parsed<Expr> {
        self.terms(|parser| parser.product(false))
    }

    fn terms(&mut self, product: fn(&mut Self) -> Parsed<Expr>) -> Parsed<Expr> {
        let first = product(self)?;
        let mut rest = Vec::new();
        while let Kind::Sign(sign @ (Sign::Plus | Sign::Minus)) = self.peek() {
            self.at += 1;
            rest.push((if sign == Sign::Plus { Operator::Plus } else { Operator::Minus }, product(self)?));
        }
        self.arithmetic(first, rest)
    }

    fn product(&mut self, with_mod: bool) -> Parsed<Expr> {
        let first = self.unary()?;
        let mut rest = Vec::new();
        loop {
            let after_number = matches!(self.tokens[self.at - 1].kind, Kind::Number(_));
            let operator = match self.peek() {
                Kind::Sign(Sign::Times) => Operator::Times,
                Kind::Sign(Sign::Divide) => Operator::Divide,
                Kind::Sign(Sign::Percent) => Operator::Remainder,
                Kind::Name(_) if with_mod && self.keyword(0) == "mod" => Operator::Mod,
                Kind::Name(_) | Kind::Quoted(_) if after_number && self.keyword(0).is_empty() => Operator::Beside,
                Kind::Sign(Sign::Open) if after_number && !self.at_bracketed_mod() => Operator::Beside,
                _ => return self.arithmetic(first, rest),
            };
            self.at += usize::from(operator != Operator::Beside);
            rest.push((operator, self.unary()?));
        }
    }

    fn arithmetic(&self, first: Expr, rest: Vec<(Operator, Expr)>) -> Parsed<Expr> {
        if rest.is_empty() { Ok(first) } else { self.node(first.span, Node::Arithmetic(first.into(), rest.into())) }
    }

    pub fn unary(&mut self) -> Parsed<Expr> {
        let start = self.here();
        if self.eat(Sign::Minus) {
            let inner = self.nested(Self::unary)?;
            return self.node(
                start,
                if let Node::Number(n) = inner.node { Node::Number(-n) } else { Node::Negative(inner.into()) },
            );
        }
        self.eat(Sign::Plus);
        if self.eat_keyword("if") {
            let condition = self.expression()?;
            self.expect_keyword("then")?;
            let then = self.expression()?;
            self.expect_keyword("else")?;
            let otherwise = self.expression()?;
            return self.node(start, Node::If(Box::new([condition, then, otherwise])));
        }
        let base = match (self.peek(), self.decimal()?) {
            (_, Some(decimal)) => decimal,
            (Kind::Sign(Sign::OpenCurly), _) => self.set()?,
            _ => self.primary()?,
        };
        let power = if self.eat(Sign::Power) { vec![(Operator::Power, self.nested(Self::unary)?)] } else { Vec::new() };
        self.arithmetic(base, power)
    }

    /// A number, a name, an indexed name, a call, or parentheses.
    pub fn primary(&mut self) -> Parsed<Expr> {
        let start = self.here();
        let kind = self.peek();
        if !matches!(kind, Kind::Number(_) | Kind::Quoted(_) | Kind::Name(_) | Kind::Sign(Sign::Open)) {
            return Err(self.expected("a name, a number or `(`"));
        }
        self.at += 1;
        let node = match kind {
            Kind::Number(number) => Node::Number(number),
            Kind::Quoted(word) => Node::Quoted(word),
            Kind::Name(word) if self.eat(Sign::OpenSquare) => {
                Node::Index(word, self.closed(Sign::CloseSquare, "`,` or `]`")?)
            }
            Kind::Name(word) if self.touches() && self.peek() == Kind::Sign(Sign::Dot) => {
                self.at += 1;
                Node::Field(word, self.name().map_err(|_| self.expected("the name of a field after `.`"))?)
            }
            Kind::Name(word) if self.is_about_agents(word) && self.eat(Sign::Open) => self.call(word)?,
            Kind::Name(word) if self.touches() && !self.at_bracketed_mod() && self.eat(Sign::Open) => {
                self.call(word)?
            }
            Kind::Name(word)
                if matches!(self.words.keyword(word), "sum" | "min" | "max" | "abs") && self.eat(Sign::Open) =>
            {
                self.call(word)?
            }
            Kind::Name(word) => Node::Name(word),
            _ => Node::Parentheses(self.closed(Sign::Close, "`,` or `)`")?),
        };
        self.node(start, node)
    }

    /// These functions may have a space before their parenthesis.
    fn is_about_agents(&self, word: Word) -> bool {
        self.words.has_fields
            && matches!(&**self.words.text(word), "agent" | "count" | "total")
            && !self.at_bracketed_mod()
    }

    fn closed(&mut self, closer: Sign, what: &str) -> Parsed<Box<[Expr]>> {
        let items = self.separated(Self::expression)?;
        self.expect(closer, what)?;
        Ok(items.into())
    }

    fn call(&mut self, function: Word) -> Parsed<Node> {
        let mut arguments = self.separated(Self::expression)?;
        let node = if arguments.len() == 1 && self.keyword(0) == "for" {
            Node::Fold(function, Box::new((arguments.remove(0), self.clauses()?)))
        } else {
            Node::Call(function, arguments.into())
        };
        self.expect(Sign::Close, "`,` or `)`")?;
        Ok(node)
    }
}
