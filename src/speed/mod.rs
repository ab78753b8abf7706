//! The expected time of concrete inputs in the simulator's random model, worked out exactly.

mod chain;
mod elimination;
pub(crate) mod growth;
mod wide;

use crate::explore::{Allowance, Goals, Graph, Stop, for_each_input};
use crate::model::{Chances, Condition, Measure, Protocol};
use chain::{
    Chain, FALSE, GOAL_MET, GOAL_MISSED, INTERACTIONS, NO_CONSENSUS, OUT_OF_REACH, REACHED, RESTLESS, SILENT, TRUE,
};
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
    /// What the times are counted until. For a formula, they are means over the runs in which it comes to hold.
    pub measure: Measure,
    /// It has no value past the range of floats, with rates, or if the formula can never hold.
    pub interactions: Option<f64>,
    /// With rates, the time in the units of the model.
    pub parallel_time: Option<f64>,
    /// The logarithms of these two. They have no value if no time passes at all.
    pub log10_interactions: Option<f64>,
    pub log10_time: Option<f64>,
    /// That the formula comes to hold, or that the run falls silent, where that is the measure.
    pub probability: Option<f64>,
    /// All 0 for a formula.
    pub probabilities: Probabilities,
    /// Whether a probability is positive, but too small for a float to hold it well.
    pub has_tiny_probability: bool,
    /// In the graph that was solved.
    pub configurations: u64,
}

pub(crate) struct Analysis<'a> {
    chain: Chain<'a>,
    until: Option<&'a Condition>,
    pub allowance: Allowance,
}

impl<'a> Analysis<'a> {
    pub fn new(protocol: &'a Protocol, chances: &Chances, until: Option<&'a Condition>, allowance: Allowance) -> Self {
        Self { chain: Chain::new(protocol, chances), until, allowance }
    }

    fn solve(&mut self, graph: Graph, goals: Goals, progress: &mut dyn FnMut(usize)) -> Result<Vec<Values>, Stop> {
        match self.until {
            Some(target) => self.chain.solve_until(graph, goals, target, &mut self.allowance, progress),
            None if self.chain.moves.protocol.measure() == Measure::Silence => {
                self.chain.solve_silence(graph, goals, &mut self.allowance, progress)
            }
            None => self.chain.solve(graph, goals, &mut self.allowance, progress),
        }
    }

    pub fn of_input(&mut self, input: &[u64], progress: &mut dyn FnMut(usize)) -> Result<Expectation, Stop> {
        let protocol = self.chain.moves.protocol;
        let mut graph = Graph::new(protocol.states.len(), protocol.population(input));
        graph.add(&protocol.initial(input));
        let values = self.solve(graph, Goals::on(protocol, input), progress)?;
        Ok(self.expectation(input, &values[0], values.len()))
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
        let names_input = self.until.map_or(protocol.some_goal_names_input(), |it| protocol.goal_names_input(it));
        let shared = (!names_input).then(|| self.solve(graph, Goals::on_any_input(protocol), progress));
        let shared = shared.transpose()?;
        let mut nodes = nodes.into_iter();

        let mut slowest: Option<Expectation> = None;
        for_each_input(protocol, agents, &mut Allowance { work: u64::MAX, bytes }, &mut |input| {
            let found = match shared.as_ref().zip(nodes.next()) {
                Some((values, node)) => self.expectation(input, &values[node as usize], values.len()),
                None => self.of_input(input, progress)?,
            };
            if slowest.as_ref().is_none_or(|known| found.log10_time > known.log10_time) {
                slowest = Some(found);
            }
            Ok(())
        })?;
        Ok(slowest)
    }

    fn expectation(&self, input: &[u64], values: &Values, configurations: usize) -> Expectation {
        let protocol = self.chain.moves.protocol;
        let agents = protocol.population(input);
        let measure = if self.until.is_some() { Measure::Until } else { protocol.measure() };
        let is_discrete = self.chain.kinetics.is_none();
        let per_unit = if is_discrete { agents as f64 } else { 1.0 };

        let cost = values[INTERACTIONS];
        let is_defined = measure != Measure::Until || !values[REACHED].is_zero();
        let finite = Some(cost.to_f64()).filter(|it| it.is_finite() && is_defined);
        let log10 = (!cost.is_zero()).then(|| cost.log10());
        Expectation {
            agents,
            input: input.into(),
            expected: protocol.predicate.as_ref().and_then(|it| it.holds(input).ok()),
            measure,
            interactions: finite.filter(|_| is_discrete),
            parallel_time: finite.map(|it| it / per_unit),
            log10_interactions: log10.filter(|_| is_discrete),
            log10_time: log10.map(|it| it - libm::log10(per_unit)),
            probability: match measure {
                Measure::Convergence => None,
                Measure::Silence => Some(certain_or(values, SILENT, RESTLESS)),
                Measure::Until => Some(certain_or(values, REACHED, OUT_OF_REACH)),
            },
            probabilities: probabilities(protocol, measure, values),
            has_tiny_probability: values[TRUE..].iter().any(|it| !it.is_zero() && it.to_f64() < f64::MIN_POSITIVE),
            configurations: configurations as u64,
        }
    }
}

/// The probability of the ending. It is exactly 1 if and only if the other cannot occur.
fn certain_or(values: &Values, ending: usize, other: usize) -> f64 {
    if values[other].is_zero() { 1.0 } else { values[ending].to_f64().min(1f64.next_down()) }
}

fn probabilities(protocol: &Protocol, measure: Measure, values: &Values) -> Probabilities {
    let chance = |ending: usize| values[ending].to_f64().min(1.0);
    let [ends_true, ends_false, no_consensus] = match measure {
        Measure::Until => return Probabilities::default(),
        _ if !protocol.claims_consensus() => [0.0; 3],
        Measure::Silence if protocol.states[0].output => [1.0, 0.0, 0.0],
        Measure::Silence => [0.0, 1.0, 0.0],
        Measure::Convergence => [TRUE, FALSE, NO_CONSENSUS].map(chance),
    };
    let goal_met = protocol.has_goals().then(|| match measure {
        Measure::Silence => chance(GOAL_MET),
        _ => (chance(TRUE) + chance(FALSE) + chance(NO_CONSENSUS)).min(1.0),
    });
    Probabilities {
        ends_true,
        ends_false,
        no_consensus,
        goal_met,
        goal_missed: protocol.has_goals().then(|| chance(GOAL_MISSED)),
    }
}
