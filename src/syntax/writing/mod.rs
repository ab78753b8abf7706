//! Protocols and their parts as text.

pub mod convert;
pub mod export;
mod latex;
pub mod print;
