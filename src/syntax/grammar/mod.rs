//! Tokens to the syntax tree of expressions. It knows nothing of what a name means.

pub mod expression;
pub mod tree;
