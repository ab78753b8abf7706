//! Tokens to the syntax tree of expressions. It knows nothing of what a name means.

mod commands;
mod expression;
mod loops;
mod numbers;
mod parser;
pub mod tree;

pub use expression::{Formulas, parse_formulas, parse_list};
pub use parser::Parser;
