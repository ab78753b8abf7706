//! A formula that is part of a claim, in the forms in which it is needed.

use super::{Formula, TooLarge, Variable, quantifiers};

/// The words in which a condition was stated.
#[derive(Clone, Debug)]
pub(crate) struct Wording {
    pub text: String,
    /// The values that the file's parameters had.
    pub params: Vec<(String, String)>,
}

/// A formula with its quantifiers, and an equivalent one that has none.
#[derive(Clone, Debug)]
pub struct Condition {
    written: Formula,
    plain: Formula,
    wording: Option<Wording>,
    /// Only in [`Protocol::eventually`](super::Protocol::eventually): what must hold again and again.
    recurring: Vec<Condition>,
}

/// Two spellings of one formula are the same condition.
impl PartialEq for Condition {
    fn eq(&self, other: &Self) -> bool {
        self.written == other.written && self.plain == other.plain && self.recurring == other.recurring
    }
}

impl Eq for Condition {}

impl Condition {
    pub fn new(written: Formula) -> Result<Self, TooLarge> {
        Ok(Self { plain: quantifiers::eliminate(&written)?, written, wording: None, recurring: Vec::new() })
    }

    pub(crate) fn worded(self, wording: Wording) -> Self {
        Self { wording: Some(wording), ..self }
    }

    /// `None` unless the condition was read from a text.
    pub(crate) fn wording(&self) -> Option<&Wording> {
        self.wording.as_ref()
    }

    /// With its quantifiers, and with definitions and loops expanded.
    pub fn written(&self) -> &Formula {
        &self.written
    }

    pub fn plain(&self) -> &Formula {
        &self.plain
    }

    pub fn holds(&self, values: &[u64]) -> Result<bool, TooLarge> {
        self.plain.holds(values)
    }

    /// The same condition for a protocol that lists the same names in another order.
    pub fn renumbered(&self, new: &[Variable]) -> Result<Self, TooLarge> {
        let written = self.written.renumbered(new)?;
        let plain = self.plain.renumbered(new)?;
        let recurring = self.recurring.iter().map(|goal| goal.renumbered(new)).collect::<Result<_, _>>()?;
        Ok(Self { written, plain, wording: self.wording.clone(), recurring })
    }

    /// The goal for the end of a run: what must come to last, if anything, and what must recur.
    pub(crate) fn of_endings(lasting: Option<&Condition>, recurring: Vec<Condition>) -> Self {
        let anything = Formula::Constant(true);
        match lasting {
            Some(lasting) => Self { recurring, ..lasting.clone() },
            None => Self { written: anything.clone(), plain: anything, wording: None, recurring },
        }
    }

    pub(super) fn recurring(&self) -> &[Condition] {
        &self.recurring
    }

    /// Whether its own formula is there only to carry those that must recur.
    pub(super) fn is_blank(&self) -> bool {
        self.wording.is_none() && self.written == Formula::Constant(true)
    }
}

/// A `lemma` line. It is no part of the claim, and a proof may use it only once it is proved.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Conjecture {
    pub line: u32,
    /// Over the variables of a goal.
    pub formula: Condition,
}
