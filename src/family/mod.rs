//! A protocol for all values of its parameters at once. Knows nothing of text or solvers.

#[cfg(test)]
mod agreement;
mod name;
mod rounds;
mod term;

pub use name::{Name, Shape, agents};
pub use rounds::{Rounds, Solution, Variable};
pub use term::{Substitution, Term, Test, Tree, Var};

use std::fmt;

#[derive(Clone, Debug)]
pub struct Family {
    pub title: String,
    pub params: Vec<Parameter>,
    /// The parameters that are decimals, each as `q = 0.5`.
    pub decimals: Vec<String>,
    pub shapes: Vec<Shape>,
    pub states: Names,
    /// The states with the output true.
    pub output: Test,
    pub inputs: Names,
    /// The state in which an input starts.
    pub start: Name,
    pub leaders: Vec<Name>,
    pub rules: Vec<Rule>,
    pub claim: Claim,
    pub totals: Vec<Total>,
    /// The ways in which the text could be an error. All else here holds only for values where it is none.
    pub flaws: Vec<Flaw>,
    /// No [`Var::Local`] in the family has this number, or a higher one.
    pub locals: u32,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: String,
    /// All of these bounds hold. They may depend on the parameters before it.
    pub lows: Vec<Term>,
    pub highs: Vec<Term>,
    /// Its value, if it is not free.
    pub fixed: Option<i64>,
}

/// A set of states or of inputs, in two forms.
#[derive(Clone, Debug)]
pub struct Names {
    pub listed: Vec<(Rounds, Name)>,
    pub test: Test,
}

/// The agents on the left side are those that `Var::Slot` speaks of.
#[derive(Clone, Debug)]
pub struct Rule {
    pub place: Place,
    /// When it is enabled. It has variables only if the agents leave a choice.
    pub rounds: Rounds,
    pub right: Vec<Name>,
}

/// Its tests speak of parameters and totals.
#[derive(Clone, Debug, Default)]
pub struct Claim {
    pub predicate: Option<Stated<Test>>,
    pub precondition: Option<Stated<Test>>,
    /// A goal holds if each of its tests does, in every round.
    pub eventually: Option<Stated<Vec<(Rounds, Test)>>>,
    pub always: Option<Stated<Vec<(Rounds, Test)>>>,
    /// The lines of `always eventually`. Each test of each round is a goal of its own.
    pub recurring: Vec<Stated<Vec<(Rounds, Test)>>>,
}

#[derive(Clone, Debug)]
pub struct Stated<T> {
    pub meaning: T,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counted {
    Inputs,
    States,
}

/// The sum of a weight over all agents, by their inputs or by their states.
#[derive(Clone, Debug)]
pub struct Total {
    pub counted: Counted,
    pub weight: Term,
    /// The same as it was written: for each round, a factor and the name that it counts.
    pub summands: Vec<(Rounds, Term, Name)>,
}

#[derive(Clone, Debug)]
pub struct Flaw {
    pub place: Place,
    /// What is to be ruled out, such as "a state that is not declared".
    pub what: &'static str,
    /// Over the parameters, and loop variables that may have any value.
    pub when: Test,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    Line(u32),
    LineOfExercise(u32),
    /// An option that replaces a part of the file, or the exercise as a whole.
    Other(&'static str),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Place::Line(line) => write!(f, "line {line}"),
            Place::LineOfExercise(line) => write!(f, "line {line} of the exercise"),
            Place::Other(name) => write!(f, "the {name}"),
        }
    }
}

impl Default for Names {
    fn default() -> Self {
        Self { listed: Vec::new(), test: Test::FALSE }
    }
}

impl Claim {
    pub fn has_consensus(&self) -> bool {
        self.predicate.is_some() || !self.has_goals()
    }

    pub fn has_goals(&self) -> bool {
        self.eventually.is_some() || self.always.is_some() || !self.recurring.is_empty()
    }

    pub fn has_endings(&self) -> bool {
        self.has_consensus() || self.eventually.is_some() || !self.recurring.is_empty()
    }

    /// Whether all that is claimed is one output for each input, whichever that is.
    pub fn is_well_specification(&self) -> bool {
        self.has_consensus() && self.predicate.is_none()
    }
}

impl Family {
    /// The values of the parameters that the claim is about.
    pub fn admitted(&self) -> Test {
        admitted(&self.params)
    }

    /// The most slots that a name of the set has.
    pub fn slots(&self, counted: Counted) -> usize {
        self.names(counted).listed.iter().map(|entry| entry.1.0.len()).max().unwrap_or(1)
    }

    pub fn names(&self, counted: Counted) -> &Names {
        if counted == Counted::Inputs { &self.inputs } else { &self.states }
    }
}

/// The values that the first parameters of a family may have.
pub fn admitted(params: &[Parameter]) -> Test {
    Test::all((0..).zip(params).flat_map(|(at, param)| {
        let value = Term::from(Var::Param(at));
        let lows = param.lows.iter().map(|low| value.clone().at_least(low.clone()));
        let highs = param.highs.iter().map(|high| value.clone().at_most(high.clone()));
        lows.chain(highs).chain(param.fixed.map(|fixed| value.clone().equals(fixed))).collect::<Vec<_>>()
    }))
}

/// All ways to pick `length` different positions below `count`, in order.
pub fn tuples(count: usize, length: usize) -> Vec<Vec<usize>> {
    (0..length).fold(vec![Vec::new()], |shorter, _| {
        let longer = |tuple: &Vec<usize>| {
            (0..count).filter(|at| !tuple.contains(at)).map(|at| [&tuple[..], &[at]].concat()).collect::<Vec<_>>()
        };
        shorter.iter().flat_map(longer).collect()
    })
}
