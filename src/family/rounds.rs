//! Loops whose ranges depend on parameters, and how to tell their round from the names that it gives.

use super::{Name, Substitution, Term, Test, Tree, Var};

#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    pub var: Var,
    /// As it is written.
    pub name: String,
    /// These may depend on the variables before it.
    pub low: Term,
    pub high: Term,
}

/// The values of some variables that lie in their ranges and pass a filter.
#[derive(Clone, Debug, PartialEq)]
pub struct Rounds {
    pub variables: Vec<Variable>,
    pub filter: Test,
}

/// Values for variables, none of which mentions a variable that has a value here.
#[derive(Clone, Default)]
pub struct Solution(Vec<(Var, Term)>);

impl Solution {
    pub fn get(&self, var: Var) -> Option<Term> {
        self.0.iter().find(|entry| entry.0 == var).map(|entry| entry.1.clone())
    }

    pub fn set(&mut self, var: Var, value: Term) {
        self.0.push((var, value.with(&|var| self.get(var))));
    }
}

impl Rounds {
    pub const ONCE: Rounds = Rounds { variables: Vec::new(), filter: Test::TRUE };

    /// Whether the variables have the values of some round.
    pub fn guard(&self) -> Test {
        let ranges = self.variables.iter().map(|it| Term::from(it.var).within(it.low.clone(), it.high.clone()));
        Test::all(ranges.chain([self.filter.clone()]))
    }

    /// Variables that get a value are gone, and their ranges join the filter.
    pub fn with(&self, values: Substitution) -> Rounds {
        let (gone, kept): (Vec<_>, Vec<_>) = self.variables.iter().cloned().partition(|it| values(it.var).is_some());
        let moved = |it: Variable| Variable { low: it.low.with(values), high: it.high.with(values), ..it };
        let filter = Rounds { variables: gone, filter: self.filter.clone() }.guard().with(values);
        Rounds { variables: kept.into_iter().map(moved).collect(), filter }
    }

    /// The round that gives each variable the value that `pick` makes of its range.
    pub fn corner(&self, mut pick: impl FnMut(&Variable) -> Term) -> Solution {
        let mut solution = Solution::default();
        self.variables.iter().for_each(|variable| solution.set(variable.var, pick(variable)));
        solution
    }

    /// The rounds in which each pattern is the name of the agent at its position. Variables that the names determine are
    /// replaced by terms over those agents. That loses no round, since each such term follows from an equation that stays
    /// in the filter.
    pub fn matching(&self, patterns: &[&Name]) -> (Rounds, Solution) {
        let slots = (0..)
            .zip(patterns)
            .flat_map(|(agent, name)| (0..).zip(&name.0).map(move |(at, term)| (Var::Slot(agent, at), term)));
        let slots: Vec<_> = slots.collect();
        let is_own = |var: Var| self.variables.iter().any(|it| it.var == var);

        let mut solution = Solution::default();
        while let Some((var, value)) =
            slots.iter().find_map(|&(slot, term)| isolate(&term.with(&|var| solution.get(var)), slot.into(), &is_own))
        {
            solution.set(var, value);
        }

        let equations = slots.iter().map(|&(slot, term)| Term::from(slot).equals(term.clone()));
        let filter = Test::all(equations.chain([self.filter.clone()]));
        (Rounds { variables: self.variables.clone(), filter }.with(&|var| solution.get(var)), solution)
    }
}

/// Solves `term = wanted` for its one unknown, if that stands in a summand of its own.
fn isolate(term: &Term, wanted: Term, is_unknown: &dyn Fn(Var) -> bool) -> Option<(Var, Term)> {
    let summands = term.summands();
    let mut unknown = summands.iter().filter(|summand| summand.1.mentions(is_unknown));
    let (&(factor, &Term::Var(var)), None) = (unknown.next()?, unknown.next()) else { return None };
    let rest = term.clone() - Term::from(var).times(factor);
    Some((var, (wanted - rest).times(factor.signum()).quotient(factor.checked_abs().filter(|&it| it > 0)?.into())))
}
