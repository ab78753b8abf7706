//! The Markov chain over the explorer's graph, solved component by component from the bottom.

use super::elimination::{Row, Values, solve};
use super::wide::Wide;
use crate::explore::{Allowance, Goals, Graph, Moves, Stop, label_components};
use crate::model::{Chances, Condition, Configuration, Kinetics, Order, Protocol};
use rustc_hash::FxHashMap;

/// What can be seen from a component on, as a set of bits. Each label has the first.
const ANY: u8 = 1;
const SAYS_TRUE: u8 = 2;
const SAYS_FALSE: u8 = 4;
const GOAL_FAILS: u8 = 8;
const UNSAFE: u8 = 16;
/// These two take the place of the last four where the runs wait for a formula.
const REACHES: u8 = 2;
const MISSES: u8 = 4;

/// Positions in [`Values`]. A claim without outputs has its met goal in the place of "true". With rates, the first is the time.
pub const INTERACTIONS: usize = 0;
pub const TRUE: usize = 1;
pub const FALSE: usize = 2;
pub const NO_CONSENSUS: usize = 3;
pub const GOAL_MISSED: usize = 4;
/// In the place of the outputs, where the time until silence is asked for.
pub const SILENT: usize = TRUE;
pub const RESTLESS: usize = FALSE;
pub const GOAL_MET: usize = NO_CONSENSUS;
/// The same where the time until a formula is.
pub const REACHED: usize = TRUE;
pub const OUT_OF_REACH: usize = FALSE;

/// What a node adds to the first of its values.
#[derive(Clone, Copy, PartialEq)]
enum Cost {
    Time,
    /// The time, but only on runs that reach the formula. The probability of that must be known already.
    TimeIfReached,
}

pub struct Chain<'a> {
    pub moves: Moves<'a>,
    /// For each rule, the probability that an interaction draws its number of agents, and that it fires if they are its own.
    /// With rates, its rate.
    chances: Vec<f64>,
    pub kinetics: Option<Kinetics>,
}

/// The multivariate hypergeometric chance of drawing just the agents that the rule needs.
fn chance_of_meeting(configuration: &Configuration, agents: u64, needs: &crate::model::Multiset) -> Wide {
    let mut chance = Wide::ONE;
    let mut drawn = 0;
    for (state, needed) in needs.counts() {
        for taken in 0..needed {
            let ways = (configuration[state] - taken) as f64 * (drawn + 1) as f64;
            let all = (agents - drawn) as f64 * (taken + 1) as f64;
            chance = chance * Wide::from(ways / all);
            drawn += 1;
        }
    }
    chance
}

impl<'a> Chain<'a> {
    pub fn new(protocol: &'a Protocol, chances: &Chances) -> Self {
        let sizes = if chances.are_rates() { 1.0 } else { protocol.arities().len() as f64 };
        let of_rules = chances.of_rules(protocol).iter().map(|it| it / sizes).collect();
        Self { moves: Moves::new(protocol), chances: of_rules, kinetics: chances.kinetics }
    }

    /// Like [`Self::solve`], until the formula first holds. The first value is the mean over the runs in which it does.
    pub fn solve_until(
        &self,
        mut graph: Graph,
        goals: Goals,
        target: &Condition,
        allowance: &mut Allowance,
        progress: &mut dyn FnMut(usize),
    ) -> Result<Vec<Values>, Stop> {
        let is_end = |configuration| goals.breaks(Some(target), || configuration) != Ok(true);
        graph.close_before(Some(&is_end), &self.moves, allowance, progress)?;
        let nodes = graph.nodes();
        let spare = spare_bytes(&graph, target.plain().size(), allowance)?;
        let mut values = vec![Values::default(); nodes];
        label_components(&graph, &mut |members, beyond| {
            if beyond == 0 && !goals.breaks(Some(target), || graph.configuration(members[0]))? {
                values[members[0] as usize][REACHED] = Wide::ONE;
                return Ok(ANY | REACHES);
            }
            if beyond & REACHES == 0 {
                members.iter().for_each(|&node| values[node as usize][OUT_OF_REACH] = Wide::ONE);
                return Ok(ANY | MISSES);
            }
            for cost in [Cost::Time, Cost::TimeIfReached].into_iter().take(if beyond & MISSES == 0 { 1 } else { 2 }) {
                self.solve_component(&graph, (members, cost), &mut values, spare, allowance, &mut || progress(nodes))?;
            }
            Ok(beyond)
        })?;
        values
            .iter_mut()
            .filter(|it| !it[REACHED].is_zero())
            .for_each(|it| it[INTERACTIONS] = it[INTERACTIONS] / it[REACHED]);
        Ok(values)
    }

    /// Like [`Self::solve`], until a run is in a bottom component. Whether it meets its goals is a question of its own.
    pub fn solve_silence(
        &self,
        mut graph: Graph,
        goals: Goals,
        allowance: &mut Allowance,
        progress: &mut dyn FnMut(usize),
    ) -> Result<Vec<Values>, Stop> {
        graph.close(&self.moves, allowance, progress)?;
        let nodes = graph.nodes();
        let spare = spare_bytes(&graph, 0, allowance)?;
        let mut values = vec![Values::default(); nodes];
        label_components(&graph, &mut |members, beyond| {
            if beyond == 0 {
                let ending = if graph.successors(members[0]).is_empty() { SILENT } else { RESTLESS };
                members.iter().for_each(|&node| values[node as usize][ending] = Wide::ONE);
            } else {
                self.solve_component(&graph, (members, Cost::Time), &mut values, spare, allowance, &mut || {
                    progress(nodes)
                })?;
            }
            Ok(ANY)
        })?;

        if self.moves.protocol.has_goals() {
            let bytes = allowance.bytes;
            allowance.bytes = bytes.saturating_sub(nodes * size_of::<Values>());
            let judged = self.solve(graph, goals, allowance, progress);
            allowance.bytes = bytes;
            for (own, judged) in values.iter_mut().zip(judged?) {
                own[GOAL_MET] = judged[TRUE];
                own[GOAL_MISSED] = judged[GOAL_MISSED];
            }
        }
        Ok(values)
    }

    /// The values of every node that those in the graph reach.
    pub fn solve(
        &self,
        mut graph: Graph,
        goals: Goals,
        allowance: &mut Allowance,
        progress: &mut dyn FnMut(usize),
    ) -> Result<Vec<Values>, Stop> {
        graph.close(&self.moves, allowance, progress)?;
        let nodes = graph.nodes();
        let protocol = self.moves.protocol;
        let spare = spare_bytes(&graph, goals.size(), allowance)?;

        let mut values = vec![Values::default(); nodes];
        label_components(&graph, &mut |members, beyond| {
            let mut label = beyond | ANY;
            let mut open = Vec::new();
            for &node in members {
                let configuration = graph.configuration(node);
                label |= configuration
                    .occupied()
                    .fold(0, |seen, (state, _)| seen | if protocol.output(state) { SAYS_TRUE } else { SAYS_FALSE });
                label |= if goals.is_missed(|| configuration.clone())? { GOAL_FAILS } else { 0 };
                // A run that breaks the `always` formula has missed it for good.
                if goals.is_unsafe(|| configuration)? {
                    label |= UNSAFE;
                    values[node as usize][GOAL_MISSED] = Wide::ONE;
                } else {
                    open.push(node);
                }
            }
            if beyond == 0 && goals.unmet_within(&graph, members.iter().copied())?.is_some() {
                label |= GOAL_FAILS;
            }
            match ending(protocol, label, beyond == 0) {
                Some(ending) => open.iter().for_each(|&node| values[node as usize][ending] = Wide::ONE),
                None => {
                    self.solve_component(&graph, (&open, Cost::Time), &mut values, spare, allowance, &mut || {
                        progress(nodes)
                    })?
                }
            }
            Ok(label)
        })?;
        Ok(values)
    }

    #[inline(never)]
    fn solve_component(
        &self,
        graph: &Graph,
        (members, cost): (&[u32], Cost),
        values: &mut [Values],
        bytes: usize,
        allowance: &mut Allowance,
        progress: &mut dyn FnMut(),
    ) -> Result<(), Stop> {
        if let [only] = *members {
            let mut row = self.row(graph, only, cost, &FxHashMap::default(), values);
            row.normalise();
            values[only as usize] = row.known;
            return Ok(());
        }
        let edges: usize = members.iter().map(|&node| graph.successors(node).len()).sum();
        if (edges + 8 * members.len()) * size_of::<(u32, Wide)>() > bytes {
            return Err(Stop::Memory);
        }
        let positions = members.iter().copied().zip(0..).collect();
        let rows = members.iter().map(|&node| self.row(graph, node, cost, &positions, values)).collect();
        members
            .iter()
            .zip(solve(rows, bytes, allowance, progress)?)
            .for_each(|(&node, found)| values[node as usize] = found);
        Ok(())
    }

    /// The values of nodes outside the component are known.
    fn row(&self, graph: &Graph, node: u32, cost: Cost, positions: &FxHashMap<u32, u32>, values: &[Values]) -> Row {
        let configuration = graph.configuration(node);
        let successors = graph.successors(node);
        let agents = configuration.agents();
        let mut chances = vec![Wide::default(); successors.len()];
        for (id, edge) in self.moves.along_edges(&configuration) {
            let needs = &self.moves.protocol.rule(id).pre;
            let factors = self.kinetics.iter().flat_map(|kinetics| kinetics.factors(needs.len(), agents));
            let meeting =
                factors.fold(chance_of_meeting(&configuration, agents, needs), |so_far, it| so_far * it.into());
            chances[edge] += meeting * self.chances[id.index()].into();
        }

        let mut row = Row::default();
        row.known[INTERACTIONS] = if cost == Cost::Time { Wide::ONE } else { values[node as usize][REACHED] };
        for (next, chance) in successors.iter().zip(chances) {
            if let Some(&position) = positions.get(next) {
                row.edges.push((position, chance));
            } else {
                row.leaving += chance;
                row.add_known(chance, &values[*next as usize]);
            }
        }
        row.edges.order_by_key(|edge| edge.0);
        row
    }
}

/// Pays for going through the nodes with formulas of the size, and tells how much memory is left beside their values.
fn spare_bytes(graph: &Graph, formulas: usize, allowance: &mut Allowance) -> Result<usize, Stop> {
    let spare = allowance.bytes.checked_sub(graph.bytes() + graph.nodes() * size_of::<Values>()).ok_or(Stop::Memory)?;
    allowance.spend(graph.nodes() * (20 + formulas / 4)).map(|()| spare)
}

/// How a run has ended, if it is stable in a component with this label.
fn ending(protocol: &Protocol, label: u8, is_bottom: bool) -> Option<usize> {
    let outputs = match label & (SAYS_TRUE | SAYS_FALSE) {
        _ if !protocol.claims_consensus() => TRUE,
        SAYS_TRUE => TRUE,
        SAYS_FALSE => FALSE,
        _ => NO_CONSENSUS,
    };
    match label & (GOAL_FAILS | UNSAFE) {
        0 => (is_bottom || outputs != NO_CONSENSUS).then_some(outputs),
        GOAL_FAILS => is_bottom.then_some(GOAL_MISSED),
        _ => None,
    }
}
