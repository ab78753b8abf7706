//! Diagrams, tables and plots.

pub mod bars;
pub mod diagram;
pub mod figure;
pub mod graph;
pub mod names;
pub mod net;
pub mod palette;
pub mod place;
pub mod plot;
pub mod states;
pub mod table;
