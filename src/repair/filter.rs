//! Throws out wrong candidates without the solver, on the inputs that have shown earlier ones wrong.

use crate::explore::{Allowance, Counterexample, Moves, Sweep, is_wrong_on, refute_input, sweep};
use crate::model::{Order, Protocol};

/// For one input. One that needs more is tried by single runs.
const WORK_PER_INPUT: u64 = 100_000;
const SMALL_INPUTS: u64 = 12;
const WORK_FOR_SMALL_INPUTS: u64 = 400_000;
/// What it costs to set an exploration up, in the explorer's units of work.
const OVERHEAD: u64 = 100;

struct Suspect {
    input: Vec<u64>,
    work: u64,
    failures: u64,
}

#[derive(Default)]
pub(super) struct Filter {
    /// Those that throw out most candidates for their cost come first.
    suspects: Vec<Suspect>,
    /// All work so far.
    pub work: u64,
}

impl Filter {
    pub fn learn(&mut self, input: &[u64]) {
        if self.suspects.iter().all(|suspect| suspect.input != input) {
            self.suspects.push(Suspect { input: input.to_vec(), work: 0, failures: 1 });
        }
    }

    fn fails(&mut self, moves: &Moves, at: usize) -> bool {
        let suspect = &mut self.suspects[at];
        let mut allowance = Allowance::of_work(WORK_PER_INPUT);
        let judged = is_wrong_on(moves, &suspect.input, &mut allowance);
        let fails = judged.unwrap_or_else(|_| refute_input(moves, &suspect.input, &[], WORK_PER_INPUT).is_some());
        let work = OVERHEAD + if judged.is_ok() { WORK_PER_INPUT - allowance.work } else { 2 * WORK_PER_INPUT };
        suspect.work += work;
        suspect.failures += u64::from(fails);
        self.work += work;
        fails
    }

    fn moves<'a>(&mut self, protocol: &'a Protocol) -> Moves<'a> {
        self.work += 10 * (protocol.rules.len() + protocol.states.len()) as u64;
        Moves::new(protocol)
    }

    /// Whether the protocol is right on all suspects, and on all small inputs.
    pub fn passes(&mut self, protocol: &Protocol) -> bool {
        let moves = self.moves(protocol);
        if (0..self.suspects.len()).any(|at| self.fails(&moves, at)) {
            self.suspects.order_by_key(|suspect| suspect.work / suspect.failures);
            return false;
        }
        let mut done = Sweep::default();
        let mut allowance = Allowance::of_work(WORK_FOR_SMALL_INPUTS);
        sweep(&moves, &mut done, SMALL_INPUTS, &mut allowance, &mut |_, _| {});
        self.work += WORK_FOR_SMALL_INPUTS - allowance.work;
        done.counterexample.iter().for_each(|found| self.learn(found.input()));
        done.counterexample.is_none()
    }

    /// On how many suspects the protocol fails, with a counterexample on the smallest of them.
    pub fn standing(&mut self, protocol: &Protocol) -> Option<(usize, Counterexample)> {
        let moves = self.moves(protocol);
        let failing: Vec<_> = (0..self.suspects.len()).filter(|&at| self.fails(&moves, at)).collect();
        let smallest = failing.iter().map(|&at| &self.suspects[at].input).min_by_key(|it| protocol.population(it))?;
        Some((failing.len(), refute_input(&moves, smallest, &[], 4 * WORK_PER_INPUT)?))
    }
}
