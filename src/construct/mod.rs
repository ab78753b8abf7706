//! The constructions of the paper's section 5, and from them a protocol for any Presburger predicate.

mod atoms;
mod product;
mod synthesis;

pub use atoms::{remainder, threshold};
pub use product::{Size, conjunction, disjunction, negation, product_size};
pub use synthesis::Plan;

/// Why a protocol cannot be built.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// It would have up to this size, which is past the limits.
    TooLarge(Size),
    NoInputs,
    DifferentInputs,
    /// The other protocol would have no state for a leader.
    Leaders,
    /// Goals speak of states, which the result does not keep.
    Goals,
    Overflow,
}

impl From<crate::model::TooLarge> for Refusal {
    fn from(_: crate::model::TooLarge) -> Self {
        Refusal::Overflow
    }
}
