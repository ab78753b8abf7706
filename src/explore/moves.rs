//! The enabled rules of a configuration, and its successors in packed form.

use crate::model::{Configuration, Effect, Protocol, RuleId, State};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A rule, filed under its first state.
struct Move {
    /// Its last state, and how many agents it needs there. For a pair, that is all there is left to test.
    state: u32,
    count: u32,
    effect: u32,
    rule: RuleId,
    is_pair: bool,
}

/// A protocol's rules, arranged for finding the enabled ones.
pub struct Moves<'a> {
    pub protocol: &'a Protocol,
    by_first: Vec<Vec<Move>>,
    effects: Vec<Effect>,
    /// What rules with many agents add to the work on one configuration.
    surcharge: usize,
}

impl<'a> Moves<'a> {
    pub fn new(protocol: &'a Protocol) -> Self {
        let mut by_first: Vec<Vec<Move>> = protocol.states.iter().map(|_| Vec::new()).collect();
        let mut effects = Vec::new();
        let mut positions = FxHashMap::default();
        for (id, rule) in protocol.rule_ids().zip(&protocol.rules) {
            let effect = *positions.entry(rule.effect()).or_insert_with_key(|effect| {
                effects.push(effect.clone());
                effects.len() as u32 - 1
            });
            let Some((last, count)) = rule.pre.counts().last() else { continue };
            let is_pair = rule.pre.len() <= 2;
            by_first[rule.pre[0].index()].push(Move { state: last.0, count: count as u32, effect, rule: id, is_pair });
        }
        let surcharge = protocol.rules.iter().map(|rule| rule.pre.len() / 16 * 16).max().unwrap_or(0);
        Self { protocol, by_first, effects, surcharge }
    }

    #[inline(always)]
    fn allows(&self, step: &Move, configuration: &Configuration) -> bool {
        (configuration.0[step.state as usize] >= u64::from(step.count))
            & (step.is_pair || configuration.covers(&self.protocol.rule(step.rule).pre))
    }

    pub(super) fn distinct_effects(&self) -> usize {
        self.effects.len()
    }

    /// The enabled rules, each with the position of its result among the configuration's successors in a graph.
    pub(crate) fn along_edges(&self, configuration: &Configuration) -> Vec<(RuleId, usize)> {
        let mut edges = FxHashMap::default();
        let steps = configuration.occupied().flat_map(|(state, _)| &self.by_first[state.index()]);
        let along = |step: &Move| {
            let next = edges.len();
            (step.rule, *edges.entry(step.effect).or_insert(next))
        };
        steps.filter(|step| self.allows(step, configuration)).map(along).collect()
    }

    /// Lists the enabled rules, and returns the work that took.
    pub fn enabled(&self, configuration: &Configuration, rules: &mut Vec<RuleId>) -> usize {
        rules.clear();
        let mut work = configuration.0.len() / 4 + 4 * self.surcharge;
        for (state, _) in configuration.occupied() {
            let moves = &self.by_first[state.index()];
            work += moves.len();
            rules.extend(moves.iter().filter(|step| self.allows(step, configuration)).map(|step| step.rule));
        }
        work
    }
}

/// Counts side by side in 64-bit words, each with just the bits that the population needs.
#[derive(Clone, Copy)]
pub(super) struct Packing {
    bits: u32,
    per_word: u32,
    pub words: usize,
}

impl Packing {
    pub fn new(states: usize, agents: u64) -> Self {
        let bits = (64 - agents.leading_zeros()).clamp(1, 63);
        let per_word = 64 / bits;
        Self { bits, per_word, words: states.div_ceil(per_word as usize).max(1) }
    }

    pub fn place(self, state: State) -> (usize, u32) {
        ((state.0 / self.per_word) as usize, state.0 % self.per_word * self.bits)
    }

    #[inline(always)]
    pub fn unpack(self, key: &[u64], mut visit: impl FnMut(State, u64)) {
        let mask = u64::MAX >> (64 - self.bits);
        for (at, &word) in key.iter().enumerate() {
            let mut rest = word;
            let mut state = at as u32 * self.per_word;
            while rest != 0 {
                if rest & mask != 0 {
                    visit(State(state), rest & mask);
                }
                rest >>= self.bits;
                state += 1;
            }
        }
    }
}

/// Works out successors, one for each distinct effect that is enabled.
pub(super) struct Expansion<'a> {
    moves: &'a Moves<'a>,
    packing: Packing,
    /// For each effect, what it adds to which words. Counts stay within their bits, so wrapping sums are exact.
    changes: Vec<SmallVec<[(usize, u64); 4]>>,
    /// For each effect, all its changes in one word.
    sums: Vec<u64>,
    /// For each effect, the node that used it last.
    users: Vec<u32>,
    /// Room for the enabled effects, and one more.
    effects: Vec<usize>,
    counts: Configuration,
    occupied: Vec<State>,
    /// The successors, one after the other.
    pub keys: Vec<u64>,
}

impl<'a> Expansion<'a> {
    pub fn new(moves: &'a Moves<'a>, packing: Packing) -> Self {
        let change =
            |&(state, by): &(State, i32)| (packing.place(state).0, (i64::from(by) as u64) << packing.place(state).1);
        let changes: Vec<SmallVec<[(usize, u64); 4]>> =
            moves.effects.iter().map(|effect| effect.iter().map(change).collect()).collect();
        let sums = changes.iter().map(|parts| parts.iter().fold(0u64, |sum, part| sum.wrapping_add(part.1))).collect();
        let users = vec![u32::MAX; changes.len()];
        let effects = vec![0; changes.len() + 1];
        let counts = Configuration(vec![0; moves.by_first.len()]);
        Self { moves, packing, changes, sums, users, effects, counts, occupied: Vec::new(), keys: Vec::new() }
    }

    /// Returns the work that it took. Not inlined, since V8 switches to optimised code only at a call.
    #[inline(never)]
    pub fn add_successors(&mut self, node: u32, key: &[u64]) -> usize {
        let Self { moves, packing, changes, sums, users, effects, counts, occupied, keys } = self;
        packing.unpack(key, |state, count| {
            counts.0[state.index()] = count;
            occupied.push(state);
        });
        let mut found = 0;
        let mut work = key.len() + moves.surcharge / 4;
        for state in occupied.iter() {
            let steps = &moves.by_first[state.index()];
            work += 1 + steps.len() / 4;
            // Whether a rule is enabled is hard to predict, so this does without a branch on it.
            for step in steps {
                let user = &mut users[step.effect as usize];
                let is_new = moves.allows(step, counts) & (*user != node);
                *user = if is_new { node } else { *user };
                effects[found] = step.effect as usize;
                found = found.wrapping_add(usize::from(is_new));
            }
        }
        if let [only] = key {
            keys.extend(effects[..found].iter().map(|&effect| only.wrapping_add(sums[effect])));
        } else {
            for &effect in &effects[..found] {
                let start = keys.len();
                keys.extend_from_slice(key);
                changes[effect].iter().for_each(|&(word, by)| keys[start + word] = keys[start + word].wrapping_add(by));
            }
        }
        occupied.iter().for_each(|state| counts.0[state.index()] = 0);
        occupied.clear();
        work + found * key.len().div_ceil(2)
    }
}
