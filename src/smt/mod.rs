//! Linear-arithmetic terms, their SMT-LIB text, and the two solvers. Knows nothing of protocols.

mod builtin;
#[cfg(not(target_arch = "wasm32"))]
mod process;
mod script;
mod session;
mod term;
mod value;

#[cfg(not(target_arch = "wasm32"))]
pub use process::Process;
pub use script::Script;
pub use session::{Answer, Budget, Session, Solver, SolverError};
pub use term::{Sort, Sum, Term, Var};
pub use value::{Rational, common_denominator};
