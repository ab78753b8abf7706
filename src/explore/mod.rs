//! Exact answers on concrete inputs, by exploring what they reach. Needs no solver.

mod components;
mod counterexample;
mod goals;
mod graph;
mod inputs;
mod judge;
mod moves;
mod walk;

pub(crate) use components::label_components;
pub use counterexample::{Counterexample, Fault};
pub(crate) use goals::Goals;
pub use graph::{Allowance, Graph, Stop};
pub use inputs::{Sweep, for_each_input, sweep};
pub(crate) use judge::is_wrong_on;
pub use judge::{Ending, Explored, Judgement, check_input};
pub use moves::Moves;
pub use walk::{Walker, refute_input};
