//! Protocols and their parts as text.

pub mod convert;
pub mod export;
pub mod latex;
pub mod print;
