//! The two formats of the paper's tool.

pub mod json;
pub mod pp;
mod raw;
