//! Protocols, configurations and Presburger formulas. No I/O and no solver.

mod configuration;
mod formula;
mod linear;
mod multiset;
mod net;
mod protocol;
mod quantifiers;

pub use configuration::Configuration;
pub use formula::{Binder, Condition, Formula, Relation};
pub use linear::{Linear, TooLarge, Variable};
pub use multiset::{Multiset, State, States};
pub use net::{Net, Side};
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
    /// Expression nodes and loop rounds evaluated while a `.flock` file is expanded.
    pub const STEPS: u64 = 60_000_000;
    /// Terms in one formula, also after its quantifiers are eliminated.
    pub const FORMULA_TERMS: usize = 1_000_000;
    /// Agents in one configuration. JavaScript numbers hold such counts exactly.
    pub const AGENTS: u64 = 1_000_000_000_000_000;
}
