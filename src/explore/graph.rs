//! The graph of the configurations that some others reach, built breadth first.

use super::moves::{Expansion, Moves, Packing};
use crate::model::{Configuration, RuleId, State, TooLarge};

/// Words of successors that are looked up together.
const BLOCK: usize = 1_024;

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
        let packing = Packing::new(states, agents);
        Self { packing, states, keys: Vec::new(), slots: vec![VACANT; 64], starts: vec![0], edges: Vec::new() }
    }

    #[inline(always)]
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
        8 * self.keys.capacity()
            + 12 * self.slots.len()
            + 4 * (self.edges.capacity() + self.starts.capacity())
            + 20 * self.nodes()
    }

    /// Adds everything that the nodes reach. Reports the number of nodes now and then.
    pub fn close(
        &mut self,
        moves: &Moves,
        allowance: &mut Allowance,
        progress: &mut dyn FnMut(usize),
    ) -> Result<(), Stop> {
        allowance.spend(moves.distinct_effects())?;
        let mut expansion = Expansion::new(moves, self.packing);
        let mut reported = 0;
        while self.starts.len() <= self.nodes() {
            while self.starts.len() <= self.nodes() && expansion.keys.len() < BLOCK {
                let node = self.starts.len() as u32 - 1;
                allowance.spend(expansion.add_successors(node, self.key(node)))?;
                self.starts.push((self.edges.len() + expansion.keys.len() / self.packing.words) as u32);
            }
            self.add_edges(&expansion.keys);
            expansion.keys.clear();
            if self.bytes() > allowance.bytes {
                return Err(Stop::Memory);
            }
            if self.starts.len() >= reported + 65_536 {
                reported = self.starts.len();
                progress(self.nodes());
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn add_edges(&mut self, keys: &[u64]) {
        if self.packing.words == 1 {
            // Nearly every look-up misses the cache. These loads do not wait for each other, so their misses overlap.
            std::hint::black_box(keys.iter().fold(0, |seen, &key| seen ^ self.slots[self.home(key)].node));
            for &key in keys {
                let next = self.intern(&[key]);
                self.edges.push(next);
            }
            return;
        }
        for key in keys.chunks_exact(self.packing.words) {
            let next = self.intern(key);
            self.edges.push(next);
        }
    }

    /// A shortest path from a node to one that passes the test, with both ends.
    pub fn path(&self, from: u32, is_target: &dyn Fn(u32) -> bool) -> Option<Vec<u32>> {
        let mut parents = vec![u32::MAX; self.nodes()];
        parents[from as usize] = from;
        let mut queue = std::collections::VecDeque::from([from]);
        while let Some(node) = queue.pop_front() {
            if is_target(node) {
                let mut path: Vec<_> =
                    std::iter::successors(Some(node), |&at| (at != from).then(|| parents[at as usize])).collect();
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
