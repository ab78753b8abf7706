//! Random runs, exact in distribution, and statistics over them.
//!
//! An interaction draws agents uniformly without replacement: two, or, if rules have several sizes, as many as one of
//! those sizes, itself drawn uniformly. If several rules apply to these agents, one is drawn uniformly.

mod batch;
mod random;
mod simulator;
mod statistics;
mod trace;

pub use random::Random;
pub use simulator::{Method, Scheduler, Simulator};
pub use statistics::{Outcome, Summary, csv, scaled};
pub use trace::Trace;
