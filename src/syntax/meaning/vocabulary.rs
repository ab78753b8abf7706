//! The declared states and inputs, and which of them a formula counts.

use super::fields::{Fields, fields_of};
use crate::model::{State, Variable};
use crate::syntax::text::advice::{Advice, Remedy};
use crate::syntax::text::diagnostic::{shown, suggestion};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Names in the order of their declaration.
#[derive(Clone, Default)]
pub struct Names {
    list: Vec<Rc<str>>,
    positions: FxHashMap<Rc<str>, u32>,
}

impl Names {
    pub fn list(&self) -> &[Rc<str>] {
        &self.list
    }

    pub fn find(&self, name: &str) -> Option<u32> {
        self.positions.get(name).copied()
    }

    /// Adds a name that is new, and returns its position.
    pub fn add(&mut self, name: &str) -> u32 {
        let name = Rc::<str>::from(name);
        let position = self.list.len() as u32;
        self.list.push(name.clone());
        self.positions.insert(name, position);
        position
    }

    fn suggestion(&self, name: &str) -> Advice {
        suggestion(name, self.list.iter().map(|known| &**known))
    }
}

/// What the names in a formula count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    /// No formula is being read.
    Nothing,
    Inputs,
    States,
    /// Inputs, which come into being as they are counted.
    NewInputs,
}

#[derive(Clone, Default)]
pub struct Vocabulary {
    pub states: Names,
    pub inputs: Names,
    /// The state in which each input starts.
    pub starts: Vec<State>,
    /// Present with an `agent` line. The states are then those agents that can occur.
    pub fields: Option<Rc<Fields>>,
}

impl Vocabulary {
    pub fn state(&self, name: &str) -> Option<State> {
        self.states.find(name).map(State)
    }

    /// The variable that counts the name.
    pub fn count(&self, subject: Subject, name: &str) -> Option<Variable> {
        match subject {
            Subject::Nothing => None,
            Subject::States => self.states.find(name),
            Subject::Inputs | Subject::NewInputs => self.inputs.find(name),
        }
    }

    /// How many variables a goal has.
    pub fn variables(&self) -> Variable {
        (self.states.list.len() + self.inputs.list.len()) as Variable
    }

    /// What to write in a goal for a name that is a field, or the value of one.
    fn counting_by_field(&self, name: &str) -> Option<String> {
        let mut fields = self.states.list.iter().filter_map(|state| fields_of(state)).flatten();
        let (field, value) = fields.find(|entry| entry.0 == name || entry.1 == name)?;
        let sum =
            if field == name && value.parse::<i64>().is_ok() { format!(" or `total({field})`") } else { String::new() };
        Some(format!(
            "{} is no state. A goal counts agents by their fields, as in `count({field} = {value})`{sum}.",
            shown(name)
        ))
    }

    pub fn no_such_state(&self, name: &str) -> Advice {
        if let Some((field, _)) = self.fields.as_ref().and_then(|fields| fields.0.first()) {
            return format!(
                "{} is no state. With fields, a state is written `agent({field} = ..., ...)`.",
                shown(name)
            )
            .into();
        }
        let mut advice = self.states.suggestion(name).after(format!("{} is not a declared state.", shown(name)));
        // A name as short as `a` is more often a state beside `A` than a slip for it.
        let place = if name.chars().count() <= 2 { 0 } else { advice.remedies.len() };
        advice.remedies.insert(place, Remedy::Declare { state: name.into() });
        advice
    }

    /// Why the name cannot be counted.
    pub fn no_such_count(&self, subject: Subject, name: &str) -> Advice {
        match (subject, self.state(name)) {
            (Subject::States, _) if self.inputs.find(name).is_some() => {
                let meant = format!("input({name})");
                let words = format!(
                    "{} is an input, but not a state, and a goal counts states. For the agents that started with it, write {}.",
                    shown(name),
                    shown(&meant)
                );
                Advice::from(words).with(Remedy::Rename { typed: name.into(), meant })
            }
            (Subject::States, _) => self
                .fields
                .as_ref()
                .and_then(|_| self.counting_by_field(name))
                .map_or_else(|| self.no_such_state(name), Advice::from),
            (_, Some(state)) => {
                let symbol = self.starts.iter().position(|&start| start == state).map(|at| &self.inputs.list[at]);
                let hint = symbol.map_or(Advice::default(), |symbol| Advice::did_you_mean(name, symbol));
                hint.after(format!("{} is a state, but not an input, and only inputs are counted here.", shown(name)))
            }
            (_, None) => self.inputs.suggestion(name).after(format!("{} is not an input.", shown(name))),
        }
    }
}
