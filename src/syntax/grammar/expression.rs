//! The one grammar of integer expressions, formulas and loops.

use super::tree::{Clause, Connective, Domain, Expr, Node, Operator};
use crate::model::{Relation, limits};
use crate::syntax::text::diagnostic::{Parsed, Problem, Span, shown};
use crate::syntax::text::lexer::{Kind, Sign, Token, Word, Words};

pub struct Parser<'a> {
    text: &'a str,
    pub words: &'a Words,
    pub tokens: &'a [Token],
    pub at: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    /// The last token is `End`.
    pub fn new(text: &'a str, words: &'a Words, tokens: &'a [Token]) -> Self {
        Self { text, words, tokens, at: 0, depth: 0 }
    }

    #[inline(always)]
    pub fn ahead(&self, distance: usize) -> Token {
        self.tokens[(self.at + distance).min(self.tokens.len() - 1)]
    }

    pub fn peek(&self) -> Kind {
        self.ahead(0).kind
    }

    pub fn here(&self) -> Span {
        self.ahead(0).span
    }

    /// From `start` to the last token taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.at.saturating_sub(1)].span)
    }

    pub fn source(&self, span: Span) -> &'a str {
        &self.text[span.start as usize..span.end as usize]
    }

    pub fn keyword(&self, distance: usize) -> &'static str {
        match self.ahead(distance).kind {
            Kind::Name(word) => self.words.keyword(word),
            Kind::Sign(Sign::And) => "and",
            Kind::Sign(Sign::Or) => "or",
            Kind::Sign(Sign::Not) => "not",
            Kind::Sign(Sign::Exists) => "exists",
            Kind::Sign(Sign::Forall) => "forall",
            Kind::Sign(Sign::In) => "in",
            _ => "",
        }
    }

    pub fn eat(&mut self, sign: Sign) -> bool {
        let found = self.peek() == Kind::Sign(sign);
        self.at += usize::from(found);
        found
    }

    pub fn eat_keyword(&mut self, keyword: &str) -> bool {
        let found = self.keyword(0) == keyword;
        self.at += usize::from(found);
        found
    }

    pub fn expected(&self, what: &str) -> Box<Problem> {
        let span = self.here();
        span.error(match self.peek() {
            Kind::End => format!("Expected {what}, but the line ends here."),
            _ => format!("Expected {what}, but found {}.", shown(self.source(span))),
        })
    }

    pub fn expect(&mut self, sign: Sign, what: &str) -> Parsed<()> {
        if self.eat(sign) { Ok(()) } else { Err(self.expected(what)) }
    }

    fn expect_keyword(&mut self, keyword: &str) -> Parsed<()> {
        if self.eat_keyword(keyword) { Ok(()) } else { Err(self.expected(&shown(keyword))) }
    }

    pub fn finish(&self) -> Parsed<()> {
        if self.peek() == Kind::End { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    pub fn name(&mut self) -> Parsed<Word> {
        let Kind::Name(word) = self.peek() else { return Err(self.expected("a name")) };
        self.at += 1;
        Ok(word)
    }

    /// One or more, with commas between.
    pub fn separated<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(Sign::Comma) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn node(&self, start: Span, node: Node) -> Parsed<Expr> {
        Ok(Expr { node, span: self.since(start) })
    }

    fn nested(&mut self, inner: fn(&mut Self) -> Parsed<Expr>) -> Parsed<Expr> {
        if self.depth >= limits::NESTING {
            return Err(self.here().limit(limits::NESTING, "levels of nesting"));
        }
        self.depth += 1;
        let expr = inner(self);
        self.depth -= 1;
        expr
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
                Kind::Sign(Sign::Arrow) => Connective::Implies,
                Kind::Sign(Sign::BothWays) => Connective::Iff,
                _ => return Ok(left),
            };
            parser.at += 1;
            let (start, right) = (left.span, parser.expression()?);
            parser.node(start, Node::Logic(connective, Box::new([left, right])))
        })
    }

    fn run(&mut self, keyword: &str, connective: Connective, operand: fn(&mut Self) -> Parsed<Expr>) -> Parsed<Expr> {
        let first = operand(self)?;
        if self.keyword(0) != keyword {
            return Ok(first);
        }
        let (start, mut parts) = (first.span, vec![first]);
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

    /// What follows `%=_`. A name here is never a call: the right side may open with a parenthesis.
    fn modulus(&mut self) -> Parsed<Expr> {
        let start = self.here();
        if let Kind::Name(word) = self.peek() {
            self.at += 1;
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
        let (first, mut rest) = (product(self)?, Vec::new());
        while let Kind::Sign(sign @ (Sign::Plus | Sign::Minus)) = self.peek() {
            self.at += 1;
            rest.push((if sign == Sign::Plus { Operator::Plus } else { Operator::Minus }, product(self)?));
        }
        self.arithmetic(first, rest)
    }

    fn product(&mut self, with_mod: bool) -> Parsed<Expr> {
        let (first, mut rest) = (self.unary()?, Vec::new());
        loop {
            let after_number = matches!(self.tokens[self.at - 1].kind, Kind::Number(_));
            let (operator, written) = match self.peek() {
                Kind::Sign(Sign::Times) => (Operator::Times, true),
                Kind::Sign(Sign::Divide) => (Operator::Divide, true),
                Kind::Sign(Sign::Percent) => (Operator::Remainder, true),
                Kind::Name(_) if with_mod && self.keyword(0) == "mod" => (Operator::Mod, true),
                Kind::Name(_) | Kind::Quoted(_) if after_number && self.keyword(0).is_empty() => {
                    (Operator::Times, false)
                }
                Kind::Sign(Sign::Open) if after_number && !self.at_bracketed_mod() => (Operator::Times, false),
                _ => return self.arithmetic(first, rest),
            };
            self.at += usize::from(written);
            rest.push((operator, self.unary()?));
        }
    }

    fn arithmetic(&self, first: Expr, rest: Vec<(Operator, Expr)>) -> Parsed<Expr> {
        if rest.is_empty() { Ok(first) } else { self.node(first.span, Node::Arithmetic(first.into(), rest.into())) }
    }

    fn unary(&mut self) -> Parsed<Expr> {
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
        let base = self.primary()?;
        let power = if self.eat(Sign::Power) { vec![(Operator::Power, self.nested(Self::unary)?)] } else { Vec::new() };
        self.arithmetic(base, power)
    }

    /// A number, a name, an indexed name, a call, or parentheses.
    pub fn primary(&mut self) -> Parsed<Expr> {
        let (start, kind) = (self.here(), self.peek());
        if !matches!(kind, Kind::Number(_) | Kind::Quoted(_) | Kind::Name(_) | Kind::Sign(Sign::Open)) {
            return Err(self.expected("a name, a number or `(`"));
        }
        self.at += 1;
        let touches = self.here().start == start.end;
        let node = match kind {
            Kind::Number(number) => Node::Number(number),
            Kind::Quoted(word) => Node::Quoted(word),
            Kind::Name(word) if self.eat(Sign::OpenSquare) => {
                Node::Index(word, self.closed(Sign::CloseSquare, "`,` or `]`")?)
            }
            Kind::Name(word) if touches && !self.at_bracketed_mod() && self.eat(Sign::Open) => self.call(word)?,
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

    pub fn at_clause(&self) -> bool {
        matches!(self.keyword(0), "for" | "if" | "where" | "let")
    }

    /// Any run of `for i in ...`, `where s = ...` and `if ...`.
    pub fn clauses(&mut self) -> Parsed<Vec<Clause>> {
        let mut clauses = Vec::new();
        while self.at_clause() {
            let keyword = self.keyword(0);
            self.at += 1;
            loop {
                match keyword {
                    "if" => clauses.push(Clause::If(self.expression()?)),
                    "for" => {
                        let names = self.separated(Self::name)?;
                        self.expect_keyword("in")?;
                        let domain = std::rc::Rc::new(self.domain()?);
                        clauses.extend(names.into_iter().map(|name| Clause::For(name, domain.clone())));
                    }
                    _ => {
                        let name = self.name()?;
                        self.expect(Sign::Equal, "`=`")?;
                        clauses.push(Clause::Let(name, self.expression()?));
                    }
                }
                if clauses.len() > limits::NESTING {
                    return Err(self.here().limit(limits::NESTING, "levels of nesting"));
                }
                if !(self.goes_on(keyword) && self.eat(Sign::Comma)) {
                    break;
                }
            }
        }
        Ok(clauses)
    }

    /// Whether a comma here brings another binding, and not the next item of a list.
    fn goes_on(&self, keyword: &str) -> bool {
        let mut distance = 0;
        while self.ahead(distance).kind == Kind::Sign(Sign::Comma)
            && matches!(self.ahead(distance + 1).kind, Kind::Name(_))
        {
            distance += 2;
        }
        match keyword {
            "if" => false,
            "for" => distance > 0 && self.keyword(distance) == "in",
            _ => distance == 2 && self.ahead(2).kind == Kind::Sign(Sign::Equal),
        }
    }

    pub fn domain(&mut self) -> Parsed<Domain> {
        if self.eat(Sign::OpenCurly) {
            return Ok(Domain::Set(self.closed(Sign::CloseCurly, "`,` or `}`")?.into()));
        }
        let low = self.nested(Self::sum)?;
        self.expect(Sign::Range, "a range such as `0..5`")?;
        Ok(Domain::Range(low, self.nested(Self::sum)?))
    }
}
