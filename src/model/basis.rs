//! An upward-closed set of multisets, by its least members.

use super::Multiset;
use rustc_hash::FxHashMap;

/// Answers "does this cover a member?" without looking at all members.
#[derive(Clone, Default)]
pub(crate) struct Basis {
    by_first: FxHashMap<super::State, Vec<Multiset>>,
}

impl Basis {
    /// A member that the agents cover.
    pub fn covered_by(&self, agents: &Multiset) -> Option<&Multiset> {
        let candidates = agents.counts().filter_map(|(state, _)| self.by_first.get(&state)).flatten();
        candidates.into_iter().find(|member| agents.covers(member))
    }

    /// Adds the agents unless they cover a member, and tells whether it has.
    pub fn insert(&mut self, agents: &Multiset) -> bool {
        let Some(&first) = agents.first().filter(|_| self.covered_by(agents).is_none()) else { return false };
        self.by_first.entry(first).or_default().push(agents.clone());
        true
    }
}
