//! The expected time of concrete inputs in the simulator's random model, worked out exactly.

mod chain;
mod elimination;
mod wide;

use crate::explore::{Allowance, Goals, Graph, Stop, for_each_input};
use crate::model::{Chances, Protocol};
use chain::{Chain, FALSE, GOAL_MISSED, INTERACTIONS, NO_CONSENSUS, TRUE};
use elimination::Values;
use serde::{Deserialize, Serialize};

/// How likely each ending is. For a claim without outputs, the first three are 0.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Probabilities {
    #[serde(rename = "true")]
    pub ends_true: f64,
    #[serde(rename = "false")]
    pub ends_false: f64,
    pub no_consensus: f64,
    /// These two are present if the claim has goals. A run that misses one counts for no output.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub goal_met: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub goal_missed: Option<f64>,
}

/// What a random run from one input comes to.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Expectation {
    pub agents: u64,
    pub input: Vec<u64>,
    /// The predicate's value on the input.
    pub expected: Option<bool>,
    /// Until the configuration is stable. These two have no value past the range of floats.
    pub interactions: Option<f64>,
    pub parallel_time: Option<f64>,
    /// It has no value if the input is stable itself.
    pub log10_interactions: Option<f64>,
    pub probabilities: Probabilities,
    /// Whether a probability is positive, but too small for a float to hold it well.
    pub has_tiny_probability: bool,
    /// In the graph that was solved.
    pub configurations: u64,
}

pub(crate) struct Analysis<'a> {
    chain: Chain<'a>,
    pub allowance: Allowance,
}

impl<'a> Analysis<'a> {
    pub fn new(protocol: &'a Protocol, chances: &Chances, allowance: Allowance) -> Self {
        Self { chain: Chain::new(protocol, chances), allowance }
    }

    pub fn of_input(&mut self, input: &[u64], progress: &mut dyn FnMut(usize)) -> Result<Expectation, Stop> {
        let protocol = self.chain.moves.protocol;
        let mut graph = Graph::new(protocol.states.len(), protocol.population(input));
        graph.add(&protocol.initial(input));
        let values = self.chain.solve(graph, Goals::on(protocol, input), &mut self.allowance, progress)?;
        Ok(expectation(protocol, input, &values[0], values.len()))
    }

    /// `None` if no input of the size is admitted.
    pub fn slowest(&mut self, agents: u64, progress: &mut dyn FnMut(usize)) -> Result<Option<Expectation>, Stop> {
        let protocol = self.chain.moves.protocol;
        let bytes = self.allowance.bytes;
        let mut graph = Graph::new(protocol.states.len(), agents);
        let mut nodes = Vec::new();
        for_each_input(protocol, agents, &mut self.allowance, &mut |input| {
            nodes.push(graph.add(&protocol.initial(input)));
            if graph.bytes() + 8 * nodes.len() > bytes { Err(Stop::Memory) } else { Ok(()) }
        })?;

        // The inputs share one graph, unless a goal tells them apart.
        let names_input = protocol.some_goal_names_input();
        let shared = (!names_input)
            .then(|| self.chain.solve(graph, Goals::on_any_input(protocol), &mut self.allowance, progress));
        let shared = shared.transpose()?;
        let mut nodes = nodes.into_iter();

        let mut slowest: Option<Expectation> = None;
        for_each_input(protocol, agents, &mut Allowance { work: u64::MAX, bytes }, &mut |input| {
            let found = match shared.as_ref().zip(nodes.next()) {
                Some((values, node)) => expectation(protocol, input, &values[node as usize], values.len()),
                None => self.of_input(input, progress)?,
            };
            if slowest.as_ref().is_none_or(|known| found.log10_interactions > known.log10_interactions) {
                slowest = Some(found);
            }
            Ok(())
        })?;
        Ok(slowest)
    }
}

fn expectation(protocol: &Protocol, input: &[u64], values: &Values, configurations: usize) -> Expectation {
    let agents = protocol.population(input);
    let interactions = values[INTERACTIONS];
    let chance = |ending: usize| values[ending].to_f64().min(1.0);
    let [ends_true, ends_false, no_consensus] =
        [TRUE, FALSE, NO_CONSENSUS].map(|it| if protocol.claims_consensus() { chance(it) } else { 0.0 });
    let has_goals = protocol.has_goals();
    let goal_met = has_goals.then(|| (chance(TRUE) + chance(FALSE) + chance(NO_CONSENSUS)).min(1.0));
    let finite = Some(interactions.to_f64()).filter(|it| it.is_finite());
    Expectation {
        agents,
        input: input.into(),
        expected: protocol.predicate.as_ref().and_then(|it| it.holds(input).ok()),
        interactions: finite,
        parallel_time: finite.map(|it| it / agents as f64),
        log10_interactions: (!interactions.is_zero()).then(|| interactions.log10()),
        probabilities: Probabilities {
            ends_true,
            ends_false,
            no_consensus,
            goal_met,
            goal_missed: has_goals.then(|| chance(GOAL_MISSED)),
        },
        has_tiny_probability: values[TRUE..].iter().any(|it| !it.is_zero() && it.to_f64() < f64::MIN_POSITIVE),
        configurations: configurations as u64,
    }
}
