//! Verifies population protocols for all of their inputs.
//!
//! The solver is anything that implements [`smt::Solver`]. `smt::Process` runs a program that behaves like `z3 -in`.
//!
//! ```
//! use flockproof::verify::{Conclusion, Options, prove};
//! use std::process::Command;
//!
//! let protocol = flockproof::syntax::parse("states n, y; inputs n, y; true y; predicate y >= 1; n, y -> y, y").unwrap();
//! let mut z3 = flockproof::smt::Process::spawn(Command::new("node").arg("pkg/z3-stdio.js")).unwrap();
//! let findings = prove(&protocol, Options::default(), 1, &mut z3, &mut |_progress| {});
//! assert!(matches!(findings.conclusion, Conclusion::Verified { .. }));
//! ```

pub mod certificate;
pub mod construct;
pub mod explore;
mod family;
pub mod jobs;
pub mod model;
mod repair;
pub mod report;
pub mod simulate;
pub mod smt;
pub mod speed;
pub mod syntax;
mod synthesis;
pub mod verify;

#[cfg(feature = "wasm")]
mod api;
#[cfg(feature = "ui")]
mod ui;
