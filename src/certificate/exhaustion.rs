//! Checks a claim on finitely many inputs, by building all that they reach. It shares no code with the explorer.

use super::{Checked, Goal, Query, Rejection, Space, require};
use crate::model::{Condition, Configuration, Inputs, Listed, Net, Protocol, State, TooLarge};
use crate::smt::SolverError;
use rustc_hash::FxHashMap;
use std::rc::Rc;

const MOST_AGENTS: u64 = 1_000_000;
/// For the graph of one size.
const MOST_BYTES: usize = 1 << 30;

/// Asks for an admitted input with more agents.
pub(crate) fn larger_input(protocol: &Protocol, agents: u64) -> Result<Query, TooLarge> {
    Ok(Query { goal: Goal::Probe, ends: 0, terminal: false, formula: !Space::of(protocol).population_at_most(agents)? })
}

/// Like a failure of the solver, this says nothing against the certificate.
pub(crate) fn too_large() -> Rejection {
    Rejection::Solver(SolverError("Its inputs reach too many configurations to explore.".into()))
}

/// Checks the claim on every admitted input with up to so many agents.
pub(crate) fn check_all_inputs(net: &Net, agents: u64) -> Checked {
    let protocol = net.protocol;
    (agents <= MOST_AGENTS).then_some(()).ok_or_else(too_large)?;
    let names_input = protocol.some_goal_names_input();
    for size in 2..=agents {
        let mut listing = Inputs::of(protocol, size);
        let mut graph = Graph::default();
        loop {
            match listing.step()? {
                Listed::End => break,
                Listed::Skipped => {}
                Listed::Admitted(input) => {
                    graph.add_input(protocol, input)?;
                    // Where a goal names the input, one configuration can be right for one input and wrong for another.
                    if names_input {
                        std::mem::take(&mut graph).check(net, input)?;
                    }
                }
            }
        }
        graph.check(net, &[])?;
    }
    Ok(())
}

/// The occupied states of a configuration, with their counts.
type Node = Rc<[(State, u32)]>;

/// An agent that is taken away must be there.
fn change_count(node: &mut Vec<(State, u32)>, state: State, by: i32) {
    match node.binary_search_by_key(&state, |entry| entry.0) {
        Ok(at) if node[at].1 == 1 && by < 0 => _ = node.remove(at),
        Ok(at) => node[at].1 = node[at].1.saturating_add_signed(by),
        Err(at) => node.insert(at, (state, 1)),
    }
}

#[derive(Default)]
struct Graph {
    nodes: Vec<Node>,
    positions: FxHashMap<Node, u32>,
    predecessors: Vec<Vec<u32>>,
    /// The node of each input, with the predicate's value on it.
    starts: Vec<(u32, Option<bool>)>,
    bytes: usize,
}

impl Graph {
    fn add(&mut self, node: &[(State, u32)]) -> Checked<u32> {
        self.bytes += 8;
        (self.bytes <= MOST_BYTES).then_some(()).ok_or_else(too_large)?;
        if let Some(&known) = self.positions.get(node) {
            return Ok(known);
        }
        let node = Node::from(node);
        let position = self.nodes.len() as u32;
        self.bytes += 120 + 8 * node.len();
        self.positions.insert(node.clone(), position);
        self.nodes.push(node);
        self.predecessors.push(Vec::new());
        Ok(position)
    }

    fn add_input(&mut self, protocol: &Protocol, input: &[u64]) -> Checked {
        // No count is above `MOST_AGENTS`.
        let node: Vec<_> = protocol.initial(input).occupied().map(|(state, count)| (state, count as u32)).collect();
        let start = (self.add(&node)?, protocol.predicate.as_ref().map(|it| it.holds(input)).transpose()?);
        self.starts.push(start);
        Ok(())
    }

    fn configuration(&self, protocol: &Protocol, node: usize) -> Configuration {
        let mut counts = vec![0; protocol.states.len()];
        self.nodes[node].iter().for_each(|&(state, count)| counts[state.index()] = count.into());
        Configuration(counts)
    }

    #[inline(never)]
    fn add_successors(&mut self, net: &Net, node: usize) -> Checked {
        let configuration = self.configuration(net.protocol, node);
        let before = self.nodes[node].clone();
        let mut next = Vec::new();
        for &(state, _) in before.iter() {
            let rules = net.consumers(state).iter().map(|&id| net.rule(id));
            for rule in rules.filter(|rule| rule.pre[0] == state && configuration.covers(&rule.pre)) {
                next.clear();
                next.extend_from_slice(&before);
                rule.post.iter().for_each(|&state| change_count(&mut next, state, 1));
                rule.pre.iter().for_each(|&state| change_count(&mut next, state, -1));
                let successor = self.add(&next)?;
                self.predecessors[successor as usize].push(node as u32);
            }
        }
        Ok(())
    }

    /// For each node, whether it leads to a marked one, in any number of steps.
    fn leading_to(&self, mut marked: Vec<bool>) -> Vec<bool> {
        let mut waiting: Vec<_> = (0..marked.len()).filter(|&node| marked[node]).collect();
        while let Some(node) = waiting.pop() {
            let earlier = self.predecessors[node].iter().map(|&it| it as usize);
            waiting.extend(earlier.filter(|&it| !std::mem::replace(&mut marked[it], true)));
        }
        marked
    }

    /// For each node, whether it leads to one from which no broken node follows.
    fn can_settle(&self, is_broken: Vec<bool>) -> Vec<bool> {
        self.leading_to(self.leading_to(is_broken).into_iter().map(|may_break| !may_break).collect())
    }

    /// A fair run comes to keep a property for good exactly if that stays possible wherever it goes.
    fn check(mut self, net: &Net, input: &[u64]) -> Checked {
        let protocol = net.protocol;
        let mut done = 0;
        while done < self.nodes.len() {
            self.add_successors(net, done)?;
            done += 1;
        }
        let breaking = |goal: &Condition| -> Result<Vec<bool>, TooLarge> {
            (0..done).map(|node| Ok(!goal.holds(&[&self.configuration(protocol, node).0, input].concat())?)).collect()
        };
        let refusal = |fault: &'static str| move || format!("An input {fault}.");

        if let Some(goal) = &protocol.always {
            require(
                !breaking(goal)?.contains(&true),
                refusal("reaches a configuration that breaks the `always` formula"),
            )?;
        }
        if let Some(goal) = &protocol.eventually {
            require(
                !self.can_settle(breaking(goal)?).contains(&false),
                refusal("has a fair run that misses the goal"),
            )?;
        }
        for goal in protocol.recurring() {
            let holding = breaking(goal)?.into_iter().map(|breaks| !breaks).collect();
            require(
                !self.leading_to(holding).contains(&false),
                refusal("reaches a configuration from which an `always eventually` formula is out of reach"),
            )?;
        }
        if protocol.claims_consensus() {
            let dissents =
                |output: bool| self.nodes.iter().map(move |node| node.iter().any(|it| protocol.output(it.0) != output));
            let [on_true, on_false] = [true, false].map(|output| self.can_settle(dissents(output).collect()));
            require(
                (0..done).all(|node| on_true[node] || on_false[node]),
                refusal("has a fair run without a consensus"),
            )?;
            let is_right = |&(node, expected): &(u32, Option<bool>)| {
                let is_true = on_true[node as usize];
                let is_false = on_false[node as usize];
                is_true != is_false && expected.is_none_or(|expected| expected == is_true)
            };
            require(self.starts.iter().all(is_right), refusal("has a fair run with the wrong output"))?;
        }
        Ok(())
    }
}
