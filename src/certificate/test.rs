//! A formula as a certificate states it: over the counts of a configuration, and of the input that reaches it.

use super::{Checked, Rejection, Space, Weights, require};
use crate::model::{Formula, Linear, Protocol, Relation, State, TooLarge, Variable};
use serde::{Deserialize, Serialize};

/// JSON that is nested much deeper cannot be read back.
const MOST_DEPTH: usize = 30;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Test {
    AtLeast {
        weights: Weights,
        /// Since version 4. Weights for input symbols, by their names.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        inputs: Vec<(String, i64)>,
        bound: i64,
    },
    Congruent {
        weights: Weights,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        inputs: Vec<(String, i64)>,
        residue: i64,
        modulus: i64,
    },
    Not(Box<Test>),
    All(Vec<Test>),
    Any(Vec<Test>),
}

impl Test {
    pub fn at_least(weights: Weights, bound: i64) -> Self {
        Test::AtLeast { weights, inputs: Vec::new(), bound }
    }

    pub fn negated(self) -> Self {
        Test::Not(Box::new(self))
    }

    /// Takes a formula over the variables of a goal: the states, and then the input symbols.
    pub fn of_goal(protocol: &Protocol, goal: &Formula) -> Result<Self, TooLarge> {
        let normal = goal.normal_form(true)?;
        if normal.depth() > MOST_DEPTH { Err(TooLarge) } else { Self::of_normal_form(protocol, &normal) }
    }

    fn of_normal_form(protocol: &Protocol, formula: &Formula) -> Result<Self, TooLarge> {
        let sides = |linear: &Linear| {
            let states = protocol.states.len();
            let (own, given) = linear.terms().split_at(linear.terms().partition_point(|it| (it.0 as usize) < states));
            let named =
                |&(variable, by): &(Variable, i64)| (protocol.inputs[variable as usize - states].name.clone(), by);
            (Weights(own.iter().map(|&(state, by)| (State(state), by)).collect()), given.iter().map(named).collect())
        };
        let not_negative = |linear: &Linear| {
            let (weights, inputs) = sides(linear);
            Test::AtLeast { weights, inputs, bound: -linear.constant() }
        };
        let each =
            |parts: &[Formula]| parts.iter().map(|it| Self::of_normal_form(protocol, it)).collect::<Result<_, _>>();
        Ok(match formula {
            Formula::Constant(true) => Test::All(Vec::new()),
            Formula::Constant(false) => Test::Any(Vec::new()),
            Formula::Compare(linear, Relation::AtLeast) => not_negative(linear),
            Formula::Compare(linear, Relation::Equal) => {
                Test::All(vec![not_negative(linear), not_negative(&linear.negated())])
            }
            Formula::Multiple(linear, modulus) => {
                let (weights, inputs) = sides(linear);
                Test::Congruent {
                    weights,
                    inputs,
                    residue: (-linear.constant()).rem_euclid(*modulus),
                    modulus: *modulus,
                }
            }
            Formula::Not(inner) => Self::of_normal_form(protocol, inner)?.negated(),
            Formula::And(parts) => Test::All(each(parts)?),
            Formula::Or(parts) => Test::Any(each(parts)?),
            Formula::Compare(..) | Formula::Exists(..) | Formula::Forall(..) => return Err(TooLarge),
        })
    }

    pub(super) fn names_input(&self) -> bool {
        match self {
            Test::AtLeast { inputs, .. } | Test::Congruent { inputs, .. } => !inputs.is_empty(),
            Test::Not(inner) => inner.names_input(),
            Test::All(parts) | Test::Any(parts) => parts.iter().any(Test::names_input),
        }
    }

    /// Over the first end of a query.
    pub fn formula(&self, protocol: &Protocol) -> Checked<Formula> {
        let less = |weights: &Weights, inputs: &[(String, i64)], value: i64| -> Checked<Linear> {
            weights.dense(protocol)?;
            let mut terms =
                Vec::from_iter(weights.0.iter().map(|&(state, by)| (Space::of(protocol).count(0, state), by)));
            for (name, by) in inputs {
                let symbol = protocol.inputs.iter().position(|symbol| symbol.name == *name);
                let unknown = || Rejection::Invalid(format!("Its input {name:?} is not one of the protocol."));
                terms.push((symbol.ok_or_else(unknown)? as Variable, *by));
            }
            Ok(Linear::new(terms, value.checked_neg().ok_or(TooLarge)?)?)
        };
        let each = |parts: &[Test]| parts.iter().map(|part| part.formula(protocol)).collect::<Checked<Vec<_>>>();
        Ok(match self {
            Test::AtLeast { weights, inputs, bound } => {
                Formula::compare(less(weights, inputs, *bound)?, Relation::AtLeast)
            }
            Test::Congruent { weights, inputs, residue, modulus } => {
                require(*modulus > 0, || "The modulus of a test is not positive.".into())?;
                Formula::multiple(less(weights, inputs, *residue)?, *modulus)
            }
            Test::Not(inner) => !inner.formula(protocol)?,
            Test::All(parts) => Formula::and(each(parts)?),
            Test::Any(parts) => Formula::or(each(parts)?),
        })
    }

    /// Over the variables of a goal.
    pub fn goal(&self, protocol: &Protocol) -> Checked<Formula> {
        let states = protocol.states.len() as Variable;
        let symbols = (0..protocol.inputs.len() as Variable).map(|symbol| states + symbol);
        Ok(self.formula(protocol)?.renumbered(&symbols.chain(0..states).collect::<Vec<_>>())?)
    }
}
