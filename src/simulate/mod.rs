//! Random runs, exact in distribution, and statistics over them.
//!
//! An interaction draws agents uniformly without replacement: two, or, if rules have several sizes, as many as one of
//! those sizes, itself drawn uniformly. If several rules apply to these agents, one is drawn, uniformly unless the text
//! states probabilities. With rates, time is continuous, and `clock.rs` says how interactions then come.

mod batch;
mod clock;
mod ending;
mod random;
mod referee;
mod scaling;
mod scheduler;
mod series;
mod simulator;
mod statistics;
#[cfg(feature = "ui")]
mod suggestion;
mod target;
mod trace;

pub(crate) use ending::Judge;
pub use ending::{Ending, Endings};
pub use random::Random;
pub(crate) use referee::Referee;
pub(crate) use scaling::{scaled_on_its_side, side};
pub use scheduler::Scheduler;
#[cfg(feature = "ui")]
pub(crate) use series::csv_of_curves;
pub(crate) use series::{MOST_ROWS, Series};
pub use simulator::{Method, Simulator};
pub use statistics::{Outcome, Summary, csv, scaled};
pub(crate) use statistics::{csv_with_endings, margin};
#[cfg(feature = "ui")]
pub(crate) use suggestion::{input_to_watch, small_input, suggested_input, suggested_sizes};
pub(crate) use target::Target;
pub use trace::Trace;
