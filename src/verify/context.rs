//! What every technique shares: the solver, the counters, and the way to report progress.

use crate::certificate::Rejection;
use crate::model::TooLarge;
use crate::smt::{Answer, Budget, Rational, Script, Session, Solver, SolverError, Var};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Phase {
    #[default]
    SmallInputs,
    Termination,
    Consensus,
    Correctness,
    Safety,
    Counterexample,
    Stages,
    Guessing,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Progress {
    pub phase: Phase,
    pub refinements: u32,
    pub solver_calls: u32,
    /// Every input with at most so many agents has been explored, and is right.
    pub correct_up_to: u64,
}

/// What ends a verification before it has tried everything.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    Solver(SolverError),
    Overflow,
    /// The checker refused what the prover built. That is a bug, and must never become a verdict.
    Refused(String),
}

impl From<SolverError> for Failure {
    fn from(error: SolverError) -> Self {
        Failure::Solver(error)
    }
}

impl From<TooLarge> for Failure {
    fn from(_: TooLarge) -> Self {
        Failure::Overflow
    }
}

impl From<Rejection> for Failure {
    fn from(rejection: Rejection) -> Self {
        match rejection {
            Rejection::Invalid(why) => Failure::Refused(why),
            Rejection::Solver(error) => Failure::Solver(error),
        }
    }
}

pub type Attempt<T> = Result<T, Failure>;

pub struct Context<'a> {
    session: Session<'a>,
    observer: &'a mut dyn FnMut(Progress),
    pub progress: Progress,
}

impl<'a> Context<'a> {
    pub fn new(solver: &'a mut dyn Solver, observer: &'a mut dyn FnMut(Progress)) -> Self {
        Self { session: Session::new(solver), observer, progress: Progress::default() }
    }

    pub fn enter(&mut self, phase: Phase) {
        self.progress.phase = phase;
        (self.observer)(self.progress);
    }

    /// Decides a new formula.
    pub fn check(&mut self, script: &mut Script, budget: Budget) -> Attempt<Answer> {
        self.session.restart();
        self.check_again(script, budget)
    }

    /// Decides the last formula, with what the script has added to it.
    pub fn check_again(&mut self, script: &mut Script, budget: Budget) -> Attempt<Answer> {
        self.progress.solver_calls += 1;
        (self.observer)(self.progress);
        Ok(self.session.check(script, budget)?)
    }

    pub fn values(&mut self, vars: &[Var]) -> Attempt<Option<Vec<Rational>>> {
        Ok(self.session.values(vars)?)
    }
}
