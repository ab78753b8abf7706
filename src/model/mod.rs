//! Protocols, configurations and Presburger formulas. No I/O and no solver.

mod basis;
mod chances;
mod condition;
mod configuration;
mod formula;
mod inputs;
mod linear;
mod measure;
mod multiset;
mod net;
mod order;
mod protocol;
mod quantifiers;

pub(crate) use basis::Basis;
pub use chances::Chances;
pub(crate) use chances::{Fraction, Kinetics, approximately};
pub use condition::Condition;
pub(crate) use condition::{Conjecture, Wording};
pub use configuration::Configuration;
pub use formula::{Binder, Formula, Relation};
pub(crate) use inputs::{Inputs, Listed};
pub use linear::{Linear, TooLarge, Variable};
pub use measure::Measure;
pub use multiset::{Multiset, State, States};
pub use net::{Net, Side};
pub(crate) use order::Order;
pub use protocol::{Effect, Protocol, Rule, RuleId, RuleSet, StateInfo, Symbol};

/// The sizes past which a protocol is refused.
pub mod limits {
    pub const FILE_BYTES: usize = 100_000_000;
    pub const LINES: usize = 10_000_000;
    pub const STATES: usize = 100_000;
    pub const RULES: usize = 600_000;
    /// Agents on one side of a rule.
    pub const ARITY: usize = 1_000;
    /// Agents on the left of all rules together.
    pub const AGENTS_IN_RULES: usize = 3_000_000;
    pub const NAME_BYTES: usize = 1_000;
    pub const NESTING: usize = 100;
    pub(crate) const STATEMENT_TOKENS: usize = 4_000_000;
    /// Tokens in all definitions and claims, which stay in memory while the rest is read statement by statement.
    pub(crate) const KEPT_TOKENS: usize = 5_000_000;
    /// Tokens in all lists of states, inputs and outputs.
    pub(crate) const LIST_TOKENS: usize = 16_000_000;
    /// Items that are written out in one list.
    pub(crate) const LIST_ITEMS: usize = RULES;
    /// Different names and quoted texts in a file.
    pub(crate) const WORDS: usize = 2_000_000;
    /// Expression nodes and loop rounds evaluated while a `.flock` file is expanded.
    pub const STEPS: u64 = 60_000_000;
    /// Terms in one formula, also after its quantifiers are eliminated.
    pub const FORMULA_TERMS: usize = 1_000_000;
    /// Agents in one configuration. JavaScript numbers hold such counts exactly.
    pub const AGENTS: u64 = 1_000_000_000_000_000;
}
