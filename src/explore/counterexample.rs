//! A counterexample, which can only be made by replaying it.

use super::goals::Goals;
use super::judge::{ENDS_FALSE, ENDS_TRUE, opinions};
use super::{Allowance, Explored, Moves};
use crate::model::{Configuration, Protocol, RuleId};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub enum Fault {
    /// All agents settle on the output that the predicate does not have.
    WrongOutput,
    /// From some point on, both outputs are always present.
    Disagreement,
    /// The first run settles on true, and the second on false.
    TwoOutputs,
    /// Agents change their output for ever.
    NeverSettles,
    /// The `eventually always` formula is false again and again, or an `always eventually` formula is out of reach.
    MissedGoal,
    /// The `always` formula is false at the end of the run.
    Unsafe,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample {
    input: Vec<u64>,
    fault: Fault,
    runs: Vec<Vec<RuleId>>,
    cycle: Vec<RuleId>,
    /// The position of the `always eventually` formula that is out of reach at the end, if that is the fault.
    pub(crate) unmet: Option<usize>,
    /// Whether the protocol is known to be right on every input with fewer agents.
    pub is_smallest: bool,
}

impl Counterexample {
    /// Fires the runs from the input, and looks at all that can follow. `None` unless that shows a fault.
    pub fn replay(moves: &Moves, input: &[u64], runs: Vec<Vec<RuleId>>, allowance: &mut Allowance) -> Option<Self> {
        let protocol = moves.protocol;
        (input.len() == protocol.inputs.len() && protocol.admits(input).ok()?).then_some(())?;
        let ends: Vec<_> = runs.iter().map(|run| end_of(protocol, input, run)).collect::<Option<_>>()?;
        let mut bottom = |end: &Configuration| {
            Explored::on_input(moves, input, end, allowance, &mut |_| {}).ok().filter(|it| it.components == 1)
        };
        let mut unmet = None;
        let (fault, cycle) = match &ends[..] {
            [end] if Goals::on(protocol, input).is_unsafe(|| end.clone()) == Ok(true) => (Fault::Unsafe, Vec::new()),
            [end] => {
                let bottom = bottom(end)?;
                match fault_within(moves, input, &bottom) {
                    Some(found) => found,
                    None => {
                        let nodes = 0..bottom.graph.nodes() as u32;
                        unmet = Some(Goals::on(protocol, input).unmet_within(&bottom.graph, nodes).ok()??);
                        (Fault::MissedGoal, cycle_through(moves, &bottom, &|node| node != 0).unwrap_or_default())
                    }
                }
            }
            [first, second]
                if protocol.claims_consensus() && bottom(first)?.output(0)? && !bottom(second)?.output(0)? =>
            {
                (Fault::TwoOutputs, Vec::new())
            }
            _ => return None,
        };
        Some(Self { input: input.to_vec(), fault, runs, cycle, unmet, is_smallest: false })
    }

    pub fn input(&self) -> &[u64] {
        &self.input
    }

    pub fn fault(&self) -> Fault {
        self.fault
    }

    pub fn runs(&self) -> &[Vec<RuleId>] {
        &self.runs
    }

    /// Where the fault is endless motion: steps from the end of the run that show it, and lead back there.
    pub fn cycle(&self) -> &[RuleId] {
        &self.cycle
    }

    /// The configuration in which each run ends.
    pub fn ends(&self, protocol: &Protocol) -> Vec<Configuration> {
        self.runs.iter().filter_map(|run| end_of(protocol, &self.input, run)).collect()
    }
}

fn end_of(protocol: &Protocol, input: &[u64], run: &[RuleId]) -> Option<Configuration> {
    let mut configuration = protocol.initial(input);
    run.iter()
        .all(|id| protocol.rules.get(id.index()).is_some_and(|rule| configuration.fire(rule)))
        .then_some(configuration)
}

/// The fault that a bottom component shows, with a cycle through node 0 if it takes one to see it.
fn fault_within(moves: &Moves, input: &[u64], bottom: &Explored) -> Option<(Fault, Vec<RuleId>)> {
    let protocol = moves.protocol;
    let graph = &bottom.graph;
    let expected = protocol.predicate.as_ref().map(|predicate| predicate.holds(input)).transpose().ok()?;
    match bottom.output(0) {
        Some(output) if expected == Some(!output) => Some((Fault::WrongOutput, Vec::new())),
        None if protocol.claims_consensus() => {
            let said = |node: u32| opinions(protocol, graph, node);
            if (0..graph.nodes() as u32).all(|node| said(node) == ENDS_TRUE | ENDS_FALSE) {
                return Some((Fault::Disagreement, Vec::new()));
            }
            Some((Fault::NeverSettles, cycle_through(moves, bottom, &|node| said(node) != said(0))?))
        }
        _ => {
            let is_missed = |node: u32| Goals::on(protocol, input).is_missed(|| graph.configuration(node)) == Ok(true);
            Some((Fault::MissedGoal, cycle_through(moves, bottom, &is_missed)?))
        }
    }
}

/// From node 0 to the nearest node that passes the test, and back.
fn cycle_through(moves: &Moves, bottom: &Explored, is_stop: &dyn Fn(u32) -> bool) -> Option<Vec<RuleId>> {
    let graph = &bottom.graph;
    let mut path = graph.path(0, is_stop)?;
    let back = graph.path(path.pop()?, &|node| node == 0)?;
    graph.rules(moves, &[path, back].concat())
}
