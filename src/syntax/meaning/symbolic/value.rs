//! The kinds of value that an expression can have while the parameters are unknown.

use super::cancelled::keeping_counts;
use super::has_counts;
use crate::family::{Counted, Name, Rounds, Shape, Substitution, Term, Test, Tree};

#[derive(Clone)]
pub enum Value {
    Amount(Amount),
    Truth(Test),
    /// With its truth value, if it is `true` or `false`.
    Name(Pattern, Option<bool>),
    Range(Term, Term),
    Set(Vec<Element>),
    /// The first value where the test holds, and the second elsewhere.
    Choice(Test, Box<[Value; 2]>),
}

/// A number, or a sum of counts.
#[derive(Clone)]
pub struct Amount {
    pub term: Term,
    /// Added to the term. They stay apart for as long as they can, so that a whole sum becomes one total.
    pub counts: Vec<Count>,
    /// When a quotient that looks like a fraction has been rounded on the way here, and when it surely is one.
    pub is_rounded: Test,
    pub is_fraction: Test,
}

/// For each round, a factor times the agents that have the name.
#[derive(Clone)]
pub struct Count {
    pub counted: Counted,
    pub rounds: Rounds,
    pub factor: Term,
    pub name: Name,
}

/// A part of a set: one value for each round.
#[derive(Clone)]
pub struct Element {
    pub rounds: Rounds,
    pub value: Value,
}

/// A name, or the start of one.
#[derive(Clone)]
pub struct Pattern {
    pub shape: Shape,
    pub indices: Vec<Term>,
}

impl Pattern {
    pub fn text(text: &str) -> Self {
        Self { shape: Shape(vec![text.into()]), indices: Vec::new() }
    }

    pub fn literal(text: &str) -> Self {
        let (shape, indices) = Shape::split(text);
        Self { shape, indices: indices.into_iter().map(Term::from).collect() }
    }

    fn number(term: Term) -> Self {
        Self { shape: Shape(vec![String::new(); 2]), indices: vec![term] }
    }

    pub fn is_number(&self) -> bool {
        self.shape.0 == ["", ""]
    }

    pub fn then(mut self, mut other: Pattern) -> Self {
        let joint = self.shape.0.pop().unwrap_or_default();
        other.shape.0[0].insert_str(0, &joint);
        Self { shape: Shape([self.shape.0, other.shape.0].concat()), indices: [self.indices, other.indices].concat() }
    }

    pub fn same(&self, other: &Pattern) -> Test {
        let indices = self.indices.iter().zip(&other.indices).map(|(a, b)| a.clone().equals(b.clone()));
        Test::Constant(self.shape == other.shape).and(Test::all(indices))
    }
}

impl From<Term> for Amount {
    fn from(term: Term) -> Self {
        Self { term, counts: Vec::new(), is_rounded: Test::FALSE, is_fraction: Test::FALSE }
    }
}

impl From<Amount> for Value {
    fn from(amount: Amount) -> Self {
        Value::Amount(amount)
    }
}

impl From<Term> for Value {
    fn from(term: Term) -> Self {
        Value::Amount(term.into())
    }
}

impl Amount {
    pub fn has_counts(&self) -> bool {
        !self.counts.is_empty() || has_counts(&self.term)
    }

    pub fn plus(self, other: Amount) -> Amount {
        let had_counts = has_counts(&self.term) || has_counts(&other.term);
        Amount {
            term: keeping_counts(self.term + other.term, had_counts),
            counts: [self.counts, other.counts].concat(),
            is_rounded: self.is_rounded.or(other.is_rounded),
            is_fraction: self.is_fraction.or(other.is_fraction),
        }
    }

    pub fn negated(self) -> Amount {
        let counts = self.counts.into_iter().map(|count| Count { factor: -count.factor, ..count }).collect();
        Amount { term: -self.term, counts, ..self }
    }

    /// `None` if the product is not linear.
    pub fn times(&self, factor: &Term) -> Option<Amount> {
        let scaled = |count: &Count| Some(Count { factor: count.factor.product(factor)?, ..count.clone() });
        Some(Amount {
            counts: self.counts.iter().map(scaled).collect::<Option<_>>()?,
            ..keeping_counts(self.term.product(factor)?, has_counts(&self.term)).into()
        })
    }

    /// The test has no counts in it.
    pub fn choose(test: &Test, then: Amount, otherwise: Amount) -> Amount {
        let only_if = |test: Test| move |it: Count| Count { factor: test.clone().choose(it.factor, 0.into()), ..it };
        let counts = then.counts.into_iter().map(only_if(test.clone()));
        Amount {
            term: test.clone().choose(then.term, otherwise.term),
            counts: counts.chain(otherwise.counts.into_iter().map(only_if(!test.clone()))).collect(),
            is_rounded: test.clone().either(then.is_rounded, otherwise.is_rounded),
            is_fraction: test.clone().either(then.is_fraction, otherwise.is_fraction),
        }
    }
}

impl Value {
    /// The values that this may be, none of them a choice, each with its condition.
    pub fn cases(&self) -> Vec<(Test, &Value)> {
        let Value::Choice(test, branches) = self else { return vec![(Test::TRUE, self)] };
        let sides = [test.clone(), !test.clone()].into_iter().zip(branches.iter());
        sides
            .flat_map(|(test, branch)| branch.cases().into_iter().map(move |it| (test.clone().and(it.0), it.1)))
            .collect()
    }

    /// Replaces each case.
    pub fn try_map(&self, map: &dyn Fn(&Value) -> Option<Value>) -> Option<Value> {
        let Value::Choice(test, branches) = self else { return map(self) };
        Some(Value::Choice(test.clone(), Box::new([branches[0].try_map(map)?, branches[1].try_map(map)?])))
    }

    /// The start of a name with one more item, between two pieces of text.
    pub fn followed_by(&self, before: &str, item: &Value, after: &str) -> Option<Value> {
        self.try_map(&|start| {
            item.try_map(&|item| {
                let head = start.pattern()?.then(Pattern::text(before));
                Some(Value::Name(head.then(item.pattern()?).then(Pattern::text(after)), None))
            })
        })
    }

    /// The name that it spells, unless it is a choice.
    pub fn pattern(&self) -> Option<Pattern> {
        match self {
            Value::Amount(amount) if !amount.has_counts() => Some(Pattern::number(amount.term.clone())),
            Value::Truth(test) if !has_counts(test) => Some(Pattern::number(test.clone().indicator())),
            Value::Name(pattern, _) => Some(pattern.clone()),
            _ => None,
        }
    }

    /// `None` for what cannot be an element of a set.
    pub fn with(&self, values: Substitution) -> Option<Value> {
        Some(match self {
            Value::Amount(amount) if !amount.has_counts() => Value::Amount(Amount {
                is_rounded: amount.is_rounded.with(values),
                is_fraction: amount.is_fraction.with(values),
                ..amount.term.with(values).into()
            }),
            Value::Truth(test) if !has_counts(test) => Value::Truth(test.with(values)),
            Value::Name(Pattern { shape, indices }, truth) => {
                let indices = indices.iter().map(|index| index.with(values)).collect();
                Value::Name(Pattern { shape: shape.clone(), indices }, *truth)
            }
            Value::Choice(test, branches) => {
                Value::Choice(test.with(values), Box::new([branches[0].with(values)?, branches[1].with(values)?]))
            }
            _ => return None,
        })
    }

    pub fn size(&self) -> usize {
        let terms = |terms: &[Term]| terms.iter().map(Tree::size).sum::<usize>();
        match self {
            Value::Amount(Amount { term, counts, is_rounded, is_fraction }) => {
                let counts = counts.iter().map(|count| count.factor.size() + terms(&count.name.0));
                term.size() + is_rounded.size() + is_fraction.size() + counts.sum::<usize>()
            }
            Value::Truth(test) => test.size(),
            Value::Name(pattern, _) => {
                terms(&pattern.indices) + pattern.shape.0.iter().map(String::len).sum::<usize>() / 4
            }
            Value::Range(low, high) => low.size() + high.size(),
            Value::Set(elements) => elements.iter().map(|it| it.rounds.guard().size() + it.value.size()).sum(),
            Value::Choice(test, branches) => test.size() + branches[0].size() + branches[1].size(),
        }
    }
}
