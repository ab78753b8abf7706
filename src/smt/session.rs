//! One scope of assertions. The built-in solver gets the first try at them, and z3 what that leaves.

use super::builtin::Builtin;
use super::script::{Command, text_of};
use super::value::parse_values;
use super::{Rational, Script, Var};

/// Why the solver gave no usable reply.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SolverError(pub String);

impl SolverError {
    /// The caller will start z3, and begin again.
    pub(crate) fn not_started() -> Self {
        Self("It has not started yet.".into())
    }
}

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

/// z3 has two arithmetic solvers. The older is several times faster on these formulas, but can branch for ever on
/// congruences over unbounded integers, which the newer decides at once.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Arithmetic {
    Older = 2,
    Newer = 6,
}

/// On a formula with congruences, the two take turns, beginning with this budget each.
const FIRST_TURN: u32 = 300_000;

/// What z3's counter leaves out, in its units.
const COST_OF_A_CALL: u64 = 4_000;
const COST_OF_A_BYTE: u64 = 2;

/// So much work of the built-in solver takes about as long as one of those units.
const WORK_PER_UNIT: u64 = 100;
/// What it costs to make one assertion, and to test a model on it.
const COST_OF_AN_ASSERTION: u64 = 4;
/// The built-in solver gets this fraction of a budget, and at most so many units.
const BUILTIN_DIVISOR: u32 = 4;
const MOST_FOR_BUILTIN: u32 = 2_000_000;

/// A comment that opens each session. A reset leaves z3's table of terms as it is, and their numbering steers its search.
/// So `pkg/z3.js` takes this as the sign for a new context, and no result depends on what was solved before.
const NEW_SESSION: &str = "; new session\n";

pub struct Session<'s> {
    solver: &'s mut dyn Solver,
    /// What the solver is set to, once this session has set it up.
    arithmetic: Option<Arithmetic>,
    /// All commands since the last restart, and how many of them z3 holds.
    transcript: Vec<Command>,
    sent: Option<usize>,
    /// `None` once it has given up on these commands.
    builtin: Option<Builtin>,
    uses_builtin: bool,
    /// All work so far, in the units of a [`Budget`], with an estimate for sending and reading the commands.
    pub(crate) spent: u64,
}

impl<'s> Session<'s> {
    pub fn new(solver: &'s mut dyn Solver) -> Self {
        let builtin = Some(Builtin::default());
        Self { solver, arithmetic: None, transcript: Vec::new(), sent: None, builtin, uses_builtin: true, spent: 0 }
    }

    /// Leaves the built-in solver out, from the next restart on.
    pub(crate) fn ask_z3_alone(&mut self) {
        self.uses_builtin = false;
    }

    /// Drops all declarations and assertions before the next check.
    pub fn restart(&mut self) {
        self.transcript.clear();
        self.sent = None;
        self.builtin = self.uses_builtin.then(Builtin::default);
    }

    /// Adds what the script has gained since the last check, and decides all that it holds.
    pub fn check(&mut self, script: &mut Script, budget: Budget) -> Result<Answer, SolverError> {
        self.transcript.append(&mut script.commands);
        match self.ask_builtin(budget) {
            Some(Answer::Unknown) | None => {
                self.builtin = None;
                self.ask_z3(script, budget)
            }
            Some(answer) => Ok(answer),
        }
    }

    /// `None` if it cannot read the commands, or has given up on them before.
    fn ask_builtin(&mut self, budget: Budget) -> Option<Answer> {
        let mut assertions = Vec::new();
        for command in &self.transcript {
            match command {
                Command::Declare(_) => {}
                Command::Assert(term) => assertions.push(term),
                Command::Text(_) => return None,
            }
        }
        let units = if budget == Budget::UNLIMITED { u32::MAX } else { budget.0 / BUILTIN_DIVISOR };
        let most_work = u64::from(units.min(MOST_FOR_BUILTIN)) * WORK_PER_UNIT;
        let (answer, work) = self.builtin.as_mut()?.check(&assertions, most_work);
        self.spent += COST_OF_A_CALL / 10 + COST_OF_AN_ASSERTION * assertions.len() as u64 + work / WORK_PER_UNIT;
        Some(answer)
    }

    fn ask_z3(&mut self, script: &Script, budget: Budget) -> Result<Answer, SolverError> {
        let mut arithmetic = self.sent.and(self.arithmetic).unwrap_or(Arithmetic::Older);
        // With real counts the older one nearly always ends first, so where a budget stops it anyway, it gets all of that.
        let takes_turns = script.has_congruences && (budget == Budget::UNLIMITED || !script.has_reals);
        let mut turn = FIRST_TURN;
        while takes_turns && (budget == Budget::UNLIMITED || turn < budget.0) {
            match self.attempt(arithmetic, Budget(turn))? {
                Answer::Unknown if turn < u32::MAX => turn = turn.saturating_mul(2),
                answer => return Ok(answer),
            }
            arithmetic = if arithmetic == Arithmetic::Older { Arithmetic::Newer } else { Arithmetic::Older };
        }
        self.attempt(arithmetic, budget)
    }

    fn attempt(&mut self, arithmetic: Arithmetic, budget: Budget) -> Result<Answer, SolverError> {
        let fresh = if self.arithmetic.is_none() { NEW_SESSION } else { "" };
        let (start, from) =
            match (self.arithmetic.replace(arithmetic) == Some(arithmetic), self.sent.replace(self.transcript.len())) {
                (true, Some(sent)) => (String::new(), sent),
                (true, None) => ("(pop)(push)".into(), 0),
                // The push selects the incremental core, which starts no timer threads.
                (false, _) => (
                    format!(
                        "{fresh}(reset)(set-option :rlimit 0)(set-option :smt.arith.solver {})(push)",
                        arithmetic as u8
                    ),
                    0,
                ),
            };
        let commands = format!(
            "{start}{}(get-info :rlimit)(set-option :rlimit {})(check-sat)(set-option :rlimit 0)(get-info :rlimit)",
            text_of(&self.transcript[from..]),
            budget.0
        );
        let reply = self.run(&commands)?;
        let (counters, answer): (Vec<_>, Vec<_>) =
            reply.lines().map(str::trim).partition(|line| line.starts_with("(:rlimit"));
        let counter = |at: usize| counters.get(at)?.trim_matches(|c: char| !c.is_ascii_digit()).parse::<u64>().ok();
        // The counter may have wrapped around.
        let solving = counter(1).zip(counter(0)).and_then(|(after, before)| after.checked_sub(before)).unwrap_or(0);
        self.spent += COST_OF_A_CALL + COST_OF_A_BYTE * commands.len() as u64 + solving;
        match answer.concat().as_str() {
            "sat" => Ok(Answer::Sat),
            "unsat" => Ok(Answer::Unsat),
            "unknown" => Ok(Answer::Unknown),
            other => Err(SolverError(format!("z3 gave an unexpected reply: {other:.200}"))),
        }
    }

    /// The values in the last model, or `None` if one of them does not fit into 128 bits.
    pub fn values(&mut self, vars: &[Var]) -> Result<Option<Vec<Rational>>, SolverError> {
        if let Some(builtin) = &self.builtin {
            return Ok(Some(vars.iter().map(|&var| builtin.value(var)).collect()));
        }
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
