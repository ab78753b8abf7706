//! Verifies population protocols for all of their inputs.
//!
//! Everything begins with a [`Request`]: the text of a protocol, and options. Its methods verify, check, simulate and so on.
//! Those that prove something take a solver, which is anything that implements [`smt::Solver`]. `smt::Process` runs a
//! program that behaves like `z3 -in`.
//!
//! ```
//! use flockproof::{Request, Verdict};
//! use std::process::Command;
//!
//! let mut z3 = flockproof::smt::Process::spawn(Command::new("node").arg("pkg/z3-stdio.js")).unwrap();
//! let mut request = Request::new("states n, y; inputs n, y; true y; predicate y >= 1; n, y -> y, y");
//! request.effort = 2;
//! let verification = request.verify(&mut z3, &mut |_progress| {}).unwrap();
//! assert_eq!(verification.verdict, Verdict::Verified);
//!
//! request.certificate = verification.certificate.unwrap();
//! assert_eq!(request.check(&mut z3).unwrap().valid, Some(true));
//! ```
//!
//! The modules hold the parts, for those who build tools of their own. `jobs` and `verify` are kept for programs that were
//! written against earlier releases.

pub mod certificate;
pub mod construct;
mod decision;
pub mod explore;
mod facade;
mod family;
pub mod model;
mod released;
mod repair;
pub mod report;
mod search;
pub mod simulate;
pub mod smt;
pub mod speed;
pub mod syntax;
mod synthesis;

#[cfg(feature = "wasm")]
mod api;
#[cfg(test)]
mod typescript;
#[cfg(feature = "ui")]
mod ui;

pub use facade::{
    Built, CertificateCheck, ExpectedTimes, Exploration, Exploring, Hint, HintEdit, Method, Operator, ParsedExercise,
    ParsedProtocol, ReachabilityGraph, ReachedConfiguration, Request, Result, Runs, Sides, Simulated, Simulating,
    Simulation, SpeedBound, Verifying,
};
pub use model::Measure;
pub use released::{jobs, verify};
pub use repair::Repairing;
pub use report::explanation::{Passage, Topic};
pub use report::techniques::{TechniqueOutcome, TechniqueRun};
pub use report::verification::{AllValues, Verdict, Verification};
pub use search::{Check, Checks, Engine, Phase, Progress};
