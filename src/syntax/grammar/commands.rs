//! The grammar of the pseudocode in `meet`.

use super::parser::Parser;
use super::tree::{Command, Expr, Meeting, Node, Operator, Target};
use crate::syntax::text::diagnostic::{Parsed, counted, spelling};
use crate::syntax::text::lexer::{Kind, Sign};
use crate::syntax::text::rivals::Rivals;

impl Parser<'_> {
    /// What follows `meet`.
    pub fn meeting(&mut self) -> Parsed<Meeting> {
        let start = self.here();
        let is_bracketed = self.eat(Sign::Open);
        let first = self.name()?;
        self.expect(Sign::Comma, "`,` and a second agent, as in `meet u, v { ... }`")?;
        let second = self.name()?;
        if is_bracketed {
            self.expect(Sign::Close, "`)`")?;
        }
        if first == second {
            return Err(self.since(start).error("The two agents need different names."));
        }
        if self.peek() == Kind::Sign(Sign::Comma) {
            return Err(self.here().error("`meet` takes two agents. For more, write a rule with `->`."));
        }
        Ok(Meeting { agents: [first, second], commands: self.among(Rivals::Variables, Self::block)? })
    }

    fn block(&mut self) -> Parsed<Vec<Command>> {
        self.expect(Sign::OpenCurly, "a block in braces, as in `if u.x > 0 { u.x -= 1 }`")?;
        self.nested(|parser| {
            let mut commands = Vec::new();
            loop {
                while parser.eat(Sign::Break) {}
                if parser.eat(Sign::CloseCurly) {
                    return Ok(commands);
                }
                let command = parser.command()?;
                let has_ended = matches!(parser.peek(), Kind::Sign(Sign::Break | Sign::CloseCurly));
                if !has_ended && matches!(command, Command::Assign(..) | Command::Let(..)) {
                    return Err(parser.expected("the end of the line, `;` or `}`"));
                }
                commands.push(command);
            }
        })
    }

    fn command(&mut self) -> Parsed<Command> {
        let is_target = matches!(self.ahead(1).kind, Kind::Sign(Sign::Dot | Sign::Assign));
        match self.keyword(0) {
            "if" => self.branches(),
            "let" => {
                self.at += 1;
                let name = self.name()?;
                if !self.eat(Sign::Assign) {
                    self.expect(Sign::Equal, "`=`")?;
                }
                Ok(Command::Let(name, self.expression()?))
            }
            _ if self.is_at_word("either") && !is_target => self.coin(),
            _ if self.is_at_word("skip")
                && matches!(self.ahead(1).kind, Kind::Sign(Sign::Break | Sign::CloseCurly)) =>
            {
                self.at += 1;
                Ok(Command::Assign(Vec::new()))
            }
            _ => self.assignment(),
        }
    }

    fn branches(&mut self) -> Parsed<Command> {
        let mut branches = Vec::new();
        loop {
            self.at += 1;
            let condition = self.expression()?;
            self.eat_keyword("then");
            branches.push((condition, self.block()?));
            if self.is_at_word("elif") {
                continue;
            }
            if !self.eat_keyword("else") {
                return Ok(Command::If(branches, Vec::new()));
            }
            if self.keyword(0) != "if" {
                return Ok(Command::If(branches, self.block()?));
            }
        }
    }

    fn coin(&mut self) -> Parsed<Command> {
        let start = self.here();
        self.at += 1;
        let mut sides = Vec::new();
        while sides.is_empty() || self.eat_keyword("or") {
            let before = self.chance_of_side()?;
            let commands = self.block()?;
            sides.push((if before.is_some() { before } else { self.chance_of_side()? }, commands));
        }
        if let [(None, _)] = sides[..] {
            return Err(self.expected("`or` and another block. One that does nothing is `or { }`"));
        }
        Ok(Command::Either(sides, start))
    }

    fn chance_of_side(&mut self) -> Parsed<Option<Expr>> {
        if !self.eat(Sign::At) {
            return Ok(None);
        }
        if self.is_at_word("rate")
            && matches!(self.ahead(1).kind, Kind::Number(_) | Kind::Name(_))
            && self.keyword(1) != "or"
        {
            return Err(self
                .here()
                .error("A coin takes probabilities. Rates go with rules such as `a + b -> 2 b @ rate 4`."));
        }
        self.sum().map(Some)
    }

    fn target(&mut self) -> Parsed<Target> {
        let start = self.here();
        let what = "a command: `if`, `either`, `let`, or an assignment such as `u.level := 0`";
        let first = self.name().map_err(|_| self.expected(what))?;
        let field = self.eat(Sign::Dot).then(|| self.name()).transpose()?;
        Ok(Target { agent: field.map(|_| first), name: field.unwrap_or(first), span: self.since(start) })
    }

    fn assignment(&mut self) -> Parsed<Command> {
        let start = self.here();
        let is_tuple = self.eat(Sign::Open);
        let targets = self.separated(Self::target)?;
        if is_tuple {
            self.expect(Sign::Close, "`)`")?;
        }
        let written = self.source(self.since(start));
        let operator = match (self.peek(), self.ahead(1).kind) {
            (Kind::Sign(Sign::Assign), _) => None,
            (Kind::Sign(Sign::Less), Kind::Sign(Sign::Minus)) => {
                self.at += 1;
                None
            }
            (Kind::Sign(Sign::Plus), Kind::Sign(Sign::Equal)) => Some(Operator::Plus),
            (Kind::Sign(Sign::Minus), Kind::Sign(Sign::Equal)) => Some(Operator::Minus),
            (Kind::Sign(Sign::Equal), _) => {
                let line = spelling(&format!("{written} := ..."));
                return Err(self.here().error(format!("This compares. To assign, write {line}.")));
            }
            _ if targets[0].agent.is_none() => {
                let message =
                    "A command is `if`, `either`, `let`, or an assignment such as `u.level := 0`, and this is none.";
                return Err(start.error(message));
            }
            _ => return Err(self.expected("`:=`, `+=` or `-=`")),
        };
        self.at += 1 + usize::from(operator.is_some());

        // In `u.x, v.x := 0`, the one value serves all.
        let first_value = self.at;
        let mut values = self.separated(Self::expression)?;
        if let [Expr { node: Node::Parentheses(parts), .. }] = &mut values[..]
            && parts.len() > 1
        {
            values = std::mem::take(parts).into_vec();
        }
        let span = self.since(start);
        let has_one_value = values.len() == 1;
        while has_one_value && values.len() < targets.len().min(MOST_SHARING) {
            self.at = first_value;
            values.push(self.expression()?);
        }
        if values.len() != targets.len() {
            let names = counted(targets.len(), "name");
            return Err(span.error(format!("This gives {} to {names}.", counted(values.len(), "value"))));
        }
        let assigned = |(target, value)| match operator {
            Some(operator) => (target, changed(target, operator, value)),
            None => (target, value),
        };
        Ok(Command::Assign(targets.into_iter().zip(values).map(assigned).collect()))
    }
}

/// Each target gets a copy of the value.
const MOST_SHARING: usize = 20;

/// `u.level += e` is `u.level := u.level + (e)`.
fn changed(target: Target, operator: Operator, by: Expr) -> Expr {
    let node = target.agent.map_or(Node::Name(target.name), |agent| Node::Field(agent, target.name));
    let span = target.span.to(by.span);
    let by = Expr { span: by.span, node: Node::Parentheses(Box::new([by])) };
    Expr { node: Node::Arithmetic(Box::new(Expr { node, span: target.span }), Box::new([(operator, by)])), span }
}
