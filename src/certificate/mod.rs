//! The proof format and its checker. Imports the model and never the search.
//!
//! Checking has two halves. Layers, stages and facts are checked in exact arithmetic against the rules. What is left is
//! a list of [`Query`]s, each describing something that must be unreachable. For each, the checker builds a formula that
//! any real run to such a configuration would satisfy, and a solver confirms that nothing satisfies it.

mod alignment;
mod argument;
mod checker;
mod encoding;
mod endings;
pub(crate) mod exhaustion;
mod export;
mod facts;
pub(crate) mod family;
mod format;
pub(crate) mod idle;
pub(crate) mod induction;
mod inquiry;
mod layers;
mod ledger;
pub(crate) mod lowest;
mod query;
pub(crate) mod recurrence;
pub(crate) mod reductions;
pub(crate) mod speed;
mod stages;
mod terminal;
mod test;
mod theorem;
mod walk;

pub use crate::released::certificate::*;
pub use argument::FullCertificate;
pub(crate) use argument::{Argument, Direct, Lemma, LowestPoint, Rest};
pub(crate) use checker::{Checker, FamilyTheorem, ProtocolTheorem};
pub use encoding::{Encoding, Point};
pub(crate) use endings::direct_obligations;
pub(crate) use export::{smt_lib_of_family, smt_lib_of_protocol};
pub use facts::{Subnet, check_evidence, entering};
pub use format::*;
pub(crate) use inquiry::Inquiry;
pub use layers::{check_layers, threatened};
pub use query::{Goal, Query, Space};
pub use speed::Bound;
pub(crate) use stages::LONGEST_SEQUENCE;
pub use stages::{Knowledge, replay_stages};
pub(crate) use test::Test;
pub(crate) use theorem::Theorem;

use crate::model::{Formula, Net, Protocol, TooLarge};
use crate::smt::{Answer, Budget, Solver, SolverError};

/// Why a certificate was not accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rejection {
    Invalid(String),
    /// The solver failed, so nothing is known of the certificate.
    Solver(SolverError),
}

impl Rejection {
    fn malformed(error: serde_json::Error) -> Self {
        Self::Invalid(format!("It is not a well-formed certificate: {error}."))
    }
}

impl From<TooLarge> for Rejection {
    fn from(_: TooLarge) -> Self {
        Self::Invalid("A number in it is too large.".into())
    }
}

pub type Checked<T = ()> = Result<T, Rejection>;

fn require(holds: bool, otherwise: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(Rejection::Invalid(otherwise())) }
}

/// Whether the solver shows that the precondition admits no input, so that any claim holds.
pub(crate) fn is_vacuous(protocol: &Protocol, solver: &mut dyn Solver, budget: Budget) -> Checked<bool> {
    if protocol.precondition.is_none() {
        return Ok(false);
    }
    let any_input = Query { goal: Goal::Probe, ends: 0, terminal: false, formula: Formula::Constant(true) };
    let nothing = Evidence::none(Precision::IntegerCounts);
    let net = Net::new(protocol);
    let mut inquiry = Inquiry::new(&net, &[], any_input, nothing)?;
    Ok(Checker::new(solver, budget).solve(&mut inquiry, budget)? == Answer::Unsat)
}
