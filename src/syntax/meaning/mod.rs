//! What expressions mean.

pub mod evaluate;
pub mod formula;
