//! The grammar of rules, and of the agents that rules and `leaders` list.

use crate::model::limits;
use crate::syntax::grammar::Parser;
use crate::syntax::grammar::tree::{Clause, Expr, Node, Operator, Run};
use crate::syntax::text::advice::{Advice, Remedy};
use crate::syntax::text::diagnostic::{Parsed, Span, shown};
use crate::syntax::text::lexer::{Kind, Sign};
use crate::syntax::text::rivals::Rivals;

pub enum Who {
    State(Expr),
    /// `(p[i] for i in 0..3)`, or agents in braces.
    Group(Vec<Run<Agents>>),
}

/// Agents with their multiplicity: `2 C`, `k * x`.
pub struct Agents {
    pub count: Option<Box<Expr>>,
    pub who: Who,
    /// What follows without a comma, in a list that needs none.
    pub neighbour: Option<Span>,
}

pub struct RuleText {
    pub name: Option<Expr>,
    pub left: Vec<Run<Agents>>,
    pub right: Vec<Run<Agents>>,
    pub reversible: bool,
    pub pace: Option<Box<PaceText>>,
    pub clauses: Vec<Clause>,
    /// Of the left and the right side.
    pub spans: [Span; 2],
}

/// What follows `@`.
pub struct PaceText {
    pub is_rate: bool,
    pub number: Expr,
    /// The second rate of `<->`, if it has two.
    pub backwards: Option<Expr>,
}

impl Parser<'_> {
    pub(super) fn state(&mut self) -> Parsed<Expr> {
        let start = self.here();
        match (self.peek(), self.ahead(1).kind) {
            (Kind::Sign(Sign::Minus), Kind::Number(number)) => {
                self.at += 2;
                self.node(start, Node::Number(-number))
            }
            (Kind::Name(_) | Kind::Quoted(_) | Kind::Number(_) | Kind::Sign(Sign::Open), _) => self.primary(),
            _ => Err(self.expected("a state")),
        }
    }

    /// Whether a state that is no number starts here.
    pub(super) fn at_state(&self) -> bool {
        matches!(self.peek(), Kind::Name(_) | Kind::Quoted(_) | Kind::Sign(Sign::Open)) && !self.at_clause()
    }

    /// A product whose last factor is the state. Only a number may stand before it without `*`.
    pub(super) fn agents(&mut self) -> Parsed<Agents> {
        let mut factors = Vec::new();
        loop {
            let mut factor = match self.who()? {
                Who::State(expr) => expr,
                group => return Ok(Agents { count: product(factors), who: group, neighbour: None }),
            };
            let is_count = factors.is_empty() && matches!(factor.node, Node::Number(0..)) && self.at_state();
            if self.eat(Sign::Power) {
                let start = factor.span;
                let exponent = self.nested(Self::unary)?;
                factor = self.node(start, Node::Arithmetic(factor.into(), Box::new([(Operator::Power, exponent)])))?;
                self.expect(Sign::Times, "`*` and a state")?;
            } else if !is_count && !self.eat(Sign::Times) {
                return Ok(Agents { count: product(factors), who: Who::State(factor), neighbour: None });
            }
            factors.push(factor);
        }
    }

    fn who(&mut self) -> Parsed<Who> {
        let (closer, what) = match self.peek() {
            Kind::Sign(Sign::OpenCurly) => (Sign::CloseCurly, "`}`"),
            Kind::Sign(Sign::Open) if self.parentheses_hold_loop() => (Sign::Close, "`)`"),
            _ => return self.state().map(Who::State),
        };
        self.at += 1;
        let group = self.nested(Self::looped_side)?;
        self.expect(closer, what).map(|()| Who::Group(group))
    }

    /// The tokens from here on, each with its distance and with how many brackets are open after it.
    fn levels(&self) -> impl Iterator<Item = (usize, Kind, i32)> {
        self.tokens[self.at..self.end].iter().enumerate().scan(0, |level, (distance, token)| {
            *level += token.kind.opens();
            Some((distance, token.kind, *level))
        })
    }

    fn parentheses_hold_loop(&self) -> bool {
        let mut inside = self.levels().take_while(|token| token.2 > 0);
        inside.any(|(distance, _, level)| {
            level == 1 && self.keyword(distance) == "for" && matches!(self.ahead(distance + 1).kind, Kind::Name(_))
        })
    }

    /// Takes the `,` or `+` between two agents.
    fn has_next_agent(&mut self, separator: &mut Option<Kind>) -> Parsed<bool> {
        let next = self.peek();
        if !matches!(next, Kind::Sign(Sign::Comma | Sign::Plus)) {
            return Ok(false);
        }
        if *separator.get_or_insert(next) != next {
            let message = "This side mixes `,` and `+`, which is ambiguous. Use one between agents, and put a sum \
                           into parentheses.";
            return Err(self.here().error(message));
        }
        self.at += 1;
        Ok(true)
    }

    fn looped_side(&mut self) -> Parsed<Vec<Run<Agents>>> {
        let mut separator = None;
        self.runs(Self::agents, |parser| parser.has_next_agent(&mut separator))
    }

    /// A loop after the right side belongs to the whole rule.
    fn right_side(&mut self) -> Parsed<Vec<Run<Agents>>> {
        let mut separator = None;
        let mut items = Vec::with_capacity(2);
        items.push(self.agents()?);
        while self.has_next_agent(&mut separator)? {
            if items.len() >= limits::LIST_ITEMS {
                return Err(self.here().limit(limits::LIST_ITEMS, "items in a list"));
            }
            items.push(self.agents()?);
        }
        Ok(vec![Run::plain(items)])
    }

    /// The arrow is hidden meanwhile, or a filter on this side would take it for an implication.
    fn left_side(&mut self) -> Parsed<Vec<Run<Agents>>> {
        let is_arrow = |kind| matches!(kind, Kind::Sign(Sign::Arrow | Sign::BothWays));
        let arrow = self.levels().find(|&(_, kind, level)| level == 0 && is_arrow(kind));
        let end = self.end;
        self.end = arrow.map_or(end, |(distance, ..)| self.at + distance);
        let side = self.check_has_agents().and_then(|()| self.looped_side());
        self.end = end;
        side
    }

    fn check_has_agents(&self) -> Parsed<()> {
        if matches!(self.peek(), Kind::End | Kind::Sign(Sign::Arrow)) {
            let message =
                "This side of the rule is empty. In a population protocol, no rule changes the number of agents.";
            return Err(self.here().error(message));
        }
        Ok(())
    }

    pub(super) fn rule(&mut self) -> Parsed<RuleText> {
        let mut name = None;
        if self.tokens.iter().any(|token| token.kind == Kind::Sign(Sign::Colon)) {
            name = Some(self.state()?);
            self.expect(Sign::Colon, "`:` after the name of the rule")?;
        }

        let start = self.here();
        let left = self.left_side()?;
        let left_span = self.since(start);
        let reversible = self.eat(Sign::BothWays);
        if !reversible && !self.eat(Sign::Arrow) {
            let mut problem = self.expected("`,` or `->`");
            if self.at_state() {
                let advice = " Is a comma missing before it? For several agents in one state, write `k * B`.";
                problem.advise(Advice::from(advice).with(Remedy::CommaBefore));
            }
            return Err(problem);
        }
        self.check_has_agents()?;
        let start = self.here();
        let right = self.right_side()?;
        let spans = [left_span, self.since(start)];

        let mut pace = self.pace(reversible)?;
        let start = self.here();
        let clauses = self.clauses()?;
        if pace.is_none() {
            pace = self.pace(reversible)?;
        }
        if self.peek() != Kind::End {
            return Err(self.expected("`,`, a loop or the end of the rule"));
        }
        self.check_loops_apart(&left, &clauses, start)?;
        Ok(RuleText { name, left: unbraced(left), right: unbraced(right), reversible, pace, clauses, spans })
    }

    fn pace(&mut self, is_reversible: bool) -> Parsed<Option<Box<PaceText>>> {
        if !self.eat(Sign::At) {
            return Ok(None);
        }
        if self.peek() == Kind::End || self.keyword(0) == "for" {
            return Err(self.expected("a probability such as `0.5` or `1/3`, or a rate such as `rate 4`, after `@`"));
        }
        let is_rate = self.is_at_rate();
        self.at += usize::from(is_rate);
        self.among(if is_rate { Rivals::None } else { Rivals::Variables }, |parser| {
            let number = parser.expression()?;
            let has_two = is_rate && is_reversible && parser.eat(Sign::Comma);
            let backwards = has_two.then(|| parser.expression()).transpose()?;
            Ok(Some(Box::new(PaceText { is_rate, number, backwards })))
        })
    }

    /// A parameter may be called `rate`. In such a file the word is a keyword only before what cannot go on an expression.
    fn is_at_rate(&self) -> bool {
        let next = self.ahead(1);
        let starts_number = match next.kind {
            Kind::Number(_) | Kind::Sign(Sign::Dot) => true,
            Kind::Sign(Sign::Open) => next.span.start > self.here().end,
            Kind::Name(_) => {
                !matches!(self.keyword(1), "for" | "if" | "where" | "let" | "mod" | "and" | "or" | "not" | "in")
            }
            _ => false,
        };
        self.is_at_word("rate")
            && (starts_number || self.words.rival_names.is_free(self.source(self.here()), Rivals::Variables))
    }

    /// In `a[i] for i in 1..3 -> b[i] for i in 1..3`, the second loop looks like the first, and would make three rules.
    fn check_loops_apart(&self, left: &[Run<Agents>], clauses: &[Clause], start: Span) -> Parsed<()> {
        let mut variables = left.iter().flat_map(|run| &run.clauses).flat_map(|clause| match clause {
            Clause::For(names, _) => &names[..],
            _ => &[],
        });
        match variables.find(|&&name| clauses.iter().any(|clause| clause.binds(name))) {
            Some(&name) => Err(self.since(start).error(format!(
                "This can be read in two ways: {} runs on the left side, and here over the whole rule. For a loop \
                 within the right side, put it into parentheses: `-> (b[i] for i in 1..3)`. For one rule a round, \
                 rename the variable.",
                shown(self.words.text(name))
            ))),
            None => Ok(()),
        }
    }
}

fn product(factors: Vec<Expr>) -> Option<Box<Expr>> {
    let mut factors = factors.into_iter();
    let first = factors.next()?;
    let rest: Box<[_]> = factors.map(|factor| (Operator::Times, factor)).collect();
    let Some((_, last)) = rest.last() else { return Some(first.into()) };
    Some(Box::new(Expr { span: first.span.to(last.span), node: Node::Arithmetic(first.into(), rest) }))
}

/// Braces around a whole side change nothing.
fn unbraced(mut side: Vec<Run<Agents>>) -> Vec<Run<Agents>> {
    if let [Run { items, clauses }] = &mut side[..]
        && let ([Agents { count: None, who: Who::Group(inner), .. }], []) = (&mut items[..], &clauses[..])
    {
        return std::mem::take(inner);
    }
    side
}
