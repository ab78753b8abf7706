//! Bytes to tokens, and places in the text.

pub mod advice;
mod block;
pub mod decode;
pub mod diagnostic;
pub mod lexer;
pub mod rivals;
