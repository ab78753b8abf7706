//! Seeded random `meet` blocks, as trees and as text. The fields are `a in 0..c`, `b in -1..1` and `role in {p, q, r}`.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;
use std::fmt::{self, Display, Formatter};

pub const FIELDS: [&str; 3] = ["a", "b", "role"];
pub const ROLES: [&str; 3] = ["p", "q", "r"];
pub const DECLARATION: &str = "agent a in 0..c, b in -1..1, role in {p, q, r}";
const ROLE: usize = 2;

/// A field of the initiator (0) or of the responder (1).
#[derive(Clone, Copy, PartialEq)]
pub struct Place {
    pub agent: usize,
    pub field: usize,
}

/// A role is its position in [`ROLES`], and a condition is 0 or 1.
#[derive(Clone)]
pub enum Expr {
    Number(i64),
    Role(usize),
    Param,
    Field(Place),
    Local(usize),
    Infix(Box<Expr>, &'static str, Box<Expr>),
    Call(&'static str, Box<Expr>, Box<Expr>),
    Not(Box<Expr>),
    Choice(Box<[Expr; 3]>),
}

pub enum Command {
    Assign(Vec<Place>, &'static str, Vec<Expr>),
    Let(usize, Expr),
    If(Expr, Vec<Command>, Vec<Command>),
    /// The first block may have a chance in quarters. The others share what is left.
    Either(Option<i64>, Vec<Vec<Command>>),
}

impl Display for Place {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{}.{}", ["u", "v"][self.agent], FIELDS[self.field])
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "({number})"),
            Self::Role(role) => f.write_str(ROLES[*role]),
            Self::Param => f.write_str("c"),
            Self::Field(place) => place.fmt(f),
            Self::Local(number) => write!(f, "t{number}"),
            Self::Infix(left, operator, right) => write!(f, "({left} {operator} {right})"),
            Self::Call(name, left, right) => write!(f, "{name}({left}, {right})"),
            Self::Not(inner) => write!(f, "(!{inner})"),
            Self::Choice(parts) => write!(f, "(if {} then {} else {})", parts[0], parts[1], parts[2]),
        }
    }
}

fn joined(items: &[impl Display], separator: &str) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<_>>().join(separator)
}

pub fn block(commands: &[Command]) -> String {
    if commands.len() == 2 {
        format!("{{ {} }}", joined(commands, "; "))
    } else {
        format!("{{\n{}\n}}", joined(commands, "\n"))
    }
}

impl Display for Command {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Assign(places, sign, values) => write!(f, "{} {sign} {}", joined(places, ", "), joined(values, ", ")),
            Self::Let(number, value) => write!(f, "let t{number} = {value}"),
            Self::If(condition, then, otherwise) => match &otherwise[..] {
                [] => write!(f, "if {condition} {}", block(then)),
                [next @ Self::If(..)] => write!(f, "if {condition} {} else {next}", block(then)),
                _ => write!(f, "if {condition} {}\nelse {}", block(then), block(otherwise)),
            },
            Self::Either(quarters, blocks) => {
                let chance = quarters.map_or(String::new(), |quarters| format!("@ {quarters}/4 "));
                write!(f, "either {chance}{}", joined(&Vec::from_iter(blocks.iter().map(|it| block(it))), " or "))
            }
        }
    }
}

struct Author {
    dice: Pcg32,
    /// The locals in sight, and how many there have been.
    locals: Vec<usize>,
    declared: usize,
}

pub fn program(seed: u64) -> Vec<Command> {
    let mut author = Author { dice: Pcg32::seed_from_u64(seed), locals: Vec::new(), declared: 0 };
    let first = author.assignment();
    [first].into_iter().chain(author.commands(2)).collect()
}

impl Author {
    fn below(&mut self, bound: usize) -> usize {
        self.dice.random_range(0..bound)
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        *items.choose(&mut self.dice).unwrap()
    }

    fn place(&mut self, fields: &[usize]) -> Place {
        Place { agent: self.below(2), field: self.pick(fields) }
    }

    fn number(&mut self, depth: usize) -> Expr {
        match self.below(if depth == 0 { 6 } else { 11 }) {
            0 => Expr::Number(self.pick(&[-1, 0, 1, 2])),
            1 => Expr::Param,
            2 | 3 if !self.locals.is_empty() => Expr::Local(self.pick(&self.locals.clone())),
            6 | 7 => Expr::Infix(self.number(depth - 1).into(), self.pick(&["+", "-"]), self.number(depth - 1).into()),
            8 => Expr::Infix(self.number(depth - 1).into(), self.pick(&["*", "/", "mod"]), Expr::Number(2).into()),
            9 => Expr::Call(self.pick(&["min", "max"]), self.number(depth - 1).into(), self.number(depth - 1).into()),
            10 => Expr::Choice([self.condition(depth - 1), self.number(depth - 1), self.number(depth - 1)].into()),
            _ => Expr::Field(self.place(&[0, 1])),
        }
    }

    fn role(&mut self) -> Expr {
        if self.below(3) == 0 { Expr::Field(self.place(&[ROLE])) } else { Expr::Role(self.below(3)) }
    }

    fn condition(&mut self, depth: usize) -> Expr {
        match self.below(if depth == 0 { 3 } else { 6 }) {
            0 => Expr::Infix(Expr::Field(self.place(&[ROLE])).into(), self.pick(&["=", "!="]), self.role().into()),
            1 | 2 => Expr::Infix(self.number(depth).into(), self.pick(&["<", "<=", "=", "!="]), self.number(0).into()),
            3 => Expr::Not(self.condition(depth - 1).into()),
            _ => Expr::Infix(
                self.condition(depth - 1).into(),
                self.pick(&["&&", "||"]),
                self.condition(depth - 1).into(),
            ),
        }
    }

    /// Most values are cut to their range, so that most programs are no error.
    fn value(&mut self, field: usize) -> Expr {
        let (least, most) = match field {
            ROLE => return self.role(),
            _ if self.below(12) == 0 => return self.number(1),
            0 => (0, Expr::Param),
            _ => (-1, Expr::Number(1)),
        };
        Expr::Call("max", Expr::Number(least).into(), Expr::Call("min", self.number(2).into(), most.into()).into())
    }

    fn assignment(&mut self) -> Command {
        let mut places = vec![self.place(&[0, 1, ROLE]), self.place(&[0, 1, ROLE])];
        places.dedup();
        places.truncate(1 + self.below(2));
        let values = places.iter().map(|place| self.value(place.field)).collect();
        Command::Assign(places, ":=", values)
    }

    fn commands(&mut self, depth: usize) -> Vec<Command> {
        let known = self.locals.len();
        let commands = (0..self.below(3) + usize::from(depth == 2)).map(|_| self.command(depth)).collect();
        self.locals.truncate(known);
        commands
    }

    fn command(&mut self, depth: usize) -> Command {
        match self.below(if depth == 0 { 4 } else { 8 }) {
            0 => {
                let value = self.number(1);
                self.declared += 1;
                self.locals.push(self.declared);
                Command::Let(self.declared, value)
            }
            1 => {
                let place = self.place(&[0]);
                let (relation, end, sign) =
                    if self.below(2) == 0 { ("<", Expr::Param, "+=") } else { (">", Expr::Number(0), "-=") };
                let step = Command::Assign(vec![place], sign, vec![Expr::Number(self.pick(&[1, 1, 1, 1, 1, 2]))]);
                Command::If(Expr::Infix(Expr::Field(place).into(), relation, end.into()), vec![step], Vec::new())
            }
            2 | 3 => self.assignment(),
            4 => {
                let quarters = self.pick(&[None, None, Some(1), Some(3)]);
                Command::Either(quarters, (0..2 + self.below(2)).map(|_| self.commands(depth - 1)).collect())
            }
            _ => Command::If(self.condition(1), self.commands(depth - 1), self.commands(depth - 1)),
        }
    }
}
