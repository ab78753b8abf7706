//! One scope of assertions in a solver.

use super::value::parse_values;
use super::{Rational, Script, Var};

/// Why the solver gave no usable reply.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SolverError(pub String);

/// A z3 context that evaluates SMT-LIB commands and keeps its state between calls.
pub trait Solver {
    fn run(&mut self, commands: &str) -> Result<String, SolverError>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Sat,
    Unsat,
    Unknown,
}

/// A limit in z3's resource units, which unlike seconds give the same answer on every machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget(pub u32);

impl Budget {
    pub const UNLIMITED: Budget = Budget(0);
}

/// The reset clears whatever an earlier session left. z3's older arithmetic solver is the faster one on these formulas.
/// The push selects the incremental core, which starts no timer threads.
const OPEN: &str = "(reset)(set-option :rlimit 0)(set-option :smt.arith.solver 2)(push)";

pub struct Session<'s> {
    solver: &'s mut dyn Solver,
    /// The commands that clear the solver before the next check, if it is to be cleared.
    start: &'static str,
}

impl<'s> Session<'s> {
    pub fn new(solver: &'s mut dyn Solver) -> Self {
        Self { solver, start: OPEN }
    }

    /// Drops all declarations and assertions before the next check.
    pub fn restart(&mut self) {
        if self.start.is_empty() {
            self.start = "(pop)(push)";
        }
    }

    /// Sends what the script has gained since the last check, and decides all that it holds.
    pub fn check(&mut self, script: &mut Script, budget: Budget) -> Result<Answer, SolverError> {
        let start = std::mem::take(&mut self.start);
        let reply = self.run(&format!(
            "{start}{}(set-option :rlimit {})(check-sat)(set-option :rlimit 0)",
            script.take(),
            budget.0
        ))?;
        match reply.trim() {
            "sat" => Ok(Answer::Sat),
            "unsat" => Ok(Answer::Unsat),
            "unknown" => Ok(Answer::Unknown),
            other => Err(SolverError(format!("z3 gave an unexpected reply: {other:.200}"))),
        }
    }

    /// The values in the last model, or `None` if one of them does not fit into 128 bits.
    pub fn values(&mut self, vars: &[Var]) -> Result<Option<Vec<Rational>>, SolverError> {
        if vars.is_empty() {
            return Ok(Some(Vec::new()));
        }
        let mut command = String::from("(get-value (");
        command.extend(vars.iter().map(|var| format!("{var} ")));
        Ok(parse_values(&self.run(&(command + "))"))?).filter(|values| values.len() == vars.len()))
    }

    /// z3 carries on after an error, and still answers, so any error voids the reply.
    fn run(&mut self, commands: &str) -> Result<String, SolverError> {
        let reply = self.solver.run(commands)?;
        match reply.lines().find(|line| line.contains("(error")) {
            Some(error) => Err(SolverError(format!("z3 reported {error:.200}"))),
            None => Ok(reply),
        }
    }
}
