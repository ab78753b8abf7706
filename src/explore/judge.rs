//! Judges an input by the bottom components that it reaches. Every fair run ends in one, and visits all of it for ever.

use super::components::label_components;
use super::goals::Goals;
use super::{Allowance, Counterexample, Graph, Moves, Stop};
use crate::model::{Configuration, Protocol, RuleId};
use serde::{Deserialize, Serialize};

/// What the agents say in a bottom component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "ComponentEnding"))]
#[serde(rename_all = "camelCase")]
pub enum Ending {
    True,
    False,
    /// Both outputs occur in it.
    Unsettled,
}

/// What can happen from a component on, as a set of bits.
pub(super) type Fates = u8;
pub(super) const ENDS_TRUE: Fates = 1;
pub(super) const ENDS_FALSE: Fates = 2;
pub(super) const UNSETTLED: Fates = 4;
pub(super) const MISSES_GOAL: Fates = 8;
pub(super) const UNSAFE: Fates = 16;
const BOTTOM: u8 = 32;

/// A closed graph with the fate of every node.
pub struct Explored {
    pub graph: Graph,
    /// How many strongly connected components there are.
    pub components: usize,
    /// For each node, its fates and `BOTTOM`.
    labels: Vec<u8>,
}

/// The outputs that occur in a node, as `ENDS_TRUE` and `ENDS_FALSE`.
pub(super) fn opinions(protocol: &Protocol, graph: &Graph, node: u32) -> Fates {
    let mut seen = 0;
    graph.for_each_occupied(node, |state| seen |= if protocol.output(state) { ENDS_TRUE } else { ENDS_FALSE });
    seen
}

impl Explored {
    /// Goals that name the input are left out, since the nodes may come from several inputs.
    pub fn new(
        moves: &Moves,
        graph: Graph,
        allowance: &mut Allowance,
        progress: &mut dyn FnMut(usize),
    ) -> Result<Self, Stop> {
        Self::judged(moves, graph, Goals::on_any_input(moves.protocol), allowance, progress)
    }

    fn judged(
        moves: &Moves,
        mut graph: Graph,
        goals: Goals,
        allowance: &mut Allowance,
        progress: &mut dyn FnMut(usize),
    ) -> Result<Self, Stop> {
        graph.close(moves, allowance, progress)?;
        let protocol = moves.protocol;
        allowance.spend((goals.size() / 4).saturating_mul(graph.nodes()))?;
        let mut components = 0;
        let labels = label_components(&graph, &mut |members, beyond| {
            components += 1;
            let mut label = beyond & !BOTTOM;
            if beyond == 0 {
                let seen = members.iter().fold(0, |seen, &node| seen | opinions(protocol, &graph, node));
                label = BOTTOM | if seen == ENDS_TRUE | ENDS_FALSE { UNSETTLED } else { seen };
                label |= if goals.unmet_within(&graph, members.iter().copied())?.is_some() { MISSES_GOAL } else { 0 };
            }
            for &node in members.iter().filter(|_| beyond == 0 || goals.always.is_some()) {
                let configuration = || graph.configuration(node);
                label |= if goals.is_unsafe(configuration)? { UNSAFE } else { 0 };
                label |= if beyond == 0 && goals.is_missed(configuration)? { MISSES_GOAL } else { 0 };
            }
            Ok(label)
        })?;
        Ok(Self { graph, components, labels })
    }

    /// The configuration is node 0. Goals that name the input are left out.
    pub fn from(
        moves: &Moves,
        start: &Configuration,
        allowance: &mut Allowance,
        progress: &mut dyn FnMut(usize),
    ) -> Result<Self, Stop> {
        Self::new(moves, graph_of(start), allowance, progress)
    }

    /// Like [`Self::from`], for a configuration that the input reaches, and with all goals.
    pub fn on_input(
        moves: &Moves,
        input: &[u64],
        start: &Configuration,
        allowance: &mut Allowance,
        progress: &mut dyn FnMut(usize),
    ) -> Result<Self, Stop> {
        Self::judged(moves, graph_of(start), Goals::on(moves.protocol, input), allowance, progress)
    }

    pub(super) fn fates(&self, node: u32) -> Fates {
        self.labels[node as usize] & !BOTTOM
    }

    /// `None` outside the bottom components.
    pub fn ending(&self, node: u32) -> Option<Ending> {
        (self.labels[node as usize] & BOTTOM != 0).then(|| match self.output(node) {
            Some(true) => Ending::True,
            Some(false) => Ending::False,
            None => Ending::Unsettled,
        })
    }

    /// The output to which every fair run from the node settles, if there is one.
    pub fn output(&self, node: u32) -> Option<bool> {
        match self.fates(node) & (ENDS_TRUE | ENDS_FALSE | UNSETTLED) {
            ENDS_TRUE => Some(true),
            ENDS_FALSE => Some(false),
            _ => None,
        }
    }

    /// Whether a fair run from the node can miss a goal.
    pub fn misses_goal(&self, node: u32) -> bool {
        self.fates(node) & (MISSES_GOAL | UNSAFE) != 0
    }

    /// A shortest run from node 0 that meets the fate.
    pub(super) fn run_to(&self, moves: &Moves, input: &[u64], fate: Fates) -> Option<Vec<RuleId>> {
        let goals = Goals::on(moves.protocol, input);
        let is_target = |node: u32| match fate {
            UNSAFE => goals.is_unsafe(|| self.graph.configuration(node)) == Ok(true),
            _ => self.ending(node).is_some() && self.fates(node) & fate != 0,
        };
        self.graph.rules(moves, &self.graph.path(0, &is_target)?)
    }
}

fn graph_of(start: &Configuration) -> Graph {
    let mut graph = Graph::new(start.0.len(), start.agents());
    graph.add(start);
    graph
}

/// The fates that show the protocol wrong on an input, one for each run needed. Empty if there are none.
pub(super) fn wrong_fates(protocol: &Protocol, input: &[u64], fates: Fates) -> Result<Vec<Fates>, Stop> {
    let expected = protocol.predicate.as_ref().map(|predicate| predicate.holds(input)).transpose()?;
    let wrong_output = expected.map_or(0, |expected| if expected { ENDS_FALSE } else { ENDS_TRUE });
    let consensus = protocol.claims_consensus();
    let both = ENDS_TRUE | ENDS_FALSE;
    Ok(if fates & UNSAFE != 0 {
        vec![UNSAFE]
    } else if consensus && fates & both == both {
        vec![ENDS_TRUE, ENDS_FALSE]
    } else {
        let single = [wrong_output, if consensus { UNSETTLED } else { 0 }, MISSES_GOAL];
        single.into_iter().filter(|fate| fates & fate != 0).take(1).collect()
    })
}

#[derive(Clone, Debug)]
pub struct Judgement {
    pub configurations: usize,
    /// The output of every fair run, if they all settle on the same.
    pub output: Option<bool>,
    pub counterexample: Option<Counterexample>,
}

/// Like [`check_input`] for an admitted input, without the cost of a counterexample.
pub(crate) fn is_wrong_on(moves: &Moves, input: &[u64], allowance: &mut Allowance) -> Result<bool, Stop> {
    let explored = Explored::on_input(moves, input, &moves.protocol.initial(input), allowance, &mut |_| {})?;
    Ok(!wrong_fates(moves.protocol, input, explored.fates(0))?.is_empty())
}

/// Decides the protocol's claim for one input.
pub fn check_input(
    moves: &Moves,
    input: &[u64],
    allowance: &mut Allowance,
    progress: &mut dyn FnMut(usize),
) -> Result<Judgement, Stop> {
    let explored = Explored::on_input(moves, input, &moves.protocol.initial(input), allowance, progress)?;
    let wrong = wrong_fates(moves.protocol, input, explored.fates(0))?;
    let runs: Vec<_> = wrong.iter().filter_map(|&fate| explored.run_to(moves, input, fate)).collect();
    let configurations = explored.graph.nodes();
    let output = explored.output(0);
    drop(explored);
    let mut for_replay = Allowance { work: u64::MAX, ..*allowance };
    let counterexample = match wrong.is_empty() || !moves.protocol.admits(input)? {
        true => None,
        false => Some(Counterexample::replay(moves, input, runs, &mut for_replay).ok_or(Stop::Memory)?),
    };
    Ok(Judgement { configurations, output, counterexample })
}
