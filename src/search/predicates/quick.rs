//! Reads a predicate of one atom off the invariants, in a small part of the time that its proof takes.

use super::guess::Forms;
use crate::certificate::{Layer, Subnet, Test, Weights};
use crate::explore::Moves;
use crate::model::{Net, Order, Protocol};
use crate::search::limits;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use std::cmp::Reverse;

/// A test on the initial configuration that tells the output of every input that was tried.
pub fn guess(net: &Net, moves: &Moves, live: &Subnet, layers: &[Layer]) -> Option<Test> {
    let protocol = net.protocol;
    let mut levels = vec![0; protocol.rules.len()];
    for (level, layer) in layers.iter().enumerate() {
        layer.rules.iter().for_each(|id| levels[id.index()] = level);
    }
    let mut trials = Trials { moves, levels, work: limits::WORK_FOR_A_QUICK_GUESS, samples: Vec::new() };
    trials.add_first()?;

    let Forms(mut forms) = Forms::conserved(net, live);
    forms.order_by_key(|form| Reverse(form.1));
    forms.iter().find_map(|(form, modulus)| match modulus {
        0 => trials.threshold(form),
        _ => trials.congruence(form, *modulus),
    })
}

struct Trials<'a> {
    moves: &'a Moves<'a>,
    /// The layer of each rule.
    levels: Vec<usize>,
    work: usize,
    samples: Vec<(Vec<u64>, bool)>,
}

fn value(form: &[i64], input: &[u64]) -> i128 {
    form.iter().zip(input).map(|(&by, &count)| i128::from(by) * i128::from(count)).sum()
}

fn plus(input: &[u64], symbol: usize, count: u64) -> Vec<u64> {
    let mut larger = input.to_vec();
    larger[symbol] += count;
    larger
}

impl Trials<'_> {
    /// Fires a rule of the lowest layer as often as it can at once, until the input falls silent. Notes its output.
    fn add(&mut self, input: Vec<u64>) -> Option<bool> {
        let protocol = self.moves.protocol;
        protocol.admits(&input).ok()?.then_some(())?;
        let mut configuration = protocol.initial(&input);
        let mut enabled = Vec::new();
        loop {
            self.work = self.work.checked_sub(10 + self.moves.enabled(&configuration, &mut enabled))?;
            let Some(&id) = enabled.iter().min_by_key(|id| self.levels[id.index()]) else { break };
            let rule = protocol.rule(id);
            let effect = protocol.rule(id).effect();
            let losses = effect.iter().filter(|change| change.1 < 0);
            let room = |&(state, by): &(_, i32)| {
                (configuration[state] - rule.pre.count(state) as u64) / u64::from(by.unsigned_abs())
            };
            let times = 1 + i64::try_from(losses.map(room).min()?).ok()?;
            for (state, by) in effect {
                configuration.0[state.index()] =
                    configuration[state].checked_add_signed(times.checked_mul(by.into())?)?;
            }
        }
        let output = protocol.consensus(&configuration)?;
        self.samples.push((input, output));
        Some(output)
    }

    fn add_first(&mut self) -> Option<()> {
        let protocol = self.moves.protocol;
        let symbols = protocol.inputs.len();
        let many = 2 * protocol.states.len() as u64;
        let none = vec![0; symbols];
        let mut random = Pcg64Mcg::seed_from_u64(0);
        for symbol in (0..symbols).take(limits::SAMPLES_FOR_A_QUICK_GUESS / 2) {
            self.add(plus(&none, symbol, 2));
            self.add(plus(&none, symbol, many));
        }
        for _ in (0..limits::SAMPLES_FOR_A_QUICK_GUESS).filter(|_| symbols > 0) {
            let mut more =
                |input: Vec<u64>, _| plus(&input, random.random_range(0..symbols), random.random_range(1..4));
            self.add((0..3).fold(none.clone(), &mut more));
        }
        (!self.samples.is_empty()).then_some(())
    }

    /// Closes in on the bound between the values with one output and those with the other.
    fn threshold(&mut self, form: &[i64]) -> Option<Test> {
        let extreme = |samples: &[(Vec<u64>, bool)], output: bool, sign: i128| {
            let inputs = samples.iter().filter(|sample| sample.1 == output).map(|sample| &sample.0);
            inputs.max_by_key(|input| sign * value(form, input)).cloned()
        };
        let is_above = |output: bool| {
            let (low, high) = extreme(&self.samples, !output, 1).zip(extreme(&self.samples, output, -1))?;
            (value(form, &low) < value(form, &high)).then_some(output)
        };
        let above = is_above(true).or_else(|| is_above(false))?;
        loop {
            let (low, high) = extreme(&self.samples, !above, 1).zip(extreme(&self.samples, above, -1))?;
            let gap = value(form, &high) - value(form, &low);
            let steps = (0..form.len()).filter(|&symbol| (1..gap).contains(&form[symbol].abs().into()));
            let Some(symbol) = steps.min_by_key(|&symbol| form[symbol].abs()) else {
                let (weights, of_leaders) = on_states(self.moves.protocol, form)?;
                let test = Test::at_least(weights, (value(form, &high) + of_leaders).try_into().ok()?);
                return Some(if above { test } else { Test::Not(Box::new(test)) });
            };
            let count = (gap / 2 / i128::from(form[symbol].abs())).max(1).try_into().ok()?;
            self.add(plus(if form[symbol] > 0 { &low } else { &high }, symbol, count))?;
        }
    }

    /// Tries an input for each residue.
    fn congruence(&mut self, form: &[i64], modulus: i64) -> Option<Test> {
        (modulus <= limits::MODULUS_OF_A_QUICK_GUESS).then_some(())?;
        let residue = |input: &[u64]| value(form, input).rem_euclid(modulus.into()) as usize;
        let mut outputs = vec![None; modulus as usize];
        let mut waiting = std::collections::VecDeque::new();
        for (input, output) in &self.samples {
            (*outputs[residue(input)].get_or_insert(*output) == *output).then_some(())?;
        }
        waiting.push_back(self.samples[0].0.clone());
        let mut is_seen = vec![false; outputs.len()];
        while let Some(input) = waiting.pop_front() {
            for next in (0..form.len()).map(|symbol| plus(&input, symbol, 1)) {
                let at = residue(&next);
                if !std::mem::replace(&mut is_seen[at], true) {
                    let output = self.add(next.clone())?;
                    (*outputs[at].get_or_insert(output) == output).then_some(())?;
                    waiting.push_back(next);
                }
            }
        }

        let with =
            |output: bool| (0..).zip(&outputs).filter(move |entry| *entry.1 == Some(output)).map(|entry| entry.0);
        let rare = with(true).count() <= with(false).count();
        let (weights, of_leaders) = on_states(self.moves.protocol, form)?;
        let congruent = |residue: i128| Test::Congruent {
            inputs: Vec::new(),
            weights: weights.clone(),
            residue: (residue + of_leaders).rem_euclid(modulus.into()) as i64,
            modulus,
        };
        let test = Test::Any(Some(with(rare).map(congruent).collect::<Vec<_>>()).filter(|parts| !parts.is_empty())?);
        Some(if rare { test } else { Test::Not(Box::new(test)) })
    }
}

/// The form as weights of the states in which its symbols start, and what the leaders weigh.
fn on_states(protocol: &Protocol, form: &[i64]) -> Option<(Weights, i128)> {
    let mut weights = vec![None; protocol.states.len()];
    for (symbol, &by) in protocol.inputs.iter().zip(form) {
        (*weights[symbol.state.index()].get_or_insert(by) == by).then_some(())?;
    }
    let weights: Vec<_> = weights.into_iter().map(Option::unwrap_or_default).collect();
    Some((Weights::from_dense(&weights), protocol.leaders.iter().map(|it| i128::from(weights[it.index()])).sum()))
}
