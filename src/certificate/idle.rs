//! Checks an `always` formula by exploring, with "any number" for the count of some *idle* states.
//!
//! Leave the idle states out of each configuration and each rule. Every run then becomes a run of what is left, since a rule
//! only needs fewer agents there. So what holds in all of those configurations, whatever the idle counts are, always holds.

use super::exhaustion::too_large;
use super::format::check_states;
use super::{Checked, Goal, Query, require};
use crate::model::{Formula, Linear, Multiset, Net, Order, Protocol, Relation, State, TooLarge, Variable};
use rustc_hash::FxHashSet;

/// The checker's limit on the agents of all configurations together, with a few more for each configuration.
const MOST_AGENTS: usize = 50_000_000;
const AGENTS_FOR_A_CONFIGURATION: usize = 16;

/// Asks for an admitted input that starts more agents outside the idle states.
pub(crate) fn busier_input(protocol: &Protocol, idle: &[State], agents: u64) -> Result<Query, TooLarge> {
    let busy = (0..).zip(&protocol.inputs).filter(|entry| !idle.contains(&entry.1.state)).map(|entry| (entry.0, 1));
    let excess = Linear::new(busy, -i64::try_from(agents).map_err(|_| TooLarge)?)?;
    Ok(Query { goal: Goal::Probe, ends: 0, terminal: false, formula: Formula::compare(excess, Relation::Greater) })
}

pub(crate) struct Projection<'a> {
    net: &'a Net<'a>,
    is_idle: Vec<bool>,
    /// Both sides of each rule, without the idle states.
    rules: Vec<[Multiset; 2]>,
    /// How many more agents it may keep.
    pub room: usize,
    /// For each state, the most agents that it was seen with.
    pub peaks: Vec<u64>,
}

impl<'a> Projection<'a> {
    pub fn new(net: &'a Net<'a>, idle: &[State]) -> Checked<Self> {
        let protocol = net.protocol;
        check_states(protocol, idle)?;
        let is_idle: Vec<_> = protocol.state_ids().map(|state| idle.binary_search(&state).is_ok()).collect();
        let busy = |agents: &Multiset| agents.iter().copied().filter(|state| !is_idle[state.index()]).collect();
        let mut rules: Vec<[Multiset; 2]> = protocol.rules.iter().map(|it| [busy(&it.pre), busy(&it.post)]).collect();
        rules.order();
        Ok(Self { net, peaks: vec![0; is_idle.len()], is_idle, rules, room: MOST_AGENTS })
    }

    /// Explores each input that may be admitted, and starts up to so many agents outside the idle states.
    pub fn check(&mut self, agents: u64) -> Checked {
        let protocol = self.net.protocol;
        let is_busy = |symbol: &usize| !self.is_idle[protocol.inputs[*symbol].state.index()];
        let busy: Vec<_> = (0..protocol.inputs.len()).filter(is_busy).collect();
        let mut input: Vec<_> = (0..protocol.inputs.len()).map(|symbol| is_busy(&symbol).then_some(0)).collect();
        let mut total = 0;
        loop {
            self.take_room(input.len())?;
            let admitted = protocol.precondition.as_ref().map(|it| value(it.plain(), &|at| input[at as usize]));
            if admitted.transpose()? != Some(Some(false)) {
                self.explore(&input)?;
            }

            // Counts on like an odometer, whose digits add up to no more than the agents.
            let mut symbols = busy.iter();
            loop {
                let Some(count) = symbols.next().and_then(|&symbol| input[symbol].as_mut()) else { return Ok(()) };
                if total < agents {
                    *count += 1;
                    total += 1;
                    break;
                }
                total -= std::mem::take(count);
            }
        }
    }

    fn take_room(&mut self, agents: usize) -> Checked {
        self.room = self.room.checked_sub(agents + AGENTS_FOR_A_CONFIGURATION).ok_or_else(too_large)?;
        Ok(())
    }

    fn explore(&mut self, input: &[Option<u64>]) -> Checked {
        let protocol = self.net.protocol;
        let given = protocol.inputs.iter().zip(input).flat_map(|(it, count)| (0..count.unwrap_or(0)).map(|_| it.state));
        let leaders = protocol.leaders.iter().copied().filter(|state| !self.is_idle[state.index()]);
        let mut waiting: Vec<Multiset> = vec![leaders.chain(given).collect()];
        let mut seen = FxHashSet::from_iter(waiting.clone());
        while let Some(agents) = waiting.pop() {
            self.take_room(agents.len())?;
            let count = |variable: Variable| match (variable as usize).checked_sub(protocol.states.len()) {
                Some(symbol) => input[symbol],
                None => (!self.is_idle[variable as usize]).then(|| agents.count(State(variable)) as u64),
            };
            let holds = protocol.always.as_ref().map(|goal| value(goal.plain(), &count)).transpose()?;
            require(holds == Some(Some(true)), || {
                "With any number of idle agents, the others may break the `always` formula.".into()
            })?;

            agents.counts().for_each(|(state, count)| self.peaks[state.index()] = count.max(self.peaks[state.index()]));
            let mut added = 0;
            for first in agents.counts().map(|entry| Some(entry.0)).chain([None]) {
                let from = self.rules.partition_point(|rule| rule[0].first().copied() < first);
                let rules = self.rules[from..].iter().take_while(|rule| rule[0].first().copied() == first);
                for [pre, post] in rules.filter(|rule| agents.covers(&rule[0])) {
                    let next = agents.minus(pre).plus(post);
                    if seen.insert(next.clone()) {
                        added += next.len();
                        waiting.push(next);
                    }
                }
            }
            self.take_room(added)?;
        }
        Ok(())
    }
}

/// The value of a formula without quantifiers. `None` if it may depend on a count that is not known.
fn value(formula: &Formula, count: &dyn Fn(Variable) -> Option<u64>) -> Result<Option<bool>, TooLarge> {
    Ok(match formula {
        Formula::Constant(value) => Some(*value),
        Formula::Not(inner) => value(inner, count)?.map(|holds| !holds),
        Formula::And(parts) | Formula::Or(parts) => {
            let all = matches!(formula, Formula::And(_));
            let mut found = Some(all);
            for part in parts {
                match value(part, count)? {
                    Some(holds) if holds != all => return Ok(Some(holds)),
                    own => found = found.and(own),
                }
            }
            found
        }
        Formula::Compare(linear, relation) => sum(linear, count)?.map(|sum| relation.holds(sum)),
        Formula::Multiple(linear, modulus) => sum(linear, count)?.map(|sum| sum % i128::from(*modulus) == 0),
        Formula::Exists(..) | Formula::Forall(..) => None,
    })
}

fn sum(linear: &Linear, count: &dyn Fn(Variable) -> Option<u64>) -> Result<Option<i128>, TooLarge> {
    let mut total = i128::from(linear.constant());
    for &(variable, by) in linear.terms() {
        let Some(count) = count(variable) else { return Ok(None) };
        total = total.checked_add(i128::from(by) * i128::from(count)).ok_or(TooLarge)?;
    }
    Ok(Some(total))
}
