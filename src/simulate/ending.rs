//! What a random run has come to, and whether that can still change.

use crate::explore::{Allowance, Explored, Moves};
use crate::model::{Condition, Configuration, Net, Protocol, Side};
use serde::{Deserialize, Serialize};

/// For looking at all that a configuration reaches. It is spent at most once for each doubling of a run's length.
const WORK: u64 = 30_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Ending {
    /// All agents say this for good, and any goal is met.
    True,
    False,
    /// The agents will never agree for good.
    NoConsensus,
    /// For a claim without outputs.
    GoalMet,
    GoalMissed,
    /// The time ran out before any of the others was certain.
    CutOff,
    /// For a run that waits for a formula: it has come to hold, or it never can.
    Reached,
    OutOfReach,
}

/// How many runs came to each ending.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Endings {
    /// Each run counts in one of the first eight fields, by its ending.
    pub settled_true: usize,
    pub settled_false: usize,
    pub never_agree: usize,
    pub goal_met: usize,
    pub goal_missed: usize,
    pub cut_off: usize,
    pub reached: usize,
    pub out_of_reach: usize,
    /// The predicate's value on the input.
    pub expected: Option<bool>,
    /// Half the width of a 95 % confidence interval for the mean time, from five runs on.
    pub margin: Option<f64>,
}

impl Endings {
    pub(crate) fn add(&mut self, ending: Ending) {
        *match ending {
            Ending::True => &mut self.settled_true,
            Ending::False => &mut self.settled_false,
            Ending::NoConsensus => &mut self.never_agree,
            Ending::GoalMet => &mut self.goal_met,
            Ending::GoalMissed => &mut self.goal_missed,
            Ending::CutOff => &mut self.cut_off,
            Ending::Reached => &mut self.reached,
            Ending::OutOfReach => &mut self.out_of_reach,
        } += 1;
    }

    /// The first six fields.
    pub fn counts(&self) -> [usize; 6] {
        [self.settled_true, self.settled_false, self.never_agree, self.goal_met, self.goal_missed, self.cut_off]
    }
}

/// Judges the runs of one protocol.
pub(crate) struct Judge<'a> {
    pub protocol: &'a Protocol,
    net: Net<'a>,
    pub moves: Moves<'a>,
}

/// Follows the goals along one run.
pub(crate) struct Watch<'a> {
    judge: &'a Judge<'a>,
    input: &'a [u64],
    /// The counts and then the input, as goals take them.
    values: Vec<u64>,
    was_unsafe: bool,
    /// The time from which the `eventually always` formula has held without a break.
    pub goal_since: Option<f64>,
}

impl<'a> Judge<'a> {
    pub fn new(protocol: &'a Protocol) -> Self {
        Self { protocol, net: Net::new(protocol), moves: Moves::new(protocol) }
    }

    pub fn watch(&'a self, input: &'a [u64], start: &Configuration) -> Watch<'a> {
        let values = [&start.0, input].concat();
        let mut watch = Watch { judge: self, input, values, was_unsafe: false, goal_since: None };
        watch.see(0.0, start);
        watch
    }

    /// Whether the states with the other output lie in an empty siphon, so that no agent will ever have it.
    fn is_unanimous_for_good(&self, configuration: &Configuration, output: bool) -> bool {
        let empty: Vec<_> = self.protocol.state_ids().filter(|&state| configuration[state] == 0).collect();
        let siphon = self.net.largest(Side::Siphon, &empty, &self.net.all_except(&[]));
        self.protocol.states_with_output(!output).iter().all(|state| siphon.binary_search(state).is_ok())
    }
}

impl Watch<'_> {
    fn holds(&mut self, goal: Option<&Condition>, configuration: &Configuration) -> bool {
        goal.is_none_or(|goal| {
            self.values[..configuration.0.len()].copy_from_slice(&configuration.0);
            goal.holds(&self.values) == Ok(true)
        })
    }

    pub fn see(&mut self, time: f64, configuration: &Configuration) {
        let protocol = self.judge.protocol;
        self.was_unsafe |= !self.holds(protocol.always.as_ref(), configuration);
        let is_met = self.holds(protocol.lasting(), configuration);
        self.goal_since = is_met.then(|| self.goal_since.unwrap_or(time));
    }

    /// Whether the run is in a bottom component, as far as a short exploration shows.
    pub fn has_hit_bottom(&self, configuration: &Configuration) -> bool {
        let rest = Explored::from(&self.judge.moves, configuration, &mut Allowance::of_work(WORK), &mut |_| {});
        rest.is_ok_and(|rest| rest.components == 1)
    }

    /// What is certain of a run that has got to the configuration.
    pub fn ending(&mut self, configuration: &Configuration, is_silent: bool) -> Ending {
        let Judge { protocol, moves, .. } = self.judge;
        let output = protocol.consensus(configuration);
        let has_goals = protocol.has_goals();
        let settled = |output: Option<bool>| match output {
            _ if !protocol.claims_consensus() => Ending::GoalMet,
            Some(true) => Ending::True,
            Some(false) => Ending::False,
            None => Ending::NoConsensus,
        };
        let rests_in_goals = |this: &mut Self| {
            this.goal_since.is_some() && protocol.recurring().iter().all(|goal| this.holds(Some(goal), configuration))
        };
        if self.was_unsafe || is_silent && !rests_in_goals(self) {
            return Ending::GoalMissed;
        }
        if is_silent || !has_goals && output.is_some_and(|it| self.judge.is_unanimous_for_good(configuration, it)) {
            return settled(output);
        }

        let Ok(rest) = Explored::on_input(moves, self.input, configuration, &mut Allowance::of_work(WORK), &mut |_| {})
        else {
            return Ending::CutOff;
        };
        let is_stable = (0..rest.graph.nodes() as u32).all(|node| {
            let later = rest.graph.configuration(node);
            let keeps_output = !protocol.claims_consensus() || output.is_some() && protocol.consensus(&later) == output;
            keeps_output && self.holds(protocol.always.as_ref(), &later) && self.holds(protocol.lasting(), &later)
        });
        match (is_stable && !rest.misses_goal(0), rest.components == 1) {
            (true, _) => settled(output),
            (false, true) if rest.misses_goal(0) => Ending::GoalMissed,
            (false, true) => Ending::NoConsensus,
            (false, false) => Ending::CutOff,
        }
    }
}
