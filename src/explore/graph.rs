//! The graph of the configurations that some others reach, built breadth first.

use crate::model::{Configuration, Effect, Protocol, RuleId, State, TooLarge};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// What an exploration may still use.
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    /// For one graph and the tables that judge it.
    pub bytes: usize,
    /// Roughly, rules tried and words touched. Used up across explorations.
    pub work: u64,
}

impl Allowance {
    pub const fn of_work(work: u64) -> Self {
        Self { bytes: 256 << 20, work }
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Stop> {
        self.work = self.work.checked_sub(work as u64).ok_or(Stop::Work)?;
        Ok(())
    }
}

/// Why an exploration ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Memory,
    Work,
    Overflow,
}

impl From<TooLarge> for Stop {
    fn from(_: TooLarge) -> Self {
        Stop::Overflow
    }
}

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
}

impl<'a> Moves<'a> {
    pub fn new(protocol: &'a Protocol) -> Self {
        let mut by_first: Vec<Vec<Move>> = protocol.states.iter().map(|_| Vec::new()).collect();
        let (mut effects, mut positions) = (Vec::new(), FxHashMap::default());
        for (id, rule) in protocol.rule_ids().zip(&protocol.rules) {
            let effect = *positions.entry(rule.effect()).or_insert_with_key(|effect| {
                effects.push(effect.clone());
                effects.len() as u32 - 1
            });
            let Some((last, count)) = rule.pre.counts().last() else { continue };
            let is_pair = rule.pre.len() <= 2;
            by_first[rule.pre[0].index()].push(Move { state: last.0, count: count as u32, effect, rule: id, is_pair });
        }
        Self { protocol, by_first, effects }
    }

    #[inline(always)]
    fn allows(&self, step: &Move, configuration: &Configuration) -> bool {
        configuration.0[step.state as usize] >= u64::from(step.count)
            && (step.is_pair || configuration.covers(&self.protocol.rule(step.rule).pre))
    }

    /// Lists the enabled rules, and returns the work that took.
    pub fn enabled(&self, configuration: &Configuration, rules: &mut Vec<RuleId>) -> usize {
        rules.clear();
        let mut work = configuration.0.len() / 4;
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
struct Packing {
    bits: u32,
    per_word: u32,
    words: usize,
}

impl Packing {
    fn place(self, state: State) -> (usize, u32) {
        ((state.0 / self.per_word) as usize, state.0 % self.per_word * self.bits)
    }

    #[inline(always)]
    fn unpack(self, key: &[u64], mut visit: impl FnMut(State, u64)) {
        let mask = u64::MAX >> (64 - self.bits);
        for (at, &word) in key.iter().enumerate() {
            let (mut rest, mut state) = (word, at as u32 * self.per_word);
            while rest != 0 {
                if rest & mask != 0 {
                    visit(State(state), rest & mask);
                }
                (rest, state) = (rest >> self.bits, state + 1);
            }
        }
    }
}

/// An open-addressed table slot. A one-word key is its own tag, so most look-ups touch no other memory.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Slot {
    tag: u64,
    node: u32,
}

const VACANT: Slot = Slot { tag: 0, node: u32::MAX };
const MIXER: u64 = 0x9E37_79B9_7F4A_7C15;

pub struct Graph {
    packing: Packing,
    states: usize,
    keys: Vec<u64>,
    slots: Vec<Slot>,
    /// The successors of node `n` are `edges[starts[n]..starts[n + 1]]`.
    starts: Vec<u32>,
    edges: Vec<u32>,
}

impl Graph {
    pub fn new(states: usize, agents: u64) -> Self {
        let bits = (64 - agents.leading_zeros()).clamp(1, 63);
        let per_word = 64 / bits;
        let packing = Packing { bits, per_word, words: states.div_ceil(per_word as usize).max(1) };
        Self { packing, states, keys: Vec::new(), slots: vec![VACANT; 64], starts: vec![0], edges: Vec::new() }
    }

    pub fn nodes(&self) -> usize {
        self.keys.len() / self.packing.words
    }

    #[inline(always)]
    pub fn successors(&self, node: u32) -> &[u32] {
        &self.edges[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }

    #[inline(always)]
    fn key(&self, node: u32) -> &[u64] {
        &self.keys[node as usize * self.packing.words..][..self.packing.words]
    }

    pub fn configuration(&self, node: u32) -> Configuration {
        let mut counts = vec![0; self.states];
        self.packing.unpack(self.key(node), |state, count| counts[state.index()] = count);
        Configuration(counts)
    }

    pub fn for_each_occupied(&self, node: u32, mut visit: impl FnMut(State)) {
        self.packing.unpack(self.key(node), |state, _| visit(state));
    }

    /// Adds a configuration to start from. It must have as many agents as the graph was made for.
    pub fn add(&mut self, configuration: &Configuration) -> u32 {
        let mut key = vec![0; self.packing.words];
        for (state, count) in configuration.occupied() {
            let (word, shift) = self.packing.place(state);
            key[word] |= count << shift;
        }
        self.intern(&key)
    }

    #[inline(always)]
    fn home(&self, tag: u64) -> usize {
        ((tag ^ tag >> 29).wrapping_mul(MIXER) >> 32) as usize & (self.slots.len() - 1)
    }

    #[inline(always)]
    fn intern(&mut self, key: &[u64]) -> u32 {
        let mut tag = key[0];
        for word in &key[1..] {
            tag = tag.wrapping_mul(MIXER).rotate_left(31) ^ word;
        }
        let mut at = self.home(tag);
        loop {
            let slot = self.slots[at];
            if slot.node == VACANT.node {
                return self.insert(at, tag, key);
            }
            if slot.tag == tag && (key.len() == 1 || self.key(slot.node) == key) {
                return slot.node;
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
    }

    fn insert(&mut self, at: usize, tag: u64, key: &[u64]) -> u32 {
        let node = self.nodes() as u32;
        self.slots[at] = Slot { tag, node };
        self.keys.extend_from_slice(key);
        if 2 * node as usize > self.slots.len() {
            let larger = vec![VACANT; 2 * self.slots.len()];
            for slot in std::mem::replace(&mut self.slots, larger).into_iter().filter(|slot| slot.node != VACANT.node) {
                let mut at = self.home(slot.tag);
                while self.slots[at].node != VACANT.node {
                    at = (at + 1) & (self.slots.len() - 1);
                }
                self.slots[at] = slot;
            }
        }
        node
    }

    /// The memory in use, with what finding the components will add.
    pub fn bytes(&self) -> usize {
        8 * self.keys.capacity() + 12 * self.slots.len() + 4 * (self.edges.capacity() + self.starts.capacity()) + 20 * self.nodes()
    }

    /// Adds everything that the nodes reach. Reports the number of nodes now and then.
    pub fn close(&mut self, moves: &Moves, allowance: &mut Allowance, progress: &mut dyn FnMut(usize)) -> Result<(), Stop> {
        let packing = self.packing;
        let change = |&(state, by): &(State, i32)| (packing.place(state).0, (i64::from(by) as u64) << packing.place(state).1);
        // Counts stay within their bits, so wrapping sums of whole words are exact.
        let changes: Vec<SmallVec<[(usize, u64); 4]>> = moves.effects.iter().map(|effect| effect.iter().map(change).collect()).collect();
        let sums: Vec<u64> = changes.iter().map(|parts| parts.iter().fold(0u64, |sum, part| sum.wrapping_add(part.1))).collect();
        allowance.spend(changes.len())?;
        let mut last_use = vec![u32::MAX; changes.len()];
        let mut counts = Configuration(vec![0; self.states]);
        let (mut occupied, mut effects, mut key) = (Vec::new(), Vec::new(), vec![0; packing.words]);
        while self.starts.len() <= self.nodes() {
            let node = self.starts.len() as u32 - 1;
            packing.unpack(self.key(node), |state, count| {
                counts.0[state.index()] = count;
                occupied.push(state);
            });
            let mut work = packing.words;
            for state in &occupied {
                let steps = &moves.by_first[state.index()];
                work += 1 + steps.len() / 4;
                for step in steps {
                    if moves.allows(step, &counts) && std::mem::replace(&mut last_use[step.effect as usize], node) != node {
                        effects.push(step.effect as usize);
                    }
                }
            }
            allowance.spend(work + effects.len() * packing.words.div_ceil(2))?;
            for &effect in &effects {
                let next = if packing.words == 1 {
                    self.intern(&[self.keys[node as usize].wrapping_add(sums[effect])])
                } else {
                    key.copy_from_slice(self.key(node));
                    changes[effect].iter().for_each(|&(word, by)| key[word] = key[word].wrapping_add(by));
                    self.intern(&key)
                };
                self.edges.push(next);
            }
            effects.clear();
            occupied.drain(..).for_each(|state| counts.0[state.index()] = 0);
            self.starts.push(self.edges.len() as u32);
            if self.bytes() > allowance.bytes {
                return Err(Stop::Memory);
            }
            if node % 65_536 == 65_535 {
                progress(self.nodes());
            }
        }
        Ok(())
    }

    /// A shortest path from a node to one that passes the test, with both ends.
    pub fn path(&self, from: u32, is_target: &dyn Fn(u32) -> bool) -> Option<Vec<u32>> {
        let mut parents = vec![u32::MAX; self.nodes()];
        parents[from as usize] = from;
        let mut queue = std::collections::VecDeque::from([from]);
        while let Some(node) = queue.pop_front() {
            if is_target(node) {
                let mut path: Vec<_> = std::iter::successors(Some(node), |&at| (at != from).then(|| parents[at as usize])).collect();
                path.reverse();
                return Some(path);
            }
            for &next in self.successors(node) {
                if parents[next as usize] == u32::MAX {
                    parents[next as usize] = node;
                    queue.push_back(next);
                }
            }
        }
        None
    }

    /// A rule for each step of a path.
    pub fn rules(&self, moves: &Moves, path: &[u32]) -> Option<Vec<RuleId>> {
        let mut enabled = Vec::new();
        let step = |pair: &[u32]| {
            let (from, to) = (self.configuration(pair[0]), self.configuration(pair[1]));
            moves.enabled(&from, &mut enabled);
            enabled.iter().copied().find(|&id| {
                let mut next = from.clone();
                next.fire(moves.protocol.rule(id)) && next == to
            })
        };
        path.windows(2).map(step).collect()
    }
}
