//! Follows one run: says when it can stop, how it has ended, and what time it gets.

use super::ending::{Ending, Judge, Watch};
use super::{Outcome, Simulator, Target};
use crate::model::{Configuration, Measure};

/// Steps or batches before a run is first asked whether it is over. The gaps then double.
const FIRST_LOOK: u64 = 64;

pub(crate) struct Referee<'a> {
    judge: &'a Judge<'a>,
    watch: Watch<'a>,
    target: Option<&'a Target<'a>>,
    /// Whether to stop once the outcome can no longer change.
    until_stable: bool,
    steps: u64,
    pub is_reached: bool,
}

impl<'a> Referee<'a> {
    pub fn new(
        judge: &'a Judge<'a>,
        input: &'a [u64],
        start: &Configuration,
        target: Option<&'a Target<'a>>,
        until_stable: bool,
    ) -> Self {
        let is_reached = target.is_some_and(|target| target.holds(start));
        Self { judge, watch: judge.watch(input, start), target, until_stable, steps: 0, is_reached }
    }

    /// To be called after each step or batch.
    pub fn lets_go_on(&mut self, simulator: &Simulator) -> bool {
        let protocol = self.judge.protocol;
        let configuration = &simulator.configuration;
        self.steps += 1;
        let is_due = self.steps >= FIRST_LOOK && self.steps.is_power_of_two();
        if let Some(target) = self.target {
            self.is_reached = target.holds(configuration);
            return !(self.is_reached || is_due && target.is_out_of_reach(&self.judge.moves, configuration));
        }
        if protocol.has_goals() {
            self.watch.see(simulator.time(), configuration);
        }
        if !(is_due && self.until_stable) {
            return true;
        }
        match (self.watch.ending(configuration, false), protocol.measure()) {
            (Ending::CutOff, _) => true,
            (Ending::GoalMissed, _) | (_, Measure::Convergence) => false,
            _ => !self.watch.has_hit_bottom(configuration),
        }
    }

    /// The simulator knows only of outputs. This gives the outcome the time that the claim, or the target, asks for.
    pub fn conclude(mut self, outcome: Outcome, last: &Configuration) -> (Outcome, Ending) {
        let protocol = self.judge.protocol;
        let output = outcome.output.filter(|_| protocol.claims_consensus());
        let ending = match self.target {
            Some(_) if self.is_reached => Ending::Reached,
            Some(target) if outcome.silent || target.is_out_of_reach(&self.judge.moves, last) => Ending::OutOfReach,
            Some(_) => Ending::CutOff,
            None => self.watch.ending(last, outcome.silent),
        };
        let settled = match (self.target, protocol.measure(), ending) {
            (Some(_), ..) => self.is_reached.then_some(outcome.time),
            (_, Measure::Silence, _) => outcome.silent.then_some(outcome.time),
            (.., Ending::NoConsensus | Ending::GoalMissed) => None,
            _ => {
                let agreed = if protocol.claims_consensus() { outcome.settled } else { Some(0.0) };
                agreed.zip(self.watch.goal_since).map(|(agreed, met)| agreed.max(met))
            }
        };
        (Outcome { output, settled, ..outcome }, ending)
    }
}
