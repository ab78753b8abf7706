//! The reader against a direct interpreter, on random formulas with definitions, loops, shadowing and quantifiers.
//!
//! `FORMULAS=100000 cargo test interpreter` runs it at length.

use crate::generate::Dice;
use crate::support::setting;
use flockproof::model::Relation;
use flockproof::syntax;

/// Few names for everything, so that they shadow each other often. `x` and `y` are inputs, and `k` is a parameter.
const NAMES: [&str; 5] = ["x", "y", "k", "i", "a"];
const K: i64 = 2;

const RELATIONS: [(&str, Relation); 8] = [
    ("<", Relation::Less),
    ("<=", Relation::AtMost),
    ("=", Relation::Equal),
    ("=", Relation::Equal),
    ("!=", Relation::Unequal),
    ("!=", Relation::Unequal),
    (">=", Relation::AtLeast),
    (">", Relation::Greater),
];

type Name = &'static str;

/// The names in scope, innermost last, with their values. A truth value is 0 or 1.
type Scope = Vec<(Name, i64)>;

/// A piece of text, with what it means for some values of the names and of the counts `q[0]` and `q[1]`.
#[derive(Clone)]
struct Piece {
    text: String,
    meaning: std::rc::Rc<Meaning>,
}

type Meaning = dyn Fn(&Scope, &[i64]) -> i64;

fn piece(text: String, meaning: impl Fn(&Scope, &[i64]) -> i64 + 'static) -> Piece {
    Piece { text, meaning: std::rc::Rc::new(meaning) }
}

impl Piece {
    fn at(&self, scope: &Scope, counts: &[i64]) -> i64 {
        (self.meaning)(scope, counts)
    }

    fn map(self, text: String, change: impl Fn(i64) -> i64 + 'static) -> Piece {
        piece(text, move |scope, counts| change(self.at(scope, counts)))
    }

    fn zip(self, other: Piece, text: String, join: impl Fn(i64, i64) -> i64 + 'static) -> Piece {
        piece(text, move |scope, counts| join(self.at(scope, counts), other.at(scope, counts)))
    }
}

fn with(scope: &Scope, name: Name, value: i64) -> Scope {
    [&scope[..], &[(name, value)]].concat()
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Constant,
    Number,
    Truth,
}

struct Definition {
    name: String,
    arguments: Vec<(Name, Kind)>,
    kind: Kind,
    body: Piece,
}

const GLOBALS: [(Name, Kind); 3] = [("x", Kind::Number), ("y", Kind::Number), ("k", Kind::Constant)];

struct Writer {
    dice: Dice,
    definitions: Vec<Definition>,
    bound: Vec<(Name, Kind)>,
}

impl Writer {
    fn of_kind(&mut self, kind: Kind, depth: usize) -> Piece {
        match kind {
            Kind::Constant => self.constant(),
            Kind::Number => self.number(depth),
            Kind::Truth => self.truth(depth),
        }
    }

    fn variable(&mut self, fits: impl Fn(Kind) -> bool) -> Option<Piece> {
        let kind = |name: Name| self.bound.iter().rfind(|entry| entry.0 == name).map(|entry| entry.1);
        let names: Vec<_> = NAMES.into_iter().filter(|name| kind(name).is_some_and(&fits)).collect();
        let name = (!names.is_empty()).then(|| self.dice.pick(&names))?;
        Some(piece(name.into(), move |scope, _| scope.iter().rfind(|entry| entry.0 == name).unwrap().1))
    }

    fn constant(&mut self) -> Piece {
        let number = self.dice.below(4) as i64;
        let variable = self.variable(|kind| kind == Kind::Constant).filter(|_| number > 1);
        variable.unwrap_or_else(|| piece(number.to_string(), move |_, _| number))
    }

    fn within<T>(&mut self, name: Name, kind: Kind, write: impl FnOnce(&mut Self) -> T) -> T {
        self.bound.push((name, kind));
        let written = write(self);
        self.bound.pop();
        written
    }

    /// A body sees its arguments and the global names, whatever the caller has bound.
    fn call(&mut self, kind: Kind, depth: usize) -> Option<Piece> {
        let fitting: Vec<_> = (0..self.definitions.len()).filter(|&at| self.definitions[at].kind == kind).collect();
        let at = (!fitting.is_empty()).then(|| self.dice.pick(&fitting))?;
        let Definition { name, arguments, body, .. } = &self.definitions[at];
        let (name, arguments, body) = (name.clone(), arguments.clone(), body.clone());
        let values: Vec<_> = arguments.iter().map(|argument| self.of_kind(argument.1, depth)).collect();
        let texts: Vec<_> = values.iter().map(|value| value.text.as_str()).collect();
        let text = if texts.is_empty() { name } else { format!("{name}({})", texts.join(", ")) };
        Some(piece(text, move |scope, counts| {
            let bound = arguments.iter().zip(&values).map(|(argument, value)| (argument.0, value.at(scope, counts)));
            body.at(&scope[..GLOBALS.len()].iter().copied().chain(bound).collect(), counts)
        }))
    }

    /// `function(body for v in 0..high where w = value if filter)`
    fn fold(&mut self, function: &'static str, kind: Kind, depth: usize) -> Piece {
        let (variable, other, high) = (self.dice.pick(&NAMES), self.dice.pick(&NAMES), self.constant());
        let other_kind = self.dice.pick(&[Kind::Constant, Kind::Number, Kind::Truth]);
        let (value, filter, body) = self.within(variable, Kind::Constant, |this| {
            let value = this.of_kind(other_kind, 0);
            this.within(other, other_kind, |this| {
                let has_filter = !matches!(function, "min" | "max") && this.dice.below(2) == 0;
                (value, has_filter.then(|| this.truth(0)), this.of_kind(kind, depth))
            })
        });
        let tail = filter.as_ref().map_or(String::new(), |filter| format!(" if {}", filter.text));
        let text = format!(
            "{function}({} for {variable} in 0..{} where {other} = {}{tail})",
            body.text, high.text, value.text
        );
        piece(text, move |scope, counts| {
            let rounds = (0..=high.at(scope, counts)).map(|round| {
                let scope = with(scope, variable, round);
                with(&scope, other, value.at(&scope, counts))
            });
            let passed = rounds.filter(|scope| filter.as_ref().is_none_or(|filter| filter.at(scope, counts) == 1));
            let values = passed.map(|scope| body.at(&scope, counts));
            match function {
                "sum" => values.sum(),
                "min" | "all" => values.min().unwrap_or(1),
                _ => values.max().unwrap_or(0),
            }
        })
    }

    fn choice(&mut self, kind: Kind, depth: usize) -> Piece {
        let (condition, then, otherwise) = (self.truth(depth), self.of_kind(kind, depth), self.of_kind(kind, depth));
        let text = format!("(if {} then {} else {})", condition.text, then.text, otherwise.text);
        piece(text, move |scope, counts| {
            if condition.at(scope, counts) == 1 { &then } else { &otherwise }.at(scope, counts)
        })
    }

    fn leaf(&mut self) -> Piece {
        match self.dice.below(5) {
            0 => self.constant(),
            1 => {
                let index = self.constant();
                piece(format!("q[{} mod 2]", index.text), move |scope, counts| {
                    counts[index.at(scope, counts) as usize % 2]
                })
            }
            _ => self.variable(|kind| kind != Kind::Truth).unwrap_or_else(|| self.constant()),
        }
    }

    fn number(&mut self, depth: usize) -> Piece {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf() };
        let (left, right, by) = (self.number(depth), self.leaf(), 2 + self.dice.below(3) as i64);
        let (a, b) = (left.text.clone(), right.text.clone());
        match self.dice.below(15) {
            0 => left.zip(right, format!("({a} + {b})"), |a, b| a + b),
            1 | 2 => left.zip(right, format!("({b} - {a})"), |a, b| b - a),
            3 => left.map(format!("({by} * {a})"), move |a| by * a),
            4 => left.map(format!("floor({a} / {by})"), move |a| a.div_euclid(by)),
            5 => left.map(format!("floor(0.{by}5 * {a})"), move |a| (a * (10 * by + 5)).div_euclid(100)),
            6 => left.map(format!("({a} mod {by})"), move |a| a.rem_euclid(by)),
            7 => left.zip(right, format!("abs({a} - {b})"), |a, b| (a - b).abs()),
            8 => left.zip(right, format!("min({a}, {b})"), i64::min),
            9 => left.zip(right, format!("max({a}, {b})"), i64::max),
            10 => self.choice(Kind::Number, depth),
            11 => {
                let function = self.dice.pick(&["sum", "sum", "min", "max"]);
                self.fold(function, Kind::Number, depth)
            }
            12 => self.truth(depth),
            _ => self.call(Kind::Number, depth).unwrap_or(left),
        }
    }

    fn comparison(&mut self, depth: usize) -> Piece {
        let (left, right, (sign, relation)) = (self.number(depth), self.number(depth / 2), self.dice.pick(&RELATIONS));
        let (a, b, by) = (left.text.clone(), right.text.clone(), 2 + self.dice.below(2) as i64);
        let holds = move |difference: i64| relation.holds(difference.into()).into();
        match self.dice.below(10) {
            0 => left.zip(right, format!("({a} ≡ {b} (mod {by}))"), move |a, b| ((a - b) % by == 0).into()),
            1 => left.zip(right, format!("({a} {sign} 1.{by} * {b})"), move |a, b| holds(10 * a - (10 + by) * b)),
            2 => left.map(format!("({a} in {{1, {by}}})"), move |a| (a == 1 || a == by).into()),
            _ => left.zip(right, format!("({a} {sign} {b})"), move |a, b| holds(a - b)),
        }
    }

    /// The bound is part of the formula, so the interpreter can try every value that matters.
    fn quantified(&mut self, depth: usize) -> Piece {
        let (name, is_universal, most) = (self.dice.pick(&NAMES), self.dice.below(2) == 0, self.dice.below(6) as i64);
        let body = self.within(name, Kind::Number, |this| this.truth(depth));
        let (quantifier, connective) = if is_universal { ("forall", "->") } else { ("exists", "&&") };
        piece(format!("({quantifier} {name}: {name} <= {most} {connective} {})", body.text), move |scope, counts| {
            let values = (0..=most).map(|value| body.at(&with(scope, name, value), counts));
            if is_universal { values.min() } else { values.max() }.unwrap()
        })
    }

    fn truth(&mut self, depth: usize) -> Piece {
        let Some(depth) = depth.checked_sub(1) else {
            let variable = self.variable(|kind| kind == Kind::Truth).filter(|_| self.dice.below(3) > 0);
            return variable.unwrap_or_else(|| self.comparison(0));
        };
        match self.dice.below(12) {
            0 | 1 => {
                let (left, right) = (self.truth(depth), self.truth(depth));
                let (sign, table) = self.dice.pick(&[("&&", 0b1000), ("||", 0b1110), ("->", 0b1011), ("<->", 0b1001)]);
                let text = format!("({} {sign} {})", left.text, right.text);
                left.zip(right, text, move |a, b| table >> (2 * a + b) & 1)
            }
            2 => {
                let inner = self.truth(depth);
                let text = format!("(!{})", inner.text);
                inner.map(text, |a| 1 - a)
            }
            3 => self.choice(Kind::Truth, depth),
            4 | 5 => {
                let function = self.dice.pick(&["all", "any"]);
                self.fold(function, Kind::Truth, depth)
            }
            6 | 7 => self.quantified(depth),
            8 | 9 => self.call(Kind::Truth, depth).unwrap_or_else(|| self.comparison(depth)),
            _ => self.comparison(depth + 1),
        }
    }

    fn define(&mut self) -> String {
        let (name, first) = (format!("f{}", self.definitions.len()), self.dice.below(NAMES.len()));
        let kinds = [Kind::Constant, Kind::Number, Kind::Number, Kind::Truth];
        let arguments: Vec<_> =
            (0..self.dice.below(3)).map(|at| (NAMES[(first + at) % NAMES.len()], self.dice.pick(&kinds))).collect();
        let kind = self.dice.pick(&[Kind::Number, Kind::Truth]);
        self.bound.extend(&arguments);
        let body = self.of_kind(kind, 1);
        self.bound.truncate(GLOBALS.len());

        let names: Vec<_> = arguments.iter().map(|argument| argument.0).collect();
        let head = if names.is_empty() { name.clone() } else { format!("{name}({})", names.join(", ")) };
        let line = format!("let {head} = {}\n", body.text);
        self.definitions.push(Definition { name, arguments, kind, body });
        line
    }
}

#[test]
fn the_reader_agrees_with_a_direct_interpreter() {
    let (formulas, mut too_large) = (setting("FORMULAS", 1_500), 0);
    for seed in 0..formulas {
        let mut writer = Writer { dice: Dice::new(seed), definitions: Vec::new(), bound: GLOBALS.into() };
        let definitions: String = (0..3).map(|_| writer.define()).collect();
        let formula = writer.truth(1 + seed as usize % 3);
        let text = format!(
            "param k = {K}\nstates x, y, q[0], q[1]\ninputs x, y, q[0], q[1]\n{definitions}predicate {}",
            formula.text
        );
        let protocol = match syntax::parse(&text) {
            Ok(protocol) => protocol,
            Err(errors) => {
                assert!(errors[0].message.contains("limit"), "seed {seed}: {}\n{text}", errors[0]);
                too_large += 1;
                continue;
            }
        };
        for _ in 0..40 {
            let input = [0; 4].map(|_| writer.dice.pick(&[0, 0, 1, 1, 2, 3, 4, 5, 9]));
            let expected = formula.at(&vec![("x", input[0]), ("y", input[1]), ("k", K)], &input[2..]) == 1;
            let found = protocol.predicate.as_ref().unwrap().holds(&input.map(|count| count as u64));
            assert_eq!(found, Ok(expected), "seed {seed} at {input:?}:\n{text}");
        }
    }
    assert!(too_large < formulas / 20, "{too_large} formulas were too large to compare");
}
