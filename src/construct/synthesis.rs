//! From a predicate to a protocol: one part for each distinct atom, and their product.

use super::product::{product, trimmed};
use super::{Refusal, Size, product_size, remainder, threshold};
use crate::model::{Condition, Formula, Linear, Protocol, Relation, State, StateInfo, Symbol};

/// A Boolean function of the parts' outputs.
enum Circuit {
    /// A part's output has this value.
    Is(usize, bool),
    All(Vec<Circuit>),
    Any(Vec<Circuit>),
}

impl Circuit {
    fn holds(&self, outputs: &[bool]) -> bool {
        match self {
            Circuit::Is(part, value) => outputs[*part] == *value,
            Circuit::All(parts) => parts.iter().all(|part| part.holds(outputs)),
            Circuit::Any(parts) => parts.iter().any(|part| part.holds(outputs)),
        }
    }
}

/// The parts of a protocol, whose size is known before their product is built.
pub struct Plan {
    names: Vec<String>,
    predicate: Condition,
    /// Each with its expression and its modulus, which is 0 for `< 0`.
    parts: Vec<((Linear, i64), Protocol)>,
    circuit: Circuit,
}

impl Plan {
    /// The predicate's variables are positions in `names`.
    pub fn new(names: Vec<String>, predicate: Condition) -> Result<Self, Refusal> {
        if names.is_empty() {
            return Err(Refusal::NoInputs);
        }
        let formula = predicate.plain().normal_form(true)?;
        let mut plan = Self { names, predicate, parts: Vec::new(), circuit: Circuit::All(Vec::new()) };
        plan.circuit = plan.circuit(&formula, true)?;
        Ok(plan)
    }

    pub fn size(&self) -> Size {
        product_size(&self.parts.iter().map(|part| &part.1).collect::<Vec<_>>())
    }

    pub fn build(self) -> Result<Protocol, Refusal> {
        let mut protocol = if self.parts.is_empty() {
            let inputs = self.names.iter().map(|name| Symbol { name: name.clone(), state: State(0) }).collect();
            let only = StateInfo { name: "done".into(), output: self.circuit.holds(&[]), ..StateInfo::default() };
            Protocol { states: vec![only], inputs, ..Protocol::default() }
        } else {
            product(&self.parts.iter().map(|part| &part.1).collect::<Vec<_>>(), &self.names, &|outputs| {
                self.circuit.holds(outputs)
            })?
        };
        protocol.predicate = Some(self.predicate);
        Ok(protocol)
    }

    /// The formula is in normal form, so only a congruence can be negated.
    fn circuit(&mut self, formula: &Formula, value: bool) -> Result<Circuit, Refusal> {
        let mut each = |parts: &[Formula]| parts.iter().map(|part| self.circuit(part, true)).collect::<Result<_, _>>();
        Ok(match formula {
            Formula::Constant(true) => Circuit::All(Vec::new()),
            Formula::And(parts) => Circuit::All(each(parts)?),
            Formula::Or(parts) => Circuit::Any(each(parts)?),
            Formula::Not(inner) => self.circuit(inner, !value)?,
            Formula::Multiple(linear, modulus) => self.part((linear.modulo(*modulus), *modulus), value)?,
            Formula::Compare(linear, Relation::Equal) => {
                Circuit::All(vec![self.at_least_zero(linear)?, self.at_least_zero(&linear.negated())?])
            }
            Formula::Compare(linear, _) => self.at_least_zero(linear)?,
            _ => Circuit::Any(Vec::new()),
        })
    }

    /// `l >= 0` is both `-l - 1 < 0` and the negation of `l < 0`. The smaller constant makes the smaller protocol.
    fn at_least_zero(&mut self, linear: &Linear) -> Result<Circuit, Refusal> {
        if linear.constant() < 0 {
            self.part((linear.negated().shifted(-1)?, 0), true)
        } else {
            self.part((linear.clone(), 0), false)
        }
    }

    fn part(&mut self, atom: (Linear, i64), value: bool) -> Result<Circuit, Refusal> {
        if let Some(known) = self.parts.iter().position(|part| part.0 == atom) {
            return Ok(Circuit::Is(known, value));
        }
        let protocol =
            if atom.1 == 0 { threshold(&self.names, &atom.0) } else { remainder(&self.names, &atom.0, atom.1) };
        self.parts.push((atom, trimmed(protocol?)));
        self.size().check()?;
        Ok(Circuit::Is(self.parts.len() - 1, value))
    }
}
