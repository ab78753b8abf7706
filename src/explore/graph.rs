//! The graph of the configurations that some others reach, built breadth first.

use super::components::MOST_NODES;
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

/// The size is a power of two.
#[inline(always)]
fn home(tag: u64, size: usize) -> u32 {
    ((tag ^ tag >> 29).wrapping_mul(MIXER) >> 32) as u32 >> ((size as u32).leading_zeros().wrapping_add(1) & 31)
}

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
        self.add_edges(&key);
        self.edges.pop().unwrap_or_default()
    }

    /// Looks the keys up, adding those that are new, and appends their nodes to the edges.
    #[inline(never)]
    fn add_edges(&mut self, keys: &[u64]) {
        let words = self.packing.words;
        let mut nodes = self.nodes() as u32;
        while self.slots.len() < 2 * (nodes as usize + keys.len() / words) {
            self.grow();
        }
        let mixed: Vec<u64>;
        let tags = if words == 1 {
            keys
        } else {
            mixed = keys
                .chunks_exact(words)
                .map(|key| key.iter().fold(0u64, |tag, word| tag.wrapping_mul(MIXER).rotate_left(31) ^ word))
                .collect();
            &mixed
        };
        let start = self.edges.len();
        let slots = &mut self.slots[..];
        let size = slots.len();
        self.edges.extend(tags.iter().map(|&tag| home(tag, size)));
        let edges = &mut self.edges[start..];
        // Nearly every look-up misses the cache. These loads do not wait for each other, so their misses overlap.
        std::hint::black_box(edges.iter().fold(0, |touched, &place| touched ^ slots[place as usize].node));
        for at in 0..tags.len() {
            let key = || &keys[at * words..][..words];
            let mut place = edges[at] as usize;
            edges[at] = loop {
                let Slot { tag, node } = slots[place];
                if node == VACANT.node {
                    // The newest nodes are looked up most, so each takes its home slot, and what was there moves on.
                    slots[place] = slots[edges[at] as usize];
                    slots[edges[at] as usize] = Slot { tag: tags[at], node: nodes };
                    self.keys.extend_from_slice(key());
                    nodes += 1;
                    break nodes - 1;
                }
                if tag == tags[at] && (words == 1 || self.keys[node as usize * words..][..words] == *key()) {
                    break node;
                }
                place = (place + 1) & (size - 1);
            };
        }
    }

    /// Slots are in the order of their hashes, so this writes memory in order too.
    #[inline(never)]
    fn grow(&mut self) {
        let size = 2 * self.slots.len();
        for slot in std::mem::replace(&mut self.slots, vec![VACANT; size]) {
            if slot.node != VACANT.node {
                let mut place = home(slot.tag, size) as usize;
                while self.slots[place].node != VACANT.node {
                    place = (place + 1) & (size - 1);
                }
                self.slots[place] = slot;
            }
        }
    }

    /// The memory in use, with what finding the components will add.
    pub fn bytes(&self) -> usize {
        8 * self.keys.capacity()
            + 12 * self.slots.len()
            + 4 * (self.edges.len() + self.starts.capacity())
            + 20 * self.nodes()
    }

    /// Adds everything that the nodes reach. Reports the number of nodes now and then.
    pub fn close(
        &mut self,
        moves: &Moves,
        allowance: &mut Allowance,
        progress: &mut dyn FnMut(usize),
    ) -> Result<(), Stop> {
        self.close_before(None, moves, allowance, progress)
    }

    /// Like [`Self::close`], but a configuration that passes the test gets no successors.
    pub(crate) fn close_before(
        &mut self,
        is_end: Option<&dyn Fn(Configuration) -> bool>,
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
                if is_end.is_none_or(|is_end| !is_end(self.configuration(node))) {
                    allowance.spend(expansion.add_successors(node, self.key(node)))?;
                }
                self.starts.push((self.edges.len() + expansion.keys.len() / self.packing.words) as u32);
            }
            self.add_edges(&expansion.keys);
            expansion.keys.clear();
            if self.bytes() > allowance.bytes || self.nodes() > MOST_NODES {
                return Err(Stop::Memory);
            }
            if self.starts.len() >= reported + 65_536 {
                reported = self.starts.len();
                progress(self.nodes());
                // Address space costs nothing until it is touched, and spares copying the edges as they grow.
                let _ = self.edges.try_reserve_exact((allowance.bytes / 4).saturating_sub(self.edges.len()));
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
                let mut path: Vec<_> =
                    std::iter::successors(Some(node), |&at| (at != from).then(|| parents[at as usize])).collect();
                path.reverse();
                return Some(path);
            }
            // In a graph that is not closed, the last nodes have no successors yet.
            let is_expanded = self.starts.get(node as usize + 1).is_some_and(|&end| end as usize <= self.edges.len());
            for &next in if is_expanded { self.successors(node) } else { &[] } {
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
            let from = self.configuration(pair[0]);
            let to = self.configuration(pair[1]);
            moves.enabled(&from, &mut enabled);
            enabled.iter().copied().find(|&id| {
                let mut next = from.clone();
                next.fire(moves.protocol.rule(id)) && next == to
            })
        };
        path.windows(2).map(step).collect()
    }
}
