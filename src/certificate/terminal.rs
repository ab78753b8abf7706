//! A short way to say that no rule is enabled.

use crate::model::{Multiset, Net, Order, State};

/// No live rule is enabled exactly if each group holds at most one agent and none of the other multisets is covered.
pub struct Terminal<'a> {
    /// Any two agents of a group enable a rule.
    pub groups: Vec<Vec<State>>,
    pub others: Vec<&'a Multiset>,
}

impl<'a> Terminal<'a> {
    /// One clause for each distinct left side, as in the paper.
    pub fn plain(net: &Net<'a>, live: &[bool]) -> Self {
        let mut others: Vec<_> = net.flagged(live).into_iter().map(|id| &net.rule(id).pre).collect();
        others.order();
        others.dedup();
        Self { groups: Vec::new(), others }
    }

    /// Replaces the pairs within each of some greedily chosen cliques by one inequality.
    pub fn grouped(net: &Net<'a>, live: &[bool]) -> Self {
        let Self { mut others, .. } = Self::plain(net, live);
        let states = net.protocol.states.len();
        let mut is_lonely = vec![false; states];
        let pairs = || others.iter().filter_map(|pre| <[State; 2]>::try_from(&pre[..]).ok());
        pairs().filter(|[p, q]| p == q).for_each(|[p, _]| is_lonely[p.index()] = true);
        let mut rivals = vec![Vec::new(); states];
        for [p, q] in pairs().filter(|[p, q]| p != q && is_lonely[p.index()] && is_lonely[q.index()]) {
            rivals[p.index()].push(q);
            rivals[q.index()].push(p);
        }
        let mut groups = Vec::new();
        let mut memberships = vec![Vec::new(); states];
        let mut work = 20 * others.len();
        for first in net.protocol.state_ids() {
            if !memberships[first.index()].is_empty() || work == 0 {
                continue;
            }
            let mut group = vec![first];
            let mut candidates = rivals[first.index()].clone();
            while let Some(&next) = candidates.iter().max_by_key(|state| rivals[state.index()].len()) {
                work = work.saturating_sub(candidates.len());
                // The pairs were sorted, so each list of rivals is.
                candidates.retain(|state| rivals[next.index()].binary_search(state).is_ok());
                group.push(next);
            }
            if group.len() > 2 {
                group.iter().for_each(|state| memberships[state.index()].push(groups.len()));
                groups.push(group);
            }
        }
        let share_a_group = |p: State, q: State| {
            memberships[p.index()].iter().take(8).any(|group| memberships[q.index()].binary_search(group).is_ok())
        };
        others.retain(|pre| !matches!(pre[..], [p, q] if share_a_group(p, q)));
        Self { groups, others }
    }
}
