//! Checks all inputs, size by size.

use super::judge::{Fates, wrong_fates};
use super::{Allowance, Counterexample, Explored, Graph, Moves, Stop, check_input};
use crate::model::{Inputs, Listed, Protocol};

/// Finding how far to skip takes about as long as so many tests of an input.
const COST_OF_A_SKIP: usize = 8;

/// Visits every admitted input that makes exactly so many agents, leaders included.
pub fn for_each_input(
    protocol: &Protocol,
    agents: u64,
    allowance: &mut Allowance,
    visit: &mut dyn FnMut(&[u64]) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let formulas: usize =
        [&protocol.precondition, &protocol.predicate].into_iter().flatten().map(|it| it.plain().size()).sum();
    let cost = 2 + (protocol.states.len() + protocol.inputs.len() + formulas) / 8;
    let mut inputs = Inputs::of(protocol, agents);
    loop {
        match inputs.step()? {
            Listed::End => return Ok(()),
            Listed::Skipped => allowance.spend(COST_OF_A_SKIP * cost)?,
            Listed::Admitted(input) => {
                allowance.spend(cost)?;
                visit(input)?;
            }
        }
    }
}

/// How far all inputs have been checked.
#[derive(Clone, Debug)]
pub struct Sweep {
    /// The protocol is right on every input with at most so many agents.
    pub correct_up_to: u64,
    pub inputs: u64,
    pub configurations: u64,
    /// On a smallest input.
    pub counterexample: Option<Counterexample>,
    pub stopped: Option<Stop>,
}

impl Default for Sweep {
    fn default() -> Self {
        Self { correct_up_to: 1, inputs: 0, configurations: 0, counterexample: None, stopped: None }
    }
}

/// Carries a sweep on, up to `most` agents, or until it finds a fault or runs out of allowance.
pub fn sweep(
    moves: &Moves,
    sweep: &mut Sweep,
    most: u64,
    allowance: &mut Allowance,
    progress: &mut dyn FnMut(u64, u64),
) {
    sweep.stopped = None;
    while sweep.correct_up_to < most && sweep.counterexample.is_none() && sweep.stopped.is_none() {
        sweep.stopped = next_size(moves, sweep, allowance, progress).err();
    }
}

fn next_size(
    moves: &Moves,
    sweep: &mut Sweep,
    allowance: &mut Allowance,
    progress: &mut dyn FnMut(u64, u64),
) -> Result<(), Stop> {
    let protocol = moves.protocol;
    let agents = sweep.correct_up_to + 1;
    let mut progress = |seen: u64| progress(agents, sweep.configurations + seen);
    progress(0);
    let names_input = protocol.some_goal_names_input();
    let explore = if names_input { one_by_one } else { together };
    let size = explore(moves, agents, allowance, &mut progress)?;

    sweep.inputs += size.inputs;
    sweep.configurations += size.configurations;
    match size.wrong_input {
        None => sweep.correct_up_to = agents,
        Some(input) => {
            let mut unlimited = Allowance { work: u64::MAX, ..*allowance };
            let mut found =
                check_input(moves, &input, &mut unlimited, &mut |_| {})?.counterexample.ok_or(Stop::Memory)?;
            found.is_smallest = true;
            sweep.counterexample = Some(found);
        }
    }
    Ok(())
}

/// What the inputs of one size came to.
#[derive(Default)]
struct Size {
    inputs: u64,
    configurations: u64,
    wrong_input: Option<Vec<u64>>,
}

impl Size {
    fn judge(&mut self, protocol: &Protocol, input: &[u64], fates: Fates) -> Result<(), Stop> {
        self.inputs += 1;
        if self.wrong_input.is_none() && !wrong_fates(protocol, input, fates)?.is_empty() {
            self.wrong_input = Some(input.to_vec());
        }
        Ok(())
    }
}

/// All inputs of one size share one graph, since they reach much the same configurations.
fn together(
    moves: &Moves,
    agents: u64,
    allowance: &mut Allowance,
    progress: &mut dyn FnMut(u64),
) -> Result<Size, Stop> {
    let protocol = moves.protocol;
    let bytes = allowance.bytes;
    let mut graph = Graph::new(protocol.states.len(), agents);
    let mut nodes = Vec::new();
    for_each_input(protocol, agents, allowance, &mut |input| {
        nodes.push(graph.add(&protocol.initial(input)));
        if graph.bytes() + 8 * nodes.len() > bytes { Err(Stop::Memory) } else { Ok(()) }
    })?;
    let explored = Explored::new(moves, graph, allowance, &mut |seen| progress(seen as u64))?;

    let mut size = Size { configurations: explored.graph.nodes() as u64, ..Size::default() };
    let mut remaining = nodes.iter();
    for_each_input(protocol, agents, &mut Allowance { work: u64::MAX, bytes }, &mut |input| {
        size.judge(protocol, input, remaining.next().map_or(0, |&node| explored.fates(node)))
    })?;
    Ok(size)
}

/// Where a goal names the input, one configuration can be right for one input and wrong for another.
fn one_by_one(
    moves: &Moves,
    agents: u64,
    allowance: &mut Allowance,
    progress: &mut dyn FnMut(u64),
) -> Result<Size, Stop> {
    let protocol = moves.protocol;
    let mut size = Size::default();
    let mut listing = *allowance;
    let before = allowance.work;
    let listed = for_each_input(protocol, agents, &mut listing, &mut |input| {
        if size.wrong_input.is_some() {
            return Ok(());
        }
        let mut progress = |seen: usize| progress(size.configurations + seen as u64);
        progress(0);
        let explored = Explored::on_input(moves, input, &protocol.initial(input), allowance, &mut progress)?;
        size.configurations += explored.graph.nodes() as u64;
        size.judge(protocol, input, explored.fates(0))
    });
    allowance.work = allowance.work.saturating_sub(before - listing.work);
    if size.wrong_input.is_some() { Ok(size) } else { listed.map(|()| size) }
}
