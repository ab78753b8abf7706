//! The configurations that small inputs reach, and simple formulas that hold in all of them.

use super::safety::not_covered;
use crate::certificate::{Test, Weights};
use crate::explore::{Allowance, Graph, Moves, for_each_input};
use crate::model::{Configuration, Order, Protocol, State, Variable};
use crate::search::context::Context;
use crate::search::limits;
use crate::search::outcome::Attempt;
use microlp::{ComparisonOp, OptimizationDirection, Problem};

type Sample = Vec<(State, u64)>;

pub struct Samples {
    /// If it is there, only the inputs that pass this test at the start count.
    case: Option<Test>,
    /// All of those with up to so many agents were explored.
    pub agents: u64,
    /// What they reach, by the number of agents.
    reached: Vec<Sample>,
    /// How many of those have fewer agents than the largest. A guess is fitted to these, and then tested on the others.
    smaller: usize,
}

fn weigh(weights: &[i64], sample: &[(State, u64)]) -> i128 {
    sample.iter().map(|&(state, count)| i128::from(weights[state.index()]) * i128::from(count)).sum()
}

pub fn predicate_on(protocol: &Protocol, input: &[u64]) -> Option<bool> {
    protocol.predicate.as_ref()?.holds(input).ok()
}

impl Samples {
    /// Of the inputs on which the predicate has the value, or of all.
    pub fn of(moves: &Moves, value: Option<bool>) -> Self {
        let protocol = moves.protocol;
        let case = value.zip(protocol.predicate.as_ref()).and_then(|(value, predicate)| {
            let symbols: Vec<_> = (protocol.states.len() as Variable..).take(protocol.inputs.len()).collect();
            let holds = predicate.plain().renumbered(&symbols).ok()?;
            Test::of_goal(protocol, &if value { holds } else { !holds }).ok()
        });
        let counts = |input: &[u64]| case.is_none() || predicate_on(protocol, input) == value;
        let mut samples = Self { case: case.clone(), agents: 1, reached: Vec::new(), smaller: 0 };
        let mut allowance = Allowance::of_work(limits::WORK_FOR_SAMPLES);
        for agents in 2..=limits::AGENTS_FOR_SAMPLES + protocol.leaders.len() as u64 {
            let mut graph = Graph::new(protocol.states.len(), agents);
            let listed = for_each_input(protocol, agents, &mut allowance, &mut |input| {
                if counts(input) {
                    graph.add(&protocol.initial(input));
                }
                Ok(())
            });
            let is_whole = listed.and_then(|()| graph.close(moves, &mut allowance, &mut |_| {})).is_ok();
            if !is_whole || samples.reached.len() + graph.nodes() > limits::SAMPLES {
                break;
            }
            samples.agents = agents;
            if graph.nodes() > 0 {
                samples.smaller = samples.reached.len();
            }
            samples
                .reached
                .extend((0..graph.nodes() as u32).map(|node| graph.configuration(node).occupied().collect()));
        }
        samples
    }

    /// A formula that all samples meet, and the configuration does not.
    pub fn separating(&self, context: &mut Context, unwanted: &Configuration) -> Attempt<Option<Test>> {
        context.spend(limits::WORK_PER_SAMPLE * self.reached.len() as u64)?;
        let group = self.unseen_group(unwanted);
        let is_small = group.as_ref().is_some_and(|group| group.agents() <= limits::AGENTS_OF_A_PLAIN_GROUP);
        let plane = (!is_small).then(|| self.plane(unwanted)).flatten();
        let guess = plane.or(group.as_ref().map(not_covered));
        Ok(guess.map(|guess| self.case.clone().map_or(guess.clone(), |case| Test::Any(vec![case.negated(), guess]))))
    }

    /// Few of its agents that no sample has together, although the samples are large enough for them.
    fn unseen_group(&self, unwanted: &Configuration) -> Option<Configuration> {
        let mut group = unwanted.clone();
        let mut order: Vec<_> = unwanted.occupied().collect();
        order.order_by_key(|entry| std::cmp::Reverse(entry.1));
        for (state, count) in order {
            let others: Sample = group.occupied().filter(|entry| entry.0 != state).collect();
            let count_in = |sample: &Sample, state: State| sample.iter().find(|it| it.0 == state).map_or(0, |it| it.1);
            let beside =
                self.reached.iter().filter(|it| others.iter().all(|&(other, least)| count_in(it, other) >= least));
            let unseen = beside.map(|sample| count_in(sample, state) + 1).max().unwrap_or(0);
            group.0[state.index()] = Some(unseen).filter(|&unseen| unseen <= count)?;
        }
        (group.agents() > 0 && group.agents() < self.agents).then_some(group)
    }

    /// An inequality with small weights. Only the samples that an earlier attempt misses become constraints.
    fn plane(&self, unwanted: &Configuration) -> Option<Test> {
        let (fitted, held_out) = self.reached.split_at(self.smaller);
        let target: Sample = unwanted.occupied().collect();
        let mut constraints = vec![fitted.first()?];
        while constraints.len() < limits::CONSTRAINTS_OF_A_PLANE {
            let weights = lightest_plane(unwanted.0.len(), &target, &constraints)?;
            let lowest = fitted.iter().min_by_key(|sample| weigh(&weights, sample))?;
            let bound = weigh(&weights, lowest);
            if bound > weigh(&weights, &target) {
                let holds = held_out.iter().all(|sample| weigh(&weights, sample) >= bound);
                return Some(Test::at_least(Weights::from_dense(&weights), bound.try_into().ok().filter(|_| holds)?));
            }
            constraints.push(Some(lowest).filter(|lowest| !constraints.contains(lowest))?);
        }
        None
    }
}

/// Whole weights under which each of the others is heavier than the target.
fn lightest_plane(states: usize, target: &Sample, others: &[&Sample]) -> Option<Vec<i64>> {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let parts: Vec<_> = (0..states).map(|_| [(); 2].map(|()| problem.add_var(1.0, (0.0, f64::INFINITY)))).collect();
    for other in others {
        let mut excess = vec![0.0; states];
        other.iter().for_each(|&(state, count)| excess[state.index()] += count as f64);
        target.iter().for_each(|&(state, count)| excess[state.index()] -= count as f64);
        let row =
            parts.iter().zip(excess).filter(|it| it.1 != 0.0).flat_map(|(&[up, down], by)| [(up, by), (down, -by)]);
        problem.add_constraint(row.collect::<Vec<_>>(), ComparisonOp::Ge, 1.0);
    }
    let solution = problem.solve().ok()?.into_solution().ok()?;
    let guess: Vec<_> = parts.iter().map(|&[up, down]| solution.var_value(up) - solution.var_value(down)).collect();
    let unit = guess.iter().map(|weight| weight.abs()).filter(|&weight| weight > 1e-7).reduce(f64::min)?;
    let is_whole = |scale: &f64| guess.iter().all(|weight| (weight * scale - (weight * scale).round()).abs() < 1e-4);
    let scale = (1..=limits::DENOMINATOR_OF_A_PLANE).map(|factor| f64::from(factor) / unit).find(is_whole)?;
    Some(guess.iter().map(|weight| (weight * scale).round() as i32 as i64).collect())
}
