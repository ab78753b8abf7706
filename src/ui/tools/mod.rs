//! The tabs that work on concrete inputs, and the one that builds protocols.

pub mod builder;
pub mod curves;
pub mod explorer;
pub mod inference;
pub mod manual;
pub mod random;
pub mod simulator;
pub mod speed;
